//! Tables of rectangles: a cut list's parts and stock, each with a second side.

mod fields;

use rustc_hash::FxHashSet;

use self::fields::*;
pub(super) use self::fields::{GRAIN, WIDTH};
use super::super::draft::{Draft, Entry};
use super::super::length::Length;
use super::super::panel::{self, Band, Grain, Panel, Rules};
use super::Reader;
use super::fields::{MATERIAL, MULTIPLIER};
use super::roles::has_word;
use crate::error::shorten;
use crate::table::{Book, Cell, Field, Row, Table, flag, is_in, mentions, unread};
use crate::{Input, ReadError};

/// Words of columns that may say what a part is cut from.
const BOARDS: &str = "board decor dekor glass platte panneau tablero laminate substrate core";

/// Words of columns that rule on turning, and of those that call for banding.
const TURNING: &str = "grain rotat orient maser dreh veta";
const BANDING: &str = "band banding edging kante chant canto";

/// Headings of a side that stands upright, and words for the edges of such a part.
const HEIGHT: &str = "height hohe hauteur alto altura";
const UPRIGHT_EDGES: &str = "top bottom left right oben unten links rechts gauche droit superior inferior izquierdo derecho";

/// With `has_sheets`, the sheets come from elsewhere and only the file's offcuts count.
pub(in super::super) fn read(
    inputs: &[Input],
    has_sheets: bool,
) -> Result<(Draft, Rules), ReadError> {
    let book = Book::read(inputs, &[&PARTS, &STOCKS, &OFFCUTS], &SETTINGS)?;
    book.table(&PARTS)?;
    check_sides(&book)?;
    let mut reader = Reader::of(&book, &inputs[0], has_sheets)?;
    book.all(&PARTS).try_for_each(|table| check_details(&book, table))?;
    let rules = reader.rules()?;
    book.finish()?;
    Ok((reader.draft, rules))
}

/// The second side of a row, if its table has one.
pub(super) fn of_row(draft: &mut Draft, row: Row<'_>) -> Result<Option<Box<Panel>>, ReadError> {
    let Some(cell) = row.column(&WIDTH) else { return Ok(None) };
    let is_raw = LENGTH.prefers(row.cell(&LENGTH).captions()[0]);
    let mut panel = Panel { width: draft.positive(cell)?, is_raw, ..Panel::default() };
    let turns = row.filled(&ROTATE).map(Cell::flag).transpose()?;
    let turns = turns.or(row.filled(&ORIENTED).map(Cell::flag).transpose()?.map(|it| !it));
    panel.is_locked = turns == Some(false);
    // An empty cell says that a part has no grain, but says nothing of a sheet.
    let is_part = row.is_of(&PARTS);
    let grain = row.column(&GRAIN).filter(|it| is_part || !it.is_empty()).map(Grain::of);
    // Where the height serves as the length, the part lies on its side.
    let is_upright = has_word(row.cell(&LENGTH).captions()[0], HEIGHT);
    let is_flipped = is_upright && is_in("h horizontal v vertical", row.cell(&GRAIN).text());
    let grain = grain.transpose()?.map(|grain| match grain {
        Grain::Along if is_flipped => Grain::Across,
        Grain::Across if is_flipped => Grain::Along,
        grain => grain,
    });
    let is_ignored = turns == Some(true)
        && row.filled(&ROTATE).is_some_and(|it| has_word(it.captions()[0], "ignore"));
    panel.grain = match grain {
        Some(Grain::Along | Grain::Across) if !is_ignored => grain,
        _ => turns.map(Grain::turning).or(grain),
    };
    for edge in 0..4 {
        if let Some(cell) = row.column(&BANDS[edge])
            && let Some(band) = Band::of(cell)?
        {
            let is_moved = is_upright && has_word(cell.captions()[0], UPRIGHT_EDGES);
            if panel.bands[if is_moved { [3, 2, 0, 1][edge] } else { edge }].replace(band).is_some()
            {
                return Err(cell.error("another column has banding for the same edge"));
            }
        }
        let trim = row.filled(&TRIMS[edge]).or(row.filled(&TRIM));
        panel.trim[edge] = trim.map(|cell| draft.length(cell)).transpose()?;
    }
    Ok(Some(Box::new(panel)))
}

/// OpenCutList's column that tells sheet goods from solid wood and hardware, if it names the first.
pub(super) fn kind_column(table: Table<'_>) -> Option<usize> {
    let is_kind = |heading: &Cell<'_>| heading.text().eq_ignore_ascii_case("material type");
    let heading = table.headings(&MATERIAL).find(is_kind).filter(|_| table.has(&WIDTH))?;
    table.below(heading).any(is_sheet_goods).then(|| heading.column())
}

pub(super) fn is_sheet_goods(cell: Cell<'_>) -> bool {
    ["sheet goods", "sheet good"].iter().any(|it| cell.text().eq_ignore_ascii_case(it))
}

/// Refuses a cut list that says plainly that its parts are cut from sheets.
pub(super) fn check_is_linear(book: &Book<'_>, parts: Table<'_>) -> Result<(), ReadError> {
    let has_pair = |row: &Row<'_>| {
        let is_size = |at: usize| row.at(at).is_value();
        has_word(row.at(0).text(), "sheet platte panneau tablero") && is_size(1) && is_size(2)
    };
    let has = |field: &Field| {
        let is_set = |cell: Cell<'_>| !cell.is_blank() && cell.flag() != Ok(false);
        parts.other_columns().any(|it| {
            field.is_named(it.text()) && it.text().len() > 2 && parts.below(it).any(is_set)
        })
    };
    let has_sheet = book.loose_rows().filter(has_pair).any(|row| !book.ignores(row.at(0).text()));
    if has_sheet || has(&ORIENTED) || (has(&WIDTH) && BANDS.iter().any(has)) {
        return Err(parts.error(
            "these parts are cut from sheets, in two directions: use `gomory sheets`, \
             or give `--ignore` with the heading of the widths to cut by length alone",
        ));
    }
    Ok(())
}

