//! Generalised assignment by branch and price: each machine proposes a set of jobs that fits it.
#![allow(clippy::print_stdout)]

use gomory_core::{Bounds, Model, Row, Search, Sense};
use gomory_dantzig_wolfe::{Error, Problem, Proposal, Request, solve};
use gomory_knapsack::pricing::{Item, Pricer};

const COSTS: [[f64; 6]; 3] =
    [[7., 3., 3., 8., 7., 5.], [5., 3., 8., 4., 1., 9.], [6., 9., 2., 7., 4., 3.]];
const HOURS: [[u64; 6]; 3] = [[8, 2, 8, 9, 1, 6], [2, 2, 6, 4, 4, 3], [5, 1, 7, 3, 6, 8]];
const CAPACITIES: [u64; 3] = [11, 7, 9];

/// The set of jobs that gains most. Component `j` is job `j`, which the rules may force or forbid.
fn best_jobs(machine: usize, knapsack: &mut Pricer, request: &Request) -> Option<Vec<usize>> {
    let (prices, rules) = (request.prices(), request.rules());
    let (mut jobs, free): (Vec<_>, Vec<_>) = (0..6).partition(|&job| rules.bounds(job).lower > 0.0);
    let room =
        CAPACITIES[machine].checked_sub(jobs.iter().map(|&job| HOURS[machine][job]).sum())?;
    let item = |&job: &usize| {
        let gain = prices[Row::new(job)] - prices.cost_weight() * COSTS[machine][job];
        Item::new(HOURS[machine][job], gain).copies((rules.bounds(job).upper > 0.0).into())
    };
    knapsack.load(free.iter().map(item), room);
    jobs.extend(knapsack.best(room)?.counts().iter().map(|&(item, _)| free[item]));
    Some(jobs)
}

fn main() -> Result<(), Error> {
    let mut linking = Model::new(Sense::Minimize);
    let rows = [(); 6].map(|()| linking.add_row(Bounds::exactly(1.0), []));
    let mut problem = Problem::new(linking);
    problem.set_cost_step(1.0);
    for machine in 0..3 {
        let mut knapsack = Pricer::new();
        problem.add_block(Bounds::exactly(1.0), move |request: &Request, found: &mut Vec<_>| {
            found.extend(best_jobs(machine, &mut knapsack, request).map(|jobs| {
                let cost = jobs.iter().map(|&job| COSTS[machine][job]).sum();
                Proposal::new(cost, jobs.iter().map(|&job| (rows[job], 1.0)), jobs.clone())
            }));
            Search::Exact
        });
    }

    let outcome = solve(&mut problem)?;
    assert!(outcome.is_optimal());
    let best = outcome.solution().expect("an optimum is a solution");
    for choice in best.choices() {
        println!("machine {} does jobs {:?}", choice.block, choice.payload);
    }
    assert_eq!(best.objective(), 25.0);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
