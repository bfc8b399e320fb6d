//! Rooted trees whose branches can be cut off and hung elsewhere in constant time.

use std::ops::Index;

use crate::network::NONE;

/// A node's relatives, each `NONE` if it has none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kin {
    pub(crate) parent: u32,
    /// The arc that joins it to its parent.
    pub(crate) arc: u32,
    pub(crate) first_child: u32,
    pub(crate) next_sibling: u32,
    previous_sibling: u32,
}

const ALONE: Kin =
    Kin { parent: NONE, arc: NONE, first_child: NONE, next_sibling: NONE, previous_sibling: NONE };

#[derive(Clone, Debug, Default)]
pub(crate) struct Forest(Vec<Kin>);

impl Index<u32> for Forest {
    type Output = Kin;

    #[inline]
    fn index(&self, node: u32) -> &Kin {
        &self.0[node as usize]
    }
}

impl Forest {
    /// Makes each of `nodes` nodes a tree of its own.
    pub(crate) fn scatter(&mut self, nodes: usize) {
        self.0.clear();
        self.0.resize(nodes, ALONE);
    }

    /// Hangs the root `node` below `parent`.
    #[inline]
    pub(crate) fn hang(&mut self, node: u32, parent: u32, arc: u32) {
        let next_sibling = std::mem::replace(&mut self.0[parent as usize].first_child, node);
        if next_sibling != NONE {
            self.0[next_sibling as usize].previous_sibling = node;
        }
        let kin = &mut self.0[node as usize];
        *kin = Kin { parent, arc, next_sibling, previous_sibling: NONE, ..*kin };
    }

    /// Makes `node`, which has a parent, a root.
    #[inline]
    pub(crate) fn cut(&mut self, node: u32) {
        let Kin { parent, next_sibling, previous_sibling, .. } = self[node];
        self.0[node as usize].parent = NONE;
        if previous_sibling == NONE {
            self.0[parent as usize].first_child = next_sibling;
        } else {
            self.0[previous_sibling as usize].next_sibling = next_sibling;
        }
        if next_sibling != NONE {
            self.0[next_sibling as usize].previous_sibling = previous_sibling;
        }
    }

    /// Hangs the tree of `node` below `parent`, by `node`. The path from `node` to its old root
    /// turns over, and `turn` gives each of its arcs as seen from the other end.
    #[inline]
    pub(crate) fn graft(
        &mut self,
        mut node: u32,
        mut parent: u32,
        mut arc: u32,
        turn: impl Fn(u32) -> u32,
    ) {
        while self[node].parent != NONE {
            let old = self[node];
            self.cut(node);
            self.hang(node, parent, arc);
            (parent, node, arc) = (node, old.parent, turn(old.arc));
        }
        self.hang(node, parent, arc);
    }

    /// The node after `node` in the subtree of `top`, parents before children.
    #[inline]
    pub(crate) fn after(&self, mut node: u32, top: u32) -> Option<u32> {
        if self[node].first_child != NONE {
            return Some(self[node].first_child);
        }
        while node != top {
            if self[node].next_sibling != NONE {
                return Some(self[node].next_sibling);
            }
            node = self[node].parent;
        }
        None
    }

    /// The subtree of `top`, parents before children.
    pub(crate) fn subtree(&self, top: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(top), move |&node| self.after(node, top))
    }
}
