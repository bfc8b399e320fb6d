//! The relaxation of a node: column generation in stages, from greedy labels to exact ones.

use std::rc::Rc;

use gomory_core::{Bounds, Col, Limit, Method, Monitor};
use gomory_master::Ending;
use gomory_paths::Level;

use super::engine::{Engine, Line, Node, PathMaster, Point, Scope, Walk};
use super::pricing::Pricer;
use super::{Error, Used};
use crate::{Problem, Relaxed};

/// The solves of the master between two calls of the heuristic and looks at the patience.
const ROUNDS: u64 = 50;
/// The master holds this many columns for each row.
const CROWD: f64 = 4.0;
/// The work of an exact search below which greedy and beam searches do not pay.
const CHEAP_WORK: [u64; 2] = [10_000_000, 2_000_000];
/// The work of a pivot, for each column and each row.
const PIVOT_WORK: [u64; 2] = [40, 150];

pub(super) fn settings() -> gomory_master::Options {
    gomory_master::Options::default().round_limit(ROUNDS).crowd(CROWD).pool(0)
}

impl Engine<'_, '_> {
    fn point(&self, master: &PathMaster) -> Point {
        let mut walks: Vec<_> =
            master.program().used().map(|(walk, it)| (walk.clone(), it)).collect();
        walks.sort_by(|one, other| other.1.total_cmp(&one.1));
        let used = |&(ref walk, weight): &(Rc<Walk>, f64)| {
            let (graph, arcs) = (walk.graph, walk.arc_list());
            let vertices = self.model.graphs[graph].0.vertices(&arcs);
            Used { graph, arcs, vertices, cost: walk.cost, weight }
        };
        let values = self.model.rows.columns().map(|col| master.simplex().values()[col]).collect();
        Point { used: walks.iter().map(used).collect(), walks, values, prices: None }
    }

    /// Generates columns at one level. Returns how that ended, and the bound with its prices.
    fn stage(
        &mut self,
        (node, master): (&Node, &mut PathMaster),
        level: Level,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Ending, f64, Option<Vec<f64>>), Error> {
        let (mut bound, mut prices, mut limit) = (f64::NEG_INFINITY, None, None);
        self.generation.set_estimating(level != Level::Exact);
        loop {
            let Self { model, networks, oracles, clock, work, exact_work, generation, .. } = self;
            let (scope, fault) = (&node.scope, None);
            let mut pricer = Pricer {
                model,
                networks,
                oracles,
                scope,
                level,
                clock,
                work,
                exact_work,
                limit,
                fault,
            };
            let ending = master.generate(generation, &mut pricer, Method::Auto, monitor)?;
            limit = pricer.limit;
            pricer.fault.map_or(Ok(()), Err)?;
            if node.taken.is_empty() && generation.bound() > bound {
                (bound, prices) = (generation.bound(), generation.centre().map(<[f64]>::to_vec));
                // Arcs were fixed, and paths listed, for solutions below the cutoff alone.
                let known = bound.min(self.options.cutoff.unwrap_or(f64::INFINITY));
                self.bound = if node.is_root { self.bound.max(known) } else { self.bound };
            }
            let (simplex, pivots) = (master.simplex(), monitor.stats().pivots);
            let size = [simplex.column_count(), simplex.row_count()];
            let each = PIVOT_WORK[0] * size[0] as u64 + PIVOT_WORK[1] * size[1] as u64;
            self.work += (pivots - std::mem::replace(&mut self.pivots, pivots)) * each;
            let is_patient = self.may_go_on(monitor);
            match ending {
                Ending::Unbounded => return Err(Error::Unbounded),
                Ending::Stopped(Limit::Work) if is_patient => {}
                Ending::Stopped(Limit::Heuristic) => {
                    return Ok((Ending::Stopped(limit.unwrap_or(Limit::Heuristic)), bound, prices));
                }
                _ => return Ok((ending, bound, prices)),
            }
            let point = if simplex.is_feasible() { self.point(master) } else { Point::default() };
            self.run_heuristic(&point);
        }
    }

