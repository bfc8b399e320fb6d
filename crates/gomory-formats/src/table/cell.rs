//! Rows and cells, read as names, numbers and switches.

use std::fmt::Display;

use super::body::Layout;
use super::heading;
use super::number::{self, Unread};
use super::schema::{Field, Schema};
use super::sheet::{Kind, Sheet};
use crate::decimal::{self, Scale};
use crate::error::shorten;
use crate::{Decimal, ReadError, limits};

/// A row that is not empty.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    sheet: &'a Sheet,
    index: usize,
    layout: Option<&'a Layout>,
}

impl<'a> Row<'a> {
    pub(super) fn new(sheet: &'a Sheet, index: usize, layout: Option<&'a Layout>) -> Self {
        Self { sheet, index, layout }
    }

    /// The cell of a field. It is empty if the table lacks the column.
    pub(crate) fn cell(self, field: &Field) -> Cell<'a> {
        self.column(field).unwrap_or_else(|| self.at(usize::MAX).called(field.name()))
    }

    /// The cell of a field, if the table has the column. Reading an empty one is an error.
    pub(crate) fn column(self, field: &Field) -> Option<Cell<'a>> {
        Some(self.at(self.layout?.matching.column(field)?).called(field.name()))
    }

    /// The cell of a field, if the table has the column and the cell is not empty.
    pub(crate) fn filled(self, field: &Field) -> Option<Cell<'a>> {
        self.column(field).filter(|cell| !cell.is_empty())
    }

    /// Whether it is a row of a table of this schema.
    pub(crate) fn is_of(self, schema: &Schema) -> bool {
        self.layout.is_some_and(|layout| layout.schema.name() == schema.name())
    }

    /// The cell at a position, counted from 0. It is empty beyond the row's end.
    pub(crate) fn at(self, column: usize) -> Cell<'a> {
        Cell { row: self, column, skipped: 0, name: None }
    }

    /// All cells up to the last that is not empty.
    pub(crate) fn cells(self) -> impl ExactSizeIterator<Item = Cell<'a>> + Clone {
        let right = self.layout.map_or(usize::MAX, |layout| layout.body.right);
        (0..self.sheet.width(self.index).min(right)).map(move |column| self.at(column))
    }

    /// The line of the file, or the row of the sheet, counted from 1.
    pub(crate) fn line(self) -> usize {
        self.sheet.line(self.index)
    }

    /// An error at this row.
    pub(crate) fn error(self, cause: impl Display) -> ReadError {
        self.sheet.error(self.index, cause)
    }
}

/// One cell. Its errors name the file, the line and the column.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    row: Row<'a>,
    column: usize,
    /// The bytes before the value, where one cell holds a setting's name too.
    skipped: usize,
    name: Option<&'static str>,
}

impl<'a> Cell<'a> {
    /// Makes errors call it "the `name`".
    pub(crate) fn called(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }

    /// The cell without its first bytes.
    pub(super) fn after(self, skipped: usize) -> Self {
        Self { skipped, ..self }
    }

