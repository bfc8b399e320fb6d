//! A change of the integer columns after which branching cuts across thin regions.
//!
//! Parallel columns, and equations in wide integers, give relaxations that are long and thin. A
//! split on one column then moves the optimum a step along the region and gains nothing. Writing
//! `x = origin + U·t` with a unimodular `U` keeps the integer points as they are. If the columns of
//! `A·U` are a reduced basis (Lenstra, Lenstra and Lovász 1982), the last `t` measure the thin
//! directions: this is the rangespace reformulation of Krishnamoorthy and Pataki (2009).
//!
//! Round-off in the reduction can only give a worse `U`, never a wrong one.

use gomory_core::safe::Sum;
use gomory_core::{Bounds, Clock, Col, IdVec, Model, Row, Sense};

use crate::program::{Entries, Program, dot};

/// The most columns that take part: the widest integer ones, and as many continuous ones.
const MOST_COLUMNS: usize = 80;
/// The most rows that those columns may meet.
const MOST_ROWS: usize = 1000;
/// The entries that the reduction may visit.
const MOST_WORK: usize = 30_000_000;
/// The width that a wider range of a column is taken to have.
const WIDEST: f64 = 1e4;
/// The width that an equation is taken to have, relative to its least coefficient.
const THINNEST: f64 = 1e-3;
/// The largest entry of `U`. Products with the program's numbers must keep their digits.
const LARGEST_ENTRY: f64 = 1e9;
/// A doubt about a side that the simplex method's own tolerance covers.
const NEGLIGIBLE: f64 = 1e-9;
/// Lovász's constant: two vectors swap places if that shortens the earlier one to this share.
const LOVASZ: f64 = 0.9;

/// A change to the columns `t`, which have the numbers of those that they replace.
pub(crate) struct Reformulation {
    origin: IdVec<Col, f64>,
    /// The columns of `U`, and nothing for a fixed column.
    directions: IdVec<Col, Entries>,
    /// The columns that `U` mixes.
    changed: Vec<Col>,
}

impl Reformulation {
    /// Reformulates `program` around `point`, within `bounds` that hold for all its columns.
    pub(crate) fn new(program: &Program, bounds: &[Bounds], point: &[f64], clock: &Clock) -> Self {
        let mut basis = Basis::new(program, bounds, point);
        basis.reduce(clock);
        let mut new = Self {
            origin: vec![0.0; point.len()].into(),
            directions: program.all_columns().map(|col| vec![(col, 1.0)]).collect(),
            changed: basis.columns[basis.continuous..].to_vec(),
        };
        for &col in &program.integers {
            let Bounds { lower, upper } = bounds[col.index()];
            if lower == upper {
                (new.origin[col], new.directions[col]) = (lower, Vec::new());
            }
        }
        for (&col, vector) in basis.columns.iter().zip(&basis.vectors).skip(basis.continuous) {
            let entries = basis.columns.iter().copied().zip(vector.entries.iter().copied());
            new.directions[col] = entries.filter(|entry| entry.1 != 0.0).collect();
            new.origin[col] += point[col.index()].round();
            for &(col, u) in &new.directions[col] {
                new.origin[col] += u * vector.coordinate.round();
            }
        }
        new
    }

    /// The old columns' values for those of `t`.
    pub(crate) fn values(&self, values: &[f64]) -> Vec<f64> {
        let mut sums: Vec<Sum> = self.origin.iter().map(|&x| Sum::of(x)).collect();
        for (direction, &t) in self.directions.iter().zip(values) {
            direction.iter().for_each(|&(col, u)| sums[col.index()].add_product(u, t));
        }
        sums.into_iter().map(Sum::value).collect()
    }

