//! The data of a linear subproblem, `min c·x` with `W·x + T·y` within bounds, and its scenarios.

use gomory_core::tolerance::CHECK;
use gomory_core::{Bounds, Col, Model, Point, Row};
use rustc_hash::FxHashMap;

use crate::Change;

/// What bounds that cross prove: any positive number will do, since nothing satisfies them.
const CROSSED: f64 = 1.0;

/// An entry of `T`. Its column is a position in [`Block::linked`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) row: u32,
    column: u32,
    value: f64,
}

/// A [`Change`] in the block's own numbering.
#[derive(Clone, Copy, Debug)]
pub(super) enum Edit {
    Row(Row, Bounds),
    Column(Col, Bounds),
    Cost(Col, f64),
    Entry(Row, Col, f64),
    Link(usize, f64),
}

/// The matrices that all of a subproblem's scenarios share.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// `W` and `c`, minimised, with the rows' bounds at `y = 0`.
    pub(super) model: Model,
    pub(super) links: Vec<Link>,
    /// The master's columns that occur in `T`.
    pub(super) linked: Vec<Col>,
    places: FxHashMap<Col, u32>,
}

impl Block {
    /// `links` are the entries of `T`, in the rows of `model` and the master's columns.
    pub(crate) fn new(model: Model, links: impl IntoIterator<Item = (Row, Col, f64)>) -> Self {
        let mut block =
            Self { model, links: Vec::new(), linked: Vec::new(), places: FxHashMap::default() };
        links.into_iter().for_each(|(row, col, value)| block.link(row, col, value));
        block
    }

    fn link(&mut self, row: Row, col: Col, value: f64) {
        let column = *self.places.entry(col).or_insert(self.linked.len() as u32);
        if column as usize == self.linked.len() {
            self.linked.push(col);
        }
        self.links.push(Link { row: row.index() as u32, column, value });
    }

    /// A translator of changes to a core whose first stage has this many rows and columns.
    pub(super) fn editor(
        &mut self,
        (rows, columns): (usize, usize),
        sign: f64,
    ) -> impl FnMut(&Change) -> Edit {
        let place = |(at, link): (usize, &Link)| {
            ((link.row as usize, self.linked[link.column as usize]), at)
        };
        let mut known: FxHashMap<_, _> = self.links.iter().enumerate().map(place).collect();
        let own_row = move |row: Row| Row::new(row.index() - rows);
        let own = move |col: Col| Col::new(col.index() - columns);
        move |change| match *change {
            Change::RowBounds(row, bounds) => Edit::Row(own_row(row), bounds),
            Change::ColumnBounds(col, bounds) => Edit::Column(own(col), bounds),
            Change::Cost(col, cost) => Edit::Cost(own(col), sign * cost),
            Change::Entry(row, col, value) if col.index() >= columns => {
                Edit::Entry(own_row(row), own(col), value)
            }
            Change::Entry(row, col, value) => {
                let at = known.entry((own_row(row).index(), col)).or_insert_with(|| {
                    self.link(own_row(row), col, 0.0);
                    self.links.len() - 1
                });
                Edit::Link(*at, value)
            }
        }
    }

    /// Exchanges the number in `edit` with the block's, so that doing it again undoes it.
    pub(super) fn swap(&mut self, edit: &mut Edit) {
        let model = &mut self.model;
        match edit {
            Edit::Row(row, new) => {
                model.set_row_bounds(*row, std::mem::replace(new, model.row_bounds(*row)));
            }
            Edit::Column(col, new) => {
                model.set_column_bounds(*col, std::mem::replace(new, model.column_bounds(*col)));
            }
            Edit::Cost(col, new) => model.set_cost(*col, std::mem::replace(new, model.cost(*col))),
            Edit::Entry(row, col, new) => {
                let old = model.column(*col).get(*row);
                model.add_entry(*row, *col, -old);
                model.add_entry(*row, *col, std::mem::replace(new, old));
            }
            Edit::Link(at, new) => std::mem::swap(&mut self.links[*at].value, new),
        }
    }

