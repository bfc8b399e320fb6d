//! The subproblem: the cheapest shipments from plants that are open to given levels.
//!
//! Under least throughputs, one more destination takes all unused capacity, and from each plant no
//! more than it may leave unused.

use std::time::Duration;

use gomory_core::tolerance::NOISE;
use gomory_core::{Clock, Limit, Monitor, Outcome};
use gomory_flow::Transportation;

use crate::problem::Instance;
use crate::{Error, Plan, Shipment, knapsack};

/// The routes from open plants that a customer starts with.
const FIRST_ROUTES: usize = 3;
/// The share of a level, or of a customer, that may be the round-off of a master.
const PADDING: f64 = 1e-8;
const UNSERVED: f64 = 1e-7;
/// The share of the open capacity that its sum may be off by.
const UNBALANCED: f64 = 1e-14;
/// How long the shipments of the best levels may still take once the clock has stopped.
const GRACE: Duration = Duration::from_millis(400);

pub(crate) enum Flow {
    /// The prices are for serving all of a customer's demand.
    Served {
        shipments: Vec<Shipment>,
        prices: Vec<f64>,
    },
    /// These customers need more than can reach them.
    Short(Vec<usize>),
    /// The plants must send more to the other customers than those need, once these are served.
    Glut(Vec<usize>),
    Stopped(Limit),
}

/// The transportation problem of the customers that count against capacity, kept warm.
pub(crate) struct Transport<'a> {
    instance: &'a Instance<'a>,
    network: Transportation<f64>,
    routes: Vec<(usize, usize)>,
    /// For each customer, whether the route from each plant is in the network.
    has_route: Vec<bool>,
    /// Whether a share may be no more than its plant's level, which makes the cuts strong.
    limits_shares: bool,
    /// The routes to the destination of unused capacity, which come first: one for each plant, or none.
    idle_routes: usize,
}

impl<'a> Transport<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, limits_shares: bool) -> Result<Self, Error> {
        let mut transport = Self { limits_shares, ..Self::without_minima(instance)? };
        if instance.has_minima {
            let (plants, idle) = (instance.capacities.len(), instance.loads.len());
            let demands = [&instance.loads[..], &[0.0]].concat();
            transport.network = Transportation::new(&instance.capacities, &demands)?;
            for plant in 0..plants {
                transport.network.add_route(plant, idle, 0.0)?;
            }
            transport.idle_routes = plants;
        }
        Ok(transport)
    }

    /// The plain transportation problem, in which a plant may send as little as it likes.
    pub(crate) fn without_minima(instance: &'a Instance<'a>) -> Result<Self, Error> {
        let network = Transportation::new(&instance.capacities, &instance.loads)?;
        let (routes, has_route) = Default::default();
        Ok(Self { instance, network, routes, has_route, limits_shares: false, idle_routes: 0 })
    }

    /// Says how much capacity goes unused at these levels, and how much each plant may leave so.
    fn balance(&mut self, levels: &[f64]) -> Result<(), Error> {
        let (instance, mut open) = (self.instance, 0.0);
        for (plant, &level) in levels.iter().enumerate() {
            // What pads the capacity of a plant that is open in part must not raise its minimum.
            let share = if level < 1.0 { 1.0 - 2.0 * PADDING } else { 1.0 };
            let spare = instance.capacities[plant] - share * instance.minima[plant];
            self.network.set_limit(plant, level * spare)?;
            open += level * instance.capacities[plant];
        }
        let unused = (open * (1.0 - UNBALANCED) - instance.total).max(0.0);
        Ok(self.network.set_demand(instance.loads.len(), unused)?)
    }

    fn loaded(&self) -> impl Iterator<Item = usize> + use<'a> {
        let loads = &self.instance.loads;
        (0..loads.len()).filter(move |&customer| loads[customer] > 0.0)
    }

    fn limit(&self, levels: &[f64], (plant, customer): (usize, usize)) -> f64 {
        let is_partial = self.limits_shares && levels[plant] < 1.0;
        if is_partial { levels[plant] * self.instance.loads[customer] } else { f64::INFINITY }
    }

    /// Adds up to `most` of a customer's missing routes from open plants that `wanted` accepts.
    fn extend(
        &mut self,
        levels: &[f64],
        customer: usize,
        most: usize,
        wanted: impl Fn(usize, f64) -> Option<bool>,
    ) -> Result<(), Error> {
        let (instance, before) = (self.instance, self.routes.len());
        for (plant, cost) in instance.routes(customer).filter(|route| levels[route.0] > 0.0) {
            let Some(is_wanted) = wanted(plant, cost).filter(|_| self.routes.len() < before + most)
            else {
                break;
            };
            if is_wanted
                && !std::mem::replace(&mut self.has_route[customer * levels.len() + plant], true)
            {
                let route =
                    self.network.add_route(plant, customer, cost / instance.loads[customer])?;
                self.network.set_limit(route, self.limit(levels, (plant, customer)))?;
                self.routes.push((plant, customer));
            }
        }
        Ok(())
    }

    /// Solves on the routes so far and prices the others, until none of them would help.
    pub(crate) fn solve(&mut self, levels: &[f64], clock: &Clock) -> Result<Flow, Error> {
        let (instance, mut monitor) = (self.instance, Monitor::on(clock.clone()));
        let loads = &instance.loads;
        self.has_route.resize(levels.len() * loads.len(), false);
        for (plant, level) in levels.iter().enumerate() {
            self.network.set_supply(plant, level * instance.capacities[plant])?;
        }
        for route in 0..self.routes.len() {
            let limit = self.limit(levels, self.routes[route]);
            self.network.set_limit(self.idle_routes + route, limit)?;
        }
        if self.idle_routes > 0 {
            self.balance(levels)?;
        }
        for customer in self.loaded() {
            let open = instance.routes(customer).filter(|route| levels[route.0] > 0.0);
            let last = open.take(FIRST_ROUTES).last().map_or(0.0, |route| route.1);
            self.extend(levels, customer, FIRST_ROUTES, |_, cost| (cost <= last).then_some(true))?;
        }
        loop {
            let before = self.routes.len();
            match self.network.solve_with(&mut monitor)? {
                Outcome::Optimal(best) => {
                    let (supply, demand) = (best.supply_prices(), best.demand_prices());
                    let mut customers: Vec<f64> =
                        demand.iter().zip(loads).map(|(v, load)| v * load).collect();
                    for customer in self.loaded() {
                        let price = customers[customer] - NOISE * customers[customer].abs();
                        let gains = |plant: usize, cost: f64| {
                            (cost < price).then(|| cost < price + supply[plant] * loads[customer])
                        };
                        self.extend(levels, customer, FIRST_ROUTES, gains)?;
                    }
                    if self.routes.len() == before {
                        // Prices count from that of unused capacity, which is worth nothing.
                        if let Some(idle) = demand.get(loads.len()) {
                            for ((price, v), load) in customers.iter_mut().zip(demand).zip(loads) {
                                *price = (v - idle) * load;
                            }
                        }
                        let amounts = &best.amounts()[self.idle_routes..];
                        let used = self.routes.iter().zip(amounts).filter(|pair| *pair.1 > 0.0);
                        let shipment = |(&(plant, customer), amount): (&(usize, usize), &f64)| {
                            Shipment { plant, customer, share: (amount / loads[customer]).min(1.0) }
                        };
                        let real = |it: &Shipment| it.share > NOISE && levels[it.plant] > 0.0;
                        let shipments = used.map(shipment).filter(real).collect();
                        return Ok(Flow::Served { shipments, prices: customers });
                    }
                }
                Outcome::Infeasible(shortage) => {
                    let mut short = shortage.nodes().to_vec();
                    let is_glut = short.contains(&loads.len());
                    short.retain(|&customer| loads.get(customer).is_some_and(|&load| load > 0.0));
                    for &customer in &short {
                        self.extend(levels, customer, FIRST_ROUTES, |_, _| Some(true))?;
                    }
                    if self.routes.len() == before {
                        return Ok(if is_glut { Flow::Glut(short) } else { Flow::Short(short) });
                    }
                }
                _ => return Ok(Flow::Stopped(clock.check().err().unwrap_or(Limit::Numerical))),
            }
        }
    }

    /// The best plan with these levels, if there is one and it is found in time.
    pub(crate) fn plan(&mut self, levels: Vec<f64>, clock: &Clock) -> Result<Option<Plan>, Error> {
        let roomy: Vec<f64> = levels.iter().map(|&level| padded(level)).collect();
        let mut flow = self.solve(&roomy, clock)?;
        if matches!(flow, Flow::Stopped(_)) {
            flow = self.solve(&roomy, Monitor::default().time_limit(GRACE).clock())?;
        }
        let Flow::Served { shipments, .. } = flow else { return Ok(None) };
        Ok(complete(self.instance, levels, shipments, self.limits_shares))
    }
}

