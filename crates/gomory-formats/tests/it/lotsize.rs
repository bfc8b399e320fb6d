use gomory_formats::{Input, lotsize};

use crate::support::{fixture, fixture_bytes, survives_mutation};

const FIXTURES: [&str; 3] = ["lotsize/factory.csv", "lotsize/bakery.json", "lotsize/trigeiro.txt"];

#[test]
fn each_form_is_read() {
    let summaries = FIXTURES.map(|name| {
        let lotsize::Instance { problem, periods, .. } = lotsize::read(&[fixture(name)]).unwrap();
        let products =
            String::from_iter(problem.products().iter().map(|product| format!("{product:?}\n")));
        format!("{periods:?} {:?} {:?}\n{products}", problem.regular_hours(), problem.overtime()[2])
    });
    insta::assert_snapshot!(summaries.join("\n"));
}

#[test]
fn one_table_may_hold_it_all() {
    let text = "regular hours,40\novertime limit,0\nproduct,unit hours,1,2\nA,2,5,30\n";
    let problem = lotsize::read(&[Input::from_text("f", text)]).unwrap().problem;
    assert_eq!((problem.regular_hours(), problem.overtime()[1].limit), (&[40.0; 2][..], Some(0.0)));
    assert_eq!(problem.products()[0].demand, [5.0, 30.0]);
}

#[test]
fn mistakes_say_where() {
    let [table, json, text] = FIXTURES.map(|name| String::from_utf8(fixture_bytes(name)).unwrap());
    let errors = [
        table.replace("45,30,25", "45,30,soon"),
        table.replace("45,30,25", "45,30,25,7"),
        table.replace("45,30,25", "45,-30,25"),
        table.replace("Shelf,0", "Chair,0"),
        table.replace("Shelf,6", "Stool,6"),
        table.replace("Feb,150", "Feb,-150"),
        table.replace("Feb,150,45,20\n", ""),
        json.replace("[3, 0, 7, 4]", "[3, 0, 7]"),
        json.replace("[3, 0, 7, 4]", "[3, 0, -7, 4]"),
        json.replace("Pie", "Cake"),
        json.replace("20, 12", "-20, 12"),
        json.replace("holding_cost", "holding"),
        json.replace("\"batch_size\": 4, ", ""),
        text.replace("  60  45\n", ""),
        text.replace("50", "-50"),
    ];
    let errors = errors.map(|text| {
        lotsize::read(&[Input::from_text("f", text)]).map(drop).map_err(|e| e.to_string())
    });
    insta::assert_snapshot!(
        errors.map(|error| error.err().unwrap_or("accepted".into())).join("\n")
    );
}

#[test]
fn damage_causes_no_panic() {
    for name in FIXTURES.into_iter().chain(["lotsize/shop.csv"]) {
        survives_mutation(&fixture_bytes(name), |input| lotsize::read(&[input]));
    }
}
