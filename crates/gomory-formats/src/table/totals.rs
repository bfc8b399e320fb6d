//! Telling a row of totals from data.

use super::body::Layout;
use super::heading;
use super::number::{self, is_numeric};
use super::sheet::Sheet;
use super::wanted::flag;
use crate::error::shorten;
use crate::{Decimal, ReadError};

/// The sums of a table's columns. They are worked out only where a row may be a total.
pub(super) struct Sums<'a> {
    sheet: &'a Sheet,
    layout: &'a Layout,
    /// For each column, the sum of the rows since the last total, and of all rows.
    columns: Vec<[Decimal; 2]>,
    /// The rows of data that are in those two sums.
    counts: [usize; 2],
}

impl<'a> Sums<'a> {
    pub(super) fn new(sheet: &'a Sheet, layout: &'a Layout, width: usize) -> Self {
        Self { sheet, layout, columns: vec![[Decimal::ZERO; 2]; width], counts: [0; 2] }
    }

    /// Whether a row with a word for a total is one. It must lack what data need, or add up `above`.
    pub(super) fn is_total(
        &mut self,
        above: &[usize],
        row: usize,
        word: &str,
    ) -> Result<bool, ReadError> {
        let (sheet, is_plain) = (self.sheet, heading::is_total(word));
        let is_empty = |column| sheet.text(row, column).is_empty();
        if self.layout.matching.pairs().any(|(column, field)| field.is_required && is_empty(column))
        {
            return Ok(true);
        }
        self.add(above);
        let some = |which| self.agreements(row, which).any(|agrees| agrees);
        let all = |which| some(which) && self.agreements(row, which).all(|agrees| agrees);
        // A firm may be called Total, but its row is as full as the others.
        let has_gap = above.last().is_some_and(|&last| {
            (0..self.columns.len()).any(|at| is_empty(at) && !sheet.text(last, at).is_empty())
        });
        // A table's only total does not stand amid its rows.
        let is_amid = self.counts[0] == self.counts[1]
            && row + 1 < sheet.len()
            && !sheet.follows_gap(row + 1)
            && sheet.width(row + 1) == sheet.width(row)
            && !sheet.texts(row + 1).skip(sheet.indent(row)).any(str::is_empty)
            && sheet.texts(row + 1).any(is_numeric)
            && !(row + 1..sheet.len()).any(|row| sheet.texts(row).any(heading::mentions_total));
        let is_sure = |which| match (is_plain && !is_amid) || has_gap {
            true => some(which),
            false => all(which) && self.counts[which] > 1,
        };
        if is_sure(0) || is_sure(1) {
            return Ok(true);
        }
        if is_plain || all(0) || (some(0) && self.counts[0] > 1) {
            let (flag, word) = (flag("ignore", word), shorten(word));
            let cause = format!("this looks like a row of totals: give {flag}, or rename `{word}`");
            return Err(sheet.error(row, cause));
        }
        Ok(false)
    }

    /// Begins a new group below the rows `above`.
    pub(super) fn end_group(&mut self, above: &[usize]) {
        self.add(above);
        self.columns.iter_mut().for_each(|sums| sums[0] = Decimal::ZERO);
        self.counts[0] = 0;
    }

    /// Refuses a last row that has no name where the others have, and only their sums.
    pub(super) fn check_last(mut self, rows: &[usize]) -> Result<(), ReadError> {
        let ([above @ .., last], sheet) = (rows, self.sheet) else { return Ok(()) };
        let has_name = |row| sheet.texts(row).any(|text| !text.is_empty() && !is_numeric(text));
        if above.len() < 2 || has_name(*last) || !above.iter().all(|&row| has_name(row)) {
            return Ok(());
        }
        self.add(above);
        if self.agreements(*last, 1).reduce(|all, agrees| all && agrees) == Some(true) {
            let flag = flag("ignore", sheet.text(*last, sheet.indent(*last)));
            let cause = format!("this row adds up those above it: give {flag}, or give it a name");
            return Err(sheet.error(*last, cause));
        }
        Ok(())
    }

    fn add(&mut self, above: &[usize]) {
        for &row in &above[self.counts[1]..] {
            for column in 0..self.columns.len().min(self.sheet.width(row)) {
                let value = self.value(row, column).unwrap_or_default();
                self.columns[column] = self.columns[column].map(|sum| sum.saturating_add(value));
            }
            self.counts = self.counts.map(|count| count + 1);
        }
    }

    /// For each number of `row` but 0, whether it is the sum of its group (0) or of all rows (1).
    fn agreements(&self, row: usize, which: usize) -> impl Iterator<Item = bool> {
        self.columns.iter().enumerate().filter_map(move |(column, sums)| {
            Some(self.value(row, column).filter(|own| !own.is_zero())? == sums[which])
        })
    }

    fn value(&self, row: usize, column: usize) -> Option<Decimal> {
        number::parse(self.sheet.text(row, column), self.sheet.marks(row, column)).ok()
    }
}
