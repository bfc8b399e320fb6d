//! Scaling by powers of two, which brings the entries near 1 and loses no digit.
//!
//! Rows and columns are divided in turn by the geometric mean of their entries, which approaches
//! the least squares scaling of Curtis and Reid (1972). Then each column gets a largest entry near 1.

use gomory_core::Bounds;

use super::Tableau;
use super::program::{Program, Variable};
use super::state::{STALE, ordinary};
use crate::lists::Entry;
use crate::simd::max;

const PASSES: usize = 4;
/// Smaller numbers are most likely the round-off of whatever wrote the model, and have no say.
const NOISE: f64 = 1e-9;
/// No factor passes 2 to this power, so that nothing overflows that did not before.
const MOST_EXPONENT: f32 = 60.0;
/// Typical costs and bounds are brought between 1 and 2 to this power.
const TYPICAL_EXPONENT: f32 = 10.0;

pub(super) fn times(bounds: Bounds, factor: f64) -> Bounds {
    Bounds::between(bounds.lower * factor, bounds.upper * factor)
}

/// The power of two that brings `largest` nearest to 1.
pub(super) fn equilibrating(largest: f64) -> f64 {
    if largest > 0.0 { power_of_two(-logarithm(largest)) } else { 1.0 }
}

/// The binary logarithm of the size, within 0.09: the bits of a float are nearly that.
#[inline]
fn logarithm(value: f64) -> f32 {
    ((value.abs().to_bits() >> 32) as i32 - (1023 << 20)) as f32 / (1 << 20) as f32
}

#[inline]
fn power_of_two(exponent: f32) -> f64 {
    let biased = exponent.clamp(-MOST_EXPONENT, MOST_EXPONENT) + 1023.5;
    f64::from_bits(u64::from(biased as u32) << 52)
}

/// The exponent that brings the geometric mean of the usable `numbers` into the typical range.
fn centring(numbers: impl Iterator<Item = f64>) -> Option<f32> {
    let usable = numbers.filter(|number| (NOISE..1e20).contains(&number.abs()));
    let (sum, count) = usable
        .fold((0.0, 0.0), |(sum, count), number| (sum + f64::from(logarithm(number)), count + 1.0));
    let mean = (sum / count) as f32;
    (count > 0.0).then(|| mean.clamp(0.0, TYPICAL_EXPONENT) - mean)
}

impl Tableau {
    /// Scales again once most entries have come since the last time.
    pub(crate) fn rescale_if_grown(&mut self) {
        if self.program.entry_count > 2 * self.program.scaled_entries {
            self.rescale();
        }
    }

    pub(super) fn rescale(&mut self) {
        let (row_exponents, exponents) = self.program.exponents();
        let row_factors: Vec<f64> = row_exponents.into_iter().map(power_of_two).collect();
        let factor = |(owner, exponent): (&Variable, f32)| match *owner {
            Variable::Column(_) => power_of_two(exponent),
            Variable::Row(row) => 1.0 / row_factors[row.index()],
        };
        let factors: Vec<f64> = self.program.owners.iter().zip(exponents).map(factor).collect();
        // Huge bounds seldom bind, so they have a say only if there are no others.
        let centre = |seen: fn(Bounds) -> Bounds| {
            let ends = (0..factors.len()).flat_map(|var| {
                let bounds = times(seen(self.true_bounds(var)), 1.0 / self.program.scales[var]);
                let Bounds { lower, upper } = seen(times(bounds, 1.0 / factors[var]));
                [lower, upper]
            });
            centring(ends)
        };
        let common = power_of_two(-centre(ordinary).or_else(|| centre(|all| all)).unwrap_or(0.0));
        let costs = self.program.costs.iter().zip(&factors).map(|(cost, factor)| cost * factor);
        let cost_factor = power_of_two(centring(costs).unwrap_or(0.0));

        self.program.objective_scale *= cost_factor / common;
        let state = &mut self.state;
        for (var, &factor) in factors.iter().enumerate() {
            for entry in self.program.columns.get_mut(var) {
                let value = entry.value() * factor * row_factors[entry.index()];
                *entry = Entry::new(entry.index(), value);
            }
            let shrink = 1.0 / (factor * common);
            self.program.scales[var] *= factor * common;
            self.program.costs[var] *= factor * cost_factor;
            state.working_costs[var] = self.program.costs[var];
            state.bounds[var] = times(state.bounds[var], shrink);
            state.working_bounds[var] = state.bounds[var];
            state.values[var] *= shrink;
        }
        for (basic, &var) in state.basics.iter_mut().zip(&state.heads) {
            let working = state.working_bounds[var as usize];
            (basic.lower, basic.upper, basic.weight) = (working.lower, working.upper, 1.0);
        }
        state.dual_age = STALE;
        self.program.rows.transpose(&self.program.columns, self.program.var_of_row.len());
        self.program.scaled_entries = self.program.entry_count;
        self.basis_changed();
    }
}

impl Program {
    /// The exponent by which to scale each row, and each variable that is a column.
    fn exponents(&self) -> (Vec<f32>, Vec<f32>) {
        let mut of_rows = vec![0.0_f32; self.row_count()];
        let mut of_vars = vec![0.0_f32; self.var_count()];
        let mut logs = Vec::with_capacity(self.entry_count);
        let mut counts = vec![0.0_f32; self.row_count()];
        let (mut spread, mut ends) = (0.0_f32, vec![0]);
        for &var in &self.var_of_col {
            let entries = self.columns.get(var as usize);
            let largest = entries.iter().fold(0.0, |size, entry| max(size, entry.value().abs()));
            for entry in
                entries.iter().filter(|entry| entry.value().abs() > NOISE * largest.min(1.0))
            {
                let log = logarithm(entry.value());
                spread = spread.max(log.abs());
                counts[entry.index()] += 1.0;
                logs.push((entry.index() as u32, log));
            }
            ends.push(logs.len());
        }
        if spread <= 1.0 {
            return (of_rows, of_vars);
        }
        let columns = || {
            let spans = self.var_of_col.iter().zip(ends.windows(2));
            spans.map(|(&var, span)| (var as usize, &logs[span[0]..span[1]]))
        };
        for _ in 0..PASSES {
            of_rows.fill(0.0);
            for (var, logs) in columns() {
                logs.iter().for_each(|&(row, log)| of_rows[row as usize] -= log + of_vars[var]);
            }
            of_rows.iter_mut().zip(&counts).for_each(|(sum, count)| *sum /= count.max(1.0));
            for (var, logs) in columns() {
                let sum: f32 = logs.iter().map(|&(row, log)| log + of_rows[row as usize]).sum();
                of_vars[var] = -sum / logs.len().max(1) as f32;
            }
        }
        of_rows.iter_mut().for_each(|row| *row = row.round());
        for (var, logs) in columns() {
            let sizes = logs.iter().map(|&(row, log)| log + of_rows[row as usize]);
            of_vars[var] = -sizes.reduce(f32::max).unwrap_or(0.0);
        }
        (of_rows, of_vars)
    }
}
