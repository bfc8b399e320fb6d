//! The tasks that need MPI, which no other task does.

use std::fs;
use std::process::Stdio;

use crate::process::{self, Result, cargo, run};

pub(crate) const FEATURES: &str = "gomory-cli/mpi,gomory-mpi/mpi";

/// The same packages and features as the other tasks have, so that little is built again.
fn packages() -> String {
    format!("--locked --workspace --features {},{FEATURES}", crate::FEATURES)
}

/// The command's tests under `mpirun`, and a library user's program on 1, 2 and 3 ranks.
pub(crate) fn test() -> Result {
    run(&mut cargo(&format!("test {} --exclude gomory-benches --test it mpi::", packages())))?;
    run(&mut cargo(&format!("test {} --exclude gomory-benches --doc mpi", packages())))?;
    for ranks in 1..=3 {
        let printed = example("dev", "newsvendor", ranks)?;
        if printed != "expected cost 87.00\n" {
            return Err(format!("on {ranks} ranks, the example printed: {printed}").into());
        }
    }
    Ok(())
}

pub(crate) fn lint() -> Result {
    run(&mut cargo(&format!("clippy {} --all-targets -- -D warnings", packages())))
}

/// The same solve on one rank and on two, each with one thread: the fastest of three runs in turn.
pub(crate) fn bench() -> Result {
    let mut fastest = [(); 2].map(|()| (f64::INFINITY, String::new()));
    for ranks in [1, 2].repeat(3) {
        let printed = example("release", "scaling", ranks)?;
        let seconds = printed.lines().find_map(|line| line.strip_prefix("seconds "));
        let seconds: f64 = seconds.ok_or("the solve found no solution")?.parse()?;
        if seconds < fastest[ranks - 1].0 {
            fastest[ranks - 1] = (seconds, printed);
        }
    }
    for (ranks, (_, printed)) in (1..).zip(&fastest) {
        println!("With -n {ranks}:");
        printed.lines().for_each(|line| println!("  {line}"));
    }
    println!("Two ranks are {:.2} times as fast as one.", fastest[0].0 / fastest[1].0);
    Ok(())
}

/// Builds and runs an example of `gomory-mpi`, from a folder that any user can read.
fn example(profile: &str, name: &str, ranks: usize) -> Result<String> {
    let build = format!(
        "build {} --exclude gomory-benches --profile {profile} --example {name}",
        packages()
    );
    run(&mut cargo(&build))?;
    let built =
        process::target()?.join(profile.replace("dev", "debug")).join("examples").join(name);
    let folder = std::env::temp_dir().join(format!("gomory-mpi-{}", std::process::id()));
    fs::create_dir(&folder)?;
    let output = fs::copy(built, folder.join(name)).and_then(|_| {
        let mut mpirun = process::command(process::root().join(".ci/mpirun"));
        mpirun.arg(ranks.to_string()).arg(folder.join(name)).current_dir(&folder);
        mpirun.stderr(Stdio::inherit()).output()
    });
    fs::remove_dir_all(&folder)?;
    let output = output?;
    if !output.status.success() {
        return Err(format!("{name} on {ranks} ranks: {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
