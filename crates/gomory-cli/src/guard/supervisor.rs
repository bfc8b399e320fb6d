//! The command runs as a worker under a copy of itself, which outlives a failed allocation.
//!
//! Stable Rust aborts when an allocation fails, and no safe code can step in. Nor can a process
//! speak once the system has killed it for its size. So the supervisor holds the worker's standard
//! error. It passes on each message that ends in a zero byte and acknowledges it, which keeps the
//! order with standard output. What is left unended when the worker dies came from the runtime.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{ExitStatusExt, parent_id};
use std::process::{Command, ExitStatus};
use std::sync::LazyLock;
use std::{env, thread};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use signal_hook::consts::{SIGABRT, SIGKILL};
use signal_hook::iterator::Signals;

use crate::{Failure, terminal};

/// The supervisor's process id, and whether its standard error is a terminal. Any other value, such
/// as `none`, runs the command in one process.
const VARIABLE: &str = "GOMORY_SUPERVISOR";

/// A worker's line to its supervisor.
struct Link {
    supervisor: u32,
    is_terminal: bool,
    socket: UnixStream,
}

static LINK: LazyLock<Option<Link>> = LazyLock::new(|| {
    let value = env::var(VARIABLE).ok()?;
    let (supervisor, is_terminal) = value.split_once(' ')?;
    let socket = io::stderr().as_fd().try_clone_to_owned().ok()?.into();
    Some(Link { supervisor: supervisor.parse().ok()?, is_terminal: is_terminal == "true", socket })
});

/// Runs the command in a worker and gives its exit code. `None` leaves the work to this process.
pub(crate) fn run(launcher: &[OsString], arguments: &[OsString]) -> Option<u8> {
    let (program, first) = launcher.split_first()?;
    if env::var_os(VARIABLE).is_some() {
        return None;
    }
    let (socket, theirs) = UnixStream::pair().ok()?;
    let mut signals = Signals::new(super::SIGNALS).ok()?;
    let mut worker = Command::new(program)
        .args(first.iter().chain(arguments))
        .env(VARIABLE, format!("{} {}", std::process::id(), io::stderr().is_terminal()))
        .stderr(OwnedFd::from(theirs))
        .spawn()
        .ok()?;
    let id = Pid::from_raw(worker.id().cast_signed());
    let _ = thread::Builder::new().spawn(move || {
        for signal in signals.forever().flat_map(Signal::try_from) {
            let _ = kill(id, signal);
        }
    });
    let last_words = relay(&socket);
    Some(match worker.wait() {
        Ok(status) => conclude(status, &last_words),
        Err(error) => Failure::from(error).report() as u8,
    })
}

/// Passes on the worker's messages until it ends, and returns what it left unended.
fn relay(mut socket: &UnixStream) -> String {
    let (mut messages, mut message) = (BufReader::new(socket), Vec::new());
    let mut is_mid_line = false;
    while messages.read_until(0, &mut message).is_ok() && message.pop_if(|end| *end == 0).is_some()
    {
        let _ = io::stderr().write_all(&message);
        let _ = socket.write_all(&[0]);
        is_mid_line = !matches!(message.last(), Some(b'\n' | b'\r'));
        message.clear();
    }
    if is_mid_line {
        terminal::write_error("\n");
    }
    String::from_utf8_lossy(&message).into_owned()
}

fn conclude(status: ExitStatus, last_words: &str) -> u8 {
    let cause = match status.signal() {
        Some(SIGABRT) if last_words.contains("memory allocation of") => {
            "the problem needs more memory than this process may have"
        }
        Some(SIGKILL) => "the system killed the process, most likely for lack of memory",
        signal => {
            terminal::write_error(last_words);
            return status.code().unwrap_or(128 + signal.unwrap_or(0)) as u8;
        }
    };
    Failure::input(cause).report() as u8
}

/// Has the supervisor write `text` to standard error. Returns whether there is one.
pub(crate) fn send(text: &str) -> bool {
    let Some(mut socket) = LINK.as_ref().map(|link| &link.socket) else { return false };
    let _one_at_a_time = io::stderr().lock();
    let _ =
        socket.write_all(format!("{text}\0").as_bytes()).and_then(|()| socket.read_exact(&mut [0]));
    true
}

/// Whether there is a supervisor whose standard error is a terminal.
pub(crate) fn has_terminal() -> bool {
    LINK.as_ref().is_some_and(|link| link.is_terminal)
}

/// Whether the supervisor was killed, which is meant for the worker too.
pub(super) fn is_gone() -> bool {
    LINK.as_ref().is_some_and(|link| link.supervisor != parent_id())
}