    pub(crate) fn row(self) -> Row<'a> {
        self.row
    }

    /// Its position in the row, counted from 0.
    pub(crate) fn column(self) -> usize {
        self.column
    }

    /// The text, trimmed. It may be empty.
    pub(crate) fn text(self) -> &'a str {
        &self.row.sheet.text(self.row.index, self.column)[self.skipped..]
    }

    pub(crate) fn is_empty(self) -> bool {
        self.text().is_empty()
    }

    /// The text, which must not be empty.
    pub(crate) fn name(self) -> Result<&'a str, ReadError> {
        if self.is_empty() {
            return Err(self.error(format!("{} is missing", self.what())));
        }
        if self.kind() == Kind::Uncalculated {
            return Err(self.error(format!(
                "{} is a formula that was never calculated: open the workbook in a spreadsheet and save it",
                self.what()
            )));
        }
        Ok(self.text())
    }

    /// An exact number of either sign, within [`limits::MAGNITUDE`].
    pub(crate) fn decimal(self) -> Result<Decimal, ReadError> {
        if self.kind() == Kind::Percent {
            let percent = self.decimal_in(self.text().trim_end_matches('%'))?;
            return Ok((percent / Decimal::ONE_HUNDRED).normalize());
        }
        self.decimal_in(self.without_unit(self.name()?))
    }

    /// The number that `text`, a part of this cell, spells.
    pub(crate) fn decimal_in(self, text: &str) -> Result<Decimal, ReadError> {
        match number::parse(text, self.row.sheet.marks(self.row.index, self.column)) {
            Ok(value) if value.abs() <= limits::MAGNITUDE.into() => Ok(value),
            Ok(_) => Err(self.expected("a number within the limit of 1e18")),
            Err(Unread::NotANumber) => Err(self.expected("a number")),
            Err(Unread::Ambiguous(one, other)) => {
                let (small, large) = (one.min(other), one.max(other));
                Err(self.error(format!(
                    "`{text}` for {} is ambiguous, as its mark may be a decimal mark or group thousands: \
                     write {large} or {small:.4}",
                    self.what()
                )))
            }
        }
    }

    /// An exact number of 0 or more.
    pub(crate) fn non_negative(self) -> Result<Decimal, ReadError> {
        let value = self.decimal()?;
        if value < Decimal::ZERO { Err(self.expected("a number of 0 or more")) } else { Ok(value) }
    }

    /// An exact number above 0.
    pub(crate) fn positive(self) -> Result<Decimal, ReadError> {
        let value = self.decimal()?;
        if value > Decimal::ZERO { Ok(value) } else { Err(self.expected("a number above 0")) }
    }

    /// A whole number of 0 or more.
    pub(crate) fn whole(self) -> Result<u64, ReadError> {
        let whole = Scale::default().units(self.decimal()?);
        whole.ok_or_else(|| self.expected("a whole number of 0 or more"))
    }

    /// The nearest `f64`, of either sign.
    pub(crate) fn float(self) -> Result<f64, ReadError> {
        self.decimal().map(decimal::to_f64)
    }

    /// Yes or no, in the usual words.
    pub(crate) fn flag(self) -> Result<bool, ReadError> {
        match heading::words(self.name()?).join(".") {
            word if heading::is_in(
                "true yes y x on 1 1.0 ja j wahr oui vrai si verdadero",
                &word,
            ) =>
            {
                Ok(true)
            }
            word if heading::is_in("false no n off 0 0.0 nein falsch non faux falso", &word) => {
                Ok(false)
            }
            _ => Err(self.expected("yes or no")),
        }
    }

    /// An error at this cell's row.
    pub(crate) fn error(self, cause: impl Display) -> ReadError {
        self.row.error(cause)
    }

    /// The error "expected `kind` for the length, found `x`".
    pub(crate) fn expected(self, kind: &str) -> ReadError {
        self.error(format!("expected {kind} for {}, found `{}`", self.what(), shorten(self.text())))
    }

    pub(super) fn layout(self) -> Option<&'a Layout> {
        self.row.layout
    }

    /// Whether it lies below a header.
    pub(super) fn is_data(self) -> bool {
        self.row.layout.is_some()
    }

    pub(super) fn line(self) -> usize {
        self.row.line()
    }

    /// The texts that may state its unit: its heading and a row of units, or a setting's name.
    pub(crate) fn captions(self) -> [&'a str; 2] {
        let Row { sheet, index, layout } = self.row;
        let Some(layout) = layout else {
            let before = sheet.texts(index).take(self.column).filter(|text| !text.is_empty());
            let name = match self.skipped {
                0 => before.last().unwrap_or(""),
                end => &sheet.text(index, self.column)[..end],
            };
            return [name.trim_end_matches([':', '=', ' ']), sheet.text(index, self.column + 1)];
        };
        let units = layout.body.units.map_or("", |row| sheet.text(row, self.column));
        [sheet.text(layout.header, self.column), units]
    }

    /// Whether it is a number, with or without a unit.
    pub(crate) fn is_value(self) -> bool {
        heading::is_value(self.text())
    }

    fn kind(self) -> Kind {
        self.row.sheet.kind(self.row.index, self.column)
    }

    fn heading(self) -> Option<&'a str> {
        Some(self.row.sheet.text(self.row.layout?.header, self.column))
    }

    fn what(self) -> String {
        match (self.name, self.heading()) {
            (Some(name), _) => format!("the {name}"),
            (None, Some(heading)) => format!("the column `{}`", shorten(heading)),
            (None, None) => format!("cell {}", self.column + 1),
        }
    }

    /// Drops a unit only if the heading states it too, since units are never converted.
    fn without_unit(self, text: &'a str) -> &'a str {
        let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let is_stated = |heading| heading::words(heading).contains(&unit.to_lowercase());
        if !unit.is_empty() && heading::is_unit(unit) && self.heading().is_some_and(is_stated) {
            return number.trim_end();
        }
        text
    }
}
