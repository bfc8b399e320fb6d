//! Fixing components by their Lagrangean reduced costs (Posta, Ferland and Michelon 2012).

use gomory_core::Bounds;
use gomory_core::tolerance::INTEGER;

use super::node::Node;
use crate::frame::Frame;

/// Fixes each 0/1 component whose other value would lose more than `room`.
///
/// `losses` are those of [`Blocks::probe`](crate::blocks::Blocks::probe).
pub(super) fn fix<T>(frame: &Frame, node: &mut Node<T>, losses: &[Vec<[f64; 2]>], room: f64) {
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
    for quota in &frame.quotas {
        let is_by_block = quota.members.is_sorted_by(|one, other| one.0 < other.0);
        if is_by_block && quota.members.iter().all(|member| quota.limit < 2.0 * member.2 - INTEGER)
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
    node.propagate(frame);
}
