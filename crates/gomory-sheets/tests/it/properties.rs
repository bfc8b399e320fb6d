//! Random orders with every option in combination, against exhaustive search.

use fastrand::Rng;
use gomory_sheets::{Direction, Outcome, Part, Plan, Problem, Sheet, Shortage, Stages, Trim};

use crate::exhaustive::least_cost;
use crate::within;

fn trim(random: &mut Rng) -> Trim {
    let [left, right, bottom, top] = [(); 4].map(|()| u64::from(random.u8(..5) == 0));
    Trim { left, right, bottom, top }
}

/// Up to `pieces` pieces with sides up to `side`, on sheets up to twice as long.
fn random_problem(random: &mut Rng, mut pieces: u64, side: u64) -> Problem {
    let mut problem = Problem::default()
        .kerf(random.u64(..3) / 2)
        .trim(trim(random))
        .stages([Stages::Two, Stages::Three, Stages::Any][random.usize(..3)])
        .first_cut([Direction::Along, Direction::Across][random.usize(..2)]);
    problem.min_offcut = random.bool().then_some((3, 2));
    let stock = 1 + pieces / 3;
    while pieces > 0 {
        let quantity = random.u64(..=3).min(pieces);
        let part = Part::new(random.u64(1..=side), random.u64(1..=side), quantity);
        problem = problem.part(part.may_turn(random.bool()));
        pieces -= quantity.max(1);
    }
    for _ in 0..random.usize(1..=3) {
        let [length, width] = [(); 2].map(|()| random.u64(side - 1..=2 * side - 2));
        let mut sheet = match random.u8(..5) {
            0 => Sheet::offcut(length - 1, width - 1, random.u64(..=2)),
            1 | 2 => {
                Sheet::new(length, width).price(random.u64(..9)).quantity(random.u64(..=stock))
            }
            _ => Sheet::new(length, width).price(random.u64(1..9)),
        };
        sheet.trim = (random.u8(..4) == 0).then(|| trim(random));
        problem = problem.sheet(sheet);
    }
    problem
}

/// The same problem in sizes of about 10⁹ with no common divisor.
fn magnified(problem: &Problem, random: &mut Rng) -> Problem {
    const FACTOR: u64 = 200_000_000;
    let grown = |Trim { left, right, bottom, top }| {
        let [left, right, bottom, top] = [left, right, bottom, top].map(|trim| trim * FACTOR);
        Trim { left, right, bottom, top }
    };
    let mut large = problem.clone().kerf(problem.kerf * FACTOR).trim(grown(problem.trim));
    for side in large.parts.iter_mut().flat_map(|part| [&mut part.length, &mut part.width]) {
        *side = *side * FACTOR + random.u64(..FACTOR / 10);
    }
    for sheet in &mut large.sheets {
        (sheet.length, sheet.width) =
            ((sheet.length + 1) * FACTOR - 1, (sheet.width + 1) * FACTOR - 1);
        sheet.trim = sheet.trim.map(grown);
    }
    large
}

fn assert_offcuts_come_first(problem: &Problem, plan: &Plan) {
    let new = plan.layouts().iter().filter(|layout| !problem.sheets[layout.sheet].is_offcut);
    let parts: Vec<_> = new.flat_map(|it| &it.pieces).map(|it| problem.parts[it.part]).collect();
    for (at, sheet) in problem.sheets.iter().enumerate() {
        let room = problem.usable(sheet);
        let lies = |length, width| length <= room.length && width <= room.width;
        let fits =
            |it: &Part| lies(it.length, it.width) || it.may_turn && lies(it.width, it.length);
        let is_spare = sheet.is_offcut && Some(plan.sheets_of(at)) < sheet.quantity;
        assert!(!(is_spare && parts.iter().any(fits)), "{problem:?}");
    }
}

fn assert_shortage_is_true(problem: &Problem, shortage: &Shortage) {
    let is_too_large = |&at: &usize| {
        let mut alone = problem.clone();
        alone.parts = vec![problem.parts[at]];
        alone.parts[0].quantity = alone.parts[0].quantity.min(1);
        alone.sheets.iter_mut().for_each(|sheet| sheet.quantity = None);
        least_cost(&alone).is_none()
    };
    let too_large: Vec<_> = (0..problem.parts.len()).filter(is_too_large).collect();
    assert_eq!(shortage.too_large, too_large, "{problem:?}");
    if too_large.is_empty() {
        let (mut fewer, mut more) = (problem.clone(), problem.clone());
        shortage.missing.iter().for_each(|&(part, count)| fewer.parts[part].quantity -= count);
        for &(sheet, count) in &shortage.extra_sheets {
            more.sheets[sheet].quantity = more.sheets[sheet].quantity.map(|had| had + count);
        }
        assert!(least_cost(&fewer).is_some() && least_cost(&more).is_some(), "{problem:?}");
    }
}

#[test]
fn small_orders_are_solved_as_exhaustive_search_solves_them() {
    let (mut random, mut shortages) = (Rng::with_seed(1965), 0);
    for case in 0..300 {
        let problem = random_problem(&mut random, 3 + case % 5, 5);
        let posed = if case % 3 == 0 { magnified(&problem, &mut random) } else { problem.clone() };
        match (within(&posed, 10_000_000), least_cost(&problem)) {
            (Outcome::Optimal(plan), Some(least)) => {
                assert_eq!((plan.cost(), plan.bound()), (least, least), "{posed:?}");
                assert_offcuts_come_first(&posed, &plan);
            }
            (Outcome::Infeasible(shortage), None) => {
                assert_shortage_is_true(&problem, &shortage);
                shortages += u32::from(shortage.too_large.is_empty());
            }
            other => panic!("{other:?} for {posed:?}"),
        }
    }
    assert!(shortages >= 10, "{shortages}");
}

/// Prices this fine keep the solver from listing patterns, so the linear program must give the bound.
#[test]
fn the_linear_program_never_passes_the_optimum() {
    let (mut random, mut proven) = (Rng::with_seed(1961), 0);
    for case in 0..120 {
        let mut problem = random_problem(&mut random, 6, 5).sheet(Sheet::new(7, 7).price(9));
        problem.sheets.iter_mut().for_each(|sheet| sheet.price *= 10_000_000);
        problem = problem.sheet(Sheet::new(7, 7).price(90_000_001).trim(Trim::default()));
        let posed = if case % 4 == 0 { magnified(&problem, &mut random) } else { problem.clone() };
        let (outcome, least) = (within(&posed, 12_000_000), least_cost(&problem).unwrap());
        let plan = outcome.solution().unwrap();
        assert!(plan.bound() <= least && least <= plan.cost(), "{least}: {posed:?}");
        proven += u32::from(outcome.is_optimal());
    }
    assert!(proven >= 60, "{proven}");
}

/// A plan for fewer stages and less turning is a plan for more, so it limits that bound too.
#[test]
fn larger_orders_have_bounds_that_no_stricter_plan_beats() {
    let mut random = Rng::with_seed(1963);
    for case in 0..12 {
        let mut problem = random_problem(&mut random, 30, 40).sheet(Sheet::new(90, 70).price(12));
        problem.parts.iter_mut().for_each(|part| part.quantity *= 1 + case % 3 * 20);
        let mut least = u64::MAX;
        for stages in [Stages::Two, Stages::Three, Stages::Any] {
            let problem = problem.clone().stages(stages);
            let plan = within(&problem, 30_000_000).into_solution().unwrap();
            least = least.min(plan.cost());
            assert!(plan.bound() <= least, "{problem:?}");
            assert_offcuts_come_first(&problem, &plan);
        }
    }
}
