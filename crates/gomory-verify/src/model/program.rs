//! A model in rational numbers, and the exact checks of a point, a ray and a set of prices.
//!
//! Every "proven" about a model comes from these checks, whoever found the vectors.

use std::collections::HashMap;

use gomory_core::{Bounds, Disjunction, Model, Sense};
use gomory_formats::model::{Place, Written};

use super::conditions::Condition;
use crate::exact::{self, Rational, float};

/// The ends of a variable's range, where they are finite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub(super) lower: Option<Rational>,
    pub(super) upper: Option<Rational>,
}

impl Range {
    fn of(bounds: Bounds) -> Self {
        Self { lower: exact::finite(bounds.lower), upper: exact::finite(bounds.upper) }
    }

    pub(super) fn point(value: Rational) -> Self {
        Self { lower: Some(value.clone()), upper: Some(value) }
    }

    pub(super) fn end(&self, is_upper: bool) -> Option<&Rational> {
        if is_upper { self.upper.as_ref() } else { self.lower.as_ref() }
    }

    /// The end at which `price` times the variable is least.
    pub(super) fn pressed(&self, price: &Rational) -> Option<&Rational> {
        self.end(*price < Rational::ZERO)
    }

    /// The directions in which the variable can go on for ever.
    pub(super) fn recession(&self) -> Self {
        let zero = |end: &Option<Rational>| end.as_ref().map(|_| Rational::ZERO);
        Self { lower: zero(&self.lower), upper: zero(&self.upper) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lower.as_ref().zip(self.upper.as_ref()).is_some_and(|(lower, upper)| lower > upper)
    }

    pub(super) fn contains(&self, other: &Self) -> bool {
        let fits =
            |upper| self.upper.as_ref().is_none_or(|own| matches!(upper, Some(it) if it <= own));
        self.lower <= other.lower && fits(other.upper.as_ref())
    }

    pub(super) fn is_point(&self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }

    /// The end that `value / unit` lies beyond, if any: `true` for the upper one.
    pub(super) fn broken(&self, value: &Rational, unit: &Rational) -> Option<bool> {
        if self.lower.as_ref().is_some_and(|lower| *value < lower * unit) {
            return Some(false);
        }
        self.upper.as_ref().is_some_and(|upper| *value > upper * unit).then_some(true)
    }
}

/// Numbers over one positive `unit`, so that sums of them need no large common divisors.
#[derive(Clone, Debug)]
pub(super) struct Vector {
    pub(super) parts: Vec<Rational>,
    pub(super) unit: Rational,
}

impl Vector {
    pub(super) fn of(parts: Vec<Rational>) -> Self {
        Self { parts, unit: Rational::ONE }
    }

    pub(super) fn get(&self, at: usize) -> Rational {
        &self.parts[at] / &self.unit
    }
}

/// Minimise `costs·x + offset`. The variables are the columns, and then the activities of the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Program {
    pub(super) columns: Vec<Vec<(usize, Rational)>>,
    pub(crate) costs: Vec<Rational>,
    pub(super) offset: Rational,
    pub(super) ranges: Vec<Range>,
    pub(super) conditions: Vec<Condition>,
    /// The written numbers of the disjunctions, which are not yet among the conditions.
    pub(super) spelled: HashMap<Place, Rational>,
    /// -1 if the model maximises: its objective is this times the program's.
    pub(crate) sign: Rational,
}

impl Program {
    /// Takes each number for the shortest decimal that rounds to it.
    pub(crate) fn shortest(model: &Model) -> Self {
        let sign = Rational::from(if model.sense() == Sense::Minimize { 1 } else { -1 });
        let entries = |col| {
            let entries = model.column(col).into_iter().filter(|entry| entry.1 != 0.0);
            let mut entries = Vec::from_iter(entries.map(|(row, a)| (row.index(), float(a))));
            entries.sort_by_key(|entry| entry.0);
            entries
        };
        let bounds = model.columns().map(|col| model.column_bounds(col));
        let bounds = bounds.chain(model.rows().map(|row| model.row_bounds(row)));
        Self {
            columns: model.columns().map(entries).collect(),
            costs: model.columns().map(|col| float(model.cost(col)) * &sign).collect(),
            offset: float(model.offset()) * &sign,
            ranges: bounds.map(Range::of).collect(),
            conditions: Vec::new(),
            spelled: HashMap::new(),
            sign,
        }
    }

