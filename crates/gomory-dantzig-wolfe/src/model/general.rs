//! Any other block: a linear or an integer program that stays warm while its costs change.

use gomory_core::safe::{self, Sum};
use gomory_core::tolerance::{HUGE, PRIMAL};
use gomory_core::{Bounds, Col, Method, Model, Monitor, Outcome, Search, check};
use gomory_pivot::{End, Simplex};

use super::block::{Block, Nonzeros, Task};
use crate::Rules;

/// As tight as the master's own, so that the two agree on what gains.
const DUAL_TOLERANCE: f64 = 1e-9;
/// A value below this is the round-off of a zero.
const SPECK: f64 = 1e-13;
/// The nodes allowed to a search over integers of huge range, which might never end.
const WIDE_NODES: u64 = 2000;

pub(super) enum General {
    /// With the block as a model, if each optimum has to be proven on it.
    Linear(Box<Simplex>, Option<Box<Model>>),
    Integer(Box<gomory_integer::Solver>, Rules),
}

fn nonzeros(values: &[f64]) -> Nonzeros {
    (0..values.len())
        .map(Col::new)
        .zip(values.iter().copied())
        .filter(|(_, value)| value.abs() > SPECK)
        .collect()
}

/// What is known of the other points, if none costs less than `bound`.
fn searched(costs: &[f64], best: &[f64], bound: f64) -> Search {
    let cost: Sum = costs.iter().copied().zip(best.iter().copied()).collect();
    if cost.value() - bound <= cost.error() { Search::Exact } else { Search::Bounded(-bound) }
}

impl General {
    pub(super) fn new(block: &Block, rules: &Rules, costs: &[f64], is_linear: bool) -> Self {
        const VALID: &str = "a part of a valid model is valid";
        let mut model = block.to_model();
        for col in model.columns() {
            model.set_column_bounds(col, block.bounds_under(rules, col.index()));
            model.set_cost(
                col,
                if costs[col.index()].is_finite() { costs[col.index()] } else { 0.0 },
            );
        }
        if !model.has_integers() {
            let mut simplex = Simplex::new(&model).expect(VALID);
            simplex.set_tolerances(0.1 * PRIMAL, DUAL_TOLERANCE);
            // The tolerance on reduced costs is harmless only while no bound is huge.
            let is_safe = is_linear && block.bounds.iter().all(|own| own.without_huge() == *own);
            return Self::Linear(Box::new(simplex), (!is_safe).then(|| Box::new(model)));
        }
        for (pairs, entry, bounds) in [
            (rules.together(), -1.0, Bounds::exactly(0.0)),
            (rules.apart(), 1.0, Bounds::at_most(1.0)),
        ] {
            pairs.iter().for_each(|&[one, other]| {
                _ = model.add_row(bounds, [(Col::new(one), 1.0), (Col::new(other), entry)])
            });
        }
        let is_wide =
            |(bounds, whole): (&Bounds, &bool)| *whole && bounds.upper - bounds.lower >= HUGE;
        let mut options = gomory_integer::Options::default().gap(0.0);
        if block.bounds.iter().zip(&block.whole).any(is_wide) {
            options = options.node_limit(WIDE_NODES);
        }
        let solver = gomory_integer::Solver::new(model, options);
        Self::Integer(Box::new(solver.expect(VALID)), rules.clone())
    }

    /// Takes up other rules, if it can.
    pub(super) fn restrict(&mut self, block: &Block, rules: &Rules) -> bool {
        let Self::Integer(solver, old) = self else { return true };
        (0..block.len()).for_each(|column| {
            solver.set_column_bounds(Col::new(column), block.bounds_under(rules, column))
        });
        (old.together(), old.apart()) == (rules.together(), rules.apart())
    }

    pub(super) fn solve(
        &mut self,
        task: Task<'_>,
        points: &mut Vec<Nonzeros>,
        rays: &mut Vec<Nonzeros>,
    ) -> Search {
        let mut monitor = Monitor::on(task.clock.clone());
        let costs = (0..task.costs.len()).map(Col::new).zip(task.costs);
        match self {
            Self::Linear(simplex, model) => {
                costs.clone().for_each(|(col, &cost)| simplex.set_cost(col, cost));
                let end = simplex.solve(Method::Primal, &mut monitor);
                points.extend(simplex.is_feasible().then(|| nonzeros(simplex.values())));
                rays.extend(simplex.ray().map(|ray| nonzeros(ray.direction())));
                let is_empty = |proof| check::infeasible(&simplex.to_model(), &proof).is_ok();
                match (end, model) {
                    (End::Optimal, None) => Search::Exact,
                    (End::Optimal, Some(model)) => {
                        costs.for_each(|(col, &cost)| model.set_cost(col, cost));
                        searched(task.costs, simplex.values(), safe::bound(model, simplex.duals()))
                    }
                    _ if simplex.farkas().is_some_and(is_empty) => Search::Exact,
                    // The point from which a ray starts is not the best, however little the ray gains.
                    _ => Search::Heuristic,
                }
            }
            Self::Integer(solver, _) => {
                costs.for_each(|(col, &cost)| solver.set_cost(col, cost));
                let Ok(outcome) = solver.solve(&mut monitor) else { return Search::Heuristic };
                points.extend(outcome.solution().map(|best| nonzeros(best.values())));
                match outcome {
                    Outcome::Infeasible(_) => Search::Exact,
                    Outcome::Optimal(best) => searched(
                        task.costs,
                        best.values(),
                        best.bound().unwrap_or(best.objective()),
                    ),
                    Outcome::Unbounded(found) => {
                        points.push(nonzeros(found.point()));
                        rays.push(nonzeros(found.ray().direction()));
                        Search::Heuristic
                    }
                    Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. } => {
                        Search::Bounded(-bound)
                    }
                    _ => Search::Heuristic,
                }
            }
        }
    }

    /// After a solve of a linear block: whether it has a solution, and its duals, or else its Farkas ray.
    pub(super) fn duals(&self) -> Option<(bool, Vec<f64>)> {
        let Self::Linear(simplex, _) = self else { return None };
        Some(match simplex.farkas() {
            Some(proof) => (false, proof.multipliers().to_vec()),
            None => (true, simplex.duals().to_vec()),
        })
    }
}
