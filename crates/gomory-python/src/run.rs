//! Work without the interpreter's lock.
//!
//! It runs on a thread of its own. The caller's thread waits, looks for Ctrl-C and runs every
//! callback, so a callback can be interrupted and sees the caller's thread-local state.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use gomory::{Cancel, Monitor, Progress};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

use crate::errors::{guarded, input};

/// The time between two looks for a signal.
const POLL: Duration = Duration::from_millis(20);
/// The time between two reports of progress.
const REFRESH: Duration = Duration::from_millis(500);
/// Twice what a main thread usually has.
const STACK_BYTES: usize = 16 << 20;

type Callback = Box<dyn FnOnce(&Bound<'_, PyAny>) -> PyResult<()> + Send>;

/// The way back from a solve to the object that holds its callbacks.
#[derive(Clone)]
pub(crate) struct Caller {
    /// `None` says that the work is done.
    queue: Sender<Option<Callback>>,
    pub(crate) cancel: Cancel,
    /// Switched by an exception alone, after which the solve's outcome is thrown away.
    pub(crate) failure: Cancel,
}

impl Caller {
    /// Has the caller's thread run `callback`. After any exception it gives nothing, and the solve is cancelled.
    pub(crate) fn with<R: Send + 'static>(
        &self,
        callback: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<R> + Send + 'static,
    ) -> Option<R> {
        let (reply, replied) = mpsc::sync_channel(1);
        let callback: Callback =
            Box::new(move |hooks| callback(hooks).map(|value| _ = reply.send(value)));
        self.queue.send(Some(callback)).ok()?;
        replied.recv().ok()
    }

    /// Calls a method of the object.
    pub(crate) fn call<R>(
        &self,
        method: &'static str,
        arguments: impl for<'py> PyCallArgs<'py> + Send + 'static,
    ) -> Option<R>
    where
        R: for<'py> FromPyObjectOwned<'py> + Send + 'static,
    {
        self.with(move |hooks| hooks.call_method1(method, arguments)?.extract().map_err(Into::into))
    }
}

/// Runs `work`. The first exception of a callback or a signal cancels it, and is raised once it has ended.
pub(crate) fn run<T: Send>(
    hooks: &Bound<'_, PyAny>,
    work: impl FnOnce(&Caller) -> PyResult<T> + Send,
) -> PyResult<T> {
    let (py, (queue, mut callbacks)) = (hooks.py(), mpsc::channel());
    let caller = Caller { queue, cancel: Cancel::default(), failure: Cancel::default() };
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
            let result = guarded(|| work(&caller));
            _ = caller.queue.send(None);
            result
        })?;
        let mut state = Ok(());
        loop {
            let callbacks = &mut callbacks;
            match py.detach(move || callbacks.recv_timeout(POLL)) {
                Ok(Some(callback)) => state = state.and_then(|()| callback(hooks)),
                Err(RecvTimeoutError::Timeout) => {}
                _ => break,
            }
            state = state.and_then(|()| py.check_signals());
            if state.is_err() {
                caller.failure.cancel();
                caller.cancel.cancel();
            }
        }
        state?;
        py.detach(|| worker.join()).unwrap_or_else(|_| Err(input("the solve was lost")))
    })
}

/// What every solve of a model is told.
#[derive(FromPyObject)]
pub(crate) struct Limits {
    time_limit: Option<f64>,
    pub(crate) gap: f64,
    pub(crate) node_limit: Option<u64>,
    pub(crate) threads: usize,
    is_watched: bool,
}

impl Limits {
    /// Runs a solve under the time limit, and tells `hooks` of its progress.
    pub(crate) fn run<T: Send>(
        &self,
        hooks: &Bound<'_, PyAny>,
        solve: impl FnOnce(&Caller, &mut Monitor<'_>) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        run(hooks, |caller| {
            let mut due = Duration::ZERO;
            let mut observer = |now: &Progress| {
                if self.is_watched && now.elapsed >= due {
                    due = now.elapsed + REFRESH;
                    let told = (now.stage, now.elapsed.as_secs_f64(), now.objective, now.bound);
                    if caller.call("progress", told) == Some(true) {
                        return ControlFlow::Break(());
                    }
                }
                ControlFlow::Continue(())
            };
            let mut monitor =
                Monitor::default().cancel_on(caller.cancel.clone()).observer(&mut observer);
            if let Some(seconds) = self.time_limit {
                monitor = monitor
                    .time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
            }
            solve(caller, &mut monitor)
        })
    }
}
