//! Conflicts, symmetry, parity, flows and components, on programs that have them, against a search
//! without them.

use std::ops::ControlFlow;

use fastrand::Rng;
use gomory_core::{Bounds, Col, Model, Monitor, Observer, Progress, Sense, Step};
use gomory_integer::{Options, Outcome, Technique, solve_with};

fn integers(model: &mut Model, most: u8, costs: impl Iterator<Item = f64>) -> Vec<Col> {
    let add = |cost| {
        let col = model.add_column(cost, Bounds::between(0.0, most.into()), []);
        model.set_integer(col, true);
        col
    };
    costs.map(add).collect()
}

/// Equal machines take jobs, of which some may not meet and some come in pairs.
fn machines(model: &mut Model, random: &mut Rng) {
    let (jobs, most) = (random.usize(6..9), random.u8(1..3));
    let sizes = Vec::from_iter((0..jobs).map(|_| f64::from(random.u8(9..40))));
    let worths = Vec::from_iter(sizes.iter().map(|size| size + f64::from(random.u8(..4))));
    let clashes = Vec::from_iter((0..jobs).map(|job| (job, random.usize(..jobs))));
    let plans = [(); 3].map(|()| integers(model, most, worths.iter().copied()));
    for plan in &plans {
        let overtime = model.add_column(-1.5, Bounds::NON_NEGATIVE, []);
        let load = plan.iter().copied().zip(sizes.iter().copied());
        model.add_row(Bounds::at_most(52.5), load.chain([(overtime, -1.0)]));
        for &(one, other) in clashes.iter().filter(|pair| pair.0 != pair.1) {
            model.add_row(Bounds::at_most(most.into()), [(plan[one], 1.0), (plan[other], 1.0)]);
        }
    }
    for job in 0..jobs {
        model.add_row(Bounds::at_most(most.into()), plans.iter().map(|plan| (plan[job], 1.0)));
    }
}

/// Sums of a few binary columns must be odd or even.
fn switches(model: &mut Model, random: &mut Rng) {
    let mut all = integers(model, 1, (0..16).map(|_| f64::from(random.i8(-9..5))));
    for _ in 0..random.usize(8..17) {
        random.shuffle(&mut all);
        let half = integers(model, 2, [0.0].into_iter())[0];
        let terms = all[..random.usize(3..6)].iter().map(|&col| (col, 1.0));
        model.add_row(Bounds::exactly(random.u8(..2).into()), terms.chain([(half, -2.0)]));
    }
}

/// Flows from a source to sinks, on arcs that cost something to open. Some need no opening.
fn network(model: &mut Model, random: &mut Rng) {
    let (count, least) = (random.usize(6..10), f64::from(random.u8(..2)));
    let mut node = |at: usize| {
        let demand = f64::from(random.u8(..4) * random.u8(..9));
        model.add_row(if at == 0 { Bounds::FREE } else { Bounds::exactly(demand) }, [])
    };
    let nodes = Vec::from_iter((0..count).map(&mut node));
    for arc in 1..3 * count {
        let to = 1 + (arc - 1) % (count - 1);
        let from = if arc < count { to - 1 } else { random.usize(..count) };
        let (lower, gain) = (if arc % 7 == 0 { -least } else { 0.0 }, [1.0, 1.0, 0.8][arc % 3]);
        let ends = [(nodes[from], -1.0), (nodes[to], gain)];
        let flow = model.add_column(-random.f64(), Bounds::at_least(lower), ends);
        let open = integers(model, 1, [-f64::from(random.u8(..60))].into_iter())[0];
        let capacity = if arc < count { 500.0 } else { f64::from(random.u8(5..90)) };
        let terms = [(flow, 1.0), (open, -capacity)];
        model.add_row(Bounds::at_most(if arc % 5 == 0 { 2.0 } else { lower }), terms);
    }
}

#[derive(Default)]
struct Notes(Vec<String>);

