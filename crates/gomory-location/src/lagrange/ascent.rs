//! Subgradient steps on the customers' prices: Polyak's step length along an averaged direction.

use gomory_core::Monitor;
use gomory_search::Visit;

use super::Search;
use crate::Error;
use crate::problem::Instance;

/// The weight of the newest subgradient in the direction.
const WEIGHT: f64 = 0.3;
/// The least weight of the newest choice of plants in their average levels.
const MEMORY: f64 = 0.1;
/// The factor on the step length after a run of steps that did not raise the bound.
const SHRINK: f64 = 0.7;
/// A direction whose squared length is below this is none.
const LEAST_NORM: f64 = 1e-12;

/// How long the steps go on.
struct Effort {
    /// The length of that run.
    failures: u32,
    /// Progress is judged over this many steps.
    window: usize,
    /// The steps end unless this many more windows at the same pace would reach the cutoff.
    hope: f64,
}

const ROOT: Effort = Effort { failures: 20, window: 100, hope: 100.0 };
const NODE: Effort = Effort { failures: 5, window: 15, hope: 5.0 };

pub(super) struct Ascent {
    /// The prices of the best bound at this node.
    pub(super) best: Vec<f64>,
    /// How often each plant was chosen, with recent steps counting most.
    pub(super) levels: Vec<f64>,
    /// The scale of each price's moves.
    scales: Vec<f64>,
    prices: Vec<f64>,
    direction: Vec<f64>,
}

impl Ascent {
    pub(super) fn new(instance: &Instance<'_>) -> Self {
        // A price moves in proportion to the spread of its customer's costs.
        let spread = |customer: usize| {
            let mut routes = instance.routes(customer).map(|route| route.1);
            let first = routes.next().unwrap_or(0.0);
            routes
                .take(instance.nearest[customer].len() / 2)
                .last()
                .map_or(0.0, |middle| middle - first)
        };
        let mut scales: Vec<f64> = (0..instance.loads.len()).map(spread).collect();
        let total = scales.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let count = scales.len() as f64;
        scales.iter_mut().for_each(|scale| *scale = (*scale * count / total).clamp(0.1, 10.0));
        let most = instance.problem.most_open().unwrap_or(0).max(1) as f64;
        scales.push((count / most).max(1.0));
        let (levels, (best, prices, direction)) =
            (vec![0.0; instance.capacities.len()], Default::default());
        Self { best, levels, scales, prices, direction }
    }
}

impl Search<'_> {
    /// Raises the node's bound from these prices. Returns it.
    pub(super) fn ascend(
        &mut self,
        from: &[f64],
        visit: &mut Visit<usize>,
        monitor: &mut Monitor<'_>,
    ) -> Result<f64, Error> {
        let (mut bound, is_root) = (f64::NEG_INFINITY, visit.depth() == 0);
        let Effort { failures: most_failures, window, hope } = if is_root { ROOT } else { NODE };
        let mut length = 1.0;
        let (mut failures, mut before) = (0, f64::NEG_INFINITY);
        from.clone_into(&mut self.ascent.prices);
        from.clone_into(&mut self.ascent.best);
        for step in 0..30 * window {
            let value = self.relaxation.evaluate(&self.ascent.prices);
            if value > bound {
                (bound, failures) = (value, 0);
                self.ascent.best.clone_from(&self.ascent.prices);
            } else {
                failures += 1;
            }
            if failures == most_failures {
                (length, failures) = (length * SHRINK, 0);
            }
            if self.instance.total == 0.0 && (is_root || failures == 0) || is_root && step % 20 == 0
            {
                self.incumbent.offer(&self.relaxation.proposal(), monitor.clock())?;
            }
            let cutoff = self.cutoff();
            if bound >= cutoff || monitor.check().is_err() {
                break;
            }
            let ruled_out = self.relaxation.fix(cutoff);
            self.discard(ruled_out, visit);

            let Ascent { levels, scales, prices, direction, .. } = &mut self.ascent;
            let share = (1.0 / (step + 1) as f64).max(MEMORY);
            self.relaxation.alive.iter().for_each(|&plant| levels[plant] *= 1.0 - share);
            self.relaxation.chosen.iter().for_each(|&plant| levels[plant] += share);
            if step == 0 {
                direction.clone_from(&self.relaxation.unserved);
            }
            let mut norm = 0.0;
            for ((way, unserved), scale) in
                direction.iter_mut().zip(&self.relaxation.unserved).zip(&*scales)
            {
                *way += WEIGHT * (unserved - *way);
                norm += scale * *way * *way;
            }
            if step % window == 0 {
                // Branching is better than steps that will not reach the cutoff.
                if hope * (bound - before) < cutoff - bound {
                    break;
                }
                before = if step == 0 { before } else { bound };
            }
            if norm < LEAST_NORM {
                break;
            }
            // Far from a good plan, the cutoff says little about how far the bound can rise.
            let target = cutoff.min(bound + 0.1 * bound.abs() + 0.01 * (cutoff - bound));
            let stride =
                length * WEIGHT * (target - value + 0.1 * self.options.gap * cutoff.abs()) / norm;
            for ((price, way), scale) in prices.iter_mut().zip(&*direction).zip(&*scales) {
                *price += stride * scale * way;
            }
            if self.instance.problem.exactly_open().is_none() {
                prices.last_mut().into_iter().for_each(|toll| *toll = toll.max(0.0));
            }
        }
        Ok(bound)
    }
}
