use serde_json::json;

use crate::manual;
use crate::support::Folder;

const ITEMS: &str = "fixtures/knapsack/items.csv";

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/knapsack.md");
}

#[test]
fn the_json_answer_keeps_its_form() {
    let mut answer = Folder::new().answer(&format!("knapsack {ITEMS} --capacity 750.5"));
    answer["seconds"] = json!(0);
    insta::assert_snapshot!(format!("{answer:#}"));
}

#[test]
fn faults_of_other_tools_are_absent() {
    let folder = Folder::new();
    for (text, value) in [
        (format!("60 61\n{}", "2 2\n".repeat(60)), 60),
        (format!("65 10\n{}", "1 1\n".repeat(65)), 10),
        ("2 100000000\n1 50000000\n1 50000001".to_owned(), 1),
        ("3 4\n5 3\n3 2\n3 2".to_owned(), 6),
        ("2 10\n4 0\n3 5".to_owned(), 7),
    ] {
        let answer = folder.write("k", text).answer("knapsack k");
        assert_eq!(answer["objective"], value);
        assert!(folder.verify("k", &answer).out.ends_with("the solution is optimal.\n"));
    }
    insta::assert_snapshot!(folder.run("knapsack k --unbounded"));
    assert_eq!(folder.verify("k", &folder.answer("knapsack k --unbounded")).code, 0);
}

#[test]
fn a_tampered_answer_is_rejected() {
    let folder = Folder::new();
    let answer = folder.answer(&format!("knapsack {ITEMS}"));
    let tampered = |counts: [u8; 6], value: u32| {
        let mut answer = answer.clone();
        answer["solution"]["counts"] = json!(counts);
        (answer["objective"], answer["bound"]) = (json!(value), json!(value));
        let run = folder.verify(ITEMS, &answer);
        assert_eq!(run.code, 1);
        run.err
    };
    insta::assert_snapshot!(
        [
            tampered([2, 0, 0, 0, 0, 0], 5800),
            tampered([1, 2, 3, 2, 0, 0], 8160),
            tampered([1, 0, 0, 0, 0, 0], 2900),
            tampered([1, 0, 0, 0, 0, 0], 9000),
        ]
        .concat()
    );
}

#[test]
fn a_saved_answer_is_a_start() {
    let folder = Folder::new();
    let best = folder.answer(&format!("knapsack {ITEMS} -o best.json"));
    let again = folder.answer(&format!("knapsack {ITEMS} --start best.json"));
    assert_eq!(again["solution"], best["solution"]);
    let smaller = folder.run(&format!("knapsack {ITEMS} --start best.json --capacity 100"));
    assert!(smaller.code == 0 && smaller.err.contains("does not fit"), "{smaller}");
}

#[test]
fn names_stay_text_in_every_form() {
    let folder = Folder::new();
    folder.write("k.csv", "capacity,9\nitem,value,weight\n<script>,1,3\n=1+1,1,3\n\u{1b}[2J,1,3\n");
    let run = folder.run("knapsack k.csv -o plan.html -o plan.csv");
    assert!(run.code == 0 && !run.out.contains('\u{1b}'), "{run}");
    assert!(!folder.read("plan.html").contains("<script>"));
    assert!(!folder.read("plan.csv").contains("\n=1+1"));
}

#[test]
fn an_item_of_negative_value_is_never_taken() {
    let (folder, file) = (Folder::new(), "fixtures/exports/capital-projects.csv");
    for flags in ["", "--unbounded", "--capacity 9000"] {
        let answer = folder.answer(&format!("knapsack {file} {flags}"));
        assert_eq!(answer["solution"]["counts"][1], 0);
        assert!(folder.verify(file, &answer).out.contains("the solution is optimal"));
    }
    let answer = folder.answer(&format!("knapsack {file} --capacity 9000"));
    folder.rejection(file, &answer, ("/solution/counts/1", json!(1)));
}

#[test]
fn a_forced_item_is_refused_until_its_column_is_passed_over() {
    let folder = Folder::new();
    folder.write("a.csv", "item,value,weight,take\na,1,5,must\nb,9,5,\n");
    let run = folder.run("knapsack a.csv --capacity 5");
    assert!(run.code != 0 && run.err.contains("`--ignore take`"), "{run}");
    assert_eq!(folder.answer("knapsack a.csv --capacity 5 --ignore take")["objective"], 9);
}
