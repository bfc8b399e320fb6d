//! Looks for a plan of the same cost whose patterns are used many times each (Haessler 1975).

use fastrand::Rng;
use gomory_core::Clock;

use crate::heuristic::{self, Fill, Filler};
use crate::instance::{Instance, total_size};
use crate::pattern::{Cutting, join};

/// For each attempt, how many times its share of the waste a pattern may take.
const TOLERANCES: [f64; 4] = [1.0, 2.0, 0.5, 0.1];
/// No further attempt begins after this many steps.
const STEPS: u64 = 1_000_000;

/// Replaces `cutting` by a plan with fewer patterns and no other rolls, if one is found.
pub(super) fn try_long_runs(instance: &Instance, cutting: &mut Cutting) {
    let mut same = instance.clone();
    same.bins.iter_mut().for_each(|bin| bin.supply = Some(0));
    for (pattern, rolls) in cutting.iter() {
        same.bins[pattern.bin].supply = same.bins[pattern.bin].supply.map(|supply| supply + rolls);
    }
    let (mut steps, mut rng) = (0, Rng::with_seed(1975));
    for tolerance in TOLERANCES {
        if steps > STEPS {
            break;
        }
        let runs = long_runs(&same, tolerance, &mut steps);
        if runs.is_empty() {
            break;
        }
        // The last few rolls are the hard ones: pack them with rolls to spare, then give those up.
        let whole =
            heuristic::complete(&same, runs.clone(), Fill::Closest, &mut steps).or_else(|| {
                let over = heuristic::complete(instance, runs, Fill::Closest, &mut steps)
                    .filter(|over| over.len() < cutting.len())?;
                let limits = (instance.cost(cutting), STEPS / 8, &Clock::default());
                let (better, taken) = heuristic::shrink(instance, &over, limits, &mut rng);
                steps += taken;
                better
            });
        if let Some(mut whole) = whole {
            join(&mut whole);
            if whole.len() < cutting.len() && instance.cost(&whole) <= instance.cost(cutting) {
                *cutting = whole;
            }
        }
    }
}

/// Patterns used at least twice, the longest runs first, within the supplies of `instance`.
fn long_runs(instance: &Instance, tolerance: f64, steps: &mut u64) -> Cutting {
    let (mut left, mut supply) = (instance.demands.clone(), instance.supply_after(&[]));
    let capacities: Vec<u64> = instance.bins.iter().map(|bin| bin.capacity).collect();
    let mut spare = total_size(&capacities, &supply).saturating_sub(instance.total_size()) as f64;
    let (mut filler, mut runs) = (Filler::new(instance, Fill::Closest), Cutting::new());
    let mut wanted = left.iter().copied().max().unwrap_or(0);
    while wanted > 1 && filler.steps() + *steps <= 2 * STEPS {
        let open: Vec<usize> = (0..left.len()).rev().filter(|&item| left[item] >= wanted).collect();
        *steps += left.len() as u64;
        let share = spare / supply.iter().sum::<u64>().max(1) as f64;
        let allowed = (tolerance * share).min(spare / wanted as f64);
        let found = (0..supply.len()).filter(|&bin| supply[bin] >= wanted).find_map(|bin| {
            let load = filler.fill(capacities[bin], &open, |item| left[item] / wanted);
            (load > 0 && (capacities[bin] - load) as f64 <= allowed)
                .then(|| (filler.pattern(bin), capacities[bin] - load))
        });
        let Some((pattern, waste)) = found else {
            wanted -= wanted.div_ceil(10);
            continue;
        };
        let rolls = pattern.repeats_within(&left).min(supply[pattern.bin]);
        pattern.iter().for_each(|(item, count)| left[item] -= count * rolls);
        supply[pattern.bin] -= rolls;
        spare -= waste as f64 * rolls as f64;
        runs.push((pattern, rolls));
    }
    *steps += filler.steps();
    runs
}
