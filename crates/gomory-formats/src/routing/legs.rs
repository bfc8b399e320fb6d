//! The distances and times between places: from lists, from matrices or from coordinates.

use super::draft::{Lengths, extent};
use super::fields::*;
use super::time::Times;
use crate::error::shorten;
use crate::table::{Book, Cell, Content, MATRIX, Matrix, Position, is_in, words};
use crate::units::{Converter, Kind, Measure, Quantity, non_negative};
use crate::{Decimal, ReadError};

const LENGTH: Quantity = Quantity(&DISTANCE, Kind::Length, &[]);
/// The decimals of a distance from coordinates, which in kilometres are metres.
const PLACES: i32 = 3;
/// The digits of the longest such distance: at least, and at most unless it is whole.
const DIGITS: (i32, i32) = (4, 9);

/// A number for some legs. A leg that is not listed has that of its reverse.
#[derive(Clone, Default)]
pub(super) struct Listing {
    side: usize,
    /// For each leg, 0 or its position among the values, from 1.
    positions: Vec<u32>,
    /// `None` forbids the leg.
    values: Vec<Option<Decimal>>,
}

impl Listing {
    pub(super) fn new(side: usize) -> Self {
        Self { side, positions: vec![0; side * side], values: Vec::new() }
    }

    /// Says whether the leg is new, or was listed with the same number.
    pub(super) fn add(&mut self, from: usize, to: usize, value: Option<Decimal>) -> bool {
        if let Some(earlier) = self.entry(from, to) {
            return earlier == value;
        }
        self.values.push(value);
        self.positions[from * self.side + to] = self.values.len() as u32;
        true
    }

    fn entry(&self, from: usize, to: usize) -> Option<Option<Decimal>> {
        Some(self.values[self.positions[from * self.side + to].checked_sub(1)? as usize])
    }

    pub(super) fn has(&self, from: usize, to: usize) -> bool {
        self.entry(from, to).or(self.entry(to, from)).is_some()
    }

    pub(super) fn get(&self, from: usize, to: usize) -> Option<Decimal> {
        self.entry(from, to).or_else(|| self.entry(to, from))?
    }

    pub(super) fn values(&self) -> impl Iterator<Item = Decimal> {
        self.values.iter().flatten().copied()
    }

    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut Decimal> {
        self.values.iter_mut().flatten()
    }

    /// "as listed", and whether some legs take the number of their reverse.
    pub(super) fn describe(&self) -> &'static str {
        let is_mirrored =
            |from| (0..self.side).any(|to| self.entry(from, to).is_none() && self.has(from, to));
        if (0..self.side).any(is_mirrored) {
            "as listed, and the same both ways where one is listed"
        } else {
            "as listed"
        }
    }
}

/// Gives the number of the place that a cell names.
type Find<'f> = &'f dyn Fn(Cell<'_>) -> Result<usize, ReadError>;

/// What lists and matrices say.
pub(super) struct Legs<'f> {
    side: usize,
    find: Find<'f>,
    pub(super) distances: Option<Listing>,
    pub(super) times: Option<Listing>,
}

impl<'f> Legs<'f> {
    /// `find` gives the number of a place, which is below `side`.
    pub(super) fn read<'a>(
        book: &'a Book<'_>,
        (side, find): (usize, Find<'f>),
        units: &mut Converter<'a>,
        times: &mut Times<'a>,
    ) -> Result<Self, ReadError> {
        let mut legs = Self { side, find, distances: None, times: None };
        for table in book.all(&LEGS) {
            table.refuse_any(LEG_MATTERS)?;
            if !table.has(&DISTANCE) && !table.has(&TRAVEL) {
                return Err(table.error(format!(
                    "the table of legs needs a column `distance` or `time`, and {}",
                    table.found()
                )));
            }
            let measure =
                table.rows().next().and_then(|row| row.column(&TRAVEL)).map(Measure::stated);
            for row in table.rows() {
                let ends = [find(row.cell(&FROM))?, find(row.cell(&TO))?];
                if let Some(cell) = row.filled(&DISTANCE) {
                    legs.add(ends, cell, false, &mut || units.exact(cell, "", LENGTH))?;
                }
                if let Some((cell, measure)) = row.filled(&TRAVEL).zip(measure.as_ref()) {
                    legs.add(ends, cell, true, &mut || {
                        times.duration(cell, cell.captions()[0], measure)
                    })?;
                }
            }
        }
        let matrices = Vec::from_iter(book.all(&MATRIX).map(Matrix));
        for &matrix in &matrices {
            let is_time = match matrix.content() {
                Some(Content::Times) => true,
                Some(Content::Distances) => false,
                None if matrices.len() == 1 && legs.distances.is_none() => false,
                _ => return Err(matrix.refusal("distances or times")),
            };
            legs.add_matrix(matrix, is_time, units, times)?;
        }
        Ok(legs)
    }

