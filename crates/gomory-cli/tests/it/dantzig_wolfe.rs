use crate::manual;
use crate::support::Folder;

const FIRM: &str = "fixtures/blocks/firm.lp";
const VANS: &str = "fixtures/blocks/vans.lp";

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/dantzig-wolfe.md");
}

#[test]
fn both_simplex_methods_give_duals_that_prove_the_direct_optimum() {
    let folder = Folder::new();
    let optimum =
        folder.answer(&format!("solve {FIRM} --method direct"))["objective"].as_f64().unwrap();
    for (simplex, calls) in [("primal", "linear_calls"), ("dual", "ratio_calls")] {
        let answer =
            folder.answer(&format!("solve {FIRM} --method dantzig-wolfe --simplex {simplex}"));
        assert!((answer["objective"].as_f64().unwrap() - optimum).abs() < 1e-6);
        assert!(answer["stats"][calls].as_u64() > Some(0));
        assert!(folder.verify(FIRM, &answer).out.contains("Proven: the optimum is"));
    }
}

#[test]
fn auto_finds_identical_bins_but_leaves_a_small_firm_whole() {
    let folder = Folder::new();
    assert_eq!(folder.answer(&format!("solve {FIRM}"))["method"], "direct");
    let answer = folder.answer(&format!("solve {VANS} -o vans.html -o vans.json"));
    assert_eq!((&answer["method"], &answer["objective"]), (&"dantzig-wolfe".into(), &3.into()));
    insta::assert_snapshot!(format!("{:#}", answer["structure"]));
    assert_eq!(folder.verify(VANS, &answer).code, 0);
    assert!(folder.read("vans.html").contains("The nonzeros of 12 rows and 40 columns"));
    let started = folder.answer(&format!("solve {VANS} --start vans.json --time-limit 0"));
    assert_eq!(started["objective"], 3);
}

#[test]
fn blocks_that_cannot_be_used_are_refused() {
    let folder = Folder::new();
    folder.write("bad.dec", "NBLOCKS\n2\nBLOCK 1\nbudget\nBLOCK 2\nbudget\n");
    folder.write("one.lp", "max\n x + y\nst\n a: x + y <= 1\nend\n");
    let runs = [
        format!("solve {FIRM} --blocks bad.dec"),
        format!("solve {FIRM} --blocks bad.dec --method direct"),
        "solve one.lp --method dantzig-wolfe".to_owned(),
    ];
    insta::assert_snapshot!(runs.map(|arguments| folder.run(&arguments).to_string()).concat());
}

#[test]
fn the_trace_speaks_of_blocks() {
    let run = Folder::new().run(&format!("solve {FIRM} --method dantzig-wolfe --trace"));
    assert!(run.err.contains("a proposal of block 2") && run.err.contains("(C)"), "{run}");
}
