//! Ctrl-C: it ends a solve with the best found so far, and at any other time ends the process.

use std::sync::{Mutex, MutexGuard, PoisonError};

use gomory::Cancel;

use crate::Exit;

/// The switch of the solve that is running. The handler cannot act while this is locked.
static RUNNING: Mutex<Option<Cancel>> = Mutex::new(None);

pub(crate) fn install() {
    // Without a handler, Ctrl-C just kills the process, which is no reason to refuse to work.
    let _ = ctrlc::set_handler(|| {
        let running = hold();
        match &*running {
            Some(cancel) if !cancel.is_cancelled() => cancel.cancel(),
            _ => std::process::exit(Exit::Interrupted as i32),
        }
    });
}

/// Makes Ctrl-C wait for as long as the guard lives.
pub(crate) fn hold() -> MutexGuard<'static, Option<Cancel>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the next Ctrl-C switch `cancel` instead of ending the process.
pub(crate) fn divert(cancel: &Cancel) {
    *hold() = Some(cancel.clone());
}
