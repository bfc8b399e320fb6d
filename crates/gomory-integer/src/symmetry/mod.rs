//! Orbital fixing (Margot 2003; Ostrowski, Linderoth, Rossi and Smriglio 2011).
//!
//! Order the nodes so that the side 1 of a binary column comes first, and take a node before which
//! no optimum lies. A symmetry that keeps the ones of its path, and its other branchings, maps each
//! of its optima into the same node or an earlier one: so into the same. The columns of one orbit
//! of such symmetries can therefore share their tightest bounds.

mod detect;
mod partition;

use gomory_core::{Bounds, Clock, Col, IdVec};

use crate::domain::Change;
use crate::program::Program;

/// The integer columns that a symmetry moves, each with its image.
type Generator = Vec<(u32, u32)>;

/// Disjoint sets of columns.
struct Orbits(Vec<u32>);

impl Orbits {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            (self.0[member as usize], member) = (grandparent, grandparent);
        }
        member
    }

    fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one.max(other) as usize] = one.min(other);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Branched {
    No,
    ToOne,
    /// It is not binary.
    Otherwise,
}

#[derive(Clone)]
pub(crate) struct Symmetry {
    generators: Vec<Generator>,
    is_binary: IdVec<Col, bool>,
}

impl Symmetry {
    /// The symmetries that are found within about `budget` entries, if there are any.
    pub(crate) fn detect(program: &Program, budget: usize, clock: &Clock) -> Option<Self> {
        let generators = detect::generators(program, budget, clock);
        let is_binary = program.all_columns().map(|col| program.is_binary(col)).collect();
        (!generators.is_empty()).then_some(Self { generators, is_binary })
    }

    pub(crate) fn count(&self) -> usize {
        self.generators.len()
    }

    /// The bounds that can be tightened at the node which `branchings` lead to.
    pub(crate) fn fixings<'c>(
        &self,
        branchings: impl Iterator<Item = &'c Change>,
        bounds: &IdVec<Col, Bounds>,
    ) -> Vec<Change> {
        let mut branched = vec![Branched::No; bounds.len()];
        for &Change { col, is_upper, value } in branchings {
            if !self.is_binary[col] {
                branched[col.index()] = Branched::Otherwise;
            } else if !is_upper && value > 0.5 {
                branched[col.index()] = Branched::ToOne;
            }
        }
        let keeps = |&(from, to): &(u32, u32)| {
            let from = branched[from as usize];
            from != Branched::Otherwise && from == branched[to as usize]
        };
        let mut usable = self.generators.iter().filter(|moved| moved.iter().all(keeps)).peekable();
        if usable.peek().is_none() {
            return Vec::new();
        }
        let (mut orbits, mut shared) = (Orbits::new(bounds.len()), bounds.to_vec());
        usable.flatten().for_each(|&(from, to)| orbits.join(from, to));
        for (at, own) in (0..).zip(bounds.iter()) {
            let shared = &mut shared[orbits.find(at) as usize];
            *shared = Bounds::between(shared.lower.max(own.lower), shared.upper.min(own.upper));
        }
        let changes = bounds.enumerated().flat_map(|(col, &own)| {
            let Bounds { lower, upper } = shared[orbits.find(col.index() as u32) as usize];
            let changes = [Change::at_least(col, lower), Change::at_most(col, upper)];
            changes.into_iter().filter(move |change| !change.holds_in(own))
        });
        changes.collect()
    }
}
