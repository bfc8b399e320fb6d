//! Rounded answers to models whose exact answers are known.

use crate::{assert_says, optimal, verdict};

#[test]
fn the_exact_optimum_is_proven_and_the_rounded_values_only_checked() {
    let model = "min\n x\nst\n r: 3 x >= 1\nend";
    let answer = optimal(0.3333333, r#""x": 0.3333333"#, Some(r#""r": 0.3333333"#));
    insta::assert_snapshot!(verdict(model, &answer), @r"
    Proven: the optimum is about 0.333333333333, and exactly 1/3.
    Checked within a tolerance: the values satisfy all 1 rows and every bound (largest error 1e-7).
    Checked within a tolerance: the objective is 0.3333333 (largest error 1e-7).
    Checked within a tolerance: the solution is optimal (largest error 1e-7).
    ");
}

#[test]
fn digits_beyond_an_f64_count_in_every_part_of_a_file() {
    const TINY: &str = "00000000000000000001";
    let lp = format!(
        "max\n x + y + 0.1 z + 0.2 z + 1.{TINY}\nst\n r: 0 <= x + 0.{TINY} <= 1.{TINY}\nbounds\n y <= 5\n y <= 1.{TINY}\n z = 1\nend"
    );
    let answer = optimal(3.3, r#""x": 1, "y": 1, "z": 1"#, Some(r#""r": 1"#));
    assert_says(&verdict(&lp, &answer), "and exactly 3.30000000000000000002.");
    let mps = format!(
        "NAME\nROWS\n N c\n L r\nCOLUMNS\n x c 1 r 1\n y c -1.{TINY}D0\nRHS\n b r 3 c -1.{TINY}\nRANGES\n g r 1.{TINY}\nBOUNDS\n UP b y 4\nENDATA"
    );
    let answer = optimal(-1.0, r#""x": 2, "y": 4"#, Some(r#""r": 1"#));
    assert_says(&verdict(&mps, &answer), "and exactly -1.00000000000000000004.");
    assert_says(&verdict("min\n 1e-99999999 x\nst\n r: x >= 0\nend", &answer), "too long");
}

#[test]
fn rounded_multipliers_and_rays_are_made_exact() {
    let model = "min\n x\nst\n a: 3 x - 3 y >= 1\n b: x - y <= 0\nbounds\n x free\n y free\nend";
    let answer = r#""status": "infeasible", "certificate": {"farkas": {"a": 0.3333333, "b": -1}}"#;
    assert_eq!(verdict(model, answer), "Proven: no values satisfy all 2 rows and every bound.\n");
    let answer = r#""status": "unbounded",
        "certificate": {"ray": {"x": 0.3333333, "y": 1}, "point": {"x": 0.3333333}}"#;
    assert_says(
        &verdict("max\n x\nst\n r: 3 x - y = 1\nend", answer),
        "Proven: it starts from a solution",
    );
}

/// Hilbert's matrix of this order, scaled to integers, defeats floating point.
#[test]
fn long_fractions_are_lifted() {
    const ORDER: u64 = 12;
    const MULTIPLE: u64 = 5_354_228_880;
    let mut model = gomory_core::Model::default();
    let free = gomory_core::Bounds::FREE;
    let columns: Vec<_> = (0..ORDER).map(|_| model.add_column(1.0, free, [])).collect();
    for row in 0..ORDER {
        let entries = (1..).zip(&columns).map(|(at, &col)| (col, (MULTIPLE / (row + at)) as f64));
        model.add_row(gomory_core::Bounds::exactly(1.0), entries);
    }
    // The entries of the inverse of Hilbert's matrix add up to the square of its order.
    let optimum = (ORDER * ORDER) as f64 / MULTIPLE as f64;
    assert_eq!(
        gomory_verify::model::solve(&model, u64::MAX),
        Some(gomory_verify::model::Truth::Optimal(optimum))
    );
}
