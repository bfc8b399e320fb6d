//! Models restated in the part of each format that HiGHS, SCIP, GLPK and CBC all read alike.

use std::borrow::Cow;

use gomory_core::{Bounds, Model, Row, Sense};
use rustc_hash::FxHashSet;

use super::lp::is_reserved;
use super::lp_sections::keyword;
use super::remarks::some_of;
use super::write::{Format, WriteError, bytes, range, text};
use super::{INFINITE, unused_name};
use crate::error::shorten;

/// Bytes in a name. CBC's reader of LP takes no more.
const LONGEST_NAME: usize = 100;
/// Bytes kept free in a new name for the number that makes it unique.
const SUFFIX: usize = 12;
/// HiGHS drops coefficients up to the first size, and refuses those from the second on.
const COEFFICIENTS: (f64, f64) = (1e-9, 1e15);
/// Words of MPS, and of our files, that HiGHS mistakes a name for.
const MPS_WORDS: [&str; 10] = [
    "NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION", "RHS", "RANGE", "BOUND", "'MARKER'",
    "MARKER",
];

/// The bytes of a file that other solvers read as `model`, and notes for the user.
///
/// The optimum and the columns' values stay. Where readers differ, names change, a constant becomes
/// a fixed column, and a range two rows. The notes say so, and name what no form makes right for all.
pub fn write_portable(
    model: &Model,
    format: Format,
    gzip: bool,
) -> Result<(Vec<u8>, Vec<String>), WriteError> {
    model.validate()?;
    let mut copy = Restated { model: model.clone(), format, notes: Vec::new() };
    copy.constant();
    copy.column_bounds();
    copy.rows();
    copy.names();
    let Restated { model, mut notes, .. } = copy;
    let (text, is_fixed) = text(&model, format)?;
    if format == Format::Mps && model.sense() == Sense::Maximize {
        notes.push(
            "no MPS file says `maximise` to all solvers: HiGHS and SCIP read OBJSENSE, glpsol \
             refuses it, and cbc minimises unless given `-max`; all four read it from an .lp file"
                .into(),
        );
    }
    if format == Format::Mps && !is_fixed {
        notes.push("long names or numbers make this free MPS: give glpsol `--freemps`".into());
    }
    if let Some((_, first)) = model.disjunctions().next() {
        notes.push(format!(
            "SCIP reads each {}; HiGHS, glpsol and cbc may refuse it, or pass over it",
            first.kind()
        ));
    }
    let is_extreme = |size: f64| size != 0.0 && (size <= COEFFICIENTS.0 || size >= COEFFICIENTS.1);
    let extreme = model.columns().filter(|&col| {
        let mut entries = model.column(col).iter();
        model.cost(col).abs() >= INFINITE || entries.any(|(_, value)| is_extreme(value.abs()))
    });
    notes.extend(some_of(extreme.map(|col| model.column_name(col))).map(|names| {
        format!("other solvers drop or refuse coefficients this small or large ({names})")
    }));
    Ok((bytes(text, gzip), notes))
}

/// New rows and columns may repeat a name, until [`names`](Self::names) makes them all unique.
struct Restated {
    model: Model,
    format: Format,
    notes: Vec<String>,
}

impl Restated {
    fn note(&mut self, what: &str, names: &[String]) {
        self.notes.extend(some_of(names.iter()).map(|names| format!("{what} ({names})")));
    }

    /// GLPK refuses a constant in LP, and gives it the opposite sign in MPS.
    fn constant(&mut self) {
        let model = &mut self.model;
        if model.offset() != 0.0 || model.column_count() == 0 {
            let col = model.add_column(model.offset(), Bounds::exactly(1.0), []);
            model.set_column_name(col, "Constant");
            model.set_offset(0.0);
            self.notes.push("the objective's constant is the cost of a column fixed at 1".into());
        }
    }

    /// GLPK refuses bounds that cross, and fractions as the bounds of an integer column.
    fn column_bounds(&mut self) {
        let (model, mut rounded, mut crossed) = (&mut self.model, Vec::new(), Vec::new());
        for col in model.columns() {
            let mut bounds = model.column_bounds(col);
            let whole = Bounds::between(bounds.lower.ceil() + 0.0, bounds.upper.floor());
            if model.is_integer(col) && std::mem::replace(&mut bounds, whole) != whole {
                rounded.push(model.column_name(col).into_owned());
            }
            if bounds.lower > bounds.upper {
                let name = model.column_name(col).into_owned();
                let row = model.add_row(Bounds::at_most(bounds.upper), [(col, 1.0)]);
                model.set_row_name(row, format!("{name}_upper"));
                bounds.upper = f64::INFINITY;
                crossed.push(name);
            }
            model.set_column_bounds(col, bounds);
        }
        self.note("the bounds of integer columns are rounded inward", &rounded);
        self.note("an upper bound below the lower one is a row", &crossed);
    }