    fn add_matrix<'a>(
        &mut self,
        matrix: Matrix<'a>,
        is_time: bool,
        units: &mut Converter<'a>,
        times: &mut Times<'a>,
    ) -> Result<(), ReadError> {
        let captions = matrix.captions();
        let measure = Measure::under(captions);
        let caption = if captions[0].is_empty() { "the matrix of times" } else { captions[0] };
        let mut columns = Vec::new();
        for heading in matrix.across() {
            columns.resize(heading.column() + 1, 0);
            columns[heading.column()] = (self.find)(heading)?;
        }
        // A corner such as `to \ from` puts the origins across the top.
        let corner = words(matrix.corner());
        let position = |names| corner.iter().position(|word| is_in(names, word));
        let is_turned =
            position("to nach").zip(position("from von")).is_some_and(|(to, from)| to < from);
        let mut row = (usize::MAX, 0);
        for [down, across, cell] in matrix.cells("stop") {
            if row.0 != down.row().line() {
                row = (down.row().line(), (self.find)(down)?);
            }
            let column = columns[across.column()];
            let ends = if is_turned { [column, row.1] } else { [row.1, column] };
            let cell = cell.called(if is_time { "time" } else { "distance" });
            self.add(ends, cell, is_time, &mut || match is_time {
                true => times.duration(cell, caption, &measure),
                false => units.exact_under(cell, captions, "", LENGTH),
            })?;
        }
        Ok(())
    }

    fn add(
        &mut self,
        [from, to]: [usize; 2],
        cell: Cell<'_>,
        is_time: bool,
        read: &mut dyn FnMut() -> Result<Decimal, ReadError>,
    ) -> Result<(), ReadError> {
        let listing = if is_time { &mut self.times } else { &mut self.distances };
        let listing = listing.get_or_insert_with(|| Listing::new(self.side));
        if from == to {
            return Ok(());
        }
        let is_closed = !cell.text().starts_with(|c: char| c.is_ascii_digit())
            && (cell.is_blank()
                || cell.is_endless()
                || is_in("x no n/a na forbidden closed", cell.text()));
        let value = if is_closed { None } else { Some(non_negative(cell, read()?)?) };
        if listing.add(from, to, value) {
            return Ok(());
        }
        Err(cell.error(format!(
            "the leg with `{}` is given twice, with different numbers",
            shorten(cell.text())
        )))
    }
}

/// Straight lines, or great circles, times `stretch`.
pub(super) fn straight(positions: &[Position], stretch: f64) -> Lengths {
    let flat = Vec::from_iter(positions.iter().map(|it| (it.x * stretch, it.y * stretch)));
    let degree = Position::place_unit(positions).filter(|_| positions[0].is_geographic);
    let Some(radius) = degree.map(|(length, _)| length.to_degrees() * stretch) else {
        let longest = extent(&flat);
        let digits = if longest > 0.0 { longest.log10().floor() as i32 + 1 } else { 1 };
        let places = PLACES.clamp(DIGITS.0 - digits, DIGITS.1 - digits).clamp(0, 12) as u32;
        let between = move |a: usize, b: usize| {
            let (x, y) = (flat[a].0 - flat[b].0, flat[a].1 - flat[b].1);
            (x * x + y * y).sqrt()
        };
        return Lengths::Computed { places, longest, between: Box::new(between) };
    };
    // From the chord, each of millions of legs takes one arc sine and no other function.
    let points = Vec::from_iter(positions.iter().map(|it| {
        let ((north, level), (east, ahead)) =
            (it.y.to_radians().sin_cos(), it.x.to_radians().sin_cos());
        [level * ahead, level * east, north]
    }));
    let between = move |a: usize, b: usize| {
        let square =
            |axis: usize| (points[a][axis] - points[b][axis]) * (points[a][axis] - points[b][axis]);
        2.0 * radius * ((square(0) + square(1) + square(2)).sqrt() / 2.0).min(1.0).asin()
    };
    let longest = 2.0 * (0..positions.len()).map(|other| between(0, other)).fold(0.0, f64::max);
    Lengths::Computed { places: PLACES as u32, longest, between: Box::new(between) }
}
