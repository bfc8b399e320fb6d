use fastrand::Rng;
use gomory_core::{Bounds, Model, Row, Sense};
use gomory_formats::Input;
use gomory_formats::model::{Format, read, write, write_portable};

use crate::support::{fixture, fixture_bytes, survives_mutation};

const SAMPLES: [&str; 3] = ["model/features.lp", "model/features.mps", "model/fixed.mps"];

fn as_lp(model: &Model) -> String {
    String::from_utf8(write(model, Format::Lp, false).unwrap()).unwrap()
}

/// Everything that a model states, whether or not its names are stored.
fn content(model: &Model) -> impl PartialEq + std::fmt::Debug + use<> {
    let rows: Vec<_> =
        model.rows().map(|row| (model.row_name(row).into_owned(), model.row_bounds(row))).collect();
    let column = |col| {
        (
            model.column_name(col).into_owned(),
            model.cost(col),
            model.column_bounds(col),
            model.is_integer(col),
        )
    };
    let columns: Vec<_> = model.columns().map(column).collect();
    (model.sense(), model.offset(), rows, columns, model.entries().collect::<Vec<_>>())
}

#[test]
fn both_formats_state_the_same_model() {
    let [lp, mps] = [SAMPLES[0], SAMPLES[1]].map(|name| read(&fixture(name)).unwrap());
    assert_eq!(content(&lp), content(&mps));
    insta::assert_snapshot!(as_lp(&mps));
}

#[test]
fn names_with_blanks_go_there_and_back_in_fixed_mps() {
    let model = read(&fixture(SAMPLES[2])).unwrap();
    assert_eq!(
        model.rows().map(|row| model.row_name(row)).collect::<Vec<_>>(),
        ["MIN FAT", "ALL IN"]
    );
    let again = Input::from_bytes("again", write(&model, Format::Mps, false).unwrap()).unwrap();
    assert_eq!(read(&again).unwrap(), model);
    assert_eq!(
        write(&model, Format::Lp, false).unwrap_err().to_string(),
        "this format cannot hold the name `MIN FAT`"
    );
}

#[test]
fn write_then_read_is_the_identity() {
    let number = |random: &mut Rng| match random.u8(..4) {
        0 => f64::from(random.i32(-2..=2)),
        1 => f64::from(random.i32(-999..=999)) / 100.0,
        _ => (random.f64() - 0.5) * 10_f64.powi(random.i32(-4..5)),
    };
    let bounds = |random: &mut Rng| {
        let (one, other) = (number(random), number(random));
        let range = Bounds::between(one.min(other), one.max(other));
        let kinds = [
            Bounds::FREE,
            Bounds::UNIT,
            Bounds::NON_NEGATIVE,
            Bounds::at_least(one),
            Bounds::at_most(one),
            Bounds::exactly(one),
            range,
        ];
        kinds[random.usize(..kinds.len())]
    };
    for seed in 0..500 {
        let random = &mut Rng::with_seed(seed);
        let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
        model.set_offset(number(random));
        (0..random.usize(..6)).for_each(|_| _ = model.add_row(bounds(random), []));
        for _ in 0..random.usize(..9) {
            let rows: Vec<_> = model.rows().filter(|_| random.bool()).collect();
            let entries: Vec<_> = rows.into_iter().map(|row| (row, number(random))).collect();
            let col = model.add_column(number(random), bounds(random), entries);
            model.set_integer(col, random.bool());
        }
        for format in [Format::Mps, Format::Lp] {
            let file =
                Input::from_bytes("model", write(&model, format, seed % 50 == 0).unwrap()).unwrap();
            assert_eq!(content(&read(&file).unwrap()), content(&model), "{}", file.text().unwrap());
        }
    }
}

