//! The names of nodes, plants or products, by which tables refer to each other.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Cell;
use crate::ReadError;
use crate::error::shorten;

/// Names, numbered from 0 in order of appearance.
///
/// Two spellings that differ only in letter case, blanks or a final period are refused: they are
/// more often one thing mistyped than two things. A heading or a setting may spell a name either way.
pub(crate) struct Names {
    /// What is named, such as "plant".
    kind: &'static str,
    /// Each name, with the line where it first stood.
    names: Vec<(String, usize)>,
    /// For each name, whether it first stood below a header.
    is_data: Vec<bool>,
    by_key: FxHashMap<String, usize>,
}

impl Names {
    pub(crate) fn new(kind: &'static str) -> Self {
        Self { kind, names: Vec::new(), is_data: Vec::new(), by_key: FxHashMap::default() }
    }

    /// The number of the name in `cell`, which may be new.
    pub(crate) fn intern(&mut self, cell: Cell<'_>) -> Result<usize, ReadError> {
        if let Some(number) = self.find(cell)? {
            return Ok(number);
        }
        self.by_key.insert(key(cell.text()), self.names.len());
        self.names.push((cell.text().to_owned(), cell.line()));
        self.is_data.push(cell.is_data());
        Ok(self.names.len() - 1)
    }

    /// The number of the name in `cell`, which must be new.
    pub(crate) fn define(&mut self, cell: Cell<'_>) -> Result<usize, ReadError> {
        let Some(number) = self.find(cell)? else { return self.intern(cell) };
        let (kind, (name, line)) = (self.kind, &self.names[number]);
        Err(cell.error(format!("the {kind} `{}` is already listed on line {line}", shorten(name))))
    }

    /// The number of the name in `cell`, which must be known.
    pub(crate) fn get(&self, cell: Cell<'_>) -> Result<usize, ReadError> {
        let unknown =
            || cell.error(format!("there is no {} `{}`", self.kind, shorten(cell.text())));
        self.find(cell)?.ok_or_else(unknown)
    }

    /// The number of the name in `cell`, if it is known.
    pub(crate) fn find(&self, cell: Cell<'_>) -> Result<Option<usize>, ReadError> {
        let Some(&number) = self.by_key.get(&key(cell.name()?)) else { return Ok(None) };
        let (name, line) = &self.names[number];
        if name != cell.text() && cell.is_data() && self.is_data[number] {
            return Err(cell.error(format!(
                "`{}` is nearly the {} `{}` of line {line}: spell them alike, or tell them apart",
                shorten(cell.text()),
                self.kind,
                shorten(name)
            )));
        }
        Ok(Some(number))
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }
}

/// What the spellings of one name have in common.
pub(crate) fn key(name: &str) -> String {
    let letters = name.trim_end_matches('.').nfkc().filter(|c| !c.is_whitespace());
    let straight = letters.map(|c| match c {
        '’' => '\'',
        '–' => '-',
        _ => c,
    });
    straight.flat_map(char::to_lowercase).collect()
}