/// Adds the shipments to the customers that use no capacity, and checks the plan.
pub(crate) fn complete(
    instance: &Instance<'_>,
    levels: Vec<f64>,
    mut shipments: Vec<Shipment>,
    limits_shares: bool,
) -> Option<Plan> {
    for customer in (0..instance.loads.len()).filter(|&customer| instance.loads[customer] == 0.0) {
        assign(instance, customer, &levels, |plant, share| {
            shipments.push(Shipment { plant, customer, share });
        });
    }
    Plan::checked(instance.problem, levels, shipments, limits_shares)
}

/// Returns the sum of a flow's prices, and makes those of the customers outside it earn nothing.
pub(crate) fn loaded_only(instance: &Instance<'_>, prices: &mut [f64]) -> f64 {
    let sum = knapsack::least_sum(instance, prices);
    let light = prices.iter_mut().zip(&instance.loads).filter(|pair| *pair.1 == 0.0);
    light.for_each(|(price, _)| *price = f64::MIN);
    sum
}

/// The closed form for a customer that uses no capacity: its cheapest plants, each up to its level.
///
/// Returns the cost of the last one used, which is the customer's price, unless they do not suffice.
pub(crate) fn assign(
    instance: &Instance<'_>,
    customer: usize,
    levels: &[f64],
    mut ship: impl FnMut(usize, f64),
) -> Option<f64> {
    let mut rest = 1.0;
    for (plant, cost) in instance.routes(customer).filter(|route| levels[route.0] > 0.0) {
        ship(plant, levels[plant].min(rest));
        rest -= levels[plant];
        if rest <= UNSERVED {
            return Some(cost);
        }
    }
    None
}

/// The load of all but these customers, with room for round-off.
pub(crate) fn load_beside(instance: &Instance<'_>, customers: &[usize]) -> f64 {
    let mut loads = instance.loads.clone();
    customers.iter().for_each(|&customer| loads[customer] = 0.0);
    loads.iter().sum::<f64>() * (1.0 + instance.round_off)
}

/// A level with room for the master's round-off, which would otherwise show as a shortage.
pub(crate) fn padded(level: f64) -> f64 {
    (level * (1.0 + PADDING)).clamp(0.0, 1.0)
}
