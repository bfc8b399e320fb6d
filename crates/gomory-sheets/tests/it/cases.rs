//! Orders whose answers can be worked out by hand.

use std::fmt::Write;

use gomory_sheets::{Direction, Layout, Outcome, Part, Problem, Sheet, Stages, Trim, solve};

use crate::{optimum, order};

fn described(layout: &Layout) -> String {
    let mut text = String::new();
    for cut in &layout.cuts {
        let (stage, way, sides) = (cut.stage, cut.direction, cut.sides);
        writeln!(text, "{stage} {way:?} at {} for {}: {sides:?}", cut.position, cut.length())
            .unwrap();
    }
    layout.pieces.iter().for_each(|it| writeln!(text, "part {}: {:?}", it.part, it.rect).unwrap());
    layout
        .leftovers
        .iter()
        .for_each(|it| writeln!(text, "kept {}: {:?}", it.is_kept, it.rect).unwrap());
    text
}

/// The rows of a table of whole numbers in `fixtures/sheets`.
fn rows(name: &str) -> Vec<Vec<u64>> {
    let path = format!("{}/../../fixtures/sheets/{name}", env!("CARGO_MANIFEST_DIR"));
    let row = |line: &str| Vec::from_iter(line.split(',').map(|it| it.parse::<u64>().unwrap()));
    std::fs::read_to_string(path).unwrap().lines().skip(1).map(row).collect()
}

#[test]
fn an_order_for_glass_is_cut_from_the_cheapest_sheets() {
    let mut problem = Problem::default();
    for it in rows("glass_items.csv") {
        problem = problem.part(Part::new(it[1], it[2], it[3]).may_turn(it[4] == 0));
    }
    for it in rows("glass_bins.csv") {
        let trim = Trim { left: it[5], right: it[6], bottom: it[7], top: it[8] };
        let mut sheet = Sheet::new(it[1], it[2]).trim(trim);
        (sheet.price, sheet.quantity) = (it[3], Some(it[4]));
        problem = problem.sheet(sheet);
    }
    let plan = optimum(&problem);
    let mut text = format!("cost {}\n", plan.cost());
    for it in plan.layouts() {
        write!(text, "{} of sheet {}\n{}", it.count, it.sheet, described(it)).unwrap();
    }
    insta::assert_snapshot!(text);
}

#[test]
fn a_small_order_is_proven_however_fine_its_prices() {
    let parts = [(1300, 700, 3), (900, 600, 3), (700, 500, 2)];
    let mut problem = order((2441, 1221), &parts).sheet(Sheet::new(1525, 1525)).stages(Stages::Two);
    problem.sheets.iter_mut().for_each(|it| it.price = it.length * it.width);
    let fine = optimum(&problem);
    problem.sheets.iter_mut().for_each(|it| it.price /= 10_000);
    let coarse = optimum(&problem);
    assert_eq!([0, 1].map(|at| fine.sheets_of(at)), [0, 1].map(|at| coarse.sheets_of(at)));
}

#[test]
fn a_layout_lists_its_cuts_in_order_and_its_leftovers() {
    let problem = order((1000, 600), &[(400, 300, 1), (560, 200, 1)])
        .stages(Stages::Two)
        .kerf(4)
        .trim(Trim { left: 10, right: 20, bottom: 5, top: 0 })
        .min_offcut(200, 500);
    let plan = optimum(&problem);
    insta::assert_snapshot!(described(&plan.layouts()[0]));
    assert_eq!(plan.stock_after(&problem)[1], Sheet::offcut(970, 291, 1).trim(Trim::default()));
}

#[test]
fn each_further_stage_can_save_a_sheet() {
    let sheets = |problem: &Problem| {
        [Stages::Two, Stages::Three, Stages::Any]
            .map(|it| optimum(&problem.clone().stages(it)).cost())
    };
    let stacked = order((10, 10), &[(6, 10, 1), (4, 5, 2)]);
    assert_eq!(sheets(&stacked), [2, 1, 1]);
    assert_eq!(sheets(&stacked.first_cut(Direction::Across)), [1, 1, 1]);
    let nested = order((10, 10), &[(6, 10, 1), (4, 7, 1), (2, 3, 2)]);
    assert_eq!(sheets(&nested), [2, 2, 1]);
}

