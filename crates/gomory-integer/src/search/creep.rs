//! Noticing that branching creeps along a thin region, and searching it in other columns.

use gomory_core::Col;

use crate::node::{Context, Decisions, Node};
use crate::task::{Effort, Stop};

/// The splits of general integer columns before the first look at the path.
const SPLITS: u64 = 100;
/// A path creeps if it moves one column's bounds this often.
const MOST_MOVES: usize = 20;
/// With at most this many integer columns, many splits are reason enough to reformulate.
const FEW_COLUMNS: usize = 10;

#[derive(Clone, Default)]
pub(super) struct Creep {
    /// The splits of general integer columns so far, and at which count the last wait began.
    pub(super) splits: u64,
    since: u64,
    pub(super) root_point: Vec<f64>,
    /// Whether a reformulation has proven a bound that closes the gap.
    is_settled: bool,
}

impl Creep {
    /// One that leaves the reformulation to another search.
    pub(super) fn idle() -> Self {
        Self { since: u64::MAX / 2, ..Self::default() }
    }

    pub(super) fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// Tries the whole program in other columns if that is due. Says whether the node at the end
    /// of `path` stays open.
    pub(super) fn watch(
        &mut self,
        path: &Decisions,
        node: &mut Node,
        cx: &mut Context,
    ) -> Result<bool, Stop> {
        let is_allowed = node.task.effort == Effort::Full && node.task.nesting == 0;
        if is_allowed && self.splits >= self.since + SPLITS {
            self.since = self.splits;
            let mut moved: Vec<Col> = path.iter().flatten().map(|change| change.col).collect();
            moved.sort_unstable();
            if node.program.integers.len() <= FEW_COLUMNS
                || moved.chunk_by(Col::eq).any(|same| same.len() >= MOST_MOVES)
            {
                self.since *= 4;
                let is_first = self.splits < 2 * SPLITS;
                let point = if is_first { &self.root_point } else { &node.optimum.point }.clone();
                let (bound, is_final) = node.solve_apart(&node.position.root.clone(), point, cx)?;
                node.task.bound = node.task.bound.max(bound);
                self.is_settled = is_final && !cx.visit.raise(bound);
            }
        }
        Ok(cx.visit.raise(if self.is_settled { node.task.bound } else { f64::NEG_INFINITY }))
    }
}
