//! The first paths, from subgradient steps on the prices of the arcs.
//!
//! A step costs only the shortest paths. Those of the last steps are nearly all that the master
//! needs, which then takes few pivots.

use gomory_core::Clock;

use super::net::{Net, Routing};

/// The steps, and the last of them whose paths are kept.
const STEPS: u32 = 60;
const KEPT: u32 = 15;
/// The share of its length by which an arc's price may move in the first step, and in the last.
const STRIDES: [f64; 2] = [0.4, 0.02];
/// The share of the mean length below which an arc moves as if it were that long.
const SHORT: f64 = 0.1;

/// The average of the last steps' routings, each pair's busiest path first. `plain` has the shortest
/// paths where all capacity is bought, and is the answer if no price moves or the time is up.
pub(super) fn routing(net: &Net<'_>, plain: Routing, clock: &Clock) -> Routing {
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
            let excess = if load > offered {
                1.0 - offered / load
            } else if load < offered {
                load / offered - 1.0
            } else {
                0.0
            };
            let length = (arc.routing_cost + old.max(supply.rate)).max(least);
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
            return plain;
        }
    }
    average.iter_mut().for_each(|paths| paths.sort_by(|a, b| b.1.total_cmp(&a.1)));
    average
}
