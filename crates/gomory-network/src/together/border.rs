//! The search for a set of nodes whose cut-set inequality is violated, one node in or out at a time.

use std::collections::HashSet;

use gomory_core::tolerance::NOISE;

use super::cuts::{Cut, VIOLATED};
use super::net::Net;
use super::program::Offer;

/// The most sizes of modules by which rows are divided.
const MOST_DIVISORS: usize = 6;
/// The most moves from one start.
const MOST_MOVES: usize = 6;
/// A smaller remainder would give continuous capacity a huge coefficient.
const LEAST_REMAINDER: f64 = 1e-6;

/// The mixed-integer rounding of "the capacity bought covers what is not installed", over a size.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    divisor: f64,
    remainder: f64,
    pub(super) least: f64,
}

impl Rounding {
    pub(super) fn new(traffic: f64, installed: f64, divisor: f64) -> Option<Self> {
        let need = (traffic * (1.0 - NOISE) - installed) / divisor;
        (need > 0.0).then(|| Self {
            divisor,
            remainder: need + 1.0 - need.ceil(),
            least: need.ceil(),
        })
    }

    fn coefficient(&self, size: f64, is_module: bool) -> f64 {
        let share = size / self.divisor;
        match is_module {
            true => (share.floor() + (share.fract() / self.remainder).min(1.0)).min(self.least),
            false => share / self.remainder,
        }
    }
}

/// Something that may cross a border: its ends, and what it adds to which of the border's totals.
#[derive(Clone, Copy)]
struct Crossing {
    from: usize,
    to: usize,
    total: usize,
    amount: f64,
}

/// A point of the master, sorted for the search.
pub(super) struct Survey<'a> {
    pub(super) net: &'a Net<'a>,
    pub(super) offers: &'a [Offer],
    pub(super) bought: &'a [f64],
    /// The size of each kind of capacity that is bought, and whether it is a module.
    kinds: Vec<(f64, bool)>,
    pub(super) divisors: Vec<f64>,
    /// What begins or ends at each node. The totals are the traffic, what is installed, and the kinds.
    crossings: Vec<Vec<Crossing>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(net: &'a Net<'a>, offers: &'a [Offer], bought: &'a [f64]) -> Self {
        let (mut kinds, mut crossings) = (Vec::new(), vec![Vec::new(); net.sent.len()]);
        let mut add = |from: usize, to: usize, total, amount: f64| {
            for node in [from, to].into_iter().filter(|_| from != to && amount > 0.0) {
                crossings[node].push(Crossing { from, to, total, amount });
            }
        };
        net.pairs.iter().for_each(|pair| add(pair.from, pair.to, 0, pair.amount));
        // More than all traffic would only cost the totals their digits.
        net.arcs
            .iter()
            .for_each(|arc| add(arc.from, arc.to, 1, arc.supply.installed.min(net.total)));
        let mut used = Vec::new();
        for (offer, &value) in offers.iter().zip(bought).filter(|it| *it.1 > 0.0) {
            let kind = (offer.size, offer.module.is_some());
            let at = kinds.iter().position(|&it| it == kind).unwrap_or(kinds.len());
            if at == kinds.len() {
                kinds.push(kind);
                used.push(0.0);
            }
            used[at] += value;
            add(net.arcs[offer.arc].from, net.arcs[offer.arc].to, 2 + at, value);
        }
        let mut sizes = Vec::from_iter(kinds.iter().zip(used).filter(|it| it.0.1));
        sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let divisors = sizes.iter().take(MOST_DIVISORS).map(|it| it.0.0).collect();
        Self { net, offers, bought, kinds, divisors, crossings }
    }
}

/// A set of nodes, with the totals of what leaves it.
pub(super) struct Border<'a> {
    survey: &'a Survey<'a>,
    inside: Vec<bool>,
    totals: Vec<f64>,
    pub(super) work: u64,
}

