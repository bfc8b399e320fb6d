//! What row generation asks of a problem.

use std::ops::ControlFlow;

use gomory_core::tolerance::ORACLE;
use gomory_core::{Cut, Monitor, Point, RowOracle, Search};
use gomory_pivot::RowProgram;

use crate::Ending;

/// A row oracle with a say in the loop of a [`RowGeneration`](crate::RowGeneration).
#[doc(alias("separator", "lazy constraints"))]
pub trait Separation<T> {
    /// Appends rows that `point` violates, as [`RowOracle::separate`] does. Others are ignored.
    fn separate(
        &mut self,
        point: Point<'_>,
        found: &mut Vec<Cut<T>>,
        monitor: &mut Monitor<'_>,
    ) -> Search;

    /// The best point known to satisfy every row, if the oracle can make one from a point outside,
    /// as Benders' method does by taking the subproblems' true costs. By default the inner point
    /// is the last one at which nothing was found.
    #[doc(alias("core point", "stability centre"))]
    fn inner(&self) -> Option<&[f64]> {
        None
    }

    /// Whether `cut` is worth adding for `point`. By default it must be violated by [`ORACLE`], or
    /// not be a number, for the kernel to refuse.
    fn cuts_off(&self, point: Point<'_>, cut: &Cut<T>) -> bool {
        let violation = point.violation(cut);
        violation > ORACLE || violation.is_nan()
    }

    /// Sees each optimum of the master. It ends the run, or gives the bound that this optimum
    /// proves, which by default is its objective.
    fn review(
        &mut self,
        program: &RowProgram<T>,
        _monitor: &mut Monitor<'_>,
    ) -> ControlFlow<Ending, f64> {
        ControlFlow::Continue(program.objective())
    }

    /// Puts a row into the master, with any change of bounds or costs that goes with it.
    fn enter(
        &mut self,
        program: &mut RowProgram<T>,
        cut: Cut<T>,
    ) -> Result<(), gomory_pivot::Error> {
        program.add(cut).map(drop)
    }
}

/// An oracle that leaves every choice to the loop.
pub(crate) struct Plain<'a, T>(pub(crate) &'a mut dyn RowOracle<T>);

impl<T> Separation<T> for Plain<'_, T> {
    fn separate(
        &mut self,
        point: Point<'_>,
        found: &mut Vec<Cut<T>>,
        _: &mut Monitor<'_>,
    ) -> Search {
        self.0.separate(point, found)
    }
}
