//! Programs whose rows are too many to write down: many columns, on the transposed problem.
//!
//! Each row `a·x ≥ b` is a column `-a` of cost `-b` in the dual, and each variable `x_j` is a row
//! of it, whose price is the value of `x_j`. So `P` has one row and column for each variable.

use gomory_core::{
    Basis, Bounds, Col, Column, Cut, Farkas, IdVec, Limit, Method, Model, Monitor, Outcome, Point,
    PointStep, PriceStep, Prices, Ray, Row, RowOracle, RowRatioOracle, Search, Sense, Solution,
    Status, safe,
};

use crate::columns::checked;
use crate::{ColumnProgram, End, Error, Form, Simplex, Variable};

/// A written program, to which an oracle adds rows.
///
/// The written rows come first. `P` keeps the side of the number of columns, however many rows come.
#[derive(Clone, Debug)]
pub struct RowProgram<T> {
    /// The written part, with the present costs and bounds.
    model: Model,
    /// Its columns: two for each variable's bounds, two for each written row's, then the found rows.
    dual: ColumnProgram<Cut<T>>,
    values: IdVec<Col, f64>,
}

impl<T> RowProgram<T> {
    /// The columns of `model`, and the rows that it has, if any.
    pub fn new(model: &Model) -> Result<Self, Error> {
        model.validate()?;
        let sign = model.sense().sign();
        // The dual is maximised exactly when the model is minimised, so both report one objective.
        let mut dual = Model::new(if sign > 0.0 { Sense::Maximize } else { Sense::Minimize });
        dual.set_offset(model.offset());
        let (mut columns, mut rows, mut names) = (Vec::new(), Vec::new(), Vec::new());
        let mut add_pair = |dual: &mut Model,
                            bounds: Bounds,
                            entries: &[(Col, f64)],
                            name: &str| {
            for (way, end, word) in [(1.0, bounds.lower, "lower"), (-1.0, bounds.upper, "upper")] {
                let (cost, range) = multiplier(sign * way, end);
                dual.add_column(
                    cost,
                    range,
                    entries.iter().map(|&(col, a)| (Row::new(col.index()), -way * a)),
                );
                names.push(["the ", word, " bound of ", name].concat());
            }
        };
        for col in model.columns() {
            let (cost, bounds) = (sign * model.cost(col), model.column_bounds(col));
            dual.add_row(Bounds::exactly(-cost), []);
            add_pair(&mut dual, bounds, &[(col, 1.0)], &model.column_name(col));
            let at_lower = cost >= 0.0 && bounds.lower.is_finite();
            let at_upper = cost <= 0.0 && bounds.upper.is_finite() && !at_lower;
            let status = |is_basic| if is_basic { Status::Basic } else { Status::AtLower };
            columns.extend([status(at_lower), status(at_upper)]);
            rows.push(status(!at_lower && !at_upper));
        }
        for (row, entries) in model.by_rows().enumerated() {
            add_pair(&mut dual, model.row_bounds(row), entries.as_slice(), &model.row_name(row));
        }
        let mut simplex = Simplex::new(&dual)?;
        simplex.set_basis(&Basis::new(columns.into(), rows.into()));
        simplex.speak_of_rows();
        for (col, name) in dual.columns().zip(names) {
            simplex.set_name(Variable::Column(col), name);
        }
        for (row, col) in dual.rows().zip(model.columns()) {
            simplex.set_name(Variable::Row(row), model.column_name(col));
        }
        let values = vec![0.0; model.column_count()].into();
        Ok(Self { model: model.clone(), dual: ColumnProgram::of(simplex), values })
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.model.sense()
    }

    /// The number of rows, written and found.
    pub fn row_count(&self) -> usize {
        self.dual.simplex().column_count() - self.first_found() + self.model.row_count()
    }

    /// A column's coefficient in the objective.
    pub fn cost(&self, col: Col) -> f64 {
        self.model.cost(col)
    }

    /// The bounds on a column's value.
    pub fn column_bounds(&self, col: Col) -> Bounds {
        self.model.column_bounds(col)
    }

    /// Sets a column's coefficient in the objective.
    pub fn set_cost(&mut self, col: Col, cost: f64) {
        self.model.set_cost(col, cost);
        self.dual
            .set_row_bounds(Row::new(col.index()), Bounds::exactly(-self.sense().sign() * cost));
    }

    /// Sets the bounds on a column's value.
    pub fn set_column_bounds(&mut self, col: Col, bounds: Bounds) {
        self.model.set_column_bounds(col, bounds);
        for (at, way, end) in [(0, 1.0, bounds.lower), (1, -1.0, bounds.upper)] {
            let (cost, range) = multiplier(self.sense().sign() * way, end);
            self.dual.set_cost(Col::new(2 * col.index() + at), cost);
            self.dual.set_column_bounds(Col::new(2 * col.index() + at), range);
        }
    }

    /// See [`Simplex::set_refinement`].
    pub fn set_refinement(&mut self, always: bool) {
        self.dual.set_refinement(always);
    }

