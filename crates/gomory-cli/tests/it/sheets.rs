//! `gomory sheets`, on orders that have one best plan or whose plan is only checked.

use serde_json::{Value, json};

use crate::support::Folder;

/// Two strips fill the sheet's width, and two materials make two layouts.
const ORDER: &str = "sheet,1000,604\nkerf,4\nmin offcut,100\n\
    Label,Length,Width,Qty,Material,Grain,Top band,Job\n\
    <b>Top,1000,302,2,Oak,length,2,J1\n=Back,604,700,1,Ply,width,,J2\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("order.csv", ORDER);
    folder
}

#[test]
fn the_manual_is_true() {
    crate::manual::check("docs/commands/sheets.md");
}

#[test]
fn a_plan_is_printed_and_saved_in_every_form() {
    let folder = folder();
    let run = folder.run(
        "sheets order.csv -o a.csv -o a.html -o a.json --dxf a.dxf --labels l.html --save-stock s.csv",
    );
    insta::assert_snapshot!(format!(
        "{run}--- a.csv\n{}--- s.csv\n{}",
        folder.read("a.csv"),
        folder.read("s.csv")
    ));
    insta::assert_snapshot!(folder.run("verify order.csv a.json"));
    for page in [folder.read("a.html"), folder.read("l.html")] {
        assert!(
            page.contains("#1 &lt;b&gt;Top") && !page.contains("<b>") && page.contains("Job: J1")
        );
    }
    let drawing = folder.read("a.dxf");
    let outlines = |layer| drawing.matches(&format!("POLYLINE\r\n  8\r\n{layer}\r\n")).count();
    assert_eq!(["SHEETS", "PARTS", "OFFCUTS"].map(outlines), [2, 3, 1]);
}

#[test]
fn the_files_of_other_tools_are_solved_and_verified() {
    let folder = Folder::new();
    for (files, flags) in [
        ("panels.csv stock_sheets.csv", "--kerf 3 --stages 3 --min-offcut 200"),
        ("opencutlist.csv", "--sheet 2800x2070 --trim 10 --by-area"),
        ("opticutter.csv", "--stages 2 --first-cut across"),
        ("glass_items.csv glass_bins.csv", "--time-limit 20"),
    ] {
        let files =
            Vec::from_iter(files.split(' ').map(|it| format!("fixtures/sheets/{it}"))).join(" ");
        let run = folder.verify(&files, &folder.answer(&format!("sheets {files} {flags}")));
        assert!(run.code == 0 && run.out.contains("every layout can be cut"), "{files}\n{run}");
        let sent = folder.run(&format!("cutstock {files}"));
        assert!(sent.code == 1 && sent.err.contains("`gomory sheets`"), "{files}\n{sent}");
    }
}

#[test]
fn verify_finds_for_itself_what_cannot_be_cut() {
    let folder = Folder::new();
    folder.write("a.csv", "sheet,30,30\nlength,width,quantity\n20,10,2\n10,20,2\n");
    let piece = |index: usize, x: u64, y: u64| json!({"index": index, "x": x, "y": y, "length": 20 - 10 * index, "width": 10 + 10 * index});
    let layout = |pieces: &[Value]| json!({"count": 1, "sheet_index": 0, "length": 30, "width": 30, "pieces": pieces});
    let answer = json!({
        "format": 1, "problem": "sheets", "status": "feasible", "objective": 2, "bound": 1, "options": {},
        "solution": {"patterns": [
            layout(&[piece(0, 0, 0), piece(0, 0, 10), piece(1, 20, 0)]),
            layout(&[piece(1, 0, 0)]),
        ]},
    });
    assert_eq!(folder.verify("a.csv", &answer).code, 0);
    let pinwheel = layout(&[piece(0, 0, 0), piece(1, 20, 0), piece(0, 10, 20), piece(1, 0, 10)]);
    let (second, turned) =
        ("/solution/patterns/1", json!({"index": 1, "x": 0, "y": 0, "length": 20, "width": 10}));
    let mut sawn = answer["solution"]["patterns"][1].clone();
    sawn["cuts"] =
        json!([{"x": 0, "y": 0, "length": 30, "width": 30, "direction": "along", "position": 5}]);
    for (pointer, value, reason) in [
        ("/solution/patterns", json!([pinwheel]), "no cut from edge to edge"),
        ("/options", json!({"kerf": "1"}), "no cut from edge to edge"),
        ("/options", json!({"stages": "2"}), "needs 3 stages, not 2"),
        ("/options", json!({"trim": "1"}), "beyond the trimmed sheet"),
        ("/options", json!({"sheet": "30x30::1"}), "but there are 1"),
        (&format!("{second}/pieces/0"), turned, "may not turn"),
        (&format!("{second}/count"), json!(2), "is cut 3 times"),
        (second, sawn, "do not give its pieces"),
        ("/objective", json!(1), "the objective is 2"),
    ] {
        let error = folder.rejection("a.csv", &answer, (pointer, value));
        assert!(error.contains(reason), "{pointer}: {error}");
    }
    let mut across = answer.clone();
    across["options"] = json!({"stages": "2", "first_cut": "across"});
    assert_eq!(folder.verify("a.csv", &across).code, 0);
}

