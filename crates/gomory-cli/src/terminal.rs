//! Standard output and standard error, either of which may be closed.

use std::io::{self, IsTerminal, Write};

use gomory::report::printable;

use crate::{Failure, Result, host};

/// Writes to standard output. A reader that has gone, as `head` does, is no error.
pub(crate) fn print(bytes: &[u8]) -> Result<()> {
    if host::with(|host| host.printed.extend(bytes)).is_some() {
        return Ok(());
    }
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes one line to standard error, with any control characters spelled out.
pub(crate) fn tell(line: &str) {
    write_error(&format!("{}\n", printable(line)));
}

/// Writes to standard error as it is. If that fails, there is nowhere left to say so.
pub(crate) fn write_error(text: &str) {
    if host::with(|host| (host.tell)(text)).is_some() {
        return;
    }
    #[cfg(unix)]
    if crate::guard::supervisor::send(text) {
        return;
    }
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Whether standard error leads to a terminal.
pub(crate) fn is_watched() -> bool {
    if host::is_present() {
        return false;
    }
    #[cfg(unix)]
    if crate::guard::supervisor::has_terminal() {
        return true;
    }
    io::stderr().is_terminal()
}
