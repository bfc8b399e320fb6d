//! The basis and its tableau, for warm starts, cuts and ranging.
//!
//! A basic variable `v` and the nonbasic ones `v_j` satisfy `v + Σ t_j·v_j = 0`.

use gomory_core::{Basis, Col, Row, Status};

use super::Simplex;
use crate::tableau::{OUTSIDE, Variable};

/// Scaled entries up to this size are round-off.
const NEGLIGIBLE: f64 = 1e-12;

impl Simplex {
    /// Where the basis puts a column's value.
    pub fn column_status(&self, col: Col) -> Status {
        self.tableau.status(self.tableau.program.var(Variable::Column(col)))
    }

    /// Where the basis puts a row's activity.
    pub fn row_status(&self, row: Row) -> Status {
        self.tableau.status(self.tableau.program.var(Variable::Row(row)))
    }

    /// The present basis, to be [given back](Self::set_basis).
    pub fn basis(&self) -> Basis {
        let statuses =
            |vars: &[u32]| vars.iter().map(|&var| self.tableau.status(var as usize)).collect();
        let (columns, rows): (Vec<_>, Vec<_>) = (
            statuses(&self.tableau.program.var_of_col),
            statuses(&self.tableau.program.var_of_row),
        );
        Basis::new(columns.into(), rows.into())
    }

    /// Makes the next solve begin at `basis`, which is repaired if it is singular or does not fit.
    ///
    /// Columns that it does not mention rest at a bound, and such rows are basic.
    #[doc(alias = "warm start")]
    pub fn set_basis(&mut self, basis: &Basis) {
        self.is_cold = false;
        self.tableau.set_basis(basis);
    }

    /// Replaces `out` by the `t_j` of the basic variable `v` in `v + Σ t_j·v_j = 0`.
    ///
    /// Returns `false` if the variable is not basic.
    pub fn tableau_row(&mut self, variable: Variable, out: &mut Vec<(Variable, f64)>) -> bool {
        out.clear();
        let basic = self.tableau.program.var(variable);
        if !self.tableau.locate_row(basic) {
            return false;
        }
        self.tableau.pivot_row.compute(
            &self.tableau.row,
            &self.tableau.program.rows,
            self.tableau.program.owners.len(),
        );
        self.tableau.pivot_row.list();
        for (var, rate) in self.tableau.pivot_row.work.nonzeros() {
            if self.tableau.state.positions[var] == OUTSIDE && rate.abs() > NEGLIGIBLE {
                out.push((
                    self.tableau.program.owners[var],
                    rate * self.tableau.program.scales[basic] / self.tableau.program.scales[var],
                ));
            }
        }
        true
    }

    /// Replaces `out` by the `t_j` of the nonbasic variable `v_j` in the row of each basic one.
    ///
    /// Returns `false` if the variable is basic.
    pub fn tableau_column(&mut self, variable: Variable, out: &mut Vec<(Variable, f64)>) -> bool {
        out.clear();
        self.tableau.make_current();
        let var = self.tableau.program.var(variable);
        if self.tableau.state.positions[var] != OUTSIDE {
            return false;
        }
        self.tableau.column.load(self.tableau.program.columns.get(var));
        self.tableau.factor.ftran(&mut self.tableau.column);
        for (position, rate) in
            self.tableau.column.nonzeros().filter(|pair| pair.1.abs() > NEGLIGIBLE)
        {
            let basic = self.tableau.state.heads[position] as usize;
            out.push((
                self.tableau.program.owners[basic],
                rate * self.tableau.program.scales[basic] / self.tableau.program.scales[var],
            ));
        }
        true
    }
}
