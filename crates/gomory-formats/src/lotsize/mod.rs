//! Lot sizing: JSON, Trigeiro's text, and tables of demands, products and periods.

mod calendar;
mod costs;
mod demand;
#[rustfmt::skip]
mod fields;
mod figures;
mod json;
mod machines;
mod periods;
mod table;
mod terms;
mod trigeiro;

use gomory_lotsize::{Labour, Problem};

pub use self::terms::{Machines, Options};
use crate::decimal::Rounding;
use crate::json::Node;
use crate::{Input, ReadError};

/// A problem, with the names of its periods.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The problem. Every product has a name of its own.
    pub problem: Problem,
    /// The name of each period.
    pub periods: Vec<String>,
    /// Which numbers of the problem are not exactly the file's.
    pub rounding: Rounding,
}

/// Reads one JSON or Trigeiro file, or tables.
pub fn read(inputs: &[Input]) -> Result<Instance, ReadError> {
    read_with(inputs, &Options::default())
}

/// The same, with terms that the input does not state.
pub fn read_with(inputs: &[Input], options: &Options) -> Result<Instance, ReadError> {
    let plain = |problem: Problem| {
        let periods = (1..=problem.periods()).map(|t| t.to_string()).collect();
        Ok(Instance { problem, periods, rounding: Rounding::of_text(inputs[0].text()?) })
    };
    let instance = match inputs {
        [input] if input.is_json() => plain(json::read(options.for_text(input)?)?),
        [input] if trigeiro::is_trigeiro(input) => plain(trigeiro::read(options.for_text(input)?)?),
        _ => table::read(inputs, options.machines),
    }?;
    let problem = options.apply(instance.problem).map_err(|error| inputs[0].error(error))?;
    terms::describe(&problem, &inputs[0]);
    Ok(Instance { problem, ..instance })
}

impl Instance {
    /// A row of numbers for each product, from a member of a saved answer such as `production`.
    pub fn by_product(&self, rows: Node<'_>) -> Result<Vec<Vec<f64>>, ReadError> {
        self.problem.products().iter().map(|it| self.by_period(rows.get(&it.name)?)).collect()
    }

    /// Each product's quantities, route by route, from the `solution` of a saved answer.
    pub fn lots(&self, solution: Node<'_>) -> Result<Vec<Vec<f64>>, ReadError> {
        let mut lots = self.by_product(solution.get("production")?)?;
        let products = self.problem.products().iter().zip(&mut lots);
        for (product, lots) in products.filter(|it| it.0.route_count() > 1) {
            let routes = solution.get("routes")?.get(&product.name)?;
            if routes.items()?.len() != product.route_count() {
                return Err(routes.error(format!("expected {} routes", product.route_count())));
            }
            let each = routes.items()?.map(|route| self.by_period(route.get("production")?));
            *lots = each.collect::<Result<Vec<_>, _>>()?.concat();
        }
        Ok(lots)
    }

    fn by_period(&self, row: Node<'_>) -> Result<Vec<f64>, ReadError> {
        let numbers = Some(row.floats()?).filter(|it| it.len() == self.periods.len());
        numbers.ok_or_else(|| row.error("expected one number for each period"))
    }
}

/// The labour of a set-up and a rate, in batches if both their size and their hours are given.
fn labour(
    setup: f64,
    unit: f64,
    size: Option<u64>,
    batch: Option<f64>,
) -> Result<Labour, &'static str> {
    match (size.map(u32::try_from), batch) {
        (_, None) => Ok(Labour::Linear { setup, unit }),
        (Some(Ok(size)), Some(batch)) => Ok(Labour::Batches { setup, unit, size, batch }),
        (Some(Err(_)), _) => Err("the batch size is too large"),
        _ => Err("hours for each batch need a batch size"),
    }
}
