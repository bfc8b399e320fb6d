//! The extent of a table below its header, and the rows there that are no data.

use std::cell::RefCell;
use std::ops::Range;

use super::heading::{self, is_value};
use super::schema::{Matching, Schema};
use super::sheet::Sheet;
use super::totals::Sums;
use super::wanted::{HIDDEN_ROWS, Wanted};
use crate::ReadError;
use crate::units::Unit;

/// The most rows of settings that are looked for below a table.
const SETTINGS_BELOW: usize = 50;

/// Where a table lies.
pub(super) struct Layout {
    pub(super) schema: &'static Schema,
    pub(super) sheet: usize,
    /// The first of the title rows, or the header.
    pub(super) top: usize,
    pub(super) header: usize,
    pub(super) matching: Matching,
    /// Whether a title, or the name of its sheet or file, says which table it is.
    pub(super) is_named: bool,
    /// The columns that the user passes over.
    pub(super) ignored: Vec<usize>,
    /// The other columns that the reader took, each with what it took it for.
    pub(super) taken: RefCell<Vec<(usize, &'static str)>>,
    /// The units of length that its titles state, each after the phrase that does.
    pub(super) length_units: RefCell<Vec<(String, Unit)>>,
    pub(super) body: Body,
}

#[derive(Default)]
pub(super) struct Body {
    /// The rows of data.
    pub(super) rows: Vec<usize>,
    pub(super) units: Option<usize>,
    /// The row after its last.
    pub(super) bottom: usize,
    /// The column after its last. What lies further right stands beside the table.
    pub(super) right: usize,
    /// The rows that are left out, each with what it is.
    pub(super) left_out: Vec<(&'static str, usize)>,
}

impl Body {
    /// Sorts the rows from the header of `layout` down to `limit`.
    pub(super) fn read(
        sheet: &Sheet,
        layout: &Layout,
        limit: usize,
        wanted: &Wanted,
    ) -> Result<Self, ReadError> {
        let header = layout.header;
        let right = right_edge(sheet, layout, header + 1..limit, wanted);
        let bottom = settings_below(sheet, layout, header + 2..limit, wanted).unwrap_or(limit);
        let mut body = Self { bottom, right, ..Self::default() };
        let mut sums = Sums::new(sheet, layout, right);
        for row in header + 1..bottom {
            let texts = sheet.texts(row).take(right);
            let mut filled = texts.clone().filter(|text| !text.is_empty());
            let Some(first) = filled.clone().next() else { continue };
            let is_unit =
                |(column, text)| heading::is_unit(text) || text == sheet.text(header, column);
            if row == header + 1
                && texts.clone().enumerate().all(is_unit)
                && !is_lone_name(sheet, layout)
            {
                body.units = Some(row);
                continue;
            }
            let is_rule = |text: &str| text.len() > 2 && text.chars().all(|c| "-=_: ".contains(c));
            if filled.clone().all(is_rule) {
                continue;
            }
            let total = filled.clone().find(|text| heading::mentions_total(text));
            let lacks_first =
                layout.matching.pairs().take(1).any(|(at, _)| sheet.text(row, at).is_empty());
            let needed = layout.matching.pairs().filter(|(_, field)| field.is_required);
            let mut needed = needed.map(|(at, _)| sheet.text(row, at));
            let is_ruled = is_rule(first)
                && !texts.clone().any(is_value)
                && needed.all(|text| is_rule(text) || text.is_empty() || text.contains(' '));
            let kind = if is_comment(sheet, row) {
                "comment"
            } else if is_ruled {
                "ruled line"
            } else if wanted.choices.ignores(first) {
                "passed over"
            } else if sheet.is_hidden(row) && wanted.choices.ignores(HIDDEN_ROWS) {
                "hidden"
            } else if lacks_first && filled.all(|text| text == "0" || text == "-") {
                "only zeros"
            } else if let Some(word) = total
                && (wanted.choices.ignores(word) || sums.is_total(&body.rows, row, word)?)
            {
                sums.end_group(&body.rows);
                "totals"
            } else {
                body.rows.push(row);
                continue;
            };
            body.left_out.push((kind, row));
        }
        Sums::new(sheet, layout, right).check_last(&body.rows)?;
        Ok(body)
    }
}

pub(super) fn is_comment(sheet: &Sheet, row: usize) -> bool {
    sheet.text(row, 0).starts_with("# ") && !sheet.texts(row).any(is_value)
}

/// Whether the first row is data that only look like units, as the nodes `s` and `t` do.
fn is_lone_name(sheet: &Sheet, layout: &Layout) -> bool {
    let (first, second) = (layout.header + 1, layout.header + 2);
    let is_over_name = |(column, text): (usize, &str)| {
        let below = if second < sheet.len() { sheet.text(second, column) } else { "" };
        text.contains(char::is_alphabetic)
            && text != sheet.text(layout.header, column)
            && below.starts_with(char::is_alphabetic)
    };
    sheet.texts(first).enumerate().any(is_over_name)
}

/// The first column that is not the table's: that of a setting, or an empty one before notes.
fn right_edge(sheet: &Sheet, layout: &Layout, rows: Range<usize>, wanted: &Wanted) -> usize {
    let header = layout.header;
    let width = wanted.header_width(sheet, header);
    if width < sheet.width(header) {
        return width;
    }
    let mut is_filled = vec![false; width + 1];
    for row in rows.clone() {
        is_filled.resize(is_filled.len().max(sheet.width(row) + 1), false);
        sheet.texts(row).zip(&mut is_filled).for_each(|(text, it)| *it |= !text.is_empty());
    }
    let heading = |column| sheet.text(header, column);
    let last_bare = (0..is_filled.len()).rfind(|&at| is_filled[at] && heading(at).is_empty());
    let is_edge = |&column: &usize| {
        let is_pair = |at| !is_value(heading(at)) && is_value(heading(at + 1)) && at + 3 >= width;
        if !heading(column).is_empty() {
            return !layout.schema.is_wide && is_pair(column) && !is_filled[column + 1];
        }
        if is_filled[column] {
            let is_setting = |row| {
                is_value(sheet.text(row, column + 1))
                    && wanted.setting(sheet.text(row, column)).is_some()
            };
            return rows.clone().take(SETTINGS_BELOW).any(is_setting);
        }
        let next = column + 1;
        last_bare > Some(column) && (next >= width || next + 1 == width)
            || (!heading(next).is_empty()
                && (is_pair(next) || heading::announces_settings(heading(next))))
    };
    let after_fields = layout.matching.pairs().last().map_or(0, |(column, _)| column + 1);
    (after_fields..is_filled.len() - 1).find(is_edge).unwrap_or(is_filled.len() - 1)
}

/// Where settings begin that stand apart below the table.
fn settings_below(
    sheet: &Sheet,
    layout: &Layout,
    rows: Range<usize>,
    wanted: &Wanted,
) -> Option<usize> {
    let cells = |row| Vec::from_iter(sheet.texts(row).filter(|text| !text.is_empty()).take(4));
    let is_pair = |row: &usize| match cells(*row)[..] {
        [name] | [name, _] => !is_value(name),
        [name, ..] if wanted.setting(name).is_some_and(|field| field.is_pair) => true,
        [name, value, unit] => !is_value(name) && is_value(value) && heading::is_unit(unit),
        _ => false,
    };
    let begins = |row: &usize| {
        let is_apart = sheet.follows_gap(*row) || layout.schema.is_wide && !layout.schema.is_matrix;
        match cells(*row)[..] {
            [text] => {
                let name = super::settings::split(text, wanted).map(|(name, _)| name);
                (is_apart && heading::announces_settings(text))
                    || name.is_some_and(|name| wanted.setting(name).is_some())
            }
            [name, ..] => is_apart && wanted.setting(name).is_some(),
            [] => false,
        }
    };
    rows.rev().take(SETTINGS_BELOW).take_while(is_pair).filter(begins).last()
}
