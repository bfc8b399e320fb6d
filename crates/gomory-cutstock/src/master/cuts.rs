//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008).
//!
//! Add up the rows of a few items, divide, and round down: a Gomory cut of rank one. Of three
//! items that are needed once each, only one roll can hold two. If seven of one item are needed,
//! only two rolls can hold three.

use gomory_core::{Bounds, Row, Status};
use rustc_hash::FxHashMap;

use super::{Master, Residual};
use crate::pattern::{Mix, Pattern};

/// One round adds no more cuts on one item than this.
const MOST_USES: u32 = 2;
/// A cut that is violated by less is not worth its row.
const LEAST_VIOLATION: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    items: [usize; 3],
    size: usize,
    pub(super) divisor: u64,
}

impl Cut {
    pub(super) fn items(&self) -> &[usize] {
        &self.items[..self.size]
    }

    pub(super) fn entry(&self, pattern: &Pattern) -> f64 {
        (self.items().iter().map(|&item| pattern.count(item)).sum::<u64>() / self.divisor) as f64
    }

    pub(super) fn limit(&self, demands: &[u64]) -> f64 {
        (self.items().iter().map(|&item| demands[item]).sum::<u64>() / self.divisor) as f64
    }
}

impl Master {
    pub(crate) fn cut_count(&self) -> usize {
        self.rows.cuts.len()
    }

    /// Adds at most `most` cuts that `mix` violates, and returns their number.
    pub(crate) fn add_cuts(&mut self, residual: &Residual, mix: &Mix, most: usize) -> usize {
        let mut found = singles(&residual.demands, mix);
        found.extend(triples(&residual.demands, mix));
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (before, mut uses) = (self.cut_count(), vec![0; residual.demands.len()]);

        for (_, cut) in found {
            if self.cut_count() - before < most
                && cut.items().iter().all(|&item| uses[item] < MOST_USES)
            {
                cut.items().iter().for_each(|&item| uses[item] += 1);
                let bounds = Bounds::at_most(cut.limit(&residual.demands));
                let row = self.program.add_row(bounds, |_, pattern| {
                    pattern.map_or(0.0, |pattern| cut.entry(pattern))
                });
                self.rows.cuts.push((cut, row));
            }
        }
        self.rows.index_cuts();
        self.cut_count() - before
    }

    /// Takes out the cuts that the last solve did not need.
    pub(crate) fn drop_slack_cuts(&mut self) {
        let simplex = self.program.simplex();
        let mut stays = vec![true; simplex.row_count()];
        for (_, row) in &self.rows.cuts {
            stays[row.index()] = simplex.row_status(*row) != Status::Basic;
        }
        if !stays.contains(&false) {
            return;
        }
        self.program.retain_rows(|row| stays[row.index()]);
        self.rows.cuts.retain(|(_, row)| stays[row.index()]);
        let mut marks = stays.iter();
        self.centre.retain(|_| marks.next() == Some(&true));
        let gone: Vec<usize> = (0..stays.len()).filter(|&row| !stays[row]).collect();
        for row in self.rows.items.iter_mut().chain(self.rows.cuts.iter_mut().map(|(_, row)| row)) {
            *row = Row::new(row.index() - gone.partition_point(|&other| other < row.index()));
        }
        self.rows.index_cuts();
    }
}

/// The violated cuts on one item, each with its violation.
fn singles(demands: &[u64], mix: &Mix) -> Vec<(f64, Cut)> {
    let mut uses: Vec<(usize, u64, f64)> = Vec::new();
    for (pattern, rolls) in mix {
        uses.extend(
            pattern
                .iter()
                .filter(|&(_, count)| count > 1)
                .map(|(item, count)| (item, count, *rolls)),
        );
    }
    uses.sort_by_key(|&(item, count, _)| (item, count));
    let mut found = Vec::new();
    for same in uses.chunk_by(|a, b| a.0 == b.0) {
        for &(item, divisor, _) in same.chunk_by(|a, b| a.1 == b.1).map(|run| &run[0]) {
            let cut = Cut { items: [item; 3], size: 1, divisor };
            let activity: f64 =
                same.iter().map(|&(_, count, rolls)| (count / divisor) as f64 * rolls).sum();
            found.push((activity - cut.limit(demands), cut));
        }
    }
    found.retain(|&(violation, _)| violation > LEAST_VIOLATION);
    found
}

/// The violated cuts on three items that are needed once each.
fn triples(demands: &[u64], mix: &Mix) -> Vec<(f64, Cut)> {
    let mut shared: FxHashMap<(usize, usize), f64> = FxHashMap::default();
    let mut holders = vec![Vec::new(); demands.len()];
    for (at, (pattern, rolls)) in
        mix.iter().enumerate().filter(|(_, (_, rolls))| *rolls < 1.0 - LEAST_VIOLATION)
    {
        let items = pattern.iter().map(|(item, _)| item).filter(|&item| demands[item] == 1);
        for a in items.clone() {
            holders[a].push(at);
            items
                .clone()
                .take_while(|&b| b < a)
                .for_each(|b| *shared.entry((b, a)).or_default() += rolls);
        }
    }
    let mut partners = vec![Vec::new(); demands.len()];
    shared.iter().for_each(|(&(a, b), &rolls)| partners[a].push((b, rolls)));
    let mut found = Vec::new();
    // No pair is together more than once, so a violated cut has all three of its pairs in use.
    for (a, partners) in partners.iter().enumerate() {
        for (at, &(b, with_b)) in partners.iter().enumerate() {
            for &(c, with_c) in &partners[..at] {
                let (b, c) = (b.min(c), b.max(c));
                let excess = with_b + with_c + shared.get(&(b, c)).unwrap_or(&-2.0) - 1.0;
                if excess > LEAST_VIOLATION {
                    let holding = holders[a].iter().map(|&at| &mix[at]);
                    let with_all =
                        holding.filter(|(pattern, _)| pattern.count(b) > 0 && pattern.count(c) > 0);
                    let violation = excess - 2.0 * with_all.map(|(_, rolls)| rolls).sum::<f64>();
                    found.push((violation, Cut { items: [a, b, c], size: 3, divisor: 2 }));
                }
            }
        }
    }
    found.retain(|&(violation, _)| violation > LEAST_VIOLATION);
    found
}