impl<'a> Border<'a> {
    pub(super) fn new(survey: &'a Survey<'a>) -> Self {
        let (inside, totals) =
            (vec![false; survey.crossings.len()], vec![0.0; 2 + survey.kinds.len()]);
        Self { survey, inside, totals, work: 0 }
    }

    fn crosses(&self, from: usize, to: usize) -> bool {
        self.inside[from] != self.inside[to]
            && (self.inside[from] || !self.survey.net.problem.is_directed())
    }

    fn flip(&mut self, node: usize) {
        for sign in [-1.0, 1.0] {
            for it in &self.survey.crossings[node] {
                self.totals[it.total] += sign * it.amount * f64::from(self.crosses(it.from, it.to));
            }
            self.inside[node] ^= sign < 0.0;
        }
        self.work += 10 * self.survey.crossings[node].len() as u64;
    }

    /// The largest violation of a rounding, with its divisor.
    fn violation(&mut self) -> (f64, f64) {
        let Survey { divisors, kinds, .. } = self.survey;
        self.work += 30 * (divisors.len() * kinds.len()) as u64;
        let roundings =
            divisors.iter().filter_map(|&it| Rounding::new(self.totals[0], self.totals[1], it));
        let violations = roundings.map(|rounding| {
            let terms = kinds
                .iter()
                .zip(&self.totals[2..])
                .map(|(it, sum)| rounding.coefficient(it.0, it.1) * sum);
            (rounding.least - terms.sum::<f64>(), rounding.divisor)
        });
        violations.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::NEG_INFINITY, 0.0))
    }

    /// Moves from a set towards more violation, and adds the cuts of sets that are not yet `seen`.
    pub(super) fn descend(
        &mut self,
        start: &dyn Fn(usize) -> bool,
        seen: &mut HashSet<Vec<bool>>,
        cuts: &mut Vec<Cut>,
    ) {
        let (nodes, sides) =
            (self.inside.len(), 1 + usize::from(self.survey.net.problem.is_directed()));
        for side in [true, false].into_iter().take(sides) {
            self.inside.fill(false);
            self.totals.fill(0.0);
            (0..nodes).filter(|&node| start(node) == side).for_each(|node| self.flip(node));
            for _ in 0..MOST_MOVES {
                if !seen.insert(self.inside.clone()) {
                    break;
                }
                let (violation, divisor) = self.violation();
                cuts.extend((violation > VIOLATED).then(|| self.cut(divisor)).flatten());
                let moves = (0..nodes).map(|node| {
                    self.flip(node);
                    let after = self.violation().0;
                    self.flip(node);
                    (after, node)
                });
                match moves.max_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some((after, node)) if after > violation => self.flip(node),
                    _ => break,
                }
            }
        }
    }

    /// The cut of the present set, from totals that are added up afresh.
    fn cut(&mut self, divisor: f64) -> Option<Cut> {
        let Survey { net, offers, .. } = *self.survey;
        self.work += 10 * (net.pairs.len() + offers.len()) as u64;
        let traffic =
            net.pairs.iter().filter(|it| self.crosses(it.from, it.to)).map(|it| it.amount);
        let free =
            net.arcs.iter().filter(|it| self.crosses(it.from, it.to)).map(|it| it.supply.installed);
        let rounding = Rounding::new(traffic.sum(), free.sum(), divisor)?;
        let across = offers
            .iter()
            .enumerate()
            .filter(|it| self.crosses(net.arcs[it.1.arc].from, net.arcs[it.1.arc].to));
        let is_steep =
            rounding.remainder < LEAST_REMAINDER && across.clone().any(|it| it.1.module.is_none());
        let entries =
            across.map(|(col, it)| (col, rounding.coefficient(it.size, it.module.is_some())));
        (!is_steep && rounding.remainder > 0.0)
            .then(|| Cut { entries: entries.collect(), least: rounding.least })
    }
}
