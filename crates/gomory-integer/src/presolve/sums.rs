//! The sums that a row of integers can reach, as a set of bits.
//!
//! Between the close sides of a row with large coefficients there may be none, and then the tree
//! would have to try every combination.

use gomory_core::{Bounds, Row};

use crate::program::Program;

/// The most words that all rows together may visit.
const MOST_WORK: f64 = 1e7;

/// Moves the sides of such rows in to sums that can be reached. Returns how many rows have changed,
/// or `None` if one has no such sum.
pub(super) fn tighten(program: &mut Program) -> Option<usize> {
    let (mut work, mut changed) = (MOST_WORK, 0);
    for row in (0..program.rows.len()).map(Row::new) {
        let (sides, step) = (program.sides[row], program.steps[row]);
        let Some((least, terms)) = terms(program, row) else { continue };
        let (lower, upper) = ((sides.lower / step - least).max(0.0), sides.upper / step - least);
        let passes: f64 = terms.iter().map(|&(_, copies)| (copies + 1.0).log2().ceil()).sum();
        let cost = (passes + 1.0) * (upper / 64.0 + 1.0);
        if upper < 0.0 || cost > work {
            continue;
        }
        work -= cost;
        let reached = reached(&terms, upper as usize);
        let mut within =
            (lower as usize..=upper as usize).filter(|at| reached[at / 64] >> (at % 64) & 1 == 1);
        let first = within.next()?;
        let [first, last] = [first, within.next_back().unwrap_or(first)].map(|at| at as f64);
        if first > lower || last < upper {
            program.sides[row] = Bounds::between(step * (least + first), step * (least + last));
            changed += 1;
        }
    }
    Some(changed)
}

/// In steps: the row's least sum, and the size and the copies of what each column can add to it.
/// `None` unless all of that is exact, and the sides are closer than the largest size.
fn terms(program: &Program, row: Row) -> Option<(f64, Vec<(f64, f64)>)> {
    let (Bounds { lower, upper }, step) = (program.sides[row], program.steps[row]);
    let whole =
        |value: f64| (value % step == 0.0 && (value / step).abs() < 1e9).then(|| value / step);
    let (width, mut least, mut terms) = (whole(upper)? - whole(lower)?, 0.0, Vec::new());
    for &(col, a) in &program.rows[row] {
        let (bounds, a) = (program.bounds[col], whole(a)?);
        let own = a * bounds.pressed(a);
        least += Some(own).filter(|own| own.abs().max(f64::abs(least)) < 1e12)?;
        terms.push((a.abs(), bounds.upper - bounds.lower));
    }
    // No column can add more than the upper side allows.
    let room = (upper / step - least).max(0.0);
    terms
        .iter_mut()
        .for_each(|(size, copies)| *copies = copies.min((room / *size).floor()).max(0.0));
    terms.iter().any(|&(size, _)| size > width + 1.0).then_some((least, terms))
}

/// A bit for each sum up to `most`, and for some beyond.
fn reached(terms: &[(f64, f64)], most: usize) -> Vec<u64> {
    let mut bits = vec![0_u64; most / 64 + 1];
    bits[0] = 1;
    for &(size, copies) in terms {
        // Every number of copies is a sum of bundles of 1, 2, 4, ... and the rest.
        let (mut left, mut bundle) = (copies as usize, 1);
        while left > 0 {
            let shift = size as usize * bundle.min(left);
            for at in (shift / 64..bits.len()).rev() {
                let from = at - shift / 64;
                let below = if from > 0 { bits[from - 1] } else { 0 };
                let both = u128::from(bits[from]) << 64 | u128::from(below);
                bits[at] |= (both << (shift % 64) >> 64) as u64;
            }
            (left, bundle) = (left.saturating_sub(bundle), 2 * bundle);
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    use gomory_core::{Model, Sense};

    use super::*;

    #[test]
    fn the_sides_move_to_the_sums_that_enumeration_finds() {
        let (mut rng, mut seen) = (fastrand::Rng::with_seed(1957), [0; 2]);
        for _ in 0..2000 {
            let (mut model, mut sums) = (Model::new(Sense::Minimize), vec![0.0]);
            let lower = f64::from(rng.i32(-600..600)) / 2.0;
            let sides = Bounds::between(lower, lower + f64::from(rng.u8(..12)));
            let row = model.add_row(sides, []);
            for _ in 0..rng.usize(2..6) {
                let a = f64::from(rng.i32(60..400)) * [0.5, -0.5][rng.usize(..2)];
                let (least, most) = (rng.i8(-2..=0), rng.i8(1..4));
                let col =
                    model.add_column(0.0, Bounds::between(least.into(), most.into()), [(row, a)]);
                model.set_integer(col, true);
                let more = |sum: f64| (least..=most).map(move |x| sum + a * f64::from(x));
                sums = sums.into_iter().flat_map(more).collect();
            }
            sums.retain(|&sum| sides.excess(sum) <= 0.0);
            let mut program = Program::new(&model);
            let before = program.sides[row];
            match tighten(&mut program) {
                None => {
                    assert!(sums.is_empty());
                    seen[0] += 1;
                }
                Some(_) if program.sides[row] == before => {}
                Some(_) => {
                    let ends = [f64::min, f64::max].map(|end| sums.iter().copied().reduce(end));
                    let Bounds { lower, upper } = program.sides[row];
                    assert_eq!([Some(lower), Some(upper)], ends);
                    seen[1] += 1;
                }
            }
        }
        assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
    }
}
