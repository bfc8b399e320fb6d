//! Office Open XML workbooks.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader, Xlsx, XlsxError};
use rustc_hash::FxHashMap;

use super::{Archive, Kind, Marks, Place, Sheets, damaged, is_percent_format, xml};
use crate::ReadError;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(
    sheets: &mut Sheets<'_>,
    bytes: &[u8],
    archive: &mut Archive<'_>,
) -> Result<(), ReadError> {
    let input = sheets.input;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(input, error))?;
    let (parts, asks_to_calculate) = parts(archive);
    for (index, about) in book.sheets_metadata().to_vec().iter().enumerate() {
        let Some(sheet) = sheets.begin(about) else { continue };
        let mut marks = Marks::default();
        let has_formulas = parts.get(index).is_some_and(|part| layout(archive, part, &mut marks));
        if has_formulas {
            let places = uncalculated(&mut book, &about.name, asks_to_calculate);
            let places = places.map_err(|error| damaged(input, error))?;
            let is_text = text_formulas(archive, &parts[index]);
            let places = places.into_iter().filter(|place| is_text.binary_search(place).is_err());
            marks.kinds.extend(places.map(|place| (place, Kind::Uncalculated)));
        }
        let mut cells =
            book.worksheet_cells_reader(&about.name).map_err(|error| damaged(input, error))?;
        let is_percent = Vec::from_iter(cells.styles().iter().map(|style| {
            style
                .number_format
                .as_ref()
                .is_some_and(|format| is_percent_format(&format.format_code))
        }));
        if is_percent.contains(&true) {
            while let Some((row, column, style)) =
                cells.next_style_id().map_err(|error| damaged(input, error))?
            {
                if is_percent.get(style) == Some(&true) {
                    marks.kinds.entry((row, column)).or_insert(Kind::Percent);
                }
            }
        }
        drop(cells);
        let mut cells =
            book.worksheet_cells_reader(&about.name).map_err(|error| damaged(input, error))?;
        let cells = std::iter::from_fn(|| cells.next_cell().transpose()).map(|cell| match cell {
            Ok(cell) => Ok((cell.get_position(), Data::from(cell.get_value().clone()))),
            Err(error) => Err(damaged(input, error)),
        });
        sheets.add(sheet, cells.filter(|cell| !matches!(cell, Ok((_, Data::Empty)))), &marks)?;
    }
    Ok(())
}

/// The part of each sheet, and whether the workbook asks to be calculated when it is opened.
fn parts(archive: &mut Archive<'_>) -> (Vec<String>, bool) {
    let mut targets = FxHashMap::default();
    xml::walk(archive, "xl/_rels/workbook.xml.rels", |tag| {
        if let (Some(id), Some(target)) = (tag.get("Id"), tag.get("Target")) {
            let part =
                target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
            targets.insert(id.into_owned(), part);
        }
    });
    let (mut parts, mut asks_to_calculate) = (Vec::new(), false);
    xml::walk(archive, "xl/workbook.xml", |tag| match tag.name() {
        "sheet" => {
            parts.push(tag.get("id").and_then(|id| targets.remove(&*id)).unwrap_or_default())
        }
        "calcPr" => asks_to_calculate = tag.is_on("fullCalcOnLoad"),
        _ => {}
    });
    (parts, asks_to_calculate)
}

/// Marks the hidden rows and the merged cells, and tells whether there is a formula.
fn layout(archive: &mut Archive<'_>, part: &str, marks: &mut Marks) -> bool {
    let (mut row, mut has_formulas) = (0_u32, false);
    xml::walk(archive, part, |tag| match tag.name() {
        "row" => {
            row = tag.number("r").unwrap_or(row.saturating_add(1)).max(1);
            marks.hidden.extend(tag.is_on("hidden").then_some(row - 1..=row - 1));
        }
        "mergeCell" => {
            let corners =
                |range: &str| range.split_once(':').and_then(|(a, b)| Some((place(a)?, place(b)?)));
            marks.merged.extend(tag.get("ref").and_then(|range| corners(&range)));
        }
        "f" => has_formulas = true,
        _ => {}
    });
    has_formulas
}

/// The formulas whose saved result is text, which may rightly be empty.
fn text_formulas(archive: &mut Archive<'_>, part: &str) -> Vec<Place> {
    let mut places = Vec::new();
    xml::walk(archive, part, |tag| {
        if tag.name() == "c" && tag.get("t").is_some_and(|kind| kind == "str") {
            places.extend(tag.get("r").and_then(|name| place(&name)));
        }
    });
    places
}

/// The formulas with no value. Libraries that do not calculate may also save 0 for every formula,
/// and ask the spreadsheet to calculate on opening.
fn uncalculated(
    book: &mut Book<'_>,
    sheet: &str,
    asks_to_calculate: bool,
) -> Result<Vec<Place>, XlsxError> {
    let mut cells = book.worksheet_cells_reader(sheet)?;
    let (mut empty, mut zero, mut is_calculated) = (Vec::new(), Vec::new(), !asks_to_calculate);
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => empty.push(cell.pos),
            DataRef::Int(0) | DataRef::Float(0.0) => zero.push(cell.pos),
            DataRef::DateTime(time) if time.as_f64() == 0.0 => zero.push(cell.pos),
            _ => is_calculated = true,
        }
    }
    empty.extend(zero.into_iter().filter(|_| !is_calculated));
    Ok(empty)
}

/// The place of a name such as `AB12`.
fn place(name: &str) -> Option<Place> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let column = letters.chars().try_fold(0_u32, |column, letter| {
        column.checked_mul(26)?.checked_add(letter.to_digit(36)? - 9)
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
