//! Telling a mistyped name in `BOUNDS` from a column that is in no row, as OR-Tools writes them.

use gomory_core::{Bounds, Col, Model};

use crate::ReadError;
use crate::error::shorten;
use crate::scan::Line;

/// A file with more such columns was written by a program.
const MOST_SLIPS: usize = 20;

/// Refuses a name that is nearly that of a column which lacks the bound given to it.
///
/// `idle` are the last columns of `model`, each with the line that first names it.
pub(super) fn check(model: &Model, idle: &[(&str, Line<'_>)]) -> Result<(), ReadError> {
    let declared = model.column_count() - idle.len();
    for (at, (name, line)) in idle.iter().enumerate().filter(|_| idle.len() <= MOST_SLIPS) {
        let (own, none) = (model.column_bounds(Col::new(declared + at)), Bounds::NON_NEGATIVE);
        let lacks_it = |col: Col| {
            let other = model.column_bounds(col);
            (own.lower != none.lower && other.lower == none.lower)
                || (own.upper != none.upper && other.upper == none.upper)
                || (model.is_integer(col) && other == Bounds::UNIT && own != other)
                || (model.is_integer(Col::new(declared + at)) && !model.is_integer(col))
        };
        let is_meant = |&col: &Col| lacks_it(col) && is_near(name, &model.column_name(col));
        if let Some(col) = model.columns().take(declared).find(is_meant) {
            let (name, meant) = (shorten(name), shorten(&model.column_name(col)));
            return Err(line.error(format!(
                "there is no column `{name}`: correct it if `{meant}` is meant, or else list it in COLUMNS"
            )));
        }
    }
    Ok(())
}

/// Whether two names differ only in letter case, in one letter, or in two while others agree.
fn is_near(one: &str, other: &str) -> bool {
    let is_same = |(a, b): &(u8, u8)| a.eq_ignore_ascii_case(b);
    let start = one.bytes().zip(other.bytes()).take_while(is_same).count();
    let end = one.bytes().rev().zip(other.bytes().rev()).take_while(is_same).count();
    let kept = (start + end).min(one.len()).min(other.len());
    let changed = one.len().max(other.len()) - kept;
    changed <= 1 || (changed == 2 && kept >= 1)
}
