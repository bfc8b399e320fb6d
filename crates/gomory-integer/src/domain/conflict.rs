//! Conflict analysis (Achterberg 2007): which few bounds are to blame for a contradiction.
//!
//! The latest bound that takes part is replaced by those that it follows from, until one is left
//! of the last decision's consequences: the first unique implication point. Bounds on continuous
//! columns are always replaced, since they have no opposite.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gomory_core::{Col, Row};

use super::{Change, Domain, NOWHERE, ROUND_OFF, Reason, SLACK, Step, VAST};
use crate::program::Program;

/// The most members that a nogood may have. Longer ones hardly ever apply again.
const LONGEST: usize = 300;
/// The share of a surplus that may be given up. The rest covers round-off.
const SPENT: f64 = 0.999;

#[derive(Clone, Debug, Default)]
pub(super) struct Analysis {
    /// The places in the trail that are to blame and wait for their turn, and all that ever were.
    waiting: BinaryHeap<u32>,
    seen: Vec<u32>,
    is_seen: Vec<bool>,
    /// The bounds that the inequality in hand presses on: the place of each, and its weight.
    pressed: Vec<(u32, f64)>,
    kept: Vec<u32>,
}

impl Domain {
    /// The nogood behind the failure of the last [`apply`](Self::apply), which is not yet undone.
    pub(crate) fn explain_failure(&mut self, program: &Program) -> Option<Vec<Change>> {
        self.begin_analysis();
        self.blame_reason(program, self.failure, None)?;
        self.resolve(program)
    }

    /// The nogood behind an inequality whose `terms` pass its side by `surplus` at their least.
    pub(crate) fn explain_inequality(
        &mut self,
        program: &Program,
        terms: impl Iterator<Item = (Col, f64)>,
        surplus: f64,
    ) -> Option<Vec<Change>> {
        self.begin_analysis();
        terms.for_each(|(col, weight)| _ = self.press(col, weight, NOWHERE));
        self.blame_pressed(surplus);
        self.resolve(program)
    }

    /// The columns that took part in the last analysis.
    pub(crate) fn blamed(&self) -> impl Iterator<Item = Col> {
        self.analysis.seen.iter().map(|&at| self.trail[at as usize].change.col)
    }

    /// The mark at which the last nogood lacks only its first member.
    pub(crate) fn backjump_mark(&self) -> usize {
        let Some(&second) = self.analysis.kept.get(1) else { return self.root };
        let level = self.trail[second as usize].level;
        let after = self.trail[second as usize..].iter().position(|step| step.level != level);
        after.map_or(level as usize, |count| second as usize + count).max(self.root)
    }

    fn begin_analysis(&mut self) {
        let analysis = &mut self.analysis;
        analysis.seen.drain(..).for_each(|at| analysis.is_seen[at as usize] = false);
        analysis.is_seen.resize(analysis.is_seen.len().max(self.trail.len()), false);
        analysis.waiting.clear();
        analysis.kept.clear();
    }

    fn resolve(&mut self, program: &Program) -> Option<Vec<Change>> {
        let mut level = 0;
        while let Some(at) = self.analysis.waiting.pop() {
            let step = self.trail[at as usize];
            if self.analysis.kept.is_empty() {
                level = step.level;
            }
            let has_company = self.analysis.waiting.peek().is_some_and(|&next| next >= level);
            let is_final = !has_company || step.reason == Reason::Given;
            if is_final && program.is_integral[step.change.col] {
                self.analysis.kept.push(at);
            } else {
                self.blame_reason(program, step.reason, Some(at))?;
            }
            if self.analysis.kept.len() > LONGEST {
                return None;
            }
        }
        // Of two bounds on one side of a column, the later says all.
        let (kept, trail) = (&mut self.analysis.kept, &self.trail);
        kept.sort_unstable_by_key(|&at| (trail[at as usize].change.slot(), Reverse(at)));
        kept.dedup_by_key(|at| trail[*at as usize].change.slot());
        kept.sort_unstable_by_key(|&at| Reverse(at));
        Some(kept.iter().map(|&at| trail[at as usize].change).collect())
    }

