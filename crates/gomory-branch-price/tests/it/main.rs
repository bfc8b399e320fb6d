//! The tree, the dive and the master, against a recursion over all subsets.

mod partition;
mod paths;

use fastrand::Rng;
use gomory_branch_price::{Exhausted, Options, Pricing, Rows};
use gomory_core::{Bounds, Limit, Method, Monitor, Outcome, Prices, Row, Search};
use gomory_master::{ColumnGeneration, Group, Offer};

use self::partition::{Partition, Set, Triple, column, rows};

fn least_cost(problem: &Partition) -> Option<u32> {
    let mut least = vec![Some(0)];
    for all in 1..1_u32 << problem.items {
        let first = 1 << all.trailing_zeros();
        let fitting = problem.sets.iter().filter(|set| set.0 & first != 0 && set.0 & !all == 0);
        least.push(fitting.filter_map(|set| Some(least[(all - set.0) as usize]? + set.1)).min());
    }
    least[least.len() - 1]
}

#[test]
fn every_setting_proves_what_the_recursion_finds() {
    let plain = Options::default().cut_rounds(0, 0).dive_share(0.0);
    let settings = [
        Options::default(),
        Options::default().cut_rounds(1, 1).memory(0),
        plain.clone(),
        plain.clone().memory(0),
        plain.plateau(0),
    ];
    let (mut monitor, mut infeasible) = (Monitor::default(), 0);
    for seed in 0..120 {
        let count = [25, 60, 500][seed % 3];
        let mut problem = Partition::random(&mut Rng::with_seed(seed as u64), 12, count);
        let search = problem.solve(settings[seed % 5].clone(), &mut monitor);
        let least = least_cost(&problem);
        let proven = (problem.best, search.tree().limit(), search.tree().bound());
        assert_eq!(proven, (least, None, least.map_or(f64::INFINITY, f64::from)), "seed {seed}");
        infeasible += usize::from(least.is_none());
    }
    let stats = monitor.stats();
    assert!(infeasible > 5 && stats.branchings > 50 && stats.cuts > 50, "{stats:?}");
}

#[test]
fn any_pricer_has_lazy_rows_a_callback_a_cutoff_and_a_node_limit() {
    let (plain, mut stopped) = (Options::default().cut_rounds(0, 0), 0);
    for seed in 0..20 {
        let make = || Partition::random(&mut Rng::with_seed(seed), 10, 120);
        let solve = |options: Options, lazy: Option<u32>| {
            let mut problem = make();
            problem.lazy = lazy;
            let outcome = problem.solve(options, &mut Monitor::default()).outcome(problem.best);
            (outcome, problem.heard)
        };
        let mut apart = make();
        apart.sets.retain(|set| (set.0 & 0b111).count_ones() < 2);
        assert_eq!(solve(plain.clone(), Some(0b111)).0.into_solution(), least_cost(&apart));
        let Some(least) = least_cost(&make()) else { continue };
        let (outcome, heard) = solve(plain.clone().cutoff(f64::from(least + 1)), None);
        assert_eq!((outcome, heard), (Outcome::Optimal(least), vec![least.into()]));
        let (outcome, heard) = solve(plain.clone().cutoff(least.into()), None);
        assert_eq!((outcome, heard), (Outcome::Infeasible(Exhausted::Cutoff), vec![]));
        stopped += usize::from(!solve(plain.clone().node_limit(1), None).0.is_optimal());
    }
    assert!(stopped > 2);
}

#[test]
fn a_heuristic_pricer_finds_solutions_and_proves_nothing() {
    let mut problem = Partition::random(&mut Rng::with_seed(1), 8, 60);
    problem.search = Search::Heuristic;
    let search = problem.solve(Options::default(), &mut Monitor::default());
    assert_eq!(problem.best, least_cost(&problem));
    let tree = search.tree();
    assert_eq!((tree.limit(), tree.bound()), (Some(Limit::Heuristic), f64::NEG_INFINITY));
}

