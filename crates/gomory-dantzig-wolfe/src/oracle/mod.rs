//! Problems whose blocks are priced by the caller's own algorithms.

mod pricer;
mod solution;
mod team;

use std::rc::Rc;
use std::sync::Mutex;

use gomory_core::{Bounds, Model, Monitor};

pub use self::pricer::{Pricer, Proposal, Request};
pub use self::solution::{Choice, Outcome, Solution};
use self::team::{Slot, Team};
use crate::engine;
use crate::frame::{Frame, Plan, Quota, Shape, State};
use crate::{Error, Options};

/// Linking rows, and blocks whose proposals are weighted to satisfy them.
pub struct Problem<'a, T> {
    written: Model,
    copies: Vec<Bounds>,
    pricers: Vec<Box<dyn Pricer<T> + 'a>>,
    starts: Vec<(usize, Proposal<T>, f64)>,
    is_partitioning: bool,
    step: f64,
}

impl<'a, T> Problem<'a, T> {
    /// A problem with the sense and the rows of `linking`, and with its columns, if it has any.
    pub fn new(linking: Model) -> Self {
        let (copies, pricers, starts) = Default::default();
        Self { written: linking, copies, pricers, starts, is_partitioning: false, step: 0.0 }
    }

    /// Adds a block, the weights of whose proposals add up to a number within `copies`.
    ///
    /// Give identical blocks once, with their number: `Bounds::at_most(3.0)` is from 0 to 3.
    /// Returns the block's own number, from 0.
    pub fn add_block(&mut self, copies: Bounds, pricer: impl Pricer<T> + 'a) -> usize {
        self.copies.push(copies);
        self.pricers.push(Box::new(pricer));
        self.pricers.len() - 1
    }

    /// Puts a proposal in the first master, and in the starting solution with `weight`, which may be 0.
    pub fn add_start(&mut self, block: usize, proposal: Proposal<T>, weight: f64) {
        self.starts.push((block, proposal, weight));
    }

    /// Promises that every entry in a row with an upper bound of 1 is 0 or 1, and is the proposal's
    /// component of the same number. Identical blocks are then branched on pairs of such rows.
    ///
    /// A proposal that breaks the promise is an error. A row in which a written column can be
    /// negative may be covered more than once, and is branched on like any other.
    #[doc(alias = "Ryan-Foster")]
    pub fn set_partitioning(&mut self, is_partitioning: bool) {
        self.is_partitioning = is_partitioning;
    }

    /// Promises that whole solutions cost whole multiples of `step`, so that bounds round up.
    ///
    /// The constant of the objective is not counted. A solution that breaks the promise is an error.
    pub fn set_cost_step(&mut self, step: f64) {
        self.step = step;
    }

    fn frame(&self, options: &Options) -> Result<Frame, Error> {
        self.written.validate()?;
        self.written.refuse_disjunctions("Dantzig-Wolfe decomposition")?;
        let shape = |(block, &Bounds { lower, upper }): (usize, &Bounds)| {
            let lower = if lower == f64::NEG_INFINITY { 0.0 } else { lower };
            let is_whole = |end: f64| options.relax || end == end.floor();
            if !(lower.is_finite()
                && 0.0 <= lower
                && lower <= upper
                && is_whole(lower)
                && is_whole(upper))
            {
                return Err(Error::Block {
                    block,
                    fault: format!("it cannot have from {lower} to {upper} copies"),
                });
            }
            Ok(Shape { copies: Bounds { lower, upper }, whole: None })
        };
        let shapes = self.copies.iter().enumerate().map(shape).collect::<Result<Vec<_>, _>>()?;
        let mut is_quota: Vec<_> = (self.written.rows())
            .map(|row| self.is_partitioning && self.written.row_bounds(row).upper == 1.0)
            .collect();
        for (row, col, entry) in self.written.entries() {
            is_quota[row.index()] &= entry * self.written.column_bounds(col).pressed(entry) >= 0.0;
        }
        let rows = self.written.rows().filter(|row| !options.relax && is_quota[row.index()]);
        let members = |row: gomory_core::Row| {
            (0..shapes.len()).map(|block| (block, row.index(), 1.0)).collect()
        };
        let quotas = rows.map(|row| Quota { row, limit: 1.0, members: members(row) }).collect();
        Ok(Frame {
            written: self.written.clone(),
            shapes,
            quotas,
            step: if options.relax { 0.0 } else { self.step },
            is_linear: options.relax,
        })
    }
}

impl<T> std::fmt::Debug for Problem<'_, T> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Problem")
            .field("linking", &self.written)
            .field("copies", &self.copies)
            .finish_non_exhaustive()
    }
}

/// Finds the best solution with whole weights, by branch and price.
pub fn solve<T: Clone + Send>(problem: &mut Problem<'_, T>) -> Result<Outcome<T>, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// Solves as `options` say, within the monitor's limits. The pricers keep their state.
///
/// A solution is checked on the linking rows. That a proposal is feasible for its block, and that
/// an exact pricer has missed none, is the pricer's word.
pub fn solve_with<T: Clone + Send>(
    problem: &mut Problem<'_, T>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome<T>, Error> {
    let frame = problem.frame(options)?;
    let state = start(problem, &frame, options)?;
    let slots: Vec<_> =
        problem.pricers.iter_mut().map(|pricer| Mutex::new(Slot::new(&mut **pricer))).collect();
    let mut team = Team::start(&slots, &frame, options);
    let end = engine::solve(&frame, &mut team, state, options, monitor)?;
    Ok(solution::checked(end, &frame))
}

fn start<T: Clone>(
    problem: &Problem<'_, T>,
    frame: &Frame,
    options: &Options,
) -> Result<State<T>, Error> {
    let (mut state, mut pieces) = (State::default(), Vec::new());
    for (block, proposal, weight) in &problem.starts {
        if *block >= frame.shapes.len() {
            return Err(Error::Block {
                block: *block,
                fault: "it has a start, but was never added".into(),
            });
        }
        pieces.push((Rc::new(proposal.clone().into_piece(*block, frame)?), *weight));
    }
    pieces.sort_by_key(|(piece, _)| piece.block);
    state.columns = frame.columns_of(options.convexity, pieces.iter().map(|(piece, _)| piece));
    pieces.retain(|(_, weight)| *weight != 0.0);
    let columns = frame.written.column_count();
    let written =
        options.checked_start(columns)?.map_or_else(|| vec![0.0; columns], <[f64]>::to_vec);
    let is_whole = pieces.iter().all(|(piece, weight)| piece.is_ray || weight.fract() == 0.0)
        && gomory_core::check::integral(&frame.written, &written).is_ok();
    state.best = (is_whole && !frame.is_linear).then_some(Plan { written, pieces });
    Ok(state)
}
