//! Runs the examples of a page of the manual.
//!
//! A fenced block marked `file=NAME` is written to that file. In a `console` block, each line
//! `$ gomory ...` is run, and must print the lines below it, where `...` stands for any text.
//! With no lines below it, it must only succeed. `$ cat FILE` is compared in the same way.

use crate::support::{Folder, repository};

/// Asserts that the examples in `page`, a path within the repository, do as they show.
pub(crate) fn check(page: &str) {
    let text = std::fs::read_to_string(repository(page)).unwrap().replace('\r', "");
    let folder = Folder::new();
    let mut commands = 0;
    for block in text.split("\n```").skip(1).step_by(2) {
        let (marks, body) = block.split_once('\n').unwrap_or((block, ""));
        if let Some((_, name)) = marks.split_once("file=") {
            folder.write(name.trim(), format!("{body}\n"));
        } else if marks == "console" {
            for example in format!("\n{body}").split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                run(&folder, command, shown, page);
                commands += 1;
            }
        }
    }
    assert!(commands > 0, "{page} has no console example");
}

fn run(folder: &Folder, command: &str, shown: &str, page: &str) {
    let command = command.split(" #").next().unwrap_or(command);
    let printed = match command.split_once(' ') {
        Some(("cat", file)) => folder.read(file.trim()),
        Some(("gomory", arguments)) => {
            let run = folder.run(arguments);
            assert!(run.code == 0 || !shown.trim().is_empty(), "{page}: {command}\n{run}");
            run.err + &run.out
        }
        _ => panic!("{page}: cannot run `{command}`; put it in an `sh` block"),
    };
    let agrees = shown.trim().is_empty() || matches(shown.trim(), printed.trim());
    assert!(agrees, "{page}: {command}\n--- the page shows\n{shown}\n--- but it prints\n{printed}");
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once("...") else { return pattern == text };
    text.strip_prefix(start).is_some_and(|rest| {
        let mut starts = (0..=rest.len()).filter(|&at| rest.is_char_boundary(at));
        starts.any(|at| matches(pattern, &rest[at..]))
    })
}

#[test]
fn dots_stand_for_any_text() {
    assert!(matches("a\n...\nz: ...", "a\nb\nc\nz: 1"));
    assert!(!matches("a...y", "a b z") && !matches("a", "ab"));
}
