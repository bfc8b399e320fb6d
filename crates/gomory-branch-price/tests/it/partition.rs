//! Set partitioning over listed columns, with every part of the crate in use.

use fastrand::Rng;
use gomory_branch_price::*;
use gomory_core::{Bounds, Column, Method, Model, Monitor, Prices, Row, Sense};
use gomory_master::diving::{self, is_fractional};
use gomory_master::{ColumnGeneration, Error, Group, Offer};

/// Items as bits, and a cost.
pub(crate) type Set = (u32, u32);

/// Of three items, only one set can hold two.
#[derive(Clone, Copy)]
pub(crate) struct Triple(pub(crate) u32);

impl Cut<Set> for Triple {
    fn entry(&self, set: &Set) -> f64 {
        ((set.0 & self.0).count_ones() / 2).into()
    }
}

#[derive(Clone, Default)]
pub(crate) struct Node {
    /// Pairs of items, and whether each goes together.
    pairs: Vec<(u32, bool)>,
    /// The sets that a dive has settled on.
    taken: Vec<u32>,
}

impl Node {
    fn allows(&self, set: u32) -> bool {
        let obeys = |&(pair, both): &(u32, bool)| (set & pair).count_ones() != 2 - u32::from(both);
        self.pairs.iter().all(obeys) && self.taken.iter().all(|&own| own == set || own & set == 0)
    }
}

pub(crate) struct Partition {
    pub(crate) items: u32,
    pub(crate) sets: Vec<Set>,
    pub(crate) search: gomory_core::Search,
    pub(crate) best: Option<u32>,
    /// Three items of which no set may hold two, which only a lazy row says.
    pub(crate) lazy: Option<u32>,
    /// The objectives that the callback was told of.
    pub(crate) heard: Vec<f64>,
    generation: ColumnGeneration<Set>,
}

pub(crate) fn rows(bits: u32) -> impl Iterator<Item = Row> {
    (0..32).filter(move |item| bits >> item & 1 == 1).map(Row::new)
}

pub(crate) fn column(set: Set) -> Column<Set> {
    Column::new(set.1.into(), rows(set.0).map(|row| (row, 1.0)), set)
}

impl Partition {
    pub(crate) fn random(rng: &mut Rng, items: u32, count: usize) -> Self {
        let mut set = |_| {
            let bits = (0..rng.u32(3..6)).fold(0_u32, |bits, _| bits | 1 << rng.u32(..items));
            (bits, 10 * bits.count_ones() + rng.u32(5..20))
        };
        let mut sets: Vec<Set> = (0..count).map(&mut set).collect();
        sets.sort_unstable();
        sets.dedup_by_key(|set| set.0);
        let generation = ColumnGeneration::new([Group::Costing(15.0)], Default::default());
        let search = gomory_core::Search::Exact;
        Self { items, sets, search, best: None, lazy: None, heard: Vec::new(), generation }
    }

    pub(crate) fn master(&self) -> Master<Set, Triple> {
        let mut model = Model::new(Sense::Minimize);
        (0..self.items).for_each(|_| _ = model.add_row(Bounds::exactly(1.0), []));
        Master::new(&model).unwrap()
    }

    pub(crate) fn solve(
        &mut self,
        options: Options,
        monitor: &mut Monitor<'_>,
    ) -> Search<Node, Set, Triple, u32> {
        let tree = gomory_search::Options::default().lattice(1.0, 0.0);
        let mut search = Search::new(Node::default(), self.master(), options.tree(tree));
        search.run(self, monitor).unwrap();
        search
    }

    fn subsets(&self, size: u32) -> impl Iterator<Item = u32> + use<> {
        (0..1_u32 << self.items).filter(move |bits| bits.count_ones() == size)
    }
}

struct Lister<'a>(&'a [Set], &'a Node, gomory_core::Search);

impl Pricing<Set, Triple> for Lister<'_> {
    /// Claims each gain, so that the master's entries in the cuts are checked.
    fn price(&mut self, prices: Prices<'_>, rows: &Rows<Triple>, offer: &mut Offer<Set>) {
        let allowed = self.0.iter().filter(|set| self.admits(set));
        let gain = |set: Set| {
            let cuts = rows.cuts().map(|(cut, row)| prices[row] * cut.entry(&set));
            (prices.gain(&column(set)) + cuts.sum::<f64>(), set)
        };
        let mut gains: Vec<_> = allowed.copied().map(gain).collect();
        gains.sort_by(|a, b| b.0.total_cmp(&a.0));
        gains.iter().take(30).for_each(|&(gain, set)| offer.push(0, column(set).claiming(gain)));
        offer.searched(0, self.2);
    }

    fn admits(&self, set: &Set) -> bool {
        self.1.allows(set.0)
    }
}

