//! What is packed, as it is given and as the tables take it.

/// Something to pack: a whole weight, a real profit, and a number of copies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Item {
    pub(super) weight: u64,
    pub(super) profit: f64,
    pub(super) copies: u64,
}

impl Item {
    /// An item in unlimited supply. One whose profit is not finite is never packed.
    pub fn new(weight: u64, profit: f64) -> Self {
        Self { weight, profit, copies: u64::MAX }
    }

    /// Allows at most `copies` of the item in one pattern.
    #[must_use]
    pub fn copies(mut self, copies: u64) -> Self {
        self.copies = copies;
        self
    }
}

/// Some copies of one item, taken together or not at all.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bundle {
    pub(super) weight: u64,
    pub(super) profit: f64,
    pub(super) item: usize,
    pub(super) count: u64,
}
