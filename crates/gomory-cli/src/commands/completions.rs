//! `gomory completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, Exit, Result, terminal};

/// Print a script that completes commands and flags in a shell
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  gomory completions bash > ~/.local/share/bash-completion/completions/gomory"
)]
pub(crate) struct Args {
    /// The shell to complete in
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "gomory", &mut script);
    terminal::print(&script)?;
    Ok(Exit::Success)
}
