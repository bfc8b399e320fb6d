//! One tree searched by several hands at once, in rounds.

use std::hash::Hash;

use gomory_core::Monitor;

use crate::driver::Node;
use crate::tree::{Loan, Quota};
use crate::{Brancher, Driver, Tree};

/// The nodes that a hand is dealt, beyond twice as many as the busiest took in the round before.
const SPARE_NODES: u64 = 4;

/// A search whose open nodes are dealt out to [`Hand`]s, which may then work on any threads.
///
/// Between rounds the hands pool their best objective, their pseudocosts and their open nodes, but
/// for each one's dive. They do so in a fixed order. So if a round ends by counted work, the search
/// depends on the number of hands, and not on that of threads.
#[derive(Debug)]
#[doc(alias = "parallel")]
pub struct Crew<N, K> {
    tree: Tree<Node<N, K>>,
    hands: Vec<Hand<N, K>>,
    /// The most nodes that a hand took in the last round.
    pace: u64,
    /// The open nodes at the last deal.
    dealt: Option<usize>,
}

/// One member of a [`Crew`], with its nodes for a round.
#[derive(Debug)]
pub struct Hand<N, K> {
    driver: Driver<N, K>,
    quota: Quota,
}

impl<N, K: Copy + Eq + Hash> Crew<N, K> {
    /// Takes a search over. The first hand goes on where the driver was.
    pub fn new(Driver { mut tree, mut visit }: Driver<N, K>) -> Self {
        visit.journal = Some(Vec::new());
        let driver = Driver { tree: tree.split_off_dive(), visit };
        let quota = Quota::spent(&driver.tree);
        Self { tree, hands: vec![Hand { driver, quota }], pace: 0, dealt: None }
    }

    /// Ends a round, reports progress, and deals the best nodes to `count` hands, or to as many as
    /// there were before if that is more.
    ///
    /// Gives `None` once the search is over, or so near a limit that one driver should finish it.
    pub fn deal(&mut self, count: usize, monitor: &mut Monitor<'_>) -> Option<&mut [Hand<N, K>]> {
        self.collect();
        let open = self.hands.iter().map(Hand::open_count).sum::<usize>() + self.tree.open_count();
        // A round in which nothing moved has met a limit, and the next would meet it again.
        if self.dealt.replace(open) == Some(open) && self.pace == 0 {
            return None;
        }
        while self.hands.len() < count {
            let mut visit = self.hands[0].driver.visit.clone();
            visit.loan = Loan::default();
            let driver = Driver { tree: self.tree.split_off_dive(), visit };
            self.hands.push(Hand { quota: Quota::spent(&driver.tree), driver });
        }
        let mut trees = Vec::from_iter(self.hands.iter_mut().map(|hand| &mut hand.driver.tree));
        let quota = self.tree.deal(&mut trees, 2 * self.pace + SPARE_NODES, monitor)?;
        self.hands.iter_mut().for_each(|hand| hand.quota = quota);
        Some(&mut self.hands)
    }

    /// The search for one driver to go on with, where the first hand was.
    pub fn into_driver(mut self) -> Driver<N, K> {
        self.collect();
        for hand in self.hands.iter_mut().rev() {
            self.tree.take_dive(&mut hand.driver.tree);
        }
        let mut visit = self.hands.swap_remove(0).driver.visit;
        visit.journal = None;
        Driver { tree: self.tree, visit }
    }

    fn collect(&mut self) {
        self.pace = 0;
        for at in 0..self.hands.len() {
            let Hand { driver, quota } = &mut self.hands[at];
            self.pace = self.pace.max(self.tree.collect(&mut driver.tree, quota));
            let journal = driver.visit.journal.replace(Vec::new()).unwrap_or_default();
            for (_, other) in self.hands.iter_mut().enumerate().filter(|(other, _)| *other != at) {
                for &(key, side, observation) in &journal {
                    other.driver.visit.pseudocosts.observe(key, side, observation);
                }
            }
        }
    }
}

impl<N, K: Copy + Eq + Hash> Hand<N, K> {
    /// Searches one node, and says whether it had one that it may take in this round.
    pub fn step<B>(&mut self, brancher: &mut B, monitor: &mut Monitor<'_>) -> Result<bool, B::Error>
    where
        B: Brancher<Node = N, Key = K>,
    {
        Ok(self.quota.allows(&self.driver.tree) && self.driver.step(brancher, monitor)?)
    }

    /// The number of its nodes that wait.
    pub fn open_count(&self) -> usize {
        self.driver.tree.open_count()
    }
}
