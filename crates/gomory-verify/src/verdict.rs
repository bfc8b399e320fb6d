//! What a check proved, and the judgement of the objective, the bound and the status.

use std::fmt;

use gomory_core::Sense;
use gomory_formats::ReadError;
use gomory_formats::answer::Saved;
use gomory_formats::decimal::Rounding;

use crate::exact::{self, Errors, Rational, show};

/// Why an answer is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// A part of the answer is missing or has the wrong shape.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// A claim is false, or its certificate does not prove it.
    #[error("the answer is wrong: {0}")]
    Wrong(String),
    /// The input has a number with thousands of digits, which begins like this.
    #[error("the number `{0}` is too long for exact arithmetic")]
    TooLong(String),
}

/// Rejects the answer with a formatted reason, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($reason:tt)+) => {
        if !$condition {
            return Err($crate::Rejection::Wrong(format!($($reason)+)));
        }
    };
}
pub(crate) use ensure;

/// The end of a check that found nothing wrong.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Verdict {
    proven: Vec<String>,
    checked: Vec<String>,
    unproven: Vec<String>,
    optimum: Option<String>,
    /// Which numbers were checked as `f64`s and not as the input has them.
    rounding: Rounding,
    /// The largest error of the solution.
    error: Rational,
}

/// How closely claimed and computed values must agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    /// Not at all apart, as in problems of whole numbers.
    Exact,
    /// Within [`exact::slack`].
    Tolerant,
}

/// The claims that every answer makes, and what the check has established about them.
pub(crate) struct Claims<'a> {
    pub(crate) saved: &'a Saved,
    pub(crate) sense: Sense,
    pub(crate) precision: Precision,
    /// The objective of the solution, added up exactly, if the answer has a solution.
    pub(crate) objective: Option<Rational>,
    /// The bound that the certificate proves, if any.
    pub(crate) bound: Option<Rational>,
    /// What a better bound would rest on, such as "the solver's search tree".
    /// With `None`, a bound that the certificate does not prove is rejected.
    pub(crate) beyond: Option<&'a str>,
}

/// Requires an answer to hold a solution and an objective only if its status says so.
pub(crate) fn require_shape(saved: &Saved) -> Result<(), Rejection> {
    let status = saved.status();
    if !matches!(status, "optimal" | "feasible") {
        ensure!(saved.solution().is_err(), "it is called {status}, but has a solution");
        ensure!(saved.objective().is_err(), "it states an objective but has no solution");
    }
    Ok(())
}

/// The gap that the solve was asked for, or 0.
pub(crate) fn gap(saved: &Saved) -> Result<Rational, ReadError> {
    saved.option("gap").map_or(Ok(Rational::ZERO), exact::number)
}

impl Verdict {
    pub(crate) fn of(rounding: Rounding) -> Self {
        Self { rounding, ..Self::default() }
    }

    /// The statements that are true of the input as written, in exact arithmetic.
    pub fn proven(&self) -> &[String] {
        &self.proven
    }

    /// The statements that hold only within a tolerance, each with its largest error.
    pub fn checked(&self) -> &[String] {
        &self.checked
    }

    /// The claims that were neither proven nor refuted, each with what it rests on.
    pub fn unproven(&self) -> &[String] {
        &self.unproven
    }

    /// The exact optimum of a written model, as a decimal or a fraction such as `-406659/875`.
    pub fn optimum(&self) -> Option<&str> {
        self.optimum.as_deref()
    }

    /// A sentence for each statement, which begins with how sure it is.
    pub fn lines(&self) -> Vec<String> {
        let kinds = [
            ("Proven", &self.proven),
            ("Checked within a tolerance", &self.checked),
            ("Not proven", &self.unproven),
        ];
        let lines =
            kinds.iter().flat_map(|(kind, all)| all.iter().map(move |it| format!("{kind}: {it}.")));
        let lines: Vec<_> = lines.collect();
        if lines.is_empty() { vec!["The answer claims nothing.".into()] } else { lines }
    }

    /// Whether the solution had no error.
    pub(crate) fn is_exact(&self) -> bool {
        self.error.is_zero()
    }

