//! Triangular solves that cost in proportion to the nonzeros that they meet.
//!
//! Hall and McKinnon (2005) find the pattern of the result by a depth-first search. Here slots are
//! numbered in pivot order, so a bit for each slot gives the same order in a single pass, and the
//! zeros cost one word in 64.

use crate::lists::{Entry, Lists, scatter};
use crate::work::{TINY, Work};

/// A vector by slots, which is zero between solves.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    values: Vec<f64>,
    /// A bit for each slot that may be nonzero. A solve that expects a dense result keeps none.
    marks: Vec<u64>,
    /// The entries visited since this was last reset.
    pub(super) work: usize,
}

impl Sweep {
    pub(super) fn resize(&mut self, slots: usize) {
        self.values.resize(slots, 0.0);
        self.marks.resize(slots.div_ceil(64), 0);
    }

    /// Moves the nonzeros of `work` into their slots.
    #[inline(always)]
    pub(super) fn take<const MARK: bool>(&mut self, work: &mut Work, slot_of: &[u32]) {
        for &at in &work.index[..work.count] {
            let slot = slot_of[at as usize] as usize;
            self.values[slot] = std::mem::take(&mut work.values[at as usize]);
            if MARK {
                self.marks[slot / 64] |= 1 << (slot % 64);
            }
        }
        work.count = 0;
    }

    /// Copies out the nonzeros in slots whose `scale` is not zero.
    #[inline(always)]
    pub(super) fn copy_live<const MARK: bool>(&self, scale: &[f64], out: &mut Vec<Entry>) {
        out.clear();
        let mut visit = |slot: usize| {
            if self.values[slot].abs() > TINY && scale[slot] != 0.0 {
                out.push(Entry::new(slot, self.values[slot]));
            }
        };
        if !MARK {
            return (0..scale.len()).for_each(visit);
        }
        for (word, &marks) in self.marks.iter().enumerate() {
            let mut left = marks;
            while left != 0 {
                visit(word * 64 + left.trailing_zeros() as usize);
                left &= left - 1;
            }
        }
    }

    /// Solves with a unit lower triangle. `busy` has a bit for each list that is not empty.
    #[inline(always)]
    pub(super) fn forward_unit<const MARK: bool>(&mut self, lists: &Lists, busy: &[u64]) {
        let (values, marks, mut work) = (&mut self.values[..], &mut self.marks[..], 0);
        for (word, &busy) in busy.iter().enumerate() {
            let mut left = busy;
            loop {
                let pending = if MARK { left & marks[word] } else { left };
                if pending == 0 {
                    break;
                }
                let bit = pending.trailing_zeros();
                left &= !1 << bit;
                let slot = word * 64 + bit as usize;
                let value = values[slot];
                if value.abs() > TINY {
                    work += eliminate::<MARK>(value, lists.get(slot), values, marks);
                }
            }
        }
        self.work += work;
    }

    /// Solves with a lower triangle whose diagonal has the reciprocals `scale`.
    #[inline(always)]
    pub(super) fn forward<const MARK: bool>(&mut self, lists: &Lists, scale: &[f64]) {
        let (values, marks, mut work) = (&mut self.values[..], &mut self.marks[..], 0);
        if MARK {
            for word in 0..marks.len() {
                let mut pending = marks[word];
                while pending != 0 {
                    let bit = pending.trailing_zeros();
                    work += settle::<MARK>(word * 64 + bit as usize, lists, scale, values, marks);
                    pending = marks[word] & (!1 << bit);
                }
            }
        } else {
            for slot in 0..scale.len() {
                work += settle::<MARK>(slot, lists, scale, values, marks);
            }
        }
        self.work += work;
    }

    /// Solves with an upper triangle, and moves the result to `out`: slot `s` goes to `place[s]`,
    /// or nowhere if it has no place. An empty `scale` stands for a unit diagonal. The first `bare`
    /// slots have empty lists.
    #[inline(always)]
    pub(super) fn backward<const MARK: bool>(
        &mut self,
        lists: &Lists,
        scale: &[f64],
        (place, bare): (&[u32], usize),
        out: &mut Work,
    ) {
        let (values, marks, mut work) = (&mut self.values[..], &mut self.marks[..], 0);
        let (results, index, mut count) = (&mut out.values[..], &mut out.index[..], 0);
        let (mut word, mut slot) = (marks.len(), values.len());
        loop {
            if MARK {
                while word > 0 && marks[word - 1] == 0 {
                    word -= 1;
                }
                if word == 0 {
                    break;
                }
                let bit = marks[word - 1].ilog2();
                marks[word - 1] ^= 1 << bit;
                slot = (word - 1) * 64 + bit as usize;
            } else if slot == bare {
                // Without a branch, as zeros and nonzeros alternate at random.
                for (slot, (value, &at)) in values[..bare].iter_mut().zip(place).enumerate() {
                    let value = std::mem::take(value) * scale.get(slot).unwrap_or(&1.0);
                    let keep = value.abs() > TINY;
                    results[at as usize] += if keep { value } else { 0.0 };
                    index[count] = at;
                    count += usize::from(keep);
                }
                break;
            } else {
                slot -= 1;
            }
            let mut value = std::mem::take(&mut values[slot]);
            if !scale.is_empty() {
                value *= scale[slot];
            }
            if value.abs() > TINY {
                if let Some(&at) = place.get(slot) {
                    results[at as usize] = value;
                    index[count] = at;
                    count += 1;
                }
                work += eliminate::<MARK>(value, lists.get(slot), values, marks);
            }
        }
        out.count = count;
        self.work += work;
    }
}

/// Divides one slot by its diagonal and eliminates it from the later ones.
#[inline(always)]
fn settle<const MARK: bool>(
    slot: usize,
    lists: &Lists,
    scale: &[f64],
    values: &mut [f64],
    marks: &mut [u64],
) -> usize {
    let value = values[slot] * scale[slot];
    if value.abs() > TINY {
        values[slot] = value;
        eliminate::<MARK>(value, lists.get(slot), values, marks)
    } else {
        values[slot] = 0.0;
        0
    }
}

/// Subtracts `value` times a list, and returns the cost of that in entries.
#[inline(always)]
fn eliminate<const MARK: bool>(
    value: f64,
    entries: &[Entry],
    values: &mut [f64],
    marks: &mut [u64],
) -> usize {
    /// Starting a list costs about as much as this many entries.
    const START: usize = 4;
    if MARK {
        for entry in entries {
            values[entry.index()] -= value * entry.value();
            marks[entry.index() / 64] |= 1 << (entry.index() % 64);
        }
    } else {
        scatter(-value, entries, values);
    }
    START + entries.len()
}
