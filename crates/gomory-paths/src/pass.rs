//! One search at one set of prices: what a label is, and how it is extended, compared and joined.
//!
//! A label is a [`Key`], which settles most comparisons, and a row of words: the items that it
//! remembers, its remainders in the rank-1 cuts, and its resources beyond the first two.

use gomory_core::{Clock, Limit};

use crate::memory::Memory;
use crate::network::Network;
use crate::rank_one::Counters;
use crate::rule::Rules;
use crate::track::Track;
use crate::{BACKWARD, FORWARD, Level, NONE, Query};

/// The arcs of each vertex that a greedy search and a beam search follow.
const GREEDY_ARCS: usize = 12;
const BEAM_ARCS: usize = 30;
/// The work between two looks at the clock.
const WORK_PER_LOOK: u64 = 1 << 18;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub(crate) cost: f64,
    pub(crate) main: f64,
    pub(crate) second: f64,
    /// The words of its memory, folded into one.
    pub(crate) seen: u64,
}

/// A label, wherever it is kept.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    pub(crate) key: &'a Key,
    pub(crate) words: &'a [u64],
    /// Its number among the states of the rules.
    pub(crate) state: u32,
}

/// An open arc, in the direction of the search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) price: f64,
    pub(crate) main: f64,
    pub(crate) second: f64,
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) arc: u32,
    /// The bit of the item at `to`.
    pub(crate) bit: u32,
}

/// The graph as one direction sees it.
#[derive(Default)]
pub(crate) struct Steps {
    pub(crate) all: Vec<Step>,
    starts: Vec<u32>,
    /// For each vertex, the windows of the first two resources.
    pub(crate) windows: Vec<[[f64; 2]; 2]>,
}

impl Steps {
    #[inline]
    pub(crate) fn from(&self, vertex: usize) -> std::ops::Range<usize> {
        self.starts[vertex] as usize..self.starts[vertex + 1] as usize
    }
}

/// Why a search broke off.
pub(crate) enum Halt {
    Limit(Limit),
    /// A label went round cycles that the resources hardly limit, through these vertices.
    Runaway(Vec<usize>),
}

pub(crate) struct Pass<'a> {
    pub(crate) network: &'a Network,
    pub(crate) memory: &'a Memory,
    pub(crate) prices: &'a [f64],
    pub(crate) level: Level,
    /// Whether labels forget nothing, and whether none dominates another.
    pub(crate) is_elementary: bool,
    pub(crate) keeps_all: bool,
    pub(crate) rules: Rules<'a>,
    pub(crate) steps: [Steps; 2],
    pub(crate) tracks: Vec<&'a Track>,
    pub(crate) totals: [f64; 2],
    pub(crate) counters: Counters,
    /// The words of a label, and where its further resources begin.
    pub(crate) stride: usize,
    further: usize,
    pub(crate) label_limit: usize,
    /// In steps of about a nanosecond.
    pub(crate) work: u64,
    looked_at: u64,
    clock: &'a Clock,
}

impl<'a> Pass<'a> {
    /// A pass with no rules, that heeds the resources in `tracks`.
    pub(crate) fn new(
        (network, memory): (&'a Network, &'a Memory),
        tracks: Vec<&'a Track>,
        prices: &'a [f64],
        query: &Query<'_>,
        clock: &'a Clock,
    ) -> Self {
        let counters = Counters::new(network, &query.penalties);
        let further = memory.words + counters.words;
        Self {
            network,
            memory,
            prices,
            level: query.level,
            is_elementary: query.level == Level::Greedy,
            keeps_all: false,
            rules: Rules::default(),
            steps: Default::default(),
            totals: [0, 1].map(|at| tracks.get(at).map_or(0.0, |track| track.total)),
            stride: further + tracks.len().saturating_sub(2),
            further,
            tracks,
            counters,
            label_limit: query.label_limit,
            work: 0,
            looked_at: 0,
            clock,
        }
    }

