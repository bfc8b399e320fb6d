//! The revised simplex method with bounds, primal and dual.
//!
//! Each row's activity is a variable of its own, a *logical*, so the program is
//!
//! ```text
//! minimise c·v   subject to   [A  -I]·v = 0,   lower ≤ v ≤ upper.
//! ```
//!
//! Columns and logicals are numbered together, in the order of their making. All numbers here are
//! scaled by powers of two, so the caller's own can be had back exactly.

mod accuracy;
mod answer;
mod basis;
mod crash;
mod drive;
mod dual;
mod dual_start;
mod edges;
mod edit;
mod partial;
mod price;
mod primal;
mod primal_ratio;
mod proof;
mod refine;
mod refresh;
mod scale;
mod snapshot;
mod tableau;
mod trace;

use gomory_core::tolerance::{DUAL, HUGE, PRIMAL};
use gomory_core::{Bounds, Col, IdVec, Limit, Model, ModelError, Row, Sense};

use self::answer::Answer;
pub(crate) use self::dual::PriceMove;
use self::edges::Edges;
pub(crate) use self::edit::retain_marked;
use self::partial::Benched;
use self::price::PivotRow;
pub use self::snapshot::Snapshot;
use self::trace::Words;
use crate::factor::{Factor, Form};
use crate::lists::Lists;
use crate::ranking::Ranking;
use crate::ratio::RatioTest;
use crate::work::Work;

/// How a solve of the written program ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum End {
    /// The values are feasible and the duals prove them best.
    Optimal,
    /// There is a Farkas ray.
    Infeasible,
    /// The values are feasible and there is a ray.
    Unbounded,
    /// The duals prove that the optimum is no better than the cutoff.
    Cutoff,
    /// A limit was reached. Another solve goes on from here.
    Stopped(Limit),
}

/// A column's value or a row's activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Variable {
    /// The value of a column.
    Column(Col),
    /// The activity of a row.
    Row(Row),
}

/// The way in which a variable can leave its bound: the sign of the move, or one of these.
const UP: i8 = 1;
const DOWN: i8 = -1;
/// Basic, or between equal bounds.
const HELD: i8 = 0;
/// Without a bound, or at zero between huge ones, so either way.
const EITHER: i8 = 2;

/// The position of a variable that is not basic.
const OUTSIDE: u32 = u32::MAX;
/// The age of values or reduced costs that must be computed before they are used.
const STALE: u32 = u32::MAX;

/// The bounds at which a variable may be put to rest. It comes to a huge one only by a pivot.
#[inline(always)]
fn ordinary(limits: Bounds) -> Bounds {
    if limits.upper - limits.lower < HUGE { limits } else { limits.without_huge() }
}

/// A basic variable. What a pivot reads of it lies together.
#[derive(Clone, Copy, Debug)]
struct Basic {
    value: f64,
    lower: f64,
    upper: f64,
    /// The squared length of its row of `P`, for dual steepest edge.
    weight: f64,
}

impl Basic {
    #[inline(always)]
    fn excess(&self) -> f64 {
        crate::simd::max(self.lower - self.value, self.value - self.upper)
    }
}

/// All that a pivot changes, except the factors.
#[derive(Clone, Debug, Default)]
struct State {
    /// The true bounds, and those in use, which may be shifted or perturbed.
    bounds: Vec<Bounds>,
    limits: Vec<Bounds>,
    /// The costs in use, which may be shifted, perturbed, or those of phase 1.
    charges: Vec<f64>,
    /// Meaningful for nonbasic variables only.
    values: Vec<f64>,
    reduced: Vec<f64>,
    ways: Vec<i8>,
    positions: Vec<u32>,
    /// The variable at each position of the basis.
    heads: Vec<u32>,
    basics: Vec<Basic>,
    /// The updates since the basic values, and the reduced costs, were computed.
    value_age: u32,
    dual_age: u32,
}

