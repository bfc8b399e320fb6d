//! The commands, by the command's own parser.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use gomory::formats::Input;
use gomory::report::{Cell, Table};
use gomory_cli::Host;
use pyo3::prelude::*;

use crate::errors::{guarded, input};
use crate::found::word;
use crate::run::{Caller, run};

#[derive(IntoPyObject)]
enum Value {
    Number(f64),
    Text(String),
}

/// A title, headings and rows.
type Sheet = (String, Vec<String>, Vec<Vec<Value>>);
/// The status, objective, bound, limit and seconds.
type Headline = (&'static str, Option<f64>, Option<f64>, Option<String>, f64);

fn host(files: Vec<Input>, caller: &Caller) -> Host {
    let caller = caller.clone();
    Host::new(files, caller.cancel.clone(), move |text| {
        caller.call::<usize>("write", (text.to_owned(),));
    })
}

/// Runs a command as the whole of this process, and returns its exit code.
#[pyfunction]
pub(crate) fn main(launcher: Vec<OsString>, arguments: Vec<OsString>) -> PyResult<u8> {
    guarded(|| Ok(gomory_cli::run(&launcher, &arguments)))
}

/// Runs a command on `files`, which are names with contents, and writes its remarks to `log`.
#[pyfunction]
pub(crate) fn call(
    arguments: Vec<OsString>,
    files: Vec<(String, Vec<u8>)>,
    log: &Bound<'_, PyAny>,
) -> PyResult<(u8, String, Option<Solved>)> {
    run(log, |caller| {
        let files = files.into_iter().map(|(name, bytes)| Input::from_bytes(&name, bytes));
        let reply = host(files.collect::<Result<_, _>>().map_err(input)?, caller).run(arguments);
        Ok((reply.code, reply.printed, reply.solved.map(|solved| Solved(Mutex::new(solved)))))
    })
}

#[pyclass(frozen, module = "gomory._native")]
pub(crate) struct Solved(Mutex<gomory_cli::Solved>);

impl Solved {
    fn look<T>(&self, look: impl FnOnce(&gomory_cli::Solved) -> T) -> PyResult<T> {
        guarded(|| Ok(look(&self.0.lock().unwrap_or_else(PoisonError::into_inner))))
    }
}

fn sheet(table: &Table) -> Sheet {
    let value =
        |cell: &Cell| cell.number().map_or_else(|| Value::Text(cell.to_string()), Value::Number);
    let rows = table.rows().iter().map(|row| row.iter().map(value).collect());
    (table.title().to_owned(), table.headings().to_vec(), rows.collect())
}

#[pymethods]
impl Solved {
    fn headline(&self, py: Python<'_>) -> PyResult<Headline> {
        py.detach(|| {
            self.look(|solved| {
                let it = solved.answer();
                let (limit, seconds) = (it.stopped_by().map(word), it.elapsed().as_secs_f64());
                (it.status(), it.objective(), it.bound(), limit, seconds)
            })
        })
    }

    fn text(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        py.detach(|| {
            self.look(|solved| match form {
                "json" => solved.answer().to_json(),
                "csv" => solved.report().to_csv(),
                "html" => solved.report().to_html(),
                _ => solved.report().to_text(),
            })
        })
    }

    fn tables(&self, py: Python<'_>) -> PyResult<Vec<Sheet>> {
        py.detach(|| {
            self.look(|solved| {
                let report = solved.report();
                report.tables().iter().chain([&report.summary()]).map(sheet).collect()
            })
        })
    }

    fn save(&self, path: PathBuf, log: &Bound<'_, PyAny>) -> PyResult<u8> {
        run(log, |caller| self.look(|solved| host(Vec::new(), caller).save(solved, &path)))
    }
}
