//! The check of a saved answer, by the command that gave it.

use gomory::formats::Columns;
use gomory::report::printable;
use gomory::verify::Verdict;
use serde_json::json;

use crate::number::text;
use crate::{Error, Input, Result, Saved};

type Check = fn(&[Input], &Saved) -> Result<Verdict>;

const CHECKS: &[(&str, Check)] = &[
    #[cfg(feature = "cutstock")]
    ("cutstock", crate::cutstock::verify),
    #[cfg(feature = "sheets")]
    ("sheets", crate::sheets::verify),
    #[cfg(feature = "knapsack")]
    ("knapsack", crate::knapsack::verify),
    #[cfg(feature = "solve")]
    ("solve", crate::solve::verify),
    #[cfg(feature = "flow")]
    ("maxflow", crate::maxflow::verify),
    #[cfg(feature = "flow")]
    ("cuttree", crate::cuttree::verify),
    #[cfg(feature = "network")]
    ("network", crate::network::verify),
    #[cfg(feature = "locate")]
    ("locate", crate::locate::verify),
    #[cfg(feature = "lotsize")]
    ("lotsize", crate::lotsize::verify),
    #[cfg(feature = "route")]
    ("route", crate::route::verify),
];

/// The check of an answer in which nothing was found wrong.
#[derive(Clone, Debug)]
pub struct Verification {
    command: &'static str,
    status: &'static str,
    /// They come from the answer and change the problem, so the reader must see them.
    options: Vec<String>,
    verdict: Verdict,
}

/// Checks an answer of any command against its inputs, without the solvers.
///
/// The options that define the problem are taken from the answer.
///
/// # Errors
/// [`Error::Rejected`] if the answer is wrong, and the others if the problem cannot be read.
pub fn verify(inputs: &[Input], saved: &Saved) -> Result<Verification> {
    let name = saved.problem();
    let &(command, check) =
        CHECKS.iter().find(|(command, _)| *command == name).ok_or_else(|| {
            Error::problem(format!("the answer is from `{name}`, which is no command"))
        })?;
    let columns = Columns::of_answer(saved)?;
    let verdict = check(&Vec::from_iter(inputs.iter().map(|it| it.with_columns(&columns))), saved)?;
    let options = saved.root().find("options").map(|options| options.entries()).transpose()?;
    let options =
        options.into_iter().flatten().map(|(name, value)| format!("{name} = {value}")).collect();
    Ok(Verification { command, status: saved.status(), options, verdict })
}

impl Verification {
    /// What is proven, and what is not.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// One object on one line.
    pub fn to_json(&self) -> String {
        let Self { command, status, options, verdict } = self;
        let (proven, unproven) = (verdict.proven(), verdict.unproven());
        text(
            &json!({"problem": command, "status": status, "options": options, "proven": proven, "checked": verdict.checked(), "unproven": unproven, "optimum": verdict.optimum()}),
        ) + "\n"
    }

    /// A line for the options and one for each statement, safe to show in a terminal.
    pub fn to_text(&self) -> String {
        let Self { options, verdict, .. } = self;
        let given = (!options.is_empty())
            .then(|| format!("Options in the answer: {}.", options.join(", ")));
        let lines = given.into_iter().chain(verdict.lines());
        lines.map(|line| format!("{}\n", printable(&line))).collect()
    }
}
