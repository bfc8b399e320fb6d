//! One tree of branch and cut: how `gomory-search` is to bound and split a node.

mod creep;
mod crew;
mod cutting;
mod fixing;
mod jump;
mod orbital;
mod strong;
mod workspace;

use std::sync::Arc;

use gomory_core::{Col, Limit, Model, Monitor, Step};
use gomory_search::{
    Brancher, Candidate, Child, Choice, Driver, Path, Side, Split, Trial, Trials, Visit,
};

use self::creep::Creep;
use self::cutting::Cutting;
use self::fixing::RootFixing;
use self::jump::Jumps;
use self::orbital::OrbitalFixing;
use self::strong::StrongBranching;
pub(crate) use self::workspace::Workspace;
use crate::domain::{Change, Domain};
use crate::heuristics::{Heuristics, ROOT_STAGES};
use crate::incumbent::Incumbent;
use crate::node::{Context, Decisions, Node, Resting};
use crate::relaxation::StoredBasis;
use crate::task::{Effort, Stop, Task};

/// The nodes that a plain search may take.
const PLAIN_NODES: u64 = 300;
/// The passes at one node, beyond one for each integer column, after which it must be split.
/// Unbounded columns can be pushed along for ever, which only the tree can notice.
const SPARE_PASSES: usize = 20;
/// The bytes of a child's own decision.
const DECISION_BYTES: usize = 150;

/// A node that waits, with its parent's optimal basis. The root has none.
#[derive(Default)]
struct Waiting {
    path: Decisions,
    /// The part of the path that was branched on, and not derived.
    branchings: Path<Change>,
    basis: Option<Arc<StoredBasis>>,
}

/// A search with its node, which is at work or [`Resting`].
struct Search<N> {
    node: N,
    heuristics: Heuristics,
    cutting: Cutting,
    root_fixing: RootFixing,
    orbital: OrbitalFixing,
    branchings: Path<Change>,
    strong: StrongBranching,
    creep: Creep,
    jumps: Jumps,
    /// How often the node in hand may still be tightened in place.
    passes: usize,
}

impl<N> Search<N> {
    /// Puts another node in, and returns the one that was there.
    fn swap<M>(self, node: M) -> (Search<M>, N) {
        let Self { node: old, heuristics, cutting, root_fixing, orbital, branchings, .. } = self;
        let Self { strong, creep, jumps, passes, .. } = self;
        (
            Search {
                node,
                heuristics,
                cutting,
                root_fixing,
                orbital,
                branchings,
                strong,
                creep,
                jumps,
                passes,
            },
            old,
        )
    }

    fn map<M>(self, change: impl FnOnce(N) -> M) -> Search<M> {
        let (search, node) = self.swap(());
        search.swap(change(node)).0
    }
}

/// Searches the tree, and leaves its bound and its count of nodes with the task. If it
/// `may_restart`, it may end with a tighter model to start again from.
pub(crate) fn explore<'a>(
    workspace: &mut Workspace,
    task: &mut Task<'a>,
    incumbent: &mut Incumbent<'a>,
    may_restart: bool,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Model>, Stop> {
    let Workspace { program, relaxation, pseudocosts } = workspace;
    incumbent.refresh_guide();
    for start in std::mem::take(&mut incumbent.starts) {
        incumbent.judge(&start, false, &mut relaxation.pool, monitor)?;
    }
    let most = if task.effort == Effort::Plain { PLAIN_NODES } else { u64::MAX };
    let options = gomory_search::Options::default()
        .gap(task.options.gap)
        .memory(task.options.memory)
        .patience(task.options.patience)
        .node_limit(task.nodes_left().min(most))
        .lattice(program.objective_step(), program.offset)
        .shown_as(incumbent.model.sense());
    let mut driver =
        Driver::new(Waiting::default(), options).with_pseudocosts(std::mem::take(pseudocosts));
    driver.improve(incumbent.ceiling);
    let mut search = Search {
        heuristics: Heuristics::new(program, monitor.stats().pivots),
        node: Resting::new(task, program).wake((task, incumbent, program, relaxation)),
        cutting: Cutting::default(),
        orbital: OrbitalFixing::default(),
        branchings: Path::default(),
        root_fixing: RootFixing::new(may_restart),
        strong: StrongBranching::default(),
        creep: Creep::default(),
        jumps: Jumps::default(),
        passes: 0,
    };
    let end = loop {
        match driver.step(&mut search, monitor) {
            Ok(true)
                if driver.tree().open_count() > 1
                    && search.wants_crew(driver.tree().nodes(), monitor) =>
            {
                let end;
                (driver, search, end) = crew::search(driver, search, monitor);
                break end.and_then(|()| driver.run(&mut search, monitor));
            }
            Ok(true) => {}
            end => break end.map(drop),
        }
    };
    let Search { mut node, root_fixing, .. } = search;
    node.task.bound = node.task.bound.max(driver.tree().bound());
    node.task.nodes += driver.tree().nodes().saturating_sub(1);
    let limit = driver.tree().limit();
    *pseudocosts = driver.into_pseudocosts();
    match (end, limit) {
        (Ok(()) | Err(Stop::Limit(_) | Stop::Restart), None) => Ok(None),
        (Ok(()), Some(limit)) => Err(Stop::Limit(limit)),
        (Err(Stop::Restart), _) => Ok(Some(root_fixing.tighter_model(&mut node))),
        (Err(stop), _) => Err(stop),
    }
}

