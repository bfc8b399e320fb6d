//! A model, whose rows and columns Python knows by their positions.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gomory::formats::Input;
use gomory::formats::model::{Format, read, write_portable};
use gomory::{Bounds, Col, Disjunction, Row, Sense};
use pyo3::prelude::*;

use crate::errors::{guarded, input};

/// Positions, each with its coefficient.
pub(crate) type Terms = Vec<(usize, f64)>;

pub(crate) fn in_columns(terms: Terms) -> impl Iterator<Item = (Col, f64)> {
    terms.into_iter().map(|(index, value)| (Col::new(index), value))
}

pub(crate) fn in_rows(terms: Terms) -> impl Iterator<Item = (Row, f64)> {
    terms.into_iter().map(|(index, value)| (Row::new(index), value))
}

#[pyclass(frozen, module = "gomory._native")]
#[derive(Default)]
pub(crate) struct Model(Mutex<Arc<gomory::Model>>);

impl Model {
    fn lock(&self) -> MutexGuard<'_, Arc<gomory::Model>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The model, which cannot change while this is held.
    pub(crate) fn shared(&self) -> Arc<gomory::Model> {
        self.lock().clone()
    }

    fn look<T>(&self, look: impl FnOnce(&gomory::Model) -> T) -> PyResult<T> {
        guarded(|| Ok(look(&self.lock())))
    }

    fn change<T>(&self, change: impl FnOnce(&mut gomory::Model) -> T) -> PyResult<T> {
        let mut shared = self.lock();
        let model = Arc::get_mut(&mut shared)
            .ok_or_else(|| input("a model cannot be changed while it is being solved"))?;
        guarded(|| Ok(change(model)))
    }
}

/// The items of an array of 64-bit numbers.
fn items<T>(bytes: &[u8], item: impl Fn([u8; 8]) -> T) -> impl Iterator<Item = T> {
    bytes.as_chunks().0.iter().map(move |&chunk| item(chunk))
}

