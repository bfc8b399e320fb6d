//! What a solve keeps: its oracles, its columns and nodes, and its best solution.

use std::rc::Rc;

use gomory_core::tolerance::CHECK;
use gomory_core::{Bounds, Clock, Column, Limit, Monitor, Row};
use gomory_master::{ColumnGeneration, Group};
use gomory_paths::{Oracle, RankOne};
use gomory_search::Patience;

use super::rounds::Rounds;
use super::{Error, Hooks, NO_ITEM, Options, PathModel, Plan, Relaxation, Solution, Sum, Used};
use crate::{Cut, Master};

/// A path as a column. It may return to an item that it has forgotten.
#[derive(Debug, PartialEq)]
pub(super) struct Walk {
    pub(super) graph: usize,
    pub(super) cost: f64,
    /// Its arcs, and then the item at the head of each.
    data: Box<[u32]>,
}

impl Walk {
    #[inline]
    pub(super) fn arcs(&self) -> &[u32] {
        &self.data[..self.data.len() / 2]
    }

    #[inline]
    pub(super) fn heads(&self) -> &[u32] {
        &self.data[self.data.len() / 2..]
    }

    pub(super) fn arc_list(&self) -> Vec<usize> {
        self.arcs().iter().map(|&arc| arc as usize).collect()
    }

    #[inline]
    pub(super) fn items(&self) -> impl Iterator<Item = usize> + Clone {
        self.heads().iter().filter(|&&item| item != NO_ITEM).map(|&item| item as usize)
    }

    /// The items at the ends of each arc.
    #[inline]
    pub(super) fn steps(&self) -> impl Iterator<Item = [u32; 2]> {
        self.heads().iter().scan(NO_ITEM, |tail, &head| Some([std::mem::replace(tail, head), head]))
    }

    pub(super) fn is_elementary(&self) -> bool {
        let heads = self.heads();
        (0..heads.len()).all(|at| heads[at] == NO_ITEM || !heads[..at].contains(&heads[at]))
    }
}

/// A row that the search has added.
#[derive(Clone, Debug)]
pub(super) enum Line {
    Cut(Sum),
    Lazy(Sum),
    /// A branching decision, and whether it forbids every path that counts.
    Decision(Sum, bool),
    RankOne(Rc<RankOne>),
}

impl Cut<Rc<Walk>> for Line {
    fn entry(&self, walk: &Rc<Walk>) -> f64 {
        match self {
            Self::Cut(sum) | Self::Lazy(sum) | Self::Decision(sum, _) => sum.0.entry(walk),
            Self::RankOne(cut) => cut.entry(walk.items()),
        }
    }

    fn is_removable(&self) -> bool {
        matches!(self, Self::Cut(_) | Self::RankOne(_))
    }
}

pub(super) type PathMaster = Master<Rc<Walk>, Line>;

/// The paths that a node may still use.
#[derive(Clone)]
pub(super) enum Scope {
    /// For each graph, its open arcs.
    Arcs(Rc<Vec<Vec<u32>>>),
    Listed(Rc<Vec<Rc<Walk>>>),
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) decisions: Vec<(Line, Bounds)>,
    pub(super) written: Vec<Bounds>,
    pub(super) scope: Scope,
    /// The gap at which arcs were last fixed.
    pub(super) fixed_at: f64,
    /// The paths that a dive has settled on, with their copies.
    pub(super) taken: Vec<(Rc<Walk>, f64)>,
    pub(super) is_root: bool,
}

/// A solution of a master.
#[derive(Default)]
pub(super) struct Point {
    /// The same paths in the solver's terms and in the caller's.
    pub(super) walks: Vec<(Rc<Walk>, f64)>,
    pub(super) used: Vec<Used>,
    pub(super) values: Vec<f64>,
    /// The prices that prove the bound of its relaxation.
    pub(super) prices: Option<Vec<f64>>,
}

impl Point {
    pub(super) fn value(&self, sum: &Sum) -> f64 {
        self.walks.iter().map(|(walk, weight)| weight * sum.0.entry(walk)).sum()
    }
}

/// One graph, with its entries in the rows.
pub(super) struct Network {
    pub(super) ends: Vec<[u32; 2]>,
    /// Sorted by arc.
    pub(super) arc_entries: Vec<(u32, Row, f64)>,
    /// With that in the row that counts its paths.
    pub(super) path_entries: Vec<(Row, f64)>,
}

