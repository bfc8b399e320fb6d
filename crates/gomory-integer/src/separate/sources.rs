//! Where the weights on rows come from: the tableau, and paths through the model's own rows.

use gomory_core::{Col, Row, Status};
use gomory_pivot::{Simplex, Variable};

use super::generator::{Generator, Source};
use super::scene::{ON_BOUND, Scene};
use crate::lattice::fractionality;

/// The least distance from an integer at which a basic variable gives a Gomory cut.
const LEAST_FRACTION: f64 = 0.01;
/// The least ratio of a row's share in a sum to the largest share.
const LEAST_SHARE: f64 = 1e-9;
/// The most rows on a path.
const LONGEST_PATH: usize = 6;

/// The row weights of the most promising tableau rows whose basic variable should be integer.
pub(super) fn tableau_weights(
    simplex: &mut Simplex,
    fractional: &[Col],
    row_steps: &[f64],
    most: usize,
) -> Vec<Vec<(Row, f64)>> {
    let columns = fractional.iter().map(|&col| (Variable::Column(col), simplex.values()[col], 1.0));
    let rows = simplex.activities().enumerated().zip(row_steps).filter(|(_, step)| **step > 0.0);
    let rows = rows.filter(|((row, _), _)| simplex.row_status(*row) == Status::Basic);
    let mut basics: Vec<_> = columns
        .chain(rows.map(|((row, &level), &step)| (Variable::Row(row), level, step)))
        .map(|(variable, value, step)| (fractionality(value / step), variable, step))
        .filter(|basic| basic.0 >= LEAST_FRACTION)
        .collect();
    basics.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut terms, mut found) = (Vec::new(), Vec::new());
    for (fraction, variable, step) in basics.into_iter().take(2 * most) {
        terms.clear();
        if simplex.tableau_row(variable, &mut terms) {
            let weight = |&(variable, t): &(Variable, f64)| match variable {
                Variable::Row(row) => Some((row, -t / step)),
                Variable::Column(_) => None,
            };
            let weights: Vec<_> =
                terms.iter().chain([&(variable, 1.0)]).filter_map(weight).collect();
            // A short tableau row gives a deep and sparse cut.
            let squares: f64 = terms.iter().map(|(_, t)| (t / step).powi(2).min(1.0)).sum();
            found.push((fraction * (1.0 - fraction) / (1.0 + squares), weights));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(most).map(|(_, weights)| weights).collect()
}

impl Generator {
    pub(super) fn weighted_cut(
        &mut self,
        scene: &Scene<'_>,
        weights: &[(Row, f64)],
        source: Source,
    ) {
        let largest =
            weights.iter().fold(0.0, |largest: f64, (_, weight)| largest.max(weight.abs()));
        self.aggregate.clear();
        for &(row, weight) in
            weights.iter().filter(|(_, weight)| weight.abs() > LEAST_SHARE * largest)
        {
            self.aggregate.add(scene, row, weight);
        }
        self.cut(scene, 1.0, source);
    }

    /// Cuts from `start` alone, and then from its sums with rows that eliminate, one at a time, the
    /// continuous column farthest from its bounds (Marchand and Wolsey 2001).
    pub(super) fn path_cuts(&mut self, scene: &Scene<'_>, start: Row, longer: bool) {
        self.aggregate.clear();
        self.aggregate.add(scene, start, 1.0);
        loop {
            let (sides, level) = (scene.rows[start].sides, scene.activities[start]);
            let sign = if sides.upper - level <= level - sides.lower { 1.0 } else { -1.0 };
            let tight = scene.slack(start) <= ON_BOUND;
            let found = self.cut(scene, sign, Source::Rows)
                | (tight && self.cut(scene, -sign, Source::Rows));
            if found || !longer || !tight || self.aggregate.weights.len() >= LONGEST_PATH {
                return;
            }
            let Some((row, weight)) = self.next_on_path(scene) else { return };
            self.aggregate.add(scene, row, weight);
        }
    }

    fn next_on_path(&mut self, scene: &Scene<'_>) -> Option<(Row, f64)> {
        let (mut best, mut farthest) = (None, ON_BOUND);
        for (col, a) in
            self.aggregate.sum.iter().filter(|&(col, _)| !scene.program.is_integral[col])
        {
            let gap = scene.gaps[col][0].min(scene.gaps[col][1]);
            if gap <= farthest {
                continue;
            }
            let mut least = f64::INFINITY;
            for &(row, b) in &scene.program.columns[col] {
                let unused = self.aggregate.weights.iter().all(|used| used.0 != row);
                if unused && scene.slack(row) <= ON_BOUND && (1e-4..1e4).contains(&(a / b).abs()) {
                    // Short rows are preferred, and chance makes the rounds differ.
                    let cost = scene.program.rows[row].len() as f64 * (0.5 + self.random.f64());
                    if cost < least {
                        (best, farthest, least) = (Some((row, -a / b)), gap, cost);
                    }
                }
            }
        }
        best
    }
}
