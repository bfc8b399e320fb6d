//! The few very long columns of a nucleus, kept apart and dense while the others are eliminated.
//!
//! In a list, each pivot in one of its rows would go through all of such a column.

use crate::lists::{Entry, scatter};
use crate::work::TINY;

/// A column is long from this many entries, and this many times the mean.
const LEAST_LENGTH: usize = 200;
const TIMES_MEAN: usize = 30;
/// The most that are kept apart.
const MOST: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct LongColumns {
    /// Each one's number in the nucleus, and its active entries by rows.
    columns: Vec<(usize, Vec<f64>)>,
}

impl LongColumns {
    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    /// Keeps a column if it is long and there is room, and says whether it did.
    pub(super) fn offer(
        &mut self,
        column: usize,
        entries: &[Entry],
        sizes: (usize, usize),
    ) -> bool {
        let (height, mean) = sizes;
        let is_kept = entries.len() >= LEAST_LENGTH.max(TIMES_MEAN * mean) && self.len() < MOST;
        if is_kept {
            let mut values = vec![0.0; height];
            scatter(1.0, entries, &mut values);
            self.columns.push((column, values));
        }
        is_kept
    }

    /// Eliminates `row`, and gives `done` each column that had an entry there, with that entry.
    #[inline]
    pub(super) fn eliminate(
        &mut self,
        row: usize,
        multipliers: &[Entry],
        mut done: impl FnMut(usize, Entry),
    ) {
        for (column, values) in &mut self.columns {
            let value = std::mem::take(&mut values[row]);
            if value.abs() > TINY {
                scatter(-value, multipliers, values);
                done(*column, Entry::new(row, value));
            }
        }
    }

    /// Gives up one column, with its active entries.
    pub(super) fn pop(&mut self) -> Option<(usize, impl Iterator<Item = Entry> + use<>)> {
        let (column, values) = self.columns.pop()?;
        let entries = values.into_iter().enumerate().filter(|(_, value)| value.abs() > TINY);
        Some((column, entries.map(|(row, value)| Entry::new(row, value))))
    }
}

#[cfg(test)]
mod tests {
    use crate::factor::{Factor, Form};
    use crate::lists::{Entry, Lists, scatter};
    use crate::work::Work;

    /// A band that has no singleton, with some columns replaced by long ones.
    #[test]
    fn a_basis_with_long_columns_is_solved_or_found_singular() {
        let mut rng = fastrand::Rng::with_seed(1957);
        for case in 0..24 {
            let (side, long, is_singular) =
                (rng.usize(1500..2500), [2, 5, 20][case % 3], case >= 18);
            let (mut columns, twin) = (Lists::default(), rng.u64(..));
            for column in 0..side {
                let (nth, is_long) = (column / 50, column % 50 == 0 && column / 50 < long);
                if is_long {
                    let seed = if is_singular && nth < 2 { twin } else { rng.u64(..) };
                    let mut own = fastrand::Rng::with_seed(seed);
                    let rows = (0..side).filter(|row| row % 50 == 0 || row % 5 == 1);
                    rows.for_each(|row| columns.write(Entry::new(row, own.f64() - 0.5)));
                } else {
                    columns.write(Entry::new(column, 4.0));
                    columns.write(Entry::new((column + 1) % side, rng.f64()));
                    columns.write(Entry::new((column + 7) % side, -rng.f64()));
                }
                columns.close(0);
            }
            let mut factor = Factor { form: Form::Sparse, ..Factor::default() };
            let built = factor.build(&columns, &Vec::from_iter(0..side as u32), side, 0);
            assert_eq!(built.err().map(|defect| defect.rows.len()), is_singular.then_some(1));
            if !is_singular {
                let (wanted, mut work) =
                    (Vec::from_iter((0..side).map(|_| rng.f64())), Work::default());
                work.resize(side);
                (0..side).for_each(|at| scatter(wanted[at], columns.get(at), &mut work.values));
                work.relist(0.0);
                factor.ftran(&mut work);
                assert!(work.values.iter().zip(wanted).all(|(found, x)| (found - x).abs() < 1e-7));
            }
        }
    }
}