#[test]
fn duties_cover_each_trip_once() {
    // Each line is a cost, and then the trips of one duty.
    let duty = |line: &str| {
        let mut numbers = line.split(' ').map(|word| word.parse::<u32>().unwrap());
        let cost = numbers.next().unwrap();
        (numbers.map(|trip| 1 << trip).sum(), cost)
    };
    let mut problem = Partition::random(&mut Rng::with_seed(0), 8, 0);
    problem.sets =
        include_str!("../../../../fixtures/partition/duties.txt").lines().map(duty).collect();
    let bound = problem.solve(Options::default(), &mut Monitor::default()).tree().bound();
    assert_eq!(problem.best, least_cost(&problem));
    insta::assert_snapshot!(format!("{:?}, bound {bound}", problem.best), @"Some(105), bound 105");
}

#[test]
fn one_cut_closes_a_triangle() {
    let mut problem = Partition::random(&mut Rng::with_seed(0), 3, 0);
    problem.sets =
        vec![(0b011, 20), (0b101, 21), (0b110, 22), (0b001, 18), (0b010, 18), (0b100, 18)];
    let mut monitor = Monitor::default();
    let bound = problem.solve(Options::default(), &mut monitor).tree().bound();
    let stats = monitor.stats();
    let summary = format!("{bound} by {} cut and {} branchings", stats.cuts, stats.branchings);
    insta::assert_snapshot!(summary, @"38 by 1 cut and 0 branchings");
}

#[test]
fn handles_follow_their_rows_and_never_name_another() {
    let mut master = Partition::random(&mut Rng::with_seed(0), 4, 0).master();
    let first = master.add_cut(Triple(0b0111), Bounds::at_most(1.0), rows(0b0111));
    let mut sibling = master.clone();
    let added = master.add_row(Bounds::NON_NEGATIVE, |_, _| 0.0);
    let last = master.add_cut(Triple(0b1110), Bounds::at_most(1.0), rows(0b1110));
    let other = sibling.add_row(Bounds::NON_NEGATIVE, |_, _| 0.0);
    master.retain_rows(|id| id == added || id == last);
    let places = [first, added, last, other].map(|id| master.rows().ids().row(id).map(Row::index));
    assert_eq!(places, [None, Some(4), Some(5), None]);
    assert_eq!(master.rows().added(), [Row::new(4)]);
    let col = master.add_column(column((0b0110, 1))).unwrap();
    let entries: Vec<_> = master.simplex().column(col).map(|(row, _)| row.index()).collect();
    assert_eq!(entries, [1, 2, 5]);
}

/// Offers its sets once.
struct Once(Vec<Set>);

impl Pricing<Set, Triple> for Once {
    fn price(&mut self, _: Prices<'_>, _: &Rows<Triple>, offer: &mut Offer<Set>) {
        self.0.drain(..).for_each(|set| offer.push(0, column(set)));
    }

    fn admits(&self, _: &Set) -> bool {
        true
    }
}

#[test]
fn the_pool_gives_its_columns_to_another_master_under_other_cuts() {
    let problem = Partition::random(&mut Rng::with_seed(2), 12, 2000);
    let empty = problem.master();
    let mut generation = ColumnGeneration::new([Group::Plain], Default::default());
    let mut solve = |cuts: &[u32], known: &[Set], offered: &[Set]| {
        let mut master = empty.clone();
        cuts.iter().for_each(|&bits| _ = master.add_cut(Triple(bits), Bounds::at_most(1.0), []));
        known.iter().for_each(|&set| _ = master.add_column(column(set)).unwrap());
        let (mut once, mut monitor) = (Once(offered.to_vec()), Monitor::default());
        master.generate(&mut generation, &mut once, Method::Auto, &mut monitor).unwrap();
        master
    };
    // A cheap set makes the crowded master go on, and so thin itself out.
    solve(&[0b1011], &problem.sets, &[(0b11_1111, 1)]);
    let master = solve(&[0b0111, 0b1_1100], &[], &[]);
    assert!(master.simplex().is_feasible());
    for col in (0..master.simplex().column_count()).map(gomory_core::Col::new) {
        let bits = master.program().payload(col).unwrap().0;
        let held = |cut: u32| u32::from((bits & cut).count_ones() > 1);
        let expected = rows(bits | held(0b0111) << 12 | held(0b1_1100) << 13);
        assert!(master.simplex().column(col).eq(expected.map(|row| (row, 1.0))));
    }
}
