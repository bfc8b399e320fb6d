//! One wave in depth-first order, as in Karzanov's (1974) method, for a solve that crawls.
//!
//! Labels lead excess along shortest paths. Where each such path takes little, and the next is a
//! step longer, as on Cherkassky and Goldberg's AK networks, that takes quadratic time. A wave
//! carries the excess down a long path at once.

use crate::amount::Units;
use crate::network::NONE;
use crate::residual::Residual;

/// Has each node in turn push what it can to later ones. No flow is taken back.
pub(super) fn sweep<W: Units>(graph: &mut Residual<W>, excess: &mut [W]) {
    let (order, finished) = finishing_order(graph, excess);
    for &node in order.iter().rev() {
        for arc in graph.out(node) {
            let head = graph.arcs[arc].head as usize;
            let amount = excess[node as usize].min(graph.arcs[arc].room);
            if amount > W::ZERO && leads_on(graph, arc) && finished[head] < finished[node as usize]
            {
                graph.push(arc, amount);
                excess[node as usize] -= amount;
                excess[head] += amount;
            }
        }
    }
}

fn leads_on<W: Units>(graph: &Residual<W>, arc: usize) -> bool {
    graph.arcs[arc].room > W::ZERO && graph.flow(arc) >= W::ZERO
}

/// The nodes that excess can reach, as a depth-first search finishes them, and the place of each.
fn finishing_order<W: Units>(graph: &Residual<W>, excess: &[W]) -> (Vec<u32>, Vec<u32>) {
    let (mut order, mut finished, mut path) = (Vec::new(), vec![NONE; excess.len()], Vec::new());
    for start in (0..excess.len() as u32).filter(|&node| excess[node as usize] > W::ZERO) {
        if std::mem::replace(&mut finished[start as usize], 0) == NONE {
            path.push((start, graph.out(start)));
        }
        while let Some((node, arcs)) = path.last_mut() {
            let head = |arc: usize| graph.arcs[arc].head;
            match arcs.find(|&arc| leads_on(graph, arc) && finished[head(arc) as usize] == NONE) {
                Some(arc) => {
                    finished[head(arc) as usize] = 0;
                    path.push((head(arc), graph.out(head(arc))));
                }
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order.iter().zip(0..).for_each(|(&node, place)| finished[node as usize] = place);
    (order, finished)
}
