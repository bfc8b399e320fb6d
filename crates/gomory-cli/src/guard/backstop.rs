//! The end of a command that is busy where no clock is read, such as in a reader.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use gomory::{Clock, Limit, Monitor};

use crate::Exit;

/// How long a limit may go unseen. The rest of a second is for saving the answer `limit`.
const GRACE: Duration = Duration::from_millis(700);

static ARMED: Mutex<Option<Backstop>> = Mutex::new(None);

struct Backstop {
    /// The earliest limit that is known, and when it is reached.
    due: Option<(Instant, Limit)>,
    /// The solve's clock, once the inputs are read.
    clock: Option<Clock>,
    finish: Box<dyn FnOnce(Limit) -> Exit + Send>,
}

/// Waits for ever if the backstop has acted.
fn lock() -> MutexGuard<'static, Option<Backstop>> {
    ARMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has another thread call `finish` and end the process, if a limit goes unseen for too long.
pub(crate) fn arm(deadline: Option<Instant>, finish: impl FnOnce(Limit) -> Exit + Send + 'static) {
    let due = deadline.map(|deadline| (deadline, Limit::Time));
    *lock() = Some(Backstop { due, clock: None, finish: Box::new(finish) });
}

/// Leaves the end to a solve that has seen its limit on `clock`.
pub(crate) fn defer_to(clock: &Clock) {
    if let Some(backstop) = &mut *lock() {
        backstop.clock = Some(clock.clone());
    }
}

/// For when there is something to lose, such as a solution.
pub(crate) fn disarm() {
    *lock() = None;
}

/// Takes note of a limit that has just been `reached`, and acts on one that is overdue.
pub(super) fn poll(reached: Option<Limit>) {
    let (mut armed, now) = (lock(), Instant::now());
    let Some(Backstop { due, clock, .. }) = &mut *armed else { return };
    *due = due.iter().copied().chain(reached.map(|limit| (now, limit))).min_by_key(|due| due.0);
    let Some((_, limit)) = due.filter(|&(since, _)| now.duration_since(since) > GRACE) else {
        return;
    };
    let is_seen = clock.clone().is_some_and(|clock| Monitor::on(clock).stopped_by().is_some());
    if let Some(backstop) = armed.take().filter(|_| !is_seen) {
        std::process::exit((backstop.finish)(limit) as i32);
    }
}
