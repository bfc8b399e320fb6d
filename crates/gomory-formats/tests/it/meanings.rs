//! Words around a table that change what its numbers mean, and words that do not.

use std::io::{Cursor, Write};

use gomory_formats::{
    Columns, Input, ReadError, cutstock, flow, knapsack, location, lotsize, model,
};

/// What a reader makes of an input, in a few numbers, or why it refuses.
fn told(reader: &str, input: &Input) -> String {
    let inputs = &[input.with_columns(input.columns())];
    let read = || -> Result<String, ReadError> {
        Ok(match reader {
            "cut" | "cut 6m" => {
                let stock = if reader == "cut" { "6000" } else { "6m" };
                let options = cutstock::Options::default().set("stock", stock).unwrap();
                let order = cutstock::read(inputs, &options)?;
                let problem = order.problem();
                let pieces = problem.pieces.iter().map(|it| {
                    let material = it.material.as_deref().unwrap_or("");
                    format!("{}x{}{material} ", it.quantity, order.length(it.length))
                });
                let least = problem.min_offcut.map(|it| format!("keeps {it} "));
                let from = format!("of {}", order.length(problem.stocks[0].length));
                pieces.chain(least).chain([from]).collect()
            }
            "plan" => {
                let product = lotsize::read(inputs)?.problem.products()[0].clone();
                format!("{:?} at {}", product.demand, product.holding_cost)
            }
            "sites" => format!("{}", location::read(inputs, None)?.problem.plants()[0].capacity),
            "pack" => {
                format!("{}", knapsack::read(inputs, &Default::default())?.problem().capacity())
            }
            "flow" => flow::read(inputs)?.check_direction(true).map(|()| "directed".into())?,
            _ => format!("{} columns", model::read(&inputs[0])?.column_count()),
        })
    };
    read().unwrap_or_else(|error| error.to_string())
}

macro_rules! plan {
    ($text:literal) => {
        concat!("regular hours,99|", $text)
    };
}

macro_rules! sites {
    ($text:literal) => {
        concat!($text, "||customer,demand (t)|a,10||plant,customer,unit cost|P,a,1")
    };
}

macro_rules! mps {
    ($text:literal) => {
        concat!("NAME t|ROWS| N c|COLUMNS| x1 c -1|BOUNDS|", $text, "|ENDATA")
    };
}

/// A reader, a text with `|` between its lines, and what it is read as or a part of its refusal.
#[rustfmt::skip]
const TEXTS: &[(&str, &str, &str)] = &[
    // Settings in one cell.
    ("cut", "Saw gap 3|Length,Qty|900,2", "the setting `Saw gap` is not known"),
    ("cut", "Sägespalt 3|Length,Qty|900,2", "is not known"),
    ("cut", "Min offcut 2020|Length,Qty|900,2", "2x900 keeps 2020 of 6000"),
    ("cut", "Hall 3|Cut list 2020|Length,Qty|900,2", "2x900 of 6000"),
    // Whole numbers where there is no quantity.
    ("cut", "Length,Level|900,4|800,2", "`Level` may be the quantity"),
    ("cut", "Length,Weight|900,2|800,7", "`Weight` may be the quantity"),
    ("cut", "Length,Level,Weight,Job|900,1,9,1041|800,2,8,1007", "1x900 1x800 of 6000"),
    ("cut", "Length,Weight (kg)|900,2|800,7", "1x900 1x800 of 6000"),
    ("cut", "Length,Qty (dozen)|900,2", "multiples of 12"),
    ("pack", "capacity,9|item,value,weight,Stock level|a,1,3,3|b,8,5,2", "may be the copies"),
    // Materials.
    ("cut", "Profile,Width,Length|MR-210,40,900|MR-210,60,800", "--column material=Width"),
    ("cut", "Profile,Width,Length|IPE200,40,900|IPE200,60,800", "1x900IPE200 1x800IPE200 of 6000"),
    ("cut", "Part,Length|Rail 2x4,900|Post 4x4,800", "1x900 1x800 of 6000"),
    ("cut", "Part,Length|Tube 40x40,900|Tube 60x40,800", "may name different materials"),
    ("cut", "Length,Height|900,1200|800,1400", "1x900 1x800 of 6000"),
    // Units in titles and settings.
    ("cut 6m", "Lengths in cm|length,qty|300,4", "4x300 of 600"),
    ("cut 6m", "All sizes in cm|Kerf,0|length,qty|300,4", "4x300 of 600"),
    ("cut", "Lengths in cm|length,qty|300,4", "4x300 of 6000"),
    ("cut", "Quantities in thousands|length,qty|300,4", "scales numbers"),
    ("plan", plan!("time unit,days||product,unit time,W1|A,1,2"), "states a unit"),
    ("plan", plan!("time unit,hours||product,unit time,W1|A,1,2"), "[2.0] at 0"),
    ("sites", sites!("capacity unit,pallets||plant,capacity|P,50"), "states a unit"),
    ("sites", sites!("All figures in thousands||plant,fixed cost,capacity|P,1,50"), "50"),
    ("sites", sites!("Fixed costs in $000||plant,fixed cost,capacity|P,1,50"), "states a unit"),
    ("pack", "All values in thousands|budget,9|item,value,cost|a,1,3", "9"),
    // Periods.
    ("plan", plan!("product,unit hours,holding cost|A,1,2||Demand (dozens),W1,W2|A,1,2"), "[1.0, 2.0] at 24"),
    ("plan", plan!("product,unit hours,W1,W2,W4|A,1,1,2,4"), "[1.0, 2.0, 0.0, 4.0] at 0"),
    ("plan", plan!("product,unit hours,W1,W5,W9|A,1,1,2,4"), "[1.0, 2.0, 4.0] at 0"),
    ("plan", plan!("product,unit hours,Thu,Fri,Mon|A,1,1,2,4"), "[1.0, 2.0, 4.0] at 0"),
    ("plan", plan!("product,unit hours,holding cost per month,1,2|A,1,3,1,2"), "how long they are"),
    ("flow", "from,to,capacity,In service|s,t,5,no", "--ignore 'In service'"),
    // What cannot matter.
    ("flow", "directed,yes||from,to,capacity|s,t,5", "directed"),
    ("flow", "directed,no||from,to,capacity|s,t,5", "give `--undirected`"),
    ("sites", sites!("Approved,yes|single sourcing,no||plant,capacity,Age,Spare|P,50,12,0"), "50"),
    ("cut", "Length,Qty,Note|900,2|-----,-----,checked|800,1", "2x900 1x800 of 6000"),
    // Names that only BOUNDS has.
    ("model", mps!(" UP b xl 4"), "correct it if `x1` is meant"),
    ("model", mps!(" UP b x1 4| UP b x2 4"), "2 columns"),
];

