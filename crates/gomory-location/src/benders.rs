//! The master as a linear program of cuts, solved by `gomory-benders`.

use gomory_benders::{Cuts, Decomposition, Plane, Reply, Subproblem};
use gomory_core::{Bounds, Clock, Col, Limit, Model, Monitor, Point, Sense};

use crate::problem::Instance;
use crate::shortfall::{reach, spill};
use crate::transport::{Flow, Transport, assign, load_beside, loaded_only, padded};
use crate::{Error, Master, Options, knapsack};

/// Solves the master, whose columns are the plants. `start` has a level for each.
pub(crate) fn solve(
    instance: &Instance<'_>,
    options: &Options,
    start: Vec<f64>,
    monitor: &mut Monitor<'_>,
) -> Result<gomory_benders::Outcome, Error> {
    let (problem, is_paper) = (instance.problem, options.master_in_use() == Master::Paper);
    let mut master = Model::new(Sense::Minimize);
    for (number, plant) in (1..).zip(problem.plants()) {
        let bounds = plant.forced.map_or(Bounds::UNIT, |open| Bounds::exactly(open.into()));
        let col = master.add_column(plant.fixed_cost, bounds, []);
        master.set_integer(col, true);
        master.set_column_name(col, format!("plant {number}"));
    }
    // With these rows, only forbidden routes can make a subproblem infeasible.
    let mut add_row = |name: &str, bounds, entry: &dyn Fn(usize) -> f64| {
        let row = master.add_row(bounds, master.columns().map(|col| (col, entry(col.index()))));
        master.set_row_name(row, name);
    };
    add_row("enough capacity", Bounds::at_least(instance.total), &|plant| {
        instance.capacities[plant]
    });
    if !(instance.loads.is_empty() || is_paper && instance.total > 0.0) {
        add_row("some plant", Bounds::at_least(1.0), &|_| 1.0);
    }
    if let Some(most) = problem.most_open() {
        let count = problem
            .exactly_open()
            .map_or(Bounds::at_most(most as f64), |_| Bounds::exactly(most as f64));
        add_row("the limit on plants", count, &|_| 1.0);
    }
    if instance.has_minima {
        add_row("enough demand", Bounds::at_most(instance.total), &|plant| instance.minima[plant]);
    }
    let light: Vec<usize> =
        (0..instance.loads.len()).filter(|&j| instance.loads[j] == 0.0).collect();
    let build = |number: usize| match light.get(number) {
        Some(&customer) => Serving::One(instance, customer),
        None => Serving::Loaded(
            instance,
            Transport::new(instance, !is_paper).ok().map(Box::new),
            is_paper,
        ),
    };
    let settings = gomory_benders::Options::default()
        .cuts(if is_paper { Cuts::Single } else { Cuts::Auto })
        .simplex(options.simplex)
        .gap(options.gap)
        .relax(options.relax)
        .threads(options.threads)
        .patience(options.patience)
        .start(start);
    let count = light.len() + usize::from(instance.total > 0.0);
    Ok(Decomposition::new(master, count, build).solve_with(&settings, monitor)?)
}

enum Serving<'a> {
    /// A customer that uses no capacity.
    One(&'a Instance<'a>, usize),
    /// All the others, and whether their cuts are the paper's.
    Loaded(&'a Instance<'a>, Option<Box<Transport<'a>>>, bool),
}

impl Subproblem for Serving<'_> {
    fn solve(&mut self, point: Point<'_>, clock: &Clock) -> Reply {
        match self {
            Self::One(instance, customer) => {
                let routes =
                    instance.routes(*customer).map(|(plant, cost)| (Col::new(plant), cost));
                match assign(instance, *customer, point.as_slice(), |_, _| {}) {
                    Some(price) => {
                        let cheaper = routes.take_while(|route| route.1 < price);
                        Reply::Cost(Plane::new(
                            price,
                            cheaper.map(|(col, cost)| (col, cost - price)),
                        ))
                    }
                    None => Reply::Infeasible(Plane::new(1.0, routes.map(|(col, _)| (col, -1.0)))),
                }
            }
            Self::Loaded(instance, transport, is_paper) => {
                let levels: Vec<f64> =
                    point.as_slice().iter().map(|&level| padded(level)).collect();
                let flow =
                    transport.as_mut().and_then(|transport| transport.solve(&levels, clock).ok());
                cut(instance, flow.unwrap_or(Flow::Stopped(Limit::Numerical)), *is_paper)
            }
        }
    }
}

fn cut(instance: &Instance<'_>, flow: Flow, is_paper: bool) -> Reply {
    let (problem, plants) = (instance.problem, 0..instance.capacities.len());
    match flow {
        Flow::Served { mut prices, .. } => {
            let constant = loaded_only(instance, &mut prices);
            let (customers, mut items) = (&prices, Vec::new());
            let earnings = |plant: usize| {
                let rent = if is_paper {
                    // The least rent that leaves no route a gain, shut plants included.
                    let gains = customers.iter().zip(problem.costs(plant)).zip(&instance.loads);
                    gains.map(|((price, cost), load)| (price - cost) / load).fold(0.0, f64::max)
                } else {
                    knapsack::rent(instance, plant, customers, &mut items).rate
                };
                (Col::new(plant), -knapsack::earnings(instance, plant, customers, rent))
            };
            Reply::Cost(Plane::new(constant, plants.map(earnings)))
        }
        Flow::Short(customers) => {
            let demand = customers.iter().map(|&customer| instance.loads[customer]).sum();
            let slope = |plant| (Col::new(plant), -reach(problem, plant, &customers));
            Reply::Infeasible(Plane::new(demand, plants.map(slope)))
        }
        Flow::Glut(customers) => {
            let slope = |plant| (Col::new(plant), spill(problem, plant, &customers));
            Reply::Infeasible(Plane::new(-load_beside(instance, &customers), plants.map(slope)))
        }
        Flow::Stopped(limit) => Reply::Stopped(limit),
    }
}
