//! From a sum of rows to a cut: the knapsack, its rounding or cover, and the cleaning.

use super::knapsack::{Aggregate, Knapsack};
use super::scene::{ON_BOUND, Scene, VariableBound};
use super::sum::Sum;
use super::{clean, cover, mir};
use crate::pool::Inequality;

/// The entries that a Gomory cut may have, beyond this part of the columns. A longer one fills the
/// factors, and slows every pivot by more than it saves.
const LONGEST_GOMORY_CUT: usize = 30;
const GOMORY_CUT_PART: usize = 20;
/// What rounding costs for each term, in entries.
const TERM_WORK: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Tableau,
    Congruence,
    Rows,
}

/// Turns weights on rows into cuts.
#[derive(Clone)]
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
    /// The entries visited so far.
    pub(super) work: usize,
}

impl Generator {
    /// Keeps the deeper of the rounding and the cover of `sign·aggregate ≤ 0`, if either is a cut.
    pub(super) fn cut(&mut self, scene: &Scene<'_>, sign: f64, source: Source) -> bool {
        let tableau = source != Source::Rows;
        let is_usable = self.rounded.set(scene, &self.aggregate, sign, tableau, &mut self.scratch);
        let terms = self.rounded.integer.len() + self.rounded.continuous.len();
        let entries = self.aggregate.weights.iter().map(|it| scene.rows[it.0].entries.len());
        self.work += entries.sum::<usize>() + terms * if is_usable { TERM_WORK } else { 2 };
        if !is_usable {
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
            let family = match source {
                Source::Tableau => "a Gomory cut",
                Source::Congruence => "a mod-k cut",
                Source::Rows => "a mixed-integer rounding cut",
            };
            (&self.rounded, family)
        } else if cover_depth > ON_BOUND {
            (&self.covered, "a cover cut")
        } else {
            return false;
        };
        let upper = knapsack.in_columns(scene, &mut self.scratch);
        let longest = match source {
            Source::Tableau => LONGEST_GOMORY_CUT + scene.point.len() / GOMORY_CUT_PART,
            Source::Congruence => 2 * LONGEST_GOMORY_CUT + scene.point.len() / GOMORY_CUT_PART,
            Source::Rows => usize::MAX,
        };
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