impl Problem for Partition {
    type Column = Set;
    type Cut = Triple;
    type Node = Node;
    type Point = (Vec<Set>, Vec<f64>);
    type Error = Error;

    fn restrict(
        &mut self,
        node: &mut Node,
        master: &mut MasterOf<Self>,
        _: f64,
    ) -> Result<(), Error> {
        master.retain_columns(|_, set| node.allows(set.0));
        Ok(())
    }

    fn relax(
        &mut self,
        node: &Node,
        master: &mut MasterOf<Self>,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Self::Point>, Error> {
        self.generation.set_cutoff(Some(cutoff));
        let mut lister = Lister(&self.sets, node, self.search);
        let ending = master.generate(&mut self.generation, &mut lister, Method::Auto, monitor)?;
        let (relaxed, simplex) = (Relaxed::new(ending, self.generation.bound()), master.simplex());
        let used = master.program().used().map(|(&set, weight)| (set, weight)).unzip();
        Ok(if simplex.is_feasible() {
            relaxed.solution(simplex.objective(), used)
        } else {
            relaxed
        })
    }
}

/// The weight of the sets that hold at least two of `bits`.
fn shared(solved: &Solved<Partition>, bits: u32) -> f64 {
    let (sets, weights) = &solved.point;
    sets.iter().zip(weights).map(|(set, weight)| Triple(bits).entry(set) * weight).sum()
}

impl Separation for Partition {
    fn separate(&mut self, solved: &mut Solved<Self>) -> usize {
        let violated = self.subsets(3).filter(|&bits| shared(solved, bits) > 1.01);
        let violated: Vec<u32> = violated.take(4).collect();
        solved.master.drop_slack_cuts();
        for &bits in &violated {
            let support = rows(bits).filter(|_| bits % 2 == 0);
            solved.master.add_cut(Triple(bits), Bounds::at_most(1.0), support);
        }
        violated.len()
    }

    fn lazy_rows(&mut self, solved: &mut Solved<Self>) -> usize {
        let violated = self.lazy.filter(|&bits| shared(solved, bits) > 1e-6);
        violated
            .map(|bits| solved.master.add_cut(Triple(bits), Bounds::at_most(0.0), []))
            .iter()
            .len()
    }
}

impl Rounding for Partition {
    fn round(
        &mut self,
        stage: &Solved<Self>,
        tabu: &[Set],
        _: bool,
        _: &mut Monitor<'_>,
    ) -> Rounded<Node, Set> {
        let (sets, weights) = &stage.point;
        diving::round(weights, |at| !tabu.contains(&sets[at])).map_or(
            Rounded::Stuck,
            |(chosen, fixed)| {
                let mut node = stage.node.clone();
                node.taken.extend(fixed.into_iter().map(|(at, _)| sets[at].0));
                Rounded::One(node, Some(sets[chosen]))
            },
        )
    }
}

impl Branching for Partition {
    type Key = u32;
    type Split = u32;

    fn candidates(
        &mut self,
        solved: &Solved<Self>,
        _: &Pseudocosts<u32>,
    ) -> Vec<(Candidate<u32>, u32)> {
        let pairs = self.subsets(2).filter(|&pair| is_fractional(shared(solved, pair)));
        pairs.map(|pair| (Candidate::new(pair, shared(solved, pair)), pair)).collect()
    }

    fn child(&mut self, node: &Node, &pair: &u32, side: Side) -> Node {
        let mut child = node.clone();
        child.pairs.push((pair, side == Side::Up));
        child
    }

    fn on_solution(&mut self, objective: f64) {
        self.heard.push(objective);
    }

    fn accept(&mut self, solved: &Solved<Self>, _: &mut Monitor<'_>) -> Option<f64> {
        let (sets, weights) = &solved.point;
        let used = sets.iter().zip(weights).filter(|(_, weight)| **weight > 0.5);
        let (bits, cost) = used.fold((0, 0), |sum, (set, _)| (sum.0 + set.0, sum.1 + set.1));
        assert_eq!(bits, (1 << self.items) - 1);
        self.best = Some(self.best.map_or(cost, |best| best.min(cost)));
        Some(cost.into())
    }
}
