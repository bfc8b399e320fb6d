//! OptiCutter's CSV, in which the first cell of each row says what the row holds.

use super::draft::{Draft, Entry};
use super::length::Length;
use crate::table::{Book, Cell, Field, Row, Schema};
use crate::{Input, ReadError};

/// A table that no file has, so that a comment such as `@,Length,Quantity` is taken for no header.
const NO_TABLE: Schema = Schema::new(&["keyed rows"], &[&Field::required(&["=opticutter key"])]);

/// The only input as loose rows, if one of them has this key.
pub(super) fn keyed<'a>(inputs: &'a [Input], key: &str) -> Option<Book<'a>> {
    let [input] = inputs else { return None };
    let has_key = |line: &str| {
        let first =
            line.trim_start_matches(['"', ' ']).split(['"', ' ', ',', ';', '\t', '|']).next();
        first.is_some_and(|it| it.eq_ignore_ascii_case(key))
    };
    if input.text().is_ok_and(|text| !text.lines().any(has_key)) {
        return None;
    }
    let book = Book::read(inputs, &[&NO_TABLE], &[]).ok()?;
    let is_keyed = book.loose_rows().any(|row| row.at(0).text().eq_ignore_ascii_case(key));
    is_keyed.then_some(book)
}

pub(super) fn is_in(book: &Book<'_>) -> bool {
    book.loose_rows().any(|row| row.at(0).text().eq_ignore_ascii_case("p") && !row.at(1).is_empty())
}

pub(super) fn read(book: &Book<'_>, input: &Input) -> Result<Draft, ReadError> {
    check_is_linear(book)?;
    let mut draft = Draft::default();
    let (mut by_cost, mut has_priorities) = (false, false);
    for row in book.loose_rows().skip_while(is_title) {
        let filled =
            |column, name| Some(row.at(column).called(name)).filter(|cell| !cell.is_empty());
        let text = |column| filled(column, "name").map(|cell| cell.text().to_owned());
        let entry = |draft: &mut Draft| {
            let quantity = filled(2, "quantity").map(Cell::whole).transpose()?;
            Ok(Entry::new(draft.positive(row.at(1).called("length"))?, quantity))
        };
        match row.at(0).text().to_uppercase().as_str() {
            "K" => draft.kerf = setting(&mut draft, row, "kerf")?,
            "LT" => draft.trim.0 = setting(&mut draft, row, "left trim")?,
            "RT" => draft.trim.1 = setting(&mut draft, row, "right trim")?,
            "MR" => {
                draft.min_offcut = Some(setting(&mut draft, row, "shortest offcut")?)
                    .filter(|it| !it.value.is_zero())
            }
            "O" => by_cost = row.at(1).text().eq_ignore_ascii_case("c"),
            "S" => {
                let price = filled(4, "price").map(Cell::non_negative).transpose()?;
                let stock = Entry { material: text(3), price, ..entry(&mut draft)? };
                has_priorities |= text(5).is_some();
                draft.stocks.push(stock);
            }
            "P" => {
                let piece = Entry { label: text(3), material: text(4), ..entry(&mut draft)? };
                draft.pieces.push(piece);
            }
            key if key == "N" || key == "M" || key.starts_with('@') => {}
            _ => {
                return Err(row
                    .at(0)
                    .called("key")
                    .expected("one of P, S, K, LT, RT, MR, O, N, M and @"));
            }
        }
    }
    input.say("Format", "OptiCutter's CSV");
    if has_priorities {
        input.note("the priorities of the stock are not used");
    }
    draft.by_length =
        !by_cost && draft.stocks.windows(2).any(|pair| pair[0].length != pair[1].length);
    if draft.by_length && draft.stocks.iter().any(|stock| stock.price.is_some()) {
        input.note("the least length of stock is used; a row `O,c` asks for the least cost");
    }
    Ok(draft)
}

/// Whether a row above the first with a key is a title.
pub(super) fn is_title(row: &Row<'_>) -> bool {
    row.at(0).text().len() > 2 && row.at(1).decimal().is_err()
}

/// The length that follows a key, or 0.
pub(super) fn setting(
    draft: &mut Draft,
    row: Row<'_>,
    name: &'static str,
) -> Result<Length, ReadError> {
    let cell = Some(row.at(1).called(name)).filter(|cell| !cell.is_empty());
    cell.map_or(Ok(Length::default()), |cell| draft.length(cell))
}

/// Refuses the form for panels, whose rows have a width where these have a quantity, and then a
/// quantity where these have a label.
fn check_is_linear(book: &Book<'_>) -> Result<(), ReadError> {
    let rows = |key: &str| {
        Vec::from_iter(book.loose_rows().filter(|row| row.at(0).text().eq_ignore_ascii_case(key)))
    };
    let (parts, stocks) = (rows("p"), rows("s"));
    let counts = parts.iter().map(|row| row.at(3).whole().ok()).collect::<Option<Vec<_>>>();
    let is_numbering =
        |counts: &[u64]| counts.len() > 2 && counts.windows(2).all(|pair| pair[0] < pair[1]);
    let has_widths = !stocks.is_empty() && stocks.iter().all(|row| row.at(2).is_value());
    match (parts.first(), counts) {
        (Some(row), Some(counts)) if has_widths && !is_numbering(&counts) => Err(row.error(
            "this looks like OptiCutter's file for sheets, which `gomory sheets` cuts; \
             if the fourth cell is a label, put a letter in it",
        )),
        _ => Ok(()),
    }
}