#[test]
fn verify_holds_what_is_stated_to_the_layouts() {
    let folder = Folder::new();
    folder.write("a.csv", "sheet,20,20\nstages,2\nlength,width,quantity\n10,10,8\n");
    let (plan, short) =
        (folder.answer("sheets a.csv"), folder.answer("sheets a.csv --sheet 20x20::1"));
    let cut = |x: u64, length: u64, direction: &str| json!({"x": x, "y": 0, "length": length, "width": 20, "direction": direction, "position": 10});
    let across_first = json!([cut(0, 20, "across"), cut(0, 10, "along"), cut(10, 10, "along")]);
    let turned = json!({"index": 0, "x": 0, "y": 0, "length": 10, "width": 10, "turned": true});
    let mut gold = plan["solution"]["patterns"][0].clone();
    gold["material"] = json!("Gold");
    for (answer, pointer, value, reason) in [
        (&plan, "/solution/sheets", json!(1), "take 2 sheets, not 1"),
        (&plan, "/solution/buy/0/count", json!(1), "the list to buy"),
        (&plan, "/solution/patterns/0", gold, "another material"),
        (&plan, "/solution/patterns/0/count", json!(0), "is cut 0 times"),
        (&plan, "/solution/patterns/0/pieces/0", turned, "whether"),
        (&plan, "/solution/patterns/0/cuts/0/stage", json!(9), "not 9"),
        (&plan, "/solution/patterns/0/cuts", across_first, "more than 2 stages"),
        (&short, "/certificate/too_large", short["certificate"]["missing"].clone(), "`too_large`"),
        (&short, "/certificate/missing/0/count", json!(1), "more parts are missing"),
        (&short, "/certificate/extra_sheets", json!([]), "not enough"),
    ] {
        let error = folder.rejection("a.csv", answer, (pointer, value));
        assert!(error.contains(reason), "{pointer}: {error}");
    }
}

#[test]
fn saved_stock_keeps_its_grain() {
    for grain in ["none", "width"] {
        let folder = Folder::new();
        folder.write("a.csv", "Length,Width\n700,600\n");
        folder.write("stock.csv", format!("Length,Width,Quantity,Grain\n1000,600,2,{grain}\n"));
        for (target, flag) in [("left.csv", ""), ("stock.csv", " --in-place")] {
            let run = folder.run(&format!(
                "sheets a.csv stock.csv --min-offcut 100 --save-stock {target}{flag}"
            ));
            let left = folder.read(target);
            let has = |size: &str| left.contains(&format!("\n{size},600,1,{grain}"));
            assert!(has("1000") && has("300"), "{left}\n{run}");
        }
    }
}

#[test]
fn a_part_that_fits_no_sheet_is_named_and_a_shortage_says_what_is_lacking() {
    let folder = Folder::new();
    folder.write("a.csv", "Label,Length,Width,Qty\nTop,60,80,3\n");
    for (flags, words) in [
        ("--sheet 90x70", "it would fit if it could turn"),
        ("--sheet 70x90::1", "add 2 sheets of 70 x 90"),
    ] {
        let run = folder.run(&format!("sheets a.csv {flags} -o a.json"));
        assert!(run.code == 3 && run.out.contains("Top") && run.out.contains(words), "{run}");
        assert!(folder.run("verify a.csv a.json").out.contains("Proven"));
    }
}

#[test]
fn offcuts_are_saved_for_the_next_job() {
    let folder = Folder::new();
    folder.write("a.csv", "Length,Width\n700,600\n").write("b.csv", "Length,Width\n290,600\n");
    folder.write("stock.csv", "Length;Width;Qty;Rack\n1000;600;2;R1\n");
    let flags = "--kerf 4 --min-offcut 100 --save-stock";
    folder.run(&format!("sheets a.csv stock.csv {flags} left.xlsx"));
    let run = folder.run(&format!("sheets a.csv stock.csv {flags} stock.csv --in-place"));
    assert_eq!(
        folder.read("stock.csv"),
        "Length;Width;Qty;Rack;Offcut\n1000;600;1;R1\n296;600;1;;yes\n",
        "{run}"
    );
    for stock in ["stock.csv", "left.xlsx"] {
        let answer = folder.answer(&format!("sheets b.csv {stock}"));
        assert_eq!(
            (&answer["objective"], &answer["solution"]["patterns"][0]["length"]),
            (&json!(0), &json!(296))
        );
    }
}

#[test]
fn many_materials_share_a_limit_that_has_passed() {
    let folder = Folder::new();
    let rows =
        (0..60).map(|at| format!("{},{},M{}\n", 200 + 37 * at % 500, 100 + 53 * at % 400, at % 5));
    folder.write(
        "a.csv",
        format!("sheet,1000,800\nLength,Width,Material\n{}", String::from_iter(rows)),
    );
    let answer = folder.answer("sheets a.csv --time-limit 0.05");
    assert_eq!(folder.verify("a.csv", &answer).code, 0, "{answer}");
}
