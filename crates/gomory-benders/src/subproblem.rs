//! The caller's own subproblems.

use std::fmt;

use gomory_core::safe::Sum;
use gomory_core::{Clock, Col, Limit, Model, Monitor, Point, Sense, SparseVec};

use crate::run::{self, Layout};
use crate::wire::{Member, View};
use crate::{Error, Options, Outcome};

/// The function `constant + slopes·y` of the master's columns.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plane {
    pub(crate) constant: f64,
    pub(crate) slopes: SparseVec<Col>,
}

impl Plane {
    /// A plane from its value at zero and its slopes. Slopes of the same column are added up.
    pub fn new(constant: f64, slopes: impl IntoIterator<Item = (Col, f64)>) -> Self {
        Self { constant, slopes: slopes.into_iter().collect() }
    }

    /// Its value at a point, or its rate along a direction.
    pub fn at(&self, point: Point<'_>) -> f64 {
        point.bound_weight() * self.constant + self.slopes.dot(point.as_slice())
    }

    pub(crate) fn sum(planes: &[Self]) -> Self {
        if let [only] = planes {
            return only.clone();
        }
        let constant: Sum = planes.iter().map(|plane| plane.constant).collect();
        let mut terms: Vec<_> = planes.iter().flat_map(|plane| &plane.slopes).collect();
        terms.sort_by_key(|&(col, _)| col);
        let slopes = terms.chunk_by(|one, other| one.0 == other.0).map(|terms| {
            let part = |of: fn(f64, f64) -> f64| terms.iter().map(|term| of(term.1, 0.0)).sum();
            (terms[0].0, net(part(f64::max), part(f64::min)))
        });
        Self::new(constant.value(), slopes)
    }
}

/// The slope that positive and negative terms leave. Their round-off would ruin the master's scaling.
pub(crate) fn net(rising: f64, falling: f64) -> f64 {
    let slope: Sum = [rising, falling].into_iter().collect();
    if slope.is_noise() { 0.0 } else { slope.value() }
}

/// What a subproblem says about the master's point: the solution of (17) in the paper.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reply {
    /// A plane that equals the subproblem's optimum here, and is nowhere worse than that optimum.
    /// Along a direction, its rate is the optimum's rate far out.
    Cost(Plane),
    /// A plane that is positive here, and at most zero wherever the subproblem has a solution.
    Infeasible(Plane),
    /// The subproblem has solutions here, and its objective improves without end.
    Unbounded,
    /// It could not be solved.
    Stopped(Limit),
}

/// A part of the objective that depends on the master's columns, and is convex in them (concave
/// if the master is maximised). A closure is one.
pub trait Subproblem: Send {
    /// Solves the subproblem at `point`, which may be fractional.
    ///
    /// It is asked along a [direction](Point::along) only if the master's own rows and bounds
    /// leave its columns unbounded. Then its own right-hand sides count as zero.
    fn solve(&mut self, point: Point<'_>, clock: &Clock) -> Reply;
}

impl<F: FnMut(Point<'_>, &Clock) -> Reply + Send> Subproblem for F {
    fn solve(&mut self, point: Point<'_>, clock: &Clock) -> Reply {
        self(point, clock)
    }
}

/// A master, and numbered subproblems whose optima are added to its objective.
pub struct Decomposition<F> {
    master: Model,
    count: usize,
    build: F,
}

impl<S: Subproblem, F: Fn(usize) -> S + Sync> Decomposition<F> {
    /// `build` makes each of `count` subproblems, on the thread and rank that will keep it.
    pub fn new(master: Model, count: usize, build: F) -> Self {
        Self { master, count, build }
    }

    /// Solves with the default options and no limit.
    pub fn solve(&self) -> Result<Outcome, Error> {
        self.solve_with(&Options::default(), &mut Monitor::default())
    }

    /// Solves as `options` say. The master's rows are checked; the subproblems' word is taken.
    pub fn solve_with(
        &self,
        options: &Options,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        let layout = Layout { subproblems: self.count, groups: run::MOST_GROUPS, rows: None };
        let own = |number| Own((self.build)(number), self.master.sense());
        run::solve(&self.master, layout, |numbers| numbers.map(own).collect(), options, monitor)
    }
}

impl<F> fmt::Debug for Decomposition<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Decomposition");
        fields.field("master", &self.master).field("count", &self.count).finish_non_exhaustive()
    }
}

/// The caller's subproblem, in minimising terms.
struct Own<S>(S, Sense);

impl<S: Subproblem> Member for Own<S> {
    fn evaluate(&mut self, view: View<'_>, _: Option<u64>, clock: &Clock) -> Reply {
        match self.0.solve(view.point, clock) {
            Reply::Cost(Plane { constant, slopes }) if self.1 == Sense::Maximize => {
                Reply::Cost(Plane::new(-constant, slopes.iter().map(|(col, a)| (col, -a))))
            }
            reply => reply,
        }
    }
}
