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

const CARRIER: &str = "fixtures/network/carrier.csv";

#[test]
fn pairs_that_send_together_match_the_written_model() {
    let (folder, mut costs) = (Folder::new(), String::new());
    let cases = [(CARRIER, ""), (CARRIER, "--directed"), (CARRIER, "--relax"), (RING, "")];
    let cases =
        cases.into_iter().chain(["", "--module 7"].map(|it| ("fixtures/network/backbone.csv", it)));
    for (at, (file, flags)) in cases.enumerate() {
        let outputs = format!("--write-model {at}.mps -o n.html -o n.xlsx");
        let answer = folder.answer(&format!("network {file} --together {flags} {outputs}"));
        let run = folder.verify(file, &answer);
        assert!(run.code == 0 && answer["status"] == "optimal", "{answer}\n{run}");
        let [ours, written] = [answer, folder.answer(&format!("solve {at}.mps"))]
            .map(|it| format!("{:.2}", it["objective"].as_f64().unwrap()));
        assert_eq!(ours, written);
        costs += &format!("{file} {flags}: {ours}, {}\n", run.out.contains("is optimal"));
    }
    insta::assert_snapshot!(costs);
}

#[test]
fn traffic_that_is_held_back_is_verified() {
    let folder = Folder::new();
    let text = "from,to,module size,module cost,limit\nA,B,4,1,\nB,C,4,1,11\n\nfrom,to,requirement\nA,C,5\nC,B,5\n";
    let answer = folder.write("n.csv", text).answer("network n.csv --together");
    assert_eq!(
        answer["certificate"]["prices"],
        json!([{"link": "B-C", "from": "B", "to": "C", "capacity": 8, "price": 1}])
    );
    assert!(folder.verify("n.csv", &answer).out.contains("2 of the traffic is left over"));
    assert_eq!(folder.write("n.csv", text.replace("11", "12")).verify("n.csv", &answer).code, 1);
}

#[test]
fn tampered_paths_and_modules_are_rejected() {
    let folder = Folder::new();
    let answer = folder.answer(&format!("network {CARRIER} --together"));
    for (change, reason) in [
        (("/solution/pairs/0/paths/0/flow", json!(1)), "but must carry 45"),
        (("/solution/pairs/0/paths/0/flow", json!(900)), "but has the capacity"),
        (("/solution/pairs/0/paths/0/links/0", json!("Rhine")), "no such link"),
        (("/solution/capacities/0/modules/0/count", json!(9)), "cannot have the capacity"),
        (("/solution/capacities/0/modules/0/cost", json!(1)), "has no module"),
        (("/solution/capacities/0/load", json!(1)), "carries"),
        (("/solution/capacities/0/added", json!(0.5)), " added"),
        (("/solution/pairs/0/traffic", json!(1)), "the traffic from"),
        (("/solution/costs/routing", json!(1)), "its routing cost"),
    ] {
        let error = folder.rejection(CARRIER, &answer, change);
        assert!(error.contains(reason), "{error}");
    }
    let relaxed = folder.answer(&format!("network {CARRIER} --together --relax"));
    let error = folder.rejection(CARRIER, &relaxed, ("/certificate/prices/0/price", json!(0)));
    assert!(error.contains("its certificate proves"), "{error}");
}

#[test]
fn what_does_not_go_together_is_refused_by_name() {
    let (folder, pairs) = (Folder::new(), "\n\nfrom,to,requirement\nA,B,5\n");
    folder.write("own.csv", format!("from,to,cost,module size,module cost\nA,B,1,4,3{pairs}"));
    folder.write("stray.csv", format!("from,to,cost\nA,B,1\n\nlink,size,cost\nA-C,4,3{pairs}"));
    let lines = [
        format!("{RING} --relax"),
        format!("{RING} --module 5"),
        format!("{RING} --write-model m.mps"),
        format!("{RING} --together --simplex dual"),
        format!("{RING} --together --module 5"),
        format!("{CARRIER} --together --module 5"),
        "own.csv".into(),
        "own.csv --together".into(),
        "stray.csv --together".into(),
    ];
    let errors = lines.map(|line| folder.run(&format!("network {line}")).err);
    insta::assert_snapshot!(String::from_iter(
        errors.iter().map(|it| it.rsplit(['/', '\\']).next().unwrap())
    ));
}

#[test]
fn a_rate_or_a_module_that_no_link_uses_is_refused() {
    let folder = Folder::new();
    for (links, modules, words) in [
        ("cost per km,3\n\nfrom,to,length\nA,B,100", "size,cost\n10,7", "no link uses"),
        ("from,to,installed\nA,B,10", "link,size,cost\nB-A,10,7", "there is no link `B-A`"),
    ] {
        let text = format!("{links}\n\nfrom,to,requirement\nA,B,5\n\nModules\n{modules}\n");
        let run = folder.write("n.csv", &text).run("network n.csv --together");
        assert!(run.err.contains(words), "{run}");
    }
}
