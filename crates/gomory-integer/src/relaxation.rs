//! The linear relaxation: the kernel's simplex, with the pool's rows coming and going.

use std::sync::Arc;

use gomory_core::{Basis, Bounds, Col, Limit, Method, Monitor, Row, Status, tolerance};
use gomory_pivot::{End, Simplex, Snapshot};
use rustc_hash::FxHashMap;

use crate::domain::Domain;
use crate::pool::{Inequality, Pool};
use crate::program::Program;

/// The tolerance on reduced costs with which an optimum is polished.
const TIGHTEST: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Relaxation {
    pub(crate) simplex: Simplex,
    pub(crate) pool: Pool,
    /// The number of the program's own rows, which come first.
    written: usize,
    /// The pool's key of each further row. Stored bases share the list until it changes.
    extra: Arc<Vec<u64>>,
    saved: Snapshot,
    /// Whether nothing has been solved yet.
    is_cold: bool,
}

/// A basis that stays usable when rows come and go.
pub(crate) struct StoredBasis {
    basis: Basis,
    extra: Arc<Vec<u64>>,
}

/// A row of the relaxation, whether written or found.
#[derive(Clone, Copy)]
pub(crate) struct RowView<'a> {
    pub(crate) entries: &'a [(Col, f64)],
    pub(crate) sides: Bounds,
    pub(crate) step: f64,
}

impl Relaxation {
    pub(crate) fn new(simplex: Simplex) -> Self {
        let (pool, extra, saved) = Default::default();
        Self { written: simplex.row_count(), simplex, pool, extra, saved, is_cold: true }
    }

    /// Saves the state of the simplex method, for a trial or a dive that changes only bounds.
    pub(crate) fn save(&mut self) {
        self.simplex.save(&mut self.saved);
    }

    pub(crate) fn restore(&mut self) {
        self.simplex.restore(&self.saved);
    }

    /// Solves within the domain's bounds on integer columns.
    pub(crate) fn solve(
        &mut self,
        domain: &mut Domain,
        method: Method,
        threads: usize,
        monitor: &mut Monitor<'_>,
    ) -> End {
        self.take_bounds(domain);
        let end = match std::mem::take(&mut self.is_cold) && method == Method::Auto {
            true => gomory_lp::solve_root(&mut self.simplex, threads, monitor),
            false => self.simplex.solve(method, monitor),
        };
        if end != End::Stopped(Limit::Numerical) {
            return end;
        }
        self.simplex.set_basis(&Basis::default());
        self.simplex.solve(Method::Auto, monitor)
    }

    /// Solves on from an optimum with the tightest tolerances, for prices that prove more.
    pub(crate) fn polish(&mut self, monitor: &mut Monitor<'_>) -> End {
        self.simplex.set_tolerances(tolerance::PRIMAL, TIGHTEST);
        self.simplex.set_basis(&self.simplex.basis());
        let end = self.simplex.solve(Method::Primal, monitor);
        self.simplex.set_tolerances(tolerance::PRIMAL, tolerance::DUAL);
        end
    }

    pub(crate) fn take_bounds(&mut self, domain: &mut Domain) {
        domain.take_moved(|col, bounds| {
            if self.simplex.column_bounds(col) != bounds {
                self.simplex.set_column_bounds(col, bounds);
            }
        });
    }

    pub(crate) fn found_rows(&self) -> impl Iterator<Item = &Inequality> {
        self.extra.iter().filter_map(|&key| self.pool.get(key)).map(|member| &member.row)
    }

    pub(crate) fn rows<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = RowView<'a>> {
        let written = program.rows.enumerated().map(|(row, entries)| RowView {
            entries,
            sides: program.sides[row],
            step: program.steps[row],
        });
        written.chain(self.found_rows().map(|row| RowView {
            entries: &row.entries,
            sides: Bounds::at_most(row.upper),
            step: row.step,
        }))
    }

    /// Brings in up to `most` of the pool's rows that cut `point` off, and says whether any does.
    pub(crate) fn add_violated(
        &mut self,
        point: &[f64],
        bounds: &[Bounds],
        most: usize,
        monitor: &mut Monitor<'_>,
    ) -> bool {
        let chosen = self.pool.select(point, bounds, most);
        for &key in &chosen {
            monitor.stats_mut().cuts += u64::from(self.bring_in(key));
        }
        !chosen.is_empty()
    }

    pub(crate) fn add_all(&mut self, keys: &[u64]) {
        for &key in keys {
            self.bring_in(key);
        }
    }

    /// Adds a row of the pool, and says whether it is a cut of our own that is new to the relaxation.
    fn bring_in(&mut self, key: u64) -> bool {
        let Some(member) = self.pool.get_mut(key).filter(|member| !member.in_use) else {
            return false;
        };
        self.simplex.add_row(Bounds::at_most(member.row.upper), member.row.entries.iter().copied());
        Arc::make_mut(&mut self.extra).push(key);
        (member.in_use, member.idle) = (true, 0);
        !std::mem::replace(&mut member.counted, true) && !member.from_oracle
    }

    /// Notes which found rows the current optimum does not need.
    pub(crate) fn age(&mut self) {
        for (index, &key) in self.extra.iter().enumerate() {
            let slack = self.simplex.row_status(Row::new(self.written + index)) == Status::Basic;
            if let Some(member) = self.pool.get_mut(key) {
                member.idle = if slack { member.idle + 1 } else { 0 };
            }
        }
    }

    /// Returns to the pool the slack rows that have not been needed `age` times in a row, and
    /// says whether there were any.
    pub(crate) fn drop_idle(&mut self, age: u32) -> bool {
        let mut keep = vec![true; self.extra.len()];
        for (index, &key) in self.extra.iter().enumerate() {
            if let Some(member) = self.pool.get_mut(key)
                && member.idle >= age
                && self.simplex.row_status(Row::new(self.written + index)) == Status::Basic
            {
                (member.in_use, member.idle, keep[index]) = (false, 0, false);
            }
        }
        let any = keep.contains(&false);
        if any {
            let written = self.written;
            self.simplex.retain_rows(|row| row.index() < written || keep[row.index() - written]);
            let kept = self.extra.iter().zip(keep).filter(|(_, keep)| *keep);
            self.extra = Arc::new(kept.map(|(&key, _)| key).collect());
        }
        any
    }

    pub(crate) fn store_basis(&self) -> StoredBasis {
        StoredBasis { basis: self.simplex.basis(), extra: Arc::clone(&self.extra) }
    }

    /// Returns to a basis, with the rows that were binding in it.
    pub(crate) fn load_basis(&mut self, stored: &StoredBasis) {
        if Arc::ptr_eq(&stored.extra, &self.extra) {
            return self.simplex.set_basis(&stored.basis);
        }
        let (written, found) = stored.basis.rows().split_at(self.written);
        let mut binding = FxHashMap::default();
        for (&key, &status) in stored.extra.iter().zip(found) {
            if status != Status::Basic {
                binding.insert(key, status);
                self.bring_in(key);
            }
        }
        let found = self.extra.iter().map(|key| *binding.get(key).unwrap_or(&Status::Basic));
        let rows = written.iter().copied().chain(found).collect();
        self.simplex.set_basis(&Basis::new(stored.basis.columns().clone(), rows));
    }
}

impl StoredBasis {
    pub(crate) fn bytes(&self) -> usize {
        let list = size_of_val(self.extra.as_slice());
        size_of::<Self>() + self.basis.columns().len() + self.basis.rows().len() + list
    }
}
