//! The node in hand: its bounds, its relaxation and that relaxation's optimum.
//!
//! Cuts, heuristics and branching all work on it. A method that says whether the node stays open
//! has told the tree why if it does not.

mod apart;
mod bound;
mod learning;
mod position;

use gomory_core::{Bounds, Col, IdVec, Method, Model, Monitor, Point, tolerance};
use gomory_pivot::End;
use gomory_search::Visit;

use self::learning::Learning;
pub(crate) use self::position::Decisions;
use self::position::Position;
use crate::domain::Change;
use crate::dual_bound::DualBound;
use crate::incumbent::{Incumbent, Oracle, Verdict};
use crate::program::Program;
use crate::relaxation::Relaxation;
use crate::task::{Stop, Task};

/// The tree and the clock, while the node is in hand.
pub(crate) struct Context<'c, 'm> {
    pub(crate) visit: &'c mut Visit<Col>,
    pub(crate) monitor: &'c mut Monitor<'m>,
}

impl Context<'_, '_> {
    pub(crate) fn pivots(&self) -> u64 {
        self.monitor.stats().pivots
    }

    /// Settles the node unless it may hold a better solution, and says whether it stays open.
    pub(crate) fn keep_if(&mut self, may_hold_better: bool) -> bool {
        if !may_hold_better {
            self.visit.settle();
        }
        self.visit.is_open()
    }
}

/// The last optimum of the node's relaxation.
#[derive(Clone, Default)]
pub(crate) struct Optimum {
    pub(crate) objective: f64,
    pub(crate) point: Vec<f64>,
    /// The columns that can be branched on.
    pub(crate) fractional: Vec<Col>,
    /// The proof of the node's bound.
    pub(crate) dual: DualBound,
}

pub(crate) struct Node<'s, 'a> {
    pub(crate) task: &'s mut Task<'a>,
    pub(crate) incumbent: &'s mut Incumbent<'a>,
    /// A minimisation, whose integer columns have the root's current bounds.
    pub(crate) program: &'s mut Program,
    pub(crate) relaxation: &'s mut Relaxation,
    pub(crate) position: Position,
    pub(crate) optimum: Optimum,
    /// The pivots spent on bounding nodes.
    pub(crate) pivots: u64,
    learning: Learning,
}

/// What a node works on.
type Lent<'s, 'a> = (&'s mut Task<'a>, &'s mut Incumbent<'a>, &'s mut Program, &'s mut Relaxation);

/// What a node keeps while it has no program and no task in hand.
#[derive(Clone)]
pub(crate) struct Resting {
    pub(crate) position: Position,
    optimum: Optimum,
    pub(crate) pivots: u64,
    pub(crate) learning: Learning,
}

impl Resting {
    pub(crate) fn new(task: &Task<'_>, program: &Program) -> Self {
        let (position, optimum) = (Position::new(program), Optimum::default());
        Self { position, optimum, pivots: 0, learning: Learning::new(task) }
    }

    pub(crate) fn wake<'s, 'a>(
        self,
        (task, incumbent, program, relaxation): Lent<'s, 'a>,
    ) -> Node<'s, 'a> {
        let Self { position, optimum, pivots, learning } = self;
        Node { task, incumbent, program, relaxation, position, optimum, pivots, learning }
    }
}

impl<'s, 'a> Node<'s, 'a> {
    pub(crate) fn rest(self) -> (Resting, Lent<'s, 'a>) {
        let Self { task, incumbent, program, relaxation, position, optimum, pivots, learning } =
            self;
        (Resting { position, optimum, pivots, learning }, (task, incumbent, program, relaxation))
    }

    pub(crate) fn bounds(&self) -> &IdVec<Col, Bounds> {
        self.position.domain.bounds()
    }

    pub(crate) fn value(&self, col: Col) -> f64 {
        self.optimum.point[col.index()]
    }

    /// Tightens the node, and says whether it stays open.
    pub(crate) fn fix(&mut self, changes: &[Change], reason: &str, cx: &mut Context) -> bool {
        if changes.is_empty() {
            return cx.visit.is_open();
        }
        if cx.visit.depth() == 0 {
            return self.fix_root(changes, reason, cx);
        }
        let audit = &mut self.incumbent.audit;
        let was_inside = audit.is_inside(self.position.domain.bounds());
        let feasible = self.position.fix(self.program, changes);
        if was_inside && !(feasible && audit.is_inside(self.position.domain.bounds())) {
            audit.exhausted(reason);
        }
        if !feasible {
            self.learn_from_domain();
        }
        cx.keep_if(feasible)
    }

