//! The master of Ford and Fulkerson (1958): a row for each arc, a row for each pair, and a column
//! for each path, which a shortest path at the arcs' prices selects.

use gomory_branch_price::{Master, NoCut, Pricing, Rows};
use gomory_core::{
    Basis, Bounds, Clock, Column, Method, Model, Monitor, Prices, Row, Search, Sense, Status, safe,
};
use gomory_master::{ColumnGeneration, Ending, Group, Offer, Options};

use super::net::{Arcs, Net, Routing};
use crate::Error;

/// A path with a smaller share of its pair's traffic is round-off.
const NEGLIGIBLE: f64 = 1e-11;
/// The first master keeps this many paths for each row. Most that it meets are of use only briefly.
const ROOT_CROWD: f64 = 1.5;
/// The arithmetic steps that a pivot counts for: in all, and for each row.
const PIVOT_WORK: [u64; 2] = [5000, 50];
/// Those of pricing, for each pair and for each arc that a sender's tree looks at.
const PRICING_WORK: [u64; 2] = [2000, 50];

/// A column: the share of a pair's traffic that takes one path.
#[derive(Clone, Debug)]
pub(super) struct Way {
    pair: usize,
    arcs: Arcs,
}

/// The units of the master, which are powers of two.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub(super) flow: f64,
    pub(super) cost: f64,
}

pub(super) fn power_of_two(value: f64) -> f64 {
    if value.is_normal() { value.log2().round().exp2() } else { 1.0 }
}

struct Pricer<'a> {
    net: &'a Net<'a>,
    flow_unit: f64,
    /// The master's cost for each of its units of flow on an arc.
    costs: Vec<f64>,
    clock: Clock,
    work: u64,
}

impl Pricer<'_> {
    fn column(&self, pair: usize, arcs: Arcs) -> Column<Way> {
        let amount = self.net.pairs[pair].amount / self.flow_unit;
        let cost = amount * arcs.iter().map(|&arc| self.costs[arc]).sum::<f64>();
        let rows = arcs.iter().map(|&arc| (arc, amount)).chain([(self.net.arcs.len() + pair, 1.0)]);
        let entries = rows.map(|(row, entry)| (Row::new(row), entry));
        Column::new(cost, entries, Way { pair, arcs: arcs.clone() })
    }
}

impl Pricing<Way> for Pricer<'_> {
    fn price(&mut self, prices: Prices<'_>, _: &Rows<NoCut>, offer: &mut Offer<Way>) {
        let priced = self.costs.iter().zip(prices.as_slice());
        let lengths = Vec::from_iter(
            priced.map(|(cost, price)| prices.cost_weight() * cost - price.min(0.0)),
        );
        let mut visit = |pair, _, arcs| offer.push(pair, self.column(pair, arcs));
        if self.net.shortest(&lengths, &|| self.clock.check().is_ok(), &mut visit) {
            (0..self.net.pairs.len()).for_each(|pair| offer.searched(pair, Search::Exact));
        }
        let scanned =
            self.net.sent.iter().filter(|it| !it.is_empty()).count() * self.net.arcs.len();
        self.work +=
            PRICING_WORK[0] * self.net.pairs.len() as u64 + PRICING_WORK[1] * scanned as u64;
    }

    fn admits(&self, _: &Way) -> bool {
        true
    }
}

/// The generation of paths, for a master whose first rows are those of [`rows`].
pub(super) struct Paths<'a> {
    pricer: Pricer<'a>,
    generation: ColumnGeneration<Way>,
}

/// The rows of the arcs, which have `free` capacity, and of the pairs.
pub(super) fn rows(net: &Net<'_>, flow_unit: f64, free: impl Fn(usize) -> f64) -> Model {
    let mut model = Model::new(Sense::Minimize);
    // Capacity beyond all traffic has no price, and would only cost digits.
    let hold = |arc| Bounds::at_most(free(arc).min(2.0 * net.total) / flow_unit);
    (0..net.arcs.len()).for_each(|arc| _ = model.add_row(hold(arc), []));
    net.pairs.iter().for_each(|_| _ = model.add_row(Bounds::exactly(1.0), []));
    model
}

