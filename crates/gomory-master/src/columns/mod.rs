//! Column generation: the primal method with step A left to an oracle, many columns a round.

mod bound;
mod dive;
mod pool;
mod pricing;
mod round;
mod smoothing;

use gomory_core::{ColumnOracle, Limit, Method, Monitor, Prices, Sense, relative_gap};
use gomory_pivot::{ColumnProgram, End};

pub use dive::Dive;
pub use pricing::{Group, Offer, Pricing};

use crate::options::MET;
use crate::{Ending, Error, Options, RowId, RowIds};
use bound::Finding;
use pool::Pool;
use pricing::{AllGroups, OneGroup};

/// Drives a [`ColumnProgram`] to its optimum, and keeps what later runs can use.
///
/// Between runs the caller may change the program in any way. The pool outlasts a change of rows
/// only with [`follow_rows`](Self::follow_rows); after changing a cost, call
/// [`retain_pool`](Self::retain_pool).
#[derive(Clone, Debug)]
pub struct ColumnGeneration<T> {
    options: Options,
    groups: Vec<Group>,
    cutoff: Option<f64>,
    sign: f64,
    /// In minimising terms, as are all prices here.
    bound: f64,
    /// The prices of the best bound, or a hint. Empty if there are none.
    centre: Vec<f64>,
    /// Whether the centre is a hint that has yet to be priced.
    hinted: bool,
    weight: f64,
    pool: Pool<T>,
    /// The rows that the pool's columns know of.
    row_count: usize,
    /// Whether columns must keep their numbers.
    diving: bool,
    /// Whether the oracle is known to be a heuristic, so that the bound is only an estimate.
    estimating: bool,
    /// The master's prices, and those at which the oracle is asked.
    outer: Vec<f64>,
    trial: Vec<f64>,
    offer: Offer<T>,
    findings: Vec<Finding>,
}

impl<T: Clone> ColumnGeneration<T> {
    /// A generator for these groups, numbered from 0. With none, there is one [`Group::Plain`].
    pub fn new(groups: impl IntoIterator<Item = Group>, options: Options) -> Self {
        let mut groups: Vec<Group> = groups.into_iter().collect();
        if groups.is_empty() {
            groups.push(Group::Plain);
        }
        Self {
            weight: options.smoothing.first_weight(),
            options,
            groups,
            cutoff: None,
            sign: Sense::Minimize.sign(),
            bound: f64::NEG_INFINITY,
            centre: Vec::new(),
            hinted: false,
            pool: Pool::new(),
            row_count: 0,
            diving: false,
            estimating: false,
            outer: Vec::new(),
            trial: Vec::new(),
            offer: Offer::new(),
            findings: Vec::new(),
        }
    }

    /// Changes the settings for later runs.
    pub fn set_options(&mut self, options: Options) {
        if options.smoothing != self.options.smoothing {
            self.weight = options.smoothing.first_weight();
        }
        self.options = options;
    }

    /// Ends a run once its bound shows that no objective better than `cutoff` is possible.
    pub fn set_cutoff(&mut self, cutoff: Option<f64>) {
        self.cutoff = cutoff;
    }

    /// Lets later runs steer by a heuristic oracle: its best column is taken for the best there is,
    /// which gives smoothing a centre and the cutoff something to go by.
    ///
    /// Such a run has no [`bound`](Self::bound). Where another would end with a proof, it stops
    /// with [`Limit::Heuristic`].
    pub fn set_estimating(&mut self, estimating: bool) {
        (self.estimating, self.bound) = (estimating, f64::NEG_INFINITY);
    }

    /// Gives the next run good first prices, as in [`Prices`], such as a parent node's
    /// [`centre`](Self::centre). They are priced first. Rows beyond them get a price of zero.
    pub fn hint(&mut self, prices: &[f64]) {
        self.centre.clear();
        self.centre.extend_from_slice(prices);
        self.hinted = true;
    }

    /// The best bound of the last run, in the program's sense. Infinite if there is none.
    pub fn bound(&self) -> f64 {
        self.sign * if self.estimating { f64::NEG_INFINITY } else { self.bound }
    }

    /// The prices, as in [`Prices`], that prove the [`bound`](Self::bound) or gave the best
    /// [estimate](Self::set_estimating), if there is one.
    ///
    /// No column gains at them, except in a [`Group::AtMost`].
    pub fn centre(&self) -> Option<&[f64]> {
        (self.bound.is_finite() && !self.hinted).then_some(&self.centre)
    }

    /// Drops from the pool the columns that `keep` refuses.
    pub fn retain_pool(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.pool.columns.retain(|column| keep(&column.payload));
    }

    /// Names the rows of the next run's program. Called before every run, it keeps the pool through
    /// rows that come and go, and from one copy of a program to another.
    ///
    /// `entry` gives a pooled column's entry in a row that is new to it, or `None` to drop it.
    pub fn follow_rows(&mut self, rows: &RowIds, entry: impl FnMut(RowId, &T) -> Option<f64>) {
        self.pool.follow(self.row_count, rows, entry);
        self.row_count = rows.len();
    }

