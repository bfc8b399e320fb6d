//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008).
//!
//! Add up the rows of a few items, divide, and round down: a Gomory cut of rank one. Of three
//! items that are needed once each, only one roll can hold two. If seven of one item are needed,
//! only two rolls can hold three.

use gomory_branch_price::Cut;
use gomory_core::Bounds;
use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::{Master, Residual};
use crate::instance::Instance;
use crate::pattern::{Mix, Pattern};

/// Every cut slows pricing, so a master holds no more than this.
const MOST_CUTS: usize = 100;
const CUTS_PER_ROUND: usize = 20;
/// One round adds no more cuts on one item than this.
const MOST_USES: u32 = 2;
/// A cut that is violated by less is not worth its row.
const LEAST_VIOLATION: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SubsetRow {
    items: [usize; 3],
    size: usize,
    pub(super) divisor: u64,
}

impl SubsetRow {
    pub(super) fn items(&self) -> &[usize] {
        &self.items[..self.size]
    }

    pub(super) fn limit(&self, demands: &[u64]) -> f64 {
        (self.items().iter().map(|&item| demands[item]).sum::<u64>() / self.divisor) as f64
    }
}

impl Cut<Pattern> for SubsetRow {
    fn entry(&self, pattern: &Pattern) -> f64 {
        (self.items().iter().map(|&item| pattern.count(item)).sum::<u64>() / self.divisor) as f64
    }
}

/// Drops the slack cuts, adds some that `mix` violates, and returns their number.
pub(crate) fn separate(
    master: &mut Master,
    (instance, residual): (&Instance, &Residual),
    mix: &Mix,
) -> usize {
    master.drop_slack_cuts();
    let most = MOST_CUTS.saturating_sub(master.rows().cuts().len()).min(CUTS_PER_ROUND);
    let mut found = singles(&residual.demands, mix);
    found.extend(triples(&residual.demands, mix));
    found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let (mut added, mut uses) = (0, vec![0; residual.demands.len()]);
    for (_, cut) in found {
        if added < most && cut.items().iter().all(|&item| uses[item] < MOST_USES) {
            cut.items().iter().for_each(|&item| uses[item] += 1);
            let layout = Layout::of(instance, master.rows());
            let support: Vec<_> = cut.items().iter().map(|&item| layout.item(item)).collect();
            master.add_cut(cut, Bounds::at_most(cut.limit(&residual.demands)), support);
            added += 1;
        }
    }
    added
}

/// The violated cuts on one item, each with its violation.
fn singles(demands: &[u64], mix: &Mix) -> Vec<(f64, SubsetRow)> {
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
            let cut = SubsetRow { items: [item; 3], size: 1, divisor };
            let activity: f64 =
                same.iter().map(|&(_, count, rolls)| (count / divisor) as f64 * rolls).sum();
            found.push((activity - cut.limit(demands), cut));
        }
    }
    found.retain(|&(violation, _)| violation > LEAST_VIOLATION);
    found
}

/// The violated cuts on three items that are needed once each.
fn triples(demands: &[u64], mix: &Mix) -> Vec<(f64, SubsetRow)> {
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
                    found.push((violation, SubsetRow { items: [a, b, c], size: 3, divisor: 2 }));
                }
            }
        }
    }
    found.retain(|&(violation, _)| violation > LEAST_VIOLATION);
    found
}
