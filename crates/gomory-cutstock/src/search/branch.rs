//! How a node is split: by the rolls of one bin, or by a pair of items.

use gomory_branch_price::{Candidate, Pseudocosts, Side};
use gomory_master::diving::is_fractional;
use rustc_hash::FxHashMap;

use crate::instance::Instance;
use crate::master::Residual;
use crate::pattern::Mix;

/// Joining a pair is tried first, as if the items shared this much of a roll.
const JOINED: f64 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// The rolls of a bin are at most their present number rounded down, or more.
    Rolls(usize),
    /// The items share no roll, or some.
    #[doc(alias = "Ryan-Foster")]
    Pair(usize, usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    key: Key,
    rolls: f64,
}

impl Branch {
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
        Some(Self { key: Key::Rolls(bin), rolls: rolls[bin] })
    }

    /// `None` if no pattern holds two items. Pairs that have often ended a node at once go first.
    pub(super) fn on_pair(
        residual: &Residual,
        mix: &Mix,
        pseudocosts: &Pseudocosts<Key>,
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
            let failed = f64::from(pseudocosts.failures(Key::Pair(pair.0, pair.1)));
            (is_fractional(rolls), size + failed, pair)
        };
        let best =
            shared.into_iter().map(|pair| merit(&pair)).reduce(|a, b| if b > a { b } else { a });
        best.map(|(.., (a, b))| Self { key: Key::Pair(a, b), rolls: JOINED })
    }

    pub(super) fn candidate(self) -> Candidate<Key> {
        Candidate::new(self.key, self.rolls.fract())
    }

    pub(super) fn child(self, instance: &Instance, residual: &Residual, side: Side) -> Residual {
        let mut child = residual.clone();
        match (self.key, side) {
            (Key::Rolls(bin), Side::Down) => child.rolls[bin].1 = self.rolls as u64,
            (Key::Rolls(bin), Side::Up) => child.rolls[bin].0 = self.rolls as u64 + 1,
            (Key::Pair(a, b), Side::Down) => child.separate(a, b),
            (Key::Pair(a, b), Side::Up) => child.join(a, b, instance.max_pieces != u64::MAX),
        }
        child
    }

    pub(super) fn describe(self, instance: &Instance) -> String {
        match self.key {
            Key::Rolls(bin) => {
                format!("at most {} rolls of {}, or more", self.rolls as u64, instance.names.1[bin])
            }
            Key::Pair(a, b) => {
                format!(
                    "{} and {} share a roll, or never do",
                    instance.item_name(a),
                    instance.item_name(b)
                )
            }
        }
    }
}
