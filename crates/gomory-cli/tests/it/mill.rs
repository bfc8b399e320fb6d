//! `cutstock` under the rules of a mill or a rebar yard.

use serde_json::{Value, json};

use crate::support::Folder;

const ORDER: &str = "Width,Quantity\n1500,10\n1100,14\n900,21\n700,9\n";

/// The answer for an order, which `verify` must accept.
fn verified(order: &str, flags: &str) -> Value {
    let folder = Folder::new();
    let answer = folder.write("a.csv", order).answer(&format!("cutstock a.csv {flags}"));
    let verdict = folder.verify("a.csv", &answer);
    assert_eq!(verdict.code, 0, "{order} {flags}: {verdict}");
    answer
}

#[test]
fn the_rules_together_agree_with_the_written_model() {
    let (folder, mut solved) = (Folder::new(), 0);
    folder.write("a.csv", ORDER);
    for (number, flags) in [
        "--stock 4000 --change-cost 0.75",
        "--stock 4000:19.5 --stock 3000:15:4 --change-cost 12.25 --underrun 10% --min-trim 50",
        "--stock 4000 --max-trim 300 --overrun 20% --min-run 3 --kerf 2",
        "--stock 4000 --max-trim 0 --min-offcut 1200 --max-pieces 4 --by-length --change-cost 500",
        "--stock 3950 --max-trim 10",
    ]
    .into_iter()
    .enumerate()
    {
        let answer = folder
            .answer(&format!("cutstock a.csv {flags} --write-model {number}.lp -o {number}.html"));
        let written = folder.answer(&format!("solve {number}.lp"));
        let cents = |it: &Value| it["objective"].as_f64().map(|it| (100.0 * it).round());
        assert_eq!(
            (&answer["status"], cents(&answer)),
            (&written["status"], cents(&written)),
            "{flags}"
        );
        assert_eq!(folder.verify("a.csv", &answer).code, 0, "{flags}");
        solved += usize::from(answer["status"] == "optimal");
    }
    assert_eq!(solved, 4);
}

#[test]
fn a_range_may_be_written_in_many_ways() {
    for order in [
        "Length,Quantity\n25,7-9\n",
        "Length,Min quantity,Max quantity\n25,7,9\n",
        "Length,Qty,Min qty,Max qty\n25,8,7,9\n",
        "Length,Quantity,Underrun,Overrun\n25,8,1,1\n",
        "Length,Quantity,Underrun (%),Overrun (%)\n25,8,15,15\n",
        "underrun,15%\noverrun,15%\nLength,Quantity\n25,8\n",
    ] {
        let rolls =
            |stock| verified(order, &format!("--stock {stock} --max-trim 0"))["objective"].clone();
        assert_eq!([175, 225, 250].map(rolls), [json!(1), json!(1), json!(null)], "{order}");
    }
}

#[test]
fn weights_are_counted_in_pieces() {
    for (order, flags) in [
        ("Length (m),Quantity (kg),kg/m\n4,9.5E+01,2.5\n", ""),
        ("Length (m),Quantity,Piece weight (kg)\n4,0.095 t,10\n", ""),
        ("Length (m),Quantity,Unit\n4,95,kg\n", "--linear-weight 2.5kg/m"),
        ("Length (m),Weight (kg)\n4,95\n", "--linear-weight 30kg/12m --column quantity=Weight"),
        ("linear weight (kg/m),2.5\nLength (m),Min qty (kg),Max qty (kg)\n4,95,105\n", ""),
    ] {
        let solution = &verified(order, &format!("--stock 12m {flags}"))["solution"];
        let total = |name: &str| solution["weight"][name].as_f64().unwrap();
        let shares =
            ["ordered", "stock", "waste"].map(|it| (100.0 * total(it) / total("cut")).round());
        assert_eq!((&solution["cut"], shares), (&json!([10]), [95.0, 120.0, 20.0]), "{order}");
    }
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (order, flags, cause) in [
        (ORDER, "--change-cost 1 --relax", "--relax cannot be used with a cost for changes"),
        (ORDER, "--min-run 2 --simplex dual", "--simplex cannot be used with a least run"),
        (ORDER, "--relax --write-model a.lp", "--write-model cannot be used with --relax"),
        (ORDER, "--trim 10 --max-trim 15", "the most trim is below"),
        (ORDER, "--underrun 120%", "up to 100%"),
        (ORDER, "--linear-weight 2kg/m", "give `--unit`"),
        ("Width,Quantity,Max trim\n900,4,30\n", "", "`Max trim` is not supported"),
        ("Width,Quantity (kg)\n900,400\n", "", "a.csv:2: the quantity is in kg"),
        ("Width,Quantity (t),Max weight (t)\n900,4,5\n", "", "may limit the quantity"),
        ("Width,Quantity,Min qty,Max qty\n900,4,5,6\n", "", "`--ignore 'Min qty'`"),
        (
            "Width,Min qty (kg),Max qty (kg),Piece weight (kg)\n900,110,150,100\n",
            "",
            "a.csv:2: no whole number",
        ),
        ("Width (mm),Weight (kg)\n900,95\n", "--linear-weight 2kg/m", "to order by it"),
    ] {
        let run = Folder::new()
            .write("a.csv", order)
            .run(&format!("cutstock a.csv --stock 4000 {flags}"));
        assert!(run.code != 0 && run.err.contains(cause), "{flags}: {run}");
    }
}

