//! What `gomory verify` may call proven of inputs that are read into floating point.

use serde_json::json;

use crate::support::Folder;

#[test]
fn an_input_that_loses_a_digit_is_only_checked() {
    let folder = Folder::new();
    let network = |amount| format!("from,to,cost\nA,B,2\n\nfrom,to,requirement\nA,B,{amount}\n");
    let answer = folder.write("n.csv", network("5")).answer("network n.csv");
    assert!(folder.verify("n.csv", &answer).out.contains("Proven: the solution is optimal."));
    let run = folder.write("n.csv", network("5.00000000000000000001")).verify("n.csv", &answer);
    assert!(run.code == 0 && !run.out.contains("Proven"), "{run}");

    let files = "fixtures/smps/bakery.cor";
    let answer = folder.answer(&format!("solve {files}"));
    folder.write(files, folder.read(files).replacen("0.7", "0.70000000000000000001", 1));
    let run = folder.verify(files, &answer);
    assert!(run.code == 0 && !run.out.contains("Proven"), "{run}");
}

#[test]
fn a_solution_that_falls_short_within_the_tolerance_is_only_checked() {
    let folder = Folder::new();
    folder.write("n.csv", "from,to,cost\nA,B,2\n\nfrom,to,requirement\nA,B,5\n");
    let mut answer = folder.answer("network n.csv");
    answer["solution"]["capacities"][0]["capacity"] = json!(4.999999);
    let run = folder.verify("n.csv", &answer);
    assert!(run.out.contains("no cut falls short (largest error 1e-6)."), "{run}");
    assert!(!run.out.contains("Proven: every pair") && !run.out.contains("Proven: the solution"));
}