    /// Whether one pass serves both directions.
    pub(crate) fn is_symmetric(&self) -> bool {
        let is_even = |(&back, &price): (&u32, &f64)| self.prices[back as usize] == price;
        let reverse = self.network.reverse.as_ref().filter(|_| self.rules.is_empty());
        reverse.is_some_and(|reverse| reverse.iter().zip(self.prices).all(is_even))
    }

    /// Lists the open arcs of one direction. Backward, none leads to the source.
    pub(crate) fn open(&mut self, side: usize) {
        let (network, tracks) = (self.network, &self.tracks);
        let most = match self.level {
            _ if network.order.is_some() => usize::MAX,
            Level::Greedy => GREEDY_ARCS,
            Level::Beam => BEAM_ARCS,
            Level::Exact => usize::MAX,
        };
        let (mut steps, mut open) = (Steps { starts: vec![0], ..Steps::default() }, Vec::new());
        let (root, goal) = (network.ends[side], network.ends[1 - side] as u32);
        for from in 0..network.items.len() {
            open.clear();
            for &arc in network.leaving[side].of(from) {
                let (price, to) = (self.prices[arc as usize], network.arcs[arc as usize][1 - side]);
                if price < f64::INFINITY && (side == FORWARD || to != goal) {
                    open.push((if to == goal { f64::NEG_INFINITY } else { price }, arc, to));
                }
            }
            self.work += 10 + 10 * open.len() as u64;
            if open.len() > most && from != root {
                open.select_nth_unstable_by(most, |one, other| one.0.total_cmp(&other.0));
                open.truncate(most);
            }
            steps.all.extend(open.iter().map(|&(_, arc, to)| {
                let used = |at: usize| tracks.get(at).map_or(0.0, |it| it.uses[arc as usize]);
                let (price, bit) = (self.prices[arc as usize], self.memory.bits[to as usize]);
                Step { price, main: used(0), second: used(1), from: from as u32, to, arc, bit }
            }));
            steps.starts.push(steps.all.len() as u32);
            let window = |at: usize| tracks.get(at).map_or([0.0; 2], |it| it.windows[side][from]);
            steps.windows.push([window(0), window(1)]);
        }
        self.steps[side] = steps;
    }

    /// The label at one end of the graph: its key, its words and its state.
    pub(crate) fn root(&mut self, side: usize) -> (Key, Vec<u64>, u32) {
        let vertex = self.network.ends[side];
        let amount = |at: usize| self.tracks.get(at).map_or(0.0, |it| it.windows[side][vertex][0]);
        let mut words = vec![0; self.further];
        words.extend((2..self.tracks.len()).map(|at| amount(at).to_bits()));
        let key = Key { cost: 0.0, main: amount(0), second: amount(1), seen: 0 };
        (key, words, self.rules.start(side))
    }

    /// Extends a label that may take `step` as far as its key and its memory tell. The new words go
    /// to `words`.
    #[inline(always)]
    pub(crate) fn extend(
        &mut self,
        side: usize,
        label: Label<'_>,
        step: &Step,
        words: &mut [u64],
    ) -> Option<(Key, u32)> {
        let to = step.to as usize;
        words.iter_mut().zip(label.words).for_each(|(word, old)| *word = *old);
        let (words, further) = words.split_at_mut(self.further);
        for (word, track) in further.iter_mut().zip(self.tracks.iter().skip(2)) {
            let [lower, upper] = track.windows[side][to];
            let amount = (f64::from_bits(*word) + track.uses[step.arc as usize]).max(lower);
            *word = (amount <= upper).then_some(amount.to_bits())?;
        }
        let (items, remainders) = words.split_at_mut(self.memory.words);
        if !self.is_elementary {
            items.iter_mut().zip(self.memory.mask(to)).for_each(|(word, mask)| *word &= mask);
        }
        if step.bit != NONE {
            items[step.bit as usize / 64] |= 1 << (step.bit % 64);
        }
        let [main, second] = self.steps[side].windows[to];
        let mut key = Key {
            cost: label.key.cost + step.price + self.counters.visit(remainders, to),
            main: later(label.key.main + step.main, main[0]),
            second: later(label.key.second + step.second, second[0]),
            seen: items.iter().fold(0, |seen, word| seen | word),
        };
        if self.rules.is_empty() {
            return Some((key, 0));
        }
        let (state, cost) = self.rules.extend(side, label.state, step.arc)?;
        key.cost += cost;
        Some((key, state))
    }

