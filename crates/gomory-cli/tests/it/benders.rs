use serde_json::json;

use crate::manual;
use crate::support::Folder;

const BAKERY: &str = "fixtures/smps/bakery.cor";
const OTHERS: &str = "fixtures/smps/bakery.tim fixtures/smps/bakery.sto";

fn with_core(folder: &Folder, from: &str, to: &str) -> String {
    folder.write("changed.mps", folder.read(BAKERY).replace(from, to));
    format!("changed.mps {OTHERS}")
}

#[test]
fn the_manual_is_true() {
    manual::check("docs/commands/benders.md");
}

#[test]
fn the_json_answer_keeps_its_form() {
    let folder = Folder::new();
    folder.write(
        "a.cor",
        "NAME\nROWS\n N c\n G need\nCOLUMNS\n x c 1 need 1\n y c 4 need 1\nENDATA\n",
    );
    folder.write("a.tim", "TIME\nPERIODS\n x c now\n y need later\nENDATA\n");
    folder.write("a.sto", "STOCH\nINDEP DISCRETE\n RHS need 1 0.875\n RHS need 3 0.125\nENDATA\n");
    let mut answer = folder.answer("solve a.cor");
    (answer["seconds"], answer["stats"]) = (json!(0), json!({}));
    let round = |text: &str| text.parse::<f64>().map_or(text.to_owned(), |x| format!("{x:.4}"));
    let text = format!("{answer:#}").replace(',', "");
    let words = text.lines().map(|line| line.split(' ').map(round).collect::<Vec<_>>().join(" "));
    insta::assert_snapshot!(words.collect::<Vec<_>>().join("\n"));
}

#[test]
fn every_method_agrees_and_is_verified() {
    let (folder, mut objectives) = (Folder::new(), String::new());
    folder.write(
        "list.smps",
        "fixtures/smps/bakery.cor\nfixtures/smps/bakery.tim\nfixtures/smps/listed.sto\n",
    );
    for (file, flags) in [
        (BAKERY, ""),
        (BAKERY, "--relax"),
        (BAKERY, "--relax --sample 50 --seed 3"),
        ("list.smps", "--relax"),
    ] {
        let methods = [
            "-o start.json -o page.html",
            "--simplex primal",
            "--start start.json",
            "--method direct",
        ];
        let found = methods.map(|method| {
            let answer = folder.answer(&format!("solve {file} {flags} {method}"));
            assert_eq!(
                answer["method"],
                if method.ends_with("direct") { "direct" } else { "benders" }
            );
            let run = folder.verify(file, &answer);
            assert!(run.code == 0 && run.out.contains("Proven: the optimum is"), "{run}");
            answer["objective"].as_f64().unwrap()
        });
        assert!(
            found.iter().all(|objective| gomory::relative_gap(*objective, found[0]) < 2e-6),
            "{found:?}"
        );
        objectives += &format!("{file} {flags}: {:.3}\n", found[0]);
    }
    insta::assert_snapshot!(objectives);
}

#[test]
fn integer_recourse_is_solved_whole_or_refused() {
    let folder = Folder::new();
    let files = with_core(&folder, "BOUNDS\n", "BOUNDS\n UI BND loaf 900\n");
    assert_eq!(folder.answer(&format!("solve {files} --gap 0.01"))["method"], "direct");
    let run = folder.run(&format!("solve {files} --method benders"));
    assert!(run.code == 1 && run.err.contains("column loaf is integer"), "{run}");
}

#[test]
fn infeasible_and_unbounded_programs_are_proven() {
    let folder = Folder::new();
    for (from, to, status) in [
        ("BOUNDS\n", "BOUNDS\n UP BND buyloaf 1\n UP BND flour 150\n", "infeasible"),
        ("cost      0.7", "cost      -0.7", "unbounded"),
    ] {
        let files = with_core(&folder, from, to);
        let answer = folder.answer(&format!("solve {files}"));
        assert_eq!(answer["status"], status);
        assert!(folder.verify(&files, &answer).out.contains("Proven"));
        assert_eq!(folder.verify(BAKERY, &answer).code, 1);
    }
}

