//! Few lengths in large quantities: list every pattern, and solve the integer program over them.
//!
//! A decision on one pair of pieces barely moves a plan of thousands of rolls. What keeps such a plan
//! from its bound is a matter of remainders, which Gomory's cuts and branching on patterns see.

use gomory_core::{Monitor, Outcome};

use super::Search;
use crate::instance::Instance;
use crate::master;
use crate::pattern::Pattern;

/// Patterns are listed only if the lengths are needed this often on average.
const LEAST_DEMAND: u64 = 10;
/// The list is given up beyond this many patterns, or partial ones looked at.
const MOST_PATTERNS: usize = 3000;
const MOST_VISITS: usize = 30 * MOST_PATTERNS;
/// The steps that a pivot takes for each pattern, and the nodes of the first attempt.
const STEPS_PER_PIVOT_COLUMN: u64 = 20;
const FIRST_NODES: u64 = 100;

/// Every pattern to which no needed piece can be added, unless there are too many.
pub(super) fn maximal_patterns(instance: &Instance) -> Option<Vec<Pattern>> {
    let (sizes, demands) = (&instance.sizes, &instance.demands);
    if demands.iter().sum::<u64>() < LEAST_DEMAND * demands.len() as u64 {
        return None;
    }
    let (mut patterns, mut visits) = (Vec::new(), 0);
    for (at, bin) in instance.bins.iter().enumerate() {
        // The counts go down like an odometer, and after each step the later items fill the roll.
        let (mut counts, mut first) = (vec![0; sizes.len()], 0);
        let (mut room, mut pieces) = (bin.capacity, instance.max_pieces);
        loop {
            for item in first..sizes.len() {
                counts[item] = demands[item].min(room / sizes[item]).min(pieces);
                (room, pieces) = (room - counts[item] * sizes[item], pieces - counts[item]);
            }
            let fits =
                |item: usize| pieces > 0 && counts[item] < demands[item] && sizes[item] <= room;
            if !(0..first).any(fits) {
                patterns.push(Pattern::new(at, counts.iter().copied().enumerate()));
            }
            visits += 1;
            if patterns.len() > MOST_PATTERNS || visits > MOST_VISITS {
                return None;
            }
            let shortest = sizes.len() - 1;
            let freed = std::mem::take(&mut counts[shortest]);
            let Some(last) = counts.iter().rposition(|&count| count > 0) else { break };
            counts[last] -= 1;
            (room, pieces) = (room + freed * sizes[shortest] + sizes[last], pieces + freed + 1);
            first = last + 1;
        }
    }
    Some(patterns)
}

impl Search<'_> {
    /// Looks for a better plan among all `patterns`, in a search that grows with `attempt`.
    pub(super) fn solve_listed(
        &mut self,
        patterns: &[Pattern],
        attempt: u64,
        monitor: &mut Monitor<'_>,
    ) {
        let options = gomory_integer::Options::default()
            .gap(0.0)
            .cutoff(self.best.cost as f64 - 0.5)
            .node_limit(FIRST_NODES * attempt);
        let (model, mut quiet) = (master::written(self.instance, patterns), monitor.quiet());
        let outcome = gomory_integer::solve_with(&model, &options, &mut quiet);
        self.local_steps += quiet.stats().pivots * STEPS_PER_PIVOT_COLUMN * patterns.len() as u64;
        *monitor.stats_mut() += quiet.stats();
        let (best, bound) = match &outcome {
            Ok(Outcome::Optimal(best)) => (Some(best), best.bound().unwrap_or(best.objective())),
            Ok(Outcome::Feasible { best, bound }) => (Some(best), *bound),
            Ok(Outcome::Stopped { bound, .. }) => (None, *bound),
            Ok(Outcome::Infeasible(_)) => (None, f64::INFINITY),
            _ => return,
        };
        if let Some(best) = best {
            let rolls = best.values().iter().map(|rolls| rolls.round() as u64);
            self.finish(patterns.iter().cloned().zip(rolls).collect(), 0, monitor);
        }
        self.raise(master::round_up(self.instance, bound), monitor);
    }
}
