//! Rounding the relaxation's optimum.

use gomory_core::{Col, Method};
use gomory_pivot::End;

use crate::domain::Change;
use crate::program::fractionality;
use crate::search::{Search, Stop};

impl Search<'_, '_, '_> {
    /// Rounds each fractional column in a direction that no row objects to, if all have one.
    pub(super) fn round_freely(&mut self) -> Result<bool, Stop> {
        let rounded = |col: Col| match self.program.locks[col] {
            [0, _] => Some(self.point[col.index()].floor()),
            [_, 0] => Some(self.point[col.index()].ceil()),
            _ => None,
        };
        let extra =
            |&col: &Col| Some(self.program.costs[col] * (rounded(col)? - self.point[col.index()]));
        let extra: Option<f64> = self.fractional.iter().map(extra).sum();
        if extra.is_none_or(|extra| self.objective + extra >= self.tree.cutoff()) {
            return Ok(false);
        }
        let mut values = self.point.clone();
        self.fractional.iter().for_each(|&col| values[col.index()] = rounded(col).unwrap_or(0.0));
        self.offer(&values)
    }

    /// Fixes the integer columns one by one, propagating each, and solves for the rest. The
    /// fractional ones go first, towards their fewer locks, so that the others can give way.
    pub(super) fn round_and_propagate(&mut self) -> Result<bool, Stop> {
        let mut order = self.program.integers.clone();
        let rank = |col: &Col| {
            let x = self.point[col.index()];
            if fractionality(x) > 1e-6 {
                x - x.floor()
            } else if x.abs() > 0.5 {
                2.0
            } else {
                0.0
            }
        };
        order.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let mark = self.domain.mark();
        let mut values = None;
        if order.into_iter().all(|col| self.fix_near_point(col)) {
            if self.program.integers.len() == self.point.len() {
                values = Some(self.domain.bounds().iter().map(|bounds| bounds.lower).collect());
            } else {
                self.relaxation.simplex.save(&mut self.snapshot);
                if self.solve_relaxation(Method::Dual) == End::Optimal {
                    values = Some(self.relaxation.simplex.values().to_vec());
                }
                self.return_to(mark);
            }
        }
        self.domain.undo(self.program, mark);
        values.map_or(Ok(false), |values| self.offer(&values))
    }

    fn fix_near_point(&mut self, col: Col) -> bool {
        let (x, bounds) = (self.point[col.index()], self.domain.bounds()[col]);
        let [down, up] = self.program.locks[col];
        let wanted = match up.cmp(&down) {
            _ if fractionality(x) <= 1e-6 => x.round(),
            std::cmp::Ordering::Less => x.ceil(),
            std::cmp::Ordering::Greater => x.floor(),
            std::cmp::Ordering::Equal => x.round(),
        };
        let first = wanted.max(bounds.lower).min(bounds.upper);
        let second = if first > x || first == bounds.upper { first - 1.0 } else { first + 1.0 };
        let mark = self.domain.mark();
        [first, second].into_iter().any(|value| {
            self.domain.undo(self.program, mark);
            self.domain
                .apply(self.program, &[Change::at_least(col, value), Change::at_most(col, value)])
        })
    }
}
