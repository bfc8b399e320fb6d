//! A plant's continuous knapsack, which is its coefficient in the cut of given customers' prices.
//!
//! At prices `u`, an open plant can earn `Σ (uⱼ - cⱼ)·xⱼ` over shares `0 ≤ xⱼ ≤ 1` within its
//! capacity `s`. For any rent `λ ≥ 0` on capacity, that is at most `λ·s + Σ (uⱼ - cⱼ - λ·dⱼ)⁺`.
//! A rent below zero gives such a bound too, with the plant's least throughput in place of `s`.

use crate::problem::Instance;

const LANES: usize = 8;
/// The relative distance within which a customer's gain ties with the rent.
const TIE: f64 = 1e-12;

/// The rent at which a plant is just full, and the share of the customers who gain just that.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rent {
    pub(crate) rate: f64,
    pub(crate) marginal_share: f64,
}

#[inline(always)]
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// The sum of the prices, less its round-off.
#[inline(always)]
pub(crate) fn least_sum(instance: &Instance<'_>, prices: &[f64]) -> f64 {
    let add = |(sum, size): (f64, f64), price: &f64| (sum + price, size + price.abs());
    let (sum, size) = prices.iter().fold((0.0, 0.0), add);
    sum - instance.round_off * size
}

/// No less than `plant` can earn, with round-off, and just that if `rent` is the best.
#[inline(always)]
pub(crate) fn earnings(instance: &Instance<'_>, plant: usize, prices: &[f64], rent: f64) -> f64 {
    let (prices, last_prices) = prices.as_chunks::<LANES>();
    let (costs, last_costs) = instance.problem.costs(plant).as_chunks::<LANES>();
    let (loads, last_loads) = instance.loads.as_chunks::<LANES>();
    // Independent partial sums, so that the loops can be vectorised.
    let mut sums = [0.0; LANES];
    if rent == 0.0 {
        for (prices, costs) in prices.iter().zip(costs) {
            for lane in 0..LANES {
                sums[lane] += positive(prices[lane] - costs[lane]);
            }
        }
    } else {
        for ((prices, costs), loads) in prices.iter().zip(costs).zip(loads) {
            for lane in 0..LANES {
                sums[lane] += positive(prices[lane] - costs[lane] - rent * loads[lane]);
            }
        }
    }
    let last = last_prices.iter().zip(last_costs).zip(last_loads);
    let last: f64 = last.map(|((price, cost), load)| positive(price - cost - rent * load)).sum();
    let halves: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    let gains = last + (halves[0] + halves[2]) + (halves[1] + halves[3]);
    // Each gain is the difference of two terms that are at most the gain plus the rent on its load.
    let error = instance.round_off * (gains + rent.abs() * instance.total);
    let load = if rent < 0.0 { instance.minima[plant] } else { instance.capacities[plant] };
    rent * load + gains + error
}

/// The best rent, by a weighted selection among the gains per unit. `items` is work space.
pub(crate) fn rent(
    instance: &Instance<'_>,
    plant: usize,
    prices: &[f64],
    items: &mut Vec<(f64, f64)>,
) -> Rent {
    items.resize(prices.len() + 1, (0.0, 0.0));
    let mut count = 0;
    for ((price, cost), &load) in
        prices.iter().zip(instance.problem.costs(plant)).zip(&instance.loads)
    {
        items[count] = (price - cost, load);
        count += usize::from(price > cost);
    }
    let load = items[..count].iter().map(|item| item.1).sum::<f64>();
    if load > instance.capacities[plant] {
        return fill(&mut items[..count], instance.capacities[plant]).unwrap_or_default();
    }
    if load >= instance.minima[plant] {
        return Rent::default();
    }
    // The plant must serve some customers at a loss.
    items.clear();
    let all = prices.iter().zip(instance.problem.costs(plant)).zip(&instance.loads);
    let all = all.map(|((price, cost), &load)| (price - cost, load));
    items.extend(all.filter(|&(gain, load)| gain <= 0.0 && gain.is_finite() && load > 0.0));
    fill(items, instance.minima[plant] - load).unwrap_or_else(|| Rent {
        rate: items.iter().fold(0.0, |least, item| item.0.min(least)),
        marginal_share: 1.0,
    })
}

/// The rent at which the best `items` just fill `room`, unless all fit. Turns their gains into rates.
#[inline(always)]
fn fill(mut items: &mut [(f64, f64)], mut room: f64) -> Option<Rent> {
    items.iter_mut().for_each(|item| item.0 /= item.1);
    while let Some(&(rate, _)) = items.get(items.len() / 2) {
        let (above, load) = partition(items, |other| other > rate);
        if load > room {
            items = &mut items[..above];
            continue;
        }
        let (equal, tied) = partition(&mut items[above..], |other| other == rate);
        if load + tied > room {
            return Some(Rent { rate, marginal_share: (room - load) / tied });
        }
        (items, room) = (&mut items[above + equal..], room - load - tied);
    }
    None
}

/// Moves the items whose rate `goes_first` to the front, without a branch. Gives their count and load.
#[inline(always)]
fn partition(items: &mut [(f64, f64)], goes_first: impl Fn(f64) -> bool) -> (usize, f64) {
    let mut count = 0;
    for at in 0..items.len() {
        let is_first = goes_first(items[at].0);
        items.swap(at, count);
        count += usize::from(is_first);
    }
    (count, items[..count].iter().map(|item| item.1).sum())
}

/// Subtracts from `unserved` the shares that `plant` takes at its best rent.
#[inline(always)]
pub(crate) fn serve(
    instance: &Instance<'_>,
    plant: usize,
    prices: &[f64],
    rent: Rent,
    unserved: &mut [f64],
) {
    let tie = TIE.copysign(rent.rate);
    let (low, high) = (rent.rate * (1.0 - tie), rent.rate * (1.0 + tie));
    let customers = prices.iter().zip(instance.problem.costs(plant)).zip(&instance.loads);
    for (unserved, ((price, cost), load)) in unserved.iter_mut().zip(customers) {
        let marginal = if price - cost > low * load { rent.marginal_share } else { 0.0 };
        *unserved -= if price - cost > high * load { 1.0 } else { marginal };
    }
}
