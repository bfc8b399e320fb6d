//! The table as lists of undominated loads (Nemhauser and Ullmann 1969), whose size does not
//! depend on the capacity. As in the dense table, each list stops at the last room asked for.

use super::item::Bundle;

/// The most states that one table holds: 32 MB.
pub(super) const MAX_STATES: usize = 2 << 20;

/// Along a list, both fields rise strictly. Every list starts with weight zero.
#[derive(Clone, Copy, Debug)]
struct State {
    weight: u64,
    value: f64,
}

const EMPTY: State = State { weight: 0, value: 0.0 };

fn within(list: &[State], room: u64) -> &[State] {
    &list[..list.partition_point(|state| state.weight <= room)]
}

fn value_at(list: &[State], room: u64) -> f64 {
    within(list, room).last().map_or(0.0, |state| state.value)
}

/// Appends a state that is no lighter than the last, unless that one dominates it.
#[inline(always)]
fn offer(list: &mut Vec<State>, state: State) {
    match list.last_mut() {
        Some(last) if state.value <= last.value => {}
        Some(last) if state.weight == last.weight => last.value = state.value,
        _ => list.push(state),
    }
}

/// Writes the undominated states of `kept` and, up to `room`, of `extended` with `bundle` added.
fn merge(kept: &[State], extended: &[State], bundle: &Bundle, room: u64, out: &mut Vec<State>) {
    out.clear();
    if bundle.weight > room {
        return out.extend_from_slice(kept);
    }
    let mut next = kept.partition_point(|state| state.weight < bundle.weight);
    out.extend_from_slice(&kept[..next]);
    for state in within(extended, room - bundle.weight) {
        let weight = state.weight + bundle.weight;
        while next < kept.len() && kept[next].weight <= weight {
            offer(out, kept[next]);
            next += 1;
        }
        offer(out, State { weight, value: state.value + bundle.profit });
    }
    kept[next..].iter().for_each(|&state| offer(out, state));
}

/// Joins neighbours, at the lighter weight and the higher value, until at most `limit` remain.
/// The list then overestimates, which leaves it a valid bound.
fn thin(list: &mut Vec<State>, limit: usize) {
    if list.len() <= limit {
        return;
    }
    // Cells of equal width keep the error even; halving by position would compound it.
    let width = (list[list.len() - 1].weight / (limit as u64 / 2).max(1)).saturating_add(1);
    list.dedup_by(|later, first| {
        let same = later.weight / width == first.weight / width;
        if same {
            first.value = later.value;
        }
        same
    });
}

/// Several lists, end to end.
#[derive(Clone, Debug, Default)]
pub(super) struct Layers {
    states: Vec<State>,
    ranges: Vec<(usize, usize)>,
    scratch: Vec<State>,
}

impl Layers {
    /// One list for each bundle, over the bundles before it, within `budget` states in all.
    /// Returns the states written, or `None` once they pass `give_up`.
    pub(super) fn fill(
        &mut self,
        bundles: &[Bundle],
        capacity: u64,
        budget: usize,
        give_up: u64,
    ) -> Option<u64> {
        self.states.clear();
        self.ranges.clear();
        self.states.push(EMPTY);
        let mut range = (0, 1);
        self.ranges.push(range);
        let grows = |pair: &[Bundle]| pair[0].weight <= capacity - pair[1].weight;
        let mut to_come = bundles.windows(2).filter(|pair| grows(pair)).count();
        for pair in bundles.windows(2) {
            if grows(pair) {
                let old = &self.states[range.0..range.1];
                let room = capacity - pair[1].weight;
                merge(within(old, room), old, &pair[0], room, &mut self.scratch);
                thin(
                    &mut self.scratch,
                    (budget.saturating_sub(self.states.len()) / to_come).max(2),
                );
                to_come -= 1;
                range = (self.states.len(), self.states.len() + self.scratch.len());
                self.states.extend_from_slice(&self.scratch);
                if self.states.len() as u64 > give_up {
                    return None;
                }
            }
            self.ranges.push(range);
        }
        Some(self.states.len() as u64)
    }

    #[inline]
    pub(super) fn value(&self, layer: usize, room: u64) -> f64 {
        let (start, end) = self.ranges[layer];
        value_at(&self.states[start..end], room)
    }
}

/// The one list that serves items in unlimited supply: Gilmore and Gomory's step-off (1966).
#[derive(Clone, Debug, Default)]
pub(super) struct Single {
    states: Vec<State>,
    tail: Vec<State>,
    /// For each multiple of `1 << shift`, the last state that is no heavier.
    directory: Vec<u32>,
    shift: u32,
}