/// A linear program with its basis, which can be changed and solved again at little cost.
///
/// This is the bare method: it has no presolve, and leaves the final check of an answer to the
/// caller, as `gomory-lp` and the programs with oracles do. Costs and entries must be finite and
/// bounds valid, and methods that take a [`Row`] or a [`Col`] panic on one that does not exist.
#[derive(Clone)]
pub struct Simplex {
    sense: Sense,
    offset: f64,
    /// The matrix by variables, and by rows.
    columns: Lists,
    rows: Lists,
    entry_count: usize,
    owners: Vec<Variable>,
    var_of_col: Vec<u32>,
    var_of_row: Vec<u32>,
    costs: Vec<f64>,
    /// A variable's true value is its scaled value times this.
    scales: Vec<f64>,
    /// The scaled objective is the true one times this, which is negative when maximising.
    objective_scale: f64,
    /// The number of entries when the scales were last chosen.
    scaled_entries: usize,

    state: State,
    factor: Factor,
    edges: Edges,
    benched: Benched,
    /// Whether any limit differs from its bound, and any charge from its cost.
    bounds_shifted: bool,
    costs_shifted: bool,
    /// Whether the basis is still that of the logicals, with no solve behind it.
    is_cold: bool,

    /// `[A -I]·v` for the moves of nonbasic variables that the basic ones have yet to follow.
    drift: Work,
    /// The entering column after `P`, the leaving row of `P`, and one more vector for steepest edge.
    column: Work,
    row: Work,
    extra: Work,
    pivot_row: PivotRow,
    ranking: Ranking,
    ratio: RatioTest,
    random: fastrand::Rng,

    wanted_tolerances: (f64, f64),
    primal_tolerance: f64,
    dual_tolerance: f64,
    always_refines: bool,
    cutoff: Option<f64>,
    pivot_limit: Option<u64>,
    /// The pivots of the present solve.
    pivots: u64,
    answer: Answer,
    words: Words,
}

impl Simplex {
    /// The linear relaxation of `model`, at the basis of its rows' activities.
    pub fn new(model: &Model) -> Result<Self, ModelError> {
        model.validate()?;
        let mut simplex = Self::empty(model.sense(), model.offset());
        simplex.load(model);
        Ok(simplex)
    }

    fn empty(sense: Sense, offset: f64) -> Self {
        Self {
            sense,
            offset,
            columns: Lists::default(),
            rows: Lists::default(),
            entry_count: 0,
            owners: Vec::new(),
            var_of_col: Vec::new(),
            var_of_row: Vec::new(),
            costs: Vec::new(),
            scales: Vec::new(),
            objective_scale: sense.sign(),
            scaled_entries: 0,
            state: State { value_age: STALE, dual_age: STALE, ..State::default() },
            factor: Factor::default(),
            edges: Edges::default(),
            benched: Benched::default(),
            bounds_shifted: false,
            costs_shifted: false,
            is_cold: true,
            drift: Work::default(),
            column: Work::default(),
            row: Work::default(),
            extra: Work::default(),
            pivot_row: PivotRow::default(),
            ranking: Ranking::default(),
            ratio: RatioTest::default(),
            random: fastrand::Rng::with_seed(1963),
            wanted_tolerances: (PRIMAL, DUAL),
            primal_tolerance: PRIMAL,
            dual_tolerance: DUAL,
            always_refines: false,
            cutoff: None,
            pivot_limit: None,
            pivots: 0,
            answer: Answer::default(),
            words: Words::default(),
        }
    }

    /// The program as it now stands, without names.
    pub fn to_model(&self) -> Model {
        let mut model = Model::new(self.sense);
        model.set_offset(self.offset);
        for row in (0..self.row_count()).map(Row::new) {
            model.add_row(self.row_bounds(row), []);
        }
        for col in (0..self.column_count()).map(Col::new) {
            model.add_column(self.cost(col), self.column_bounds(col), self.column(col));
        }
        model
    }

