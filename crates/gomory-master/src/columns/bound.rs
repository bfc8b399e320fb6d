//! Bounds that hold before generation has converged, and the proof that there is no solution.
//!
//! All come from one step: repair the prices so that no column gains, and take the safe
//! [`Lagrangian`] there. Lowering the price of each convexity row by its group's best gain gives the
//! Lagrangean bound. Shrinking all prices until the best column just pays its cost gives Farley's
//! (1990). With no costs, a positive sum is a Farkas proof.
//!
//! Everything here is in minimising terms, like [`Prices`].

use gomory_core::safe::{Lagrangian, Sum};
use gomory_core::tolerance::{HUGE, NOISE, ORACLE};
use gomory_core::{Bounds, Col, Column, Prices, Row};
use gomory_pivot::{ColumnProgram, Simplex};

use super::Group;

/// The share of the largest price below which another is round-off.
const SPECK: f64 = 1e-14;

/// What pricing showed about one group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Finding {
    /// No column of the group gains more.
    pub(super) ceiling: f64,
    /// How far round-off may have lowered the ceiling.
    pub(super) error: f64,
    /// The position in the offer of its best column, rays aside.
    pub(super) best: Option<usize>,
}

impl Finding {
    pub(super) const NONE: Self = Self { ceiling: f64::NEG_INFINITY, error: 0.0, best: None };
}

/// The absolute values of the terms of a column's gain, added up.
pub(super) fn size<T>(prices: Prices<'_>, column: &Column<T>) -> f64 {
    let price = |row: Row| prices.as_slice().get(row.index()).unwrap_or(&0.0);
    let terms = column.entries.iter().map(|(row, entry)| (entry * price(row)).abs());
    terms.sum::<f64>() + (prices.cost_weight() * column.cost).abs()
}

/// Whether a gain is of any use. Below [`ORACLE`] it still is if its terms are small too.
pub(super) fn is_gain<T>(gain: f64, prices: Prices<'_>, column: &Column<T>) -> bool {
    gain > ORACLE || (gain > 0.0 && gain > ORACLE * size(prices, column))
}

/// Zeroes the prices that no bound can use: specks, and those that press on an infinite bound.
pub(super) fn clean(simplex: &Simplex, prices: &mut [f64]) {
    let speck = SPECK * prices.iter().fold(0.0, |largest: f64, price| largest.max(price.abs()));
    for (row, price) in prices.iter_mut().enumerate() {
        if price.abs() <= speck || simplex.row_bounds(Row::new(row)).pressed(*price).is_infinite() {
            *price = 0.0;
        }
    }
}

/// Repairs [clean] `prices` and returns the sum that they then prove, if they prove any.
pub(super) fn repair<T>(
    program: &ColumnProgram<T>,
    groups: &[Group],
    findings: &[Finding],
    prices: &mut [f64],
    cost_weight: f64,
) -> Option<Lagrangian> {
    let (mut loss, mut excess) = (0.0, 0.0_f64);
    for (&group, &Finding { ceiling, error, .. }) in groups.iter().zip(findings) {
        // The gain that is left on columns whose values have no known limit.
        let mut left = 0.0;
        match group {
            _ if ceiling == f64::INFINITY => return None,
            Group::Convex(row) if row.index() < prices.len() => {
                let price = &mut prices[row.index()];
                *price -= ceiling + error;
                if program.simplex().row_bounds(row).pressed(*price).is_infinite() {
                    left = -std::mem::take(price) - error;
                }
            }
            Group::AtMost(count) => loss += count * (ceiling + error).max(0.0),
            Group::Costing(cost) if cost > 0.0 && cost_weight != 0.0 => {
                excess = excess.max((ceiling + error) / cost);
            }
            _ => left = ceiling,
        }
        if cost_weight == 0.0 {
            loss += HUGE * left.max(0.0);
        } else if left > ORACLE.max(error * NOISE / f64::EPSILON) {
            return None;
        }
    }
    if excess > 0.0 {
        prices.iter_mut().for_each(|price| *price /= 1.0 + excess);
    }
    let mut sum = lagrangian(program, prices, cost_weight);
    sum.add(1.0, -loss);
    Some(sum)
}

/// The least that rows and columns contribute within their bounds, if no found column gains.
pub(super) fn lagrangian<T>(
    program: &ColumnProgram<T>,
    prices: &mut [f64],
    cost_weight: f64,
) -> Lagrangian {
    let simplex = program.simplex();
    let mut sum = Lagrangian::new(cost_weight * simplex.offset());
    for (row, price) in prices.iter_mut().enumerate() {
        *price = sum.row(*price, simplex.row_bounds(Row::new(row)));
    }
    for col in (0..simplex.column_count()).map(Col::new) {
        let mut bounds = simplex.column_bounds(col);
        if bounds.upper == f64::INFINITY && program.payload(col).is_some() {
            // Pricing has answered for any more of it.
            bounds.upper = bounds.lower;
        }
        if bounds != Bounds::exactly(0.0) {
            let terms = simplex.column(col).map(|(row, a)| (-a, prices[row.index()]));
            sum.priced_column(Sum::of(cost_weight * simplex.cost(col)), terms, bounds);
        }
    }
    sum
}

/// Whether some row or column has bounds that cross, which no new column can mend.
pub(super) fn has_crossed_bounds(simplex: &Simplex) -> bool {
    let rows = (0..simplex.row_count()).map(|row| simplex.row_bounds(Row::new(row)));
    let columns = (0..simplex.column_count()).map(|col| simplex.column_bounds(Col::new(col)));
    rows.chain(columns).any(|bounds| bounds.lower > bounds.upper)
}