    /// Whether `one` dominates `other`, given that its key does.
    #[inline(always)]
    pub(crate) fn dominates(&self, one: Label<'_>, other: Label<'_>) -> bool {
        let (items, further) = (self.memory.words, self.further);
        let (ours, theirs) = (&one.words[items..further], &other.words[items..further]);
        let lead = self.counters.lead(ours, theirs, other.key.cost - one.key.cost);
        let pairs = || one.words.iter().zip(other.words);
        lead >= 0.0
            && pairs().take(items).all(|(one, other)| one & !other == 0)
            && pairs()
                .skip(further)
                .all(|(one, other)| f64::from_bits(*one) <= f64::from_bits(*other))
            && (self.rules.is_empty()
                || self.rules.margin(one.state, other.state).is_some_and(|margin| margin <= lead))
    }

    /// The cost of `label`, `arc` and `rest`, from `cost` without the cuts and if it is below
    /// `most`. The first two resources are known to fit, and the rules are left out.
    #[inline(always)]
    pub(crate) fn joined(
        &self,
        (label, arc, rest): (Label<'_>, u32, Label<'_>),
        cost: f64,
        most: f64,
    ) -> Option<f64> {
        let (items, further) = (self.memory.words, self.further);
        let pairs = || label.words.iter().zip(rest.words);
        let fits = |((one, other), track): ((&u64, &u64), &&Track)| {
            f64::from_bits(*one) + track.uses[arc as usize] + f64::from_bits(*other) <= track.total
        };
        let is_apart = label.key.seen & rest.key.seen == 0
            || pairs().take(items).all(|(one, other)| one & other == 0);
        if !is_apart || !pairs().skip(further).zip(self.tracks.iter().skip(2)).all(fits) {
            return None;
        }
        let (ours, theirs) = (&label.words[items..further], &rest.words[items..further]);
        Some(self.counters.joined(ours, theirs, cost, most)).filter(|&cost| cost < most)
    }

    /// The cost from which this label dominates every later one at its vertex, if there is one.
    pub(crate) fn ceiling(&self, label: Label<'_>) -> f64 {
        if self.level == Level::Greedy {
            return label.key.cost;
        }
        let is_simple = self.tracks.len() < 2 && self.rules.is_empty() && !self.keeps_all;
        let (items, remainders) = label.words.split_at(self.memory.words);
        let is_lone = label.key.seen.is_power_of_two()
            && items.iter().filter(|&&word| word != 0).count() == 1;
        if is_simple && is_lone {
            label.key.cost + self.counters.debt(remainders)
        } else {
            f64::INFINITY
        }
    }

    /// The least price from each vertex to the sink with no limits at all, if there is no cycle.
    pub(crate) fn distances(&mut self) -> Option<Vec<f64>> {
        let (network, steps) = (self.network, &self.steps[FORWARD]);
        let order = network.order.as_ref()?;
        let mut least = vec![f64::INFINITY; order.len()];
        least[network.ends[BACKWARD]] = 0.0;
        for vertex in order.iter().rev().map(|&vertex| vertex as usize) {
            for step in &steps.all[steps.from(vertex)] {
                least[vertex] = least[vertex].min(step.price + least[step.to as usize]);
            }
        }
        self.work += 3 * steps.all.len() as u64;
        Some(least)
    }

    /// Looks at the clock now and then.
    #[inline]
    pub(crate) fn check(&mut self) -> Result<(), Limit> {
        if self.work - self.looked_at < WORK_PER_LOOK {
            return Ok(());
        }
        self.looked_at = self.work;
        self.clock.check()
    }
}

/// The greater of two numbers, neither of which is NaN.
#[inline(always)]
pub(crate) fn later(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}
