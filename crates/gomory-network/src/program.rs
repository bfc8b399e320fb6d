//! The linear program: a column for each capacity, and a row for each cut that is found.

use gomory_core::{
    Bounds, Col, Limit, Method, Model, Monitor, Point, PointStep, Row, Search, Sense, tolerance,
};
use gomory_master::{Ending, RowGeneration, Smoothing};
use gomory_pivot::{End, RowProgram};

use crate::dominant::Dominant;
use crate::error::unless_stopped;
use crate::incumbent::Incumbent;
use crate::oracle::Oracle;
use crate::{Cut, Error, PricedCut, Problem};

/// The largest requirement is at most this many units, so that round-off stays below tolerances.
const MOST_UNITS: f64 = 1e7;
/// The share of a working design in the point where cuts are sought. It puts some capacity on every
/// arc, which favours cuts of few arcs.
const INNER_WEIGHT: f64 = 0.4;
/// The price, in the program's units, below which a cut is left out of the answer and its bound.
const LEAST_PRICE: f64 = 1e-11;
/// Nodes that a trace lists for one cut.
const NAMED: usize = 6;

type Rows = Vec<gomory_core::Cut<Cut>>;

/// The units of the program. Tolerances are absolute, so the least requirement and the typical
/// cost are brought near 1, by powers of two.
#[derive(Clone, Copy)]
struct Units<'a> {
    flow: f64,
    cost: f64,
    /// Gives names to the rows, if a trace wants them.
    names: Option<&'a Problem>,
}

impl Units<'_> {
    fn row(&self, cut: Cut) -> gomory_core::Cut<Cut> {
        let name = self.names.map(|problem| {
            let mut nodes: Vec<_> =
                cut.nodes.iter().take(NAMED).map(|&v| problem.name(v)).collect();
            nodes.extend((cut.nodes.len() > NAMED).then(|| "...".to_owned()));
            let pair = cut.requirement;
            let (from, to) = (problem.name(pair.from), problem.name(pair.to));
            format!(
                "the cut around {{{}}}, for {} from {from} to {to}",
                nodes.join(", "),
                pair.amount
            )
        });
        let entries = cut.arcs.iter().map(|&arc| (Col::new(arc), 1.0));
        let plain = gomory_core::Cut::at_least(entries, 0.0, ());
        let mut row = gomory_core::Cut::at_least([], cut.requirement.amount / self.flow, cut);
        (row.entries, row.name) = (plain.entries, name);
        row
    }

    fn capacities(&self, values: &[f64]) -> Vec<f64> {
        values.iter().map(|value| value * self.flow).collect()
    }

    fn values(&self, capacities: &[f64]) -> Vec<f64> {
        capacities.iter().map(|capacity| capacity / self.flow).collect()
    }

    /// Hands an oracle's cuts to the kernel. One that failed vouches for nothing.
    fn hand_over(&self, cuts: Result<Vec<Cut>, Error>, found: &mut Rows) -> Search {
        let Ok(cuts) = cuts else { return Search::Heuristic };
        found.extend(cuts.into_iter().map(|cut| self.row(cut)));
        Search::Exact
    }
}

pub(crate) struct Program<'a> {
    problem: &'a Problem,
    rows: RowProgram<Cut>,
    units: Units<'a>,
}

