//! Checks that no public item of the released crates is gone or changed.

use std::process::Stdio;

use crate::process::{self, Result, cargo, run};

/// The commit of version 0.1.0, which also wrote `fixtures/released/`.
const RELEASED: &str = "4e8ff18";

/// The feature `mpi` needs Open MPI, so the crate behind it is left out.
const SKIPPED: [&str; 2] = ["gomory-cli", "gomory-mpi"];

pub(crate) fn check(crates: &[String]) -> Result {
    run(cargo("semver-checks --version").stdout(Stdio::null()))
        .map_err(|_| "this needs `cargo install --locked cargo-semver-checks`")?;
    let released = process::git(&["ls-tree", "--name-only", &format!("{RELEASED}:crates")])?;
    let released = released.lines().filter(|name| !SKIPPED.contains(name));
    let chosen: Vec<&str> = if crates.is_empty() {
        released.collect()
    } else {
        crates.iter().map(String::as_str).collect()
    };
    // Both versions are 0.1.0, and `minor` allows additions and deprecations only.
    let mut command = cargo(&format!(
        "semver-checks --baseline-rev {RELEASED} --release-type minor --all-features"
    ));
    run(command.args(chosen.into_iter().flat_map(|name| ["--package", name])))
}
