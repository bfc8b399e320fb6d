//! Hochbaum's (2008) pseudoflow algorithm, highest label first.
//!
//! Arcs at the source and sink are kept full, which leaves nodes with excesses and deficits. Nodes
//! form trees whose roots hold all the excess. A tree with excess merges into one with a lower
//! label, pushes its excess to the new root, and splits wherever an arc has too little room. When
//! no excess can reach a deficit, the nodes that it can reach are the source's side of a minimum
//! cut. Any flow within the capacities is a valid start, which is what makes warm starts easy.

use gomory_core::{Clock, Limit};

use super::sweep::sweep;
use crate::amount::Units;
use crate::forest::Forest;
use crate::network::NONE;
use crate::residual::Residual;

/// The label of a node that cannot reach a deficit.
const LIFTED: u32 = u32::MAX - 1;
/// Steps between two looks at the clock.
const POLL: usize = 1 << 18;
/// Labels are measured afresh after this many looks at each arc, and later ever less often.
const SCANS: usize = 4;
/// A solve crawls if, when labels are measured afresh, fewer than one node in so many has an excess.
const FEW: usize = 100;
/// Excess waits after so many arcs, so that what follows the same way can join it.
const LONGEST_WALK: usize = 16;

/// The nodes of one label: how many there are, and a queue of those that are roots with excess.
#[derive(Clone, Copy, Debug)]
struct Level {
    count: u32,
    first: u32,
    last: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    /// The arcs before this one lead to no lower label.
    arc: u32,
    /// For a waiting root, the next in its queue.
    behind: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Pseudoflow<W> {
    pub(super) graph: Residual<W>,
    pub(super) excess: Vec<W>,
    /// Never more than the distance to a deficit, and never falling from parent to child.
    label: Vec<u32>,
    forest: Forest,
    cursors: Vec<Cursor>,
    levels: Vec<Level>,
    highest: usize,
    /// Arcs looked at since the labels were measured.
    scans: usize,
}

impl<W: Units> Pseudoflow<W> {
    pub(super) fn new(graph: Residual<W>) -> Self {
        let nodes = graph.nodes();
        Self {
            graph,
            excess: vec![W::ZERO; nodes],
            label: vec![0; nodes],
            forest: Forest::default(),
            cursors: vec![Cursor::default(); nodes],
            levels: Vec::new(),
            highest: 0,
            scans: 0,
        }
    }

    /// Moves excess to deficits until no more can be moved, or until the clock says so.
    pub(super) fn run(&mut self, clock: &Clock) -> Result<(), Limit> {
        let mut allowed = SCANS * (self.graph.arcs.len() + self.graph.nodes());
        let mut next_poll = 0;
        self.restart();
        loop {
            if self.scans >= next_poll {
                clock.check()?;
                next_poll = self.scans + POLL;
            }
            if self.scans > allowed {
                (allowed, next_poll) = (allowed + allowed / 4, 0);
                let active = self.excess.iter().filter(|&&excess| excess > W::ZERO).count();
                if FEW * active < self.excess.len() {
                    sweep(&mut self.graph, &mut self.excess);
                }
                self.restart();
            }
            let Some(root) = self.next_root() else { return Ok(()) };
            self.process(root);
        }
    }

    /// Breaks up the trees and sets each label to the distance to a deficit.
    fn restart(&mut self) {
        let nodes = self.graph.nodes();
        self.forest.scatter(nodes);
        self.label.fill(LIFTED);
        self.levels.clear();
        (self.highest, self.scans) = (0, 0);
        let mut queue = Vec::with_capacity(nodes);
        for node in 0..nodes {
            self.cursors[node].arc = self.graph.out(node as u32).start as u32;
            if self.excess[node] < W::ZERO {
                self.label[node] = 0;
                queue.push(node as u32);
            }
        }
        let mut scanned = 0;
        while let Some(&node) = queue.get(scanned) {
            scanned += 1;
            let label = self.label[node as usize];
            self.enter_level(label);
            if self.excess[node as usize] > W::ZERO {
                self.enqueue(node);
            }
            if queue.len() == nodes {
                continue;
            }
            for arc in &self.graph.arcs[self.graph.out(node)] {
                if self.label[arc.head as usize] == LIFTED
                    && self.graph.arcs[arc.mate as usize].room > W::ZERO
                {
                    self.label[arc.head as usize] = label + 1;
                    queue.push(arc.head);
                }
            }
        }
    }

    #[inline]
    fn enter_level(&mut self, label: u32) {
        while label as usize >= self.levels.len() {
            self.levels.push(Level { count: 0, first: NONE, last: NONE });
        }
        self.levels[label as usize].count += 1;
    }