    /// The bounds on `W·x` that `point` leaves.
    pub(super) fn row_bounds(&self, point: Point<'_>, out: &mut Vec<Bounds>) {
        out.clear();
        out.extend(self.model.rows().map(|row| seen_from(point, self.model.row_bounds(row))));
        for link in &self.links {
            let shift = link.value * point[self.linked[link.column as usize]];
            let bounds = &mut out[link.row as usize];
            *bounds = Bounds::between(bounds.lower - shift, bounds.upper - shift);
        }
    }

    /// Adds `-weight·Tᵀπ` to the slopes of the linked columns, and returns its value at `y`.
    pub(super) fn add_slopes(
        &self,
        weight: f64,
        duals: &[f64],
        slopes: &mut [f64],
        y: &[f64],
    ) -> f64 {
        let mut value = 0.0;
        for link in &self.links {
            let slope = -weight * duals[link.row as usize] * link.value;
            slopes[link.column as usize] += slope;
            value += slope * y.get(self.linked[link.column as usize].index()).unwrap_or(&0.0);
        }
        value
    }

    /// Whether `values` satisfy the original rows and bounds, each to within its largest term.
    pub(super) fn holds(&self, point: Point<'_>, values: &[f64]) -> bool {
        let mut sums = vec![(0.0, 1.0); self.model.row_count()];
        let own = self.model.entries().map(|(row, col, a)| (row.index(), a * values[col.index()]));
        let linked = |link: &Link| {
            (link.row as usize, link.value * point[self.linked[link.column as usize]])
        };
        for (row, term) in own.chain(self.links.iter().map(linked)) {
            sums[row] = (sums[row].0 + term, term.abs().max(sums[row].1));
        }
        let rows = self.model.rows().map(|row| self.model.row_bounds(row)).zip(sums);
        let columns = self.model.columns().map(|col| self.model.column_bounds(col));
        let mut all = rows.chain(columns.zip(values.iter().map(|&x| (x, x.abs().max(1.0)))));
        all.all(|(bounds, (value, size))| seen_from(point, bounds).excess(value) <= CHECK * size)
    }
}

/// Bounds at a point, or what is left of them along a direction.
pub(super) fn seen_from(point: Point<'_>, bounds: Bounds) -> Bounds {
    if point.is_direction() { bounds.recession() } else { bounds }
}

/// The least value of the sum of two costs over `model`'s rows and bounds that `duals` prove.
///
/// A dual that presses on an infinite bound is set to zero. A reduced cost that does so must be
/// negligible beside its terms or beside `unit`, or else the duals prove nothing.
pub(crate) fn least_value(
    model: &Model,
    costs: impl Fn(Col) -> [f64; 2],
    duals: &mut [f64],
    unit: f64,
) -> Option<f64> {
    let pressed =
        |bounds: Bounds, price: f64| if price > 0.0 { bounds.lower } else { bounds.upper };
    let mut least = 0.0;
    for (row, dual) in model.rows().zip(duals.iter_mut()) {
        match model.row_bounds(row) {
            bounds if bounds.lower > bounds.upper => return Some(CROSSED),
            bounds if pressed(bounds, *dual).is_finite() => least += *dual * pressed(bounds, *dual),
            _ => *dual = 0.0,
        }
    }
    for col in model.columns() {
        let terms = model.column(col).iter().map(|(row, a)| -a * duals[row.index()]);
        let (reduced, size) = terms
            .chain(costs(col))
            .fold((0.0, unit), |(sum, size), t| (sum + t, t.abs().max(size)));
        match model.column_bounds(col) {
            bounds if bounds.lower > bounds.upper => return Some(CROSSED),
            bounds if pressed(bounds, reduced).is_finite() => {
                least += reduced * pressed(bounds, reduced)
            }
            _ if reduced.abs() <= CHECK * size => {}
            _ => return None,
        }
    }
    Some(least)
}
