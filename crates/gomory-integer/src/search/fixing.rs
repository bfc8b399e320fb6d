//! Reduced-cost fixing at the root, which goes on as solutions improve and leads to restarts.

use gomory_core::{Bounds, Model, Step};

use crate::dual_bound::{BindingRow, ReducedCost};
use crate::node::{Context, Node};
use crate::task::Stop;

/// The share of the integer columns that must be fixed for a restart, at the root and below it.
const RESTART_SHARES: [f64; 2] = [0.15, 0.3];
/// A program with no more integer columns than this is not restarted.
const FEW_COLUMNS: usize = 50;

#[derive(Clone)]
pub(super) struct RootFixing {
    /// Reduced costs that fix their columns as soon as the cutoff is low enough.
    costs: Vec<ReducedCost>,
    /// Rows that become equations likewise, at the next restart.
    rows: Vec<BindingRow>,
    /// The cutoff for which they were last applied, and how many integer columns were fixed then.
    cutoff: f64,
    fixed: usize,
    pub(super) may_restart: bool,
}

impl RootFixing {
    pub(super) fn new(may_restart: bool) -> Self {
        Self { costs: Vec::new(), rows: Vec::new(), cutoff: f64::INFINITY, fixed: 0, may_restart }
    }

    /// Keeps the reduced costs of the root's optimum.
    pub(super) fn remember(&mut self, root: &Node) {
        self.costs.extend(root.optimum.dual.reduced_costs(root.program, root.bounds()));
        self.rows.extend(root.optimum.dual.binding_rows(root.program));
        self.cutoff = f64::INFINITY;
    }

    /// Fixes what conflicts and a lower cutoff allow, and says whether the node stays open.
    pub(super) fn apply(&mut self, node: &mut Node, cx: &mut Context) -> bool {
        let cutoff = cx.visit.cutoff();
        let (is_lower, learnt) = (cutoff < self.cutoff, node.position.domain.take_facts());
        self.cutoff = cutoff;
        let Some(learnt) = learnt else {
            node.position.is_exhausted = true;
            return cx.keep_if(false);
        };
        if !learnt.is_empty() {
            node.fix_root(&learnt, "conflict analysis", cx);
        }
        if is_lower {
            let root = &node.position.root;
            self.costs.retain(|cost| root[cost.col].lower < root[cost.col].upper);
            let fixings = self.costs.iter().filter_map(|cost| cost.fixing(cutoff, root[cost.col]));
            node.fix_root(&Vec::from_iter(fixings), "reduced-cost fixing", cx);
        }
        if is_lower || !learnt.is_empty() {
            let is_fixed = |col: &&_| node.position.domain.is_fixed(**col);
            self.fixed = node.program.integers.iter().filter(is_fixed).count();
        }
        cx.keep_if(!node.position.is_exhausted)
    }

    /// The program with all that is fixed, to start again from.
    pub(super) fn tighter_model(&self, node: &mut Node) -> Model {
        let mut model = node.model_within(&node.position.root);
        for binding in self.rows.iter().filter(|binding| self.cutoff < binding.until) {
            model.set_row_bounds(binding.row, Bounds::exactly(binding.side));
        }
        node.incumbent.audit.model(&model, "reduced-cost fixing of a row");
        model
    }

    pub(super) fn consider_restart(&self, node: &Node, cx: &mut Context) -> Result<(), Stop> {
        let (fixed, count) = (self.fixed, node.program.integers.len());
        let share = RESTART_SHARES[usize::from(cx.visit.depth() > 0)];
        let pays = fixed as f64 > share * count as f64 && cx.visit.settled_share() < 0.5;
        if self.may_restart && count > FEW_COLUMNS && pays {
            cx.monitor
                .trace(Step::Note, || format!("a restart, with {fixed} integer columns fixed"));
            return Err(Stop::Restart);
        }
        Ok(())
    }
}
