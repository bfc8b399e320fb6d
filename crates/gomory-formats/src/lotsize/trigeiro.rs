//! The text of Trigeiro, Thomas and McClain (1989), in which overtime is forbidden.

use gomory_lotsize::{Labour, Overtime, Problem, Product};

use crate::scan::Words;
use crate::{Input, ReadError};

/// The products in one table of demands.
const TABLE_WIDTH: usize = 15;

pub(super) fn is_trigeiro(input: &Input) -> bool {
    input
        .words()
        .is_ok_and(|words| words.take(4).filter(|word| word.parse::<f64>().is_ok()).count() == 4)
}

pub(super) fn read(input: &Input) -> Result<Problem, ReadError> {
    let words = &mut input.words()?;
    let (count, periods) =
        (words.amount("the number of products")?, words.amount("the number of periods")?);
    if periods > 1000 {
        return Err(words.error(gomory_lotsize::Error::Periods(periods)));
    }
    words.float("the unused third number")?;
    let hours = amount(words, "the regular hours")?;
    let mut problem = Problem::new(vec![hours; periods]).map_err(|error| words.error(error))?;
    problem.set_overtime(vec![Overtime::FORBIDDEN; periods]).map_err(|error| words.error(error))?;
    let mut products = Vec::new();
    for number in 1..=count {
        let (unit, holding) =
            (amount(words, "the unit hours")?, amount(words, "the holding cost")?);
        let (setup, cost) = (amount(words, "the set-up hours")?, amount(words, "the set-up cost")?);
        let product = Product::new([], Labour::Linear { setup, unit }).named(number.to_string());
        products.push(product.holding_cost(holding).setup_cost(cost));
    }
    for table in products.chunks_mut(TABLE_WIDTH) {
        for _ in 0..periods {
            for product in table.iter_mut() {
                product.demand.push(amount(words, "a demand")?);
            }
        }
    }
    if words.next().is_some_and(|word| !word.starts_with(char::is_alphabetic)) {
        return Err(words.error(format!(
            "there are more demands than {count} products have in {periods} periods"
        )));
    }
    for product in products {
        problem.add(product).map_err(|error| input.error(error))?;
    }
    Ok(problem)
}

fn amount(words: &mut Words<'_>, what: &str) -> Result<f64, ReadError> {
    let value = words.float(what)?;
    if value < 0.0 { Err(words.error(format!("{what} must not be negative"))) } else { Ok(value) }
}
