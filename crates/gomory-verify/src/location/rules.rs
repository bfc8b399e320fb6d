//! Single sources, least throughputs, the number of plants, and the distances that an answer states.

use gomory_formats::json::Node;
use gomory_formats::location::Location;

use crate::exact::{self, Errors, Rational, float, show};
use crate::verdict::ensure;
use crate::{Rejection, Verdict};

/// Checks a solution whose shipments are known to serve everyone.
pub(super) fn check(
    location: &Location,
    solution: Node<'_>,
    levels: &[Rational],
    verdict: &mut Verdict,
) -> Result<(), Rejection> {
    let (problem, plant_of, customer_of) =
        (&location.problem, location.plant_finder(), location.customer_finder());
    let (mut loads, errors, stated) =
        (vec![Rational::ZERO; levels.len()], Errors::default(), Errors::default());
    let (mut haul, mut longest) = (Rational::ZERO, Rational::ZERO);
    for shipment in solution.get("shipments")?.items()? {
        // Only a customer who needs nothing can be unknown here.
        let Ok(customer) = customer_of(shipment.get("customer")?) else { continue };
        let (plant, share) =
            (plant_of(shipment.get("plant")?)?, exact::number(shipment.get("share")?)?);
        let (from, to) = (&location.plants[plant], &location.customers[customer]);
        let is_whole = share.is_zero() || share == Rational::ONE;
        ensure!(
            is_whole || !problem.is_single_source(),
            "customer {to} is not served from one plant"
        );
        let (amount, distance) = (
            &share * float(problem.demands()[customer]),
            problem.distance(plant, customer).map(float),
        );
        if let Some(claim) = shipment.find("distance").map(exact::number).transpose()? {
            let is_true = distance.as_ref().is_some_and(|it| stated.close(&claim, it));
            ensure!(
                is_true,
                "the distance from plant {from} to customer {to} is not {}",
                show(&claim)
            );
        }
        if let Some(distance) = distance.filter(|_| !share.is_zero()) {
            haul += &amount * &distance;
            longest = longest.max(distance);
        }
        loads[plant] += amount;
    }
    let mut kept = Vec::from_iter(
        problem.is_single_source().then(|| "each customer is served from one plant".to_owned()),
    );
    if let Some(count) = problem.exactly_open() {
        let open = exact::sum(levels.iter().cloned());
        let is_met = errors.allow(Rational::from(count) - &open, &exact::TOLERANCE);
        ensure!(is_met, "{} plants are open, not exactly {count}", show(&open));
        kept.push(format!("the number of open plants is {count}"));
    }
    for (((plant, level), load), name) in
        problem.plants().iter().zip(levels).zip(&loads).zip(&location.plants)
    {
        let least = float(plant.min_throughput) * level;
        ensure!(
            errors.at_least(load, &least),
            "plant {name} ships {}, below its least throughput of {}",
            show(load),
            show(&least)
        );
    }
    kept.extend(
        problem.has_min_throughput().then(|| "each open plant has its least throughput".to_owned()),
    );
    if !kept.is_empty() {
        verdict.solution(kept.join(", and "), &errors);
    }
    let sent = exact::sum(loads);
    if let Some(distances) = solution.find("distances").filter(|_| !sent.is_zero()) {
        for (name, own) in [("average", haul / sent), ("longest", longest)] {
            let claim = exact::number(distances.get(name)?)?;
            ensure!(
                stated.close(&claim, &own),
                "the {name} distance is {}, not {}",
                show(&own),
                show(&claim)
            );
        }
    }
    Ok(())
}

/// What a certificate proves, if it names one of these rules.
pub(super) fn shortfall(
    location: &Location,
    certificate: Node<'_>,
) -> Result<Option<String>, Rejection> {
    let (problem, plants) = (&location.problem, location.problem.plants());
    let may_open = |plant: usize| {
        let routes =
            problem.costs(plant).iter().zip(problem.demands()).filter(|it| it.0.is_finite());
        let reach = exact::sum(routes.map(|it| float(*it.1)));
        let it = plants[plant];
        it.forced != Some(false)
            && it.min_throughput <= it.capacity
            && float(it.min_throughput) <= reach
    };
    if let Some(customer) = certificate.find("oversized") {
        let customer = location.customer_finder()(customer)?;
        let holds = |at: usize| {
            plants[at].forced != Some(false)
                && problem.costs(at)[customer].is_finite()
                && plants[at].capacity >= problem.demands()[customer]
        };
        let name = &location.customers[customer];
        ensure!(
            problem.is_single_source() && !(0..plants.len()).any(holds),
            "customer {name} can be served"
        );
        return Ok(Some(format!("no one plant can serve customer {name}")));
    }
    if let Some(plant) = certificate.find("underused") {
        let plant = location.plant_finder()(plant)?;
        let name = &location.plants[plant];
        ensure!(
            plants[plant].forced == Some(true) && !may_open(plant),
            "plant {name} can keep its rules"
        );
        return Ok(Some(format!(
            "plant {name} must be open, and cannot send its least throughput"
        )));
    }
    if certificate.find("usable").is_some() {
        let usable = (0..plants.len()).filter(|&plant| may_open(plant)).count();
        ensure!(
            problem.exactly_open().is_some_and(|count| count > usable),
            "enough plants can be open"
        );
        return Ok(Some(format!("only {usable} plants can be open, which is too few")));
    }
    Ok(None)
}
