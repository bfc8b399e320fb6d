//! Finding the headers in some sheets, and deciding which table each one begins.

use std::cmp::Reverse;

use super::number::is_numeric;
use super::schema::{self, Matching, Schema};
use super::sheet::Sheet;
use crate::ReadError;

/// The first header of a sheet lies within this many rows that are not empty.
pub(super) const ROWS_SEARCHED: usize = 100;

/// More headers than this are not looked for: so many are an error anyway.
const HEADERS: usize = 64;

/// Where a table lies.
pub(super) struct Layout {
    pub(super) schema: &'static Schema,
    pub(super) sheet: usize,
    pub(super) header: usize,
    pub(super) matching: Matching,
    pub(super) rows: Vec<usize>,
}

/// A row that has the required columns of one schema or more.
struct Header {
    sheet: usize,
    row: usize,
    /// The first of the title rows above it, or the row itself.
    top: usize,
    /// Positions among the schemas, each with its columns.
    fits: Vec<(usize, Matching)>,
}

/// The most fields that a row names as a header, and that row.
pub(super) fn best_header(sheet: &Sheet, schemas: &[&'static Schema]) -> Option<(usize, usize)> {
    let counts = (0..sheet.len()).flat_map(|row| {
        fits(sheet, row, schemas, true)
            .into_iter()
            .map(move |(_, matching)| (matching.count(), row))
    });
    counts.min_by_key(|&(count, _)| Reverse(count))
}

pub(super) fn layouts(
    sheets: &[Sheet],
    schemas: &[&'static Schema],
) -> Result<Vec<Layout>, ReadError> {
    let headers: Vec<Header> =
        (0..sheets.len()).flat_map(|index| headers(sheets, index, schemas)).take(HEADERS).collect();
    let choices = assign(sheets, &headers, schemas)?;
    let layouts = headers.iter().zip(choices).enumerate().map(|(index, (header, fit))| {
        let sheet = &sheets[header.sheet];
        let next = headers.get(index + 1).filter(|next| next.sheet == header.sheet);
        let is_data = |&row: &usize| {
            let is_units = row == header.row + 1 && sheet.texts(row).all(schema::is_unit);
            !is_units && !is_comment(sheet, row)
        };
        let rows =
            (header.row + 1..next.map_or(sheet.len(), |next| next.top)).filter(is_data).collect();
        let (schema, matching) = header.fits[fit].clone();
        Layout { schema: schemas[schema], sheet: header.sheet, header: header.row, matching, rows }
    });
    Ok(layouts.collect())
}

fn is_comment(sheet: &Sheet, row: usize) -> bool {
    sheet.text(row, 0).starts_with("# ") && !sheet.texts(row).any(is_numeric)
}

/// The schemas of which this row could be the header.
fn fits(
    sheet: &Sheet,
    row: usize,
    schemas: &[&'static Schema],
    is_first: bool,
) -> Vec<(usize, Matching)> {
    let has_numbers = sheet.texts(row).any(is_numeric);
    let stands_apart = is_first || sheet.follows_gap(row) || sheet.lone_text(row - 1).is_some();
    if has_numbers && !stands_apart {
        return Vec::new();
    }
    let headings = schema::headings(sheet, row);
    let matchings = schemas.iter().map(|schema| schema.matching(&headings)).enumerate();
    matchings
        .filter(|(index, matching)| {
            let may_have_numbers = schemas[*index].is_wide() || (is_first && matching.count() > 1);
            matching.count() > 0
                && matching.lacking().is_none()
                && (!has_numbers || may_have_numbers)
        })
        .collect()
}

fn headers(sheets: &[Sheet], index: usize, schemas: &[&'static Schema]) -> Vec<Header> {
    let sheet = &sheets[index];
    let most_fields = |fits: &[(usize, Matching)]| fits.iter().map(|(_, fit)| fit.count()).max();
    let mut headers: Vec<Header> = Vec::new();
    for row in 0..sheet.len() {
        if (headers.is_empty() && row >= ROWS_SEARCHED) || headers.len() >= HEADERS {
            break;
        }
        let fits = fits(sheet, row, schemas, headers.is_empty());
        if fits.is_empty() {
            continue;
        }
        // A title or a comment can look like a header, but no number stands between it and the real one.
        headers.pop_if(|above| {
            let is_slight = sheet.lone_text(above.row).is_some()
                || is_comment(sheet, above.row)
                || (above.row + 1 == row && most_fields(&above.fits) < most_fields(&fits));
            is_slight
                && (above.row + 1..row)
                    .all(|between| sheet.lone_text(between).is_some() || is_comment(sheet, between))
        });
        let floor = headers.last().map_or(0, |above| above.row + 1);
        let top = top_of_title(sheet, floor, row, schemas);
        headers.push(Header { sheet: index, row, top, fits });
    }
    headers
}

/// Lone words above a header are its title if they stand apart from the data above, or name a table.
/// A row that does both is a title whatever other words stand beside it or below it.
fn top_of_title(sheet: &Sheet, floor: usize, header: usize, schemas: &[&'static Schema]) -> usize {
    let names_table = |text| schemas.iter().any(|schema| schema.fits_title(text) > 0);
    let lone = (floor..header).rev().map_while(|row| Some((row, sheet.lone_text(row)?)));
    let top = lone.filter(|&(row, text)| sheet.follows_gap(row) || names_table(text)).last();
    let mut wordy =
        (floor..header).rev().take(2).take_while(|&row| !sheet.texts(row).any(is_numeric));
    let crowded = || wordy.find(|&row| sheet.follows_gap(row) && names_table(sheet.text(row, 0)));
    top.map(|(row, _)| row).or_else(crowded).unwrap_or(header)
}

/// For each header, the one of its fits that it is taken for: by its title, else by its columns.
fn assign(
    sheets: &[Sheet],
    headers: &[Header],
    schemas: &[&'static Schema],
) -> Result<Vec<usize>, ReadError> {
    if let [only] = headers
        && only.fits[0].0 == 0
    {
        return Ok(vec![0]);
    }
    let mut bids = Vec::new();
    for (index, header) in headers.iter().enumerate() {
        let sheet = &sheets[header.sheet];
        for (fit, (schema, matching)) in header.fits.iter().enumerate() {
            let titles = (header.top..header.row)
                .map(|row| sheet.lone_text(row).unwrap_or(sheet.text(row, 0)));
            let by_title = titles.map(|title| 2 * schemas[*schema].fits_title(title)).max();
            let is_alone = headers.iter().filter(|other| other.sheet == header.sheet).count() == 1;
            let by_sheet = if is_alone { 2 * schemas[*schema].fits_title(&sheet.title) } else { 0 };
            let named = by_title.unwrap_or(0).max(by_sheet);
            bids.push((Reverse((named, matching.count())), *schema, index, fit));
        }
    }
    bids.sort_unstable();
    let mut choices = vec![None; headers.len()];
    let mut winners = vec![None; schemas.len()];
    let mut outbid = vec![None; headers.len()];
    for (Reverse(merit), schema, index, fit) in bids {
        match winners[schema] {
            _ if choices[index].is_some() => {}
            // Two headers with equal claims to one table: neither may pass for another table.
            Some(best) if best == merit => {
                return Err(second_table(sheets, &headers[index], schemas[schema]));
            }
            Some(_) => outbid[index] = outbid[index].or(Some(schema)),
            None => (choices[index], winners[schema]) = (Some(fit), Some(merit)),
        }
    }
    let refusal =
        |index: usize| second_table(sheets, &headers[index], schemas[outbid[index].unwrap_or(0)]);
    choices.into_iter().enumerate().map(|(index, fit)| fit.ok_or_else(|| refusal(index))).collect()
}

fn second_table(sheets: &[Sheet], header: &Header, schema: &Schema) -> ReadError {
    let name = schema.name();
    let cause = format!(
        "this header begins a second table of {name}: \
         join the two, or say in a title or the sheet's name what it holds"
    );
    sheets[header.sheet].error(header.row, cause)
}
