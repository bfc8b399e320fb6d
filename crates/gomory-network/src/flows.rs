//! The flows that are asked for round after round, each of which goes on from its last.

use gomory_core::Clock;
use gomory_flow::{CutFinder, Network, Witness};

use crate::{Error, Link};

/// The share of a requirement that a cut may lack unnoticed.
pub(crate) const SHORT: f64 = 1e-9;

/// A flow that is wanted between a node and the others that `ends` accepts.
pub(crate) struct Question<F> {
    /// The same for each question about these nodes.
    pub(crate) number: usize,
    pub(crate) node: usize,
    pub(crate) amount: f64,
    pub(crate) inward: bool,
    pub(crate) ends: F,
    /// Changes whenever `ends` loses a node.
    pub(crate) version: u64,
}

#[derive(Clone, Default)]
struct Last {
    flow: Witness,
    /// The version of the question that it answers in full, if any.
    answers: Option<u64>,
}

pub(crate) struct Flows {
    /// The network and, if it is directed, its reverse.
    finders: Vec<CutFinder>,
    /// The master's points are far from those at which cuts are sought, so each has its own flows.
    last: Vec<[Last; 2]>,
    is_outer: bool,
    pub(crate) capacities: Vec<f64>,
}

impl Flows {
    pub(crate) fn new(
        (nodes, directed): (usize, bool),
        arcs: &[Link],
        questions: usize,
    ) -> Result<Self, Error> {
        let forward = arcs.iter().map(|arc| (arc.from, arc.to, 0.0));
        let networks = if directed {
            let backward = arcs.iter().map(|arc| (arc.to, arc.from, 0.0));
            vec![Network::directed(nodes, forward)?, Network::directed(nodes, backward)?]
        } else {
            vec![Network::undirected(nodes, forward)?]
        };
        let finders = networks.iter().map(CutFinder::new).collect();
        let last = vec![Default::default(); questions];
        Ok(Self { finders, last, is_outer: false, capacities: Vec::new() })
    }

    pub(crate) fn set_clock(&mut self, clock: &Clock) {
        self.finders.iter_mut().for_each(|finder| finder.set_clock(clock.clone()));
    }

    /// Takes other capacities. `is_outer` says whether they are the master's own.
    pub(crate) fn load(
        &mut self,
        capacities: impl Iterator<Item = f64>,
        is_outer: bool,
    ) -> Result<(), Error> {
        self.is_outer = is_outer;
        self.capacities.clear();
        self.capacities.extend(capacities.map(|capacity| capacity.max(0.0)));
        for finder in &mut self.finders {
            finder.set_capacities(&self.capacities)?;
        }
        Ok(())
    }

    /// The side of the question's node in a minimum cut, if that is below its amount.
    pub(crate) fn side(
        &mut self,
        question: Question<impl Fn(usize) -> bool>,
    ) -> Result<Option<Vec<usize>>, Error> {
        let Question { number, node, amount, inward, ends, version } = question;
        let (finder, lasts) = (&mut self.finders[usize::from(inward)], &mut self.last[number]);
        if lasts.iter().any(|last| last.answers == Some(version) && finder.carries(&last.flow)) {
            return Ok(None);
        }
        let last = &mut lasts[usize::from(self.is_outer)];
        last.answers = None;
        let side = finder.cut_below_from(&mut last.flow, amount * (1.0 - SHORT), node, ends)?;
        last.answers = side.is_none().then_some(version);
        Ok(side)
    }
}
