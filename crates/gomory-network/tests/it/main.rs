//! Designs against the program with every cut written out.

mod together;

use std::ops::ControlFlow;

use fastrand::Rng;
use gomory_core::{Bounds, Method, Model, Monitor, Progress, Sense};
use gomory_network::{Approach, Link, Options, Outcome, Problem, solve, solve_with};

const METHODS: [Method; 3] = [Method::Auto, Method::Primal, Method::Dual];

/// Ties, loops, parallel links, relays, free links and tight limits are all common.
fn random(rng: &mut Rng) -> Problem {
    let nodes = rng.usize(2..8);
    let mut problem = if rng.bool() { Problem::directed(nodes) } else { Problem::symmetric(nodes) };
    for _ in 0..rng.usize(..4 * nodes) {
        let installed = f64::from(rng.u8(..12).saturating_sub(8));
        let link = Link::new(rng.usize(..nodes), rng.usize(..nodes), f64::from(rng.u8(..7)));
        let room = if rng.u8(..3) == 0 { f64::from(rng.u8(..5)) } else { f64::INFINITY };
        problem.add_link(link.installed(installed).limit(installed + room)).unwrap();
    }
    let top = [2, 4, 9][rng.usize(..3)];
    for _ in 0..rng.usize(..3 * nodes) {
        let from = rng.usize(..nodes);
        let to = (from + rng.usize(1..nodes)) % nodes;
        problem.require(from, to, f64::from(rng.u8(..top))).unwrap();
    }
    problem
}

/// Every cut: its arcs, and the largest requirement across it.
fn all_cuts(problem: &Problem) -> impl Iterator<Item = (Vec<usize>, f64)> {
    (0..1u32 << problem.node_count()).map(|side| {
        let crosses = |u: usize, v: usize| {
            side >> u & 1 != side >> v & 1 && (side >> u & 1 == 1 || !problem.is_directed())
        };
        let arcs = problem.arcs().zip(0..).filter(|((_, arc), _)| crosses(arc.from, arc.to));
        let pairs = problem.requirements().iter().filter(|pair| crosses(pair.from, pair.to));
        (arcs.map(|(_, at)| at).collect(), pairs.map(|pair| pair.amount).fold(0.0, f64::max))
    })
}

fn written_out(problem: &Problem) -> Option<f64> {
    let mut model = Model::new(Sense::Minimize);
    let column = |(_, arc): (usize, Link)| {
        let bounds = Bounds::between(arc.installed, arc.limit.unwrap_or(f64::INFINITY));
        model.add_column(arc.cost, bounds, [])
    };
    let columns: Vec<_> = problem.arcs().map(column).collect();
    model.set_offset(-problem.arcs().map(|(_, arc)| arc.cost * arc.installed).sum::<f64>());
    for (arcs, required) in all_cuts(problem) {
        model.add_row(Bounds::at_least(required), arcs.iter().map(|&arc| (columns[arc], 1.0)));
    }
    gomory_lp::solve(&model).unwrap().solution().map(|best| best.objective())
}

fn works(problem: &Problem, capacities: &[f64]) -> bool {
    let total = |arcs: &[usize]| arcs.iter().map(|&arc| capacities[arc]).sum::<f64>();
    all_cuts(problem).all(|(arcs, required)| total(&arcs) >= required - 1e-6)
}

fn by(method: Method, problem: &Problem) -> Outcome {
    solve_with(problem, &Options::default().simplex(method), &mut Monitor::default()).unwrap()
}

