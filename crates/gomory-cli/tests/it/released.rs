//! What version 0.1.0 saved must still open, and mean what it meant.

use serde_json::{Value, json};

use crate::support::{Folder, repository};

/// An answer of that version, and the command that wrote it.
struct Case {
    answer: Value,
    file: String,
    command: String,
    inputs: String,
}

fn cases() -> Vec<Case> {
    let read = |path: &str| std::fs::read_to_string(repository(path)).unwrap();
    let case = |line: &str| {
        let (name, command) = line.split_once(' ').unwrap();
        let (file, words) = (format!("fixtures/released/{name}"), command.split(' ').skip(1));
        let inputs = Vec::from_iter(words.take_while(|word| !word.starts_with('-'))).join(" ");
        Case {
            answer: serde_json::from_str(&read(&file)).unwrap(),
            file,
            command: command.into(),
            inputs,
        }
    };
    read("fixtures/released/commands.txt")
        .lines()
        .filter(|it| !it.starts_with('#'))
        .map(case)
        .collect()
}

#[test]
fn answers_still_pass() {
    let folder = Folder::new();
    for Case { file, inputs, .. } in cases() {
        let run = folder.run(&format!("verify {inputs} {file}"));
        assert!(run.code == 0 && !run.out.contains("claims nothing"), "{file}\n{run}");
    }
}

#[test]
fn a_false_status_fails_for_every_command() {
    let folder = Folder::new();
    for Case { answer, file, inputs, .. } in cases() {
        for status in ["optimal", "infeasible", "unbounded"] {
            let mut forged = answer.clone();
            forged["status"] = json!(status);
            let passes = |forged: &Value| folder.verify(&inputs, forged).code != 1;
            if answer["status"] != status {
                assert!(!passes(&forged), "{file} passes as {status}");
                ["solution", "objective", "bound"]
                    .into_iter()
                    .for_each(|key| forged[key] = Value::Null);
                assert!(!passes(&forged), "{file} passes as {status} without its solution");
            }
        }
    }
}

#[test]
fn commands_keep_their_answers_members_and_checkpoints() {
    let folder = Folder::new();
    for Case { answer, file, command, .. } in cases() {
        let run = folder.run(&format!("{command} --json"));
        let new: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{file}\n{run}"));
        assert_eq!(new["status"], answer["status"], "{file}");
        let [new_value, old_value] =
            [&new, &answer].map(|it| it["objective"].as_f64().unwrap_or(0.0));
        assert!(gomory::relative_gap(new_value, old_value) <= 1e-6, "{file}: {new_value}");
        assert!(answer.as_object().unwrap().keys().all(|key| new.get(key).is_some()), "{file}");
        assert_eq!(
            run.err.contains("going on from"),
            command.contains("--checkpoint"),
            "{file}\n{run}"
        );
    }
}

#[test]
fn answers_still_serve_as_starts() {
    let folder = Folder::new();
    for Case { answer, file, command, .. } in cases() {
        if ["cutstock", "knapsack", "locate", "lotsize", "network", "integer"]
            .map(|it| format!("fixtures/released/{it}.json"))
            .contains(&file)
        {
            assert_eq!(
                folder.answer(&format!("{command} --start {file}"))["status"],
                answer["status"]
            );
        }
    }
}

#[test]
fn stock_lists_still_open() {
    let folder = Folder::new();
    for (list, length) in [("stock.csv", "30"), ("stock.xlsx", "30mm")] {
        folder.write("next.csv", format!("Length,Quantity\n{length},1\n"));
        let answer = folder.answer(&format!("cutstock next.csv fixtures/released/{list}"));
        assert!(answer["status"] == "optimal" && answer["solution"]["rolls"] == 1, "{answer}");
    }
}

#[test]
fn an_answer_for_several_sets_of_bounds_passes_with_a_word_on_the_reading() {
    let folder = Folder::new();
    let run = folder.run("verify fixtures/model/sets.mps fixtures/released/sets.json");
    assert!(run.code == 0 && run.out.contains("only the first set"), "{run}");
    assert_eq!(folder.answer("solve fixtures/model/sets.mps")["objective"], -10);
}

#[test]
fn a_workbook_that_upsets_its_library_gets_one_message() {
    let folder = Folder::new();
    let mut bytes = std::fs::read(repository("fixtures/cutstock/exports/template.xls")).unwrap();
    // A record of several numbers, whose first column now comes after its last.
    let record = bytes.windows(4).position(|it| matches!(it, [0xbd, 0, _, 0])).unwrap();
    bytes[record + 6] = 0xff;
    let run = folder.write("parts.xls", bytes).run("cutstock parts.xls --stock 6000");
    assert!(run.code == 1 && run.err.starts_with("error") && run.err.contains("damaged"), "{run}");
}
