//! The cheapest schedule with a least lot, multiples, several routes and late delivery.
//!
//! With its set-ups fixed, a schedule is a flow with convex costs. So some best one has, between two
//! periods that end at a kink of the stock's cost, at most one lot above the least. What has been
//! made so far is then always such a kink, plus or minus some least lots, and only those are states.
//! The hours of batches count in proportion to the lot, which can only lower the bound.

use dashu_int::IBig;
use gomory_lotsize::{Labour, Product};

use crate::exact::{self, Rational, float};

/// The most states times lots. Beyond that the least lot is dropped, which can only lower the bound.
const MOST_STEPS: usize = 20_000_000;

/// What every lot is a multiple of, if anything.
fn increment(product: &Product) -> Option<Rational> {
    let batch = product.multiple.map(float);
    match product.is_whole() {
        true => Some(batch.map_or(Rational::ONE, |it| it.numerator().clone().into())),
        false => batch,
    }
}

/// The least quantity from `amount` up that lots can add up to.
pub(super) fn round_up(product: &Product, amount: Rational) -> Rational {
    increment(product).map_or(amount.clone(), |step| &step * (amount / &step).ceil())
}

/// The least of hours times `prices`, and of the cost too if `with_costs`, over the schedules for
/// as many periods as each machine has prices.
pub(super) fn cheapest(
    product: &Product,
    prices: &[Vec<Rational>],
    with_costs: bool,
) -> Option<Rational> {
    let (periods, safety) = (prices[0].len(), float(product.safety_stock));
    let cost = |value: f64| if with_costs { float(value) } else { Rational::ZERO };
    let mut stock = float(product.opening_stock);
    let unmade = Vec::from_iter(product.demand[..periods].iter().map(|&demand| {
        stock -= float(demand);
        stock.clone()
    }));
    let mut least = round_up(product, float(product.least_lot));
    let kinks = kinks(product, &unmade);
    if kinks.len() * 2 * periods * periods * product.route_count() > MOST_STEPS {
        least = Rational::ZERO;
    }
    let mut lots = Vec::new();
    for t in 0..periods {
        for route in 0..product.route_count() {
            let own =
                product.routes.get(route).map_or([0.0; 2], |it| [it.setup_cost, it.unit_cost]);
            let costs = product.costs_in(t);
            let (mut fixed, mut rate) =
                (cost(costs.setup) + cost(own[0]), cost(costs.unit) + cost(own[1]));
            for (machine, labour) in product.steps(route) {
                let (setup, unit) = match *labour {
                    Labour::Linear { setup, unit } => (setup, float(unit)),
                    Labour::Batches { setup, unit, size, batch } => {
                        (setup, float(unit) + float(batch) / Rational::from(size))
                    }
                    _ => return None,
                };
                fixed += &prices[machine][t] * float(setup);
                rate += &prices[machine][t] * unit;
            }
            lots.push([fixed, rate]);
        }
    }
    let holding = Vec::from_iter((0..periods).map(|t| cost(product.costs_in(t).holding)));
    let late = product.late_cost.map(cost);

    // Quantities are counted in parts of a unit, and values in parts of those.
    let parts = exact::common_denominator(kinks.iter().chain(&unmade).chain([&least, &safety]));
    let shares = exact::common_denominator(lots.iter().flatten().chain(&holding).chain(&late));
    let (quantity, price) =
        (|it: &Rational| (it * &parts).floor(), |it: &Rational| (it * &shares).floor());
    let (least, safety, late) = (quantity(&least), quantity(&safety), late.as_ref().map(price));
    let states = states(&Vec::from_iter(kinks.iter().map(quantity)), &least, periods);
    let mut best: Vec<Option<IBig>> = vec![None; states.len()];
    best[0] = Some(IBig::ZERO);
    for (t, lots) in lots.chunks(product.route_count()).enumerate() {
        let mut next = best.clone();
        for [fixed, rate] in lots {
            let (fixed, rate) = (price(fixed) * &parts, price(rate));
            let (mut reached, mut start) = (0, None::<IBig>);
            for (made, next) in states.iter().zip(&mut next) {
                while states.get(reached).is_some_and(|before| before + &least <= *made) {
                    let value =
                        best[reached].as_ref().map(|value| value - &rate * &states[reached]);
                    (start, reached) = (start.into_iter().chain(value).min(), reached + 1);
                }
                *next = next
                    .take()
                    .into_iter()
                    .chain(start.as_ref().map(|it| it + &fixed + &rate * made))
                    .min();
            }
        }
        let (unmade, holding) = (quantity(&unmade[t]), price(&holding[t]));
        for (made, value) in states.iter().zip(&mut next) {
            *value = value.take().and_then(|value| {
                let stock = made + &unmade;
                let lacking =
                    if stock < safety { late.as_ref()? * (&safety - &stock) } else { IBig::ZERO };
                Some(value + lacking + &holding * stock.max(IBig::ZERO))
            });
        }
        best = next;
    }
    Some(Rational::from_parts(best.into_iter().flatten().min()?, &parts * &shares))
}

/// The quantities made so far at which the cost of some period's stock bends, and 0.
fn kinks(product: &Product, unmade: &[Rational]) -> Vec<Rational> {
    let (mut kinks, step) = (vec![Rational::ZERO], increment(product));
    let floors = [Some(product.safety_stock), product.late_cost.map(|_| 0.0)];
    for floor in floors.into_iter().flatten().map(float) {
        for lacking in unmade.iter().map(|stock| &floor - stock).filter(|it| *it > Rational::ZERO) {
            let step = step.as_ref().filter(|_| product.late_cost.is_some());
            kinks.extend(step.map(|step| step * (&lacking / step).floor()));
            kinks.push(round_up(product, lacking));
        }
    }
    kinks.sort_unstable();
    kinks.dedup();
    kinks
}

/// The kinks, which are in order, with up to `periods` least lots more or less.
fn states(kinks: &[IBig], least: &IBig, periods: usize) -> Vec<IBig> {
    let (most, reach) =
        (&kinks[kinks.len() - 1] + least, if least.is_zero() { 0 } else { periods as i64 });
    let around =
        kinks.iter().flat_map(|kink| (-reach..=reach).map(move |lots| kink + least * lots));
    let mut states = Vec::from_iter(around.filter(|made| *made >= IBig::ZERO && *made <= most));
    states.sort_unstable();
    states.dedup();
    states
}