#[test]
fn texts_are_read_as_meant_or_refused() {
    let found = TEXTS.iter().map(|&(reader, text, meant)| {
        (text, told(reader, &Input::from_text("f", text.replace('|', "\n"))), meant)
    });
    let is_right =
        |told: &str, meant: &str| told == meant || told.starts_with("f:") && told.contains(meant);
    assert_eq!(Vec::from_iter(found.filter(|it| !is_right(&it.1, it.2))), []);
}

#[test]
fn a_flag_settles_a_unit_that_has_no_factor() {
    let input = Input::from_text("f", sites!("plant,capacity (pallets)|P,50").replace('|', "\n"));
    assert!(told("sites", &input).contains("--ignore 'units in capacity (pallets)'"));
    let columns = Columns::default().ignore("units in capacity (pallets)");
    assert_eq!(told("sites", &input.with_columns(&columns)), "50");
}

/// An ods file with one sheet. A cell that ends in `>` is merged with the next.
fn workbook(name: &str, text: &str) -> Input {
    let cell = |text: &str| {
        let span = if text.ends_with('>') { r#" table:number-columns-spanned="2""# } else { "" };
        let text = text.trim_end_matches('>');
        format!(
            r#"<table:table-cell office:value-type="string"{span}><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let row = |row: &str| {
        format!(
            "<table:table-row>{}</table:table-row>",
            String::from_iter(row.split(',').map(cell))
        )
    };
    let rows = String::from_iter(text.split('|').map(row));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (part, content) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".to_owned()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".to_owned()),
        ("content.xml", format!(r#"<a><table:table table:name="{name}">{rows}</table:table></a>"#)),
    ] {
        archive.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    Input::from_bytes("f", archive.finish().unwrap().into_inner()).unwrap()
}

#[test]
fn a_cell_merged_across_holds_for_each_column() {
    let input = workbook("Plan", plan!("Spring>,|product,unit hours,W1,W2,W3|A,1,5>,,7"));
    assert_eq!(told("plan", &input), "[5.0, 5.0, 7.0] at 0");
}

#[test]
fn the_name_of_a_sheet_states_a_unit() {
    assert_eq!(told("cut 6m", &workbook("Parts (cm)", "Length|300")), "1x300 of 600");
    assert_eq!(told("cut", &workbook("Yard", "Length|300")), "1x300 of 6000");
    let items = workbook("Items (g)", "capacity,1 kg|item,value,weight|a,1,600");
    assert!(told("pack", &items).contains("the sheet's name `Items (g)` states a unit"));
}

#[test]
fn neither_a_count_nor_a_firm_called_total_is_lost() {
    for (reader, text, cause) in [
        ("cut", "length,n_pieces\n50,4\n20,5", "may be the quantity"),
        ("pack", "capacity,2\nname,value,weight\nAcme,5,1\nTotal,50,1\nBest,7,1", "row of totals"),
    ] {
        let said = told(reader, &Input::from_text("t.csv", text));
        assert!(said.contains(cause), "{said}");
    }
}