    /// The bound that the prices prove, whatever the round-off. It is infinite if they prove none.
    #[doc(alias = "dual bound", alias = "safe bound")]
    pub fn bound(&self) -> f64 {
        let (mut model, mut duals) = (self.model.clone(), self.duals().into_vec());
        for (row, dual) in (model.row_count()..).zip(duals.split_off(model.row_count())) {
            if let Some(cut) = self.cut(Row::new(row)).filter(|_| dual != 0.0) {
                model.add_row(Bounds::at_least(cut.lower), &cut.entries);
                duals.push(dual);
            }
        }
        safe::bound(&model, &duals)
    }

    /// See [`Simplex::set_form`].
    pub fn set_form(&mut self, form: Form) {
        self.dual.set_form(form);
    }

    /// Adds a row, unless the same one is there. Returns its place.
    pub fn add(&mut self, cut: Cut<T>) -> Result<Row, Error> {
        let col = self.dual.add(transpose(cut, self.sense()))?;
        Ok(self.row_of(col))
    }

    /// The place of a found row with the same entries and right-hand side.
    pub fn find<U>(&self, cut: &Cut<U>) -> Option<Row> {
        self.dual.find(&column_of(cut, self.sense())).map(|col| self.row_of(col))
    }

    /// A found row, with its payload. A written one has none.
    pub fn cut(&self, row: Row) -> Option<&Cut<T>> {
        self.dual.payload(Col::new(
            self.first_found() + row.index().checked_sub(self.model.row_count())?,
        ))
    }

    /// Whether a row is one of those that fix the present point.
    pub fn is_binding(&self, row: Row) -> bool {
        self.multipliers(row)
            .any(|(col, _)| self.dual.simplex().column_status(col) == Status::Basic)
    }

    /// Takes out the found rows that `keep` refuses. The others move up in order.
    pub fn retain(&mut self, mut keep: impl FnMut(Row, &Cut<T>) -> bool) {
        let (first, written) = (self.first_found(), self.model.row_count());
        self.dual.retain(|col, cut| keep(Row::new(col.index() - first + written), cut));
    }

    /// The objective where the last solve ended.
    pub fn objective(&self) -> f64 {
        self.model.objective(&self.values)
    }

    /// The value of each column where the last solve ended.
    pub fn values(&self) -> &IdVec<Col, f64> {
        &self.values
    }

    /// The price of each row where the last solve ended.
    pub fn duals(&self) -> IdVec<Row, f64> {
        self.by_rows(self.dual.simplex().values(), self.sense().sign())
    }

    /// The proof, if the last solve ended [infeasible](End::Infeasible).
    pub fn farkas(&self) -> Option<Farkas> {
        Some(Farkas::new(self.by_rows(self.dual.simplex().ray()?.direction(), 1.0)))
    }

    /// The ray, if the last solve ended [unbounded](End::Unbounded).
    pub fn ray(&self) -> Option<Ray> {
        Some(Ray::new(self.dual.simplex().farkas()?.multipliers().to_vec().into()))
    }

    /// Solves with the rows so far, and asks no oracle.
    ///
    /// Here [`End::Unbounded`] gives a ray, but no feasible point.
    pub fn solve_written(&mut self, method: Method, monitor: &mut Monitor<'_>) -> End {
        let method = match method {
            Method::Primal => Method::Dual,
            Method::Dual => Method::Primal,
            other => other,
        };
        let end = self.dual.solve_written(method, monitor);
        self.read(end)
    }

    /// Solves by the dual method: whenever no row so far is violated, `oracle` is asked for more.
    ///
    /// While the objective is unbounded, it is asked along a ray. The answer is checked on the rows
    /// found; that no other row matters is the oracle's word.
    pub fn solve(
        &mut self,
        oracle: &mut impl RowOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        let mut oracle = linear(oracle, self.sense());
        self.conclude(monitor, |dual, monitor| dual.generate(&mut oracle, monitor))
    }