    /// Takes each number as the file spells it, or gives the digits that are out of reach.
    pub(crate) fn written<'a>(model: &Model, written: &Written<'a>) -> Result<Self, &'a str> {
        let (mut program, width) = (Self::shortest(model), model.column_count());
        let bounds = Vec::from_iter(model.disjunctions().map(|(_, it)| match *it {
            Disjunction::Indicator { bounds, .. } | Disjunction::SemiContinuous { bounds, .. } => {
                bounds
            }
            _ => Bounds::FREE,
        }));
        let is_open = |place| match place {
            Place::DisjunctionLower(at) => bounds[at].lower.is_infinite(),
            Place::DisjunctionUpper(at) => bounds[at].upper.is_infinite(),
            _ => false,
        };
        let mut sums = HashMap::<Place, Rational>::new();
        for (place, is_negated, digits) in written.terms() {
            if program.end(place).is_none_or(|end| end.is_some()) && !is_open(place) {
                let term = exact::parse(digits).ok_or(digits)?;
                *sums.entry(place).or_default() += if is_negated { -term } else { term };
            }
        }
        program.columns = vec![Vec::new(); width];
        for (place, sum) in sums {
            match place {
                Place::Offset => program.offset = sum * &program.sign,
                Place::Cost(col) => program.costs[col.index()] = sum * &program.sign,
                Place::Entry(_, _) if sum.is_zero() => {}
                Place::Entry(row, col) => program.columns[col.index()].push((row.index(), sum)),
                Place::DisjunctionEntry(..)
                | Place::DisjunctionLower(_)
                | Place::DisjunctionUpper(_) => {
                    program.spelled.insert(place, sum);
                }
                _ => program.end(place).into_iter().for_each(|end| *end = Some(sum.clone())),
            }
        }
        program.columns.iter_mut().for_each(|column| column.sort_by_key(|entry| entry.0));
        Ok(program)
    }

    fn end(&mut self, place: Place) -> Option<&mut Option<Rational>> {
        let (columns, rows) = self.ranges.split_at_mut(self.columns.len());
        match place {
            Place::ColumnLower(col) => Some(&mut columns[col.index()].lower),
            Place::ColumnUpper(col) => Some(&mut columns[col.index()].upper),
            Place::RowLower(row) => Some(&mut rows[row.index()].lower),
            Place::RowUpper(row) => Some(&mut rows[row.index()].upper),
            _ => None,
        }
    }

    pub(super) fn width(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn height(&self) -> usize {
        self.ranges.len() - self.width()
    }

    /// Each entry's row, column and value.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, usize, &Rational)> {
        let columns = self.columns.iter().enumerate();
        columns.flat_map(|(col, entries)| entries.iter().map(move |(row, a)| (*row, col, a)))
    }

    /// The values of the columns, followed by the activities of the rows.
    pub(super) fn levels(&self, values: &[Rational]) -> Vec<Rational> {
        let mut levels = values.to_vec();
        levels.resize(self.ranges.len(), Rational::ZERO);
        for (row, col, a) in self.entries().filter(|entry| !values[entry.1].is_zero()) {
            levels[self.width() + row] += a * &values[col];
        }
        levels
    }

    /// `weight·c - Aᵀy` for the columns, followed by `y` for the rows.
    pub(super) fn prices(&self, duals: &[Rational], weight: &Rational) -> Vec<Rational> {
        let mut prices: Vec<_> = self.costs.iter().map(|cost| cost * weight).collect();
        for (row, col, a) in self.entries().filter(|entry| !duals[entry.0].is_zero()) {
            prices[col] -= a * &duals[row];
        }
        prices.extend_from_slice(duals);
        prices
    }

    /// The objective without its constant.
    pub(super) fn slope(&self, values: &Vector) -> Rational {
        exact::sum(self.costs.iter().zip(&values.parts).map(|(cost, x)| cost * x)) / &values.unit
    }

    pub(super) fn objective(&self, values: &Vector) -> Rational {
        self.slope(values) + &self.offset
    }

    pub(super) fn is_feasible(&self, ranges: &[Range], values: &Vector) -> bool {
        let levels = self.levels(&values.parts);
        ranges.iter().zip(&levels).all(|(range, level)| range.broken(level, &values.unit).is_none())
    }

    /// Whether a direction lowers the objective and meets no bound.
    pub(super) fn is_ray(&self, ranges: &[Range], direction: &Vector) -> bool {
        let cone: Vec<_> = ranges.iter().map(Range::recession).collect();
        self.is_feasible(&cone, direction) && self.slope(direction) < Rational::ZERO
    }

    /// The objective below which `duals` prove that there is no solution.
    pub(super) fn bound(&self, ranges: &[Range], duals: &Vector) -> Option<Rational> {
        Some(least(ranges, self.prices(&duals.parts, &duals.unit))? / &duals.unit + &self.offset)
    }

    /// By how much the rows, weighted by `multipliers`, cannot be met: Farkas's proof.
    pub(super) fn shortfall(&self, ranges: &[Range], multipliers: &Vector) -> Option<Rational> {
        let least = least(ranges, self.prices(&multipliers.parts, &Rational::ZERO))?;
        (least > Rational::ZERO).then(|| least / &multipliers.unit)
    }

    /// The sizes of the sides and bounds in the [`shortfall`](Self::shortfall), added up.
    pub(super) fn weight(&self, ranges: &[Range], multipliers: &Vector) -> Rational {
        let priced = ranges.iter().zip(self.prices(&multipliers.parts, &Rational::ZERO));
        let terms =
            priced.filter_map(|(range, price)| Some(exact::abs(&(range.pressed(&price)? * price))));
        exact::sum(terms) / &multipliers.unit
    }
}

/// The least that the variables can cost at these prices, if there is a least.
fn least(ranges: &[Range], prices: Vec<Rational>) -> Option<Rational> {
    let mut priced = ranges.iter().zip(prices).filter(|(_, price)| !price.is_zero());
    priced
        .try_fold(Rational::ZERO, |sum, (range, price)| Some(sum + range.pressed(&price)? * price))
}
