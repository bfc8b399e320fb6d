use fastrand::Rng;
use gomory_core::{Bounds, Column, Limit, Model, Monitor, Prices, Row, Search, Sense};
use gomory_master::{ColumnGeneration, Ending, Error, Group, Offer, Options, Pricing};
use gomory_pivot::{ColumnProgram, End};

use crate::{is_close, options, written};

/// A program whose columns are listed group by group, and offered a few at a time.
struct Listed {
    model: Model,
    groups: Vec<Group>,
    columns: Vec<Vec<Column<()>>>,
    search: Search,
}

impl Pricing<()> for Listed {
    fn price(&mut self, prices: Prices<'_>, offer: &mut Offer<()>) {
        for (group, columns) in self.columns.iter_mut().enumerate() {
            columns.sort_by(|a, b| prices.gain(b).total_cmp(&prices.gain(a)));
            columns.iter().take(12).for_each(|column| offer.push(group, column.clone()));
            offer.searched(group, self.search);
        }
    }
}

impl Listed {
    /// Blocks with a convexity row each, under linking rows of every sense.
    fn blocks(rng: &mut Rng) -> Self {
        let mut model = Model::new(if rng.bool() { Sense::Minimize } else { Sense::Maximize });
        let mut row = |rng: &mut Rng, value: f64| {
            let senses = [Bounds::at_least(value), Bounds::at_most(value), Bounds::exactly(value)];
            model.add_row(senses[rng.usize(..3)], [])
        };
        let links: Vec<Row> = (0..rng.usize(1..8))
            .map(|_| rng.i8(-3..8).into())
            .collect::<Vec<f64>>()
            .into_iter()
            .map(|value| row(rng, value))
            .collect();
        let blocks: Vec<Row> = (0..rng.usize(1..4)).map(|_| row(rng, 2.0)).collect();
        let mut list = |&block: &Row| {
            let count = rng.usize(1..60);
            let mut column = |_| {
                let entries: Vec<_> =
                    links.iter().map(|&link| (link, rng.i8(-2..4).into())).collect();
                Column::new(rng.i8(-5..10).into(), entries.into_iter().chain([(block, 1.0)]), ())
            };
            (0..count).map(&mut column).collect()
        };
        let columns = blocks.iter().map(&mut list).collect();
        Self {
            model,
            groups: blocks.into_iter().map(Group::Convex).collect(),
            columns,
            search: Search::Exact,
        }
    }

    /// A covering program in which every column costs 1.
    fn covering(rng: &mut Rng) -> Self {
        let mut model = Model::new(Sense::Minimize);
        let rows: Vec<Row> =
            (0..25).map(|_| model.add_row(Bounds::at_least(rng.u8(1..9).into()), [])).collect();
        let column = |at: usize| {
            Column::new(
                1.0,
                [at % 25, rng.usize(..25), rng.usize(..25)]
                    .map(|row| (rows[row], 1.0 + (row % 2) as f64)),
                (),
            )
        };
        Self {
            model,
            groups: vec![Group::Costing(1.0)],
            columns: vec![(0..500).map(column).collect()],
            search: Search::Exact,
        }
    }

    fn written(&self) -> (End, f64) {
        let mut model = self.model.clone();
        for column in self.columns.iter().flatten() {
            model.add_column(column.cost, Bounds::NON_NEGATIVE, &column.entries);
        }
        written(&model)
    }

    fn start(&self, options: Options) -> (ColumnGeneration<()>, ColumnProgram<()>) {
        (
            ColumnGeneration::new(self.groups.clone(), options),
            ColumnProgram::new(&self.model).unwrap(),
        )
    }

    /// The ending, the objective and the bound.
    fn run(&mut self, options: Options) -> (Ending, f64, f64) {
        let (mut generation, mut program) = self.start(options);
        let ending = generation.run(&mut program, self, &mut Monitor::default()).unwrap();
        (ending, program.simplex().objective(), generation.bound())
    }
}

