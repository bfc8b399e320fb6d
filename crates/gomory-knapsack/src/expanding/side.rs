//! The items on one side of the break item, sorted only as far as the core reaches.

use super::bounds::Bounds;
use super::states::Move;
use crate::lot::{Greedy, Lot, Rate};

/// Equal items that are entering the core in bundles of 1, 2, 4, ... copies.
#[derive(Clone, Copy)]
struct Entering {
    /// The copies that have not entered yet.
    rest: Lot,
    entered: i64,
}

/// Either the packed or the unpacked items, nearest to the break item first.
pub(super) struct Side {
    /// 1 if these items can be put in, -1 if they can be taken out.
    pub sign: i64,
    /// `lots[next..sorted]` is in order. Later ones are only partitioned, at `cuts`.
    lots: Vec<Lot>,
    next: usize,
    sorted: usize,
    cuts: Vec<usize>,
    entering: Option<Entering>,
    /// The weight of everything that has neither entered the core nor been fixed.
    weight: i128,
}

impl Side {
    /// The unpacked and the packed side of lots that `greedy` has partitioned.
    pub(super) fn both(lots: &[Lot], greedy: &Greedy) -> [Self; 2] {
        let full = greedy.full;
        let mut unpacked = lots[full..].to_vec();
        let mut packed = Vec::with_capacity(full + 1);
        if greedy.part > 0 {
            unpacked[0].copies -= greedy.part;
            packed.push(Lot { copies: greedy.part, ..lots[full] });
        }
        let shift = packed.len();
        packed.extend(lots[..full].iter().rev());
        let cuts = || greedy.cuts.iter().copied();
        [
            Self::new(1, unpacked, cuts().filter(|&at| at > full).map(|at| at - full).collect()),
            Self::new(
                -1,
                packed,
                cuts().filter(|&at| at <= full).map(|at| full + shift - at).collect(),
            ),
        ]
    }

    fn new(sign: i64, lots: Vec<Lot>, cuts: Vec<usize>) -> Self {
        let weight = lots.iter().map(|lot| i128::from(lot.weight * lot.copies)).sum();
        Self { sign, lots, next: 0, sorted: 0, cuts, entering: None, weight }
    }

    pub(super) fn weight(&self) -> i128 {
        self.weight
    }

    /// Everything that has neither entered the core nor been fixed, with this side's sign.
    pub(super) fn outside(&self) -> impl Iterator<Item = (&Lot, i64)> + Clone {
        let entering = self.entering.iter().map(|entering| &entering.rest);
        entering.chain(&self.lots[self.next..]).map(|lot| (lot, self.sign))
    }

    /// The rate of the next item that may move.
    pub(super) fn rate(&mut self, bounds: &mut Bounds) -> Option<Rate> {
        self.advance(bounds).map(|entering| entering.rest.rate())
    }

    /// Hands the next bundle to the core.
    pub(super) fn next_move(&mut self, bounds: &mut Bounds) -> Option<Move> {
        let Entering { rest, entered } = self.advance(bounds)?;
        let size = rest.copies.min(entered + 1);
        self.settle(Lot { copies: size, ..rest }, bounds);
        let rest = Lot { copies: rest.copies - size, ..rest };
        self.entering = (rest.copies > 0).then_some(Entering { rest, entered: entered + size });
        Some(Move { kind: rest.rate(), count: self.sign * size })
    }

    /// Passes over the copies that no better packing moves.
    fn advance(&mut self, bounds: &mut Bounds) -> Option<Entering> {
        loop {
            let Entering { rest, entered } = match self.entering.take() {
                Some(entering) => entering,
                None => Entering { rest: self.merge_equal(bounds)?, entered: 0 },
            };
            let copies = bounds.movable(&rest, self.sign, entered + rest.copies) - entered;
            self.settle(Lot { copies: rest.copies - copies.max(0), ..rest }, bounds);
            if copies > 0 {
                self.entering = Some(Entering { rest: Lot { copies, ..rest }, entered });
                return self.entering;
            }
        }
    }

    /// Takes the next lot together with its equals.
    fn merge_equal(&mut self, bounds: &mut Bounds) -> Option<Lot> {
        while self.next == self.sorted {
            let end = self.cuts.pop()?;
            self.sort_up_to(end, bounds);
        }
        let mut merged = self.lots[self.next];
        self.next += 1;
        let most = bounds.capacity / merged.weight;
        while let Some(lot) = self.lots[self.next..self.sorted].first()
            && lot.rate() == merged.rate()
            && merged.copies + lot.copies <= most
        {
            merged.copies += lot.copies;
            self.next += 1;
        }
        Some(merged)
    }

    /// Drops the fixed lots of the next part, and sorts the others.
    fn sort_up_to(&mut self, end: usize, bounds: &mut Bounds) {
        for at in self.sorted..end {
            let lot = self.lots[at];
            if bounds.movable(&lot, self.sign, 1) == 0 {
                self.settle(lot, bounds);
                self.lots.swap(self.next, at);
                self.next += 1;
            }
        }
        self.sorted = end;
        let part = &mut self.lots[self.next..end];
        part.sort_unstable_by(Lot::by_rate);
        if self.sign < 0 {
            part.reverse();
        }
    }

    fn settle(&mut self, lot: Lot, bounds: &mut Bounds) {
        self.weight -= i128::from(lot.weight * lot.copies);
        bounds.settle(&lot, self.sign);
    }
}
