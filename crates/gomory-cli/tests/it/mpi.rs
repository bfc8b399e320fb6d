//! Real `mpirun`, on this machine alone.

use std::fmt::Write;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Folder, Run, repository};

const BAKERY: &str = "solve fixtures/smps/bakery.cor --threads 1";

/// A folder with a copy of the command, which any user can run there.
fn folder() -> Folder {
    let folder = Folder::new();
    // Another test's child could inherit a file that this process writes, and keep it from running.
    let copy =
        Command::new("cp").arg(env!("CARGO_BIN_EXE_gomory")).arg(folder.path("gomory")).status();
    assert!(copy.unwrap().success());
    fs::set_permissions(folder.path(""), fs::Permissions::from_mode(0o777)).unwrap();
    folder
}

/// `mpirun` with a line of shell for each rank.
fn mpirun(folder: &Folder, ranks: usize, line: &str) -> Command {
    let mut command = Command::new(repository(".ci/mpirun"));
    command
        .args([&ranks.to_string(), "sh", "-c", line])
        .current_dir(folder.path(""))
        .stdin(Stdio::null());
    command
}

fn run(folder: &Folder, ranks: usize, arguments: &str) -> Run {
    let output = mpirun(folder, ranks, &format!("exec ./gomory {arguments}")).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

/// The exit code and the answer, without its time.
fn answer(run: &Run) -> (i32, Value) {
    let mut answer: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run}"));
    answer["seconds"] = json!(0);
    (run.code, answer)
}

/// Five workshops that share a number of hours.
fn write_blocks(folder: &Folder, name: &str, hours: u32) {
    let (mut profit, mut shared, mut rows, mut blocks) =
        (String::new(), String::new(), String::new(), String::new());
    for shop in 1..=5 {
        write!(profit, " + {} a{shop} + 4 b{shop}", 2 + shop).unwrap();
        write!(shared, " + {shop} a{shop} + 3 b{shop}").unwrap();
        writeln!(rows, "most{shop}: 2 a{shop} + b{shop} <= 9\nleast{shop}: a{shop} + b{shop} >= 1")
            .unwrap();
        writeln!(blocks, "BLOCK {shop}\nmost{shop}\nleast{shop}").unwrap();
    }
    folder.write(
        &format!("{name}.lp"),
        format!("max\n{profit}\nst\nhours: {shared} <= {hours}\n{rows}end\n"),
    );
    folder.write(&format!("{name}.dec"), format!("NBLOCKS\n5\n{blocks}MASTERCONSS\nhours\n"));
}

#[test]
fn ranks_give_the_answer_of_one_process() {
    let folder = folder();
    write_blocks(&folder, "roomy", 40);
    write_blocks(&folder, "tight", 5);
    let core = folder.read("fixtures/smps/bakery.cor");
    folder.write(
        "short.cor",
        core.replace("BOUNDS\n", "BOUNDS\n UP BND buyloaf 1\n UP BND flour 150\n"),
    );
    for (arguments, code) in [
        (BAKERY, 0),
        ("solve fixtures/smps/bakery.cor --relax --sample 500 --threads 2", 0),
        (&format!("{BAKERY} --method direct"), 0),
        ("solve short.cor fixtures/smps/bakery.tim fixtures/smps/bakery.sto", 3),
        ("solve roomy.lp --method dantzig-wolfe", 0),
        ("solve tight.lp --method dantzig-wolfe", 3),
        ("locate fixtures/location/orlib.txt", 0),
    ] {
        let arguments = format!("{arguments} --json");
        let alone = answer(&folder.run(&arguments));
        assert_eq!(alone.0, code, "{arguments}");
        for ranks in 1..=3 {
            assert_eq!(
                answer(&run(&folder, ranks, &arguments)),
                alone,
                "{arguments} on {ranks} ranks"
            );
        }
    }
}

#[test]
fn a_limit_or_a_bad_input_ends_every_rank_with_one_message() {
    let folder = folder();
    let (code, stopped) = answer(&run(&folder, 3, &format!("{BAKERY} --time-limit 0 --json")));
    assert_eq!((code, &stopped["status"]), (5, &json!("limit")));
    folder.write("bad.lp", "min\nx +\nst\n<= <=\n");
    for (arguments, code) in [
        ("solve bad.lp", 1),
        ("solve bad.lp --no-such-flag", 2),
        (&format!("{BAKERY} --checkpoint bad.lp"), 1),
    ] {
        let run = run(&folder, 3, arguments);
        assert_eq!(
            (run.code, run.err.matches("error:").count(), &run.out[..]),
            (code, 1, ""),
            "{run}"
        );
    }
}

#[test]
fn a_rank_that_cannot_read_the_input_ends_the_job() {
    let folder = folder();
    let line = format!(
        "[ $OMPI_COMM_WORLD_RANK = 1 ] && cd fixtures; exec {} {BAKERY}",
        folder.path("gomory").display()
    );
    let output = mpirun(&folder, 2, &line).output().unwrap();
    let told = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && told.contains("rank 1 cannot do its share"), "{told}");
}

#[test]
fn a_lost_rank_ends_the_job_and_the_checkpoint_carries_it_on() {
    let folder = folder();
    let solve = format!("{BAKERY} --relax --sample 40000");
    let saving = format!("{solve} --checkpoint saved --checkpoint-every 0");
    let line = format!("echo $$ > pid$OMPI_COMM_WORLD_RANK; exec ./gomory {saving}");
    let mut job =
        mpirun(&folder, 2, &line).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    while !folder.path("saved").exists() {
        assert!(job.try_wait().unwrap().is_none(), "the job ended before its first checkpoint");
        std::thread::sleep(Duration::from_millis(2));
    }
    let ended = Command::new("sh")
        .args(["-c", &format!("kill -KILL {}", folder.read("pid1").trim())])
        .status();
    assert!(ended.unwrap().success());
    let output = job.wait_with_output().unwrap();
    assert!(!output.status.success() && output.stdout.is_empty());

    let objective = |run: &Run| {
        assert!(run.out.contains("optimal"), "{run}");
        let line = run.out.lines().find_map(|line| line.strip_prefix("Objective:"));
        line.unwrap().trim().parse::<f64>().unwrap()
    };
    let whole = objective(&folder.run(&solve));
    for resumed in [run(&folder, 3, &saving), folder.run(&saving)] {
        assert!(resumed.err.contains("going on from saved"), "{resumed}");
        assert!(gomory::relative_gap(objective(&resumed), whole) < 1e-6);
    }
}
