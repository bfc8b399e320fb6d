use serde_json::json;

use crate::manual;
use crate::support::Folder;

const TRIGEIRO: &str = "fixtures/lotsize/trigeiro.txt";

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/lotsize.md");
}

#[test]
fn the_json_answer_keeps_its_form() {
    let folder = Folder::new();
    folder.write("f.csv", "regular hours,8\nproduct,setup hours,unit hours,May\nA,2,1,10\n");
    let mut answer = folder.answer("lotsize f.csv --relax");
    // A safe bound gives way by its round-off.
    assert!((4.0 - 1e-9..=4.0).contains(&answer["bound"].as_f64().unwrap()));
    (answer["bound"], answer["seconds"], answer["stats"]) = (json!(4), json!(0), json!({}));
    insta::assert_snapshot!(format!("{answer:#}"));
}

#[test]
fn every_form_gives_a_plan_that_is_verified() {
    let (folder, mut costs) = (Folder::new(), String::new());
    for file in [TRIGEIRO, "fixtures/lotsize/factory.csv", "fixtures/lotsize/bakery.json"] {
        for flags in [
            "--relax",
            "--relax --simplex dual",
            "-o plan.json -o plan.html",
            "--simplex primal --start plan.json",
        ] {
            let answer = folder.answer(&format!("lotsize {file} {flags}"));
            let run = folder.verify(file, &answer);
            assert!(run.code == 0 && answer["status"] == "optimal", "{answer}\n{run}");
            assert!(
                run.out.contains("is optimal")
                    || !flags.contains("relax") && run.out.contains("search tree")
            );
            costs += &format!("{file} {flags}: {:.3}\n", answer["objective"].as_f64().unwrap());
        }
    }
    insta::assert_snapshot!(costs);
}

#[test]
fn a_shortage_names_its_period_and_hours() {
    let folder = Folder::new();
    let text = "regular hours,10\novertime limit,1\nproduct,setup hours,unit hours,May,June,July\nA,0,1,5,25,0\n";
    insta::assert_snapshot!(folder.write("f.csv", text).run("lotsize f.csv"));
    let answer = folder.answer("lotsize f.csv");
    assert!(folder.verify("f.csv", &answer).out.contains("8 hours are lacking"));
    assert_eq!(folder.write("f.csv", text.replace("25", "17")).verify("f.csv", &answer).code, 1);
}

#[test]
fn a_tampered_answer_is_rejected() {
    let folder = Folder::new();
    let mut answer = folder.answer(&format!("lotsize {TRIGEIRO}"));
    // Without the members that follow from the plan, it is the plan that must be found wrong.
    answer["solution"]
        .as_object_mut()
        .unwrap()
        .retain(|name, _| name != "stock" && name != "costs");
    let errors = [
        ("/solution/production/1", json!([20, 50, 50])),
        ("/solution/production/1", json!([130, 0, 0])),
        ("/solution/overtime/0", json!(5)),
        ("/certificate/prices/0", json!(-1)),
        ("/objective", json!(1)),
    ];
    insta::assert_snapshot!(
        errors.map(|change| folder.rejection(TRIGEIRO, &answer, change)).concat()
    );
    let relaxed = folder.answer(&format!("lotsize {TRIGEIRO} --relax"));
    let error = folder.rejection(TRIGEIRO, &relaxed, ("/certificate/prices/1", json!(50)));
    assert!(error.contains("its certificate proves"), "{error}");
}

#[test]
fn the_trace_shows_each_step() {
    for (method, words) in [("auto", "a further schedule of"), ("primal", "a plan of")] {
        let flags = format!("--relax --trace --simplex {method}");
        let trace = Folder::new().run(&format!("lotsize fixtures/lotsize/factory.csv {flags}")).err;
        assert!(["(A)", "(B)", "(C)", words].iter().all(|words| trace.contains(words)), "{trace}");
    }
}

#[test]
fn the_page_on_units_is_true() {
    manual::check("docs/units.md");
}
