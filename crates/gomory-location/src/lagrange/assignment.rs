//! The subproblem when each customer has one plant: a generalised assignment to the open plants.
//!
//! The prices of the transportation problem bound it, and give each route a reduced cost. A plan
//! below a cutoff uses no route whose reduced cost passes the gap, so few routes are left to search.

use gomory_core::safe::Sum;
use gomory_core::{Bounds, Clock, Limit, Model, Monitor, Outcome, Sense};

use super::shifting::Shifting;
use crate::problem::Instance;
use crate::{Error, Shipment, knapsack, transport};

/// What one unit of effort buys: rounds of local search, and nodes of branch and cut.
const ROUNDS: u64 = 40;
const NODES: u64 = 50;
/// The routes of each customer that local search tries, at the least effort.
const NEAR_ROUTES: usize = 4;

/// What a search showed.
pub(super) struct Verdict {
    /// No assignment costs less.
    pub(super) bound: f64,
    /// Whether more effort would show no more.
    pub(super) is_final: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Route {
    /// The place of its plant among the open ones.
    pub(super) place: usize,
    pub(super) cost: f64,
    /// A plan that uses it costs at least this much more than the bound.
    pub(super) reduced: f64,
}

pub(super) struct Assignment<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) open: &'a [usize],
    /// The customers that count against capacity, and the routes of each by rising reduced cost.
    pub(super) customers: Vec<usize>,
    pub(super) routes: Vec<Vec<Route>>,
    /// The rent of each open plant.
    pub(super) rents: Vec<f64>,
    /// The fixed costs, and those of the other customers.
    pub(super) given: f64,
    /// No plan with just these plants costs less.
    pub(super) bound: f64,
}

impl<'a> Assignment<'a> {
    /// `prices` are those of the plants' transportation problem.
    pub(super) fn new(instance: &'a Instance<'a>, open: &'a [usize], mut prices: Vec<f64>) -> Self {
        let (problem, mut items) = (instance.problem, Vec::new());
        let mut given: Sum = open.iter().map(|&plant| problem.plants()[plant].fixed_cost).collect();
        let (customers, light): (Vec<usize>, Vec<usize>) =
            (0..prices.len()).partition(|&customer| instance.loads[customer] > 0.0);
        for customer in light {
            let costs = open.iter().map(|&plant| problem.costs(plant)[customer]);
            given.add(costs.fold(f64::INFINITY, f64::min));
        }
        let mut bound = given.value() + transport::loaded_only(instance, &mut prices);
        let mut rent = |&plant: &usize| {
            let rate = knapsack::rent(instance, plant, &prices, &mut items).rate;
            bound -= knapsack::earnings(instance, plant, &prices, rate);
            rate
        };
        let rents: Vec<f64> = open.iter().map(&mut rent).collect();
        let routes_of = |&customer: &usize| {
            let route = |(place, &plant): (usize, &usize)| {
                let (cost, price) = (problem.costs(plant)[customer], prices[customer]);
                let rent = rents[place] * instance.loads[customer];
                let error = instance.round_off * (cost.abs() + price.abs() + rent.abs());
                let reduced = (cost + rent - price - error).max(0.0);
                cost.is_finite().then_some(Route { place, cost, reduced })
            };
            let mut routes: Vec<Route> = open.iter().enumerate().filter_map(route).collect();
            routes.sort_by(|a, b| a.reduced.total_cmp(&b.reduced));
            routes
        };
        let routes = customers.iter().map(routes_of).collect();
        Self { instance, open, customers, routes, rents, given: given.value(), bound }
    }

    /// How many routes of the customer at this position can be in a plan below `cutoff`.
    fn useful(&self, at: usize, cutoff: f64) -> usize {
        self.routes[at].partition_point(|route| self.bound + route.reduced < cutoff)
    }

    fn shipment(&self, at: usize, place: usize) -> Shipment {
        Shipment { plant: self.open[place], customer: self.customers[at], share: 1.0 }
    }

    /// An assignment below `cutoff`, by local search from the largest shares of `shipments`.
    pub(super) fn round(
        &self,
        shipments: &[Shipment],
        cutoff: f64,
        effort: u64,
        clock: &Clock,
    ) -> Option<Vec<Shipment>> {
        if self.bound >= cutoff || self.routes.iter().any(Vec::is_empty) {
            return None;
        }
        let mut largest = vec![(0.0, 0); self.instance.loads.len()];
        for it in shipments {
            if it.share > largest[it.customer].0 {
                largest[it.customer] = (it.share, it.plant);
            }
        }
        let first = self.customers.iter().zip(&self.routes).map(|(&customer, routes)| {
            let is_largest = |route: &&Route| self.open[route.place] == largest[customer].1;
            *routes.iter().find(is_largest).unwrap_or(&routes[0])
        });
        let most = NEAR_ROUTES + effort.ilog2() as usize;
        let near = (0..self.routes.len()).map(|at| self.useful(at, cutoff).min(most)).collect();
        let shifting = Shifting::new(self, first.collect(), near);
        let places = shifting.run(cutoff, ROUNDS.saturating_mul(effort), clock)?;
        Some(places.into_iter().enumerate().map(|(at, place)| self.shipment(at, place)).collect())
    }

    /// Branch and cut on the routes that can lead below `cutoff`.
    pub(super) fn search(
        &self,
        cutoff: f64,
        effort: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Option<Vec<Shipment>>, Verdict), Error> {
        let instance = self.instance;
        let mut model = Model::new(Sense::Minimize);
        let load = |&plant: &usize| {
            model.add_row(Bounds::between(instance.minima[plant], instance.capacities[plant]), [])
        };
        let loads: Vec<_> = self.open.iter().map(load).collect();
        let (mut shipments, mut offset) = (Vec::new(), Sum::of(self.given));
        for (at, routes) in self.routes.iter().enumerate() {
            let served = model.add_row(Bounds::exactly(1.0), []);
            let routes = &routes[..self.useful(at, cutoff)];
            let base = routes.first().map_or(0.0, |route| route.cost);
            offset.add(base);
            for route in routes {
                let entries =
                    [(served, 1.0), (loads[route.place], instance.loads[self.customers[at]])];
                let col = model.add_column(route.cost - base, Bounds::UNIT, entries);
                model.set_integer(col, true);
                shipments.push(self.shipment(at, route.place));
            }
        }
        model.set_offset(offset.value());
        // With a gap, the search would rule out less than all that lies below the cutoff.
        let options = gomory_integer::Options::default()
            .gap(0.0)
            .cutoff(cutoff)
            .node_limit(NODES.saturating_mul(effort));
        let mut quiet = monitor.quiet();
        let outcome = gomory_integer::solve_with(&model, &options, &mut quiet)?;
        *monitor.stats_mut() += quiet.stats();
        let (bound, is_over) = match &outcome {
            Outcome::Optimal(best) => (best.bound().unwrap_or(best.objective()), true),
            Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. } => {
                (*bound, quiet.stopped_by().is_some_and(|limit| limit != Limit::Work))
            }
            Outcome::Infeasible(_) => (f64::INFINITY, true),
            _ => (f64::NEG_INFINITY, true),
        };
        let found = outcome.solution().map(|best| {
            let used = shipments.iter().zip(best.values().iter()).filter(|pair| *pair.1 > 0.5);
            used.map(|pair| *pair.0).collect()
        });
        Ok((found, Verdict { bound: bound.min(cutoff), is_final: is_over }))
    }
}
