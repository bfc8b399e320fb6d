//! A node of the search: the decisions in force.

use std::rc::Rc;

use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Col};

use super::cells::{Cells, Split, less};
use crate::frame::{Frame, Piece, Plan, Shape};
use crate::rules::{Rules, meet};

/// One side of a branching, or one step of a dive.
#[derive(Clone, Debug)]
pub(super) enum Decision {
    /// Bounds on a written column.
    Written(Col, Bounds),
    /// Bounds on the copies of a block.
    Copies(usize, Bounds),
    /// Bounds on a component of a block.
    Component(usize, usize, Bounds),
    /// Two components of a block, and whether they go together (Ryan and Foster 1981).
    Pair(usize, [usize; 2], bool),
    /// Bounds on the copies of a block that lie in the cell which these splits lead to from a cell.
    Cell(usize, usize, Vec<Split>, Bounds),
}

/// The decisions on one block.
#[derive(Clone)]
pub(super) struct Side {
    pub(super) copies: Bounds,
    pub(super) rules: Rc<Rules>,
    pub(super) cells: Cells,
}

pub(super) struct Node<T> {
    pub(super) written: Vec<Bounds>,
    pub(super) sides: Vec<Side>,
    /// The pieces that a dive has settled on, which the master no longer sees.
    pub(super) taken: Vec<(Rc<Piece<T>>, f64)>,
    /// Whether no decision is in force, so that its bound holds for the whole problem.
    pub(super) is_root: bool,
}

impl<T> Clone for Node<T> {
    fn clone(&self) -> Self {
        let (written, sides, taken) =
            (self.written.clone(), self.sides.clone(), self.taken.clone());
        Self { written, sides, taken, is_root: self.is_root }
    }
}

impl<T> Node<T> {
    pub(super) fn root(frame: &Frame) -> Self {
        let rules = Rc::new(Rules::default());
        let side = |shape: &Shape| Side {
            copies: shape.copies,
            rules: rules.clone(),
            cells: Cells::default(),
        };
        Self {
            written: frame.written.columns().map(|col| frame.written.column_bounds(col)).collect(),
            sides: frame.shapes.iter().map(side).collect(),
            taken: Vec::new(),
            is_root: true,
        }
    }

    pub(super) fn child(&self, decision: &Decision, frame: &Frame) -> Self {
        let mut child = Self { is_root: false, ..self.clone() };
        match *decision {
            Decision::Written(col, bounds) => {
                child.written[col.index()] = meet(self.written[col.index()], bounds);
            }
            Decision::Copies(block, bounds) => {
                child.sides[block].copies = meet(self.sides[block].copies, bounds)
            }
            Decision::Component(block, component, bounds) => child.limit(block, component, bounds),
            Decision::Pair(block, pair, together) => {
                Rc::make_mut(&mut child.sides[block].rules).pair(pair, together);
            }
            Decision::Cell(block, cell, ref splits, copies) => {
                child.sides[block].cells.limit(cell, splits, copies)
            }
        }
        child.propagate(frame);
        child
    }

    pub(super) fn limit(&mut self, block: usize, component: usize, bounds: Bounds) {
        let rules = &mut self.sides[block].rules;
        if meet(rules.bounds(component), bounds) != rules.bounds(component) {
            Rc::make_mut(rules).limit(component, bounds);
        }
    }

    /// Settles on whole copies of a point.
    pub(super) fn take(&mut self, piece: &Rc<Piece<T>>, copies: f64) {
        let side = &mut self.sides[piece.block];
        side.copies = less(side.copies, copies);
        side.cells.take(&piece.components, copies);
        self.taken.push((piece.clone(), copies));
    }

    /// How much of each linking row the taken pieces use.
    pub(super) fn used(&self, frame: &Frame) -> Vec<f64> {
        let mut used = vec![0.0; frame.written.row_count()];
        for (piece, copies) in &self.taken {
            piece.entries.iter().for_each(|(row, entry)| used[row.index()] += entry * copies);
        }
        used
    }

    /// Bounds each component by what the others leave of its quotas.
    pub(super) fn propagate(&mut self, frame: &Frame) {
        let used = self.used(frame);
        for quota in &frame.quotas {
            let least = |node: &Self, &(block, component, entry): &(usize, usize, f64)| {
                let side = &node.sides[block];
                (entry * side.rules.bounds(component).lower.max(0.0), side.copies.lower)
            };
            let needs = quota.members.iter().map(|member| least(self, member));
            let needed =
                used[quota.row.index()] + needs.map(|(one, copies)| one * copies).sum::<f64>();
            if needed <= 0.0 {
                continue;
            }
            for member @ &(block, component, entry) in &quota.members {
                let (own, copies) = least(self, member);
                let room = quota.limit - needed + own * copies.min(1.0);
                let most = (room / entry + INTEGER).floor().max(0.0);
                if most < self.sides[block].rules.bounds(component).upper {
                    let rules = Rc::make_mut(&mut self.sides[block].rules);
                    rules.limit(component, Bounds::at_most(most));
                    if room <= 0.0 {
                        rules.mark_full(component);
                    }
                }
            }
        }
    }

    pub(super) fn admits(&self, piece: &Piece<T>) -> bool {
        let side = &self.sides[piece.block];
        side.copies.upper > 0.0 && side.rules.admits(&piece.components, piece.is_ray)
    }

    /// Whether a whole plan of blocks with fixed copies obeys every decision. No dive's node does.
    pub(super) fn holds(&self, plan: &Plan<T>) -> bool {
        let is_within = |(bounds, &value): (&Bounds, &f64)| bounds.excess(value) <= INTEGER;
        self.taken.is_empty()
            && self.written.iter().zip(&plan.written).all(is_within)
            && plan.pieces.chunk_by(|one, other| one.0.block == other.0.block).all(|pieces| {
                let points: Vec<_> = pieces.iter().map(|(piece, n)| (&**piece, *n)).collect();
                points.iter().all(|(piece, _)| self.admits(piece))
                    && self.sides[pieces[0].0.block].cells.admits(&points)
            })
    }

    /// About what the node keeps alive.
    pub(super) fn bytes(&self) -> usize {
        self.sides.iter().map(|side| size_of::<Side>() + side.rules.bytes()).sum()
    }
}
