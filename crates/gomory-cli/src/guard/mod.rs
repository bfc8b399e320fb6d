//! What ends a command from outside: Ctrl-C, SIGTERM and a lack of memory.
//!
//! During a solve, each of them ends it with the best found so far. At any other time a signal ends
//! the process. Memory that runs out too suddenly for that is the [`supervisor`]'s to report. A limit
//! that the solve does not see in time is the [`backstop`]'s.

pub(crate) mod backstop;
mod memory;
#[cfg(unix)]
pub(crate) mod supervisor;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use gomory::{Cancel, Limit};
use signal_hook::consts::{SIGINT, SIGTERM};

use self::memory::Allowance;

/// The time between two looks at the signals and the memory.
const POLL: Duration = Duration::from_millis(10);
/// Signals this close together are one request: a terminal, `timeout` and the supervisor may each
/// deliver it.
const ECHO: Duration = Duration::from_millis(500);
const SIGNALS: [i32; 2] = [SIGINT, SIGTERM];

/// The switch of the solve whose answer is not yet saved. No signal acts while this is locked.
static RUNNING: Mutex<Option<Cancel>> = Mutex::new(None);

/// Starts the thread that watches. Without it signals just kill, which is no reason not to work.
pub(crate) fn install() {
    let pending = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&pending);
    if thread::Builder::new().spawn(move || watch(&seen)).is_ok() {
        for signal in SIGNALS {
            let _ = signal_hook::flag::register_usize(signal, pending.clone(), signal as usize);
        }
    }
}

fn watch(pending: &AtomicUsize) -> ! {
    let mut allowance = None;
    let mut asked: Option<Instant> = None;
    loop {
        thread::sleep(POLL);
        let running = hold();
        #[cfg(unix)]
        if supervisor::is_gone() {
            exit_on(signal_hook::consts::SIGKILL);
        }
        match (pending.swap(0, Ordering::Relaxed), &*running, asked) {
            (0, Some(cancel), _) => {
                if allowance.get_or_insert_with(Allowance::find).is_nearly_spent() {
                    cancel.cancel_for(Limit::Memory);
                }
            }
            (0, ..) => {}
            (_, Some(cancel), None) => {
                cancel.cancel();
                asked = Some(Instant::now());
            }
            (.., Some(asked)) if asked.elapsed() < ECHO => {}
            (signal, ..) => exit_on(signal as i32),
        }
        let is_cancelled = running.as_ref().is_some_and(Cancel::is_cancelled);
        drop(running);
        let reason = if asked.is_some() { Limit::Cancelled } else { Limit::Memory };
        backstop::poll(is_cancelled.then_some(reason));
    }
}

/// Exits with the code that a shell reports for a process that `signal` killed.
fn exit_on(signal: i32) -> ! {
    std::process::exit(128 + signal)
}

/// Makes signals wait for as long as the guard lives.
pub(crate) fn hold() -> MutexGuard<'static, Option<Cancel>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the next signal, or a lack of memory, switch `cancel`. With `None`, a signal ends the process.
pub(crate) fn divert(cancel: Option<Cancel>) {
    *hold() = cancel;
}
