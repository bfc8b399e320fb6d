//! The sheets of xlsx, xls and ods workbooks.
//!
//! calamine reads the values. What it leaves out, and a person sees, is read here as [`Marks`].

mod ods;
mod xls;
mod xlsx;
mod xml;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::ops::RangeInclusive;

use calamine::{Data, Range, SheetType, SheetVisible};

use super::sheet::{Kind, Sheet};
use crate::input::{OLD_OFFICE_MAGIC, too_large};
use crate::{Input, ReadError, limits};

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// A row and a column, counted from 0.
type Place = (u32, u32);

/// A date before this many days from the epoch is a time of day or a duration.
const FIRST_DATE: f64 = 61.0;

pub(super) fn read(input: &Input, bytes: &[u8]) -> Result<Vec<Sheet>, ReadError> {
    let mut sheets = Sheets { input, all: Vec::new(), size: (0, 0) };
    if bytes.starts_with(OLD_OFFICE_MAGIC) {
        xls::read(&mut sheets, bytes)?;
        return Ok(sheets.all);
    }
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(|error| damaged(input, error))?;
    check_unpacked_size(input, &mut archive)?;
    match archive.index_for_name("content.xml") {
        Some(_) => ods::read(&mut sheets, bytes, &mut archive)?,
        None => xlsx::read(&mut sheets, bytes, &mut archive)?,
    }
    Ok(sheets.all)
}

fn damaged(input: &Input, error: impl Display) -> ReadError {
    input.error(format!("this is not a workbook, or it is damaged: {error}"))
}

/// Unpacks every part to nowhere, because the sizes that an archive states may be false.
fn check_unpacked_size(input: &Input, archive: &mut Archive<'_>) -> Result<(), ReadError> {
    let mut room = limits::TABLE_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| damaged(input, error))?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink());
        let left = room.checked_sub(size.map_err(|error| damaged(input, error))?);
        room = left.ok_or_else(|| input.error(too_large(limits::TABLE_BYTES)))?;
    }
    Ok(())
}

/// What a sheet shows beside its values.
#[derive(Default)]
struct Marks {
    hidden: Vec<RangeInclusive<u32>>,
    /// The first cell of each merged range, and its last.
    merged: BTreeMap<Place, Place>,
    /// The cells that show a percentage or hold a formula that was never calculated.
    kinds: BTreeMap<Place, Kind>,
}

/// The sheets that were read so far.
struct Sheets<'a> {
    input: &'a Input,
    all: Vec<Sheet>,
    /// Their cells and bytes.
    size: (usize, usize),
}

impl Sheets<'_> {
    /// An empty sheet to fill, unless it is hidden or a chart.
    fn begin(&mut self, about: &calamine::Sheet) -> Option<Sheet> {
        let mut sheet =
            Sheet::new(format!("{}[{}]", self.input.name(), about.name), &about.name, None);
        sheet.is_visible = about.visible == SheetVisible::Visible;
        match about.typ {
            SheetType::WorkSheet if sheet.is_visible => return Some(sheet),
            SheetType::WorkSheet => self.all.push(sheet),
            _ => {}
        }
        None
    }

    fn add_range(
        &mut self,
        sheet: Sheet,
        range: &Range<Data>,
        marks: &Marks,
    ) -> Result<(), ReadError> {
        let (top, left) = range.start().unwrap_or_default();
        let place = |row, column| (top + row as u32, left + column as u32);
        let cells =
            range.used_cells().map(|(row, column, it)| Ok((place(row, column), it.clone())));
        self.add(sheet, cells, marks)
    }

    /// Takes the cells one by one, so that a far-off cell costs no grid up to it.
    fn add(
        &mut self,
        mut sheet: Sheet,
        cells: impl Iterator<Item = Result<(Place, Data), ReadError>>,
        marks: &Marks,
    ) -> Result<(), ReadError> {
        let mut row = Row { marks, number: 0, cells: BTreeMap::new(), merged: BTreeMap::new() };
        let mut uncalculated =
            marks.kinds.iter().filter(|(_, kind)| **kind == Kind::Uncalculated).peekable();
        let mut last = None;
        for cell in cells.chain([Ok(((u32::MAX, 0), Data::Empty))]) {
            let (place, value) = cell?;
            if last.replace(place) >= Some(place) {
                return Err(damaged(self.input, "its cells are out of order"));
            }
            // A formula with no value at all is not among the cells.
            while let Some((&place, &kind)) = uncalculated.next_if(|(it, _)| **it <= place) {
                row.put(&mut sheet, place, ("=?".to_owned(), kind))?;
            }
            match marks.kinds.get(&place) {
                Some(Kind::Uncalculated) => {}
                kind => row.put(&mut sheet, place, shown(value, kind.is_some()))?,
            }
        }
        sheet.hide(&marks.hidden);
        self.size = (self.size.0 + sheet.size().0, self.size.1 + sheet.size().1);
        if self.size.0 > limits::CELLS || self.size.1 > limits::TABLE_BYTES {
            return Err(self.input.error("the sheets together are beyond the limits for a table"));
        }
        self.all.push(sheet);
        Ok(())
    }
}

