//! `--checkpoint`: a file from which a decomposition goes on.

use std::fmt::Debug;
use std::path::PathBuf;
use std::time::Duration;

use gomory::formats::Input;
use gomory::master::{Checkpoint, Checkpoints};
use gomory::solve;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::{Args, Choice};
use crate::output::Output;
use crate::{Failure, Result, Session, flags, ranks};

/// The version of the file's layout, and of the meaning of the solvers' records.
const FORMAT: u64 = 1;

#[derive(Debug, clap::Args)]
#[group(id = "saving")]
#[command(next_help_heading = "Decomposition")]
pub(super) struct Flags {
    /// Save the master's cuts or columns here at intervals, and go on from them if the file exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,

    /// The time between two checkpoints [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = flags::non_negative, requires = "checkpoint")]
    checkpoint_every: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct File {
    checkpoint_format: u64,
    /// Of the input, and of the options that define the problem and its master.
    fingerprint: String,
    /// Of the numbers below, which a solve takes on trust.
    checksum: String,
    found: Vec<Vec<f64>>,
    incumbent: Option<Vec<f64>>,
    bound: Option<f64>,
}

impl Flags {
    /// The solve's options. `more` is whatever defines the master beside the inputs' text, and
    /// `auto_is_benders` says that the default method has one.
    pub(super) fn apply(
        &self,
        args: &Args,
        session: &Session<'_>,
        inputs: &[&Input],
        more: &dyn Debug,
        auto_is_benders: bool,
    ) -> Result<solve::Options> {
        let options = args.options().workers(ranks::workers());
        let Some(path) = self.checkpoint.as_ref().filter(|_| ranks::leads()) else {
            return Ok(options);
        };
        let method = match args.method {
            Choice::Auto if auto_is_benders => Choice::Benders,
            Choice::Benders | Choice::DantzigWolfe => args.method,
            _ => {
                return Err(Failure::usage("--checkpoint needs --method benders or dantzig-wolfe"));
            }
        };
        let mut hash = Xxh3::new();
        hash.update(format!("{method:?} {} {more:?}", args.relax.relax).as_bytes());
        #[cfg(feature = "benders")]
        hash.update(args.rows.master.join(",").as_bytes());
        for input in inputs {
            hash.update(input.text()?.as_bytes());
        }
        let (fingerprint, output) = (format!("{:032x}", hash.digest128()), Output::json(path));
        args.common.outputs.iter().try_for_each(|other| other.check_is_not(path))?;
        output.check_is_writable()?;
        let mut checkpoints = Checkpoints::default();
        if path.exists() {
            let name = path.display();
            let refusal = |cause: &str| Failure::input(format!("{name}: {cause}"));
            let bytes = std::fs::read(path)
                .map_err(|error| refusal(&format!("cannot be read: {error}")))?;
            let checkpoint = read(&bytes, &fingerprint).map_err(refusal)?;
            let count = checkpoint.found.len();
            session.note(&format!("going on from {name}, with {count} cuts or columns"));
            checkpoints = checkpoints.resume(checkpoint);
        }
        // A solve is worth more than its checkpoint, so a full disk is reported and no more.
        let mut has_failed = false;
        let save = move |checkpoint: &Checkpoint| {
            if let Err(failure) = output.write(write(checkpoint, &fingerprint).as_bytes())
                && !std::mem::replace(&mut has_failed, true)
            {
                failure.report();
            }
        };
        let interval = Duration::try_from_secs_f64(self.checkpoint_every.unwrap_or(60.0));
        Ok(options.checkpoints(checkpoints.every(interval.unwrap_or(Duration::MAX), save)))
    }
}

fn checksum(checkpoint: &Checkpoint) -> String {
    let mut hash = Xxh3::new();
    let records = checkpoint.found.iter().chain(&checkpoint.incumbent).map(Vec::as_slice);
    for record in records.chain([checkpoint.bound.as_slice()]) {
        hash.update(&(record.len() as u64).to_le_bytes());
        record.iter().for_each(|number| hash.update(&number.to_le_bytes()));
    }
    format!("{:016x}", hash.digest())
}

fn write(checkpoint: &Checkpoint, fingerprint: &str) -> String {
    let Checkpoint { found, incumbent, bound, .. } = checkpoint.clone();
    let (fingerprint, checksum) = (fingerprint.to_owned(), checksum(checkpoint));
    crate::json::text(&File {
        checkpoint_format: FORMAT,
        fingerprint,
        checksum,
        found,
        incumbent,
        bound,
    })
}

fn read(bytes: &[u8], fingerprint: &str) -> Result<Checkpoint, &'static str> {
    #[derive(Deserialize)]
    struct Head {
        checkpoint_format: u64,
    }
    let head: Head =
        serde_json::from_slice(bytes).or(Err("this is no checkpoint, or a damaged one"))?;
    if head.checkpoint_format != FORMAT {
        return Err("this version reads only checkpoints of format 1");
    }
    let file: File = serde_json::from_slice(bytes).or(Err("the checkpoint is damaged"))?;
    if file.fingerprint != fingerprint {
        return Err("this is the checkpoint of another problem or method");
    }
    let mut checkpoint = Checkpoint::default();
    (checkpoint.found, checkpoint.incumbent, checkpoint.bound) =
        (file.found, file.incumbent, file.bound);
    if checksum(&checkpoint) == file.checksum {
        Ok(checkpoint)
    } else {
        Err("the checkpoint is damaged")
    }
}
