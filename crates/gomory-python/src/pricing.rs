//! Column generation and branch and price, on pricers written in Python.

use std::sync::Arc;

use gomory::dantzig_wolfe::{Options, Problem, Proposal, Request, solve_with};
use gomory::{Bounds, IdVec, Search};
use pyo3::prelude::*;

use crate::errors::input;
use crate::found::Found;
use crate::model::{Model, Terms, in_rows};
use crate::run::Limits;

/// The caller's own column.
type Payload = Arc<Py<PyAny>>;
/// A cost, entries, components if they are not the entries, whether it is a ray, and the column itself.
type Offered = (f64, Terms, Option<Vec<(usize, i64)>>, bool, Py<PyAny>);
/// A block, a column and its weight.
type Chosen = (usize, Py<PyAny>, f64);

/// The blocks, and what is promised of them.
#[derive(FromPyObject)]
struct Blocks {
    copies: Vec<(f64, f64)>,
    relax: bool,
    partitioning: bool,
    cost_step: f64,
}

fn proposal((cost, entries, components, is_ray, column): Offered) -> Proposal<Payload> {
    let proposal = Proposal::new(cost, in_rows(entries), Arc::new(column));
    let proposal = components.into_iter().fold(proposal, Proposal::components);
    if is_ray { proposal.ray() } else { proposal }
}

#[pyfunction]
pub(crate) fn price(
    master: &Model,
    limits: Limits,
    hooks: &Bound<'_, PyAny>,
) -> PyResult<(Found, Vec<Chosen>)> {
    let (master, blocks) = (master.shared(), hooks.extract::<Blocks>()?);
    let (found, outcome) = limits.run(hooks, |caller, monitor| {
        let mut problem = Problem::new((*master).clone());
        problem.set_partitioning(blocks.partitioning);
        problem.set_cost_step(blocks.cost_step);
        for (block, &(least, most)) in blocks.copies.iter().enumerate() {
            let pricer = move |request: &Request<'_>, found: &mut Vec<Proposal<Payload>>| {
                let (prices, rules) = (request.prices(), request.rules());
                let bounded = rules.bounded().map(|(place, it)| (place, (it.lower, it.upper)));
                let rules =
                    (Vec::from_iter(bounded), rules.together().to_vec(), rules.apart().to_vec());
                let prices = (prices.as_slice().to_vec(), prices.cost_weight());
                let asked = (block, prices, rules, request.is_thorough());
                let reply = caller.call::<(Vec<Offered>, bool)>("price", asked);
                let (columns, is_exact) = reply.unwrap_or_default();
                found.extend(columns.into_iter().map(proposal));
                if is_exact { Search::Exact } else { Search::Heuristic }
            };
            problem.add_block(Bounds::between(least, most), pricer);
        }
        let options = Options::default().relax(blocks.relax).gap(limits.gap).threads(1);
        let options = limits.node_limit.into_iter().fold(options, Options::node_limit);
        let outcome = solve_with(&mut problem, &options, monitor).map_err(input)?;
        let found = Found::new(&outcome, monitor, |best| {
            (best.objective(), best.bound(), best.values(), best.duals().map(IdVec::as_slice))
        });
        Ok((found, outcome))
    })?;
    let choices = outcome.solution().into_iter().flat_map(|best| best.choices());
    let chosen = choices.map(|it| (it.block, it.payload.clone_ref(hooks.py()), it.weight));
    Ok((found, chosen.collect()))
}
