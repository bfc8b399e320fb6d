//! The boxstep method (Marsten, Hogan and Blankenship 1975): prices kept near the best so far.
//!
//! A box on the prices is, in the restricted master, a pair of columns for each row that may break
//! it at a cost. Those only add columns, so a bound found within the box holds without it, while a
//! solution counts only if the box does not bind.

use std::ops::Range;

use gomory_core::{Bounds, Col, Model, Row};
use gomory_pivot::{ColumnProgram, Simplex};

/// The factor by which a box that binds at its own optimum gives way.
const WIDENING: f64 = 4.0;
/// The factor by which a good step grows the box, and a bad one shrinks it.
const ADJUSTMENT: f64 = 2.0;
/// The box never shrinks by more than this factor below its first size.
const MOST_SHRINKING: f64 = 10.0;
/// A value of a box's column below this is round-off.
const NEGLIGIBLE: f64 = 1e-9;
const SHUT: Bounds = Bounds::exactly(0.0);

/// A box around a stability centre, and the rules by which its size changes.
///
/// A master of your own reads [`interval`](Self::interval). A [`ColumnProgram`] takes the box
/// through [`BoxColumns`]. The default is no box.
#[doc(alias("trust region", "stabilization", "stabilisation"))]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Boxstep {
    centre: Vec<f64>,
    /// Zero once the box is lifted.
    radius: f64,
    least_radius: f64,
    widenings: Option<u32>,
}

impl Boxstep {
    /// Keeps each price within `radius` of `centre`. A radius that is not positive gives no box.
    pub fn new(centre: Vec<f64>, radius: f64) -> Self {
        Self { centre, radius, least_radius: radius / MOST_SHRINKING, widenings: None }
    }

    /// Lifts the box at this call of [`widen`](Self::widen). An infeasible program binds every
    /// box, so only then can it be proven infeasible. Default: never.
    #[must_use]
    pub fn widenings(self, most: u32) -> Self {
        Self { widenings: Some(most), ..self }
    }

    /// Whether there is a box.
    pub fn is_active(&self) -> bool {
        self.radius > 0.0 && self.radius.is_finite()
    }

    /// The prices in the middle, which outlast the box.
    pub fn centre(&self) -> &[f64] {
        &self.centre
    }

    /// The prices that `row` may have. They are free without a box, or beyond the centre's length.
    pub fn interval(&self, row: Row) -> Bounds {
        let middle = self.centre.get(row.index()).filter(|_| self.is_active());
        middle
            .map_or(Bounds::FREE, |price| Bounds::between(price - self.radius, price + self.radius))
    }

    /// Moves the box to prices that gave a better bound.
    #[doc(alias = "serious step")]
    pub fn recentre(&mut self, prices: &[f64]) {
        prices.clone_into(&mut self.centre);
    }

    /// Gives way, after pricing found nothing more and the box still binds.
    pub fn widen(&mut self) {
        self.widenings = self.widenings.map(|left| left.saturating_sub(1));
        self.radius *= if self.widenings == Some(0) { 0.0 } else { WIDENING };
    }

    /// Grows, after a step to the edge gained much of what the master promised.
    pub fn grow(&mut self) {
        self.radius *= ADJUSTMENT;
    }

    /// Shrinks, after a step that made the bound worse.
    pub fn shrink(&mut self) {
        if self.is_active() {
            self.radius = (self.radius / ADJUSTMENT).max(self.least_radius);
        }
    }

    /// Takes the box away.
    pub fn lift(&mut self) {
        self.radius = 0.0;
    }
}

/// The columns through which a [`Boxstep`] acts on a [`ColumnProgram`]: two for each row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoxColumns(Range<usize>);

impl BoxColumns {
    /// Appends them to `model` for all the rows that it has so far, fixed at zero.
    pub fn add(model: &mut Model, is_named: bool) -> Self {
        let first = model.column_count();
        for (row, entry) in model.rows().flat_map(|row| [(row, 1.0), (row, -1.0)]) {
            let col = model.add_column(0.0, SHUT, [(row, entry)]);
            if is_named {
                let name = format!("a limit on the price of {}", model.row_name(row));
                model.set_column_name(col, name);
            }
        }
        Self(first..model.column_count())
    }

    /// Their places among the program's columns.
    pub fn range(&self) -> Range<usize> {
        self.0.clone()
    }

    /// Gives `program` the box as it stands, or none. Its prices are in minimising terms.
    pub fn impose<T>(&self, boxstep: &Boxstep, program: &mut ColumnProgram<T>) {
        let sign = program.simplex().sense().sign();
        for (nth, col) in self.range().map(Col::new).enumerate() {
            let prices = boxstep.interval(Row::new(nth / 2));
            let cost = if nth % 2 == 0 { prices.upper } else { -prices.lower };
            if cost.is_finite() {
                program.set_cost(col, sign * cost);
            }
            program
                .set_column_bounds(col, if cost.is_finite() { Bounds::NON_NEGATIVE } else { SHUT });
        }
    }

    /// Whether the last solve broke a row, so that its point is no solution.
    pub fn binds(&self, simplex: &Simplex) -> bool {
        simplex.values().as_slice()[self.range()].iter().any(|&value| value > NEGLIGIBLE)
    }
}
