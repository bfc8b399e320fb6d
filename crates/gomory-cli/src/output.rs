//! Files that the command writes: whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use tempfile::NamedTempFile;

use crate::{Failure, Result, guard};

/// A file that `-o` names.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    path: PathBuf,
    pub(crate) form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Json,
    Csv,
    #[cfg(feature = "xlsx")]
    Xlsx,
    Html,
}

impl Output {
    pub(crate) fn parser() -> impl TypedValueParser<Value = Self> {
        PathBufValueParser::new().try_map(|path| {
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            let form = match extension.as_str() {
                "json" => Form::Json,
                "csv" => Form::Csv,
                #[cfg(feature = "xlsx")]
                "xlsx" => Form::Xlsx,
                "html" | "htm" => Form::Html,
                _ => return Err("the name must end in .json, .csv, .xlsx or .html"),
            };
            Ok(Self { path, form })
        })
    }

    /// A JSON file of any name.
    pub(crate) fn json(path: &Path) -> Self {
        Self { path: path.to_owned(), form: Form::Json }
    }

    /// Refuses to go on if this output would replace `input`.
    pub(crate) fn check_is_not(&self, input: &Path) -> Result<()> {
        if is_same_file(&self.path, input) {
            let path = self.path.display();
            return Err(Failure::usage(format!(
                "{path} is an input: save the answer under another name"
            )));
        }
        Ok(())
    }

    /// Whether this output is the file `input`.
    pub(crate) fn is(&self, input: &Path) -> bool {
        input != Path::new("-") && is_same_file(&self.path, input)
    }

    pub(crate) fn read(&self) -> Result<Vec<u8>> {
        fs::read(&self.path).map_err(|error| {
            Failure::input(format!("{}: cannot be read: {error}", self.path.display()))
        })
    }

    /// Puts `new` in place of `old`, which is first kept under a free name. Returns that name.
    pub(crate) fn replace(&self, old: &[u8], new: &[u8]) -> Result<PathBuf> {
        if self.read()? != old {
            let path = self.path.display();
            return Err(Failure::input(format!(
                "{path} was changed during the solve, and is not updated"
            )));
        }
        let extension = self.path.extension().unwrap_or_default().to_string_lossy();
        let name = |number: u64| self.path.with_extension(format!("old{number}.{extension}"));
        let kept =
            name((1..).find(|&number| name(number).symlink_metadata().is_err()).unwrap_or(0));
        let keep = || {
            let _whole = guard::hold();
            let draft = draft(&kept, b"")?;
            // The copy is as private as the file, before it has any content.
            draft.as_file().set_permissions(fs::metadata(&self.path)?.permissions())?;
            draft.as_file().write_all(old)?;
            draft.as_file().sync_data()?;
            draft.persist_noclobber(&kept).map_err(|failed| failed.error)
        };
        keep().map_err(|error| unwritable(&kept, &error))?;
        self.write(new).map(|()| kept)
    }

    /// Refuses to go on if this output and `other` would be one file.
    pub(crate) fn check_differs_from(&self, other: &Self) -> Result<()> {
        let [own, others] = [self, other].map(|it| std::path::absolute(it.target()).ok());
        if own.is_some() && own == others {
            let path = self.path.display();
            return Err(Failure::usage(format!(
                "{path} is named for two outputs: give each its own file"
            )));
        }
        Ok(())
    }

    /// Finds out before a long solve whether its answer could be saved.
    pub(crate) fn check_is_writable(&self) -> Result<()> {
        let _whole = guard::hold();
        let attempt = match fs::metadata(&self.path) {
            Ok(found) if !found.is_file() => Err(io::Error::other("it is not a regular file")),
            Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
            _ => draft(&self.target(), b"").map(drop),
        };
        attempt.map_err(|error| unwritable(&self.path, &error))
    }

    pub(crate) fn write(&self, bytes: &[u8]) -> Result<()> {
        let _whole = guard::hold();
        let target = self.target();
        let written = draft(&target, bytes).and_then(|draft| {
            if let Ok(old) = fs::metadata(&target) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.persist(&target).map_err(|failed| failed.error)
        });
        written.map(drop).map_err(|error| unwritable(&self.path, &error))
    }

    /// The file itself, if the name is a symbolic link.
    fn target(&self) -> PathBuf {
        fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone())
    }
}

/// Writes a new file, never over another.
pub(crate) fn create(path: &Path, bytes: &[u8]) -> Result<()> {
    let _whole = guard::hold();
    let saved = draft(path, bytes)
        .and_then(|draft| draft.persist_noclobber(path).map_err(|failed| failed.error));
    if_new(path, saved).map(drop)
}

/// Opens a new file that is written as the solve goes on.
pub(crate) fn begin(path: &Path) -> Result<fs::File> {
    if_new(path, fs::File::create_new(path))
}

fn if_new(path: &Path, opened: io::Result<fs::File>) -> Result<fs::File> {
    match opened {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(Failure::input(format!(
            "{} is already there, and was left as it is",
            path.display()
        ))),
        written => written.map_err(|error| unwritable(path, &error)),
    }
}

/// A hidden file beside `path` that holds `bytes`, and vanishes unless it is renamed.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |name: &Path| fs::File::create_new(name);
    let mut draft = tempfile::Builder::new()
        .prefix(".gomory")
        .make_in(folder.unwrap_or(Path::new(".")), create)?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_data()?;
    Ok(draft)
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::input(format!("{}: cannot be written: {error}", path.display()))
}

#[cfg(unix)]
fn is_same_file(output: &Path, input: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    identity(output).is_some_and(|output| Some(output) == identity(input))
}

#[cfg(not(unix))]
fn is_same_file(output: &Path, input: &Path) -> bool {
    fs::canonicalize(output)
        .is_ok_and(|output| fs::canonicalize(input).is_ok_and(|input| input == output))
}