/// The row that is being gathered.
struct Row<'a> {
    marks: &'a Marks,
    number: u32,
    cells: BTreeMap<u32, (String, Kind)>,
    /// For each column, a merged cell from above and the last cell of its range.
    merged: BTreeMap<u32, ((String, Kind), Place)>,
}

impl Row<'_> {
    fn put(
        &mut self,
        sheet: &mut Sheet,
        place: Place,
        cell: (String, Kind),
    ) -> Result<(), ReadError> {
        if place.0 > self.number {
            self.end(sheet)?;
            self.number = place.0;
        }
        if !cell.0.trim().is_empty() {
            if let Some(&last) = self.marks.merged.get(&place) {
                self.merged.insert(place.1, (cell.clone(), last));
            }
            self.cells.insert(place.1, cell);
        }
        Ok(())
    }

    /// A merged cell holds for each of its rows that has a cell of its own.
    fn end(&mut self, sheet: &mut Sheet) -> Result<(), ReadError> {
        if self.cells.is_empty() {
            return Ok(());
        }
        self.merged.retain(|_, (_, last)| last.0 >= self.number);
        let across = self.merged.iter().filter(|(column, (_, last))| last.1 > **column);
        sheet.spans.extend(across.map(|(&column, (_, last))| {
            (self.number as usize + 1, column as usize..=last.1 as usize)
        }));
        self.cells.extend(self.merged.iter().map(|(&column, (cell, _))| (column, cell.clone())));
        let mut next = 0;
        for (column, (text, kind)) in std::mem::take(&mut self.cells) {
            (next..column).try_for_each(|_| sheet.push("", Kind::Text))?;
            sheet.push(&text, kind)?;
            next = column.saturating_add(1);
        }
        sheet.end_row(self.number as usize + 1);
        Ok(())
    }
}

/// A value as a person reads it in the sheet.
fn shown(value: Data, is_percent: bool) -> (String, Kind) {
    let text = match value {
        Data::Int(number) => return shown(Data::Float(number as f64), is_percent),
        Data::Float(share) if is_percent => return (rounded(100.0 * share) + "%", Kind::Percent),
        Data::Float(number) => return (rounded(number), Kind::Number),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < FIRST_DATE => {
            clock(time.as_f64() * 86_400.0)
        }
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        Data::DurationIso(text) => seconds(&text).map_or(text, clock),
        Data::DateTimeIso(text) => text.trim_end_matches("T00:00:00").to_owned(),
        other => other.to_string(),
    };
    (text, Kind::Text)
}

/// Rounds to the 15 digits that a spreadsheet shows, so that `=0.1+0.2` is 0.3.
fn rounded(number: f64) -> String {
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

/// `1:30:00`, with the thousandths of a second if there are any.
fn clock(seconds: f64) -> String {
    let (sign, all) = (if seconds < 0.0 { "-" } else { "" }, (seconds.abs() * 1e3).round() as u64);
    let whole =
        format!("{sign}{}:{:02}:{:02}", all / 3_600_000, all / 60_000 % 60, all / 1000 % 60);
    if all % 1000 == 0 { whole } else { format!("{whole}.{:03}", all % 1000) }
}

/// The length of a duration such as `PT01H30M00S`.
fn seconds(text: &str) -> Option<f64> {
    let parts = text.strip_prefix("PT")?.split_inclusive(['H', 'M', 'S']);
    let part = |part: &str| {
        let mut sizes = [('H', 3600.0), ('M', 60.0), ('S', 1.0)].into_iter();
        sizes.find_map(|(unit, size)| Some(part.strip_suffix(unit)?.parse::<f64>().ok()? * size))
    };
    parts.map(part).sum()
}

/// Whether a number format multiplies by 100: a percent sign in quotes or after `\` does not.
fn is_percent_format(code: &str) -> bool {
    code.split('"').step_by(2).any(|part| part.replace("\\%", "").replace("_%", "").contains('%'))
}