#[test]
fn a_pinwheel_is_no_guillotine_pattern() {
    assert_eq!(optimum(&order((5, 5), &[(3, 2, 2), (2, 3, 2)])).cost(), 2);
}

#[test]
fn the_kerf_is_charged_only_between_pieces() {
    assert_eq!(optimum(&order((104, 51), &[(50, 50, 2)]).kerf(4)).cost(), 1);
    assert_eq!(optimum(&order((103, 51), &[(50, 50, 2)]).kerf(4)).cost(), 2);
}

#[test]
fn equal_layouts_are_grouped_and_equal_parts_keep_their_names() {
    let plan = optimum(&order((100, 100), &[(50, 50, 402), (50, 50, 398)]));
    let counts: Vec<_> = plan.layouts().iter().map(|layout| layout.count).collect();
    assert_eq!((counts, plan.pattern_count()), (vec![100, 1, 99], 1));
}

#[test]
fn an_offcut_is_used_though_it_saves_no_sheet() {
    let problem = order((100, 100), &[(60, 60, 1), (20, 20, 1)]).sheet(Sheet::offcut(30, 30, 5));
    let plan = optimum(&problem);
    assert_eq!((plan.cost(), plan.sheets_of(1)), (1, 1));
    assert_eq!(plan.stock_after(&problem)[1].quantity, Some(4));
}

#[test]
fn the_waste_is_gathered_into_one_leftover() {
    let parts = [(100, 45, 1), (100, 40, 1), (100, 35, 1), (100, 25, 1), (50, 10, 2)];
    let plan = optimum(&order((100, 100), &parts));
    assert_eq!(plan.largest_leftover().map(|(_, it)| it.rect.area()), Some(4500));
}

#[test]
fn equal_rails_are_trimmed_by_one_cut() {
    let plan = optimum(&order((1000, 720), &[(600, 720, 1), (100, 564, 4)]));
    let layout = &plan.layouts()[0];
    assert_eq!((layout.cuts.len(), layout.leftovers.len()), (5, 1));
}

#[test]
fn a_shortage_says_what_is_lacking() {
    let mut problem = order((100, 50), &[(60, 40, 5), (40, 60, 1)]);
    let Ok(Outcome::Infeasible(shortage)) = solve(&problem) else { panic!() };
    assert_eq!(shortage.too_large, [1]);
    problem.parts[1] = Part::new(40, 30, 3).may_turn(true);
    problem.sheets[0].quantity = Some(3);
    let Ok(Outcome::Infeasible(shortage)) = solve(&problem) else { panic!() };
    assert_eq!((shortage.missing, shortage.extra_sheets), (vec![(0, 2)], vec![(0, 2)]));
}

#[test]
fn an_empty_order_needs_no_sheet() {
    assert_eq!(optimum(&Problem::default()).layouts(), []);
    assert_eq!(optimum(&order((5, 5), &[(9, 9, 0)])).layouts(), []);
}

#[test]
fn the_check_refuses_a_plan_for_another_problem() {
    let mut problem = order((10, 10), &[(6, 10, 1), (5, 4, 2)]).stages(Stages::Three);
    problem.parts[1].may_turn = true;
    let plan = optimum(&problem);
    let changes: [fn(&mut Problem); 9] = [
        |it| it.kerf = 1,
        |it| it.trim.top = 1,
        |it| it.stages = Stages::Two,
        |it| it.first_cut = Direction::Across,
        |it| it.parts[1].may_turn = false,
        |it| it.parts[1].quantity = 3,
        |it| it.parts[0].length = 5,
        |it| it.sheets[0].quantity = Some(0),
        |it| it.sheets[0].price = 2,
    ];
    for change in changes {
        let mut other = problem.clone();
        change(&mut other);
        assert!(plan.check(&other).is_err(), "{other:?}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_problem_and_its_plan_survive_json() {
    let problem = order((100, 60), &[(40, 30, 5)]).kerf(2).sheet(Sheet::offcut(50, 50, 1));
    let both = (problem.clone(), optimum(&problem));
    let text = serde_json::to_string(&both).unwrap();
    assert_eq!(both, serde_json::from_str(&text).unwrap());
}
