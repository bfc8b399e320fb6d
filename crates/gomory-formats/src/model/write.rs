//! Models as text that reads back the same.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use gomory_core::{Bounds, Col, Model, ModelError, Sense};
use rustc_hash::FxHashSet;

use super::disjunctions::Marks;
use super::lp::is_reserved;
use super::lp_tokens::is_in_name;
use super::mps_fields::FIELDS;
use super::portable::safe_name;
use super::{INFINITE, range_end, unused_name, written_sum};

/// What MPS has for an infinite bound where it wants a number.
const NO_BOUND: f64 = 1e30;

/// How a model is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Free MPS, or fixed MPS if a name holds a blank.
    Mps,
    /// CPLEX LP, which has no place for the model's own name.
    Lp,
}

/// Why a model cannot be written without loss.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The model states no program.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The format cannot hold a name, a bound or a range.
    #[error("this format cannot hold {0}")]
    Unfit(String),
}

/// The bytes of a file that holds `model`, packed if `gzip`.
///
/// [`read`](super::read) gives the same model back. For other solvers, see
/// [`write_portable`](super::write_portable).
pub fn write(model: &Model, format: Format, gzip: bool) -> Result<Vec<u8>, WriteError> {
    Ok(bytes(text(model, format)?.0, gzip))
}

/// The text of a file, and whether it is fixed MPS.
pub(super) fn text(model: &Model, format: Format) -> Result<(String, bool), WriteError> {
    model.validate()?;
    let (stated, marks) = &Marks::of(model, |name| safe_name(name, format));
    let model = &**stated;
    check_names(model, format)?;
    let bounds = model
        .rows()
        .map(|row| model.row_bounds(row))
        .chain(model.columns().map(|col| model.column_bounds(col)));
    if bounds
        .flat_map(|at| [at.lower, at.upper])
        .any(|end| end.is_finite() && end.abs() >= INFINITE)
    {
        return Err(WriteError::Unfit("a finite bound of 1e20 or more".into()));
    }
    if format == Format::Mps { mps(model, marks) } else { Ok((lp(model, marks), false)) }
}

pub(super) fn bytes(text: String, gzip: bool) -> Vec<u8> {
    if !gzip {
        return text.into_bytes();
    }
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(text.as_bytes()).and_then(|()| packer.finish());
    packed.expect("memory takes any write")
}

fn check_names(model: &Model, format: Format) -> Result<(), WriteError> {
    let fits = |name: &str| match format {
        Format::Mps => {
            name.trim() == name && !name.contains(char::is_control) && name != "'MARKER'"
        }
        Format::Lp => {
            let starts_well =
                !name.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '[');
            starts_well && name.bytes().all(is_in_name) && !is_reserved(name)
        }
    };
    let rows = model.rows().map(|row| (true, model.row_name(row)));
    let mut seen = FxHashSet::default();
    for (is_row, name) in rows.chain(model.columns().map(|col| (false, model.column_name(col)))) {
        if !fits(&name) || !seen.insert((is_row, name.clone())) {
            return Err(WriteError::Unfit(format!("the name `{name}`")));
        }
    }
    Ok(())
}

/// The shortest text that reads back as `value`.
fn number(value: f64) -> String {
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    if plain.len() <= scientific.len() + 2 { plain } else { scientific }
}