impl Observer for Notes {
    fn observe(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn wants_steps(&self) -> bool {
        true
    }

    fn step(&mut self, step: Step, text: &str) {
        self.0.extend((step == Step::Note).then(|| text.to_owned()));
    }
}

#[test]
fn no_nogood_orbit_or_component_loses_the_optimum() {
    use Technique::*;
    let (usual, mut notes) = (Options::default().gap(0.0), Notes::default());
    let without =
        |unused: &[Technique]| unused.iter().copied().fold(usual.clone(), Options::without);
    let bare = [Presolve, Heuristics, GomoryCuts, MirCuts, ZeroHalfCuts, FlowCuts];
    let ways = [
        without(&[&bare[..], &[ConflictAnalysis, Symmetry]].concat()),
        without(&[&bare[..], &[Symmetry]].concat()),
        without(&[&bare[..], &[ConflictAnalysis]].concat()),
        without(&[Presolve, Heuristics]),
        without(&[Presolve]),
        usual.clone(),
    ];
    let mut nodes = [0; 6];
    for seed in 0..crate::cases(18) {
        let (random, mut model) = (&mut Rng::with_seed(seed), Model::new(Sense::Maximize));
        let parts: &[fn(&mut Model, &mut Rng)] = match seed % 6 {
            0 => &[switches, switches],
            1 | 2 => &[switches],
            3 | 4 => &[network],
            _ => &[machines],
        };
        parts.iter().for_each(|add| add(&mut model, random));
        let mut known: Option<Option<Vec<f64>>> = None;
        for (way, nodes) in ways.iter().zip(&mut nodes) {
            let options = known.iter().flatten().cloned().fold(way.clone(), Options::audit);
            let mut monitor = Monitor::default().observer(&mut notes);
            let outcome = solve_with(&model, &options, &mut monitor);
            *nodes += monitor.stats().nodes;
            let found = outcome.as_ref().ok().and_then(Outcome::solution);
            let best = known.get_or_insert_with(|| found.map(|it| it.values().to_vec()));
            crate::assert_finds(&model, best.as_ref(), outcome, seed);
        }
    }
    assert!(nodes[1] < nodes[0] && nodes[2] < nodes[0], "{nodes:?}");
    for note in
        ["a symmetry", "a mod-k cut", "a flow path cut", "that solution came from the local search"]
    {
        assert!(notes.0.iter().any(|text| text.starts_with(note)), "{note}");
    }
}

/// The least of several shares is maximised. It is whole only if no row or bound has a half.
#[test]
fn a_column_that_ends_whole_is_found_and_no_other() {
    for seed in 0..crate::cases(120) {
        let (random, mut model) = (&mut Rng::with_seed(seed), Model::new(Sense::Maximize));
        let half = |kind: u64| if seed % 6 == kind { 0.5 } else { 0.0 };
        let least =
            model.add_column(1.0, Bounds::at_most(f64::from(random.u8(6..20)) + half(0)), []);
        let shares = [(); 3].map(|()| integers(&mut model, 1, [0.0; 7].into_iter()));
        for share in &shares {
            let terms = share.iter().map(|&col| (col, f64::from(random.u8(1..9)) + half(1)));
            let own = (least, -1.0 - 2.0 * half(2));
            let row = model.add_row(Bounds::at_least(half(3)), terms.chain([own]));
            model.add_column(0.0, Bounds::between(0.0, half(4)), [(row, 1.0)]);
        }
        for good in 0..7 {
            model.add_row(Bounds::exactly(1.0), shares.iter().map(|share| (share[good], 1.0)));
        }
        let solve =
            |options: Options| solve_with(&model, &options.gap(0.0), &mut Monitor::default());
        let plain = solve(Options::default().without(Technique::Presolve)).unwrap();
        let best = plain.solution().map(|best| best.values().to_vec());
        crate::assert_finds(&model, best.as_ref(), solve(Options::default()), seed);
    }
}

#[test]
fn a_priority_or_a_rule_chooses_the_column_to_branch_on() {
    let mut model = Model::new(Sense::Maximize);
    let columns = integers(&mut model, 9, [1.0; 4].into_iter());
    for &col in &columns {
        let slack = model.add_column(-9.0, Bounds::NON_NEGATIVE, []);
        model.add_row(Bounds::at_most(2.5), [(col, 1.0), (slack, -1.0)]);
    }
    let unused = [Technique::Presolve, Technique::GomoryCuts, Technique::MirCuts];
    let bare = unused.into_iter().fold(Options::default(), Options::without);
    let bare = bare.without(Technique::Heuristics);
    for &col in &columns {
        let by_rule = gomory_integer::Hooks::default().branching(|_, _| Some(col));
        for (options, hooks) in
            [(bare.clone().priority(col, 1), Default::default()), (bare.clone(), by_rule)]
        {
            let mut notes = Notes::default();
            let mut solver = gomory_integer::Solver::new(model.clone(), options).unwrap();
            let outcome = solver.solve_with(hooks, &mut Monitor::default().observer(&mut notes));
            assert_eq!(outcome.unwrap().solution().unwrap().objective(), 8.0);
            let first = notes.0.iter().find(|text| text.starts_with("a branching")).unwrap();
            assert!(first.contains(&format!("on {},", model.column_name(col))), "{first}");
        }
    }
}