fn all_bounds(lower: &[u8], upper: &[u8]) -> impl Iterator<Item = Bounds> {
    let ends = items(lower, f64::from_ne_bytes).zip(items(upper, f64::from_ne_bytes));
    ends.map(|(lower, upper)| Bounds::between(lower, upper))
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let load = || Input::open(path).and_then(|file| read(&file)).map_err(input);
        py.detach(|| guarded(load)).map(|model| Self(Mutex::new(Arc::new(model))))
    }

    /// From a matrix by compressed columns. Each array holds `f64`, or `u64` if it holds positions.
    #[staticmethod]
    fn from_arrays<'a>(
        py: Python<'_>,
        columns: (&'a [u8], &'a [u8], &'a [u8], &'a [u8]),
        rows: (&'a [u8], &'a [u8]),
        matrix: (&'a [u8], &'a [u8], &'a [u8]),
    ) -> Self {
        let ((costs, lower, upper, integer), (row_lower, row_upper)) = (columns, rows);
        let (lengths, rows, values) = matrix;
        py.detach(|| {
            let mut model = gomory::Model::default();
            all_bounds(row_lower, row_upper).for_each(|bounds| _ = model.add_row(bounds, []));
            let position = |bytes| u64::from_ne_bytes(bytes) as usize;
            let rows = items(rows, position).map(Row::new);
            let mut entries = rows.zip(items(values, f64::from_ne_bytes));
            let columns = items(costs, f64::from_ne_bytes).zip(all_bounds(lower, upper));
            for ((cost, bounds), (length, &flag)) in
                columns.zip(items(lengths, position).zip(integer))
            {
                let col = model.add_column(cost, bounds, entries.by_ref().take(length));
                model.set_integer(col, flag != 0);
            }
            Self(Mutex::new(Arc::new(model)))
        })
    }

    fn write(&self, py: Python<'_>, is_lp: bool, gzip: bool) -> PyResult<(Vec<u8>, Vec<String>)> {
        let (model, format) = (self.shared(), if is_lp { Format::Lp } else { Format::Mps });
        py.detach(|| guarded(|| write_portable(&model, format, gzip).map_err(input)))
    }

    fn shape(&self) -> PyResult<(usize, usize)> {
        self.look(|model| (model.row_count(), model.column_count()))
    }

    fn add_column(&self, name: &str, lower: f64, upper: f64, integer: bool) -> PyResult<usize> {
        self.change(|model| {
            let col = model.add_column(0.0, Bounds::between(lower, upper), []);
            model.set_integer(col, integer);
            if !name.is_empty() {
                model.set_column_name(col, name);
            }
            col.index()
        })
    }

    fn add_row(&self, name: &str, lower: f64, upper: f64, terms: Terms) -> PyResult<usize> {
        self.change(|model| {
            let row = model.add_row(Bounds::between(lower, upper), in_columns(terms));
            if !name.is_empty() {
                model.set_row_name(row, name);
            }
            row.index()
        })
    }

    fn column(&self, index: usize) -> PyResult<(String, f64, f64, f64, bool)> {
        self.look(|model| {
            let col = Col::new(index);
            let Bounds { lower, upper } = model.column_bounds(col);
            (model.column_name(col).into(), model.cost(col), lower, upper, model.is_integer(col))
        })
    }

    fn set_column(
        &self,
        index: usize,
        cost: f64,
        lower: f64,
        upper: f64,
        integer: bool,
    ) -> PyResult<()> {
        let is_own = |it: &Disjunction| match it {
            Disjunction::SemiContinuous { column, .. } => column.index() == index,
            _ => false,
        };
        if self.look(|model| {
            model.column_bounds(Col::new(index)) != Bounds::between(lower, upper)
                && model.disjunctions().any(|(_, it)| is_own(it))
        })? {
            return Err(input("the bounds of a semi-continuous variable cannot be changed"));
        }
        self.change(|model| {
            model.set_cost(Col::new(index), cost);
            model.set_column_bounds(Col::new(index), Bounds::between(lower, upper));
            model.set_integer(Col::new(index), integer);
        })
    }

    fn row(&self, index: usize) -> PyResult<(String, f64, f64)> {
        self.look(|model| {
            let Bounds { lower, upper } = model.row_bounds(Row::new(index));
            (model.row_name(Row::new(index)).into(), lower, upper)
        })
    }

    fn set_row(&self, index: usize, lower: f64, upper: f64) -> PyResult<()> {
        self.change(|model| model.set_row_bounds(Row::new(index), Bounds::between(lower, upper)))
    }

    fn set_entry(&self, row: usize, column: usize, value: f64) -> PyResult<()> {
        let (row, col) = (Row::new(row), Col::new(column));
        self.change(|model| {
            model.add_entry(row, col, -model.column(col).get(row));
            model.add_entry(row, col, value);
        })
    }

    fn set_objective(&self, maximize: bool, constant: f64, terms: Terms) -> PyResult<()> {
        self.change(|model| {
            model.set_sense(if maximize { Sense::Maximize } else { Sense::Minimize });
            model.set_offset(constant);
            model.columns().for_each(|col| model.set_cost(col, 0.0));
            in_columns(terms).for_each(|(col, cost)| model.set_cost(col, model.cost(col) + cost));
        })
    }

    fn set_maximize(&self) -> PyResult<()> {
        self.change(|model| model.set_sense(Sense::Maximize))
    }

    fn add_indicator(
        &self,
        name: &str,
        switch: (usize, bool),
        row: (f64, f64, Terms),
    ) -> PyResult<()> {
        let ((column, value), (lower, upper, terms)) = (switch, row);
        let (column, bounds) = (Col::new(column), Bounds::between(lower, upper));
        let entries = in_columns(terms).collect();
        let row = Disjunction::Indicator { column, value, bounds, entries };
        self.change(|model| model.add_disjunction(name, row))
    }

    fn add_sos(&self, name: &str, is_second: bool, columns: Vec<usize>) -> PyResult<()> {
        let kind = if is_second { Disjunction::Sos2 } else { Disjunction::Sos1 };
        self.change(|model| {
            model.add_disjunction(name, kind(columns.into_iter().map(Col::new).collect()))
        })
    }

    fn set_semicontinuous(&self, index: usize, lower: f64, upper: f64) -> PyResult<()> {
        self.change(|model| {
            model.set_semicontinuous(Col::new(index), Bounds::between(lower, upper))
        })
    }
}
