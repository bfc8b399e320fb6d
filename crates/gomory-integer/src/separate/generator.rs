//! From a sum of rows to a cut: the knapsack, its rounding or cover, and the cleaning.

use super::knapsack::{Aggregate, Knapsack};
use super::scene::{ON_BOUND, Scene, VariableBound};
use super::sum::Sum;
use super::{clean, cover, mir};
use crate::pool::Inequality;

/// The entries that a Gomory cut may have, beyond a seventh of the columns.
const LONGEST_GOMORY_CUT: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Tableau,
    Rows,
}

/// Turns weights on rows into cuts.
pub(super) struct Generator {
    pub(super) aggregate: Aggregate,
    pub(super) rounded: Knapsack,
    pub(super) covered: Knapsack,
    pub(super) scratch: Sum,
    pub(super) random: fastrand::Rng,
    pub(super) rounds_rows: bool,
    pub(super) covers: bool,
    /// The cuts of this round, each with the name of its family.
    pub(super) found: Vec<(Inequality, &'static str)>,
}

impl Generator {
    /// Keeps the deeper of the rounding and the cover of `sign·aggregate ≤ 0`, if either is a cut.
    pub(super) fn cut(&mut self, scene: &Scene<'_>, sign: f64, source: Source) -> bool {
        let tableau = source == Source::Tableau;
        if !self.rounded.set(scene, &self.aggregate, sign, tableau, &mut self.scratch) {
            return false;
        }
        let mut cover_depth = 0.0;
        if self.covers && self.rounded.integer.iter().all(|term| term.range == 1.0) && !tableau {
            self.covered.integer.clone_from(&self.rounded.integer);
            self.covered.continuous.clone_from(&self.rounded.continuous);
            self.covered.rhs = self.rounded.rhs;
            if cover::lift(&mut self.covered) {
                cover_depth = self.covered.efficacy();
            }
        }
        let rounds = (tableau || self.rounds_rows) && mir::round(&mut self.rounded, tableau);
        let (knapsack, family) = if rounds && self.rounded.efficacy() > cover_depth {
            (&self.rounded, if tableau { "a Gomory cut" } else { "a mixed-integer rounding cut" })
        } else if cover_depth > ON_BOUND {
            (&self.covered, "a cover cut")
        } else {
            return false;
        };
        let upper = knapsack.in_columns(scene, &mut self.scratch);
        let longest = if tableau { LONGEST_GOMORY_CUT + scene.point.len() / 7 } else { usize::MAX };
        let Some(cut) = clean::clean(scene, self.scratch.iter(), upper, longest) else {
            return false;
        };
        self.found.push((cut, family));
        true
    }

    /// Variable bounds that probing found and the point breaks.
    pub(super) fn implied_bound_cuts(&mut self, scene: &Scene<'_>) {
        for (col, sides) in scene.nearest.enumerated() {
            for (bound, sign) in sides.iter().zip([-1.0, 1.0]) {
                if let Some(VariableBound { on, slope, constant }) = *bound
                    && sign
                        * (scene.point[col.index()] - constant - slope * scene.point[on.index()])
                        > ON_BOUND
                {
                    let entries = [(col, sign), (on, -sign * slope)].into_iter();
                    let cut = clean::clean(scene, entries, sign * constant, 2);
                    self.found.extend(cut.map(|cut| (cut, "an implied bound")));
                }
            }
        }
    }
}
