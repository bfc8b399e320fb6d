//! The decisions that lead from the root to a node.

use std::fmt;
use std::sync::Arc;

/// A list of decisions whose older part is shared, so that a child costs one decision.
///
/// The default is the root's path, which is empty. Cloning takes constant time.
pub struct Path<D>(Option<Arc<Link<D>>>);

struct Link<D> {
    decision: D,
    parent: Path<D>,
    depth: usize,
}

impl<D> Path<D> {
    /// This path followed by one more decision.
    #[must_use]
    pub fn then(&self, decision: D) -> Self {
        Self(Some(Arc::new(Link { decision, parent: self.clone(), depth: self.depth() + 1 })))
    }

    /// The number of decisions.
    pub fn depth(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    /// The decisions, newest first.
    pub fn iter(&self) -> impl Iterator<Item = &D> {
        self.links().map(|link| &link.decision)
    }

    /// How many decisions, counted from the root, the two paths have from a common ancestor.
    ///
    /// To move between two nodes, undo and redo only the decisions beyond these.
    pub fn shared_depth(&self, other: &Self) -> usize {
        let depth = self.depth().min(other.depth());
        let ours = self.links().skip(self.depth() - depth);
        let theirs = other.links().skip(other.depth() - depth);
        ours.zip(theirs).find(|(a, b)| std::ptr::eq(*a, *b)).map_or(0, |(link, _)| link.depth)
    }

    fn links(&self) -> impl Iterator<Item = &Link<D>> {
        std::iter::successors(self.0.as_deref(), |link| link.parent.0.as_deref())
    }
}

impl<D> Default for Path<D> {
    fn default() -> Self {
        Self(None)
    }
}

impl<D> Clone for Path<D> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Frees the links in a loop, since recursion would overflow the stack on a deep path.
impl<D> Drop for Path<D> {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.parent.0.take();
        }
    }
}

impl<D: fmt::Debug> fmt::Debug for Path<D> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
