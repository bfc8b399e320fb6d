//! A lower bound that needs no linear program, for problems of any size.
//!
//! Let `r` be each place's distance from the depot. The routes cross each ring around the depot
//! twice for every vehicle that the demand beyond it needs, which bounds the sum of `|r(i) - r(j)|`
//! over their legs. What is left of the legs' lengths is bounded by a forest: without the depot,
//! `m` routes are a spanning forest of `m` trees. The stops' degrees are priced as by Held and Karp
//! (1971), and Christofides, Mingozzi and Toth (1981).

use gomory_core::Clock;

use crate::obstacle::largest_capacities;
use crate::problem::NO_LEG;
use crate::{DEPOT, Problem};

/// Prices are whole numbers of this fraction of a unit of distance, so that the bound is exact.
const FINE: i64 = 64;
/// The most forests, and the most legs that are looked at for all of them.
const FORESTS: usize = 100;
const LEGS: usize = 300_000_000;
/// The first step of a price, as a share of a mean leg of the forest, and the last.
const FIRST_STEP: f64 = 0.3;
const LAST_STEP: f64 = 0.01;
/// The share of the last direction in the next.
const MOMENTUM: f64 = 0.4;
/// No plan costs more than this.
const DEAREST: i128 = 1 << 53;

/// A cost that no plan can beat. It is weaker if the clock ends the work.
pub(crate) fn quick(problem: &Problem, clock: &Clock) -> i64 {
    let side = problem.places().len();
    let Some(relaxation) = Relaxation::new(problem) else { return 0 };
    let forests = (LEGS / side.pow(2) / if problem.has_symmetric_distances() { 1 } else { 4 })
        .clamp(2, FORESTS);
    // With long routes the forest alone is the stronger, and with short ones the rings.
    let mut best = relaxation.cost(relaxation.least, 0);
    for with_rings in [true, false] {
        best = best.max(relaxation.ascend(with_rings, forests / 2, best, clock));
    }
    (best.clamp(0, DEAREST * i128::from(FINE)) as u128).div_ceil(FINE as u128) as i64
}

/// Lengths and costs are in fine units.
struct Relaxation<'a> {
    problem: &'a Problem,
    radii: Vec<i64>,
    /// The least sum over all legs of the change in radius.
    rings: i128,
    /// The fewest routes.
    least: usize,
    /// The least fixed costs of 0, 1, 2, ... routes, up to the most.
    fixed: Vec<i128>,
    rate: i128,
}

impl<'a> Relaxation<'a> {
    fn new(problem: &'a Problem) -> Option<Self> {
        let (places, vehicles) = (problem.places(), problem.vehicles());
        let kinds = || (0..vehicles.len()).filter(|&kind| problem.available(kind) > 0);
        let rate = kinds().map(|kind| vehicles[kind].distance_cost).min()?.into();
        let mut cheapest = Vec::from_iter(kinds());
        cheapest.sort_by_key(|&kind| vehicles[kind].fixed_cost);
        let each = cheapest.iter().flat_map(|&kind| {
            std::iter::repeat_n(vehicles[kind].fixed_cost, problem.available(kind))
        });
        let (mut fixed, (least, most)) = (vec![0], problem.route_limits());
        each.take(most)
            .for_each(|cost| fixed.push(fixed[fixed.len() - 1] + i128::from(FINE * cost)));

        let radii = radii(problem);
        let mut inward = Vec::from_iter(1..places.len());
        inward.sort_by_key(|&stop| -radii[stop]);
        let (mut capacities, mut room, mut routes, mut rings) =
            (largest_capacities(problem), 0, 0, 0);
        for stop in inward {
            room -= places[stop].demand;
            while room < 0 || routes == 0 {
                (room, routes) = (room + capacities.next()?, routes + 1);
                rings += 2 * i128::from(FINE * radii[stop]);
            }
        }
        let least = least.max(routes);
        (least <= most && routes > 0).then_some(Self { problem, radii, rings, least, fixed, rate })
    }

    fn cost(&self, routes: usize, length: i128) -> i128 {
        self.fixed[routes] + self.rate * length
    }

