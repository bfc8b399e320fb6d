//! The reader of SMPS.

use gomory_benders::TwoStage;
use gomory_formats::smps::{Files, read};
use gomory_formats::{Input, ReadError};

use crate::support::{fixture, fixture_bytes, survives_mutation};

const NAMES: [&str; 3] = ["smps/bakery.cor", "smps/bakery.tim", "smps/bakery.sto"];

/// The bakery with one of its three files replaced.
fn with(place: usize, input: Input) -> Result<TwoStage, ReadError> {
    let mut inputs = NAMES.map(fixture);
    inputs[place] = input;
    read(Files { core: &inputs[0], time: &inputs[1], stoch: &inputs[2] })
}

#[test]
fn factors_combine_and_outcomes_inherit() {
    let program = with(2, fixture(NAMES[2])).unwrap();
    assert_eq!(
        (program.first_rows(), program.first_columns(), program.scenario_count().unwrap()),
        (1, 2, 12)
    );
    let listed = with(2, fixture("smps/listed.sto")).unwrap();
    let shown = [program.scenario(11), listed.scenario(0), listed.scenario(2)]
        .map(|scenario| format!("{:.3} {:?}", scenario.probability(), scenario.changes()));
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn files_are_told_apart_in_any_order() {
    let [core, time, stoch] = NAMES.map(fixture);
    let files = Files::sort(&[&stoch, &core, &time]).unwrap();
    assert_eq!([files.core, files.time, files.stoch].map(Input::name), NAMES);
    assert!(Files::sort(&[&core, &core, &time]).is_none());
}

#[test]
fn what_cannot_be_solved_is_named() {
    let errors = [
        (1, "ENDATA", "    roll      rolls     noon\nENDATA"),
        (1, "loaf      baking", "flour     baking"),
        (1, "loaf      baking", "bun       baking"),
        (2, "INDEP         DISCRETE", "INDEP NORMAL"),
        (2, "BLOCKS        DISCRETE", "BLOCKS DISCRETE ADD"),
        (2, "RHS       loaves    120", "RHS budget 120"),
        (2, "RHS       loaves    120", "laof loaves 120"),
        (2, "120       0.3", "120 -0.3"),
        (2, " BL power     morning   0.9\n", ""),
        (2, "ENDATA", ""),
    ]
    .map(|(place, from, to)| {
        let text = fixture(NAMES[place]).text().unwrap().replace(from, to);
        with(place, Input::from_text(NAMES[place], text)).unwrap_err().to_string()
    });
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn damage_never_panics() {
    for (place, name) in [(0, NAMES[0]), (1, NAMES[1]), (2, NAMES[2]), (2, "smps/listed.sto")] {
        survives_mutation(&fixture_bytes(name), |input| {
            with(place, input).map(|it| it.extensive_form())
        });
    }
}
