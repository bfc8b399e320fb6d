//! Diving: fix the rolls that the linear program is surest of, and solve for the rest.
//!
//! A dive aims at a cost. When the program shows that to be out of reach, the dive backs up a few
//! times and chooses otherwise. Wherever it ends, greedy packing and local search finish the plan.

use gomory_core::tolerance::INTEGER;

use super::Search;
use crate::Error;
use crate::master::{Goal, Master, Patterns, Residual};
use crate::pattern::{Mix, Pattern};

/// A shaken dive adds up to this much to each pattern's rolls before it chooses.
const NOISE: f64 = 0.5;
/// How often one dive backs up.
const SETBACKS: u32 = 3;
/// The share of the remaining rolls that is fixed at a time, until that fails.
const BATCH: f64 = 0.1;
/// Rolls that lack no more than this are taken when a dive is rounded off.
const ROUNDED_UP: f64 = 0.4;
/// The share of its spare cost that each stage may lose by stopping early.
const CONCEDED: f64 = 0.05;

/// A solved program within the dive's aim.
#[derive(Clone)]
struct Stage {
    master: Master,
    residual: Residual,
    mix: Mix,
    cost: f64,
}

impl Search<'_, '_> {
    /// The first attempt follows the program closely, and later ones are shaken.
    pub(super) fn dive(&mut self, root: &Master, attempt: u64) -> Result<(), Error> {
        let (instance, started) = (self.instance, self.steps());
        let residual = Residual::new(instance);
        let (mix, cost) = (root.mix(&residual), root.cost(instance));
        let mut stage = Stage { master: root.clone(), residual, mix, cost };
        // With one kind of stock the rounded bound is nearly always the optimum.
        let is_bold = instance.bins.len() == 1 && attempt.is_multiple_of(2);
        let target = if is_bold { self.best.bound } else { self.best.cost.saturating_sub(1) };
        let noise = if attempt == 0 { 0.0 } else { NOISE };

        if attempt == 0 {
            self.round_off(&stage, self.glance());
        }
        let mut barred: Vec<Pattern> = Vec::new();
        let (mut setbacks, mut batch) = (SETBACKS, BATCH);
        while self.goes_on("diving") && self.best.cost > target {
            let mut residual = stage.residual.clone();
            let Some(chosen) = self.fix_some(&mut residual, &stage.mix, (noise, batch), &barred)
            else {
                break;
            };
            if residual.open_items().next().is_none() {
                stage = Stage { residual, mix: Vec::new(), ..stage };
                break;
            }
            match self.descend(stage.master.clone(), residual, (stage.cost, target))? {
                Some(next) => stage = next,
                None if batch > 0.0 => batch = 0.0,
                None if setbacks == 0 => break,
                None => {
                    setbacks -= 1;
                    barred.push(chosen);
                }
            }
        }
        if self.goes_on("diving") {
            self.round_off(&stage, (self.steps() - started) / 4);
        }
        Ok(())
    }

    /// Takes the rolls of the program that are whole or nearly so, and packs the rest.
    fn round_off(&mut self, stage: &Stage, steps: u64) {
        let mut mix = stage.mix.clone();
        mix.sort_by(|a, b| b.1.total_cmp(&a.1));

        let rounded =
            mix.into_iter().map(|(pattern, rolls)| (pattern, (rolls + ROUNDED_UP) as u64));
        self.complete(stage.residual.unjoin(rounded), steps);
    }

    /// Fixes all whole rolls, or else the most used patterns: a share `batch` of the rolls left, and
    /// at least one. Returns the first that it fixed.
    fn fix_some(
        &mut self,
        residual: &mut Residual,
        mix: &Mix,
        (noise, batch): (f64, f64),
        barred: &[Pattern],
    ) -> Option<Pattern> {
        let mut first = None;
        let total: f64 = mix.iter().map(|(_, rolls)| rolls).sum();
        let choices = mix.iter().filter(|(pattern, _)| !barred.contains(pattern));
        // A shaken dive holds back some whole rolls, or it could never undo a bad one.
        let is_root = residual.fixed.is_empty();
        for (pattern, rolls) in choices.clone() {
            let held_back = u64::from(is_root && self.rng.f64() < noise);
            if residual.fix(
                self.instance,
                pattern,
                ((rolls + INTEGER) as u64).saturating_sub(held_back),
            ) {
                first.get_or_insert_with(|| pattern.clone());
            }
        }
        if first.is_some() && (batch == 0.0 || mix.iter().any(|(_, rolls)| *rolls > 1.0 + INTEGER))
        {
            return first;
        }
        let open = choices.filter(|(_, rolls)| *rolls < 1.0 - INTEGER);
        let mut ranked: Vec<(f64, &Pattern)> =
            open.map(|(pattern, rolls)| (rolls + noise * self.rng.f64(), pattern)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut wanted = ((batch * total) as usize).max(1);
        for &(_, pattern) in &ranked {
            if wanted > 0
                && pattern.repeats_within(&residual.demands) > 0
                && residual.fix(self.instance, pattern, 1)
            {
                first.get_or_insert_with(|| pattern.clone());
                wanted -= 1;
            }
        }
        first.or_else(|| {
            ranked
                .iter()
                .find(|(_, pattern)| residual.fix(self.instance, pattern, 1))
                .map(|(_, pattern)| (*pattern).clone())
        })
    }

    /// Solves for `residual`, unless `target` is out of its reach.
    fn descend(
        &mut self,
        mut master: Master,
        mut residual: Residual,
        (cost, target): (f64, u64),
    ) -> Result<Option<Stage>, Error> {
        let patterns = self.quick_patterns(&residual);
        if patterns == Patterns::Proper {
            self.limit_waste(&mut residual, target);
        }
        master.restrict(self.instance, &residual)?;
        // A part of what can still be spent is not worth the last rounds of pricing.
        let spare = (target as f64 - cost)
            .clamp(0.0, self.instance.cost_unit() / self.instance.bins.len() as f64);
        let gap = CONCEDED * spare / (cost - residual.spent as f64).max(self.instance.cost_unit());
        let goal = Goal { target: Some(target), gap, ..Goal::new(patterns) };
        let solved =
            self.generator.solve(&mut master, (self.instance, &residual), goal, self.monitor)?;
        let cost =
            solved.cost.filter(|&cost| cost <= target as f64 + 1e-5 * self.instance.cost_unit());
        Ok(cost.map(|cost| Stage { mix: master.mix(&residual), master, residual, cost }))
    }
}
