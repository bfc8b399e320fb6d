//! What is said about an answer, apart from the form that it is written in.

use maud::Markup;

use crate::{Cell, History, Table};

/// Facts, notes, pictures and tables about one answer.
pub struct Report<'a> {
    pub(crate) title: String,
    pub(crate) source: Option<String>,
    /// What to do, in the sentence with which the page opens.
    pub(crate) action: Option<String>,
    pub(crate) facts: Vec<(String, Cell)>,
    pub(crate) notes: Vec<String>,
    pub(crate) read_as: Vec<(String, String)>,
    pub(crate) figures: Vec<Figure<'a>>,
    pub(crate) tables: Vec<Table>,
    /// The plan for CSV, where other programs rely on columns that the first table has outgrown.
    pub(crate) csv: Option<Box<dyn Fn() -> Table + 'a>>,
    pub(crate) history: Option<&'a History>,
}

/// A picture, which is drawn only when a page is written.
pub(crate) struct Figure<'a> {
    pub(crate) title: String,
    pub(crate) draw: Box<dyn Fn() -> Markup + 'a>,
}

impl<'a> Report<'a> {
    /// An empty report.
    pub fn new(title: impl Into<String>) -> Self {
        let (action, facts, notes, read_as, figures, tables, csv) = Default::default();
        Self {
            title: title.into(),
            source: None,
            action,
            facts,
            notes,
            read_as,
            figures,
            tables,
            csv,
            history: None,
        }
    }

    /// Names the input under the title of the page.
    #[must_use]
    pub fn source(mut self, name: impl Into<String>) -> Self {
        self.source = Some(name.into());
        self
    }

    /// Puts the status before all other facts.
    #[must_use]
    pub fn status(mut self, status: impl Into<String>) -> Self {
        self.facts.insert(0, ("Status".to_owned(), status.into().into()));
        self
    }

    /// Adds a headline figure, such as the cost.
    #[must_use]
    pub fn fact(mut self, name: impl Into<String>, value: impl Into<Cell>) -> Self {
        self.facts.push((name.into(), value.into()));
        self
    }

    /// Adds a sentence, such as the reason why there is no solution.
    #[must_use]
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Adds to the section "Read as": each line is a part of the input, and how it was read.
    #[must_use]
    pub fn read_as(mut self, lines: impl IntoIterator<Item = (String, String)>) -> Self {
        self.read_as.extend(lines);
        self
    }

    /// Adds a table. The first is the plan, which is all that a CSV file holds.
    #[must_use]
    pub fn table(mut self, table: Table) -> Self {
        self.tables.push(table);
        self
    }

    /// Ends the page with a chart of the bound and the best solution over time.
    #[must_use]
    pub fn history(mut self, history: &'a History) -> Self {
        self.history = Some(history);
        self
    }

    /// Opens the page with what to do.
    #[must_use]
    pub(crate) fn action(self, sentence: String) -> Self {
        Self { action: Some(sentence), ..self }
    }

    /// Adds a picture to the page.
    #[must_use]
    pub(crate) fn figure(
        mut self,
        title: impl Into<String>,
        draw: impl Fn() -> Markup + 'a,
    ) -> Self {
        self.figures.push(Figure { title: title.into(), draw: Box::new(draw) });
        self
    }

    /// The tables, of which the first is the plan.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The section "Read as", if it has any lines.
    pub(crate) fn reading(&self) -> Option<Table> {
        let mut table = Table::new("Read as", ["What", "How it was read"]).whole();
        self.read_as.iter().for_each(|(what, how)| table.push([what.into(), how.into()]));
        (!self.read_as.is_empty()).then_some(table)
    }

    /// The facts and notes as a table, for the forms that hold nothing but tables.
    pub fn summary(&self) -> Table {
        let mut table = Table::new("Summary", ["Name", "Value"]);
        self.facts.iter().for_each(|(name, value)| table.push([name.into(), value.clone()]));
        self.notes.iter().for_each(|note| table.push(["Note".into(), note.into()]));
        table
    }
}

impl std::fmt::Debug for Report<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Report").field("title", &self.title).finish_non_exhaustive()
    }
}
