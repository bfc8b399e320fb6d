//! What no plan can beat, by area and by the parts that are too large to share a sheet.

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use gomory_sheets::{Part, Problem, Sheet};

use crate::exact::{self, Rational};

/// The sides of a sheet within its trim.
pub(super) fn room(sheet: &Sheet) -> [u64; 2] {
    let trim = sheet.trim.unwrap_or_default();
    let less = |side: u64, one, other| side.saturating_sub(one).saturating_sub(other);
    [less(sheet.length, trim.left, trim.right), less(sheet.width, trim.bottom, trim.top)]
}

/// The sides of a part, each way that it fits on a sheet.
fn ways(part: &Part, sheet: &Sheet) -> impl Iterator<Item = [u64; 2]> {
    let (room, turned) = (room(sheet), part.may_turn.then_some([part.width, part.length]));
    let ways = [[part.length, part.width]].into_iter().chain(turned);
    ways.filter(move |sides| sides[0] <= room[0] && sides[1] <= room[1])
}

pub(super) fn fits(part: &Part, sheet: &Sheet) -> bool {
    ways(part, sheet).next().is_some()
}

/// A cost that no plan is below, or `None` if there is no plan.
///
/// With the kerf added to both sides of every part and sheet, no two parts overlap.
pub(super) fn least_cost(problem: &Problem) -> Option<Rational> {
    let grown = |side: u64| u128::from(side) + u128::from(problem.kerf);
    let area = |sides: [u64; 2]| Rational::from(grown(sides[0])) * Rational::from(grown(sides[1]));
    let areas =
        problem.parts.iter().map(|it| area([it.length, it.width]) * Rational::from(it.quantity));
    let by_area = fill(problem, exact::sum(areas), |sheet| area(room(sheet)))?;
    let is_large = |part: &&Part| {
        problem.sheets.iter().all(|sheet| {
            let room = room(sheet);
            ways(part, sheet).all(|sides| (0..2).all(|at| 2 * grown(sides[at]) > grown(room[at])))
        })
    };
    let large = problem.parts.iter().filter(is_large).map(|part| Rational::from(part.quantity));
    let cost = by_area.max(fill(problem, exact::sum(large), |_| Rational::ONE)?);
    // Every cost is a multiple of the prices' greatest common divisor.
    let prices = problem.sheets.iter().filter(|it| it.price > 0).map(|it| UBig::from(it.price));
    let step = Rational::from(prices.reduce(Gcd::gcd).unwrap_or(UBig::ONE));
    Some(Rational::from((cost / &step).ceil()) * step)
}

/// The least cost of fractions of sheets that together hold `need`.
fn fill(
    problem: &Problem,
    mut need: Rational,
    holds: impl Fn(&Sheet) -> Rational,
) -> Option<Rational> {
    let sheets =
        problem.sheets.iter().map(|sheet| (holds(sheet), sheet)).filter(|it| !it.0.is_zero());
    let mut rates = Vec::from_iter(
        sheets.map(|(holds, it)| (Rational::from(it.price) / &holds, holds, it.quantity)),
    );
    rates.sort();
    let mut cost = Rational::ZERO;
    for (rate, holds, quantity) in rates {
        let taken =
            quantity.map_or(need.clone(), |it| (holds * Rational::from(it)).min(need.clone()));
        cost += rate * &taken;
        need -= taken;
    }
    need.is_zero().then_some(cost)
}
