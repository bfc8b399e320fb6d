//! Linear and integer programs, in MPS (fixed or free) and CPLEX LP.

mod disjunctions;
mod index;
mod lp;
mod lp_sections;
mod lp_tokens;
pub(crate) mod mps;
mod mps_fields;
mod mps_marks;
mod origin;
mod portable;
mod remarks;
mod slips;
mod write;
mod written;

use std::borrow::Cow;

use gomory_core::Model;
use rustc_hash::FxHashMap;

pub use self::portable::write_portable;
pub use self::write::{Format, WriteError, write};
pub use self::written::{Place, Written};
use crate::json::Node;
use crate::{Input, ReadError, decimal};

/// A bound or right-hand side of this size or more stands for none.
pub const INFINITE: f64 = 1e20;

/// Reads a model in either format, which its first word tells.
///
/// What cannot be solved, such as quadratic terms, is refused by name.
pub fn read(input: &Input) -> Result<Model, ReadError> {
    if is_mps(input)? { Ok(mps::read(input)?.model) } else { Ok(lp::read(input, None)?.0) }
}

/// The same as [`read`], with the digits of every number.
pub fn read_written(input: &Input) -> Result<(Model, Written<'_>), ReadError> {
    let (model, written) = if is_mps(input)? {
        mps::read_noting(input, Some(Written::default())).map(|(mps, terms)| (mps.model, terms))?
    } else {
        lp::read(input, Some(Written::default()))?
    };
    Ok((model, written.unwrap_or_default()))
}

/// The same file, read with all its sets of bounds, ranges and right-hand sides, as version 0.1.0
/// read it. `None` unless it is MPS with several sets of one kind.
pub fn with_all_sets(input: &Input) -> Option<Input> {
    let mut copy = input.with_columns(input.columns());
    copy.has_all_sets = true;
    let has_several = is_mps(&copy).ok()? && mps::read(&copy).ok()?.has_other_sets;
    has_several.then_some(copy)
}

fn is_mps(input: &Input) -> Result<bool, ReadError> {
    let mut lines = input.lines()?;
    let first = lines.find(|line| !line.text.trim_start().starts_with(['*', '\\']));
    let first = first.ok_or_else(|| lines.error("the file holds nothing but comments"))?;
    let word = first.words().next().unwrap_or_default().to_ascii_uppercase();
    Ok(["NAME", "ROWS", "OBJSENSE", "OBJSENCE", "OBJNAME"].contains(&word.as_str()))
}

/// `name`, lengthened until it is not taken.
fn unused_name(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// A number that may be infinite, but not NaN.
pub(crate) fn parse_bound(word: &str) -> Option<f64> {
    let value = parse_float(word).filter(|value| !value.is_nan())?;
    Some(if value.abs() >= INFINITE { value * f64::INFINITY } else { value })
}

/// Also reads Fortran's `1.5D3`.
#[inline]
fn parse_float(word: &str) -> Option<f64> {
    // Most numbers in a model are small and whole.
    match *word.as_bytes() {
        [digit @ b'0'..=b'9'] | [digit @ b'0'..=b'9', b'.'] => return Some((digit - b'0').into()),
        [b'-', b'1'] | [b'-', b'1', b'.'] => return Some(-1.0),
        _ => {}
    }
    word.parse().ok().or_else(|| word.replace(['D', 'd'], "e").parse().ok())
}

/// The sum of two numbers as they are written, so that `0.1` plus `0.2` is `0.3`.
fn written_sum(one: &str, other: &str) -> Option<decimal::Decimal> {
    decimal::parse(one)?.checked_add(decimal::parse(other)?)
}

/// The far end of a range that reaches `distance`, as written, from `side`, upward if `sign` is 1.
fn range_end(side: f64, sign: f64, distance: &str) -> f64 {
    let size = distance.trim_start_matches(['-', '+']);
    let exact = written_sum(&(sign * side).to_string(), size).map(decimal::to_f64);
    sign * exact.unwrap_or_else(|| sign * side + parse_bound(size).unwrap_or(f64::INFINITY)) + 0.0
}

/// A number for each column, from an object of a saved answer. Those left out are zero.
pub fn saved_columns(model: &Model, object: Node<'_>) -> Result<Vec<f64>, ReadError> {
    spread(model.columns().map(|col| model.column_name(col)), "column", object)
}

/// A number for each row, from an object of a saved answer. Those left out are zero.
pub fn saved_rows(model: &Model, object: Node<'_>) -> Result<Vec<f64>, ReadError> {
    spread(model.rows().map(|row| model.row_name(row)), "row", object)
}

fn spread<'a>(
    names: impl ExactSizeIterator<Item = Cow<'a, str>>,
    kind: &str,
    object: Node<'_>,
) -> Result<Vec<f64>, ReadError> {
    let mut numbers = vec![0.0; names.len()];
    let places: FxHashMap<_, usize> = names.zip(0..).collect();
    for (name, value) in object.entries()? {
        let &at =
            places.get(name).ok_or_else(|| value.error(format!("the model has no such {kind}")))?;
        numbers[at] = value.float()?;
        if numbers[at].abs() >= 2_f64.powi(f64::MANTISSA_DIGITS as i32) {
            let held = [format!("{}", numbers[at]), format!("{:.0}", numbers[at])];
            let digits = value.digits()?;
            if digits.parse::<i128>().is_ok() && !held.contains(&digits) {
                return Err(value.error("this number has more digits than a solve can give"));
            }
        }
    }
    Ok(numbers)
}
