//! The command on several ranks of MPI. Rank 0 alone prints and saves.

use std::sync::OnceLock;

#[cfg(feature = "decomposition")]
use gomory::master::Workers;

use crate::{Exit, Failure, Result};

/// This process's rank and the number of ranks, as the launcher tells them.
static PLACE: OnceLock<(usize, usize)> = OnceLock::new();
#[cfg(feature = "mpi")]
static WORKERS: OnceLock<Workers> = OnceLock::new();

/// Reads the variables of Open MPI, of MPICH and Intel MPI, and of Slurm with PMIx.
fn place() -> (usize, usize) {
    if crate::host::is_present() {
        return (0, 1);
    }
    const VARIABLES: [(&str, &str); 3] = [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("PMIX_RANK", "SLURM_STEP_NUM_TASKS"),
    ];
    let number = |name: &str| std::env::var(name).ok()?.parse().ok();
    let read = |(rank, count): (&str, &str)| number(rank).zip(number(count));
    *PLACE.get_or_init(|| VARIABLES.into_iter().find_map(read).unwrap_or((0, 1)))
}

/// Whether this process is the one that speaks.
pub(crate) fn leads() -> bool {
    place().0 == 0
}

/// Whether this process is the only rank.
pub(crate) fn is_alone() -> bool {
    place().1 <= 1
}

/// The processes that share a solve's subproblems.
#[cfg(feature = "decomposition")]
pub(crate) fn workers() -> Workers {
    #[cfg(feature = "mpi")]
    if let Some(workers) = WORKERS.get() {
        return workers.clone();
    }
    Workers::default()
}

/// Runs `command` on rank 0 alone.
#[cfg(not(feature = "mpi"))]
pub(crate) fn run(_is_shared: bool, command: impl FnOnce() -> Result<Exit>) -> Exit {
    match place() {
        (0, 0 | 1) => {}
        (0, count) => crate::terminal::tell(&format!(
            "note: this build lacks the feature `mpi`, so one of the {count} ranks does all the work"
        )),
        _ => return Exit::Success,
    }
    command().unwrap_or_else(Failure::report)
}

/// Runs `command` on every rank if it `is_shared`, and else on rank 0. The job's exit code is rank 0's.
#[cfg(feature = "mpi")]
pub(crate) fn run(is_shared: bool, command: impl FnOnce() -> Result<Exit>) -> Exit {
    if place().1 <= 1 {
        return command().unwrap_or_else(Failure::report);
    }
    let world = match gomory_mpi::World::join() {
        Ok(world) => world,
        Err(error) if leads() => return Failure::from(error).report(),
        Err(_) => return Exit::Success,
    };
    WORKERS.get_or_init(|| world.workers());
    if leads() {
        return command().unwrap_or_else(Failure::report);
    }
    // A failure that every rank meets is rank 0's to tell. One that it did not meet is told here.
    let failure = is_shared.then(command).and_then(Result::err);
    world.leave(|| {
        crate::terminal::tell(&format!("error: rank {} cannot do its share", place().0));
        failure.map(Failure::report);
    });
    Exit::Success
}
