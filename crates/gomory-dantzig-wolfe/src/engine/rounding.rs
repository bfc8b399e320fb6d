//! One step of a dive: the heaviest point leaves the problem, and what remains is priced under
//! bounds that keep the blocks from proposing what is no longer wanted.

use std::rc::Rc;

use gomory_branch_price::{Rounded, Rounding, Solved};
use gomory_core::Monitor;
use gomory_master::diving;

use super::branch::candidates;
use super::node::{Decision, Node};
use super::relaxation::Engine;
use crate::blocks::Blocks;
use crate::frame::Piece;

impl<B: Blocks> Rounding for Engine<'_, B> {
    fn round(
        &mut self,
        stage: &Solved<Self>,
        tabu: &[Self::Column],
        _: bool,
        _: &mut Monitor<'_>,
    ) -> Rounded<Self::Node, Self::Column> {
        let (frame, node, plan) = (self.layout.frame, &stage.node, &stage.point.plan);
        let is_open = |piece: &Piece<_>| {
            let whole = frame.shapes[piece.block].whole.as_ref();
            !piece.is_ray && whole.is_none_or(|whole| whole.contains(&true))
        };
        let (pieces, weights): (Vec<_>, Vec<_>) =
            plan.pieces.iter().filter(|(piece, _)| is_open(piece)).cloned().unzip();
        let is_tabu = |piece: &Piece<_>| {
            tabu.iter()
                .any(|mix| mix[0].block == piece.block && mix[0].components == piece.components)
        };
        let Some((chosen, fixed)) = diving::round(&weights, |at| !is_tabu(&pieces[at])) else {
            let mut candidates = candidates(frame, node, plan).into_iter();
            let written =
                candidates.find(|found| matches!(found.decisions[0], Decision::Written(..)));
            return written.map_or(Rounded::Stuck, |found| {
                let nearer = &found.decisions[usize::from(found.fraction > 0.5)];
                Rounded::One(node.child(nearer, frame), None)
            });
        };
        let mut child = Node { is_root: false, ..node.clone() };
        fixed.into_iter().for_each(|(at, copies)| child.take(&pieces[at], copies));
        child.propagate(frame);
        Rounded::One(child, Some(Rc::new([pieces[chosen].clone()])))
    }
}
