//! One table, as a reader sees it.

use std::fmt::Display;

use super::body::Layout;
use super::sheet::Sheet;
use super::wanted::flag;
use super::{Cell, Field, Row, heading, listed};
use crate::ReadError;
use crate::error::shorten;

/// Rows of data under a header.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) layout: &'a Layout,
}

impl<'a> Table<'a> {
    /// The rows of data, without the empty ones.
    pub(crate) fn rows(self) -> impl ExactSizeIterator<Item = Row<'a>> + Clone {
        self.layout.body.rows.iter().map(move |&row| Row::new(self.sheet, row, Some(self.layout)))
    }

    pub(crate) fn has(self, field: &Field) -> bool {
        self.heading(field).is_some()
    }

    /// Whether its kind of table has such a field.
    #[cfg(feature = "cutstock")]
    pub(crate) fn may_have(self, field: &Field) -> bool {
        self.layout.schema.fields.iter().any(|known| known.name() == field.name())
    }

    /// The heading of a field's column.
    pub(crate) fn heading(self, field: &Field) -> Option<Cell<'a>> {
        self.headings(field).next()
    }

    /// The headings of a field that takes several columns.
    pub(crate) fn headings(self, field: &Field) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.layout.matching.columns(field).map(move |column| self.header().at(column))
    }

    /// The titles above it from the nearest up, then the name of its sheet or file.
    pub(crate) fn titles(self) -> impl Iterator<Item = &'a str> {
        let (sheet, rows) = (self.sheet, self.layout.top..self.layout.header);
        rows.rev().map(|row| sheet.text(row, sheet.indent(row))).chain([sheet.title.as_str()])
    }

    /// The nearest of its [titles](Self::titles).
    pub(crate) fn title(self) -> &'a str {
        self.titles().next().unwrap_or_default()
    }

    /// Whether a title says which table it is.
    pub(crate) fn is_named(self) -> bool {
        self.layout.is_named
    }

    /// The headings that are no field's and no remarks: in a wide table, its periods or customers.
    pub(crate) fn other_columns(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.spare_columns().filter(|cell| !cell.is_empty() && !heading::is_remark(cell.text()))
    }

    /// The headings, empty ones too, of the columns that are no field's and not passed over.
    pub(crate) fn spare_columns(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        let Layout { matching, ignored, body, .. } = self.layout;
        let is_spare = |column: &usize| !matching.has_column(*column) && !ignored.contains(column);
        (0..body.right).filter(is_spare).map(move |column| self.header().at(column))
    }

    /// The cells under a heading that are not empty.
    pub(crate) fn below(self, heading: Cell<'a>) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.rows().map(move |row| row.at(heading.column())).filter(|cell| !cell.is_empty())
    }

    /// Records that the reader uses a column, and as what. That replaces the column's field.
    pub(crate) fn take(self, heading: Cell<'_>, role: &'static str) {
        self.layout.taken.borrow_mut().push((heading.column(), role));
    }

    /// What the reader [took](Self::take) a column for.
    pub(crate) fn role(self, heading: Cell<'_>) -> Option<&'static str> {
        self.layout.taken.borrow().iter().find(|it| it.0 == heading.column()).map(|it| it.1)
    }

    /// The error for a column that may be `field`, which names the flags that settle it.
    pub(crate) fn refuse(self, heading: Cell<'_>, why: impl Display, field: &Field) -> ReadError {
        let (name, field) = (heading.text(), field.name());
        if name.is_empty() {
            let (number, none) = (heading.column() + 1, flag("column", &format!("{field}=")));
            return self.error(format!("column {number} {why}: give it a heading, or give {none}"));
        }
        let (read, pass) = (flag("column", &format!("{field}={name}")), flag("ignore", name));
        self.error(format!(
            "the column `{}` {why}: give {read} to read it, or {pass} to pass it over",
            shorten(name)
        ))
    }

    /// Where it lies: its input, a patch that changes nothing, its header's line, and the column
    /// after its last, unless another table stands beside it.
    #[cfg(feature = "cutstock")]
    pub(crate) fn location(self) -> (usize, crate::patch::Patch, usize, Option<usize>) {
        let (sheet, Layout { header, body, .. }) = (self.sheet, self.layout);
        let patch = crate::patch::Patch {
            sheet: sheet.title.clone(),
            separator: sheet.separator,
            has_decimal_comma: sheet.writes_commas(),
            end: sheet.line(body.rows.last().copied().or(body.units).unwrap_or(*header)),
            ..Default::default()
        };
        let is_last =
            !sheet.is_pane && (*header..body.bottom).all(|row| sheet.width(row) <= body.right);
        (sheet.source, patch, sheet.line(*header), is_last.then_some(body.right))
    }

    /// An error at the header.
    pub(crate) fn error(self, cause: impl Display) -> ReadError {
        self.sheet.error(self.layout.header, cause)
    }

    /// The sentence that lists its headings, for a message.
    pub(crate) fn found(self) -> String {
        found(self.sheet, self.layout.header)
    }

    pub(super) fn header(self) -> Row<'a> {
        Row::new(self.sheet, self.layout.header, None)
    }

    /// Refuses what would be misread.
    pub(super) fn check(self) -> Result<(), ReadError> {
        let (sheet, Layout { header, matching, body, .. }) = (self.sheet, self.layout);
        if let Some((field, columns)) = matching.clash() {
            let [one, other] = columns.map(|column| sheet.text(*header, column));
            let (name, is_same) = (field.name(), heading::key(one) == heading::key(other));
            let remedy = match is_same {
                true => "rename or remove one column".to_owned(),
                false => format!("say which, as with {}", flag("column", &format!("{name}={one}"))),
            };
            let cause = format!("both `{one}` and `{other}` could be the {name}: {remedy}");
            return Err(self.error(cause));
        }
        let width = sheet.width(*header);
        let is_wider =
            |&&row: &&usize| (width..body.right).any(|at| !sheet.text(row, at).is_empty());
        match body.rows.iter().find(is_wider) {
            Some(&row) if matches!(sheet.separator, Some(',' | ' ')) => {
                let cause = "this row has more cells than the header: \
                    put a number or name that holds the separator in quotes";
                Err(sheet.error(row, cause))
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn found(sheet: &Sheet, header: usize) -> String {
    let headings = sheet.texts(header).filter(|text| !text.is_empty());
    format!("the headings are {}", listed(headings.map(|text| format!("`{}`", shorten(text))), 30))
}