    /// The program over `t`. Fixed columns leave the rows, and the bounds of changed ones join them.
    pub(crate) fn model(&self, program: &Program) -> Model {
        let (mut model, mut steps) = (Model::new(Sense::Minimize), program.steps.clone());
        for (row, entries) in program.rows.enumerated() {
            model.add_row(self.shifted(program.sides[row], entries), []);
        }
        let mut bound_rows = IdVec::<Col, _>::from(vec![None; self.origin.len()]);
        for &col in &self.changed {
            bound_rows[col] =
                Some(model.add_row(self.shifted(program.bounds[col], &[(col, 1.0)]), []));
            steps.push(1.0);
        }
        let costs = program.costs.iter().copied().zip(self.origin.iter().copied());
        model.set_offset(costs.chain([(1.0, program.offset)]).collect::<Sum>().value());

        let objective_step = program.objective_step();
        for (own, direction) in self.directions.enumerated() {
            let mut terms = Vec::new();
            for &(col, u) in direction {
                terms.extend(program.columns[col].iter().map(|&(row, a)| (row, (a, u))));
                terms.extend(bound_rows[col].map(|row| (row, (1.0, u))));
            }
            terms.sort_by_key(|term| term.0);
            let entries = terms.chunk_by(|a, b| a.0 == b.0).map(|same| {
                (same[0].0, coefficient(same.iter().map(|term| term.1), steps[same[0].0]))
            });
            let costs = direction.iter().map(|&(col, u)| (program.costs[col], u));
            let bounds = match bound_rows[own] {
                Some(_) => Bounds::FREE,
                None if direction.is_empty() => Bounds::exactly(0.0),
                None => program.bounds[own],
            };
            model.add_column(coefficient(costs, objective_step), bounds, entries);
        }
        program.integers.iter().for_each(|&col| model.set_integer(col, true));
        model
    }

    /// The sides of a row once the origin has moved, widened where its decimals leave them in doubt.
    fn shifted(&self, sides: Bounds, entries: &[(Col, f64)]) -> Bounds {
        let shift = |side: f64, outwards: f64| {
            let terms = entries.iter().map(|&(col, a)| (a, -self.origin[col])).chain([(side, 1.0)]);
            let doubt = doubt(terms.clone());
            terms.collect::<Sum>().value() + if doubt > NEGLIGIBLE { outwards * doubt } else { 0.0 }
        };
        Bounds::between(shift(sides.lower, -1.0), shift(sides.upper, 1.0))
    }
}

/// How far a sum of coefficients times integers may lie from that of the decimals as written.
fn doubt(terms: impl Iterator<Item = (f64, f64)>) -> f64 {
    terms.filter(|(a, _)| a.is_finite() && a.fract() != 0.0).collect::<Sum>().error()
}

/// A sum of coefficients times integers, which is known to be a multiple of `step`.
fn coefficient(terms: impl Iterator<Item = (f64, f64)> + Clone, step: f64) -> f64 {
    let value = terms.clone().collect::<Sum>().value();
    let likely = if step > 0.0 { (value / step).round() * step } else { 0.0 };
    if (value - likely).abs() <= doubt(terms) { likely } else { value }
}

/// A direction, and what a step along it does.
struct Vector {
    /// The change in each of the basis's columns, in the objective, and in each row that they meet.
    entries: Vec<f64>,
    /// The weighted entries, less their projection on the earlier vectors.
    orthogonal: Vec<f64>,
    square: f64,
    /// How many steps lead from the rounded point to the point.
    coordinate: f64,
}

/// A basis of the integer directions, in a norm in which the region is about as wide every way.
struct Basis {
    columns: Vec<Col>,
    /// How many columns, at the front, are continuous. They are projected out, and never change.
    continuous: usize,
    vectors: Vec<Vector>,
    /// For each entry, one over the width of the region.
    weights: Vec<f64>,
}

