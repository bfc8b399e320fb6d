//! Automatic smoothing of prices (Pessoa, Sadykov, Uchoa and Vanderbeck 2018).
//!
//! The master's prices swing from one extreme to another. Pricing part of the way back to those of
//! the best bound finds columns that stay useful. The subgradient there tells whether the bound
//! would have been better nearer the master's prices or nearer the centre, and moves the weight.

use gomory_core::{Col, Column, Row};
use gomory_pivot::ColumnProgram;

use super::Group;
use super::bound::Finding;

/// The share by which one round moves the weight.
const ADJUSTMENT: f64 = 0.1;
const MOST_WEIGHT: f64 = 0.99;

/// The weight after `misses` calls in a row found nothing of use. It reaches zero in few steps.
pub(super) fn after_misses(weight: f64, misses: u32) -> f64 {
    let step = (1.0 - weight) * f64::from((1_u32 << misses.min(20)) - 1);
    if weight - step < 0.05 { 0.0 } else { weight - step }
}

/// The weight for the next round, given the bound's `slope` towards the master's prices.
pub(super) fn adjust(weight: f64, slope: f64) -> f64 {
    if slope > 0.0 {
        (weight - ADJUSTMENT).max(0.0)
    } else {
        (weight + ADJUSTMENT * (1.0 - weight)).min(MOST_WEIGHT)
    }
}

/// The rate at which the bound changes at `prices` along `direction`.
pub(super) fn slope<T>(
    program: &ColumnProgram<T>,
    groups: &[Group],
    (findings, offered): (&[Finding], &[(usize, Column<T>)]),
    prices: &[f64],
    direction: &[f64],
) -> f64 {
    let simplex = program.simplex();
    let side = |row: Row| {
        let (bounds, price) = (simplex.row_bounds(row), prices[row.index()]);
        let rising = price > 0.0 || (price == 0.0 && direction[row.index()] > 0.0);
        Some(if rising { bounds.lower } else { bounds.upper }).filter(|end| end.is_finite())
    };
    let mut slope: f64 =
        (0..prices.len()).map(|row| direction[row] * side(Row::new(row)).unwrap_or(0.0)).sum();
    // Written and fixed columns stay as the master has them.
    let mut spent = 0.0;
    for col in (0..simplex.column_count()).map(Col::new) {
        let value = simplex.values()[col];
        if value == 0.0 {
            continue;
        }
        let is_found = program.payload(col).is_some();
        let held = if is_found { simplex.column_bounds(col).lower } else { value };
        spent += (value - held) * simplex.cost(col);
        if held != 0.0 {
            let along = simplex.column(col).map(|(row, entry)| direction[row.index()] * entry);
            slope -= held * along.sum::<f64>();
        }
    }
    let mut steepest: Option<(f64, f64)> = None;
    for (&group, finding) in groups.iter().zip(findings) {
        let along = finding.best.map_or(0.0, |best| offered[best].1.entries.dot(direction));
        match group {
            Group::Convex(row) if row.index() < prices.len() => {
                slope -= along * side(row).unwrap_or(0.0);
            }
            Group::AtMost(count) if finding.ceiling > 0.0 => slope -= along * count,
            Group::Costing(cost)
                if steepest.is_none_or(|(gain, _)| finding.ceiling / cost > gain) =>
            {
                steepest = Some((finding.ceiling / cost, along * spent / cost));
            }
            _ => {}
        }
    }
    slope - steepest.map_or(0.0, |(_, change)| change)
}
