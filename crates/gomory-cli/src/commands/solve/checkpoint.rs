//! `--checkpoint`: a file from which a decomposition goes on.

use std::path::PathBuf;
use std::time::Duration;

use gomory_jobs::solve::CheckpointFile;

use crate::output::Output;
use crate::{Common, Failure, Result, flags, ranks};

#[derive(Debug, clap::Args)]
#[group(id = "saving")]
#[command(next_help_heading = "Decomposition")]
pub(super) struct Flags {
    /// Save the master's cuts or columns here at intervals, and go on from them if the file exists
    #[arg(long, value_name = "FILE")]
    pub(super) checkpoint: Option<PathBuf>,

    /// The time between two checkpoints [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = flags::non_negative, requires = "checkpoint")]
    checkpoint_every: Option<f64>,
}

impl Flags {
    /// Loads the file if it exists, and makes sure that it can be saved.
    pub(super) fn open(&self, common: &Common) -> Result<Option<CheckpointFile>> {
        let Some(path) = self.checkpoint.as_ref().filter(|_| ranks::leads()) else {
            return Ok(None);
        };
        let (name, output) = (path.display(), Output::json(path));
        common.outputs.iter().try_for_each(|other| other.check_is_not(path))?;
        output.check_is_writable()?;
        // A solve is worth more than its checkpoint, so a full disk is reported and no more.
        let mut has_failed = false;
        let mut file = CheckpointFile::new(name.to_string(), move |text| {
            if let Err(failure) = output.write(text.as_bytes())
                && !std::mem::replace(&mut has_failed, true)
            {
                failure.report();
            }
        });
        if let Some(seconds) = self.checkpoint_every {
            file = file.every(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        if path.exists() {
            let unreadable = |error| Failure::input(format!("{name}: cannot be read: {error}"));
            file = file.resume(std::fs::read(path).map_err(unreadable)?);
        }
        Ok(Some(file))
    }
}