#[test]
fn both_methods_end_as_the_written_program_does() {
    let mut seen = Vec::new();
    for seed in 0..900 {
        let mut listed = if seed % 15 == 0 { Listed::covering } else { Listed::blocks }(
            &mut Rng::with_seed(seed),
        );
        let (mut generation, mut program) = listed.start(Options::default());
        let dual = generation.run_dual(&mut program, &mut listed, &mut Monitor::default()).unwrap();
        let (end, optimum) = listed.written();
        for (ending, objective, bound) in [
            listed.run(options(seed / 15 + seed)),
            (dual, program.simplex().objective(), generation.bound()),
        ] {
            match (end, ending) {
                (End::Optimal, Ending::Optimal) => assert!(
                    is_close(objective, optimum) && is_close(bound, optimum),
                    "seed {seed}: {objective} {bound} {optimum}"
                ),
                (End::Infeasible, Ending::Infeasible) | (End::Unbounded, Ending::Unbounded) => {}
                other => panic!("seed {seed}: {other:?}"),
            }
        }
        seen.push(end);
    }
    assert!([End::Optimal, End::Infeasible, End::Unbounded].iter().all(|end| seen.contains(end)));
}

#[test]
fn the_bound_holds_after_every_round() {
    for seed in 0..200 {
        let mut listed = if seed % 10 == 0 { Listed::covering } else { Listed::blocks }(
            &mut Rng::with_seed(seed),
        );
        let (end, optimum) = listed.written();
        for rounds in (1..10).filter(|_| end == End::Optimal) {
            let (_, _, bound) = listed.run(options(seed).round_limit(rounds));
            assert!(listed.model.sense().sign() * (bound - optimum) <= 1e-7, "seed {seed}");
        }
    }
}

/// Each block holds a small column of a planted solution among columns up to 1e12 times larger,
/// beside which the prices of a Farkas ray are tiny.
#[test]
fn huge_columns_hide_no_planted_solution() {
    let mut solved = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::new(Sense::Minimize);
        let links: Vec<Row> =
            (0..rng.usize(1..4)).map(|_| model.add_row(Bounds::FREE, [])).collect();
        let (mut groups, mut columns) = (Vec::new(), Vec::new());
        let (mut levels, mut planted) = (vec![0.0; links.len()], 0.0);
        for _ in 0..rng.usize(1..4) {
            let block = model.add_row(Bounds::exactly(1.0), []);
            let column = |at: i32| {
                let size = if at == 0 { 1.0 } else { 10_f64.powi(rng.i32(5..13)) };
                let mut number = || size * f64::from(rng.i8(-9..10));
                let entries: Vec<_> = links.iter().map(|&link| (link, number())).collect();
                Column::new(number(), entries.into_iter().chain([(block, 1.0)]), ())
            };
            let list: Vec<_> = (0..3).map(column).collect();
            links.iter().for_each(|&link| levels[link.index()] += list[0].entries.get(link));
            planted += list[0].cost;
            groups.push(Group::Convex(block));
            columns.push(list);
        }
        links
            .iter()
            .for_each(|&row| model.set_row_bounds(row, Bounds::exactly(levels[row.index()])));
        let listed = Listed { model, groups, columns, search: Search::Exact };
        let (mut generation, mut program) = listed.start(options(seed));
        let mut best_only = BestOnly(listed);
        let run = if seed % 2 == 0 { ColumnGeneration::run } else { ColumnGeneration::run_dual };
        let ending = run(&mut generation, &mut program, &mut best_only, &mut Monitor::default());
        assert!(generation.bound() <= planted + 1e-6, "seed {seed}: {ending:?}");
        solved += usize::from(ending.unwrap() == Ending::Optimal);
    }
    assert!(solved > 300, "{solved}");
}

/// Offers one column of each group.
struct BestOnly(Listed);

impl Pricing<()> for BestOnly {
    fn price(&mut self, prices: Prices<'_>, offer: &mut Offer<()>) {
        for (group, columns) in self.0.columns.iter().enumerate() {
            let best = columns.iter().max_by(|a, b| prices.gain(a).total_cmp(&prices.gain(b)));
            best.into_iter().for_each(|best| offer.push(group, best.clone()));
            offer.searched(group, Search::Exact);
        }
    }
}

