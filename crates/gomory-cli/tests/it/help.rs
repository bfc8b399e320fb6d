//! What every command has: help with an example, an example file, and completions.

use crate::support::Folder;

const SOLVING: [&str; 10] = [
    "cutstock", "sheets", "knapsack", "solve", "maxflow", "cuttree", "network", "locate",
    "lotsize", "route",
];

#[test]
fn each_help_text_keeps_its_form_and_has_an_example() {
    let folder = Folder::new();
    for command in SOLVING.into_iter().chain(["verify", "example", "completions", ""]) {
        let run = folder.run(&format!("{command} --help"));
        assert!(run.code == 0 && run.out.contains("Example:\n  gomory "), "{run}");
        insta::assert_snapshot!(if command.is_empty() { "gomory" } else { command }, run.out);
    }
}

#[test]
fn each_example_is_solved_saved_verified_and_never_overwritten() {
    for command in SOLVING {
        let folder = Folder::new();
        let written = folder.run(&format!("example {command}"));
        let (_, arguments) = written.out.split_once("Now run: gomory ").unwrap();
        let file = arguments.split_whitespace().last().unwrap();
        let run = folder.run(&format!(
            "{arguments} --threads 2 --time-limit 60 -o a.json -o a.csv -o a.xlsx -o a.html"
        ));
        assert!(
            run.code == 0 && run.out.contains("optimal") && run.err.is_empty(),
            "{command}\n{run}"
        );
        let page = folder.read("a.html");
        assert!(!page.contains("://") && !page.contains("<script"), "{command}");
        let verdict = folder.run(&format!("verify {file} a.json"));
        assert!(
            verdict.code == 0 && verdict.out.contains(": the objective is"),
            "{command}\n{verdict}"
        );

        assert_eq!(folder.write(file, "mine").run(&format!("example {command}")).code, 1);
        assert_eq!(folder.read(file), "mine");
    }
}

#[test]
fn bad_usage_and_bad_input_have_their_exit_codes() {
    let folder = Folder::new();
    folder.write("empty", "").write("noise", [0xff, 0, 0x1b, 7, 0x80]);
    for command in SOLVING {
        for (arguments, code) in [
            ("", 2),
            ("empty --time-limit -1", 2),
            ("empty -o a.pdf", 2),
            ("absent", 1),
            ("empty", 1),
            ("noise", 1),
        ] {
            let run = folder.run(&format!("{command} {arguments}"));
            assert!(
                run.code == code && run.out.is_empty() && run.err.starts_with("error: "),
                "{command} {arguments}\n{run}"
            );
        }
    }
}

#[test]
fn completions_know_every_command_in_every_shell() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = folder.run(&format!("completions {shell}")).out;
        assert!(SOLVING.iter().chain(&["time-limit"]).all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn the_page_on_tables_is_true() {
    crate::manual::check("docs/tables.md");
}
