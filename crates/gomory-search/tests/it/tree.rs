//! The tree against enumeration, on trees whose leaves are given.

use gomory_core::{Limit, Monitor, Outcome, Sense};
use gomory_search::{Child, Options, Path, Tree};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

type Span = (usize, usize);

/// Finds the least leaf by halving, with bounds that are loose by `slack` for each leaf spanned.
/// Returns the tree, the leaf and the most nodes that were open at once.
fn search(leaves: &[f64], slack: f64, options: Options) -> (Tree<Span>, Option<f64>, usize) {
    let mut monitor = Monitor::default();
    let mut tree = Tree::new((0, leaves.len()), options);
    let (mut best, mut widest) = (None, 0);
    while let Some((from, to)) = tree.next(&mut monitor) {
        assert!(tree.bound() <= least(leaves));
        if !tree.raise(least(&leaves[from..to]) - slack * (to - from - 1) as f64) {
            continue;
        }
        if to - from > 1 {
            let middle = (from + to) / 2;
            tree.branch([(from, middle), (middle, to)].map(Child::new), &mut monitor);
        } else if tree.improve(leaves[from]) {
            best = Some(leaves[from]);
        }
        widest = widest.max(tree.open_count());
    }
    (tree, best, widest)
}

fn least(leaves: &[f64]) -> f64 {
    leaves.iter().copied().fold(f64::INFINITY, f64::min)
}

fn leaves() -> impl Strategy<Value = Vec<f64>> {
    vec(
        (-20..60).prop_map(|v| if v < 40 { 0.5 + 2.0 * f64::from(v) } else { f64::INFINITY }),
        1..60,
    )
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1963), ..Config::default() })]

    #[test]
    fn every_order_finds_the_least_leaf(
        leaves in leaves(), slack in 0.0..3.0, dive in 0.0..1.0, memory in 0..2000_usize, step: bool,
    ) {
        let options = Options::default().dive(dive).memory(memory).lattice(2.0 * f64::from(step), 0.5);
        let (tree, best, _) = search(&leaves, slack, options);
        let expected: Outcome<_, _, ()> = match least(&leaves) {
            f64::INFINITY => Outcome::Infeasible(()),
            value => Outcome::Optimal(value),
        };
        prop_assert_eq!(tree.outcome(best, ()), expected);
        prop_assert!((tree.settled_share() - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_limit_or_a_gap_leaves_a_true_bound(leaves in leaves(), nodes in 0..30_u64, gap in 0.0..0.5) {
        let (tree, best, _) = search(&leaves, 1.0, Options::default().node_limit(nodes).gap(gap));
        prop_assert!(tree.nodes() <= nodes && tree.bound() <= least(&leaves));
        if let Outcome::<_, _, ()>::Optimal(best) = tree.outcome(best, ()) {
            prop_assert!(best - least(&leaves) <= gap * best.abs().max(1.0));
        }
    }
}

#[test]
fn at_the_cap_on_memory_the_tree_grows_only_with_its_depth() {
    let leaves: Vec<f64> = (0..4096).map(|i| f64::from(i * 37 % 101)).collect();
    let (_, _, free) = search(&leaves, 200.0, Options::default().dive(0.0));
    let (tree, best, capped) = search(&leaves, 200.0, Options::default().dive(0.0).memory(0));
    assert!(free > 1000 && capped <= 13, "{free} and {capped}");
    assert_eq!((best, tree.limit()), (Some(0.0), None));
}

#[test]
fn an_abandoned_node_prevents_a_proof() {
    let mut monitor = Monitor::default();
    let mut tree = Tree::new('r', Options::default().lattice(1.0, 0.0).shown_as(Sense::Maximize));
    tree.next(&mut monitor);
    tree.branch([Child::new('a').bound(-9.5), Child::new('b').bound(-7.0)], &mut monitor);
    assert_eq!(tree.next(&mut monitor), Some('a'));
    tree.abandon(Limit::Numerical);
    tree.improve(-7.0);
    assert_eq!(tree.next(&mut monitor), None);
    let outcome = tree.outcome::<_, _, ()>(Some(7), ());
    insta::assert_debug_snapshot!(outcome, @r"
    Feasible {
        best: 7,
        bound: 9.0,
    }
    ");
    assert_eq!((tree.limit(), monitor.stats().branchings), (Some(Limit::Numerical), 1));
}

#[test]
fn an_objective_off_the_lattice_rules_out_no_point_below_it() {
    let mut tree = Tree::new((), Options::default().lattice(1.0, 0.0));
    tree.improve(7.25);
    assert!((7.0..7.01).contains(&tree.cutoff()));
    tree.improve(7.0);
    assert!((6.0..6.01).contains(&tree.cutoff()));
}

#[test]
fn paths_know_where_they_part() {
    let trunk = Path::default().then(1).then(2);
    let (left, right) = (trunk.then(3).then(4), trunk.then(3));
    assert_eq!(left.iter().copied().collect::<Vec<_>>(), [4, 3, 2, 1]);
    assert_eq!([&right, &left, &Path::default()].map(|path| left.shared_depth(path)), [2, 4, 0]);
}

#[test]
fn a_deep_path_is_freed_without_recursion() {
    let path = (0..500_000).fold(Path::default(), |path, step| path.then(step));
    assert_eq!(path.depth(), 500_000);
}
