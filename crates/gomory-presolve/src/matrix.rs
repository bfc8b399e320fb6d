//! A sparse matrix kept by rows and by columns at once, with removal in constant time.

use gomory_core::Model;

/// One coefficient, as its row or its column lists it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    index: u32,
    /// Where the same coefficient stands within the crossing line.
    twin: u32,
    pub(crate) value: f64,
}

impl Entry {
    /// The crossing line: a column for an entry of a row, a row for an entry of a column.
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }

    /// The position of the same coefficient within the crossing line.
    pub(crate) fn twin(self) -> usize {
        self.twin as usize
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    room: u32,
}

/// All rows or all columns, in one pool. A line that outgrows its room moves to the end.
#[derive(Debug)]
struct Lines {
    spans: Vec<Span>,
    pool: Vec<Entry>,
}

impl Lines {
    fn line(&self, line: usize) -> &[Entry] {
        let Span { start, len, .. } = self.spans[line];
        &self.pool[start..start + len as usize]
    }

    fn entry(&mut self, line: usize, at: usize) -> &mut Entry {
        &mut self.pool[self.spans[line].start + at]
    }

    fn push(&mut self, line: usize, entry: Entry) {
        let span = &mut self.spans[line];
        if span.len == span.room {
            let start = self.pool.len();
            self.pool.extend_from_within(span.start..span.start + span.len as usize);
            *span = Span { start, len: span.len, room: 2 * span.len + 2 };
            self.pool.resize(start + span.room as usize, Entry::default());
        }
        self.pool[span.start + span.len as usize] = entry;
        span.len += 1;
    }

    /// Moves the last entry of `line` into place `at`, and tells its twin.
    fn swap_remove(&mut self, line: usize, at: usize, crossing: &mut Self) {
        let span = &mut self.spans[line];
        span.len -= 1;
        if at != span.len as usize {
            let last = self.pool[span.start + span.len as usize];
            self.pool[span.start + at] = last;
            crossing.entry(last.index(), last.twin()).twin = at as u32;
        }
    }
}

/// The coefficients that are left. Entries of a line come in no particular order.
#[derive(Debug)]
pub(crate) struct Matrix {
    rows: Lines,
    columns: Lines,
}

impl Matrix {
    pub(crate) fn new(model: &Model) -> Self {
        let mut spans = vec![Span::default(); model.row_count()];
        for col in model.columns() {
            model.column(col).iter().for_each(|(row, _)| spans[row.index()].room += 1);
        }
        let mut total = 0;
        for span in &mut spans {
            span.start = total;
            total += span.room as usize;
        }
        let with_slack = || Vec::with_capacity(total + total / 2);
        let mut rows = Lines { spans, pool: with_slack() };
        rows.pool.resize(total, Entry::default());
        let spans = Vec::with_capacity(model.column_count());
        let mut columns = Lines { spans, pool: with_slack() };
        for col in model.columns() {
            let entries = model.column(col);
            let len = entries.len() as u32;
            columns.spans.push(Span { start: columns.pool.len(), len, room: len });
            columns.pool.extend(entries.iter().zip(0..).map(|((row, value), twin)| {
                let span = &mut rows.spans[row.index()];
                let index = col.index() as u32;
                rows.pool[span.start + span.len as usize] = Entry { index, twin, value };
                span.len += 1;
                Entry { index: row.index() as u32, twin: span.len - 1, value }
            }));
        }
        Self { rows, columns }
    }

    pub(crate) fn row(&self, row: usize) -> &[Entry] {
        self.rows.line(row)
    }

    pub(crate) fn column(&self, col: usize) -> &[Entry] {
        self.columns.line(col)
    }

    /// Where `col` stands in `row`, found along the shorter of the two.
    pub(crate) fn find(&self, row: usize, col: usize) -> Option<usize> {
        let (across, down) = (self.row(row), self.column(col));
        if across.len() <= down.len() {
            across.iter().position(|entry| entry.index() == col)
        } else {
            down.iter().find(|entry| entry.index() == row).map(|entry| entry.twin())
        }
    }

    /// Adds a coefficient where there is none.
    pub(crate) fn insert(&mut self, row: usize, col: usize, value: f64) {
        let (in_row, in_column) = (self.rows.spans[row].len, self.columns.spans[col].len);
        self.rows.push(row, Entry { index: col as u32, twin: in_column, value });
        self.columns.push(col, Entry { index: row as u32, twin: in_row, value });
    }

    /// Changes the coefficient at position `at` of `row`.
    pub(crate) fn set(&mut self, row: usize, at: usize, value: f64) {
        let entry = self.rows.entry(row, at);
        entry.value = value;
        self.columns.entry(entry.index(), entry.twin()).value = value;
    }

    /// Removes the coefficient at position `at` of `row`.
    pub(crate) fn remove(&mut self, row: usize, at: usize) {
        let entry = *self.rows.entry(row, at);
        self.columns.swap_remove(entry.index(), entry.twin(), &mut self.rows);
        self.rows.swap_remove(row, at, &mut self.columns);
    }

    /// Removes and returns one coefficient of `row`.
    pub(crate) fn pop_from_row(&mut self, row: usize) -> Option<Entry> {
        let entry = *self.row(row).last()?;
        self.rows.spans[row].len -= 1;
        self.columns.swap_remove(entry.index(), entry.twin(), &mut self.rows);
        Some(entry)
    }

    /// Removes and returns one coefficient of `col`.
    pub(crate) fn pop_from_column(&mut self, col: usize) -> Option<Entry> {
        let entry = *self.column(col).last()?;
        self.columns.spans[col].len -= 1;
        self.rows.swap_remove(entry.index(), entry.twin(), &mut self.columns);
        Some(entry)
    }
}
