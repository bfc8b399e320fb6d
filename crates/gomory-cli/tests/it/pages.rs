//! The pages, measured with Helvetica's widths, which Arial shares.

use crate::support::Folder;

/// Thousandths of an em, for the characters from the blank to the tilde.
const WIDTHS: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

/// A4 less margins of 14 mm, in ems of 11 pixels.
const PAPER: f64 = (210.0 - 28.0) / 25.4 * 96.0 / 11.0;

fn ems(text: &str) -> f64 {
    let width = |c: char| {
        WIDTHS.get(c as usize - 32).copied().unwrap_or(if c == '×' { 584 } else { 1000 })
    };
    text.chars().map(|c| f64::from(width(c)) / 1e3).sum()
}

/// The attributes and the content of each element called `name`.
fn elements<'a>(html: &'a str, name: &str) -> Vec<(&'a str, &'a str)> {
    let (open, close) = (format!("<{name}"), format!("</{name}>"));
    let starts = html.split(&open).skip(1).filter(|rest| rest.starts_with([' ', '>']));
    starts.map(|rest| rest.split(&close).next().unwrap().split_once('>').unwrap()).collect()
}

fn attribute<'a>(attributes: &'a str, name: &str) -> Option<&'a str> {
    attributes.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

fn number(attributes: &str, name: &str) -> Option<f64> {
    attribute(attributes, name).map(|text| text.parse().unwrap())
}

/// Asserts that every picture fits a sheet, and its texts lie within it and clear of each other.
fn check_pictures(page: &str) {
    for (frame, picture) in elements(page, "svg") {
        let view: Vec<f64> =
            attribute(frame, "viewBox").unwrap().split(' ').map(|it| it.parse().unwrap()).collect();
        assert!(view[3] < 1.3 * view[2], "a picture is taller than the paper: {frame}");
        let mut boxes: Vec<([f64; 4], &str)> = Vec::new();
        for (attributes, text) in
            elements(picture, "text").into_iter().filter(|it| !it.1.is_empty())
        {
            let size = number(attributes, "font-size").unwrap_or(12.0);
            let width = size * ems(text) * if attributes.contains("bold") { 1.1 } else { 1.0 };
            let before = match attribute(attributes, "text-anchor") {
                Some("middle") => width / 2.0,
                Some("end") => width,
                _ => 0.0,
            };
            let (x, y) =
                (number(attributes, "x").unwrap() - before, number(attributes, "y").unwrap());
            let mut it = [x, y - 0.8 * size, x + width, y + 0.2 * size];
            if let Some(turn) = attribute(attributes, "transform") {
                let centre = turn.trim_start_matches("rotate(-90 ").trim_end_matches(')');
                let centre: Vec<f64> = centre.split(' ').map(|it| it.parse().unwrap()).collect();
                let (shift, sum) = (centre[0] - centre[1], centre[0] + centre[1]);
                it = [it[1] + shift, sum - it[2], it[3] + shift, sum - it[0]];
            }
            assert!(
                it[0] > -0.1 && it[1] > -0.1 && it[2] < view[2] + 0.1 && it[3] < view[3] + 0.1,
                "`{text}` is cut off"
            );
            for (other, name) in &boxes {
                let is_apart = it[2] <= other[0]
                    || other[2] <= it[0]
                    || it[3] <= other[1]
                    || other[3] <= it[1];
                assert!(is_apart, "`{text}` collides with `{name}`");
            }
            boxes.push((it, text));
        }
    }
}

/// Asserts that no table needs more than the paper's width, even with all that may wrap wrapped.
fn check_tables(page: &str) {
    for (_, table) in page.split("class=\"scroll").skip(1).map(|rest| elements(rest, "table")[0]) {
        let headings = elements(table, "th");
        let cells = elements(table, "td");
        let width = |(column, (class, heading)): (usize, &(&str, &str))| {
            let texts = cells.iter().skip(column).step_by(headings.len()).map(|cell| ems(cell.1));
            let widest =
                texts.chain(heading.split(' ').map(|word| 1.1 * ems(word))).fold(0.0, f64::max);
            if class.contains("long") { 15.2 } else { widest + 1.2 }
        };
        let total: f64 = headings.iter().enumerate().map(width).sum();
        assert!(total <= PAPER, "a table is {total} ems wide: {headings:?}");
    }
}

/// The page of a command on `table`, once its geometry has passed.
fn page(command: &str, table: &str) -> String {
    let folder = Folder::new();
    let run = folder.write("in.csv", table).run(&format!("{command} in.csv -o page.html"));
    assert_eq!(run.code, 0, "{run}");
    let page = folder.read("page.html");
    check_pictures(&page);
    check_tables(&page);
    page
}

fn rows(count: usize, row: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| row(at) + "\n").collect()
}