impl Network {
    fn new(model: &PathModel, number: usize) -> Self {
        let graph = &model.graphs[number].0;
        let item = |vertex| graph.item(vertex).map_or(NO_ITEM, |item| item as u32);
        let items: Vec<u32> = (0..graph.vertex_count()).map(item).collect();
        let ends = (0..graph.arc_count()).filter_map(|arc| graph.ends(arc));
        let ends = ends.map(|(tail, head)| [items[tail], items[head]]).collect();
        let (mut arc_entries, mut path_entries) =
            (Vec::new(), vec![(model.count_row(number), 1.0)]);
        for &(row, _, arc, value) in model.entries.iter().filter(|entry| entry.1 == number) {
            match arc {
                Some(arc) => arc_entries.push((arc as u32, row, value)),
                None => path_entries.push((row, value)),
            }
        }
        arc_entries.sort_by_key(|entry| entry.0);
        Self { ends, arc_entries, path_entries }
    }

    pub(super) fn walk(&self, graph: usize, arcs: &[usize], cost: f64) -> Rc<Walk> {
        let heads = arcs.iter().map(|&arc| self.ends[arc][1]);
        Rc::new(Walk {
            graph,
            cost,
            data: arcs.iter().map(|&arc| arc as u32).chain(heads).collect(),
        })
    }

    pub(super) fn column(&self, walk: Rc<Walk>) -> Column<Rc<Walk>> {
        let mut entries: Vec<_> = walk.items().map(|item| (Row::new(item), 1.0)).collect();
        for &arc in walk.arcs() {
            let from = &self.arc_entries[self.arc_entries.partition_point(|entry| entry.0 < arc)..];
            entries.extend(from.iter().take_while(|entry| entry.0 == arc).map(|it| (it.1, it.2)));
        }
        Column::new(walk.cost, entries.into_iter().chain(self.path_entries.iter().copied()), walk)
    }
}

pub(super) struct Engine<'a, 'h> {
    pub(super) model: &'a PathModel,
    pub(super) options: &'a Options,
    pub(super) hooks: Hooks<'h>,
    pub(super) clock: Clock,
    pub(super) networks: Vec<Network>,
    pub(super) oracles: Vec<Oracle>,
    pub(super) packing: Vec<bool>,
    pub(super) generation: ColumnGeneration<Rc<Walk>>,
    pub(super) rounds: Rounds,
    pub(super) best: Option<Solution>,
    pub(super) bound: f64,
    /// The work beside that of the oracles, and the pivots that are counted in it.
    pub(super) work: u64,
    pub(super) pivots: u64,
    /// The work of the last exact pricing, once there has been one.
    pub(super) exact_work: Option<u64>,
    /// The gap and the labels with which a listing last failed.
    pub(super) failed_listing: (f64, usize),
    patience: Patience,
    /// Why the solve gives up, and the first fault in what a hook returned.
    pub(super) stop: Option<Limit>,
    pub(super) fault: Option<Error>,
}

impl<'a, 'h> Engine<'a, 'h> {
    pub(super) fn new(
        model: &'a PathModel,
        options: &'a Options,
        hooks: Hooks<'h>,
        clock: Clock,
    ) -> Result<Self, Error> {
        model.validate()?;
        let graphs = 0..model.graphs.len();
        let oracle = |graph: usize| {
            Oracle::new(model.graphs[graph].0.clone())
                .map_err(|source| Error::Graph { graph, source })
        };
        let groups = graphs.clone().map(|graph| Group::Convex(model.count_row(graph)));
        Ok(Self {
            model,
            options,
            hooks,
            clock,
            networks: graphs.clone().map(|graph| Network::new(model, graph)).collect(),
            oracles: graphs.map(oracle).collect::<Result<_, _>>()?,
            packing: model.packing(),
            generation: ColumnGeneration::new(groups, super::relax::settings()),
            rounds: Rounds::default(),
            best: None,
            bound: options.bound.unwrap_or(f64::NEG_INFINITY),
            work: 0,
            pivots: 0,
            exact_work: None,
            failed_listing: (f64::INFINITY, 0),
            patience: Patience::new(options.work_patience),
            stop: None,
            fault: None,
        })
    }

    pub(super) fn root(&self) -> Node {
        let open = |oracle: &Oracle| oracle.usable_arcs().iter().map(|&arc| arc as u32).collect();
        let rows = &self.model.rows;
        Node {
            decisions: Vec::new(),
            written: rows.columns().map(|col| rows.column_bounds(col)).collect(),
            scope: Scope::Arcs(Rc::new(self.oracles.iter().map(open).collect())),
            fixed_at: f64::INFINITY,
            taken: Vec::new(),
            is_root: true,
        }
    }

