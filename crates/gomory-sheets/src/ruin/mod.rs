//! Ruin and recreate on trees of cuts (after Gardeyn and Wauters 2022).
//!
//! The search is always given a little less than a plan has, and tries to fit the pieces all the
//! same: cheaper sheets to save money, or less of the last sheet to leave more of it.

mod packing;
mod sheet;

use crate::effort::Effort;
use crate::greedy;
use crate::instance::{Instance, Size, area};
use crate::pattern::{Cutting, Draft, Pattern};
use crate::tree::Tree;
use packing::Packing;
use sheet::Sheet;

/// The most sheets and pieces that are searched together. The rest of a plan stays as it is.
const MOST_SHEETS: usize = 64;
pub(crate) const MOST_PIECES: u64 = 1500;
/// The changes to the choice of sheets that are compared.
const PROPOSALS: usize = 12;
const STEPS_PER_PIECE: u64 = 500;

/// Some sheets of a plan, opened for search.
struct Opened<'a> {
    packing: Packing<'a>,
    kept: Cutting,
    /// The sheets of each bin that the plan does not use.
    unused: Vec<u64>,
}

impl<'a> Opened<'a> {
    /// Opens one sheet of pattern `first`, which comes first, and then the most wasteful of the
    /// patterns that are cut no more than `most_repeats` times.
    fn new(
        instance: &'a Instance,
        plan: &Cutting,
        first: usize,
        most_repeats: u64,
        effort: &mut Effort,
    ) -> Option<Self> {
        let (mut packing, mut kept) = (Packing::new(instance), plan.clone());
        let mut unused = instance.supplies();
        plan.iter().for_each(|(pattern, sheets)| unused[pattern.bin] -= sheets);
        let waste = |it: &Pattern| 1.0 - it.area(instance) / area(instance.bins[it.bin].size);
        let mut order: Vec<usize> =
            (0..plan.len()).filter(|&at| at == first || plan[at].1 <= most_repeats).collect();
        order.sort_by_cached_key(|&at| {
            let urge = (waste(&plan[at].0) + 0.02) * effort.random.f64();
            (at != first, std::cmp::Reverse(urge.to_bits()))
        });
        let mut pieces = 0;
        while !order.is_empty() {
            order.retain(|&at| {
                let (pattern, sheets) = &mut kept[at];
                let has_room =
                    packing.sheets.len() < MOST_SHEETS && pieces + pattern.pieces() <= MOST_PIECES;
                let tree = if has_room { Tree::strips(instance, pattern) } else { None };
                let Some(tree) = tree else { return false };
                let room = instance.bins[pattern.bin].size;
                packing.sheets.push(Sheet::new(pattern.bin, room, Some(&tree), &packing.rules));
                pieces += pattern.pieces();
                *sheets -= 1;
                *sheets > 0 && plan[at].1 <= most_repeats
            });
        }
        effort.spend(STEPS_PER_PIECE * (pieces + (plan.len() + instance.items.len()) as u64));
        (kept.get(first)?.1 < plan[first].1).then_some(Self { packing, kept, unused })
    }

    fn add_empty(&mut self, instance: &Instance, bin: usize) {
        self.unused[bin] -= 1;
        let sheet = Sheet::new(bin, instance.bins[bin].size, None, &self.packing.rules);
        self.packing.sheets.push(sheet);
    }

    /// Searches, and returns the draft that lacks the least.
    fn search(mut self, instance: &Instance, effort: &mut Effort) -> Draft {
        self.kept.extend(self.packing.anneal(effort));
        Draft::of(instance, &self.kept)
    }

    /// Sheets to give up and bins to take instead, which cost less and have nearly the most area.
    fn exchange(
        &self,
        instance: &Instance,
        random: &mut fastrand::Rng,
    ) -> (Vec<usize>, Vec<usize>) {
        let (sheets, bins) = (&self.packing.sheets, &instance.bins);
        let mut priced: Vec<_> =
            (0..sheets.len()).filter(|&at| bins[sheets[at].bin].cost > 0).collect();
        priced.sort_by(|&a, &b| sheets[a].load.total_cmp(&sheets[b].load));
        let mut best = (f64::NEG_INFINITY, Vec::new(), Vec::new());
        for _ in 0..PROPOSALS {
            let (mut dropped, mut unused) = (Vec::new(), self.unused.clone());
            let (mut money, mut gain) = (0, 0.0);
            for _ in 0..random.usize(1..=3) {
                // The emptiest sheet of the bin of any sheet.
                let bin = random.choice(&priced).map(|&at| sheets[at].bin);
                let is_next = |at: &&usize| Some(sheets[**at].bin) == bin && !dropped.contains(*at);
                if let Some(&at) = priced.iter().find(is_next) {
                    dropped.push(at);
                    money += bins[sheets[at].bin].cost;
                    gain -= area(sheets[at].room);
                }
            }
            let mut taken = Vec::new();
            while taken.len() < MOST_SHEETS {
                let is_new = |bin: usize| dropped.iter().all(|&at| sheets[at].bin != bin);
                let offered = (0..bins.len()).filter(|&bin| {
                    unused[bin] > 0 && (1..money).contains(&bins[bin].cost) && is_new(bin)
                });
                let Some(bin) = random.choice(offered.collect::<Vec<_>>()) else { break };
                unused[bin] -= 1;
                money -= bins[bin].cost;
                gain += area(bins[bin].size);
                taken.push(bin);
            }
            if gain > best.0 {
                best = (gain, dropped, taken);
            }
        }
        (best.1, best.2)
    }
}

/// The position of the pattern with the least area among those that cost something.
pub(crate) fn emptiest(instance: &Instance, plan: &Cutting) -> Option<usize> {
    let priced = (0..plan.len()).filter(|&at| instance.bins[plan[at].0.bin].cost > 0);
    priced.min_by(|&a, &b| plan[a].0.area(instance).total_cmp(&plan[b].0.area(instance)))
}

/// Looks for a cheaper plan. If it finds none, the plan that it returns has the pieces that found no
/// place on sheets of their own.
pub(crate) fn cheapen(instance: &Instance, plan: &Cutting, effort: &mut Effort) -> Option<Cutting> {
    let mut opened = Opened::new(instance, plan, emptiest(instance, plan)?, u64::MAX, effort)?;
    let (mut dropped, taken) = opened.exchange(instance, &mut effort.random);
    dropped.sort_unstable();
    for at in dropped.into_iter().rev() {
        let Packing { sheets, rules, out, .. } = &mut opened.packing;
        sheets.swap_remove(at).shrink([0, 0], rules, out);
    }
    let free = (0..instance.bins.len()).rev().filter(|&bin| instance.bins[bin].cost == 0);
    let free = free.flat_map(|bin| (0..opened.unused[bin]).map(move |_| bin)).take(MOST_SHEETS);
    for bin in free.chain(taken).collect::<Vec<_>>() {
        opened.add_empty(instance, bin);
    }
    greedy::complete(instance, opened.search(instance, effort))
}

/// Looks for a plan in which one sheet of pattern `at` uses no more than `room`. Other sheets that
/// are cut alike stay so.
pub(crate) fn confine(
    instance: &Instance,
    plan: &Cutting,
    at: usize,
    room: Size,
    effort: &mut Effort,
) -> Option<Cutting> {
    let mut opened = Opened::new(instance, plan, at, 1, effort)?;
    let Packing { sheets, rules, out, .. } = &mut opened.packing;
    sheets[0].shrink(room, rules, out);
    opened.search(instance, effort).finished()
}
