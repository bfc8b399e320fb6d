//! False answers whose every sum is right to 1e-6.

use crate::{assert_says, optimal, verdict};

#[test]
fn a_small_price_on_a_big_m_proves_no_optimum() {
    let model = "max\n 5 y\nst\n link: x - 10000000 y <= 0\nbounds\n y <= 1\nend";
    let verdict = verdict(model, &optimal(0.0, "", Some(r#""link": -5e-7"#)));
    assert_says(&verdict, "No: the answer is wrong: it states the bound 0, but the optimum is 5");
}

#[test]
fn a_small_cost_counts_against_a_far_bound_or_none() {
    for (bound, truth) in [("x <= 1e15", "the optimum is -100000000"), ("x >= 0", "is unbounded")] {
        let model = format!("min\n y - 1e-7 x\nst\n r: y >= 0\nbounds\n {bound}\nend");
        let verdict = verdict(&model, &optimal(0.0, "", Some("")));
        assert!(verdict.starts_with("No:") && verdict.contains(truth), "{verdict}");
    }
}

#[test]
fn a_small_multiplier_on_a_big_m_proves_no_infeasibility() {
    let model = "max\n 3 x\nst\n link: x - 1e7 y <= 0\n need: y >= 0.5\nbounds\n y <= 1\nend";
    let answer = r#""status": "infeasible", "certificate": {"farkas": {"need": 1, "link": 1e-7}}"#;
    assert_says(&verdict(model, answer), "No: the answer is wrong: it is called infeasible, but");
}

#[test]
fn a_ray_that_nears_a_row_slowly_is_none() {
    let model = "max\n x\nst\n a: x - y <= 1\n b: y - 0.9999999 x <= 1\nend";
    let answer = r#""status": "unbounded", "certificate": {"ray": {"x": 1, "y": 1}, "point": {}}"#;
    assert_says(&verdict(model, answer), "No: the answer is wrong: it is called unbounded, but");
}

#[test]
fn a_ray_needs_a_solution_to_start_from() {
    let model = "max\n x\nst\n a: y >= 1\n b: y <= 0.9999999\nend";
    for point in [r#"{"y": 1}"#, "null"] {
        let answer = format!(
            r#""status": "unbounded", "certificate": {{"ray": {{"x": 1}}, "point": {point}}}"#
        );
        assert_says(&verdict(model, &answer), "No: the answer is wrong: it is called unbounded");
    }
}

#[test]
fn a_near_miss_is_no_solution_unless_only_the_last_digits_miss() {
    let answer = optimal(1.0, r#""x": 1"#, Some(r#""a": 1"#));
    let at = |limit| verdict(&format!("min\n x\nst\n a: x >= 1\n b: x <= {limit}\nend"), &answer);
    assert_says(&at("0.9999999"), "No: the answer is wrong: it is called optimal, but no values");
    let faint = at("0.99999999999999999999");
    assert_says(&faint, "Proven: no values satisfy all 2 rows and every bound exactly");
    assert!(!faint.contains("is optimal"), "{faint}");
}

#[test]
fn a_slightly_broken_row_may_not_buy_a_better_objective() {
    let model = "max\n x\nst\n link: x - 1e8 y <= 0\n shut: y <= 0\nend";
    let answer = optimal(50.0, r#""x": 50, "y": 5e-7"#, Some(r#""link": 1, "shut": 1e8"#));
    assert_says(&verdict(model, &answer), "No: the answer is wrong: its values break a row");
}

#[test]
fn integers_are_rounded_before_the_rows_are_checked() {
    let model = "min\n x + 500 y\nst\n link: x - 1e8 y <= 0\n need: x >= 50\nbinary\n y\nend";
    let answer = optimal(50.00025, r#""x": 50, "y": 5e-7"#, None);
    assert_says(&verdict(model, &answer), "No: the answer is wrong: row link is 50, above");
}

#[test]
fn a_row_of_integers_holds_exactly() {
    let model = "max\n x\nst\n r: x - 100000000 y <= 0\nbinary\n y\ngeneral\n x\nend";
    let answer = optimal(100000001.0, r#""x": 100000001, "y": 1"#, None);
    assert_says(&verdict(model, &answer), "No: the answer is wrong: row r is 1, above");
}

#[test]
fn a_small_integer_program_is_searched_for_a_false_status() {
    let model =
        "min\n 7 x + 10 y\nst\n a: 4 x + 7 y >= 31\n b: 5 x + 3 y >= 22\ngeneral\n x y\nend";
    assert_says(
        &verdict(model, &optimal(51.0, r#""x": 3, "y": 3"#, None)),
        "Proven: the solution is optimal.",
    );
    assert_says(&verdict(model, &optimal(56.0, r#""x": 8"#, None)), "but the optimum is 51");
    let answer = r#""status": "infeasible", "certificate": {"rests_on": "tree"}"#;
    assert_says(&verdict(model, answer), "there is a solution with the objective 51");
    assert_says(&verdict(model, r#""status": "limit", "bound": 52"#), "but the optimum is 51");
}

#[test]
fn a_large_integer_program_leaves_its_bound_open() {
    let names: Vec<_> = (0..300).map(|at| format!("x{at}")).collect();
    let (sum, list) = (names.join(" + "), names.join(" "));
    let model = format!("min\n {sum}\nst\n r: {sum} >= 0.5\nbinary\n {list}\nend");
    let verdict = verdict(&model, &optimal(2.0, r#""x1": 1, "x2": 1"#, None));
    assert_says(&verdict, "Not proven: that no solution has an objective below 2: this rests on");
    assert!(!verdict.contains("is optimal"), "{verdict}");
}
