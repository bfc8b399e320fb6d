//! Finds a first plan, or shows that the stock runs out and by how much.

use gomory_core::{Limit, Method, Monitor};

use crate::heuristic::{self, Fill};
use crate::instance::Instance;
use crate::part::Part;
use crate::pattern::Cutting;
use crate::search::{self, Best};
use crate::{Error, Options, Problem, Shortage, finish};

/// Whether the stock of one part is enough.
pub(crate) enum Supply {
    Enough(Cutting),
    /// The best plan with extra stock, which is proven to need some.
    Short(Best),
    Unknown(Limit),
}

/// Completes `start` into a plan, with a search if greedy packing runs out of stock.
pub(crate) fn first_plan(
    part: &Part,
    start: Cutting,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Supply, Error> {
    let complete =
        |instance: &Instance, start| heuristic::complete(instance, start, Fill::Largest, &mut 0);
    let started = Some(start)
        .filter(|start| !start.is_empty())
        .and_then(|start| complete(&part.instance, start));
    let plans = started.into_iter().chain(complete(&part.instance, Vec::new()));
    if let Some(cutting) = plans.min_by_key(|cutting| part.instance.cost(cutting)) {
        return Ok(Supply::Enough(cutting));
    }
    let instance = part.with_extra_stock();
    let cutting = complete(&instance, Vec::new())
        .ok_or_else(|| Error::Check("extra stock ran out".into()))?;
    let options = Options { gap: 0.0, simplex: Method::Auto, ..options.clone() };
    let best = search::improve(&instance, Best::new(&instance, cutting), None, &options, monitor)?;
    Ok(match (best.cost, best.bound) {
        (0, _) => Supply::Enough(best.cutting),
        (_, 0) => Supply::Unknown(monitor.check().err().unwrap_or(Limit::Work)),
        _ => Supply::Short(best),
    })
}

impl Shortage {
    /// Adds what `best`, a plan of `part` with extra stock, cuts from that stock.
    pub(crate) fn record(&mut self, problem: &Problem, part: &Part, mut best: Best) {
        let instance = part.with_extra_stock();
        let extra = instance.bins.len() - 1;
        finish::fill_free_stock(&instance, &mut best.cutting, |bin| bin != extra);
        let mut missing = vec![0; instance.sizes.len()];
        for (pattern, rolls) in best.cutting.iter().filter(|(pattern, _)| pattern.bin == extra) {
            pattern.iter().for_each(|(item, count)| missing[item] += count * rolls);
        }
        self.prices.resize(problem.pieces.len(), 0.0);
        for (item, pieces) in part.pieces.iter().enumerate() {
            for &piece in pieces.iter().rev() {
                let count = missing[item].min(problem.pieces[piece].least());
                missing[item] -= count;
                self.missing.extend((count > 0).then_some((piece, count)));
                self.prices[piece] = best.prices.0[item];
            }
        }
        self.missing.sort_unstable();
        let is_first = self.extra_stock.is_empty();
        self.by_search = best.prices.1 == 0 && (is_first || self.by_search);
        self.extra_stock.push((part.longest.0, instance.cost(&best.cutting)));
    }
}
