//! Many small questions about one network: the inner loop of a cutting-plane method.

use gomory_core::Clock;

use crate::augment::Augmenter;
use crate::balance::Balances;
use crate::error::{finite, non_negative};
use crate::residual::{Arc, Residual};
use crate::{Error, Network};

/// The share of an amount that counts as rounding.
const DUST: f64 = 1e-11;

/// Decides whether a node can send an amount to a set of nodes, and finds the cut if not.
///
/// A question costs only the part of the network that lies between the node and enough sinks.
#[doc(alias = "separation")]
#[derive(Clone, Debug)]
pub struct CutFinder {
    directed: bool,
    slots: Vec<u32>,
    augmenter: Augmenter<f64>,
    witness: Witness,
    balances: Balances,
}

/// A flow that a [`CutFinder`] found. While it fits, the same question has the same answer.
#[derive(Clone, Debug, Default)]
pub struct Witness(Vec<(u32, f64)>);

impl CutFinder {
    /// Prepares for questions about `network`.
    pub fn new(network: &Network<f64>) -> Self {
        let ends = network.arcs.iter().map(|&(tail, head, _)| (tail, head));
        let (graph, slots) = Residual::new(network.nodes, ends);
        let mut finder = Self {
            directed: network.directed,
            slots,
            augmenter: Augmenter::new(graph, Clock::default()),
            witness: Witness::default(),
            balances: Balances::new(network.nodes),
        };
        finder.load(network.capacities());
        finder
    }

    /// Makes questions end with [`Error::Stopped`] soon after `clock` says so. Default: no limit.
    pub fn set_clock(&mut self, clock: Clock) {
        self.augmenter.clock = clock;
    }

    /// Replaces the capacity of every arc.
    ///
    /// # Errors
    /// Unless there is one capacity for each arc, and none is negative.
    pub fn set_capacities(&mut self, capacities: &[f64]) -> Result<(), Error> {
        if capacities.len() != self.slots.len() {
            return Err(Error::Length { arcs: self.slots.len(), found: capacities.len() });
        }
        capacities
            .iter()
            .try_for_each(|&capacity| non_negative("a capacity", capacity).map(drop))?;
        self.load(capacities.iter().copied());
        Ok(())
    }

    /// As [`cut_below`](Self::cut_below), but shows `visit` up to `most` nested cuts that are all
    /// below `amount`, the minimum cut first. Each costs far less than a question of its own.
    ///
    /// # Errors
    /// As for [`cut_below`](Self::cut_below).
    pub fn cuts_below(
        &mut self,
        amount: f64,
        source: usize,
        is_sink: impl Fn(usize) -> bool,
        most: usize,
        mut visit: impl FnMut(Vec<usize>),
    ) -> Result<(), Error> {
        let dust = self.dust(amount, source, &is_sink)?;
        let is_sink = |node: u32| is_sink(node as usize);
        let (mut sources, mut wanted) = (vec![source as u32], amount);
        for left in (0..most).rev() {
            wanted = self.augmenter.send(&sources, is_sink, (wanted, wanted), dust)?;
            if wanted <= dust {
                break;
            }
            let (graph, inside) = (&self.augmenter.graph, self.augmenter.reached());
            visit(inside.iter().map(|&node| node as usize).collect());
            if left == 0 {
                break;
            }
            // The flow stays, and goes on from the nodes just beyond the cut.
            let heads =
                inside.iter().flat_map(|&node| &graph.arcs[graph.out(node)]).map(|arc| arc.head);
            sources.clear();
            sources
                .extend(heads.filter(|&head| !self.augmenter.has_reached(head) && !is_sink(head)));
            if sources.is_empty() {
                break;
            }
            sources.extend(inside);
        }
        self.witness.0.clear();
        self.augmenter.forget(|arc, flow| self.witness.0.push((arc, flow)));
        Ok(())
    }

    /// As [`cut_below`](Self::cut_below), but starts from `flow` and leaves its own flow there.
    ///
    /// Any flow that this finder or a clone found gives the same answer. One from the same question
    /// gives it far sooner, if the capacities have changed little.
    ///
    /// # Errors
    /// As for [`cut_below`](Self::cut_below).
    #[doc(alias = "warm start")]
    pub fn cut_below_from(
        &mut self,
        flow: &mut Witness,
        amount: f64,
        source: usize,
        is_sink: impl Fn(usize) -> bool,
    ) -> Result<Option<Vec<usize>>, Error> {
        let dust = self.dust(amount, source, &is_sink)?;
        let Self { augmenter, balances, .. } = self;
        balances.clear();
        balances.add(source as u32, amount);
        for (arc, old) in flow.0.drain(..) {
            let arcs = &augmenter.graph.arcs;
            if let Some(&Arc { head, mate, room }) =
                arcs.get(arc as usize).filter(|it| it.room > 0.0)
            {
                balances.add(arcs[mate as usize].head, -old.min(room));
                balances.add(head, old.min(room));
                augmenter.place(arc, old.min(room));
            }
        }
        let (sources, excess, ends) = balances.open(|node| is_sink(node as usize), dust / 2.0);
        let speck = ends.speck;
        let stranded = augmenter.send(&sources, ends, (excess, excess), speck)?;
        augmenter.forget(|arc, amount| flow.0.push((arc, amount)));
        let inside = augmenter.reached().iter().map(|&node| node as usize);
        // What is stranded beyond the source's reach is the round-off of a much larger flow.
        let is_short = amount > 0.0 && stranded > dust && augmenter.has_reached(source as u32);
        Ok(is_short.then(|| inside.collect()))
    }

    /// Checks a question, and gives the shortfall that it may overlook.
    fn dust(
        &self,
        amount: f64,
        source: usize,
        is_sink: &impl Fn(usize) -> bool,
    ) -> Result<f64, Error> {
        if source >= self.augmenter.graph.nodes() {
            return Err(Error::UnknownNode(source));
        }
        if is_sink(source) {
            return Err(Error::SourceIsSink);
        }
        Ok(DUST * finite("an amount", amount)?.abs())
    }

    /// The flow of the last question that brought none of its own: all of its amount, if no cut was found.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// Whether the present capacities carry a flow that this finder, or a clone of it, found.
    pub fn carries(&self, witness: &Witness) -> bool {
        let capacity = |arc: u32| self.augmenter.graph.capacity.get(arc as usize);
        witness.0.iter().all(|&(arc, flow)| capacity(arc).is_some_and(|y| y * (1.0 + DUST) >= flow))
    }

    fn load(&mut self, capacities: impl Iterator<Item = f64>) {
        let graph = &mut self.augmenter.graph;
        graph.capacity.fill(0.0);
        for (&slot, capacity) in self.slots.iter().zip(capacities) {
            graph.widen(slot, capacity, !self.directed);
        }
        graph.drain();
    }

    /// The source's side of a minimum cut, if less than `amount` can flow from `source` to the
    /// nodes for which `is_sink` holds. A shortfall below 1e-11 of `amount` may go unnoticed.
    ///
    /// # Errors
    /// If the source is unknown or is a sink, the amount is not finite, or the clock stops it.
    pub fn cut_below(
        &mut self,
        amount: f64,
        source: usize,
        is_sink: impl Fn(usize) -> bool,
    ) -> Result<Option<Vec<usize>>, Error> {
        let mut side = None;
        self.cuts_below(amount, source, is_sink, 1, |found| side = Some(found))?;
        Ok(side)
    }
}
