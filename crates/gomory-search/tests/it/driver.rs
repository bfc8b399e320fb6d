//! The driver against dynamic programming on knapsacks, and on trees made to stall it.

use gomory_core::{Limit, Monitor, Outcome};
use gomory_search::{
    Brancher, Candidate, Child, Choice, Crew, Driver, Options, Side, Split, Trial, Trials, Visit,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

type Fixed = Vec<Option<bool>>;
type Candidates = Result<Vec<Candidate<usize>>, ()>;

/// Items of a value and a weight. The objective is the value negated.
#[derive(Clone, Debug, Default)]
struct Knapsack {
    items: Vec<(u32, u32)>,
    room: u32,
    reliability: u32,
    in_place: bool,
    fails_at: Option<u64>,
    node: Fixed,
    last: u64,
}

impl Knapsack {
    fn optimum(&self) -> f64 {
        let mut most = vec![0; self.room as usize + 1];
        for &(value, weight) in &self.items {
            for room in (weight as usize..most.len()).rev() {
                most[room] = most[room].max(most[room - weight as usize] + value);
            }
        }
        -f64::from(most[self.room as usize])
    }

    /// Dantzig's bound, and whether an item is split.
    fn relax(&self, fixed: &Fixed) -> (f64, bool) {
        let with = |state| self.items.iter().zip(fixed).filter(move |it| *it.1 == state);
        let (mut value, mut room) = (0.0, f64::from(self.room));
        for (item, _) in with(Some(true)) {
            (value, room) = (value - f64::from(item.0), room - f64::from(item.1));
        }
        if room < 0.0 {
            return (f64::INFINITY, false);
        }
        for (item, _) in with(None) {
            let share = (room / f64::from(item.1)).min(1.0);
            (value, room) = (value - share * f64::from(item.0), room - f64::from(item.1));
            if room < 0.0 {
                return (value, share > 0.0);
            }
        }
        (value, false)
    }

    fn child(&self, item: usize, side: Side) -> Fixed {
        let mut child = self.node.clone();
        child[item] = Some(side == Side::Up);
        child
    }

    fn driver(&self, options: Options) -> Driver<Fixed, usize> {
        Driver::new(vec![None; self.items.len()], options.lattice(1.0, 0.0))
    }
}

impl Brancher for Knapsack {
    type Node = Fixed;
    type Key = usize;
    type Error = ();

    fn bound(&mut self, node: Fixed, visit: &mut Visit<usize>, _: &mut Monitor<'_>) -> Candidates {
        if visit.is_plunge() && self.last != visit.nodes() {
            let mut children =
                (0..node.len()).flat_map(|item| [(item, Side::Down), (item, Side::Up)]);
            assert!(children.any(|(item, side)| node == self.child(item, side)));
        }
        if self.fails_at == Some(visit.nodes()) {
            return Err(());
        }
        let (bound, is_split) = self.relax(&node);
        (self.node, self.last) = (node, visit.nodes());
        visit.raise(bound);
        if !is_split {
            visit.improve(bound);
        }
        assert!(visit.global_bound() <= self.optimum());
        let free = (0..self.items.len()).filter(|&item| self.node[item].is_none());
        Ok(free.map(|item| Candidate::new(item, 0.5)).collect())
    }

    fn split(
        &mut self,
        choice: &Choice<usize>,
        visit: &mut Visit<usize>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Split<Fixed, usize>, ()> {
        let child = |side| self.child(choice.candidate.key(), side);
        match choice.forced.filter(|_| self.in_place) {
            Some(side) => self.bound(child(side), visit, monitor).map(Split::Again),
            None => {
                Ok(Split::Children([Side::Down, Side::Up].map(child).map(Child::new), Side::Up))
            }
        }
    }

    fn trials(&self) -> Trials {
        Trials::new(self.reliability)
    }

    fn trial(
        &mut self,
        candidate: &Candidate<usize>,
        side: Side,
        _: &mut Visit<usize>,
        _: &mut Monitor<'_>,
    ) -> Result<Trial, ()> {
        Ok(Trial::proven(self.relax(&self.child(candidate.key(), side)).0))
    }
}

fn knapsacks() -> impl Strategy<Value = Knapsack> {
    (vec((0..30_u32, 1..20_u32), 0..13), 0..70_u32, 0..3_u32, any::<bool>()).prop_map(
        |(mut items, room, reliability, in_place)| {
            items.sort_by(|a, b| (b.0 * a.1).cmp(&(a.0 * b.1)));
            Knapsack { items, room, reliability, in_place, ..Knapsack::default() }
        },
    )
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1963), cases: 128, ..Config::default() })]

    #[test]
    fn the_driver_matches_dynamic_programming(mut problem in knapsacks(), memory in 0..4000_usize) {
        let mut driver = problem.driver(Options::default().memory(memory));
        driver.run(&mut problem, &mut Monitor::default()).unwrap();
        prop_assert_eq!((driver.tree().best(), driver.tree().limit()), (Some(problem.optimum()), None));
    }

    #[test]
    fn every_stop_leaves_a_true_bound(mut problem in knapsacks(), nodes in 0..12_u64, way in 0..3) {
        let options = match way {
            0 => Options::default().node_limit(nodes),
            1 => Options::default().patience(nodes),
            _ => Options::default(),
        };
        problem.fails_at = (way == 2).then_some(nodes);
        let mut driver = problem.driver(options);
        driver.run(&mut problem, &mut Monitor::default()).ok();
        prop_assert!(driver.tree().bound() <= problem.optimum());
        match driver.tree().limit() {
            None => prop_assert_eq!(driver.tree().best(), Some(problem.optimum())),
            Some(reason) => prop_assert_eq!(reason, Limit::Work),
        }
    }

    #[test]
    fn a_crew_keeps_every_node_and_every_limit(
        problem in knapsacks(),
        (alone, hands, pace) in (0..4_usize, 1..5_usize, 1..6_usize),
        node_limit in prop_oneof![Just(u64::MAX), 1..40_u64],
    ) {
        let options = Options::default().node_limit(node_limit);
        let (mut driver, mut monitor) = (problem.driver(options), Monitor::default());
        let mut copies = vec![problem.clone(); hands];
        (0..alone).for_each(|_| _ = driver.step(&mut copies[0], &mut monitor));
        let mut crew = Crew::new(driver);
        while let Some(hands) = crew.deal(hands, &mut monitor) {
            for (hand, copy) in hands.iter_mut().zip(&mut copies) {
                (0..pace).for_each(|_| _ = hand.step(copy, &mut monitor));
            }
        }
        let mut driver = crew.into_driver();
        prop_assert!(node_limit < u64::MAX || driver.tree().limit().is_none());
        driver.run(&mut copies[0], &mut monitor).unwrap();
        let tree = driver.tree();
        prop_assert!(tree.bound() <= problem.optimum() && tree.nodes() <= node_limit);
        prop_assert_eq!(tree.nodes(), monitor.stats().nodes);
        prop_assert!(tree.limit().is_some() || tree.best() == Some(problem.optimum()));
    }

    #[test]
    fn threads_do_not_change_the_search(problem in knapsacks(), copies in 1..5_usize) {
        let [alone, together] = [1, 3].map(|threads| {
            let (mut driver, mut monitor) = (problem.driver(Options::default()), Monitor::default());
            driver.run_together(&mut vec![problem.clone(); copies], threads, &mut monitor).unwrap();
            let tree = driver.tree();
            let (best, limit, nodes) = (tree.best(), tree.limit(), tree.nodes());
            (best, limit, nodes, monitor.stats(), driver.into_pseudocosts().gains(0, 0.5))
        });
        prop_assert_eq!(alone, together);
        prop_assert_eq!((alone.0, alone.1), (Some(problem.optimum()), None));
    }
}

