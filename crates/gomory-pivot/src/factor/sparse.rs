//! `P` as sparse factors `B = L·U`, kept up to date as Forrest and Tomlin (1972) do.
//!
//! Both factors are indexed by *slots*, in pivot order. An update retires the slot of the leaving
//! column and opens a new last one: its column of `U` is the entering column after `L`, and its
//! row of `L` is the combination that clears the retired row of `U`. So both stay triangular and
//! only ever grow. A retired slot has a zero in place of its reciprocal diagonal, which discards
//! whatever old entries still send to it.

use super::elimination::Elimination;
use super::triangle::Sweep;
use crate::lists::{Entry, Lists};
use crate::simd;
use crate::work::Work;

/// A result expected to be denser than this is found without marking its nonzeros.
const DENSE_RESULT: f64 = 0.3;
/// The most updates between factorings, for accuracy's sake.
const MOST_UPDATES: usize = 1000;
/// What factoring costs for each entry that it handles, in entries of a solve.
const BUILD_COST: usize = 10;

#[derive(Clone, Debug, Default)]
pub(super) struct Sparse {
    lower_columns: Lists,
    lower_rows: Lists,
    upper_columns: Lists,
    upper_rows: Lists,
    /// A bit for each column of `L` that has entries.
    lower_busy: Vec<u64>,
    /// The reciprocal of the diagonal of `U`.
    scale: Vec<f64>,
    slot_of_row: Vec<u32>,
    row_of_slot: Vec<u32>,
    slot_of_position: Vec<u32>,
    position_of_slot: Vec<u32>,
    /// The leading slots with nothing off the diagonal, which are mostly those of logicals.
    bare: usize,
    wear: Wear,
    sweep: Sweep,
    /// The entering column after `L`.
    spike: Vec<Entry>,
    /// The leaving position's row of `U⁻¹`.
    combination: Vec<Entry>,
}

/// Factoring again pays once the updates have slowed the solves by as much as it costs.
#[derive(Clone, Copy, Debug, Default)]
struct Wear {
    build_cost: f64,
    fresh_entries: usize,
    added_entries: usize,
    solve_work: usize,
    lost_work: f64,
}

impl Sparse {
    pub(super) fn assemble(
        &mut self,
        elimination: &Elimination,
        columns: &Lists,
        heads: &[u32],
        overhead: usize,
    ) {
        let side = heads.len();
        self.row_of_slot.clone_from(&elimination.row_of_slot);
        self.slot_of_row.clone_from(&elimination.slot_of_row);
        self.position_of_slot.clone_from(&elimination.position_of_slot);
        self.slot_of_position.clone_from(&elimination.slot_of_position);
        self.lower_columns.clear();
        self.upper_columns.clear();
        self.lower_busy.clear();
        self.lower_busy.resize(side.div_ceil(64), 0);
        self.scale.clear();
        let mut entries = side;
        for slot in 0..side {
            let mut pivot = 1.0;
            let column = columns.get(heads[self.position_of_slot[slot] as usize] as usize);
            elimination.visit_column(slot, column, |entry| match entry.index().cmp(&slot) {
                std::cmp::Ordering::Less => self.upper_columns.write(entry),
                std::cmp::Ordering::Equal => pivot = entry.value(),
                std::cmp::Ordering::Greater => self.lower_columns.write(entry),
            });
            self.upper_columns.close(0);
            self.lower_columns.close(0);
            let scale = 1.0 / pivot;
            self.scale.push(scale);
            let lower = self.lower_columns.get_mut(slot);
            lower.iter_mut().for_each(|e| *e = Entry::new(e.index(), e.value() * scale));
            self.lower_busy[slot / 64] |= u64::from(!lower.is_empty()) << (slot % 64);
            entries += lower.len() + self.upper_columns.len(slot);
        }
        self.lower_rows.transpose(&self.lower_columns, side);
        self.upper_rows.transpose(&self.upper_columns, side);
        let is_bare = |&slot: &usize| self.upper_columns.len(slot) + self.lower_rows.len(slot) == 0;
        self.bare = (0..side).take_while(is_bare).count();
        self.sweep.resize(side);
        self.sweep.work = 0;
        let build_cost = (BUILD_COST * (entries + 2 * side) + elimination.work() + overhead) as f64;
        self.wear = Wear { build_cost, fresh_entries: entries, ..Wear::default() };
    }

