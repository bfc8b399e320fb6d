//! OpenDocument spreadsheets.

use std::io::Cursor;

use calamine::{Ods, Reader};

use super::{Archive, Kind, Marks, Sheets, damaged, xml};
use crate::{ReadError, limits};

pub(super) fn read(
    sheets: &mut Sheets<'_>,
    bytes: &[u8],
    archive: &mut Archive<'_>,
) -> Result<(), ReadError> {
    let input = sheets.input;
    let too_large = || input.error("the sheets together are beyond the limits for a table");
    let marks = marks(archive).ok_or_else(too_large)?;
    let mut book = Ods::new(Cursor::new(bytes)).map_err(|error| damaged(input, error))?;
    for (index, about) in book.sheets_metadata().to_vec().iter().enumerate() {
        let Some(sheet) = sheets.begin(about) else { continue };
        let range = book.worksheet_range(&about.name).map_err(|error| damaged(input, error))?;
        sheets.add_range(sheet, &range, marks.get(index).unwrap_or(&Marks::default()))?;
    }
    Ok(())
}

/// The marks of each sheet, or `None` if the grids that calamine would fill are too large.
fn marks(archive: &mut Archive<'_>) -> Option<Vec<Marks>> {
    // Each sheet's marks, with the rows and columns that its values span.
    let mut all: Vec<(Marks, (u32, u32))> = Vec::new();
    let (mut rows, mut column, mut marked) = (0..0_u32, 0_u32, 0_u64);
    let mut unsaved = None;
    xml::walk(archive, "content.xml", |tag| match (tag.name(), all.last_mut()) {
        ("table", _) => {
            all.push(Default::default());
            rows = 0..0;
        }
        ("table-row", Some((marks, _))) => {
            let count = tag.number("number-rows-repeated").unwrap_or(1).max(1);
            (rows, column) = (rows.end..rows.end.saturating_add(count), 0);
            if tag.get("visibility").is_some_and(|it| it != "visible") {
                marks.hidden.push(rows.start..=rows.end - 1);
            }
        }
        ("table-cell" | "covered-table-cell", Some((marks, extent))) => {
            let count = tag.number("number-columns-repeated").unwrap_or(1);
            let columns = column..column.saturating_add(count);
            (column, unsaved) = (columns.end, None);
            let [down, across] = ["number-rows-spanned", "number-columns-spanned"]
                .map(|name| tag.number(name).unwrap_or(1).saturating_sub(1));
            if down > 0 || across > 0 {
                let last = (rows.start.saturating_add(down), columns.start.saturating_add(across));
                marks.merged.insert((rows.start, columns.start), last);
            }
            let kind = match tag.get("value-type").as_deref() {
                Some("percentage") => Kind::Percent,
                Some(_) => Kind::Text,
                None if tag.get("formula").is_some() => {
                    unsaved = Some((rows.start, columns.start));
                    marks.kinds.extend(unsaved.map(|place| (place, Kind::Uncalculated)));
                    return;
                }
                None => return,
            };
            *extent = (rows.end, extent.1.max(column));
            if kind == Kind::Percent {
                marked = marked.saturating_add(rows.len() as u64 * columns.len() as u64);
                let places = rows.clone().flat_map(|row| columns.clone().map(move |at| (row, at)));
                if marked <= limits::CELLS as u64 && !columns.is_empty() {
                    marks.kinds.extend(places.map(|place| (place, kind)));
                }
            }
        }
        // A formula whose result is empty text has no type either, but it has a paragraph.
        ("p", Some((marks, _))) => {
            if let Some(place) = unsaved.take() {
                marks.kinds.remove(&place);
            }
        }
        _ => {}
    });
    let cells = all.iter().map(|(_, (rows, columns))| u64::from(*rows) * u64::from(*columns));
    let is_small = cells.fold(0, u64::saturating_add) <= limits::CELLS as u64;
    is_small.then(|| all.into_iter().map(|(marks, _)| marks).collect())
}