#[test]
fn other_solvers_get_only_what_they_all_read_alike() {
    let mut model = read(&fixture(SAMPLES[0])).unwrap();
    let names = ["x[1,2]", "x(1,2)", "2nd", "free", "Constant", "a b"];
    model.columns().zip(names).for_each(|(col, name)| model.set_column_name(col, name));
    let spare = model.add_row(Bounds::FREE, []);
    model.set_row_name(spare, "RHS");
    let tiny = model.add_column(1.0, Bounds::between(0.25, 0.75), [(Row::new(0), 1e-10)]);
    model.set_integer(tiny, true);
    let files = [Format::Lp, Format::Mps].map(|format| {
        let (bytes, notes) = write_portable(&model, format, false).unwrap();
        format!("{}{}\n", String::from_utf8(bytes).unwrap(), notes.join("\n"))
    });
    insta::assert_snapshot!(files.join("\n"));
}

#[test]
fn faults_and_unsupported_parts_are_named() {
    let mps = |rest: &str| format!("NAME\nROWS\n N c\n L r\n{rest}");
    let whole = |rest: &str| mps(&format!("COLUMNS\n x c 1 r 1\n{rest}\nENDATA"));
    let lp = |rest: &str| format!("min\n x + y\nst\n{rest}");
    let texts = [
        mps("COLUMNS\n x c 1"),
        mps(" G r\nENDATA"),
        whole(" y q 1"),
        whole(" y c NaN"),
        whole(" x r 2"),
        whole(" y c 1\n x r 1"),
        whole("RHS\n b r 1 r 2"),
        mps(" N second 2 1 0 0\nENDATA"),
        whole("BOUNDS\n SC b x 0"),
        whole("QUADOBJ\n x x 1"),
        whole("SOS\n S1 SOS s 1\n y 1"),
        whole("SOS\n x 1"),
        whole("INDICATORS\n IF r x 1"),
        lp(" x >= 1"),
        lp(" x >= 1\nbounds\n x <= 4\n x free\nend"),
        lp(" x + flow[a b] >= 1\nend"),
        lp(" x >= 1\nGeneral Constraints\n m: x = MAX ( y , 2 )\nend"),
        lp(" x >= 1\nGenerals\n x\nScenario wet\nend"),
        "max\nx + bin\nst\nx + bin <= 1\ngeneral\nbin\nx\nend".to_owned(),
        "Minimize multi-objectives\n first: Priority=2\n x\nEnd".to_owned(),
        "/* a plan */\nmax: 3x + 2y;\nc1: x + y <= 4;".to_owned(),
        "\\ SCIP STATISTICS\nmin\n obj: +1 x + [x^2]\nend".to_owned(),
        lp(" x + nan y >= 1\nend"),
        lp(" x y >= 1\nend"),
        lp(" x >= 2 y\nend"),
        lp(" x + [ x ^ 2 ] >= 1\nend"),
        lp(" b = 1 <-> x >= 1\nbin\n b\nend"),
        lp(" b = 2 -> x >= 1\nbin\n b\nend"),
        lp(" x >= 1\nsos\n s: S2:: x:1 y:1\nend"),
        lp(" x >= 1\nsos\n s: S1:: x:1 x:2\nend"),
        "length,quantity\n3,4".to_owned(),
    ];
    let error = |text| read(&Input::from_text("f", text)).unwrap_err().to_string();
    insta::assert_snapshot!(texts.map(error).join("\n"));
    assert!(read(&Input::from_text("f", whole("QUADOBJ\nSOS"))).is_ok());
}

#[test]
fn the_readers_survive_mutation() {
    let dialects = ["gurobi.lp", "brackets.lp", "glpk.lp", "pulp.lp", "cplex.mps", "sets.mps"];
    let dialects = dialects.map(|name| format!("model/dialects/{name}"));
    for name in SAMPLES.into_iter().chain(dialects.iter().map(String::as_str)) {
        survives_mutation(&fixture_bytes(name), |input| {
            read(&input).inspect(|model| model.validate().unwrap())
        });
    }
}
