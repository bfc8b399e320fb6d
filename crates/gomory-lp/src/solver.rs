//! A model that stays warm between solves.

use std::borrow::Cow;

use gomory_core::{Basis, Bounds, Col, IdVec, Model, Monitor, Outcome, Row, SparseVec, Status};
use gomory_pivot::Simplex;

use crate::engine::{self, Found};
use crate::{Error, Options, Ranging};

/// A linear program that can be solved, changed and solved again from where it stood.
///
/// The first solve is presolved. Later ones go on from the basis, on the model as it is.
/// Methods that take one [`Row`] or [`Col`] panic on one from another model, as [`Model`]'s do.
#[derive(Clone)]
pub struct Solver<'a> {
    model: Cow<'a, Model>,
    options: Options,
    /// The kernel, once it holds the model itself and not a reduction of it.
    simplex: Option<Simplex>,
    basis: Option<Basis>,
    /// The feasible point from which the ray of an unbounded model starts.
    ray_start: Option<IdVec<Col, f64>>,
    /// Whether the model is known to be valid.
    is_valid: bool,
    /// Whether `basis` is optimal for the model as it is.
    is_optimal: bool,
}

impl Solver<'static> {
    /// A solver that owns its model.
    pub fn new(model: Model, options: Options) -> Self {
        Self::of(Cow::Owned(model), options)
    }
}

impl<'a> Solver<'a> {
    /// A solver that copies the model only if it is changed.
    pub fn borrowing(model: &'a Model, options: Options) -> Self {
        Self::of(Cow::Borrowed(model), options)
    }

    fn of(model: Cow<'a, Model>, options: Options) -> Self {
        let (simplex, basis, ray_start) = (None, None, None);
        Self { model, options, simplex, basis, ray_start, is_valid: false, is_optimal: false }
    }

    /// The model, with all changes so far.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Solves with no limit.
    pub fn solve(&mut self) -> Result<Outcome, Error> {
        self.solve_with(&mut Monitor::default())
    }

    /// Solves. The answer has been checked on the model. After a limit, another call goes on.
    pub fn solve_with(&mut self, monitor: &mut Monitor) -> Result<Outcome, Error> {
        let model = &*self.model;
        if !self.is_valid {
            model.validate()?;
            if !self.options.relax {
                model.refuse_disjunctions("a linear program")?;
                if let Some(col) = model.columns().find(|&col| model.is_integer(col)) {
                    return Err(Error::Integer { column: model.column_name(col).into() });
                }
            }
            self.is_valid = true;
        }
        if let Some(values) = self.options.start.take() {
            self.basis.get_or_insert_with(|| engine::basis_near(model, values));
        }
        let Found { outcome, basis, ray_start } = if self.basis.is_none() && self.simplex.is_none()
        {
            engine::solve_cold(model, &self.options, &mut self.simplex, monitor)?
        } else {
            let simplex = warm(&mut self.simplex, model, self.basis.as_ref())?;
            engine::solve_checked(model, simplex, self.options.simplex, monitor)?
        };
        (self.basis, self.ray_start, self.is_optimal) = (basis, ray_start, outcome.is_optimal());
        Ok(outcome)
    }

    /// The basis at which the last solve ended, to be kept and [given back](Self::set_basis).
    pub fn basis(&self) -> Option<&Basis> {
        self.basis.as_ref()
    }

    /// Makes the next solve begin at `basis`, which is repaired if it does not fit the model.
    pub fn set_basis(&mut self, basis: Basis) {
        if let Some(simplex) = &mut self.simplex {
            simplex.set_basis(&basis);
        }
        (self.basis, self.is_optimal) = (Some(basis), false);
    }

    /// After an unbounded outcome, a feasible point. With the ray it is the whole proof.
    pub fn ray_start(&self) -> Option<&IdVec<Col, f64>> {
        self.ray_start.as_ref()
    }

    /// How far each cost and right-hand side can move before the basis stops being optimal.
    ///
    /// Gives nothing unless the last solve was optimal and the model has not changed since, or if
    /// `monitor` stops it. It takes one solve with the basis for each row.
    pub fn ranging(&mut self, monitor: &mut Monitor) -> Option<Ranging> {
        let basis = self.basis.as_ref().filter(|_| self.is_optimal)?;
        let simplex = warm(&mut self.simplex, &self.model, Some(basis)).ok()?;
        let found =
            engine::solve_checked(&self.model, simplex, self.options.simplex, monitor).ok()?;
        self.basis = found.basis;
        found.outcome.is_optimal().then(|| Ranging::new(&self.model, simplex, monitor))?
    }

