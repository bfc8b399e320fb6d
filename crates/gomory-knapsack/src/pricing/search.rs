//! Reads patterns out of the table.
//!
//! Column generation converges fastest on columns that overlap little, because the master can
//! then use them all at once (da Silva and Schouery 2025). So each item in turn leads one
//! pattern, the most promising first, and an item that has been used often enough is set aside.

use super::item::Bundle;
use super::table::Table;

/// The branches that one leader may open while patterns are merely being collected.
const BRANCHES_PER_LEADER: u64 = 12;
/// After the best pattern, a walk gives up this share of its lead over the threshold at each step
/// for a heavier item. Short patterns make the master sparse.
const CONCESSION: f64 = 0.6;
/// Branches between two questions whether to stop.
const BRANCHES_PER_POLL: u64 = 1024;
/// Weighing one bundle costs about as much as this many cells of the table.
const CELLS_PER_STEP: u64 = 8;

/// Side conditions on patterns, such as conflicts between items or the prices of cuts.
///
/// The search builds a pattern by [`push`](Self::push) and takes it apart by [`pop`](Self::pop).
/// It may push one item several times. Charges must not be negative, and a pattern's total must
/// not depend on the order of the pushes.
pub trait Rules {
    /// Set only if nothing is ever charged or forbidden, which allows a faster search.
    fn is_empty(&self) -> bool {
        false
    }

    /// The profit lost by adding `count` copies of `item` to the current pattern, or `None` if
    /// that is forbidden.
    fn charge(&self, item: usize, count: u64) -> Option<f64>;

    /// Adds copies to the current pattern.
    fn push(&mut self, item: usize, count: u64);

    /// Undoes the latest push.
    fn pop(&mut self, item: usize, count: u64);

    /// Whether the current pattern may be reported. One that is refused is still extended.
    fn admits(&self) -> bool {
        true
    }

    /// Asked now and then during a long search, which ends once the answer is yes.
    fn interrupted(&mut self) -> bool {
        false
    }
}

/// The plain knapsack.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoRules;

impl Rules for NoRules {
    fn is_empty(&self) -> bool {
        true
    }

    fn charge(&self, _: usize, _: u64) -> Option<f64> {
        Some(0.0)
    }

    fn push(&mut self, _: usize, _: u64) {}

    fn pop(&mut self, _: usize, _: u64) {}
}

/// Which patterns [`Pricer::search`](super::Pricer::search) looks for.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    capacity: u64,
    threshold: f64,
    max_patterns: usize,
    max_uses: u32,
}

impl Query {
    /// Asks for patterns, other than the empty one, that fit `capacity` and are worth more than
    /// `threshold`.
    pub fn new(capacity: u64, threshold: f64) -> Self {
        Self { capacity, threshold, max_patterns: usize::MAX, max_uses: 3 }
    }

    /// Stops after this many patterns, at least one. Default: no limit.
    #[must_use]
    pub fn max_patterns(mut self, limit: usize) -> Self {
        self.max_patterns = limit.max(1);
        self
    }

    /// Puts each item in at most this many of the patterns, at least one. Default: 3.
    #[must_use]
    pub fn max_uses(mut self, limit: u32) -> Self {
        self.max_uses = limit.max(1);
        self
    }
}

/// A bundle that may come next, and the most that the whole pattern is then worth.
#[derive(Clone, Copy, Debug)]
struct Choice {
    layer: usize,
    promise: f64,
    gain: f64,
}

/// A partial pattern. Its untried choices lie on the shared stack from `choices` on.
#[derive(Clone, Copy, Debug)]
struct Frame {
    layer: usize,
    room: u64,
    pieces: u64,
    value: f64,
    choices: usize,
}

/// How far to search below one leader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Effort {
    /// A few branches.
    Glance,
    /// Until a pattern is found, and then a few branches.
    Any,
    /// Until the best is known.
    Best,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    /// Each pattern's value and its range in `counts`.
    found: Vec<(f64, usize, usize)>,
    counts: Vec<(usize, u64)>,
    uses: Vec<u32>,
    max_uses: u32,
    leaders: Vec<Choice>,
    choices: Vec<Choice>,
    frames: Vec<Frame>,
    /// The items that a walk may still take, lightest first.
    usable: Vec<Bundle>,
    /// The pattern in hand, as unsorted items and copies.
    held: Vec<(usize, u64)>,
    branches: u64,
    steps: u64,
    interrupted: bool,
}

impl Search {
    pub(super) fn found(&self) -> impl ExactSizeIterator<Item = (f64, &[(usize, u64)])> {
        self.found.iter().map(|&(value, start, end)| (value, &self.counts[start..end]))
    }

    pub(super) fn work(&self) -> u64 {
        self.steps * CELLS_PER_STEP
    }

