//! Builds the command, installs the peers, and hands over to a script in `compare/`.

use std::process::Command;

use crate::process::{self, Result, cargo, root};
use crate::python;

pub(crate) fn run(arguments: &[String]) -> Result {
    let (scripts, target) = (root().join("xtask/compare"), process::target()?);
    let cache = target.join("compare");
    let python = python::environment(&cache, &scripts.join("requirements.txt"))?;
    process::run(&mut cargo("build --locked --release --package gomory-cli"))?;

    // It runs in the caller's folder, to which DIR is relative.
    let (script, arguments) = match arguments {
        [first, rest @ ..] if first == "plans" => ("compact.py", rest),
        _ => ("compare.py", arguments),
    };
    let mut compare = Command::new(python);
    compare.arg("-B").arg(scripts.join(script)).args(arguments);
    compare.arg("--gomory").arg(target.join("release/gomory")).env("COMPARE_CACHE", cache);
    process::run(compare.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1"))
}
