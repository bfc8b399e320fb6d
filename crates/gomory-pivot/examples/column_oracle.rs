//! Cutting stock with a column oracle of your own: a knapsack finds the next pattern.
#![allow(clippy::print_stdout)]

use gomory_core::{Bounds, Column, Model, Monitor, Prices, Row, Search, Sense};
use gomory_pivot::{ColumnProgram, Error};

const STOCK: usize = 100;
/// Each length, and how many pieces of it are ordered.
const ORDERS: [(usize, f64); 4] = [(45, 97.0), (36, 610.0), (31, 395.0), (14, 211.0)];

/// The pattern that is worth most, as a list of the orders that it cuts.
fn best_pattern(prices: Prices<'_>, found: &mut Vec<Column<Vec<usize>>>) -> Search {
    let mut best = vec![(0.0, Vec::new()); STOCK + 1];
    for room in 1..=STOCK {
        for (order, &(length, _)) in ORDERS.iter().enumerate().filter(|(_, order)| order.0 <= room)
        {
            let worth = best[room - length].0 + prices[Row::new(order)];
            if worth > best[room].0 {
                best[room] = (worth, [&best[room - length].1[..], &[order]].concat());
            }
        }
    }
    let pattern = best.swap_remove(STOCK).1;
    found.push(Column::new(
        1.0,
        pattern.iter().map(|&order| (Row::new(order), 1.0)),
        pattern.clone(),
    ));
    Search::Exact
}

fn main() -> Result<(), Error> {
    let mut model = Model::new(Sense::Minimize);
    for (_, count) in ORDERS {
        model.add_row(Bounds::at_least(count), []);
    }
    let mut program = ColumnProgram::new(&model)?;
    let outcome = program.solve(&mut best_pattern, &mut Monitor::default())?;
    for (pattern, rolls) in program.used() {
        println!(
            "{rolls:7.2} x {:?}",
            pattern.iter().map(|&order| ORDERS[order].0).collect::<Vec<_>>()
        );
    }
    // The value that Chvátal (1983, chapter 13) gives for these orders.
    assert!(outcome.is_optimal() && (program.simplex().objective() - 452.25).abs() < 1e-6);
    Ok(())
}

#[test]
fn the_example_runs() -> Result<(), Error> {
    main()
}
