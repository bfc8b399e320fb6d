//! Step B of both methods: the cuts that fall short at a point, and the first to bind on a ray.

use gomory_core::Clock;
use gomory_flow::{CutFinder, Network, Witness};

use crate::dominant::Dominant;
use crate::error::stopped;
use crate::{Cut, Error, Link, Problem};

/// The share of a requirement that a cut may lack unnoticed.
pub(crate) const SHORT: f64 = 1e-9;
/// The most cuts that one flow gives the dual method.
const NESTED: usize = 8;
/// The arcs that the cuts of one round may list together. Where all pairs of nodes are linked, a
/// cut for every test would take memory that grows with the cube of their number.
const ROUND_ARCS: usize = 1 << 21;
/// Failures in a row after which a test is presumed to fail again.
const STUBBORN: u8 = 4;
/// Rounds of raising capacities before a repair is given up.
const REPAIRS: usize = 200;

/// One neighbour of a node, with the arcs to and from it. They are one if the network is symmetric.
#[derive(Clone, Copy)]
struct Way {
    neighbour: usize,
    out: usize,
    back: usize,
}

pub(crate) struct Oracle<'a> {
    pub(crate) arcs: Vec<Link>,
    dominant: &'a Dominant,
    directed: bool,
    ways: Vec<Vec<Way>>,
    /// The network and, if it is directed, its reverse.
    finders: Vec<CutFinder>,
    /// The flow with which each test last passed. Most still fit after the capacities change.
    witnesses: Vec<Option<Witness>>,
    /// How often in a row each test has failed.
    failures: Vec<u8>,
    /// The tests that the last screening did not clear.
    suspects: Vec<usize>,
    inside: Vec<bool>,
    capacities: Vec<f64>,
    clock: Clock,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(problem: &Problem, dominant: &'a Dominant) -> Result<Self, Error> {
        let (nodes, directed) = (problem.node_count(), problem.is_directed());
        let arcs: Vec<Link> = problem.arcs().map(|(_, arc)| arc).collect();
        let forward = arcs.iter().map(|arc| (arc.from, arc.to, 0.0));
        let networks = if directed {
            let backward = arcs.iter().map(|arc| (arc.to, arc.from, 0.0));
            vec![Network::directed(nodes, forward)?, Network::directed(nodes, backward)?]
        } else {
            vec![Network::undirected(nodes, forward)?]
        };
        let mut ways = vec![Vec::new(); nodes];
        for (out, arc) in arcs.iter().enumerate() {
            let back = out ^ usize::from(directed);
            ways[arc.from].push(Way { neighbour: arc.to, out, back });
            if !directed {
                ways[arc.to].push(Way { neighbour: arc.from, out, back });
            }
        }
        let finders = networks.iter().map(CutFinder::new).collect();
        let (inside, capacities) = (vec![false; nodes], Vec::new());
        Ok(Self {
            arcs,
            dominant,
            directed,
            ways,
            finders,
            witnesses: vec![None; dominant.tests.len()],
            failures: vec![0; dominant.tests.len()],
            suspects: Vec::new(),
            inside,
            capacities,
            clock: Clock::default(),
        })
    }

    /// Makes every question end soon after `clock` says so.
    pub(crate) fn set_clock(&mut self, clock: &Clock) {
        self.finders.iter_mut().for_each(|finder| finder.set_clock(clock.clone()));
        self.clock = clock.clone();
    }

    /// The most that is worth having on each arc. If any design works, this one does.
    pub(crate) fn ceilings(&self) -> Vec<f64> {
        self.arcs.iter().map(|arc| arc.ceiling(self.dominant.largest())).collect()
    }

    /// The cuts around single nodes.
    pub(crate) fn stars(&mut self) -> Vec<Cut> {
        let ways = if self.directed { &[false, true][..] } else { &[false] };
        let stars = (0..self.ways.len()).flat_map(|node| ways.iter().map(move |&way| (node, way)));
        stars.filter_map(|(node, inward)| self.cut(vec![node], inward)).collect()
    }

    /// Cuts that fall short under these capacities. There is one if any requirement is not met.
    pub(crate) fn short_cuts(&mut self, capacities: &[f64]) -> Result<Vec<Cut>, Error> {
        self.round(capacities, 0..self.dominant.tests.len(), 1)
    }

    /// Notes which tests may fail under these capacities. One that keeps failing is not run.
    pub(crate) fn screen(&mut self, capacities: &[f64]) -> Result<(), Error> {
        self.load(capacities.iter().copied())?;
        self.suspects.clear();
        for test in 0..self.dominant.tests.len() {
            if self.failures[test] >= STUBBORN || !self.sides(test, 1)?.is_empty() {
                self.suspects.push(test);
            }
        }
        Ok(())
    }

    /// Short cuts at a point between the capacities last screened and some that work. Flows are
    /// concave, so a test that passed at both ends passes here.
    pub(crate) fn short_cuts_within(&mut self, capacities: &[f64]) -> Result<Vec<Cut>, Error> {
        self.round(capacities, self.suspects.clone(), NESTED)
    }

    /// Up to `most` short cuts from each of these tests, until the round is full.
    fn round(
        &mut self,
        capacities: &[f64],
        tests: impl IntoIterator<Item = usize>,
        most: usize,
    ) -> Result<Vec<Cut>, Error> {
        self.load(capacities.iter().copied())?;
        let (mut cuts, mut listed) = (Vec::new(), 0);
        for test in tests {
            let found = self.run(test, most)?;
            listed += found.iter().map(|cut| cut.arcs.len()).sum::<usize>();
            cuts.extend(found);
            if listed > ROUND_ARCS {
                break;
            }
        }
        Ok(cuts)
    }

    /// The ratio test on the capacities `from + θ·along`, for θ up to `limit`.
    ///
    /// Each flow is concave in θ. Where it falls short, the line of its minimum cut gives a smaller
    /// θ, as in Newton's iteration, and the next flow begins from the θ that this one allows.
    /// Returns the cuts met; the last is the one that binds.
    pub(crate) fn binding_cuts(
        &mut self,
        from: &[f64],
        along: &[f64],
        limit: f64,
    ) -> Result<Vec<Cut>, Error> {
        let (mut theta, mut cuts) = (limit, Vec::new());
        // With no limit no capacity falls, and so no flow does.
        if theta.is_infinite() {
            return Ok(cuts);
        }
        let at = |theta: f64| from.iter().zip(along).map(move |(y, d)| y + theta * d);
        self.load(at(theta))?;
        for test in 0..self.dominant.tests.len() {
            while let Some(cut) = self.run(test, 1)?.pop() {
                let (slack, slope) = (cut.total(from) - cut.requirement.amount, cut.total(along));
                let root = (slack / -slope).max(0.0);
                cuts.push(cut);
                // A cut that does not shrink was already short, by the kernel's round-off.
                if slope >= 0.0 || root >= theta {
                    break;
                }
                if root == 0.0 {
                    return Ok(cuts);
                }
                theta = root;
                self.load(at(theta))?;
            }
        }
        Ok(cuts)
    }

    /// Raises the cheapest arcs of short cuts until none is left. Returns whether that succeeded.
    pub(crate) fn repair(&mut self, capacities: &mut [f64]) -> Result<bool, Error> {
        let ceilings = self.ceilings();
        for _ in 0..REPAIRS {
            let cuts = self.short_cuts(capacities)?;
            if cuts.is_empty() {
                return Ok(true);
            }
            for mut cut in cuts {
                let mut lacking = (cut.requirement.amount - cut.total(capacities)).max(0.0);
                let key = |arc: usize| (capacities[arc] == 0.0, self.arcs[arc].cost.to_bits());
                cut.arcs.sort_by_key(|&arc| key(arc));
                for arc in cut.arcs {
                    let more = lacking.min(ceilings[arc] - capacities[arc]).max(0.0);
                    capacities[arc] = (capacities[arc] + more).min(ceilings[arc]);
                    lacking -= more;
                }
            }
        }
        Ok(false)
    }

    fn load(&mut self, capacities: impl Iterator<Item = f64>) -> Result<(), Error> {
        self.capacities.clear();
        self.capacities.extend(capacities.map(|capacity| capacity.max(0.0)));
        for finder in &mut self.finders {
            finder.set_capacities(&self.capacities)?;
        }
        Ok(())
    }

    /// Up to `most` short cuts, the minimum cut first, if a test fails.
    fn run(&mut self, number: usize, most: usize) -> Result<Vec<Cut>, Error> {
        let (sides, inward) = (self.sides(number, most)?, self.dominant.tests[number].inward);
        Ok(sides.into_iter().filter_map(|side| self.cut(side, inward)).collect())
    }

    /// The nodes inside each of those cuts.
    fn sides(&mut self, number: usize, most: usize) -> Result<Vec<Vec<usize>>, Error> {
        let (test, witness) = (&self.dominant.tests[number], &mut self.witnesses[number]);
        let (finder, mut sides) = (&mut self.finders[usize::from(test.inward)], Vec::new());
        if !witness.as_ref().is_some_and(|witness| finder.carries(witness)) {
            sides = self.dominant.sides_below(test.amount * (1.0 - SHORT), test, most, finder)?;
            if sides.is_empty() {
                *witness = Some(finder.witness().clone());
            } else {
                // The flows heed the clock, but a cut can cost far more than its flow.
                self.clock.check().map_err(stopped)?;
            }
        }
        self.failures[number] =
            if sides.is_empty() { 0 } else { self.failures[number].saturating_add(1) };
        Ok(sides)
    }

    /// The arcs out of `nodes`, or into them, if some requirement crosses that way.
    fn cut(&mut self, mut nodes: Vec<usize>, inward: bool) -> Option<Cut> {
        let inside = &mut self.inside;
        nodes.iter().for_each(|&node| inside[node] = true);
        let requirement = self.dominant.requirements.iter().copied().find(|pair| {
            inside[pair.from] != inside[pair.to] && (!self.directed || inside[pair.to] == inward)
        });
        let leaving = nodes.iter().flat_map(|&node| &self.ways[node]);
        let leaving = leaving.filter(|way| !inside[way.neighbour]);
        let mut arcs: Vec<usize> =
            leaving.map(|way| if inward { way.back } else { way.out }).collect();
        arcs.sort_unstable();
        if 2 * nodes.len() > inside.len() {
            nodes = (0..inside.len()).filter(|&node| !inside[node]).collect();
            inside.fill(false);
        } else {
            nodes.iter().for_each(|&node| inside[node] = false);
            nodes.sort_unstable();
        }
        Some(Cut { nodes, requirement: requirement?, arcs })
    }
}