    pub(super) fn best(&mut self, table: &mut Table, capacity: u64) {
        let room = capacity.min(table.capacity);
        let mut best = if table.may_waste(room) { 0.0 } else { f64::NEG_INFINITY };
        if table.is_single() {
            self.run(table, &Query::new(room, best).max_patterns(1), &mut NoRules);
        } else {
            self.reset(table, u32::MAX);
            self.rank_bundles(table, room, best, &NoRules);
            for rank in 0..self.leaders.len() {
                let leader = self.leaders[rank];
                best = self
                    .descend(table, room, leader, best, Effort::Best, &mut NoRules)
                    .unwrap_or(best);
            }
            if !self.held.is_empty() {
                self.record(best);
            }
        }
        if self.found.is_empty() && table.may_waste(room) {
            self.found.push((0.0, 0, 0));
        }
    }

    pub(super) fn run(&mut self, table: &mut Table, query: &Query, rules: &mut impl Rules) -> f64 {
        self.reset(table, query.max_uses);
        let room = query.capacity.min(table.capacity);
        let bound = table.bound(room);
        if bound <= query.threshold {
            return bound;
        }
        if table.is_single() && rules.is_empty() {
            self.collect_by_walks(table, room, query);
            return bound;
        }
        table.make_bundles();
        self.rank_bundles(table, room, query.threshold, rules);
        for effort in [Effort::Glance, Effort::Any] {
            for rank in 0..self.leaders.len() {
                let leader = self.leaders[rank];
                if self.found.len() >= query.max_patterns || self.interrupted {
                    break;
                }
                if self.uses[table.bundles[leader.layer].item] >= self.max_uses {
                    continue;
                }
                let effort = if self.found.is_empty() { effort } else { Effort::Glance };
                if let Some(value) =
                    self.descend(table, room, leader, query.threshold, effort, rules)
                {
                    self.record(value);
                }
            }
            if !self.found.is_empty() || self.interrupted {
                return bound;
            }
        }
        query.threshold
    }

    fn reset(&mut self, table: &Table, max_uses: u32) {
        self.found.clear();
        self.counts.clear();
        self.held.clear();
        self.uses.clear();
        self.uses.resize(table.item_count, 0);
        self.max_uses = max_uses;
        self.interrupted = false;
    }

    /// Files the pattern in hand, unless it is there already.
    fn record(&mut self, value: f64) {
        self.held.sort_unstable();
        self.held.dedup_by(|later, first| {
            let same = later.0 == first.0;
            if same {
                first.1 += later.1;
            }
            same
        });
        if self.found().any(|(other, counts)| other == value && counts == self.held) {
            return;
        }
        for &(item, _) in &self.held {
            self.uses[item] += 1;
        }
        self.found.push((value, self.counts.len(), self.counts.len() + self.held.len()));
        self.counts.extend_from_slice(&self.held);
    }

    fn sort_leaders(&mut self) {
        self.leaders
            .sort_unstable_by(|a, b| b.promise.total_cmp(&a.promise).then(b.layer.cmp(&a.layer)));
    }

    /// With unlimited supply the table is attained in any order, so no step is ever taken back.
    /// With limited supply that is a heuristic.
    fn collect_by_walks(&mut self, table: &Table, room: u64, query: &Query) {
        self.leaders.clear();
        for (layer, item) in
            table.items.iter().enumerate().take_while(|(_, item)| item.weight <= room)
        {
            let promise = item.profit + table.value(0, room - item.weight);
            if promise > query.threshold {
                self.leaders.push(Choice { layer, promise, gain: item.profit });
            }
        }
        self.usable.clone_from(&table.items);
        self.sort_leaders();
        for rank in 0..self.leaders.len() {
            let leader = self.leaders[rank].layer;
            if self.found.len() >= query.max_patterns {
                break;
            }
            if self.uses[table.items[leader].item] < self.max_uses
                && let Some(value) = self.walk(table, room, leader, query.threshold)
            {
                self.record(value);
                self.usable.retain(|item| self.uses[item.item] < self.max_uses);
            }
        }
    }

    /// Starts with item `first` and keeps adding the most promising item that is not set aside.
    fn walk(&mut self, table: &Table, mut room: u64, first: usize, threshold: f64) -> Option<f64> {
        self.held.clear();
        let (mut value, mut next) = (0.0, Some(table.items[first]));
        let mut pieces = table.max_pieces.unwrap_or(u64::MAX);
        let concession = if self.found.is_empty() { 0.0 } else { CONCESSION };
        while let Some(item) = next {
            let with = |count: u64| {
                count as f64 * item.profit + table.value(0, room - count * item.weight)
            };
            // Doubling keeps the walk short when a pattern holds a great many copies.
            let (mut count, promise) = (1, with(1));
            let most =
                (room / item.weight / 2).min(item.count - self.copies_held(item.item)).min(pieces);
            while 2 * count <= most && with(2 * count) >= promise {
                count *= 2;
            }
            self.held.push((item.item, count));
            room -= count * item.weight;
            value += count as f64 * item.profit;
            pieces -= count;
            if pieces == 0 {
                break;
            }

            // A heavy item that is nearly as good as the best keeps the pattern short.
            let ideal = table.value(0, room);
            let enough = ideal - concession * (value + ideal - threshold);
            let mut best = (threshold - value).max(0.0);
            next = None;
            let fitting = self.usable.partition_point(|other| other.weight <= room);
            for other in self.usable[..fitting].iter().rev() {
                self.steps += 1;
                let promise = other.profit + table.value(0, room - other.weight);
                if promise > best && self.copies_held(other.item) < other.count {
                    (best, next) = (promise, Some(*other));
                    if promise >= enough {
                        break;
                    }
                }
            }
        }
        (value > threshold).then_some(value)
    }