/// A tree without end, with the bound 0 throughout. A node is the number of its steps down, and
/// its depth.
struct Endless {
    solution: Option<(u32, u32)>,
    trail: usize,
    node: (u32, u32),
}

impl Brancher for Endless {
    type Node = (u32, u32);
    type Key = usize;
    type Error = ();

    fn bound(&mut self, node: (u32, u32), visit: &mut Visit<usize>, _: &mut Monitor) -> Candidates {
        self.node = node;
        visit.raise(0.0);
        if self.solution == Some(node) {
            visit.improve(0.0);
        }
        Ok(vec![Candidate::new(0, 0.5)])
    }

    fn split(
        &mut self,
        _: &Choice<usize>,
        _: &mut Visit<usize>,
        _: &mut Monitor<'_>,
    ) -> Result<Split<(u32, u32), usize>, ()> {
        let child = |down| Child::new((self.node.0 + down, self.node.1 + 1)).trailing(self.trail);
        Ok(Split::Children([1, 0].map(child), Side::Up))
    }
}

fn dive(solution: Option<(u32, u32)>, trail: usize, options: Options) -> Driver<(u32, u32), usize> {
    let mut driver = Driver::new((0, 0), options.node_limit(100_000));
    driver.run(&mut Endless { solution, trail, node: (0, 0) }, &mut Monitor::default()).unwrap();
    driver
}

