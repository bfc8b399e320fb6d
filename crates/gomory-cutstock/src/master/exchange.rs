//! Columns that cut a piece down to the next shorter length, at no cost.
//!
//! They change no optimum, since the shorter piece could have stood in the pattern itself. But they
//! keep a longer piece from being priced below a shorter one, which spares the master many rounds
//! (Ben Amor, Desrosiers and Valério de Carvalho 2006).

use gomory_core::{Bounds, Col};

use super::Master;
use crate::pattern::Mix;

/// Fewer rolls or pieces than this are round-off.
const NOISE: f64 = 1e-9;

impl Master {
    /// Ends the exchanges, which would slip past conflicts and cuts.
    pub(crate) fn forbid_exchanges(&mut self) {
        for col in (0..std::mem::take(&mut self.exchanges)).map(Col::new) {
            self.program.set_column_bounds(col, Bounds::exactly(0.0));
        }
    }
}

/// Rewrites patterns so that they meet the demands without the exchanges, whose `amounts` are given.
pub(super) fn carry_out(mix: &mut Mix, demands: &[u64], amounts: &[f64]) {
    if amounts.iter().all(|&amount| amount <= NOISE) {
        return;
    }
    let mut surplus: Vec<f64> = demands.iter().map(|&demand| -(demand as f64)).collect();
    let mut holders = vec![Vec::new(); demands.len()];
    for (at, (pattern, rolls)) in mix.iter().enumerate() {
        for (item, count) in pattern.iter() {
            surplus[item] += rolls * count as f64;
            holders[item].push(at);
        }
    }
    // Longer items with pieces to spare, the nearest last.
    let mut donors: Vec<usize> = Vec::new();
    for item in 0..demands.len() {
        while surplus[item] < -NOISE
            && let Some(&donor) = donors.last()
        {
            let Some(at) = holders[donor].pop().filter(|_| surplus[donor] > NOISE) else {
                donors.pop();
                continue;
            };
            let (pattern, rolls) = mix[at].clone();
            if rolls <= NOISE {
                continue;
            }
            let wanted = surplus[donor].min(-surplus[item]);
            let copies = ((wanted / rolls) as u64).clamp(1, pattern.count(donor));
            let moved = rolls.min(wanted / copies as f64);
            let changed = pattern.replacing(donor, item, copies);
            mix[at].1 -= moved;
            holders[donor].push(at);
            changed.iter().for_each(|(held, _)| holders[held].push(mix.len()));
            mix.push((changed, moved));
            surplus[donor] -= moved * copies as f64;
            surplus[item] += moved * copies as f64;
        }
        donors.push(item);
    }
    mix.retain(|(_, rolls)| *rolls > NOISE);
    mix.sort_by(|a, b| a.0.cmp(&b.0));
    mix.dedup_by(|later, first| {
        let same = later.0 == first.0;
        first.1 += if same { later.1 } else { 0.0 };
        same
    });
}
