//! The check of a production plan.

mod oracle;
mod plan;
mod states;

use gomory_core::Sense;
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::lotsize::Instance;
use gomory_lotsize::{Labour, Problem};

use crate::exact::{self, Errors, Rational, float, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};
use oracle::Exact;

const TREE: &str = "the solver's search tree";
/// The steps of a recursion unit by unit, beyond which batches are counted in proportion.
const SLOW_BY_UNITS: f64 = 2e7;

/// Checks demand and hours, and derives the bound of the linear program from the saved prices by
/// an exact recursion for each product, which proves that no schedule was missed.
pub fn verify(instance: &Instance, saved: &Saved) -> Result<Verdict, Rejection> {
    let (mut verdict, relax) = (Verdict::of(instance.rounding), saved.flag("relax")?);
    crate::verdict::require_shape(saved)?;
    let (problem, extension) = (&instance.problem, instance.problem.extension());
    ensure!(
        !relax || extension.is_none(),
        "no plan with {} is relaxed",
        extension.unwrap_or_default()
    );
    let prices = saved.certificate().ok().and_then(|certificate| certificate.find("prices"));
    let prices = prices.map(|prices| by_machine(problem, prices)).transpose()?;
    let is_quick = extension.is_some() || !relax && is_slow_by_units(problem);
    if saved.status() == "infeasible" {
        let Some(prices) = prices else {
            ensure!(!relax, "it is called infeasible, but has no prices to prove that");
            ensure!(
                !plan::fits_lot_for_lot(problem),
                "it is called infeasible, but each period can make its own demand"
            );
            verdict.leave_open(format!("that no choice of set-ups fits: this rests on {TREE}"));
            return Ok(verdict);
        };
        let periods = prices[0].len();
        ensure!((1..=instance.periods.len()).contains(&periods), "there are {periods} prices");
        let stated = exact::number(saved.certificate()?.get("hours")?)?;
        let proves = |lacking: &Rational| {
            *lacking > Rational::ZERO && Errors::default().at_least(lacking, &stated)
        };
        let mut lacking = lagrangian(instance, &prices, false, is_quick)?;
        if !proves(&lacking) && is_quick && extension.is_none() {
            lacking = lagrangian(instance, &prices, false, false)?;
        }
        ensure!(proves(&lacking), "its prices prove no such shortage");
        let (period, lacking) = (&instance.periods[periods - 1], exact::describe(&lacking));
        verdict.prove(format!(
            "there is no plan: by the prices up to period {period}, {lacking} hours are lacking"
        ));
        return Ok(verdict);
    }
    let errors = Errors::default();
    let solution = saved.solution().ok();
    let objective = solution.map(|it| plan::cost(instance, it, relax, &errors)).transpose()?;
    if objective.is_some() {
        let statement = match extension {
            None => "every demand is met in time, within the hours of each period",
            Some(_) if problem.products().iter().any(|it| it.late_cost.is_some()) => {
                "every lot is allowed, and every demand is met in time or paid for as late, within the hours of each period"
            }
            Some(_) => {
                "every lot is allowed, and every demand is met in time, within the hours of each period"
            }
        };
        verdict.solution(statement, &errors);
    }
    let periods = prices.as_ref().map_or(instance.periods.len(), |prices| prices[0].len());
    ensure!(periods == instance.periods.len(), "there are {periods} prices");
    let bound = prices.map(|prices| lagrangian(instance, &prices, true, is_quick)).transpose()?;
    let beyond =
        if bound.is_none() { Some("prices that were not saved") } else { (!relax).then_some(TREE) };
    let (sense, precision, bound) =
        (Sense::Minimize, Precision::Tolerant, bound.max(Some(Rational::ZERO)));
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
}

/// Whether some product has too many batches for the paper's recursion, and none needs it.
fn is_slow_by_units(problem: &Problem) -> bool {
    let mut is_slow = false;
    let has_rates = problem.products().iter().all(|product| {
        let units = product.demand.iter().sum::<f64>() + product.safety_stock + 1.0;
        is_slow |=
            product.labour.is_whole() && problem.periods() as f64 * units * units > SLOW_BY_UNITS;
        matches!(product.labour, Labour::Linear { .. } | Labour::Batches { .. })
    });
    has_rates && is_slow
}

/// The prices of each machine, which are equally many: a list, or a list under each of several names.
fn by_machine(problem: &Problem, prices: Node<'_>) -> Result<Vec<Vec<Rational>>, Rejection> {
    let lists = match problem.machines() {
        [] | [_] => vec![prices],
        names => names.iter().map(|name| prices.get(name)).collect::<Result<_, _>>()?,
    };
    let periods = lists[0].items()?.len();
    Ok(lists.into_iter().map(|list| exact::numbers(list, periods)).collect::<Result<_, _>>()?)
}

/// The bound that prices prove on the cost or else, for the first periods, on the hours lacking.
fn lagrangian(
    instance: &Instance,
    prices: &[Vec<Rational>],
    with_costs: bool,
    by_states: bool,
) -> Result<Rational, Rejection> {
    let (problem, mut bound) = (&instance.problem, Rational::ZERO);
    for (machine, prices) in prices.iter().enumerate() {
        for (t, price) in prices.iter().enumerate() {
            let row = machine * problem.periods() + t;
            let overtime = problem.overtime()[row];
            let cost = if with_costs { float(overtime.cost) } else { Rational::ZERO };
            let gain = (price - cost).max(Rational::ZERO);
            let is_valid = *price >= Rational::ZERO
                && (gain.is_zero() || overtime.limit.is_some())
                && (with_costs || *price <= Rational::ONE);
            ensure!(
                is_valid,
                "{} cannot have the price {}",
                plan::place(instance, row),
                show(price)
            );
            bound -= price * float(problem.regular_hours()[row])
                + gain * float(overtime.limit.unwrap_or(0.0));
        }
    }
    for product in problem.products() {
        let least = match by_states {
            true => states::cheapest(product, prices, with_costs),
            false => Exact::new(product).cheapest(&prices[0], with_costs),
        };
        bound +=
            least.ok_or_else(|| Rejection::Wrong(format!("{} has no schedule", product.name)))?;
    }
    Ok(bound)
}
