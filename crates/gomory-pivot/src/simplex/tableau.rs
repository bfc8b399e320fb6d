//! Rows and columns of the tableau, for cuts and ranging.
//!
//! A basic variable `v` and the nonbasic ones `v_j` satisfy `v + Σ t_j·v_j = 0`.

use super::{OUTSIDE, Simplex, Variable};

/// Scaled entries up to this size are round-off.
const NEGLIGIBLE: f64 = 1e-12;

impl Simplex {
    /// Replaces `out` by the `t_j` of the basic variable `v` in `v + Σ t_j·v_j = 0`.
    ///
    /// Returns `false` if the variable is not basic.
    pub fn tableau_row(&mut self, variable: Variable, out: &mut Vec<(Variable, f64)>) -> bool {
        out.clear();
        let basic = self.var(variable);
        if !self.locate_row(basic) {
            return false;
        }
        self.pivot_row.compute(&self.row, &self.rows, self.owners.len());
        self.pivot_row.list();
        for (var, rate) in self.pivot_row.work.nonzeros() {
            if self.state.positions[var] == OUTSIDE && rate.abs() > NEGLIGIBLE {
                out.push((self.owners[var], rate * self.scales[basic] / self.scales[var]));
            }
        }
        true
    }

    /// Replaces `out` by the `t_j` of the nonbasic variable `v_j` in the row of each basic one.
    ///
    /// Returns `false` if the variable is basic.
    pub fn tableau_column(&mut self, variable: Variable, out: &mut Vec<(Variable, f64)>) -> bool {
        out.clear();
        self.make_current();
        let var = self.var(variable);
        if self.state.positions[var] != OUTSIDE {
            return false;
        }
        self.column.load(self.columns.get(var));
        self.factor.ftran(&mut self.column);
        for (position, rate) in self.column.nonzeros().filter(|pair| pair.1.abs() > NEGLIGIBLE) {
            let basic = self.state.heads[position] as usize;
            out.push((self.owners[basic], rate * self.scales[basic] / self.scales[var]));
        }
        true
    }

    /// Computes the row of `P` that belongs to `var`, if it is basic.
    fn locate_row(&mut self, var: usize) -> bool {
        self.make_current();
        let position = self.state.positions[var];
        if position != OUTSIDE {
            self.factor.btran_leaving(position as usize, &mut self.row);
        }
        position != OUTSIDE
    }
}
