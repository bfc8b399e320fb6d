//! Cuts one pattern after another, each as often as it is needed, so that the work does not grow
//! with the quantities.

use super::fill::{Fill, Filler};
use crate::instance::Instance;
use crate::pattern::{Cutting, Pattern};

/// Makes `cutting` meet the demands exactly, adding rolls for what it lacks, and counts `steps`.
/// `None` if the stock runs out first.
pub(crate) fn complete(
    instance: &Instance,
    mut cutting: Cutting,
    fill: Fill,
    steps: &mut u64,
) -> Option<Cutting> {
    let mut left = instance.trim(&mut cutting);
    let mut supply = instance.supply_after(&cutting);
    // Smallest first, so that the items that finish first leave from the end.
    let mut open: Vec<usize> = (0..left.len()).rev().filter(|&item| left[item] > 0).collect();
    let mut filler = Filler::new(instance, fill);
    while let Some(&largest) = open.last() {
        // The bin of least cost for its load, and among equals the one of least waste.
        let mut best: Option<((f64, u64), Pattern)> = None;
        for (at, bin) in instance.bins.iter().enumerate() {
            if supply[at] == 0 || (bin.capacity < instance.sizes[largest] && bin.cost > 0) {
                continue;
            }
            let load = filler.fill(bin.capacity, &open, |item| left[item]);
            let rank = (bin.cost as f64 / load as f64, bin.capacity - load);
            if load > 0 && best.as_ref().is_none_or(|best| rank < best.0) {
                best = Some((rank, filler.pattern(at)));
            }
        }
        let (_, pattern) = best?;
        let rolls = pattern.repeats_within(&left).min(supply[pattern.bin]);
        supply[pattern.bin] -= rolls;
        for (item, count) in pattern.iter() {
            left[item] -= count * rolls;
            if left[item] == 0 {
                open.remove(open.partition_point(|&other| other > item));
            }
        }
        cutting.push((pattern, rolls));
    }
    *steps += filler.steps();
    Some(cutting)
}
