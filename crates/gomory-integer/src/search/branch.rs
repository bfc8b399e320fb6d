//! Reliability branching (Achterberg, Koch and Martin 2005): try both children of a column in
//! earnest until its pseudocosts can be trusted.

use std::sync::Arc;

use gomory_core::{Col, Limit, Method, Step, tolerance};
use gomory_pivot::End;
use gomory_search::Child;

use super::{Effort, Node, Origin, Search, Stop};
use crate::domain::Change;
use crate::program::fractionality;

/// The observations in each direction from which on a pseudocost is trusted.
const RELIABLE: u32 = 4;
/// The trials in a row that may fail to find a better column.
const LOOKAHEAD: u32 = 8;
/// The pivots that trials may take beyond their share of those spent on nodes.
const FREE_PIVOTS: u64 = 10_000;

/// What a trial showed about a child.
#[derive(Clone, Copy)]
struct Trial {
    gain: f64,
    /// A proven bound, which is infinite if the child holds nothing better.
    bound: f64,
}

#[derive(Clone, Copy)]
struct Choice {
    col: Col,
    score: f64,
    bounds: [f64; 2],
}

impl Search<'_, '_, '_> {
    /// Splits the current node, unless one child turns out empty: then returns the other's bound.
    pub(super) fn branch(&mut self) -> Result<Option<Change>, Stop> {
        let estimate = |&col: &Col| {
            let gains = self.pseudocosts.gains(col, self.point[col.index()]);
            Choice {
                col,
                score: self.pseudocosts.score(col, gains),
                bounds: [f64::NEG_INFINITY; 2],
            }
        };
        let reliable = self.reliability();
        let (mut doubtful, trusted): (Vec<_>, Vec<_>) = self
            .fractional
            .iter()
            .map(estimate)
            .partition(|choice| self.pseudocosts.observations(choice.col) < reliable);
        let mut best = trusted.into_iter().max_by(|a, b| a.score.total_cmp(&b.score));
        doubtful.sort_by(|a, b| b.score.total_cmp(&a.score));
        let basis = self.relaxation.store_basis();
        if !doubtful.is_empty() {
            self.relaxation.simplex.save(&mut self.snapshot);
        }
        let mut idle = 0;
        for Choice { col, .. } in doubtful {
            let mut trials = [Trial { gain: 0.0, bound: 0.0 }; 2];
            for up in [true, false] {
                let change = self.split(col, up);
                trials[usize::from(up)] = self.try_child(change)?;
                if trials[usize::from(up)].bound >= self.tree.cutoff() {
                    return Ok(Some(change.opposite()));
                }
            }
            let (gains, bounds) = (trials.map(|trial| trial.gain), trials.map(|trial| trial.bound));
            let score = self.pseudocosts.score(col, gains);
            if !self.tree.raise(bounds[0].min(bounds[1])) {
                return Ok(None);
            }
            idle += 1;
            if best.is_none_or(|best| score > best.score) {
                (best, idle) = (Some(Choice { col, score, bounds }), 0);
            }
            if idle >= LOOKAHEAD || self.reliability() == 0 {
                break;
            }
        }
        match best {
            Some(choice) if !self.domain.is_fixed(choice.col) => {
                self.make_children(choice, Arc::new(basis))
            }
            // Propagation has fixed a column that was all but whole: the node is solved again.
            Some(Choice { col, .. }) => {
                return Ok(Some(Change::at_most(col, self.domain.bounds()[col].upper)));
            }
            None => self.tree.abandon(Limit::Numerical),
        }
        Ok(None)
    }

    /// How many observations make a pseudocost reliable, given what trials have cost so far.
    fn reliability(&self) -> u32 {
        let (wanted, free) = match self.effort {
            Effort::Full => (RELIABLE, FREE_PIVOTS),
            _ => (1, FREE_PIVOTS / 20),
        };
        match self.strong_pivots.saturating_sub(self.node_pivots / 2) {
            excess if excess < free => wanted,
            excess if excess < 3 * free => 1,
            _ => 0,
        }
    }

    /// One side of the split of a column's range at its value. Neither side is empty.
    fn split(&self, col: Col, up: bool) -> Change {
        let bounds = self.domain.bounds()[col];
        Change::rounding(col, self.point[col.index()].min(bounds.upper - 0.5).max(bounds.lower), up)
    }

    fn try_child(&mut self, change: Change) -> Result<Trial, Stop> {
        let (mark, before) = (self.domain.mark(), self.pivots());
        let (mut end, mut objective, mut solution) = (End::Infeasible, f64::INFINITY, None);
        if self.domain.apply(self.program, &[change]) {
            self.pseudocosts.observe_inferences(change, self.domain.mark() - mark);
            let usual = self.node_pivots / self.tree.nodes();
            let limit = (2 * usual).clamp(40, 300);
            self.relaxation.simplex.set_pivot_limit(Some(limit));
            end = self.solve_relaxation(Method::Dual);
            objective = self.relaxation_objective();
            let values = self.relaxation.simplex.values();
            let whole = |&col: &Col| fractionality(values[col]) <= tolerance::INTEGER;
            if end == End::Optimal
                && self.fractional.iter().all(whole)
                && self.program.integers.iter().all(whole)
            {
                solution = Some(values.to_vec());
            }
            self.relaxation.simplex.set_pivot_limit(None);
            self.return_to(mark);
        } else {
            self.domain.undo(self.program, mark);
        }
        self.strong_pivots += self.pivots() - before + 1;
        if let Some(values) = solution {
            self.offer(&values)?;
        }
        let (gain, bound) = match end {
            End::Infeasible => (f64::INFINITY, f64::INFINITY),
            End::Cutoff => (self.tree.cutoff() - self.objective, f64::INFINITY),
            End::Optimal => (objective - self.objective, objective),
            End::Stopped(Limit::Work) => (objective - self.objective, f64::NEG_INFINITY),
            End::Stopped(limit) if limit != Limit::Numerical => return Err(Stop::Limit(limit)),
            _ => (0.0, f64::NEG_INFINITY),
        };
        if end == End::Infeasible {
            self.pseudocosts.observe_failure(change);
        }
        self.pseudocosts.observe_gain(
            change,
            gain,
            (change.value - self.point[change.col.index()]).abs(),
        );
        Ok(Trial { gain: gain.max(0.0), bound })
    }

    /// Returns the domain to `mark`, and the relaxation to the snapshot that was saved there.
    pub(crate) fn return_to(&mut self, mark: usize) {
        self.domain.undo(self.program, mark);
        self.relaxation.take_bounds(&mut self.domain);
        self.relaxation.simplex.restore(&self.snapshot);
    }

    fn make_children(&mut self, choice: Choice, basis: Arc<crate::relaxation::StoredBasis>) {
        let (col, value) = (choice.col, self.point[choice.col.index()]);
        let bytes = (basis.bytes() + size_of_val(self.fixings.as_slice())) / 2 + 200;
        if !self.fixings.is_empty() {
            self.path = self.path.then(self.fixings.drain(..).collect());
            self.marks.push(self.domain.mark());
        }
        // Rounding up first settles most: it usually implies more, and leads to solutions.
        let children = [true, false].map(|up| {
            let change = self.split(col, up);
            let (basis, distance) = (Arc::clone(&basis), (change.value - value).abs());
            let origin = Origin {
                parent: self.tree.nodes(),
                basis,
                objective: self.objective,
                change,
                distance,
            };
            let node = Node { path: self.path.then(Box::new([change])), origin: Some(origin) };
            Child::new(node).bound(choice.bounds[usize::from(up)]).holding(bytes)
        });
        if self.monitor.is_tracing() {
            let name = self.run.model.column_name(self.run.reductions.earlier_column(col, 0));
            self.monitor.trace(Step::Note, || format!("a branching on {name}, which is {value}"));
        }
        self.tree.branch(children, self.monitor);
    }
}
