//! A grid of cleaned text, which is what a CSV file and a worksheet have in common.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use unicode_normalization::UnicodeNormalization;

use super::number::{self, Marks};
use crate::{ReadError, limits};

/// The rows of a file or worksheet that are not empty, each without its trailing empty cells.
#[derive(Default)]
pub(super) struct Sheet {
    /// What errors call it.
    file: String,
    /// The worksheet's name, or the file's without folder and extension.
    pub(super) title: String,
    /// `None` in a workbook.
    pub(super) separator: Option<char>,
    /// The position of its input among those read.
    pub(super) source: usize,
    /// False for a worksheet that is hidden, whose cells are not read.
    pub(super) is_visible: bool,
    /// Whether it is only some columns of its file or worksheet.
    pub(super) is_pane: bool,
    /// The cells that are merged across, by ascending line and column.
    pub(super) spans: Vec<(usize, RangeInclusive<usize>)>,
    text: String,
    cells: Vec<Stored>,
    rows: Vec<StoredRow>,
    /// For each column, the decimal marks that its numbers show beyond doubt.
    marks: Vec<Marks>,
}

#[derive(Clone, Copy)]
struct Stored {
    /// Where its text ends, and the next cell's begins.
    end: u32,
    kind: Kind,
}

/// How a workbook holds a cell. In CSV, all is text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    /// Its point is a decimal point.
    Number,
    /// A number that is shown as a percentage.
    Percent,
    /// A formula with no result.
    Uncalculated,
}

struct StoredRow {
    line: u32,
    is_hidden: bool,
    /// Where its cells end, and the next row's begin.
    end: u32,
}

impl Sheet {
    pub(super) fn new(file: String, title: &str, separator: Option<char>) -> Self {
        Self { file, title: title.to_owned(), separator, is_visible: true, ..Self::default() }
    }

