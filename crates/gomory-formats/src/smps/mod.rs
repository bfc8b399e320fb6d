//! Stochastic programs in SMPS: a core, a time file and a stoch file.

mod files;
mod spot;
mod stoch;
mod time;

use gomory_benders::{MultiStage, TwoStage};
use gomory_core::{Col, Model, Row};
use rustc_hash::FxHashMap;

pub use self::files::{Files, companions};
use crate::decimal::Rounding;
use crate::error::shorten;
use crate::model::mps::{self, Mps};
use crate::scan::Line;
use crate::{Input, ReadError};

/// A stochastic program.
#[derive(Clone, Debug)]
pub enum Program {
    /// One of two stages.
    TwoStage(TwoStage),
    /// One of more.
    MultiStage(MultiStage),
}

impl Program {
    fn core(&self) -> &Model {
        match self {
            Self::TwoStage(program) => program.core(),
            Self::MultiStage(program) => program.core(),
        }
    }
}

/// Reads a program of two stages. For one of any number, see [`read_program`].
pub fn read(files: Files<'_>) -> Result<TwoStage, ReadError> {
    match read_program(files)? {
        Program::TwoStage(program) => Ok(program),
        Program::MultiStage(program) => {
            Err(files.time.error(format!("expected two stages, found {}", program.stage_count())))
        }
    }
}

/// Reads a program. Distributions that are not discrete are refused.
pub fn read_program(files: Files<'_>) -> Result<Program, ReadError> {
    Ok(read_exactly(files)?.0)
}

/// What reading does to the stoch file's numbers, and to their sums and products with the core's.
pub fn rounding(files: Files<'_>) -> Result<Rounding, ReadError> {
    let text = files.stoch.text()?;
    let is_exact = !(text.contains("ADD") || text.contains("MULTIPLY")) || read_exactly(files)?.1;
    Ok(if is_exact { Rounding::of_text(text) } else { Rounding::Digits })
}

/// A program, and whether it holds every sum and product exactly.
fn read_exactly(files: Files<'_>) -> Result<(Program, bool), ReadError> {
    let Mps { model, objective, sets, .. } = mps::read(files.core)?;
    let names = Names::of(&model, objective, sets[0]);
    let periods = time::read(files.time, &names)?;
    let later = periods[1..].iter().map(|period| period.start);
    let program = match periods[1..] {
        [time::Period { start: (rows, columns), .. }] => {
            TwoStage::new(model, rows, columns).map(Program::TwoStage)
        }
        _ => MultiStage::new(model, later).map(Program::MultiStage),
    };
    let mut program = program.map_err(|error| periods[1].line.error(error))?;
    let is_exact = stoch::read(files.stoch, &names, &periods, &mut program)?;
    Ok((program, is_exact))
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

/// Calls `visit` with each line and its words. Gives the last line's number, and if it is `ENDATA`.
fn each_line<'a>(
    input: &'a Input,
    mut visit: impl FnMut(Line<'a>, &[&'a str]) -> Result<(), ReadError>,
) -> Result<(usize, bool), ReadError> {
    let (mut last, mut words) = (1, Vec::new());
    for line in input.lines()? {
        last = line.number;
        words.clear();
        words.extend(line.words());
        match words.first() {
            Some(word) if word.eq_ignore_ascii_case("ENDATA") => return Ok((last, true)),
            Some(_) if !line.text.starts_with('*') => visit(line, &words)?,
            _ => {}
        }
    }
    Ok((last, false))
}
