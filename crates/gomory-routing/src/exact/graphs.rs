//! The path model of a routing problem: a row for each stop, and a graph for vehicles that are alike.

use gomory_branch_price::paths::{self, Graph, PathModel, Resource, Used};
use gomory_core::{Bounds, Model, Sense, common_divisor};

use super::shift::Shift;
use crate::problem::UNLIMITED;
use crate::{DEPOT, Plan, Problem, Route, Vehicle};

/// The item, and so the row, of a stop.
pub(super) fn item(stop: usize) -> usize {
    stop - 1
}

pub(super) struct Graphs {
    pub(super) model: PathModel,
    /// For each graph, the kind of each vehicle that drives it.
    fleets: Vec<Vec<usize>>,
    /// The arcs of every graph, in ascending order.
    legs: Vec<(usize, usize)>,
}

/// The kind of each vehicle that can drive, in groups that differ in nothing that a route feels.
pub(super) fn fleets(problem: &Problem) -> Vec<Vec<usize>> {
    let like = |kind: usize| Vehicle { count: None, ..problem.vehicles()[kind] };
    let mut fleets: Vec<Vec<usize>> = Vec::new();
    for kind in (0..problem.vehicles().len()).filter(|&kind| problem.available(kind) > 0) {
        let known = fleets.iter().position(|fleet| like(fleet[0]) == like(kind));
        fleets.extend(known.is_none().then(Vec::new));
        let at = known.unwrap_or(fleets.len() - 1);
        fleets[at].extend(std::iter::repeat_n(kind, problem.available(kind)));
    }
    fleets
}

impl Graphs {
    pub(super) fn new(problem: &Problem) -> Self {
        let side = problem.places().len();
        let pairs = (0..side).flat_map(|from| (0..side).map(move |to| (from, to)));
        let legs: Vec<_> =
            pairs.filter(|&(i, j)| i != j && problem.distance(i, j).is_some()).collect();
        let fleets = fleets(problem);
        let mut rows = Model::new(Sense::Minimize);
        (1..side).for_each(|_| _ = rows.add_row(Bounds::exactly(1.0), []));
        let (least, most) = problem.route_limits();
        let routes = Bounds::between(least as f64, most as f64);
        let fleet = (fleets.len() != 1).then(|| rows.add_row(routes, []));
        let (mut model, mut step) = (PathModel::new(rows), 0);
        for vehicles in &fleets {
            let (kind, own) = (vehicles[0], Bounds::at_most(vehicles.len() as f64));
            let number = model
                .add_graph(graph(problem, kind, &legs), if fleet.is_some() { own } else { routes });
            fleet.into_iter().for_each(|row| model.add_path_entry(row, number, 1.0));
            let vehicle = &problem.vehicles()[kind];
            let costs = legs
                .iter()
                .filter_map(|&(i, j)| Some(problem.distance(i, j)? * vehicle.distance_cost));
            step = common_divisor(
                costs.chain([vehicle.fixed_cost]).map(i64::unsigned_abs).chain([step]),
            );
        }
        model.set_cost_step(step.max(1) as f64);
        Self { model, fleets, legs }
    }

    pub(super) fn paths_of(&self, plan: &Plan) -> paths::Plan {
        let path = |route: &Route| {
            let places = || [DEPOT].into_iter().chain(route.stops.iter().copied()).chain([DEPOT]);
            let arcs =
                places().zip(places().skip(1)).map(|leg| self.legs.partition_point(|&it| it < leg));
            let graph = self.fleets.iter().position(|fleet| fleet.contains(&route.vehicle));
            (graph.unwrap_or(0), arcs.collect())
        };
        paths::Plan::new(plan.routes().iter().map(path))
    }

    pub(super) fn routes_of(&self, paths: &[Used]) -> Vec<Route> {
        let mut taken = vec![0; self.fleets.len()];
        let route = |path: &Used| {
            let (fleet, taken) = (&self.fleets[path.graph], &mut taken[path.graph]);
            // A fractional solution may have more paths than there are vehicles.
            let kind = fleet[*taken % fleet.len()];
            *taken += 1;
            Route::new(kind, path.vertices[1..path.vertices.len() - 1].to_vec())
        };
        paths.iter().map(route).collect()
    }
}

fn graph(problem: &Problem, kind: usize, legs: &[(usize, usize)]) -> Graph {
    let (places, vehicle) = (problem.places(), &problem.vehicles()[kind]);
    // Half of the fixed cost at either end keeps a symmetric problem symmetric.
    let cost = |from: usize, to: usize| {
        let fixed =
            if from == DEPOT || to == DEPOT { 0.5 * vehicle.fixed_cost as f64 } else { 0.0 };
        (problem.distance(from, to).unwrap_or(0) * vehicle.distance_cost) as f64 + fixed
    };
    let mut graph =
        Graph::from_arcs(places.len(), DEPOT, DEPOT, legs.iter().map(|&(i, j)| (i, j, cost(i, j))));
    (1..places.len()).for_each(|stop| graph.set_item(stop, item(stop)));

    let (opens, closes) = problem.hours(kind);
    let duration =
        |&(from, to): &(usize, usize)| places[from].service + problem.time(from, to).unwrap_or(0);
    let durations = || legs.iter().map(|leg| duration(leg) as f64);
    let window = |place: usize| match place {
        DEPOT => [opens, closes],
        _ => [places[place].ready, places[place].due.unwrap_or(UNLIMITED).min(closes)],
    };
    let may_wait = (1..places.len()).any(|stop| window(stop)[0] > opens);
    let has_windows = may_wait || (1..places.len()).any(|stop| window(stop)[1] < closes);
    if has_windows && problem.is_timed() {
        let bounds = |[ready, due]: [i64; 2]| {
            Bounds::between(ready as f64, if due == UNLIMITED { f64::INFINITY } else { due as f64 })
        };
        graph.add_resource(Resource::time(durations(), (0..places.len()).map(window).map(bounds)));
    }
    let demand: i64 = places.iter().map(|place| place.demand).sum();
    if let Some(capacity) = vehicle.capacity.filter(|&capacity| capacity < demand) {
        let demands = legs.iter().map(|&(_, to)| places[to].demand as f64);
        graph.add_resource(Resource::load(demands, capacity as f64));
    }
    // With no windows at the stops, the depot's hours are just another longest shift.
    let hours = (!has_windows && closes < UNLIMITED).then(|| closes - opens);
    if let Some(longest) = vehicle.shift.into_iter().chain(hours).min() {
        graph.add_resource(Resource::load(durations(), longest as f64));
    }
    if let Some(longest) = vehicle.shift.filter(|&longest| may_wait && longest < closes - opens) {
        let legs = legs.iter().map(|leg| (duration(leg), [window(leg.0), window(leg.1)]));
        graph.add_rule(Shift { longest, hours: [opens, closes], legs: legs.collect() });
    }
    graph
}
