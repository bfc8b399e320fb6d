//! The paper's β: the hours that a lot takes.

use crate::Error;
use crate::error::check_numbers;

/// The hours that one period's lot takes. Making nothing takes none.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Labour {
    /// A set-up plus a rate.
    Linear {
        /// Hours for a lot of any size.
        setup: f64,
        /// Hours for each unit.
        unit: f64,
    },
    /// The least of several `(setup, unit)`, such as one for each way of making the product. Every
    /// concave, rising and piecewise-linear function has this form.
    Concave(Vec<(f64, f64)>),
    /// Whole units, made in batches that take as long full or not.
    Batches {
        /// Hours for a lot of any size.
        setup: f64,
        /// Hours for each unit.
        unit: f64,
        /// The units in a full batch.
        size: u32,
        /// Hours for each batch that is begun.
        batch: f64,
    },
    /// The hours for a lot of 1, 2, 3, ... whole units. `None` rules that lot out, and so does the
    /// end of the table.
    Table(Vec<Option<f64>>),
}

/// The lots from `least` to `most`, which take `fixed + unit·lot` hours.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) least: f64,
    pub(crate) most: f64,
    pub(crate) fixed: f64,
    pub(crate) unit: f64,
}

/// Hours for a lot, for each unit and, with its size, for each batch that is begun.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rates {
    pub(crate) setup: f64,
    pub(crate) unit: f64,
    pub(crate) batch: Option<(f64, f64)>,
}

impl Rates {
    /// The hours for a lot, with the batches of `begun` units in full and any more in proportion.
    pub(crate) fn hours(&self, lot: f64, begun: f64) -> f64 {
        let batches = |(size, hours): (f64, f64)| hours * (begun / size).ceil().max(lot / size);
        self.setup + self.unit * lot + self.batch.map_or(0.0, batches)
    }
}

impl Labour {
    /// The table of any function, for lots of 1 to `largest` units. Infinity rules a lot out.
    pub fn from_fn(largest: u32, hours: impl Fn(u32) -> f64) -> Self {
        Self::Table((1..=largest).map(hours).map(|h| (h != f64::INFINITY).then_some(h)).collect())
    }

    /// The hours for a lot: infinite if it is ruled out.
    pub fn hours(&self, lot: f64) -> f64 {
        match *self {
            _ if lot <= 0.0 => 0.0,
            Self::Linear { setup, unit } => setup + unit * lot,
            Self::Concave(ref ways) => {
                ways.iter().map(|(setup, unit)| setup + unit * lot).fold(f64::INFINITY, f64::min)
            }
            _ if lot.fract() != 0.0 => f64::INFINITY,
            Self::Batches { setup, unit, size, batch } => {
                setup + unit * lot + batch * (lot / f64::from(size)).ceil()
            }
            Self::Table(ref hours) => {
                hours.get(lot as usize - 1).copied().flatten().unwrap_or(f64::INFINITY)
            }
        }
    }

    /// Whether lots are whole numbers.
    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Batches { .. } | Self::Table(_))
    }

    /// The hours for a lot and for a unit, and the size and hours of a batch, if those are all.
    pub(crate) fn rates(&self) -> Option<Rates> {
        match *self {
            Self::Linear { setup, unit } => Some(Rates { setup, unit, batch: None }),
            Self::Batches { setup, unit, size, batch } => {
                Some(Rates { setup, unit, batch: (batch > 0.0).then_some((size.into(), batch)) })
            }
            _ => None,
        }
    }

    /// The largest lot that can be of use, if `total` units are needed.
    pub(crate) fn largest(&self, total: f64) -> f64 {
        if let Self::Table(hours) = self { hours.len() as f64 } else { total }
    }

    /// Linear pieces, of which a lot may take any that holds it.
    pub(crate) fn pieces(&self, total: f64) -> Vec<Piece> {
        let any = |&(fixed, unit): &(f64, f64)| Piece { least: 0.0, most: total, fixed, unit };
        match *self {
            Self::Linear { setup, unit } => vec![any(&(setup, unit))],
            Self::Concave(ref ways) => ways.iter().map(any).collect(),
            Self::Batches { setup, unit, size, batch } => {
                let (size, counts) = (f64::from(size), (1..).map(f64::from));
                let piece = |n: f64| Piece {
                    least: 0.0,
                    most: total.min(n * size),
                    fixed: setup + n * batch,
                    unit,
                };
                counts.take_while(|n| (n - 1.0) * size < total).map(piece).collect()
            }
            Self::Table(ref table) => {
                let mut pieces: Vec<Piece> = Vec::new();
                let lots =
                    table.iter().zip(1..).filter_map(|(h, lot)| Some((f64::from(lot), (*h)?)));
                for (lot, hours) in lots {
                    match pieces.last_mut().filter(|last| last.most + 1.0 == lot) {
                        Some(last) if last.least == last.most => {
                            let unit = hours - last.fixed;
                            (last.most, last.fixed, last.unit) = (lot, hours - unit * lot, unit);
                        }
                        Some(last)
                            if (last.fixed + last.unit * lot - hours).abs() <= 1e-12 * hours =>
                        {
                            last.most = lot;
                        }
                        _ => pieces.push(Piece { least: lot, most: lot, fixed: hours, unit: 0.0 }),
                    }
                }
                pieces
            }
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let hours = match *self {
            Self::Linear { setup, unit } => return check_numbers("hours", &[setup, unit]),
            Self::Concave(ref ways) => ways.iter().flat_map(|way| [way.0, way.1]).collect(),
            Self::Batches { size: 0, .. } => {
                return Err(Error::Labour("a batch must hold a unit or more"));
            }
            Self::Batches { setup, unit, batch, .. } => vec![setup, unit, batch],
            Self::Table(ref hours) => hours.iter().flatten().copied().collect(),
        };
        if hours.is_empty() {
            return Err(Error::Labour("the labour function allows no lot"));
        }
        check_numbers("hours", &hours)
    }
}
