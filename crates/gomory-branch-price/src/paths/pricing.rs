//! Step A: from the master's prices to paths, by labelling or by looking through a list.

use std::rc::Rc;

use gomory_core::tolerance::ORACLE;
use gomory_core::{Clock, Limit, Prices, Search};
use gomory_master::Offer;
use gomory_paths::{Level, Oracle, Query, RankOne};

use super::engine::{Line, Network, Scope, Walk};
use super::sum::{Charge, Kind};
use super::{Error, PathModel};
use crate::{Pricing, Rows};

/// The most columns from one call: of a heuristic, and of an exact search or a list.
const HEURISTIC_COLUMNS: usize = 40;
const EXACT_COLUMNS: usize = 80;
const LEAST_COLUMNS: usize = 10;
/// The labels at which a search gives up: under rank-1 cuts, which can be taken back, and without.
const LABELS_UNDER_CUTS: usize = 250_000;
const LABELS: usize = 2_000_000;
/// The work of an exact search from which a beam search is tried first.
const DEAR_WORK: u64 = 20_000_000;

/// The master's prices, as the paths of one graph pay them.
pub(super) struct Tariff<'a> {
    /// Of each arc, and of being a path at all.
    pub(super) arcs: Vec<f64>,
    pub(super) base: f64,
    cost_weight: f64,
    penalties: Vec<(&'a RankOne, f64)>,
    charges: Vec<Charge<'a>>,
}