    /// Tightens the whole tree, leaving the domain at the root. Says whether the node stays open.
    pub(crate) fn fix_root(&mut self, changes: &[Change], reason: &str, cx: &mut Context) -> bool {
        self.position.fix_root(self.program, changes);
        if self.position.is_exhausted || !self.incumbent.audit.is_inside(&self.position.root) {
            self.incumbent.audit.exhausted(reason);
        }
        cx.keep_if(!self.position.is_exhausted)
    }

    /// Whether propagation has moved a bound past the optimum.
    pub(crate) fn point_is_cut_off(&mut self) -> bool {
        let is_outside = |(col, bounds): (Col, Bounds)| {
            bounds.excess(self.optimum.point[col.index()]) > tolerance::INTEGER
        };
        let outside = self.position.domain.moved().any(is_outside);
        self.relaxation.take_bounds(&mut self.position.domain);
        outside
    }

    /// Solves the relaxation in the current domain, giving up at the cutoff. The optimum stays.
    pub(crate) fn solve(&mut self, method: Method, cx: &mut Context) -> End {
        let cutoff = cx.visit.cutoff();
        self.relaxation.simplex.set_cutoff(cutoff.is_finite().then_some(cutoff));
        let (domain, threads) = (&mut self.position.domain, self.task.options.threads);
        let end = self.relaxation.solve(domain, method, threads, cx.monitor);
        if matches!(end, End::Infeasible | End::Cutoff) {
            self.learn_from_relaxation(cutoff);
        }
        end
    }

    /// Applies a change that will be taken back, and says whether a solution may be left.
    pub(crate) fn try_change(&mut self, change: Change) -> bool {
        let feasible = self.position.domain.apply(self.program, &[change]);
        if !feasible {
            self.learn_from_domain();
        }
        feasible
    }

    /// Returns the domain to `mark`, and the relaxation to the state that was saved there.
    pub(crate) fn return_to(&mut self, mark: usize) {
        self.position.domain.undo(self.program, mark);
        self.relaxation.take_bounds(&mut self.position.domain);
        self.relaxation.restore();
    }

    /// Offers a point, and says whether the best solution improved.
    pub(crate) fn offer(&mut self, values: &[f64], cx: &mut Context) -> Result<bool, Stop> {
        let before = self.incumbent.ceiling;
        self.judge(values, false, cx)?;
        Ok(self.incumbent.ceiling < before)
    }

    fn judge(&mut self, values: &[f64], stuck: bool, cx: &mut Context) -> Result<Verdict, Stop> {
        let verdict = self.incumbent.judge(values, stuck, &mut self.relaxation.pool, cx.monitor);
        cx.visit.improve(self.incumbent.ceiling);
        verdict
    }

    /// Shows the optimum to the caller's heuristic.
    pub(crate) fn ask_heuristic(&mut self, cx: &mut Context) -> Result<(), Stop> {
        self.incumbent.ask_heuristic(&self.optimum.point, &mut self.relaxation.pool, cx.monitor)?;
        cx.visit.improve(self.incumbent.ceiling);
        Ok(())
    }

    /// Adds the caller's cuts at the optimum, and says whether there were any.
    pub(crate) fn add_user_cuts(&mut self, cx: &mut Context) -> Result<bool, Stop> {
        let (point, pool) = (Point::at(&self.optimum.point), &mut self.relaxation.pool);
        let (_, rows) =
            self.incumbent.ask(Oracle::Cuts, point, tolerance::PRIMAL, pool, cx.monitor)?;
        self.relaxation.add_all(&rows);
        Ok(!rows.is_empty())
    }

    /// The program with the cuts in use, and with `bounds` on the integer and the fixed columns.
    pub(crate) fn model_within(&self, bounds: &IdVec<Col, Bounds>) -> Model {
        let mut model = self.program.to_model();
        for (col, &bounds) in bounds.enumerated() {
            if self.program.is_integral[col] || bounds.lower == bounds.upper {
                model.set_column_bounds(col, bounds);
            }
        }
        for row in self.relaxation.found_rows() {
            model.add_row(Bounds::at_most(row.upper), row.entries.iter().copied());
        }
        model
    }
}
