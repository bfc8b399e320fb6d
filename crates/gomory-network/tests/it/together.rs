//! All pairs at once, with the options in combination, against the compact model.

use fastrand::Rng;
use gomory_core::Monitor;
use gomory_network::together::{self, Options, Outcome};
use gomory_network::{Link, Module, Problem};

/// A few nodes with any links. `scale` is the size of a unit of traffic.
fn carrier(rng: &mut Rng, scale: f64) -> Problem {
    let nodes = rng.usize(2..7);
    let mut problem =
        if rng.u8(..3) == 0 { Problem::directed(nodes) } else { Problem::symmetric(nodes) };
    let number = |rng: &mut Rng, below: u8| f64::from(rng.u8(..below));
    let modular = rng.u8(..5);
    for at in 0..rng.usize(nodes - 1..2 * nodes) {
        let (from, to) = if at + 1 < nodes {
            (rng.usize(..=at), at + 1)
        } else {
            (rng.usize(..nodes), rng.usize(..nodes))
        };
        let installed = if rng.bool() { number(rng, 9) } else { 0.0 };
        let limit = if rng.u8(..3) == 0 { installed + number(rng, 20) } else { f64::INFINITY };
        let link = Link::new(from, to, number(rng, 6) / scale).installed(installed * scale);
        let link = problem.add_link(link.limit(limit * scale)).unwrap();
        if rng.bool() {
            problem.set_routing_cost(link, number(rng, 4) / 2.0 / scale).unwrap();
        }
        for _ in 0..if rng.u8(..4) < modular { rng.u8(1..4) } else { 0 } {
            let module = Module::new((1.0 + number(rng, 12)) * scale, number(rng, 30));
            problem.add_module(link, module).unwrap();
        }
    }
    for _ in 0..rng.usize(..3 * nodes) {
        let from = rng.usize(..nodes);
        problem
            .require(from, (from + rng.usize(1..nodes)) % nodes, number(rng, 12) / 2.0 * scale)
            .unwrap();
    }
    problem
}

#[test]
fn all_options_together_match_the_compact_model() {
    let (mut short, mut cut, mut branched, mut split) = (0, 0, 0, 0);
    for seed in 0..260 {
        // The scale changes no cost, so the compact model can have plain numbers.
        let [problem, plain] = [[1.0, 0.1, 1e7][seed as usize % 3], 1.0]
            .map(|it| carrier(&mut Rng::with_seed(seed), it));
        let (relax, mut model, mut monitor) =
            (seed % 5 == 0, together::compact_model(&plain).unwrap(), Monitor::default());
        if relax {
            model.relax();
        }
        let ours =
            together::solve_with(&problem, &Options::default().relax(relax), &mut monitor).unwrap();
        let theirs = gomory_integer::solve(&model).unwrap();
        assert_eq!(ours.status(), theirs.status(), "seed {seed}");
        if let Outcome::Infeasible(shortage) = &ours {
            let left = shortage.left_over.iter().map(|it| it.amount).sum::<f64>();
            assert!((left - shortage.amount).abs() <= 1e-6 * left, "seed {seed}");
            assert!(!shortage.bottlenecks.is_empty(), "seed {seed}");
            short += 1;
        }
        let Some((design, best)) = ours.solution().zip(theirs.solution()) else { continue };
        let (cost, best) = (design.cost(), best.objective());
        assert!((cost - best).abs() <= 2e-6 * best.max(1.0), "seed {seed}: {cost} {best}");
        cut += usize::from(monitor.stats().cuts > 0);
        branched += usize::from(monitor.stats().branchings > 0);
        split += usize::from(design.pairs().iter().any(|it| it.paths.len() > 1));
    }
    assert!(
        [short, cut, branched, split].iter().all(|&it| it > 10),
        "{short} {cut} {branched} {split}"
    );
}

#[test]
fn a_shortage_names_the_links_that_hold_traffic_back() {
    let mut problem = Problem::symmetric(3);
    problem.add_link(Link::new(0, 1, 1.0)).unwrap();
    let narrow = problem.add_link(Link::new(1, 2, 0.0).limit(13.0)).unwrap();
    [5.0, 7.0]
        .into_iter()
        .for_each(|size| problem.add_module(narrow, Module::new(size, 1.0)).unwrap());
    [0, 1].into_iter().for_each(|from| problem.require(from, 2, 6.5).unwrap());
    let Outcome::Infeasible(shortage) = together::solve(&problem).unwrap() else { panic!() };
    let named = Vec::from_iter(shortage.bottlenecks.iter().map(|it| (it.arc, it.capacity)));
    assert_eq!((named, shortage.amount), (vec![(narrow, 12.0)], 1.0));
    let refusal = gomory_network::solve(&problem).unwrap_err().to_string();
    assert_eq!(refusal, "modules count only when the pairs send together");
}
