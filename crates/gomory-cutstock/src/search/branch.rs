//! How a node is split: by the rolls of one bin, or by a pair of items.

use gomory_core::tolerance::INTEGER;
use rustc_hash::FxHashMap;

use crate::instance::Instance;
use crate::master::Residual;
use crate::pattern::Mix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Branch {
    /// At most this many rolls of the bin, or more.
    Rolls { bin: usize, count: u64, up_first: bool },
    /// The items share some roll, or none.
    Pair(usize, usize),
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > INTEGER
}

impl Branch {
    /// `None` if no pattern holds two items and every bin's rolls are whole. `failures` says how
    /// often a decision on each pair has ended a node at once.
    pub(super) fn choose(
        instance: &Instance,
        residual: &Residual,
        mix: &Mix,
        failures: &FxHashMap<(usize, usize), u32>,
    ) -> Option<Self> {
        Self::on_rolls(instance, mix).or_else(|| Self::on_pair(residual, mix, failures))
    }

    pub(super) fn on_rolls(instance: &Instance, mix: &Mix) -> Option<Self> {
        let mut rolls = vec![0.0; instance.bins.len()];
        mix.iter().for_each(|(pattern, count)| rolls[pattern.bin] += count);
        let stake = |bin: usize| {
            instance.bins[bin].cost as f64 * (0.1 + (rolls[bin] - rolls[bin].round()).abs())
        };
        let open = (0..rolls.len()).filter(|&bin| {
            rolls.len() > 1 && instance.bins[bin].cost > 0 && is_fractional(rolls[bin])
        });
        let bin = open.max_by(|&a, &b| stake(a).total_cmp(&stake(b)))?;
        Some(Self::Rolls { bin, count: rolls[bin] as u64, up_first: rolls[bin].fract() > 0.5 })
    }

    fn on_pair(
        residual: &Residual,
        mix: &Mix,
        failures: &FxHashMap<(usize, usize), u32>,
    ) -> Option<Self> {
        let mut shared: FxHashMap<(usize, usize), f64> = FxHashMap::default();
        for (pattern, rolls) in mix {
            for (at, (a, count)) in pattern.iter().enumerate() {
                let partners = pattern.iter().skip(at + usize::from(count == 1));
                partners.for_each(|(b, _)| *shared.entry((a, b)).or_default() += rolls);
            }
        }
        let longest = residual.sizes.iter().max().map_or(1.0, |&size| size as f64);

        let merit = |&(pair, rolls): &((usize, usize), f64)| {
            // Long items leave the fewest choices, so a decision on them settles most.
            let size = (residual.sizes[pair.0] + residual.sizes[pair.1]) as f64 / longest;
            let failed = failures.get(&pair).map_or(0.0, |&count| f64::from(count));
            (is_fractional(rolls), size + failed, pair)
        };
        let best =
            shared.into_iter().map(|pair| merit(&pair)).reduce(|a, b| if b > a { b } else { a });
        best.map(|(.., (a, b))| Self::Pair(a, b))
    }

    /// The two halves of `residual`, the more promising first.
    pub(super) fn split(self, instance: &Instance, residual: Residual) -> [Residual; 2] {
        let (mut one, mut other) = (residual.clone(), residual);
        match self {
            Self::Rolls { bin, count, up_first } => {
                one.rolls[bin].1 = count;
                other.rolls[bin].0 = count + 1;
                if up_first {
                    return [other, one];
                }
            }
            Self::Pair(a, b) => {
                one.join(a, b, instance.max_pieces != u64::MAX);
                other.separate(a, b);
            }
        }
        [one, other]
    }
}