fn titles(page: &str) -> Vec<&str> {
    elements(page, "h2").into_iter().map(|it| it.1).collect()
}

#[test]
fn a_long_plan_is_folded_and_keeps_every_period() {
    for (weeks, name) in [(26, "FG-10000"), (52, &"Walnut wardrobe ".repeat(6)[..95])] {
        let heads: String = (1..=weeks).map(|week| format!(",Week {week}")).collect();
        let demands: String = (0..weeks).map(|week| format!(",{}", 100_000 + week)).collect();
        let table = format!(
            "regular hours,400\nSKU,Unit hours,Holding cost{heads}\n{name},0.001,1{demands}\n"
        );
        let page = page("lotsize", &table);
        assert_eq!(titles(&page)[0], "Production");
        let production = page.split("<h2>").nth(1).unwrap();
        let bands = elements(production, "table");
        assert!(bands.len() > 1 && bands.iter().all(|band| band.1.contains(name)));
        let lots =
            elements(production, "td").into_iter().filter_map(|cell| cell.1.parse::<u32>().ok());
        assert!(lots.eq((0..weeks).map(|week: u32| 100_000 + week)));
    }
}

#[test]
fn each_material_has_its_heading_and_scale_and_lists_every_position() {
    let parts =
        "Mark,Length,Qty,Material\nBeam,11000,1,IPE\nP1,787,1,SHS\nP2,447,1,SHS\nP3,268,2,SHS\n";
    let page = page(
        "cutstock --stock 14000 --stock 6000 --by-length --kerf 3 --trim 10:5 --stock-name bars",
        parts,
    );
    assert_eq!(titles(&page)[..3], ["To buy", "IPE", "SHS"]);
    assert!(
        page.contains("Buy 1 bar of 14000 in IPE; 1 bar of 6000 in SHS.")
            && !page.contains("Rolls")
    );
    for section in page.split("<h2>").skip(2).take(2) {
        assert_eq!(number(elements(section, "rect")[0].0, "width"), Some(558.0));
        assert!(section.contains("Kerf 3, trim 10 at the start and 5 at the end."));
    }
    assert!(
        ["<td>797</td>", "<td>1247</td>", "<td>1518, 1789</td>"].iter().all(|it| page.contains(it))
    );
}

#[test]
fn crowded_bars_and_their_labels_stay_legible() {
    let parts = rows(24, |at| {
        format!("{}{at},{}.5,{}", "WM".repeat(at * at % 70), 7 + at * at * at % 900, 1 + at % 5)
    });
    let parts = format!("label,length (mm),quantity\nShim,2,300\n{parts}");
    page("cutstock --stock 6000 --kerf 1 --min-offcut 50", &parts);
    let count = 300 + (0..24).map(|at| 1 + at % 5).sum::<usize>();
    for (paper, on_a_sheet) in [("a4", 21), ("letter", 30)] {
        let folder = Folder::new();
        folder
            .write("in.csv", &parts)
            .run(&format!("cutstock in.csv --stock 6000 --labels l.html --paper {paper}"));
        let labels = folder.read("l.html");
        check_pictures(&labels);
        assert_eq!(
            elements(&labels, "svg").iter().filter(|it| it.1.contains(" mm<")).count(),
            count
        );
        assert_eq!(
            (labels.matches(">Shim<").count(), elements(&labels, "section").len()),
            (300, count.div_ceil(on_a_sheet))
        );
    }
}

#[test]
fn too_many_labels_are_refused_and_the_plan_is_still_given() {
    let run = Folder::new()
        .write("in.csv", "length,quantity\n40,60000\n")
        .run("cutstock in.csv --stock 100 --labels l.html");
    assert!(
        run.code == 1 && run.err.contains("50000 labels") && run.out.contains("optimal"),
        "{run}"
    );
}

#[test]
fn a_crowded_map_names_what_it_can_and_has_a_true_scale() {
    let customers =
        rows(30, |at| format!("Westmoor market {at},1,{},{}", 100 + at % 6 * 4, at / 6 * 3));
    let table = format!(
        "Plants\nplant,fixed cost,x,y\nWestern works,10.5,0,0\nEastern works,9000,400,0\n\nCustomers\ncustomer,demand,x,y\n{customers}"
    );
    let page = page("locate", &table);
    assert!(page.contains("Open 1 of 2 plants: Western works.") && page.contains("<dd>10.50</dd>"));
    assert!(titles(&page)[0] == "Open plants" && page.contains("left out for lack of room"));
    let plants: Vec<_> =
        elements(&page, "rect").iter().take(2).map(|it| number(it.0, "x").unwrap()).collect();
    let scale = page.split_once("class=\"scale\"").unwrap().1;
    let (bar, text) = (elements(scale, "line")[0].0, elements(scale, "text")[0].1);
    let drawn =
        (number(bar, "x2").unwrap() - number(bar, "x1").unwrap()) / (plants[0] - plants[1]).abs();
    assert!(
        (400.0 * drawn - text.split(' ').next().unwrap().parse::<f64>().unwrap()).abs() < 0.1,
        "{text}"
    );
}

