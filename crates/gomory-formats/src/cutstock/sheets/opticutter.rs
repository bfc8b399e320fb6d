//! OptiCutter's file for panels, in which the first cell of each row says what the row holds.

use super::super::draft::{Draft, Entry};
use super::super::opticutter::{is_title, keyed, setting};
use super::super::panel::{self, Grain, Rules};
use crate::table::{Cell, Row, is_in};
use crate::{Input, ReadError};

const KEYS: &str = "p s k lt rt tt bt mr o n m";

/// `None` unless the only input is such a file.
pub(super) fn read(inputs: &[Input]) -> Result<Option<(Draft, Rules)>, ReadError> {
    let Some(book) = keyed(inputs, "p") else { return Ok(None) };
    let input = &inputs[0];
    let key = |row: &Row<'_>| row.at(0).text().to_lowercase();
    let is_header = |row: &Row<'_>| row.cells().filter(|it| !it.is_empty()).count() > 2;
    let rows = Vec::from_iter(book.loose_rows().skip_while(|it| is_title(it) && !is_header(it)));
    let is_keyed = |row: &Row<'_>| is_in(KEYS, &key(row)) || key(row).starts_with('@');
    if !rows.first().is_some_and(is_keyed)
        || !rows.iter().any(|it| key(it) == "p" && it.at(1).is_value())
    {
        return Ok(None);
    }
    let (mut draft, mut rules) = (Draft::default(), Rules::default());
    let (mut by_cost, mut material) = (false, None);
    for row in rows {
        match key(&row).as_str() {
            "k" => draft.kerf = setting(&mut draft, row, "kerf")?,
            "lt" => draft.trim.0 = setting(&mut draft, row, "left trim")?,
            "rt" => draft.trim.1 = setting(&mut draft, row, "right trim")?,
            "bt" => rules.trim.0 = setting(&mut draft, row, "bottom trim")?,
            "tt" => rules.trim.1 = setting(&mut draft, row, "top trim")?,
            "mr" => {
                let side = setting(&mut draft, row, "smallest offcut")?;
                let other = Some(row.at(2)).filter(|it| !it.is_empty()).map(|it| draft.length(it));
                rules.min_offcut =
                    Some((side, other.unwrap_or(Ok(side))?)).filter(|_| !side.value.is_zero());
            }
            "o" => by_cost = row.at(1).text().eq_ignore_ascii_case("c"),
            "m" => material = Some(row.at(1).text().to_owned()).filter(|it| !it.is_empty()),
            "s" => {
                let sheet = sheet(&mut draft, row, input)?;
                draft.stocks.push(sheet);
            }
            "p" => {
                let part = part(&mut draft, row)?;
                draft.pieces.push(part);
            }
            _ if is_keyed(&row) => {}
            _ => {
                let keys = "one of P, S, K, LT, RT, TT, BT, MR, O, N, M and @";
                return Err(row.at(0).called("key").expected(keys));
            }
        }
    }
    draft.pieces.iter_mut().for_each(|part| part.material.clone_from(&material));
    input.say("Format", "OptiCutter's CSV");
    let size = |it: &Entry| (it.length, it.panel.as_ref().map(|panel| panel.width));
    rules.by_area =
        !by_cost && draft.stocks.windows(2).any(|pair| size(&pair[0]) != size(&pair[1]));
    if rules.by_area && draft.stocks.iter().any(|stock| stock.price.is_some()) {
        input.note("the least area of sheets is used; a row `O,c` asks for the least cost");
    }
    Ok(Some((draft, rules)))
}

/// The length, the width and the quantity, with which the rows of sheets and of parts begin.
fn rectangle(draft: &mut Draft, row: Row<'_>) -> Result<Entry, ReadError> {
    let length = draft.positive(row.at(1).called("length"))?;
    let width = draft.positive(row.at(2).called("width"))?;
    let quantity = Some(row.at(3).called("quantity")).filter(|it| !it.is_empty());
    Ok(Entry { quantity: quantity.map(Cell::whole).transpose()?, ..Entry::sheet(length, width) })
}

/// Versions of the format differ in the order of a sheet's further cells, so their content decides.
fn sheet(draft: &mut Draft, row: Row<'_>, input: &Input) -> Result<Entry, ReadError> {
    let mut sheet = rectangle(draft, row)?;
    for cell in row.cells().skip(4).filter(|it| !it.is_empty()) {
        match (panel::is_across(cell.text()), &mut sheet.panel) {
            (Some(_), Some(panel)) => panel.grain = Some(Grain::of(cell)?),
            _ if cell.is_value() && sheet.price.is_none() => {
                sheet.price = Some(cell.non_negative()?)
            }
            _ if is_in("y n", cell.text()) => {
                input.note("the priorities of the sheets are not used")
            }
            _ => return Err(cell.expected("a grain (h or v), a price or a priority (y)")),
        }
    }
    Ok(sheet)
}

fn part(draft: &mut Draft, row: Row<'_>) -> Result<Entry, ReadError> {
    let (mut part, cell) = (rectangle(draft, row)?, row.at(5).called("turning"));
    let grain = match panel::is_across(cell.text()) {
        _ if cell.is_empty() => None,
        Some(_) => Some(Grain::of(cell)?),
        None => Some(Grain::turning(cell.flag().map_err(|_| cell.expected("y, n, h or v"))?)),
    };
    if let Some(cell) = row.cells().skip(6).find(|it| !it.is_empty()) {
        return Err(cell.expected("nothing after length, width, quantity, label and turning"));
    }
    part.label = Some(row.at(4).text().to_owned()).filter(|label| !label.is_empty());
    part.panel.iter_mut().for_each(|panel| panel.grain = grain);
    Ok(part)
}
