//! What a long solve saves, so that a later one can go on from it.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use gomory_core::Clock;

/// A master's found rows or columns, the best solution and the bound, all as plain numbers.
///
/// Only the solver that made it knows what the numbers mean. They do not depend on threads or ranks.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Checkpoint {
    /// One record for each row or column.
    pub found: Vec<Vec<f64>>,
    /// The best solution.
    pub incumbent: Option<Vec<f64>>,
    /// The best bound, if it is finite.
    pub bound: Option<f64>,
}

type Listener = Box<dyn FnMut(&Checkpoint) + Send>;

/// The checkpoint that a solve begins from, and who is handed the next ones. The default is neither.
#[derive(Clone, Default)]
pub struct Checkpoints {
    resumed: Option<Arc<Checkpoint>>,
    interval: Duration,
    /// With a clock that started when it was last called.
    listener: Option<Arc<Mutex<(Listener, Clock)>>>,
}

impl Checkpoints {
    /// Begins from `checkpoint`. It is trusted to come from the same problem and solver.
    #[must_use]
    pub fn resume(mut self, checkpoint: Checkpoint) -> Self {
        self.resumed = Some(Arc::new(checkpoint));
        self
    }

    /// Hands `listener` a checkpoint whenever `interval` has passed, and when the solve ends.
    #[must_use]
    pub fn every(
        mut self,
        interval: Duration,
        listener: impl FnMut(&Checkpoint) + Send + 'static,
    ) -> Self {
        self.interval = interval;
        self.listener = Some(Arc::new(Mutex::new((Box::new(listener), Clock::default()))));
        self
    }

    /// The checkpoint to begin from.
    pub fn resumed(&self) -> Option<&Checkpoint> {
        self.resumed.as_deref()
    }

    /// For a solver to call in each round. `fill` runs only if a checkpoint is due.
    pub fn offer(&self, fill: impl FnOnce(&mut Checkpoint)) {
        self.save_after(self.interval, fill);
    }

    /// For a solver to call as it ends. `fill` runs if anyone listens.
    pub fn save(&self, fill: impl FnOnce(&mut Checkpoint)) {
        self.save_after(Duration::ZERO, fill);
    }

    fn save_after(&self, interval: Duration, fill: impl FnOnce(&mut Checkpoint)) {
        let Some(listener) = &self.listener else { return };
        let (listener, last) = &mut *listener.lock().unwrap_or_else(PoisonError::into_inner);
        if last.elapsed() >= interval {
            let mut checkpoint = Checkpoint::default();
            fill(&mut checkpoint);
            listener(&checkpoint);
            *last = Clock::default();
        }
    }
}

impl fmt::Debug for Checkpoints {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Checkpoints").field("interval", &self.interval).finish_non_exhaustive()
    }
}
