//! Many short lists in one allocation: the storage of every sparse matrix here.

/// One nonzero of a sparse vector. Packed, since the inner loops are bound by memory traffic.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    index: u32,
    value: f64,
}

impl Entry {
    #[inline(always)]
    pub(crate) fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }

    #[inline(always)]
    pub(crate) fn value(self) -> f64 {
        self.value
    }
}

/// The scalar product of a sparse and a dense vector.
#[inline(always)]
pub(crate) fn dot(entries: &[Entry], dense: &[f64]) -> f64 {
    entries.iter().fold(0.0, |sum, entry| sum + entry.value() * dense[entry.index()])
}

/// Adds `factor` times a sparse vector to a dense one.
#[inline(always)]
pub(crate) fn scatter(factor: f64, entries: &[Entry], dense: &mut [f64]) {
    for entry in entries {
        dense[entry.index()] += factor * entry.value();
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    len: u32,
    room: u32,
}

/// Lists that can each grow. One that is full moves to the end of the pool, with twice the room.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists<E = Entry> {
    spans: Vec<Span>,
    pool: Vec<E>,
    /// Where the list that is being [written](Self::write) starts.
    open: usize,
}

impl<E: Copy + Default> Lists<E> {
    pub(crate) fn clear(&mut self) {
        self.spans.clear();
        self.pool.clear();
        self.open = 0;
    }

    /// Like `clone_from`, but keeps this side's memory.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.spans.clone_from(&other.spans);
        self.pool.clone_from(&other.pool);
        self.open = other.open;
    }

    pub(crate) fn reserve(&mut self, lists: usize, items: usize) {
        self.spans.reserve(lists);
        self.pool.reserve(items);
    }

    /// The number of lists.
    pub(crate) fn count(&self) -> usize {
        self.spans.len()
    }

    #[inline(always)]
    pub(crate) fn len(&self, list: usize) -> usize {
        self.spans[list].len as usize
    }

    #[inline(always)]
    pub(crate) fn get(&self, list: usize) -> &[E] {
        let Span { start, len, .. } = self.spans[list];
        &self.pool[start as usize..start as usize + len as usize]
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, list: usize) -> &mut [E] {
        let Span { start, len, .. } = self.spans[list];
        &mut self.pool[start as usize..start as usize + len as usize]
    }

    /// Appends to a new last list, which [`close`](Self::close) must end before any other change.
    #[inline(always)]
    pub(crate) fn write(&mut self, item: E) {
        self.pool.push(item);
    }

    /// Ends the list that was being written, with room for `spare` more items.
    #[inline(always)]
    pub(crate) fn close(&mut self, spare: usize) {
        let len = self.pool.len() - self.open;
        let (start, room) = (self.open as u32, (len + spare) as u32);
        self.spans.push(Span { start, len: len as u32, room });
        self.open = self.pool.len() + spare;
        self.pool.resize(self.open, E::default());
    }

    /// Starts again with empty lists that have the given room.
    pub(crate) fn reset(&mut self, rooms: impl Iterator<Item = u32>) {
        self.spans.clear();
        let mut end = 0;
        self.spans.extend(rooms.map(|room| {
            end += room;
            Span { start: end - room, len: 0, room }
        }));
        self.open = end as usize;
        self.pool.resize(self.open, E::default());
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, list: usize, item: E) {
        if self.spans[list].len == self.spans[list].room {
            self.relocate(list);
        }
        let span = &mut self.spans[list];
        self.pool[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    fn relocate(&mut self, list: usize) {
        let span = &mut self.spans[list];
        let (from, to) = (span.start as usize, self.pool.len());
        span.start = to as u32;
        span.room = 2 * span.len + 4;
        self.open = to + span.room as usize;
        self.pool.extend_from_within(from..from + span.len as usize);
        self.pool.resize(self.open, E::default());
    }

    /// Removes the item at `at`, and puts the list's last in its place.
    #[inline(always)]
    pub(crate) fn swap_remove(&mut self, list: usize, at: usize) {
        let span = &mut self.spans[list];
        span.len -= 1;
        self.pool[span.start as usize + at] = self.pool[(span.start + span.len) as usize];
    }

    pub(crate) fn truncate(&mut self, list: usize, len: usize) {
        self.spans[list].len = len as u32;
    }
}

impl Lists {
    /// Becomes the transpose of `other`, whose indices lie below `count`.
    pub(crate) fn transpose(&mut self, other: &Self, count: usize) {
        self.spans.clear();
        self.spans.resize(count, Span::default());
        for list in 0..other.count() {
            for entry in other.get(list) {
                self.spans[entry.index()].room += 1;
            }
        }
        let mut end = 0;
        for span in &mut self.spans {
            span.start = end;
            end += span.room;
        }
        self.open = end as usize;
        self.pool.resize(self.open, Entry::default());
        for list in 0..other.count() {
            for entry in other.get(list) {
                let span = &mut self.spans[entry.index()];
                self.pool[(span.start + span.len) as usize] = Entry::new(list, entry.value());
                span.len += 1;
            }
        }
    }
}
