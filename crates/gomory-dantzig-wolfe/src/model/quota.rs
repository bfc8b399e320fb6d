//! The linking rows that limit how often whole columns are used.

use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Model};

use super::block::{Block, Kind};
use crate::frame::Quota;

/// Finds the quotas, and tightens the blocks' bounds by them.
///
/// A row of terms that are never negative has its upper bound as a quota. So has a covering row its
/// lower bound, if a surplus can be dropped from any solution at no cost.
pub(super) fn find(master: &Model, kinds: &mut [Kind]) -> Vec<Quota> {
    let sign = master.sense().sign();
    let mut packs = vec![true; master.row_count()];
    let mut covers = packs.clone();
    for (row, col, entry) in master.entries() {
        packs[row.index()] &= entry > 0.0 && master.column_bounds(col).lower >= 0.0;
        covers[row.index()] = false;
    }
    let mut members = vec![Vec::new(); master.row_count()];
    for (number, Kind { block, .. }) in kinds.iter().enumerate() {
        for column in 0..block.len() {
            for &(row, entry) in block.links.get(column) {
                packs[row.index()] &= entry > 0.0 && block.bounds[column].lower >= 0.0;
                covers[row.index()] &= entry == 1.0 && is_disposable(block, column, sign);
                // A pair of columns is joined as one item of a knapsack, which takes two weights.
                let has_weight = block.rows.len() > 1 || eases(block, column);
                if block.whole[column] && has_weight {
                    members[row.index()].push((number, column, entry));
                }
            }
        }
    }
    let mut quotas = Vec::new();
    for (row, members) in master.rows().zip(members).filter(|(_, members)| !members.is_empty()) {
        let Bounds { lower, upper } = master.row_bounds(row);
        let limit = match upper {
            f64::INFINITY if covers[row.index()] => lower.ceil().max(0.0),
            _ if packs[row.index()] && upper.is_finite() => upper,
            _ => continue,
        };
        for &(number, column, entry) in &members {
            let bounds = &mut kinds[number].block.bounds[column];
            bounds.upper = bounds.upper.min((limit / entry + INTEGER).floor());
        }
        quotas.push(Quota { row, limit, members });
    }
    quotas
}

/// Whether less of a column never breaks a row of its block.
fn eases(block: &Block, column: usize) -> bool {
    block.own.get(column).iter().all(|&(row, entry)| {
        let Bounds { lower, upper } = block.rows[row.index()];
        if entry > 0.0 { lower.is_infinite() } else { upper.is_infinite() }
    })
}

/// Whether a whole column can be lowered to zero with no harm but to its one linking row.
fn is_disposable(block: &Block, column: usize, sign: f64) -> bool {
    block.whole[column]
        && block.bounds[column].lower == 0.0
        && sign * block.costs[column] >= 0.0
        && block.links.get(column).len() == 1
        && eases(block, column)
}
