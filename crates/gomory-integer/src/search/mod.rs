//! One tree of branch and cut, on one program, which is always a minimisation.

mod branch;
mod candidate;
mod node;
mod pseudocost;
mod root;

use std::sync::Arc;

use gomory_core::{Bounds, Col, IdVec, Limit, Model, ModelError, Monitor, Ray};
use gomory_pivot::{Simplex, Snapshot};
use gomory_search::{Path, Tree};

pub(crate) use self::pseudocost::Pseudocosts;
use self::root::Lurker;
use crate::Error;
use crate::domain::{Change, Domain};
use crate::heuristics::Schedule;
use crate::program::Program;
use crate::relaxation::{Relaxation, StoredBasis};
use crate::run::Run;
use crate::separate::Separator;

/// The most rounds of probing and presolve in turn.
const PROBING_ROUNDS: usize = 4;
/// The share of the gap that a dive may lose before the search returns to the best bound.
const DIVE_SHARE: f64 = 0.25;
/// The nodes that a plain search may take.
const PLAIN_NODES: u64 = 300;

/// How much machinery a search brings to bear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// A short search with no cuts, for a re-solve.
    Plain,
    /// A heuristic's search of a neighbourhood.
    Light,
    Full,
}

impl Effort {
    pub(crate) fn probing_rounds(self) -> usize {
        if self == Self::Full { PROBING_ROUNDS } else { 0 }
    }
}

/// Why a search ends without a proof.
#[derive(Debug)]
pub(crate) enum Stop {
    Limit(Limit),
    Error(Error),
    /// The relaxation is unbounded.
    Unbounded(Ray),
    /// So many columns are fixed that presolve should run again.
    Restart,
}

/// What a search works on, and a warm solver keeps.
#[derive(Clone)]
pub(crate) struct Workspace {
    program: Program,
    relaxation: Relaxation,
    pub(crate) pseudocosts: Pseudocosts,
}

impl Workspace {
    pub(crate) fn new(program: Program) -> Result<Self, ModelError> {
        let relaxation = Relaxation::new(Simplex::new(&program.to_model())?);
        Ok(Self { relaxation, pseudocosts: Pseudocosts::new(program.costs.len()), program })
    }

    /// Takes the costs and bounds of a model with the same rows.
    pub(crate) fn read_columns(&mut self, model: &Model) -> &mut Self {
        self.program.read_columns(model);
        let simplex = &mut self.relaxation.simplex;
        for (col, &cost) in self.program.costs.enumerated() {
            if simplex.cost(col) != cost {
                simplex.set_cost(col, cost);
            }
            if simplex.column_bounds(col) != self.program.bounds[col] {
                simplex.set_column_bounds(col, self.program.bounds[col]);
            }
        }
        self
    }
}

/// An open node: the bounds that lead to it, and how it came from its parent.
#[derive(Default)]
pub(crate) struct Node {
    path: Path<Box<[Change]>>,
    origin: Option<Origin>,
}

struct Origin {
    /// The parent's number in the order of search, its optimal basis and its objective.
    parent: u64,
    basis: Arc<StoredBasis>,
    objective: f64,
    change: Change,
    /// How far the change moves the column from the parent's value.
    distance: f64,
}

pub(crate) struct Search<'s, 'a, 'm> {
    pub(crate) run: &'s mut Run<'a>,
    pub(crate) monitor: &'s mut Monitor<'m>,
    pub(crate) effort: Effort,
    /// The program, whose whole columns have the root's current bounds.
    pub(crate) program: &'s mut Program,
    pub(crate) relaxation: &'s mut Relaxation,
    pub(crate) pseudocosts: &'s mut Pseudocosts,
    pub(crate) tree: Tree<Node>,
    pub(crate) schedule: Schedule,
    pub(crate) snapshot: Snapshot,
    separator: Option<Separator>,

    // Where the search stands.
    pub(crate) domain: Domain,
    path: Path<Box<[Change]>>,
    /// The domain's mark at the root, and after each step of the path.
    marks: Vec<usize>,
    /// The bounds found at the current node, which its children inherit.
    fixings: Vec<Change>,

    // The current node's optimum.
    pub(crate) objective: f64,
    pub(crate) point: Vec<f64>,
    pub(crate) fractional: Vec<Col>,

    // What is known at the root.
    /// The root's domain, in which continuous columns may be tighter than in the program.
    implied: IdVec<Col, Bounds>,
    root_point: Vec<f64>,
    lurkers: Vec<Lurker>,
    /// The cutoff for which the lurkers were last consulted.
    lurked_at: f64,
    /// How many integer columns were fixed then.
    fixed: usize,
    /// Whether the root's bounds leave no better solution.
    exhausted: bool,
    /// The best solution in the program's columns, to steer by.
    pub(crate) guide: Option<Vec<f64>>,

    // The pivots spent on nodes, and on strong branching.
    pub(crate) node_pivots: u64,
    strong_pivots: u64,
}

