use serde_json::json;

use crate::manual;
use crate::support::Folder;

const ORLIB: &str = "fixtures/location/orlib.txt";
const ROUTES: &str = "fixtures/location/routes.csv";
const MAP: &str = "fixtures/location/map.csv";

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/locate.md");
}

#[test]
fn the_json_answer_keeps_its_form() {
    let mut answer = Folder::new().answer(&format!("locate {MAP} --max-open 1"));
    assert!(answer["certificate"]["prices"].as_array().is_some_and(|prices| prices.len() == 2));
    (answer["seconds"], answer["stats"], answer["bound"]) = (json!(0), json!({}), json!(0));
    answer["certificate"]["prices"] = json!([]);
    insta::assert_snapshot!(format!("{answer:#}"));
}

#[test]
fn every_master_gives_a_plan_that_is_verified() {
    let (folder, mut costs) = (Folder::new(), String::new());
    for (file, flags) in [
        (ORLIB, ""),
        (ORLIB, "--uncapacitated"),
        (ORLIB, "--capacity 25"),
        (ORLIB, "--max-open 1"),
        (ORLIB, "--open 3 --shut 2"),
        (ROUTES, ""),
        ("fixtures/location/matrix.csv", ""),
        (MAP, ""),
    ] {
        let methods = [
            "-o start.json -o plan.html",
            "--simplex primal",
            "--master paper",
            "--master strong --start start.json",
        ];
        let found = methods.map(|method| {
            let answer = folder.answer(&format!("locate {file} {flags} {method}"));
            assert_eq!(
                (&answer["status"], folder.verify(file, &answer).code),
                (&json!("optimal"), 0)
            );
            format!("{:.3}", answer["objective"].as_f64().unwrap())
        });
        assert!(found.iter().all(|cost| *cost == found[0]), "{found:?}");
        let relaxed = ["", "--master paper"].map(|master| {
            let answer = folder.answer(&format!("locate {file} {flags} --relax {master}"));
            assert_eq!(folder.verify(file, &answer).code, 0);
            format!("{:.2}", answer["objective"].as_f64().unwrap())
        });
        costs +=
            &format!("{file} {flags}: {}, relaxed {} or {}\n", found[0], relaxed[0], relaxed[1]);
    }
    insta::assert_snapshot!(costs);
}

#[test]
fn demand_beyond_all_capacity_is_infeasible_with_the_shortfall() {
    let folder = Folder::new();
    let run =
        folder.write("small.txt", "2 1  3 1  3 1  5 10 20").run("locate small.txt --capacity 2");
    insta::assert_snapshot!(run);
    for (file, flags) in [
        ("small.txt", "--capacity 2"),
        (ROUTES, "--max-open 1"),
        (ROUTES, "--max-open 0"),
        (ROUTES, "--shut North --shut East"),
    ] {
        let mut answer = folder.answer(&format!("locate {file} {flags}"));
        assert!(
            answer["status"] == "infeasible" && folder.verify(file, &answer).out.contains("Proven")
        );
        answer["options"] = json!({"max_open": 3});
        assert!(!folder.verify(file, &answer).out.contains("Proven"));
    }
}

