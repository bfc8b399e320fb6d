//! A decomposed problem without its pricers, and its solutions.

use std::ops::Range;
use std::rc::Rc;

use gomory_core::{Bounds, Col, Model, Outcome, Row, SparseVec, check};
use gomory_master::Grouping;

use crate::options::Convexity;

/// A point or a ray of one block.
#[derive(Clone, Debug)]
pub(crate) struct Piece<T> {
    pub(crate) block: usize,
    pub(crate) is_ray: bool,
    pub(crate) cost: f64,
    /// In the linking rows.
    pub(crate) entries: SparseVec<Row>,
    /// The block's own variables, on which the search branches.
    pub(crate) components: SparseVec<Col>,
    pub(crate) payload: T,
}

/// A column of the master: a ray, or a point of each block of a group.
pub(crate) type Mix<T> = Rc<[Rc<Piece<T>>]>;

/// What the master knows of a block.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) copies: Bounds,
    /// Which components must be whole; `None` is all. If they are named, the block holds every
    /// whole point between two of its own.
    pub(crate) whole: Option<Vec<bool>>,
}

impl Shape {
    pub(crate) fn is_whole(&self, component: Col) -> bool {
        self.whole.as_ref().is_none_or(|whole| whole[component.index()])
    }
}

/// A linking row of which some best solution uses at most `limit`, with no negative term.
#[derive(Clone, Debug)]
pub(crate) struct Quota {
    pub(crate) row: Row,
    pub(crate) limit: f64,
    /// The block, the number and the entry of each whole component in it.
    pub(crate) members: Vec<(usize, usize, f64)>,
}

/// A decomposed problem, without its pricers.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// The linking rows, and the columns that belong to no block.
    pub(crate) written: Model,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) quotas: Vec<Quota>,
    /// The objective moves in whole multiples of this, unless it is 0.
    pub(crate) step: f64,
    pub(crate) is_linear: bool,
}

/// Values for the written columns and weights for pieces; or their rates along a ray.
#[derive(Debug)]
pub(crate) struct Plan<T> {
    pub(crate) written: Vec<f64>,
    /// In order of block.
    pub(crate) pieces: Vec<(Rc<Piece<T>>, f64)>,
}

impl<T> Plan<T> {
    /// In the problem's own sense.
    pub(crate) fn objective(&self, frame: &Frame) -> f64 {
        let pieces = self.pieces.iter().map(|(piece, weight)| piece.cost * weight);
        frame.written.objective(&self.written) + pieces.sum::<f64>()
    }

    /// The linking rows and a row for the copies of each block, with a column for each piece.
    pub(crate) fn written_out(&self, frame: &Frame) -> (Model, Vec<f64>) {
        let (mut model, mut values) = (frame.written.clone(), self.written.clone());
        let counts: Vec<_> =
            frame.shapes.iter().map(|shape| model.add_row(shape.copies, [])).collect();
        for (piece, weight) in &self.pieces {
            let count = (!piece.is_ray).then_some((counts[piece.block], 1.0));
            model.add_column(piece.cost, Bounds::NON_NEGATIVE, piece.entries.iter().chain(count));
            values.push(*weight);
        }
        (model, values)
    }

    pub(crate) fn is_feasible(&self, frame: &Frame) -> bool {
        let (model, values) = self.written_out(frame);
        check::feasible(&model, &values).is_ok()
    }
}

/// What a solve begins from, and what a later one could.
pub(crate) struct State<T> {
    pub(crate) columns: Vec<Mix<T>>,
    pub(crate) best: Option<Plan<T>>,
    pub(crate) bound: f64,
    /// Good prices for the linking rows, in minimising terms.
    pub(crate) centre: Option<Vec<f64>>,
    /// A solution that debug builds follow.
    pub(crate) witness: Option<Plan<T>>,
}

impl<T> Default for State<T> {
    fn default() -> Self {
        Self {
            columns: Vec::new(),
            best: None,
            bound: f64::NEG_INFINITY,
            centre: None,
            witness: None,
        }
    }
}

/// A plan with its bound, in the problem's own sense, and for a linear program the prices that prove it.
pub(crate) struct Solved<T> {
    pub(crate) plan: Plan<T>,
    pub(crate) bound: f64,
    pub(crate) prices: Option<Vec<f64>>,
}

/// Infeasible comes with weights on the linking rows if they prove it; unbounded with a point and a ray.
pub(crate) type End<T> = Outcome<Solved<T>, Option<Vec<f64>>, [Plan<T>; 2]>;

impl Frame {
    pub(crate) fn sign(&self) -> f64 {
        self.written.sense().sign()
    }

    /// The blocks of each convexity row.
    pub(crate) fn groups(&self, convexity: Convexity) -> Vec<Range<usize>> {
        let blocks = self.shapes.len();
        let can_sum = self.is_linear
            && self
                .shapes
                .iter()
                .all(|shape| shape.copies.lower == shape.copies.upper && shape.copies.lower > 0.0);
        let count = match convexity {
            Convexity::Auto if can_sum => 100 + 2 * self.written.row_count(),
            Convexity::Groups(count) if can_sum => count,
            _ => blocks,
        };
        let grouping = Grouping::new(blocks, count);
        (0..grouping.group_count()).map(|group| grouping.blocks(group)).collect()
    }

    /// Columns that hold all of `pieces`, except those of a group in which some block has no point.
    pub(crate) fn columns_of<'a, T: 'a>(
        &self,
        convexity: Convexity,
        pieces: impl Iterator<Item = &'a Rc<Piece<T>>>,
    ) -> Vec<Mix<T>> {
        let (mut columns, mut points) = (Vec::<Mix<T>>::new(), vec![Vec::new(); self.shapes.len()]);
        for piece in pieces {
            if piece.is_ray {
                columns.push(Rc::new([piece.clone()]))
            } else {
                points[piece.block].push(piece)
            }
        }
        for group in self.groups(convexity).into_iter().map(|blocks| &points[blocks]) {
            if group.iter().all(|points| !points.is_empty()) {
                let nth = |n: usize| {
                    group.iter().map(|points| points[n % points.len()].clone()).collect()
                };
                columns.extend((0..group.iter().map(Vec::len).max().unwrap_or(0)).map(nth));
            }
        }
        columns
    }
}
