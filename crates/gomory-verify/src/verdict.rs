//! What a check proved, and the judgement of the objective, the bound and the status.

use std::fmt;

use gomory_core::Sense;
use gomory_formats::ReadError;
use gomory_formats::answer::Saved;

use crate::exact::{self, Rational, show};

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
    unproven: Vec<String>,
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

impl Verdict {
    /// The statements that were proven.
    pub fn proven(&self) -> &[String] {
        &self.proven
    }

    /// The claims that were neither proven nor refuted, each with what it rests on.
    pub fn unproven(&self) -> &[String] {
        &self.unproven
    }

    /// Records a proven statement, in lower case and without a period.
    pub(crate) fn prove(&mut self, statement: impl Into<String>) {
        self.proven.push(statement.into());
    }

    /// Records a claim that this check cannot prove, with what it rests on.
    pub(crate) fn leave_open(&mut self, statement: impl Into<String>) {
        self.unproven.push(statement.into());
    }

    /// Judges the objective, the bound and the status of an optimal, feasible or limit answer.
    pub(crate) fn conclude(mut self, claims: Claims<'_>) -> Result<Self, Rejection> {
        let status = claims.saved.status();
        if let Some(objective) = &claims.objective {
            let stated = exact::number(claims.saved.objective()?)?;
            let agrees = exact::abs(&(&stated - objective)) <= claims.slack(objective);
            ensure!(agrees, "the objective is {}, not {}", show(objective), show(&stated));
            self.prove(format!("the objective is {}", show(objective)));
        } else {
            ensure!(status == "limit", "it is called {status} but has no solution");
            ensure!(
                claims.saved.objective().is_err(),
                "it states an objective but has no solution"
            );
        }
        match claims.saved.bound() {
            Ok(stated) => self.judge_bound(&claims, &exact::number(stated)?)?,
            Err(_) => ensure!(status != "optimal", "it is called optimal but has no bound"),
        }
        Ok(self)
    }

    fn judge_bound(&mut self, claims: &Claims<'_>, stated: &Rational) -> Result<(), Rejection> {
        let is_optimal = claims.saved.status() == "optimal";
        let gap = claims.gap()?;
        let within_gap = |bound: &Rational| {
            claims.objective.as_ref().is_some_and(|objective| {
                let allowed = &gap * exact::abs(objective).max(Rational::ONE);
                claims.excess(objective, bound) <= allowed + claims.slack(objective)
            })
        };
        if let Some(objective) = &claims.objective {
            let (objective_text, bound_text) = (show(objective), show(stated));
            let is_beaten = claims.excess(stated, objective) > claims.slack(objective);
            ensure!(!is_beaten, "its own objective {objective_text} beats its bound {bound_text}");
            ensure!(
                !is_optimal || within_gap(stated),
                "it is called optimal, but its objective {objective_text} is far from its bound {bound_text}"
            );
        }
        let better = if claims.sense == Sense::Minimize { "below" } else { "above" };
        let no_solution = |bound| format!("no solution has an objective {better} {}", show(bound));
        if let Some(bound) = &claims.bound {
            self.prove(no_solution(bound));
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
        if is_optimal && proven.is_some_and(within_gap) {
            self.prove(match (gap.is_zero(), claims.precision) {
                (true, Precision::Exact) => "the solution is optimal".to_owned(),
                (true, Precision::Tolerant) => {
                    "the solution is optimal, within the tolerance".to_owned()
                }
                (false, _) => {
                    format!("the solution is optimal, within a relative gap of {}", show(&gap))
                }
            });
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

    /// The gap that the solve was asked for, or 0.
    fn gap(&self) -> Result<Rational, ReadError> {
        self.saved.option("gap").map_or(Ok(Rational::ZERO), exact::number)
    }
}

impl fmt::Display for Verdict {
    /// One line for each statement.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.proven.is_empty() && self.unproven.is_empty() {
            return writeln!(out, "The answer claims nothing.");
        }
        self.proven.iter().try_for_each(|statement| writeln!(out, "Proven: {statement}."))?;
        self.unproven.iter().try_for_each(|statement| writeln!(out, "Not proven: {statement}."))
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
