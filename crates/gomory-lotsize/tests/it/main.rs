//! Every recursion and program against enumeration.

mod plans;
mod programs;
mod shop;
mod single;

use fastrand::Rng;
use gomory_core::Monitor;
use gomory_lotsize::{Labour, Options, Outcome, Overtime, Problem, Product, solve_with};

fn solve(problem: &Problem, options: Options) -> Outcome {
    solve_with(problem, &options, &mut Monitor::default()).unwrap()
}

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 2e-6 * b.abs().max(1.0)
}

/// Calls `visit` with every list of `length` numbers from 0 to `most`.
fn each_list(length: usize, most: u32, mut visit: impl FnMut(&[f64])) {
    let base = most + 1;
    for code in 0..base.pow(length as u32) {
        visit(&Vec::from_iter((0..length as u32).map(|at| f64::from(code / base.pow(at) % base))));
    }
}

/// The cost and hours of every schedule of whole lots that meets a product's demand.
fn schedules(product: &Product) -> Vec<(f64, Vec<f64>)> {
    let needed = product.demand.iter().sum::<f64>() + product.safety_stock;
    let mut found = Vec::new();
    each_list(product.demand.len(), (needed as u32).max(4), |lots| {
        let (mut stock, mut cost) = (product.opening_stock, 0.0);
        let hours = Vec::from_iter(lots.iter().map(|&lot| product.labour.hours(lot)));
        let is_met = lots.iter().zip(&product.demand).all(|(&lot, demand)| {
            stock += lot - demand;
            cost += product.holding_cost * stock + product.setup_cost * lot.min(1.0);
            stock >= product.safety_stock
        });
        if is_met && hours.iter().all(|hours| hours.is_finite()) {
            found.push((cost, hours));
        }
    });
    found
}

/// A few periods and products, with labour of the given kinds. Ties and zeros are common.
fn tiny(rng: &mut Rng, most_products: usize, kinds: std::ops::Range<u8>) -> Problem {
    let (periods, count, has_costs) = (rng.usize(1..4), rng.usize(..=most_products), rng.bool());
    let number = |rng: &mut Rng, below: u8| f64::from(rng.u8(..below));
    let hours = (0..periods).map(|_| number(rng, 2 + 7 * count as u8));
    let mut problem = Problem::new(Vec::from_iter(hours)).unwrap();
    let overtime = (0..periods).map(|_| match rng.u8(..4) {
        0 => Overtime::FORBIDDEN,
        1 => Overtime::at(number(rng, 4)).limit(number(rng, 5)),
        _ => Overtime::at(number(rng, 4)),
    });
    problem.set_overtime(Vec::from_iter(overtime)).unwrap();
    for _ in 0..count {
        let (setup, unit) = (number(rng, 5), number(rng, 3));
        let labour = match rng.u8(kinds.clone()) {
            0 => Labour::Linear { setup, unit },
            1 => Labour::Concave(vec![(setup, unit + 1.0), (setup + number(rng, 4), unit)]),
            2 => Labour::Batches { setup, unit, size: rng.u32(1..4), batch: number(rng, 4) },
            _ => Labour::Table(
                (1..5).map(|lot| (lot == 4 || rng.bool()).then(|| number(rng, 9))).collect(),
            ),
        };
        let mut product =
            Product::new(Vec::from_iter((0..periods).map(|_| number(rng, 3))), labour);
        if has_costs {
            product = product.setup_cost(number(rng, 6)).holding_cost(number(rng, 3));
            product = product.opening_stock(number(rng, 3)).safety_stock(number(rng, 2));
        }
        problem.add(product).unwrap();
    }
    problem
}

/// Products with a set-up and a rate, whose hours allow a set-up in about every third period.
fn factory(rng: &mut Rng, products: usize, periods: usize, has_costs: bool) -> Problem {
    let mut problem = Problem::new(vec![products as f64 * 65.0; periods]).unwrap();
    for _ in 0..products {
        let labour = Labour::Linear {
            setup: f64::from(rng.u8(10..80)),
            unit: f64::from(rng.u8(5..15)) / 10.0,
        };
        let product =
            Product::new(Vec::from_iter((0..periods).map(|_| f64::from(rng.u8(..100)))), labour);
        let (setup, holding) = (f64::from(rng.u8(..100)), f64::from(rng.u8(..10)) / 10.0);
        problem
            .add(if has_costs { product.setup_cost(setup).holding_cost(holding) } else { product })
            .unwrap();
    }
    problem
}
