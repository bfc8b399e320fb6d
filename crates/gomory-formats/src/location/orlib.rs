//! Beasley's format: the two counts, each plant's capacity and fixed cost, then each customer's
//! demand and its cost from each plant. Line breaks mean nothing.

use gomory_location::{Plant, Problem};

use super::{Location, Rules};
use crate::decimal::Rounding;
use crate::scan::Words;
use crate::{Input, ReadError, limits};

/// Whether the text starts with two whole numbers.
pub(super) fn fits(input: &Input) -> bool {
    input.words().is_ok_and(|mut words| (0..2).all(|_| words.whole("").is_ok()))
}

pub(super) fn read(input: &Input, rules: &Rules) -> Result<Location, ReadError> {
    if rules.max_distance.is_some() {
        return Err(input.error(
            "`--max-distance` cannot be used with OR-Library's format, which has no distances",
        ));
    }
    let (capacity, least) = (rules.capacity, rules.min_throughput.unwrap_or(0.0));
    let mut words = input.words()?;
    let (plant_count, customer_count) =
        (words.amount("the number of plants")?, words.amount("the number of customers")?);
    let (mut plants, mut demands, mut costs) = (Vec::new(), Vec::new(), Vec::new());
    for plant in 1..=plant_count {
        let own = if words.peek() == Some("capacity") {
            words.next();
            capacity.ok_or_else(|| {
                words.error(
                    "the file leaves the capacity open: give --capacity N or --uncapacitated",
                )
            })?
        } else {
            number(&mut words, 0.0, format_args!("the capacity of plant {plant}"))?
        };
        let fixed = number(&mut words, f64::MIN, format_args!("the fixed cost of plant {plant}"))?;
        plants.push(Plant::new(fixed).capacity(capacity.unwrap_or(own)).min_throughput(least));
    }
    for customer in 1..=customer_count {
        demands.push(number(&mut words, 0.0, format_args!("the demand of customer {customer}"))?);
        for plant in 1..=plant_count {
            let what = format_args!("the cost from plant {plant} to customer {customer}");
            costs.push(number(&mut words, f64::MIN, what)?);
        }
    }
    words.end()?;
    let problem =
        Problem::new(plants, demands, |plant, customer| costs[customer * plant_count + plant]);
    let mut problem = problem.map_err(|error| input.error(error))?;
    let said = rules.apply(&mut problem).map_err(|cause| input.error(cause))?;
    if !said.is_empty() {
        input.say("Rules", said.join("; "));
    }
    let numbers = |count: usize| (1..=count).map(|number| number.to_string()).collect();
    Ok(Location {
        problem,
        distance_unit: None,
        plants: numbers(plant_count),
        customers: numbers(customer_count),
        idle: Vec::new(),
        is_numbered: true,
        place_unit: None,
        places: Vec::new(),
        rounding: Rounding::of_text(input.text()?),
    })
}

fn number(
    words: &mut Words<'_>,
    least: f64,
    what: std::fmt::Arguments<'_>,
) -> Result<f64, ReadError> {
    let kind = if least == 0.0 { "a number from 0 to 1e18" } else { "a number of at most 1e18" };
    let fits = |value: &f64| *value >= least && value.abs() <= limits::MAGNITUDE as f64;
    words.parse(&what, kind, |word| word.parse().ok().filter(fits))
}
