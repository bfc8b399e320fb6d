//! `lotsize` with whole units, least lots, costs by period, several machines and late delivery.

use serde_json::{Value, json};

use crate::support::Folder;

const SHOP: &str = "fixtures/lotsize/shop.csv";
/// One chair in each of two weeks.
const DEMAND: &str = "product,W1,W2\nChair,1,1\n\n";

/// The optimum, after `verify` has passed the answer.
fn optimum(folder: &Folder, text: &str, flags: &str) -> Value {
    let answer = folder.write("f.csv", text).answer(&format!("lotsize f.csv {flags}"));
    let run = folder.verify("f.csv", &answer);
    assert!(run.code == 0 && answer["status"] == "optimal", "{text}\n{answer}\n{run}");
    answer["objective"].clone()
}

#[test]
fn a_shop_has_a_plan_that_matches_its_written_model() {
    let folder = Folder::new();
    let line = format!("lotsize {SHOP} --whole-units");
    let answer = folder.answer(&format!("{line} --write-model m.lp -o a.json -o a.html -o a.xlsx"));
    let again = folder.answer(&format!("{line} --start a.json --gap 0.2"));
    for it in [&answer, &again, &folder.answer("solve m.lp")] {
        assert!((it["objective"].as_f64().unwrap() - 3286.0).abs() < 1e-6, "{it}");
    }
    assert!(
        folder.verify(SHOP, &answer).out.contains("no solution has an objective below 2824.54")
    );
    assert!(
        ["Lots by machine", "Demand that waits", "Hours by period: Bench"]
            .iter()
            .all(|it| folder.read("a.html").contains(it))
    );
    for (change, reason) in [
        (("/solution/routes/Table/0/production/0", json!(3)), "a lot of 3 "),
        (("/solution/production/Chair/3", json!(49)), "a lot of 49 "),
        (("/solution/production/Chair/0", json!(60.5)), "a lot of 60.5 "),
        (("/solution/production/Shelf/1", json!(10)), "Shelf lacks 40"),
        (("/solution/production/Table/1", json!(500)), "sum of its routes"),
        (("/solution/machines/Bench/overtime/0", json!(0)), "Bench in period W1 needs"),
        (("/solution/late/Chair/3", json!(0)), "waiting"),
        (("/solution/stock/Chair/0", json!(999)), "in stock"),
        (("/solution/load/0", json!(999)), "the load of period W1"),
        (("/solution/overtime/0", json!(999)), "the overtime of period W1"),
        (("/solution/routes/Chair/0/machines/0", json!("Bench")), "has other machines"),
        (("/solution/routes/Chair/0/production/0", json!(999)), "sum of its routes"),
        (("/solution/costs/late", json!(0)), "its late cost"),
        (("/certificate/prices/Saw/0", json!(-1)), "cannot have the price"),
    ] {
        let error = folder.rejection(SHOP, &answer, change);
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn costs_by_period_are_read_in_each_layout() {
    let (folder, product) =
        (Folder::new(), "regular hours,9\n\nproduct,unit hours,holding cost\nChair,1,2\n\n");
    // One lot in the first week and a chair in stock, or a lot in each.
    for (tables, cost) in [
        (format!("{DEMAND}period,regular hours,setup cost\nW1,9,5\nW2,9,1\n"), 6),
        (format!("{DEMAND}period,unit cost\nW1,5\nW2,9\n"), 12),
        (format!("{DEMAND}product,period,setup cost,holding cost\nChair,W1,5,1\nChair,W2,4,\n"), 6),
        (format!("{DEMAND}Setup costs\nproduct,W1,W2\nChair,5,4\n"), 7),
        ("product,week,demand,production cost\nChair,1,1,5\nChair,2,1,6\n".into(), 11),
    ] {
        assert_eq!(optimum(&folder, &format!("{product}{tables}"), ""), cost, "{tables}");
    }
}

#[test]
fn machines_are_read_in_each_layout() {
    let (folder, routings) =
        (Folder::new(), "product,work centre,unit hours\nChair,Saw,4\nChair,Lathe,3\n\n");
    for hours in [
        "machine,regular hours\nSaw,2\nLathe,1\n",
        "machine,W1,W2\nSaw,2,2\nLathe,1,1\n",
        "machine,period,regular hours\nSaw,W1,2\nSaw,W2,2\nLathe,W1,1\nLathe,W2,1\n",
    ] {
        let text = format!("{DEMAND}{routings}{hours}");
        assert_eq!(optimum(&folder, &text, "--machines each --whole-units"), 8, "{hours}");
        assert_eq!(optimum(&folder, &text, "--machines either --whole-units"), 4, "{hours}");
    }
}

#[test]
fn lots_are_read_from_columns_and_settings() {
    let folder = Folder::new();
    for (heading, cell, cost) in
        [("Min lot", "5", 7), ("lot multiple", "3", 3), ("batch size", "4", 5)]
    {
        let text = format!(
            "regular hours,9\nproduct,unit hours,holding cost,{heading},W1,W2\nChair,1,1,{cell},1,1\n"
        );
        assert_eq!(optimum(&folder, &text, ""), cost, "{heading}");
    }
    let text = "regular hours,2.5\novertime limit,0\nwhole units,yes\nlate cost,3\nproduct,unit hours,W1\nChair,1,4\n";
    assert_eq!(optimum(&folder, text, ""), 6);
    let text = "regular hours,100\nproduct,batch size,batch hours,W1,W2\nChair,500,5,4000,20001\n";
    assert_eq!(optimum(&folder, text, ""), 45);
}

#[test]
fn a_shortage_names_its_machine() {
    let folder = Folder::new();
    let text = format!(
        "overtime limit,0\n\n{DEMAND}product,machine,unit hours\nChair,Saw,4\n\nmachine,regular hours\nSaw,3\nLathe,1\n"
    );
    let answer = folder.write("f.csv", &text).answer("lotsize f.csv");
    assert!(
        answer["certificate"]["reason"].as_str().unwrap().ends_with("there are, on Saw."),
        "{answer}"
    );
    assert!(folder.verify("f.csv", &answer).out.contains("1 hours are lacking"));
    assert_eq!(optimum(&folder, &text, "--late-cost 4"), 3);
}

#[test]
fn doubts_and_unsupported_combinations_are_refused_by_name() {
    let folder = Folder::new();
    let (plain, hours) =
        ("product,unit hours,setup cost\nChair,1,5\n\n", "period,regular hours\nW1,9\nW2,9\n");
    let cases = [
        (format!("{plain}{hours}"), "--whole-units --relax"),
        (format!("{plain}{hours}"), "--late-cost 2 --simplex primal"),
        (format!("{plain}{hours}"), "--relax --write-model m.mps"),
        (format!("{plain}{hours}"), "--late-cost 0"),
        (format!("{plain}period,regular hours,setup cost\nW1,9,1\nW2,9,2\n"), ""),
        (format!("{plain}period,regular hours,holding cost\nW1,9,1\nW2,9,\n"), ""),
        (format!("{plain}period,regular hours,machines\nW1,9,2\nW2,9,2\n"), ""),
        (format!("{plain}machine,regular hours\nSaw,9\nLathe,9\n"), ""),
        (format!("product,machine,unit hours\nChair,Saw,4\nChair,Lathe,3\n\n{hours}"), ""),
        ("product,machine,unit hours\nChair,Sow,4\n\nmachine,regular hours\nSaw,9\n".into(), ""),
        ("product,machine,unit hours\nChair,Saw,4\n\nmachine,period,hours\nSaw,W1,9\nSaw,W2,9\nLathe,W1,9\n".into(), ""),
    ];
    let errors = cases.map(|(text, flags)| {
        folder.write("f.csv", format!("{DEMAND}{text}")).run(&format!("lotsize f.csv {flags}")).err
    });
    insta::assert_snapshot!(errors.concat());
}

#[test]
fn figures_that_would_be_lost_or_misplaced_are_refused() {
    let folder = Folder::new();
    let routed = format!("{DEMAND}product,machine,unit hours\nChair,Saw,1\n\n");
    let plain = "product,unit hours\nChair,1\n\n";
    let lines = format!("{plain}product,week,demand,unit cost\nChair,1,1,5\nChair,2,1,6\n");
    let costs =
        "period,machine,regular hours,setup cost\nW1,Saw,9,\nW2,Saw,9,\nW1,Mill,9,5\nW2,Mill,9,5\n";
    for (text, flags, words) in [
        (
            format!("{DEMAND}product,operation,machine,unit hours\nChair,10,Saw,1\nChair,20,,1\n"),
            "",
            "needs a `machine`",
        ),
        (format!("{routed}{costs}"), "", "hold for all its machines"),
        (format!("{routed}machine,regular hours,min lot\nSaw,9,5\n"), "", "--ignore 'min lot'"),
        (lines, "", "--column 'production cost=unit cost'"),
        (format!("{DEMAND}{plain}"), "--machines each", "`--machines` needs"),
    ] {
        let text = format!("regular hours,9\n\n{text}");
        let run = folder.write("f.csv", &text).run(&format!("lotsize f.csv {flags}"));
        assert!(run.err.contains(words), "{text}\n{run}");
    }
}

#[test]
fn a_late_cost_of_zero_lets_nothing_wait() {
    let text = r#"{"regular_hours": [5], "overtime_cost": null,
        "products": [{"name": "A", "demand": [30], "unit_hours": 1, "late_cost": 0}]}"#;
    assert_eq!(
        Folder::new().write("f.json", text).answer("lotsize f.json")["status"],
        "infeasible"
    );
}

#[test]
fn demand_has_the_unit_in_its_periods_headings() {
    let text = "regular hours,9\n\nproduct,W1 (kg),W2 (kg)\nResin,2000,1000\n\nproduct,setup hours,production cost (EUR/t)\nResin,1,100\n";
    let cost = optimum(&Folder::new(), text, "").as_f64().unwrap();
    assert!((cost - 300.0).abs() < 1e-6, "{cost}");
}