impl<'a> Tariff<'a> {
    /// Arcs that are not `open` have an infinite price. Without costs, `costs` is empty.
    pub(super) fn new(
        (graph, network): (usize, &'a Network),
        (open, costs): (&[u32], &[f64]),
        prices: Prices<'_>,
        rows: &'a Rows<Line>,
    ) -> Self {
        let (ends, cost_weight) = (&network.ends, prices.cost_weight());
        // Half of an item's price on the way in and half on the way out keeps a graph symmetric.
        let half =
            |item: u32| prices.as_slice().get(item as usize).map_or(0.0, |price| 0.5 * price);
        let mut arcs = vec![f64::INFINITY; ends.len()];
        for arc in open.iter().map(|&arc| arc as usize) {
            let cost = costs.get(arc).map_or(0.0, |cost| cost_weight * cost);
            arcs[arc] = cost - (half(ends[arc][0]) + half(ends[arc][1]));
        }
        for &(arc, row, value) in &network.arc_entries {
            arcs[arc as usize] -= prices[row] * value;
        }
        let base = -network.path_entries.iter().map(|&(row, it)| prices[row] * it).sum::<f64>();
        let mut tariff =
            Self { arcs, base, cost_weight, penalties: Vec::new(), charges: Vec::new() };
        for (line, row) in rows.cuts() {
            let price =
                if matches!(line, Line::Decision(_, true)) { f64::INFINITY } else { -prices[row] };
            match line {
                _ if price == 0.0 => {}
                Line::RankOne(cut) => tariff.penalties.push((cut, price.max(0.0))),
                Line::Cut(sum) | Line::Lazy(sum) | Line::Decision(sum, _) => {
                    tariff.add(&sum.0, price, (graph, ends), open);
                }
            }
        }
        tariff
    }

    fn add(
        &mut self,
        kind: &'a Kind,
        price: f64,
        (graph, ends): (usize, &'a [[u32; 2]]),
        open: &[u32],
    ) {
        match kind {
            Kind::Arcs(terms) => {
                for &((_, arc), value) in terms.iter().filter(|term| term.0.0 == graph) {
                    self.arcs[arc] += price * value;
                }
            }
            Kind::Boundary(_) | Kind::Step(..) => {
                for arc in open.iter().map(|&arc| arc as usize) {
                    self.arcs[arc] += if kind.counts(ends[arc]) { price } else { 0.0 };
                }
            }
            Kind::Paths(own) if own.is_none_or(|own| own == graph) => self.base += price,
            Kind::Prefix(own, _) if *own == graph => {
                self.charges.push(Charge { kind, ends, price })
            }
            Kind::Together(_) => self.charges.push(Charge { kind, ends, price }),
            Kind::Paths(_) | Kind::Prefix(..) => {}
        }
    }

    /// Asks for the paths whose reduced cost is below `gap`.
    pub(super) fn query(&self, gap: f64) -> Query<'_> {
        let labels = if self.penalties.is_empty() { LABELS } else { LABELS_UNDER_CUTS };
        let query = Query::default().prices(&self.arcs).cost_weight(self.cost_weight);
        let query = query.below(gap - self.base).relaxed(true).label_limit(labels);
        let query =
            self.penalties.iter().fold(query, |query, &(cut, price)| query.penalty(cut, price));
        self.charges.iter().fold(query, Query::rule)
    }
}

/// The reduced costs of listed paths, with their places, where they are below `gap`. Also the work.
pub(super) fn inspect(
    listed: &[Rc<Walk>],
    networks: &[Network],
    (prices, rows): (Prices<'_>, &Rows<Line>),
    gap: f64,
) -> (Vec<(f64, usize)>, u64) {
    let tariff = |(graph, network): (usize, _)| {
        let all: Vec<u32> = (0..networks[graph].ends.len() as u32).collect();
        Tariff::new((graph, network), (&all, &[]), prices, rows)
    };
    let tariffs: Vec<_> = networks.iter().enumerate().map(tariff).collect();
    let penalties = tariffs.first().map_or(&[][..], |tariff| &tariff.penalties);
    // A cut that forgets nothing is counted only at its members.
    let (mut cuts_of, mut limited) = (vec![Vec::new(); prices.as_slice().len()], Vec::new());
    for (at, &(cut, price)) in penalties.iter().enumerate() {
        if cut.memory().is_some() {
            limited.push((cut, price));
        } else {
            let add = |&(item, weight): &(usize, u8)| {
                cuts_of[item].push((at, weight, cut.denominator(), price))
            };
            cut.members().iter().for_each(add);
        }
    }
    let (mut sums, mut below, mut work) = (vec![0_u8; penalties.len()], Vec::new(), 0);
    for (place, walk) in listed.iter().enumerate() {
        let tariff = &tariffs[walk.graph];
        let arcs = walk.arcs().iter().map(|&arc| tariff.arcs[arc as usize]).sum::<f64>();
        let mut price = tariff.cost_weight * walk.cost + tariff.base + arcs;
        let charged = tariff.charges.iter().filter(|charge| charge.kind.entry(walk) > 0.0);
        price += charged.map(|charge| charge.price).sum::<f64>();
        work += 15 + 2 * walk.arcs().len();
        if price >= gap {
            continue;
        }
        sums.fill(0);
        for cuts in walk.items().map(|item| &cuts_of[item]) {
            for &(at, weight, denominator, penalty) in cuts {
                let is_full = sums[at] + weight >= denominator;
                sums[at] = sums[at] + weight - u8::from(is_full) * denominator;
                price += f64::from(u8::from(is_full)) * penalty;
            }
            work += 5 + 3 * cuts.len() + 2 * limited.len();
            if price >= gap {
                break;
            }
        }
        price +=
            limited.iter().map(|(cut, penalty)| penalty * cut.entry(walk.items())).sum::<f64>();
        if price < gap {
            below.push((price, place));
        }
    }
    (below, work as u64)
}

/// The pricing of one node at one level.
pub(super) struct Pricer<'a> {
    pub(super) model: &'a PathModel,
    pub(super) networks: &'a [Network],
    pub(super) oracles: &'a mut [Oracle],
    pub(super) scope: &'a Scope,
    pub(super) level: Level,
    pub(super) clock: &'a Clock,
    pub(super) work: &'a mut u64,
    pub(super) exact_work: &'a mut Option<u64>,
    /// What cut an exact search short. After the label limit, only heuristics are tried.
    pub(super) limit: Option<Limit>,
    pub(super) fault: Option<Error>,
}

impl Pricer<'_> {
    fn look_through(
        &mut self,
        listed: &[Rc<Walk>],
        prices: Prices<'_>,
        rows: &Rows<Line>,
        offer: &mut Offer<Rc<Walk>>,
    ) {
        let (mut gaining, work) = inspect(listed, self.networks, (prices, rows), -ORACLE / 2.0);
        *self.work += work;
        // The master takes the best that it is offered for the best of its graph.
        let mut best = vec![(0.0, usize::MAX); self.networks.len()];
        for &(price, at) in &gaining {
            if price < best[listed[at].graph].0 {
                best[listed[at].graph] = (price, at);
            }
        }
        if gaining.len() > EXACT_COLUMNS {
            gaining.select_nth_unstable_by(EXACT_COLUMNS, |one, other| one.0.total_cmp(&other.0));
            gaining.truncate(EXACT_COLUMNS);
        }
        for walk in gaining.iter().chain(&best).filter_map(|&(_, at)| listed.get(at)) {
            offer.push(walk.graph, self.networks[walk.graph].column(walk.clone()));
        }
        (0..self.networks.len()).for_each(|graph| offer.searched(graph, Search::Exact));
    }

