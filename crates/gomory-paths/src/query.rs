//! What the oracle is asked, and what it answers.

use gomory_core::Limit;

use crate::rule::AnyRule;
use crate::{Error, Graph, RankOne, Rule};

/// How hard a search tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Level {
    /// One label in each bucket, and the cheapest arcs of each vertex.
    Greedy,
    /// A few labels in each bucket.
    Beam,
    /// Every label that none dominates. Only this proves a bound.
    #[default]
    Exact,
}

/// A question to an [`Oracle`](crate::Oracle). Chain setters on `Query::default()`, which asks
/// for the cheapest path at the graph's own costs.
#[derive(Clone)]
pub struct Query<'a> {
    pub(crate) prices: Option<&'a [f64]>,
    pub(crate) cost_weight: f64,
    pub(crate) below: f64,
    pub(crate) most: usize,
    pub(crate) level: Level,
    pub(crate) is_relaxed: bool,
    pub(crate) label_limit: usize,
    pub(crate) penalties: Vec<(&'a RankOne, f64)>,
    pub(crate) rules: Vec<&'a dyn AnyRule>,
}

impl Default for Query<'_> {
    fn default() -> Self {
        Self {
            prices: None,
            cost_weight: 1.0,
            below: f64::INFINITY,
            most: 1,
            level: Level::Exact,
            is_relaxed: false,
            label_limit: 2_000_000,
            penalties: Vec::new(),
            rules: Vec::new(),
        }
    }
}

impl<'a> Query<'a> {
    /// Gives each arc a price in place of its cost, such as its reduced cost. An infinite price
    /// closes the arc.
    #[must_use]
    pub fn prices(self, prices: &'a [f64]) -> Self {
        Self { prices: Some(prices), ..self }
    }

    /// Weights the costs of the graph's rules: 0 in Farkas pricing. Default: 1.
    #[must_use]
    pub fn cost_weight(self, cost_weight: f64) -> Self {
        Self { cost_weight, ..self }
    }

    /// Asks only for paths whose price is below this. Default: any.
    #[must_use]
    pub fn below(self, below: f64) -> Self {
        Self { below, ..self }
    }

    /// Asks for up to this many paths: the best, and good ones that end or begin otherwise.
    /// Default: 1.
    #[must_use]
    pub fn most(self, paths: usize) -> Self {
        Self { most: paths.max(1), ..self }
    }

    /// Sets how hard the search tries. Default: exact.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Lets a path return to an item that it has forgotten, as the ng-paths of Baldacci, Mingozzi
    /// and Roberti (2011) do. That is faster, and the bound still holds. Default: no.
    #[must_use]
    #[doc(alias = "ng-route")]
    pub fn relaxed(self, is_relaxed: bool) -> Self {
        Self { is_relaxed, ..self }
    }

    /// Gives up at this many labels. Default: 2,000,000.
    #[must_use]
    pub fn label_limit(self, labels: usize) -> Self {
        Self { label_limit: labels.min(i32::MAX as usize), ..self }
    }

    /// Adds `price`, which is zero or more, for each unit of a path's entry in `cut`.
    #[must_use]
    pub fn penalty(mut self, cut: &'a RankOne, price: f64) -> Self {
        self.penalties.push((cut, price));
        self
    }

    /// Adds a rule for this question alone, such as a branching decision. Its costs count in a
    /// path's price, and not in its cost.
    #[must_use]
    pub fn rule(mut self, rule: &'a impl Rule) -> Self {
        self.rules.push(rule);
        self
    }

    pub(crate) fn validate(&self, graph: &Graph) -> Result<(), Error> {
        if let Some(prices) = self.prices {
            Error::check_length(prices.len(), graph.arc_count(), || "prices".into())?;
            let place = |arc| format!("the price of arc {arc}");
            Error::check_numbers(prices, |price| price > f64::NEG_INFINITY, place)?;
        }
        let is_weight = |weight: f64| weight.is_finite() && weight >= 0.0;
        Error::check_numbers(&[self.cost_weight], is_weight, |_| "the cost weight".into())?;
        Error::check_numbers(&[self.below], |it| !it.is_nan(), |_| "the threshold".into())?;
        let penalties: Vec<f64> = self.penalties.iter().map(|penalty| penalty.1).collect();
        Error::check_numbers(&penalties, is_weight, |at| format!("penalty {at}"))
    }
}

impl std::fmt::Debug for Query<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Query");
        fields.field("below", &self.below).field("level", &self.level).finish_non_exhaustive()
    }
}

/// A path from the source to the sink.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Path {
    /// Its arcs, in order.
    pub arcs: Vec<usize>,
    /// The graph's own cost of its arcs and rules.
    pub cost: f64,
    /// What the question charges for it.
    pub price: f64,
}

/// The answer of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Paths below the threshold, cheapest first.
    pub paths: Vec<Path>,
    /// No path has a lower price. It is minus infinity if nothing is proven.
    pub bound: f64,
    /// Why the search proves less than it might. With `None`, the first path is the best, or there
    /// is none below the threshold.
    pub limit: Option<Limit>,
}
