//! A problem as JSON.

use gomory_lotsize::{Costs, Labour, Overtime, Problem, Product, Route};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Deserializer};

use crate::{Input, ReadError};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    periods: Option<usize>,
    regular_hours: Option<Vec<f64>>,
    #[serde(default, deserialize_with = "present")]
    overtime_cost: Option<ByPeriod>,
    overtime_limit: Option<ByPeriod>,
    #[serde(default)]
    machines: Vec<Machine>,
    products: Vec<Entry>,
}

/// What it leaves out is as in the file.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Machine {
    name: String,
    regular_hours: Option<Vec<f64>>,
    #[serde(default, deserialize_with = "present")]
    overtime_cost: Option<ByPeriod>,
    #[serde(default, deserialize_with = "present")]
    overtime_limit: Option<ByPeriod>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or a list of numbers")]
enum Cost {
    All(f64),
    Each(Vec<f64>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Way {
    steps: Vec<Step>,
    #[serde(default)]
    setup_cost: f64,
    #[serde(default)]
    production_cost: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Step {
    machine: String,
    #[serde(default)]
    setup_hours: f64,
    #[serde(default)]
    unit_hours: f64,
    batch_size: Option<u64>,
    batch_hours: Option<f64>,
}

impl Way {
    fn route(self, machines: &[String]) -> Result<Route, String> {
        let mut route: Option<Route> = None;
        for Step { machine, setup_hours, unit_hours, batch_size, batch_hours } in self.steps {
            let number = machines.iter().position(|name| *name == machine);
            let number = number.ok_or_else(|| format!("there is no machine `{machine}`"))?;
            if batch_size.is_some() && batch_hours.is_none() {
                return Err("a step's `batch_size` needs `batch_hours`".into());
            }
            let labour = super::labour(setup_hours, unit_hours, batch_size, batch_hours)?;
            route = Some(match route {
                Some(route) => route.then(number, labour),
                None => Route::on(number, labour),
            });
        }
        Ok(route.ok_or("a route has no steps")?.costing(self.setup_cost, self.production_cost))
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, `null`, or a list of those")]
enum ByPeriod {
    All(Option<f64>),
    Each(Vec<Option<f64>>),
}

/// Tells `null` from a member that is missing.
fn present<'de, D: Deserializer<'de>>(from: D) -> Result<Option<ByPeriod>, D::Error> {
    ByPeriod::deserialize(from).map(Some)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    demand: Vec<f64>,
    setup_hours: Option<f64>,
    unit_hours: Option<f64>,
    batch_size: Option<u64>,
    batch_hours: Option<f64>,
    ways: Option<Vec<(f64, f64)>>,
    hours_table: Option<Vec<Option<f64>>>,
    setup_cost: Option<Cost>,
    holding_cost: Option<Cost>,
    #[serde(default)]
    opening_stock: f64,
    #[serde(default)]
    safety_stock: f64,
    production_cost: Option<Cost>,
    late_cost: Option<f64>,
    #[serde(default)]
    whole_units: bool,
    #[serde(default)]
    least_lot: f64,
    lot_multiple: Option<f64>,
    #[serde(default)]
    routes: Vec<Way>,
}

impl Entry {
    fn product(self, problem: &Problem) -> Result<Product, String> {
        let has_rate = self.setup_hours.or(self.unit_hours).or(self.batch_hours).is_some();
        let batch = self.batch_size.filter(|_| self.batch_hours.is_none()).map(|it| it as f64);
        let product = match (has_rate, self.ways, self.hours_table, self.routes.is_empty()) {
            (.., true) if problem.machine_count() > 1 => {
                return Err("with several machines, it needs `routes`".into());
            }
            (_, None, None, true) => {
                let (setup, unit) =
                    (self.setup_hours.unwrap_or(0.0), self.unit_hours.unwrap_or(0.0));
                Product::new(
                    self.demand,
                    super::labour(setup, unit, self.batch_size, self.batch_hours)?,
                )
            }
            (false, Some(ways), None, true) => Product::new(self.demand, Labour::Concave(ways)),
            (false, None, Some(hours), true) => Product::new(self.demand, Labour::Table(hours)),
            (false, None, None, false) => {
                let routes = self.routes.into_iter().map(|way| way.route(problem.machines()));
                Product::routed(self.demand, routes.collect::<Result<Vec<_>, _>>()?)
            }
            (.., true) => {
                return Err("`ways` and `hours_table` each replace all other hours".into());
            }
            _ => return Err("`routes` replace all other hours".into()),
        };
        let periods = problem.periods();
        let [setup, unit, holding] = [self.setup_cost, self.production_cost, self.holding_cost]
            .map(|cost| match cost.unwrap_or(Cost::All(0.0)) {
                Cost::All(cost) => Ok(vec![cost; periods]),
                Cost::Each(costs) => fit(costs.len(), periods).map(|()| costs),
            });
        let (setup, unit, holding) = (setup?, unit?, holding?);
        let costs = (0..periods).map(|t| Costs::new(setup[t], unit[t], holding[t]));
        let mut product = super::costs::with_costs(product, costs.collect()).named(self.name);
        product.late_cost = self.late_cost.filter(|&it| it != 0.0);
        product.multiple = super::figures::one_multiple(self.lot_multiple, batch)?;
        let product = product.whole_units(self.whole_units).least_lot(self.least_lot);
        Ok(product.opening_stock(self.opening_stock).safety_stock(self.safety_stock))
    }
}

fn fit(found: usize, periods: usize) -> Result<(), String> {
    match found == periods {
        true => Ok(()),
        false => Err(format!("expected {periods} numbers, one for each period, found {found}")),
    }
}

/// The machines with their hours, or the place and the cause of a mistake.
fn machines(file: &File) -> Result<Problem, String> {
    let (only, mut periods) = ([Machine::default()], file.periods);
    let (mut hours, mut overtime) = (Vec::new(), Vec::new());
    for machine in if file.machines.is_empty() { &only[..] } else { &file.machines } {
        let fault = |member: &str, cause: &str| match file.machines.is_empty() {
            true => format!("{member}: {cause}"),
            false => format!("{member} of the machine `{}`: {cause}", machine.name),
        };
        if hours.iter().any(|(name, _)| *name == &machine.name) {
            return Err(fault("name", "an earlier machine has it"));
        }
        let regular = machine.regular_hours.as_ref().or(file.regular_hours.as_ref());
        let regular = regular.ok_or_else(|| fault("regular_hours", "it is missing"))?;
        let periods = *periods.get_or_insert(regular.len());
        fit(regular.len(), periods).map_err(|cause| fault("regular_hours", &cause))?;
        let each = |member, given: [&Option<ByPeriod>; 2], default| match given
            .into_iter()
            .flatten()
            .next()
        {
            None => Ok(vec![default; periods]),
            Some(&ByPeriod::All(value)) => Ok(vec![value; periods]),
            Some(ByPeriod::Each(values)) => fit(values.len(), periods)
                .map(|()| values.clone())
                .map_err(|cause| fault(member, &cause)),
        };
        let costs =
            each("overtime_cost", [&machine.overtime_cost, &file.overtime_cost], Some(1.0))?;
        let limits = each("overtime_limit", [&machine.overtime_limit, &file.overtime_limit], None)?;
        overtime.extend(costs.into_iter().zip(limits).map(|(cost, limit)| {
            cost.map_or(Overtime::FORBIDDEN, |it| {
                Overtime::at(it).limit(limit.unwrap_or(f64::INFINITY))
            })
        }));
        hours.push((&machine.name, regular.clone()));
    }
    let problem = match file.machines.is_empty() {
        true => Problem::new(hours.remove(0).1),
        false => Problem::on_machines(hours),
    };
    let mut problem = problem.map_err(|error| format!("regular_hours: {error}"))?;
    problem.set_overtime(overtime).map(|()| problem).map_err(|error| error.to_string())
}

pub(super) fn read(input: &Input) -> Result<Problem, ReadError> {
    let file: File = input.deserialize()?;
    let mut problem = machines(&file).map_err(|cause| input.error(cause))?;
    let mut names = FxHashSet::default();
    for (number, entry) in file.products.into_iter().enumerate() {
        let name = entry.name.clone();
        let fault = |cause: &dyn std::fmt::Display| {
            input.error(format!("products[{number}] (`{name}`): {cause}"))
        };
        if !names.insert(name.clone()) {
            return Err(fault(&"an earlier product has this name"));
        }
        let product = entry.product(&problem).map_err(|cause| fault(&cause))?;
        problem.add(product).map_err(|error| fault(&error))?;
    }
    Ok(problem)
}
