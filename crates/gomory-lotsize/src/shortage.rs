//! The first period whose demand cannot be met, and the hours that it lacks.

use gomory_core::{Limit, Monitor};
use rayon::ThreadPool;

use crate::Shortage;
use crate::plant::{Item, Period, Plant};
use crate::relaxation::{End, Relaxation};

/// The share of the hours on offer below which a shortage is round-off.
pub(crate) const ROUND_OFF: f64 = 1e-10;

/// What Manne's problem lacks.
pub(crate) fn find(
    plant: &Plant<'_>,
    pool: Option<&ThreadPool>,
    monitor: &Monitor<'_>,
) -> Result<Shortage, Limit> {
    first(plant.periods.len(), |last| up_to(last, plant, pool, monitor))
}

/// What the first periods lack never falls as they grow, so bisection finds the first to lack any.
pub(crate) fn first(
    periods: usize,
    up_to: impl Fn(usize) -> Result<Option<Shortage>, Limit>,
) -> Result<Shortage, Limit> {
    let mut first = up_to(periods - 1)?.ok_or(Limit::Numerical)?;
    let mut low = 0;
    while low < first.period {
        let middle = low.midpoint(first.period);
        match up_to(middle)? {
            Some(earlier) => first = earlier,
            None => low = middle + 1,
        }
    }
    Ok(first)
}

/// Manne's problem on the periods up to `last`, where only forbidden hours have a cost.
fn up_to(
    last: usize,
    plant: &Plant<'_>,
    pool: Option<&ThreadPool>,
    monitor: &Monitor<'_>,
) -> Result<Option<Shortage>, Limit> {
    let items = plant.items.iter().map(|item| {
        let (setup_cost, holding_cost, base_cost) = Default::default();
        Item { due: item.due[..last + 2].to_vec(), setup_cost, holding_cost, base_cost, ..*item }
    });
    let periods = plant.periods[..=last].iter().map(|period| {
        let top = if period.top.is_finite() { 0.0 } else { 1.0 };
        Period { regular: period.regular + period.extra, extra: 0.0, cost: top, top }
    });
    let early = Plant { items: items.collect(), periods: periods.collect() };
    let (relaxation, end) = Relaxation::solved(&early, 0.0, pool, &mut monitor.quiet());
    if let End::Stopped(limit) = end {
        return Err(limit);
    }
    let (hours, prices) = (relaxation.bound, relaxation.boxstep.centre().to_vec());
    Ok((hours > ROUND_OFF * early.worth(&prices).max(1.0)).then_some(Shortage {
        period: last,
        hours,
        prices,
    }))
}
