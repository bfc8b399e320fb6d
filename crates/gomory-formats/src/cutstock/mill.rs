//! What a mill adds to an order: quantities as ranges or weights, and rules on trim and runs.

use gomory_cutstock::Piece;

use super::draft::{Draft, Overrun};
use super::length::Length;
use super::weight::{Density, Each, Weights, kilograms};
use super::{Objective, Order};
use crate::decimal::Scale;
use crate::error::shorten;
use crate::table::{counted, flag};
use crate::units::{Unit, show};
use crate::{Decimal, Input, ReadError, decimal};

/// The settings, as they were written.
#[derive(Clone, Debug, Default)]
pub(super) struct Mill {
    pub(super) min_trim: Option<Length>,
    pub(super) max_trim: Option<Length>,
    pub(super) change_cost: Option<Decimal>,
    pub(super) min_run: Option<u64>,
    /// The percentage of each quantity that may be left uncut, unless its line says otherwise.
    pub(super) underrun: Option<Decimal>,
    /// For the lines that have none of their own.
    pub(super) density: Option<Density>,
}

/// So much of a piece.
#[derive(Clone, Copy, Debug)]
pub(super) enum Amount {
    Pieces(u64),
    /// In kilograms, with the unit that it was written in.
    Weight(Decimal, Unit),
    /// Of the quantity.
    Percent(Decimal),
}

/// What a line says of its quantity beyond a count.
#[derive(Clone, Debug, Default)]
pub(super) struct Wanted {
    pub(super) quantity: Option<Amount>,
    /// A weight on a line with no quantity, and its heading. It orders nothing.
    pub(super) weight: Option<(Amount, String)>,
    pub(super) least: Option<Amount>,
    pub(super) most: Option<Amount>,
    pub(super) under: Option<Amount>,
    pub(super) over: Option<Amount>,
    pub(super) density: Option<Density>,
    /// The errors for a weight that cannot be counted, for limits that cross, and for limits with
    /// no whole number between them.
    pub(super) refusals: Option<[ReadError; 3]>,
}

impl Mill {
    /// Takes over the settings that `flags` have.
    pub(super) fn replace_by(&mut self, flags: &Self) {
        *self = Self {
            min_trim: flags.min_trim.or(self.min_trim),
            max_trim: flags.max_trim.or(self.max_trim),
            change_cost: flags.change_cost.or(self.change_cost),
            min_run: flags.min_run.or(self.min_run),
            underrun: flags.underrun.or(self.underrun),
            density: flags.density.or(self.density),
        };
    }
}

/// The quantity of a line and its range, in pieces.
pub(super) struct Counted {
    quantity: u64,
    least: u64,
    most: u64,
}

impl Counted {
    pub(super) fn piece(&self, length: u64) -> Piece {
        let piece = Piece::new(length, self.quantity);
        piece.underrun(self.quantity - self.least).overrun(self.most - self.quantity)
    }
}

