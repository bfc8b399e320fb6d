//! A row oracle of your own: spread a budget so that no `k` projects together get too much.
//!
//! There is a row for each of the 2²⁰ - 1 sets of projects, but sorting finds the worst.
#![allow(clippy::print_stdout)]

use gomory_core::{Bounds, Col, Cut, Model, Monitor, Point, Search, Sense};
use gomory_pivot::{Error, RowProgram};

const PROJECTS: usize = 20;

/// The most that any `size` projects may get together.
fn cap(size: usize) -> f64 {
    100.0 * (size as f64).sqrt()
}

fn richest_sets(point: Point<'_>, found: &mut Vec<Cut<usize>>) -> Search {
    let mut order: Vec<Col> = (0..PROJECTS).map(Col::new).collect();
    order.sort_by(|&a, &b| point[b].total_cmp(&point[a]));
    for size in 1..=PROJECTS {
        found.push(Cut::at_most(order[..size].iter().map(|&col| (col, 1.0)), cap(size), size));
    }
    Search::Exact
}

fn main() -> Result<(), Error> {
    let yields: Vec<f64> = (0..PROJECTS).map(|project| 3.0 - 0.1 * project as f64).collect();
    let mut model = Model::new(Sense::Maximize);
    for &rate in &yields {
        model.add_column(rate, Bounds::NON_NEGATIVE, []);
    }
    let (mut program, mut monitor) = (RowProgram::new(&model)?, Monitor::default());
    let outcome = program.solve(&mut richest_sets, &mut monitor)?;
    println!(
        "{:.2} from {} rows, with P of side {}",
        program.objective(),
        program.row_count(),
        monitor.stats().largest_p
    );
    // The rows form a polymatroid, on which the greedy answer is best (Edmonds 1970).
    let greedy: f64 =
        yields.iter().enumerate().map(|(rank, rate)| rate * (cap(rank + 1) - cap(rank))).sum();
    assert!(outcome.is_optimal() && (program.objective() - greedy).abs() < 1e-4);
    Ok(())
}

#[test]
fn the_example_runs() -> Result<(), Error> {
    main()
}