    /// Labels every graph at one level, and returns the number of paths found.
    fn label(
        &mut self,
        tariffs: &[Tariff<'_>],
        level: Level,
        offer: &mut Offer<Rc<Walk>>,
    ) -> usize {
        let most = if level == Level::Exact { EXACT_COLUMNS } else { HEURISTIC_COLUMNS };
        let (most, mut count) = ((most / tariffs.len().max(1)).max(LEAST_COLUMNS), 0);
        let before: u64 = self.oracles.iter().map(Oracle::work).sum();
        for (graph, (tariff, oracle)) in tariffs.iter().zip(&mut *self.oracles).enumerate() {
            if self.model.graphs[graph].1.upper < 1.0 {
                offer.searched(graph, Search::Exact);
                continue;
            }
            let query = tariff.query(-ORACLE / 2.0).level(level).most(most);
            let found = match oracle.shortest(&query, self.clock) {
                Ok(found) => found,
                Err(source) => {
                    self.fault = Some(Error::Graph { graph, source });
                    return 0;
                }
            };
            count += found.paths.len();
            for path in found.paths {
                let network = &self.networks[graph];
                offer.push(graph, network.column(network.walk(graph, &path.arcs, path.cost)));
            }
            let is_exact = found.limit.is_none() && level == Level::Exact;
            offer.searched(graph, if is_exact { Search::Exact } else { Search::Heuristic });
            self.limit = self.limit.or(found.limit.filter(|_| level == Level::Exact));
        }
        if level == Level::Exact {
            *self.exact_work = Some(self.oracles.iter().map(Oracle::work).sum::<u64>() - before);
        }
        count
    }
}

impl Pricing<Rc<Walk>, Line> for Pricer<'_> {
    fn price(&mut self, prices: Prices<'_>, rows: &Rows<Line>, offer: &mut Offer<Rc<Walk>>) {
        let open = match self.scope {
            Scope::Listed(listed) => return self.look_through(listed, prices, rows, offer),
            Scope::Arcs(open) => open,
        };
        if self.networks.is_empty() {
            return offer.searched(0, Search::Exact);
        }
        let tariff = |(graph, network): (usize, _)| {
            Tariff::new(
                (graph, network),
                (&open[graph], self.model.graphs[graph].0.costs()),
                prices,
                rows,
            )
        };
        let tariffs: Vec<_> = self.networks.iter().enumerate().map(tariff).collect();
        *self.work += open.iter().map(|arcs| 20 * arcs.len() as u64).sum::<u64>();
        let is_dear =
            prices.cost_weight() == 0.0 || self.exact_work.is_some_and(|it| it > DEAR_WORK);
        if self.level == Level::Exact && (self.limit.is_some() || (is_dear && !offer.is_thorough()))
        {
            let count = self.label(&tariffs, Level::Beam, offer);
            if count >= LEAST_COLUMNS || self.limit.is_some() {
                return;
            }
        }
        self.label(&tariffs, self.level, offer);
    }
}