#[test]
fn verify_holds_a_plan_to_each_rule() {
    let folder = Folder::new();
    let flags =
        "--stock 4000 --change-cost 1 --max-trim 900 --min-trim 1 --min-run 2 --underrun 10%";
    let answer = folder.write("a.csv", ORDER).answer(&format!("cutstock a.csv {flags}"));
    for (option, text, cause) in [
        ("max_trim", "1", "has a trim of"),
        ("min_trim", "800", "has a trim of"),
        ("min_run", "30", "runs only"),
        ("change_cost", "2", "the cost of changes is"),
    ] {
        let rejection =
            folder.rejection("a.csv", &answer, (&format!("/options/{option}"), json!(text)));
        assert!(rejection.contains(cause), "{option}: {rejection}");
    }
}

#[test]
fn a_vague_column_leaves_the_quantity_alone() {
    for (order, pieces, note) in [
        ("Length,Quantity,Min\n2400,10,3\n", 10, "`--column 'min quantity=Min'`"),
        ("Length,Quantity,Min qty\n2400,10,1\n", 10, "`--column 'min quantity=Min qty'`"),
        ("Length,Quantity,Under,Over\n2400,10,2,yes\n", 10, "`--column underrun=Under`"),
        ("Length,Quantity,Min (%),Max (%)\n2400,10,-5,5\n", 10, "does not limit"),
        ("Length,Quantity,Setup cost\n2400,10,5\n", 10, "`--change-cost`"),
        ("Length,Quantity,Tolerance (%)\n2400,10,5\n", 10, "`underrun (%)`"),
        ("Length,Min,Max\n2400,2398,2402\n", 1, ""),
        ("Length (mm),Weight (kg),Linear weight (kg/m)\n2400,2.14,0.888\n", 1, ""),
        ("Length (mm),Weight (kg),Piece weight (kg)\n2400,20,2\n", 1, "orders by it"),
    ] {
        assert_eq!(verified(order, "--stock 2400")["objective"], pieces, "{order}");
        let run = Folder::new().write("a.csv", order).run("cutstock a.csv --stock 2400");
        assert!(run.err.contains(note), "{order}: {run}");
    }
}

#[test]
fn a_rounded_weight_orders_no_further_piece() {
    for (weight, bars) in [("53.3", 10), ("53.4", 11), ("107", 20), ("5.4", 2)] {
        let order = format!("Length (mm),Quantity (kg),kg/m\n6000,{weight},0.888\n");
        assert_eq!(verified(&order, "--stock 6000")["objective"], bars, "{weight}");
    }
}

#[test]
fn verify_checks_the_totals() {
    let folder = Folder::new();
    let flags =
        "--stock 4000 --unit mm --linear-weight 2kg/m --change-cost 1 --kerf 3 --min-offcut 200";
    let answer = folder.write("a.csv", ORDER).answer(&format!("cutstock a.csv {flags}"));
    assert_eq!(folder.verify("a.csv", &answer).code, 0);
    for member in ["cut/0", "changes/count", "changes/cost", "weight/cut", "weight/waste"] {
        let rejection =
            folder.rejection("a.csv", &answer, (&format!("/solution/{member}"), json!(77)));
        assert!(rejection.contains("not 77"), "{member}: {rejection}");
    }
}
