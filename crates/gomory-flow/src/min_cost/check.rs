//! Checks of each kind of answer, which know nothing of trees.

use super::simplex::Arc;
use crate::amount::Word;
use crate::error::ensure;
use crate::{Amount, Error};

/// The error allowed in a sum of real numbers, relative to the largest of their kind.
const TOLERANCE: f64 = 1e-9;

fn allowance<T: Amount>(numbers: impl Iterator<Item = T>) -> T {
    if T::WHOLE {
        return T::ZERO;
    }
    T::near(TOLERANCE * numbers.fold(0.0, |most, number| most.most(number.real().abs())))
}

/// The flows keep their bounds, and each node sends its supply.
pub(super) fn flow<T: Amount>(arcs: &[Arc<T>], supplies: &[T], flows: &[T]) -> Result<(), Error> {
    let mut left = supplies.to_vec();
    for (arc, &flow) in arcs.iter().zip(flows) {
        ensure(arc.lower <= flow && flow <= arc.upper, "a flow breaks its bounds")?;
        if flow != T::ZERO {
            left[arc.tail as usize] -= flow;
            left[arc.head as usize] += flow;
        }
    }
    let total = supplies.iter().fold(T::ZERO, |sum, &supply| sum + supply.most(T::ZERO));
    let allowed = allowance(flows.iter().copied().chain([total]));
    ensure(left.iter().all(|&left| left.most(-left) <= allowed), "a node is out of balance")
}

/// No arc could carry more, or less, at a saving.
pub(super) fn prices<T: Amount>(arcs: &[Arc<T>], flows: &[T], prices: &[T]) -> Result<(), Error> {
    let allowed = allowance(prices.iter().copied());
    let slack = |(arc, &flow): (&Arc<T>, &T)| {
        let reduced = arc.cost - prices[arc.tail as usize] + prices[arc.head as usize];
        (flow == arc.lower || reduced <= allowed) && (flow == arc.upper || reduced >= -allowed)
    };
    ensure(arcs.iter().zip(flows).all(slack), "the prices do not prove the flow")
}

/// The nodes need more than their arcs can bring.
pub(super) fn shortage<T: Amount>(
    arcs: &[Arc<T>],
    supplies: &[T],
    nodes: &[usize],
) -> Result<(), Error> {
    let mut inside = vec![false; supplies.len()];
    let mut spare = T::ZERO;
    for &node in nodes {
        inside[node] = true;
        spare += supplies[node];
    }
    for arc in arcs {
        match (inside[arc.tail as usize], inside[arc.head as usize]) {
            (false, true) => {
                ensure(arc.upper != T::UNLIMITED, "an unlimited arc relieves the shortage")?;
                spare += arc.upper;
            }
            (true, false) => spare -= arc.lower,
            _ => {}
        }
    }
    ensure(spare < T::ZERO, "the shortage can be met")
}

/// The arcs close a cycle, have no limit and save money.
pub(super) fn cycle<T: Amount>(arcs: &[Arc<T>], cycle: &[usize]) -> Result<(), Error> {
    let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
    let mut cost = T::ZERO;
    for (arc, next) in steps.map(|(&arc, &next)| (arcs[arc], arcs[next])) {
        ensure(arc.head == next.tail && arc.upper == T::UNLIMITED, "the cycle is blocked")?;
        cost += arc.cost;
    }
    ensure(cost < T::ZERO, "the cycle saves nothing")
}
