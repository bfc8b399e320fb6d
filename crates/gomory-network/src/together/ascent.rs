//! The first paths, from subgradient steps on the prices of the arcs.
//!
//! A step costs only the shortest paths. Those of the last steps are nearly all that the master
//! needs, which then takes few pivots.

use gomory_core::Clock;

use super::net::{Net, Routing};

/// The steps, and the last of them whose paths are kept.
const STEPS: u32 = 120;
const KEPT: u32 = 30;
/// The most paths that a pair brings to the master. Each further one slows every pivot.
const MOST_PATHS: usize = 3;
/// The share of its length by which an arc's price falls if the arc is empty: in the first step, and
/// in the last.
const STRIDES: [f64; 2] = [0.4, 0.005];
/// An overload counts up to this multiple of the capacity. A lower cap would bias the average.
const MOST_EXCESS: f64 = 10.0;
/// The share of the mean length below which an arc moves as if it were that long.
const SHORT: f64 = 0.01;

/// The average of the last steps' routings, each pair's busiest path first, and the last prices.
///
/// `plain` has the shortest paths where all capacity is bought. It is the answer, with no prices, if
/// none moves or the time is up.
pub(super) fn routing(net: &Net<'_>, plain: Routing, clock: &Clock) -> (Routing, Vec<f64>) {
    let mut prices = Vec::from_iter(net.arcs.iter().map(|arc| arc.supply.rate));
    let sum = net.arcs.iter().map(|arc| arc.routing_cost + arc.supply.rate).sum::<f64>();
    let least =
        Some(SHORT * sum / net.arcs.len() as f64).filter(|it| it.is_normal()).unwrap_or(1.0);
    let (mut loads, mut average): (_, Routing) = (net.loads(&plain), vec![Vec::new(); plain.len()]);
    for step in 0..STEPS {
        let stride =
            STRIDES[0] * (STRIDES[1] / STRIDES[0]).powf(f64::from(step) / f64::from(STEPS));
        let mut has_moved = false;
        for ((arc, price), load) in net.arcs.iter().zip(&mut prices).zip(&mut loads) {
            // Below the rate only what is installed is on offer, and above it all that can be had.
            let (supply, load, old) = (&arc.supply, std::mem::take(load), *price);
            let (offered, range) =
                if old < supply.rate || old == supply.rate && load < supply.installed {
                    (supply.installed, [0.0, supply.rate])
                } else {
                    (supply.most(), [supply.rate, f64::INFINITY])
                };
            let excess =
                if load == offered { 0.0 } else { (load / offered - 1.0).min(MOST_EXCESS) };
            let length = (arc.routing_cost + old).max(least);
            *price = (old + stride * length * excess).clamp(range[0], range[1]);
            has_moved |= *price != old;
        }
        let lengths = Vec::from_iter(
            net.arcs.iter().zip(&prices).map(|(arc, price)| arc.routing_cost + price),
        );
        let goes_on = || (has_moved || step > 0) && clock.check().is_ok();
        let is_done = net.shortest(&lengths, &goes_on, &mut |pair, _, arcs| {
            let amount = net.pairs[pair].amount;
            arcs.iter().for_each(|&arc| loads[arc] += amount);
            if step + KEPT >= STEPS {
                match average[pair].iter_mut().find(|path| path.0 == arcs) {
                    Some(path) => path.1 += amount / f64::from(KEPT),
                    None => average[pair].push((arcs, amount / f64::from(KEPT))),
                }
            }
        });
        if !is_done {
            return (plain, Vec::new());
        }
    }
    for (paths, pair) in average.iter_mut().zip(&net.pairs) {
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        paths.truncate(MOST_PATHS);
        let kept = paths.iter().map(|path| path.1).sum::<f64>();
        paths.iter_mut().for_each(|path| path.1 = path.1 / kept * pair.amount);
    }
    (average, prices)
}
