//! Routing, on a small order with time windows.

use gomory_routing::{Place, Problem, Vehicle, solve};

#[test]
fn larger_vehicles_drive_fewer_routes() {
    // The rows of seven numbers: stop, x, y, demand, ready, due and service.
    let numbers = |line: &str| Vec::from_iter(line.split_whitespace().flat_map(str::parse::<i64>));
    let text = include_str!("../../../../fixtures/routing/windows.txt");
    let rows = Vec::from_iter(text.lines().map(numbers).filter(|row| row.len() == 7));
    let plans = [13, 14, 30, 70].map(|capacity| {
        let places =
            rows.iter().map(|row| Place::new(row[3]).window(row[4], row[5]).service(row[6]));
        let distance =
            |i: usize, j: usize| (rows[i][1] - rows[j][1]).abs() + (rows[i][2] - rows[j][2]).abs();
        let problem = Problem::new(places.collect(), vec![Vehicle::new(capacity)], distance);
        let outcome = solve(&problem.unwrap()).unwrap();
        let plan = outcome.solution().map(|plan| (plan.routes().len(), plan.cost(), plan.bound()));
        format!("{capacity}: {plan:?}")
    });
    insta::assert_snapshot!(plans.join("\n"));
}
