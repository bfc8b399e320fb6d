//! Brings a draft to one unit, and its lengths and prices to whole numbers.

use std::collections::BTreeSet;

use gomory_cutstock::{Problem, Stock};
use rust_decimal::RoundingStrategy;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Entry};
use super::length::{Length, Unit};
use super::restock::Store;
use super::{Objective, Order, mill};
use crate::decimal::Scale;
use crate::{Decimal, Input, ReadError, units};

/// A length with this many digits is the result of a division, and not a measurement.
const COMPUTED_DIGITS: u32 = 14;

/// The digits of such a length that round-off leaves alone.
const SOUND_DIGITS: u32 = 12;

/// The decimal places kept of such a length, and of a price that is worked out from a rate.
pub(super) const PLACES: u32 = 6;

pub(super) fn finish(mut draft: Draft, input: &Input) -> Result<Order, ReadError> {
    if draft.stocks.is_empty() {
        return Err(input.error("there is no stock: give `--stock LENGTH`, a row `stock,LENGTH` above the header, or a table of stock"));
    }
    let too_fine = || input.error("the lengths or prices need too many digits: round them");
    round_computed(&mut draft, input);
    let unit = settle_units(&mut draft, input)?;
    let (counts, weights) = mill::count(&draft, input)?;
    draft.stocks.iter_mut().try_for_each(|stock| price_by_length(stock, input))?;
    for length in lengths(&mut draft) {
        if let (Some(own), Some(unit)) = (length.unit, unit) {
            length.value =
                length.value.checked_mul(own.size() / unit.size()).ok_or_else(too_fine)?;
        }
    }
    let is_metric_sheet = !draft.sizes.is_empty() && unit.is_some_and(|it| it < Unit::Inch);
    let in_fractions = !is_metric_sheet && lengths(&mut draft).any(|length| length.is_fraction);
    let scale = Scale::of(lengths(&mut draft).map(|length| length.value));
    let units = |length: Length| scale.units::<u64>(length.value).ok_or_else(too_fine);
    let objective = objective(&draft, input)?;
    let price = |stock: &Entry| match objective {
        _ if stock.is_offcut => Decimal::ZERO,
        Objective::Cost => stock.price.unwrap_or_default(),
        Objective::Length => stock.length.value,
        Objective::Rolls => Decimal::ONE,
    };
    let prices = Scale::of(draft.stocks.iter().map(price).chain(draft.mill.change_cost));

    let mut spellings: FxHashMap<String, String> = FxHashMap::default();
    let mut material = |name: Option<String>| {
        name.map(|name| spellings.entry(crate::table::name_key(&name)).or_insert(name).clone())
    };
    let mut problem = Problem::default()
        .kerf(units(draft.kerf)?)
        .trim(units(draft.trim.0)?, units(draft.trim.1)?);
    (problem.max_pieces, problem.min_offcut) =
        (draft.max_pieces, draft.min_offcut.map(units).transpose()?);
    let (mut piece_details, mut stock_details) = (draft.piece_details, draft.stock_details);
    let rules = &draft.mill;
    problem.min_trim = units(rules.min_trim.unwrap_or_default())?;
    problem.max_trim = rules.max_trim.map(units).transpose()?;
    problem.change_cost =
        prices.units(rules.change_cost.unwrap_or_default()).ok_or_else(too_fine)?;
    problem.min_run = rules.min_run.unwrap_or(0);
    for (entry, count) in draft.pieces.into_iter().zip(counts) {
        let mut piece = count.piece(units(entry.length)?);
        piece_details.push(entry.details);
        (piece.label, piece.material) = (entry.label, material(entry.material));
        problem.pieces.push(piece);
    }
    for entry in draft.stocks {
        let mut stock = Stock::new(units(entry.length)?)
            .price(prices.units(price(&entry)).ok_or_else(too_fine)?);
        (stock.quantity, stock.is_offcut) =
            (entry.quantity.or(entry.is_offcut.then_some(1)), entry.is_offcut);
        (stock.label, stock.material) = (entry.label, material(entry.material));
        stock_details.push(entry.details);
        draft.store.spots.push(entry.spot);
        problem.stocks.push(stock);
    }
    let order = Order {
        problem,
        lengths: scale,
        prices,
        unit,
        objective,
        in_fractions,
        sizes: draft.sizes.into_iter().map(units).collect::<Result<_, _>>()?,
        piece_details,
        stock_details,
        stock_name: draft.stock_name.unwrap_or_default(),
        weights,
        store: Store { bare_unit: draft.unit, ..draft.store },
    };
    // An order for sheets names such stock by both its sides.
    match shared_stock(&order).filter(|_| order.sizes.is_empty()) {
        Some(at) => Err(input.error(format!(
            "the stock of length {} is limited and the pieces are of several materials: say which material it is",
            order.show(order.problem.stocks[at].length)
        ))),
        None => Ok(order),
    }
}

fn lengths(draft: &mut Draft) -> impl Iterator<Item = &mut Length> {
    let entries = draft.pieces.iter_mut().chain(&mut draft.stocks).map(|entry| &mut entry.length);
    entries
        .chain([&mut draft.mill.min_trim, &mut draft.mill.max_trim].into_iter().flatten())
        .chain([&mut draft.kerf, &mut draft.trim.0, &mut draft.trim.1])
        .chain(&mut draft.min_offcut)
        .chain(&mut draft.sizes)
}

