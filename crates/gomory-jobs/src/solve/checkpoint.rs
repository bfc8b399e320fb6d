//! The file from which a decomposition goes on.

use std::fmt::Debug;
use std::time::Duration;

use gomory::master::{Checkpoint, Checkpoints};
use gomory::solve::Approach;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::Options;
use crate::{Error, Input, Result};

/// The version of the file's layout, and of the meaning of the solvers' records.
const FORMAT: u64 = 1;

/// Where a decomposition keeps the cuts or columns of its master. The caller does the storing.
pub struct CheckpointFile {
    name: String,
    content: Option<Vec<u8>>,
    interval: Duration,
    save: Box<dyn FnMut(&str) + Send>,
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

impl CheckpointFile {
    /// Hands `save` the file's new text at intervals and when the solve ends. `name` is for messages.
    pub fn new(name: impl Into<String>, save: impl FnMut(&str) + Send + 'static) -> Self {
        let interval = Duration::from_secs(60);
        Self { name: name.into(), content: None, interval, save: Box::new(save) }
    }

    /// Goes on from what an earlier solve saved. That of another problem or method is refused.
    #[must_use]
    pub fn resume(self, content: Vec<u8>) -> Self {
        Self { content: Some(content), ..self }
    }

    /// Sets the time between two checkpoints. Default: a minute.
    #[must_use]
    pub fn every(self, interval: Duration) -> Self {
        Self { interval, ..self }
    }

    pub(super) fn open(self, fingerprint: String, notes: &mut Vec<String>) -> Result<Checkpoints> {
        let Self { name, content, interval, mut save } = self;
        let mut checkpoints = Checkpoints::default();
        if let Some(content) = content {
            let checkpoint = read(&content, &fingerprint)
                .map_err(|cause| Error::problem(format!("{name}: {cause}")))?;
            let count = checkpoint.found.len();
            notes.push(format!("going on from {name}, with {count} cuts or columns"));
            checkpoints = checkpoints.resume(checkpoint);
        }
        Ok(checkpoints.every(interval, move |checkpoint| save(&write(checkpoint, &fingerprint))))
    }
}

impl Debug for CheckpointFile {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("CheckpointFile").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Identifies the master of `method`. `more` is whatever defines it beside the inputs' text.
pub(super) fn fingerprint(
    options: &Options,
    method: Approach,
    inputs: &[&Input],
    more: &dyn Debug,
) -> Result<String> {
    let method = match method {
        Approach::Benders => "Benders",
        Approach::DantzigWolfe => "DantzigWolfe",
        _ => return Err(Error::usage("--checkpoint needs --method benders or dantzig-wolfe")),
    };
    let mut hash = Xxh3::new();
    hash.update(format!("{method} {} {more:?}", options.relax).as_bytes());
    #[cfg(feature = "benders")]
    hash.update(options.master.join(",").as_bytes());
    for input in inputs {
        hash.update(input.text()?.as_bytes());
    }
    Ok(format!("{:032x}", hash.digest128()))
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
    crate::number::text(&File {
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
