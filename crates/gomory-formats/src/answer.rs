//! Answers that the `gomory` command saved as JSON.

use crate::json::{Document, Node};
use crate::{Input, ReadError};

/// The version of the answer's layout, which its member `format` gives.
pub const FORMAT: u64 = 1;

const STATUSES: [&str; 5] = ["optimal", "feasible", "infeasible", "unbounded", "limit"];

/// A saved answer. Nothing in it is trusted.
#[derive(Debug)]
pub struct Saved {
    document: Document,
    problem: String,
    status: &'static str,
}

impl Saved {
    /// Reads an answer of any command.
    pub fn read(input: &Input) -> Result<Self, ReadError> {
        if !input.is_json() {
            return Err(
                input.error("expected an answer saved as JSON, by `--json` or `-o FILE.json`")
            );
        }
        let document = Document::read(input)?;
        let root = document.root();
        let format = root.get("format")?;
        if format.whole()? != FORMAT {
            return Err(format.error(format!("this version reads only answers of format {FORMAT}")));
        }
        let problem = root.get("problem")?.text()?.to_owned();
        let claim = root.get("status")?;
        let word = claim.text()?;
        let status = STATUSES.into_iter().find(|status| *status == word);
        let status = status
            .ok_or_else(|| claim.error(format!("expected one of {}", STATUSES.join(", "))))?;
        Ok(Self { document, problem, status })
    }

    /// The command that gave the answer.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// `optimal`, `feasible`, `infeasible`, `unbounded` or `limit`.
    pub fn status(&self) -> &'static str {
        self.status
    }

    /// The whole answer.
    pub fn root(&self) -> Node<'_> {
        self.document.root()
    }

    /// The objective, or an error if there is none.
    pub fn objective(&self) -> Result<Node<'_>, ReadError> {
        self.root().get("objective")
    }

    /// The bound, or an error if there is none.
    pub fn bound(&self) -> Result<Node<'_>, ReadError> {
        self.root().get("bound")
    }

    /// The solution, or an error if there is none.
    pub fn solution(&self) -> Result<Node<'_>, ReadError> {
        self.root().get("solution")
    }

    /// The certificate, or an error if there is none.
    pub fn certificate(&self) -> Result<Node<'_>, ReadError> {
        self.root().get("certificate")
    }

    /// One of the options that defined the problem, if it was given.
    pub fn option(&self, name: &str) -> Option<Node<'_>> {
        self.root().find("options")?.find(name)
    }

    /// Whether a switch such as `relax` was on.
    pub fn flag(&self, name: &str) -> Result<bool, ReadError> {
        self.option(name).map_or(Ok(false), Node::flag)
    }
}
