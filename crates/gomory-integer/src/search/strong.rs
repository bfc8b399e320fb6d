//! Strong branching: a few dual pivots on one child, and how many the tree can afford.

use gomory_core::{Col, Limit, Method, tolerance};
use gomory_pivot::End;
use gomory_search::{Trial, Trials};

use crate::domain::Change;
use crate::dual_bound::DualBound;
use crate::lattice::fractionality;
use crate::node::{Context, Node};
use crate::task::{Effort, Stop};

/// The observations in each direction from which on a pseudocost is trusted.
const RELIABLE: u32 = 4;
/// The pivots that trials may take beyond their share of those spent on nodes.
const FREE_PIVOTS: u64 = 3000;
/// One trial may take twice the pivots of a usual node, within these limits.
const TRIAL_PIVOTS: [u64; 2] = [15, 60];

#[derive(Clone, Default)]
pub(super) struct StrongBranching {
    pub(super) pivots: u64,
    /// Whether the relaxation has saved the optimum that trials return to.
    pub(super) is_saved: bool,
    dual: DualBound,
}

impl StrongBranching {
    /// How many observations make a pseudocost reliable, given what trials have cost so far.
    pub(super) fn trials(&self, node: &Node) -> Trials {
        let (wanted, free) = match node.task.effort {
            Effort::Full => (RELIABLE, FREE_PIVOTS),
            _ => (1, FREE_PIVOTS / 20),
        };
        Trials::new(match self.pivots.saturating_sub(node.pivots / 2) {
            excess if excess < free => wanted,
            excess if excess < 3 * free => 1,
            _ => 0,
        })
    }

    pub(super) fn try_child(
        &mut self,
        change: Change,
        node: &mut Node,
        cx: &mut Context,
    ) -> Result<Trial, Stop> {
        if !std::mem::replace(&mut self.is_saved, true) {
            node.relaxation.save();
        }
        let (mark, before) = (node.position.domain.mark(), cx.pivots());
        self.pivots += 1;
        if !node.try_change(change) {
            node.position.domain.undo(node.program, mark);
            return Ok(Trial::infeasible());
        }
        let inferences = node.position.domain.mark() - mark;
        let limit = (2 * (node.pivots / cx.visit.nodes())).clamp(TRIAL_PIVOTS[0], TRIAL_PIVOTS[1]);
        node.relaxation.simplex.set_pivot_limit(Some(limit));
        let end = node.solve(Method::Dual, cx);
        node.relaxation.simplex.set_pivot_limit(None);
        self.pivots += cx.pivots() - before;

        let (simplex, mut solution) = (&node.relaxation.simplex, None);
        let estimate = Trial::estimate(simplex.objective());
        let trial = match end {
            End::Optimal => {
                let is_integer =
                    |&col: &Col| fractionality(simplex.values()[col]) <= tolerance::INTEGER;
                if node.optimum.fractional.iter().chain(&node.program.integers).all(is_integer) {
                    solution = Some(simplex.values().to_vec());
                }
                Ok(estimate.proving(self.dual.prove(node.program, node.relaxation, node.bounds())))
            }
            End::Infeasible => Ok(Trial::infeasible()),
            End::Cutoff => Ok(Trial::estimate(cx.visit.cutoff()).proving(f64::INFINITY)),
            End::Stopped(Limit::Work) => Ok(estimate),
            End::Stopped(limit) if limit != Limit::Numerical => Err(Stop::Limit(limit)),
            _ => Ok(Trial::default()),
        };
        node.return_to(mark);
        if let Some(values) = solution {
            node.offer(&values, cx)?;
        }
        Ok(trial?.inferences(inferences))
    }
}