#[test]
fn each_method_matches_the_program_with_all_cuts() {
    let (mut rng, mut impossible) = (Rng::with_seed(1962), 0);
    for _ in 0..1500 {
        let problem = random(&mut rng);
        let optimum = written_out(&problem);
        for method in METHODS {
            let (options, mut monitor) = (Options::default().simplex(method), Monitor::default());
            match (solve_with(&problem, &options, &mut monitor).unwrap(), optimum) {
                (Outcome::Optimal(design), Some(optimum)) => {
                    assert!((design.cost() - optimum).abs() < 1e-6, "{method:?} {problem:?}");
                    assert!((design.bound() - optimum).abs() < 1e-6);
                    assert!(works(&problem, design.capacities()));
                }
                (Outcome::Infeasible(proof), None) => {
                    let arcs: Vec<_> = problem.arcs().collect();
                    let limits = proof.cut.arcs.iter().map(|&arc| arcs[arc].1.limit.unwrap());
                    assert!(limits.sum::<f64>() < proof.cut.requirement.amount);
                    impossible += 1;
                }
                (answer, _) => panic!("{method:?} {problem:?}\n{answer:?}, not {optimum:?}"),
            }
            assert!(monitor.stats().largest_p <= problem.arcs().len());
        }
    }
    assert!((300..3000).contains(&impossible));
}

/// Clusters that talk much within and little between, so that many ties to the hub fail.
#[test]
fn the_hub_agrees_with_the_requirements_own_flows_on_larger_networks() {
    let mut rng = Rng::with_seed(1974);
    for _ in 0..60 {
        let nodes = rng.usize(12..40);
        let mut problem =
            if rng.bool() { Problem::directed(nodes) } else { Problem::symmetric(nodes) };
        for node in 0..nodes {
            let cost = |rng: &mut Rng| f64::from(rng.u8(1..30));
            problem.add_link(Link::new(node, (node + 1) % nodes, cost(&mut rng))).unwrap();
            let chord = Link::new(node, (node + rng.usize(2..6)) % nodes, cost(&mut rng));
            problem.add_link(chord.limit(f64::from(rng.u16(..300)))).unwrap();
            let (reach, top) = if rng.u8(..4) == 0 { (nodes, 5.0) } else { (4, 500.0) };
            if rng.u8(..4) > 0 {
                problem
                    .require(node, (node + rng.usize(1..reach)) % nodes, top * rng.f64())
                    .unwrap();
            }
        }
        // The primal method asks no hub.
        let costs = METHODS.map(|method| match by(method, &problem) {
            Outcome::Optimal(design) => design.cost(),
            other => panic!("{method:?} {problem:?}\n{other:?}"),
        });
        assert!(costs.iter().all(|cost| (cost / costs[1] - 1.0).abs() < 2e-6), "{costs:?}");
    }
}

#[test]
fn the_construction_matches_the_program_on_complete_graphs() {
    let mut rng = Rng::with_seed(1961);
    for _ in 0..200 {
        let nodes = rng.usize(2..12);
        let (mut problem, mut needs) = (Problem::symmetric(nodes), vec![0.0f64; nodes]);
        for (p, q) in (0..nodes).flat_map(|p| (0..p).map(move |q| (p, q))) {
            let amount = f64::from(rng.u8(..30).saturating_sub(20));
            problem.add_link(Link::new(p, q, 1.0)).unwrap();
            problem.require(p, q, amount).unwrap();
            (needs[p], needs[q]) = (needs[p].max(amount), needs[q].max(amount));
        }
        for method in METHODS {
            let Outcome::Optimal(design) = by(method, &problem) else { panic!("{problem:?}") };
            assert_eq!(design.approach() == Approach::Construction, method == Method::Auto);
            assert!((design.cost() - needs.iter().sum::<f64>() / 2.0).abs() < 1e-6);
        }
    }
}

/// A wheel with uneven costs and requirements.
fn wheel(nodes: usize, scale: impl Fn(usize) -> f64) -> Problem {
    let mut problem = Problem::symmetric(nodes);
    for node in 1..nodes {
        problem.add_link(Link::new(0, node, (3 + node * node % 5) as f64)).unwrap();
        problem.add_link(Link::new(node, node % (nodes - 1) + 1, (1 + node % 3) as f64)).unwrap();
        problem.require(node, (node + 3) % nodes, scale(node) * (1 + node % 4) as f64).unwrap();
    }
    problem
}

