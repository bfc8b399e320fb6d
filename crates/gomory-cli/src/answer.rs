//! The JSON answer, which has the same frame for every command.

use std::time::Duration;

use gomory::formats::answer::FORMAT;
use gomory::{Limit, Outcome, Stats, relative_gap};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::Exit;
use crate::json::{Number, text};

/// What a command found. Its large parts are kept as JSON text, which is the smallest form.
pub(crate) struct Answer {
    method: String,
    status: &'static str,
    stopped_by: Option<Limit>,
    objective: Option<Number>,
    bound: Option<Number>,
    options: Map<String, Value>,
    solution: Option<String>,
    certificate: Option<String>,
    others: Vec<(&'static str, String)>,
}

impl Answer {
    /// Takes the status and the bound from `outcome`. The bound of an optimum is its objective.
    pub(crate) fn new<S, P, R, N: Into<Number>>(
        method: impl Into<String>,
        outcome: &Outcome<S, P, R>,
        objective: impl FnOnce(&S) -> N,
    ) -> Self {
        let objective = outcome.solution().map(|solution| objective(solution).into());
        let (bound, stopped_by) = match *outcome {
            Outcome::Feasible { bound, .. } => (Some(bound.into()), None),
            Outcome::Stopped { reason, bound } => (Some(bound.into()), Some(reason)),
            _ => (objective, None),
        };
        let (method, status) = (method.into(), outcome.status());
        let (options, solution, certificate, others) = Default::default();
        Self {
            method,
            status,
            stopped_by,
            objective,
            bound,
            options,
            solution,
            certificate,
            others,
        }
    }

    /// Replaces the bound: for an optimum within a gap, or to put it in the user's units.
    pub(crate) fn bound(self, bound: impl Into<Number>) -> Self {
        Self { bound: Some(bound.into()), ..self }
    }

    pub(crate) fn solution(self, solution: &impl Serialize) -> Self {
        Self { solution: Some(text(solution)), ..self }
    }

    pub(crate) fn certificate(self, certificate: &impl Serialize) -> Self {
        Self { certificate: Some(text(certificate)), ..self }
    }

    /// Records a flag that defines the problem, for `verify`. `None` and `false` are left out.
    pub(crate) fn option(mut self, name: &str, value: impl Serialize) -> Self {
        let value = json!(value);
        if !matches!(value, Value::Null | Value::Bool(false)) {
            self.options.insert(name.to_owned(), value);
        }
        self
    }

    /// Adds a member of the command's own.
    pub(crate) fn member(mut self, name: &'static str, value: &impl Serialize) -> Self {
        self.others.push((name, text(value)));
        self
    }

    /// The objective and the bound, where they are finite.
    pub(crate) fn values(&self) -> (Option<f64>, Option<f64>) {
        let finite =
            |number: Option<Number>| number.map(Number::to_f64).filter(|value| value.is_finite());
        (finite(self.objective), finite(self.bound))
    }

    pub(crate) fn exit(&self) -> Exit {
        match self.status {
            "infeasible" => Exit::Infeasible,
            "unbounded" => Exit::Unbounded,
            "limit" => Exit::Limit,
            _ => Exit::Success,
        }
    }

    /// The status, with the gap or the reason where there is no proof.
    pub(crate) fn status_in_words(&self) -> String {
        match (self.status, self.values(), self.stopped_by) {
            (_, _, Some(reason)) => format!("no solution found: {reason}"),
            ("feasible", (Some(objective), Some(bound)), _) => {
                let percent = (1e4 * relative_gap(objective, bound)).ceil() / 100.0;
                format!("feasible, within {percent}% of the best")
            }
            ("feasible", ..) => "feasible, with no bound".to_owned(),
            (status, ..) => status.to_owned(),
        }
    }

    /// One object, with a member on each line.
    pub(crate) fn to_json(&self, problem: &str, time: Duration, stats: Stats) -> String {
        let stats = json!({
            "pivots": stats.pivots,
            "linear_calls": stats.linear_calls,
            "ratio_calls": stats.ratio_calls,
            "cuts": stats.cuts,
            "branchings": stats.branchings,
            "largest_p": stats.largest_p,
        });
        let small = [
            ("format", text(&FORMAT)),
            ("problem", text(&problem)),
            ("status", text(&self.status)),
            ("objective", text(&self.objective)),
            ("bound", text(&self.bound)),
            ("seconds", text(&time.as_secs_f64())),
            ("method", text(&self.method)),
            ("options", text(&self.options)),
            ("stats", text(&stats)),
        ];
        let large = [("solution", &self.solution), ("certificate", &self.certificate)];
        let members =
            (small.iter().chain(&self.others).map(|(name, value)| (*name, value.as_str())))
                .chain(large.map(|(name, value)| (name, value.as_deref().unwrap_or("null"))));
        let mut object = String::new();
        for (name, value) in members {
            object.extend([
                if object.is_empty() { "{" } else { "," },
                "\n  \"",
                name,
                "\": ",
                value,
            ]);
        }
        object + "\n}\n"
    }
}
