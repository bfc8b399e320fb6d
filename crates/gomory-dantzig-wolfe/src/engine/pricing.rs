//! Step A: from the master's prices, through the blocks, to the master's columns.

use std::ops::Range;
use std::rc::Rc;

use gomory_branch_price::{Pricing, Rows};
use gomory_core::{Clock, Prices, Row, Search};
use gomory_master::Offer;
use rustc_hash::FxHashMap;

use super::layout::{CellRow, Layout};
use super::node::Node;
use crate::Error;
use crate::blocks::{Blocks, Findings, Question};
use crate::frame::{Mix, Piece};

pub(super) struct Round<'a, B: Blocks> {
    layout: &'a Layout<'a>,
    blocks: &'a mut B,
    clock: Clock,
    cases: &'a Cases,
    thresholds: Vec<f64>,
    found: Findings<B::Payload>,
    /// The first fault of a pricer. Nothing is priced after it.
    pub(super) fault: Option<Error>,
}

/// The cases that a node's blocks are priced in.
pub(super) struct Cases {
    /// For each case, the master's rows beyond the linking ones in which its points have an entry.
    rows: Vec<Vec<Row>>,
    of_block: Vec<Range<usize>>,
}

impl Cases {
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Tells the blocks of the node's decisions. Of each `stride` blocks only the first is priced.
    pub(super) fn impose<B: Blocks>(
        layout: &Layout<'_>,
        (node, master): (&Node<B::Payload>, &Rows<CellRow>),
        stride: usize,
        blocks: &mut B,
        clock: &Clock,
    ) -> Self {
        let (mut rows, mut of_block, mut cases) = (Vec::new(), Vec::new(), Vec::new());
        let counted: FxHashMap<_, _> =
            master.cuts().map(|(of, row)| ((of.block, of.cell), row)).collect();
        for (block, side) in node.sides.iter().enumerate() {
            let leaves = if side.copies.upper > 0.0 && block.is_multiple_of(stride) {
                side.cells.leaves(&side.rules)
            } else {
                Vec::new()
            };
            of_block.push(rows.len()..rows.len() + leaves.len());
            for (_, cells) in &leaves {
                let cells = cells.iter().map(|&cell| counted[&(block, cell)]);
                rows.push(cells.chain([layout.convexity_row(block)]).collect());
            }
            cases.push(leaves.into_iter().map(|(rules, _)| rules).collect());
        }
        blocks.restrict(&cases, clock);
        Self { rows, of_block }
    }
}

impl<'a, B: Blocks> Round<'a, B> {
    pub(super) fn new(
        layout: &'a Layout<'a>,
        blocks: &'a mut B,
        cases: &'a Cases,
        clock: Clock,
    ) -> Self {
        let found = Findings { pieces: Vec::new(), cases: Vec::new() };
        Self { layout, blocks, clock, cases, thresholds: Vec::new(), found, fault: None }
    }

    /// Offers all that one block found.
    fn offer_each(
        &self,
        group: usize,
        block: usize,
        prices: Prices<'_>,
        offer: &mut Offer<Mix<B::Payload>>,
    ) {
        let (mut ceiling, mut is_exact) = (f64::NEG_INFINITY, true);
        for case in self.cases.of_block[block].clone() {
            let (search, pieces) = &self.found.cases[case];
            let pieces = &self.found.pieces[pieces.clone()];
            is_exact &= *search == Search::Exact;
            let best = best_point(pieces, prices).map_or(f64::NEG_INFINITY, |(_, gain)| gain);
            ceiling = ceiling.max(search.ceiling(best) - self.thresholds[case]);
            pieces
                .iter()
                .for_each(|piece| offer.push(group, self.layout.column(Rc::new([piece.clone()]))));
        }
        offer.searched(group, claim(is_exact, ceiling));
    }

    /// Offers the sum of the blocks' best points, and each ray by itself.
    fn offer_sum(&self, group: usize, prices: Prices<'_>, offer: &mut Offer<Mix<B::Payload>>) {
        let blocks = self.layout.groups[group].clone();
        let (mut ceiling, mut is_exact) = (-self.thresholds[blocks.start], true);
        let mut points = Vec::with_capacity(blocks.len());
        for block in blocks.clone() {
            let (search, pieces) = &self.found.cases[block];
            let pieces = &self.found.pieces[pieces.clone()];
            for ray in pieces.iter().filter(|piece| piece.is_ray) {
                offer.push(group, self.layout.column(Rc::new([ray.clone()])));
            }
            let best = best_point(pieces, prices);
            if best.is_none() && *search == Search::Exact {
                return offer.searched(group, Search::Exact);
            }
            is_exact &= *search == Search::Exact;
            ceiling += self.layout.multiple(block)
                * search.ceiling(best.map_or(f64::NEG_INFINITY, |(_, gain)| gain));
            points.extend(best.map(|(piece, _)| piece.clone()));
        }
        if points.len() == blocks.len() {
            offer.push(group, self.layout.column(points.into()));
        }
        offer.searched(group, claim(is_exact, ceiling));
    }
}

pub(super) fn best_point<'a, T>(
    pieces: &'a [Rc<Piece<T>>],
    prices: Prices<'_>,
) -> Option<(&'a Rc<Piece<T>>, f64)> {
    let gain =
        |piece: &Piece<T>| piece.entries.dot(prices.as_slice()) - prices.cost_weight() * piece.cost;
    let points = pieces.iter().filter(|piece| !piece.is_ray).map(|piece| (piece, gain(piece)));
    points.max_by(|one, other| one.1.total_cmp(&other.1))
}

fn claim(is_exact: bool, ceiling: f64) -> Search {
    match ceiling {
        _ if is_exact => Search::Exact,
        _ if ceiling < f64::INFINITY => Search::Bounded(ceiling),
        _ => Search::Heuristic,
    }
}

impl<B: Blocks> Pricing<Mix<B::Payload>, CellRow> for Round<'_, B> {
    fn price(&mut self, prices: Prices<'_>, _: &Rows<CellRow>, offer: &mut Offer<Mix<B::Payload>>) {
        if self.fault.is_some() {
            return;
        }
        let (all, weight) = (prices.as_slice(), prices.cost_weight() * self.layout.cost_scale);
        let prices = Prices::new(&all[..self.layout.links], weight);
        self.thresholds.clear();
        self.thresholds.extend(
            self.cases
                .rows
                .iter()
                .map(|rows| -rows.iter().map(|&row| all[row.index()]).sum::<f64>()),
        );
        // A block that is summed with others must give its best, however poor.
        let is_summed = self.layout.groups.len() < self.layout.frame.shapes.len();
        let none = vec![f64::NEG_INFINITY; if is_summed { self.thresholds.len() } else { 0 }];
        let thresholds = if is_summed { &none } else { &self.thresholds };
        self.found.pieces.clear();
        self.found.cases.clear();
        let question =
            Question { prices, thresholds, is_thorough: offer.is_thorough(), clock: &self.clock };
        if let Err(fault) = self.blocks.price(question, &mut self.found) {
            self.fault = Some(fault);
            return;
        }
        for (group, blocks) in self.layout.groups.iter().enumerate() {
            match blocks.len() {
                1 => self.offer_each(group, blocks.start, prices, offer),
                _ => self.offer_sum(group, prices, offer),
            }
        }
    }
}
