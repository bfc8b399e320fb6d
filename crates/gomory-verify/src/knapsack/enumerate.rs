//! A plain exact search for a packing that beats a bound.
//!
//! Price the capacity at the rate of the break item, and pack everything that is then profitable.
//! Each change to that packing loses a known amount of the relaxation's value, and a better packing
//! can afford only the gap between the relaxation and the bound. All affordable sets of changes are
//! listed, without those that weigh more and are worth less than another.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use gomory_knapsack::{Item, Problem};

/// The most sets that are held at once, and that are visited in all.
const MOST_HELD: usize = 1 << 20;
const MOST_VISITED: usize = 1 << 26;

/// A change, or a set of changes, with what it loses times the break item's weight.
#[derive(Clone, Copy)]
struct Change {
    weight: i128,
    value: i128,
    loss: i128,
}

/// A bound that no packing exceeds, which is `claim` if that can be proven; or a value above `claim`.
pub(super) fn bound(problem: &Problem, claim: &IBig) -> Result<IBig, IBig> {
    let capacity = problem.capacity();
    let copies = |item: &Item| {
        let fit = capacity.checked_div(item.weight()).unwrap_or(u64::MAX);
        fit.min(item.limit().unwrap_or(fit))
    };
    let cross = |one: &Item, other: &Item| u128::from(one.value()) * u128::from(other.weight());
    let mut items: Vec<_> = problem.items().iter().filter(|item| item.value() > 0).collect();
    items.sort_by(|one, other| cross(other, one).cmp(&cross(one, other)));
    let mut load = 0;
    let overflows = |item: &&Item| {
        load += u128::from(item.weight()) * u128::from(copies(item));
        load > u128::from(capacity)
    };
    let rate = items.iter().copied().find(overflows).copied().unwrap_or(Item::new(0, 1));
    let profit = |item: &Item| IBig::from(cross(item, &rate)) - IBig::from(cross(&rate, item));

    let (mut value, mut room) = (IBig::ZERO, IBig::from(capacity));
    for item in items.iter().filter(|item| profit(item) > IBig::ZERO) {
        value += IBig::from(item.value()) * copies(item);
        room -= IBig::from(item.weight()) * copies(item);
    }
    let relaxation = &value * rate.weight() + &room * rate.value();
    let gap = &relaxation - (claim + 1) * rate.weight();
    let relaxation = relaxation / rate.weight();
    if gap < IBig::ZERO {
        return Ok(relaxation);
    }

    let small = |number: IBig| i128::try_from(number).ok().filter(|number| number.abs() < 1 << 90);
    let best_gain = || {
        let mut changes = Vec::new();
        for item in &items {
            let (profit, mut left, mut size) = (profit(item), copies(item), 1_u64);
            let sign = IBig::from(if profit > IBig::ZERO { -1 } else { 1 });
            while left > 0 {
                let bundle = size.min(left);
                let loss = (&profit).abs() * bundle;
                if loss <= gap {
                    let [weight, value] =
                        [item.weight(), item.value()].map(|one| small(&sign * one * bundle));
                    changes.push(Change { weight: weight?, value: value?, loss: small(loss)? });
                }
                (left, size) = (left - bundle, size.saturating_mul(2));
            }
        }
        search(changes, small(gap.clone())?, small(room.clone())?)
    };
    match best_gain().map(|gain| &value + gain) {
        Some(best) if best > *claim => Err(best),
        Some(_) => Ok(claim.clone()),
        None => Ok(relaxation),
    }
}

/// The most value that changes within `room` and a loss of `gap` can add; `None` if it takes too long.
fn search(mut changes: Vec<Change>, gap: i128, room: i128) -> Option<i128> {
    // With the costly changes first, the lists stay short for longest.
    changes.sort_by_key(|change| std::cmp::Reverse(change.loss));
    let mut sets = vec![Change { weight: 0, value: 0, loss: 0 }];
    let mut visited = 0;
    for change in changes {
        visited += sets.len();
        if sets.len() > MOST_HELD || visited > MOST_VISITED {
            return None;
        }
        let grown = sets.iter().filter(|set| set.loss + change.loss <= gap).map(|set| Change {
            weight: set.weight + change.weight,
            value: set.value + change.value,
            loss: set.loss + change.loss,
        });
        sets.extend(grown.collect::<Vec<_>>());
        sets.sort_by_key(|set| (set.weight, -set.value));
        sets.dedup_by(|heavier, lighter| heavier.value <= lighter.value);
    }
    sets.iter().filter(|set| set.weight <= room).map(|set| set.value).max()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_optimum_is_proven_and_one_less_is_refuted() {
        for seed in 1..500_u64 {
            let draw = |at: u64, below: u64| (seed * 7919 + at * at * seed + at * 31) % 101 % below;
            let item = |at| Item::new(draw(at, 12), draw(at + 9, 9)).copies(draw(at + 20, 4));
            let problem = Problem::new(draw(40, 40), (0..6).map(item));
            let optimum = gomory_knapsack::recursion(&problem).unwrap().into_solution().unwrap();
            let optimum = IBig::from(optimum.value());
            assert_eq!(bound(&problem, &optimum), Ok(optimum.clone()));
            assert_eq!(bound(&problem, &(&optimum - 1)), Err(optimum));
        }
    }
}
