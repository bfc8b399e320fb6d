//! Diving with limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa 2019).
//!
//! Each step takes the heaviest point out of the problem and prices what remains, under bounds that
//! keep the blocks from proposing what is no longer wanted.

use std::rc::Rc;

use gomory_core::Monitor;
use gomory_core::tolerance::INTEGER;
use gomory_master::Ending;

use super::branch::{candidates, fractionality};
use super::node::{Decision, Node};
use super::relaxation::Aim;
use super::{Blocks, Engine, Piece, Plan};
use crate::Error;

/// What is left of a dive's allowance.
pub(super) struct Allowance {
    pub(super) cutoff: f64,
    /// How many first choices may be passed over along one path.
    pub(super) discrepancies: usize,
    /// How many more masters may be solved.
    pub(super) masters: usize,
}

/// A solved node on the way down, with the points that may no longer be taken there.
struct Level<T> {
    node: Node<T>,
    plan: Plan<T>,
    barred: Vec<Rc<Piece<T>>>,
}

impl<B: Blocks> Engine<'_, B> {
    /// The first whole plan below the cutoff that is found under `node`, whose master ended at `plan`.
    pub(super) fn dive(
        &mut self,
        node: Node<B::Payload>,
        plan: Plan<B::Payload>,
        mut allowance: Allowance,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Plan<B::Payload>>, Error> {
        let mut levels = vec![Level { node, plan, barred: Vec::new() }];
        while let Some(mut level) = levels.pop() {
            if allowance.masters == 0 || monitor.check().is_err() {
                break;
            }
            let Some((mut child, chosen)) = self.step(&level) else { continue };
            let barred = level.barred.clone();
            if let Some(chosen) = chosen.filter(|_| barred.len() < allowance.discrepancies) {
                level.barred.push(chosen);
                levels.push(level);
            }
            allowance.masters -= 1;
            let relaxed = self.relax(&child, Aim::below(allowance.cutoff), monitor)?;
            let master = &relaxed.master;
            if relaxed.ending == Ending::Cutoff
                || !master.is_feasible()
                || master.objective() >= allowance.cutoff
            {
                continue;
            }
            let mut plan = master.plan();
            if candidates(self.frame, &child, &plan).is_empty() {
                plan.pieces.extend(child.taken);
                plan.pieces.sort_by_key(|(piece, _)| piece.block);
                return Ok(Some(plan));
            }
            child.legacy = master.legacy(relaxed.centre);
            levels.push(Level { node: child, plan, barred });
        }
        Ok(None)
    }

    /// The node one step down, and the point whose weight was rounded up for it.
    #[allow(clippy::type_complexity)]
    fn step(
        &self,
        level: &Level<B::Payload>,
    ) -> Option<(Node<B::Payload>, Option<Rc<Piece<B::Payload>>>)> {
        let Level { node, plan, barred } = level;
        let is_open = |piece: &Rc<Piece<_>>| {
            let whole = self.frame.shapes[piece.block].whole.as_ref();
            !piece.is_ray && whole.is_none_or(|whole| whole.contains(&true))
        };
        let open = || plan.pieces.iter().filter(|(piece, _)| is_open(piece));
        let is_barred = |piece: &Piece<_>| {
            barred
                .iter()
                .any(|other| other.block == piece.block && other.components == piece.components)
        };
        let fractional =
            open().filter(|(piece, weight)| fractionality(*weight) > 0.0 && !is_barred(piece));
        let Some((chosen, _)) =
            fractional.max_by(|one, other| one.1.fract().total_cmp(&other.1.fract()))
        else {
            let candidates = candidates(self.frame, node, plan);
            let written = candidates
                .iter()
                .find(|candidate| matches!(candidate.decisions[0], Decision::Written(..)))?;
            return Some((
                node.child(&written.decisions[usize::from(written.fraction > 0.5)], self.frame),
                None,
            ));
        };
        let mut child = node.clone();
        for (piece, weight) in open() {
            let copies =
                if Rc::ptr_eq(piece, chosen) { weight.ceil() } else { (weight + INTEGER).floor() };
            if copies > 0.0 {
                child.take(piece, copies);
            }
        }
        child.propagate(self.frame);
        Some((child, Some(chosen.clone())))
    }
}
