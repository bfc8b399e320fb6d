//! What is said about an answer, apart from the form that it is written in.

use maud::Markup;

use crate::{Cell, History, Table};

/// Facts, notes, pictures and tables about one answer.
pub struct Report<'a> {
    pub(crate) title: String,
    pub(crate) source: Option<String>,
    pub(crate) facts: Vec<(String, Cell)>,
    pub(crate) notes: Vec<String>,
    pub(crate) figures: Vec<Figure<'a>>,
    pub(crate) tables: Vec<Table>,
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
        let (facts, notes, figures, tables) = Default::default();
        Self { title: title.into(), source: None, facts, notes, figures, tables, history: None }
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

    /// The facts and notes as a table, for the forms that hold nothing but tables.
    pub(crate) fn summary(&self) -> Table {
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
