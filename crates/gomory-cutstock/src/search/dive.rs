//! Diving: fix the rolls that the linear program is surest of, and solve for the rest.
//!
//! A dive aims at a cost. When the program shows that to be out of reach, the dive backs up a few
//! times and chooses otherwise. Wherever it ends, greedy packing and local search finish the plan.

use gomory_core::tolerance::INTEGER;

use super::Search;
use crate::master::{Goal, Master, Patterns, Residual};
use crate::pattern::{Mix, Pattern};
use crate::{Error, tune};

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
        let is_bold = instance.bins.len() == 1 && attempt % 2 == 0;
        let target = if is_bold { self.best.bound } else { self.best.cost - 1 };
        let noise = if attempt == 0 { 0.0 } else { tune("NOISE", 0.5) };
        let items = instance.sizes.len() as u64;
        if attempt == 0 {
            self.round_off(&stage, tune("LS1", 100.0) as u64 * items * items);
        }
        let mut barred: Vec<Pattern> = Vec::new();
        let mut setbacks = tune("BACK", 3.0) as u32;
        let mut batch = tune("BATCH", 0.1);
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
        if tune("VERB", 0.0) > 1.0 {
            eprintln!(
                "dive {attempt} ends with {} open, cost {} {:?} {:?}",
                stage.residual.open_items().count(),
                stage.cost,
                self.monitor.stats(),
                self.monitor.clock().elapsed()
            );
        }
        if !self.is_proven() {
            self.round_off(&stage, ((self.steps() - started) as f64 * tune("LS3", 0.25)) as u64);
        }
        Ok(())
    }

    /// Takes the rolls of the program that are whole or nearly so, and packs the rest.
    fn round_off(&mut self, stage: &Stage, steps: u64) {
        let mut mix = stage.mix.clone();
        mix.sort_by(|a, b| b.1.total_cmp(&a.1));
        let up = tune("UP", 0.4);
        let rounded = mix.into_iter().map(|(pattern, rolls)| (pattern, (rolls + up) as u64));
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
            let held_back = u64::from(is_root && self.rng.f64() < noise * tune("HOLD", 1.0));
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
        let big = tune("BIG", 0.0) / self.instance.capacity() as f64;
        let mut ranked: Vec<(f64, &Pattern)> = choices
            .filter(|(_, rolls)| *rolls < 1.0 - INTEGER)
            .map(|(pattern, rolls)| {
                (
                    rolls
                        + noise * self.rng.f64()
                        + big * pattern.counts.first().map_or(0.0, |c| residual.sizes[c.0] as f64),
                    pattern,
                )
            })
            .collect();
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
        let gap = tune("DGAP", 0.05) * spare
            / (cost - residual.spent as f64).max(self.instance.cost_unit());
        let goal = Goal { target: Some(target), gap, ..Goal::new(patterns) };
        let solved =
            self.generator.solve(&mut master, (self.instance, &residual), goal, self.monitor)?;
        if tune("VERB", 0.0) > 2.0 {
            eprintln!(
                "  open {} {solved:?} {:?} {:?}",
                residual.open_items().count(),
                self.monitor.stats(),
                self.monitor.clock().elapsed()
            );
        }
        let cost =
            solved.cost.filter(|&cost| cost <= target as f64 + 1e-5 * self.instance.cost_unit());
        Ok(cost.map(|cost| Stage { mix: master.mix(&residual), master, residual, cost }))
    }
}
