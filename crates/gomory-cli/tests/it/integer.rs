use serde_json::json;

use crate::solve::steady;
use crate::support::Folder;

const TRUCKS: &str = "fixtures/model/trucks.lp";

#[test]
fn every_method_finds_the_whole_optimum() {
    let folder = Folder::new();
    for method in ["direct", "fractional", "all-integer"] {
        let answer = folder.answer(&format!("solve {TRUCKS} --method {method}"));
        assert_eq!((&answer["method"], &answer["objective"]), (&json!(method), &json!(51)));
        assert!(
            method == "direct"
                || (answer["stats"]["cuts"] != 0 && answer["stats"]["branchings"] == 0)
        );
    }
    insta::assert_snapshot!(steady(folder.answer(&format!("solve {TRUCKS}"))));
}

#[test]
fn verify_repeats_a_short_search() {
    let folder = Folder::new();
    let mut answer = folder.answer(&format!("solve {TRUCKS}"));
    insta::assert_snapshot!(folder.verify(TRUCKS, &answer));
    answer["solution"]["values"]["small"] = json!(3.5);
    assert!(folder.verify(TRUCKS, &answer).err.contains("column small is 3.5, which is not whole"));
}

#[test]
fn a_named_method_is_refused_with_the_reason() {
    let run = Folder::new().run("solve fixtures/model/workshop.lp --method fractional");
    assert!(run.code == 1 && run.err.contains("column tables is not integer"), "{run}");
}

const CONDITIONS: &str = "fixtures/model/conditions.lp";

/// On gas alone: 90 pots at 6.5, less the shift and 153⅓ of clay. Oil gives 70 at 7, less 190.
#[test]
fn sets_indicators_and_gaps_hold_in_both_formats_and_in_verify() {
    let folder = Folder::new();
    let writes =
        ["", "--write-model a.mps", "--write-model a.lp"].map(|it| format!("{CONDITIONS} {it}"));
    for arguments in writes.iter().map(String::as_str).chain(["a.mps", "a.lp"]) {
        let answer = folder.answer(&format!("solve {arguments}"));
        assert!((answer["objective"].as_f64().unwrap() - 1145.0 / 3.0).abs() < 1e-6, "{arguments}");
        assert_eq!(folder.verify(arguments.split(' ').next().unwrap(), &answer).code, 0);
    }
    let answer = folder.answer(&format!("solve {CONDITIONS}"));
    let changes = [("oil", 1.0), ("shift", 0.0)].map(|(name, value)| {
        let mut changed = answer.clone();
        changed["solution"]["values"][name] = json!(value);
        folder.verify(CONDITIONS, &changed).err
    });
    let refusals = ["benders", "dantzig-wolfe", "interior-point", "fractional"]
        .map(|method| folder.run(&format!("solve {CONDITIONS} --method {method}")).err);
    insta::assert_snapshot!(changes.concat() + &refusals.concat() + &folder.read("a.mps"));
}

#[test]
fn verify_takes_every_digit_of_a_condition() {
    let third = "0.33333333333333331";
    let indicator = format!("max\n b\nst\n x = {third}\n b = 1 -> x <= {third}\nbin\n b\nend");
    let semi = format!("max\n 3 x\nst\n x >= {third}\nbounds\n .1 <= x <= {third}\nsemi\n x\nend");
    let folder = Folder::new();
    for (text, optimum) in [(indicator, "exactly 1"), (semi, "exactly 0.99999999999999993")] {
        let answer = folder.write("a.lp", text).answer("solve a.lp");
        let verdict = folder.verify("a.lp", &answer).out;
        assert!(verdict.contains(optimum), "{verdict}");
    }
}

/// The optimum of the first component, by the tolerance of the check, misses a row by 8e-7.
#[test]
fn a_component_that_leans_on_the_tolerance_leaves_the_program_feasible() {
    let answer = Folder::new().answer("solve fixtures/trust/leaning_component.lp");
    assert!((answer["objective"].as_f64().unwrap() + 78.52).abs() < 0.01, "{answer}");
}

#[test]
fn the_log_ends_with_the_answer_and_replaces_no_file() {
    let folder = Folder::new();
    assert_eq!(folder.run(&format!("solve {TRUCKS} --log run.log")).code, 0);
    let log = folder.read("run.log");
    let lines: Vec<Vec<_>> = log.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(lines[0], ["Seconds", "Nodes", "Pivots", "Bound", "Best", "Gap"]);
    assert_eq!(lines[lines.len() - 2][3..5], ["51", "51"]);
    assert_eq!(lines[lines.len() - 1], ["Status:", "optimal"]);
    assert!(folder.run(&format!("solve {TRUCKS} --log run.log")).err.contains("already there"));
    assert_eq!(folder.read("run.log"), log);
}
