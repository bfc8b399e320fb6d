//! The terms of a real shop, in combination, against the compact model.

use fastrand::Rng;
use gomory_core::{Method, Monitor};
use gomory_lotsize::{
    Costs, Labour, Obstacle, Options, Outcome, Overtime, Problem, Product, Route, compact_model,
    solve_with,
};

use crate::{close, solve};

/// Each term is there in about a third of the products. `scale` is the size of a unit of demand.
fn shop(rng: &mut Rng, scale: f64) -> Problem {
    let (periods, machines, count) = (rng.usize(1..5), rng.usize(1..4), rng.usize(1..4));
    let number = |rng: &mut Rng, below: u8| f64::from(rng.u8(..below));
    let hours = |rng: &mut Rng| Vec::from_iter((0..periods).map(|_| number(rng, 15 * count as u8)));
    let mut problem =
        Problem::on_machines((0..machines).map(|it| (it.to_string(), hours(rng)))).unwrap();
    let overtime = (0..periods * machines).map(|_| match rng.u8(..3) {
        0 => Overtime::FORBIDDEN,
        1 => Overtime::at(number(rng, 6)).limit(number(rng, 8)),
        _ => Overtime::at(number(rng, 9)),
    });
    problem.set_overtime(Vec::from_iter(overtime)).unwrap();
    for _ in 0..count {
        let step = |rng: &mut Rng| {
            let (setup, unit) = (number(rng, 5), number(rng, 5) / 2.0 / scale);
            let size = (f64::from(rng.u8(1..5)) * scale).ceil() as u32;
            let batches = Labour::Batches { setup, unit, size, batch: number(rng, 3) };
            (
                rng.usize(..machines),
                if rng.u8(..8) == 0 { batches } else { Labour::Linear { setup, unit } },
            )
        };
        let routes = (0..rng.usize(1..3)).map(|_| {
            let (first, second) = (step(rng), step(rng));
            let route = Route::on(first.0, first.1).costing(number(rng, 3), number(rng, 2) / scale);
            if rng.u8(..3) == 0 { route.then(second.0, second.1) } else { route }
        });
        let routes = Vec::from_iter(routes);
        let amount = |rng: &mut Rng, below: u8| number(rng, below) / 2.0 * scale;
        let costs = |rng: &mut Rng| {
            Costs::new(number(rng, 12), number(rng, 3) / scale, number(rng, 4) / scale)
        };
        let (demand, own) = (Vec::from_iter((0..periods).map(|_| amount(rng, 12))), costs(rng));
        let mut product = Product::routed(demand, routes)
            .setup_cost(own.setup)
            .unit_cost(own.unit)
            .holding_cost(own.holding);
        for term in 0..7 {
            product = match term {
                _ if rng.u8(..3) > 0 => product,
                0 => product.whole_units(true),
                1 => product.least_lot(amount(rng, 16)),
                2 => product.multiple(amount(rng, 7) + scale / 2.0),
                3 => product.costs_by_period(Vec::from_iter((0..periods).map(|_| costs(rng)))),
                4 => product.late_cost(number(rng, 9) / scale),
                5 => product.opening_stock(amount(rng, 9)),
                _ => product.safety_stock(amount(rng, 5)),
            };
        }
        problem.add(product).unwrap();
    }
    problem
}

#[test]
fn all_terms_together_match_the_compact_model() {
    let (mut infeasible, mut branched, mut late) = (0, 0, 0);
    for seed in 0..400 {
        let problem =
            shop(&mut Rng::with_seed(seed), [1.0, 1.0, 1.0, 0.2, 300.0][seed as usize % 5]);
        let mut monitor = Monitor::default();
        let ours = solve_with(&problem, &Options::default(), &mut monitor).unwrap();
        let theirs = gomory_integer::solve(&compact_model(&problem).unwrap()).unwrap();
        assert_eq!(ours.status(), theirs.status(), "seed {seed}");
        branched += usize::from(monitor.stats().branchings > 0);
        let (Some(plan), Some(best)) = (ours.solution(), theirs.solution()) else {
            infeasible += 1;
            continue;
        };
        assert!(close(plan.cost(), best.objective()), "seed {seed}: {plan:?} {}", best.objective());
        let kinds = plan.cost_by_kind();
        let sum = kinds.setup + kinds.production + kinds.holding + kinds.late + kinds.overtime;
        assert!(close(sum, plan.cost()), "seed {seed}");
        late += usize::from(kinds.late > 0.0);
    }
    assert!(infeasible > 10 && branched > 40 && late > 40, "{infeasible} {branched} {late}");
}

#[test]
fn batches_are_planned_at_real_volumes() {
    let mut problem = Problem::new([100.0; 2]).unwrap();
    problem.set_overtime([Overtime::FORBIDDEN; 2]).unwrap();
    let labour = Labour::Batches { setup: 2.0, unit: 0.0, size: 500, batch: 3.0 };
    problem.add(Product::new([4000.0, 20_001.0], labour).holding_cost(1.0)).unwrap();
    // The second period has room for 32 batches.
    let plan = solve(&problem, Options::default()).into_solution().unwrap();
    assert_eq!((plan.production(0), plan.load()), (&[8001.0, 16_000.0][..], &[53.0, 98.0][..]));
}

#[test]
fn a_shortage_is_named_unless_demand_may_wait() {
    let product =
        Product::routed([5.0, 30.0, 0.0], [Route::on(1, Labour::Linear { setup: 0.0, unit: 1.0 })]);
    let solved = |product: &Product| {
        let mut problem =
            Problem::on_machines([("A", vec![99.0; 3]), ("B", vec![10.0; 3])]).unwrap();
        problem.set_overtime([Overtime::FORBIDDEN; 6]).unwrap();
        problem.add(product.clone()).unwrap();
        solve(&problem, Options::default())
    };
    let Outcome::Infeasible(Obstacle::Hours(shortage)) = solved(&product) else { panic!() };
    assert!(shortage.period == 1 && close(shortage.hours, 15.0), "{shortage:?}");
    assert_eq!(shortage.prices[..2], [0.0; 2]);
    let plan = solved(&product.clone().late_cost(2.0)).into_solution().unwrap();
    assert_eq!((product.stock(plan.production(0)), plan.cost()), (vec![5.0, -15.0, -5.0], 40.0));
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let refusal = |labour, options: Options| {
        let mut problem = Problem::new([9.0]).unwrap();
        problem.add(Product::new([2.0], labour).least_lot(3.0)).unwrap();
        solve_with(&problem, &options, &mut Monitor::default()).unwrap_err().to_string()
    };
    let linear = || Labour::Linear { setup: 1.0, unit: 1.0 };
    for (error, subject) in [
        (refusal(linear(), Options::default().relax(true)), "a relaxed plan"),
        (refusal(linear(), Options::default().simplex(Method::Dual)), "dual form"),
        (refusal(Labour::from_fn(4, f64::from), Options::default()), "table of hours"),
    ] {
        assert!(
            error.ends_with(&format!("{subject} cannot be combined with a least lot")),
            "{error}"
        );
    }
}
