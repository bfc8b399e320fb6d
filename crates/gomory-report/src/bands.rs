//! A table on the page, folded into bands of columns that each fit the paper.

use maud::{Markup, html};

use crate::measure::ems;
use crate::{Cell, Table};

/// Rows of a long table that a page gets.
const ROWS: usize = 1000;

/// A band of no more rows than this is not parted between two sheets.
const SHORT: usize = 20;

// Widths in ems of the tables' text, as `page.css` sets them.
/// A4 within its margins, which is narrower than Letter and than the page on a screen.
const PAPER: f64 = 62.0;
const PADDING: f64 = 1.2;
/// Text that is wider wraps, to no less than this.
const LONG: f64 = 14.0;
/// How much wider a heading is for being bold.
const BOLD: f64 = 1.12;

struct Column {
    index: usize,
    /// The least that it can be squeezed to, with its padding.
    width: f64,
    class: Option<&'static str>,
}

/// The table under its title. Every band repeats the columns that name the row.
pub(crate) fn section(table: &Table) -> Markup {
    let (rows, rest) = table.shown(ROWS);
    let columns: Vec<_> = (0..table.headings.len()).map(|at| column(table, rows, at)).collect();
    let (keys, others) = columns.split_at(table.keys.min(columns.len()));
    let room = PAPER - keys.iter().map(|key| key.width).sum::<f64>();
    html! {
        @if !table.title.is_empty() { h2 { (table.title) } }
        @for band in bands(others, room) {
            @let shown = || keys.iter().chain(band);
            div.scroll.together[rows.len() <= SHORT] {
                table {
                    thead { tr { @for it in shown() { th class=[it.class] { (table.headings[it.index]) } } } }
                    tbody { @for row in rows { tr { @for it in shown() { td class=[it.class] { (row[it.index]) } } } } }
                }
            }
        }
        @if let Some(rest) = rest { p.caption { (rest) } }
    }
}

fn column(table: &Table, rows: &[Vec<Cell>], index: usize) -> Column {
    let words = table.headings[index].split(' ').map(|word| BOLD * ems(word));
    let widest =
        rows.iter().map(|row| ems(&row[index].to_string())).chain(words).fold(0.0, f64::max);
    let class = match (table.is_numeric(index), widest > LONG) {
        (true, true) => Some("number long"),
        (true, false) => Some("number"),
        (false, true) => Some("long"),
        (false, false) => None,
    };
    Column { index, width: widest.min(LONG) + PADDING, class }
}

/// As few bands as fit in `room`, and those of about equal length. There is at least one.
fn bands(columns: &[Column], room: f64) -> Vec<&[Column]> {
    let fold = |most: usize| {
        let (mut bands, mut rest) = (Vec::new(), columns);
        while bands.is_empty() || !rest.is_empty() {
            let mut left = room;
            let fits = |column: &&Column| {
                left -= column.width;
                left >= 0.0
            };
            let count = rest.iter().take(most).take_while(fits).count();
            let (band, after) = rest.split_at(count.max(1).min(rest.len()));
            bands.push(band);
            rest = after;
        }
        bands
    };
    let full = fold(usize::MAX);
    let even = fold(columns.len().div_ceil(full.len()));
    if even.len() == full.len() { even } else { full }
}
