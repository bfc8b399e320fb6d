//! What pieces weigh, and the totals of a plan by weight.

use gomory_cutstock::{Plan, Problem};

use super::length::Length;
use crate::units::{Dimension, Measure, Unit};
use crate::{Decimal, decimal, limits};

pub(super) const DENSITY: &str = "a weight for a length, such as 0.888kg/m or 2.8t/5600mm";

/// The weight of a piece, or of a length of its material.
#[derive(Clone, Copy, Debug)]
pub(super) struct Density {
    kilograms: Decimal,
    /// The length that weighs so much, in tenths of a millimetre. `None` is a piece.
    per: Option<Decimal>,
    /// The unit that the weight was written in.
    pub(super) unit: Unit,
}

/// The kilograms of one piece, as a fraction.
#[derive(Clone, Copy)]
pub(super) struct Each(Decimal, Decimal);

/// `value` in `measure` as kilograms, if that is a weight which converts.
pub(super) fn kilograms(value: Decimal, measure: &Measure) -> Option<Decimal> {
    let unit = measure.unit.filter(|unit| unit.dimension() == Dimension::Mass)?;
    let weight = unit.convert(value.checked_mul(measure.scale)?, Unit::named("kg")?)?;
    (Decimal::ZERO..=limits::MAGNITUDE.into()).contains(&weight).then_some(weight)
}

impl Density {
    /// `value` in a measure such as kg/m, or in a plain weight for each piece.
    pub(super) fn of(value: Decimal, measure: &Measure) -> Option<Self> {
        let per = match measure.per[..] {
            [] => None,
            [(count, unit)] if count == Decimal::ONE && unit.dimension() == Dimension::Count => {
                None
            }
            [(count, unit)] => {
                Some(unit.convert(count, Unit::named("mm")?)?.checked_mul(Decimal::TEN)?)
            }
            _ => return None,
        };
        let kilograms = kilograms(value, measure).filter(|it| !it.is_zero())?;
        per.is_none_or(|it| it > Decimal::ZERO).then_some(Self {
            kilograms,
            per,
            unit: measure.unit?,
        })
    }

    /// Reads the text of a flag, such as `0.888kg/m`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (weight, length) = text.split_once('/')?;
        let (number, unit) = weight.split_at(weight.find(char::is_alphabetic)?);
        let own = Self::of(decimal::parse(number.trim())?, &Measure::of_unit(unit))?;
        let is_bare = length.trim_start().starts_with(char::is_alphabetic);
        let length = Length::parse(&format!("{}{length}", if is_bare { "1" } else { "" }))?;
        let per = length.value.checked_mul(length.unit?.size()).filter(|it| !it.is_zero())?;
        Some(Self { per: Some(per), ..own })
    }

    pub(super) fn is_by_length(self) -> bool {
        self.per.is_some()
    }

    /// What a piece of this length weighs, unless that takes a unit which it lacks.
    pub(super) fn weigh(self, length: Length) -> Option<Each> {
        let Some(per) = self.per else { return Some(Each(self.kilograms, Decimal::ONE)) };
        let size = length.value.checked_mul(length.unit?.size())?;
        Some(Each(self.kilograms.checked_mul(size)?, per))
    }
}

impl Each {
    pub(super) fn pieces_in(self, kilograms: Decimal) -> Option<Decimal> {
        kilograms.checked_mul(self.1)?.checked_div(self.0)
    }

    pub(super) fn kilograms(self) -> f64 {
        decimal::to_f64(self.0) / decimal::to_f64(self.1)
    }
}

/// What the pieces of an order weigh, all in one unit.
#[derive(Clone, Debug)]
pub struct Weights {
    unit: &'static str,
    /// For each piece, the weight of one and that of its order.
    pieces: Vec<(f64, f64)>,
}

/// The totals of a plan by weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WeightTotals {
    /// What was ordered.
    pub ordered: f64,
    /// The pieces that are cut.
    pub cut: f64,
    /// The stock that they are cut from, offcuts included.
    pub stock: f64,
    /// The stock that ends up neither in a piece nor in a kept offcut.
    pub waste: f64,
}

impl Weights {
    /// Each piece comes with its kilograms and the number that is ordered.
    pub(super) fn new(unit: Unit, pieces: Vec<(f64, f64)>) -> Self {
        let size = kilograms(Decimal::ONE, &unit.into()).map_or(1.0, decimal::to_f64);
        let weigh = |(each, count): (f64, f64)| (each / size, count * each / size);
        Self { unit: unit.symbol(), pieces: pieces.into_iter().map(weigh).collect() }
    }

    /// The symbol of the unit, such as `kg`.
    pub fn unit(&self) -> &'static str {
        self.unit
    }

    /// The weight of one of the piece at this index.
    pub fn each(&self, piece: usize) -> f64 {
        self.pieces.get(piece).map_or(0.0, |it| it.0)
    }

    /// The weight that is ordered of it, before any rounding to whole pieces.
    pub fn ordered(&self, piece: usize) -> f64 {
        self.pieces.get(piece).map_or(0.0, |it| it.1)
    }

    /// The totals of `plan`. A roll weighs as much for its length as its pieces do.
    pub fn totals(&self, problem: &Problem, plan: &Plan) -> WeightTotals {
        let ordered = self.pieces.iter().map(|it| it.1).sum();
        let mut totals = WeightTotals { ordered, ..WeightTotals::default() };
        for layout in plan.layouts() {
            let weight: f64 =
                layout.runs.iter().map(|it| it.count as f64 * self.each(it.piece)).sum();
            let cut: u64 =
                layout.runs.iter().map(|it| it.count * problem.pieces[it.piece].length).sum();
            let (length, rate) =
                (problem.stocks[layout.stock].length, layout.count * weight / cut as f64);
            totals.cut += layout.count * weight;
            totals.stock += rate * length as f64;
            totals.waste += rate
                * (length - cut - if layout.keeps_offcut { layout.leftover } else { 0 }) as f64;
        }
        totals
    }
}
