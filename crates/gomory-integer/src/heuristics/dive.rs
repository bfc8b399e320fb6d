//! Diving (Berthold 2006): round one column, solve again, and go on, with one step back at most.

use gomory_core::{Col, Method, tolerance};
use gomory_pivot::End;

use crate::domain::Change;
use crate::program::fractionality;
use crate::search::{Search, Stop};

/// Which column a dive rounds next, and which way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Where the pseudocosts most clearly favour one direction.
    Pseudocost,
    /// Up, where that is the shortest way. It suits rows that choose one of many.
    Up,
    /// Where the fewest rows object.
    Locks,
    /// Towards the best solution, where that is nearest.
    Guided,
}

impl Search<'_, '_, '_> {
    /// Dives from the current node for `budget` pivots at most, and says whether that paid.
    pub(super) fn dive(&mut self, rule: Rule, budget: u64) -> Result<bool, Stop> {
        let (mark, limit) = (self.domain.mark(), self.pivots() + budget);
        self.relaxation.simplex.save(&mut self.snapshot);
        let mut values = self.point.clone();
        let mut steps = 2 * self.program.integers.len() + 100;
        let found = loop {
            let Some(change) = self.next_rounding(rule, &values) else { break true };
            steps -= 1;
            if steps == 0
                || self.pivots() > limit
                || !(self.descend(change) || self.descend(change.opposite()))
            {
                break false;
            }
            values.copy_from_slice(self.relaxation.simplex.values());
        };
        self.return_to(mark);
        Ok(found && self.offer(&values)?)
    }

    /// Applies a change and solves. If that leaves nothing better, takes the change back.
    fn descend(&mut self, change: Change) -> bool {
        let mark = self.domain.mark();
        let open = self.domain.apply(self.program, &[change])
            && self.solve_relaxation(Method::Dual) == End::Optimal
            && self.relaxation_objective() < self.tree.cutoff();
        if !open {
            self.domain.undo(self.program, mark);
        }
        open
    }

    fn next_rounding(&self, rule: Rule, values: &[f64]) -> Option<Change> {
        let fractional = |col: &&Col| fractionality(values[col.index()]) > tolerance::INTEGER;
        let rated = self.program.integers.iter().filter(fractional).map(|&col| {
            let value = values[col.index()];
            let (up, penalty) = self.rate(rule, col, value);
            // A column that can be rounded at no risk is left for last.
            let safe = self.program.locks[col][usize::from(up)] == 0 && rule == Rule::Locks;
            (penalty + if safe { 1e6 } else { 0.0 }, Change::rounding(col, value, up))
        });
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, change)| change)
    }

    /// The direction in which a rule rounds a column, and a penalty: the least goes first.
    fn rate(&self, rule: Rule, col: Col, value: f64) -> (bool, f64) {
        let part = value - value.floor();
        let distance = |up: bool| if up { 1.0 - part } else { part };
        match (rule, &self.guide) {
            (Rule::Guided, Some(guide)) => {
                let up = guide[col.index()] > value;
                (up, distance(up))
            }
            (Rule::Locks, _) => {
                let locks = self.program.locks[col];
                let up = if locks[0] == locks[1] { part > 0.5 } else { locks[1] < locks[0] };
                (up, f64::from(locks[usize::from(up)]) + distance(up))
            }
            (Rule::Pseudocost, _) => {
                let gains = self.pseudocosts.gains(col, value);
                let up = if (0.3..0.7).contains(&part) && gains[0] != gains[1] {
                    gains[1] < gains[0]
                } else {
                    part > 0.4
                };
                let (taken, spared) = (gains[usize::from(up)], gains[usize::from(!up)]);
                (
                    up,
                    distance(up).sqrt() * (1.0 + taken) / (1.0 + spared)
                        * if up { 1.0 } else { 3.0 },
                )
            }
            _ => (true, distance(true)),
        }
    }
}
