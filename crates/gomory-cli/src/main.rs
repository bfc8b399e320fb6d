//! The `gomory` command.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    let launcher = Vec::from_iter(env::current_exe().map(Into::into));
    gomory_cli::run(&launcher, &Vec::from_iter(env::args_os().skip(1))).into()
}