#[test]
fn many_open_plants_break_between_their_bars() {
    let plants = rows(60, |at| format!("Plant {at},1,{at},0"));
    let customers = rows(60, |at| format!("Customer {at},1000000000000,{at},0"));
    page(
        "locate",
        &format!(
            "Plants\nplant,fixed cost,x,y\n{plants}\nCustomers\ncustomer,demand,x,y\n{customers}"
        ),
    );
}

#[test]
fn graphs_keep_their_names_and_numbers_apart() {
    let name = |at: usize| format!("Pumping station {}", at % 25);
    let arcs =
        rows(50, |at| format!("{},{},{}.25", name(at), name(at + 1 + at / 25 * 6), 1000 + at));
    page("cuttree", &format!("from,to,capacity\n{arcs}"));
    page("maxflow", &format!("source,{}\nsink,{}\nfrom,to,capacity\n{arcs}", name(0), name(12)));
    let pairs = rows(8, |at| format!("{},{},3", name(at), name(at + 11)));
    let page = page(
        "network",
        &format!("Links\nfrom,to,cost\n{arcs}\nRequirements\nfrom,to,requirement\n{pairs}"),
    );
    assert!(page.contains("Build capacity on") && page.contains("The pairs send one at a time"));
    assert_eq!(titles(&page)[0], "Capacities");
}

#[test]
fn every_example_fits() {
    for command in [
        "cutstock", "sheets", "knapsack", "solve", "maxflow", "cuttree", "network", "locate",
        "lotsize", "route",
    ] {
        let folder = Folder::new();
        let written = folder.run(&format!("example {command}")).out;
        folder.run(&format!("{} -o page.html", written.split_once("Now run: gomory ").unwrap().1));
        check_pictures(&folder.read("page.html"));
        check_tables(&folder.read("page.html"));
    }
}

#[test]
fn the_manual_is_true() {
    crate::manual::check("docs/pages.md");
}

#[test]
fn the_stock_has_the_files_word_except_in_csv() {
    for (flags, table, sentence) in [
        ("", "Bar length,100\nlength\n40\n", "Buy 1 bar of"),
        ("", "Parts\nlength,quantity\n60,2\n\nBoards\nlength,price\n100,2\n", "Buy 2 boards of"),
        ("", "length,board length\n40,100\n", "Buy 1 board of"),
        ("--stock-name Tubes", "Bar length,100\nlength\n40\n", "Buy 1 tube of"),
        ("--stock 100", "Beams\nlength\n40\n", "Buy 1 roll of"),
    ] {
        let folder = Folder::new();
        let run = folder
            .write("in.csv", table)
            .run(&format!("cutstock in.csv {flags} -o a.html -o a.csv"));
        assert!(run.code == 0 && folder.read("a.html").contains(sentence), "{table}{run}");
        assert!(folder.read("a.csv").starts_with("Layout,Rolls,Stock,Leftover,Pieces\n"));
    }
}

#[test]
fn carried_columns_stay_with_their_cuts() {
    let folder = Folder::new();
    folder.write("parts.csv", "Job,Label,Length,Qty\nJ1,Post,1000,2\nJ2,Post,1000,1\n");
    folder.write("offcuts.csv", "Length,Rack\n1100,B7\n");
    let run = folder.run("cutstock parts.csv offcuts.csv --stock 2000 -o a.html --labels l.html");
    assert!(run.out.contains("Post (J2)") && run.out.contains("B7"), "{run}");
    assert!(["Job: J1", "Job: J2", "Rack: B7"].iter().all(|it| folder.read("a.html").contains(it)));
    assert_eq!(["Job: J1", "Job: J2"].map(|it| folder.read("l.html").matches(it).count()), [2, 1]);
}

#[test]
fn a_map_in_degrees_has_a_scale_in_kilometres() {
    let table = "Plants\nplant,fixed cost,lat,lon\nA,1,50,8\n\nCustomers\ncustomer,demand,lat,lon\nB,1,51,8\n";
    let page = page("locate", table);
    let scale = page.split_once("class=\"scale\"").unwrap().1;
    assert_eq!(elements(scale, "text")[0].1, "20 km");
    // A degree of latitude, 111.2 km, fills the map's 660 units.
    assert!(
        (number(elements(scale, "line")[0].0, "x2").unwrap() - 1.0 - 660.0 * 20.0 / 111.2).abs()
            < 0.2
    );
}
