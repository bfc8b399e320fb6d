//! Orders for sheets, as the tools of cabinet and glass shops save them.

use gomory_formats::Input;
use gomory_formats::sheets::{Options, read};

use crate::support::{fixture, fixture_bytes, survives_mutation};

/// Each material with its parts as they are cut (`~` if they may turn) and its sheets, or a refusal.
fn told(inputs: &[Input], flags: &str) -> String {
    let set = |options: Options, flag: &str| {
        let (name, text) = flag.split_once('=').unwrap();
        options.set(name, text).unwrap()
    };
    let order = match read(inputs, &flags.split_whitespace().fold(Options::default(), set)) {
        Ok(order) => order,
        Err(error) => return error.to_string(),
    };
    let (size, mut words) = (|sides| order.show(sides).replace(" x ", "x"), Vec::new());
    for batch in order.batches() {
        words.extend(batch.material.as_ref().map(|name| format!("[{name}]")));
        words.extend(batch.problem.parts.iter().map(|part| {
            let turn = if part.may_turn { "~" } else { "" };
            format!("{}:{}{turn}", part.quantity, size((part.length, part.width)))
        }));
        words.extend(batch.problem.sheets.iter().map(|sheet| {
            let room = batch.problem.usable(sheet);
            format!("<{} at {}>", size((room.length, room.width)), order.list().price(sheet.price))
        }));
    }
    words.join(" ")
}

#[test]
fn the_files_of_four_tools_are_read_as_they_are() {
    #[rustfmt::skip]
    let cases: [(&[&str], &str, &str); 4] = [
        (&["panels", "stock_sheets"], "",
            "[Birch] 2:900x399 3:248x598 4:564x380~ <2440x1220 at 1> [Hardboard] 1:896x596~ <1220x610 at 1>"),
        (&["opencutlist"], "sheet=2800x2070",
            "[Chipboard 18] 2:720x559 1:564.3x559 <2800x2070 at 1> [Chipboard 8] 1:716x596 <2800x2070 at 1>"),
        (&["opticutter"], "", "[Plywood] 2:1800x300 5:300x764~ <2430x1215 at 1>"),
        (&["glass_items", "glass_bins"], "", "3:1200x700 2:500x1400~ <3190x2240 at 80> <2000x1000 at 30>"),
    ];
    for (names, flags, meant) in cases {
        let inputs =
            Vec::from_iter(names.iter().map(|name| fixture(&format!("sheets/{name}.csv"))));
        assert_eq!(told(&inputs, flags), meant);
    }
}