#[test]
fn a_tampered_answer_is_rejected() {
    let folder = Folder::new();
    let answer = folder.answer(&format!("locate {ROUTES}"));
    for (change, reason) in [
        (("/solution/shipments/0/share", json!(0.5)), "customer Ash gets 0.5"),
        (("/solution/shipments/0/plant", json!("South")), "may not serve"),
        (("/solution/shipments/0/plant", json!("East")), "is not open"),
        (("/solution/open", json!(["North"])), "South must be open"),
        (("/solution/open", json!(["North", "South", "East"])), "not at most 2"),
        (("/options", json!({"capacity": 40})), "above its capacity"),
        (("/objective", json!(200)), "the objective is"),
    ] {
        let error = folder.rejection(ROUTES, &answer, change);
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn the_page_and_the_trace_speak_of_plants() {
    let folder = Folder::new();
    folder.write("map.csv", folder.read(MAP).replace("Ash", "<script>"));
    assert!(folder.run("locate map.csv -o plan.html --trace").err.contains("opens 1 plants"));
    let page = folder.read("plan.html");
    assert!(page.contains("Plants and their customers") && !page.contains("<script>"));
    let trace = folder.run(&format!("locate {ORLIB} --simplex dual --trace")).err;
    assert!(
        ["(A)", "(B)", "(C)", "plant 1", "optimality cut"]
            .iter()
            .all(|words| trace.contains(words)),
        "{trace}"
    );
}

#[test]
fn a_customer_without_demand_opens_no_plant() {
    let folder = Folder::new();
    let text = "plant,fixed cost\nNorth,100\nSouth,10\n\ncustomer,demand\nAsh,0\nBirch,10\n\n\
                from,Ash,Birch\nNorth,1,1\nSouth,-,1\n";
    let mut answer = folder.write("f.csv", text).answer("locate f.csv");
    assert_eq!(answer["objective"], 20);
    assert_eq!(folder.verify("f.csv", &answer).code, 0);
    // An answer may give such a customer a plant and a price all the same.
    let nothing = json!({"plant": "South", "customer": "Ash", "share": 1});
    answer["solution"]["shipments"].as_array_mut().unwrap().push(nothing);
    answer["certificate"]["prices"].as_array_mut().unwrap().insert(0, json!(0));
    assert!(folder.verify("f.csv", &answer).out.contains("the solution is optimal"));

    let answer =
        folder.write("f.csv", text.replace("Birch,10", "Birch,-")).answer("locate f.csv -o f.html");
    assert_eq!((&answer["objective"], folder.verify("f.csv", &answer).code), (&json!(0), 0));
}

const DEPOTS: &str = "Plants\nplant,fixed cost,capacity,handling cost,min throughput,max distance,x,y\n\
    A,30,10,1,4,,0,0\nB,20,9,0.5,,7,6,0\nC,25,12,,8,,0,8\n\n\
    Customers\ncustomer,demand,x,y\nP,6,3,4\nQ,5,6,0\nR,4,0,8\nS,3,0,3\n";

#[test]
#[cfg(feature = "integer")]
fn the_rules_together_agree_with_the_written_model() {
    let folder = Folder::new();
    folder.write("a.csv", DEPOTS);
    for (number, (flags, status)) in [
        ("--single-source", "optimal"),
        ("--exactly-open 3 --max-distance 5", "optimal"),
        ("--exactly-open 3 --single-source --min-throughput 5", "optimal"),
        ("--exactly-open 2 --relax", "optimal"),
        ("--exactly-open 3 --min-throughput 7", "infeasible"),
        ("--exactly-open 4", "infeasible"),
        ("--single-source --capacity 5", "infeasible"),
        ("--open B --min-throughput 10", "infeasible"),
    ]
    .into_iter()
    .enumerate()
    {
        let answer = folder
            .answer(&format!("locate a.csv {flags} --write-model {number}.lp -o {number}.html"));
        let written = folder.answer(&format!("solve {number}.lp"));
        let [own, other] = [&answer, &written]
            .map(|it| format!("{} {:.3?}", it["status"], it["objective"].as_f64()));
        assert_eq!((answer["status"].as_str(), own), (Some(status), other), "{flags}");
        assert_eq!(folder.verify("a.csv", &answer).code, 0, "{flags}");
    }
}

#[test]
fn verify_holds_a_plan_to_the_rules_and_its_distances() {
    let folder = Folder::new();
    let flags = "--exactly-open 2 --min-throughput 1 --max-distance 50";
    let answer = folder.write("a.csv", DEPOTS).answer(&format!("locate a.csv {flags}"));
    for (pointer, value, cause) in [
        ("/options/exactly_open", json!(3), "not exactly 3"),
        ("/options/min_throughput", json!(9.5), "below its least throughput"),
        ("/options/max_distance", json!(1), "may not serve"),
        (
            "/options",
            json!({"single_source": true, "min_throughput": 0}),
            "not served from one plant",
        ),
        ("/solution/distances/average", json!(99), "the average distance is"),
        ("/solution/shipments/0/distance", json!(99), "is not 99"),
    ] {
        let rejection = folder.rejection("a.csv", &answer, (pointer, value));
        assert!(rejection.contains(cause), "{pointer}: {rejection}");
    }
}

#[test]
fn a_rule_is_kept_or_refused_by_name() {
    let folder = Folder::new();
    folder.write("a.csv", DEPOTS).write("b.csv", format!("single source,yes\n{DEPOTS}"));
    for (arguments, cause) in [
        ("b.csv --relax".to_owned(), "--relax cannot be used with --single-source"),
        ("a.csv --single-source --master strong".to_owned(), "--master strong cannot be used"),
        ("a.csv --master paper".to_owned(), "cannot be used with a least throughput"),
        ("a.csv --exactly-open 3 --max-open 2".to_owned(), "`max open` is 2"),
        (format!("{ORLIB} --max-distance 5"), "has no distances"),
        (format!("{ROUTES} --max-distance 5"), "needs the distance from"),
    ] {
        let run = folder.run(&format!("locate {arguments}"));
        assert!(run.code != 0 && run.err.contains(cause), "{arguments}: {run}");
    }
}

#[test]
fn a_column_that_may_be_a_rule_is_refused_or_noted() {
    for ((plant, own), (customer, other), code, said) in [
        (("min load (%)", "50%"), ("note", "a"), 1, "is a percentage"),
        (("radius", "50"), ("note", "a"), 1, "`--column 'max distance=radius'`"),
        (("Reichweite", "5"), ("radius", "5"), 0, "`--column 'max distance=radius'`"),
        (("note", "a"), ("served by", "B"), 1, "`--ignore 'served by'`"),
        (("note", "a"), ("served by", "truck"), 0, ""),
        (("note", "a"), ("currently served by", "B"), 0, ""),
    ] {
        let text = format!(
            "plant,capacity,fixed cost,x,y,{plant}\nA,20,100,0,0,{own}\nB,20,100,100,0,{own}\n\n\
             customer,demand,x,y,{customer}\nc,10,10,0,{other}\nd,1,90,0,\n"
        );
        let run = Folder::new().write("a.csv", &text).run("locate a.csv");
        assert!(run.code.min(1) == code && run.err.contains(said), "{text}: {run}");
    }
}