    fn copies_held(&self, item: usize) -> u64 {
        self.held.iter().filter(|held| held.0 == item).map(|held| held.1).sum()
    }

    fn rank_bundles(&mut self, table: &Table, room: u64, threshold: f64, rules: &impl Rules) {
        let pieces = table.max_pieces.unwrap_or(u64::MAX);
        let root = Frame { layer: table.bundles.len(), room, pieces, value: 0.0, choices: 0 };
        self.choices.clear();
        self.branch(table, &root, threshold, rules);
        std::mem::swap(&mut self.leaders, &mut self.choices);
        self.sort_leaders();
    }

    /// Stacks the bundles, lighter than all in `frame`, that may lift it above `need`.
    fn branch(&mut self, table: &Table, frame: &Frame, need: f64, rules: &impl Rules) {
        let bundles = &table.bundles[..frame.layer];
        let fitting = bundles.partition_point(|bundle| bundle.weight <= frame.room);
        let is_root = frame.layer == table.bundles.len();
        for layer in (0..fitting).rev() {
            let bundle = &bundles[layer];
            self.steps += 1;
            if !is_root && layer % 8 == 6 && layer + 1 < fitting {
                // The layers only fall from here on, so none of the lighter bundles will do.
                if frame.value + table.value(layer + 1, frame.room) <= need {
                    break;
                }
            }
            if self.uses[bundle.item] >= self.max_uses {
                continue;
            }
            let promise = frame.value + table.value_through(layer, frame.room, frame.pieces);
            // Of two equal bundles, the later is always taken first.
            let twin = || {
                bundles
                    .get(layer + 1)
                    .is_some_and(|b| (b.item, b.count) == (bundle.item, bundle.count))
            };
            if promise > need
                && !twin()
                && let Some(charge) = rules.charge(bundle.item, bundle.count)
                && promise - charge > need
            {
                self.choices.push(Choice {
                    layer,
                    promise: promise - charge,
                    gain: bundle.profit - charge,
                });
            }
        }
    }

    /// Removes the most promising choice of the top frame, the heaviest among equals.
    fn take_choice(&mut self, from: usize, need: f64) -> Option<Choice> {
        let rank = |&at: &usize| (self.choices[at].promise, self.choices[at].layer);
        let best =
            (from..self.choices.len()).reduce(|a, b| if rank(&b) > rank(&a) { b } else { a })?;
        Some(self.choices.swap_remove(best)).filter(|choice| choice.promise > need)
    }

    /// Branch and bound among the patterns whose heaviest bundle is `leader`. The best one found
    /// above `need` is left in hand, and its value returned.
    fn descend(
        &mut self,
        table: &Table,
        room: u64,
        leader: Choice,
        mut need: f64,
        effort: Effort,
        rules: &mut impl Rules,
    ) -> Option<f64> {
        let pieces = table.max_pieces.unwrap_or(u64::MAX);
        self.choices.clear();
        self.choices.push(leader);
        self.frames.clear();
        self.frames.push(Frame {
            layer: table.bundles.len(),
            room,
            pieces,
            value: 0.0,
            choices: 0,
        });
        let (mut best, mut setbacks) = (None, 0);
        while let Some(&top) = self.frames.last() {
            let tired = setbacks >= BRANCHES_PER_LEADER || self.interrupted;
            let Some(choice) = self.take_choice(top.choices, need).filter(|_| !tired) else {
                self.choices.truncate(top.choices);
                self.frames.pop();
                if let Some(bundle) = table.bundles.get(top.layer) {
                    rules.pop(bundle.item, bundle.count);
                }
                if effort == Effort::Glance || (effort == Effort::Any && best.is_some()) {
                    setbacks += 1;
                }
                continue;
            };
            let bundle = &table.bundles[choice.layer];
            rules.push(bundle.item, bundle.count);
            let frame = Frame {
                layer: choice.layer,
                room: top.room - bundle.weight,
                pieces: top.pieces - bundle.count,
                value: top.value + choice.gain,
                choices: self.choices.len(),
            };
            self.frames.push(frame);
            if frame.value > need && table.may_waste(frame.room) && rules.admits() {
                (need, best) = (frame.value, Some(frame.value));
                self.held.clear();
                let taken = self.frames[1..].iter().map(|frame| &table.bundles[frame.layer]);
                self.held.extend(taken.map(|bundle| (bundle.item, bundle.count)));
            }
            if choice.promise > need {
                self.branch(table, &frame, need, rules);
            }
            self.branches += 1;
            self.interrupted |=
                self.branches.is_multiple_of(BRANCHES_PER_POLL) && rules.interrupted();
        }
        best
    }
}