#[test]
fn a_tampered_answer_is_rejected() {
    let folder = Folder::new();
    let answer = folder.answer(&format!("solve {BAKERY} --relax"));
    for (change, reason) in [
        (("/solution/values/flour", json!(1)), "row dough@1"),
        (("/solution/scenarios/2/values", json!({})), "row loaves@3"),
        (("/solution/scenarios/2/values", json!({"flour": 1})), "another stage"),
        (("/solution/scenarios/2/duals", json!({})), "price of the wrong sign"),
        (("/solution/scenarios", json!([])), "0 scenarios, not 12"),
        (("/objective", json!(1)), "the objective is"),
    ] {
        let error = folder.rejection(BAKERY, &answer, change);
        assert!(error.contains(reason) || error.contains("its certificate proves"), "{error}");
    }
}

#[test]
fn too_many_scenarios_are_refused_with_their_count() {
    let folder = Folder::new();
    let block = |name| format!(" BL b{name} 0.5\n RHS loaves 1\n BL b{name} 0.5\n RHS loaves 2\n");
    folder.write(
        "many.sto",
        format!("STOCH\nBLOCKS\n{}ENDATA\n", (0..30).map(block).collect::<String>()),
    );
    let solve = format!("solve {BAKERY} fixtures/smps/bakery.tim many.sto");
    insta::assert_snapshot!(folder.run(&solve).err, @"error: many.sto: the program has 1073741824 scenarios, more than the limit of 10000000; `--sample N --seed S` solves a sample");
    assert!(
        folder
            .run(&format!("{solve} --sample 9"))
            .out
            .contains("a sample of 9 scenarios with seed 0")
    );
}

#[test]
fn a_checkpoint_serves_only_its_own_problem() {
    let (folder, solve) = (Folder::new(), format!("solve {BAKERY} --checkpoint saved"));
    let first = folder.answer(&solve);
    assert!(folder.run(&solve).err.contains("going on from saved"));
    let objective = |answer: &serde_json::Value| answer["objective"].as_f64().unwrap();
    assert!(gomory::relative_gap(objective(&folder.answer(&solve)), objective(&first)) < 1e-6);

    let (saved, other) = (folder.read("saved"), with_core(&folder, "600", "601"));
    for (text, arguments, reason) in [
        (saved.clone(), format!("solve {other} --checkpoint saved"), "another problem"),
        (saved.clone(), format!("{solve} --sample 5"), "another problem"),
        (saved.replace("format\":1", "format\":2"), solve.clone(), "format 1"),
        (saved.replace("\"found\":[[0", "\"found\":[[1"), solve.clone(), "damaged"),
        (saved[..saved.len() / 2].to_owned(), solve.clone(), "damaged"),
    ] {
        let run = folder.write("saved", &text).run(&arguments);
        assert!(run.code == 1 && run.err.contains(reason), "{run}");
        assert_eq!(folder.read("saved"), text);
    }
    assert_eq!(folder.run(&format!("{solve} --method direct")).code, 2);
}

/// The saved cuts make a master that round-off defeats. The optimum is that of HiGHS.
#[test]
fn the_whole_model_takes_over_from_a_checkpoint_too() {
    let folder = Folder::new();
    for _ in 0..2 {
        let answer = folder.answer("solve fixtures/smps/strained.cor --checkpoint saved");
        assert_eq!(answer["status"], "optimal");
        assert!(gomory::relative_gap(answer["objective"].as_f64().unwrap(), 3227323.2506) < 1e-6);
        assert!(answer["stats"]["pivots"].as_u64().unwrap() < 100_000);
    }
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_says_so_on_rank_0_alone() {
    let folder = Folder::new();
    let on = |rank| {
        let mut command = folder.command(&format!("solve {BAKERY}"));
        command
            .envs([("OMPI_COMM_WORLD_RANK", rank), ("OMPI_COMM_WORLD_SIZE", "2")])
            .output()
            .unwrap()
    };
    let (leader, other) = (on("0"), on("1"));
    assert!(String::from_utf8_lossy(&leader.stderr).contains("lacks the feature `mpi`"));
    assert!(leader.status.success() && !leader.stdout.is_empty());
    assert!(other.status.success() && other.stdout.is_empty() && other.stderr.is_empty());
}
