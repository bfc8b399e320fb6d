//! The visible sheets of an xlsx workbook.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::sheet::Sheet;
use crate::input::too_large;
use crate::{Input, ReadError, limits};

pub(super) fn read(input: &Input, bytes: &[u8]) -> Result<Vec<Sheet>, ReadError> {
    check_unpacked_size(input, bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(input, error))?;
    let names: Vec<String> = (book.sheets_metadata().iter())
        .filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let (mut sheets, mut cells, mut text) = (Vec::new(), 0, 0);
    for name in names {
        let sheet = read_sheet(input, &mut book, &name)?;
        (cells, text) = (cells + sheet.size().0, text + sheet.size().1);
        if cells > limits::CELLS || text > limits::TABLE_BYTES {
            return Err(input.error("the sheets together are beyond the limits for a table"));
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn damaged(input: &Input, error: impl Display) -> ReadError {
    input.error(format!("this is not an xlsx workbook, or it is damaged: {error}"))
}

/// Unpacks every part to nowhere, because the sizes that an archive states may be false.
fn check_unpacked_size(input: &Input, bytes: &[u8]) -> Result<(), ReadError> {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(input, error))?;
    let mut room = limits::TABLE_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| damaged(input, error))?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink());
        let left = room.checked_sub(size.map_err(|error| damaged(input, error))?);
        room = left.ok_or_else(|| input.error(too_large(limits::TABLE_BYTES)))?;
    }
    Ok(())
}

/// Takes the cells one by one, so that a far-off cell costs no grid up to it.
fn read_sheet(
    input: &Input,
    book: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
) -> Result<Sheet, ReadError> {
    let mut sheet = Sheet::new(format!("{}[{name}]", input.name()), name, None);
    let mut cells = book.worksheet_cells_reader(name).map_err(|error| damaged(input, error))?;
    let mut next = (0, 0);
    while let Some(cell) = cells.next_cell().map_err(|error| damaged(input, error))? {
        let (text, is_typed) = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => (number.to_string(), true),
            DataRef::Float(number) => (as_displayed(*number), true),
            DataRef::SharedString(text) => ((*text).to_owned(), false),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                (text.clone(), false)
            }
            DataRef::Bool(flag) => (flag.to_string(), false),
            DataRef::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                (format!("{year}-{month:02}-{day:02}"), false)
            }
            DataRef::Error(error) => (error.to_string(), false),
        };
        let (row, column) = cell.get_position();
        let (row, column) = (row as usize, column as usize);
        if (row, column) < next {
            return Err(damaged(input, "its cells are out of order"));
        }
        if row > next.0 {
            sheet.end_row(next.0 + 1);
            next = (row, 0);
        }
        (next.1..column).try_for_each(|_| sheet.push("", false))?;
        sheet.push(&text, is_typed)?;
        next.1 = column + 1;
    }
    sheet.end_row(next.0 + 1);
    Ok(sheet)
}

/// Rounds to the 15 digits that a spreadsheet shows, so that `=0.1+0.2` is 0.3.
fn as_displayed(number: f64) -> String {
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}