/// Counts the pieces of each line, and weighs them if each has a density.
pub(super) fn count(
    draft: &Draft,
    input: &Input,
) -> Result<(Vec<Counted>, Option<Weights>), ReadError> {
    let (mut all, mut weights, mut units) = (Vec::new(), Vec::new(), (None, None));
    let (none, mut by_weight, mut beyond, mut doubt) = (Wanted::default(), 0, 0, None);
    for entry in &draft.pieces {
        let wanted = entry.wanted.as_deref().unwrap_or(&none);
        let refusal = |which: usize| match &wanted.refusals {
            Some(refusals) => refusals[which].clone(),
            None => input.error("a quantity is too large"),
        };
        let density = wanted.density.or(draft.mill.density);
        let quantity = wanted.quantity.unwrap_or(Amount::Pieces(entry.quantity.unwrap_or(1)));
        let each = density.and_then(|it| it.weigh(entry.length));
        let is_weighed = |amount: &Amount| matches!(amount, Amount::Weight(..));
        let amounts = [wanted.least, wanted.most, wanted.under, wanted.over];
        let needs_weight = is_weighed(&quantity) || amounts.iter().flatten().any(is_weighed);
        if density.is_some() && each.is_none() && (needs_weight || draft.mill.density.is_some()) {
            return Err(
                input.error("the weight is by length, and the lengths have no unit: give `--unit`")
            );
        }
        let pieces = |amount: Amount, whole: Decimal| match amount {
            Amount::Pieces(count) => Ok(count.into()),
            Amount::Percent(percent) => Ok(whole.saturating_mul(percent) / Decimal::ONE_HUNDRED),
            Amount::Weight(weight, _) => {
                each.and_then(|it| it.pieces_in(weight)).ok_or_else(|| refusal(0))
            }
        };
        let ordered = pieces(quantity, Decimal::ZERO)?;
        if let Some((Amount::Weight(weight, _), heading)) = &wanted.weight
            && each.and_then(|it| it.pieces_in(*weight)).is_some_and(|it| it.round() > ordered)
        {
            doubt = doubt.or(Some(heading));
        }
        let over = wanted.over.unwrap_or(match entry.overrun {
            Some(Overrun::Pieces(count)) => Amount::Pieces(count),
            Some(Overrun::Percent(percent)) => Amount::Percent(percent),
            None => Amount::Percent(draft.overrun),
        });
        let under =
            wanted.under.unwrap_or(Amount::Percent(draft.mill.underrun.unwrap_or_default()));
        let least = match wanted.least {
            Some(least) => pieces(least, ordered)?,
            None => (ordered - pieces(under, ordered)?).max(Decimal::ZERO),
        };
        let most = match wanted.most {
            Some(most) => pieces(most, ordered)?,
            None => ordered.saturating_add(pieces(over, ordered)?),
        };
        if least > ordered || most < ordered {
            return Err(refusal(1));
        }
        let whole = |count: Decimal| Scale::default().units::<u64>(count).unwrap_or(u64::MAX);
        let meant = unrounded(quantity, ordered, each);
        let least = wanted.least.map_or(least.min(meant), |it| unrounded(it, least, each));
        let (least, has_room) = (whole(least.round_dp(SOUND_PLACES).ceil()), most > ordered);
        let most = whole(most.round_dp(SOUND_PLACES).floor());
        if most < least && wanted.most.is_some() {
            return Err(refusal(2));
        }
        beyond += usize::from(most < least && has_room);
        let most = most.max(least);
        let count = whole(meant.round_dp(SOUND_PLACES).ceil()).clamp(least, most);
        all.push(Counted { quantity: count, least, most });
        if let Amount::Weight(_, unit) = quantity {
            (by_weight, units.0) = (by_weight + 1, units.0.or(Some(unit)));
        }
        units.1 = units.1.or(density.map(|it| it.unit));
        weights.extend(each.map(|each| (each.kilograms(), decimal::to_f64(ordered))));
    }
    if let Some(heading) = doubt {
        let (name, read) = (shorten(heading), flag("column", &format!("quantity={heading}")));
        let cause = format!("the column `{name}` is more than a piece weighs");
        if draft.mill.density.is_some() {
            let pass = flag("ignore", heading);
            return Err(input
                .error(format!("{cause}: give {read} to order by it, or {pass} to pass it over")));
        }
        input.note(format!("{cause}, and is not the quantity; {read} orders by it"));
    }
    if beyond > 0 {
        input.note(format!("whole pieces pass the overrun of {}", counted(beyond, "line")));
    }
    if by_weight > 0 {
        let lines = counted(by_weight, "line");
        input.say("By weight", format!("{lines}, rounded up to whole pieces"));
    }
    let unit = units.0.or(units.1).filter(|_| weights.len() == all.len());
    Ok((all, unit.map(|unit| Weights::new(unit, weights))))
}

/// The whole number of pieces whose weight rounds to `amount` as it is written, as that of ten bars
/// of 5.328 kg does to 53.3, or else `count`, which is `amount` in pieces.
fn unrounded(amount: Amount, count: Decimal, each: Option<Each>) -> Decimal {
    let allowed = || {
        let Amount::Weight(weight, unit) = amount else { return None };
        let size = kilograms(Decimal::ONE, &unit.into())?;
        let places = weight.checked_div(size)?.round_dp(SOUND_PLACES).normalize().scale();
        let half_digit = Decimal::new(5, places + 1).checked_mul(size)?;
        let error = half_digit.min(Decimal::new(5, 1)).min(weight / Decimal::from(ROUNDING_PARTS));
        each?.pieces_in(error)
    };
    if allowed().is_some_and(|it| count.fract() <= it) { count.floor() } else { count }
}

/// A written weight is taken to be rounded by at most half a kilogram, and one part in so many.
const ROUNDING_PARTS: u32 = 200;

/// The decimal places of a number of pieces that are no round-off of a division.
const SOUND_PLACES: u32 = 12;

/// The lines of "Read as" for what a mill adds.
pub(super) fn say(order: &Order, input: &Input) {
    let problem = order.problem();
    let sum =
        |amount: fn(&Piece) -> u64| problem.pieces.iter().map(amount).fold(0, u64::saturating_add);
    if problem.pieces.iter().any(|it| it.underrun > 0 || it.overrun > 0) {
        input.say("Allowed", format!("from {} to {} pieces", sum(Piece::least), sum(Piece::most)));
    }
    if let Some(weights) = order.weights() {
        let all = (0..problem.pieces.len()).map(|piece| weights.ordered(piece)).sum();
        input.say("Weight", format!("{} {} ordered", show(all), weights.unit()));
    }
    let unit = order.unit().map_or(String::new(), |unit| format!(" {unit}"));
    let least = Some(problem.min_trim).filter(|&it| it > 0);
    let trims = [("least", least), ("most", problem.max_trim)].into_iter();
    let trims = trims.filter_map(|(end, it)| {
        Some(format!("at {end} {}{unit} of trim on each", order.show(it?)))
    });
    let mut rules = Vec::from_iter(trims);
    if problem.change_cost > 0 {
        let unit = match order.objective() {
            Objective::Rolls => format!(" {}", order.stock_name().many()),
            Objective::Length => format!("{unit} of stock"),
            Objective::Cost => String::new(),
        };
        rules.push(format!(
            "each pattern costs {}{unit}",
            order.price(problem.change_cost).normalize()
        ));
    }
    rules.extend((problem.min_run > 1).then(|| format!("runs of at least {}", problem.min_run)));
    if !rules.is_empty() {
        input.say("Rules", rules.join(", "));
    }
}
