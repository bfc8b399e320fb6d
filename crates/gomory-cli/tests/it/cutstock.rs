use serde_json::{Value, json};

use crate::manual;
use crate::support::Folder;

const ORDERS: &str = "fixtures/cutstock/orders.csv";
const SHOP: &str = "fixtures/cutstock/parts.csv fixtures/cutstock/stock.csv";

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/cutstock.md");
}

#[test]
fn the_example_is_the_fixture() {
    let folder = Folder::new();
    folder.run("example cutstock");
    assert_eq!(folder.read("orders.csv"), folder.read(ORDERS));
}

#[test]
fn the_json_answer_keeps_its_form() {
    let folder = Folder::new();
    folder.write("o.csv", "label,length,quantity,material\nRail,40.5,4,oak\n");
    let mut answer = folder.answer("cutstock o.csv --stock 100:2.5 --kerf 1 --min-offcut 10");
    (answer["seconds"], answer["stats"], answer["certificate"]["prices"]) =
        (json!(0), json!({}), json!([]));
    insta::assert_snapshot!(format!("{answer:#}"));
}

#[test]
fn every_fixture_is_solved_by_every_method_and_verified() {
    let folder = Folder::new();
    let mut lines = String::new();
    for (files, flags) in [
        (ORDERS, ""),
        (ORDERS, "--max-pieces 4 --trim 10:5 --overrun 10% --offcut 2400:2"),
        (ORDERS, "--stock 6000 --stock 4500 --by-length"),
        (SHOP, "--kerf 2.5mm"),
        ("fixtures/cutstock/opticutter.csv", ""),
        ("fixtures/cutstock/cutlistoptimizer.csv", "--stock 2400"),
        ("fixtures/cutstock/order.json", ""),
        ("fixtures/cutstock/bpplib.txt", ""),
    ] {
        let objectives = ["", "--relax"].map(|relax| {
            let objectives = ["auto", "primal", "dual"].map(|method| {
                let answer =
                    folder.answer(&format!("cutstock {files} {flags} {relax} --simplex {method}"));
                let run = folder.verify(files, &answer);
                assert!(answer["status"] == "optimal" && run.code == 0, "{answer}\n{run}");
                assert!(
                    run.out.contains("is optimal") || answer["certificate"]["proof"] == "search",
                    "{run}"
                );
                assert_eq!(answer["stats"]["ratio_calls"] != 0, method == "dual");
                format!("{:.2}", answer["objective"].as_f64().unwrap())
            });
            assert!(
                objectives.iter().all(|objective| *objective == objectives[0]),
                "{objectives:?}"
            );
            objectives[0].clone()
        });
        lines += &format!("{files} {flags}: {}, relaxed {}\n", objectives[0], objectives[1]);
    }
    insta::assert_snapshot!(lines);
}

#[test]
fn tampered_answers_are_rejected() {
    let folder = Folder::new();
    folder.write("o.csv", "label,length,quantity\nRail,40,4\n");
    let honest = folder.answer("cutstock o.csv --stock 100:1:3 --kerf 1");
    let changes: [(&str, Value); 9] = [
        ("/objective", json!(1)),
        ("/solution/patterns/0/count", json!(1)),
        ("/solution/patterns/0/count", json!(2.5)),
        ("/solution/patterns/0/stock", json!(200)),
        ("/solution/patterns/0/pieces/0/count", json!(3)),
        ("/solution/patterns/0/pieces/0/length", json!(30)),
        ("/options/stock", json!("100:1:1")),
        ("/options/kerf", json!("21")),
        ("/status", json!("infeasible")),
    ];
    let messages = changes.map(|(path, value)| {
        let mut answer = honest.clone();
        *answer.pointer_mut(path).unwrap() = value;
        let run = folder.verify("o.csv", &answer);
        assert_eq!(run.code, 1, "{run}");
        run.err
    });
    insta::assert_snapshot!(messages.concat());

    // A wasteful plan is feasible, but no prices can call it optimal.
    let mut wasteful = honest;
    wasteful["options"]["stock"] = json!("100");
    wasteful["solution"]["patterns"][0]["pieces"][0]["count"] = json!(1);
    (wasteful["solution"]["patterns"][0]["count"], wasteful["objective"], wasteful["bound"]) =
        (json!(4), json!(4), json!(4));
    assert!(folder.verify("o.csv", &wasteful).err.contains("its certificate proves 2"));
}

