//! Excel 97-2003 workbooks, whose records are those of Microsoft's [MS-XLS].

use std::cell::Cell;
use std::io::{Cursor, Read};
use std::panic;
use std::sync::Once;

use calamine::{Reader, Xls, XlsError, XlsOptions};
use rustc_hash::FxHashSet;

use super::{Kind, Marks, Sheets, damaged, is_percent_format};
use crate::input::too_large;
use crate::{ReadError, limits};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;

/// The bit of a row's flags that hides it.
const HIDDEN: u16 = 0x20;

/// The built-in formats `0%` and `0.00%`.
const PERCENT_FORMATS: [u16; 2] = [9, 10];

/// What libraries that do not calculate save as a formula's result: the mark of empty text.
const NO_RESULT: [u8; 8] = [3, 0, 0, 0, 0, 0, 0xff, 0xff];

pub(super) fn read(sheets: &mut Sheets<'_>, bytes: &[u8]) -> Result<(), ReadError> {
    let input = sheets.input;
    if bytes.len() > limits::TABLE_BYTES {
        return Err(input.error(too_large(limits::TABLE_BYTES)));
    }
    let locked = || input.error("this is no workbook, or it has a password: save it without one");
    let stream = stream(bytes).ok_or_else(locked)?;
    let mut options = XlsOptions::default();
    options.max_cells = limits::CELLS;
    // calamine's arithmetic can overflow on a damaged record.
    let book = catch_quietly(|| Xls::new_with_options(Cursor::new(bytes), options));
    let mut book = book.ok_or_else(|| input.error("the workbook is damaged"))?.map_err(
        |error| match error {
            XlsError::Password => locked(),
            error => damaged(input, error),
        },
    )?;
    let (starts, is_percent) = globals(&stream);
    for (index, about) in book.sheets_metadata().to_vec().iter().enumerate() {
        let Some(sheet) = sheets.begin(about) else { continue };
        let records = starts.get(index).and_then(|&start| stream.get(start..));
        let mut marks = marks(records.unwrap_or_default(), &is_percent);
        let merged = book.merge_cells_by_sheet_name(&about.name).unwrap_or_default();
        marks.merged.extend(merged.iter().map(|range| (range.start, range.end)));
        let range = book.worksheet_range(&about.name).map_err(|error| damaged(input, error))?;
        sheets.add_range(sheet, &range, &marks)?;
    }
    Ok(())
}

/// The result of `read`, or `None` if it panics. That panic prints nothing; others still do.
fn catch_quietly<T>(read: impl FnOnce() -> T + panic::UnwindSafe) -> Option<T> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static WRAP_HOOK: Once = Once::new();
    WRAP_HOOK.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !(cfg!(panic = "unwind") && IS_QUIET.get()) {
                hook(info);
            }
        }));
    });
    IS_QUIET.set(true);
    let result = panic::catch_unwind(read);
    IS_QUIET.set(false);
    result.ok()
}

fn stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name))?;
    let mut stream = Vec::new();
    file.open_stream(name).ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    Some(stream)
}

fn word(bytes: &[u8], at: usize) -> u16 {
    bytes.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

/// The type and the data of each record, up to the end of a substream.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, size) = (word(rest, 0), word(rest, 2));
        let (data, after) = rest.get(4..)?.split_at_checked(size.into())?;
        rest = after;
        (kind != END).then_some((kind, data))
    })
}

/// Where each sheet starts, and for each style whether it shows a percentage.
fn globals(stream: &[u8]) -> (Vec<usize>, Vec<bool>) {
    let (mut starts, mut formats) = (Vec::new(), Vec::new());
    let mut percent = FxHashSet::from_iter(PERCENT_FORMATS);
    for (kind, data) in records(stream) {
        match kind {
            SHEET => starts.push(usize::from(word(data, 0)) + (usize::from(word(data, 2)) << 16)),
            STYLE => formats.push(word(data, 2)),
            FORMAT => {
                let code = data.iter().skip(5).filter(|&&byte| byte > 0).map(|&it| char::from(it));
                percent.extend(is_percent_format(&String::from_iter(code)).then(|| word(data, 0)));
            }
            _ => {}
        }
    }
    (starts, formats.iter().map(|format| percent.contains(format)).collect())
}

fn marks(stream: &[u8], is_percent: &[bool]) -> Marks {
    let (mut marks, mut unsaved, mut is_calculated) = (Marks::default(), Vec::new(), false);
    for (kind, data) in records(stream) {
        let (row, column) = (u32::from(word(data, 0)), u32::from(word(data, 2)));
        let cells = match kind {
            NUMBER | SHORT_NUMBER | FORMULA => 1,
            NUMBERS => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        for (cell, column) in (0..cells).zip(column..) {
            if is_percent.get(usize::from(word(data, 4 + 6 * cell))) == Some(&true) {
                marks.kinds.insert((row, column), Kind::Percent);
            }
        }
        match kind {
            ROW if word(data, 12) & HIDDEN != 0 => marks.hidden.push(row..=row),
            FORMULA if data.get(6..14) == Some(&NO_RESULT) => unsaved.push((row, column)),
            FORMULA => is_calculated = true,
            _ => {}
        }
    }
    marks
        .kinds
        .extend(unsaved.into_iter().filter(|_| !is_calculated).map(|it| (it, Kind::Uncalculated)));
    marks
}
