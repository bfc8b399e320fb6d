//! Loading a file: unpacking and decoding by content, within the limits.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::gzip::Members;
use crate::{Columns, ReadError, limits};

pub(crate) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
pub(crate) const OLD_OFFICE_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

/// Bytes at the start of a file from which its kind is judged.
const SNIFFED: usize = 4096;

/// Notes kept about one input. More would bury the answer.
const NOTES: usize = 20;

/// The subject of the last line of "Read as".
pub(crate) const NOT_USED: &str = "Not used";

/// A file's content, unpacked and decoded, with the name that errors give it.
pub struct Input {
    name: String,
    path: Option<PathBuf>,
    content: Arc<Content>,
    columns: Columns,
    /// Whether every set of bounds, ranges and right-hand sides in MPS counts, and not only the first.
    pub(crate) has_all_sets: bool,
    journal: Mutex<Journal>,
}

/// What the readers had to say of an input.
#[derive(Clone, Default)]
struct Journal {
    notes: Vec<String>,
    read_as: Vec<(String, String)>,
    has_tables: bool,
}

enum Content {
    /// Every line ends in `\n` alone.
    Text(String),
    Workbook(Vec<u8>),
}

impl Input {
    /// Loads a file, or standard input if `path` is `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        if path == Path::new("-") {
            let name = "<stdin>";
            return Self::from_bytes(
                name,
                read_all(name, io::stdin().lock(), 0, "cannot be read")?,
            );
        }
        let name = path.display().to_string();
        let file = File::open(path)
            .map_err(|error| ReadError::new(&name, format!("cannot be opened: {error}")))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        let input = Self::from_bytes(&name, read_all(&name, file, size, "cannot be read")?)?;
        Ok(Self { path: Some(path.to_owned()), ..input })
    }

    /// Takes the bytes of a file: text or a workbook (xlsx, xls or ods), in gzip or not.
    pub fn from_bytes(name: &str, mut bytes: Vec<u8>) -> Result<Self, ReadError> {
        if bytes.starts_with(GZIP_MAGIC) {
            let failure = "the gzip data is damaged or cut short";
            bytes = read_all(name, Members::of(&bytes), 0, failure)?;
            bytes.shrink_to_fit();
        }
        if bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(OLD_OFFICE_MAGIC) {
            return Ok(Self::new(name, Content::Workbook(bytes)));
        }
        let text = decode(bytes).map_err(|cause| ReadError::new(name, cause))?;
        if text.trim_start().is_empty() {
            return Err(ReadError::new(name, "the file is empty").at(1, ""));
        }
        Ok(Self::from_text(name, text))
    }

    /// Takes text that is already decoded.
    pub fn from_text(name: &str, text: impl Into<String>) -> Self {
        Self::new(name, Content::Text(with_unix_line_ends(text.into())))
    }

    fn new(name: &str, content: Content) -> Self {
        let (columns, has_all_sets, journal) = Default::default();
        let content = Arc::new(content);
        Self { name: name.to_owned(), path: None, content, columns, has_all_sets, journal }
    }

    /// The same content, whose tables are read as `columns` says. The content is not copied.
    #[must_use]
    pub fn with_columns(&self, columns: &Columns) -> Self {
        let (name, path, content) = (self.name.clone(), self.path.clone(), self.content.clone());
        let journal = Journal { notes: self.journal().notes.clone(), ..Journal::default() };
        let (columns, journal) = (columns.clone(), Mutex::new(journal));
        Self { name, path, content, columns, has_all_sets: self.has_all_sets, journal }
    }

    /// What was said about the columns of its tables.
    pub fn columns(&self) -> &Columns {
        &self.columns
    }

    /// The name that errors give this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it was loaded from, if from a file.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The file beside this one that differs only in its extension, if there is one.
    ///
    /// A final `.gz` on either name and the letter case of the extension do not matter.
    pub fn beside(&self, extension: &str) -> Option<PathBuf> {
        let mut path = self.path.clone()?;
        if path.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz")) {
            path.set_extension("");
        }
        [extension.to_lowercase(), extension.to_uppercase()]
            .into_iter()
            .flat_map(|ending| [path.with_extension(&ending), path.with_extension(ending + ".gz")])
            .find(|candidate| candidate.is_file())
    }

    /// The text, in which every line ends in `\n` alone. A workbook has none.
    pub fn text(&self) -> Result<&str, ReadError> {
        match &*self.content {
            Content::Text(text) => Ok(text),
            Content::Workbook(_) => {
                Err(self.error("expected text, found a workbook or another zip archive"))
            }
        }
    }

    /// What the readers passed over or assumed, which the user should hear of.
    pub fn notes(&self) -> Vec<String> {
        let Journal { mut notes, has_tables, .. } = self.journal().clone();
        if !has_tables && self.columns != Columns::default() {
            let cause = "it has no table with headings, so `--column` and `--ignore` do nothing";
            notes.push(format!("{}: {cause}", self.name));
        }
        notes
    }

    /// How it was read: lines of a subject, such as "Parts", and what was taken for it.
    ///
    /// Of several inputs that were read together, the first has the lines of all.
    pub fn read_as(&self) -> Vec<(String, String)> {
        let mut lines = self.journal().read_as.clone();
        lines.sort_by_key(|(subject, _)| subject == NOT_USED);
        lines
    }

    /// Adds a line to [`read_as`](Self::read_as).
    pub(crate) fn say(&self, subject: &str, text: impl Display) {
        let (line, lines) = ((subject.to_owned(), text.to_string()), &mut self.journal().read_as);
        if !lines.contains(&line) {
            lines.push(line);
        }
    }

    /// Records that tables with headings were found.
    pub(crate) fn mark_as_table(&self) {
        self.journal().has_tables = true;
    }

    fn journal(&self) -> MutexGuard<'_, Journal> {
        self.journal.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds to the [notes](Self::notes).
    pub(crate) fn note(&self, text: impl Display) {
        let notes = &mut self.journal().notes;
        let note = format!("{}: {text}", self.name);
        if notes.len() < NOTES && !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// The bytes, if they are those of a workbook.
    pub(crate) fn workbook(&self) -> Option<&[u8]> {
        match &*self.content {
            Content::Text(_) => None,
            Content::Workbook(bytes) => Some(bytes),
        }
    }

    /// An error about the input as a whole.
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, cause)
    }

    /// An error about one line, counted from 1.
    #[cold]
    pub(crate) fn error_at(&self, line: usize, cause: impl Display) -> ReadError {
        let text = self.text().ok().and_then(|text| text.lines().nth(line.checked_sub(1)?));
        self.error(cause).at(line, text.unwrap_or_default())
    }

    /// The text, if it is within the limit for tables and JSON.
    pub(crate) fn table_text(&self) -> Result<&str, ReadError> {
        let text = self.text()?;
        if text.len() > limits::TABLE_BYTES {
            return Err(self.error(too_large(limits::TABLE_BYTES)));
        }
        Ok(text)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

pub(crate) fn too_large(limit: usize) -> String {
    format!("the content is larger than the limit of {} MB", limit / 1_000_000)
}

/// Reads to the end, unless that is past the limit. `size` is the length, or 0 if unknown.
fn read_all(name: &str, from: impl Read, size: u64, failure: &str) -> Result<Vec<u8>, ReadError> {
    let refusal = || ReadError::new(name, too_large(limits::FILE_BYTES));
    if size > limits::FILE_BYTES as u64 {
        return Err(refusal());
    }
    let mut bytes = Vec::new();
    let outcome = bytes.try_reserve_exact(size as usize).map_err(io::Error::from);
    match outcome.and_then(|()| from.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)) {
        Ok(length) if length > limits::FILE_BYTES => Err(refusal()),
        Ok(_) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
            Err(ReadError::new(name, "the content does not fit in memory"))
        }
        Err(error) => Err(ReadError::new(name, format!("{failure}: {error}"))),
    }
}

/// Decodes by the byte-order mark, else as UTF-16 or UTF-8 if it looks so, else as Windows-1252.
fn decode(mut bytes: Vec<u8>) -> Result<String, &'static str> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        })
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.ok_or("the UTF-16 text is damaged or cut short")?.into_owned()
    };
    let head = &text.as_bytes()[..text.len().min(SNIFFED)];
    if head.iter().filter(|&&byte| byte < b'\t').count() > 1 + head.len() / 50 {
        return Err("this is not text, gzip or a workbook");
    }
    Ok(text)
}

/// In UTF-16, each digit or Latin letter has a zero byte, always on the same side.
pub(crate) fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(SNIFFED)];
    let zeros = |side| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && even <= odd / 8 => UTF_16LE,
        (even, odd) if even > head.len() / 4 && odd <= even / 8 => UTF_16BE,
        _ => UTF_8,
    }
}

/// Also drops the mark with which DOS ends a file.
fn with_unix_line_ends(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut bytes = text.into_bytes();
    let mut after_return = false;
    bytes.retain_mut(|byte| {
        let keep = !(after_return && *byte == b'\n');
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        keep
    });
    String::from_utf8(bytes).expect("only ASCII bytes were changed")
}
