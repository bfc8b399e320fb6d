//! Manne's model as JSON.

use gomory_lotsize::{Labour, Overtime, Problem, Product};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Deserializer};

use crate::{Input, ReadError};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    periods: Option<usize>,
    regular_hours: Vec<f64>,
    #[serde(default, deserialize_with = "present")]
    overtime_cost: Option<ByPeriod>,
    overtime_limit: Option<ByPeriod>,
    products: Vec<Entry>,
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
    #[serde(default)]
    setup_cost: f64,
    #[serde(default)]
    holding_cost: f64,
    #[serde(default)]
    opening_stock: f64,
    #[serde(default)]
    safety_stock: f64,
}

impl Entry {
    fn product(self) -> Result<Product, &'static str> {
        let has_rate = self.setup_hours.or(self.unit_hours).or(self.batch_hours).is_some()
            || self.batch_size.is_some();
        let labour = match (has_rate, self.ways, self.hours_table) {
            (_, None, None) => {
                let (setup, unit) =
                    (self.setup_hours.unwrap_or(0.0), self.unit_hours.unwrap_or(0.0));
                super::labour(setup, unit, self.batch_size, self.batch_hours)?
            }
            (false, Some(ways), None) => Labour::Concave(ways),
            (false, None, Some(hours)) => Labour::Table(hours),
            _ => return Err("`ways` and `hours_table` each replace all other hours"),
        };
        let product = Product::new(self.demand, labour).named(self.name);
        let product = product.setup_cost(self.setup_cost).holding_cost(self.holding_cost);
        Ok(product.opening_stock(self.opening_stock).safety_stock(self.safety_stock))
    }
}

pub(super) fn read(input: &Input) -> Result<Problem, ReadError> {
    let file: File = input.deserialize()?;
    let periods = file.periods.unwrap_or(file.regular_hours.len());
    let fault =
        |place: &str, cause: &dyn std::fmt::Display| input.error(format!("{place}: {cause}"));
    let fit = |place: &str, found: usize| match found == periods {
        true => Ok(()),
        false => Err(fault(
            place,
            &format!("expected {periods} numbers, one for each period, found {found}"),
        )),
    };
    fit("regular_hours", file.regular_hours.len())?;
    let mut problem =
        Problem::new(file.regular_hours).map_err(|error| fault("regular_hours", &error))?;
    let each = |place: &str, given: Option<ByPeriod>, default| match given
        .unwrap_or(ByPeriod::All(default))
    {
        ByPeriod::All(value) => Ok(vec![value; periods]),
        ByPeriod::Each(values) => fit(place, values.len()).map(|()| values),
    };
    let costs = each("overtime_cost", file.overtime_cost, Some(1.0))?;
    let overtime = costs.into_iter().zip(each("overtime_limit", file.overtime_limit, None)?).map(
        |(cost, limit)| {
            cost.map_or(Overtime::FORBIDDEN, |cost| {
                Overtime::at(cost).limit(limit.unwrap_or(f64::INFINITY))
            })
        },
    );
    problem.set_overtime(Vec::from_iter(overtime)).map_err(|error| input.error(error))?;
    let mut names = FxHashSet::default();
    for (number, entry) in file.products.into_iter().enumerate() {
        let name = entry.name.clone();
        let fault =
            |cause: &dyn std::fmt::Display| fault(&format!("products[{number}] (`{name}`)"), cause);
        if !names.insert(name.clone()) {
            return Err(fault(&"an earlier product has this name"));
        }
        problem
            .add(entry.product().map_err(|cause| fault(&cause))?)
            .map_err(|error| fault(&error))?;
    }
    Ok(problem)
}