impl Brancher for Search<Node<'_, '_>> {
    type Node = Waiting;
    type Key = Col;
    type Error = Stop;

    fn bound(
        &mut self,
        Waiting { path, branchings, basis }: Waiting,
        visit: &mut Visit<Col>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Vec<Candidate<Col>>, Stop> {
        let cx = &mut Context { visit, monitor };
        if cx.pivots() > self.node.task.most_pivots {
            return Err(Stop::Limit(Limit::Work));
        }
        self.branchings = branchings;
        let is_audited = self.node.incumbent.audit.follows(path.iter().flatten());
        self.passes = self.node.program.integers.len() + SPARE_PASSES;
        let is_open = match basis {
            None => self.bound_root(cx)?,
            Some(basis) => self.bound_child(path, &basis, cx)?,
        };
        let candidates = if is_open { self.tighten(cx)? } else { Vec::new() };
        let audit = &mut self.node.incumbent.audit;
        if is_audited && audit.is_following() {
            audit.bound(cx.visit.bound());
        }
        if audit.has_failed() { Err(Stop::Limit(Limit::Numerical)) } else { Ok(candidates) }
    }

    fn trials(&self) -> Trials {
        self.strong.trials(&self.node)
    }

    fn trial(
        &mut self,
        candidate: &Candidate<Col>,
        side: Side,
        visit: &mut Visit<Col>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Trial, Stop> {
        let change = self.change(candidate.key(), side);
        self.strong.try_child(change, &mut self.node, &mut Context { visit, monitor })
    }

    fn split(
        &mut self,
        choice: &Choice<Col>,
        visit: &mut Visit<Col>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Split<Waiting, Col>, Stop> {
        let (col, cx) = (choice.candidate.key(), &mut Context { visit, monitor });
        self.creep.splits += u64::from(!self.node.program.is_binary(col));
        let forced = choice.forced.filter(|_| self.passes > 0).map(|side| self.change(col, side));
        // Propagation may have fixed a column that was all but integer.
        if forced.is_some() || self.node.position.domain.is_fixed(col) {
            let is_open =
                self.node.fix(forced.as_slice(), "strong branching", cx) && self.node.bound(cx)?;
            return Ok(Split::Again(if is_open { self.tighten(cx)? } else { Vec::new() }));
        }
        cx.monitor.trace(Step::Note, || {
            let Incumbent { model, reductions, .. } = &*self.node.incumbent;
            let name = model.column_name(reductions.earlier_column(col, 0));
            format!("a branching on {name}, which is {}", self.node.value(col))
        });
        let changes = [Side::Down, Side::Up].map(|side| self.change(col, side));
        let basis = Arc::new(self.node.relaxation.store_basis());
        let undoing = Domain::CHANGE_BYTES * self.node.position.changes_at_node();
        let (path, fixings) = self.node.position.fork();
        let child = |change: Change| {
            let (path, branchings) = (path.then([change].into()), self.branchings.then(change));
            Child::new(Waiting { path, branchings, basis: Some(basis.clone()) })
                .holding(DECISION_BYTES + (basis.bytes() + fixings) / 2)
                .trailing(DECISION_BYTES + fixings + undoing)
        };
        // Rounding up first settles most: it usually implies more, and leads to solutions.
        Ok(Split::Children(changes.map(child), Side::Up))
    }
}

impl Search<Node<'_, '_>> {
    /// Solves and cuts the root, with heuristics around the cuts. Says whether it stays open.
    fn bound_root(&mut self, cx: &mut Context) -> Result<bool, Stop> {
        let root = &mut self.node;
        if !(cx.visit.raise(root.task.bound) && root.fix_root(&[], "propagation", cx)) {
            return Ok(false);
        }
        self.heuristics.before_root(root, cx)?;
        if !(cx.visit.raise(root.program.least_objective())
            && self.root_fixing.apply(root, cx)
            && root.bound_by(root.task.options.simplex, cx)?)
        {
            return Ok(false);
        }
        if root.task.effort != Effort::Plain {
            self.root_fixing.remember(root);
            self.heuristics.at_root(0, root, cx)?;
            if !(root.bound(cx)? && self.cutting.at_root(&mut self.heuristics, root, cx)?) {
                return Ok(false);
            }
            self.root_fixing.remember(root);
            for stage in 0..ROOT_STAGES {
                self.heuristics.at_root(stage, root, cx)?;
                if !(self.root_fixing.apply(root, cx) && root.bound(cx)?) {
                    return Ok(false);
                }
                self.root_fixing.consider_restart(root, cx)?;
            }
            if !self.heuristics.catch_up(root, cx)? {
                return Ok(false);
            }
        }
        self.creep.root_point.clone_from(&root.optimum.point);
        root.pivots = 0;
        Ok(true)
    }

    /// Goes to a node and solves it. Says whether it stays open.
    fn bound_child(
        &mut self,
        path: Decisions,
        basis: &StoredBasis,
        cx: &mut Context,
    ) -> Result<bool, Stop> {
        let node = &mut self.node;
        if !self.root_fixing.apply(node, cx) {
            return Ok(false);
        }
        self.root_fixing.consider_restart(node, cx)?;
        if !self.creep.watch(&path, node, cx)? {
            return Ok(false);
        }
        if !node.position.go_to(node.program, path) {
            node.learn_from_domain();
            return Ok(cx.keep_if(false));
        }
        cx.visit.infer(node.position.changes_at_node());
        if !self.orbital.apply(&self.branchings, node, cx) {
            return Ok(false);
        }
        let is_open = if cx.visit.is_plunge() {
            node.bound(cx)?
        } else {
            self.jumps.bound(basis, node, cx)?
        };
        Ok(is_open && self.cutting.at_node(node, cx)? && self.heuristics.at_node(node, cx)?)
    }

    /// Fixes by reduced costs until the optimum stays put, and lists its fractional columns.
    fn tighten(&mut self, cx: &mut Context) -> Result<Vec<Candidate<Col>>, Stop> {
        let node = &mut self.node;
        loop {
            self.passes = self.passes.saturating_sub(1);
            let fixings = node.optimum.dual.fixings(node.program, node.bounds(), cx.visit.cutoff());
            if !node.fix(&fixings, "reduced-cost fixing", cx) {
                return Ok(Vec::new());
            }
            if !node.point_is_cut_off() || self.passes == 0 {
                break;
            }
            if !node.bound(cx)? {
                return Ok(Vec::new());
            }
        }
        self.strong.is_saved = false;
        debug_assert!(!self.node.optimum.fractional.is_empty(), "an open node can be split");
        let Node { task, incumbent, optimum, .. } = &mut self.node;
        let mut columns = optimum.fractional.clone();
        incumbent.choose(&task.options.priorities, &optimum.point, &mut columns);
        let candidate = |&col: &Col| {
            Candidate::new(col, self.node.value(col) - self.change(col, Side::Down).value)
        };
        Ok(columns.iter().map(candidate).collect())
    }

    /// One side of the split of a column's range at its value. Neither side is empty.
    fn change(&self, col: Col, side: Side) -> Change {
        let bounds = self.node.bounds()[col];
        let value = self.node.value(col).min(bounds.upper - 0.5).max(bounds.lower);
        Change::rounding(col, value, side == Side::Up)
    }
}