    /// Blames the bounds from which `reason` gave the step at `place`, or else a contradiction.
    fn blame_reason(
        &mut self,
        program: &Program,
        reason: Reason,
        place: Option<u32>,
    ) -> Option<()> {
        match reason {
            Reason::Given => return None,
            Reason::Row(row, is_upper) => self.blame_row(program, row, is_upper, place),
            Reason::Nogood(id) => {
                let own = place.map(|at| self.trail[at as usize].change.opposite());
                for nth in 0..self.nogoods.all[id as usize].members.len() {
                    let member = self.nogoods.all[id as usize].members[nth];
                    if Some(member) != own {
                        self.blame(self.first_place(member));
                    }
                }
            }
        }
        Some(())
    }

    fn blame_row(&mut self, program: &Program, row: Row, is_upper: bool, place: Option<u32>) {
        let (sides, own) = (program.sides[row], place.map(|at| self.trail[at as usize].change));
        let (sign, side) = if is_upper { (1.0, sides.upper) } else { (-1.0, -sides.lower) };
        let (mut surplus, mut size) = (-side, side.abs());
        self.work += 2 * program.rows[row].len();
        for &(col, a) in &program.rows[row] {
            let end = match own.filter(|own| own.col == col) {
                None => self.press(col, sign * a, place.unwrap_or(NOWHERE)),
                Some(own) if program.is_integral[col] => own.opposite().value,
                Some(_) => f64::INFINITY,
            };
            surplus += if end.abs() < VAST { sign * a * end } else { f64::NEG_INFINITY };
            size += (a * end).abs();
        }
        self.blame_pressed(surplus - SLACK - ROUND_OFF[1] * size);
    }

    /// Notes the bound at which `weight·x` was least before a place in the trail, and returns it.
    #[inline]
    fn press(&mut self, col: Col, weight: f64, before: u32) -> f64 {
        let mut at = self.latest[2 * col.index() + usize::from(weight < 0.0)];
        let mut end = self.bounds[col].pressed(weight);
        while at != NOWHERE && at >= before {
            (end, at) = (self.trail[at as usize].old, self.trail[at as usize].earlier);
        }
        if self.is_local(at) {
            self.analysis.pressed.push((at, weight.abs()));
        }
        end
    }

    /// Blames the bounds that were pressed on, after taking back as many as `surplus` pays for.
    fn blame_pressed(&mut self, surplus: f64) {
        let mut left = SPENT * surplus;
        let mut pressed = std::mem::take(&mut self.analysis.pressed);
        let loss = |step: &Step, weight: f64| match step.old.abs() < VAST {
            true => weight * (step.change.value - step.old).abs(),
            false => f64::INFINITY,
        };
        if left > 0.0 {
            self.work += 4 * pressed.len();
            // The order of positive numbers is that of their bits.
            pressed.sort_unstable_by_key(|&(at, weight)| {
                (loss(&self.trail[at as usize], weight).to_bits(), Reverse(at))
            });
        }
        for (mut at, weight) in pressed.drain(..) {
            while self.is_local(at)
                && !self.analysis.is_seen[at as usize]
                && loss(&self.trail[at as usize], weight) < left
            {
                left -= loss(&self.trail[at as usize], weight);
                at = self.trail[at as usize].earlier;
            }
            self.blame(at);
        }
        self.analysis.pressed = pressed;
    }

    /// Where a bound that holds first came to do so.
    fn first_place(&self, bound: Change) -> u32 {
        let mut at = self.latest[bound.slot()];
        while let Some(step) = self.trail.get(at as usize)
            && (if bound.is_upper { step.old <= bound.value } else { step.old >= bound.value })
        {
            at = step.earlier;
        }
        at
    }

    #[inline]
    fn is_local(&self, at: u32) -> bool {
        at != NOWHERE && at as usize >= self.root
    }

    fn blame(&mut self, at: u32) {
        if self.is_local(at) && !std::mem::replace(&mut self.analysis.is_seen[at as usize], true) {
            self.analysis.seen.push(at);
            self.analysis.waiting.push(at);
        }
    }
}
