//! Solving a node, or the whole tree, as a reformulated program of its own.
//!
//! That is the way on when round-off stops a node: its fixed columns, big Ms included, leave the
//! rows, and large values move to the origin. It is also the way on when branching creeps.

use gomory_core::{Bounds, Col, IdVec, Limit};

use super::{Context, Node};
use crate::dual_bound::tie;
use crate::incumbent::Verdict;
use crate::program::Program;
use crate::reformulate::Reformulation;
use crate::task::{Effort, Stop};

/// How deep such programs may lie within each other.
const MOST_NESTING: u32 = 3;
/// The nodes that one may take, beyond a share of the tree's.
const NODES: u64 = 500;
/// How often one is solved again because lazy rows cut its optimum off.
const MOST_ROUNDS: usize = 20;

impl Node<'_, '_> {
    /// Settles the node apart from the tree. Failing that, it stays open to be split on the
    /// `spare` column, or else is left in the bound.
    pub(super) fn rescue(&mut self, spare: Option<Col>, cx: &mut Context) -> Result<bool, Stop> {
        if self.task.effort != Effort::Light && self.task.nesting < MOST_NESTING {
            let (bounds, point) = (self.bounds().clone(), self.optimum.point.clone());
            let (bound, _) = self.solve_apart(&bounds, point, cx)?;
            cx.visit.raise(bound);
        }
        match spare.filter(|&col| self.program.is_binary(col)) {
            Some(col) => self.optimum.fractional.push(col),
            None => cx.visit.abandon(Limit::Numerical),
        }
        Ok(cx.visit.is_open())
    }

    /// Searches within `bounds`, reformulated around `point`, and offers what it finds. Returns
    /// the bound that it has proven, and whether it came to its end.
    pub(crate) fn solve_apart(
        &mut self,
        bounds: &IdVec<Col, Bounds>,
        mut point: Vec<f64>,
        cx: &mut Context,
    ) -> Result<(f64, bool), Stop> {
        point.resize(bounds.len(), 0.0);
        let mut proven = f64::NEG_INFINITY;
        for _ in 0..MOST_ROUNDS {
            let program = Program::new(&self.model_within(bounds));
            let change = Reformulation::new(&program, bounds, &point, cx.monitor.clock());
            let model = change.model(&program);
            if program.is_empty() || model.validate().is_err() {
                break;
            }
            let (nodes, mut quiet) = (cx.visit.nodes(), cx.monitor.quiet());
            let left = self.task.nodes_left().saturating_sub(nodes);
            let options = (self.task.options.for_a_part())
                .node_limit((NODES + nodes / 4).min(left).max(1))
                .cutoff(self.incumbent.ceiling);
            let found =
                self.task.solve_within(&model, &options, (Effort::Full, u64::MAX), &mut quiet);
            *cx.monitor.stats_mut() += quiet.stats();
            self.task.nodes += found.nodes;
            proven = proven.max(found.bound);
            let verdict = found.values.map(|values| self.judge(&change.values(&values), true, cx));
            match verdict.transpose()? {
                Some(Verdict::CutOff(rows)) => {
                    self.relaxation.add_all(&rows);
                    if found.end.is_ok() {
                        continue;
                    }
                }
                Some(Verdict::Solution(objective)) if objective <= proven + tie(objective) => {
                    proven = proven.max(objective);
                }
                _ => {}
            }
            cx.monitor.check().map_err(Stop::Limit)?;
            return Ok((proven, found.end.is_ok()));
        }
        Ok((proven, false))
    }
}
