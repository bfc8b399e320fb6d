//! Sensitivity of an optimal basis to one cost or one right-hand side at a time.

use gomory_core::{Bounds, Col, IdVec, Model, Monitor, Row, Status};
use gomory_pivot::{Simplex, Variable};

/// Entries of the tableau that are smaller than this are round-off.
const NEGLIGIBLE: f64 = 1e-11;

/// For each cost and right-hand side, the values it can take alone while the basis stays optimal.
///
/// Within the range of a cost the values stay as they are; within that of a right-hand side the
/// duals do. At a degenerate optimum they may stay for longer, under another basis.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ranging {
    costs: IdVec<Col, Bounds>,
    sides: IdVec<Row, Bounds>,
}

impl Ranging {
    /// The range of each column's cost.
    pub fn costs(&self) -> &IdVec<Col, Bounds> {
        &self.costs
    }

    /// The range of each row's right-hand side: the bound that holds it, else the nearer bound.
    ///
    /// Both bounds of an equation move together.
    pub fn right_hand_sides(&self) -> &IdVec<Row, Bounds> {
        &self.sides
    }

    /// Reads the ranges off `simplex`, which holds `model` at an optimum.
    pub(crate) fn new(model: &Model, simplex: &mut Simplex, monitor: &Monitor) -> Option<Self> {
        let mut tableau = Tableau { model, simplex, line: Vec::new() };
        let costs = model.columns().map(|col| monitor.check().ok().map(|()| tableau.cost(col)));
        let costs = costs.collect::<Option<_>>()?;
        let sides = model.rows().map(|row| monitor.check().ok().map(|()| tableau.side(row)));
        Some(Self { costs, sides: sides.collect::<Option<_>>()? })
    }
}

struct Tableau<'a> {
    model: &'a Model,
    simplex: &'a mut Simplex,
    line: Vec<(Variable, f64)>,
}

impl Tableau<'_> {
    /// A variable's bounds, value, reduced cost and status.
    fn state(&self, variable: Variable) -> (Bounds, f64, f64, Status) {
        let (model, at) = (self.model, &*self.simplex);
        match variable {
            Variable::Column(col) => (
                model.column_bounds(col),
                at.values()[col],
                at.reduced_costs()[col],
                at.column_status(col),
            ),
            Variable::Row(row) => {
                (model.row_bounds(row), at.activities()[row], at.duals()[row], at.row_status(row))
            }
        }
    }

    /// A step `δ` in the cost of a basic column takes `δ·t` off each reduced cost in its row of the
    /// tableau; for a nonbasic column it adds `δ` to its own. All must keep their signs.
    fn cost(&mut self, col: Col) -> Bounds {
        self.line.clear();
        if !self.simplex.tableau_row(Variable::Column(col), &mut self.line) {
            self.line = vec![(Variable::Column(col), -1.0)];
        }
        let sign = self.model.sense().sign();
        let limits = self.line.iter().map(|&(variable, rate)| {
            let (bounds, _, reduced, status) = self.state(variable);
            let allowed = match status {
                _ if bounds.lower == bounds.upper => Bounds::FREE,
                Status::AtLower => Bounds::NON_NEGATIVE,
                Status::AtUpper => Bounds::at_most(0.0),
                Status::Basic | Status::Free => Bounds::exactly(0.0),
            };
            (sign * reduced, -sign * rate, allowed)
        });
        around(self.model.cost(col), limits)
    }

    /// A step `δ` in a bound that holds its row takes `δ·t` off each basic variable.
    fn side(&mut self, row: Row) -> Bounds {
        let (bounds, level, _, status) = self.state(Variable::Row(row));
        self.line.clear();
        if !self.simplex.tableau_column(Variable::Row(row), &mut self.line) {
            return match bounds {
                _ if bounds == Bounds::FREE => Bounds::FREE,
                _ if bounds.lower == bounds.upper => bounds,
                _ if bounds.upper - level <= level - bounds.lower => {
                    Bounds::at_least(level.min(bounds.upper))
                }
                _ => Bounds::at_most(level.max(bounds.lower)),
            };
        }
        let (side, room) = match status {
            _ if bounds.lower == bounds.upper => (bounds.lower, Bounds::FREE),
            Status::AtLower => (bounds.lower, Bounds::at_most(bounds.upper)),
            Status::AtUpper => (bounds.upper, Bounds::at_least(bounds.lower)),
            Status::Basic | Status::Free => return Bounds::FREE,
        };
        let limits = self.line.iter().map(|&(variable, rate)| {
            let (bounds, value, ..) = self.state(variable);
            (value, -rate, bounds)
        });
        around(side, limits.chain([(side, 1.0, room)]))
    }
}

/// The interval of `centre + δ` in which each `value + δ·rate` stays within its bounds.
fn around(centre: f64, limits: impl Iterator<Item = (f64, f64, Bounds)>) -> Bounds {
    let mut step = Bounds::FREE;
    for (value, rate, bounds) in limits.filter(|limit| limit.1.abs() > NEGLIGIBLE) {
        let (a, b) =
            ((bounds.lower - value).min(0.0) / rate, (bounds.upper - value).max(0.0) / rate);
        step = Bounds::between(step.lower.max(a.min(b)), step.upper.min(a.max(b)));
    }
    Bounds::between(centre + step.lower, centre + step.upper)
}
