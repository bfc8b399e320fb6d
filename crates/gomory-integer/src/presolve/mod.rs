//! Presolve and probing in turn, and the way back from what they leave.

pub(crate) mod components;
mod parity;
mod probe;
mod sums;
mod whole;

use std::sync::Arc;

use gomory_core::{Clock, Col, Model};
use gomory_presolve::{Presolved, Reduction};

use crate::audit::Audit;
use crate::program::Program;

/// The reductions that lead from the caller's model to the program being searched.
#[derive(Clone, Default)]
pub(crate) struct Reductions(Vec<Arc<Reduction>>);

impl Reductions {
    /// Reduces `model` further, probing up to `rounds` times. `None` if it has no solution.
    pub(crate) fn reduce(
        &mut self,
        model: &Model,
        rounds: usize,
        audit: &mut Audit,
        clock: &Clock,
    ) -> Option<Program> {
        let mut program = self.presolve(model, audit, clock)?;
        for _ in 0..rounds {
            let Some(fixings) = parity::fixings(&program) else {
                audit.exhausted("parity");
                return None;
            };
            fixings.iter().for_each(|&(col, bounds)| program.bounds[col] = bounds);
            let mut findings = probe::probe(&mut program, audit, clock)?;
            let Some(narrowed) = sums::tighten(&mut program) else {
                audit.exhausted("the sums of a row");
                return None;
            };
            let whole = whole::columns(&program);
            findings.count += fixings.len() + narrowed + whole.len();
            program.integers.extend(whole);
            if findings.count == 0 {
                break;
            }
            let mut model = program.to_model();
            for (entries, sides) in findings.equations {
                model.add_row(sides, entries);
            }
            audit.model(&model, "probing");
            program = self.presolve(&model, audit, clock)?;
            if findings.count * 50 < program.integers.len() {
                break;
            }
        }
        Some(program)
    }

    fn presolve(&mut self, model: &Model, audit: &mut Audit, clock: &Clock) -> Option<Program> {
        let options = gomory_presolve::Options::default().integers(true);
        let Presolved::Reduced(reduction) = gomory_presolve::presolve(model, &options, clock)
        else {
            audit.exhausted("presolve");
            return None;
        };
        audit.follow(&reduction);
        let program = Program::new(reduction.model());
        self.0.push(reduction.into());
        (!program.is_empty()).then_some(program)
    }

    /// A point of the reduced program in the caller's columns.
    pub(crate) fn expand(&self, values: &[f64]) -> Vec<f64> {
        self.0.iter().rev().fold(values.to_vec(), |values, step| step.values(&values).into_vec())
    }

    /// A point of the caller's in the reduced columns, where it need not be feasible.
    pub(crate) fn project(&self, values: &[f64]) -> Vec<f64> {
        self.0.iter().fold(values.to_vec(), |values, step| step.reduce(&values).into_vec())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// What a reduced column was called when only `len` reductions had been made.
    pub(crate) fn earlier_column(&self, col: Col, len: usize) -> Col {
        self.0[len..].iter().rev().fold(col, |col, step| step.original_column(col))
    }
}
