//! What a reader assumed or passed over. A file may be read in several ways before one fits, so
//! nothing is told until then.

use std::fmt::Display;

use gomory_core::{Col, Model, Sense};

use super::origin::Origin;
use crate::Input;
use crate::error::shorten;
use crate::table::counted;

#[derive(Default)]
pub(super) struct Remarks {
    taken: Vec<String>,
    unused: Vec<String>,
    notes: Vec<String>,
}

impl Remarks {
    /// How something was read, where readers agree.
    pub(super) fn take(&mut self, text: impl Display) {
        self.taken.push(text.to_string());
    }

    /// How something was read, where another reader would differ.
    pub(super) fn assume(&mut self, text: impl Display) {
        self.notes.push(text.to_string());
        self.take(text);
    }

    /// What is left out and cannot matter.
    pub(super) fn leave(&mut self, what: impl Display) {
        self.unused.push(what.to_string());
    }

    /// What is left out and could have mattered.
    pub(super) fn pass_over(&mut self, what: impl Display) {
        self.notes.push(format!("not used: {what}"));
        self.leave(what);
    }

    /// Of the columns that were given no lower bound, those that can therefore take no value.
    pub(super) fn negative_uppers(&mut self, model: &Model, columns: impl Iterator<Item = Col>) {
        let crossed = columns.filter(|&col| model.column_bounds(col).upper < 0.0);
        if let Some(names) = some_of(crossed.map(|col| model.column_name(col))) {
            self.assume(format!("the lower bound stays 0 under a negative upper bound ({names})"));
        }
    }

    /// Adds all this to the notes of `input`, and to what it was read as.
    pub(super) fn tell(self, input: &Input, format: &str, origin: Origin, model: &Model) {
        let writer = origin.name().map(|name| format!(" from {name}")).unwrap_or_default();
        let sense = if model.sense() == Sense::Maximize { "maximised" } else { "minimised" };
        let integers = match model.columns().filter(|&col| model.is_integer(col)).count() {
            0 => String::new(),
            count => format!(" ({count} integer)"),
        };
        let constant = match model.offset() {
            0.0 => String::new(),
            offset => format!(" with the constant {offset}"),
        };
        let (rows, columns) =
            (counted(model.row_count(), "row"), counted(model.column_count(), "column"));
        let entries = counted(model.entry_count(), "nonzero");
        let mut kinds = Vec::from_iter(model.disjunctions().map(|(_, it)| it.kind()));
        kinds.sort_unstable();
        let more =
            kinds.chunk_by(|a, b| a == b).map(|it| format!(", {}", counted(it.len(), it[0])));
        let size = format!("{rows}, {columns}{integers}, {entries}{}", String::from_iter(more));
        input.say("Model", format!("{format}{writer}, {sense}{constant}: {size}"));
        for (label, parts) in [("Taken as", self.taken), ("Not used", self.unused)] {
            if !parts.is_empty() {
                input.say(label, parts.join("; "));
            }
        }
        self.notes.into_iter().for_each(|note| input.note(note));
    }
}

/// The first of some names, and how many follow.
pub(super) fn some_of(mut names: impl Iterator<Item = impl AsRef<str>>) -> Option<String> {
    let first = shorten(names.next()?.as_ref());
    Some(match names.count() {
        0 => format!("`{first}`"),
        more => format!("`{first}` and {more} more"),
    })
}
