//! A closed pipe, a full disk, Ctrl-C and scarce memory leave no panic and no half-written file.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::support::{Folder, Run};

const SOLVE: &str = "knapsack fixtures/knapsack/items.csv";

/// Runs the command after these commands of the shell.
fn run_after(folder: &Folder, setup: &str, arguments: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}; exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_gomory")]);
    let output = shell.current_dir(folder.path("")).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap_or(-1), out, err }
}

fn files(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn send(signal: &str, child: &Child) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_closed_pipe_is_no_error_and_costs_no_file() {
    let folder = Folder::new();
    for arguments in [
        &format!("{SOLVE} -o a.json"),
        "completions bash",
        "solve fixtures/model/workshop.lp --trace",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(0), "{arguments}");
    }
    assert_eq!(folder.run("verify fixtures/knapsack/items.csv a.json").code, 0);
}

#[test]
fn a_full_standard_output_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    let output = Folder::new().command(SOLVE).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: cannot write to standard output"));
}

#[test]
fn a_write_that_fails_halfway_keeps_the_old_file_and_the_printed_answer() {
    let folder = Folder::new();
    folder.write("a.html", "old");
    let run =
        run_after(&folder, "trap '' XFSZ; ulimit -f 1", &format!("{SOLVE} -o a.html -o a.xlsx"));
    assert!(
        run.code == 1
            && run.err.contains("a.html: cannot be written")
            && run.out.contains("optimal"),
        "{run}"
    );
    assert_eq!(
        (files(&folder), folder.read("a.html")),
        (vec!["a.html".into(), "fixtures".into()], "old".into())
    );
}

#[test]
fn an_input_is_never_replaced() {
    let folder = Folder::new();
    let before = folder.read("fixtures/knapsack/items.csv");
    std::os::unix::fs::symlink("fixtures/knapsack/items.csv", folder.path("link.csv")).unwrap();
    assert_eq!(folder.run(&format!("{SOLVE} -o link.csv")).code, 2);
    assert_eq!(folder.read("fixtures/knapsack/items.csv"), before);
}

#[test]
fn ctrl_c_while_reading_ends_with_no_file() {
    let folder = Folder::new();
    let mut child = folder.command("knapsack - -o a.json").stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the command is reading by the time this returns.
    let mut input = child.stdin.take().unwrap();
    input.write_all(&vec![b'\n'; 1 << 21]).unwrap();
    send("INT", &child);
    assert_eq!(
        (child.wait().unwrap().code(), files(&folder)),
        (Some(130), vec!["fixtures".into()])
    );
}

#[test]
fn the_time_limit_ends_a_read_that_would_never_end() {
    let folder = Folder::new();
    let mut command = folder.command("solve - --time-limit 0 -q -o a.json");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let _held_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(5));
    let answer: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    assert_eq!((&answer["status"], &answer["bound"]), (&"limit".into(), &Value::Null));
}

#[test]
fn ctrl_c_while_solving_gives_the_best_so_far() {
    stop_a_search("INT", "");
}

#[test]
fn sigterm_saves_the_answer_and_the_checkpoint() {
    stop_a_search("TERM", "");
    let folder = stop_a_search("TERM", "--method benders --checkpoint c.json");
    let run = folder.run("solve hard.lp --method benders --checkpoint c.json --time-limit 0");
    assert!(run.err.contains("going on from c.json"), "{run}");
}