    /// Solves a node with pricing up to the level `last`.
    fn generate(
        &mut self,
        (node, master): (&Node, &mut PathMaster),
        (last, cutoff): (Level, f64),
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Point>, Error> {
        self.generation.set_cutoff(Some(cutoff));
        let is_listed = matches!(node.scope, Scope::Listed(_));
        let last = if is_listed { Level::Exact } else { last };
        let mut end = (Ending::Stopped(Limit::Work), f64::NEG_INFINITY, None);
        for (level, cheap) in [Level::Greedy, Level::Beam].into_iter().zip(CHEAP_WORK) {
            if !is_listed && level < last && self.exact_work.is_none_or(|work| work > cheap) {
                self.stage((node, master), level, monitor)?;
            }
        }
        while self.stop.is_none() {
            end = self.stage((node, master), last, monitor)?;
            if end.0 != Ending::Stopped(Limit::Memory) || !self.take_back_cuts(master) {
                break;
            }
        }
        let (ending, bound, prices) = end;
        // Only a limit keeps the master from having been solved since it was last changed.
        let is_stopped = self.stop.is_some() || monitor.check().is_err();
        let relaxed = Relaxed::new(ending, bound);
        if is_stopped {
            return Ok(Relaxed::new(
                Ending::Stopped(monitor.check().err().unwrap_or(Limit::Work)),
                bound,
            ));
        }
        if (ending == Ending::Cutoff || last != Level::Exact) && bound < cutoff {
            master.program_mut().solve_written(Method::Auto, monitor);
        }
        let simplex = master.simplex();
        Ok(match simplex.is_feasible() && bound < cutoff {
            true => relaxed.solution(simplex.objective(), Point { prices, ..self.point(master) }),
            false => relaxed,
        })
    }
}

impl Problem for Engine<'_, '_> {
    type Column = Rc<Walk>;
    type Cut = Line;
    type Node = Node;
    type Point = Point;
    type Error = Error;

    fn restrict(&mut self, node: &mut Node, master: &mut PathMaster, _: f64) -> Result<(), Error> {
        self.rounds.restart();
        let known =
            master.rows().cuts().filter(|(line, _)| matches!(line, Line::Decision(..))).count();
        for (line, bounds) in &node.decisions[known..] {
            master.add_cut(line.clone(), *bounds, []);
        }
        for (col, &bounds) in node.written.iter().enumerate() {
            master.program_mut().set_column_bounds(Col::new(col), bounds);
        }
        if !node.taken.is_empty() {
            self.settle_dive(node, master)?;
        }
        Ok(())
    }

    fn relax(
        &mut self,
        node: &Node,
        master: &mut PathMaster,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Point>, Error> {
        let last = if node.taken.is_empty() { Level::Exact } else { Level::Beam };
        self.generate((node, master), (last, cutoff), monitor)
    }

    fn estimate(
        &mut self,
        node: &Node,
        master: &mut PathMaster,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Point>, Error> {
        let is_cheap = self.exact_work.is_some_and(|work| work <= CHEAP_WORK[1]);
        let last = if is_cheap { Level::Exact } else { Level::Greedy };
        self.generate((node, master), (last, cutoff), monitor)
    }
}

impl Engine<'_, '_> {
    /// Holds the paths of a dive in the master, and closes the items that they use up.
    fn settle_dive(&self, node: &mut Node, master: &mut PathMaster) -> Result<(), Error> {
        let mut is_closed = vec![false; self.packing.len()];
        for (walk, copies) in &node.taken {
            let col = master.add_column(self.networks[walk.graph].column(walk.clone()))?;
            master.program_mut().set_column_bounds(col, Bounds::at_least(*copies));
            walk.items().for_each(|item| is_closed[item] = self.packing[item]);
        }
        let is_open = |item: u32| is_closed.get(item as usize) != Some(&true);
        let is_free = |walk: &Walk| walk.heads().iter().all(|&item| is_open(item));
        let simplex = master.simplex();
        let is_held = |col| simplex.column_bounds(Col::new(col)).lower > 0.0;
        let held: Vec<bool> = (0..simplex.column_count()).map(is_held).collect();
        master.retain_columns(|col, walk| held[col.index()] || is_free(walk));
        node.scope = match &node.scope {
            Scope::Listed(all) => {
                Scope::Listed(Rc::new(all.iter().filter(|it| is_free(it)).cloned().collect()))
            }
            Scope::Arcs(open) => {
                let left = open.iter().zip(&self.networks).map(|(arcs, network)| {
                    let is_left = |&arc: &u32| network.ends[arc as usize].into_iter().all(is_open);
                    arcs.iter().copied().filter(is_left).collect()
                });
                Scope::Arcs(Rc::new(left.collect()))
            }
        };
        Ok(())
    }
}