    /// Records a proven statement, in lower case and without a period.
    pub(crate) fn prove(&mut self, statement: impl Into<String>) {
        self.record(statement.into(), Rational::ZERO, false);
    }

    /// Records a statement about the solution, which is proven if its check met no error.
    pub(crate) fn solution(&mut self, statement: impl Into<String>, errors: &Errors) {
        self.error = errors.largest().max(std::mem::take(&mut self.error));
        self.aside(statement, errors);
    }

    /// The same for a statement that the objective does not rest on.
    pub(crate) fn aside(&mut self, statement: impl Into<String>, errors: &Errors) {
        self.record(statement.into(), errors.largest(), false);
    }

    /// Records a statement that is not proven, however small its error.
    pub(crate) fn estimate(&mut self, statement: impl fmt::Display, error: Rational) {
        self.checked.push(format!("{statement} (largest error {})", exact::show_error(&error)));
    }

    fn record(&mut self, statement: String, error: Rational, uses_costs: bool) {
        let rounded = match self.rounding {
            Rounding::Nothing => "",
            Rounding::Costs if !uses_costs => "",
            Rounding::Costs => ", with the costs as worked out in floating point",
            _ => ", with the input's numbers rounded to floating point",
        };
        if error.is_zero() && rounded.is_empty() {
            self.proven.push(statement);
        } else {
            self.estimate(statement + rounded, error);
        }
    }

    pub(crate) fn prove_optimum(&mut self, optimum: &Rational) {
        let (short, full) = (exact::describe(optimum), exact::spell(optimum));
        if self.rounding != Rounding::Nothing {
            self.record(format!("the optimum is {short}"), Rational::ZERO, true);
        } else if short.starts_with("about") {
            self.prove(format!("the optimum is {short}, and exactly {full}"));
        } else {
            self.prove(format!("the optimum is exactly {short}"));
        }
        self.optimum = (self.rounding == Rounding::Nothing).then_some(full);
    }

    /// Records a claim that this check cannot prove, with what it rests on.
    pub(crate) fn leave_open(&mut self, statement: impl Into<String>) {
        self.unproven.push(statement.into());
    }

    /// Judges the objective, the bound and the status of an optimal, feasible or limit answer.
    pub(crate) fn conclude(mut self, claims: Claims<'_>) -> Result<Self, Rejection> {
        let status = claims.saved.status();
        ensure!(status != "unbounded", "it is called unbounded, but the objective has a bound");
        ensure!(status != "infeasible", "it is called infeasible, but there is always a solution");
        require_shape(claims.saved)?;
        if let Some(objective) = &claims.objective {
            let stated = exact::number(claims.saved.objective()?)?;
            let error = exact::abs(&(&stated - objective));
            let agrees = error <= claims.slack(objective);
            ensure!(agrees, "the objective is {}, not {}", show(objective), show(&stated));
            let error =
                if self.is_exact() { Rational::ZERO } else { error.max(self.error.clone()) };
            self.record(format!("the objective is {}", exact::describe(objective)), error, true);
        } else {
            ensure!(status == "limit", "it is called {status} but has no solution");
        }
        match claims.saved.bound() {
            Ok(stated) => self.judge_bound(&claims, &exact::number(stated)?)?,
            Err(_) => ensure!(status != "optimal", "it is called optimal but has no bound"),
        }
        Ok(self)
    }

