//! First-in, first-out push-relabel (Goldberg and Tarjan 1988), as a head start on matchings.
//!
//! Where all capacities are alike, each push fills its arcs, and the trees of the pseudoflow
//! algorithm fall apart as fast as they are built. Plain pushes do the same work in half the time.

use gomory_core::{Clock, Limit};

use crate::amount::Units;
use crate::network::NONE;
use crate::residual::Residual;

/// The most rounds, each of which looks at every arc about twice. Pseudoflow does the rest.
const ROUNDS: usize = 12;

/// Whether all arcs have one capacity, and a good share of the nodes have an excess to move.
pub(super) fn suit<W: Units>(graph: &Residual<W>, excess: &[W]) -> bool {
    let mut open = graph.capacity.iter().filter(|&&capacity| capacity > W::ZERO);
    open.next().is_some_and(|first| open.all(|capacity| capacity == first))
        && 8 * excess.iter().filter(|&&excess| excess > W::ZERO).count() > excess.len()
}

/// Moves excess towards deficits, for a bounded amount of work.
pub(super) fn spread<W: Units>(
    graph: &mut Residual<W>,
    excess: &mut [W],
    clock: &Clock,
) -> Result<(), Limit> {
    let mut label: Vec<u32> = excess.iter().map(|&excess| u32::from(excess >= W::ZERO)).collect();
    let (mut wave, mut next) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        clock.check()?;
        let active = |&node: &u32| excess[node as usize] > W::ZERO && label[node as usize] != NONE;
        wave.clear();
        wave.extend((0..label.len() as u32).filter(active));
        let mut work = 0;
        while work < graph.arcs.len() {
            if wave.is_empty() {
                return Ok(());
            }
            next.clear();
            for &node in &wave {
                work += 2 + graph.out(node).len();
                discharge(graph, excess, &mut label, node, &mut next);
            }
            std::mem::swap(&mut wave, &mut next);
        }
        measure(graph, excess, &mut label, &mut next);
    }
    Ok(())
}

/// Sets each label to the distance to a deficit.
fn measure<W: Units>(graph: &Residual<W>, excess: &[W], label: &mut [u32], queue: &mut Vec<u32>) {
    queue.clear();
    queue.extend((0..label.len() as u32).filter(|&node| excess[node as usize] < W::ZERO));
    label.fill(NONE);
    queue.iter().for_each(|&node| label[node as usize] = 0);
    let mut scanned = 0;
    while let Some(&node) = queue.get(scanned) {
        scanned += 1;
        let further = label[node as usize] + 1;
        for arc in &graph.arcs[graph.out(node)] {
            if label[arc.head as usize] == NONE && graph.arcs[arc.mate as usize].room > W::ZERO {
                label[arc.head as usize] = further;
                queue.push(arc.head);
            }
        }
    }
}

/// Pushes to the lowest neighbours, and relabels the node as it stands after the first push.
#[inline]
fn discharge<W: Units>(
    graph: &mut Residual<W>,
    excess: &mut [W],
    label: &mut [u32],
    node: u32,
    next: &mut Vec<u32>,
) {
    let (mut best, mut lowest, mut second) = (0, NONE, NONE);
    for arc in graph.out(node) {
        let (head, room) = (graph.arcs[arc].head, graph.arcs[arc].room);
        let height = if room > W::ZERO { label[head as usize] } else { NONE };
        second = second.min(height.max(lowest));
        if height < lowest {
            (best, lowest) = (arc, height);
        }
    }
    if lowest == NONE {
        label[node as usize] = NONE;
        return;
    }
    let mut left = excess[node as usize];
    let fills = graph.arcs[best].room <= left;
    label[node as usize] = 1 + if fills { second.min(lowest + 2) } else { lowest };
    for arc in best..graph.out(node).end {
        let (head, amount) = (graph.arcs[arc].head as usize, left.min(graph.arcs[arc].room));
        if amount > W::ZERO && label[head] == lowest {
            graph.push(arc, amount);
            left -= amount;
            if excess[head] <= W::ZERO && excess[head] + amount > W::ZERO {
                next.push(head as u32);
            }
            excess[head] += amount;
            if left == W::ZERO {
                break;
            }
        }
    }
    excess[node as usize] = left;
    next.extend((left > W::ZERO).then_some(node));
}
