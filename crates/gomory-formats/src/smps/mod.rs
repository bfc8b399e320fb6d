//! Two-stage stochastic programs in SMPS: a core, a time file and a stoch file.

mod files;
mod stoch;

use gomory_benders::TwoStage;
use gomory_core::{Col, Model, Row};
use rustc_hash::FxHashMap;

pub use self::files::{Files, companions};
use crate::error::shorten;
use crate::model::mps::{self, Mps};
use crate::scan::Line;
use crate::{Input, ReadError};

/// Reads a program. More than two stages, and distributions that are not discrete, are refused.
pub fn read(files: Files<'_>) -> Result<TwoStage, ReadError> {
    let Mps { model, objective, sets } = mps::read(files.core)?;
    let names = Names::of(&model, objective, sets[0]);
    let (line, rows, columns) = second_stage(files.time, &names)?;
    let mut program = TwoStage::new(model, rows, columns).map_err(|error| line.error(error))?;
    stoch::read(files.stoch, &names, &mut program)?;
    Ok(program)
}

/// The core's names.
struct Names<'a> {
    rows: FxHashMap<String, Row>,
    columns: FxHashMap<String, Col>,
    objective: Option<&'a str>,
    sides: Option<&'a str>,
}

impl<'a> Names<'a> {
    fn of(model: &Model, objective: Option<&'a str>, sides: Option<&'a str>) -> Self {
        let rows = model.rows().map(|row| (model.row_name(row).into_owned(), row)).collect();
        let columns = model.columns().map(|col| (model.column_name(col).into_owned(), col));
        Self { rows, columns: columns.collect(), objective, sides }
    }

    fn row(&self, line: Line<'_>, name: &str) -> Result<Row, ReadError> {
        let unknown = || line.error(format!("the core has no row `{}`", shorten(name)));
        self.rows.get(name).copied().ok_or_else(unknown)
    }

    fn column(&self, line: Line<'_>, name: &str) -> Result<Col, ReadError> {
        let unknown = || line.error(format!("the core has no column `{}`", shorten(name)));
        self.columns.get(name).copied().ok_or_else(unknown)
    }
}

/// A line of data, or else the heading of a section.
fn is_data(line: &Line<'_>) -> bool {
    line.text.starts_with([' ', '\t'])
}

/// Calls `visit` with each line up to `ENDATA` and its words.
fn each_line<'a>(
    input: &'a Input,
    mut visit: impl FnMut(Line<'a>, &[&'a str]) -> Result<(), ReadError>,
) -> Result<Line<'a>, ReadError> {
    let (mut lines, mut words) = (input.lines()?, Vec::new());
    loop {
        let line = lines.expect("ENDATA")?;
        words.clear();
        words.extend(line.words());
        match words.first() {
            Some(word) if word.eq_ignore_ascii_case("ENDATA") => return Ok(line),
            Some(_) if !line.text.starts_with('*') => visit(line, &words)?,
            _ => {}
        }
    }
}

/// The line of the time file that starts the second stage, and the rows and columns before that.
fn second_stage<'a>(
    time: &'a Input,
    names: &Names<'_>,
) -> Result<(Line<'a>, usize, usize), ReadError> {
    let mut stages = Vec::new();
    let end = each_line(time, |line, words| match words {
        [column, row, _] if is_data(&line) => {
            stages.push((line, *column, *row));
            Ok(())
        }
        _ if is_data(&line) => Err(line.error("expected a column, a row and a period")),
        ["PERIODS", "EXPLICIT"] => {
            Err(line.error("explicit periods are not read: name each stage's first column and row"))
        }
        ["TIME" | "NAME" | "PERIODS", ..] => Ok(()),
        _ => Err(line.error("expected TIME, PERIODS or ENDATA")),
    })?;
    let [_, (line, column, row)] = stages[..] else {
        let line = stages.get(2).map_or(end, |stage| stage.0);
        let count = stages.len();
        return Err(
            line.error(format!("only two stages can be solved, and this program has {count}"))
        );
    };
    Ok((line, names.row(line, row)?.index(), names.column(line, column)?.index()))
}
