//! Finding the headers in some sheets, and deciding which table each one begins.

use std::cmp::Reverse;

use super::body::{Body, Layout, is_comment};
use super::heading::{self, Closeness, Heading};
use super::number::is_numeric;
use super::schema::{Matching, Schema};
use super::sheet::Sheet;
use super::wanted::{Wanted, flag};
use crate::ReadError;

/// The first header of a sheet lies within this many rows that are not empty.
pub(super) const ROWS_SEARCHED: usize = 100;

/// The most tables in all inputs.
const HEADERS: usize = 1000;
/// The rows above a doubtful header in which its title is sought.
const TITLE_ROWS: usize = 10;

/// The most empty columns of a sheet that are tried as the border between two tables.
const BORDERS: usize = 8;

/// A row that has the required columns of one schema or more.
struct Header {
    sheet: usize,
    row: usize,
    /// The first of the title rows above it, or the row itself.
    top: usize,
    /// Positions among the schemas, each with its columns.
    fits: Vec<(usize, Matching)>,
}

/// The row that names the most fields as a header, with its schema's position and its columns.
pub(super) fn best_header(sheet: &Sheet, wanted: &Wanted) -> Option<(usize, usize, Matching)> {
    let all = (0..sheet.len().min(ROWS_SEARCHED)).flat_map(|row| {
        fits(sheet, row, wanted, true).into_iter().map(move |(schema, fit)| (row, schema, fit))
    });
    all.min_by_key(|(.., matching)| Reverse(matching.count()))
}

/// The sheet, cut at each empty column that has a table on either side.
pub(super) fn panes(mut sheet: Sheet, wanted: &Wanted) -> Result<Vec<Sheet>, ReadError> {
    let mut panes = Vec::new();
    for border in sheet.inner_gaps().into_iter().take(BORDERS) {
        let header = |columns| -> Result<_, ReadError> {
            let pane = sheet.pane(columns, ROWS_SEARCHED)?;
            let header = best_header(&pane, wanted).filter(|(.., matching)| matching.count() > 1);
            Ok(header.map(|(row, schema, matching)| (pane.line(row), schema, matching)))
        };
        let (Some(left), Some(right)) = (header(0..border)?, header(border..usize::MAX)?) else {
            continue;
        };
        let shared = left.2.pairs().filter(|(_, field)| right.2.column(field).is_some()).count();
        if (left.0, left.1) != (right.0, right.1) || shared > 1 {
            panes.push(sheet.pane(0..border, usize::MAX)?);
            sheet = sheet.pane(border..usize::MAX, usize::MAX)?;
        }
    }
    panes.push(sheet);
    Ok(panes)
}

pub(super) fn layouts(sheets: &[Sheet], wanted: &Wanted) -> Result<Vec<Layout>, ReadError> {
    let all = (0..sheets.len()).flat_map(|index| headers(sheets, index, wanted));
    let headers = Vec::from_iter(all.take(HEADERS + 1));
    if let Some(Header { sheet, row, .. }) = headers.get(HEADERS) {
        return Err(sheets[*sheet].error(*row, format!("there are more than {HEADERS} tables")));
    }
    let choices = assign(sheets, &headers, wanted)?;
    let layouts = headers.iter().zip(choices).enumerate().map(|(index, (header, fit))| {
        let (sheet, (schema, matching)) = (&sheets[header.sheet], header.fits[fit].clone());
        let next = headers.get(index + 1).filter(|next| next.sheet == header.sheet);
        let schema = wanted.schemas[schema];
        let mut layout = Layout {
            schema,
            sheet: header.sheet,
            top: header.top,
            header: header.row,
            matching,
            is_named: naming(sheets, &headers, index, schema, wanted) > 1,
            ignored: wanted.choices.ignored_among(&wanted.headings(sheet, header.row)),
            taken: Default::default(),
            length_units: Default::default(),
            body: Body::default(),
        };
        layout.body = Body::read(sheet, &layout, next.map_or(sheet.len(), |it| it.top), wanted)?;
        Ok(layout)
    });
    layouts.collect()
}

