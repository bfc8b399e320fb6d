//! The lines of "Read as" that say what order was understood.

use rustc_hash::FxHashMap;

use super::{Objective, Order};
use crate::Input;
use crate::error::shorten;
use crate::table::listed;

/// Materials or kinds of stock that are named before the others are counted.
pub(super) const NAMED: usize = 8;

pub(super) fn say(order: &Order, input: &Input) {
    let problem = order.problem();
    let unit = order.unit().map_or(String::new(), |unit| format!(" {unit}"));
    let length = |units: u64| format!("{}{unit}", order.show(units));
    let (mut pieces, mut total) = (0_u64, 0_u64);
    for piece in &problem.pieces {
        pieces = pieces.saturating_add(piece.quantity);
        total = total.saturating_add(piece.quantity.saturating_mul(piece.length));
    }
    let noun = if pieces == 1 { "piece" } else { "pieces" };
    input.say("To cut", format!("{pieces} {noun}, {} in all", length(total)));
    say_materials(order, input);
    let size = |at: usize| length(problem.stocks[at].length);
    say_stock(order, order.objective() == Objective::Cost, size, input);
    let (start, end) = problem.trim;
    let mut rules = vec![format!("kerf {}", length(problem.kerf))];
    rules.push(match start == end {
        true => format!("trim {}", length(start)),
        false => format!("trim {} and {}", length(start), length(end)),
    });
    rules.extend(problem.min_offcut.map(|least| format!("offcuts kept from {}", length(least))));
    rules.extend(problem.max_pieces.map(|most| format!("at most {most} pieces from one")));
    rules.extend(order.unit().is_none().then(|| "lengths have no unit".to_owned()));
    input.say("Cutting", rules.join(", "));
}

pub(super) fn say_materials(order: &Order, input: &Input) {
    let (mut materials, mut positions) = (Vec::new(), FxHashMap::default());
    for piece in &order.problem().pieces {
        let at = *positions.entry(&piece.material).or_insert(materials.len());
        materials.extend((at == materials.len()).then_some((&piece.material, 0_u64)));
        materials[at].1 = materials[at].1.saturating_add(piece.quantity);
    }
    if materials.iter().any(|(name, _)| name.is_some()) {
        let named = materials.iter().map(|(name, count)| {
            format!("{} ({count})", shorten(name.as_deref().unwrap_or("none")))
        });
        input.say("Materials", listed(named, NAMED));
    }
}

/// `size` tells that of the stock at a position.
pub(super) fn say_stock(
    order: &Order,
    is_priced: bool,
    size: impl Fn(usize) -> String,
    input: &Input,
) {
    let stocks = &order.problem().stocks;
    let bought = stocks.iter().enumerate().filter(|it| !it.1.is_offcut).map(|(at, stock)| {
        let times = if order.sizes.is_empty() { "x" } else { "of" };
        let count = stock.quantity.map(|count| format!("{count} {times} "));
        let material = stock.material.as_deref().map(|name| format!(" {}", shorten(name)));
        let price = is_priced.then(|| order.price(stock.price));
        let price = price.map(|it| format!(" at {it:.*}", it.scale().max(2) as usize));
        [count, Some(size(at)), material, price].into_iter().flatten().collect()
    });
    let offcuts = stocks.iter().filter(|it| it.is_offcut).filter_map(|it| it.quantity);
    let offcuts = match offcuts.fold(0, u64::saturating_add) {
        0 => None,
        1 => Some("1 offcut".to_owned()),
        count => Some(format!("{count} offcuts")),
    };
    input.say("Cut from", listed(offcuts.into_iter().chain(bought), NAMED));
}
