//! Columns that are only carried along, but may tell materials apart.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::{LABEL, LENGTH, MATERIAL};
use super::groups::Line;
use super::roles::{Roles, VAGUE, has_word, is_display_colour};
use super::section;
use crate::ReadError;
use crate::table::{Book, Cell, Table, flag, name_key, words};

/// Parts of headings that speak of a material.
const STEMS: &str = "profil perfil materia werkstoff section querschnitt grade gute colo farb \
    couleur alloy legierung extrusion timber lumber holz species";

/// Words that make a heading one of a material's figures, and not of its name.
const FIGURES: &str = "weight mass area cost price length volume gewicht preis lange poids peso";

/// Headings of what a material has besides its section.
const GRADINGS: &str =
    "grade alloy temper quality colour color ral finish gute farbe nuance calidad";

/// Outlines of a cross section.
const OUTLINES: &str = "round square flat hex rectangular angle channel tube pipe rund flach vierkant \
    rond carre plat redondo cuadrado";

/// Refuses a column that names different materials for parts which would share stock.
pub(super) fn check(
    book: &Book<'_>,
    table: Table<'_>,
    roles: &Roles<'_>,
    lines: &[Line<'_>],
) -> Result<(), ReadError> {
    let is_open = |it: &Cell<'_>| !book.is_told(&LABEL) && !roles.is_material(it.column());
    let label = table.heading(&LABEL).filter(is_open);
    for &heading in label.iter().chain(&roles.carried).filter(|_| !book.is_absent(&MATERIAL)) {
        let is_label = label.is_some_and(|it| it.column() == heading.column());
        let is_name = (names_materials(table, heading) && !is_display_colour(table, heading))
            || names_shapes(table, roles, heading);
        let is_substance =
            !is_label && table.below(heading).all(|it| section::substance(it.text()).is_some());
        let mut seen = FxHashMap::default();
        for Line { row, material, .. } in lines {
            let text = row.at(heading.column()).text();
            let is_sized = || {
                !material.sizes.is_empty()
                    || table.has(&super::panels::WIDTH)
                    || material.names.iter().any(|it| section::sizes(it).is_some())
            };
            let size = || section::sizes(text).filter(|_| !is_sized());
            let said = match text {
                "" => None,
                _ if is_name => Some(name_key(text)),
                _ if is_substance => {
                    section::substance(text).map(|it| it + &size().unwrap_or_default())
                }
                _ => size(),
            };
            if said.is_some_and(|said| {
                *seen.entry(material.identity()).or_insert_with(|| said.clone()) != said
            }) {
                let name = heading.text();
                let apart = flag("column", &format!("material={name}"));
                if is_label
                    && !is_name
                    && table.below(heading).all(|it| section::is_part(it.text()))
                {
                    let cause = "share stock, though they name different sizes";
                    book.note(
                        table,
                        format!("the parts under `{name}` {cause}; {apart} cuts them apart"),
                    );
                    break;
                }
                let keep = if is_label {
                    flag("column", &format!("label={name}"))
                } else {
                    flag("ignore", name)
                };
                return Err(row.error(format!(
                    "the column `{name}` may name different materials: give {apart} to cut them apart, or {keep} if they share stock"
                )));
            }
        }
    }
    Ok(())
}

/// Whether a `Shape` or `Type` has outlines, or codes such as `C200` where no other column has the
/// section. The shape of a bent bar has a bare number, or stands beside the bar's size.
fn names_shapes(table: Table<'_>, roles: &Roles<'_>, heading: Cell<'_>) -> bool {
    let is_shape = has_word(heading.text(), "shape form forme forma");
    if !is_shape && !has_word(heading.text(), "type typ tipo") {
        return false;
    }
    let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    let is_size = |cell: Cell<'_>| {
        has_digit(cell.text())
            && (section::is_complete(cell.text()) || section::substance(cell.text()).is_none())
    };
    let has_section = !roles.sizes.is_empty()
        || roles
            .names
            .iter()
            .any(|&it| !has_word(it.text(), GRADINGS) && table.below(it).any(is_size));
    table.below(heading).map(Cell::text).any(|text| {
        (is_shape && has_word(text, OUTLINES))
            || (!has_section && text.starts_with(char::is_alphabetic) && has_digit(text))
    })
}

/// Whether the heading speaks of a material, or is vague and has codes that are no part numbers.
fn names_materials(table: Table<'_>, heading: Cell<'_>) -> bool {
    let (text, key) = (heading.text(), words(heading.text()).concat());
    if STEMS.split(' ').any(|stem| key.contains(stem)) {
        return !FIGURES.split(' ').any(|figure| key.contains(figure));
    }
    let is_code = |cell: Cell<'_>| cell.text().contains(|c: char| c.is_ascii_digit());
    if !has_word(text, VAGUE) || table.has(&MATERIAL) || !table.below(heading).all(is_code) {
        return false;
    }
    // A part number has one length, where a profile's has many.
    let codes = FxHashSet::from_iter(table.below(heading).map(Cell::text));
    let parts = table.below(heading).map(|cell| (cell.text(), cell.row().cell(&LENGTH).text()));
    has_word(text, "type typ tipo spec specification")
        || FxHashSet::from_iter(parts).len() > codes.len()
}
