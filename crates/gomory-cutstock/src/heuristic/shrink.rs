//! Lowers the cost of a plan by giving up a roll, or trading rolls for cheaper ones, and repacking.

use fastrand::Rng;
use gomory_core::Clock;

use super::repack::{Packing, Roll};
use crate::instance::Instance;
use crate::pattern::{Cutting, Pattern, join};

/// At most this many pieces are moved about. The other rolls stay as they are.
const MOST_PIECES: u64 = 3000;
/// The clock is looked at after no more steps than this.
const MOST_STEPS: u64 = 50_000_000;
/// Trades are sought among at most this many kinds of stock.
const MOST_BINS: usize = 12;

/// Up to two kinds of stock.
type Few = [Option<usize>; 2];

/// A cheaper plan than `cutting`, but none below `floor`, if one is found within `steps`.
/// Each success earns the steps anew. Also returns the steps taken.
pub(crate) fn shrink(
    instance: &Instance,
    cutting: &Cutting,
    (floor, steps, clock): (u64, u64, &Clock),
    rng: &mut Rng,
) -> (Option<Cutting>, u64) {
    let steps = steps.min(MOST_STEPS);
    let (mut kept, items, mut packing) = loosen(instance, cutting);
    let mut supply = instance.supply_after(cutting);
    let (first_cost, mut taken) = (instance.cost(cutting), 0);
    let mut cost = first_cost;
    let mut best = packing.rolls.clone();
    while cost > floor && taken < 8 * steps && clock.check().is_ok() {
        let Some((given, bought, saving)) =
            choose_trade(instance, &packing.rolls, &supply, cost - floor, rng)
        else {
            break;
        };
        for bin in given.into_iter().flatten() {
            let of_bin = (0..packing.rolls.len()).filter(|&at| packing.rolls[at].bin == bin);
            if let Some(emptiest) = of_bin.max_by_key(|&at| packing.rolls[at].room) {
                packing.loose.extend(packing.rolls.swap_remove(emptiest).pieces);
                supply[bin] = supply[bin].saturating_add(1);
            }
        }
        for bin in bought.into_iter().flatten() {
            packing.rolls.push(Roll { bin, room: instance.bins[bin].capacity, pieces: Vec::new() });
            supply[bin] -= 1;
        }
        let mut left = steps as i64;
        let is_packed = packing.place_all(&mut left, rng);
        taken += (steps as i64 - left) as u64 + 50 * best.len() as u64;
        if !is_packed {
            break;
        }
        cost -= saving;
        best.clone_from(&packing.rolls);
    }
    if cost == first_cost {
        return (None, taken);
    }
    let pattern = |roll: &Roll| {
        Pattern::new(roll.bin, roll.pieces.iter().map(|&piece| (items[piece as usize], 1)))
    };
    kept.extend(best.iter().map(|roll| (pattern(roll), 1)));
    join(&mut kept);
    (Some(kept), taken)
}

/// Takes rolls of each pattern in turn, the most wasteful first, while there is room for their
/// pieces. Returns the rest of the plan, the item of each piece, and the rolls taken.
fn loosen(instance: &Instance, cutting: &Cutting) -> (Cutting, Vec<usize>, Packing) {
    let room =
        |pattern: &Pattern| instance.bins[pattern.bin].capacity - pattern.load(&instance.sizes);
    let mut kept = cutting.clone();
    kept.sort_by_cached_key(|(pattern, _)| std::cmp::Reverse(room(pattern)));
    let (mut items, mut rolls) = (Vec::new(), Vec::new());
    loop {
        let before = rolls.len();
        for (pattern, count) in kept.iter_mut().filter(|(_, count)| *count > 0) {
            if items.len() as u64 + pattern.pieces() <= MOST_PIECES {
                let first = items.len() as u32;
                items.extend(
                    pattern.iter().flat_map(|(item, n)| std::iter::repeat_n(item, n as usize)),
                );
                let pieces = (first..items.len() as u32).collect();
                rolls.push(Roll { bin: pattern.bin, room: room(pattern), pieces });
                *count -= 1;
            }
        }
        if rolls.len() == before {
            break;
        }
    }
    let sizes = items.iter().map(|&item| instance.sizes[item]).collect();
    (kept, items, Packing::new(sizes, rolls, instance.max_pieces))
}

/// Rolls to give up and rolls to take instead that save at most `most` and lose little capacity.
fn choose_trade(
    instance: &Instance,
    rolls: &[Roll],
    supply: &[u64],
    most: u64,
    rng: &mut Rng,
) -> Option<(Few, Few, u64)> {
    let mut used = vec![0; instance.bins.len()];
    rolls.iter().for_each(|roll| used[roll.bin] += 1);
    let spare: i128 = rolls.iter().map(|roll| i128::from(roll.room)).sum();
    let totals = |few: Few| {
        let bins = few.into_iter().flatten().map(|bin| &instance.bins[bin]);
        bins.fold((0, 0), |(cost, room), bin| (cost + bin.cost, room + i128::from(bin.capacity)))
    };
    let (givens, boughts) = (selections(&used, rng), selections(supply, rng));
    let mut best: Option<(f64, (Few, Few, u64))> = None;
    for &given in &givens {
        let (refund, lost) = totals(given);
        for &bought in &boughts {
            let (price, gained) = totals(bought);
            let is_idle = given.iter().any(|bin| bin.is_some() && bought.contains(bin));
            if price < refund && refund - price <= most && lost - gained <= spare && !is_idle {
                // The capacity lost for each unit saved, shaken so that repeated calls differ.
                let rate = (lost - gained) as f64 / (refund - price) as f64;
                let rank = (lost - gained) as f64 * rate.abs() * (1.0 + rng.f64());
                if best.is_none_or(|(least, _)| rank < least) {
                    best = Some((rank, (given, bought, refund - price)));
                }
            }
        }
    }
    best.map(|(_, trade)| trade)
}

/// Every way to take none, one or two rolls from these numbers of each bin.
fn selections(counts: &[u64], rng: &mut Rng) -> Vec<Few> {
    let mut bins: Vec<usize> = (0..counts.len()).filter(|&bin| counts[bin] > 0).collect();
    rng.shuffle(&mut bins);
    bins.truncate(MOST_BINS);
    let mut all = vec![[None, None]];
    for (at, &bin) in bins.iter().enumerate() {
        all.push([Some(bin), None]);
        let partners = bins[..=at].iter().filter(|&&other| other != bin || counts[bin] > 1);
        all.extend(partners.map(|&other| [Some(bin), Some(other)]));
    }
    all
}
