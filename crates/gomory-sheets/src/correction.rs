//! Sequential value correction (Belov and Scheithauer; Cui): fill sheet after sheet, raise the value
//! of the items that fell on wasteful sheets, and begin again.

use crate::beam::Beam;
use crate::effort::Effort;
use crate::greedy;
use crate::instance::{Instance, area};
use crate::pattern::{Cutting, Draft, Pattern};

/// The least share of a sheet that counts as used, so that a last sheet does not upset the values.
const LEAST_YIELD: f64 = 0.6;
const AREA_POWER: f64 = 1.1;
const LEARNING_RATE: f64 = 0.3;

/// What an item is worth before anything is learned: large pieces are the harder to place.
fn plain_value(area: f64) -> f64 {
    area.powf(AREA_POWER)
}

pub(crate) struct Correction {
    pub(crate) values: Vec<f64>,
    beam: Beam,
}

impl Correction {
    pub(crate) fn new(instance: &Instance) -> Self {
        let values = instance.items.iter().map(|item| plain_value(item.area)).collect();
        Self { values, beam: Beam::default() }
    }

    /// Completes `draft` with beams of this width, and greedily once the effort is over.
    pub(crate) fn complete(
        &mut self,
        instance: &Instance,
        mut draft: Draft,
        width: usize,
        effort: &mut Effort,
    ) -> Option<Cutting> {
        greedy::extend(instance, &mut draft, &self.values, |bin, demands| {
            let found =
                self.beam.search(instance, bin, (&self.values, demands), (width, 1), effort);
            let best = found.into_iter().next().unwrap_or_else(|| Pattern::new(bin, Vec::new()));
            (!effort.is_over()).then_some(best)
        });
        if draft.lacking == 0 { draft.finished() } else { greedy::complete(instance, draft) }
    }

    /// Moves each value towards the share of material that the item took in `cutting`.
    pub(crate) fn learn(&mut self, instance: &Instance, cutting: &Cutting, effort: &mut Effort) {
        let mut taken = vec![0.0; self.values.len()];
        for (pattern, sheets) in cutting {
            let share = pattern.area(instance) / area(instance.bins[pattern.bin].size);
            for &(item, count) in &pattern.counts {
                taken[item] += (count * sheets) as f64 / share.max(LEAST_YIELD);
            }
        }
        for ((value, item), taken) in self.values.iter_mut().zip(&instance.items).zip(taken) {
            let learned = plain_value(item.area) * taken / item.demand as f64;
            *value += LEARNING_RATE * (0.5 + effort.random.f64()) * (learned - *value);
        }
    }
}
