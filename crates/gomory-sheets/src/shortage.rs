//! Finds a first plan, or shows that the sheets run out and by how much.

use std::collections::BTreeMap;

use gomory_core::Monitor;

use crate::effort::Effort;
use crate::instance::{Bin, Instance, area};
use crate::pattern::{Cutting, Draft};
use crate::{Error, Problem, Shortage, finish, greedy, search};

/// The steps that go to making a proven shortage small.
const SHORTAGE_STEPS: u64 = 200_000_000;

pub(crate) enum Supply {
    Enough(Cutting),
    Short(Shortage),
    Unknown,
}

/// If greedy packing runs out of sheets, searches an instance in which those on hand are free and
/// further ones cost 1. A plan of cost 0 is then a plan, and a bound of 1 proves a shortage.
pub(crate) fn first_plan(
    problem: &Problem,
    instance: &Instance,
    effort: &mut Effort,
    monitor: &mut Monitor<'_>,
) -> Result<Supply, Error> {
    if let Some(plan) = greedy::complete(instance, Draft::new(instance)) {
        return Ok(Supply::Enough(plan));
    }
    let wider = with_extra_sheets(instance);
    let plan = greedy::complete(&wider, Draft::new(&wider))
        .ok_or_else(|| Error::Check("extra sheets ran out".into()))?;
    let best = search::improve(&wider, plan, search::Goal::Enough, effort, monitor)?;
    if best.cost == 0 {
        return Ok(Supply::Enough(best.plan));
    }
    if best.bound == 0 {
        return Ok(Supply::Unknown);
    }
    let plan = effort.within(SHORTAGE_STEPS, |effort| {
        let best = search::improve(&wider, best.plan, search::Goal::FewestExtra, effort, monitor)?;
        Ok::<_, Error>(finish::fill_unused(&wider, best.plan, |bin| bin.cost == 0, effort))
    })?;
    Ok(Supply::Short(describe(problem, &wider, &plan)))
}

/// The bins keep their positions, and the extra ones follow: new sheets, and offcuts only for items
/// that fit nothing else.
fn with_extra_sheets(instance: &Instance) -> Instance {
    let mut wider = instance.clone();
    wider.bins.iter_mut().for_each(|bin| bin.cost = 0);
    let mut kinds: Vec<&Bin> = instance.bins.iter().collect();
    kinds.sort_by(|a, b| a.is_offcut.cmp(&b.is_offcut).then(area(b.size).total_cmp(&area(a.size))));
    let mut homeless: Vec<_> = instance.items.iter().collect();
    for bin in kinds {
        let before = homeless.len();
        homeless.retain(|item| !item.fits(bin.size));
        if homeless.len() < before {
            wider.bins.push(Bin { cost: 1, supply: instance.pieces(), ..bin.clone() });
        }
    }
    wider
}

/// What `plan` cuts from extra sheets.
fn describe(problem: &Problem, wider: &Instance, plan: &Cutting) -> Shortage {
    let (mut lacking, mut extra) = (vec![0; wider.items.len()], BTreeMap::new());
    for (pattern, sheets) in plan.iter().filter(|(pattern, _)| wider.bins[pattern.bin].cost > 0) {
        pattern.counts.iter().for_each(|&(item, count)| lacking[item] += count * sheets);
        *extra.entry(wider.bins[pattern.bin].sheet).or_default() += sheets;
    }
    let mut missing = Vec::new();
    for (item, mut lacking) in wider.items.iter().zip(lacking) {
        for &part in item.parts.iter().rev() {
            let count = lacking.min(problem.parts[part].quantity);
            lacking -= count;
            missing.extend((count > 0).then_some((part, count)));
        }
    }
    missing.sort_unstable();
    Shortage { too_large: Vec::new(), missing, extra_sheets: extra.into_iter().collect() }
}
