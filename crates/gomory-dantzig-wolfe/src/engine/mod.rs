//! Column generation and branch and price over blocks, whoever prices them.
//!
//! Objectives and bounds here are in minimising terms. Costs keep the problem's own sign, which
//! the cost weight of [`Prices`] takes care of.

mod ascent;
mod branch;
mod cells;
mod dive;
mod fixing;
mod master;
mod node;
mod pricing;
mod relaxation;
mod search;
mod strong;
mod witness;

use std::ops::Range;
use std::rc::Rc;

use gomory_core::{
    Bounds, Clock, Col, Limit, Model, Monitor, Outcome, Prices, Row, Search, SparseVec, check,
};
use gomory_master::{Ending, Grouping};

use self::node::Node;
use self::relaxation::Aim;
use self::witness::Witness;
use crate::{Convexity, Error, Options, Rules};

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
    fn is_whole(&self, component: Col) -> bool {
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

/// What one round of pricing found, case by case.
pub(crate) struct Findings<T> {
    pub(crate) pieces: Vec<Rc<Piece<T>>>,
    /// How each case was searched, and which pieces are its own.
    pub(crate) cases: Vec<(Search, Range<usize>)>,
}

/// What is asked of the blocks in one round.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    /// Of the linking rows.
    pub(crate) prices: Prices<'a>,
    /// For each case, the gain that a point must exceed to improve the master.
    pub(crate) thresholds: &'a [f64],
    pub(crate) is_thorough: bool,
    pub(crate) clock: &'a Clock,
}

/// The pricers of all blocks.
pub(crate) trait Blocks {
    type Payload;

    /// Sets the cases of each block: the rules under each of which it is priced from now on.
    fn restrict(&mut self, cases: &[Vec<Rc<Rules>>], clock: &Clock);

    /// Prices every case in order.
    fn price(
        &mut self,
        question: Question<'_>,
        found: &mut Findings<Self::Payload>,
    ) -> Result<(), Error>;

    /// For each component of each block that can tell, the least gain lost by making it 0, and 1.
    fn probe(&mut self, _prices: Prices<'_>, _clock: &Clock) -> Vec<Vec<[f64; 2]>> {
        Vec::new()
    }

    /// The solution that a nearly whole plan stands for, if it passes the check on the original
    /// problem. Its objective may differ.
    fn accept(
        &self,
        plan: Plan<Self::Payload>,
        clock: &Clock,
    ) -> Result<Option<Plan<Self::Payload>>, Error>;

    /// Whether a ray of the master passes the check on the original problem.
    fn is_endless(&self, ray: &Plan<Self::Payload>) -> bool;

    /// Told now and then, and at the end, where the solve stands.
    fn keep(&self, _state: &State<Self::Payload>, _is_last: bool) {}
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
    /// Good prices for the linking rows, as in [`Prices`].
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
    fn sign(&self) -> f64 {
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

/// One solve.
struct Engine<'a, B: Blocks> {
    frame: &'a Frame,
    options: &'a Options,
    blocks: &'a mut B,
    groups: Vec<Range<usize>>,
    state: State<B::Payload>,
    witness: Witness<B::Payload>,
    /// 1, or 0 while any whole solution will do.
    cost_scale: f64,
}

pub(crate) fn solve<B: Blocks>(
    frame: &Frame,
    blocks: &mut B,
    mut state: State<B::Payload>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<End<B::Payload>, Error> {
    let groups = frame.groups(options.convexity);
    let witness = Witness::new(frame, state.witness.take());
    let mut engine = Engine { frame, options, blocks, groups, state, witness, cost_scale: 1.0 };
    if frame.is_linear { engine.solve_linear(monitor) } else { engine.search(monitor) }
}

impl<B: Blocks> Engine<'_, B> {
    fn solve_linear(&mut self, monitor: &mut Monitor<'_>) -> Result<End<B::Payload>, Error> {
        let root = Node::root(self.frame, &self.state);
        let relaxed = self.relax(&root, Aim::root(f64::INFINITY), monitor)?;
        self.blocks.keep(&self.state, true);
        let (master, bound) = (&relaxed.master, self.frame.sign() * relaxed.bound);
        let solved = || Solved { plan: master.plan(), bound, prices: relaxed.centre.clone() };
        let reason = relaxed.limit().unwrap_or(Limit::Numerical);
        let ray = master.ray().filter(|ray| self.blocks.is_endless(ray));
        let end = match (relaxed.ending, master.farkas(), ray) {
            (Ending::Optimal | Ending::Close, ..) => Outcome::Optimal(solved()),
            (Ending::Infeasible, farkas, _) => Outcome::Infeasible(farkas),
            (Ending::Unbounded, _, Some(ray)) => Outcome::Unbounded([master.plan(), ray]),
            _ if master.is_feasible() => Outcome::Feasible { best: solved(), bound },
            _ => Outcome::Stopped { reason, bound },
        };
        if matches!(end, Outcome::Feasible { .. } | Outcome::Stopped { .. }) {
            monitor.give_up(reason);
        }
        Ok(end)
    }
}
