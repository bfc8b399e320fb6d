//! Branch, cut and price on the path model, with capacity cuts and local search as its hooks.

mod graphs;
mod shift;
#[cfg(test)]
mod tests;

use gomory_branch_price::paths::{self, Hooks, Relaxation, Sum};
use gomory_core::{Bounds, Clock, Monitor};

use self::graphs::Graphs;
use crate::local::{LocalSearch, first_slice};
use crate::{Error, Options, Plan, Problem, bound, capacity};

/// The most arcs, over all kinds of vehicle, of a model whose relaxation is worth solving.
const MOST_ARCS: usize = 250_000;
/// The work without a bound from which a time limit may come before the first one.
const LONG_WORK: u64 = 500_000_000;
/// The most capacity cuts in a round.
const ROUND_CUTS: usize = 40;
/// The work of the local search for each 100 of the solver's: while it still improves the plan,
/// once it has stalled, and on an order that is unlikely to be proven.
const FRESH_SHARE: u64 = 30;
const STALE_SHARE: u64 = 8;
const LARGE_SHARE: u64 = 150;
const LARGE_STOPS: usize = 200;
/// It has stalled after so many of its usual slices without a better plan.
const STALE_SLICES: u64 = 3;
/// It waits until it is owed this share of its usual slice.
const LEAST_TURN: u64 = 8;
/// If a gap is allowed, the tree does not look for plans that are cheaper by less than this share.
const TIE: f64 = 1e-9;

/// Whether the problem is small enough to state as a path model.
pub(crate) fn fits(problem: &Problem) -> bool {
    let arcs = problem.places().len().pow(2);
    arcs <= MOST_ARCS && arcs.saturating_mul(graphs::fleets(problem).len()) <= MOST_ARCS
}

/// The best plan of the tree and a bound, or `None` if it is proven that there is no plan.
pub(crate) fn solve(
    problem: &Problem,
    options: &Options,
    search: &mut LocalSearch<'_>,
    bound: i64,
    monitor: &mut Monitor<'_>,
) -> Result<Option<(Option<Plan>, i64)>, Error> {
    let graphs = Graphs::new(problem);
    let mut settings = paths::Options::default()
        .gap(options.gap)
        .patience(options.patience)
        .work_patience(options.work_patience)
        .bounded_by(bound as f64);
    if let Some(plan) = search.best() {
        settings = settings.start(graphs.paths_of(plan));
    }
    let (clock, improved_at) = (monitor.clock().clone(), search.work());
    let mut turns =
        Turns { problem, search, clock, paid_for: 0, improved_at, count: 0, bound: None };
    let hooks = Hooks::default()
        .user_cuts(|relaxation| capacity_cuts(problem, relaxation))
        .heuristic(|relaxation| turns.take(&graphs, relaxation));
    let outcome = paths::solve_with(&graphs.model, &settings, hooks, monitor)
        .map_err(|fault| Error::Solver(fault.to_string()))?;
    let proven = match &outcome {
        paths::Outcome::Optimal(best) => best.bound(),
        paths::Outcome::Feasible { bound, .. } | paths::Outcome::Stopped { bound, .. } => *bound,
        _ => return Ok(None),
    };
    let plan = outcome.solution().map(|best| Plan::new(problem, graphs.routes_of(best.paths())));
    let plan = plan
        .transpose()
        .map_err(|fault| Error::Solver(format!("a plan failed its check: {fault}")))?;
    let tied = |plan: &Plan| plan.cost() - (TIE.min(options.gap) * plan.cost() as f64) as i64;
    let proven = (proven as i64).min(plan.as_ref().map_or(i64::MAX, tied));
    Ok(Some((plan, bound.max(turns.bound.unwrap_or(0)).max(proven))))
}

fn capacity_cuts(problem: &Problem, relaxation: &Relaxation<'_>) -> Vec<(Sum, Bounds)> {
    let legs = relaxation
        .paths()
        .iter()
        .flat_map(|path| path.vertices.windows(2).map(|leg| (leg[0], leg[1], path.weight)));
    let cuts = capacity::separate(problem, &Vec::from_iter(legs), ROUND_CUTS).into_iter();
    cuts.map(|cut| {
        let items = cut.stops.iter().map(|&stop| graphs::item(stop));
        (Sum::boundary(items), Bounds::at_least(2.0 * cut.routes as f64))
    })
    .collect()
}

/// The local search, as it takes turns with the tree.
struct Turns<'a, 'p> {
    problem: &'a Problem,
    search: &'a mut LocalSearch<'p>,
    clock: Clock,
    /// The solver's work at the last turn, and the search's own at its last better plan.
    paid_for: u64,
    improved_at: u64,
    count: u64,
    /// The bound that needs no relaxation, once it is called for.
    bound: Option<i64>,
}

impl Turns<'_, '_> {
    /// Searches for its share of the work, every other time from the routes of the relaxation.
    fn take(&mut self, graphs: &Graphs, relaxation: &Relaxation<'_>) -> Option<paths::Plan> {
        if self.bound.is_none() && relaxation.bound() <= 0.0 && relaxation.work() > LONG_WORK {
            self.bound = Some(bound::quick(self.problem, &self.clock));
        }
        let slice = first_slice(self.problem);
        let share = match self.search.work() - self.improved_at {
            _ if self.problem.places().len() > LARGE_STOPS => LARGE_SHARE,
            idle if idle > STALE_SLICES * slice => STALE_SHARE,
            _ => FRESH_SHARE,
        };
        let owed = (relaxation.work() - self.paid_for) / 100 * share;
        if owed < slice / LEAST_TURN {
            return None;
        }
        (self.paid_for, self.count) = (relaxation.work(), self.count + 1);
        let known = relaxation.best().map_or(f64::INFINITY, |best| best.objective());
        let own =
            |search: &LocalSearch<'_>| search.best().map_or(f64::INFINITY, |it| it.cost() as f64);
        match relaxation.best() {
            Some(best) if known < own(self.search) => {
                self.search.seed(&graphs.routes_of(best.paths()))
            }
            _ if self.count % 2 == 1 && !relaxation.paths().is_empty() => {
                self.search.seed(&graphs.routes_of(relaxation.paths()));
            }
            _ => {}
        }
        if self.search.run(owed, &self.clock) {
            self.improved_at = self.search.work();
        }
        self.search.best().filter(|_| own(self.search) < known).map(|plan| graphs.paths_of(plan))
    }
}
