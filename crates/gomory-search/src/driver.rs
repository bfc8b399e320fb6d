//! The loop of branch and bound: take a node, bound it, choose a candidate, split it.

use std::hash::Hash;

use gomory_core::{Limit, Monitor};
use rayon::prelude::*;

use crate::tree::Loan;
use crate::visit::Origin;
use crate::{Brancher, Child, Options, Pseudocosts, Side, Split, Tree, Visit, reliability};

/// A path of binary decisions is no longer than there are keys. One that is twice as long, and
/// longer by this much, seems endless.
const SPARE_DEPTH: usize = 50;

/// A problem's node with how it was made.
pub(crate) type Node<N, K> = (N, Option<Origin<K>>);

/// The children of a node in the order of search, and the depth beyond which a dive seems endless.
type Children<N, K> = ([Child<Node<N, K>>; 2], usize);

/// What a visit ends with.
type Visited<N, K, E> = Result<Option<Children<N, K>>, E>;

/// Searches the tree of a [`Brancher`] whose nodes are `N` and whose keys are `K`.
#[derive(Debug)]
#[doc(alias = "branch and bound")]
pub struct Driver<N, K> {
    pub(crate) tree: Tree<Node<N, K>>,
    pub(crate) visit: Visit<K>,
}

impl<N, K: Copy + Eq + Hash> Driver<N, K> {
    /// A search that has yet to bound its root.
    pub fn new(root: N, options: Options) -> Self {
        Self { visit: Visit::new(options.clone()), tree: Tree::new((root, None), options) }
    }

    /// Starts from what an earlier search has learnt.
    #[must_use]
    pub fn with_pseudocosts(mut self, pseudocosts: Pseudocosts<K>) -> Self {
        self.visit.pseudocosts = pseudocosts;
        self
    }