impl<'a> Program<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        dominant: &Dominant,
        named: bool,
    ) -> Result<Self, Error> {
        let power = |size: f64| if size > 0.0 { size.log2().round().exp2() } else { 1.0 };
        let least = dominant.requirements.last().map_or(0.0, |pair| pair.amount);
        let flow = power(least.max(dominant.largest() / MOST_UNITS));
        let mut costs: Vec<f64> = problem.links().iter().map(|link| link.cost).collect();
        costs.retain(|&cost| cost > 0.0);
        costs.sort_unstable_by(f64::total_cmp);
        let cost = power(costs.get(costs.len() / 4).copied().unwrap_or(0.0));
        let mut model = Model::new(Sense::Minimize);
        for (_, arc) in problem.arcs() {
            let upper = arc.limit.map_or(f64::INFINITY, |limit| limit / flow);
            let col =
                model.add_column(arc.cost / cost, Bounds::between(arc.installed / flow, upper), []);
            if named {
                let (from, to) = (problem.name(arc.from), problem.name(arc.to));
                model.set_column_name(col, format!("the capacity from {from} to {to}"));
            }
        }
        let units = Units { flow, cost, names: named.then_some(problem) };
        Ok(Self { problem, rows: RowProgram::new(&model)?, units })
    }

    /// The primal method. `best` works at the start, and is left at the last iterate.
    pub(crate) fn primal(
        &mut self,
        oracle: &mut Oracle<'_>,
        best: &mut Vec<f64>,
        incumbent: &mut Incumbent<'_>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        let (units, start) = (self.units, self.units.values(best));
        let mut search = Search::Exact;
        let mut ratio_test = |step: PointStep<'_>, found: &mut Rows| {
            // After a ratio test that was cut short, no iterate is known to work.
            if search == Search::Exact {
                *best = units.capacities(step.from.as_slice());
                incumbent.offer(best);
                let along = units.capacities(step.along.as_slice());
                search = units.hand_over(oracle.binding_cuts(best, &along, step.limit), found);
            }
            search
        };
        let outcome = self.rows.solve_ratio(&mut ratio_test, &start, monitor)?;
        if outcome.solution().is_some() && search == Search::Exact {
            *best = units.capacities(self.rows.values());
        }
        Ok(())
    }

    /// The dual method. If `mixed`, cuts are sought between its iterate and `best`, which works and
    /// moves closer. Either way `best` is left at the cheapest design known.
    pub(crate) fn dual(
        &mut self,
        oracle: &mut Oracle<'_>,
        best: &mut Vec<f64>,
        incumbent: &mut Incumbent<'_>,
        (mixed, gap): (bool, f64),
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        let units = self.units;
        for star in oracle.stars() {
            if monitor.check().is_err() {
                return Ok(());
            }
            self.rows.add(units.row(star))?;
        }
        let settings = gomory_master::Options::default().smoothing(Smoothing::Fixed(INNER_WEIGHT));
        let mut generation = RowGeneration::new(settings.crowd(1.0).round_limit(1));
        generation.set_inner(mixed.then(|| units.values(best)).as_deref());
        loop {
            if self.rows.solve_written(Method::Auto, monitor) != End::Optimal {
                return Ok(());
            }
            let outer = units.capacities(self.rows.values());
            let (cost, bound) = (self.problem.cost_of(best), self.problem.cost_of(&outer));
            incumbent.offer_either(best, &outer);
            let shown = cost.min(incumbent.cost());
            let is_stopped = monitor.report("finding cuts", Some(shown), Some(bound)).is_err();
            if is_stopped || (gap > tolerance::GAP && cost - bound <= gap * cost / 2.0) {
                return Ok(());
            }
            if unless_stopped(oracle.screen(&outer))?.is_err() {
                return Ok(());
            }
            let mut separate = |point: Point<'_>, found: &mut Rows| {
                units
                    .hand_over(oracle.short_cuts_within(&units.capacities(point.as_slice())), found)
            };
            let ending = generation.run(&mut self.rows, &mut separate, monitor)?;
            if ending == Ending::Optimal {
                *best = outer;
            } else if let Some(inner) = generation.inner() {
                *best = units.capacities(inner);
            }
            if ending != Ending::Stopped(Limit::Work) {
                return Ok(());
            }
        }
    }

    /// The cuts that have a price.
    pub(crate) fn prices(&self) -> Vec<PricedCut> {
        let duals = self.rows.duals();
        let priced = duals.iter().enumerate().filter(|&(_, &dual)| dual > LEAST_PRICE);
        let priced = priced.filter_map(|(row, dual)| {
            let cut = self.rows.cut(Row::new(row))?.payload.clone();
            Some(PricedCut { cut, price: dual * self.units.cost })
        });
        priced.collect()
    }
}
