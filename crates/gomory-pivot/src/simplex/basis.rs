//! Which variables are basic, and where the others rest.

use gomory_core::{Basis, Bounds, Col, Row, Status};

use super::{Basic, DOWN, EITHER, HELD, OUTSIDE, STALE, Simplex, UP, Variable, ordinary};

impl Simplex {
    /// Where the basis puts a column's value.
    pub fn column_status(&self, col: Col) -> Status {
        self.status(self.var(Variable::Column(col)))
    }

    /// Where the basis puts a row's activity.
    pub fn row_status(&self, row: Row) -> Status {
        self.status(self.var(Variable::Row(row)))
    }

    fn status(&self, var: usize) -> Status {
        match self.state.ways[var] {
            UP => Status::AtLower,
            DOWN => Status::AtUpper,
            EITHER => Status::Free,
            _ if self.state.positions[var] != OUTSIDE => Status::Basic,
            _ if self.state.reduced[var] < 0.0 => Status::AtUpper,
            _ => Status::AtLower,
        }
    }

    /// The present basis, to be [given back](Self::set_basis).
    pub fn basis(&self) -> Basis {
        let statuses = |vars: &[u32]| vars.iter().map(|&var| self.status(var as usize)).collect();
        let (columns, rows): (Vec<_>, Vec<_>) =
            (statuses(&self.var_of_col), statuses(&self.var_of_row));
        Basis::new(columns.into(), rows.into())
    }

    /// Makes the next solve begin at `basis`, which is repaired if it is singular or does not fit.
    ///
    /// Columns that it does not mention rest at a bound, and such rows are basic.
    pub fn set_basis(&mut self, basis: &Basis) {
        self.state.value_age = STALE;
        self.is_cold = false;
        let mut changed = false;
        for var in 0..self.var_count() {
            let status = match self.owners[var] {
                Variable::Column(col) => {
                    basis.columns().get(col.index()).unwrap_or(&Status::AtLower)
                }
                Variable::Row(row) => basis.rows().get(row.index()).unwrap_or(&Status::Basic),
            };
            let was_basic = self.state.positions[var] != OUTSIDE;
            changed |= was_basic != (*status == Status::Basic);
            if *status != Status::Basic {
                self.state.positions[var] = OUTSIDE;
                self.rest(var, *status == Status::AtUpper);
            } else if !was_basic {
                self.append_basic(var);
            }
        }
        if changed {
            self.close_gaps();
            self.basis_changed();
            self.state.dual_age = STALE;
        }
    }

    /// Whether there is one basic variable for each row, and every other rests where its way says.
    pub(super) fn is_consistent(&self) -> bool {
        let state = &self.state;
        let is_placed = |var: usize| {
            let (limits, way, value) = (state.limits[var], state.ways[var], state.values[var]);
            match state.basics.get(state.positions[var] as usize) {
                Some(basic) => {
                    state.heads[state.positions[var] as usize] as usize == var
                        && (way, basic.lower, basic.upper) == (HELD, limits.lower, limits.upper)
                }
                None if way == HELD => limits.lower >= limits.upper,
                None if way == EITHER => value == 0.0 && limits.excess(0.0) < 0.0,
                None => value == limits.pressed(f64::from(way)),
            }
        };
        let basic_count = state.positions.iter().filter(|&&position| position != OUTSIDE).count();
        basic_count == self.row_count() && (0..self.var_count()).all(is_placed)
    }

    pub(super) fn append_basic(&mut self, var: usize) {
        let state = &mut self.state;
        let Bounds { lower, upper } = state.limits[var];
        (state.positions[var], state.ways[var]) = (state.heads.len() as u32, HELD);
        state.values[var] = 0.0;
        state.heads.push(var as u32);
        state.basics.push(Basic { value: 0.0, lower, upper, weight: 1.0 });
    }

    /// Drops the positions whose variables are no longer basic.
    pub(super) fn close_gaps(&mut self) {
        let (state, mut kept) = (&mut self.state, 0);
        for position in 0..state.heads.len() {
            let var = state.heads[position] as usize;
            if state.positions[var] != OUTSIDE {
                (state.heads[kept], state.basics[kept]) = (var as u32, state.basics[position]);
                state.positions[var] = kept as u32;
                kept += 1;
            }
        }
        state.heads.truncate(kept);
        state.basics.truncate(kept);
    }

    /// Notes a change of the basis other than by a pivot.
    pub(super) fn basis_changed(&mut self) {
        self.factor.invalidate();
        self.edges.forget();
        self.state.value_age = STALE;
    }

    /// Puts a nonbasic variable at a bound: the upper if `high` and there is a choice.
    #[inline]
    pub(super) fn rest(&mut self, var: usize, high: bool) {
        let (limits, old) = (self.state.limits[var], self.state.values[var]);
        let Bounds { lower, upper } = ordinary(limits);
        let (way, value) = if lower >= upper {
            (HELD, lower)
        } else if old == if high { limits.upper } else { limits.lower } {
            (if high { DOWN } else { UP }, old)
        } else if upper.is_finite() && (high || lower.is_infinite()) {
            (DOWN, upper)
        } else if lower.is_finite() {
            (UP, lower)
        } else {
            (EITHER, 0.0)
        };
        self.state.ways[var] = way;
        self.state.values[var] = value;
        if value != old && self.state.value_age != STALE {
            self.drift.add(value - old, self.columns.get(var));
            self.state.note_move(value - old);
        }
    }

    /// Step C. The variable at `position` leaves, at its upper bound if `high`, and `entering`,
    /// whose column after `P` is at hand, takes its place with the value `value`.
    #[inline]
    pub(super) fn exchange(&mut self, position: usize, high: bool, entering: usize, value: f64) {
        let state = &mut self.state;
        let leaving = std::mem::replace(&mut state.heads[position], entering as u32) as usize;
        state.note_move(value - state.values[entering]);
        let basic = &mut state.basics[position];
        state.ways[leaving] = match high {
            _ if basic.lower >= basic.upper => HELD,
            true => DOWN,
            false => UP,
        };
        state.values[leaving] = if high { basic.upper } else { basic.lower };
        let Bounds { lower, upper } = state.limits[entering];
        *basic = Basic { value, lower, upper, weight: basic.weight };
        (state.positions[leaving], state.positions[entering]) = (OUTSIDE, position as u32);
        (state.ways[entering], state.reduced[entering], state.values[entering]) = (HELD, 0.0, 0.0);
        state.value_age = state.value_age.saturating_add(1);
        state.dual_age = state.dual_age.saturating_add(1);
        self.factor.update(position, &self.column);
    }

    /// Factors the basis. If it is singular, logicals take the place of what depends on the rest.
    pub(super) fn factor_basis(&mut self) {
        /// Computing values and reduced costs visits each entry about this often.
        const VISITS: usize = 2;
        let overhead = VISITS * (self.entry_count + self.var_count());
        let side = self.row_count();
        for attempt in 0.. {
            let Err(mut defect) =
                self.factor.build(&self.columns, &self.state.heads, side, overhead)
            else {
                return;
            };
            if attempt >= 3 {
                (defect.positions, defect.rows) = ((0..side).collect(), (0..side).collect());
            }
            self.basis_changed();
            self.state.dual_age = STALE;
            for position in defect.positions {
                let (var, basic) =
                    (self.state.heads[position] as usize, self.state.basics[position]);
                self.state.positions[var] = OUTSIDE;
                self.rest(var, basic.upper - basic.value < basic.value - basic.lower);
            }
            self.close_gaps();
            for row in defect.rows {
                self.append_basic(self.var_of_row[row] as usize);
            }
        }
    }
}
