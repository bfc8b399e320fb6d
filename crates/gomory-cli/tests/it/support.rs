//! Runs the command in a folder of its own.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A path within the repository.
pub(crate) fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A temporary folder that holds a copy of `fixtures/`.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        copy(&repository("fixtures"), &folder.path("fixtures"));
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `gomory` with these blank-separated arguments, ready to start.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gomory"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("CLICOLOR_FORCE");
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "gomory {arguments}\n{err}");
        Run { code: output.status.code().unwrap(), out, err }
    }

    /// The JSON answer to these arguments.
    pub(crate) fn answer(&self, arguments: &str) -> Value {
        let run = self.run(&format!("{arguments} --json"));
        serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("gomory {arguments}\n{run}"))
    }

    /// Why `gomory verify` rejects an answer once the value at a JSON pointer is replaced.
    pub(crate) fn rejection(&self, files: &str, answer: &Value, change: (&str, Value)) -> String {
        let mut answer = answer.clone();
        *answer.pointer_mut(change.0).unwrap() = change.1;
        let run = self.verify(files, &answer);
        assert_eq!(run.code, 1, "{}\n{run}", change.0);
        run.err
    }

    /// Runs `gomory verify` on these input files and an answer, which a test may have changed.
    pub(crate) fn verify(&self, files: &str, answer: &Value) -> Run {
        self.write("answer.json", answer.to_string()).run(&format!("verify {files} answer.json"))
    }
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).into_iter().flatten().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// What a run did. It displays as a snapshot of all three parts.
pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "exit code: {}\n--- stdout\n{}--- stderr\n{}", self.code, self.out, self.err)
    }
}