    /// Like [`run`](Self::run), with a plain oracle whose columns all belong to group 0.
    pub fn run_oracle(
        &mut self,
        program: &mut ColumnProgram<T>,
        oracle: &mut impl ColumnOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Ending, Error> {
        self.run(program, &mut OneGroup { oracle, found: Vec::new() }, monitor)
    }

    /// Solves the master and prices in turn, from any start: an infeasible master is priced at its
    /// Farkas ray. Read the solution from the program's [`simplex`](ColumnProgram::simplex).
    pub fn run(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Ending, Error> {
        Ok(match self.alternate(program, pricing, monitor)? {
            ending @ (Ending::Unbounded | Ending::Stopped(_)) => ending,
            _ if self.estimating => Ending::Stopped(Limit::Heuristic),
            proven => proven,
        })
    }

    fn alternate(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Ending, Error> {
        self.begin(program);
        if std::mem::take(&mut self.hinted) {
            self.price_hint(program, pricing, monitor)?;
        } else {
            self.centre.clear();
        }
        let mut method = Method::Auto;
        // Thinning only after progress rules out cycling.
        let mut thinned_at = f64::INFINITY;
        for _ in 0..self.options.round_limit {
            if self.is_cut_off() {
                return Ok(Ending::Cutoff);
            }
            let ending = match program.solve_written(method, monitor) {
                End::Optimal => {
                    method = Method::Primal;
                    let objective = self.sign * program.simplex().objective();
                    let may_thin = !self.diving && objective < thinned_at - MET * objective.abs();
                    let (ending, thinned) = self.improve(program, pricing, may_thin, monitor)?;
                    if thinned {
                        thinned_at = objective;
                    }
                    ending
                }
                End::Infeasible => self.seek_feasibility(program, pricing, monitor)?,
                End::Unbounded => Some(Ending::Unbounded),
                End::Stopped(limit) => Some(Ending::Stopped(limit)),
                _ => Some(Ending::Stopped(Limit::Numerical)),
            };
            if let Some(ending) = ending {
                return Ok(ending);
            }
        }
        // The last round's columns have yet to be solved for.
        Ok(match program.solve_written(method, monitor) {
            End::Stopped(limit) => Ending::Stopped(limit),
            _ if self.is_cut_off() => Ending::Cutoff,
            _ => Ending::Stopped(Limit::Work),
        })
    }

    /// Solves by the dual method instead: Newton's iteration makes `pricing` a ratio oracle, which
    /// is asked at every pivot. Its last prices are then priced as in [`run`](Self::run), which
    /// proves the bound, or goes on if round-off has let a column slip through.
    pub fn run_dual(
        &mut self,
        program: &mut ColumnProgram<T>,
        pricing: &mut dyn Pricing<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Ending, Error> {
        self.begin(program);
        self.hinted = false;
        let mut oracle = AllGroups { pricing, offer: &mut self.offer, groups: self.groups.len() };
        let outcome = program.solve_newton(&mut oracle, monitor);
        if let Some(group) = self.offer.unknown_group {
            return Err(Error::UnknownGroup(group));
        }
        match (outcome, monitor.check()) {
            // The kernel found the start itself, so only round-off can have spoilt it.
            (Ok(_) | Err(gomory_pivot::Error::Start), Ok(())) => {
                self.run(program, pricing, monitor)
            }
            (Err(error), _) => Err(error.into()),
            (_, Err(limit)) => Ok(Ending::Stopped(limit)),
        }
    }

    fn begin(&mut self, program: &ColumnProgram<T>) {
        let simplex = program.simplex();
        self.sign = simplex.sense().sign();
        self.bound = f64::NEG_INFINITY;
        if self.row_count != simplex.row_count() {
            self.row_count = simplex.row_count();
            self.pool = Pool::new();
        }
    }

    fn is_cut_off(&self) -> bool {
        self.cutoff.is_some_and(|cutoff| self.bound >= self.sign * cutoff)
    }

    /// Why no more pricing is needed, if the master has this objective in minimising terms.
    fn verdict(&self, objective: f64) -> Option<Ending> {
        if self.is_cut_off() {
            Some(Ending::Cutoff)
        } else if self.bound >= objective || relative_gap(objective, self.bound) <= MET {
            Some(Ending::Optimal)
        } else {
            // A bound that barely rounds up to the objective may not yet have reached the cutoff.
            let is_dear = self.cutoff.is_some_and(|cutoff| objective >= self.sign * cutoff);
            let may_round = !is_dear || relative_gap(objective, self.bound) <= self.options.gap;
            (may_round && self.options.is_close(objective, self.bound, self.sign))
                .then_some(Ending::Close)
        }
    }

    fn outer_prices(&self, cost_weight: f64) -> Prices<'_> {
        Prices::new(&self.outer, cost_weight)
    }
}
