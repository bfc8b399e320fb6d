//! The messages between the master and the blocks, and the records of a checkpoint, as plain numbers.

use gomory_core::{Bounds, Id, Search};

use crate::Rules;
use crate::frame::Piece;

/// The first number of a question.
///
/// To restrict: where each block's part begins; there the number of its first case, then its
/// number of cases and their rules, or [`SAME`]. The others go on with the cost weight and the
/// prices, and to price also with the threshold of every case.
pub(super) const RESTRICT: f64 = 0.0;
pub(super) const PRICE: f64 = 1.0;
pub(super) const PROBE: f64 = 2.0;
pub(super) const DUALS: f64 = 3.0;

/// In place of a count: as the last time.
pub(super) const SAME: f64 = -1.0;

pub(super) fn write_sparse<I: Id>(out: &mut Vec<f64>, entries: &[(I, f64)]) {
    out.push(entries.len() as f64);
    out.extend(entries.iter().flat_map(|&(id, value)| [id.index() as f64, value]));
}

pub(super) fn write_search(out: &mut Vec<f64>, search: Search) {
    out.push(if search == Search::Exact { f64::NEG_INFINITY } else { search.ceiling(f64::MIN) });
}

pub(super) fn write_rules(out: &mut Vec<f64>, rules: &Rules) {
    out.push(rules.bounded().count() as f64);
    out.extend(
        rules
            .bounded()
            .flat_map(|(component, bounds)| [component as f64, bounds.lower, bounds.upper]),
    );
    for pairs in [rules.together(), rules.apart()] {
        out.push(pairs.len() as f64);
        out.extend(pairs.iter().flatten().map(|&component| component as f64));
    }
}

/// What is left of a message. Its end reads as zeros.
pub(super) struct Reader<'a>(pub(super) &'a [f64]);

impl<'a> Reader<'a> {
    pub(super) fn take(&mut self, count: usize) -> &'a [f64] {
        let taken;
        (taken, self.0) = self.0.split_at(count.min(self.0.len()));
        taken
    }

    pub(super) fn number(&mut self) -> f64 {
        self.take(1).first().copied().unwrap_or(0.0)
    }

    /// A count, or `None` for [`SAME`].
    pub(super) fn count(&mut self) -> Option<usize> {
        Some(self.number()).filter(|count| *count != SAME).map(|count| count as usize)
    }

    /// A count, and as many runs of `N` numbers.
    pub(super) fn runs<const N: usize>(&mut self) -> &'a [[f64; N]] {
        let count = self.number() as usize;
        self.take(count.saturating_mul(N)).as_chunks().0
    }

    pub(super) fn sparse<I: Id>(&mut self) -> Vec<(I, f64)> {
        self.runs().iter().map(|&[id, value]| (I::new(id as usize), value)).collect()
    }

    pub(super) fn search(&mut self) -> Search {
        match self.number() {
            f64::NEG_INFINITY => Search::Exact,
            f64::INFINITY => Search::Heuristic,
            ceiling => Search::Bounded(ceiling),
        }
    }

    pub(super) fn rules(&mut self) -> Rules {
        let mut rules = Rules::default();
        for &[component, lower, upper] in self.runs() {
            rules.limit(component as usize, Bounds::between(lower, upper));
        }
        for together in [true, false] {
            self.runs()
                .iter()
                .for_each(|pair| rules.pair(pair.map(|component| component as usize), together));
        }
        rules
    }

    pub(super) fn piece(&mut self, block: usize) -> Piece<()> {
        let (is_ray, cost) = (self.number() > 0.0, self.number());
        Piece {
            block,
            is_ray,
            cost,
            entries: self.sparse().into(),
            components: self.sparse().into(),
            payload: (),
        }
    }
}
