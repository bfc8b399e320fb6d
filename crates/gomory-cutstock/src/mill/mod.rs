//! An order under the rules of a mill: a most trim, a cost for changes, or a least run.
//!
//! The paper's master stays, with a range on each quantity. A pattern that can run for at most `n`
//! rolls bears `1 / n` of a change on each, which is the bound of Vanderbeck (2000). The order
//! without these rules comes first: it shows a shortage of stock, and gives a bound and a start.

mod dive;
mod model;
mod node;
mod oracle;
mod search;
mod shop;
mod tree;

use gomory_core::{Limit, Monitor};

use self::search::Search;
use self::shop::Shop;
use crate::finish::{self, Draft};
use crate::part::Part;
use crate::pattern::{Cutting, left_after};
use crate::search::{Best, improve};
use crate::shortage::{self, Supply};
use crate::solve::{FIRST_TURN, fractional, without_plan};
use crate::{Error, Options, Outcome, Problem, Proof, Shortage, solve_with};

/// Fills `draft` with whole runs, or says why that cannot be done.
pub(crate) fn solve(
    parts: &[Part],
    draft: &mut Draft<'_>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Outcome>, Error> {
    let problem = draft.problem;
    let patience = Some(options.patience.map_or(FIRST_TURN, |patience| patience.min(FIRST_TURN)));
    let (hasty, mut shortage, mut plain) =
        (Options { patience, ..options.clone() }, Shortage::default(), Vec::new());
    for part in parts {
        plain.push(match shortage::first_plan(part, Vec::new(), &hasty, monitor)? {
            Supply::Enough(cutting) => {
                let first = Best::new(&part.instance, cutting);
                Some(improve(&part.instance, first, None, &hasty, &mut monitor.quiet())?)
            }
            Supply::Short(best) => {
                shortage.record(problem, part, best);
                None
            }
            Supply::Unknown(_) => None,
        });
    }
    if let Some(outcome) = without_plan(shortage, None) {
        return Ok(Some(outcome));
    }
    let trace_unit = monitor.is_tracing().then_some(options.shown_units.0);
    let shop = |part| Shop::new(problem, part, trace_unit, options.shown_units.1);
    let shops: Vec<Shop> = parts.iter().map(shop).collect();
    let patience = options.patience.map_or(u64::MAX, |it| it.saturating_mul(1_000_000));
    let mut searches = Vec::new();
    for ((shop, part), plain) in shops.iter().zip(parts).zip(&plain) {
        let stock =
            plain.as_ref().map_or(0, |best| best.bound * part.price_unit / shop.part.price_unit);
        let bound = stock + shop.change_cost * shop.fewest_patterns();
        let mut search = Search::new(shop, bound, options.gap, patience);
        let plain = plain.as_ref().map(|best| part.layouts(&best.cutting)).unwrap_or_default();
        let starts = [&options.start, &plain].map(|start| shop.part.adopt(start, &shop.most));
        search.begin(starts.into_iter().filter(|start| !start.is_empty()).collect(), monitor)?;
        searches.push(search);
    }
    take_turns(&mut searches, monitor)?;

    if let Some(search) = searches.iter_mut().find(|search| search.bound == u64::MAX) {
        let pieces =
            search.unplaced(monitor).into_iter().flat_map(|item| &search.shop.part.pieces[item]);
        let mut unplaced: Vec<usize> =
            pieces.copied().filter(|&at| problem.pieces[at].least() > 0).collect();
        unplaced.sort_unstable();
        let shortage =
            Shortage { by_search: true, by_rules: true, unplaced, ..Shortage::default() };
        return Ok(Some(Outcome::Infeasible(shortage)));
    }
    let limit =
        searches.iter().filter(|search| !search.is_proven()).find_map(|search| search.limit);
    let reason = monitor.check().err().or(limit).unwrap_or(Limit::Work);
    if searches.iter().any(|search| search.best.is_none()) {
        let bound =
            searches.iter().map(|it| it.bound as f64 * it.shop.part.price_unit as f64).sum();
        return Ok(Some(Outcome::Stopped { reason, bound }));
    }
    let is_proven = searches.iter().all(Search::is_proven);
    for ((search, part), plain) in searches.into_iter().zip(parts).zip(plain) {
        let (shop, (mut cutting, _)) = (search.shop, search.best.unwrap_or_default());
        if options.tidy {
            tidy(problem, shop, &mut cutting);
        }
        draft.add(&shop.part, &fractional(cutting), true);
        draft.prove(&shop.part, search.bound as f64, &search.prices);
        if let Some(plain) =
            plain.filter(|_| shop.change_cost == 0 || search.prices.iter().all(|&it| it == 0.0))
        {
            draft.prove(part, 0.0, &plain.prices.0);
        }
    }
    draft.proof = Proof::Search;
    if !is_proven {
        monitor.give_up(reason);
    } else if options.tidy {
        return without_overrun(draft, options, monitor);
    }
    Ok(None)
}

/// Gives each material one turn after another, so that none starves under a time limit.
fn take_turns(searches: &mut [Search<'_>], monitor: &mut Monitor<'_>) -> Result<(), Error> {
    let mut is_open = true;
    while std::mem::take(&mut is_open) && searches.iter().all(|search| search.bound < u64::MAX) {
        let cost = searches.iter().map(|it| Some(it.cost()? as f64 * it.shop.shown_unit)).sum();
        let bound = searches.iter().map(|it| it.bound as f64 * it.shop.shown_unit).sum();
        if monitor.report("searching for long runs", cost, Some(bound)).is_ok() {
            for search in searches.iter_mut() {
                is_open |= search.turn(monitor)?;
            }
        }
    }
    Ok(())
}

/// Saves patterns, and fills what room is left with pieces that are ordered.
fn tidy(problem: &Problem, shop: &Shop, cutting: &mut Cutting) {
    let (instance, is_allowed) =
        (shop.instance(), &|pattern: &_, rolls| shop.allows(pattern, rolls));
    let ordered = shop.part.totals(problem, |piece| piece.quantity);
    for most in [&ordered, &shop.most] {
        let spare = left_after(most.clone(), cutting);
        finish::reduce(instance, cutting, spare, is_allowed);
    }
    finish::top_up(instance, cutting, &ordered, is_allowed);
}

/// The plan that is found with no overrun, if it costs as little as the proven one of `draft` and
/// has no more patterns.
fn without_overrun(
    draft: &Draft<'_>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Outcome>, Error> {
    if draft.problem.pieces.iter().all(|piece| piece.overrun == 0) {
        return Ok(None);
    }
    let (mut strict, own) = (draft.problem.clone(), draft.clone().into_plan());
    strict.pieces.iter_mut().for_each(|piece| piece.overrun = 0);
    let options = Options { patience: Some(FIRST_TURN), ..options.clone() };
    let other = solve_with(&strict, &options, &mut monitor.quiet())?.into_solution();
    let other = other.filter(|it| it.cost <= own.cost && it.pattern_count() <= own.pattern_count());
    Ok(other.map(|other| {
        Outcome::Optimal(crate::Plan {
            bound: own.bound,
            prices: own.prices,
            proof: own.proof,
            ..other
        })
    }))
}
