//! The one reader of tables: CSV files and the sheets of workbooks, as people save them.
//!
//! A reader describes each of its tables with a [`Schema`]. [`Book::read`] finds them by their
//! headers, whether they lie in several files, on several sheets, one below another or side by
//! side. [`Book::finish`] then accounts for every cell that the reader did not use.

mod account;
mod body;
mod cell;
mod columns;
mod delimited;
mod find;
mod heading;
mod matrix;
mod merged;
mod names;
mod number;
mod position;
mod roster;
mod schema;
mod settings;
mod sheet;
#[cfg(test)]
mod tests;
mod titles;
mod totals;
mod unread;
mod view;
mod wanted;
mod wording;
#[cfg(feature = "xlsx")]
mod workbook;

use std::cell::RefCell;
use std::fmt::Display;

pub(crate) use account::{counted, rows_named};
pub(crate) use cell::{Cell, Row};
pub use columns::Columns;
pub(crate) use heading::{is_in, is_total, words};
pub(crate) use matrix::{Content, MATRIX, Matrix};
pub(crate) use names::{Names, key as name_key};
pub(crate) use position::{Position, stretch};
pub(crate) use roster::Roster;
pub(crate) use schema::{Field, Schema};
pub(crate) use unread::{mentions, unread};
pub(crate) use view::Table;
pub(crate) use wanted::flag;

use self::body::Layout;
use self::settings::{Loose, Meaning, Setting};
use self::sheet::Sheet;
use self::wanted::Wanted;
use crate::error::shorten;
use crate::units::Measure;
use crate::{Input, ReadError};

/// The tables that some inputs hold.
pub(crate) struct Book<'i> {
    inputs: &'i [Input],
    wanted: Wanted,
    sheets: Vec<Sheet>,
    /// The sheets that are hidden or passed over, as "Read as" names them.
    passed_sheets: Vec<String>,
    layouts: Vec<Layout>,
    loose: Loose,
    said: RefCell<Vec<(String, String)>>,
    left_out: RefCell<Vec<String>>,
    /// The captions under which numbers were read, each with what they were read in.
    measures: RefCell<Vec<(String, Measure)>>,
}

impl<'i> Book<'i> {
    /// Finds the tables of `schemas`, of which the first is the main one, and the `settings`.
    pub(crate) fn read(
        inputs: &'i [Input],
        schemas: &[&'static Schema],
        settings: &[&'static Field],
    ) -> Result<Self, ReadError> {
        let wanted = Wanted::new(inputs, schemas, settings)?;
        let (mut sheets, mut passed_sheets) = (Vec::new(), Vec::new());
        for (source, input) in inputs.iter().enumerate() {
            let found = match input.workbook() {
                Some(bytes) => workbook(input, bytes)?,
                None => vec![delimited::read(input, &wanted)?],
            };
            for sheet in found {
                let name = shorten(&sheet.title);
                if !sheet.is_visible {
                    passed_sheets.push(format!("hidden sheet `{name}`"));
                } else if sheet.separator.is_none() && wanted.choices.ignores(&sheet.title) {
                    passed_sheets.push(format!("sheet `{name}`"));
                } else {
                    sheets.extend(
                        find::panes(sheet, &wanted)?.into_iter().map(|it| it.finish(source)),
                    );
                }
            }
        }
        if sheets.is_empty() {
            let name = inputs.first().map_or("input", Input::name);
            return Err(ReadError::new(name, "there is no table"));
        }
        let layouts = find::layouts(&sheets, &wanted)?;
        merged::spread(&mut sheets, &layouts, inputs)?;
        let loose = Loose::read(&sheets, &layouts, &wanted);
        let (said, left_out, measures) = Default::default();
        let book = Self {
            inputs,
            wanted,
            sheets,
            passed_sheets,
            layouts,
            loose,
            said,
            left_out,
            measures,
        };
        if !book.layouts.is_empty() {
            inputs.iter().for_each(Input::mark_as_table);
            book.check_every_input_is_used()?;
            book.check_told_columns_exist()?;
        }
        book.tables().try_for_each(Table::check)?;
        Ok(book)
    }

    /// The table of this schema, if there is one. It may have no rows.
    pub(crate) fn find(&self, schema: &Schema) -> Option<Table<'_>> {
        self.all(schema).next()
    }

    /// Every table of this schema.
    pub(crate) fn all(&self, schema: &Schema) -> impl Iterator<Item = Table<'_>> + use<'_, 'i> {
        let name = schema.name();
        self.tables().filter(move |table| table.layout.schema.name() == name)
    }