    /// The best bound of some subgradient steps. It gives up if it starts far below `rival`.
    fn ascend(&self, with_rings: bool, forests: usize, rival: i128, clock: &Clock) -> i128 {
        let side = self.radii.len();
        let radii = if with_rings { self.radii.clone() } else { vec![0; side] };
        let (mut prices, mut direction) = (vec![0; side], vec![0.0; side]);
        let (mut best, mut leg) = (0, None);
        for round in 0..forests {
            let Some(tree) = self.tree(&radii, &prices, clock) else { break };
            let leg = *leg
                .get_or_insert_with(|| tree.get(tree.len() / 2).map_or(0, |edge| edge.0).max(FINE));
            let (bound, degrees) =
                self.forest(&tree, &radii, &prices, if with_rings { self.rings } else { 0 });
            best = best.max(bound);
            if !with_rings && 3 * best < 2 * rival {
                break;
            }
            let step = leg as f64
                * FIRST_STEP
                * (LAST_STEP / FIRST_STEP).powf(round as f64 / forests as f64);
            for stop in 1..side {
                direction[stop] = f64::from(degrees[stop] - 2) + MOMENTUM * direction[stop];
                let price = prices[stop] as f64 + step * direction[stop];
                prices[stop] = (price as i64).clamp(-FINE * NO_LEG, FINE * NO_LEG);
            }
        }
        best
    }

    /// Prim's tree on the stops, as (weight, stop, stop) from the lightest up.
    fn tree(
        &self,
        radii: &[i64],
        prices: &[i64],
        clock: &Clock,
    ) -> Option<Vec<(i64, usize, usize)>> {
        let mut open = Vec::from_iter((2..radii.len()).map(|stop| (i64::MAX, stop, 1)));
        let (mut tree, mut here) = (Vec::new(), 1);
        while !open.is_empty() {
            clock.check().ok()?;
            let mut nearest = (i64::MAX, 0);
            for (at, edge) in open.iter_mut().enumerate() {
                let length =
                    shorter(self.problem, here, edge.1) - (radii[here] - radii[edge.1]).abs();
                let weight = FINE * length + prices[here] + prices[edge.1];
                if weight < edge.0 {
                    (edge.0, edge.2) = (weight, here);
                }
                if edge.0 < nearest.0 {
                    nearest = (edge.0, at);
                }
            }
            let edge = open.remove(nearest.1);
            here = edge.1;
            tree.push(edge);
        }
        tree.sort_unstable();
        Some(tree)
    }

    /// The bound at the best number of routes, and the degrees of the stops there. Each route drops
    /// the heaviest edge left in the tree, and adds the lightest legs left from and to the depot.
    fn forest(
        &self,
        tree: &[(i64, usize, usize)],
        radii: &[i64],
        prices: &[i64],
        rings: i128,
    ) -> (i128, Vec<i32>) {
        let (side, distances) = (radii.len(), self.problem.distances());
        let ends = [1, side].map(|stride| {
            let weight = |stop: usize| {
                (FINE * (distances[stop * stride] - radii[stop]) + prices[stop], stop)
            };
            let mut legs = Vec::from_iter((1..side).map(weight));
            legs.sort_unstable();
            legs
        });
        let mut length = rings + tree.iter().map(|edge| i128::from(edge.0)).sum::<i128>()
            - 2 * prices.iter().map(|&price| i128::from(price)).sum::<i128>();
        let mut best = (i128::MAX, 0);
        for routes in 1..self.fixed.len() {
            length += i128::from(ends[0][routes - 1].0 + ends[1][routes - 1].0);
            length -= tree.get(side - 1 - routes).map_or(0, |edge| i128::from(edge.0));
            if routes >= self.least {
                best = best.min((self.cost(routes, length), routes));
            }
        }
        let mut degrees = vec![0; side];
        let inner = tree[..side - 1 - best.1].iter().flat_map(|edge| [edge.1, edge.2]);
        let outer = ends.iter().flat_map(|legs| legs[..best.1].iter().map(|leg| leg.1));
        inner.chain(outer).for_each(|stop| degrees[stop] += 1);
        (best.0, degrees)
    }
}

/// The shorter of a leg and its reverse.
#[inline]
fn shorter(problem: &Problem, one: usize, other: usize) -> i64 {
    let (distances, side) = (problem.distances(), problem.places().len());
    let there = distances[one * side + other];
    if problem.has_symmetric_distances() { there } else { there.min(distances[other * side + one]) }
}

/// The distances from the depot. The bound holds for any radii, with or without short cuts.
fn radii(problem: &Problem) -> Vec<i64> {
    let direct = (0..problem.places().len()).map(|stop| shorter(problem, DEPOT, stop));
    direct.map(|radius| if radius == NO_LEG { 0 } else { radius }).collect()
}
