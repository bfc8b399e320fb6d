//! Subproblems that are asked the same question, on threads and on other processes.
//!
//! Every process runs the same solver up to [`Batch::start`] and builds its share of the parts. From
//! there the leader, rank 0, goes on alone, and the others answer its questions until it is done.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use gomory_core::{Clock, Monitor};
use rayon::ThreadPool;
use rayon::prelude::*;

/// A subproblem that keeps its state, such as a basis, between questions. A closure is one.
pub trait Part: Send {
    /// Appends its answer to `reply`, which starts empty. Failures are answers too.
    ///
    /// If the answer depends only on the part's own past, threads and ranks cannot change it.
    fn answer(&mut self, question: &[f64], reply: &mut Vec<f64>, clock: &Clock);
}

impl<F: FnMut(&[f64], &mut Vec<f64>, &Clock) + Send> Part for F {
    fn answer(&mut self, question: &[f64], reply: &mut Vec<f64>, clock: &Clock) {
        self(question, reply, clock);
    }
}

/// Processes that run the same solve. `gomory-mpi` implements this for MPI.
///
/// Its methods are called only from the thread that called the solver.
pub trait Ranks: fmt::Debug + Send + Sync {
    /// This process's number. The leader is 0.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn count(&self) -> usize;

    /// Replaces `message` by the leader's. It is left empty if the leader has finished.
    fn broadcast(&self, message: &mut Vec<f64>);

    /// Returns every rank's `message` to the leader, by rank, and nothing to the others.
    fn gather(&self, message: &[f64]) -> Vec<Vec<f64>>;
}

/// Where the parts of a batch run. The default is all cores of this process.
#[derive(Clone, Debug, Default)]
pub struct Workers {
    threads: usize,
    ranks: Option<Arc<dyn Ranks>>,
}

impl Workers {
    /// Sets the threads of each process. With 1 no pool starts. Default: 0, for all cores.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Deals the parts out to these processes in turn. Default: this process has them all.
    #[must_use]
    pub fn ranks(mut self, ranks: Arc<dyn Ranks>) -> Self {
        self.ranks = (ranks.count() > 1).then_some(ranks);
        self
    }

    /// The same threads, in this process alone.
    #[must_use]
    pub fn alone(self) -> Self {
        Self { ranks: None, ..self }
    }

    /// Whether this process holds the master.
    pub fn leads(&self) -> bool {
        self.place().0 == 0
    }

    /// Whether this process builds the part of this number.
    pub fn holds(&self, part: usize) -> bool {
        let (rank, count) = self.place();
        part % count == rank
    }

    fn place(&self) -> (usize, usize) {
        self.ranks.as_ref().map_or((0, 1), |ranks| (ranks.rank(), ranks.count()))
    }
}

/// The leader's hold on numbered parts, wherever they live. Dropping it frees the other ranks.
pub struct Batch<P> {
    workers: Workers,
    pool: Option<ThreadPool>,
    /// Each part of this process, with its number and its last reply.
    share: Vec<(usize, P, Vec<f64>)>,
    replies: Vec<Vec<f64>>,
}

impl<P: Part> Batch<P> {
    /// Builds this process's share of `count` parts, and returns the batch to the leader.
    ///
    /// Any other rank answers questions here until the leader drops the batch, and gets `None`. So
    /// all ranks must start the same batches in the same order, one at a time.
    pub fn start(
        count: usize,
        workers: &Workers,
        build: impl Fn(usize) -> P + Sync,
    ) -> Option<Self> {
        let mine: Vec<usize> = (0..count).filter(|&part| workers.holds(part)).collect();
        // If the system refuses threads, this one does the work.
        let pool = gomory_core::threads::pool(workers.threads, mine.len()).unwrap_or_default();
        let build = |&part: &usize| (part, build(part), Vec::new());
        let share = match &pool {
            Some(pool) => pool.install(|| mine.par_iter().map(build).collect()),
            None => mine.iter().map(build).collect(),
        };
        let mut batch =
            Self { workers: workers.clone(), pool, share, replies: vec![Vec::new(); count] };
        if workers.leads() {
            return Some(batch);
        }
        batch.serve();
        None
    }

    /// The number of parts on all ranks.
    pub fn part_count(&self) -> usize {
        self.replies.len()
    }

    /// Asks every part, and returns the replies in the parts' order.
    pub fn ask(&mut self, question: &[f64], clock: &Clock) -> &[Vec<f64>] {
        self.ask_some(0..self.part_count(), question, clock)
    }