impl<'a> Paths<'a> {
    /// With an infinite unit of cost, paths cost nothing.
    pub(super) fn new(net: &'a Net<'a>, units: Units, clock: &Clock) -> Self {
        let costs = net.arcs.iter().map(|arc| arc.routing_cost * units.flow / units.cost).collect();
        let groups =
            (0..net.pairs.len()).map(|pair| Group::Convex(Row::new(net.arcs.len() + pair)));
        Self {
            pricer: Pricer { net, flow_unit: units.flow, costs, clock: clock.clone(), work: 0 },
            generation: ColumnGeneration::new(groups, Default::default()),
        }
    }

    /// The arithmetic steps so far.
    pub(super) fn work(&self) -> u64 {
        self.pricer.work
    }

    /// Gives a new master the paths of a routing, with each pair's first in the basis.
    pub(super) fn start(&self, master: &mut Master<Way>, routing: &Routing) -> Result<(), Error> {
        let mut columns = vec![Status::AtLower; master.simplex().column_count()];
        let mut rows = vec![Status::Basic; master.simplex().row_count()];
        for (pair, (arcs, _)) in
            routing.iter().enumerate().filter_map(|it| Some((it.0, it.1.first()?)))
        {
            master.add_column(self.pricer.column(pair, arcs.clone()))?;
            columns.push(Status::Basic);
            rows[self.pricer.net.arcs.len() + pair] = Status::AtLower;
        }
        self.seed(master, routing)?;
        master.program_mut().set_basis(&Basis::new(columns.into(), rows.into()));
        Ok(())
    }

    /// Gives a master the paths of a routing.
    pub(super) fn seed(&self, master: &mut Master<Way>, routing: &Routing) -> Result<(), Error> {
        for (pair, paths) in routing.iter().enumerate() {
            for (arcs, _) in paths {
                master.add_column(self.pricer.column(pair, arcs.clone()))?;
            }
        }
        Ok(())
    }

    /// Solves the first master to within `gap`, and returns a true bound in its units.
    pub(super) fn solve_root(
        &mut self,
        master: &mut Master<Way>,
        gap: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<f64, Error> {
        // Some of the gap is left for the round-off that the bound gives up.
        self.generation.set_options(Options::default().crowd(ROOT_CROWD).gap(0.99 * gap));
        let end = self.generate(master, f64::INFINITY, monitor);
        self.generation.set_options(Options::default());
        Ok(end?.1)
    }

    /// Solves a master, and returns how that ended with a true bound in its units.
    pub(super) fn generate(
        &mut self,
        master: &mut Master<Way>,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Ending, f64), Error> {
        let (net, before) = (self.pricer.net, monitor.stats().pivots);
        // A path may seem the shortest by the round-off of its length.
        let share = safe::round_off(2 * net.sent.len());
        let worth = |master: &Master<Way>| {
            master
                .centre()
                .iter()
                .skip(net.arcs.len())
                .take(net.pairs.len())
                .map(|it| it.abs())
                .sum::<f64>()
        };
        let cutoff = cutoff + 2.0 * share * worth(master);
        self.generation.set_cutoff(cutoff.is_finite().then_some(cutoff));
        let ending =
            master.generate(&mut self.generation, &mut self.pricer, Method::Auto, monitor)?;
        let pivot = PIVOT_WORK[0] + PIVOT_WORK[1] * master.simplex().row_count() as u64;
        self.pricer.work += pivot * (1 + monitor.stats().pivots - before);
        Ok((ending, self.generation.bound() - share * worth(master)))
    }

    /// The price of each arc at which a master has its bound, in its units.
    pub(super) fn prices(&self, master: &Master<Way>) -> Vec<f64> {
        let price = |arc: usize| master.centre().get(arc).map_or(0.0, |price| 0.0 - price.min(0.0));
        (0..self.pricer.net.arcs.len()).map(price).collect()
    }

    /// The paths of a solved master, scaled to carry all traffic. A pair may have none.
    pub(super) fn routing(&self, master: &Master<Way>) -> Routing {
        let pairs = &self.pricer.net.pairs;
        let mut routing: Routing = vec![Vec::new(); pairs.len()];
        for (way, share) in master.program().used().filter(|it| it.1 > NEGLIGIBLE) {
            routing[way.pair].push((way.arcs.clone(), share));
        }
        for (paths, pair) in routing.iter_mut().zip(pairs) {
            let sum = paths.iter().map(|it| it.1).sum::<f64>();
            paths.iter_mut().for_each(|path| path.1 = path.1 / sum * pair.amount);
        }
        routing
    }
}