impl Single {
    /// Returns the states visited, or `None` once `give_up` says so of them or the list passes
    /// `budget`.
    pub(super) fn fill(
        &mut self,
        items: &[Bundle],
        capacity: u64,
        budget: usize,
        mut give_up: impl FnMut(u64) -> bool,
    ) -> Option<u64> {
        self.states.clear();
        self.states.push(EMPTY);
        let mut work = 0;
        for item in items.iter().take_while(|item| item.weight <= capacity - item.weight) {
            if value_at(&self.states, item.weight) < item.profit {
                work += self.add(item, capacity - item.weight, budget)?;
                if give_up(work) {
                    return None;
                }
            }
        }
        self.index(capacity);
        Some(work)
    }

    /// Steps off from every state, the new ones too, as far as `room`.
    fn add(&mut self, item: &Bundle, room: u64, budget: usize) -> Option<u64> {
        let Self { states, tail, .. } = self;
        let untouched = states.partition_point(|state| state.weight < item.weight);
        tail.clear();
        tail.extend_from_slice(&states[untouched..]);
        states.truncate(untouched);
        let (mut source, mut next) = (0, 0);
        while source < states.len() && states[source].weight <= room - item.weight {
            let weight = states[source].weight + item.weight;
            let value = states[source].value + item.profit;
            while next < tail.len() && tail[next].weight <= weight {
                offer(states, tail[next]);
                next += 1;
            }
            offer(states, State { weight, value });
            source += 1;
            // An old state must still be stepped off from when the new ones run out first.
            while source == states.len() && next < tail.len() {
                offer(states, tail[next]);
                next += 1;
            }
            if states.len() > budget {
                return None;
            }
        }
        let best = states[states.len() - 1].value;
        let rest = &tail[next..];
        let mut rest = rest[rest.partition_point(|state| state.value <= best)..].iter();
        if let Some(&first) = rest.next() {
            offer(states, first);
        }
        states.extend(rest);
        Some((source + next) as u64)
    }

    fn index(&mut self, capacity: u64) {
        let buckets = (2 * self.states.len()).max(1024).ilog2();
        self.shift = (u64::BITS - capacity.leading_zeros()).saturating_sub(buckets);
        self.directory.clear();
        let mut last = 0;
        for bucket in 0..=capacity >> self.shift {
            while self.states.get(last + 1).is_some_and(|next| next.weight <= bucket << self.shift)
            {
                last += 1;
            }
            self.directory.push(last as u32);
        }
        self.directory.push(self.states.len() as u32 - 1);
    }

    #[inline]
    pub(super) fn value(&self, room: u64) -> f64 {
        let bucket = (room >> self.shift) as usize;
        let (first, last) = (self.directory[bucket] as usize, self.directory[bucket + 1] as usize);
        value_at(&self.states[first..=last], room)
    }
}

/// One list for each number of pieces still allowed, over all bundles.
#[derive(Clone, Debug, Default)]
pub(super) struct ByCount {
    lists: Vec<Vec<State>>,
    scratch: Vec<State>,
}

impl ByCount {
    /// Beyond this many pieces a limit seldom binds, and the lists would cost more than they save.
    const MOST_PIECES: u64 = 64;

    /// Covers up to `max_pieces - 1` pieces, since a lookup follows the choice of one. That one may
    /// be light, so no list is ever cut short.
    /// Returns the states written.
    pub(super) fn fill(
        &mut self,
        bundles: &[Bundle],
        capacity: u64,
        max_pieces: u64,
        budget: usize,
    ) -> u64 {
        let lists = max_pieces.min(Self::MOST_PIECES) as usize;
        self.lists.resize_with(lists, Vec::new);
        for list in &mut self.lists {
            list.clear();
            list.push(EMPTY);
        }
        let limit = (budget / 64 / lists.max(1)).max(2);
        let mut work = 0;
        for bundle in bundles.iter().take_while(|bundle| bundle.weight <= capacity - bundle.weight)
        {
            for pieces in (bundle.count.min(Self::MOST_PIECES) as usize..lists).rev() {
                let fewer = &self.lists[pieces - bundle.count as usize];
                merge(
                    &self.lists[pieces],
                    fewer,
                    bundle,
                    capacity - bundle.weight,
                    &mut self.scratch,
                );
                thin(&mut self.scratch, limit);
                work += self.scratch.len() as u64;
                std::mem::swap(&mut self.lists[pieces], &mut self.scratch);
            }
        }
        work
    }

    #[inline]
    pub(super) fn value(&self, pieces: u64, room: u64) -> f64 {
        let list = usize::try_from(pieces).ok().and_then(|pieces| self.lists.get(pieces));
        list.map_or(f64::INFINITY, |list| value_at(list, room))
    }
}