/// A text with `|` between its lines, flags, and what it is read as or a part of its refusal.
#[rustfmt::skip]
const TEXTS: &[(&str, &str, &str)] = &[
    // Sheets, wherever they stand.
    ("sheet,90,60|length,width,quantity|20,10,3", "rotate=true", "3:20x10~ <90x60 at 1>"),
    ("Sheet: 8ft x 4ft|Length,Width|23 1/2 in,12 in", "", "1:23 1/2x12 <96x48 at 1>"),
    ("Sheet 1|Length,Width|20,10||Sheet size,90x60|Trim,1", "", "1:20x10 <88x58 at 1>"),
    ("Length,Width|20,10", "sheet=90x60 offcut=40x30 trim=1:2:3:4", "1:20x10 <87x53 at 1> <40x30 at 0>"),
    ("Length,Width|20,10", "", "there are no sheets"),
    ("sheet,90,60,5|Length,Width|20,10", "", "has several values"),
    ("Length (mm),Width (mm)|20,10||Sheets|Length (m),Width (m),Price per m2|2,1.5,10", "", "1:20x10 <2000x1500 at 30>"),
    ("Length (mm),Width (mm)|20,10", "sheet=2000x1500:9 by_area=true", "1:20x10 <2000x1500 at 3>"),
    // Which side is which.
    ("Length,Qty|7,3", "sheet=90x60", "--column width=HEADING"),
    ("Height,Width|700,300", "sheet=900x600", "1:700x300 <900x600 at 1>"),
    ("Width,Length|300,700", "sheet=900x600", "1:700x300 <900x600 at 1>"),
    ("Height,Width|7,3||Stock|Width,Height|90,60", "", "in different orders"),
    ("Länge;Breite;Stärke;Anzahl|7;3;19;2|7;3;8;1", "sheet=90x60", "[19] 2:7x3 <90x60 at 1> [8] 1:7x3 <90x60 at 1>"),
    ("Length,Width,Height|7,3,19|7,3,8", "sheet=90x60", "[19] 1:7x3 <90x60 at 1> [8] 1:7x3 <90x60 at 1>"),
    ("Label,Length,Width|Door 7x3,7,3|Door 8x3,8,3", "sheet=90x60", "1:7x3 1:8x3 <90x60 at 1>"),
    // Grain.
    ("Length,Width,Can rotate|7,3,no|8,3,", "sheet=90x60 rotate=true", "1:7x3 1:8x3~ <90x60 at 1>"),
    ("Length,Width,Grain|7,3,yes||Stock|Length,Width,Grain|90,60,width", "", "1:7x3 <60x90 at 1>"),
    ("Length,Width,Grain|7,3,yes||Stock|Length,Width,Grain|90,60,none", "", "1:7x3~ <90x60 at 1>"),
    ("Length,Width,Rotate|7,3,no||Stock|Length,Width,Grain|90,60,width", "", "1:7x3 <90x60 at 1>"),
    ("Length,Width,Grain,Rotate|7,3,yes,no||Stock|Length,Width,Grain|90,60,none", "", "1:7x3 <90x60 at 1>"),
    ("Length,Width,Grain|7,3,yes||Stock|Length,Width,Grain,Offcut|90,60,none,no|9,6,length,yes", "", "cannot be mixed"),
    ("Length,Width,Grain|7,3,yes||Stock|Length,Width,Grain,Offcut|9,6,none,yes", "", "1:7x3~ <9x6 at 0>"),
    ("rotate,no|Length,Width,Grain|7,3,|8,3,none", "sheet=90x60", "1:7x3 1:8x3~ <90x60 at 1>"),
    ("Length,Width,Grain|7,3,diagonal", "sheet=90x60", "expected length, width, yes or no"),
    ("Length,Width,Grain match|7,3,A", "sheet=90x60", "--ignore 'Grain match'"),
    // Banding.
    ("Length,Width,L1,W1,W2|700,300,2,1,0.5", "sheet=900x600", "1:698.5x298 <900x600 at 1>"),
    ("Length,Width,L1,W1|700,300,1,x", "sheet=900x600", "1:700x300 <900x600 at 1>"),
    ("Length,Width,L1,W1|700,300,1,x", "sheet=900x600 band=2", "1:698x298 <900x600 at 1>"),
    ("Length (in),Width (in),L1|30,12,2", "sheet=96x48", "write its unit"),
    ("Length,Width,L1,L2|700,3,2,2", "sheet=900x600", "leaves nothing"),
    ("Length,Width,L1|600,400,ABS 2mm", "sheet=2440x1220", "1:600x398 <2440x1220 at 1>"),
    ("Length,Width,L1|60,40,ABS 2mm", "sheet=244x122", "the band `ABS 2mm` is in mm"),
    ("Length,Width,L1|600,400,22", "sheet=2440x1220 unit=mm", "the height of the tape"),
    ("Length,Width,L1,L2|600,400,22,n/a", "sheet=2440x1220 unit=mm band=8", "1:600x392 <2440x1220 at 1>"),
    ("Length,Width,L1|30,20,PVC 0.018 x 15/16", "sheet=96x48 unit=in", "1:30x19.982 <96x48 at 1>"),
    ("Length,Width,L1|30 1/2,20,PVC 3mm", "sheet=96x48 unit=in", "1:30 1/2x19 7/8 <96x48 at 1>"),
    ("Height,Width,Top band,Grain|700,400,2,vertical", "sheet=900x600", "1:698x400 <900x600 at 1>"),
    // What could change the answer.
    ("Length,Width,Can rotate,Grain dir|7,3,yes,L", "sheet=90x60", "1:7x3 <90x60 at 1>"),
    ("Length,Width,Ignore grain,Grain|7,3,yes,L", "sheet=90x60", "1:7x3~ <90x60 at 1>"),
    ("Length,Width,Material|7,3,MDF||Stock|Length,Width,Material,Thickness|90,60,MDF,18|90,60,MDF,6", "", "`MDF 18` or from `MDF 6`"),
    ("Length,Width,Material type|7,3,Sheet Goods|2,1,Hardware", "sheet=90x60", "[Sheet Goods] 1:7x3 <90x60 at 1>"),
    ("Cabinet Qty,Qty,Length,Width|3,2,7,3", "sheet=90x60", "multiplier=Cabinet Qty"),
    ("Length,Width,Board|7,3,Ply|8,3,Chip", "sheet=90x60", "--column material=Board"),
    ("WIDTH,HEIGHT,STACK_ID|7,3,0|8,3,0", "sheet=90x60", "--ignore STACK_ID"),
    ("Length,Width,Reqd|7,3,4", "sheet=90x60", "--column quantity=Reqd"),
    ("Length,Width,Material|7,3,A|7,3,B", "sheet=90x60::2", "90 x 60 is limited"),
];

#[test]
fn texts_are_read_as_meant_or_refused() {
    let found = TEXTS.iter().map(|&(text, flags, meant)| {
        (text, told(&[Input::from_text("f", text.replace('|', "\n"))], flags), meant)
    });
    let is_right =
        |told: &str, meant| told == meant || told.starts_with("f:") && told.contains(meant);
    assert_eq!(Vec::from_iter(found.filter(|it| !is_right(&it.1, it.2))), []);
}

#[test]
fn damage_causes_no_panic() {
    let options = Options::default().set("sheet", "2800x2070").unwrap();
    for name in ["opencutlist", "opticutter"] {
        survives_mutation(&fixture_bytes(&format!("sheets/{name}.csv")), |it| {
            read(&[it], &options)
        });
    }
}