    pub(super) fn is_worn(&self) -> bool {
        let updates = self.scale.len() - self.row_of_slot.len();
        updates >= MOST_UPDATES || self.wear.lost_work > self.wear.build_cost
    }

    /// The entries that solves visited, from the factoring to the last update.
    pub(super) fn work(&self) -> usize {
        self.wear.solve_work
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.lower_columns.copy_from(&other.lower_columns);
        self.lower_rows.copy_from(&other.lower_rows);
        self.upper_columns.copy_from(&other.upper_columns);
        self.upper_rows.copy_from(&other.upper_rows);
        self.lower_busy.clone_from(&other.lower_busy);
        self.scale.clone_from(&other.scale);
        self.slot_of_row.clone_from(&other.slot_of_row);
        self.row_of_slot.clone_from(&other.row_of_slot);
        self.slot_of_position.clone_from(&other.slot_of_position);
        self.position_of_slot.clone_from(&other.position_of_slot);
        (self.wear, self.bare) = (other.wear, other.bare);
        self.sweep.resize(self.scale.len());
        self.sweep.work = 0;
    }

    pub(super) fn ftran(&mut self, work: &mut Work, entering: bool) {
        simd::dispatch(
            #[inline(always)]
            || match expects_dense(work) {
                true => self.ftran_with::<false>(work, entering),
                false => self.ftran_with::<true>(work, entering),
            },
        );
        work.note_density();
    }

    #[inline(always)]
    fn ftran_with<const MARK: bool>(&mut self, work: &mut Work, entering: bool) {
        self.sweep.take::<MARK>(work, &self.slot_of_row);
        self.sweep.forward_unit::<MARK>(&self.lower_columns, &self.lower_busy);
        if entering {
            self.sweep.copy_live::<MARK>(&self.scale, &mut self.spike);
        }
        self.sweep.backward::<MARK>(
            &self.upper_columns,
            &self.scale,
            (&self.position_of_slot, self.bare),
            work,
        );
    }

    pub(super) fn btran(&mut self, work: &mut Work, leaving: bool) {
        simd::dispatch(
            #[inline(always)]
            || match expects_dense(work) {
                true => self.btran_with::<false>(work, leaving),
                false => self.btran_with::<true>(work, leaving),
            },
        );
        work.note_density();
    }

    #[inline(always)]
    fn btran_with<const MARK: bool>(&mut self, work: &mut Work, leaving: bool) {
        self.sweep.take::<MARK>(work, &self.slot_of_position);
        self.sweep.forward::<MARK>(&self.upper_rows, &self.scale);
        if leaving {
            self.sweep.copy_live::<MARK>(&self.scale, &mut self.combination);
        }
        self.sweep.backward::<MARK>(&self.lower_rows, &[], (&self.row_of_slot, self.bare), work);
    }

    pub(super) fn update(&mut self, position: usize, pivot: f64) {
        let (old, new) = (self.slot_of_position[position] as usize, self.scale.len());
        let diagonal = 1.0 / std::mem::take(&mut self.scale[old]);
        self.scale.push(1.0 / (diagonal * pivot));
        self.slot_of_position[position] = new as u32;
        self.position_of_slot.push(position as u32);
        self.sweep.resize(new + 1);
        self.lower_busy.resize((new + 1).div_ceil(64), 0);

        for &entry in self.spike.iter().filter(|entry| entry.index() != old) {
            self.upper_columns.write(entry);
            self.upper_rows.push(entry.index(), Entry::new(new, entry.value()));
        }
        self.upper_columns.close(0);
        self.upper_rows.close(4);
        for entry in &self.combination {
            let (slot, multiplier) = (entry.index(), -diagonal * entry.value());
            self.lower_rows.write(Entry::new(slot, multiplier));
            self.lower_columns.push(slot, Entry::new(new, multiplier));
            self.lower_busy[slot / 64] |= 1 << (slot % 64);
        }
        self.lower_rows.close(0);
        self.lower_columns.close(4);

        let wear = &mut self.wear;
        let work = std::mem::take(&mut self.sweep.work);
        wear.added_entries += self.spike.len() + self.combination.len();
        wear.solve_work += work;
        let added_share =
            wear.added_entries as f64 / (wear.added_entries + wear.fresh_entries) as f64;
        wear.lost_work += work as f64 * added_share;
    }
}

#[inline(always)]
fn expects_dense(work: &Work) -> bool {
    work.density > DENSE_RESULT || work.count as f64 > DENSE_RESULT * work.values.len() as f64
}