    /// Asks these parts, and returns their replies in order.
    ///
    /// # Panics
    /// If the range reaches past the last part.
    pub fn ask_some(
        &mut self,
        parts: Range<usize>,
        question: &[f64],
        clock: &Clock,
    ) -> &[Vec<f64>] {
        let ranks = self.workers.ranks.clone();
        if let Some(ranks) = &ranks {
            let left = clock.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
            let left = if clock.check().is_ok() { left } else { 0.0 };
            let head = [parts.start as f64, parts.end as f64, left];
            ranks.broadcast(&mut [&head, question].concat());
        }
        let asked = self.evaluate(&parts, question, clock);
        for (part, _, reply) in &mut self.share[asked] {
            std::mem::swap(&mut self.replies[*part], reply);
        }
        for message in ranks.map(|ranks| ranks.gather(&[])).unwrap_or_default() {
            let mut rest = message.as_slice();
            while let [part, length, tail @ ..] = rest {
                let (reply, next) = tail.split_at(*length as usize);
                reply.clone_into(&mut self.replies[*part as usize]);
                rest = next;
            }
        }
        &self.replies[parts]
    }

    /// Answers the leader, by the leader's clock, until it sends an empty message.
    fn serve(&mut self) {
        let Some(ranks) = self.workers.ranks.clone() else { return };
        let (mut message, mut packed) = (Vec::new(), Vec::new());
        loop {
            ranks.broadcast(&mut message);
            let [start, end, left, question @ ..] = message.as_slice() else { return };
            let left = Duration::try_from_secs_f64(*left).unwrap_or(Duration::MAX);
            let monitor = Monitor::default().time_limit(left);
            let asked = self.evaluate(&(*start as usize..*end as usize), question, monitor.clock());
            packed.clear();
            for (part, _, reply) in &self.share[asked] {
                packed.extend([*part as f64, reply.len() as f64]);
                packed.extend(reply);
            }
            ranks.gather(&packed);
        }
    }

    /// Asks those of `parts` that live here, and says where they are in the share.
    fn evaluate(&mut self, parts: &Range<usize>, question: &[f64], clock: &Clock) -> Range<usize> {
        let position = |number: usize| self.share.partition_point(|held| held.0 < number);
        let asked = position(parts.start)..position(parts.end);
        let answer = |(_, part, reply): &mut (usize, P, Vec<f64>)| {
            reply.clear();
            part.answer(question, reply, clock);
        };
        let share = &mut self.share[asked.clone()];
        match &self.pool {
            Some(pool) if share.len() > 1 => pool.install(|| share.par_iter_mut().for_each(answer)),
            _ => share.iter_mut().for_each(answer),
        }
        asked
    }
}

impl<P> Drop for Batch<P> {
    fn drop(&mut self) {
        // After a panic the other ranks may be in the middle of an exchange.
        if let Some(ranks) = &self.workers.ranks
            && self.workers.leads()
            && !std::thread::panicking()
        {
            ranks.broadcast(&mut Vec::new());
        }
    }
}

impl<P> fmt::Debug for Batch<P> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Batch").field("parts", &self.replies.len()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Barrier, Mutex};

    use super::*;

    /// Threads that stand for processes.
    #[derive(Debug)]
    struct Seat(usize, Arc<(Barrier, Mutex<Vec<Vec<f64>>>)>);

    impl Ranks for Seat {
        fn rank(&self) -> usize {
            self.0
        }

        fn count(&self) -> usize {
            3
        }

        fn broadcast(&self, message: &mut Vec<f64>) {
            *message = self.gather(message).swap_remove(0);
        }

        fn gather(&self, message: &[f64]) -> Vec<Vec<f64>> {
            let (barrier, table) = &*self.1;
            table.lock().unwrap()[self.0] = message.to_vec();
            barrier.wait();
            let all = table.lock().unwrap().clone();
            barrier.wait();
            all
        }
    }

    fn running_sums(workers: &Workers) -> Option<Vec<Vec<f64>>> {
        let mut batch = Batch::start(5, workers, |part| {
            assert!(workers.holds(part));
            let mut sum = 0.0;
            move |question: &[f64], reply: &mut Vec<f64>, _: &Clock| {
                sum += question[0];
                reply.resize(part, sum);
            }
        })?;
        assert_eq!(batch.ask_some(2..4, &[10.0], &Clock::default()).len(), 2);
        Some(batch.ask(&[1.0], &Clock::default()).to_vec())
    }

    #[test]
    fn threads_and_ranks_do_not_change_the_replies() {
        let sums = Some(vec![vec![], vec![1.0], vec![11.0; 2], vec![11.0; 3], vec![1.0; 4]]);
        assert_eq!(running_sums(&Workers::default().threads(1)), sums);
        assert_eq!(running_sums(&Workers::default().threads(3)), sums);
        let table = Arc::new((Barrier::new(3), Mutex::new(vec![Vec::new(); 3])));
        let seat = |rank| Workers::default().ranks(Arc::new(Seat(rank, table.clone())));
        std::thread::scope(|scope| {
            for workers in [seat(1), seat(2)] {
                scope.spawn(move || assert_eq!(running_sums(&workers), None));
            }
            assert_eq!(running_sums(&seat(0)), sums);
        });
    }
}
