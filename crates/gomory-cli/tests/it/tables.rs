//! What all commands that read tables have in common.

use serde_json::json;

use crate::support::Folder;

const COMMANDS: [&str; 9] = [
    "cutstock", "sheets", "knapsack", "maxflow", "cuttree", "network", "locate", "lotsize", "route",
];

/// Writes the example of a command, and returns its name and its text.
fn example(folder: &Folder, command: &str) -> (String, String) {
    let run = folder.run(&format!("example {command}"));
    let said = run.out + &run.err;
    let file = said.split_whitespace().find(|word| word.ends_with(".csv")).unwrap();
    (file.to_owned(), folder.read(file))
}

/// The same tables, as other people and programs save them.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = format!("\u{feff}{}", text.replace(',', "\t"));
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\",\""));
    let width = text.lines().map(|line| line.matches(',').count()).max().unwrap();
    let padded = |line: &str| format!("{line}{}\n", ",".repeat(width - line.matches(',').count()));
    vec![
        ("semicolons and decimal commas", text.replace(',', ";").replace('.', ",").into()),
        ("bars", text.replace(',', " | ").into()),
        ("quotes", text.lines().map(quoted).collect::<String>().into()),
        ("padded rows", text.lines().map(padded).collect::<String>().into()),
        ("a byte-order mark and CRLF", format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
        ("UTF-16 with tabs", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", [b"Pr\xfcfung f\xfcr Montag\n", text.as_bytes()].concat()),
        ("upper case", text.to_uppercase().into()),
        ("lower case", text.to_lowercase().into()),
        ("empty rows", format!("\n\n{}", text.replace('\n', "\n\n")).into()),
        ("a title", format!("Plan for the spring\nRevision,2\n\n{text}").into()),
    ]
}

#[test]
fn each_example_gives_one_answer_however_it_is_saved() {
    let folder = Folder::new();
    for command in COMMANDS {
        let (file, text) = example(&folder, command);
        let plain = folder.answer(&format!("{command} {file}"));
        assert!(plain["status"] == "optimal" && plain["read_as"][0]["text"].is_string(), "{plain}");
        for (form, bytes) in forms(&text) {
            let answer = folder.write(&file, bytes).answer(&format!("{command} {file}"));
            let [one, other] = [&plain, &answer].map(|it| (&it["status"], &it["objective"]));
            assert_eq!(one, other, "{command} with {form}");
        }
    }
}

#[test]
fn each_command_refuses_an_unknown_setting_until_it_is_passed_over() {
    let folder = Folder::new();
    for command in COMMANDS {
        let (file, text) = example(&folder, command);
        let run = folder.write(&file, format!("Fudge,7\n{text}")).run(&format!("{command} {file}"));
        assert!(run.code == 1 && run.err.contains("`--ignore Fudge`"), "{command}\n{run}");
        let answer = folder.answer(&format!("{command} {file} --ignore fudge"));
        assert!(answer["read_as"].to_string().contains("`Fudge`"), "{answer}");
        assert_eq!(folder.verify(&file, &answer).code, 0, "{command}");
    }
}

#[test]
fn verify_reads_the_columns_as_the_answer_did() {
    let folder = Folder::new();
    folder.write("parts.csv", "Span,Wanted,Spare,Job\n700,3,9,J1\n");
    let flags = "--stock 1000 --column length=Span --column quantity=Wanted";
    let answer = folder.answer(&format!("cutstock parts.csv {flags} -o plan.html"));
    assert_eq!(answer["objective"], 3);
    assert_eq!(answer["solution"]["patterns"][0]["pieces"][0]["details"]["Job"], "J1");
    assert!(folder.read("plan.html").contains("Wanted as quantity"));
    assert_eq!(folder.verify("parts.csv", &answer).code, 0);
    folder.rejection("parts.csv", &answer, ("/options/column/1", json!("quantity=Spare")));
    assert_eq!(folder.run("cutstock parts.csv --column length").code, 2);
}

/// Cut lists that could be misread, each with a flag that its refusal names.
#[rustfmt::skip]
const DOUBTFUL: &[(&str, &str)] = &[
    ("Length,Qty\n2000,6\n\nStock\nLength,Left\n6000,1", "--column quantity=Left"),
    ("Length,Qty\n2000,6\n\nStock\nLength,Have\n6000,0\n5000,1\n4000,2", "--column quantity=Have"),
    ("Length,Qty\n2000,6\n\nStock\nLength,On rack\n6000,1\n5000,3", "--column 'quantity=On rack'"),
    ("Length,Qty\n2000,6\n\nStock\nLength,In store\n6000,4", "--column 'quantity=In store'"),
    ("Length,Reqd\n2000,1\n1500,2\n1000,3", "--column quantity=Reqd"),
    ("Length,Order\n2000,4\n1500,7", "--column quantity=Order"),
    ("Length,How many\n2000,4\n1500,tbc", "--column 'quantity=How many'"),
    ("Saw gap 3 mm\nLength,Qty\n2000,3", "--ignore 'Saw gap'"),
    ("Usable offcut,2020\nLength,Qty\n2000,3", "--ignore 'Usable offcut'"),
    ("Hall (kerf 3 mm)\nLength,Qty\n2000,3", "seems to hold a setting"),
    ("Batch,5\nLength,Qty\n2000,3", "--ignore Batch"),
    ("Mark,Shape,Length\nA,C200,2000\nB,W8,2000", "--column material=Shape"),
    ("Mark,Shape,Size,Length\nA,Round,20,2000\nB,Square,20,2000", "--column material=Shape"),
    ("Type,Grade,Length\nC200,S350,2000\nC250,S350,2000", "--column material=Type"),
    ("Nombre,Longitud\n1,2000\n2,1500", "--column label=Nombre"),
];

#[test]
fn doubtful_cut_lists_are_refused_with_the_flag() {
    let folder = Folder::new();
    for (text, flag) in DOUBTFUL {
        let run = folder.write("list.csv", text).run("cutstock list.csv --stock 6000");
        assert!(run.err.starts_with("error") && run.err.contains(flag), "{text}: {}", run.err);
    }
}

/// Cut lists, each with its flags and the bars of 6000 that it needs.
#[rustfmt::skip]
const CLEAR: &[(&str, &str, f64)] = &[
    ("No.,Order no.,Length\n1,7,2000\n2,4,2000\n3,4,2000", "", 1.0),
    ("Part,Length,Qty\nA,2000 mm,2\n# 4 bar,2000 mm,2 pcs", "", 2.0),
    ("Saw gap 3 mm\nLength,Qty\n2000,3", " --column kerf=saw_gap --unit mm", 2.0),
    ("Oak 20 mm\nLength,Qty\n2000,3", "", 1.0),
    ("Batch no.,5\nMarch,2026\nLength,Qty\n2000,3", "", 1.0),
    ("Profile,Width,Height,Length\nC24,45,95,2000\nC24,45,195,2000", "", 2.0),
    ("Profile,Width,Height,Length\nMR-210,900,600,2000\nMR-210,800,700,2000", "", 1.0),
    ("Profile,Height,Length\nIPE,200,2000\nIPE,300,2000", "", 2.0),
    ("Mark,d,Length,Qty,A,B\n1,12,2000,1,900,1100\n2,16,2000,1,900,1100", "", 2.0),
    ("d,Length,Qty,A,B,C,D\n12,2000,1,5,6,7,8\n12,2000,1,6,7,8,9", "", 1.0),
    ("Nombre,Longitud\n4,2000\n5,1500", " --column label=Nombre", 1.0),
    ("Nombre,Longueur\n4,2000", "", 2.0),
    ("Length,Color\n2000,#ff0000\n2000,#00ff00", "", 1.0),
    ("Length,Color\n2000,#ff0000\n2000,#00ff00", " --column material=Color", 2.0),
];

#[test]
fn clear_cut_lists_need_the_bars_that_they_mean() {
    let folder = Folder::new();
    for &(text, flags, bars) in CLEAR {
        let command = format!("cutstock list.csv --stock 6000{flags}");
        let answer = folder.write("list.csv", text).answer(&command);
        assert_eq!(answer["objective"].as_f64(), Some(bars), "{text}");
    }
}

#[test]
fn a_comment_among_the_rows_is_shown_as_not_used() {
    let folder = Folder::new();
    folder.write("list.csv", "Length,Qty\n2000,1\n# spare\n900,1");
    assert!(folder.run("cutstock list.csv --stock 6000").out.contains("row 3 (comment)"));
}
