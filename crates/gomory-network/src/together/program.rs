//! The master with the columns that buy capacity, and branch, cut and price on the modules.

use gomory_branch_price::{
    Branching, Candidate, Master, NoCut, Problem, Pseudocosts, Relaxed, Rounded, Rounding,
    Separation, Side, Solved,
};
use gomory_core::{Bounds, Clock, Col, Monitor, Row, Status};
use gomory_master::diving::is_fractional;
use gomory_search::Path;

use super::cuts::Separator;
use super::master::{self, Paths, Units, Way};
use super::net::{Net, Routing, Solution};
use crate::Error;

/// A count this far from a whole number may still carry traffic that its rounding cannot.
const NEARLY_WHOLE: f64 = 1e-12;

/// A written column: a module, or continuous capacity in the master's unit of flow.
pub(super) struct Offer {
    pub(super) arc: usize,
    /// Its position among the link's modules.
    pub(super) module: Option<usize>,
    pub(super) size: f64,
    most: f64,
}

/// Each decision narrows one column.
pub(super) type Decisions = Path<(usize, Bounds)>;

/// The value of each written column, and the paths.
pub(super) struct Point {
    pub(super) bought: Vec<f64>,
    pub(super) routing: Routing,
}

pub(super) struct Program<'a> {
    net: &'a Net<'a>,
    pub(super) paths: Paths<'a>,
    pub(super) units: Units,
    offers: Vec<Offer>,
    /// The rows that are no cuts.
    written: usize,
    separator: Separator,
    clock: Clock,
    /// The best solution since it was last taken, and the paths of the last node.
    pub(super) found: Option<Solution>,
    pub(super) latest: Option<Routing>,
}

impl<'a> Program<'a> {
    pub(super) fn new(
        net: &'a Net<'a>,
        units: Units,
        clock: &Clock,
    ) -> Result<(Self, Master<Way>), Error> {
        let mut model = master::rows(net, units.flow, |arc| net.arcs[arc].supply.installed);
        let mut offers = Vec::new();
        for (arc, supply) in net.arcs.iter().map(|it| &it.supply).enumerate() {
            let has_row = supply.room.is_finite() && supply.modules.len() > 1;
            let limit =
                has_row.then(|| model.add_row(Bounds::at_most(supply.room / units.flow), []));
            let mut offer = |module, size: f64, cost: f64, most: f64| {
                let (share, bounds) = (size / units.flow, Bounds::between(0.0, most));
                // A module need not count for more than all traffic, unless it is to fit a limit.
                let carried = share.min(2.0 * net.total / units.flow);
                let entries =
                    [(Row::new(arc), -carried)].into_iter().chain(limit.map(|it| (it, share)));
                model.add_column(cost / units.cost, bounds, entries);
                offers.push(Offer { arc, module, size, most });
            };
            for &(at, module) in &supply.modules {
                offer(Some(at), module.size, module.cost, supply.most_of(module, net.total));
            }
            if !supply.is_modular {
                offer(
                    None,
                    units.flow,
                    supply.rate * units.flow,
                    supply.room.min(2.0 * net.total) / units.flow,
                );
            }
        }
        let program = Self {
            net,
            paths: Paths::new(net, units, clock),
            units,
            offers,
            written: model.row_count(),
            separator: Separator::default(),
            clock: clock.clone(),
            found: None,
            latest: None,
        };
        Ok((program, Master::new(&model)?))
    }

    /// The arithmetic steps so far.
    pub(super) fn work(&self) -> u64 {
        self.paths.work() + self.separator.work
    }

    pub(super) fn point(&self, master: &Master<Way>) -> Point {
        let bought = master.simplex().values().as_slice()[..self.offers.len()].to_vec();
        Point { bought, routing: self.paths.routing(master) }
    }

    /// Equips a point's paths, keeps that if it is the best, and returns its cost in the master's unit.
    pub(super) fn keep(&mut self, Point { bought, routing }: &Point) -> Option<f64> {
        let kinds = |link| self.net.problem.modules(link).len();
        let mut counts = Vec::from_iter(self.net.arcs.iter().map(|arc| vec![0.0; kinds(arc.link)]));
        for (offer, value) in self.offers.iter().zip(bought) {
            offer.module.into_iter().for_each(|at| counts[offer.arc][at] = value.round().max(0.0));
        }
        let is_routed = routing.iter().all(|paths| !paths.is_empty());
        let solution = is_routed.then(|| self.net.equip(routing.clone(), &counts))??;
        let cost = solution.cost;
        if self.found.as_ref().is_none_or(|best| cost < best.cost) {
            self.found = Some(solution);
        }
        Some(cost / self.units.cost)
    }

    /// The modules that a point buys, by their columns.
    fn modules<'p>(&'p self, point: &'p Point) -> impl Iterator<Item = (usize, f64)> + 'p {
        point.bought.iter().copied().enumerate().filter(|it| self.offers[it.0].module.is_some())
    }
}