    /// The number of rows, which is the side of `P`.
    pub fn row_count(&self) -> usize {
        self.var_of_row.len()
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.var_of_col.len()
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The constant in the objective.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// A column's coefficient in the objective.
    pub fn cost(&self, col: Col) -> f64 {
        let var = self.var(Variable::Column(col));
        self.costs[var] / (self.scales[var] * self.objective_scale)
    }

    /// The bounds on a column's value.
    pub fn column_bounds(&self, col: Col) -> Bounds {
        self.true_bounds(self.var(Variable::Column(col)))
    }

    /// The bounds on a row's activity.
    pub fn row_bounds(&self, row: Row) -> Bounds {
        self.true_bounds(self.var(Variable::Row(row)))
    }

    /// The coefficients of one column, in increasing order of row.
    pub fn column(&self, col: Col) -> impl ExactSizeIterator<Item = (Row, f64)> {
        let var = self.var(Variable::Column(col));
        let factor = 1.0 / self.scales[var];
        self.columns.get(var).iter().map(move |entry| {
            (Row::new(entry.index()), entry.value() * factor * self.row_scale(entry.index()))
        })
    }

    /// Makes the dual method end once the optimum is proven no better than `cutoff`.
    pub fn set_cutoff(&mut self, cutoff: Option<f64>) {
        self.cutoff = cutoff;
    }

    /// Makes each solve stop after this many pivots.
    pub fn set_pivot_limit(&mut self, pivots: Option<u64>) {
        self.pivot_limit = pivots;
    }

    /// Sets how far a scaled value may pass its bound, and a reduced cost take the wrong sign.
    pub fn set_tolerances(&mut self, primal: f64, dual: f64) {
        let usable = |tolerance: f64| if tolerance > 1e-12 { tolerance.min(1e-3) } else { 1e-12 };
        self.wanted_tolerances = (usable(primal), usable(dual));
    }

    /// Makes every optimum be refined with exact residuals, at the cost of about ten pivots.
    ///
    /// That happens anyway where values or prices are large, or a small reduced cost faces a wide
    /// range. Ask for it, and solve again, when an answer fails a check of your own.
    #[doc(alias = "iterative refinement")]
    pub fn set_refinement(&mut self, always: bool) {
        self.always_refines = always;
    }

    pub(crate) fn refines(&self) -> bool {
        self.always_refines
    }

    /// Sets how `P` is kept.
    pub fn set_form(&mut self, form: Form) {
        self.factor.form = form;
        self.factor.invalidate();
    }

    #[inline]
    fn var(&self, variable: Variable) -> usize {
        match variable {
            Variable::Column(col) => self.var_of_col[col.index()] as usize,
            Variable::Row(row) => self.var_of_row[row.index()] as usize,
        }
    }

    fn var_count(&self) -> usize {
        self.owners.len()
    }

    /// A row's true activity is its scaled one times this.
    #[inline]
    fn row_scale(&self, row: usize) -> f64 {
        self.scales[self.var_of_row[row] as usize]
    }

    fn true_bounds(&self, var: usize) -> Bounds {
        scale::times(self.state.bounds[var], self.scales[var])
    }

    /// The scaled value of any variable.
    #[inline]
    fn value(&self, var: usize) -> f64 {
        let basic = self.state.basics.get(self.state.positions[var] as usize);
        basic.map_or(self.state.values[var], |basic| basic.value)
    }

    /// One number for each row, from one for each variable.
    fn by_rows(&self, of: impl Fn(usize) -> f64) -> IdVec<Row, f64> {
        self.var_of_row.iter().map(|&var| of(var as usize)).collect()
    }
}

impl std::fmt::Debug for Simplex {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Simplex");
        fields.field("rows", &self.row_count()).field("columns", &self.column_count());
        fields.finish_non_exhaustive()
    }
}
