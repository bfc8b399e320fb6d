//! What follows from setting a binary column: exclusions for cliques, and variable bounds.
//!
//! A column is probed when the relaxation first makes it fractional, so the graph of conflicts is
//! built only where cuts can use it.

use gomory_core::{Bounds, Col, IdVec};

use super::scene::VariableBound;
use crate::domain::{Change, Domain};
use crate::program::Program;

/// The most implications that are kept.
const MOST_KEPT: usize = 2_000_000;

/// A binary column at one of its values: twice the column, plus the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(u32);

impl Literal {
    pub(super) fn new(col: Col, value: bool) -> Self {
        Self(2 * col.index() as u32 + u32::from(value))
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn col(self) -> Col {
        Col::new(self.index() / 2)
    }

    pub(super) fn value(self) -> bool {
        self.0 % 2 == 1
    }

    /// How true it is at `point`, from 0 to 1.
    pub(super) fn weight(self, point: &[f64]) -> f64 {
        let x = point[self.col().index()];
        if self.value() { x } else { 1.0 - x }
    }
}

#[derive(Clone, Default)]
pub(super) struct Implications {
    /// The literals that each one rules out.
    excluded: Vec<Vec<Literal>>,
    probed: IdVec<Col, bool>,
    /// The variable lower and upper bounds of each column.
    pub(super) bounds: IdVec<Col, [Vec<VariableBound>; 2]>,
    kept: usize,
}

impl Implications {
    /// Starts with the variable bounds that are written as rows.
    pub(super) fn new(program: &Program) -> Self {
        let n = program.costs.len();
        let mut bounds = IdVec::<Col, [Vec<_>; 2]>::from(vec![Default::default(); n]);
        for (row, entries) in program.rows.enumerated() {
            let &[first, second] = entries.as_slice() else { continue };
            let ((col, a), (on, b)) =
                if program.is_integral[first.0] { (second, first) } else { (first, second) };
            if program.is_integral[on] && !program.is_integral[col] {
                let Bounds { lower, upper } = program.sides[row];
                for (side, above) in [(lower, a < 0.0), (upper, a > 0.0)] {
                    if side.is_finite() {
                        let bound = VariableBound { on, slope: -b / a, constant: side / a };
                        bounds[col][usize::from(above)].push(bound);
                    }
                }
            }
        }
        Self { excluded: vec![Vec::new(); 2 * n], probed: vec![false; n].into(), bounds, kept: 0 }
    }

    pub(super) fn excluded_by(&self, literal: Literal) -> &[Literal] {
        &self.excluded[literal.index()]
    }

    /// Probes a binary column in the root's domain, unless that was done. Returns its forced value
    /// if one side fails.
    pub(super) fn probe(
        &mut self,
        program: &Program,
        domain: &mut Domain,
        col: Col,
    ) -> Option<Change> {
        if self.kept > MOST_KEPT || std::mem::replace(&mut self.probed[col], true) {
            return None;
        }
        let mark = domain.mark();
        for value in [false, true] {
            let side = Change::rounding(col, 0.5, value);
            let feasible = domain.apply(program, &[side]);
            let implied: Vec<Change> =
                domain.changes_since(mark).filter(|change| change.col != col).collect();
            domain.undo(program, mark);
            if !feasible {
                return Some(side.opposite());
            }
            self.kept += implied.len();
            for change in implied {
                self.record(program, domain.bounds()[change.col], Literal::new(col, value), change);
            }
        }
        None
    }

    fn record(&mut self, program: &Program, bounds: Bounds, cause: Literal, change: Change) {
        let otherwise = if change.is_upper { bounds.upper } else { bounds.lower };
        if program.is_binary(change.col) {
            self.excluded[cause.index()].push(Literal::new(change.col, change.is_upper));
        } else if (otherwise - change.value).abs() < 1e6 {
            let (zero, one) =
                if cause.value() { (otherwise, change.value) } else { (change.value, otherwise) };
            let bound = VariableBound { on: cause.col(), slope: one - zero, constant: zero };
            self.bounds[change.col][usize::from(change.is_upper)].push(bound);
        }
    }
}