    /// Solves by the primal method, which asks `oracle` for the least ratio at every pivot.
    ///
    /// `start` satisfies every unwritten row, and so does each later point.
    pub fn solve_ratio(
        &mut self,
        oracle: &mut impl RowRatioOracle<T>,
        start: &[f64],
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        let (mut cuts, sense) = (Vec::new(), self.sense());
        let mut oracle = |step: PriceStep<'_>, found: &mut Vec<Column<Cut<T>>>| {
            let step = PointStep::new(step.from.as_slice(), step.along.as_slice(), step.limit);
            let search = oracle.first_binding(step, &mut cuts);
            found.extend(cuts.drain(..).map(|cut| transpose(cut, sense)));
            search
        };
        self.conclude(monitor, |dual, monitor| dual.generate_by_ratio(&mut oracle, start, monitor))
    }

    /// Solves by the primal method with a linear oracle, which Newton's iteration makes a ratio
    /// oracle. If no point satisfies every row, the dual method proves that.
    pub fn solve_newton(
        &mut self,
        oracle: &mut impl RowOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        let mut oracle = linear(oracle, self.sense());
        self.conclude(monitor, |dual, monitor| dual.generate_by_newton(&mut oracle, monitor))
    }

    /// A point that satisfies every row, from the linear form with an objective of zero.
    pub fn find_start(
        &mut self,
        oracle: &mut impl RowOracle<T>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let mut oracle = linear(oracle, self.sense());
        self.dual.find_start(&mut oracle, monitor)
    }

    /// Runs `generate` on the dual. A ray needs a feasible point too, which a second run looks for.
    fn conclude(
        &mut self,
        monitor: &mut Monitor<'_>,
        mut generate: impl FnMut(&mut ColumnProgram<Cut<T>>, &mut Monitor<'_>) -> Result<End, Error>,
    ) -> Result<Outcome, Error> {
        let end = generate(&mut self.dual, monitor)?;
        let mut end = self.read(end);
        let ray = self.ray();
        if end == End::Unbounded {
            let costs: Vec<_> = self.model.columns().map(|col| (col, self.cost(col))).collect();
            costs.iter().for_each(|&(col, _)| self.set_cost(col, 0.0));
            let aimless = generate(&mut self.dual, monitor);
            costs.iter().for_each(|&(col, cost)| self.set_cost(col, cost));
            end = Some(self.read(aimless?)).filter(|&found| found != End::Optimal).unwrap_or(end);
        }
        let mut model = self.model.clone();
        for cut in (0..self.row_count()).filter_map(|row| self.cut(Row::new(row))) {
            model.add_row(Bounds::at_least(cut.lower), &cut.entries);
        }
        let best = Solution::new(&model, self.values.clone(), self.duals());
        let outcome = checked(&model, end, best, self.farkas(), ray);
        if self.dual.refine_after(end, &outcome) {
            return self.conclude(monitor, generate);
        }
        Ok(match (end, outcome) {
            // A point counts only if the oracle has vouched for it.
            (End::Stopped(reason), _) => Outcome::Stopped { reason, bound: self.bound() },
            (End::Infeasible, Outcome::Feasible { bound, .. }) => {
                Outcome::Stopped { reason: Limit::Numerical, bound }
            }
            (_, outcome) => outcome,
        })
    }

    /// Takes the values from the dual's prices, and puts its end in this program's terms.
    fn read(&mut self, end: End) -> End {
        let (sign, simplex) = (-self.sense().sign(), self.dual.simplex());
        for ((col, value), price) in
            self.model.columns().zip(self.values.iter_mut()).zip(simplex.duals().iter())
        {
            let Bounds { lower, upper } = self.model.column_bounds(col);
            *value = (sign * price).max(lower).min(upper) + 0.0;
        }
        match end {
            End::Infeasible => End::Unbounded,
            End::Unbounded => End::Infeasible,
            end => end,
        }
    }

    fn first_found(&self) -> usize {
        2 * (self.model.column_count() + self.model.row_count())
    }

    fn row_of(&self, col: Col) -> Row {
        Row::new(col.index() - self.first_found() + self.model.row_count())
    }

    /// The dual's columns for a row, each with the sign of its weight.
    fn multipliers(&self, row: Row) -> impl Iterator<Item = (Col, f64)> {
        let (first, count) = match row.index().checked_sub(self.model.row_count()) {
            Some(nth) => (self.first_found() + nth, 1),
            None => (2 * (self.model.column_count() + row.index()), 2),
        };
        (first..first + count).map(Col::new).zip([1.0, -1.0])
    }

    fn by_rows(&self, weights: &IdVec<Col, f64>, sign: f64) -> IdVec<Row, f64> {
        let weight = |row| {
            self.multipliers(Row::new(row))
                .map(|(col, way)| sign * way * weights[col].max(0.0))
                .sum()
        };
        (0..self.row_count()).map(weight).collect()
    }
}

/// The cost and bounds of the multiplier of one bound. An infinite bound has none.
fn multiplier(sign: f64, end: f64) -> (f64, Bounds) {
    if end.is_finite() { (sign * end, Bounds::NON_NEGATIVE) } else { (0.0, Bounds::exactly(0.0)) }
}

fn column_of<T>(cut: &Cut<T>, sense: Sense) -> Column<()> {
    let entries = cut.entries.iter().map(|(col, value)| (Row::new(col.index()), -value));
    Column::new(sense.sign() * cut.lower, entries, ())
}

fn transpose<T>(mut cut: Cut<T>, sense: Sense) -> Column<Cut<T>> {
    let (plain, claim, name) = (column_of(&cut, sense), cut.claim.take(), cut.name.take());
    let mut column = Column::new(plain.cost, [], cut);
    (column.entries, column.claim, column.name) = (plain.entries, claim, name);
    column
}

/// A row oracle as the column oracle of the dual, where a gain is a violation.
fn linear<T>(
    oracle: &mut impl RowOracle<T>,
    sense: Sense,
) -> impl FnMut(Prices<'_>, &mut Vec<Column<Cut<T>>>) -> Search {
    let mut cuts = Vec::new();
    move |prices, found| {
        let values = prices.as_slice();
        let point =
            if prices.cost_weight() == 0.0 { Point::along(values) } else { Point::at(values) };
        let search = oracle.separate(point, &mut cuts);
        found.extend(cuts.drain(..).map(|cut| transpose(cut, sense)));
        search
    }
}