    fn judge_bound(&mut self, claims: &Claims<'_>, stated: &Rational) -> Result<(), Rejection> {
        let is_optimal = claims.saved.status() == "optimal";
        let gap = gap(claims.saved)?;
        // By how much the objective is farther from a bound than the gap allows.
        let overshoot = |objective: &Rational, bound: &Rational| {
            claims.excess(objective, bound) - &gap * exact::abs(objective).max(Rational::ONE)
        };
        if let Some(objective) = &claims.objective {
            let (objective_text, bound_text) = (show(objective), show(stated));
            let is_beaten = claims.excess(stated, objective) > claims.slack(objective);
            ensure!(!is_beaten, "its own objective {objective_text} beats its bound {bound_text}");
            ensure!(
                !is_optimal || overshoot(objective, stated) <= claims.slack(objective),
                "it is called optimal, but its objective {objective_text} is far from its bound {bound_text}"
            );
        }
        let better = if claims.sense == Sense::Minimize { "below" } else { "above" };
        let no_solution = |bound| {
            let bound = exact::show_bound(bound, claims.sense == Sense::Minimize);
            format!("no solution has an objective {better} {bound}")
        };
        if let Some(bound) = claims.bound.as_ref().filter(|_| self.optimum.is_none()) {
            self.record(no_solution(bound), Rational::ZERO, true);
        }
        let proven = claims.bound.as_ref();
        if proven.is_none_or(|bound| claims.excess(stated, bound) > claims.slack(stated)) {
            let Some(support) = claims.beyond else {
                let proven = proven.map_or("none".to_owned(), show);
                let reason = format!(
                    "it states the bound {}, but its certificate proves {proven}",
                    show(stated)
                );
                return Err(Rejection::Wrong(reason));
            };
            self.leave_open(format!("that {}: this rests on {support}", no_solution(stated)));
        }
        if let Some((objective, bound)) =
            claims.objective.as_ref().zip(proven).filter(|_| is_optimal)
        {
            let (distance, overshoot) =
                (claims.excess(objective, bound), overshoot(objective, bound));
            if overshoot <= claims.slack(objective) {
                let mut statement = "the solution is optimal".to_owned();
                if gap > Rational::ZERO && distance > Rational::ZERO {
                    statement += &format!(", within a relative gap of {}", exact::spell(&gap));
                }
                self.record(statement, overshoot.max(-distance).max(self.error.clone()), true);
            }
        }
        Ok(())
    }
}

impl Claims<'_> {
    /// By how much `value` is worse than `other`.
    fn excess(&self, value: &Rational, other: &Rational) -> Rational {
        if self.sense == Sense::Minimize { value - other } else { other - value }
    }

    fn slack(&self, size: &Rational) -> Rational {
        if self.precision == Precision::Exact { Rational::ZERO } else { exact::slack(size) }
    }
}

impl fmt::Display for Verdict {
    /// One line for each statement.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}

#[cfg(test)]
mod tests {
    use gomory_formats::Input;

    use super::*;

    /// Judges an answer whose solution costs 10 and whose certificate proves `proven`.
    fn judge(status: &str, objective: u8, bound: u8, proven: u8, beyond: Option<&str>) -> String {
        let text = format!(
            r#"{{"format": 1, "problem": "", "status": "{status}", "objective": {objective}, "bound": {bound}}}"#
        );
        let saved = &Saved::read(&Input::from_text("a", text)).unwrap();
        let (sense, precision) = (Sense::Minimize, Precision::Exact);
        let (objective, bound) = (Some(10.into()), Some(proven.into()));
        let verdict = Verdict::default().conclude(Claims {
            saved,
            sense,
            precision,
            objective,
            bound,
            beyond,
        });
        verdict.map_or_else(|rejection| rejection.to_string(), |verdict| verdict.to_string())
    }

    #[test]
    fn optimality_is_proven_only_by_the_certificate() {
        assert!(judge("optimal", 10, 10, 10, None).ends_with("Proven: the solution is optimal.\n"));
        let searched = judge("optimal", 10, 10, 9, Some("a search"));
        assert!(searched.ends_with(
            "Not proven: that no solution has an objective below 10: this rests on a search.\n"
        ));
        assert!(!searched.contains("is optimal"));
    }

    #[test]
    fn false_claims_are_rejected() {
        assert!(judge("optimal", 9, 9, 9, None).ends_with("the objective is 10, not 9"));
        assert!(judge("optimal", 10, 9, 9, None).ends_with("is far from its bound 9"));
        assert!(judge("feasible", 10, 10, 9, None).ends_with("its certificate proves 9"));
        assert!(judge("feasible", 10, 11, 9, Some("a search")).ends_with("beats its bound 11"));
    }
}