impl Cut {
    /// The sum over its arcs.
    pub(crate) fn total(&self, values: &[f64]) -> f64 {
        self.arcs.iter().fold(0.0, |sum, &arc| sum + values[arc])
    }
}

#[cfg(test)]
mod tests {
    use gomory_flow::{Parametric, Threshold};

    use super::*;

    #[test]
    fn the_ratio_test_gives_the_least_threshold_of_the_parametric_flows() {
        let (mut rng, mut bound) = (fastrand::Rng::with_seed(1962), 0);
        for _ in 0..200 {
            let mut problem = Problem::symmetric(6);
            for (p, q) in (0..6).flat_map(|p| (0..p).map(move |q| (p, q))) {
                problem.add_link(Link::new(p, q, 1.0)).unwrap();
                problem.require(p, q, f64::from(rng.u8(..20))).unwrap();
            }
            let along: Vec<f64> = (0..15).map(|_| f64::from(rng.i8(-4..2))).collect();
            let arcs = problem.links().iter().map(|link| (link.from, link.to, 4.0));
            let network = Network::undirected(6, arcs).unwrap();
            let threshold = |pair: &crate::Requirement| {
                let mut flow = Parametric::new(&network, &along, pair.from, pair.to).unwrap();
                match flow.largest(pair.amount).unwrap() {
                    Threshold::Binding { theta, .. } => theta,
                    _ => 1.0,
                }
            };
            let least = problem.requirements().iter().map(threshold).fold(1.0, f64::min);
            let dominant = Dominant::of(&problem, &Clock::default()).unwrap();
            let mut oracle = Oracle::new(&problem, &dominant).unwrap();
            let cuts = oracle.binding_cuts(&[4.0; 15], &along, 1.0).unwrap();
            let root =
                |cut: &Cut| (cut.requirement.amount - cut.total(&[4.0; 15])) / cut.total(&along);
            assert!((cuts.last().map_or(1.0, root) - least).abs() < 1e-7);
            bound += usize::from(least < 1.0);
        }
        assert!(bound > 100);
    }
}
