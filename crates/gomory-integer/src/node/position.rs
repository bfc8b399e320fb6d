//! Where in the tree the search stands, and the bounds that hold there and at the root.

use gomory_core::{Bounds, Col, IdVec};
use gomory_search::Path;

use crate::domain::{Change, Domain};
use crate::program::Program;

/// The changes of bounds that lead from the root to a node.
pub(crate) type Decisions = Path<Box<[Change]>>;

#[derive(Clone)]
pub(crate) struct Position {
    pub(crate) domain: Domain,
    path: Decisions,
    /// The domain's mark at the root, and after each step of the path.
    marks: Vec<usize>,
    /// The bounds found at the current node, which its children inherit.
    fixings: Vec<Change>,
    /// The root's domain, in which continuous columns may be tighter than in the program.
    pub(crate) root: IdVec<Col, Bounds>,
    /// Whether the root's bounds leave no better solution.
    pub(crate) is_exhausted: bool,
}

impl Position {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            domain: Domain::new(program),
            path: Path::default(),
            marks: vec![0],
            fixings: Vec::new(),
            root: program.bounds.clone(),
            is_exhausted: program.is_empty(),
        }
    }

    /// Moves to a node, undoing and redoing only what lies below the common ancestor. Says whether
    /// the node may hold a solution.
    pub(crate) fn go_to(&mut self, program: &Program, path: Decisions) -> bool {
        let shared = path.shared_depth(&self.path).min(self.marks.len() - 1);
        self.marks.truncate(shared + 1);
        self.domain.undo(program, self.marks[shared]);
        self.fixings.clear();
        self.path = path;
        let steps: Vec<_> = self.path.iter().take(self.path.depth() - shared).collect();
        for changes in steps.into_iter().rev() {
            if !self.domain.apply(program, changes) {
                return false;
            }
            self.marks.push(self.domain.mark());
        }
        debug_assert_eq!(self.marks.len(), self.path.depth() + 1);
        debug_assert!(self.marks.is_sorted() && self.is_within_root());
        true
    }

    /// The number of bounds that have changed since the last decision but one.
    pub(crate) fn changes_at_node(&self) -> usize {
        self.domain.mark() - self.marks[self.marks.len().saturating_sub(2)]
    }

    /// Tightens the current node, and says whether it may still hold a solution.
    pub(super) fn fix(&mut self, program: &Program, changes: &[Change]) -> bool {
        self.fixings.extend_from_slice(changes);
        self.domain.apply(program, changes)
    }

    /// Tightens the whole tree and the program's integer columns, and stays at the root.
    pub(super) fn fix_root(&mut self, program: &mut Program, changes: &[Change]) {
        let mark = self.marks[0];
        // Undoing would also forget the rows that still wait for their first propagation.
        if self.domain.mark() > mark {
            self.domain.undo(program, mark);
        }
        self.is_exhausted |= !self.domain.apply(program, changes);
        for Change { col, .. } in self.domain.changes_since(mark) {
            self.root[col] = self.domain.bounds()[col];
            if program.is_integral[col] {
                program.bounds[col] = self.root[col];
            }
        }
        self.domain.set_root();
        (self.marks, self.path) = (vec![self.domain.mark()], Path::default());
    }

    /// The path that the node's children share, and the bytes that its fixings add to it.
    pub(crate) fn fork(&mut self) -> (&Decisions, usize) {
        let bytes = size_of_val(self.fixings.as_slice());
        if !self.fixings.is_empty() {
            self.path = self.path.then(self.fixings.drain(..).collect());
            self.marks.push(self.domain.mark());
        }
        (&self.path, bytes)
    }

    fn is_within_root(&self) -> bool {
        let is_within = |(own, root): (&Bounds, &Bounds)| {
            root.lower <= own.lower && own.lower <= own.upper && own.upper <= root.upper
        };
        self.domain.bounds().iter().zip(self.root.iter()).all(is_within)
    }
}
