//! Moves pieces between rolls, so that offcuts are used up and what is left over is long.

use crate::heuristic::{Fill, Filler};
use crate::instance::Instance;
use crate::pattern::{Cutting, Pattern, join, left_after};

/// Gathering ends after this many steps for each pattern.
const STEPS_PER_PATTERN: u64 = 4000;

fn room(instance: &Instance, pattern: &Pattern) -> u64 {
    instance.bins[pattern.bin].capacity - pattern.load(&instance.sizes)
}

/// Moves pieces from the other bins onto those that are `free`, used or not, while any fits.
/// The emptiest rolls give first.
pub(crate) fn fill_free_stock(
    instance: &Instance,
    cutting: &mut Cutting,
    free: impl Fn(usize) -> bool,
) {
    if !(0..instance.bins.len()).any(&free) {
        return;
    }
    let supply = instance.supply_after(cutting);
    let (mut takers, mut givers): (Cutting, Cutting) =
        cutting.drain(..).partition(|(pattern, _)| free(pattern.bin));
    takers.extend(
        (0..supply.len()).filter(|&bin| free(bin)).map(|bin| (Pattern::new(bin, []), supply[bin])),
    );
    takers.reverse();
    givers.sort_by_cached_key(|(pattern, _)| pattern.load(&instance.sizes));
    while let Some((taker, rolls)) = takers.pop() {
        let (space, places) = (room(instance, &taker), instance.max_pieces - taker.pieces());
        let fitting = |(at, (giver, left)): (usize, &(Pattern, u64))| {
            let found = giver.iter().find(|&(item, _)| instance.sizes[item] <= space);
            found.filter(|_| *left > 0).map(|(item, count)| (at, item, count))
        };
        let found = if rolls > 0 && places > 0 {
            givers.iter().enumerate().find_map(fitting)
        } else {
            None
        };
        let Some((at, item, count)) = found else {
            cutting.push((taker, rolls));
            continue;
        };
        let (count, moved) =
            (count.min(space / instance.sizes[item]).min(places), rolls.min(givers[at].1));
        givers[at].1 -= moved;
        let giver = &givers[at].0;
        let lighter =
            giver.clipped(|other| giver.count(other) - if other == item { count } else { 0 });
        if givers[at].1 == 0 {
            givers.remove(at);
        }
        givers.insert(at, (lighter, moved));
        let fuller = Pattern::new(taker.bin, taker.iter().chain([(item, count)]));
        takers.extend([(taker, rolls - moved), (fuller, moved)]);
    }
    cutting.extend(givers);
    join(cutting);
}

/// Adds pieces to whole runs while they fit, are `ordered`, and the run `is_allowed`.
pub(crate) fn top_up(
    instance: &Instance,
    cutting: &mut Cutting,
    ordered: &[u64],
    is_allowed: &dyn Fn(&Pattern, u64) -> bool,
) {
    let short = left_after(ordered.to_vec(), cutting);
    for (item, mut short) in short.into_iter().enumerate().filter(|&(_, short)| short > 0) {
        for (pattern, rolls) in cutting.iter_mut() {
            let places = instance.max_pieces - pattern.pieces();
            let count =
                (short / *rolls).min(room(instance, pattern) / instance.sizes[item]).min(places);
            let fuller = (count > 0)
                .then(|| Pattern::new(pattern.bin, pattern.iter().chain([(item, count)])));
            if let Some(fuller) = fuller.filter(|fuller| is_allowed(fuller, *rolls)) {
                (*pattern, short) = (fuller, short - count * *rolls);
            }
        }
    }
    join(cutting);
}

/// Recuts pairs of patterns that are used equally often, so that one is as full as can be and the
/// other leaves more. The number of patterns does not grow, and no `offcut` is relieved.
pub(super) fn gather(instance: &Instance, cutting: &mut Cutting, offcut: impl Fn(usize) -> bool) {
    let mut filler = Filler::new(instance, Fill::Closest);
    let (allowed, mut looked) = (STEPS_PER_PATTERN * (cutting.len() as u64 + 100), 0);
    cutting.sort_by_cached_key(|(pattern, _)| std::cmp::Reverse(room(instance, pattern)));
    let mut rooms: Vec<u64> = cutting.iter().map(|(pattern, _)| room(instance, pattern)).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for loose in 0..cutting.len() {
            for tight in 0..cutting.len() {
                looked += 1;
                if filler.steps() + looked > allowed {
                    return join(cutting);
                }
                let ((one, rolls), (other, other_rolls)) = (&cutting[loose], &cutting[tight]);
                let is_pair = loose != tight
                    && rolls == other_rolls
                    && (1..=rooms[loose]).contains(&rooms[tight]);
                if !is_pair || one.is_empty() || (offcut(one.bin) && !offcut(other.bin)) {
                    continue;
                }
                let both = Pattern::new(one.bin, one.iter().chain(other.iter()));
                let open: Vec<usize> = both.counts.iter().rev().map(|&(item, _)| item).collect();
                let capacity = instance.bins[other.bin].capacity;
                // The longest piece is on one roll or the other.
                let fullest = [open.len(), open.len() - 1].into_iter().find_map(|end| {
                    let left =
                        capacity - filler.fill(capacity, &open[..end], |item| both.count(item));
                    (left < rooms[tight]).then(|| (filler.pattern(other.bin), left))
                });
                let Some((full, left)) = fullest else { continue };
                let rest = both.clipped(|item| both.count(item) - full.count(item));
                if rest.pieces() <= instance.max_pieces {
                    (rooms[loose], rooms[tight]) = (room(instance, &rest), left);
                    (cutting[loose].0, cutting[tight].0, has_changed) = (rest, full, true);
                }
            }
        }
    }
    join(cutting);
}

/// Moves each pattern to the shortest bin that holds it and costs no more. An `offcut` stays in use.
pub(super) fn shorten(instance: &Instance, cutting: &mut Cutting, offcut: impl Fn(usize) -> bool) {
    let mut supply = instance.supply_after(cutting);
    for (pattern, rolls) in cutting.iter_mut().filter(|(pattern, _)| !offcut(pattern.bin)) {
        let (own, load) = (instance.bins[pattern.bin], pattern.load(&instance.sizes));
        let serves = |&at: &usize| {
            let bin = &instance.bins[at];
            (load..own.capacity).contains(&bin.capacity)
                && bin.cost <= own.cost
                && supply[at] >= *rolls
        };
        if let Some(bin) =
            (0..supply.len()).filter(serves).min_by_key(|&at| instance.bins[at].capacity)
        {
            supply[bin] -= *rolls;
            supply[pattern.bin] += *rolls;
            pattern.bin = bin;
        }
    }
    join(cutting);
}
