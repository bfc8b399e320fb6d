//! The few flows that stand for all requirements.
//!
//! Since f(p, r) ≥ min(f(p, q), f(q, r)), a requirement is implied by any chain of larger ones
//! (Gomory and Hu 1961). The same inequality lets a flow end at any node that is already tied to
//! its receiver, so most flows have many sinks and end close to where they start.

use std::ops::Range;

use gomory_core::Clock;

use crate::error::stopped;
use crate::{Error, Problem, Requirement};

/// The most nodes whose directed requirements are closed, at two bits for each pair.
const MOST_TERMINALS: usize = 20_000;
/// The place of a node that no requirement names.
const RELAY: usize = usize::MAX;

/// A flow that must be possible between one node and a set of others.
pub(crate) struct Test {
    pub(crate) node: usize,
    pub(crate) amount: f64,
    /// Whether it runs from the others to the node.
    pub(crate) inward: bool,
    /// One of the others.
    pub(crate) partner: usize,
    others: Others,
}

enum Others {
    /// Those whose rank lies in a range.
    Ranked(Range<usize>),
    /// Those whose place is in a set.
    Listed(Bits),
}

pub(crate) struct Dominant {
    /// The requirements that no others imply, from the largest down.
    pub(crate) requirements: Vec<Requirement>,
    /// All of these pass exactly if all requirements are met.
    pub(crate) tests: Vec<Test>,
    /// Each node's number among those that requirements name.
    place: Vec<usize>,
    /// Each node's position in an order that keeps every cluster together.
    rank: Vec<usize>,
    /// For each way and node, the numbers of its requirements with their other ends.
    incident: Vec<Vec<Vec<(usize, usize)>>>,
}

impl Dominant {
    pub(crate) fn of(problem: &Problem, clock: &Clock) -> Result<Self, Error> {
        let mut sorted = problem.requirements().to_vec();
        sorted.retain(|pair| pair.amount > 0.0);
        sorted.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        let (mut place, mut terminals) = (vec![RELAY; problem.node_count()], Vec::new());
        for node in sorted.iter().flat_map(|pair| [pair.from, pair.to]) {
            if place[node] == RELAY {
                place[node] = terminals.len();
                terminals.push(node);
            }
        }
        let rank = vec![RELAY; place.len()];
        let (requirements, tests, incident) = Default::default();
        let mut dominant = Self { requirements, tests, place, rank, incident };
        let mut clusters = Clusters::new(terminals.len());
        if problem.is_directed() {
            dominant.close(&sorted, terminals.len(), &mut clusters, clock)?;
        } else {
            let place = &dominant.place;
            sorted.retain(|pair| clusters.join(place[pair.from], place[pair.to], pair.amount));
            dominant.requirements = sorted;
        }
        dominant.test_clusters(&clusters, &terminals, problem.is_directed());
        dominant.tests.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        dominant.incident =
            incidence(problem, dominant.requirements.iter().map(|it| (it.from, it.to)));
        Ok(dominant)
    }

    /// The largest requirement.
    pub(crate) fn largest(&self) -> f64 {
        self.requirements.first().map_or(0.0, |pair| pair.amount)
    }

    /// The largest requirement out of `nodes`, which `inside` marks, or into them.
    pub(crate) fn largest_across(
        &self,
        nodes: &[usize],
        inside: &[bool],
        inward: bool,
    ) -> Option<Requirement> {
        let (of_node, mut first) = (&self.incident[usize::from(inward)], usize::MAX);
        for &node in nodes {
            let mut larger = of_node[node].iter().take_while(|&&(at, _)| at < first);
            first = larger.find(|it| !inside[it.1]).map_or(first, |it| it.0);
        }
        self.requirements.get(first).copied()
    }