fn candidate((col, value): (usize, f64)) -> (Candidate<usize>, (usize, f64)) {
    (Candidate::new(col, value - value.floor()), (col, value.floor()))
}

impl Problem for Program<'_> {
    type Column = Way;
    type Cut = NoCut;
    type Node = Decisions;
    type Point = Point;
    type Error = Error;

    fn restrict(
        &mut self,
        node: &mut Decisions,
        master: &mut Master<Way>,
        _: f64,
    ) -> Result<(), Error> {
        for &(col, Bounds { lower, upper }) in node.iter() {
            let old = master.simplex().column_bounds(Col::new(col));
            let new = Bounds::between(old.lower.max(lower), old.upper.min(upper));
            if new != old {
                master.program_mut().set_column_bounds(Col::new(col), new);
            }
        }
        Ok(())
    }

    fn relax(
        &mut self,
        _: &Decisions,
        master: &mut Master<Way>,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Point>, Error> {
        let (ending, bound) = self.paths.generate(master, cutoff, monitor)?;
        let (relaxed, simplex) = (Relaxed::new(ending, bound), master.simplex());
        let has_solution = simplex.is_feasible() && monitor.check().is_ok();
        Ok(if has_solution {
            relaxed.solution(simplex.objective(), self.point(master))
        } else {
            relaxed
        })
    }
}

impl Branching for Program<'_> {
    type Key = usize;
    /// A column, and the most that the side down buys of it.
    type Split = (usize, f64);

    fn candidates(
        &mut self,
        solved: &Solved<Self>,
        _: &Pseudocosts<usize>,
    ) -> Vec<(Candidate<usize>, Self::Split)> {
        self.modules(&solved.point).filter(|it| is_fractional(it.1)).map(candidate).collect()
    }

    fn last_resort(&mut self, solved: &Solved<Self>) -> Option<(Candidate<usize>, Self::Split)> {
        let is_inside = |&(col, value): &(usize, f64)| {
            let bounds = solved.master.simplex().column_bounds(Col::new(col));
            (value - value.round()).abs() > NEARLY_WHOLE
                && bounds.lower < value
                && value < bounds.upper
        };
        self.modules(&solved.point).find(is_inside).map(candidate)
    }

    fn child(&mut self, node: &Decisions, &(col, most): &Self::Split, side: Side) -> Decisions {
        node.then(match side {
            Side::Down => (col, Bounds::between(0.0, most)),
            Side::Up => (col, Bounds::between(most + 1.0, self.offers[col].most)),
        })
    }

    fn accept(&mut self, solved: &Solved<Self>, _: &mut Monitor<'_>) -> Option<f64> {
        self.keep(&solved.point)
    }

    fn complete(&mut self, solved: &Solved<Self>, _: &mut Monitor<'_>) -> Option<f64> {
        let cost = self.keep(&solved.point)?;
        self.latest = Some(solved.point.routing.clone());
        Some(cost)
    }

    fn describe(&self, &(col, most): &Self::Split) -> String {
        let (offer, problem) = (&self.offers[col], self.net.problem);
        let [from, to] =
            [self.net.arcs[offer.arc].from, self.net.arcs[offer.arc].to].map(|it| problem.name(it));
        format!("at most {most} modules of {} from {from} to {to}, or more", offer.size)
    }
}

impl Separation for Program<'_> {
    fn separate(&mut self, solved: &mut Solved<Self>) -> usize {
        let is_root = solved.node.depth() == 0;
        let cuts = self.separator.find(
            self.net,
            (&self.offers, &solved.point.bought),
            is_root,
            &self.clock,
        );
        if !cuts.is_empty() {
            let (ids, simplex) = (solved.master.rows().ids(), solved.master.simplex());
            let rows = ids.iter().enumerate().skip(self.written);
            let slack = rows.filter(|it| simplex.row_status(Row::new(it.0)) == Status::Basic);
            let slack = Vec::from_iter(slack.map(|it| it.1));
            solved.master.retain_rows(|id| !slack.contains(&id));
        }
        for cut in &cuts {
            let entry = |col: Col| cut.entries.binary_search_by_key(&col.index(), |it| it.0).ok();
            let bounds = Bounds::at_least(cut.least);
            solved.master.add_row(bounds, |col, _| entry(col).map_or(0.0, |at| cut.entries[at].1));
        }
        cuts.len()
    }
}

impl Rounding for Program<'_> {
    /// Buys the module of which the stage has most.
    fn round(
        &mut self,
        stage: &Solved<Self>,
        _: &[Way],
        _: bool,
        _: &mut Monitor<'_>,
    ) -> Rounded<Decisions, Way> {
        let fractional = self.modules(&stage.point).filter(|it| is_fractional(it.1));
        match fractional.max_by(|a, b| a.1.fract().total_cmp(&b.1.fract())) {
            Some((col, value)) => {
                Rounded::One(self.child(&stage.node, &(col, value.floor()), Side::Up), None)
            }
            None => Rounded::Stop,
        }
    }
}
