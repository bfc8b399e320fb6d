//! Branching on set-ups, then on the batches that lots begin, then on their sizes.
//!
//! Each decision narrows a slot in one product's recursion. Once all are whole, a product may
//! still mix schedules: their average costs no more than they do, as the cost of stock is convex.

use std::collections::BTreeMap;

use gomory_branch_price::{Branching, Candidate, Pseudocosts, Rounding, Separation, Side, Solved};
use gomory_core::{Monitor, tolerance};

use super::item::{Item, Lot};
use super::master::{Cell, Decisions, Program, Schedule, Window};

/// A schedule of less weight is round-off, as is a share of a lot's hours.
const NEGLIGIBLE: f64 = 1e-9;
/// The most candidates that are offered to the tree.
const MOST_CANDIDATES: usize = 32;

/// What a branch decides, in the order in which they are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Setup,
    Batch,
    Size,
}

/// One side has at most so many packs in a slot, and the other more. -1 rules out the set-up.
pub(super) type Split = (Cell, f64);

/// One slot, averaged over a product's schedules.
#[derive(Clone, Copy, Default)]
struct Average {
    weight: f64,
    packs: f64,
    hours: f64,
}

fn averages(item: &Item<'_>, mixture: &[(Schedule, f64)]) -> BTreeMap<usize, Average> {
    let used = || mixture.iter().filter(|it| it.1 > NEGLIGIBLE);
    let (total, mut slots) = (used().map(|it| it.1).sum::<f64>(), BTreeMap::<_, Average>::new());
    for (schedule, weight) in used() {
        for &lot in schedule.lots.iter() {
            let (sum, weight) = (slots.entry(lot.slot).or_default(), weight / total);
            sum.weight += weight;
            sum.packs += weight * lot.packs;
            sum.hours += weight * item.hours(lot).map(|it| it.1).sum::<f64>();
        }
    }
    slots
}

impl Program<'_> {
    /// The first way in which a slot is not whole: its kind, its fraction and where to split it.
    fn flaw(&self, cell: Cell, average: Average) -> Option<(Kind, f64, f64)> {
        let (item, Average { weight, packs, hours }) = (&self.shop.items[cell.0], average);
        if weight < 1.0 - 0.5 * NEGLIGIBLE {
            return Some((Kind::Setup, weight, -1.0));
        }
        if item.is_continuous {
            return None;
        }
        let whole = packs.round();
        if (packs - whole).abs() > tolerance::INTEGER.max(tolerance::NOISE * whole) {
            return Some((Kind::Size, packs.fract(), packs.floor()));
        }
        let needed = item.hours(Lot::new(cell.1, whole)).map(|it| it.1).sum::<f64>();
        if !item.has_batches() || needed - hours <= NEGLIGIBLE * needed {
            return None;
        }
        let [least, most] = self.window(cell).packs;
        let ends =
            item.batch_ends(cell.1, whole).flatten().filter(|end| (least..most).contains(end));
        ends.reduce(f64::min).map(|end| (Kind::Batch, 0.5, end))
    }
}

impl Branching for Program<'_> {
    type Key = (Cell, Kind);
    type Split = Split;

    fn candidates(
        &mut self,
        solved: &Solved<Self>,
        _: &Pseudocosts<Self::Key>,
    ) -> Vec<(Candidate<Self::Key>, Split)> {
        self.enter(&solved.node);
        let mut found = Vec::new();
        for mixture in solved.point.chunk_by(|a, b| a.0.item == b.0.item) {
            let number = mixture[0].0.item;
            for (slot, average) in averages(&self.shop.items[number], mixture) {
                let cell = (number, slot);
                let flaw = self.flaw(cell, average);
                found.extend(
                    flaw.map(|(kind, at, end)| (Candidate::new((cell, kind), at), (cell, end))),
                );
            }
        }
        let first = found.iter().map(|it| it.0.key().1).min();
        found.retain(|it| Some(it.0.key().1) == first);
        found.sort_by(|a, b| (a.0.fraction() - 0.5).abs().total_cmp(&(b.0.fraction() - 0.5).abs()));
        found.truncate(MOST_CANDIDATES);
        found
    }

    fn child(&mut self, node: &Decisions, &(cell, end): &Split, side: Side) -> Decisions {
        let window = match side {
            Side::Down => Window { may_idle: true, packs: [0.0, end] },
            Side::Up => Window { may_idle: false, packs: [end + 1.0, f64::INFINITY] },
        };
        node.then((cell, window))
    }

    fn accept(&mut self, solved: &Solved<Self>, _: &mut Monitor<'_>) -> Option<f64> {
        let mut plan = vec![Vec::new(); self.shop.items.len()];
        for mixture in solved.point.chunk_by(|a, b| a.0.item == b.0.item) {
            let item = &self.shop.items[mixture[0].0.item];
            let sizes = averages(item, mixture).into_iter().map(|(slot, it)| (slot, it.packs));
            plan[mixture[0].0.item] = item.rounded(sizes);
        }
        let cost = Some(self.shop.cost(&plan)).filter(|cost| cost.is_finite())?;
        if self.found.as_ref().is_none_or(|best| cost < best.0) {
            self.found = Some((cost, plan));
        }
        Some(cost)
    }

    fn describe(&self, &((number, slot), end): &Split) -> String {
        let (t, route) = self.shop.items[number].place(slot);
        let what = if end < 0.0 { "set-up" } else { "size" };
        format!(
            "the {what} of product {}'s lot on route {} in period {}",
            number + 1,
            route + 1,
            t + 1
        )
    }

    fn bytes(&self, _: &Decisions) -> usize {
        2 * size_of::<(Cell, Window)>()
    }
}

impl Separation for Program<'_> {}
impl Rounding for Program<'_> {}
