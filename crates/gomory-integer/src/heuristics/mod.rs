//! Finding solutions early, and how much to spend on that.
//!
//! Effort is counted in pivots and not in time, so that a solve can be repeated exactly.

mod dive;
mod neighbourhood;
mod round;

use self::dive::{Rule, dive};
use self::neighbourhood::Neighbourhoods;
use crate::node::{Context, Node};
use crate::options::Technique;
use crate::task::{Effort, Stop};

/// The stages of heuristics at the root: rounding, diving and neighbourhoods.
pub(crate) const ROOT_STAGES: usize = 3;
/// The share of the nodes' pivots that heuristics may take, with a solution in hand and without.
const SHARES: [f64; 2] = [0.05, 0.3];
/// The pivots that any dive may take.
const LEAST_BUDGET: u64 = 1000;

#[derive(Default)]
pub(crate) struct Heuristics {
    /// The pivots spent below the root.
    pivots: u64,
    calls: usize,
    successes: u32,
    neighbourhoods: Neighbourhoods,
}

impl Heuristics {
    /// Runs one stage. The relaxation must be solved again afterwards.
    pub(crate) fn at_root(
        &mut self,
        stage: usize,
        root: &mut Node,
        cx: &mut Context,
    ) -> Result<(), Stop> {
        if stage == 0 {
            root.ask_heuristic(cx)?;
        }
        let (budget, is_full) = (LEAST_BUDGET + root.pivots, root.task.effort == Effort::Full);
        match stage {
            _ if !root.task.options.uses(Technique::Heuristics) => {}
            0 => {
                round::freely(root, cx)?;
                round::with_propagation(root, cx)?;
            }
            1 => {
                for rule in [Rule::Pseudocost, Rule::Up, Rule::Locks] {
                    if rule == Rule::Pseudocost || (root.incumbent.guide.is_none() && is_full) {
                        dive(rule, budget, root, cx)?;
                    }
                }
            }
            _ if is_full => {
                self.neighbourhoods.rens(root, cx)?;
                self.neighbourhoods.rins(root, cx)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Runs what is due at a node, and says whether it stays open.
    pub(crate) fn at_node(&mut self, node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
        node.ask_heuristic(cx)?;
        if !node.task.options.uses(Technique::Heuristics) || node.incumbent.has_lazy_rows() {
            return Ok(cx.visit.is_open());
        }
        round::freely(node, cx)?;
        let has_solution = node.incumbent.guide.is_some();
        let luck = 1.0 + 10.0 * f64::from(self.successes) / (self.calls + 1) as f64;
        let allowed = SHARES[usize::from(!has_solution)] * luck * node.pivots as f64;
        let is_due = allowed >= (self.pivots + self.neighbourhoods.set_up_pivots + 100) as f64;
        if cx.visit.is_plunge() || node.task.effort != Effort::Full || !is_due {
            return Ok(cx.visit.is_open());
        }
        let (before, budget) = (cx.pivots(), LEAST_BUDGET + allowed as u64 / 4);
        let improved = match (self.calls % 6, has_solution) {
            (0 | 3, true) => self.neighbourhoods.rins(node, cx)?,
            (1, true) => dive(Rule::Guided, budget, node, cx)?,
            (5, _) => self.neighbourhoods.rens(node, cx)?,
            (0 | 4, _) => dive(Rule::Up, budget, node, cx)?,
            (1, _) => dive(Rule::Locks, budget, node, cx)?,
            _ => dive(Rule::Pseudocost, budget, node, cx)?,
        };
        self.pivots += cx.pivots() - before + 50;
        self.calls += 1;
        self.successes += u32::from(improved);
        node.bound(cx)
    }
}