    /// The first table of this schema that has rows. There must be one.
    pub(crate) fn table(&self, schema: &Schema) -> Result<Table<'_>, ReadError> {
        let first = self.find(schema).ok_or_else(|| self.missing(&self.sheets, schema))?;
        let filled = self.all(schema).find(|table| table.rows().len() > 0);
        filled.ok_or_else(|| first.error(format!("the table of {} has no rows", schema.name())))
    }

    /// A value that stands after its name outside the tables, as in the row `capacity,50`.
    pub(crate) fn setting(&self, field: &Field) -> Result<Option<Cell<'_>>, ReadError> {
        let mut values = self.settings(field);
        let Some(first) = values.next() else { return Ok(None) };
        match values
            .find(|other| (other.text(), other.captions()) != (first.text(), first.captions()))
        {
            Some(second) => Err(second.error(format!("the {} is given twice", field.name()))),
            None => Ok(Some(first)),
        }
    }

    /// Every value of a setting that may be given several times.
    pub(crate) fn settings(&self, field: &Field) -> impl Iterator<Item = Cell<'_>> + use<'_, 'i> {
        let name = field.name();
        let is_meant = move |setting: &&Setting| matches!(setting.meaning, Meaning::Known(known) if known.name() == name);
        self.loose.settings.iter().filter(is_meant).map(move |setting| {
            setting.was_read.set(true);
            self.value(setting).called(name)
        })
    }

    /// Whether the user said which column is this field, or that none is.
    pub(crate) fn is_told(&self, field: &Field) -> bool {
        self.wanted.choices.headings_of(field).next().is_some()
    }

    /// Whether the user said that the column of this heading is this field.
    pub(crate) fn is_told_as(&self, field: &Field, heading: Cell<'_>) -> bool {
        let headings = [heading::Heading::new(heading.text())];
        self.wanted.choices.told_among(&headings).iter().any(|(name, _)| *name == field.name())
    }

    /// Whether the user said that no column is this field.
    pub(crate) fn is_absent(&self, field: &Field) -> bool {
        self.wanted.choices.is_absent(field)
    }

    /// Whether the user said that this field is the title of each table.
    pub(crate) fn is_title(&self, field: &Field) -> bool {
        self.wanted.choices.told.iter().any(|(told, name)| *told == field.name() && name.is_title())
    }

    /// Whether the user passes over what has this name.
    pub(crate) fn ignores(&self, name: &str) -> bool {
        self.wanted.choices.ignores(name)
    }

    /// Adds a note on the input that holds `table`.
    pub(crate) fn note(&self, table: Table<'_>, text: impl Display) {
        self.input(table.sheet).note(text);
    }

    /// Adds a line to "Read as", below those on the tables.
    pub(crate) fn say(&self, label: &str, text: impl Display) {
        self.said.borrow_mut().push((label.to_owned(), text.to_string()));
    }

    /// Adds to what "Read as" shows as not used.
    pub(crate) fn leave_out(&self, what: impl Display) {
        self.left_out.borrow_mut().push(what.to_string());
    }

    /// The rows above the first header of each sheet: all rows, in a format without headers.
    pub(crate) fn loose_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.sheets.iter().enumerate().flat_map(|(index, sheet)| {
            let headers = self.layouts.iter().filter(|layout| layout.sheet == index);
            let end = headers.map(|layout| layout.header).min().unwrap_or(sheet.len());
            (0..end).map(move |row| Row::new(sheet, row, None))
        })
    }

    fn tables(&self) -> impl Iterator<Item = Table<'_>> {
        self.layouts.iter().map(|layout| Table { sheet: &self.sheets[layout.sheet], layout })
    }

    fn input(&self, sheet: &Sheet) -> &Input {
        &self.inputs[sheet.source]
    }

    fn value(&self, setting: &Setting) -> Cell<'_> {
        let (column, skipped) = setting.value;
        Row::new(&self.sheets[setting.sheet], setting.row, None).at(column).after(skipped)
    }

    /// A workbook may have sheets of notes, but a file with no table was not named for nothing.
    fn check_every_input_is_used(&self) -> Result<(), ReadError> {
        let mut start = 0;
        for sheets in self.sheets.chunk_by(|one, other| one.source == other.source) {
            if (start..start + sheets.len()).all(|sheet| self.is_aside(sheet)) {
                let schemas = &self.wanted.schemas;
                let absent = schemas.iter().find(|schema| self.find(schema).is_none());
                return Err(self.missing(sheets, absent.unwrap_or(&schemas[0])));
            }
            start += sheets.len();
        }
        Ok(())
    }

    /// Refuses a `--column` that changed nothing.
    fn check_told_columns_exist(&self) -> Result<(), ReadError> {
        for (field, name) in &self.wanted.choices.told {
            let is_it =
                |text: &str| !heading::called(&[heading::Heading::new(text)], &name.key).is_empty();
            let has_column = |table: Table<'_>| {
                let mut pairs = table.layout.matching.pairs();
                pairs.any(|(at, it)| it.name() == *field && is_it(table.header().at(at).text()))
            };
            let is_setting = |setting: &Setting| {
                matches!(setting.meaning, Meaning::Known(it) if it.name() == *field)
                    && is_it(&setting.name)
            };
            let is_title = name.is_title() && self.wanted.schemas[0].is_repeated;
            if name.key.is_empty()
                || is_title
                || self.tables().any(has_column)
                || self.loose.settings.iter().any(is_setting)
            {
                continue;
            }
            let has_field =
                |table: &Table<'_>| table.layout.schema.fields.iter().any(|it| it.name() == *field);
            if let Some(table) = self.tables().find(has_field).or(self.tables().next()) {
                let (name, found) = (shorten(&name.text), table.found());
                return Err(table
                    .error(format!("no column or setting `{name}` can be the {field}: {found}")));
            }
        }
        Ok(())
    }

    /// Says which columns were looked for, at the row that comes closest to having them.
    fn missing(&self, sheets: &[Sheet], schema: &Schema) -> ReadError {
        let is_taken = |sheet: &Sheet, row| {
            self.tables()
                .any(|table| std::ptr::eq(table.sheet, sheet) && table.layout.header == row)
        };
        let rows = sheets.iter().flat_map(|sheet| {
            (0..sheet.len().min(find::ROWS_SEARCHED)).map(move |row| (sheet, row))
        });
        let candidates =
            rows.filter(|&(sheet, row)| !is_taken(sheet, row)).filter_map(|(sheet, row)| {
                let matching =
                    schema.matching(&self.wanted.headings(sheet, row), &self.wanted.choices);
                let is_words = !sheet.texts(row).any(number::is_numeric);
                let width = sheet.texts(row).filter(|text| is_words && !text.is_empty()).count();
                Some(((matching.count(), width), matching.lacking()?, sheet, row))
            });
        let closest = candidates.min_by_key(|&(merit, ..)| std::cmp::Reverse(merit));
        let name = schema.name();
        match closest.filter(|&((count, width), ..)| count > 0 || width > 1) {
            Some((_, field, sheet, row)) => {
                let (wanted, found) = (field.spellings(), view::found(sheet, row));
                let flag = flag("column", &format!("{}=HEADING", field.name()));
                let cause = format!(
                    "the table of {name} needs a column {wanted}, and {found}: say which with {flag}"
                );
                sheet.error(row, cause)
            }
            None => {
                let cause = format!(
                    "found no table of {name}: it needs a header row with {}",
                    schema.needs()
                );
                let others = self.tables().take(4).map(|table| {
                    format!("; in the table of {} {}", table.layout.schema.name(), table.found())
                });
                sheets[0].error(0, cause + &others.collect::<String>())
            }
        }
    }
}

/// Up to `most` of `items` between commas, and the number of the others.
pub(crate) fn listed(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = Vec::from_iter(items.by_ref().take(most)).join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

#[cfg(feature = "xlsx")]
use workbook::read as workbook;

#[cfg(not(feature = "xlsx"))]
fn workbook(input: &Input, _: &[u8]) -> Result<Vec<Sheet>, ReadError> {
    Err(input.error("this build lacks the feature `xlsx`: save the sheets as CSV"))
}