/// The text, and whether it keeps to the columns of the fixed format.
fn mps(model: &Model, marks: &Marks<'_>) -> Result<(String, bool), WriteError> {
    let is_fixed = model.rows().any(|row| model.row_name(row).contains(' '))
        || model.columns().any(|col| model.column_name(col).contains(' '));
    let objective = objective_name(model, "OBJ");
    let mut overlong = None;
    let mut line = |text: &mut String, fields: &[&str]| {
        let start = text.len();
        for (&field, (from, to)) in fields.iter().zip(FIELDS).filter(|pair| !pair.0.is_empty()) {
            let is_tight = is_fixed && field.len() > to - from && from == FIELDS[3].0;
            let field = if is_tight {
                field.replacen(
                    "0.",
                    ".",
                    usize::from(field.trim_start_matches('-').starts_with("0.")),
                )
            } else {
                field.into()
            };
            if field.len() > to - from {
                overlong = Some(field.clone());
            }
            text.extend(std::iter::repeat_n(' ', (start + from).saturating_sub(text.len()).max(1)));
            text.push_str(&field);
        }
        text.push('\n');
    };
    let [mut head, mut columns, mut sides, mut ranges, mut bounds] =
        ["ROWS\n", "COLUMNS\n", "RHS\n", "RANGES\n", "BOUNDS\n"].map(String::from);
    line(&mut head, &["N", &objective]);
    if model.offset() != 0.0 {
        line(&mut sides, &["", "RHS", &objective, &number(-model.offset())]);
    }
    for row in model.rows() {
        let (name, Bounds { lower, upper }) = (model.row_name(row), model.row_bounds(row));
        let (kind, side, range) = match (lower.is_finite(), upper.is_finite()) {
            (false, false) => ("N", 0.0, None),
            (false, true) => ("L", upper, None),
            (true, false) => ("G", lower, None),
            _ if lower == upper => ("E", lower, None),
            _ => range(lower, upper)
                .ok_or_else(|| WriteError::Unfit(format!("the range of `{name}`")))?,
        };
        line(&mut head, &[kind, &name]);
        if side != 0.0 {
            line(&mut sides, &["", "RHS", &name, &number(side)]);
        }
        range.into_iter().for_each(|range| line(&mut ranges, &["", "RANGE", &name, &range]));
    }
    let mut in_markers = false;
    for col in model.columns() {
        let name = model.column_name(col);
        if std::mem::replace(&mut in_markers, model.is_integer(col)) != in_markers {
            line(
                &mut columns,
                &["", "MARKER", "'MARKER'", "", if in_markers { "'INTORG'" } else { "'INTEND'" }],
            );
        }
        if model.cost(col) != 0.0 || model.column(col).is_empty() {
            line(&mut columns, &["", &name, &objective, &number(model.cost(col))]);
        }
        for (row, value) in model.column(col) {
            line(&mut columns, &["", &name, &model.row_name(row), &number(value)]);
        }
        for (kind, end) in bound_lines(model, col, marks.is_semi(col)) {
            line(
                &mut bounds,
                &[kind, "BOUND", &name, &if end.is_finite() { number(end) } else { String::new() }],
            );
        }
    }
    if in_markers {
        line(&mut columns, &["", "MARKER", "'MARKER'", "", "'INTEND'"]);
    }
    let [mut sets, mut indicators] = ["SOS\n", "INDICATORS\n"].map(String::from);
    for set in &marks.sets {
        line(&mut sets, &[if set.is_second_kind { "S2" } else { "S1" }, &set.name]);
        for &(col, weight) in &set.members {
            line(&mut sets, &["", &model.column_name(col), &number(weight)]);
        }
    }
    for it in &marks.indicators {
        let (row, column) = (model.row_name(it.row), model.column_name(it.column));
        line(&mut indicators, &["IF", &row, &column, if it.value { "1" } else { "0" }]);
    }
    if let Some(field) = overlong.as_ref().filter(|_| is_fixed) {
        return Err(WriteError::Unfit(format!("`{field}` beside names with blanks")));
    }
    let name = model.name().replace(char::is_control, " ");
    // CBC takes a file for fixed, unless its first line has a name and then `FREE`.
    let name = match (&overlong, name.trim()) {
        (None, _) => name,
        (_, "") => "model FREE".into(),
        (_, name) => format!("{name} FREE"),
    };
    let sense = if model.sense() == Sense::Maximize { "OBJSENSE\n    MAX\n" } else { "" };
    let mut text = format!("NAME          {name}\n{sense}{head}{columns}{sides}");
    text.extend(
        [ranges, bounds, sets, indicators]
            .into_iter()
            .filter(|section| section.lines().nth(1).is_some()),
    );
    Ok((text + "ENDATA\n", overlong.is_none()))
}

fn objective_name(model: &Model, wanted: &str) -> String {
    let names = model.rows().map(|row| model.row_name(row));
    let names: FxHashSet<_> = names.filter(|name| name.starts_with(wanted)).collect();
    unused_name(wanted.into(), |name| names.contains(name))
}

/// A kind of row, a right-hand side and a range that read back as these ends.
pub(super) fn range(lower: f64, upper: f64) -> Option<(&'static str, f64, Option<String>)> {
    let exact = written_sum(&upper.to_string(), &(-lower).to_string()).map(|size| size.to_string());
    exact.into_iter().chain([number(upper - lower)]).find_map(|size| {
        let upward = (range_end(lower, 1.0, &size) == upper).then_some(("G", lower));
        let (kind, side) =
            upward.or((range_end(upper, -1.0, &size) == lower).then_some(("L", upper)))?;
        Some((kind, side, Some(size)))
    })
}

