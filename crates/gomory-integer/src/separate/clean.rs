//! Making a cut fit for floating-point use, after Cornuéjols, Margot and Nannicini (2013).
//!
//! Every step here only weakens the cut, or tightens it by an argument on integers.

use gomory_core::{Col, tolerance};

use super::knapsack::ROUND_OFF;
use super::scene::Scene;
use crate::domain::{greatest_excess, least_term};
use crate::lattice::common_step;
use crate::pool::Inequality;
use crate::program::{Entries, dot};

/// The least ratio of a coefficient to the largest.
const LEAST_RATIO: f64 = 1e-6;
/// By how much the right side is relaxed against round-off, relative to the size of the terms.
const MARGIN: f64 = 1e-11;
/// The least violation, with the largest coefficient scaled to 1.
const LEAST_VIOLATION: f64 = 1e-5;

/// The safe form of `entries·x ≤ upper`, unless that is too long or no longer cuts the point off.
pub(super) fn clean(
    scene: &Scene<'_>,
    entries: impl Iterator<Item = (Col, f64)>,
    mut upper: f64,
    longest: usize,
) -> Option<Inequality> {
    let mut entries: Entries = entries.collect();
    let largest = largest(&entries);
    entries.retain(|&(col, a)| {
        let bounds = scene.implied[col];
        let keep = a.abs() >= LEAST_RATIO * largest && bounds.lower < bounds.upper;
        if !keep {
            relax(&mut upper, -least_term(a, bounds));
        }
        keep
    });
    let violation = dot(&entries, scene.point) - upper;
    if entries.len() > longest || !upper.is_finite() || violation <= LEAST_VIOLATION * largest {
        return None;
    }
    tighten(scene, &mut entries, &mut upper);
    entries.sort_unstable_by_key(|entry| entry.0);
    let size: f64 = entries.iter().map(|&(col, a)| (a * scene.point[col.index()]).abs()).sum();
    upper += MARGIN * (size + upper.abs());
    Some(in_integers(scene, &entries, upper).unwrap_or_else(|| {
        let scale = 2_f64.powi(-(self::largest(&entries).max(1e-30).log2() as i32));
        entries.iter_mut().for_each(|entry| entry.1 *= scale);
        Inequality { entries, upper: upper * scale, step: 0.0 }
    }))
}

/// Adds a term to a right side, and more than the round-off of doing so.
fn relax(upper: &mut f64, term: f64) {
    *upper += term + ROUND_OFF * term.abs();
}

fn largest(entries: &[(Col, f64)]) -> f64 {
    entries.iter().fold(0.0, |largest, (_, a)| a.abs().max(largest))
}

/// No integer column needs a coefficient above the most by which the cut can be violated.
fn tighten(scene: &Scene<'_>, entries: &mut Entries, upper: &mut f64) {
    let excess = greatest_excess(entries, 1.0, *upper, scene.implied);
    if excess <= LEAST_VIOLATION * largest(entries) {
        return;
    }
    for (col, a) in entries.iter_mut() {
        if scene.program.is_integral[*col] && a.abs() > excess {
            let smaller = excess.copysign(*a);
            relax(upper, least_term(smaller - *a, scene.implied[*col]));
            *a = smaller;
        }
    }
}

/// The cut with small integer coefficients and its right side rounded down, if it has such a form.
fn in_integers(scene: &Scene<'_>, entries: &[(Col, f64)], upper: f64) -> Option<Inequality> {
    if !entries.iter().all(|&(col, _)| scene.program.is_integral[col]) {
        return None;
    }
    let largest = largest(entries);
    let scale = 1.0 / (largest * common_step(entries.iter().map(|(_, a)| a / largest))?);
    let mut upper = upper * scale;
    let mut integer = Entries::with_capacity(entries.len());
    for &(col, a) in entries {
        let rounded = (a * scale).round();
        if rounded != a * scale {
            upper -= least_term(a * scale - rounded, scene.implied[col]);
        }
        integer.push((col, rounded));
    }
    upper.is_finite().then(|| Inequality {
        entries: integer,
        upper: (upper + tolerance::INTEGER).floor(),
        step: 1.0,
    })
}