    /// LP has no ranges or free rows that all read, and MPS has no range for some pairs of ends.
    fn rows(&mut self) {
        let (old, is_lp) = (&self.model, self.format == Format::Lp);
        let (mut model, mut split, mut free) = (Model::new(old.sense()), Vec::new(), Vec::new());
        let mut uppers = Vec::new();
        let mut copies: Vec<[Option<Row>; 2]> = Vec::with_capacity(old.row_count());
        let mut add = |name: &str, bounds| {
            let row = model.add_row(bounds, []);
            model.set_row_name(row, name);
            Some(row)
        };
        for row in old.rows() {
            let (name, bounds) = (old.row_name(row), old.row_bounds(row));
            let Bounds { lower, upper } = bounds;
            let is_range = lower.is_finite() && upper.is_finite() && lower != upper;
            let first = if is_lp && bounds == Bounds::FREE {
                free.push(name.into_owned());
                None
            } else if is_range && (is_lp || lower > upper || range(lower, upper).is_none()) {
                uppers.push(row);
                split.push(name.to_string());
                add(&name, Bounds::at_least(lower))
            } else {
                add(&name, bounds)
            };
            copies.push([first, None]);
        }
        for (row, name) in uppers.into_iter().zip(&split) {
            let bounds = Bounds::at_most(old.row_bounds(row).upper);
            copies[row.index()][1] = add(&format!("{name}_upper"), bounds);
        }
        if is_lp && free.len() == old.row_count() {
            add("always", Bounds::at_least(0.0));
            self.notes.push("GLPK needs a row, so there is one that always holds".into());
        }
        for col in old.columns() {
            let entries = old.column(col).iter().flat_map(|(row, value)| {
                copies[row.index()].into_iter().flatten().map(move |copy| (copy, value))
            });
            let copy = model.add_column(old.cost(col), old.column_bounds(col), entries);
            model.set_integer(copy, old.is_integer(col));
            model.set_column_name(copy, old.column_name(col));
        }
        model.set_name(shorten(old.name()));
        old.disjunctions().for_each(|(name, it)| model.add_disjunction(name, it.clone()));
        self.model = model;
        self.note("a range is two rows, and the second ends in `_upper`", &split);
        self.note("rows that bind nothing are left out", &free);
    }

    fn names(&mut self) {
        let model = &mut self.model;
        let columns =
            renamed(model.columns().map(|col| (col, model.column_name(col))), self.format);
        let rows = renamed(model.rows().map(|row| (row, model.row_name(row))), self.format);
        let column = columns.first().map(|(col, new)| (model.column_name(*col), new));
        let first = column.or(rows.first().map(|(row, new)| (model.row_name(*row), new)));
        if let Some((old, new)) = first {
            let (old, count) = (shorten(&old), columns.len() + rows.len());
            self.notes.push(format!(
                "names that other solvers misread are changed, as `{old}` to `{new}` ({count} in all)"
            ));
        }
        columns.into_iter().for_each(|(col, name)| model.set_column_name(col, name));
        rows.into_iter().for_each(|(row, name)| model.set_row_name(row, name));
    }
}

/// New and unique names for those that are unsafe or repeated. Safe ones are never taken away.
fn renamed<'a, Id>(
    names: impl Iterator<Item = (Id, Cow<'a, str>)>,
    format: Format,
) -> Vec<(Id, String)> {
    let (mut taken, mut changed) = (FxHashSet::default(), Vec::new());
    for (number, (id, name)) in (1_usize..).zip(names) {
        let safe = safe_name(&name, format);
        if safe != name || !taken.insert(name) {
            changed.push((number, id, safe));
        }
    }
    let unique = |(number, id, name): (usize, Id, String)| {
        let name = if taken.contains(&*name) { format!("{name}_{number}") } else { name };
        let name = unused_name(name, |name| taken.contains(name));
        taken.insert(name.clone().into());
        (id, name)
    };
    changed.into_iter().map(unique).collect()
}

pub(super) fn safe_name(name: &str, format: Format) -> String {
    let safe = |letter: char| match (format, letter) {
        (Format::Mps, _) if !letter.is_whitespace() && !letter.is_control() => letter,
        (Format::Lp, '[') => '(',
        (Format::Lp, ']') => ')',
        _ if letter.is_ascii_alphanumeric() || "!\"#$%&(),.;?@_'`{}~".contains(letter) => letter,
        _ => '_',
    };
    let mut name: String = name.chars().map(safe).collect();
    let is_mistaken = match format {
        Format::Mps => {
            name.starts_with(['$', '*'])
                || ["+", "-"].contains(&&*name)
                || MPS_WORDS.iter().any(|word| name.eq_ignore_ascii_case(word))
        }
        Format::Lp => {
            name.starts_with(|first: char| first.is_ascii_digit() || first == '.')
                || name.eq_ignore_ascii_case("free")
                || keyword(&name).is_some()
                || is_reserved(&name)
        }
    };
    if is_mistaken {
        name.insert(0, '_');
    }
    if name.len() > LONGEST_NAME {
        name.truncate(name.floor_char_boundary(LONGEST_NAME - SUFFIX));
    }
    name
}
