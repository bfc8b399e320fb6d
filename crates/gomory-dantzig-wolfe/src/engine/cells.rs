//! Branching on identical blocks by bounds on components (Vanderbeck 2011).
//!
//! Copies of a block have no names, so a decision can only count them: so many must lie within
//! these bounds. The bounds form a binary tree of cells. Each counted cell is a row of the master,
//! and each leaf is priced on its own, so a pricer sees nothing but bounds.

use std::rc::Rc;

use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Col, SparseVec};

use crate::frame::{Piece, Shape};
use crate::rules::{Rules, meet};

/// The distance to the nearest integer, or 0 if that is round-off.
pub(super) fn fractionality(value: f64) -> f64 {
    Some((value - value.round()).abs()).filter(|distance| *distance > INTEGER).unwrap_or(0.0)
}

/// Bounds on a number of copies, once some are taken.
pub(super) fn less(copies: Bounds, taken: f64) -> Bounds {
    Bounds::between((copies.lower - taken).max(0.0), copies.upper - taken)
}

/// The half of a cell in which a component is at least a whole number, or below it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    component: Col,
    least: f64,
    is_above: bool,
}

impl Split {
    pub(super) fn holds(self, point: &SparseVec<Col>) -> bool {
        (point.get(self.component) > self.least - 0.5) == self.is_above
    }

    fn bounds(self) -> Bounds {
        if self.is_above { Bounds::at_least(self.least) } else { Bounds::at_most(self.least - 1.0) }
    }
}

#[derive(Clone, Debug)]
struct Cell {
    /// From the whole block down to this cell.
    splits: Vec<Split>,
    /// The counted or uncounted cells that hold it, itself included.
    lineage: Vec<usize>,
    copies: Bounds,
    is_leaf: bool,
}

/// The cells of one block. The first, if there is any, is the whole block.
#[derive(Clone, Debug, Default)]
pub(super) struct Cells(Vec<Cell>);

type Weighted<'a, T> = (&'a Piece<T>, f64);

impl Cells {
    /// Splits `cell` as said, and bounds the copies in the cell that results.
    pub(super) fn limit(&mut self, mut cell: usize, splits: &[Split], copies: Bounds) {
        if self.0.is_empty() {
            self.0.push(Cell {
                splits: Vec::new(),
                lineage: Vec::new(),
                copies: Bounds::NON_NEGATIVE,
                is_leaf: true,
            });
        }
        for &split in splits {
            self.0[cell].is_leaf = false;
            for half in [Split { is_above: !split.is_above, ..split }, split] {
                let mut child =
                    Cell { copies: Bounds::NON_NEGATIVE, is_leaf: true, ..self.0[cell].clone() };
                child.splits.push(half);
                child.lineage.push(self.0.len());
                self.0.push(child);
            }
            cell = self.0.len() - 1;
        }
        self.0[cell].copies = meet(self.0[cell].copies, copies);
    }

    pub(super) fn take(&mut self, point: &SparseVec<Col>, copies: f64) {
        for cell in self.0.iter_mut().filter(|cell| cell.holds(point)) {
            cell.copies = less(cell.copies, copies);
        }
    }

    /// The splits that lead to each cell.
    pub(super) fn paths(&self) -> impl Iterator<Item = &[Split]> {
        self.0.iter().map(|cell| &cell.splits[..])
    }

    /// The bounds of a cell's row.
    pub(super) fn copies(&self, cell: usize) -> Bounds {
        Some(self.0[cell].copies)
            .filter(|&copies| copies != Bounds::NON_NEGATIVE)
            .unwrap_or(Bounds::FREE)
    }

    /// Whether each cell holds as many of these points as it must.
    pub(super) fn admits<T>(&self, points: &[Weighted<'_, T>]) -> bool {
        self.0.iter().all(|cell| {
            let within = points.iter().filter(|(piece, _)| cell.holds(&piece.components));
            cell.copies.excess(within.map(|(_, weight)| weight).sum()) < 0.5
        })
    }

    /// The rules for each leaf, with the cells that hold it.
    pub(super) fn leaves(&self, rules: &Rc<Rules>) -> Vec<(Rc<Rules>, Vec<usize>)> {
        if self.0.is_empty() {
            return vec![(rules.clone(), Vec::new())];
        }
        let case = |cell: &Cell| {
            let mut rules = Rules::clone(rules);
            cell.splits
                .iter()
                .for_each(|split| rules.limit(split.component.index(), split.bounds()));
            (Rc::new(rules), cell.lineage.clone())
        };
        self.0.iter().filter(|cell| cell.is_leaf).map(case).collect()
    }

    /// A cell, and splits of it, within which the points' weights add up to a fraction; with that sum.
    pub(super) fn fractional<T>(
        &self,
        shape: &Shape,
        points: &[Weighted<'_, T>],
    ) -> Option<(usize, Vec<Split>, f64)> {
        if self.0.is_empty() {
            return separate(shape, points).map(|(splits, sum)| (0, splits, sum));
        }
        let within = |cell: usize| -> Vec<_> {
            points
                .iter()
                .copied()
                .filter(|(piece, _)| self.0[cell].holds(&piece.components))
                .collect()
        };
        let counted = (1..self.0.len()).map(|cell| (cell, Vec::new(), total(&within(cell))));
        let mut leaves = (0..self.0.len()).filter(|&cell| self.0[cell].is_leaf);
        counted.into_iter().find(|found| fractionality(found.2) > 0.0).or_else(|| {
            leaves.find_map(|cell| {
                separate(shape, &within(cell)).map(|(splits, sum)| (cell, splits, sum))
            })
        })
    }
}

impl Cell {
    fn holds(&self, point: &SparseVec<Col>) -> bool {
        self.splits.iter().all(|split| split.holds(point))
    }
}

fn total<T>(points: &[Weighted<'_, T>]) -> f64 {
    points.iter().map(|(_, weight)| weight).sum()
}

/// Few splits that cut a fractional weight out of points whose weights add up to a whole number.
fn separate<T>(shape: &Shape, points: &[Weighted<'_, T>]) -> Option<(Vec<Split>, f64)> {
    points.iter().find(|(_, weight)| fractionality(*weight) > 0.0)?;
    let values = points.iter().flat_map(|(piece, _)| &piece.components);
    let split = |(component, value): (Col, f64)| {
        let least = if value > 0.0 { value.round() } else { value.round() + 1.0 };
        Split { component, least, is_above: true }
    };
    let part = |split: Split| -> Vec<_> {
        points.iter().copied().filter(|(piece, _)| split.holds(&piece.components)).collect()
    };
    let splits = values.filter(|(component, _)| shape.is_whole(*component)).map(split);
    let dividing = splits
        .map(|split| (split, part(split)))
        .filter(|(_, part)| (1..points.len()).contains(&part.len()));
    let merit = |part: &[Weighted<'_, T>]| fractionality(total(part));
    let (split, above) = dividing.max_by(|one, other| merit(&one.1).total_cmp(&merit(&other.1)))?;
    if merit(&above) > 0.0 {
        return Some((vec![split], total(&above)));
    }
    [split, Split { is_above: false, ..split }].into_iter().find_map(|half| {
        let (mut splits, sum) = separate(shape, &part(half))?;
        splits.insert(0, half);
        Some((splits, sum))
    })
}
