//! Step B of both methods: the cuts that fall short at a point, and the first to bind on a ray.

use gomory_core::Clock;

use crate::dominant::{Dominant, Test, incidence};
use crate::error::stopped;
use crate::flows::{Flows, Question, SHORT};
use crate::hub::{Hub, Tie};
use crate::{Cut, Error, Link, Problem};

/// The arcs that the cuts of one round may list together. Where all pairs of nodes are linked, a
/// cut for every test would take memory that grows with the cube of their number.
const ROUND_ARCS: usize = 1 << 21;
/// Rounds of raising capacities before a repair is given up.
const REPAIRS: usize = 200;

/// Questions are numbered: first the hub's ties, then the tests of the requirements.
pub(crate) struct Oracle<'a> {
    pub(crate) arcs: Vec<Link>,
    dominant: &'a Dominant,
    hub: Hub,
    /// The arcs out of each node with their heads and, if they differ, those into it with their tails.
    ways: Vec<Vec<Vec<(usize, usize)>>>,
    flows: Flows,
    /// The questions that the last screening did not clear.
    suspects: Vec<usize>,
    inside: Vec<bool>,
    clock: Clock,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(problem: &Problem, dominant: &'a Dominant) -> Result<Self, Error> {
        let (nodes, directed) = (problem.node_count(), problem.is_directed());
        let arcs: Vec<Link> = problem.arcs().map(|(_, arc)| arc).collect();
        let ways = incidence(problem, arcs.iter().map(|arc| (arc.from, arc.to)));
        let hub = Hub::new(nodes, &dominant.requirements, directed);
        let flows = Flows::new((nodes, directed), &arcs, hub.ties.len() + dominant.tests.len())?;
        let (suspects, inside, clock) = (Vec::new(), vec![false; nodes], Clock::default());
        Ok(Self { arcs, dominant, hub, ways, flows, suspects, inside, clock })
    }

    /// Makes every question end soon after `clock` says so.
    pub(crate) fn set_clock(&mut self, clock: &Clock) {
        self.flows.set_clock(clock);
        self.clock = clock.clone();
    }

    /// The most that is worth having on each arc. If any design works, this one does.
    pub(crate) fn ceilings(&self) -> Vec<f64> {
        self.arcs.iter().map(|arc| arc.ceiling(self.dominant.largest())).collect()
    }

    /// The cuts around single nodes.
    pub(crate) fn stars(&mut self) -> Vec<Cut> {
        let ways = &[false, true][..self.ways.len()];
        let stars =
            (0..self.inside.len()).flat_map(|node| ways.iter().map(move |&way| (node, way)));
        stars.filter_map(|(node, inward)| self.cut(vec![node], inward)).collect()
    }

    /// Cuts that fall short under these capacities. There is one if any requirement is not met.
    pub(crate) fn short_cuts(&mut self, capacities: &[f64]) -> Result<Vec<Cut>, Error> {
        self.flows.load(capacities.iter().copied(), true)?;
        self.round(self.questions())
    }

    /// Notes which questions find a short cut under the master's capacities.
    pub(crate) fn screen(&mut self, capacities: &[f64]) -> Result<(), Error> {
        self.flows.load(capacities.iter().copied(), true)?;
        self.suspects.clear();
        for number in self.questions() {
            if self.ask(number)?.is_some() {
                self.suspects.push(number);
            }
        }
        Ok(())
    }

    /// As [`short_cuts`](Self::short_cuts), at a point between the capacities last screened and
    /// some that work. Flows are concave, so what passed at both ends passes here.
    pub(crate) fn short_cuts_within(&mut self, capacities: &[f64]) -> Result<Vec<Cut>, Error> {
        if self.suspects.is_empty() {
            return Ok(Vec::new());
        }
        self.flows.load(capacities.iter().copied(), false)?;
        let cuts = self.round(self.suspects.clone())?;
        // Once a tie has failed, the ties need not hold where the requirements do.
        if cuts.is_empty() && self.hub.losses > 0 { self.round(self.questions()) } else { Ok(cuts) }
    }

    fn questions(&self) -> std::ops::Range<usize> {
        0..self.hub.ties.len() + self.dominant.tests.len()
    }

    /// A short cut from each of these questions that has one, until the round is full.
    fn round(&mut self, questions: impl IntoIterator<Item = usize>) -> Result<Vec<Cut>, Error> {
        let (mut cuts, mut listed) = (Vec::new(), 0);
        for number in questions {
            let found = self.ask(number)?;
            listed += found.as_ref().map_or(0, |cut| cut.arcs.len());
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
        self.flows.load(at(theta), true)?;
        for test in 0..self.dominant.tests.len() {
            while let Some(cut) = self.test(test)? {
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
                self.flows.load(at(theta), true)?;
            }
        }
        Ok(cuts)
    }

    /// Raises arcs of short cuts until none is left. Returns whether that succeeded.
    ///
    /// It takes the arcs that cost least for what their cuts lack. In the first `gentle` rounds it
    /// buys only half of that, which spreads the capacity as the optimum does.
    pub(crate) fn repair(&mut self, capacities: &mut [f64], gentle: usize) -> Result<bool, Error> {
        let ceilings = self.ceilings();
        let mut needs = vec![0.0; ceilings.len()];
        for round in 0..REPAIRS {
            let cuts = self.short_cuts(capacities)?;
            if cuts.is_empty() {
                return Ok(true);
            }
            needs.fill(0.0);
            for cut in &cuts {
                let lacking = cut.lacks(capacities);
                cut.arcs.iter().for_each(|&arc| needs[arc] += lacking);
            }
            for mut cut in cuts {
                let mut lacking = cut.lacks(capacities) * if round < gentle { 0.5 } else { 1.0 };
                let price = |arc: usize| self.arcs[arc].cost / needs[arc];
                cut.arcs.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
                for arc in cut.arcs {
                    let more = lacking.min(ceilings[arc] - capacities[arc]).max(0.0);
                    capacities[arc] = (capacities[arc] + more).min(ceilings[arc]);
                    lacking -= more;
                }
            }
        }
        Ok(false)
    }

    /// The minimum cut of a question, if it is short.
    ///
    /// A tie that finds one counts as holding, which spares the tests behind it. So the requirements
    /// are met if no question, asked in order, finds any.
    fn ask(&mut self, number: usize) -> Result<Option<Cut>, Error> {
        if let Some(test) = number.checked_sub(self.hub.ties.len()) {
            let Test { node, partner, inward, .. } = self.dominant.tests[test];
            let (from, to) = if inward { (partner, node) } else { (node, partner) };
            return if self.hub.joins(from, to) { Ok(None) } else { self.test(test) };
        }
        let Tie { node, amount, inward } = self.hub.ties[number];
        let (ends, version) = (self.hub.ends(number), self.hub.losses);
        let side = self.flows.side(Question { number, node, amount, inward, ends, version })?;
        let holds = side.is_none();
        let cut = self.cut_in_time(side, inward)?;
        let cut =
            cut.filter(|cut| cut.lacks(&self.flows.capacities) > SHORT * cut.requirement.amount);
        self.hub.settle(number, holds || cut.is_some());
        Ok(cut)
    }

    /// The minimum cut of a test, if it fails.
    fn test(&mut self, test: usize) -> Result<Option<Cut>, Error> {
        let (number, test) = (self.hub.ties.len() + test, &self.dominant.tests[test]);
        let (&Test { node, amount, inward, .. }, ends) = (test, self.dominant.others(test));
        let side = self.flows.side(Question { number, node, amount, inward, ends, version: 0 })?;
        self.cut_in_time(side, inward)
    }

    /// The flows heed the clock, but a cut can cost far more than its flow.
    fn cut_in_time(
        &mut self,
        side: Option<Vec<usize>>,
        inward: bool,
    ) -> Result<Option<Cut>, Error> {
        let Some(side) = side else { return Ok(None) };
        self.clock.check().map_err(stopped)?;
        Ok(self.cut(side, inward))
    }

    /// The arcs out of `nodes`, or into them, if some requirement crosses that way.
    fn cut(&mut self, mut nodes: Vec<usize>, inward: bool) -> Option<Cut> {
        let inside = &mut self.inside;
        nodes.iter().for_each(|&node| inside[node] = true);
        let requirement = self.dominant.largest_across(&nodes, inside, inward);
        let leaving = nodes.iter().flat_map(|&node| &self.ways[usize::from(inward)][node]);
        let mut arcs: Vec<usize> = leaving.filter(|way| !inside[way.1]).map(|way| way.0).collect();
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

    fn lacks(&self, capacities: &[f64]) -> f64 {
        (self.requirement.amount - self.total(capacities)).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use gomory_flow::{Network, Parametric, Threshold};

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