/// An integer column always gets an upper bound, or readers would take it for binary.
fn bound_lines(
    model: &Model,
    col: Col,
    is_semi: bool,
) -> impl Iterator<Item = (&'static str, f64)> {
    let Bounds { lower, upper } = model.column_bounds(col);
    let is_free = model.column_bounds(col) == Bounds::FREE;
    let no_lower = if is_free { "FR" } else { "MI" };
    let low = (lower != 0.0 || upper < 0.0)
        .then_some((if lower.is_finite() { "LO" } else { no_lower }, lower));
    let high = (upper.is_finite() || (model.is_integer(col) && !is_free))
        .then_some((if upper.is_finite() { "UP" } else { "PL" }, upper));
    let semi = ("SC", if upper.is_finite() { upper } else { NO_BOUND });
    low.into_iter().chain(if is_semi { Some(semi) } else { high })
}

fn lp(model: &Model, marks: &Marks<'_>) -> String {
    let sum = |terms: &mut dyn Iterator<Item = (Col, f64)>| -> String {
        let term = |(nth, (col, value)): (usize, (Col, f64))| {
            let (start, sign) =
                (if nth % 6 == 5 { "\n  " } else { "" }, if value < 0.0 { '-' } else { '+' });
            format!("{start} {sign} {} {}", number(value.abs()), model.column_name(col))
        };
        terms.enumerate().map(term).collect()
    };
    let sense = if model.sense() == Sense::Maximize { "Maximize" } else { "Minimize" };
    // Every column stands in the objective, which keeps their order.
    let costs = sum(&mut model.columns().map(|col| (col, model.cost(col))));
    let mut text = format!("{sense}\n {}:{costs}", objective_name(model, "obj"));
    if model.offset() != 0.0 {
        text += &format!(
            " {} {}",
            if model.offset() < 0.0 { '-' } else { '+' },
            number(model.offset().abs())
        );
    }
    text += "\nSubject To\n";
    let mut indicators = marks.indicators.iter().peekable();
    for (row, entries) in model.by_rows().enumerated() {
        let (terms, Bounds { lower, upper }) = (sum(&mut entries.iter()), model.row_bounds(row));
        // Other readers want a term in every row.
        let zero = model.columns().take(1).filter(|_| terms.is_empty());
        let terms = sum(&mut zero.map(|col| (col, 0.0))) + &terms;
        let body = match (number(lower), number(upper)) {
            (lower_text, _) if lower == upper => format!("{terms} = {lower_text}"),
            (lower, _) if upper.is_infinite() => format!("{terms} >= {lower}"),
            (_, upper) if lower.is_infinite() => format!("{terms} <= {upper}"),
            (lower, upper) => format!(" {lower} <={terms} <= {upper}"),
        };
        let condition = indicators.next_if(|it| it.row == row).map_or(String::new(), |it| {
            format!(" {} = {} ->", model.column_name(it.column), u8::from(it.value))
        });
        text += &format!(" {}:{condition}{body}\n", model.row_name(row));
    }
    let bound = |col: Col| {
        let (name, Bounds { lower, upper }) = (model.column_name(col), model.column_bounds(col));
        match (lower.is_finite(), upper.is_finite()) {
            (false, false) => format!(" {name} free\n"),
            (true, false) => format!(" {name} >= {}\n", number(lower)),
            _ if lower == upper => format!(" {name} = {}\n", number(lower)),
            _ => format!(" {} <= {name} <= {}\n", number(lower), number(upper)),
        }
    };
    let bounded = model.columns().filter(|&col| model.column_bounds(col) != Bounds::NON_NEGATIVE);
    let integers = model.columns().filter(|&col| model.is_integer(col));
    let listed = |col: Col| format!(" {}\n", model.column_name(col));
    let sets = marks.sets.iter().map(|set| {
        let member = |&(col, weight): &(Col, f64)| format!(" {}:{weight}", model.column_name(col));
        let members = String::from_iter(set.members.iter().map(member));
        format!(" {}: S{}::{members}\n", set.name, 1 + u8::from(set.is_second_kind))
    });
    let sections: [(_, String); 4] = [
        ("Bounds\n", bounded.map(bound).collect()),
        ("General\n", integers.map(listed).collect()),
        ("Semi-continuous\n", marks.semis.iter().copied().map(listed).collect()),
        ("SOS\n", sets.collect()),
    ];
    for (heading, lines) in sections.iter().filter(|section| !section.1.is_empty()) {
        text.extend([*heading, lines]);
    }
    text + "End\n"
}
