//! First fit decreasing, a pattern at a time, so that the work does not grow with the quantities.

use crate::instance::Instance;
use crate::pattern::{Cutting, Pattern};

/// Makes `cutting` meet the demands exactly, adding rolls for what it lacks.
/// `None` if the stock runs out first.
pub(crate) fn complete(instance: &Instance, mut cutting: Cutting) -> Option<Cutting> {
    let mut left = instance.trim(&mut cutting);
    let mut supply = instance.supply_after(&cutting);
    // Smallest first, so that the items that finish first leave from the end.
    let mut open: Vec<usize> = (0..left.len()).rev().filter(|&item| left[item] > 0).collect();
    let (mut counts, mut best_counts) = (Vec::new(), Vec::new());
    while let Some(&largest) = open.last() {
        // The bin of least cost for its load, and among equals the one of least waste.
        let mut best: Option<(f64, u64, usize)> = None;
        for (at, bin) in instance.bins.iter().enumerate() {
            if supply[at] == 0 || (bin.capacity < instance.sizes[largest] && bin.cost > 0) {
                continue;
            }
            let load = fill(instance, bin.capacity, &open, &left, &mut counts);
            let rank = (bin.cost as f64 / load as f64, bin.capacity - load, at);
            if load > 0 && best.is_none_or(|best| rank < best) {
                best = Some(rank);
                std::mem::swap(&mut counts, &mut best_counts);
            }
        }
        let pattern = Pattern::new(best?.2, best_counts.iter().copied());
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
    Some(cutting)
}

/// Fills one roll with the largest items that fit, and returns its load.
fn fill(
    instance: &Instance,
    capacity: u64,
    mut open: &[usize],
    left: &[u64],
    counts: &mut Vec<(usize, u64)>,
) -> u64 {
    counts.clear();
    let (mut room, mut pieces) = (capacity, instance.max_pieces);
    while pieces > 0 {
        let fitting = open.partition_point(|&item| instance.sizes[item] <= room);
        let Some((&item, smaller)) = open[..fitting].split_last() else { break };
        let count = left[item].min(room / instance.sizes[item]).min(pieces);
        counts.push((item, count));
        (room, pieces, open) = (room - count * instance.sizes[item], pieces - count, smaller);
    }
    capacity - room
}
