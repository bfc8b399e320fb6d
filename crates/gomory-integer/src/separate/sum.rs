//! A sparse sum of rows.

use gomory_core::{Col, IdVec};

/// The share of a term below which what is left of a cancellation counts as zero.
pub(super) const CANCELLED: f64 = 1e-13;

/// Dense values with a list of the places that were touched, so that clearing is cheap.
#[derive(Clone, Default)]
pub(super) struct Sum {
    values: IdVec<Col, f64>,
    listed: IdVec<Col, bool>,
    list: Vec<Col>,
}

impl Sum {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            values: vec![0.0; columns].into(),
            listed: vec![false; columns].into(),
            list: vec![],
        }
    }

    #[inline]
    pub(super) fn add(&mut self, col: Col, value: f64) {
        if !std::mem::replace(&mut self.listed[col], true) {
            self.list.push(col);
        }
        let sum = self.values[col] + value;
        self.values[col] = if sum.abs() <= CANCELLED * value.abs() { 0.0 } else { sum };
    }

    pub(super) fn add_row(&mut self, entries: &[(Col, f64)], weight: f64) {
        entries.iter().for_each(|&(col, a)| self.add(col, weight * a));
    }

    pub(super) fn get(&self, col: Col) -> f64 {
        self.values[col]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Col, f64)> {
        self.list.iter().map(|&col| (col, self.values[col])).filter(|entry| entry.1 != 0.0)
    }

    pub(super) fn clear(&mut self) {
        for col in self.list.drain(..) {
            (self.values[col], self.listed[col]) = (0.0, false);
        }
    }
}