    /// Says of each node whether it is among the others of a test.
    pub(crate) fn others<'a>(&'a self, test: &'a Test) -> impl Fn(usize) -> bool + Copy {
        let (rank, place) = (&self.rank[..], &self.place[..]);
        move |node| match test.others {
            Others::Ranked(Range { start, end }) => rank[node].wrapping_sub(start) < end - start,
            Others::Listed(ref places) => places.has(place[node]),
        }
    }

    /// Keeps the transitive closure of the requirements so far. Those on a cycle form a cluster,
    /// and each of the others gets a test of its own.
    fn close(
        &mut self,
        sorted: &[Requirement],
        terminals: usize,
        clusters: &mut Clusters,
        clock: &Clock,
    ) -> Result<(), Error> {
        if terminals > MOST_TERMINALS {
            return Err(Error::TooLarge);
        }
        let mut after: Vec<Bits> = (0..terminals).map(|at| Bits::only(at, terminals)).collect();
        let mut before = after.clone();
        for level in sorted.chunk_by(|a, b| a.amount == b.amount) {
            let mut tests = Vec::new();
            for &pair in level {
                let (p, q) = (self.place[pair.from], self.place[pair.to]);
                if after[p].has(q) {
                    continue;
                }
                clock.check().map_err(stopped)?;
                self.requirements.push(pair);
                let inward = after[p].count() > before[q].count();
                let (node, partner, others) = match inward {
                    true => (pair.to, pair.from, &after[p]),
                    false => (pair.from, pair.to, &before[q]),
                };
                let others = Others::Listed(others.clone());
                tests.push((p, q, Test { node, amount: pair.amount, inward, partner, others }));
                let (senders, receivers) = (before[p].clone(), after[q].clone());
                senders.members().for_each(|sender| after[sender].include(&receivers));
                receivers.members().for_each(|receiver| before[receiver].include(&senders));
                for on_cycle in senders.members().filter(|&sender| receivers.has(sender)) {
                    clusters.join(p, on_cycle, pair.amount);
                }
            }
            let one_way = tests.into_iter().filter(|&(p, q, _)| !after[q].has(p));
            self.tests.extend(one_way.map(|(_, _, test)| test));
        }
        Ok(())
    }

    /// Ties each node to those before it in its cluster. Whatever cut parts a cluster also parts
    /// some node from all before it, so these n - 1 flows find every short cut.
    fn test_clusters(&mut self, clusters: &Clusters, terminals: &[usize], directed: bool) {
        let mut order = clusters.order();
        // The last of a run of equal ties may begin a tighter cluster, and stays.
        for run in order.chunk_by_mut(|a, b| a.1 == b.1) {
            let free = run.len() - 1;
            run[..free].sort_unstable_by_key(|&(at, _)| scatter(at));
        }
        let mut weaker: Vec<usize> = Vec::new();
        for (rank, &(at, amount)) in order.iter().enumerate() {
            let node = terminals[at];
            self.rank[node] = rank;
            while weaker.pop_if(|last| order[*last].1 >= amount).is_some() {}
            if let Some(&first) = weaker.last() {
                for inward in [false, true].into_iter().take(1 + usize::from(directed)) {
                    let (partner, others) =
                        (terminals[order[first].0], Others::Ranked(first..rank));
                    self.tests.push(Test { node, amount, inward, partner, others });
                }
            }
            weaker.push(rank);
        }
    }
}

/// For each node, the numbers of the pairs out of it with their other ends. If the network is
/// directed, the same follows for the pairs into it.
pub(crate) fn incidence(
    problem: &Problem,
    pairs: impl Iterator<Item = (usize, usize)>,
) -> Vec<Vec<Vec<(usize, usize)>>> {
    let back = usize::from(problem.is_directed());
    let mut ways = vec![vec![Vec::new(); problem.node_count()]; 1 + back];
    for (at, (from, to)) in pairs.enumerate() {
        ways[0][from].push((at, to));
        ways[back][to].push((at, from));
    }
    ways
}

/// A key that parts neighbours. On a ring, they would in turn each send a flow the whole way round.
pub(crate) fn scatter(number: usize) -> u32 {
    (number as u32).wrapping_mul(0x9e37_79b9)
}

/// Kruskal's algorithm, which keeps each cluster as one list.
struct Clusters {
    /// Leads towards the first member of the cluster.
    leader: Vec<usize>,
    last: Vec<usize>,
    next: Vec<Option<usize>>,
    /// The requirement at which each member was joined to the one before it.
    tie: Vec<f64>,
}

impl Clusters {
    fn new(count: usize) -> Self {
        let own: Vec<usize> = (0..count).collect();
        Self { leader: own.clone(), last: own, next: vec![None; count], tie: vec![0.0; count] }
    }

    fn first(&mut self, mut member: usize) -> usize {
        while self.leader[member] != member {
            self.leader[member] = self.leader[self.leader[member]];
            member = self.leader[member];
        }
        member
    }

    /// Returns whether the two were apart.
    fn join(&mut self, a: usize, b: usize, amount: f64) -> bool {
        let (a, b) = (self.first(a), self.first(b));
        let (a, b) = (a.min(b), a.max(b));
        if a != b {
            self.next[self.last[a]] = Some(b);
            (self.last[a], self.leader[b], self.tie[b]) = (self.last[b], a, amount);
        }
        a != b
    }

    /// All members with their ties. Two require the least tie after the first, up to the second.
    fn order(&self) -> Vec<(usize, f64)> {
        let firsts = (0..self.leader.len()).filter(|&member| self.leader[member] == member);
        let members = firsts.flat_map(|at| std::iter::successors(Some(at), |&at| self.next[at]));
        members.map(|member| (member, self.tie[member])).collect()
    }
}

#[derive(Clone)]
struct Bits(Vec<u64>);

impl Bits {
    fn only(member: usize, room: usize) -> Self {
        let mut words = vec![0; room.div_ceil(64)];
        words[member / 64] = 1 << (member % 64);
        Self(words)
    }

    #[inline]
    fn has(&self, member: usize) -> bool {
        self.0.get(member / 64).is_some_and(|word| word >> (member % 64) & 1 == 1)
    }

    fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        (0..64 * self.0.len()).filter(|&member| self.has(member))
    }

    fn include(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symmetric_network_needs_one_flow_fewer_than_it_has_nodes() {
        let mut problem = Problem::symmetric(12);
        for (p, q) in (0..12).flat_map(|p| (0..p).map(move |q| (p, q))) {
            problem.require(p, q, (1 + p * q % 7) as f64).unwrap();
        }
        let dominant = Dominant::of(&problem, &Clock::default()).unwrap();
        assert_eq!((dominant.requirements.len(), dominant.tests.len()), (11, 11));
    }
}
