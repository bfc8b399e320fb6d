//! Gomory and Hu's (1961) construction, for when all links cost the same.
//!
//! Let u(i) be the largest requirement of node i. Its links must add up to u(i), so no design has
//! less capacity than half the sum of the u. Rings meet that: with the nodes in falling order of u,
//! a ring through the first k gets (u(k) - u(k+1)) / 2, and any two nodes can then exchange the
//! smaller of their u.

use std::collections::HashMap;

use crate::oracle::Oracle;
use crate::{PricedCut, Problem};

/// The capacities and their prices, if every link of the rings is there at the least cost.
pub(crate) fn construct(
    problem: &Problem,
    oracle: &mut Oracle<'_>,
) -> Option<(Vec<f64>, Vec<PricedCut>)> {
    let links = problem.links();
    let cost = links.first()?.cost;
    if problem.is_directed() || links.iter().any(|link| link.cost != cost || link.installed > 0.0) {
        return None;
    }
    let mut stars = oracle.stars();
    stars.sort_by(|a, b| b.requirement.amount.total_cmp(&a.requirement.amount));
    let pair = |a: usize, b: usize| (a.min(b), a.max(b));
    let between: HashMap<_, _> =
        links.iter().enumerate().map(|(at, link)| (pair(link.from, link.to), at)).collect();
    let need = |k: usize| stars.get(k).map_or(0.0, |star| star.requirement.amount);
    let mut capacities = vec![0.0; links.len()];
    for k in 1..stars.len() {
        // The link to the node before lies on every ring from the kth on; the other closes the kth.
        for (other, amount) in [(k - 1, need(k)), (0, need(k) - need(k + 1))] {
            if amount > 0.0 {
                let &link = between.get(&pair(stars[k].nodes[0], stars[other].nodes[0]))?;
                capacities[link] += amount / 2.0;
            }
        }
    }
    let fits = links.iter().zip(&capacities).all(|(link, &y)| link.limit.is_none_or(|l| y <= l));
    let cuts = stars.into_iter().map(|cut| PricedCut { cut, price: cost / 2.0 });
    fits.then(|| (capacities, cuts.collect()))
}
