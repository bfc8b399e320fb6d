//! What branching on each key has achieved so far (Bénichou and others 1971).

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::Side;

/// A move shorter than this says nothing about the gain for each unit.
const LEAST_DISTANCE: f64 = 1e-4;
/// A mean below this is round-off.
const LEAST_MEAN: f64 = 1e-6;
/// The share of the mean that a side counts for at least: in gains, and in what breaks their ties.
const LEAST_GAIN: f64 = 1e-3;
const LEAST_COUNT: f64 = 0.1;
/// The weight of inferences and of failures, beside gains.
const TIE_WEIGHT: f64 = 1e-4;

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

    #[inline]
    fn or(self, other: Self) -> f64 {
        if self.count > 0 { self.value } else { other.value }
    }
}

/// The record of one side of one key.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// The rise of the relaxation for each unit moved.
    gain: Mean,
    /// The number of decisions that were implied.
    inferences: Mean,
    /// How often no solution was left.
    failure: Mean,
}

const UNSEEN: [Record; 2] = {
    let none = Mean { value: 0.0, count: 0 };
    [Record { gain: none, inferences: none, failure: none }; 2]
};

/// One thing seen of one child.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Observation {
    Gain(f64),
    Failure,
    Inferences(usize),
}

/// The gains, inferences and failures that each side of each key has brought.
///
/// A key that has not been seen is taken to be like the mean of all.
#[derive(Clone, Debug)]
pub struct Pseudocosts<K> {
    records: FxHashMap<K, [Record; 2]>,
    overall: Record,
    /// The mean gain of all keys, down and up.
    sides: [Mean; 2],
    prior: f64,
    shortest: f64,
}

impl<K> Default for Pseudocosts<K> {
    fn default() -> Self {
        let (records, overall, sides) = Default::default();
        Self { records, overall, sides, prior: 0.0, shortest: 0.0 }
    }
}

impl<K: Copy + Eq + Hash> Pseudocosts<K> {
    /// Steadies the estimates, for bounds that are noisy and candidates that are never tried. A
    /// key's gains are mixed with `prior` observations of the mean on that side, and a move counts
    /// as `shortest` at least. Default: 0 for both.
    #[must_use]
    pub fn damped(self, prior: f64, shortest: f64) -> Self {
        Self { prior: prior.max(0.0), shortest: shortest.max(0.0), ..self }
    }

    /// The pseudocosts for a restart, given each new key with its old one. What is known of a key
    /// counts as one observation.
    #[must_use]
    pub fn inherit(&self, keys: impl IntoIterator<Item = (K, K)>) -> Self {
        let known = keys.into_iter().filter_map(|(new, old)| Some((new, *self.records.get(&old)?)));
        let mut records: FxHashMap<_, _> = known.collect();
        for record in records.values_mut().flatten() {
            record.gain.count = record.gain.count.min(1);
        }
        Self { records, ..*self }
    }

    /// The number of gains seen on the side that has fewer.
    pub(crate) fn observations(&self, key: K) -> u32 {
        self.records.get(&key).map_or(0, |[down, up]| down.gain.count.min(up.gain.count))
    }

    /// How many children of this key held no solution.
    pub fn failures(&self, key: K) -> u32 {
        let count = |side: &Record| side.failure.value * f64::from(side.failure.count);
        self.records.get(&key).map_or(0, |[down, up]| (count(down) + count(up)).round() as u32)
    }

    /// The expected gains down and up, from `fraction` of the way between the two.
    pub fn gains(&self, key: K, fraction: f64) -> [f64; 2] {
        self.gains_of(self.record(key), fraction)
    }

    /// The expected gains, and their score.
    pub(crate) fn estimate(&self, key: K, fraction: f64) -> ([f64; 2], f64) {
        let record = self.record(key);
        let gains = self.gains_of(record, fraction);
        (gains, self.score_of(record, gains))
    }

    pub(crate) fn score(&self, key: K, gains: [f64; 2]) -> f64 {
        self.score_of(self.record(key), gains)
    }

    fn record(&self, key: K) -> &[Record; 2] {
        self.records.get(&key).unwrap_or(&UNSEEN)
    }

    fn gains_of(&self, record: &[Record; 2], fraction: f64) -> [f64; 2] {
        let rate = |side: usize| {
            let (own, count) = (record[side].gain, f64::from(record[side].gain.count));
            if self.prior == 0.0 {
                return own.or(self.overall.gain);
            }
            let mean = self.sides[side].or(self.overall.gain);
            (count * own.value + self.prior * mean) / (count + self.prior)
        };
        [fraction * rate(0), (1.0 - fraction) * rate(1)]
    }

    /// The hybrid score of Achterberg and Berthold (2009): the product of the two gains decides,
    /// and where they are alike or zero, inferences and failures do.
    fn score_of(&self, [down, up]: &[Record; 2], gains: [f64; 2]) -> f64 {
        let relative = |[down, up]: [f64; 2], mean: Mean, least: f64| {
            let mean = mean.value.max(LEAST_MEAN);
            let product = (down / mean).max(least) * (up / mean).max(least);
            1.0 - 1.0 / (1.0 + product)
        };
        let count =
            |down: Mean, up: Mean, all| relative([down.or(all), up.or(all)], all, LEAST_COUNT);
        let inferences = count(down.inferences, up.inferences, self.overall.inferences);
        let failures = count(down.failure, up.failure, self.overall.failure);
        relative(gains, self.overall.gain, LEAST_GAIN) + TIE_WEIGHT * (inferences + failures)
    }

    /// What a rise over a distance teaches, if anything. An infinite rise is a failure.
    pub(crate) fn lesson(&self, rise: f64, distance: f64) -> Option<Observation> {
        if rise == f64::INFINITY {
            return Some(Observation::Failure);
        }
        let distance = distance.max(self.shortest);
        let rate = rise.max(0.0) / distance;
        (distance > LEAST_DISTANCE && rise.is_finite() && rate.is_finite())
            .then_some(Observation::Gain(rate))
    }

    pub(crate) fn observe(&mut self, key: K, side: Side, observation: Observation) {
        if let Observation::Gain(rate) = observation {
            self.sides[side.index()].add(rate);
        }
        for record in [&mut self.records.entry(key).or_default()[side.index()], &mut self.overall] {
            match observation {
                Observation::Gain(rate) => {
                    record.gain.add(rate);
                    record.failure.add(0.0);
                }
                Observation::Failure => record.failure.add(1.0),
                Observation::Inferences(count) => record.inferences.add(count as f64),
            }
        }
    }

    /// Notes that a key is branched on, and returns the number of keys seen.
    pub(crate) fn register(&mut self, key: K) -> usize {
        self.records.entry(key).or_default();
        self.records.len()
    }
}
