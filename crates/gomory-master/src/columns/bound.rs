//! Bounds that hold before generation has converged.
//!
//! Both come from one step: repair the prices so that no column gains, and take the dual objective
//! there. Lowering the price of each convexity row by its group's best gain gives the Lagrangean
//! bound. Shrinking all prices until the best column just pays its cost gives Farley's (1990).
//!
//! Everything here is in minimising terms, like [`Prices`](gomory_core::Prices).

use gomory_core::tolerance::{DUAL, ORACLE};
use gomory_core::{Col, Row};
use gomory_pivot::ColumnProgram;

use super::Group;

/// What pricing showed about one group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Finding {
    /// No column of the group gains more.
    pub(super) ceiling: f64,
    /// The position in the offer of its best column, rays aside.
    pub(super) best: Option<usize>,
}

/// Repairs `prices` and returns the bound that they then prove, or minus infinity.
pub(super) fn repair<T>(
    program: &ColumnProgram<T>,
    groups: &[Group],
    findings: &[Finding],
    prices: &mut [f64],
) -> f64 {
    let simplex = program.simplex();
    let (mut loss, mut excess) = (0.0, 0.0_f64);
    for (&group, &Finding { ceiling, .. }) in groups.iter().zip(findings) {
        match group {
            _ if ceiling == f64::INFINITY => return f64::NEG_INFINITY,
            Group::Convex(row) if row.index() < prices.len() => {
                let price = &mut prices[row.index()];
                *price -= ceiling;
                if simplex.row_bounds(row).lower == f64::NEG_INFINITY {
                    *price = price.min(0.0);
                }
            }
            _ if ceiling <= 0.0 => {}
            Group::AtMost(count) => loss += count * ceiling,
            Group::Costing(cost) if cost > 0.0 => excess = excess.max(ceiling / cost),
            _ if ceiling <= ORACLE => {}
            _ => return f64::NEG_INFINITY,
        }
    }
    if excess > 0.0 {
        prices.iter_mut().for_each(|price| *price /= 1.0 + excess);
    }
    dual_objective(program, prices) - loss
}

/// The least that rows and columns contribute within their bounds, if no found column gains.
///
/// The most that round-off can have added to the sum is taken off, so it is safe to round up.
fn dual_objective<T>(program: &ColumnProgram<T>, prices: &[f64]) -> f64 {
    let simplex = program.simplex();
    let sign = simplex.sense().sign();
    let least = |rate: f64, lower: f64, upper: f64, noise: f64| {
        let end = if rate > 0.0 { lower } else { upper };
        if rate == 0.0 || (end.is_infinite() && rate.abs() <= noise) { 0.0 } else { rate * end }
    };
    let (mut total, mut size, mut terms) = (0.0, 0.0, 8.0);
    let mut add = |term: f64| {
        (total, size, terms) = (total + term, size + term.abs(), terms + 1.0);
    };
    add(sign * simplex.offset());
    for (row, &price) in prices.iter().enumerate() {
        let bounds = simplex.row_bounds(Row::new(row));
        add(least(price, bounds.lower, bounds.upper, DUAL));
    }
    for col in (0..simplex.column_count()).map(Col::new) {
        let bounds = simplex.column_bounds(col);
        let is_found = program.payload(col).is_some();
        if bounds.lower == 0.0 && (bounds.upper == 0.0 || (is_found && bounds.upper.is_infinite()))
        {
            continue;
        }
        let cost = sign * simplex.cost(col);
        let worth: f64 = simplex.column(col).map(|(row, entry)| prices[row.index()] * entry).sum();
        let noise = if is_found { f64::INFINITY } else { DUAL * cost.abs().max(1.0) };
        add(least(cost - worth, bounds.lower, bounds.upper, noise));
    }
    total - terms * f64::EPSILON * size
}