#[test]
fn a_bound_from_the_search_is_not_called_proven() {
    let folder = Folder::new();
    let answer = folder.write("o", "3\n30\n15 21\n10 32\n6 54\n").answer("cutstock o");
    insta::assert_snapshot!(folder.verify("o", &answer));
}

#[test]
fn what_cannot_be_cut_is_named_and_verified() {
    let folder = Folder::new();
    folder.write("o.csv", "label,length,quantity\nStud,96,3\nBlock,14 1/2,2\n");
    let runs = ["--stock 96 --kerf 1/8 --trim 1/4", "--stock 96::3", "--stock 96::3 --relax"].map(
        |flags| {
            let verdict =
                folder.verify("o.csv", &folder.answer(&format!("cutstock o.csv {flags}")));
            format!(
                "{}{}\n",
                folder.run(&format!("cutstock o.csv {flags}")),
                verdict.out + &verdict.err
            )
        },
    );
    insta::assert_snapshot!(runs.concat());
}

#[test]
fn new_offcuts_are_the_next_jobs_stock() {
    let folder = Folder::new();
    folder.write("a.csv", "length (mm),quantity\n1700,2\n").write("b.csv", "length (mm)\n2500\n");
    for file in
        ["left.csv", "left.xlsx"].into_iter().take(if cfg!(feature = "xlsx") { 2 } else { 1 })
    {
        folder.run(&format!(
            "cutstock a.csv --stock 6m:20:4 --kerf 3 --min-offcut 500 --save-stock {file}"
        ));
        assert_eq!(folder.answer(&format!("cutstock b.csv {file}"))["objective"], 0);
    }
    assert_eq!(
        folder.read("left.csv"),
        "Length (mm),Quantity,Price,Material,Label,Offcut\n6000,3,20,,,no\n2594,1,,,,yes\n"
    );
    assert_eq!(folder.run("cutstock b.csv left.csv --save-stock left.csv").code, 2);
}

#[test]
fn a_saved_plan_is_the_start() {
    let folder = Folder::new();
    let best = folder.answer(&format!("cutstock {SHOP} -o plan.json"));
    let again = folder.answer(&format!("cutstock {SHOP} --start plan.json --time-limit 0"));
    assert_eq!((&again["objective"], &again["stats"]["pivots"]), (&best["objective"], &json!(0)));
}

#[test]
fn a_trace_tells_each_step_in_lengths() {
    for method in ["primal", "dual"] {
        let run =
            Folder::new().run(&format!("cutstock {ORDERS} --relax --trace --simplex {method}"));
        assert!(
            ["(A)", "(B)", "(C)", "x 1262.5", "from 6000"]
                .iter()
                .all(|word| run.err.contains(word)),
            "{run}"
        );
    }
}

#[test]
fn labels_stay_text_in_the_diagram() {
    let folder = Folder::new();
    folder
        .write("o.csv", "label,length,material\n<script>,40,<b>\n")
        .run("cutstock o.csv --stock 100 -o p.html");
    let page = folder.read("p.html");
    assert!(
        page.contains("<rect")
            && page.contains("&lt;script&gt;")
            && !page.contains("<script>")
            && !page.contains("<b>")
    );
}

#[test]
fn bad_flags_are_usage_errors() {
    let folder = Folder::new();
    for flags in [
        "--stock 0",
        "--stock 5:x",
        "--kerf -1",
        "--trim 1:2:3",
        "--max-pieces 0",
        "--overrun 5",
        "--unit yd",
        "--save-stock s.html",
    ] {
        let run = folder.run(&format!("cutstock {ORDERS} {flags}"));
        assert!(run.code == 2 && run.err.contains(flags.split(' ').next().unwrap()), "{run}");
    }
}

#[test]
fn an_order_of_too_many_values_is_refused_before_they_are_built() {
    let order = format!(r#"{{"stock": 10, "pieces": [{}1]}}"#, "1,".repeat(10_000_000));
    let run = Folder::new().write("order.json", order).run("cutstock order.json");
    assert!(run.code == 1 && run.err.contains("give equal pieces a quantity"), "{run}");
}
