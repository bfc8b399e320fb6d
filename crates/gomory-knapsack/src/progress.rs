//! What a method reports while it runs, and what it returns.

use gomory_core::Monitor;

use crate::lot::Lot;

/// What a method returns, in reduced units.
pub(crate) struct Found {
    /// Pairs of an item and a number of copies. An item may appear more than once.
    pub taken: Vec<(usize, i64)>,
    pub value: i64,
    pub bound: i64,
}

impl Found {
    /// The part of a packing that lies in `lots`.
    pub(crate) fn of(lots: &[Lot], counts: &[u64], bound: i64) -> Self {
        let taken = lots.iter().map(|lot| (lot.item, counts[lot.item] as i64)).collect();
        let value = lots.iter().map(|lot| lot.value * counts[lot.item] as i64).sum();
        Self { taken, value, bound }
    }
}

/// Reports to the monitor in the problem's own units, but not so often that it costs time.
pub(crate) struct Watch<'a, 'b> {
    monitor: &'a mut Monitor<'b>,
    base: u64,
    unit: u64,
    work: usize,
}

impl<'a, 'b> Watch<'a, 'b> {
    const WORK_BETWEEN_REPORTS: usize = 1 << 16;

    /// A reduced value `v` stands for `base + unit·v`.
    pub(crate) fn new(monitor: &'a mut Monitor<'b>, base: u64, unit: u64) -> Self {
        Self { monitor, base, unit, work: 0 }
    }

    pub(crate) fn must_stop(&mut self, work: usize, value: i64, bound: i64) -> bool {
        self.work += work;
        if self.work < Self::WORK_BETWEEN_REPORTS {
            return false;
        }
        self.work = 0;
        let [value, bound] = [value, bound.max(value)].map(|v| Some(self.original(v) as f64));
        self.monitor.report("packing", value, bound).is_err()
    }

    pub(crate) fn original(&self, value: i64) -> u64 {
        self.base + self.unit * value as u64
    }
}
