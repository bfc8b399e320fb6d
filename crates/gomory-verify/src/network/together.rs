//! The check of a design for pairs that send together.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};

use gomory_core::Sense;
use gomory_formats::ReadError;
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::network::Network;
use gomory_network::Link;

use crate::exact::{self, Errors, Rational, TOLERANCE, float, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

/// The most purchases that are tried in search of the largest within a limit.
const MOST_FILLS: u32 = 1_000_000;

pub(super) fn verify(network: &Network, saved: &Saved) -> Result<Verdict, Rejection> {
    crate::verdict::require_shape(saved)?;
    let (net, mut verdict) =
        (Net::new(network, saved.flag("relax")?), Verdict::of(network.rounding));
    let prices = saved.certificate().ok().map(|it| net.prices(it.get("prices")?)).transpose()?;
    if saved.status() == "infeasible" {
        let (certificate, prices) = (saved.certificate()?, prices.unwrap_or_default());
        let (lacking, stated) =
            (net.lacking(&prices)?, exact::number(certificate.get("traffic")?)?);
        let proves = lacking > Rational::ZERO && Errors::default().at_least(&lacking, &stated);
        ensure!(proves, "its prices prove no such shortage");
        let lacking = exact::describe(&lacking);
        verdict.prove(format!(
            "there is no design: by the prices of the links, {lacking} of the traffic is left over"
        ));
        return Ok(verdict);
    }
    let errors = Errors::default();
    let objective = saved.solution().ok().map(|it| net.cost(it, &errors)).transpose()?;
    if objective.is_some() {
        verdict.solution(
            "the paths carry all traffic at once, within capacities that can be bought",
            &errors,
        );
    }
    let bound = Some(prices.map_or(Ok(Rational::ZERO), |prices| net.bound(&prices))?);
    let has_modules = (0..net.arcs.len()).any(|arc| !net.sizes(arc).is_empty());
    let beyond = has_modules.then_some("the solver's cuts and search tree");
    verdict.conclude(Claims {
        saved,
        sense: Sense::Minimize,
        precision: Precision::Tolerant,
        objective,
        bound,
        beyond,
    })
}

struct Net<'a> {
    network: &'a Network,
    is_relaxed: bool,
    arcs: Vec<(usize, Link)>,
    nodes: HashMap<String, usize>,
    /// The arc of a link that leads from one node to another.
    ways: HashMap<(&'a str, usize, usize), usize>,
    /// The traffic of each pair. Unless the network is directed, the lower node comes first.
    traffic: BTreeMap<(usize, usize), Rational>,
}

impl<'a> Net<'a> {
    fn new(network: &'a Network, is_relaxed: bool) -> Self {
        let (problem, arcs) = (&network.problem, Vec::from_iter(network.problem.arcs()));
        let nodes = (0..problem.node_count()).map(|node| (problem.name(node), node)).collect();
        let mut net = Self {
            network,
            is_relaxed,
            arcs,
            nodes,
            ways: HashMap::new(),
            traffic: BTreeMap::new(),
        };
        for (at, &(link, Link { from, to, .. })) in net.arcs.iter().enumerate() {
            net.ways.insert((&network.links[link], from, to), at);
            net.ways.extend(
                (!problem.is_directed()).then_some(((network.links[link].as_str(), to, from), at)),
            );
        }
        for pair in problem.requirements().iter().filter(|pair| pair.amount > 0.0) {
            let key = net.pair(pair.from, pair.to);
            *net.traffic.entry(key).or_default() += float(pair.amount);
        }
        net
    }

    fn pair(&self, from: usize, to: usize) -> (usize, usize) {
        if self.network.problem.is_directed() || from < to { (from, to) } else { (to, from) }
    }

    fn name(&self, arc: usize) -> &str {
        &self.network.links[self.arcs[arc].0]
    }

    fn node(&self, node: Node<'_>) -> Result<usize, ReadError> {
        self.nodes.get(&node.name()?).copied().ok_or_else(|| node.error("there is no such node"))
    }

    fn way(&self, link: Node<'_>, from: usize, to: usize) -> Result<usize, ReadError> {
        let found = self.ways.get(&(link.name()?.as_str(), from, to)).copied();
        found.ok_or_else(|| link.error("there is no such link between these nodes"))
    }

    /// For each arc, its entry in a list, if it has one.
    fn by_arc<'n>(&self, entries: Node<'n>) -> Result<Vec<Option<Node<'n>>>, ReadError> {
        let mut found = vec![None; self.arcs.len()];
        for entry in entries.items()? {
            let arc = self.way(
                entry.get("link")?,
                self.node(entry.get("from")?)?,
                self.node(entry.get("to")?)?,
            )?;
            if found[arc].replace(entry).is_some() {
                return Err(entry.error("this link is listed twice"));
            }
        }
        Ok(found)
    }

    fn prices(&self, entries: Node<'_>) -> Result<Vec<Rational>, Rejection> {
        let prices = self.by_arc(entries)?.into_iter().enumerate().map(|(arc, entry)| {
            let price = entry.map_or(Ok(Rational::ZERO), |it| exact::number(it.get("price")?))?;
            ensure!(price >= Rational::ZERO, "the link {} has a negative price", self.name(arc));
            Ok(price)
        });
        prices.collect()
    }

    /// The sizes in which an arc's capacity must be bought, from the smallest up.
    fn sizes(&self, arc: usize) -> Vec<Rational> {
        let modules =
            self.network.problem.modules(self.arcs[arc].0).iter().filter(|_| !self.is_relaxed);
        let mut sizes = Vec::from_iter(modules.map(|it| float(it.size)));
        sizes.sort_unstable();
        sizes
    }

    /// The least cost of a unit of an arc's capacity.
    fn rate(&self, arc: usize) -> Rational {
        let (link, arc) = self.arcs[arc];
        let rates =
            self.network.problem.modules(link).iter().map(|it| float(it.cost) / float(it.size));
        rates.min().unwrap_or_else(|| float(arc.cost))
    }

    fn routing_cost(&self, arc: usize) -> Rational {
        float(self.network.problem.routing_cost(self.arcs[arc].0))
    }

    /// What may be added to an arc, if there is a limit.
    fn room(&self, arc: usize) -> Option<Rational> {
        let Link { installed, limit, .. } = self.arcs[arc].1;
        Some(float(limit?) - float(installed))
    }

    /// The traffic on each arc, if the paths carry that of every pair.
    fn loads(&self, pairs: Node<'_>, errors: &Errors) -> Result<Vec<Rational>, Rejection> {
        let (mut loads, mut carried) =
            (vec![Rational::ZERO; self.arcs.len()], HashMap::<_, Rational>::new());
        let mut stated = HashMap::<_, Rational>::new();
        for pair in pairs.items()? {
            let ends = (self.node(pair.get("from")?)?, self.node(pair.get("to")?)?);
            if let Some(traffic) = pair.find("traffic") {
                *stated.entry(self.pair(ends.0, ends.1)).or_default() += exact::number(traffic)?;
            }
            for path in pair.get("paths")?.items()? {
                let nodes = path
                    .get("nodes")?
                    .items()?
                    .map(|it| self.node(it))
                    .collect::<Result<Vec<_>, _>>()?;
                let (links, flow) =
                    (path.get("links")?.items()?, exact::number(path.get("flow")?)?);
                let is_path =
                    nodes.len() == links.len() + 1 && (nodes[0], nodes[links.len()]) == ends;
                if !is_path || flow < Rational::ZERO {
                    return Err(path
                        .error("this is no path of the pair with a flow of 0 or more")
                        .into());
                }
                for (link, step) in links.zip(nodes.windows(2)) {
                    loads[self.way(link, step[0], step[1])?] += &flow;
                }
                *carried.entry(self.pair(ends.0, ends.1)).or_default() += flow;
            }
        }
        for (&(from, to), traffic) in &self.traffic {
            let (sent, problem) =
                (carried.remove(&(from, to)).unwrap_or_default(), &self.network.problem);
            ensure!(
                errors.allow(traffic - &sent, &(TOLERANCE * traffic)),
                "the paths from {} to {} carry {}, but must carry {}",
                problem.name(from),
                problem.name(to),
                show(&sent),
                show(traffic)
            );
            ensure!(
                stated.get(&(from, to)).is_none_or(|it| Errors::default().close(it, traffic)),
                "the traffic from {} to {} is {}",
                problem.name(from),
                problem.name(to),
                show(traffic)
            );
        }
        Ok(loads)
    }

    /// The capacity of an arc and what it costs, if its entry can be bought.
    fn purchase(&self, at: usize, entry: Node<'_>) -> Result<(Rational, Rational), Rejection> {
        let ((link, arc), name) = (self.arcs[at], self.name(at));
        let (stated, installed) = (exact::number(entry.get("capacity")?)?, float(arc.installed));
        let (mut added, mut cost) = (&stated - &installed, (&stated - &installed) * self.rate(at));
        if !self.sizes(at).is_empty() {
            (added, cost) = Default::default();
            for bought in entry.find("modules").map(Node::items).transpose()?.into_iter().flatten()
            {
                let (size, price) = (bought.get("size")?.float()?, bought.get("cost")?.float()?);
                let is_offered = self
                    .network
                    .problem
                    .modules(link)
                    .iter()
                    .any(|it| (it.size, it.cost) == (size, price));
                ensure!(is_offered, "the link {name} has no module of {size} for {price}");
                let count = Rational::from(bought.get("count")?.whole()?);
                (added, cost) = (added + &count * float(size), cost + count * float(price));
            }
        }
        let capacity = installed + &added;
        let fits = added >= Rational::ZERO
            && self.room(at).is_none_or(|room| added <= room + &capacity * TOLERANCE * TOLERANCE)
            && exact::abs(&(&stated - &capacity)) <= TOLERANCE * &capacity;
        ensure!(fits, "the link {name} cannot have the capacity {}", show(&stated));
        let shown = entry.find("added").map(exact::number).transpose()?;
        ensure!(
            shown.is_none_or(|it| Errors::default().close(&(it + float(arc.installed)), &stated)),
            "the link {name} has {} added",
            show(&added)
        );
        Ok((capacity, cost))
    }

    /// The cost of the design, if it works.
    fn cost(&self, solution: Node<'_>, errors: &Errors) -> Result<Rational, Rejection> {
        let (loads, mut costs) = (self.loads(solution.get("pairs")?, errors)?, [Rational::ZERO; 2]);
        for (at, (entry, load)) in
            self.by_arc(solution.get("capacities")?)?.into_iter().zip(loads).enumerate()
        {
            let (name, unchanged) =
                (self.name(at), (float(self.arcs[at].1.installed), Rational::ZERO));
            let (capacity, cost) = entry.map_or(Ok(unchanged), |entry| self.purchase(at, entry))?;
            let fits = errors.allow(&load - &capacity, &(TOLERANCE * &capacity));
            ensure!(
                fits,
                "the link {name} carries {}, but has the capacity {}",
                show(&load),
                show(&capacity)
            );
            let stated = entry.and_then(|it| it.find("load")).map(exact::number).transpose()?;
            ensure!(
                stated.is_none_or(|it| Errors::default().close(&it, &load)),
                "the link {name} carries {}",
                show(&load)
            );
            costs[0] += cost;
            costs[1] += self.routing_cost(at) * load;
        }
        for (kind, own) in ["capacity", "routing"].iter().zip(&costs) {
            let stated =
                solution.find("costs").map(|it| exact::number(it.get(kind)?)).transpose()?;
            ensure!(
                stated.is_none_or(|it| Errors::default().close(&it, own)),
                "its {kind} cost is {}",
                show(own)
            );
        }
        Ok(exact::sum(costs))
    }

    /// Each pair's traffic with its distance, if arcs that can have capacity join it.
    fn distances(&self, lengths: &[Rational]) -> Vec<(&Rational, Option<Rational>)> {
        let mut leaving = vec![Vec::new(); self.nodes.len()];
        for (&(_, from, to), &arc) in &self.ways {
            let is_shut = |room: Rational| {
                room.is_zero() || self.sizes(arc).first().is_some_and(|it| *it > room)
            };
            if self.arcs[arc].1.installed > 0.0 || !self.room(arc).is_some_and(is_shut) {
                leaving[from].push((to, &lengths[arc]));
            }
        }
        let (mut source, mut settled) = (None, Vec::new());
        let pairs = self.traffic.iter().map(|(&(from, to), traffic)| {
            if source.replace(from) != Some(from) {
                settled = vec![None; leaving.len()];
                let mut open = BinaryHeap::from([Reverse((Rational::ZERO, from))]);
                while let Some(Reverse((distance, node))) = open.pop() {
                    if settled[node].is_none() {
                        let ahead = leaving[node].iter().filter(|it| settled[it.0].is_none());
                        open.extend(
                            ahead.map(|&(head, length)| Reverse((&distance + length, head))),
                        );
                        settled[node] = Some(distance);
                    }
                }
            }
            (traffic, settled[to].clone())
        });
        pairs.collect()
    }

    /// The least of the Lagrangian with continuous capacity. No arc needs more than all traffic.
    fn bound(&self, prices: &[Rational]) -> Result<Rational, Rejection> {
        let lengths = Vec::from_iter(
            prices.iter().enumerate().map(|(arc, price)| price + self.routing_cost(arc)),
        );
        let paid = self
            .distances(&lengths)
            .into_iter()
            .map(|(traffic, distance)| Some(traffic * distance?));
        let paid = paid
            .collect::<Option<Vec<_>>>()
            .ok_or_else(|| Rejection::Wrong("some pair has no path".into()))?;
        let total = exact::sum(self.traffic.values().cloned());
        let worth = prices.iter().enumerate().filter(|it| !it.1.is_zero()).map(|(arc, price)| {
            // A module that is bought whole carries no more than all traffic.
            let modules =
                self.network.problem.modules(self.arcs[arc].0).iter().filter(|_| !self.is_relaxed);
            let rates = modules.map(|it| float(it.cost) / float(it.size).min(total.clone()));
            let rate =
                (!total.is_zero()).then(|| rates.min()).flatten().unwrap_or_else(|| self.rate(arc));
            let most = self.room(arc).map_or(total.clone(), |room| room.min(total.clone()));
            price * float(self.arcs[arc].1.installed) + (price - rate).max(Rational::ZERO) * most
        });
        Ok((exact::sum(paid) - exact::sum(worth)).max(Rational::ZERO))
    }

    /// The traffic that the prices prove to be left over.
    fn lacking(&self, prices: &[Rational]) -> Result<Rational, Rejection> {
        let needed = self.distances(prices).into_iter();
        let mut lacking = exact::sum(
            needed.map(|(traffic, it)| traffic * it.unwrap_or(Rational::ONE).min(Rational::ONE)),
        );
        for (arc, price) in prices.iter().enumerate().filter(|it| !it.1.is_zero()) {
            let unlimited =
                || Rejection::Wrong(format!("the link {} has no limit", self.name(arc)));
            let (room, sizes) = (self.room(arc).ok_or_else(unlimited)?, self.sizes(arc));
            let unfilled = if sizes.is_empty() {
                Rational::ZERO
            } else {
                unfilled(&room, &sizes, &mut { MOST_FILLS })
            };
            lacking -= price * (float(self.arcs[arc].1.installed) + room - unfilled);
        }
        Ok(lacking)
    }
}

/// The least that modules of these sizes leave of `room`, or 0 if the `tries` run out.
fn unfilled(room: &Rational, sizes: &[Rational], tries: &mut u32) -> Rational {
    let Some((largest, others)) = sizes.split_last() else { return room.clone() };
    let mut left = room - largest * (room / largest).floor();
    let mut least = left.clone();
    while !others.is_empty() && left <= *room && !least.is_zero() {
        let Some(fewer) = tries.checked_sub(1) else { return Rational::ZERO };
        *tries = fewer;
        least = least.min(unfilled(&left, others, tries));
        left += largest;
    }
    least
}
