//! Any other block: a linear or an integer program that stays warm while its costs change.

use gomory_core::tolerance::PRIMAL;
use gomory_core::{Bounds, Col, Method, Monitor, Outcome, Search};
use gomory_pivot::{End, Simplex};

use super::block::{Block, Nonzeros, Task};
use crate::Rules;

/// As tight as the master's own, so that the two agree on what gains.
const DUAL_TOLERANCE: f64 = 1e-9;

pub(super) enum General {
    Linear(Box<Simplex>),
    Integer(Box<gomory_integer::Solver>, Rules),
}

fn nonzeros(values: &[f64]) -> Nonzeros {
    (0..values.len())
        .map(Col::new)
        .zip(values.iter().copied())
        .filter(|(_, value)| value.abs() > 1e-13)
        .collect()
}

impl General {
    pub(super) fn new(block: &Block, rules: &Rules, costs: &[f64]) -> Self {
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
            return Self::Linear(Box::new(simplex));
        }
        for (pairs, entry, bounds) in [
            (rules.together(), -1.0, Bounds::exactly(0.0)),
            (rules.apart(), 1.0, Bounds::at_most(1.0)),
        ] {
            pairs.iter().for_each(|&[one, other]| {
                _ = model.add_row(bounds, [(Col::new(one), 1.0), (Col::new(other), entry)])
            });
        }
        let solver =
            gomory_integer::Solver::new(model, gomory_integer::Options::default().gap(0.0));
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
            Self::Linear(simplex) => {
                costs.for_each(|(col, &cost)| simplex.set_cost(col, cost));
                let end = simplex.solve(Method::Primal, &mut monitor);
                points.extend(simplex.is_feasible().then(|| nonzeros(simplex.values())));
                rays.extend(simplex.ray().map(|ray| nonzeros(ray.direction())));
                if matches!(end, End::Stopped(_)) { Search::Heuristic } else { Search::Exact }
            }
            Self::Integer(solver, _) => {
                costs.for_each(|(col, &cost)| solver.set_cost(col, cost));
                let Ok(outcome) = solver.solve(&mut monitor) else { return Search::Heuristic };
                points.extend(outcome.solution().map(|best| nonzeros(best.values())));
                match outcome {
                    Outcome::Optimal(_) | Outcome::Infeasible(_) => Search::Exact,
                    Outcome::Unbounded(found) => {
                        points.push(nonzeros(found.point()));
                        rays.push(nonzeros(found.ray().direction()));
                        Search::Exact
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
        let Self::Linear(simplex) = self else { return None };
        Some(match simplex.farkas() {
            Some(proof) => (false, proof.multipliers().to_vec()),
            None => (true, simplex.duals().to_vec()),
        })
    }
}
