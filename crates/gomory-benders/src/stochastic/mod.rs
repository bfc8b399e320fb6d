//! Stochastic programs: a core model, and what each scenario changes in it.

mod extensive;
mod solve;
mod tree;

use gomory_core::{Bounds, Col, Model, Row};

pub use self::tree::{Branch, MultiStage, Node};
use crate::Error;

/// A number of the core, after its first stage, that a scenario replaces.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Change {
    /// The bounds on a row's activity, which hold its right-hand side.
    RowBounds(Row, Bounds),
    /// The bounds on a column's value.
    ColumnBounds(Col, Bounds),
    /// A column's coefficient in the objective.
    Cost(Col, f64),
    /// A coefficient. The column may be of the row's stage or an earlier one.
    Entry(Row, Col, f64),
    /// A column's lower bound alone.
    ColumnLower(Col, f64),
    /// A column's upper bound alone.
    ColumnUpper(Col, f64),
}

impl Change {
    /// Requires its number to be usable.
    fn check(&self) -> Result<(), Error> {
        let is_usable = match *self {
            Self::RowBounds(_, bounds) | Self::ColumnBounds(_, bounds) => bounds.is_valid(),
            Self::Cost(_, value) | Self::Entry(_, _, value) => value.is_finite(),
            Self::ColumnLower(_, lower) => Bounds::at_least(lower).is_valid(),
            Self::ColumnUpper(_, upper) => Bounds::at_most(upper).is_valid(),
        };
        let unusable = || Error::Stages("a scenario holds a number that is not finite".into());
        is_usable.then_some(()).ok_or_else(unusable)
    }
}

/// A probability and the changes that come with it. Of two changes to one number the later holds.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Scenario {
    probability: f64,
    changes: Vec<Change>,
}

impl Scenario {
    /// A scenario. Probabilities are used as given, and never rescaled.
    pub fn new(probability: f64, changes: impl IntoIterator<Item = Change>) -> Self {
        Self { probability, changes: changes.into_iter().collect() }
    }

    /// Its weight in the objective.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// What it replaces in the core.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }
}

/// Independent of all others, it takes one of its outcomes.
#[derive(Clone, Debug, PartialEq)]
struct Factor {
    outcomes: Vec<Scenario>,
    /// The running sums of their probabilities.
    sums: Vec<f64>,
}

/// The running sums of the probabilities of a factor's outcomes.
fn running_sums<'a>(outcomes: impl IntoIterator<Item = &'a Scenario>) -> Result<Vec<f64>, Error> {
    let (mut sums, mut sum) = (Vec::new(), 0.0);
    for Scenario { probability, .. } in outcomes {
        if !(probability.is_finite() && *probability >= 0.0) {
            return Err(Error::Stages(format!("{probability} is no probability")));
        }
        sum += probability;
        sums.push(sum);
    }
    if sum <= 0.0 {
        return Err(Error::Stages("a factor has no outcome of positive probability".into()));
    }
    Ok(sums)
}

/// Decide the first stage now, so that its cost and the expected cost of the second are best.
///
/// The scenarios are all combinations of one outcome from each factor. They are made when needed,
/// so a process keeps only those that it solves.
#[derive(Clone, Debug)]
pub struct TwoStage {
    core: Model,
    first_rows: usize,
    first_columns: usize,
    factors: Vec<Factor>,
    /// The size and seed of the sample that stands for all scenarios.
    sample: Option<(usize, u64)>,
}

impl TwoStage {
    /// A program with more scenarios than this must be [sampled](Self::sample).
    pub const MOST_SCENARIOS: usize = 10_000_000;

    /// A program whose first stage is the first `rows` and `columns` of `core`.
    pub fn new(core: Model, rows: usize, columns: usize) -> Result<Self, Error> {
        core.validate()?;
        core.refuse_disjunctions("a stochastic program")?;
        if rows > core.row_count() || columns > core.column_count() {
            return Err(Error::Stages("the first stage is larger than the core".into()));
        }
        let is_early =
            |(row, col, _): &(Row, Col, f64)| row.index() < rows && col.index() >= columns;
        if let Some((row, col, _)) = core.entries().find(is_early) {
            let (row, col) = (core.row_name(row), core.column_name(col));
            let cause = format!("first-stage row {row} holds second-stage column {col}");
            return Err(Error::Stages(cause));
        }
        Ok(Self {
            core,
            first_rows: rows,
            first_columns: columns,
            factors: Vec::new(),
            sample: None,
        })
    }

