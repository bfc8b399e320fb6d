//! The optimum of a small problem, from a list of all routes.

use gomory_routing::{DEPOT, Fleet, Problem, Vehicle};

use super::{NEVER, hours};

/// The most stops, and the most steps before the enumeration gives up.
const STOPS: usize = 12;
const STEPS: u64 = 40_000_000;

/// The least cost of a plan, or `Some(None)` if there is no plan, or `None` if that takes too long.
pub(super) fn least_cost(problem: &Problem) -> Option<Option<i64>> {
    let stops = problem.places().len() - 1;
    if stops > STOPS {
        return None;
    }
    // The least cost of serving each set of stops with each number of routes.
    let (mut plans, mut steps) = (vec![vec![NEVER; 1 << stops]; stops + 1], STEPS);
    plans[0][0] = 0;
    for vehicle in problem.vehicles() {
        let routes = cheapest_routes(problem, vehicle, &mut steps)?;
        let routes = Vec::from_iter(routes.into_iter().enumerate().filter(|route| route.1 < NEVER));
        let count = vehicle.count.filter(|&count| count < stops);
        // Downward, each pass adds one vehicle at most. Upward, one pass adds any number.
        for _ in 0..count.unwrap_or(1) {
            for step in 0..stops {
                let used = if count.is_some() { stops - 1 - step } else { step };
                for served in 0..1 << stops {
                    let before = plans[used][served];
                    if before < NEVER {
                        steps = steps.checked_sub(routes.len() as u64)?;
                        for &(set, cost) in routes.iter().filter(|route| route.0 & served == 0) {
                            let least = &mut plans[used + 1][served | set];
                            *least = (before + cost).min(*least);
                        }
                    }
                }
            }
        }
    }
    let is_allowed = |used: usize| match problem.fleet() {
        Fleet::Exactly(count) => used == count,
        Fleet::AtMost(most) => used <= most,
        _ => true,
    };
    let costs =
        (0..=stops).filter(|&used| is_allowed(used)).map(|used| plans[used][(1 << stops) - 1]);
    Some(costs.min().filter(|&cost| cost < NEVER))
}

/// The start of a route. Less is better in each: its distance, its earliest time, its duration
/// without waiting, and minus its latest start.
type Label = [i64; 4];

/// The least cost of one route through each set of stops.
fn cheapest_routes(problem: &Problem, vehicle: &Vehicle, steps: &mut u64) -> Option<Vec<i64>> {
    let (places, (ready, due)) = (problem.places(), hours(problem, vehicle));
    let (sets, is_timed) = (1 << (places.len() - 1), problem.is_timed());
    let extend =
        |[distance, time, duration, start]: Label, from: usize, to: usize| -> Option<Label> {
            let (distance, gap) = (
                distance + problem.distance(from, to)?,
                places[from].service + problem.time(from, to)?,
            );
            let latest = if to == DEPOT { due } else { places[to].due.unwrap_or(NEVER) };
            let (time, duration) = (places[to].ready.max(time + gap), duration + gap);
            let start = start.max(duration - latest);
            match vehicle.shift {
                _ if time > latest => None,
                Some(shift) => (duration.max(time + start) <= shift)
                    .then_some([distance, time, duration, start]),
                None => Some([distance, if is_timed { time } else { 0 }, 0, 0]),
            }
        };
    let (mut labels, mut least) =
        (vec![Vec::<Label>::new(); sets * places.len()], vec![NEVER; sets]);
    labels[DEPOT].push([0, ready, 0, -due]);
    for set in 0..sets {
        let holds = |stop: usize| set >> (stop - 1) & 1 == 1;
        let load: i64 =
            (1..places.len()).filter(|&stop| holds(stop)).map(|stop| places[stop].demand).sum();
        for last in (0..places.len()).filter(|_| load <= vehicle.capacity.unwrap_or(NEVER)) {
            for label in std::mem::take(&mut labels[set * places.len() + last]) {
                if let Some([distance, ..]) = extend(label, last, DEPOT).filter(|_| last != DEPOT) {
                    least[set] =
                        least[set].min(vehicle.fixed_cost + vehicle.distance_cost * distance);
                }
                for next in (1..places.len()).filter(|&next| !holds(next)) {
                    let Some(new) = extend(label, last, next) else { continue };
                    let rivals = &mut labels[(set | 1 << (next - 1)) * places.len() + next];
                    let beats =
                        |one: &Label, other: &Label| one.iter().zip(other).all(|(a, b)| a <= b);
                    *steps = steps.checked_sub(8 * (1 + rivals.len() as u64))?;
                    if !rivals.iter().any(|rival| beats(rival, &new)) {
                        rivals.retain(|rival| !beats(&new, rival));
                        rivals.push(new);
                    }
                }
            }
        }
    }
    Some(least)
}
