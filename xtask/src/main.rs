//! Development tasks, run as `cargo xtask TASK`.
#![allow(clippy::print_stdout, clippy::print_stderr)]

mod bench;
mod compare;
mod compat;
mod layers;
mod mpi;
mod process;
mod python;
mod wasm;

use std::process::ExitCode;

use crate::process::{Result, cargo, run};

const USAGE: &str = "\
Usage: cargo xtask TASK

Tasks:
  test [FILTER]       Run the unit, property, doc and snapshot tests
  snapshots [FILTER]  Rewrite the snapshots that changed, for review with `git diff`
  bench [FILTER]      Run the benchmarks and print one table
  bench --against REV [FILTER]
                      The same, with each time beside that of a commit
  compat [CRATE...]   Check that the released API still stands, by cargo-semver-checks
  compare DIR         Time the command beside other solvers on a folder of instances
  compare plans       Time four generated plans beside HiGHS on their compact models
  lint                Check layers, formatting, clippy and rustdoc
  ci                  Run `test`, then `lint`

`test --mpi`, `lint --mpi` and `bench --mpi` do the same for the feature `mpi`, and need Open MPI.
`test --python` and `lint --python` check the Python package, and need Python 3.11 or later.
`lint --all` is `lint` with both of these at once.
`test --wasm` solves as WebAssembly, and needs Node and the target wasm32-unknown-unknown.
`bench --python` times the package beside highspy and SciPy.";

/// The features of every task, which are the same so that nothing is built twice.
const FEATURES: &str = "gomory-jobs/serde,gomory-python/shared-macros";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.split_first().map(|(task, rest)| (task.as_str(), rest)) {
        Some(("test", [flag])) if flag == "--mpi" => mpi::test(),
        Some(("lint", [flag])) if flag == "--mpi" => mpi::lint(),
        Some(("bench", [flag])) if flag == "--mpi" => mpi::bench(),
        Some(("test", [flag, more @ ..])) if flag == "--python" => python::test(more),
        Some(("lint", [flag])) if flag == "--python" => python::lint(),
        Some(("bench", [flag])) if flag == "--python" => python::bench(),
        Some(("test", [flag])) if flag == "--wasm" => wasm::test(),
        Some(("test", filter)) => test(filter, "no"),
        Some(("snapshots", filter)) => snapshots(filter),
        Some(("bench", [flag, revision, filter @ ..])) if flag == "--against" => {
            bench::against(revision, filter)
        }
        Some(("bench", [flag])) if flag == "--against" => Err("--against needs a commit".into()),
        Some(("bench", filter)) => bench::run(filter),
        Some(("compat", crates)) => compat::check(crates),
        Some(("compare", arguments @ [_, ..])) => compare::run(arguments),
        Some(("lint", [])) => lint(""),
        Some(("lint", [flag])) if flag == "--all" => {
            lint(&format!(",{},{}", mpi::FEATURES, python::EXTENSION))
        }
        Some(("ci", [])) => test(&[], "no").and_then(|()| lint("")),
        Some(("help" | "--help" | "-h", _)) => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// `update` is insta's rule for a snapshot that differs: `no` fails and shows the difference.
fn test(filter: &[String], update: &str) -> Result {
    let arguments = "test --locked --workspace --exclude gomory-benches --no-fail-fast";
    run(cargo(arguments).args(["--features", FEATURES]).args(filter).env("INSTA_UPDATE", update))
}

fn snapshots(filter: &[String]) -> Result {
    test(filter, "always")?;
    println!("Snapshots that changed, to review with `git diff`:");
    run(process::command("git").args(["status", "--short", "--", "*.snap"]))
}

/// `more` are further features, each after a comma.
fn lint(more: &str) -> Result {
    layers::check()?;
    run(&mut cargo("fmt --all --check"))?;
    let clippy = format!("clippy --locked --workspace --all-targets --features {FEATURES}{more}");
    run(cargo(&clippy).args(["--", "-D", "warnings"]))?;
    let doc = format!("doc --locked --workspace --no-deps --features {FEATURES}{more}");
    run(cargo(&doc).env("RUSTDOCFLAGS", "-D warnings"))
}