/// The schemas of which this row could be the header.
fn fits(sheet: &Sheet, row: usize, wanted: &Wanted, is_first: bool) -> Vec<(usize, Matching)> {
    let stands_apart = is_first || sheet.follows_gap(row) || sheet.lone_text(row - 1).is_some();
    if !stands_apart && sheet.texts(row).any(is_numeric) {
        return Vec::new();
    }
    let headings = wanted.headings(sheet, row);
    let has_numbers = sheet.texts(row).take(headings.len()).any(is_numeric);
    let fit = |schema: &Schema| {
        let matching = match schema.is_matrix {
            true => corner(sheet, row, schema, &headings, stands_apart)?,
            false if wanted.choices.told.is_empty() && !schema.may_fit(&headings) => return None,
            false => schema.matching(&headings, &wanted.choices),
        };
        let may_have_numbers = schema.is_wide || (is_first && matching.count() > 1);
        let passes = |test: fn(&[&str]) -> bool| {
            let ignored = wanted.choices.ignored_among(&headings);
            let is_other = |&(at, text): &(usize, &str)| {
                !(text.is_empty()
                    || matching.has_column(at)
                    || ignored.contains(&at)
                    || heading::is_remark(text))
            };
            let others = sheet.texts(row).take(headings.len()).enumerate().filter(is_other);
            test(&Vec::from_iter(others.map(|(_, text)| text)))
        };
        let is_fit = matching.count() > 0
            && matching.lacking().is_none()
            && (!has_numbers || may_have_numbers)
            && schema.test.is_none_or(passes);
        is_fit.then_some(matching)
    };
    wanted.schemas.iter().enumerate().filter_map(|(at, schema)| Some((at, fit(schema)?))).collect()
}

/// The first column of a matrix, if this row has labels across and the next a label and numbers.
fn corner(
    sheet: &Sheet,
    row: usize,
    schema: &Schema,
    headings: &[Heading],
    stands_apart: bool,
) -> Option<Matching> {
    let next = Some(row + 1).filter(|&next| next < sheet.len())?;
    let column = sheet.indent(row).min(sheet.indent(next));
    let mut labels =
        sheet.texts(row).take(headings.len()).skip(column + 1).filter(|it| !it.is_empty());
    let mut inside = sheet.texts(next).take(headings.len()).skip(column + 1);
    let distance = schema.fields[0].distance(headings.get(column)?);
    let is_named =
        distance.is_some_and(|(closeness, _)| closeness < Closeness::Noun || stands_apart);
    let is_entry = |text: &str| {
        text.len() < 2 || heading::is_value(text) || heading::is_in("inf no forbidden n/a", text)
    };
    let is_filled = !sheet.text(next, column).is_empty()
        && inside.clone().all(is_entry)
        && inside.any(heading::is_value);
    let is_matrix = match labels.clone().count() {
        0 => false,
        _ if is_named => true,
        _ if labels.clone().any(|label| label == "-") => false,
        // Numbers head columns only where the rows have the same ones, or the block begins here.
        _ if sheet.text(row, column).is_empty() => {
            is_filled && (stands_apart || !labels.any(is_numeric))
        }
        count => count > 1 && is_filled && stands_apart && !labels.any(heading::is_value),
    };
    is_matrix.then(|| Matching::corner(schema, column))
}

