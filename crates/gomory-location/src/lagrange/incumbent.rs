//! Sets of plants are priced by the subproblem, and the best is kept.

use gomory_core::safe::Sum;
use gomory_core::{Clock, Monitor};
use rustc_hash::FxHashMap;

use super::assignment::{Assignment, Verdict};
use crate::problem::{Instance, needed};
use crate::shortfall::{reach, spill};
use crate::transport::{self, Flow, Transport};
use crate::{Error, Plan, Shipment, knapsack};

/// The sets already priced are forgotten once there are this many.
const REMEMBERED: usize = 100_000;

pub(super) struct Incumbent<'a> {
    instance: &'a Instance<'a>,
    transport: Transport<'a>,
    /// The sets already priced, with their bounds.
    seen: FxHashMap<Vec<usize>, f64>,
    cheapest: Vec<f64>,
    pub(super) cost: f64,
    /// Each plant's level, and the shipments that count against capacity.
    best: Option<(Vec<f64>, Vec<Shipment>)>,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(instance: &'a Instance<'a>) -> Result<Self, Error> {
        let (transport, seen, cheapest) =
            (Transport::new(instance, false)?, FxHashMap::default(), Vec::new());
        Ok(Self { instance, transport, seen, cheapest, cost: f64::INFINITY, best: None })
    }

    /// Takes the best plan, checked.
    pub(super) fn plan(&mut self) -> Option<Plan> {
        let (levels, shipments) = self.best.take()?;
        transport::complete(self.instance, levels, shipments, true)
    }

    /// Prices these open plants, and returns a cost that no plan with just them can beat.
    pub(super) fn offer(&mut self, open: &[usize], clock: &Clock) -> Result<f64, Error> {
        let (instance, problem) = (self.instance, self.instance.problem);
        let capacity: f64 = open.iter().map(|&plant| instance.capacities[plant]).sum();
        if capacity < instance.needed()
            || problem.most_open().is_some_and(|most| open.len() > most)
            || problem.exactly_open().is_some_and(|count| open.len() < count)
            || instance.overflows(open.iter().copied())
        {
            return Ok(f64::INFINITY);
        }
        // Without capacities, each customer goes to its cheapest plant. With them it costs no less.
        self.cheapest.clear();
        self.cheapest.resize(instance.loads.len(), f64::INFINITY);
        for &plant in open {
            for (least, &cost) in self.cheapest.iter_mut().zip(problem.costs(plant)) {
                *least = if cost < *least { cost } else { *least };
            }
        }
        if self.cheapest.contains(&f64::INFINITY) {
            return Ok(f64::INFINITY);
        }
        let fixed = open.iter().map(|&plant| problem.plants()[plant].fixed_cost);
        let least = fixed.clone().chain(self.cheapest.iter().copied()).collect::<Sum>().value();
        if least >= self.cost {
            return Ok(least);
        }
        let levels = self.levels(open);
        if instance.total == 0.0 {
            (self.cost, self.best) = (least, Some((levels, Vec::new())));
            return Ok(least);
        }
        let mut set = open.to_vec();
        set.sort_unstable();
        if let Some(&bound) = self.seen.get(&set) {
            return Ok(bound);
        }
        let light = self.cheapest.iter().zip(&instance.loads).filter(|pair| *pair.1 == 0.0);
        let given: Sum = fixed.chain(light.map(|pair| *pair.0)).collect();
        let bound = match self.transport.solve(&levels, clock)? {
            Flow::Served { shipments, prices } if instance.needs_assignment() => {
                let assignment = Assignment::new(instance, open, prices);
                self.keep(&levels, assignment.round(&shipments, self.cost, 1, clock));
                least.max(assignment.bound)
            }
            Flow::Served { shipments, prices } => {
                let mut cost = given;
                for &Shipment { plant, customer, share } in &shipments {
                    cost.add_product(share, problem.costs(plant)[customer]);
                }
                if cost.value() < self.cost {
                    (self.cost, self.best) = (cost.value(), Some((levels, shipments)));
                }
                least.max(given.value() + self.least_transport(open, prices))
            }
            Flow::Short(customers) => {
                let demand = customers.iter().map(|&customer| instance.loads[customer]).sum();
                let sent: f64 = open.iter().map(|&plant| reach(problem, plant, &customers)).sum();
                if sent < needed(demand) { f64::INFINITY } else { least }
            }
            Flow::Glut(customers) => {
                let sent: f64 = open.iter().map(|&plant| spill(problem, plant, &customers)).sum();
                if sent > transport::load_beside(instance, &customers) {
                    f64::INFINITY
                } else {
                    least
                }
            }
            Flow::Stopped(_) => return Ok(least),
        };
        if self.seen.len() == REMEMBERED {
            self.seen.clear();
        }
        self.seen.insert(set, bound);
        Ok(bound)
    }

    /// Searches for the best way to serve each customer from one of these plants, below `cutoff`.
    pub(super) fn assign(
        &mut self,
        open: &[usize],
        cutoff: f64,
        effort: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Verdict, Error> {
        let levels = self.levels(open);
        let Flow::Served { shipments, prices } = self.transport.solve(&levels, monitor.clock())?
        else {
            return Ok(Verdict { bound: f64::NEG_INFINITY, is_final: true });
        };
        let assignment = Assignment::new(self.instance, open, prices);
        if effort > 1 {
            self.keep(&levels, assignment.round(&shipments, self.cost, effort, monitor.clock()));
        }
        let (found, verdict) = assignment.search(cutoff.min(self.cost), effort, monitor)?;
        self.keep(&levels, found);
        Ok(verdict)
    }

    /// Keeps these shipments, if they pass the check and are the best so far.
    fn keep(&mut self, levels: &[f64], shipments: Option<Vec<Shipment>>) {
        let Some(shipments) = shipments else { return };
        let plan = transport::complete(self.instance, levels.to_vec(), shipments.clone(), true);
        if let Some(plan) = plan.filter(|plan| plan.cost() < self.cost) {
            (self.cost, self.best) = (plan.cost(), Some((levels.to_vec(), shipments)));
        }
    }

    fn levels(&self, open: &[usize]) -> Vec<f64> {
        let mut levels = vec![0.0; self.instance.capacities.len()];
        open.iter().for_each(|&plant| levels[plant] = 1.0);
        levels
    }

    /// The bound that the customers' prices prove on the transportation problem of these plants.
    fn least_transport(&self, open: &[usize], mut prices: Vec<f64>) -> f64 {
        let (instance, mut items) = (self.instance, Vec::new());
        let constant = transport::loaded_only(instance, &mut prices);
        let earnings = open.iter().map(|&plant| {
            let rent = knapsack::rent(instance, plant, &prices, &mut items);
            knapsack::earnings(instance, plant, &prices, rent.rate)
        });
        constant - earnings.sum::<f64>()
    }
}
