//! When a tree looks for symmetry, and fixing by it.

use gomory_core::Step;
use gomory_search::Path;

use crate::domain::Change;
use crate::node::{Context, Node};
use crate::options::Technique;
use crate::symmetry::Symmetry;
use crate::task::Effort;

/// The passes over the matrix that the search for symmetry may take, and the entries in all.
const PASSES: usize = 1000;
const MOST_WORK: usize = 200_000_000;
/// The nodes that are tried on trust, and how many more each success earns.
const GIVEN: u64 = 200;
const EARNED: u64 = 50;

#[derive(Clone, Default)]
pub(super) struct OrbitalFixing {
    has_looked: bool,
    symmetry: Option<Symmetry>,
    tries: u64,
    successes: u64,
}

impl OrbitalFixing {
    /// Tightens the node that `branchings` lead to, and says whether it stays open.
    pub(super) fn apply(
        &mut self,
        branchings: &Path<Change>,
        node: &mut Node,
        cx: &mut Context,
    ) -> bool {
        // Rows that are not written down may break any symmetry.
        if !std::mem::replace(&mut self.has_looked, true)
            && node.task.effort == Effort::Full
            && node.task.options.uses(Technique::Symmetry)
            && !node.incumbent.hooks.need_columns()
        {
            let budget = (PASSES * node.program.entry_count()).min(MOST_WORK);
            self.symmetry = Symmetry::detect(node.program, budget, cx.monitor.clock());
            if let Some(count) = self.symmetry.as_ref().map(Symmetry::count) {
                cx.monitor.trace(Step::Note, || format!("a symmetry with {count} generators"));
            }
        }
        let pays = self.tries < GIVEN + EARNED * self.successes;
        let Some(symmetry) = self.symmetry.as_ref().filter(|_| pays) else { return true };
        let fixings = symmetry.fixings(branchings.iter(), node.bounds());
        self.tries += 1;
        self.successes += u64::from(!fixings.is_empty());
        if node.incumbent.audit.is_inside(node.position.domain.bounds()) {
            node.incumbent.audit.allow(&fixings);
        }
        node.fix(&fixings, "orbital fixing", cx)
    }
}