fn stop_a_search(signal: &str, flags: &str) -> Folder {
    // A market split problem (Cornuéjols and Dawande 1999), which no search finishes.
    let mut random = (1..).scan(1963_u64, |state, _: u64| {
        *state = *state * 48_271 % 2_147_483_647;
        Some(*state % 100)
    });
    let mut text = "min\n s0 + s1 + s2 + s3 + s4 + s5 + s6\nst\n".to_owned();
    for row in 0..7 {
        let weights: Vec<_> = random.by_ref().take(60).collect();
        text.extend(
            weights.iter().enumerate().map(|(column, weight)| format!(" {weight} x{column} +")),
        );
        text += &format!(" s{row} = {}\n", weights.iter().sum::<u64>() / 2);
    }
    text += &format!(
        "binary\n{}end\n",
        (0..60).map(|column| format!(" x{column}\n")).collect::<String>()
    );

    let folder = Folder::new();
    let arguments = format!("solve hard.lp --trace --time-limit 300 -o a.json {flags}");
    let mut command = folder.write("hard.lp", text).command(&arguments);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut trace = BufReader::new(child.stderr.take().unwrap()).lines();
    trace.next().unwrap().unwrap();
    send(signal, &child);
    assert!(trace.all(|line| !line.unwrap().contains("panicked")));
    let code = child.wait().unwrap().code();
    let answer: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    assert!(
        matches!(
            (code, answer["status"].as_str()),
            (Some(0), Some("feasible")) | (Some(5), Some("limit"))
        ),
        "{answer}"
    );
    assert!(answer["seconds"].as_f64() < Some(300.0));
    assert_eq!(folder.verify("hard.lp", &answer).code, 0);
    folder
}

#[test]
fn the_worker_does_not_outlive_a_killed_command() {
    let folder = Folder::new();
    let mut command = folder.command("knapsack -");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&vec![b'\n'; 1 << 21]).unwrap();
    child.kill().unwrap();
    // This reads to the end of standard output, which the worker holds too.
    assert!(child.wait_with_output().unwrap().stdout.is_empty());
}

#[test]
fn a_million_scenarios_and_a_complete_network_end_with_an_answer_in_a_gigabyte() {
    let folder = Folder::new();
    let pairs = || (0..300).flat_map(|u| (0..u).map(move |v| (u, v)));
    let rows = |spread| -> String {
        pairs().map(|(u, v)| format!("{u},{v},{}\n", 1 + (u * v + u) % spread)).collect()
    };
    let tables = format!("from,to,cost\n{}\nfrom,to,requirement\n{}", rows(97), rows(89));
    folder.write("complete.csv", tables);
    for job in ["solve fixtures/trust/sp.cor", "network complete.csv"] {
        let arguments = format!("{job} --threads 1 --time-limit 1 --json");
        let run = run_after(&folder, "ulimit -v 1000000", &arguments);
        assert!(matches!(run.code, 0 | 5) && run.out.ends_with("}\n"), "{job}: {}", run.err);
    }
}

#[test]
fn an_allocation_that_fails_ends_in_one_line() {
    let folder = Folder::new();
    folder.write("many.json", format!("{{\"stock\":10,\"pieces\":[{}1]}}", "1,".repeat(8_000_000)));
    let run = run_after(&folder, "ulimit -v 250000", "cutstock many.json -o a.json");
    let line = "error: the problem needs more memory than this process may have\n";
    assert_eq!((run.code, run.err.as_str()), (1, line));
    assert_eq!(files(&folder), ["fixtures", "many.json"]);
}

#[test]
fn claims_and_sizes_past_the_limits_are_refused_within_a_gigabyte() {
    let folder = Folder::new();
    let refusal = |command: &str, file: &str| {
        let run = run_after(&folder, "ulimit -v 1000000", &format!("{command} {file}"));
        assert_eq!(run.code, 1, "{command}\n{run}");
        format!("{command}: {}", run.err.lines().next().unwrap())
    };
    let claims = [
        ("knapsack", "49000000 10\n1 1\n"),
        ("knapsack", "capacity,1e19\nvalue,weight\n1,1\n"),
        ("cutstock", "49000000\n100\n20\n"),
        ("maxflow", "p max 2 49000000\nn 1 s\nn 2 t\na 1 2 1\n"),
        ("cuttree", "p max 900000000 1\na 1 2 1\n"),
        ("locate", "40000 40000\n10 10\n"),
        ("lotsize", "40000 40000\n1\n100\n"),
    ];
    let mut messages = Vec::from(claims.map(|(command, text)| {
        folder.write("claim", text);
        refusal(command, "claim")
    }));
    File::create(folder.path("huge")).unwrap().set_len(2 << 30).unwrap();
    messages.push(refusal("solve", "huge"));
    folder.write(
        "wide.csv",
        format!("capacity,1\nvalue,weight\n{}", format!("{}1\n", ",".repeat(9999)).repeat(1100)),
    );
    messages.push(refusal("knapsack", "wide.csv"));
    insta::assert_snapshot!(messages.join("\n"));
}
