//! The ranks of `MPI_COMM_WORLD`, behind the batch interface.
//!
//! Every exchange starts with the leader's broadcast of a length. A negative one says that the
//! leader has finished, so no rank waits for a question that will never come.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ThreadId};

use gomory_master::{Ranks, Workers};
use mpi::Threading;
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Root};

const FINISHED: i64 = -1;
/// The exit code of a job that had to be ended.
const ABORTED: i32 = 1;

/// Why MPI cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// MPI starts only once in a process.
    #[error("MPI was started before")]
    Started,
    /// The library does not allow a process to have other threads.
    #[error("this MPI library does not support threads")]
    Threads,
}

/// This process's part in an MPI job. Dropping it ends that part, and MPI with it.
pub struct World {
    link: Arc<Link>,
    _universe: Universe,
}

impl World {
    /// Starts MPI. Solves that use it must be called from this thread.
    pub fn join() -> Result<Self, Error> {
        let (universe, threading) =
            mpi::initialize_with_threading(Threading::Funneled).ok_or(Error::Started)?;
        if threading < Threading::Funneled {
            return Err(Error::Threads);
        }
        let world = universe.world();
        let (rank, count) = (world.rank() as usize, world.size() as usize);
        let link = Link { rank, count, thread: thread::current().id(), is_over: false.into() };
        Ok(Self { link: Arc::new(link), _universe: universe })
    }

    /// All ranks, each with all its cores, for a solver's option `workers`.
    pub fn workers(&self) -> Workers {
        Workers::default().ranks(self.ranks())
    }

    /// The bare exchanges between the ranks.
    pub fn ranks(&self) -> Arc<dyn Ranks> {
        self.link.clone()
    }

    /// The same as dropping it. A rank other than 0 waits until the leader has finished. If the
    /// leader asks it a question instead, `deserted` is called and the whole job is ended.
    pub fn leave(self, deserted: impl FnOnce()) {
        self.link.finish(deserted);
    }
}

impl Drop for World {
    fn drop(&mut self) {
        self.link.finish(|| {});
    }
}

impl fmt::Debug for World {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.link.fmt(out)
    }
}

#[derive(Debug)]
struct Link {
    rank: usize,
    count: usize,
    thread: ThreadId,
    is_over: AtomicBool,
}

impl Link {
    fn world(&self) -> SimpleCommunicator {
        assert!(
            thread::current().id() == self.thread,
            "MPI must be used by the thread that joined"
        );
        SimpleCommunicator::world()
    }

    /// The leader's `length`, or `None` from the time that it has finished.
    fn announce(&self, mut length: i64) -> Option<usize> {
        if self.is_over.load(Ordering::Relaxed) {
            return None;
        }
        self.world().process_at_rank(0).broadcast_into(&mut length);
        self.is_over.store(length == FINISHED, Ordering::Relaxed);
        usize::try_from(length).ok()
    }

    fn finish(&self, deserted: impl FnOnce()) {
        if thread::panicking() {
            self.world().abort(ABORTED);
        }
        // An empty message only closes a batch, which needed nothing from this rank.
        while let Some(length) = self.announce(FINISHED) {
            if length > 0 {
                deserted();
                self.world().abort(ABORTED);
            }
        }
    }
}

impl Ranks for Link {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.count
    }

    fn broadcast(&self, message: &mut Vec<f64>) {
        message.resize(self.announce(message.len() as i64).unwrap_or(0), 0.0);
        if !message.is_empty() {
            self.world().process_at_rank(0).broadcast_into(&mut message[..]);
        }
    }

    fn gather(&self, message: &[f64]) -> Vec<Vec<f64>> {
        const TOO_LONG: &str = "MPI gathers at most 2³¹ numbers at once";
        assert!(!self.is_over.load(Ordering::Relaxed), "the workers have outlived their world");
        let (world, length) = (self.world(), i32::try_from(message.len()).expect(TOO_LONG));
        let leader = world.process_at_rank(0);
        if self.rank != 0 {
            leader.gather_into(&length);
            leader.gather_varcount_into(message);
            return Vec::new();
        }
        let (mut lengths, mut starts) = (vec![0; self.count], vec![0_i32]);
        leader.gather_into_root(&length, &mut lengths[..]);
        for (rank, &length) in lengths.iter().enumerate() {
            starts.push(starts[rank].checked_add(length).expect(TOO_LONG));
        }
        let mut all = vec![0.0; starts[self.count] as usize];
        let mut places = PartitionMut::new(&mut all[..], &lengths[..], &starts[..self.count]);
        leader.gather_varcount_into_root(message, &mut places);
        starts.windows(2).map(|ends| all[ends[0] as usize..ends[1] as usize].to_vec()).collect()
    }
}
