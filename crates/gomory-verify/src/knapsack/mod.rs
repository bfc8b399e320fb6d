//! The check of a packing.

mod enumerate;

use gomory_core::Sense;
use gomory_formats::answer::Saved;
use gomory_formats::knapsack::Instance;

use crate::exact::{self, Rational, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

/// Checks the counts and the value, then proves the bound by an enumeration of its own.
///
/// If that enumeration grows too long, only the bound of the linear relaxation is proven.
pub fn verify(instance: &Instance, saved: &Saved) -> Result<Verdict, Rejection> {
    let (problem, mut verdict) = (instance.problem(), Verdict::default());
    let items = problem.items();
    crate::verdict::require_shape(saved)?;
    let endless = |item: &gomory_knapsack::Item| {
        item.value() > 0 && item.weight() == 0 && item.limit().is_none()
    };
    if let Some(item) = items.iter().position(endless) {
        let reason = format!("item {} has a value, no weight and no limit", instance.name(item));
        ensure!(saved.status() == "unbounded", "it is called {}, but {reason}", saved.status());
        verdict.prove(format!("the value is unbounded: {reason}"));
        return Ok(verdict);
    }
    ensure!(saved.status() != "unbounded", "every item with a value has a weight or a limit");
    ensure!(saved.status() != "infeasible", "the empty packing fits");

    let counts = saved.solution()?.get("counts")?.items()?;
    ensure!(
        counts.len() == items.len(),
        "it has {} counts for {} items",
        counts.len(),
        items.len()
    );
    let (mut value, mut weight) = (Rational::ZERO, Rational::ZERO);
    for (index, (item, count)) in items.iter().zip(counts).enumerate() {
        let (count, limit) = (count.whole()?, item.limit().unwrap_or(u64::MAX));
        ensure!(
            count <= limit,
            "it takes {count} of item {}, of which there are {limit}",
            instance.name(index)
        );
        value += Rational::from(u128::from(count) * u128::from(item.value()));
        weight += Rational::from(u128::from(count) * u128::from(item.weight()));
    }
    let load = weight * exact::decimal(instance.weight(1));
    let capacity = exact::decimal(instance.weight(problem.capacity()));
    let (load_text, capacity_text) = (show(&load), show(&capacity));
    ensure!(
        load <= capacity,
        "the packing weighs {load_text}, over the capacity of {capacity_text}"
    );
    let [load_text, capacity_text] = [&load, &capacity].map(exact::spell);
    verdict
        .prove(format!("the packing weighs {load_text}, within the capacity of {capacity_text}"));

    let unit = exact::decimal(instance.value(1));
    // JSON holds a fraction to fifteen digits.
    let is_rounded = !unit.is_int() && value >= Rational::from(10_u64.pow(15));
    let stated = (exact::number(saved.bound()?)? / &unit).floor().max(value.floor());
    let bound = enumerate::bound(problem, &stated).map_err(|better| {
        let better = show(&(Rational::from(better) * &unit));
        Rejection::Wrong(format!("there is a packing worth {better}, which beats its bound"))
    })?;
    verdict.conclude(Claims {
        saved,
        sense: Sense::Maximize,
        precision: if is_rounded { Precision::Tolerant } else { Precision::Exact },
        objective: Some(value * &unit),
        bound: Some(Rational::from(bound) * &unit),
        beyond: Some("the solver's search, which is too long to repeat here"),
    })
}