/// Shortens lengths such as 333.3333333333333, so that three still fit in 1000.
fn round_computed(draft: &mut Draft, input: &Input) {
    let pieces = draft.pieces.iter_mut().map(|it| &mut it.length).chain(&mut draft.sizes);
    let pieces = pieces.map(|it| (it, RoundingStrategy::ToZero));
    let stocks = draft.stocks.iter_mut().map(|it| (&mut it.length, RoundingStrategy::AwayFromZero));
    for (Length { value, .. }, strategy) in pieces.chain(stocks) {
        if value.scale() > PLACES && value.mantissa() >= 10_i128.pow(COMPUTED_DIGITS - 1) {
            let sound = value.round_sf(SOUND_DIGITS).unwrap_or(*value);
            let rounded = sound.round_dp_with_strategy(PLACES, strategy).normalize();
            *value = if rounded.is_zero() { sound } else { rounded };
            input.note(format!(
                "lengths of {COMPUTED_DIGITS} digits or more are taken to {PLACES} decimal places"
            ));
        }
    }
}

/// Turns a price by the metre or the foot into that of the whole piece.
pub(super) fn price_by_length(stock: &mut Entry, input: &Input) -> Result<(), ReadError> {
    let (Some(price), Some((count, per))) = (stock.price, stock.priced_per) else { return Ok(()) };
    let own = stock.length.unit.and_then(|unit| units::Unit::named(unit.symbol()));
    let own = own.ok_or_else(|| {
        let per = per.symbol();
        input.error(format!(
            "the price is by the {per}, and the lengths have no unit: give `--unit`"
        ))
    })?;
    let whole = own
        .convert(stock.length.value, per)
        .and_then(|it| it.checked_mul(price)?.checked_div(count));
    let whole = whole.ok_or_else(|| input.error("a price times its length is too large"))?;
    stock.price = Some(whole.round_dp(PLACES));
    input.say("Prices", format!("by the {}, times the length of the stock", per.symbol()));
    Ok(())
}

/// Gives every length a unit, if any has one, and returns the unit of the answer.
pub(super) fn settle_units(draft: &mut Draft, input: &Input) -> Result<Option<Unit>, ReadError> {
    // A title's unit counts as soon as another unit is stated.
    let titled: BTreeSet<Unit> = lengths(draft).filter_map(|length| length.titled).collect();
    if titled.len() > 1 || draft.unit.is_some() || lengths(draft).any(|it| it.unit.is_some()) {
        lengths(draft).for_each(|length| length.unit = length.unit.or(length.titled));
    }
    let is_bare = |length: &Length| length.unit.is_none() && !length.value.is_zero();
    if draft.unit.is_none()
        && lengths(draft).any(|length| length.unit.is_some())
        && lengths(draft).any(|length| is_bare(length))
    {
        // Beside pieces that all state one unit, a bare kerf or stock length can only mean that unit.
        let first = draft.pieces.first().and_then(|piece| piece.length.unit);
        let is_alike = draft
            .pieces
            .iter()
            .all(|piece| piece.length.unit == first && !piece.length.is_compound);
        let Some(unit) = first.filter(|_| is_alike) else {
            return Err(draft
                .first_bare
                .take()
                .unwrap_or_else(|| input.error("some lengths have no unit")));
        };
        input.note(format!(
            "lengths without a unit are taken in {}, as the pieces are",
            unit.symbol()
        ));
        draft.unit = Some(unit);
    }
    let default = draft.unit;
    lengths(draft).for_each(|length| length.unit = length.unit.or(default));
    let units: BTreeSet<Unit> = lengths(draft).filter_map(|length| length.unit).collect();
    // The finest unit holds the others exactly, except that only millimetres hold both systems.
    let is_imperial = |unit: &Unit| *unit >= Unit::Inch;
    let is_mixed = units.iter().any(is_imperial) && !units.iter().all(is_imperial);
    Ok(if is_mixed { Some(Unit::Millimetre) } else { units.first().copied() })
}

fn objective(draft: &Draft, input: &Input) -> Result<Objective, ReadError> {
    let mut bought = draft.stocks.iter().filter(|stock| !stock.is_offcut);
    if draft.by_length {
        return Ok(Objective::Length);
    }
    if bought.clone().all(|stock| stock.price.is_none()) {
        let kinds: BTreeSet<_> =
            bought.map(|stock| (&stock.material, stock.length.value)).collect();
        if draft.sizes.is_empty()
            && kinds.iter().zip(kinds.iter().skip(1)).any(|(one, next)| one.0 == next.0)
        {
            input.note("the stock has no prices, so the fewest pieces of it are used; `--by-length` uses the least length instead");
        }
        return Ok(Objective::Rolls);
    }
    match bought.find(|stock| stock.price.is_none()) {
        Some(stock) => Err(input.error(format!(
            "the stock of length {} has no price, but other stock has: give it one, or mark it as an offcut",
            stock.length.value.normalize()
        ))),
        None => Ok(Objective::Cost),
    }
}

/// The position of a limited stock that several materials would compete for.
pub(super) fn shared_stock(order: &Order) -> Option<usize> {
    let mut materials =
        order.problem.pieces.iter().filter(|piece| piece.least() > 0).map(|piece| &piece.material);
    let first = materials.next();
    let is_shared = |stock: &Stock| stock.material.is_none() && stock.quantity.is_some();
    let shared = order.problem.stocks.iter().position(is_shared);
    shared.filter(|_| materials.any(|material| Some(material) != first))
}
