//! The tasks that need Python.

use std::fs;
use std::path::{Path, PathBuf};

use crate::FEATURES;
use crate::process::{self, Result, cargo, command, root, run};

pub(crate) const EXTENSION: &str = "gomory-python/extension";

/// Tests the installed wheel, whose module is linked from what `cargo xtask test` has built.
pub(crate) fn test(arguments: &[String]) -> Result {
    let python = install("dev")?;
    run(command(python).args(["-m", "pytest", "-q", "-p", "no:cacheprovider"]).args(arguments))
}

pub(crate) fn lint() -> Result {
    let features = format!("{FEATURES},{EXTENSION}");
    let clippy = format!("clippy --locked --workspace --all-targets --features {features}");
    run(cargo(&clippy).args(["--", "-D", "warnings"]))
}

pub(crate) fn bench() -> Result {
    let python = install("release")?;
    run(command(&python).args(["-m", "pip", "install", "--quiet", "highspy==1.16.1"]))?;
    // Without `-P` the folder of the script would offer the package with no module built.
    run(command(python).args(["-P", "python/benchmark.py"]))
}

/// The interpreter of a virtual environment in `folder` that has the packages listed in `wanted`.
pub(crate) fn environment(folder: &Path, wanted: &Path) -> Result<PathBuf> {
    let (python, installed) = (folder.join("bin/python"), folder.join("requirements.txt"));
    if fs::read(&installed).ok() != Some(fs::read(wanted)?) {
        eprintln!("Installing {} into {}", wanted.display(), folder.display());
        run(command("python3").args(["-m", "venv"]).arg(folder))?;
        run(pip(&python).arg("--requirement").arg(wanted))?;
        fs::copy(wanted, installed)?;
    }
    Ok(python)
}

fn pip(python: &Path) -> std::process::Command {
    let mut pip = command(python);
    pip.args(["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check"]);
    pip
}

/// Builds the wheel, and returns the interpreter of an environment that has it.
fn install(profile: &str) -> Result<PathBuf> {
    let folder = process::target()?.join("python");
    let python = environment(&folder, &root().join("python/tests/requirements.txt"))?;
    let wheels = folder.join("wheels");
    _ = fs::remove_dir_all(&wheels);
    let mut maturin = command(folder.join("bin/maturin"));
    maturin.args(["build", "--quiet", "--profile", profile, "--interpreter"]).arg(&python);
    if profile == "dev" {
        maturin.env("GOMORY_CARGO", cargo("").get_program()).env("GOMORY_FEATURES", FEATURES);
        maturin.env("CARGO", root().join("xtask/cargo-for-maturin.sh"));
        maturin.args(["--compression-method", "stored"]);
    }
    run(maturin.arg("--out").arg(&wheels))?;
    let wheel = fs::read_dir(wheels)?.next().ok_or("maturin made no wheel")??.path();
    run(pip(&python).args(["--force-reinstall", "--no-index"]).arg(wheel))?;
    Ok(python)
}
