//! Which basis to solve a node from after a jump across the tree.
//!
//! The parent's basis is a few pivots from the optimum, but must be factored. The basis in hand is
//! farther off, but has its factors and edge weights. On a small program that is the cheaper start,
//! and the pivots that it takes show whether this is one.

use crate::node::{Context, Node};
use crate::relaxation::StoredBasis;
use crate::task::Stop;

/// What factoring the parent's basis and solving from it cost, in pivots.
const RELOAD_PIVOTS: i64 = 12;
/// The jumps before the basis in hand is first tried.
const FIRST_TRY: i64 = 20;
/// The most pivots saved that count against later losses.
const MOST_CREDIT: i64 = 200;

#[derive(Clone)]
pub(super) struct Jumps {
    /// The pivots that keeping the basis has saved, and one for each reload. So where it does not
    /// pay, trying it again costs one pivot a jump.
    credit: i64,
}

impl Default for Jumps {
    fn default() -> Self {
        Self { credit: -FIRST_TRY }
    }
}

impl Jumps {
    /// Solves a node whose parent was not the last in hand, and says whether it stays open.
    pub(super) fn bound(
        &mut self,
        parent: &StoredBasis,
        node: &mut Node,
        cx: &mut Context,
    ) -> Result<bool, Stop> {
        // Without the lazy rows that were binding at the parent, the node may be unbounded.
        if self.credit < 0 || node.incumbent.has_lazy_rows() {
            self.credit += 1;
            node.relaxation.take_bounds(&mut node.position.domain);
            node.relaxation.load_basis(parent);
            return node.bound(cx);
        }
        let before = node.pivots;
        let is_open = node.bound(cx)?;
        let saved = RELOAD_PIVOTS.saturating_sub_unsigned(node.pivots - before);
        self.credit = self.credit.saturating_add(saved).min(MOST_CREDIT);
        Ok(is_open)
    }
}
