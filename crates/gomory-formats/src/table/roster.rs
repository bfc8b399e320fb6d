//! The rows of a table of places, which other tables refer to by name or by id.

use rustc_hash::FxHashMap;

use super::unread::mentions;
use super::{Cell, Field, Names, Table, name_key};
use crate::ReadError;
use crate::error::shorten;

const IDS: &str = "id no nr num number nummer numero code codigo key ref";
/// Numbers and codes that are those of an address.
const ADDRESSES: &str = "zip post phone tel fax country state area house street haus";

/// Names in the order of their rows. Rows of one name are told apart by a column of ids.
pub(crate) struct Roster {
    kind: &'static str,
    names: Names,
    /// The row of each name, unless several have it.
    rows: Vec<Option<usize>>,
    ids: FxHashMap<String, usize>,
    shown: Vec<String>,
}

impl Roster {
    pub(crate) fn new(kind: &'static str) -> Self {
        let (names, ids) = (Names::new(kind), FxHashMap::default());
        Self { kind, names, rows: Vec::new(), ids, shown: Vec::new() }
    }

    pub(crate) fn read(
        table: Table<'_>,
        field: &Field,
        kind: &'static str,
    ) -> Result<Self, ReadError> {
        let mut roster = Self::new(kind);
        let is_id = |it: &Cell<'_>| mentions(it.text(), IDS) && !mentions(it.text(), ADDRESSES);
        let id = table.other_columns().filter(is_id).find(|&heading| {
            let ids = table.below(heading).map(|cell| name_key(cell.text()));
            roster.ids = ids.zip(0..).collect();
            roster.ids.len() == table.rows().len()
        });
        let Some(id) = id else {
            roster.ids.clear();
            for row in table.rows() {
                roster.names.define(row.cell(field))?;
                roster.push(row.cell(field));
            }
            return Ok(roster);
        };
        table.take(id, "id");
        let mut numbers = Vec::new();
        for (at, row) in table.rows().enumerate() {
            let number = roster.names.intern(row.cell(field))?;
            match roster.rows.get_mut(number) {
                Some(earlier) => *earlier = None,
                None => roster.rows.push(Some(at)),
            }
            numbers.push(number);
        }
        for (row, number) in table.rows().zip(numbers) {
            let (name, id) = (row.cell(field).text(), row.at(id.column()).text());
            let is_unique = roster.rows[number].is_some();
            roster.shown.push(if is_unique { name.to_owned() } else { format!("{name} ({id})") });
        }
        Ok(roster)
    }

    fn push(&mut self, name: Cell<'_>) {
        self.rows.push(Some(self.shown.len()));
        self.shown.push(name.text().to_owned());
    }

    /// The number of the name in `cell`, which may be new. Only for a roster that no table lists.
    pub(crate) fn intern(&mut self, cell: Cell<'_>) -> Result<usize, ReadError> {
        let number = self.names.intern(cell)?;
        if number == self.len() {
            self.push(cell);
        }
        Ok(number)
    }

    /// The row that `cell` names, if there is one.
    pub(crate) fn find(&self, cell: Cell<'_>) -> Result<Option<usize>, ReadError> {
        let Some(number) = self.names.find(cell)? else {
            return Ok(self.ids.get(&name_key(cell.text())).copied());
        };
        let (kind, name) = (self.kind, cell.text());
        let shared = || {
            cell.error(format!("more than one {kind} is called `{}`: give its id", shorten(name)))
        };
        self.rows[number].ok_or_else(shared).map(Some)
    }

    /// The row that `cell` names, which must be there.
    pub(crate) fn get(&self, cell: Cell<'_>) -> Result<usize, ReadError> {
        self.find(cell)?.map_or_else(|| self.names.get(cell), Ok)
    }

    /// The name of a row.
    pub(crate) fn name(&self, row: usize) -> &str {
        &self.shown[row]
    }

    pub(crate) fn len(&self) -> usize {
        self.shown.len()
    }

    pub(crate) fn into_vec(self) -> Vec<String> {
        self.shown
    }
}