    /// Takes the plan to start from as the best solution, and its paths as the first columns.
    pub(super) fn start(&mut self, plan: &Plan, master: &mut PathMaster) -> Result<(), Error> {
        let solution = plan.check(self.model).map_err(Error::Start)?;
        // Smoothing starts from prices at which each item pays its share of its path.
        let mut prices = vec![0.0; self.packing.len()];
        for (walk, _) in self.point_of(&solution).walks {
            let costs = self.model.graphs[walk.graph].0.costs();
            let around = |arcs: &[u32]| (costs[arcs[0] as usize] + costs[arcs[1] as usize]).abs();
            let shares = walk.heads().iter().zip(walk.arcs().windows(2).map(around));
            let shares = shares.filter(|share| *share.0 != NO_ITEM);
            let rate = walk.cost / shares.clone().map(|share| share.1).sum::<f64>();
            for (&item, share) in shares.filter(|_| rate.is_finite()) {
                prices[item as usize] = rate * share;
            }
            master.add_column(self.networks[walk.graph].column(walk))?;
        }
        master.set_centre(prices);
        let kept = self.consider(solution);
        self.fault.take().map_or(Ok(()), Err)?;
        kept.map(drop).ok_or_else(|| Error::Start("it breaks a lazy row".into()))
    }

    fn point_of(&self, solution: &Solution) -> Point {
        let walk =
            |it: &Used| (self.networks[it.graph].walk(it.graph, &it.arcs, it.cost), it.weight);
        let (used, values) = (solution.paths.clone(), solution.values.clone());
        Point { walks: used.iter().map(walk).collect(), used, values, prices: None }
    }

    pub(super) fn total_work(&self) -> u64 {
        self.work + self.oracles.iter().map(Oracle::work).sum::<u64>()
    }

    pub(super) fn best_objective(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, Solution::objective)
    }

    /// Whether the patience lasts, and no fault has been found.
    pub(super) fn may_go_on(&mut self, monitor: &mut Monitor<'_>) -> bool {
        let best = self.best.as_ref().map(Solution::objective);
        if self.patience.is_spent(self.total_work(), best, self.bound) {
            self.stop = Some(Limit::Work);
        }
        let bound = Some(self.bound.min(self.best_objective())).filter(|bound| bound.is_finite());
        // The tree hears of a limit from the same clock.
        _ = monitor.report("pricing paths", best, bound);
        self.stop.is_none() && self.fault.is_none()
    }

    /// Asks one of the hooks about a point.
    pub(super) fn ask<T>(
        &mut self,
        point: &Point,
        call: impl FnOnce(&mut Hooks<'h>, &Relaxation<'_>) -> Option<T>,
    ) -> Option<T> {
        let (best, bound, work) = (self.best.as_ref(), self.bound, self.total_work());
        call(&mut self.hooks, &Relaxation { point, best, bound, work })
    }

    /// Those of a hook's rows that the point violates by more than `tolerance`.
    pub(super) fn violated(
        &mut self,
        rows: Option<Vec<(Sum, Bounds)>>,
        point: &Point,
        tolerance: f64,
    ) -> Vec<(Sum, Bounds)> {
        let mut rows = rows.unwrap_or_default();
        for (sum, bounds) in &rows {
            let fault =
                || Error::Invalid(format!("a row from a hook cannot have the bounds {bounds:?}"));
            if let Err(fault) =
                sum.validate(self.model).and(bounds.is_valid().then_some(()).ok_or_else(fault))
            {
                self.fault = Some(fault);
                return Vec::new();
            }
        }
        rows.retain(|(sum, bounds)| bounds.excess(point.value(sum)) > tolerance);
        rows
    }

    pub(super) fn violated_lazy_rows(&mut self, point: &Point) -> Vec<(Sum, Bounds)> {
        let rows = self.ask(point, |hooks, relaxation| Some(hooks.lazy.as_mut()?(relaxation)));
        self.violated(rows, point, CHECK)
    }

    pub(super) fn run_heuristic(&mut self, point: &Point) {
        let plan = self.ask(point, |hooks, relaxation| hooks.heuristic.as_mut()?(relaxation));
        if let Some(solution) = plan.and_then(|plan| plan.check(self.model).ok()) {
            self.consider(solution);
        }
    }

    /// The objective of a checked solution, unless it breaks a lazy row. The best so far is kept.
    pub(super) fn consider(&mut self, mut solution: Solution) -> Option<f64> {
        let point = self.point_of(&solution);
        if !self.violated_lazy_rows(&point).is_empty() || self.fault.is_some() {
            return None;
        }
        let (objective, step) = (solution.objective, self.model.step);
        let cost = objective - self.model.rows.offset();
        if (cost - step * (cost / step).round()).abs() > CHECK * cost.abs().max(step) {
            let fault = format!(
                "a solution costs {cost}, which is no whole multiple of the promised step {step}"
            );
            self.fault = Some(Error::Invalid(fault));
            return None;
        }
        if objective < self.best_objective().min(self.options.cutoff.unwrap_or(f64::INFINITY)) {
            solution.bound = self.bound.min(objective);
            self.hooks.listener.iter_mut().for_each(|listener| listener(&solution));
            self.best = Some(solution);
        }
        Some(objective)
    }
}
