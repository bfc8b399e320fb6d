//! Fixing components by their Lagrangean reduced costs (Posta, Ferland and Michelon 2012).

use gomory_core::tolerance::{INTEGER, NOISE};
use gomory_core::{Bounds, Monitor, Prices};

use super::node::Node;
use super::relaxation::{LINEAR_GAP, Relaxed};
use super::{Blocks, Engine};

impl<B: Blocks> Engine<'_, B> {
    /// Fixes each 0/1 component whose other value would lift the bound to `cutoff`.
    ///
    /// The blocks must still be under the node's rules.
    pub(super) fn fix(
        &mut self,
        node: &mut Node<B::Payload>,
        relaxed: &Relaxed<B::Payload>,
        cutoff: f64,
        monitor: &Monitor<'_>,
    ) {
        let Some(centre) = relaxed.centre.as_ref().filter(|_| cutoff.is_finite()) else { return };
        let was_held = cfg!(debug_assertions) && self.witness.is_in(node, cutoff);
        let size = centre.iter().map(|price| price.abs()).sum::<f64>();
        let room = cutoff - relaxed.bound + LINEAR_GAP * cutoff.abs().max(1.0) + NOISE * size;
        let prices = Prices::new(centre, self.frame.sign() * self.cost_scale);
        let losses = self.blocks.probe(prices, monitor.clock());
        let loss = |block: usize, component: usize| {
            losses.get(block).and_then(|losses| losses.get(component)).copied().unwrap_or_default()
        };
        for (block, losses) in losses.iter().enumerate() {
            for (component, &[without, with]) in losses.iter().enumerate() {
                if with > room {
                    node.limit(block, component, Bounds::at_most(0.0));
                } else if without > room {
                    node.limit(block, component, Bounds::at_least(1.0));
                }
            }
        }
        // Where one component fills a quota, the other blocks lose theirs as well.
        for quota in &self.frame.quotas {
            let is_by_block = quota.members.is_sorted_by(|one, other| one.0 < other.0);
            if is_by_block
                && quota.members.iter().all(|member| quota.limit < 2.0 * member.2 - INTEGER)
            {
                let all_without: f64 = quota
                    .members
                    .iter()
                    .map(|member| loss(member.0, member.1)[0].min(2.0 * room))
                    .sum();
                for &(block, component, _) in &quota.members {
                    let [without, with] = loss(block, component);
                    if all_without - without.min(2.0 * room) + with > room {
                        node.limit(block, component, Bounds::at_most(0.0));
                    }
                }
            }
        }
        node.propagate(self.frame);
        debug_assert!(!was_held || self.witness.is_in(node, cutoff), "fixing lost a solution");
    }
}
