//! One node in a problem's hands.

use std::hash::Hash;

use gomory_core::Limit;

use crate::pseudocost::Observation;
use crate::tree::Loan;
use crate::{Options, Pseudocosts, Side};

/// A rise of the relaxation by less than this share of its value is no gain.
const FLAT: f64 = 1e-9;

/// How a node came from its parent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin<K> {
    pub(crate) key: K,
    pub(crate) side: Side,
    pub(crate) distance: f64,
    /// The parent's serial number, the value of its relaxation, and the length of its plateau.
    pub(crate) parent: u64,
    pub(crate) value: f64,
    pub(crate) plateau: u32,
}

/// What a [`Brancher`](crate::Brancher) knows of the search and tells it, while it has a node.
///
/// The tree hears of it when the node comes back, so several visits can run at once.
#[derive(Clone, Debug)]
pub struct Visit<K> {
    options: Options,
    pub(crate) pseudocosts: Pseudocosts<K>,
    /// What was observed here and is still to be told to other visits, if there are any.
    pub(crate) journal: Option<Vec<(K, Side, Observation)>>,
    pub(crate) loan: Loan,
    origin: Option<Origin<K>>,
    is_plunge: bool,
    /// The last value of the relaxation.
    measured: Option<f64>,
    cutoff: f64,
}

impl<K: Copy + Eq + Hash> Visit<K> {
    /// Gives the node a proven bound, and says whether it is still worth searching.
    pub fn raise(&mut self, bound: f64) -> bool {
        self.loan.place.bound = self.loan.place.bound.max(bound);
        self.is_open()
    }

    /// Whether the node is still worth searching, and is not abandoned.
    pub fn is_open(&self) -> bool {
        self.loan.abandoned.is_none()
            && self.options.prune(self.loan.best, self.loan.place.bound).is_none()
    }

    /// Says that the node is proven to hold nothing better than the best solution.
    #[doc(alias = "prune", alias = "fathom")]
    pub fn settle(&mut self) {
        self.raise(f64::INFINITY);
    }

    /// Gives the node up. Its bound stays in the global bound.
    pub fn abandon(&mut self, reason: Limit) {
        self.loan.abandoned = Some(reason);
    }

    /// Says that a part of the node with this bound is left out, as when a variable is fixed within
    /// the gap. The bound stays in the global bound.
    pub fn discard(&mut self, bound: f64) {
        self.loan.discarded = self.loan.discarded.min(bound);
    }

    /// Tells of a solution, and says whether it is the best so far.
    pub fn improve(&mut self, objective: f64) -> bool {
        let is_better = objective.is_finite() && self.loan.best.is_none_or(|best| objective < best);
        if is_better {
            (self.loan.best, self.cutoff) = (Some(objective), self.options.cutoff(objective));
        }
        is_better
    }

    /// Tells the value of the node's relaxation, which needs no proof and is infinite if it has no
    /// solution. The first value teaches the pseudocosts, and the children's gains count from the
    /// last. If none is told, the node's bound serves.
    pub fn measure(&mut self, value: f64) {
        if let (None, Some(origin)) = (self.measured.replace(value), self.origin) {
            self.observe_rise(origin.key, origin.side, [origin.value, value], origin.distance);
        }
    }

    /// Tells how many further decisions the one that made this node has implied.
    pub fn infer(&mut self, count: usize) {
        if let Some(Origin { key, side, .. }) = self.origin {
            self.observe(key, side, Observation::Inferences(count));
        }
    }

    /// The objective of the best solution.
    #[doc(alias = "incumbent")]
    pub fn best(&self) -> Option<f64> {
        self.loan.best
    }

    /// The bound from which on a node holds nothing better than the best solution.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// The node's proven bound.
    pub fn bound(&self) -> f64 {
        self.loan.place.bound
    }

    /// The objective that no solution in the whole tree can beat.
    #[doc(alias = "dual bound")]
    pub fn global_bound(&self) -> f64 {
        let own = self.options.round_up(self.loan.place.bound.min(self.loan.discarded));
        own.min(self.loan.others).min(self.loan.best.unwrap_or(f64::INFINITY))
    }

    /// The node's depth. The root's is 0.
    pub fn depth(&self) -> usize {
        self.loan.place.depth
    }

    /// The number of nodes handed out, with this one.
    pub fn nodes(&self) -> u64 {
        self.loan.nodes
    }

    /// The number of nodes that wait.
    pub fn open_count(&self) -> usize {
        self.loan.open_count
    }

    /// A rough measure of the share of the tree that is settled, from 0 to 1.
    pub fn settled_share(&self) -> f64 {
        self.loan.settled_share
    }

    /// Whether the last node that this problem had was the parent, so that its state is warm.
    pub fn is_plunge(&self) -> bool {
        self.is_plunge
    }

    /// The number of branchings in a row, down to this node, that have not raised the relaxation.
    pub fn plateau(&self) -> u32 {
        let is_flat =
            |from: &Origin<K>| self.value() - from.value <= FLAT * from.value.abs().max(1.0);
        self.origin.filter(is_flat).map_or(0, |origin| origin.plateau.saturating_add(1))
    }

    /// What branching has achieved so far.
    pub fn pseudocosts(&self) -> &Pseudocosts<K> {
        &self.pseudocosts
    }

    pub(crate) fn new(options: Options) -> Self {
        Self {
            options,
            pseudocosts: Pseudocosts::default(),
            journal: None,
            loan: Loan::default(),
            origin: None,
            is_plunge: false,
            measured: None,
            cutoff: f64::INFINITY,
        }
    }

    /// Takes a node in hand.
    pub(crate) fn begin(&mut self, loan: Loan, origin: Option<Origin<K>>) {
        self.is_plunge = origin.is_some_and(|origin| origin.parent == self.loan.serial);
        self.cutoff = loan.best.map_or(f64::INFINITY, |best| self.options.cutoff(best));
        (self.loan, self.origin, self.measured) = (loan, origin, None);
    }

    /// Lets the bound stand for the relaxation's value, if none was told.
    pub(crate) fn measure_by_bound(&mut self) {
        if self.measured.is_none() && self.loan.abandoned.is_none() {
            let bound = self.loan.place.bound;
            self.measure(if bound.is_finite() { bound.min(self.cutoff) } else { bound });
        }
    }

    /// The value that the children's gains count from.
    pub(crate) fn value(&self) -> f64 {
        self.measured.unwrap_or(self.loan.place.bound)
    }

    pub(crate) fn observe_rise(&mut self, key: K, side: Side, [from, to]: [f64; 2], distance: f64) {
        let rise = if from.is_finite() || to == f64::INFINITY { to - from } else { f64::NAN };
        if let Some(observation) = self.pseudocosts.lesson(rise, distance) {
            self.observe(key, side, observation);
        }
    }

    pub(crate) fn observe(&mut self, key: K, side: Side, observation: Observation) {
        self.pseudocosts.observe(key, side, observation);
        if let Some(journal) = &mut self.journal {
            journal.push((key, side, observation));
        }
    }
}
