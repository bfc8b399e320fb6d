use fastrand::Rng;
use gomory_core::Outcome;
use gomory_flow::{Amount, Error, MinCostFlow, Transportation};

/// Tail, head, lower bound, upper bound and cost.
type Arc = (usize, usize, i64, i64, i64);

/// The least cost over all whole flows.
fn cheapest(arcs: &[Arc], left: &mut [i64]) -> Option<i64> {
    let Some((&(tail, head, lower, upper, cost), rest)) = arcs.split_first() else {
        return left.iter().all(|&left| left == 0).then_some(0);
    };
    let with = |flow: i64| {
        left[tail] -= flow;
        left[head] += flow;
        let others = cheapest(rest, left);
        left[tail] += flow;
        left[head] -= flow;
        Some(others? + flow * cost)
    };
    (lower..=upper).filter_map(with).min()
}

#[test]
fn warm_solves_match_enumeration_in_whole_and_real_numbers() {
    let mut rng = Rng::with_seed(1963);
    let mut feasible = 0;
    for _ in 0..400 {
        let nodes = rng.usize(1..5);
        let (mut whole, mut real) =
            (MinCostFlow::new(nodes).unwrap(), MinCostFlow::new(nodes).unwrap());
        let (mut arcs, mut supplies): (Vec<Arc>, _) = (Vec::new(), vec![0; nodes]);
        for _ in 0..12 {
            if arcs.len() < 6 {
                let (tail, head) = (rng.usize(..nodes), rng.usize(..nodes));
                arcs.push((tail, head, 0, 2, 1));
                whole.add_arc(tail, head, 2, 1).unwrap();
                real.add_arc(tail, head, 0.2, 0.3).unwrap();
            }
            let (number, lower) = (rng.usize(..arcs.len()), [0, 0, 0, 1, -1][rng.usize(..5)]);
            let (upper, cost) = (lower + rng.i64(0..4), rng.i64(-3..6));
            arcs[number] = (arcs[number].0, arcs[number].1, lower, upper, cost);
            whole.set_bounds(number, lower, upper).unwrap();
            whole.set_cost(number, cost).unwrap();
            real.set_bounds(number, lower as f64 / 10.0, upper as f64 / 10.0).unwrap();
            real.set_cost(number, cost as f64 * 0.3).unwrap();
            supplies[rng.usize(..nodes)] += 1;
            supplies[rng.usize(..nodes)] -= 1;
            for (node, &supply) in supplies.iter().enumerate() {
                whole.set_supply(node, supply).unwrap();
                real.set_supply(node, supply as f64 / 10.0).unwrap();
            }
            let expected = cheapest(&arcs, &mut supplies);
            assert_eq!(whole.solve().unwrap().solution().map(|best| best.cost()), expected);
            let found = real.solve().unwrap().into_solution();
            assert_eq!(found.map(|best| (best.cost() / 0.03).round() as i64), expected);
            feasible += usize::from(expected.is_some());
        }
    }
    assert!(feasible > 1000);
}

#[test]
fn a_negative_cycle_is_unbounded_only_if_a_flow_exists() {
    let mut problem = MinCostFlow::new(3).unwrap();
    problem.add_arc(0, 1, i64::UNLIMITED, 1).unwrap();
    problem.add_arc(1, 0, i64::UNLIMITED, -2).unwrap();
    let Outcome::Unbounded(cycle) = problem.solve().unwrap() else { panic!("not unbounded") };
    assert_eq!(cycle.arcs().len(), 2);
    problem.set_supply(0, 1).unwrap();
    assert_eq!(problem.solve(), Err(Error::Unbalanced(1.0)));
    problem.set_supply(2, -1).unwrap();
    let Outcome::Infeasible(shortage) = problem.solve().unwrap() else { panic!("not infeasible") };
    assert_eq!(shortage.nodes(), [2]);
}

#[test]
fn transportation_prices_prove_each_warm_solve() {
    let mut rng = Rng::with_seed(1941);
    for _ in 0..60 {
        let mut supplies: Vec<f64> = (0..rng.usize(1..9)).map(|_| 40.0 * rng.f64()).collect();
        let demands: Vec<f64> = (0..rng.usize(1..30)).map(|_| rng.u8(..30) as f64 / 7.0).collect();
        let mut problem = Transportation::new(&supplies, &demands).unwrap();
        let mut routes = Vec::new();
        for source in 0..supplies.len() {
            for destination in 0..demands.len() {
                let cost = rng.i8(-2..20) as f64 / 3.0;
                assert_eq!(problem.add_route(source, destination, cost), Ok(routes.len()));
                routes.push((source, destination, cost));
            }
        }
        for _ in 0..20 {
            let source = rng.usize(..supplies.len());
            supplies[source] = [0.0, 40.0 * rng.f64(), 1e4][rng.usize(..3)];
            problem.set_supply(source, supplies[source]).unwrap();
            let enough = supplies.iter().sum::<f64>() >= demands.iter().sum();
            let outcome = problem.solve().unwrap();
            assert_eq!(outcome.status(), if enough { "optimal" } else { "infeasible" });
            let Some(best) = outcome.solution() else { continue };
            let (u, v) = (best.supply_prices(), best.demand_prices());
            assert!(u.iter().all(|&price| price <= 0.0));
            assert!(routes.iter().all(|&(i, j, cost)| cost - u[i] - v[j] > -1e-9));
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            assert!((dot(u, &supplies) + dot(v, &demands) - best.cost()).abs() < 1e-7);
        }
    }
}
