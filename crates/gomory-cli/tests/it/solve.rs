use serde_json::{Value, json};

use crate::manual;
use crate::support::Folder;

const WORKSHOP: &str = "fixtures/model/workshop.lp";
const CLASH: &str = "min\n x\nst\n low: x + y >= 5\n high: x + y <= 3\n idle: x - y <= 9\nend";
const ENDLESS: &str = "max\n x\nst\n r: x - y <= 1\nend";

/// The answer without what varies from one machine to the next.
pub(crate) fn steady(mut answer: Value) -> String {
    fn round(value: &mut Value) {
        match value {
            Value::Number(number) if number.is_f64() => {
                *value = json!((number.as_f64().unwrap() * 1e6).round() / 1e6)
            }
            Value::Array(items) => items.iter_mut().for_each(round),
            Value::Object(members) => members.values_mut().for_each(round),
            _ => {}
        }
    }
    answer["seconds"] = json!(0);
    answer["stats"]
        .as_object_mut()
        .unwrap()
        .retain(|name, _| name != "nodes" && name != "lazy_rows");
    answer["stats"].as_object_mut().unwrap().values_mut().for_each(|count| *count = json!(0));
    round(&mut answer);
    format!("{answer:#}").replace(".0,", ",").replace(".0\n", "\n")
}

#[test]
fn the_json_answers_keep_their_form() {
    let folder = Folder::new();
    folder.write("clash.lp", CLASH).write("endless.lp", ENDLESS);
    let runs = [&format!("{WORKSHOP} --ranging"), "clash.lp --conflict", "endless.lp"];
    insta::assert_snapshot!(
        runs.map(|run| steady(folder.answer(&format!("solve {run}")))).join("\n")
    );
    assert_eq!(runs.map(|run| folder.run(&format!("solve {run}")).code), [0, 3, 4]);
}

#[test]
fn true_answers_verify_and_tampered_ones_name_the_row() {
    let folder = Folder::new();
    folder.write("clash.lp", CLASH).write("endless.lp", ENDLESS);
    let tampered = |(file, pointer, value): (&str, &str, f64)| {
        let mut answer = folder.answer(&format!("solve {file}"));
        assert_eq!(folder.verify(file, &answer).code, 0);
        *answer.pointer_mut(pointer).unwrap() = json!(value);
        let run = folder.verify(file, &answer);
        assert_eq!(run.code, 1);
        run.err
    };
    let changes = [
        (WORKSHOP, "/solution/values/tables", 99.0),
        (WORKSHOP, "/solution/duals/finishing", -1.0),
        (WORKSHOP, "/objective", 9000.0),
        ("clash.lp", "/certificate/farkas/low", 0.5),
        ("endless.lp", "/certificate/ray/y", 0.5),
    ];
    insta::assert_snapshot!(changes.map(tampered).concat());
}

#[test]
fn a_written_model_and_a_saved_answer_lead_to_the_same_optimum() {
    let folder = Folder::new();
    let first = folder.answer(&format!("solve {WORKSHOP} --write-model copy.mps.gz -o best.json"));
    let again = folder.answer("solve copy.mps.gz --start best.json");
    assert!(
        (first["objective"].as_f64().unwrap() - again["objective"].as_f64().unwrap()).abs() < 1e-6
    );
    assert_eq!(again["stats"]["pivots"], 0);
    assert!(
        folder.run("solve copy.mps.gz --write-model copy.mps.gz").err.contains("is already there")
    );
}

#[test]
fn each_method_traces_its_steps_in_its_own_order() {
    for (method, order) in [("primal", "(A)(B)(C)"), ("dual", "(B)(A)(C)")] {
        let trace = Folder::new().run(&format!("solve {WORKSHOP} --trace --simplex {method}")).err;
        let steps: String = trace.lines().map(|line| line[..3].trim()).collect();
        assert!(steps.starts_with(order) && trace.contains("tables enters"), "{trace}");
    }
}

#[cfg(feature = "integer")]
#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/solve.md");
    manual::check("docs/commands/verify.md");
}

#[test]
fn the_interior_point_method_gives_answers_that_verify() {
    let folder = Folder::new();
    folder.write("clash.lp", CLASH).write("endless.lp", ENDLESS);
    for file in [WORKSHOP, "clash.lp", "endless.lp"] {
        let answer = folder.answer(&format!("solve {file} --method interior-point"));
        assert_eq!(answer["method"], "interior-point");
        assert_eq!(answer["status"], folder.answer(&format!("solve {file}"))["status"]);
        assert_eq!(folder.verify(file, &answer).code, 0);
    }
    folder.write("tie.lp", "max\n x + y\nst\n r: x + y <= 2\nend");
    let amid = folder.answer("solve tie.lp --method interior-point --no-crossover");
    assert!((amid["solution"]["values"]["x"].as_f64().unwrap() - 1.0).abs() < 1e-6, "{amid}");
    assert!(amid["stats"]["interior_steps"].as_u64().unwrap() > 0);
    assert_eq!(folder.run("solve tie.lp --no-crossover").code, 2);
    let whole = folder.run("solve fixtures/model/trucks.lp --method interior-point");
    assert!(whole.code != 0 && whole.err.contains("integer columns"), "{whole}");
}

#[test]
fn a_comment_like_pulps_makes_no_names_of_terms() {
    let folder = Folder::new();
    folder.write("own.lp", "\\* mine *\\\nmin\n z\nst\n c1: z - 2a >= 0\n c2: a-b >= 1\nend");
    assert_eq!(folder.answer("solve own.lp")["objective"], 2.0);
}
