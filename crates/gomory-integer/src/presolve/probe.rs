//! Probing (Savelsbergh 1994): set a binary column to 0 and to 1, and see what follows.
//!
//! A side that fails fixes the column. A bound that both sides imply holds always. A column that
//! the two sides fix differently is a function of the probed one. And a row that one side leaves
//! slack can have that slack taken out of the column's coefficient, which shrinks a big M.

use gomory_core::{Bounds, Clock, Col, IdVec, tolerance};

use crate::audit::Audit;
use crate::domain::{Change, Domain, greatest_excess};
use crate::program::{Entries, Program};

/// The entries that probing may visit with nothing to show, for each entry of the program.
const IDLE_WORK: usize = 20;
/// The same for all of a round.
const TOTAL_WORK: usize = 300;
/// The number of entries that smaller programs are treated as having.
const SMALL: usize = 10_000;
/// The least change of a coefficient that is worth making, and the least that may be left of it.
const NOTICEABLE: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Findings {
    /// The number of bounds, coefficients and equations found.
    pub(super) count: usize,
    /// Equations in two columns, for presolve to substitute.
    pub(super) equations: Vec<(Entries, Bounds)>,
}

struct Prober<'a> {
    program: &'a mut Program,
    domain: Domain,
    findings: Findings,
    /// The bounds that the side 0 left to a column, with the probe that did so.
    at_zero: IdVec<Col, Option<(Col, Bounds)>>,
    tied: IdVec<Col, bool>,
}

/// Tightens `program` in place. `None` if it has no solution.
pub(super) fn probe(program: &mut Program, audit: &mut Audit, clock: &Clock) -> Option<Findings> {
    let (n, size) = (program.costs.len(), program.entry_count().max(SMALL));
    let mut order: Vec<Col> = program.all_columns().filter(|&col| program.is_binary(col)).collect();
    order.sort_by_key(|&col| std::cmp::Reverse(program.columns[col].len()));
    let mut prober = Prober {
        domain: Domain::new(program),
        program,
        findings: Findings::default(),
        at_zero: vec![None; n].into(),
        tied: vec![false; n].into(),
    };
    let mut feasible = prober.domain.apply(prober.program, &[]);
    let mut last_success = 0;
    for col in order {
        let (work, before) = (prober.domain.work, prober.findings.count);
        let spent = work - last_success > IDLE_WORK * size || work > TOTAL_WORK * size;
        if !feasible || spent || clock.check().is_err() {
            break;
        }
        if !prober.domain.is_fixed(col) && !prober.tied[col] {
            feasible = prober.probe(col);
        }
        if prober.findings.count > before {
            last_success = prober.domain.work;
        }
    }
    if !feasible {
        audit.exhausted("probing");
        return None;
    }
    Some(prober.finish())
}

impl Prober<'_> {
    fn probe(&mut self, col: Col) -> bool {
        let mark = self.domain.mark();
        let (mut always, mut slack_rows) = (Vec::new(), Vec::new());
        for up in [false, true] {
            let side = Change::rounding(col, 0.5, up);
            if !self.domain.apply(self.program, &[side]) {
                self.domain.undo(self.program, mark);
                self.findings.count += 1;
                return self.domain.apply(self.program, &[side.opposite()]);
            }
            if up {
                self.compare_sides(col, mark, &mut always);
            } else {
                for change in self.domain.changes_since(mark + 1) {
                    self.at_zero[change.col] = Some((col, self.domain.bounds()[change.col]));
                }
            }
            self.find_slack_rows(col, up, &mut slack_rows);
            self.domain.undo(self.program, mark);
        }
        for (row, value, sides) in slack_rows {
            self.program.set_entry(row, col, value);
            self.program.sides[row] = sides;
            self.domain.refresh(self.program, row);
            self.findings.count += 1;
        }
        self.domain.apply(self.program, &always)
    }

    fn compare_sides(&mut self, probed: Col, mark: usize, always: &mut Vec<Change>) {
        for Change { col, .. } in self.domain.changes_since(mark + 1) {
            let Some((_, zero)) = self.at_zero[col].take().filter(|seen| seen.0 == probed) else {
                continue;
            };
            let one = self.domain.bounds()[col];
            always.push(Change::at_least(col, zero.lower.min(one.lower)));
            always.push(Change::at_most(col, zero.upper.max(one.upper)));
            let both_fixed = zero.lower == zero.upper && one.lower == one.upper;
            if both_fixed && (zero.lower - one.lower).abs() > NOTICEABLE && !self.tied[col] {
                let entries = vec![(col, 1.0), (probed, zero.lower - one.lower)];
                self.findings.equations.push((entries, Bounds::exactly(zero.lower)));
                self.findings.count += 1;
                self.tied[col] = true;
            }
        }
    }

    /// Finds the inequalities that this side of `col` relaxes by more than they can ever use, each
    /// with its new coefficient and sides.
    fn find_slack_rows(
        &mut self,
        col: Col,
        up: bool,
        found: &mut Vec<(gomory_core::Row, f64, Bounds)>,
    ) {
        for &(row, a) in &self.program.columns[col] {
            let Bounds { lower, upper } = self.program.sides[row];
            let (sign, side) = if upper.is_finite() { (1.0, upper) } else { (-1.0, -lower) };
            if lower.is_finite() == upper.is_finite() || (sign * a < 0.0) != up {
                continue;
            }
            let entries = &self.program.rows[row];
            self.domain.work += entries.len();
            let slack = -greatest_excess(entries, sign, side, self.domain.bounds());
            // A slack of the whole coefficient means that the row is implied by the others.
            let left = a.abs() - slack;
            if slack > NOTICEABLE * a.abs().max(1.0) && left > NOTICEABLE * a.abs().min(1.0) {
                // Integer slacks come off a big M and its side without round-off.
                let slack = if a.abs() < tolerance::HUGE { slack } else { slack.floor() };
                let shift = if up { 0.0 } else { sign * slack };
                let sides = Bounds::between(lower - shift, upper - shift);
                found.push((row, a - slack.copysign(a), sides));
            }
        }
    }

    /// Keeps the bounds of integer columns. Those of the others would only make the relaxation
    /// degenerate, unless they fix the column.
    fn finish(mut self) -> Findings {
        for (col, &bounds) in self.domain.bounds().enumerated() {
            let useful = self.program.is_integral[col] || bounds.lower == bounds.upper;
            if useful && bounds != self.program.bounds[col] {
                self.program.bounds[col] = bounds;
                self.findings.count += 1;
            }
        }
        self.findings
    }
}
