//! The readers of plant location.

use gomory_formats::Input;
use gomory_formats::location::read;

use crate::support::{fixture, fixture_bytes, survives_mutation};

const NAMES: [&str; 4] =
    ["location/orlib.txt", "location/routes.csv", "location/matrix.csv", "location/map.csv"];

#[test]
fn costs_come_from_lists_matrices_and_coordinates() {
    let shown = NAMES.map(|name| {
        let location = read(&[fixture(name)], None).unwrap();
        let problem = &location.problem;
        let plant =
            |(at, name)| format!("{name}: {:?} {:.2?}\n", problem.plants()[at], problem.costs(at));
        let plants: String = location.plants.iter().enumerate().map(plant).collect();
        format!(
            "{name}: {:?} {:?}, limit {:?}\n{plants}",
            location.customers,
            problem.demands(),
            problem.most_open()
        )
    });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn a_spreadsheet_s_habits_change_nothing() {
    for name in &NAMES[1..] {
        let clean = fixture(name);
        let text = clean
            .text()
            .unwrap()
            .replace(',', ";")
            .replace('.', ",")
            .replace("fixed cost", "Opening Cost");
        let messy =
            Input::from_bytes(name, format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes());
        assert_eq!(
            read(&[messy.unwrap()], None).unwrap().problem,
            read(&[clean], None).unwrap().problem
        );
    }
}

#[test]
fn faults_are_named() {
    let errors = [
        (0, " 50 100.", " capacity 100."),
        (0, " 4 9 1", " 4 9"),
        (0, " 4 9 1", " 4 9 1 7"),
        (0, " 25\n", " -25\n"),
        (0, "3 4", "40000000 40000000"),
        (1, "South,Cedar", "South,Cedars"),
        (1, "South,Cedar", "South,Birch"),
        (1, ",open", ",maybe"),
        (2, "from,Ash", "from,Oak"),
        (3, "demand,x,y", "demand,a,b"),
    ]
    .map(|(which, from, to)| {
        let text = fixture(NAMES[which]).text().unwrap().replace(from, to);
        read(&[Input::from_text(NAMES[which], text)], None).unwrap_err().to_string()
    });
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn damage_never_panics() {
    for name in NAMES {
        survives_mutation(&fixture_bytes(name), |input| read(&[input], None));
    }
}
