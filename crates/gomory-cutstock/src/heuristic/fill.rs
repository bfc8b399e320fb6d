//! Fills one roll, longest pieces first.

use crate::instance::Instance;
use crate::pattern::Pattern;

/// The trials that the search for a closer fit gets for one roll.
const TRIALS: u64 = 200;
/// One trial takes about this many steps.
const STEPS_PER_TRIAL: u64 = 30;

/// How a roll is filled. The longest piece that fits is always on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    /// With the longest that fit: first fit decreasing.
    Largest,
    /// With the least waste that a short search finds (Gupta and Ho 1999).
    Closest,
}

pub(crate) struct Filler<'a> {
    instance: &'a Instance,
    /// How many trials one roll gets after its first filling.
    allowance: u64,
    trials: u64,
    /// Positions among the open items, each with its copies.
    held: Vec<(usize, u64)>,
    best: Vec<(usize, u64)>,
}

impl<'a> Filler<'a> {
    pub(crate) fn new(instance: &'a Instance, fill: Fill) -> Self {
        let allowance = if fill == Fill::Closest { TRIALS } else { 0 };
        Self { instance, allowance, trials: 0, held: Vec::new(), best: Vec::new() }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.trials * STEPS_PER_TRIAL
    }

    /// The last filling, as a pattern of `bin`.
    pub(crate) fn pattern(&self, bin: usize) -> Pattern {
        Pattern::new(bin, self.best.iter().copied())
    }

    /// Fills `capacity` from the `open` items, which come smallest first and have at least one of
    /// their `copies` each. Returns the load.
    pub(crate) fn fill(
        &mut self,
        capacity: u64,
        open: &[usize],
        copies: impl Fn(usize) -> u64,
    ) -> u64 {
        let sizes = &self.instance.sizes;
        let (mut room, mut pieces, mut end) = (capacity, self.instance.max_pieces, open.len());
        let (mut least, mut last_trial) = (capacity, None);
        self.held.clear();
        self.best.clear();
        loop {
            while pieces > 0
                && let Some(at) =
                    open[..end].partition_point(|&item| sizes[item] <= room).checked_sub(1)
            {
                let count = copies(open[at]).min(room / sizes[open[at]]).min(pieces);
                self.held.push((at, count));
                (room, pieces, end) = (room - count * sizes[open[at]], pieces - count, at);
                self.trials += 1;
            }
            if room < least {
                least = room;
                self.best.clear();
                self.best.extend(self.held.iter().map(|&(at, count)| (open[at], count)));
            }
            self.trials += 1;
            if least == 0 || self.trials >= *last_trial.get_or_insert(self.trials + self.allowance)
            {
                return capacity - least;
            }
            // Take back one piece. If no other would fit beside its successor, take back more.
            loop {
                let is_first = matches!(self.held[..], [(_, 1)]);
                let Some((at, count)) = self.held.pop().filter(|_| !is_first) else {
                    return capacity - least;
                };
                let back = if at == 0 { count } else { 1 };
                (room, pieces) = (room + back * sizes[open[at]], pieces + back);
                if count > back {
                    self.held.push((at, count - back));
                }
                if at > 0 && pieces > 1 && room >= 2 * sizes[open[0]] {
                    end = open[..at].partition_point(|&item| sizes[item] <= room - sizes[open[0]]);
                    break;
                }
            }
        }
    }
}