#[test]
fn a_tiny_entry_still_covers_its_row() {
    let mut model = Model::new(Sense::Minimize);
    let row = model.add_row(Bounds::at_least(1.0), []);
    let columns = vec![vec![Column::new(1e-9, [(row, 1e-9)], ())]];
    let mut listed = Listed { model, groups: vec![Group::Plain], columns, search: Search::Exact };
    let (ending, objective, _) = listed.run(Options::default());
    assert!(ending != Ending::Infeasible && is_close(objective, 1.0), "{ending:?} {objective}");
}

#[test]
fn a_lattice_and_a_cutoff_end_a_run_early() {
    let mut early = 0;
    for seed in 0..20 {
        let mut listed = Listed::covering(&mut Rng::with_seed(seed));
        let optimum = listed.written().1;
        let (ending, _, bound) = listed.run(Options::default().lattice(1.0, 0.0));
        assert_eq!((bound - 1e-6).ceil(), (optimum - 1e-6).ceil());
        early += usize::from(ending == Ending::Close);
        let (mut generation, mut program) = listed.start(Options::default());
        generation.set_cutoff(Some(optimum - 0.5));
        assert_eq!(
            generation.run(&mut program, &mut listed, &mut Monitor::default()).unwrap(),
            Ending::Cutoff
        );
    }
    assert!(early > 0);
}

#[test]
fn a_dive_covers_every_row_with_whole_columns() {
    for seed in 0..10 {
        let mut listed = Listed::covering(&mut Rng::with_seed(seed));
        let (mut generation, mut program) = listed.start(options(seed));
        let dive = generation
            .dive(&mut program, &mut listed, 1, &mut Monitor::default())
            .unwrap()
            .unwrap();
        let mut covered = [0.0; 25];
        for (col, &value) in dive.values.enumerated() {
            assert!(is_close(value, value.round()));
            program
                .simplex()
                .column(col)
                .for_each(|(row, entry)| covered[row.index()] += entry * value.round());
        }
        assert!(
            (0..25).all(|row| covered[row] >= program.simplex().row_bounds(Row::new(row)).lower)
        );
        generation.run(&mut program, &mut listed, &mut Monitor::default()).unwrap();
        assert!(
            is_close(program.simplex().objective(), listed.written().1),
            "the bounds are put back"
        );
        assert!(is_close(dive.objective, dive.values.iter().sum()));
    }
}

#[test]
fn a_heuristic_oracle_proves_nothing() {
    let mut listed =
        Listed { search: Search::Heuristic, ..Listed::covering(&mut Rng::with_seed(0)) };
    let (ending, _, bound) = listed.run(Options::default());
    assert_eq!((ending, bound), (Ending::Stopped(Limit::Heuristic), f64::NEG_INFINITY));
}

#[test]
fn an_estimate_gives_a_centre_and_proves_nothing() {
    let mut listed =
        Listed { search: Search::Heuristic, ..Listed::covering(&mut Rng::with_seed(0)) };
    let (mut generation, mut program) = listed.start(Options::default());
    generation.set_estimating(true);
    let ending = generation.run(&mut program, &mut listed, &mut Monitor::default()).unwrap();
    assert_eq!(
        (ending, generation.bound()),
        (Ending::Stopped(Limit::Heuristic), f64::NEG_INFINITY)
    );
    assert!(generation.centre().is_some());
    assert!(is_close(program.simplex().objective(), listed.written().1));
}

#[test]
fn a_false_claim_is_an_error() {
    let mut listed = Listed::covering(&mut Rng::with_seed(0));
    listed.columns[0].iter_mut().for_each(|column| column.claim = Some(99.0));
    let (mut generation, mut program) = listed.start(Options::default());
    let result = generation.run(&mut program, &mut listed, &mut Monitor::default());
    assert!(matches!(result, Err(Error::Claim { claimed: 99.0, .. })));
}