fn headers(sheets: &[Sheet], index: usize, wanted: &Wanted) -> Vec<Header> {
    let sheet = &sheets[index];
    let most_fields = |fits: &[(usize, Matching)]| fits.iter().map(|(_, fit)| fit.count()).max();
    let mut headers: Vec<Header> = Vec::new();
    for row in 0..sheet.len() {
        if (headers.is_empty() && row >= ROWS_SEARCHED) || headers.len() > HEADERS {
            break;
        }
        let fits = fits(sheet, row, wanted, headers.is_empty());
        let is_below_header = headers.last().is_some_and(|above| above.row + 1 == row);
        let is_only_matrix = fits.iter().all(|(schema, _)| wanted.schemas[*schema].is_matrix);
        // A row of units has labels across too, and a word alone below a header is data.
        let is_slighter = |above: &Header| most_fields(&fits) < most_fields(&above.fits);
        let is_group = sheet.lone_text(row).is_some()
            && headers.last().is_some_and(is_slighter)
            && sheet.width(row + usize::from(row + 1 < sheet.len())) > sheet.width(row)
            && sheet.texts(row + usize::from(row + 1 < sheet.len())).any(is_numeric);
        let names = |above: usize, schema: usize| {
            wanted.schemas[schema].fits_title(sheet.text(above, sheet.indent(above))) > 0
        };
        let is_titled = || {
            let is_lone =
                |&above: &usize| sheet.lone_text(above).is_some() || is_comment(sheet, above);
            let mut titles = (row.saturating_sub(TITLE_ROWS)..row).rev().take_while(is_lone);
            titles.any(|above| fits.iter().any(|&(schema, _)| names(above, schema)))
        };
        // A table that counts only under its name does not begin unnamed: neither right below a
        // header, nor by one word amid the rows.
        let is_nameless = |&(at, _): &(usize, Matching)| {
            let schema = wanted.schemas[at];
            schema.needs_name && !names(row - 1, at) && schema.fits_title(&sheet.title) == 0
        };
        let is_amid = !headers.is_empty()
            && !sheet.follows_gap(row)
            && most_fields(&fits) == Some(1)
            && !is_titled();
        if fits.is_empty()
            || is_group
            || ((is_below_header || is_amid) && fits.iter().all(is_nameless))
            || (is_below_header && is_only_matrix && headers.last().is_some_and(is_slighter))
        {
            continue;
        }
        // A title or a comment can look like a header, but no number stands between it and the real one.
        headers.pop_if(|above| {
            let is_slight = sheet.lone_text(above.row).is_some()
                || is_comment(sheet, above.row)
                || (above.row + 1 == row && most_fields(&above.fits) <= most_fields(&fits));
            // A single column is a table, if a matrix is labelled by what stands in it.
            let is_label = |text| sheet.texts(row).skip(1).any(|label| label == text);
            let is_list = fits.iter().any(|(schema, _)| wanted.schemas[*schema].is_matrix)
                && above.row + 2 < row
                && (1..=2).all(|down| sheet.lone_text(above.row + down).is_some_and(is_label));
            is_slight
                && !is_list
                && (above.row + 1..row).all(|between| {
                    sheet.lone_text(between).is_some()
                        || is_comment(sheet, between)
                        || (sheet.width(between) > sheet.width(above.row)
                            && wanted.setting(sheet.text(between, 0)).is_some())
                })
        });
        let floor = headers.last().map_or(0, |above| above.row + 1);
        let top = top_of_title(sheet, floor, row, wanted);
        headers.push(Header { sheet: index, row, top, fits });
    }
    headers
}

/// Lone words above a header are its title if they stand apart from the data above, or name a table.
/// A row that does both is a title whatever other words stand beside it or below it.
fn top_of_title(sheet: &Sheet, floor: usize, header: usize, wanted: &Wanted) -> usize {
    let names_table = |text| wanted.schemas.iter().any(|schema| schema.fits_title(text) > 0);
    let lone = (floor..header).rev().map_while(|row| Some((row, sheet.lone_text(row)?)));
    // Below a header of one column, even `Depot` is data.
    let is_listed = || sheet.lone_text(floor - 1).is_some() && sheet.follows_gap(header);
    let is_title = |&(row, text): &(usize, _)| {
        floor == 0 || sheet.follows_gap(row) || (names_table(text) && !is_listed())
    };
    let top = lone.filter(is_title).last();
    let is_wordy = |&row: &usize| !sheet.texts(row).any(heading::is_value);
    let mut wordy = (floor..header).rev().take(2).take_while(is_wordy);
    let crowded = || wordy.find(|&row| sheet.follows_gap(row) && names_table(sheet.text(row, 0)));
    top.map(|(row, _)| row).or_else(crowded).unwrap_or(header)
}