/// Without a length, the first of width and height is taken for it, so all tables must agree.
fn check_sides(book: &Book<'_>) -> Result<(), ReadError> {
    let tables = [&PARTS, &STOCKS, &OFFCUTS].into_iter().flat_map(|schema| book.all(schema));
    let mut standing_in = tables.filter_map(|table| {
        let [length, width] = [&LENGTH, &WIDTH].map(|it| table.heading(it).map_or("", Cell::text));
        let is_other =
            !LENGTH.is_named(length) && !LENGTH.prefers(length) && !book.is_told(&LENGTH);
        (is_other
            && WIDTH.is_named(length) != WIDTH.is_named(width)
            && !has_word(length, "l length"))
        .then(|| (table, length, WIDTH.is_named(length)))
    });
    let Some((_, first, is_width)) = standing_in.next() else { return Ok(()) };
    match standing_in.find(|it| it.2 != is_width) {
        Some((table, ..)) => Err(table.error(format!(
            "the tables list width and height in different orders: say which runs along the sheet, as with {}",
            flag("column", &format!("length={first}"))
        ))),
        None => Ok(()),
    }
}

/// Refuses a column that is only carried along, but would rule on where a part may lie.
fn check_details(book: &Book<'_>, table: Table<'_>) -> Result<(), ReadError> {
    for heading in
        table.other_columns().filter(|it| table.role(*it).is_none_or(|it| it == "detail"))
    {
        let (text, cells) = (heading.text(), table.below(heading));
        let texts = FxHashSet::from_iter(cells.clone().map(Cell::text));
        let is_shared = texts.len() < cells.clone().count();
        if texts.is_empty() {
            continue;
        } else if mentions(text, TURNING) || (has_word(text, "stack") && is_shared) {
            return Err(unread(heading));
        } else if has_word(text, "cabinet cabinets carcass carcase")
            && has_word(text, "qty quantity count")
            && texts.iter().any(|&it| it != "1")
        {
            return Err(table.refuse(heading, "may multiply the quantities", &MULTIPLIER));
        } else if mentions(text, BANDING) || has_word(text, "edge edges") {
            let (name, told) = (shorten(text), flag("column", &format!("top band={text}")));
            book.note(
                table,
                format!("`{name}` is not read as banding; {told} reads it as one edge's"),
            );
        } else if has_word(text, BOARDS)
            && texts.len() > 1
            && !table.has_numbers(heading)
            && !book.is_absent(&MATERIAL)
        {
            return Err(table.refuse(heading, "may name different materials", &MATERIAL));
        }
    }
    Ok(())
}

impl Reader<'_> {
    /// Reads the settings that a cut list lacks.
    fn rules(&mut self) -> Result<Rules, ReadError> {
        let (book, draft, mut rules) = (self.book, &mut self.draft, Rules::default());
        for cell in book.settings(&SHEET) {
            let (length, width) = sides(draft, cell)?.ok_or_else(|| cell.expected(panel::SIZE))?;
            if length.value.is_zero() || width.value.is_zero() {
                return Err(cell.expected("sides above 0"));
            }
            draft.stocks.push(Entry::sheet(length, width));
        }
        if let Some(cell) = book.setting(&MIN_OFFCUT)? {
            rules.min_offcut = Some(match sides(draft, cell)? {
                Some(sides) => sides,
                None => draft.length(cell).map(|side| (side, side))?,
            });
        }
        let column = self.settings.iter().find(|it| it.0.name() == TRIM.name()).map(|it| it.1);
        let all = book.setting(&TRIM)?.or(column);
        let mut length = |field, default: Option<Cell<'_>>| match book.setting(field)? {
            Some(cell) => draft.length(cell).map(Some),
            None => default.map(|cell| draft.length(cell)).transpose(),
        };
        let (bottom, top) = (length(&TRIMS[2], all)?, length(&TRIMS[3], all)?);
        rules.trim = (bottom.unwrap_or_default(), top.unwrap_or_default());
        rules.band = length(&BAND, None)?;
        rules.overlength = length(&OVERLENGTH, None)?.unwrap_or_default();
        if let Some(cell) = book.setting(&STAGES)? {
            rules.stages =
                panel::stages(cell.text()).ok_or_else(|| cell.expected(panel::STAGES))?;
        }
        if let Some(cell) = book.setting(&FIRST_CUT)? {
            let across = panel::is_across(cell.text());
            rules.starts_across = across.ok_or_else(|| cell.expected(panel::DIRECTION))?;
        }
        rules.rotate = book.setting(&ROTATE)?.map(Cell::flag).transpose()?;
        Ok(rules)
    }
}

/// The two sides that a setting gives, in one cell or in two.
fn sides(draft: &mut Draft, cell: Cell<'_>) -> Result<Option<(Length, Length)>, ReadError> {
    let next = cell.row().at(cell.column() + 1);
    let sides = match next.is_value() {
        true => Some(panel::alike(Length::of(cell)?, Length::of(next)?)),
        false => panel::sides(cell.text(), |text| Length::within(cell, text).map(Some))?,
    };
    let mut seen = |length| draft.seen(length, |cause| cell.error(cause));
    Ok(sides.map(|(length, width)| (seen(length), seen(width))))
}
