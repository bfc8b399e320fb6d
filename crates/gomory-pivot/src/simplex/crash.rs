//! A better first basis than that of the logicals.
//!
//! The logical of an equation must leave the basis sooner or later. Columns take such places as
//! long as the basis stays triangular, the freest and sparsest first, as in Bixby (1992).

use crate::tableau::{OUTSIDE, STALE, Tableau};

/// A pivot must be this share of the largest entry in its column.
const STABLE_SHARE: f64 = 0.5;

/// With `keep_prices` only columns that cost nothing come in, so the prices stay at zero.
pub(super) fn crash(tableau: &mut Tableau, keep_prices: bool) {
    let is_equation = |&var: &u32| {
        let bounds = tableau.state.bounds[var as usize];
        bounds.lower == bounds.upper
    };
    let mut open: Vec<bool> = tableau.program.var_of_row.iter().map(is_equation).collect();
    if !open.contains(&true) {
        return;
    }
    let mut order = Vec::new();
    for var in tableau.program.var_of_col.iter().map(|&var| var as usize) {
        let (bounds, cost) = (tableau.state.bounds[var], tableau.program.costs[var]);
        let ends = u32::from(bounds.lower.is_finite()) + u32::from(bounds.upper.is_finite());
        if bounds.lower < bounds.upper && (cost == 0.0 || ends == 0 || !keep_prices) {
            order.push((ends, tableau.program.columns.len(var) as u32, cost as f32, var as u32));
        }
    }
    order.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
    // A row that an earlier column touches takes no pivot, which keeps the basis triangular.
    for (.., var) in order {
        let entries = tableau.program.columns.get(var as usize);
        let largest = entries.iter().fold(0.0, |size: f64, entry| size.max(entry.value().abs()));
        let usable = entries
            .iter()
            .filter(|entry| open[entry.index()] && entry.value().abs() >= STABLE_SHARE * largest);
        let Some(pivot) = usable.min_by_key(|entry| tableau.program.rows.len(entry.index())) else {
            continue;
        };
        let logical = tableau.program.var_of_row[pivot.index()] as usize;
        entries.iter().for_each(|entry| open[entry.index()] = false);
        tableau.basis_changed();
        tableau.state.dual_age = STALE;
        tableau.state.positions[logical] = OUTSIDE;
        tableau.rest(logical, false);
        tableau.append_basic(var as usize);
    }
    tableau.close_gaps();
}
