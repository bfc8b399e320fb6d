//! A flow and a cut of the same size prove each other (Ford and Fulkerson 1956).

use crate::amount::Word;
use crate::error::ensure;
use crate::{Amount, Error, Network};

/// The imbalance allowed in real numbers, relative to the largest flow.
const TOLERANCE: f64 = 1e-9;

pub(super) fn flow<C: Amount>(
    network: &Network<C>,
    (source, sink): (u32, u32),
    flows: &[C],
    inside: &[bool],
    value: C,
) -> Result<(), Error> {
    ensure(inside[source as usize] && !inside[sink as usize], "the cut separates nothing")?;
    let mut balance = vec![C::Total::ZERO; network.nodes];
    balance[source as usize] += value.into();
    balance[sink as usize] -= value.into();
    let mut largest = value;
    for (&(tail, head, capacity), &flow) in network.arcs.iter().zip(flows) {
        if flow != C::ZERO {
            let size = if network.directed { flow } else { flow.most(-flow) };
            ensure(C::ZERO < size && size <= capacity, "a flow breaks its capacity")?;
            balance[tail as usize] -= flow.into();
            balance[head as usize] += flow.into();
            largest = largest.most(size);
        }
    }
    let allowed = if C::WHOLE { C::ZERO } else { C::near(TOLERANCE * largest.real()) };
    let balanced = |&left: &C::Total| left.most(-left) <= allowed.into();
    ensure(balance.iter().all(balanced), "the flow does not fill the cut")
}