    #[inline]
    fn enqueue(&mut self, root: u32) {
        let label = self.label[root as usize] as usize;
        let level = &mut self.levels[label];
        if level.first == NONE {
            level.first = root;
        } else {
            self.cursors[level.last as usize].behind = root;
        }
        level.last = root;
        self.cursors[root as usize].behind = NONE;
        self.highest = self.highest.max(label);
    }

    /// The root with excess that has the highest label. Trees above an empty level are lifted.
    fn next_root(&mut self) -> Option<u32> {
        loop {
            let level = self.levels.get_mut(self.highest)?;
            let root = level.first;
            if root == NONE {
                self.highest = self.highest.checked_sub(1)?;
                continue;
            }
            level.first = self.cursors[root as usize].behind;
            if self.highest == 0 || self.levels[self.highest - 1].count > 0 {
                return Some(root);
            }
            for node in self.forest.subtree(root) {
                let label = std::mem::replace(&mut self.label[node as usize], LIFTED);
                self.levels[label as usize].count -= 1;
            }
        }
    }

    /// Looks through the nodes that share the root's label for an arc to the level below, and
    /// merges along the first. A node rises when neither it nor any child has such an arc.
    fn process(&mut self, root: u32) {
        let label = self.label[root as usize];
        let mut node = root;
        loop {
            if let Some(arc) = self.arc_down(node, label) {
                let arcs = &self.graph.arcs;
                let below = arcs[arc as usize].head;
                self.forest.graft(node, below, arc, |arc| arcs[arc as usize].mate);
                return self.push_from(root);
            }
            let mut next = self.forest[node].first_child;
            loop {
                while next != NONE && self.label[next as usize] != label {
                    next = self.forest[next].next_sibling;
                }
                if next != NONE {
                    break;
                }
                self.raise(node);
                if node == root {
                    return self.enqueue(root);
                }
                (next, node) = (self.forest[node].next_sibling, self.forest[node].parent);
            }
            node = next;
        }
    }

    #[inline]
    fn arc_down(&mut self, node: u32, label: u32) -> Option<u32> {
        let below = label.checked_sub(1)?;
        let from = self.cursors[node as usize].arc as usize;
        let arcs = &self.graph.arcs[from..self.graph.out(node).end];
        let found = arcs
            .iter()
            .position(|arc| (self.label[arc.head as usize] == below) & (arc.room > W::ZERO));
        self.scans += 1 + found.unwrap_or(arcs.len());
        let arc = (from + found?) as u32;
        self.cursors[node as usize].arc = arc;
        Some(arc)
    }

    #[inline]
    fn raise(&mut self, node: u32) {
        let label = self.label[node as usize];
        self.levels[label as usize].count -= 1;
        self.enter_level(label + 1);
        self.label[node as usize] = label + 1;
        self.cursors[node as usize].arc = self.graph.out(node).start as u32;
    }

    /// Pushes the excess of a former root up to the new one.
    fn push_from(&mut self, mut node: u32) {
        let mut amount = std::mem::replace(&mut self.excess[node as usize], W::ZERO);
        let mut walked = 0;
        while self.forest[node].parent != NONE {
            if walked == LONGEST_WALK {
                // Unlike a full arc, this one may still lead down.
                self.cursors[node as usize].arc = self.graph.out(node).start as u32;
                self.excess[node as usize] = amount;
                self.forest.cut(node);
                return self.enqueue(node);
            }
            let (parent, arc) = (self.forest[node].parent, self.forest[node].arc as usize);
            let room = self.graph.arcs[arc].room;
            if room < amount {
                self.excess[node as usize] = amount - room;
                self.forest.cut(node);
                self.enqueue(node);
                if room == W::ZERO {
                    return;
                }
                amount = room;
            }
            self.graph.push(arc, amount);
            walked += 1;
            node = parent;
        }
        let before = self.excess[node as usize];
        self.excess[node as usize] = before + amount;
        if before <= W::ZERO && before + amount > W::ZERO {
            self.enqueue(node);
        }
    }

    /// Marks the nodes that excess can reach: after `run`, the least side of a minimum cut.
    pub(super) fn stranded(&self) -> Vec<bool> {
        let mut inside: Vec<bool> = self.excess.iter().map(|&excess| excess > W::ZERO).collect();
        // One sweep in the order of memory; only the nodes that it has passed need a stack.
        let mut stack = Vec::new();
        for sweep in 0..inside.len() as u32 {
            stack.extend(inside[sweep as usize].then_some(sweep));
            while let Some(node) = stack.pop() {
                for arc in &self.graph.arcs[self.graph.out(node)] {
                    if (arc.room > W::ZERO) & !inside[arc.head as usize] {
                        inside[arc.head as usize] = true;
                        stack.extend((arc.head < sweep).then_some(arc.head));
                    }
                }
            }
        }
        inside
    }
}
