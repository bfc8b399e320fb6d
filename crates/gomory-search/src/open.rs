//! The nodes that wait.

use std::cmp::Ordering;

/// A node to be searched, with what is known of it.
#[derive(Clone, Debug)]
pub struct Child<N> {
    pub(crate) node: N,
    pub(crate) bound: f64,
    pub(crate) bytes: usize,
}

impl<N> Child<N> {
    /// A node that inherits its parent's bound.
    pub fn new(node: N) -> Self {
        Self { node, bound: f64::NEG_INFINITY, bytes: size_of::<Open<N>>() }
    }

    /// Gives it a proven bound of its own, which counts where it is above its parent's.
    #[must_use]
    pub fn bound(mut self, bound: f64) -> Self {
        self.bound = bound;
        self
    }

    /// Says how many bytes the node keeps alive on the heap, for the cap on memory.
    #[must_use]
    pub fn holding(mut self, bytes: usize) -> Self {
        self.bytes = self.bytes.saturating_add(bytes);
        self
    }
}

/// Where a node stands in the tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) bound: f64,
    pub(crate) depth: usize,
    /// Its share of the whole tree, if each node splits its own evenly among its children.
    pub(crate) weight: f64,
}

/// A waiting node. The greatest has the least bound and, among equals, is the newest.
#[derive(Debug)]
pub(crate) struct Open<N> {
    pub(crate) node: N,
    pub(crate) place: Place,
    pub(crate) bytes: usize,
    pub(crate) serial: u64,
}

impl<N> Ord for Open<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.place.bound.total_cmp(&self.place.bound).then(self.serial.cmp(&other.serial))
    }
}

impl<N> PartialOrd for Open<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N> PartialEq for Open<N> {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl<N> Eq for Open<N> {}