    /// Sets a column's coefficient in the objective.
    pub fn set_cost(&mut self, col: Col, cost: f64) {
        self.model.to_mut().set_cost(col, cost);
        self.change(cost.is_finite(), |simplex| simplex.set_cost(col, cost));
    }

    /// Sets the bounds on a column's value.
    pub fn set_column_bounds(&mut self, col: Col, bounds: Bounds) {
        self.model.to_mut().set_column_bounds(col, bounds);
        self.change(bounds.is_valid(), |simplex| simplex.set_column_bounds(col, bounds));
    }

    /// Sets the bounds on a row's activity.
    pub fn set_row_bounds(&mut self, row: Row, bounds: Bounds) {
        self.model.to_mut().set_row_bounds(row, bounds);
        self.change(bounds.is_valid(), |simplex| simplex.set_row_bounds(row, bounds));
    }

    /// Adds a continuous column. Entries in the same row are added up.
    pub fn add_column(
        &mut self,
        cost: f64,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Col {
        let entries: SparseVec<Row> = entries.into_iter().collect();
        let rows = self.model.row_count();
        let fits = entries.iter().all(|(row, value)| row.index() < rows && value.is_finite());
        self.change(fits && cost.is_finite() && bounds.is_valid(), |simplex| {
            simplex.add_column(cost, bounds, entries.iter());
        });
        self.model.to_mut().add_column(cost, bounds, entries)
    }

    /// Adds a row. Entries in the same column are added up.
    pub fn add_row(
        &mut self,
        bounds: Bounds,
        entries: impl IntoIterator<Item = (Col, f64)>,
    ) -> Row {
        let entries: SparseVec<Col> = entries.into_iter().collect();
        let columns = self.model.column_count();
        let fits = entries.iter().all(|(col, value)| col.index() < columns && value.is_finite());
        self.change(fits && bounds.is_valid(), |simplex| {
            simplex.add_row(bounds, entries.iter());
        });
        self.model.to_mut().add_row(bounds, entries)
    }

    /// Changes the model in any other way, such as a coefficient, a name or the sense.
    ///
    /// The next solve still starts from the basis, but sets the kernel up again.
    pub fn model_mut(&mut self) -> &mut Model {
        self.change(false, |_| {});
        self.model.to_mut()
    }

    /// Takes out the rows and columns that are not wanted. The others move up in order.
    ///
    /// The basis of those that stay is kept.
    pub fn retain(
        &mut self,
        mut rows: impl FnMut(Row) -> bool,
        mut columns: impl FnMut(Col) -> bool,
    ) {
        let rows: Vec<_> = self.model.rows().filter(|&row| rows(row)).collect();
        let columns: Vec<_> = self.model.columns().filter(|&col| columns(col)).collect();
        // An invalid model stays as it is, for the next solve to report.
        if self.model.validate().is_err() {
            return;
        }
        let mut kept = engine::submodel(&self.model, &rows, &columns);
        kept.set_name(self.model.name());
        for (new, &row) in kept.rows().zip(&rows) {
            kept.set_row_name(new, self.model.row_name(row));
        }
        for (new, &col) in kept.columns().zip(&columns) {
            kept.set_column_name(new, self.model.column_name(col));
            kept.set_integer(new, self.model.is_integer(col));
        }
        self.basis = self.basis.take().map(|basis| {
            let column =
                |col: &Col| basis.columns().get(col.index()).copied().unwrap_or(Status::AtLower);
            let row = |row: &Row| basis.rows().get(row.index()).copied().unwrap_or(Status::Basic);
            Basis::new(columns.iter().map(column).collect(), rows.iter().map(row).collect())
        });
        self.model = Cow::Owned(kept);
        self.change(false, |_| {});
    }

    /// Passes a change on to the kernel, or drops the kernel if the change needs validating.
    fn change(&mut self, is_valid: bool, apply: impl FnOnce(&mut Simplex)) {
        (self.is_optimal, self.ray_start) = (false, None);
        self.is_valid &= is_valid;
        match &mut self.simplex {
            Some(simplex) if is_valid => apply(simplex),
            _ => self.simplex = None,
        }
    }
}

/// The kernel in `slot`, which is set up at `basis` if there is none.
fn warm<'s>(
    slot: &'s mut Option<Simplex>,
    model: &Model,
    basis: Option<&Basis>,
) -> Result<&'s mut Simplex, Error> {
    Ok(match slot {
        Some(simplex) => simplex,
        None => slot.insert(engine::kernel_at(model, basis)?),
    })
}

impl std::fmt::Debug for Solver<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Solver");
        fields.field("model", &self.model).field("options", &self.options).finish_non_exhaustive()
    }
}