/// How well the titles of a header, or the name of a sheet that it has to itself, fit a schema.
fn naming(
    sheets: &[Sheet],
    headers: &[Header],
    index: usize,
    schema: &Schema,
    wanted: &Wanted,
) -> usize {
    let (header, sheet) = (&headers[index], &sheets[headers[index].sheet]);
    let neighbours = [index.wrapping_sub(1), index + 1].map(|at| headers.get(at));
    let is_alone = !sheet.is_pane && neighbours.iter().flatten().all(|it| it.sheet != header.sheet);
    let titles = (header.top..header.row).map(|row| sheet.text(row, sheet.indent(row)));
    let titles = titles.filter(|title| {
        super::settings::split(title, wanted).is_none_or(|(name, _)| wanted.setting(name).is_none())
    });
    // A file's name must name the table outright.
    let is_enough = |&fit: &usize| is_alone && (fit > 1 || sheet.separator.is_none());
    let by_sheet = Some(schema.fits_title(&sheet.title)).filter(is_enough);
    titles.map(|title| schema.fits_title(title)).chain(by_sheet).max().unwrap_or(0)
}

/// For each header, the one of its fits that it is taken for: by its title, else by its columns.
fn assign(sheets: &[Sheet], headers: &[Header], wanted: &Wanted) -> Result<Vec<usize>, ReadError> {
    let schemas = &wanted.schemas;
    if let [only] = headers
        && only.fits[0].0 == 0
        && only.fits.iter().all(|(schema, _)| schemas[*schema].test.is_none())
    {
        return Ok(vec![0]);
    }
    let is_by_title = wanted.choices.told.iter().any(|(_, name)| name.is_title());
    let mut bids = Vec::new();
    for (index, header) in headers.iter().enumerate() {
        for (fit, (at, matching)) in header.fits.iter().enumerate() {
            let schema = schemas[*at];
            let named = naming(sheets, headers, index, schema, wanted)
                .max((is_by_title && *at == 0).into());
            if named > 0 || !schema.needs_name {
                let merit = (
                    named,
                    !schema.is_matrix,
                    schema.test.is_some(),
                    matching.count() + matching.preferred,
                );
                bids.push((Reverse(merit), *at, index, fit));
            }
        }
    }
    bids.sort_unstable();
    let mut choices = vec![None; headers.len()];
    let mut winners = vec![None; schemas.len()];
    let mut outbid = vec![None; headers.len()];
    for (Reverse(merit), schema, index, fit) in bids {
        let Schema { is_repeated, is_matrix, .. } = *schemas[schema];
        match winners[schema] {
            _ if choices[index].is_some() => {}
            Some(best) if is_repeated && (best == merit || merit.0 > 0 || is_matrix) => {
                choices[index] = Some(fit);
            }
            // Two headers with equal claims to one table: neither may pass for another table.
            Some(best) if best == merit => {
                return Err(second_table(sheets, &headers[index], schemas[schema]));
            }
            Some(_) => outbid[index] = outbid[index].or(Some(fit)),
            None => (choices[index], winners[schema]) = (Some(fit), Some(merit)),
        }
    }
    let settle = |(index, choice): (usize, Option<usize>)| {
        let (header, fit) = (&headers[index], outbid[index].unwrap_or(0));
        let schema = schemas[header.fits[fit].0];
        choice
            .or(schema.is_repeated.then_some(fit))
            .ok_or_else(|| second_table(sheets, header, schema))
    };
    choices.into_iter().enumerate().map(settle).collect()
}

fn second_table(sheets: &[Sheet], header: &Header, schema: &Schema) -> ReadError {
    let (name, sheet) = (schema.name(), &sheets[header.sheet]);
    let cause = format!(
        "this header begins a second table of {name}: \
         join the two, or say in a title or the sheet's name what it holds"
    );
    match sheet.separator {
        Some(_) => sheet.error(header.row, cause),
        None => sheet
            .error(header.row, cause)
            .and(format!("{} passes the sheet over", flag("ignore", &sheet.title))),
    }
}
