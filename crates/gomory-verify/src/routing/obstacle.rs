//! The short proofs that there is no plan.

use gomory_formats::answer::Saved;
use gomory_formats::routing::Deliveries;
use gomory_routing::{DEPOT, Fleet, Problem, Vehicle};

use super::{NEVER, hours};
use crate::Rejection;
use crate::verdict::ensure;

/// Why there is no plan: the stops of the certificate, or a fleet that is too small or too large.
pub(super) fn prove(deliveries: &Deliveries, saved: &Saved) -> Result<Option<String>, Rejection> {
    let (problem, find) = (&deliveries.problem, deliveries.finder());
    let named = saved
        .certificate()
        .ok()
        .and_then(|it| it.find("stops"))
        .map(|it| it.items())
        .transpose()?;
    let named = named.into_iter().flatten().map(find).collect::<Result<Vec<_>, _>>()?;
    if let Some(&first) = named.first() {
        let ways =
            [quickest(problem, |from, to| (from, to)), quickest(problem, |to, from| (from, to))];
        for stop in named {
            let can_serve =
                |vehicle| may_serve(problem, vehicle, stop, [ways[0][stop], ways[1][stop]]);
            let is_unserved = stop != DEPOT && !problem.vehicles().iter().any(can_serve);
            ensure!(
                is_unserved,
                "nothing shows that no vehicle can serve {}",
                deliveries.names[stop]
            );
        }
        return Ok(Some(format!("no vehicle can serve {}", deliveries.names[first])));
    }
    let stops = problem.places().len() - 1;
    let (least, most) = match problem.fleet() {
        Fleet::Exactly(count) => (count, count.min(stops)),
        Fleet::AtMost(count) => (0, count.min(stops)),
        _ => (0, stops),
    };
    let each = |it: &Vehicle| {
        std::iter::repeat_n(it.capacity.unwrap_or(NEVER), it.count.unwrap_or(most).min(most))
    };
    let mut capacities = Vec::from_iter(problem.vehicles().iter().flat_map(each));
    capacities.sort_unstable_by(|one, other| other.cmp(one));
    capacities.truncate(most);
    if capacities.len() < least.max(stops.min(1)) {
        return Ok(Some(format!(
            "the stops and the vehicles allow only {} routes",
            capacities.len()
        )));
    }
    let demand = problem.places().iter().map(|place| place.demand).sum();
    let capacity = capacities.into_iter().fold(0, i64::saturating_add);
    let shown = |units| deliveries.load.of(units);
    Ok((capacity < demand).then(|| {
        format!("the stops need {}, and the fleet carries {}", shown(demand), shown(capacity))
    }))
}

/// Whether the stop passes the tests that any route to it must, at these least times there and back.
fn may_serve(problem: &Problem, vehicle: &Vehicle, stop: usize, [there, back]: [i64; 2]) -> bool {
    let (place, (ready, due)) = (&problem.places()[stop], hours(problem, vehicle));
    let start = place.ready.max(ready + there);
    vehicle.count != Some(0)
        && vehicle.capacity.is_none_or(|capacity| place.demand <= capacity)
        && there.max(back) < NEVER
        && start <= place.due.unwrap_or(NEVER)
        && start + back <= due
        && there + back <= vehicle.shift.unwrap_or(NEVER)
}

/// The least times, with service, between the depot and each place. `leg` orders a settled place
/// and another as they are driven.
fn quickest(problem: &Problem, leg: fn(usize, usize) -> (usize, usize)) -> Vec<i64> {
    let places = problem.places();
    let (mut least, mut is_settled) = (vec![NEVER; places.len()], vec![false; places.len()]);
    least[DEPOT] = 0;
    while let Some(here) =
        (0..places.len()).filter(|&at| !is_settled[at]).min_by_key(|&at| least[at])
    {
        is_settled[here] = true;
        for other in 0..places.len() {
            let (from, to) = leg(here, other);
            let time = problem.time(from, to).map_or(NEVER, |time| places[from].service + time);
            least[other] = least[other].min(least[here] + time);
        }
    }
    least
}
