//! A [dive](crate::diving) within one program, by raising the lower bounds of its columns.

use gomory_core::{Bounds, Col, IdVec, Monitor};
use gomory_pivot::ColumnProgram;

use super::{ColumnGeneration, Pricing};
use crate::diving::{self, Allowance, Step, is_fractional};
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

/// The columns whose bounds were raised, with their former bounds.
type Trail = Vec<(Col, Bounds)>;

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
        let mut trail = Trail::new();
        let allowance = Allowance::default().discrepancies(discrepancies);
        let found = self.descend(program, pricing, allowance, &mut trail, monitor);
        undo(program, pricing, &mut trail, 0);
        self.diving = false;
        (self.bound, self.centre, self.options.report) = kept;
        found
    }

    fn descend(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        allowance: Allowance,
        trail: &mut Trail,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Dive>, Error> {
        let Some(start) = self.solve_stage(program, pricing, monitor)? else { return Ok(None) };
        let (last, _) = diving::search((start, 0), allowance, |(stage, depth), tabu| {
            if is_whole(program, stage) || monitor.check().is_err() {
                return Ok::<_, Error>(Step::Stop);
            }
            undo(program, pricing, trail, *depth);
            let may_choose = |at: usize| {
                let col = Col::new(at);
                let fits = stage.values[col].ceil() <= program.simplex().column_bounds(col).upper;
                fits && program.payload(col).is_some() && !tabu.contains(&at)
            };
            let Some((chosen, floors)) = diving::round(stage.values.as_slice(), may_choose) else {
                return Ok(Step::Failed(None));
            };
            for (col, floor) in floors.into_iter().map(|(at, floor)| (Col::new(at), floor)) {
                let bounds = program.simplex().column_bounds(col);
                if let Some(payload) = program.payload(col).filter(|_| floor > bounds.lower) {
                    pricing.fix(payload, floor - bounds.lower);
                    program.set_column_bounds(col, Bounds::between(floor, bounds.upper));
                    trail.push((col, bounds));
                }
            }
            Ok(match self.solve_stage(program, pricing, monitor)? {
                Some(deeper) => Step::Deeper(Some(chosen), (deeper, trail.len())),
                None => Step::Failed(Some(chosen)),
            })
        })?;
        Ok(is_whole(program, &last).then_some(last))
    }

    /// The master's solution, whole or not, unless it is of no use.
    fn solve_stage(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Dive>, Error> {
        let ending = self.run(program, pricing, monitor)?;
        let simplex = program.simplex();
        let stage = Dive { objective: simplex.objective(), values: simplex.values().clone() };
        let is_alive = matches!(ending, Ending::Optimal | Ending::Close | Ending::Stopped(_));
        let is_dear = self.cutoff.is_some_and(|cut| self.sign * stage.objective >= self.sign * cut);
        let is_useful =
            is_alive && simplex.is_feasible() && !(is_dear && is_whole(program, &stage));
        Ok((is_useful && monitor.check().is_ok()).then_some(stage))
    }
}

fn is_whole<T>(program: &ColumnProgram<T>, stage: &Dive) -> bool {
    let mut values = stage.values.enumerated();
    !values.any(|(col, &value)| is_fractional(value) && program.payload(col).is_some())
}

/// Puts back the bounds of all but the first `depth` entries of the trail.
fn undo<T>(
    program: &mut ColumnProgram<T>,
    pricing: &mut dyn Pricing<T>,
    trail: &mut Trail,
    depth: usize,
) {
    for (col, bounds) in trail.drain(depth..).rev() {
        if let Some(payload) = program.payload(col) {
            pricing.fix(payload, bounds.lower - program.simplex().column_bounds(col).lower);
        }
        program.set_column_bounds(col, bounds);
    }
}
