use serde_json::json;

use crate::manual;
use crate::support::Folder;

const RING: &str = "fixtures/network/ring.txt";

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/network.md");
}

#[test]
fn the_json_answer_keeps_its_form() {
    let folder = Folder::new();
    folder.write("n.csv", "from,to,cost,installed\nA,B,2,1\n\nfrom,to,requirement\nA,B,5\n");
    let mut answer = folder.answer("network n.csv");
    (answer["seconds"], answer["stats"]) = (json!(0), json!({}));
    insta::assert_snapshot!(format!("{answer:#}"));
}

#[test]
fn every_method_gives_a_design_that_is_verified() {
    let (folder, mut costs) = (Folder::new(), String::new());
    for file in [RING, "fixtures/network/backbone.csv", "fixtures/network/sites.csv"] {
        for directed in ["", "--directed"] {
            let found = ["auto -o start.json", "dual -o n.html", "primal --start start.json"].map(
                |method| {
                    let answer =
                        folder.answer(&format!("network {file} {directed} --simplex {method}"));
                    let run = folder.verify(file, &answer);
                    assert!(run.out.contains("the solution is optimal"), "{run}");
                    format!("{:.4}", answer["objective"].as_f64().unwrap())
                },
            );
            assert!(found.iter().all(|cost| *cost == found[0]));
            costs += &format!("{file} {directed}: {}\n", found[0]);
        }
    }
    insta::assert_snapshot!(costs);
}

#[test]
fn an_impossible_requirement_names_the_pair_and_the_cut() {
    let folder = Folder::new();
    let text = "from,to,cost,limit\nA,B,1,\nB,C,1,3\nA,C,1,1\n\nfrom,to,requirement\nA,C,5\n";
    insta::assert_snapshot!(folder.write("n.csv", text).run("network n.csv"));
    let answer = folder.answer("network n.csv");
    assert_eq!(folder.verify("n.csv", &answer).code, 0);
    assert_eq!(folder.write("n.csv", text.replace("C,5", "C,4")).verify("n.csv", &answer).code, 1);
}

#[test]
fn a_tampered_answer_is_rejected() {
    let folder = Folder::new();
    let answer = folder.answer(&format!("network {RING}"));
    for (change, reason) in [
        (("/solution/capacities/0/capacity", json!(0.5)), "but must send"),
        (("/solution/capacities/0/capacity", json!(-1)), "cannot have the capacity"),
        (("/solution/capacities/0/link", json!("AC")), "unknown"),
        (("/certificate/cuts/0/price", json!(0)), "its certificate proves"),
        (("/certificate/cuts/0/price", json!(99)), "its certificate proves"),
        (("/certificate/cuts/0/requirement", json!(7)), "no requirement of 7"),
    ] {
        let error = folder.rejection(RING, &answer, change);
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn the_trace_speaks_of_cuts_and_capacities() {
    for method in ["primal", "dual"] {
        let trace = Folder::new().run(&format!("network {RING} --simplex {method} --trace")).err;
        for words in ["(A)", "(B)", "(C)", "the cut around {", "the capacity from"] {
            assert!(trace.contains(words), "{trace}");
        }
    }
}
