//! A way to cut one roll, and a list of them.

use std::ops::AddAssign;
use std::rc::Rc;

/// Items and their counts on one roll of a bin. Items ascend, and no count is zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pattern {
    pub(crate) bin: usize,
    pub(crate) counts: Rc<[(usize, u64)]>,
}

/// Patterns, each with a whole number of rolls.
pub(crate) type Cutting = Vec<(Pattern, u64)>;
/// Patterns, each with a fractional number of rolls.
pub(crate) type Mix = Vec<(Pattern, f64)>;

impl Pattern {
    /// Counts may come in any order, repeat an item, or be zero.
    pub(crate) fn new(bin: usize, counts: impl IntoIterator<Item = (usize, u64)>) -> Self {
        let mut counts: Vec<_> = counts.into_iter().filter(|&(_, count)| count > 0).collect();
        counts.sort_unstable();
        add_up_runs(&mut counts);
        Self { bin, counts: counts.into() }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, u64)> + Clone {
        self.counts.iter().copied()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    pub(crate) fn count(&self, item: usize) -> u64 {
        self.iter().find(|&(other, _)| other == item).map_or(0, |(_, count)| count)
    }

    pub(crate) fn pieces(&self) -> u64 {
        self.iter().map(|(_, count)| count).sum()
    }

    pub(crate) fn load(&self, sizes: &[u64]) -> u64 {
        self.iter().map(|(item, count)| sizes[item] * count).sum()
    }

    /// The pattern with one copy fewer for each mention in `taken`, and one more for each in `given`.
    pub(crate) fn exchanging(&self, taken: &[usize], given: &[usize]) -> Self {
        let mentions = |item| taken.iter().filter(|&&other| other == item).count() as u64;
        let kept = self.iter().map(|(item, count)| (item, count - mentions(item)));
        Self::new(self.bin, kept.chain(given.iter().map(|&item| (item, 1))))
    }

    /// The pattern with `copies` of item `old` turned into item `new`.
    pub(crate) fn replacing(&self, old: usize, new: usize, copies: u64) -> Self {
        let kept = self
            .iter()
            .map(|(item, count)| (item, if item == old { count - copies } else { count }));
        Self::new(self.bin, kept.chain([(new, copies)]))
    }

    /// The pattern with at most `most(item)` copies of each item.
    pub(crate) fn clipped(&self, most: impl Fn(usize) -> u64) -> Self {
        if self.iter().all(|(item, count)| count <= most(item)) {
            return self.clone();
        }
        Self::new(self.bin, self.iter().map(|(item, count)| (item, count.min(most(item)))))
    }

    /// How many rolls of it fit within `demands`. Without limit for the empty pattern.
    pub(crate) fn repeats_within(&self, demands: &[u64]) -> u64 {
        self.iter().map(|(item, count)| demands[item] / count).min().unwrap_or(u64::MAX)
    }
}

/// `allowed` less what `cutting` makes of each item, or zero where it makes more.
pub(crate) fn left_after(mut allowed: Vec<u64>, cutting: &[(Pattern, u64)]) -> Vec<u64> {
    for (pattern, rolls) in cutting {
        for (item, count) in pattern.iter() {
            allowed[item] = allowed[item].saturating_sub(count.saturating_mul(*rolls));
        }
    }
    allowed
}

/// Joins equal patterns and drops empty or unused ones.
pub(crate) fn join(cutting: &mut Cutting) {
    cutting.retain(|(pattern, rolls)| *rolls > 0 && !pattern.is_empty());
    cutting.sort_unstable();
    add_up_runs(cutting);
}

/// Replaces each run of equal keys by one entry with the sum of their amounts.
pub(crate) fn add_up_runs<K: PartialEq, V: AddAssign + Copy>(entries: &mut Vec<(K, V)>) {
    entries.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 += later.1;
        }
        same
    });
}