    /// Searches until the optimum is proven or a limit is reached.
    pub fn run<B>(&mut self, brancher: &mut B, monitor: &mut Monitor<'_>) -> Result<(), B::Error>
    where
        B: Brancher<Node = N, Key = K>,
    {
        while self.step(brancher, monitor)? {}
        Ok(())
    }

    /// Searches one node, and says whether there was one within the limits.
    pub fn step<B>(&mut self, brancher: &mut B, monitor: &mut Monitor<'_>) -> Result<bool, B::Error>
    where
        B: Brancher<Node = N, Key = K>,
    {
        let Some((node, origin)) = self.tree.next(monitor) else {
            self.record_stop(monitor);
            return Ok(false);
        };
        self.visit.begin(self.tree.lend(), origin);
        let visited = process(brancher, node, &mut self.visit, monitor);
        merge(&mut self.tree, self.visit.loan, visited, monitor).map(|()| true)
    }

    /// Searches in rounds, in which each copy of the problem has one node.
    ///
    /// The results merge in the order of the copies. So the search depends on their number, and
    /// not on `threads`, of which 0 is all cores. The best solution is the least of the copies' own.
    #[doc(alias = "parallel")]
    pub fn run_together<B>(
        &mut self,
        copies: &mut [B],
        threads: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), B::Error>
    where
        B: Brancher<Node = N, Key = K, Error: Send> + Send,
        N: Send,
        K: Send,
    {
        // Where threads cannot be started, one does the same work.
        let pool = gomory_core::threads::pool(threads, copies.len()).unwrap_or_default();
        // No copy has had a node yet, so none is warm.
        self.visit.loan = Loan::default();
        let mut visits = vec![self.visit.clone(); copies.len()];
        loop {
            let mut jobs = Vec::new();
            for (copy, visit) in copies.iter_mut().zip(&mut visits) {
                let Some((node, origin)) = self.tree.next(monitor) else { break };
                visit.begin(self.tree.lend(), origin);
                visit.journal = Some(Vec::new());
                jobs.push((copy, node, visit, monitor.clock().clone()));
            }
            if jobs.is_empty() {
                self.record_stop(monitor);
                return Ok(());
            }
            let work = |(copy, node, visit, clock): (&mut B, N, &mut Visit<K>, _)| {
                let mut quiet = Monitor::on(clock);
                (process(copy, node, visit, &mut quiet), quiet.stats())
            };
            let results: Vec<_> = match &pool {
                Some(pool) => pool.install(|| jobs.into_par_iter().map(work).collect()),
                _ => jobs.into_iter().map(work).collect(),
            };
            let mut end = Ok(());
            for (at, (visited, stats)) in results.into_iter().enumerate() {
                *monitor.stats_mut() += stats;
                end = end.and(merge(&mut self.tree, visits[at].loan, visited, monitor));
                for (key, side, observation) in visits[at].journal.take().unwrap_or_default() {
                    let others = visits.iter_mut().enumerate().filter(|(other, _)| *other != at);
                    for visit in others.map(|(_, visit)| visit).chain([&mut self.visit]) {
                        visit.pseudocosts.observe(key, side, observation);
                    }
                }
            }
            end?;
        }
    }

    /// Tells of a solution found elsewhere, and says whether it is the best so far.
    pub fn improve(&mut self, objective: f64) -> bool {
        self.tree.improve(objective)
    }

    /// The tree, with its best objective, its bound and its outcome.
    pub fn tree(&self) -> &Tree<impl Sized + use<N, K>> {
        &self.tree
    }

    /// Ends the search, and keeps what it has learnt for another.
    pub fn into_pseudocosts(self) -> Pseudocosts<K> {
        self.visit.pseudocosts
    }

    fn record_stop(&self, monitor: &mut Monitor<'_>) {
        if let Some(limit) = self.tree.limit() {
            monitor.give_up(limit);
        }
    }
}

/// Bounds a node and splits it, unless it is closed first.
fn process<B: Brancher>(
    brancher: &mut B,
    node: B::Node,
    visit: &mut Visit<B::Key>,
    monitor: &mut Monitor<'_>,
) -> Visited<B::Node, B::Key, B::Error> {
    let mut candidates = brancher.bound(node, visit, monitor)?;
    visit.measure_by_bound();
    while visit.is_open() {
        let Some(choice) = reliability::choose(brancher, candidates, visit, monitor)? else {
            break;
        };
        let (children, mut first) = match brancher.split(&choice, visit, monitor)? {
            Split::Children(children, first) => (children, first),
            Split::Again(others) => {
                candidates = others;
                monitor.check().unwrap_or_else(|limit| visit.abandon(limit));
                continue;
            }
        };
        let candidate = choice.candidate;
        let horizon = SPARE_DEPTH + 2 * visit.pseudocosts.register(candidate.key);
        // A fixed preference may walk along an unbounded direction for ever, and a coin does not.
        if visit.depth() > horizon && tosses_heads(visit.nodes()) {
            first = first.opposite();
        }
        let make = |child: Child<B::Node>, side: Side| {
            let origin = Origin {
                key: candidate.key,
                side,
                distance: candidate.distance(side),
                parent: visit.loan.serial,
                value: visit.value(),
                plateau: visit.plateau(),
            };
            let bound = child.bound.max(choice.bounds[side.index()]);
            child.bound(bound).map(|node| (node, Some(origin)))
        };
        let [down, up] = children;
        let mut children = [make(down, Side::Down), make(up, Side::Up)];
        if choice.forced.unwrap_or(first) == Side::Up {
            children.reverse();
        }
        return Ok(Some((children, horizon)));
    }
    Ok(None)
}

/// A coin that is fixed by the node's number: the top bit of Fibonacci hashing.
fn tosses_heads(node: u64) -> bool {
    node.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 63 == 1
}

/// Tells the tree what a visit has found.
fn merge<N, K, E>(
    tree: &mut Tree<Node<N, K>>,
    loan: Loan,
    visited: Visited<N, K, E>,
    monitor: &mut Monitor<'_>,
) -> Result<(), E> {
    if !tree.take_back(loan) {
        return visited.map(drop);
    }
    match (visited, loan.abandoned) {
        (Ok(Some((children, horizon))), None) => {
            tree.horizon = horizon;
            tree.branch(children, monitor);
            Ok(())
        }
        (visited, reason) => {
            let unexplained = if visited.is_ok() { Limit::Numerical } else { Limit::Work };
            tree.abandon(reason.or(monitor.check().err()).unwrap_or(unexplained));
            visited.map(drop)
        }
    }
}
