//! One bound on one column.

use gomory_core::{Bounds, Col};

/// A new bound on a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Change {
    pub(crate) col: Col,
    pub(crate) is_upper: bool,
    pub(crate) value: f64,
}

impl Change {
    pub(crate) fn at_most(col: Col, value: f64) -> Self {
        Self { col, is_upper: true, value }
    }

    pub(crate) fn at_least(col: Col, value: f64) -> Self {
        Self { col, is_upper: false, value }
    }

    /// One side of the split of an integer column at a fractional `value`.
    pub(crate) fn rounding(col: Col, value: f64, up: bool) -> Self {
        if up {
            Self::at_least(col, value.floor() + 1.0)
        } else {
            Self::at_most(col, value.floor())
        }
    }

    /// The change that leaves an integer column just the values that this one forbids.
    pub(crate) fn opposite(self) -> Self {
        let value = self.value + if self.is_upper { 1.0 } else { -1.0 };
        Self { col: self.col, is_upper: !self.is_upper, value }
    }

    /// Whether `bounds` are at least as tight.
    #[inline]
    pub(crate) fn holds_in(self, bounds: Bounds) -> bool {
        if self.is_upper { bounds.upper <= self.value } else { bounds.lower >= self.value }
    }

    /// Whether `bounds` leave no value that meets it.
    #[inline]
    pub(crate) fn fails_in(self, bounds: Bounds) -> bool {
        if self.is_upper { bounds.lower > self.value } else { bounds.upper < self.value }
    }

    /// A number for its column and side.
    #[inline]
    pub(super) fn slot(self) -> usize {
        2 * self.col.index() + usize::from(self.is_upper)
    }
}
