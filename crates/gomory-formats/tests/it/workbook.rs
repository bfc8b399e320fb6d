//! Workbooks, read as knapsacks.

use std::io::{Cursor, Write};

use gomory_formats::knapsack::{Instance, Options, read};
use gomory_formats::{Input, ReadError, limits};
use gomory_knapsack::Item;
use zip::CompressionMethod::{Deflated, Stored};
use zip::write::SimpleFileOptions;

use crate::support::survives_mutation;

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A capacity, a header, and an item whose value is a formula's and whose weight is text.
const ITEMS: &str = r#"
<row r="1"> <c r="B1" t="s"><v>0</v></c> <c r="C1"><v>1.2</v></c> </row>
<row r="3"> <c r="B3" t="s"><v>1</v></c> <c r="C3" t="inlineStr"><is><t>Weight</t></is></c> </row>
<row r="4"> <c r="B4"><f>0.1+0.2</f><v>0.30000000000000004</v></c> <c r="C4" t="str"><v>0,5</v></c> </row>"#;

/// A workbook whose visible sheet has these rows, and whose hidden sheet has another table.
fn workbook(rows: &[u8]) -> Vec<u8> {
    let sheet =
        |rows: &[u8]| [b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat();
    let relation = |id, kind, target| {
        format!(r#"<Relationship Id="{id}" Type="{RELATIONS}/{kind}" Target="{target}"/>"#)
    };
    let relations =
        |all: &[String]| format!("<Relationships>{}</Relationships>", all.concat()).into_bytes();
    let sheets = r#"<sheet name="Old" state="hidden" r:id="a"/><sheet name="Items" r:id="b"/>"#;
    let parts = [
        ("_rels/.rels", relations(&[relation("a", "officeDocument", "xl/workbook.xml")])),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{sheets}</sheets></workbook>"#)
                .into(),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            relations(&[
                relation("a", "worksheet", "worksheets/a.xml"),
                relation("b", "worksheet", "worksheets/b.xml"),
            ]),
        ),
        (
            "xl/sharedStrings.xml",
            br#"<sst uniqueCount="4000000000"><si><t>Capacity</t></si><si><t>Value</t></si></sst>"#
                .into(),
        ),
        ("xl/worksheets/a.xml", sheet(ITEMS.as_bytes())),
        ("xl/worksheets/b.xml", sheet(rows)),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        // Packing a huge part would take longer than the test.
        let method = if content.len() > 1 << 20 { Stored } else { Deflated };
        archive.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn knapsack(rows: impl AsRef<[u8]>) -> Result<Instance, ReadError> {
    read(&[Input::from_bytes("w.xlsx", workbook(rows.as_ref()))?], &Options::default())
}

#[test]
fn cells_are_read_as_they_are_displayed() {
    let instance = knapsack(ITEMS).unwrap();
    assert_eq!(
        (instance.problem().capacity(), instance.problem().items()),
        (12, &[Item::new(3, 5)][..])
    );
}

#[test]
fn errors_name_the_sheet_and_limits_hold() {
    let far: String = (5..1000)
        .map(|row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#))
        .collect();
    let messages = [
        ITEMS.replace(r#"t="str"><v>0,5"#, r#"t="e"><v>#DIV/0!"#),
        ITEMS.replace("C4", "A2"),
        format!("{ITEMS}{far}"),
        " ".repeat(limits::TABLE_BYTES),
    ];
    insta::assert_snapshot!(
        messages.map(|rows| knapsack(rows).unwrap_err().to_string()).join("\n")
    );
}

#[test]
fn damaged_archives_and_sheets_do_not_panic() {
    survives_mutation(&workbook(ITEMS.as_bytes()), |input| read(&[input], &Options::default()));
    survives_mutation(ITEMS.as_bytes(), |input| knapsack(input.text()?));
}

#[test]
fn an_old_office_file_without_a_workbook_is_refused() {
    let input = Input::from_bytes("w", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec()).unwrap();
    assert!(read(&[input], &Options::default()).unwrap_err().cause().contains("password"));
}
