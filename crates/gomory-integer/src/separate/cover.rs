//! Lifted cover cuts of a knapsack whose integer terms are binary.
//!
//! A cover is a set of terms that together pass the right side, by an excess λ. Both liftings used
//! here are superadditive, so each other term is lifted on its own.

use super::knapsack::{Knapsack, ROUND_OFF};
use super::scene::ON_BOUND;

/// Replaces the knapsack by a lifted cover, and says whether it has one.
pub(super) fn lift(knapsack: &mut Knapsack) -> bool {
    let Knapsack { integer, continuous, rhs } = knapsack;
    if integer.iter().any(|term| term.range != 1.0) {
        return false;
    }
    for term in integer.iter_mut().filter(|term| term.a < 0.0) {
        *rhs += term.complement();
    }
    let mut order: Vec<usize> =
        (0..integer.len()).filter(|&j| integer[j].value > ON_BOUND).collect();
    let key = |j: usize| (integer[j].value.min(1.0 - ON_BOUND), integer[j].a);
    order.sort_unstable_by(|&i, &j| key(j).partial_cmp(&key(i)).unwrap_or(i.cmp(&j)));
    let noise = 1e-5 + 1e-9 * rhs.abs();
    let mut excess = -*rhs;
    let Some(last) = order.iter().position(|&j| {
        excess += integer[j].a;
        excess > noise
    }) else {
        return false;
    };
    if *rhs <= noise {
        return false;
    }
    order.truncate(last + 1);
    if continuous.is_empty() {
        // Members that the cover does not need only weaken it.
        for at in (0..order.len()).rev() {
            if excess - integer[order[at]].a > noise && integer[order[at]].value < 1.0 - ON_BOUND {
                excess -= integer[order.remove(at)].a;
            }
        }
    }
    order.sort_unstable_by(|&i, &j| integer[j].a.total_cmp(&integer[i].a));
    if continuous.is_empty() {
        lift_pure(knapsack, &order, excess, noise);
        true
    } else {
        lift_mixed(knapsack, &order, excess)
    }
}

/// Letchford and Souli (2019): cap the cover's weights at the level at which they just fill the
/// knapsack. A term then counts for as many capped weights as it outweighs.
fn lift_pure(knapsack: &mut Knapsack, cover: &[usize], excess: f64, noise: f64) {
    let weights: Vec<f64> = cover.iter().map(|&j| knapsack.integer[j].a).collect();
    let (mut cap, mut heavy) = (0.0, 0.0);
    for (index, weight) in weights.iter().enumerate() {
        heavy += weight;
        cap = (heavy - excess) / (index + 1) as f64;
        if weights.get(index + 1).is_none_or(|&next| next <= cap) {
            break;
        }
    }
    let sums = running_sums(weights.iter().map(|weight| weight.min(cap)));
    for term in &mut knapsack.integer {
        term.a = sums.partition_point(|&sum| sum < term.a - noise) as f64;
    }
    cover.iter().for_each(|&j| knapsack.integer[j].a = knapsack.integer[j].a.max(1.0));
    knapsack.rhs = (cover.len() - 1) as f64;
}

/// Marchand and Wolsey (1999): members count for `min(a, λ)`, and the continuous terms stay.
fn lift_mixed(knapsack: &mut Knapsack, cover: &[usize], excess: f64) -> bool {
    let weights: Vec<f64> = cover.iter().map(|&j| knapsack.integer[j].a).collect();
    let sums = running_sums(weights.iter().copied().take_while(|&weight| weight > excess));
    if sums.is_empty() {
        return false;
    }
    for term in &mut knapsack.integer {
        let passed = sums.partition_point(|&sum| sum - excess < term.a);
        if passed == 0 {
            term.a = 0.0;
        } else {
            let beyond = term.a - sums[passed - 1];
            term.a = passed as f64 * excess
                + if passed == sums.len() { beyond } else { beyond.min(0.0) };
        }
    }
    knapsack.rhs = ROUND_OFF * knapsack.rhs - excess;
    for (&j, weight) in cover.iter().zip(weights) {
        knapsack.integer[j].a = weight.min(excess);
        knapsack.rhs += weight.min(excess);
    }
    true
}

fn running_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, weight| {
        *sum += weight;
        Some(*sum)
    };
    weights.scan(0.0, add).collect()
}