#[test]
fn the_primal_method_can_stop_at_any_pivot_with_a_network_that_works() {
    let (problem, mut costs) = (wheel(9, |_| 1.0), Vec::new());
    for pivots in 0.. {
        let mut stop = |progress: &Progress| {
            if progress.stats.pivots >= pivots {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let mut monitor = Monitor::default().observer(&mut stop);
        let answer =
            solve_with(&problem, &Options::default().simplex(Method::Primal), &mut monitor)
                .unwrap();
        let design = answer.solution().unwrap();
        assert!(works(&problem, design.capacities()));
        costs.push(design.cost());
        if answer.is_optimal() {
            break;
        }
    }
    assert!(costs.is_sorted_by(|earlier, later| *later <= earlier + 1e-6), "{costs:?}");
    costs.dedup();
    assert!(costs.len() > 5);
}

#[test]
fn every_method_can_be_stopped_at_any_report_with_a_true_answer() {
    let problem = wheel(9, |_| 1.0);
    let optimum = written_out(&problem).unwrap();
    for (method, reports) in METHODS.into_iter().flat_map(|it| (0..12).map(move |n| (it, n))) {
        let mut left = 0..reports;
        let mut stop = |_: &Progress| {
            left.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
        };
        let mut monitor = Monitor::default().observer(&mut stop);
        let answer =
            solve_with(&problem, &Options::default().simplex(method), &mut monitor).unwrap();
        let design = answer.solution().unwrap();
        assert!(works(&problem, design.capacities()) && design.bound() <= optimum + 1e-9);
        assert!(answer.is_optimal() || monitor.stopped_by() == Some(gomory_core::Limit::Cancelled));
    }
}

#[test]
fn a_link_that_is_installed_beyond_all_need_does_not_move_the_bound() {
    let optimum = |installed: f64, method| {
        let mut problem = wheel(9, |_| 1.1);
        problem.add_link(Link::new(2, 6, 0.7).installed(installed)).unwrap();
        let Outcome::Optimal(design) = by(method, &problem) else {
            panic!("{installed} {method:?}")
        };
        design.bound()
    };
    for (installed, method) in [1e7, 1e12, 1e18].into_iter().flat_map(|it| METHODS.map(|m| (it, m)))
    {
        assert!((optimum(installed, method) - optimum(5.0, method)).abs() < 1e-6);
    }
}

#[test]
fn a_small_requirement_is_met_beside_a_huge_one() {
    for scale in [1e4, 1e8, 1e13] {
        let problem = wheel(9, |node| if node == 2 { scale } else { 1.0 });
        for method in METHODS {
            let Outcome::Optimal(design) = by(method, &problem) else {
                panic!("{scale} {method:?}")
            };
            let total =
                |arcs: &[usize]| arcs.iter().map(|&arc| design.capacities()[arc]).sum::<f64>();
            assert!(
                all_cuts(&problem).all(|(arcs, required)| total(&arcs) >= required * (1.0 - 1e-7))
            );
        }
    }
}

#[test]
fn any_start_leads_to_the_optimum() {
    let problem = wheel(12, |_| 1.0);
    let best = solve(&problem).unwrap().into_solution().unwrap();
    for start in [best.capacities().to_vec(), vec![0.0; 22], vec![f64::NAN; 22], vec![1e300; 22]] {
        for method in METHODS {
            let options = Options::default().simplex(method).start(start.clone());
            let answer = solve_with(&problem, &options, &mut Monitor::default()).unwrap();
            assert!(
                answer.is_optimal()
                    && (answer.solution().unwrap().cost() - best.cost()).abs() < 1e-6
            );
        }
    }
}

#[test]
fn mistakes_are_named() {
    let mut problem = Problem::symmetric(2);
    let errors = [
        problem.add_link(Link::new(0, 2, 1.0)).unwrap_err(),
        problem.add_link(Link::new(0, 1, -1.0)).unwrap_err(),
        problem.add_link(Link::new(0, 1, 1.0).installed(3.0).limit(2.0)).unwrap_err(),
        problem.require(1, 1, 1.0).unwrap_err(),
        problem.require(0, 1, f64::NAN).unwrap_err(),
        solve_with(&problem, &Options::default().start([1.0]), &mut Monitor::default())
            .unwrap_err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.to_string()).join("\n"));
}