impl Basis {
    fn new(program: &Program, bounds: &[Bounds], point: &[f64]) -> Self {
        let width = |col: Col| bounds[col.index()].upper - bounds[col.index()].lower;
        let mut wide: Vec<Col> = program.all_columns().filter(|&col| width(col) > 1.0).collect();
        wide.sort_by(|&a, &b| width(b).total_cmp(&width(a)));
        let (mut places, mut rows) = (vec![None; program.rows.len()], Vec::new());
        let mut take = |integer: bool| {
            let mut taken = Vec::new();
            for &col in &wide {
                let fits = rows.len() + program.columns[col].len() <= MOST_ROWS;
                let is_integer = program.integers.binary_search(&col).is_ok();
                if fits && is_integer == integer && taken.len() < MOST_COLUMNS {
                    taken.push(col);
                    for &(row, _) in &program.columns[col] {
                        places[row.index()].get_or_insert_with(|| {
                            rows.push(row);
                            rows.len()
                        });
                    }
                }
            }
            taken
        };
        let (integers, mut columns) = (take(true), take(false));
        let continuous = columns.len();
        columns.extend(integers);

        let n = columns.len();
        let vector = |(at, &col): (usize, &Col)| {
            let mut entries = vec![0.0; n + 1 + rows.len()];
            (entries[at], entries[n]) = (1.0, program.costs[col]);
            for &(row, a) in &program.columns[col] {
                entries[n + places[row.index()].unwrap_or(0)] = a;
            }
            let coordinate = point[col.index()] - point[col.index()].round();
            Vector { entries, orthogonal: Vec::new(), square: 0.0, coordinate }
        };
        let vectors: Vec<Vector> = columns.iter().enumerate().map(vector).collect();
        let sizes = |at: usize| {
            let sizes = vectors.iter().map(move |vector| vector.entries[at].abs());
            sizes.filter(|&size| size > 0.0)
        };
        let row_width = |(at, &row): (usize, &Row)| {
            let (sides, sizes) = (program.sides[row], || sizes(n + 1 + at));
            let slack = -sides.excess(dot(&program.rows[row], point));
            let (least, largest) = (sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max));
            (sides.upper - sides.lower).min(largest + slack.max(0.0)).max(THINNEST * least.min(1.0))
        };
        let widths = (columns.iter().map(|&col| width(col).min(WIDEST)))
            .chain([sizes(n).fold(f64::EPSILON, f64::max)])
            .chain(rows.iter().enumerate().map(row_width));
        let weights = widths.map(f64::recip).collect();
        Self { columns, continuous, vectors, weights }
    }

    /// The reduction of Lenstra, Lenstra and Lovász, until it is done or has cost too much.
    fn reduce(&mut self, clock: &Clock) {
        let (mut at, mut work) = (0, 0);
        while at < self.vectors.len() && work < MOST_WORK && clock.check().is_ok() {
            work += (at + 1) * self.weights.len();
            let shares = self.orthogonalise(at);
            if at <= self.continuous {
                at += 1;
            } else if !self.shorten(at, &shares) {
                let (earlier, share) = (self.vectors[at - 1].square, shares[at - 1]);
                if self.vectors[at].square < (LOVASZ - share * share) * earlier {
                    self.vectors.swap(at - 1, at);
                    at -= 1;
                } else {
                    at += 1;
                }
            }
        }
    }

    /// Gram-Schmidt on one vector. Returns its share of each earlier one's orthogonal part.
    fn orthogonalise(&mut self, at: usize) -> Vec<f64> {
        let mut rest = self.weighted(at);
        let project = |earlier: &Vector| {
            let share = inner(&rest, &earlier.orthogonal) / earlier.square;
            rest.iter_mut().zip(&earlier.orthogonal).for_each(|(x, y)| *x -= share * y);
            share
        };
        let shares = self.vectors[..at].iter().map(project).collect();
        let vector = &mut self.vectors[at];
        (vector.square, vector.orthogonal) = (inner(&rest, &rest).max(f64::MIN_POSITIVE), rest);
        shares
    }

    /// Takes integer multiples of the earlier vectors from one, and says whether there were any.
    fn shorten(&mut self, at: usize, shares: &[f64]) -> bool {
        let mut changed = false;
        for earlier in (self.continuous..at).rev() {
            let Vector { orthogonal, square, .. } = &self.vectors[earlier];
            let share = if changed {
                inner(&self.weighted(at), orthogonal) / square
            } else {
                shares[earlier]
            };
            let (before, after) = self.vectors.split_at_mut(at);
            let (base, vector, times) = (&mut before[earlier], &mut after[0], share.round());
            let mut pairs = vector.entries.iter().zip(&base.entries).take(self.columns.len());
            if share.abs() > 0.51 && pairs.all(|(x, y)| (x - times * y).abs() <= LARGEST_ENTRY) {
                vector.entries.iter_mut().zip(&base.entries).for_each(|(x, y)| *x -= times * y);
                base.coordinate += times * vector.coordinate;
                changed = true;
            }
        }
        changed
    }

    fn weighted(&self, at: usize) -> Vec<f64> {
        self.vectors[at].entries.iter().zip(&self.weights).map(|(x, weight)| x * weight).collect()
    }
}

fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
