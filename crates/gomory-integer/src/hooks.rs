//! The caller's own code inside the tree.

use std::fmt;

use gomory_core::{Col, Cut, Point, RowOracle, Search, tolerance};

use crate::outcome::Error;

pub(crate) type Oracle<'a> = Box<dyn FnMut(Point<'_>, &mut Vec<Cut<()>>) -> Search + 'a>;
type Listener<'a> = Box<dyn FnMut(f64, &[f64]) + 'a>;
type Heuristic<'a> = Box<dyn FnMut(&[f64]) -> Option<Vec<f64>> + 'a>;
type Rule<'a> = Box<dyn FnMut(&[f64], &[Col]) -> Option<Col> + 'a>;

/// Oracles and callbacks for one [`Solver::solve_with`](crate::Solver::solve_with).
///
/// All of them see the model's own columns. For that, presolve is left out when there is an oracle,
/// a heuristic or a branching rule. Hooks that share state can do so through a `RefCell`: no two
/// run at once.
#[derive(Default)]
pub struct Hooks<'a> {
    pub(crate) lazy: Option<Oracle<'a>>,
    pub(crate) cuts: Option<Oracle<'a>>,
    pub(crate) listener: Option<Listener<'a>>,
    pub(crate) heuristic: Option<Heuristic<'a>>,
    pub(crate) rule: Option<Rule<'a>>,
}

impl<'a> Hooks<'a> {
    /// Gives rows that belong to the program but are not written down.
    ///
    /// The oracle is asked about every integer point that would become the best solution, and about
    /// a direction if the rows so far leave the program unbounded. A point is accepted once no row
    /// is violated by more than 1e-9 of its largest term, or by 1e-6 if that is all the simplex method can do.
    /// If the oracle finds nothing and answers [`Search::Heuristic`], the point is undecided: it is
    /// not accepted, and its node stays in the bound.
    #[must_use]
    pub fn lazy_rows<T: 'a>(mut self, oracle: impl RowOracle<T> + 'a) -> Self {
        self.lazy = Some(without_payloads(oracle));
        self
    }

    /// Gives rows that every solution satisfies, to tighten the relaxation.
    ///
    /// The oracle is asked about fractional points: in each round at the root, and up to twice at
    /// every other node. It may decline by finding nothing.
    #[must_use]
    pub fn user_cuts<T: 'a>(mut self, oracle: impl RowOracle<T> + 'a) -> Self {
        self.cuts = Some(without_payloads(oracle));
        self
    }

    /// Calls `listener` with the objective and values of each solution that is the best so far.
    #[must_use]
    pub fn on_solution(mut self, listener: impl FnMut(f64, &[f64]) + 'a) -> Self {
        self.listener = Some(Box::new(listener));
        self
    }

    /// Shows `heuristic` the relaxation's values at each node, and each integer point that a lazy
    /// row has just cut off. What it returns is checked like any other candidate.
    #[must_use]
    pub fn heuristic(mut self, heuristic: impl FnMut(&[f64]) -> Option<Vec<f64>> + 'a) -> Self {
        self.heuristic = Some(Box::new(heuristic));
        self
    }

    /// Lets `rule` choose the column to branch on, given the relaxation's values and the
    /// fractional columns. If it names none of those, the solver chooses.
    #[must_use]
    pub fn branching(mut self, rule: impl FnMut(&[f64], &[Col]) -> Option<Col> + 'a) -> Self {
        self.rule = Some(Box::new(rule));
        self
    }

    /// Whether the search must keep the model's columns as they are.
    pub(crate) fn need_columns(&self) -> bool {
        self.lazy.is_some()
            || self.cuts.is_some()
            || self.heuristic.is_some()
            || self.rule.is_some()
    }
}

impl fmt::Debug for Hooks<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Hooks").finish_non_exhaustive()
    }
}

fn without_payloads<'a, T: 'a>(mut oracle: impl RowOracle<T> + 'a) -> Oracle<'a> {
    let mut found = Vec::new();
    Box::new(move |point, rows| {
        let search = oracle.separate(point, &mut found);
        rows.extend(found.drain(..).map(|cut: Cut<T>| {
            let mut row = Cut::at_least([], cut.lower, ());
            (row.entries, row.claim, row.name) = (cut.entries, cut.claim, cut.name);
            row
        }));
        search
    })
}

/// The violation of an oracle's row relative to its largest term, once the row is known to be sound.
pub(crate) fn relative_violation(cut: &Cut<()>, point: Point<'_>) -> Result<f64, Error> {
    let fault = |fault| Err(Error::Oracle { fault });
    let columns = point.as_slice().len();
    if let Some((col, _)) = cut.entries.iter().find(|(col, _)| col.index() >= columns) {
        return fault(format!("uses column {}, of {columns}", col.index() + 1));
    }
    if !cut.lower.is_finite() || cut.entries.iter().any(|(_, a)| !a.is_finite()) {
        return fault("holds a number that is not finite".into());
    }
    let term = |(col, a): (Col, f64)| (a * point[col]).abs();
    let size = cut.entries.iter().map(term).fold(1.0, f64::max);
    let violation = point.violation(cut);
    match cut.claim {
        Some(claim) if claim.is_nan() || (claim - violation).abs() > tolerance::CHECK * size => {
            fault(format!("is violated by {violation}, not by {claim} as claimed"))
        }
        _ => Ok(violation / size),
    }
}
