use serde_json::json;

use crate::manual;
use crate::support::Folder;

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/cuttree.md");
}

#[test]
fn the_json_answer_keeps_its_form() {
    let mut answer = Folder::new().answer("cuttree fixtures/flow/tent.max --between 2 4");
    answer["seconds"] = json!(0);
    insta::assert_snapshot!(format!("{answer:#}"));
}

#[test]
fn a_tree_that_is_no_cut_tree_is_rejected() {
    let folder = Folder::new();
    folder.write("g", "p max 4 6\na 1 2 1\na 1 3 1\na 1 4 1\na 2 3 1\na 2 4 1\na 3 4 1");
    let answer = folder.answer("cuttree g");
    assert_eq!(folder.verify("g", &answer).code, 0);
    let tree = |edges: [(u8, u8, u8); 3]| {
        let edges = edges.map(|(u, v, capacity)| json!({"u": u, "v": v, "capacity": capacity}));
        folder.rejection("g", &answer, ("/solution/edges", json!(edges)))
    };
    let trees =
        [[(1, 2, 3), (2, 3, 3), (3, 4, 3)], [(1, 2, 3), (2, 3, 4), (3, 4, 3)], [(1, 2, 3); 3]];
    insta::assert_snapshot!(trees.map(tree).concat());
}

#[test]
fn names_stay_text_on_the_page() {
    let folder = Folder::new();
    folder.write("g.csv", "from,to,capacity\n<script>,=1+1,3\nlone,lone,1\n");
    assert_eq!(folder.run("cuttree g.csv -o tree.html").code, 0);
    assert!(folder.read("tree.html").contains("&lt;script&gt;"));
    assert!(!folder.read("tree.html").contains("<script>"));
}
