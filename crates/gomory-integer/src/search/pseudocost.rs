//! What branching on each column has achieved so far (Bénichou and others 1971).

use gomory_core::{Col, IdVec};

use crate::domain::Change;

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    value: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.count = self.count.saturating_add(1);
        self.value += (value - self.value) / f64::from(self.count);
    }

    fn or(self, other: Self) -> f64 {
        if self.count > 0 { self.value } else { other.value }
    }
}

/// The record of one direction of one column.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// The rise of the objective for each unit moved.
    gain: Mean,
    /// The number of bounds that propagation then changed.
    inferences: Mean,
    /// How often no solution was left.
    failure: Mean,
}

#[derive(Clone, Debug)]
pub(crate) struct Pseudocosts {
    /// Down, then up.
    records: IdVec<Col, [Record; 2]>,
    overall: Record,
}

impl Pseudocosts {
    pub(crate) fn new(columns: usize) -> Self {
        Self { records: vec![Default::default(); columns].into(), overall: Record::default() }
    }

    /// Starts from the records of the search before a restart, each counting as one observation.
    pub(crate) fn inherit(&mut self, earlier: &Self, column: impl Fn(Col) -> Col) {
        self.overall = earlier.overall;
        for (index, records) in self.records.iter_mut().enumerate() {
            *records = earlier.records[column(Col::new(index))];
            records.iter_mut().for_each(|record| record.gain.count = record.gain.count.min(1));
        }
    }

    fn both(&mut self, change: Change) -> [&mut Record; 2] {
        [&mut self.records[change.col][usize::from(!change.is_upper)], &mut self.overall]
    }

    pub(crate) fn observe_gain(&mut self, change: Change, gain: f64, distance: f64) {
        if distance > 1e-4 && gain.is_finite() {
            for record in self.both(change) {
                record.gain.add(gain.max(0.0) / distance);
                record.failure.add(0.0);
            }
        }
    }

    pub(crate) fn observe_failure(&mut self, change: Change) {
        self.both(change).into_iter().for_each(|record| record.failure.add(1.0));
    }

    pub(crate) fn observe_inferences(&mut self, change: Change, count: usize) {
        self.both(change).into_iter().for_each(|record| record.inferences.add(count as f64));
    }

    /// The number of gains seen in the direction that has fewer.
    pub(crate) fn observations(&self, col: Col) -> u32 {
        self.records[col][0].gain.count.min(self.records[col][1].gain.count)
    }

    /// The expected gains of rounding `value` down and up.
    pub(crate) fn gains(&self, col: Col, value: f64) -> [f64; 2] {
        let (part, [down, up]) = (value - value.floor(), &self.records[col]);
        [part * down.gain.or(self.overall.gain), (1.0 - part) * up.gain.or(self.overall.gain)]
    }

    fn inferences(&self, col: Col) -> [f64; 2] {
        self.records[col].map(|record| record.inferences.or(self.overall.inferences))
    }

    /// The hybrid score of Achterberg and Berthold (2009): the product of the two gains decides,
    /// and where they are alike or zero, inferences and failures do.
    pub(crate) fn score(&self, col: Col, gains: [f64; 2]) -> f64 {
        let relative = |[down, up]: [f64; 2], mean: f64, least: f64| {
            let mean = mean.max(1e-6);
            let product = (down / mean).max(least) * (up / mean).max(least);
            product / (1.0 + product)
        };
        let failures = self.records[col].map(|record| record.failure.or(self.overall.failure));
        relative(gains, self.overall.gain.value, 1e-3)
            + 1e-4 * relative(self.inferences(col), self.overall.inferences.value, 0.1)
            + 1e-4 * relative(failures, self.overall.failure.value, 0.1)
    }
}
