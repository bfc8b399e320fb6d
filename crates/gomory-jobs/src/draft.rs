//! The JSON answer, which has the same frame for every command.

use std::time::Duration;

use gomory::formats::answer::FORMAT;
use gomory::{Limit, Outcome, Stats};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::number::{Number, text};

/// A member that may be large, and is turned into text only if the answer is written.
type Part<'a> = Box<dyn FnOnce() -> String + 'a>;

fn part<'a, T: Serialize>(make: impl FnOnce() -> T + 'a) -> Part<'a> {
    Box::new(|| text(&make()))
}

/// The members of an answer.
pub(crate) struct Draft<'a> {
    method: &'static str,
    pub(crate) status: &'static str,
    /// Why there is no solution, if the status is `limit`.
    pub(crate) reason: Option<Limit>,
    pub(crate) objective: Option<Number>,
    pub(crate) bound: Option<Number>,
    options: Map<String, Value>,
    solution: Option<Part<'a>>,
    certificate: Option<Part<'a>>,
    others: Vec<(&'static str, Part<'a>)>,
}

impl<'a> Draft<'a> {
    /// Takes the status and the bound from `outcome`. The bound of an optimum is its objective.
    pub(crate) fn new<S, P, R, N: Into<Number>>(
        method: &'static str,
        outcome: &Outcome<S, P, R>,
        objective: impl FnOnce(&S) -> N,
    ) -> Self {
        let objective = outcome.solution().map(|solution| objective(solution).into());
        let (bound, reason) = match *outcome {
            Outcome::Feasible { bound, .. } => (Some(bound.into()), None),
            Outcome::Stopped { reason, bound } => (Some(bound.into()), Some(reason)),
            _ => (objective, None),
        };
        let status = outcome.status();
        let (options, solution, certificate, others) = Default::default();
        Self { method, status, reason, objective, bound, options, solution, certificate, others }
    }

    /// Replaces the bound: for an optimum within a gap, or to put it in the user's units.
    pub(crate) fn bound(self, bound: impl Into<Number>) -> Self {
        Self { bound: Some(bound.into()), ..self }
    }

    pub(crate) fn solution<T: Serialize>(self, make: impl FnOnce() -> T + 'a) -> Self {
        Self { solution: Some(part(make)), ..self }
    }

    pub(crate) fn certificate<T: Serialize>(self, make: impl FnOnce() -> T + 'a) -> Self {
        Self { certificate: Some(part(make)), ..self }
    }

    /// Records an option that defines the problem, for `verify`. `None` and `false` are left out.
    pub(crate) fn option(mut self, name: &str, value: impl Serialize) -> Self {
        let value = json!(value);
        if !matches!(value, Value::Null | Value::Bool(false)) {
            self.options.insert(name.to_owned(), value);
        }
        self
    }

    /// Records options as they were typed: each a text, or a list of several.
    pub(crate) fn texts(self, texts: &[(&str, &[String])]) -> Self {
        texts.iter().fold(self, |draft, &(name, texts)| match texts {
            [] | [_] => draft.option(name, texts.first()),
            _ => draft.option(name, texts),
        })
    }

    /// Adds a member of the command's own.
    pub(crate) fn member<T: Serialize>(
        mut self,
        name: &'static str,
        make: impl FnOnce() -> T + 'a,
    ) -> Self {
        self.others.push((name, part(make)));
        self
    }

    /// One object, with a member on each line.
    pub(crate) fn into_json(self, problem: &str, time: Duration, stats: Stats) -> String {
        let optional = [
            ("interior_steps", stats.interior_steps),
            ("nodes", stats.nodes),
            ("lazy_rows", stats.lazy_rows),
        ];
        let mut stats = json!({
            "pivots": stats.pivots,
            "linear_calls": stats.linear_calls,
            "ratio_calls": stats.ratio_calls,
            "cuts": stats.cuts,
            "branchings": stats.branchings,
            "largest_p": stats.largest_p,
        });
        for (name, count) in optional.into_iter().filter(|it| it.1 > 0) {
            stats[name] = count.into();
        }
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
        let others = self.others.into_iter().map(|(name, part)| (name, part()));
        let large = [("solution", self.solution), ("certificate", self.certificate)].into_iter();
        let large = large.map(|(name, part)| (name, part.map_or("null".into(), |part| part())));
        let members = small.into_iter().chain(others).chain(large);
        let mut object = String::new();
        for (name, value) in members {
            object.extend([
                if object.is_empty() { "{" } else { "," },
                "\n  \"",
                name,
                "\": ",
                &value,
            ]);
        }
        object + "\n}\n"
    }
}