    /// Adds a cell to the row being built.
    pub(super) fn push(&mut self, text: &str, kind: Kind) -> Result<(), ReadError> {
        if self.cells.len() >= limits::CELLS || self.text.len() + text.len() > limits::TABLE_BYTES {
            let (cells, megabytes) = (limits::CELLS, limits::TABLE_BYTES / 1_000_000);
            let cause = format!("the table is beyond the limit of {cells} cells or {megabytes} MB");
            return Err(ReadError::new(&self.file, cause));
        }
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || "\0\u{200b}\u{feff}".contains(c));
        if text.is_ascii() {
            self.text.push_str(text);
        } else {
            let is_hard_space = |c| matches!(c, '\u{a0}' | '\u{2009}' | '\u{202f}');
            self.text.extend(text.nfc().map(|c| if is_hard_space(c) { ' ' } else { c }));
        }
        self.cells.push(Stored { end: self.text.len() as u32, kind });
        Ok(())
    }

    /// Ends the row being built, which began on `line`.
    pub(super) fn end_row(&mut self, line: usize) {
        let start = self.rows.last().map_or(0, |row| row.end as usize);
        while self.cells.len() > start && self.stored_text(self.cells.len() - 1).is_empty() {
            self.cells.pop();
        }
        if self.cells.len() > start {
            self.rows.push(StoredRow {
                line: line as u32,
                is_hidden: false,
                end: self.cells.len() as u32,
            });
        }
    }

    /// Marks as hidden the rows whose numbers, counted from 0, lie in these ascending ranges.
    pub(super) fn hide(&mut self, ranges: &[RangeInclusive<u32>]) {
        for row in &mut self.rows {
            let number = row.line.saturating_sub(1);
            let next = ranges.get(ranges.partition_point(|range| *range.end() < number));
            row.is_hidden = next.is_some_and(|range| range.contains(&number));
        }
    }

    /// The first of each run of empty columns that has cells on both sides.
    pub(super) fn inner_gaps(&self) -> Vec<usize> {
        let mut is_filled = Vec::new();
        for row in 0..self.len() {
            is_filled.resize(is_filled.len().max(self.width(row)), false);
            self.texts(row).zip(&mut is_filled).for_each(|(text, it)| *it |= !text.is_empty());
        }
        (1..is_filled.len()).filter(|&at| is_filled[at - 1] && !is_filled[at]).collect()
    }

    /// A copy of the first `rows` in which only `columns` are filled.
    pub(super) fn pane(&self, columns: Range<usize>, rows: usize) -> Result<Self, ReadError> {
        let mut pane =
            Self { is_pane: true, ..Self::new(self.file.clone(), &self.title, self.separator) };
        let mut hidden = Vec::new();
        for (row, stored) in self.rows.iter().enumerate().take(rows) {
            for (column, text) in self.texts(row).enumerate().take(columns.end) {
                pane.push(
                    if columns.contains(&column) { text } else { "" },
                    self.kind(row, column),
                )?;
            }
            pane.end_row(self.line(row));
            let number = stored.line.saturating_sub(1);
            hidden.extend(stored.is_hidden.then_some(number..=number));
        }
        pane.hide(&hidden);
        pane.spans.extend(self.spans.iter().filter(|it| columns.contains(it.1.start())).cloned());
        Ok(pane)
    }

    /// The columns of each cell of a row that is merged across.
    pub(super) fn spans_of(&self, row: usize) -> impl Iterator<Item = &RangeInclusive<usize>> {
        let (line, spans) = (self.line(row), &self.spans);
        let own = &spans[spans.partition_point(|it| it.0 < line)..];
        own.iter().take_while(move |it| it.0 == line).map(|it| &it.1)
    }

    /// Fills cells, each given by row and column, from another column of their row.
    pub(super) fn fill(&mut self, from: &BTreeMap<(usize, usize), usize>) -> Result<(), ReadError> {
        let mut new = Self::new(self.file.clone(), &self.title, self.separator);
        for row in 0..self.len() {
            let last = from.range((row, 0)..(row + 1, 0)).next_back().map_or(0, |it| it.0.1 + 1);
            for column in 0..self.width(row).max(last) {
                let source = from.get(&(row, column)).copied().unwrap_or(column);
                new.push(self.text(row, source), self.kind(row, source))?;
            }
            new.end_row(self.line(row));
            new.rows[row].is_hidden = self.is_hidden(row);
        }
        *self = Self { is_pane: self.is_pane, ..new }.finish(self.source);
        Ok(())
    }

    /// Gathers the evidence on decimal marks, once all rows are in.
    pub(super) fn finish(mut self, source: usize) -> Self {
        let mut marks = Vec::new();
        for row in 0..self.len() {
            marks.resize(marks.len().max(self.width(row)), Marks::default());
            for (column, index) in self.range(row).enumerate() {
                if self.cells[index].kind == Kind::Text {
                    marks[column].learn(self.stored_text(index));
                }
            }
        }
        (self.marks, self.source) = (marks, source);
        self
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The cells and the bytes held.
    pub(super) fn size(&self) -> (usize, usize) {
        (self.cells.len(), self.text.len())
    }

    pub(super) fn width(&self, row: usize) -> usize {
        self.range(row).len()
    }

    pub(super) fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    /// The empty cells with which a row begins.
    pub(super) fn indent(&self, row: usize) -> usize {
        self.texts(row).take_while(|text| text.is_empty()).count()
    }

    pub(super) fn is_hidden(&self, row: usize) -> bool {
        self.rows[row].is_hidden
    }

    pub(super) fn kind(&self, row: usize, column: usize) -> Kind {
        self.range(row).nth(column).map_or(Kind::Text, |index| self.cells[index].kind)
    }

    /// Whether nothing, or an empty row, stands right above.
    pub(super) fn follows_gap(&self, row: usize) -> bool {
        row == 0 || self.line(row) > self.line(row - 1) + 1
    }

    /// The text of a cell, which is empty beyond the row's end.
    pub(super) fn text(&self, row: usize, column: usize) -> &str {
        self.range(row).nth(column).map_or("", |index| self.stored_text(index))
    }

    pub(super) fn texts(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        self.range(row).map(|index| self.stored_text(index))
    }

    /// The row's text, if it has but one cell and that is no number.
    pub(super) fn lone_text(&self, row: usize) -> Option<&str> {
        let mut filled = self.texts(row).filter(|text| !text.is_empty());
        filled.next().filter(|text| filled.next().is_none() && !number::is_numeric(text))
    }

    /// Whether a new number should have a decimal comma, to be like those that are there.
    #[cfg(feature = "cutstock")]
    pub(super) fn writes_commas(&self) -> bool {
        self.marks.iter().any(Marks::has_comma)
            || (self.separator == Some(';') && !self.marks.contains(&Marks::POINT))
    }

    /// How to take the decimal mark of a cell that could be read in two ways.
    pub(super) fn marks(&self, row: usize, column: usize) -> Marks {
        if self.kind(row, column) != Kind::Text {
            return Marks::POINT;
        }
        let shown = self.marks.get(column).copied().unwrap_or_default();
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        let comma_is_likely =
            || self.separator == Some(';') || self.marks.iter().any(Marks::has_comma);
        let is_open = shown == Marks::default() && self.text(row, column).contains('.');
        if is_open && !comma_is_likely() { Marks::POINT } else { shown }
    }

    #[cold]
    pub(super) fn error(&self, row: usize, cause: impl Display) -> ReadError {
        let error = ReadError::new(&self.file, cause);
        if row >= self.len() {
            return error;
        }
        let separator =
            self.separator.filter(|&c| c != '\t').map_or(" | ".to_owned(), String::from);
        error.at(self.line(row), &self.texts(row).take(100).collect::<Vec<_>>().join(&separator))
    }

    fn range(&self, row: usize) -> Range<usize> {
        let start = row.checked_sub(1).map_or(0, |above| self.rows[above].end);
        start as usize..self.rows[row].end as usize
    }

    fn stored_text(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].end);
        &self.text[start as usize..self.cells[index].end as usize]
    }
}