#[test]
fn an_endless_dive_does_not_hide_a_solution_near_the_root() {
    let driver = dive(Some((7, 7)), 0, Options::default());
    assert_eq!(driver.tree().outcome::<_, _, ()>(Some(()), ()), Outcome::Optimal(()));
}

#[test]
fn an_endless_dive_ends_at_its_limit_or_at_the_cap_on_memory() {
    let driver = dive(None, 0, Options::default().dive_limit(1000));
    assert_eq!((driver.tree().limit(), driver.tree().bound()), (Some(Limit::Work), 0.0));
    assert!(driver.tree().nodes() < 100_000, "only the limit on nodes ended it");
    let driver = dive(None, 1 << 20, Options::default().memory(0));
    assert_eq!(
        (driver.tree().limit(), driver.tree().bound(), driver.tree().nodes()),
        (Some(Limit::Memory), 0.0, 16)
    );
}

/// Forty binary keys, of which only one matters, and only from depth 6 on: both its sides are empty.
struct Plateau(Vec<usize>);

impl Brancher for Plateau {
    type Node = Vec<usize>;
    type Key = usize;
    type Error = ();

    fn bound(&mut self, free: Vec<usize>, visit: &mut Visit<usize>, _: &mut Monitor) -> Candidates {
        visit.raise(if visit.depth() > 6 && !free.contains(&25) { f64::INFINITY } else { 0.0 });
        self.0 = free;
        Ok(self.0.iter().map(|&key| Candidate::new(key, 0.5 - key as f64 / 100.0)).collect())
    }

    fn split(
        &mut self,
        choice: &Choice<usize>,
        _: &mut Visit<usize>,
        _: &mut Monitor<'_>,
    ) -> Result<Split<Vec<usize>, usize>, ()> {
        self.0.remove(choice.candidate.index());
        Ok(Split::Children([self.0.clone(), self.0.clone()].map(Child::new), Side::Up))
    }

    fn trials(&self) -> Trials {
        Trials::new(1)
    }

    fn trial(
        &mut self,
        candidate: &Candidate<usize>,
        _: Side,
        visit: &mut Visit<usize>,
        _: &mut Monitor<'_>,
    ) -> Result<Trial, ()> {
        let matters = candidate.key() == 25 && visit.depth() >= 6;
        Ok(if matters { Trial::infeasible() } else { Trial::proven(0.0) })
    }
}

#[test]
fn candidates_that_tie_on_a_plateau_are_tried_again() {
    let mut driver = Driver::new((0..40).collect(), Options::default().node_limit(1000));
    driver.run(&mut Plateau(Vec::new()), &mut Monitor::default()).unwrap();
    assert_eq!(driver.tree().outcome::<(), _, ()>(None, ()), Outcome::Infeasible(()));
}

#[test]
fn a_node_with_no_candidate_proves_only_its_bound() {
    let (mut driver, mut monitor) =
        (Driver::new(Vec::new(), Options::default()), Monitor::default());
    driver.run(&mut Plateau(Vec::new()), &mut monitor).unwrap();
    assert_eq!(monitor.stopped_by(), Some(Limit::Numerical));
    let stopped = Outcome::Stopped { reason: Limit::Numerical, bound: 0.0 };
    assert_eq!(driver.tree().outcome::<(), _, ()>(None, ()), stopped);
}

#[test]
fn a_crew_that_may_take_no_node_hands_the_search_back() {
    let mut problem = Endless { solution: None, trail: 1 << 40, node: (0, 0) };
    let (mut crew, mut monitor) =
        (Crew::new(Driver::new((0, 0), Options::default())), Monitor::default());
    for round in 0.. {
        let Some(hands) = crew.deal(2, &mut monitor) else { break };
        hands.iter_mut().for_each(|hand| _ = hand.step(&mut problem, &mut monitor));
        assert!(round < 5);
    }
    let mut driver = crew.into_driver();
    driver.run(&mut problem, &mut monitor).unwrap();
    assert_eq!(driver.tree().limit(), Some(Limit::Memory));
}
