//! Which variables are basic, and where the others rest.

use gomory_core::{Basis, Bounds, Status};

use super::Tableau;
use super::program::Variable;
use super::state::{Basic, DOWN, EITHER, HELD, OUTSIDE, STALE, UP, ordinary};

/// No pivot is smaller.
pub(crate) const LEAST_PIVOT: f64 = 1e-11;
/// The share by which a pivot's row and column may disagree on it, and the same with fresh factors.
const MISMATCH: f64 = 1e-7;
const FRESH_MISMATCH: f64 = 1e-3;

impl Tableau {
    pub(crate) fn status(&self, var: usize) -> Status {
        match self.state.directions[var] {
            UP => Status::AtLower,
            DOWN => Status::AtUpper,
            EITHER => Status::Free,
            _ if self.state.positions[var] != OUTSIDE => Status::Basic,
            _ if self.state.reduced[var] < 0.0 => Status::AtUpper,
            _ => Status::AtLower,
        }
    }

    pub(crate) fn set_basis(&mut self, basis: &Basis) {
        self.state.value_age = STALE;
        let mut changed = false;
        for var in 0..self.program.var_count() {
            let status = match self.program.owners[var] {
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
    pub(crate) fn is_consistent(&self) -> bool {
        let state = &self.state;
        let is_placed = |var: usize| {
            let (working, direction, value) =
                (state.working_bounds[var], state.directions[var], state.values[var]);
            match state.basics.get(state.positions[var] as usize) {
                Some(basic) => {
                    state.heads[state.positions[var] as usize] as usize == var
                        && (direction, basic.lower, basic.upper)
                            == (HELD, working.lower, working.upper)
                }
                None if direction == HELD => working.lower >= working.upper,
                None if direction == EITHER => value == 0.0 && working.excess(0.0) < 0.0,
                None => value == working.pressed(f64::from(direction)),
            }
        };
        let basic_count = state.positions.iter().filter(|&&position| position != OUTSIDE).count();
        basic_count == self.program.row_count() && (0..self.program.var_count()).all(is_placed)
    }

    pub(crate) fn append_basic(&mut self, var: usize) {
        let state = &mut self.state;
        let Bounds { lower, upper } = state.working_bounds[var];
        (state.positions[var], state.directions[var]) = (state.heads.len() as u32, HELD);
        state.values[var] = 0.0;
        state.heads.push(var as u32);
        state.basics.push(Basic { value: 0.0, lower, upper, weight: 1.0 });
    }

    /// Drops the positions whose variables are no longer basic.
    pub(crate) fn close_gaps(&mut self) {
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
    pub(crate) fn basis_changed(&mut self) {
        self.factor.invalidate();
        self.has_stale_edges = true;
        self.state.value_age = STALE;
    }

    /// Changes the bounds in use. A nonbasic variable stays on its side.
    pub(crate) fn set_working_bounds(&mut self, var: usize, working: Bounds) {
        let state = &mut self.state;
        state.working_bounds[var] = working;
        if let Some(basic) = state.basics.get_mut(state.positions[var] as usize) {
            (basic.lower, basic.upper) = (working.lower, working.upper);
        } else {
            let direction = state.directions[var];
            let high =
                direction == DOWN || (direction == HELD && state.values[var] >= working.upper);
            self.rest(var, high);
        }
    }

    /// Puts a nonbasic variable at a bound: the upper if `high` and there is a choice.
    #[inline]
    pub(crate) fn rest(&mut self, var: usize, high: bool) {
        let (working, old) = (self.state.working_bounds[var], self.state.values[var]);
        let Bounds { lower, upper } = ordinary(working);
        let (direction, value) = if lower >= upper {
            (HELD, lower)
        } else if old == if high { working.upper } else { working.lower } {
            (if high { DOWN } else { UP }, old)
        } else if upper.is_finite() && (high || lower.is_infinite()) {
            (DOWN, upper)
        } else if lower.is_finite() {
            (UP, lower)
        } else {
            (EITHER, 0.0)
        };
        self.state.directions[var] = direction;
        self.state.values[var] = value;
        if value != old && self.state.value_age != STALE {
            self.drift.add(value - old, self.program.columns.get(var));
            self.state.note_move(value - old);
        }
    }

    /// Whether the pivot is the same by its row and by its column, as sound factors make it.
    pub(crate) fn pivot_agrees(&self, position: usize, by_row: f64) -> bool {
        let by_column = self.column.values[position];
        let allowed = if self.factor.updates() == 0 { FRESH_MISMATCH } else { MISMATCH };
        (by_row - by_column).abs() <= allowed * by_column.abs() && by_column.abs() > LEAST_PIVOT
    }

    /// Moves the basic variables as the entering one moves by `change`.
    pub(crate) fn move_basics(&mut self, change: f64) {
        let basics = &mut self.state.basics[..];
        self.column.nonzeros().for_each(|(at, rate)| basics[at].value -= change * rate);
    }

    /// Step C. The variable at `position` leaves, at its upper bound if `high`, and `entering`,
    /// whose column after `P` is at hand, takes its place with the value `value`.
    #[inline]
    pub(crate) fn exchange(&mut self, position: usize, high: bool, entering: usize, value: f64) {
        let state = &mut self.state;
        let leaving = std::mem::replace(&mut state.heads[position], entering as u32) as usize;
        state.note_move(value - state.values[entering]);
        let basic = &mut state.basics[position];
        state.directions[leaving] = match high {
            _ if basic.lower >= basic.upper => HELD,
            true => DOWN,
            false => UP,
        };
        state.values[leaving] = if high { basic.upper } else { basic.lower };
        let Bounds { lower, upper } = state.working_bounds[entering];
        *basic = Basic { value, lower, upper, weight: basic.weight };
        (state.positions[leaving], state.positions[entering]) = (OUTSIDE, position as u32);
        (state.directions[entering], state.reduced[entering], state.values[entering]) =
            (HELD, 0.0, 0.0);
        state.value_age = state.value_age.saturating_add(1);
        state.dual_age = state.dual_age.saturating_add(1);
        self.factor.update(position, &self.column);
    }

    /// Factors the basis. If it is singular, logicals take the place of what depends on the rest.
    pub(crate) fn factor_basis(&mut self) {
        /// Computing values and reduced costs visits each entry about this often.
        const VISITS: usize = 2;
        let overhead = VISITS * (self.program.entry_count + self.program.var_count());
        let side = self.program.row_count();
        for attempt in 0.. {
            let Err(mut defect) =
                self.factor.build(&self.program.columns, &self.state.heads, side, overhead)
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
                self.append_basic(self.program.var_of_row[row] as usize);
            }
        }
    }
}
