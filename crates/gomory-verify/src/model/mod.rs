//! Answers to a written model: values with duals, Farkas multipliers, or a ray.
//!
//! The saved numbers are rounded, so they only point the way. From them a simplex method in exact
//! arithmetic finds the rational optimum, multipliers or ray. Of an integer program it finds an
//! exact solution with the saved integers, and of a small one the optimum too.

mod conditions;
mod judge;
mod program;
mod saved;
mod simplex;
mod tree;

use gomory_core::Model;
use gomory_formats::Input;
use gomory_formats::answer::Saved;
use gomory_formats::model::{read_written, saved_columns, saved_rows, with_all_sets};

pub(crate) use self::judge::{Layout, judge};
pub(crate) use self::program::Program;
pub(crate) use self::saved::Subject;
use self::simplex::{Matrix, Work};
use crate::{Rejection, Verdict};

/// Checks an answer of `gomory solve` against an MPS or LP file, with every digit that it has.
pub fn check_written(input: &Input, saved: &Saved) -> Result<Verdict, Rejection> {
    // Only the answers of version 0.1.0 do not say how their input was read.
    let released = saved.root().find("read_as").is_none().then(|| with_all_sets(input)).flatten();
    let (model, program) = read(released.as_ref().unwrap_or(input))?;
    let mut verdict = check_program(&model, program, saved)?;
    if released.is_some() {
        verdict.leave_open(
            "that this answers the file as it is read now. The check applies all its sets of bounds, \
             ranges and right-hand sides, as the version that saved the answer did; \
             `solve` now takes only the first set of each kind",
        );
    }
    Ok(verdict)
}

/// Checks an answer against a model, whose numbers count as the shortest decimals that round to them.
pub fn check(model: &Model, saved: &Saved) -> Result<Verdict, Rejection> {
    model.validate().map_err(|error| Rejection::Wrong(error.to_string()))?;
    check_program(model, Program::shortest(model), saved)
}

pub(crate) fn read(input: &Input) -> Result<(Model, Program), Rejection> {
    let (model, written) = read_written(input)?;
    let program = Program::written(&model, &written)
        .map_err(|digits| Rejection::TooLong(format!("{digits:.30}")))?;
    Ok((model, program))
}

fn check_program(model: &Model, mut program: Program, saved: &Saved) -> Result<Verdict, Rejection> {
    let is_integer = !model.is_linear() && !saved.flag("relax")?;
    if is_integer {
        program.add_conditions(model);
    }
    let (program, rows) = (&program, model.row_count());
    let layout = Layout {
        columns: &|node, key| Ok(saved_columns(model, node.get(key)?)?),
        rows: &|node, key| {
            let mut numbers = saved_rows(model, node.get(key)?)?;
            numbers.resize(program.height(), 0.0);
            Ok(numbers)
        },
        constraints: match program.conditions.len() {
            0 => format!("all {rows} rows and every bound"),
            _ => format!("all {rows} rows, every bound and every condition"),
        },
        scenarios: 1,
    };
    judge(Subject { model, program, is_integer }, layout, saved, Verdict::default())
}

/// What a model comes to in exact arithmetic.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Truth {
    /// The `f64` that is nearest to its optimum.
    Optimal(f64),
    /// It has no solution.
    Infeasible,
    /// It has ever better solutions.
    Unbounded,
}

/// Solves a small model, integers included, in exact arithmetic: a reference for tests.
///
/// Gives `None` if the model is not valid, or after so many `steps` of counted work. A million take
/// about a millisecond.
pub fn solve(model: &Model, steps: u64) -> Option<Truth> {
    model.validate().ok()?;
    let mut program = Program::shortest(model);
    program.add_conditions(model);
    let program = &program;
    let subject = Subject { model, program, is_integer: true };
    let found = tree::search(subject, &Matrix::new(program), None, &mut Work(steps));
    found.is_complete.then(|| match found.best {
        None => Truth::Infeasible,
        Some(_) if found.has_ray => Truth::Unbounded,
        Some(best) => Truth::Optimal((best * &program.sign).to_f64().value()),
    })
}
