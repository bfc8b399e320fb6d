//! The most traffic that the limits let through, and the arcs that hold back the rest.

use gomory_branch_price::Master;
use gomory_core::safe::{self, Sum};
use gomory_core::{Bounds, Limit, Monitor, Row};
use gomory_master::Ending;

use super::master::{self, Paths, Units};
use super::net::{Net, Routing};
use super::supply::ROUND_OFF;
use super::{Bottleneck, Shortage};
use crate::{Error, Requirement};

/// Whether all traffic fits.
pub(super) enum Fit {
    /// It does, on these paths but for round-off.
    Fits(Routing),
    Short(Shortage),
    Stopped(Limit),
}

/// Minimises the traffic that is left over, from the paths of `first`.
pub(super) fn fit(
    net: &Net<'_>,
    first: &Routing,
    flow_unit: f64,
    monitor: &mut Monitor<'_>,
) -> Result<Fit, Error> {
    let mut model = master::rows(net, flow_unit, |arc| net.arcs[arc].supply.most());
    for (number, pair) in net.pairs.iter().enumerate() {
        let row = Row::new(net.arcs.len() + number);
        model.add_column(pair.amount / flow_unit, Bounds::UNIT, [(row, 1.0)]);
    }
    let mut paths =
        Paths::new(net, Units { flow: flow_unit, cost: f64::INFINITY }, monitor.clock());
    let mut master = Master::new(&model)?;
    paths.start(&mut master, first)?;
    if let (Ending::Stopped(limit), _) = paths.generate(&mut master, f64::INFINITY, monitor)? {
        return Ok(Fit::Stopped(limit));
    }
    let can_bind = |arc: usize| net.arcs[arc].supply.most() < net.total;
    let prices = paths.prices(&master).into_iter().enumerate();
    let prices =
        prices.map(|(arc, it)| if it > ROUND_OFF && can_bind(arc) { it.min(1.0) } else { 0.0 });
    let prices = Vec::from_iter(prices);
    let mut distances = vec![1.0; net.pairs.len()];
    net.shortest(&prices, &|| true, &mut |pair, length, _| distances[pair] = length.min(1.0));
    let mut lacking = Sum::default();
    net.pairs.iter().zip(distances).for_each(|(pair, it)| lacking.add_product(pair.amount, it));
    net.arcs.iter().zip(&prices).for_each(|(arc, &it)| lacking.add_product(-it, arc.supply.most()));
    let roundings = 2 * net.sent.len() + net.problem.requirements().len();
    if lacking.value() <= safe::round_off(roundings) * lacking.size() {
        let mut routing = paths.routing(&master);
        routing
            .iter_mut()
            .zip(first)
            .filter(|it| it.0.is_empty())
            .for_each(|it| it.0.clone_from(it.1));
        return Ok(Fit::Fits(routing));
    }
    let left =
        net.pairs.iter().zip(master.simplex().values().as_slice()).filter(|it| *it.1 > ROUND_OFF);
    let left_over = left.map(|(&pair, share)| Requirement { amount: share * pair.amount, ..pair });
    let left_over = Vec::from_iter(left_over);
    let mut bottlenecks = Vec::new();
    let closed = closed_arcs(net, &prices, &left_over);
    for (arc, &price) in prices.iter().enumerate().filter(|&(arc, &it)| it > 0.0 || closed[arc]) {
        let price = if closed[arc] { 1.0 } else { price };
        bottlenecks.push(Bottleneck { arc, capacity: net.arcs[arc].supply.most(), price });
    }
    Ok(Fit::Short(Shortage { amount: lacking.value(), bottlenecks, left_over }))
}

/// The arcs that can have no capacity, and would lead a sender with traffic left over any further.
fn closed_arcs(net: &Net<'_>, prices: &[f64], left_over: &[Requirement]) -> Vec<bool> {
    let (mut closed, mut tree) = (vec![false; net.arcs.len()], super::net::Dijkstra::default());
    let mut senders = Vec::from_iter(left_over.iter().map(|pair| pair.from));
    senders.sort_unstable();
    senders.dedup();
    for sender in senders.into_iter().filter(|_| net.arcs.iter().any(|it| it.supply.most() == 0.0))
    {
        tree.grow(net, (sender, None), |arc| prices[arc]);
        let distance = |node| tree.path(node).map_or(1.0, |it| it.0.min(1.0));
        for (at, arc) in net.arcs.iter().enumerate().filter(|it| it.1.supply.most() == 0.0) {
            let rise = distance(arc.to) - distance(arc.from);
            closed[at] |= rise > 0.0 || rise < 0.0 && !net.problem.is_directed();
        }
    }
    closed
}
