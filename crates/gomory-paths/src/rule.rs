//! Resources of the user's own, and how labels hold their states.

use crate::FORWARD;

/// A resource of your own: a state that arcs change, which may forbid an arc or add to the cost.
///
/// A duty time that a rest resets, an automaton of shift patterns and a penalty for lateness are
/// all rules. Write the first three methods; the others are optional.
#[doc(alias = "resource extension function", alias = "REF", alias = "custom resource")]
pub trait Rule: Send + Sync {
    /// What a path must remember.
    type State;

    /// The state at the source.
    fn start(&self) -> Self::State;

    /// The state after an arc and what that adds to the cost, or `None` if the arc is forbidden.
    fn extend(&self, state: &Self::State, arc: usize) -> Option<(Self::State, f64)>;

    /// Compares two states at one vertex. `Some(margin)` promises that every way on from `other`
    /// is open to `one`, and adds at most `margin` more to its cost. The margin is usually 0.
    fn dominates(&self, one: &Self::State, other: &Self::State) -> Option<f64>;

    /// What ending in this state adds to the cost, or `None` if a path may not. Default: 0.
    fn finish(&self, _state: &Self::State) -> Option<f64> {
        Some(0.0)
    }

    /// A number that the rule's costs along any rest of a path, or in a join, never add up to less
    /// than. Return 0 if they are never negative: completion bounds, the fixing of arcs and the
    /// search from both ends need it. Default: minus infinity.
    fn least_cost(&self) -> f64 {
        f64::NEG_INFINITY
    }

    /// The state at the sink, from which to search backward. With one, write also
    /// [`extend_back`](Self::extend_back) and [`join`](Self::join), and let
    /// [`dominates`](Self::dominates) compare backward states. Default: none.
    fn end(&self) -> Option<Self::State> {
        None
    }

    /// As [`extend`](Self::extend), from the head of an arc to its tail.
    fn extend_back(&self, _state: &Self::State, _arc: usize) -> Option<(Self::State, f64)> {
        None
    }

    /// What it adds to the cost to join two states at one vertex, or `None` if they do not fit.
    fn join(&self, _forward: &Self::State, _backward: &Self::State) -> Option<f64> {
        None
    }
}

/// A rule, whatever its state.
pub(crate) trait AnyRule: Send + Sync {
    fn states(&self) -> Box<dyn States + '_>;
    fn is_reversible(&self) -> bool;
    fn floor(&self) -> f64;
}

/// The states of one rule, by number. Starting and extending append one.
pub(crate) trait States {
    fn start(&mut self, side: usize);
    fn extend(&mut self, side: usize, from: usize, arc: usize) -> Option<f64>;
    fn truncate(&mut self, count: usize);
    fn margin(&self, one: usize, other: usize) -> Option<f64>;
    fn finish(&self, state: usize) -> Option<f64>;
    fn join(&self, forward: usize, backward: usize) -> Option<f64>;
}

impl<R: Rule> AnyRule for R {
    fn states(&self) -> Box<dyn States + '_> {
        Box::new((self, Vec::new()))
    }

    fn is_reversible(&self) -> bool {
        self.end().is_some()
    }

    fn floor(&self) -> f64 {
        let least = self.least_cost();
        if least.is_nan() { f64::NEG_INFINITY } else { least.min(0.0) }
    }
}

impl<R: Rule> States for (&R, Vec<R::State>) {
    fn start(&mut self, side: usize) {
        let end = if side == FORWARD { None } else { self.0.end() };
        self.1.push(end.unwrap_or_else(|| self.0.start()));
    }

    fn extend(&mut self, side: usize, from: usize, arc: usize) -> Option<f64> {
        let (rule, from) = (self.0, &self.1[from]);
        let next =
            if side == FORWARD { rule.extend(from, arc) } else { rule.extend_back(from, arc) };
        let (state, cost) = next.filter(|next| next.1.is_finite())?;
        self.1.push(state);
        Some(cost)
    }

    fn truncate(&mut self, count: usize) {
        self.1.truncate(count);
    }

    fn margin(&self, one: usize, other: usize) -> Option<f64> {
        self.0.dominates(&self.1[one], &self.1[other])
    }

    fn finish(&self, state: usize) -> Option<f64> {
        self.0.finish(&self.1[state]).filter(|cost| cost.is_finite())
    }

    fn join(&self, forward: usize, backward: usize) -> Option<f64> {
        self.0.join(&self.1[forward], &self.1[backward]).filter(|cost| cost.is_finite())
    }
}

/// The rules of one search, each with the weight of its costs. They number their states alike.
#[derive(Default)]
pub(crate) struct Rules<'a> {
    all: Vec<(Box<dyn States + 'a>, f64)>,
    count: u32,
    last_cost: f64,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(rules: &[(&'a dyn AnyRule, f64)]) -> Self {
        let all = rules.iter().map(|&(rule, weight)| (rule.states(), weight)).collect();
        Self { all, ..Self::default() }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The number of states held.
    pub(crate) fn count(&self) -> usize {
        self.count as usize
    }

    pub(crate) fn start(&mut self, side: usize) -> u32 {
        self.all.iter_mut().for_each(|(states, _)| states.start(side));
        self.count += 1;
        self.count - 1
    }

    /// The new state and the added cost.
    pub(crate) fn extend(&mut self, side: usize, from: u32, arc: u32) -> Option<(u32, f64)> {
        let extend = |(states, weight): &mut (Box<dyn States + 'a>, f64)| {
            Some(*weight * states.extend(side, from as usize, arc as usize)?)
        };
        let (cost, state) = (self.all.iter_mut().map(extend).sum::<Option<f64>>(), self.count);
        self.count += 1;
        if cost.is_none() {
            self.forget(state);
        }
        self.last_cost = cost?;
        Some((state, self.last_cost))
    }

    /// What the last extension added to the cost.
    pub(crate) fn last_cost(&self) -> f64 {
        self.last_cost
    }

    /// Drops the newest state, which is this one.
    #[inline]
    pub(crate) fn forget(&mut self, state: u32) {
        if !self.is_empty() {
            self.count = state;
            self.all.iter_mut().for_each(|(states, _)| states.truncate(state as usize));
        }
    }

    fn total(&self, each: impl Fn(&dyn States) -> Option<f64>) -> Option<f64> {
        self.all.iter().map(|(states, weight)| Some(weight * each(&**states)?)).sum()
    }

    pub(crate) fn margin(&self, one: u32, other: u32) -> Option<f64> {
        self.total(|states| states.margin(one as usize, other as usize))
    }

    pub(crate) fn finish(&self, state: u32) -> Option<f64> {
        self.total(|states| states.finish(state as usize))
    }

    pub(crate) fn join(&self, forward: u32, backward: u32) -> Option<f64> {
        self.total(|states| states.join(forward as usize, backward as usize))
    }
}
