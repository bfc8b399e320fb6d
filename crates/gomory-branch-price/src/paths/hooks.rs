//! The caller's own cuts, rows, branching and heuristic.

use gomory_core::Bounds;

use super::engine::Point;
use super::{Plan, Solution, Sum, Used};

/// Where the search stands, as a hook sees it.
pub struct Relaxation<'a> {
    pub(super) point: &'a Point,
    pub(super) best: Option<&'a Solution>,
    pub(super) bound: f64,
    pub(super) work: u64,
}

impl<'a> Relaxation<'a> {
    /// The paths of positive weight, heaviest first. In a fractional solution a path may return to
    /// an item. There are none while the master has no solution.
    pub fn paths(&self) -> &'a [Used] {
        &self.point.used
    }

    /// The values of the written columns.
    pub fn values(&self) -> &'a [f64] {
        &self.point.values
    }

    /// The value of a sum at these paths.
    pub fn value(&self, sum: &Sum) -> f64 {
        self.point.value(sum)
    }

    /// The best solution so far.
    pub fn best(&self) -> Option<&'a Solution> {
        self.best
    }

    /// The objective that no solution can beat.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The solver's work so far, in steps of about a nanosecond. It is counted and not timed, so a
    /// heuristic that takes a share of it is repeatable.
    pub fn work(&self) -> u64 {
        self.work
    }
}

type Hook<'a, T> = Option<Box<dyn FnMut(&Relaxation<'_>) -> T + 'a>>;
type Listener<'a> = Option<Box<dyn FnMut(&Solution) + 'a>>;

/// What the caller adds to a solve. Chain setters on `Hooks::default()`.
#[derive(Default)]
#[doc(alias = "callback")]
pub struct Hooks<'a> {
    pub(super) cuts: Hook<'a, Vec<(Sum, Bounds)>>,
    pub(super) lazy: Hook<'a, Vec<(Sum, Bounds)>>,
    pub(super) branching: Hook<'a, Vec<Sum>>,
    pub(super) heuristic: Hook<'a, Option<Plan>>,
    pub(super) listener: Listener<'a>,
}

impl<'a> Hooks<'a> {
    /// Offers rows that every solution satisfies, in each round of cuts. The violated ones are added.
    #[must_use]
    pub fn user_cuts(
        mut self,
        hook: impl FnMut(&Relaxation<'_>) -> Vec<(Sum, Bounds)> + 'a,
    ) -> Self {
        self.cuts = Some(Box::new(hook));
        self
    }

    /// Offers rows of the problem that were left out. It sees every whole solution before that is
    /// accepted, and must then return a violated row if there is one.
    #[must_use]
    #[doc(alias = "lazy constraints")]
    pub fn lazy_rows(
        mut self,
        hook: impl FnMut(&Relaxation<'_>) -> Vec<(Sum, Bounds)> + 'a,
    ) -> Self {
        self.lazy = Some(Box::new(hook));
        self
    }

    /// Offers sums that are whole in every solution. While one is fractional, the search branches
    /// on these and not by its own rules.
    #[must_use]
    pub fn branching(mut self, hook: impl FnMut(&Relaxation<'_>) -> Vec<Sum> + 'a) -> Self {
        self.branching = Some(Box::new(hook));
        self
    }

    /// Seeks a solution, after each relaxation and now and then during a long one. What it returns
    /// is checked, and dropped if it is no solution.
    #[must_use]
    pub fn heuristic(mut self, hook: impl FnMut(&Relaxation<'_>) -> Option<Plan> + 'a) -> Self {
        self.heuristic = Some(Box::new(hook));
        self
    }

    /// Calls `listener` with each solution that is the best so far.
    #[must_use]
    pub fn on_solution(mut self, listener: impl FnMut(&Solution) + 'a) -> Self {
        self.listener = Some(Box::new(listener));
        self
    }
}

impl std::fmt::Debug for Hooks<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Hooks").finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Relaxation<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Relaxation").field("paths", &self.paths()).finish_non_exhaustive()
    }
}
