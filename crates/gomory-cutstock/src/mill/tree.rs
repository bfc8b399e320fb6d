//! A mill's order as a problem of branch and price.
//!
//! A node is split by the rolls of a bin, and then by the rolls of one pattern: either it runs for
//! so many at least, which fixes them and pays its change, or for fewer.

use gomory_branch_price::{
    Branching, Candidate, NoCut, Options, Problem, Pseudocosts, Relaxed, Rounding, Separation,
    Side, Solved,
};
use gomory_core::Monitor;
use gomory_master::diving::is_fractional;

use super::node::{self, Master, Node};
use super::search::Search;
use super::shop::Shop;
use crate::Error;
use crate::pattern::{Mix, Pattern};

/// Beyond this many bytes of stored masters, a waiting node starts again from the root's.
const STORED_BYTES: usize = 100 << 20;
/// Fixing a run is tried first, as if the solution lay this near to it.
const FIXED: f64 = 0.75;

pub(super) type Tree = gomory_branch_price::Search<Node, Pattern, NoCut, ()>;

/// Fewer further rolls than so many, or at least as many.
pub(super) enum Split {
    Bin(usize, u64),
    Pattern(Pattern, u64),
}

/// Whether `rolls` of a pattern are a whole run that has paid for its change.
pub(super) fn is_settled(shop: &Shop, node: &Node, pattern: &Pattern, rolls: f64) -> bool {
    let (whole, is_paid) = (rolls.round() as u64, shop.change_cost == 0 || node.is_set_up(pattern));
    let is_run = |(fewest, most)| whole >= fewest && (is_paid || whole >= most);
    !is_fractional(rolls) && (whole == 0 || node.run(shop, pattern).is_some_and(is_run))
}

impl Search<'_> {
    /// A tree whose root has been solved.
    pub(super) fn plant(&mut self, monitor: &mut Monitor<'_>) -> Result<Tree, Error> {
        let root = Node::new(self.shop);
        let mut master = root.master(self.shop, self.known.iter().cloned())?;
        let (_, bound) = self.generate((&root, &mut master), None, true, monitor)?;
        self.note_prices(&master);
        self.raise(bound, monitor);
        self.known = node::patterns(&master).collect();
        let tree = gomory_search::Options::default().gap(self.gap).report(false);
        let options = Options::default().tree(tree).memory(STORED_BYTES).dive_share(0.0);
        Ok(Tree::new(root, master, options).bounded_by(self.bound as f64))
    }

    /// Searches one node, and says whether there was one.
    pub(super) fn advance(
        &mut self,
        tree: &mut Tree,
        monitor: &mut Monitor<'_>,
    ) -> Result<bool, Error> {
        self.cost().into_iter().for_each(|cost| _ = tree.improve(cost as f64));
        let is_open = tree.step(self, monitor)?;
        self.raise(tree.tree().bound().max(0.0) as u64, monitor);
        self.limit = tree.tree().limit().filter(|_| !is_open);
        Ok(is_open)
    }

    /// The split on the pattern that is used most, among those that `is_open` accepts.
    fn on_pattern(
        &self,
        solved: &Solved<Self>,
        is_open: impl Fn(&Pattern, f64) -> bool,
    ) -> Option<(Candidate<()>, Split)> {
        let open = solved.point.iter().filter(|(pattern, rolls)| is_open(pattern, *rolls));
        let split = |(pattern, rolls): &(Pattern, f64)| {
            let (fewest, most) = solved.node.run(self.shop, pattern)?;
            let is_new = self.shop.counts_runs() && !solved.node.is_set_up(pattern);
            let whole = if is_new || !is_fractional(*rolls) { rolls.round() } else { rolls.ceil() };
            Some((
                (is_new, *rolls),
                Split::Pattern(pattern.clone(), (whole as u64).clamp(fewest, most)),
            ))
        };
        let best = open.filter_map(split).reduce(|a, b| if b.0 > a.0 { b } else { a })?;
        Some((Candidate::new((), FIXED), best.1))
    }
}

impl Problem for Search<'_> {
    type Column = Pattern;
    type Cut = NoCut;
    type Node = Node;
    type Point = Mix;
    type Error = Error;

    fn restrict(&mut self, node: &mut Node, master: &mut Master, _: f64) -> Result<(), Error> {
        *master = node.master(self.shop, node::patterns(master))?;
        Ok(())
    }

    fn relax(
        &mut self,
        node: &Node,
        master: &mut Master,
        _: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Mix>, Error> {
        Ok(self.generate((node, master), self.cost(), true, monitor)?.0)
    }
}

impl Separation for Search<'_> {}

impl Rounding for Search<'_> {}

impl Branching for Search<'_> {
    type Key = ();
    type Split = Split;

    fn candidates(
        &mut self,
        solved: &Solved<Self>,
        _: &Pseudocosts<()>,
    ) -> Vec<(Candidate<()>, Split)> {
        let (node, bins) = (&solved.node, &self.shop.instance().bins);
        let open = node.fractional_bins(self.shop, &solved.point);
        let bin = open.into_iter().max_by_key(|&(bin, _)| bins[bin].cost);
        let on_bin = bin.map(|(bin, rolls)| {
            (Candidate::new((), rolls.fract()), Split::Bin(bin, rolls.ceil() as u64))
        });
        let on_pattern =
            || self.on_pattern(solved, |it, rolls| !is_settled(self.shop, node, it, rolls));
        on_bin.or_else(on_pattern).into_iter().collect()
    }

    fn last_resort(&mut self, solved: &Solved<Self>) -> Option<(Candidate<()>, Split)> {
        self.on_pattern(solved, |_, _| true)
    }

    fn child(&mut self, node: &Node, split: &Split, side: Side) -> Node {
        let mut child = node.clone();
        match (split, side) {
            (&Split::Bin(bin, rolls), Side::Down) => child.rolls[bin].1 = rolls - 1,
            (&Split::Bin(bin, rolls), Side::Up) => child.rolls[bin].0 = rolls,
            (Split::Pattern(pattern, rolls), Side::Down) => child.limit(pattern, rolls - 1),
            (Split::Pattern(pattern, rolls), Side::Up) => child.fix(self.shop, pattern, *rolls),
        }
        child
    }

    fn accept(&mut self, _: &Solved<Self>, _: &mut Monitor<'_>) -> Option<f64> {
        // `complete` has seen this solution.
        self.cost().map(|cost| cost as f64)
    }

    fn complete(&mut self, solved: &Solved<Self>, monitor: &mut Monitor<'_>) -> Option<f64> {
        self.offer_rounded(&solved.node, &solved.point, monitor);
        self.cost().map(|cost| cost as f64)
    }

    fn describe(&self, split: &Split) -> String {
        let instance = self.shop.instance();
        let (rolls, what) = match split {
            Split::Bin(bin, rolls) => (rolls, instance.names.1.get(*bin).cloned()),
            Split::Pattern(pattern, rolls) => (rolls, instance.describe(pattern)),
        };
        format!("at least {rolls} more rolls of {}, or fewer", what.unwrap_or_default())
    }

    fn bytes(&self, node: &Node) -> usize {
        node.bytes()
    }
}
