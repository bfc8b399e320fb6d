//! Rows or columns filed by their number of entries.

const NONE: u32 = u32::MAX;

/// Circular doubly linked lists. The nodes after the items' own are the heads, one for each count.
#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    /// The previous and the next node.
    links: Vec<(u32, u32)>,
    items: usize,
}

impl Buckets {
    pub(super) fn reset(&mut self, items: usize, largest_count: usize) {
        self.items = items;
        self.links.clear();
        self.links.resize(items, (NONE, NONE));
        self.links.extend((items..=items + largest_count).map(|head| (head as u32, head as u32)));
    }

    #[inline]
    pub(super) fn insert(&mut self, item: usize, count: usize) {
        let head = self.items + count;
        let next = std::mem::replace(&mut self.links[head].1, item as u32);
        self.links[item] = (head as u32, next);
        self.links[next as usize].0 = item as u32;
    }

    #[inline]
    pub(super) fn remove(&mut self, item: usize) {
        let (previous, next) = std::mem::replace(&mut self.links[item], (NONE, NONE));
        self.links[previous as usize].1 = next;
        self.links[next as usize].0 = previous;
    }

    pub(super) fn contains(&self, item: usize) -> bool {
        self.links[item].0 != NONE
    }

    #[inline]
    pub(super) fn first(&self, count: usize) -> Option<usize> {
        self.links.get(self.items + count).and_then(|_| self.next(self.items + count))
    }

    #[inline]
    pub(super) fn next(&self, item: usize) -> Option<usize> {
        Some(self.links[item].1 as usize).filter(|&next| next < self.items)
    }
}