    /// Adds an independent random factor. A plain list of scenarios is a program's only factor.
    pub fn add_factor(&mut self, outcomes: Vec<Scenario>) -> Result<(), Error> {
        let sums = running_sums(&outcomes)?;
        outcomes.iter().flat_map(Scenario::changes).try_for_each(|change| self.admit(change))?;
        self.factors.push(Factor { outcomes, sums });
        Ok(())
    }

    /// Requires a change to put a usable number in the second stage.
    pub fn admit(&self, change: &Change) -> Result<(), Error> {
        let is_row = |row: Row| (self.first_rows..self.core.row_count()).contains(&row.index());
        let is_column = |col: Col, from| (from..self.core.column_count()).contains(&col.index());
        let is_placed = match *change {
            Change::RowBounds(row, _) => is_row(row),
            Change::Entry(row, col, _) => is_row(row) && is_column(col, 0),
            Change::ColumnBounds(col, _)
            | Change::Cost(col, _)
            | Change::ColumnLower(col, _)
            | Change::ColumnUpper(col, _) => is_column(col, self.first_columns),
        };
        if !is_placed {
            return Err(Error::Stages("only the second stage can have random data".into()));
        }
        change.check()
    }

    /// Replaces the scenarios by `count` equally likely draws, which depend only on the seed.
    pub fn sample(&mut self, count: usize, seed: u64) {
        self.sample = Some((count.max(1), seed));
    }

    /// The size and seed of the sample, if one was drawn.
    pub fn sampled(&self) -> Option<(usize, u64)> {
        self.sample
    }

    /// The model of one scenario, with the first stage first.
    pub fn core(&self) -> &Model {
        &self.core
    }

    /// The number of first-stage rows.
    pub fn first_rows(&self) -> usize {
        self.first_rows
    }

    /// The number of first-stage columns.
    pub fn first_columns(&self) -> usize {
        self.first_columns
    }

    /// A second-stage column that is integer, if there is one.
    pub fn integer_recourse(&self) -> Option<Col> {
        self.core.columns().skip(self.first_columns).find(|&col| self.core.is_integer(col))
    }

    /// The number of scenarios, or an error with that number if it is above the limit.
    pub fn scenario_count(&self) -> Result<usize, Error> {
        let sizes: Vec<usize> = match self.sample {
            Some((count, _)) => vec![count],
            None => self.factors.iter().map(|factor| factor.outcomes.len()).collect(),
        };
        let count = match sizes.iter().try_fold(1_usize, |count, &size| count.checked_mul(size)) {
            Some(count) if count <= Self::MOST_SCENARIOS => return Ok(count),
            Some(count) => count.to_string(),
            None => {
                let digits: f64 = sizes.iter().map(|&size| (size as f64).log10()).sum();
                format!("about {:.1}e{}", 10_f64.powf(digits.fract()), digits.floor())
            }
        };
        Err(Error::Scenarios { count, limit: Self::MOST_SCENARIOS })
    }

    /// The scenario of this number, counted from 0. The last factor varies fastest.
    pub fn scenario(&self, number: usize) -> Scenario {
        let chosen = self.outcomes(number);
        let probability = match self.sample {
            Some((count, _)) => 1.0 / count as f64,
            None => chosen.iter().rev().map(|outcome| outcome.probability).product(),
        };
        Scenario::new(probability, chosen.iter().flat_map(|it| it.changes.iter().copied()))
    }

    /// The outcome of each factor in the [scenario](Self::scenario) of this number.
    pub fn outcomes(&self, number: usize) -> Vec<&Scenario> {
        let mut rest = number;
        let mut draws = self.sample.map(|(_, seed)| {
            let stream = fastrand::Rng::with_seed(seed).u64(..);
            fastrand::Rng::with_seed(fastrand::Rng::with_seed(stream ^ number as u64).u64(..))
        });
        let mut chosen = Vec::with_capacity(self.factors.len());
        for Factor { outcomes, sums } in self.factors.iter().rev() {
            if let Some(draws) = &mut draws {
                let draw = draws.f64() * sums[sums.len() - 1];
                chosen
                    .push(&outcomes[sums.partition_point(|&sum| sum <= draw).min(sums.len() - 1)]);
            } else {
                chosen.push(&outcomes[rest % outcomes.len()]);
                rest /= outcomes.len();
            }
        }
        chosen.reverse();
        chosen
    }
}
