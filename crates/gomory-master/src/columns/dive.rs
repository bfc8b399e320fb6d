//! Diving with limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa 2019).
//!
//! Rounding a column up never troubles the oracle, whereas forbidding one would. So a dive only
//! raises lower bounds and prices again. When it fails it backs up and rounds another column, with
//! those already tried barred from being chosen.

use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Col, IdVec, Monitor};
use gomory_pivot::ColumnProgram;

use super::{ColumnGeneration, Pricing};
use crate::{Ending, Error};

/// A solution of the master in which every found column has a whole value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dive {
    /// Its objective.
    pub objective: f64,
    /// The value of each column, numbered as the program's are until its next run. Columns beyond
    /// these are zero. Written columns may be fractional.
    pub values: IdVec<Col, f64>,
}

/// A rounding that is in force, with the state to go back to.
struct Level {
    /// The columns whose bounds were changed, and their former bounds. The last was rounded up.
    changed: Vec<(Col, Bounds)>,
    /// How many columns were barred before this level's own.
    barred: usize,
}

impl<T: Clone> ColumnGeneration<T> {
    /// Looks for a whole solution that beats the cutoff, and returns the first.
    ///
    /// Along any path at most `discrepancies` first choices are passed over; 0 is one plain dive.
    /// The program's bounds are put back, but it keeps the new columns and must be solved again.
    pub fn dive(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        discrepancies: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Dive>, Error> {
        let kept = (self.bound, self.centre.clone(), self.options.report);
        (self.diving, self.options.report) = (true, false);
        let mut levels = Vec::new();
        let found = self.descend(program, pricing, discrepancies, &mut levels, monitor);
        while let Some(level) = levels.pop() {
            undo(program, pricing, &level);
        }
        self.diving = false;
        (self.bound, self.centre, self.options.report) = kept;
        found
    }

    fn descend(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        discrepancies: usize,
        levels: &mut Vec<Level>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Dive>, Error> {
        let mut barred: Vec<Col> = Vec::new();
        loop {
            let ending = self.run(program, pricing, monitor)?;
            if monitor.check().is_err() {
                return Ok(None);
            }
            let simplex = program.simplex();
            let is_alive = matches!(ending, Ending::Optimal | Ending::Close | Ending::Stopped(_));
            if is_alive && simplex.is_feasible() {
                let objective = simplex.objective();
                if fractional(program).next().is_none() {
                    if self.cutoff.is_none_or(|cutoff| self.sign * objective < self.sign * cutoff) {
                        return Ok(Some(Dive { objective, values: simplex.values().clone() }));
                    }
                } else if let Some(col) = nearest_to_rounding_up(program, &barred) {
                    levels.push(Level {
                        changed: round_up(program, pricing, col),
                        barred: barred.len(),
                    });
                    continue;
                }
            }
            // Back up to the deepest level that may still pass over its choice.
            loop {
                let Some(level) = levels.pop() else { return Ok(None) };
                undo(program, pricing, &level);
                barred.truncate(level.barred);
                if barred.len() < discrepancies {
                    barred.extend(level.changed.last().map(|&(col, _)| col));
                    break;
                }
            }
        }
    }
}

fn fractional<T>(program: &ColumnProgram<T>) -> impl Iterator<Item = (Col, f64)> {
    let values = program.simplex().values().enumerated().map(|(col, &value)| (col, value));
    values.filter(|&(col, value)| {
        (value - value.round()).abs() > INTEGER && program.payload(col).is_some()
    })
}

fn nearest_to_rounding_up<T>(program: &ColumnProgram<T>, barred: &[Col]) -> Option<Col> {
    let fits = |col: Col, value: f64| value.ceil() <= program.simplex().column_bounds(col).upper;
    let choices =
        fractional(program).filter(|&(col, value)| !barred.contains(&col) && fits(col, value));
    choices.max_by(|a, b| a.1.fract().total_cmp(&b.1.fract())).map(|(col, _)| col)
}

/// Fixes the whole part of every found column, and one copy more of `chosen`.
fn round_up<T>(
    program: &mut ColumnProgram<T>,
    pricing: &mut dyn Pricing<T>,
    chosen: Col,
) -> Vec<(Col, Bounds)> {
    let values = program.simplex().values();
    let others =
        values.enumerated().filter(|&(col, &value)| col != chosen && value >= 1.0 - INTEGER);
    let mut floors: Vec<(Col, f64)> =
        others.map(|(col, value)| (col, (value + INTEGER).floor())).collect();
    floors.push((chosen, values[chosen].ceil()));
    let mut changed = Vec::new();
    for (col, floor) in floors {
        let bounds = program.simplex().column_bounds(col);
        if floor > bounds.lower
            && let Some(payload) = program.payload(col)
        {
            pricing.fix(payload, floor - bounds.lower);
            program.set_column_bounds(col, Bounds::between(floor, bounds.upper));
            changed.push((col, bounds));
        }
    }
    changed
}

fn undo<T>(program: &mut ColumnProgram<T>, pricing: &mut dyn Pricing<T>, level: &Level) {
    for &(col, bounds) in level.changed.iter().rev() {
        if let Some(payload) = program.payload(col) {
            pricing.fix(payload, bounds.lower - program.simplex().column_bounds(col).lower);
        }
        program.set_column_bounds(col, bounds);
    }
}