impl<'s, 'a, 'm> Search<'s, 'a, 'm> {
    pub(crate) fn new(
        run: &'s mut Run<'a>,
        workspace: &'s mut Workspace,
        effort: Effort,
        monitor: &'s mut Monitor<'m>,
    ) -> Self {
        let Workspace { program, relaxation, pseudocosts } = workspace;
        let nodes = run.options.node_limit.saturating_sub(run.nodes);
        let options = gomory_search::Options::default()
            .gap(run.options.gap)
            .memory(run.options.memory)
            .dive(DIVE_SHARE)
            .node_limit(if effort == Effort::Plain { nodes.min(PLAIN_NODES) } else { nodes })
            .lattice(program.objective_step(), program.offset)
            .shown_as(run.model.sense());
        let mut tree = Tree::new(Node::default(), options);
        tree.improve(run.incumbent.ceiling);
        Self {
            separator: (effort != Effort::Plain).then(|| Separator::new(program, run.options)),
            guide: run.incumbent.values.as_ref().map(|values| run.reductions.project(values)),
            domain: Domain::new(program),
            implied: program.bounds.clone(),
            exhausted: program.is_empty(),
            schedule: Schedule::default(),
            snapshot: Snapshot::default(),
            path: Path::default(),
            marks: vec![0],
            fixings: Vec::new(),
            objective: f64::NEG_INFINITY,
            point: Vec::new(),
            fractional: Vec::new(),
            root_point: Vec::new(),
            lurkers: Vec::new(),
            lurked_at: f64::INFINITY,
            fixed: 0,
            node_pivots: 0,
            strong_pivots: 0,
            run,
            monitor,
            effort,
            program,
            relaxation,
            pseudocosts,
            tree,
        }
    }

    /// Searches the tree, and leaves its bound and its count of nodes with the run.
    pub(crate) fn explore(&mut self) -> Result<(), Stop> {
        let end = self.visit_nodes();
        self.run.bound = self.run.bound.max(self.tree.bound());
        self.run.nodes += self.tree.nodes().saturating_sub(1);
        match (end, self.tree.limit()) {
            (Ok(()) | Err(Stop::Limit(_) | Stop::Restart), None) => Ok(()),
            (Ok(()), Some(limit)) => Err(Stop::Limit(limit)),
            (end, _) => end,
        }
    }

    fn visit_nodes(&mut self) -> Result<(), Stop> {
        for start in std::mem::take(&mut self.run.starts) {
            self.offer(&start)?;
        }
        while let Some(node) = self.tree.next(self.monitor) {
            if node.origin.is_none() {
                self.process_root()?;
            } else {
                self.consult_lurkers();
                self.consider_restart()?;
                self.process(node)?;
            }
            if self.run.audit.has_failed() {
                return Err(Stop::Limit(Limit::Numerical));
            }
        }
        Ok(())
    }

    /// The program with the root's bounds and the cuts in use.
    pub(crate) fn tightened_model(&self) -> Model {
        let mut model = self.program.to_model();
        for (col, &bounds) in
            self.implied.enumerated().filter(|(_, bounds)| bounds.lower == bounds.upper)
        {
            model.set_column_bounds(col, bounds);
        }
        for row in self.relaxation.found_rows() {
            model.add_row(Bounds::at_most(row.upper), row.entries.iter().copied());
        }
        model
    }

    pub(crate) fn pivots(&self) -> u64 {
        self.monitor.stats().pivots
    }
}
