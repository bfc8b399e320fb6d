//! What the equations in integers say modulo 2. Gaussian elimination there can fix a binary column
//! that no amount of propagation or rounding would.

use gomory_core::{Bounds, Col};

use crate::program::Program;

/// The most words that the elimination may visit.
const MOST_WORK: usize = 50_000_000;

/// The binary columns whose values follow, or `None` if the equations contradict each other.
pub(super) fn fixings(program: &Program) -> Option<Vec<(Col, Bounds)>> {
    let is_odd = |value: f64| value.round() % 2.0 != 0.0;
    let (mut places, mut columns) = (vec![None; program.costs.len()], Vec::new());
    let (mut equations, mut has_even) = (Vec::new(), false);
    for (row, entries) in program.rows.enumerated() {
        let (Bounds { lower, upper }, step) = (program.sides[row], program.steps[row]);
        let is_exact = |value: f64| value % step == 0.0 && (value / step).abs() < 1e15;
        if lower == upper
            && step > 0.0
            && entries.iter().map(|it| it.1).chain([upper]).all(is_exact)
        {
            // The first place is the right side's.
            let mut odd = Vec::from_iter(is_odd(upper / step).then_some(0));
            for &(col, a) in entries {
                has_even |= !is_odd(a / step);
                odd.extend(is_odd(a / step).then(|| {
                    *places[col.index()].get_or_insert_with(|| {
                        columns.push(col);
                        columns.len()
                    })
                }));
            }
            equations.push(odd);
        }
    }
    // With no even coefficient, parity seldom says more than the relaxation.
    let words = columns.len() / 64 + 1;
    if !has_even || equations.len().saturating_pow(2).saturating_mul(words) > MOST_WORK {
        return Some(Vec::new());
    }
    let has = |bits: &[u64], place: usize| bits[place / 64] >> (place % 64) & 1 == 1;
    let add = |to: &mut [u64], other: &[u64]| to.iter_mut().zip(other).for_each(|(a, b)| *a ^= b);
    let mut reduced: Vec<(usize, Vec<u64>)> = Vec::new();
    for odd in equations {
        let mut bits = vec![0; words];
        odd.into_iter().for_each(|place| bits[place / 64] |= 1 << (place % 64));
        for (pivot, other) in &reduced {
            if has(&bits, *pivot) {
                add(&mut bits, other);
            }
        }
        match bits.iter().rposition(|&word| word != 0).map(|at| 64 * at + bits[at].ilog2() as usize)
        {
            None => {}
            Some(0) => return None,
            Some(pivot) => {
                reduced
                    .iter_mut()
                    .filter(|it| has(&it.1, pivot))
                    .for_each(|it| add(&mut it.1, &bits));
                reduced.push((pivot, bits));
            }
        }
    }
    let fixing = |(pivot, bits): (usize, Vec<u64>)| {
        let (col, side) = (columns[pivot - 1], u32::from(has(&bits, 0)));
        let is_alone = bits.iter().map(|word| word.count_ones()).sum::<u32>() == 1 + side;
        (is_alone && program.is_binary(col)).then(|| (col, Bounds::exactly(side.into())))
    };
    Some(reduced.into_iter().filter_map(fixing).collect())
}
