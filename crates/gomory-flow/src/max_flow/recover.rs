//! From a pseudoflow to a flow: excess goes back the way it came, and so do deficits.

use crate::amount::Units;
use crate::residual::Residual;

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    Open,
    Done,
}

/// Takes back flow until no node has an excess or, if `DEFICITS`, until none has a deficit.
/// `terminal` is what each node gets from the source or, if `DEFICITS`, gives to the sink.
///
/// A search against the flow cancels the cycles that it meets and orders the nodes, so that one
/// sweep returns everything.
pub(super) fn recover<W: Units, const DEFICITS: bool>(
    graph: &mut Residual<W>,
    excess: &mut [W],
    terminal: &mut [W],
) {
    let signed = |amount: W| if DEFICITS { -amount } else { amount };
    let mut settle = |node: usize, excess: &mut [W]| {
        let amount = signed(excess[node]).min(terminal[node]).max(W::ZERO);
        terminal[node] -= amount;
        excess[node] -= signed(amount);
        signed(excess[node]) > W::ZERO
    };
    let unsettled: Vec<u32> =
        (0..excess.len() as u32).filter(|&node| settle(node as usize, excess)).collect();
    if unsettled.is_empty() {
        return;
    }
    for node in upstream_first(graph, &unsettled, signed).into_iter().rev() {
        settle(node as usize, excess);
        for arc in graph.out(node) {
            let left = signed(excess[node as usize]);
            if left <= W::ZERO {
                break;
            }
            let amount = left.min(-signed(graph.flow(arc)));
            if amount > W::ZERO {
                graph.push(arc, signed(amount));
                excess[node as usize] -= signed(amount);
                excess[graph.arcs[arc].head as usize] += signed(amount);
            }
        }
    }
}

/// The nodes whose flow reaches `starts`, each after all those that feed it.
fn upstream_first<W: Units>(
    graph: &mut Residual<W>,
    starts: &[u32],
    signed: impl Fn(W) -> W,
) -> Vec<u32> {
    let inflow = |graph: &Residual<W>, arc: u32| -signed(graph.flow(arc as usize));
    let mut state = vec![State::New; graph.nodes()];
    let mut current: Vec<u32> =
        (0..state.len() as u32).map(|v| graph.out(v).start as u32).collect();
    let (mut order, mut path) = (Vec::new(), Vec::new());
    // Nodes dropped from the path when a cycle is cancelled may feed nothing any more, and then
    // get no excess. Those that still do are found again.
    for &start in starts {
        if state[start as usize] == State::New {
            path.push(start);
        }
        while let Some(&node) = path.last() {
            state[node as usize] = State::Open;
            let head = |arc: u32| graph.arcs[arc as usize].head;
            let Some(arc) = (current[node as usize]..graph.out(node).end as u32).find(|&arc| {
                inflow(graph, arc) > W::ZERO && state[head(arc) as usize] != State::Done
            }) else {
                state[node as usize] = State::Done;
                order.extend(path.pop());
                continue;
            };
            current[node as usize] = arc;
            let feeder = head(arc);
            if state[feeder as usize] == State::New {
                path.push(feeder);
                continue;
            }
            let from = path.iter().rposition(|&open| open == feeder).unwrap_or(0);
            let (mut least, mut emptied) = (inflow(graph, arc), path.len() - 1);
            for place in (from..path.len()).rev() {
                let amount = inflow(graph, current[path[place] as usize]);
                if amount <= least {
                    (least, emptied) = (amount, place);
                }
            }
            for &member in &path[from..] {
                graph.push(current[member as usize] as usize, signed(least));
            }
            for dropped in path.drain(emptied + 1..) {
                state[dropped as usize] = State::New;
            }
        }
    }
    order
}
