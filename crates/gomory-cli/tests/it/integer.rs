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
