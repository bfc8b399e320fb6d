//! Labelling from one end, a slice of the main resource at a time.
//!
//! An extension waits in its bucket as a mere offer. When the bucket's turn comes, all its offers
//! are made into labels and tested against the same few runs, which are then in the cache.

use gomory_core::Limit;

use crate::labels::{Labels, Link};
use crate::memory::holds;
use crate::pass::{Halt, Key, Label, Pass, later};
use crate::{FORWARD, Level, NONE};

/// The labels that a beam search settles from one batch of offers, and the offers that it tries.
const BEAM: usize = 4;
const BEAM_OFFERS: usize = 12;
/// The labels that it settles at a vertex of an acyclic graph, which has one bucket.
const ACYCLIC_BEAM: usize = 16;
/// Offers that wait and states of rules count towards the label limit at this many to a label.
const OFFERS_PER_LABEL: usize = 8;

/// A settled label and a step that it may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    /// Without the cuts and the rules.
    pub(crate) cost: f64,
    pub(crate) parent: u32,
    pub(crate) step: u32,
}

/// What prunes the labels that cannot end below a threshold.
#[derive(Clone, Copy)]
pub(crate) enum Guard<'a> {
    None,
    /// The least cost from each vertex on.
    Distances(&'a [f64], f64),
    /// All labels of the other direction that may complete them.
    Labels(&'a Labels, f64),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Front {
    pub(crate) labels: Labels,
    /// The slices that are settled.
    pub(crate) done: usize,
    /// The offers of each bucket, by slice and vertex, and for each slice the vertices with any.
    offers: Vec<Vec<Offer>>,
    queues: Vec<Vec<u32>>,
    waiting: usize,
    /// The offers that end at the sink.
    arrivals: Vec<Offer>,
    spare: Vec<Vec<Offer>>,
    /// For each vertex, the cost from which an offer is dominated: by the slices that are done,
    /// and with the present one.
    ceilings: Vec<f64>,
    next_ceilings: Vec<f64>,
    /// The labels of a batch, each with the place of its words.
    fresh: Vec<(Key, Link, u32)>,
    fresh_words: Vec<u64>,
}

impl Front {
    /// Starts again with the label at one end, which is not yet extended.
    pub(crate) fn reset(&mut self, pass: &mut Pass<'_>, side: usize) {
        let (vertices, slices) = (pass.network.items.len(), pass.network.grid.slices);
        for (slice, queue) in self.queues.iter_mut().enumerate() {
            for vertex in queue.drain(..) {
                let offers = std::mem::take(&mut self.offers[slice * vertices + vertex as usize]);
                self.spare.extend((offers.capacity() > 0).then_some(offers));
            }
        }
        self.offers.resize_with(vertices * slices, Vec::new);
        self.queues.resize_with(slices, Vec::new);
        self.arrivals.clear();
        (self.done, self.waiting) = (0, 0);
        self.ceilings.clear();
        self.ceilings.resize(vertices, f64::INFINITY);
        self.next_ceilings.clone_from(&self.ceilings);
        self.labels.clear(side, vertices);
        let (key, words, state) = pass.root(side);
        let shelf = &mut self.labels.shelves[pass.network.ends[side]];
        let link = Link { parent: NONE, arc: NONE, state, visits: 0 };
        shelf.push(Label { key: &key, words: &words, state }, link);
        shelf.close_run(0, 0);
    }

    /// Starts again, and extends the first label.
    pub(crate) fn start(&mut self, pass: &mut Pass<'_>, side: usize, guard: Guard<'_>) {
        self.reset(pass, side);
        self.spread(pass, pass.network.ends[side], 0, guard);
    }

    /// The offers that have not been settled.
    pub(crate) fn leftovers(&self) -> impl Iterator<Item = &Offer> {
        let vertices = self.ceilings.len();
        let buckets = self.queues.iter().enumerate().flat_map(move |(slice, queue)| {
            queue.iter().map(move |&vertex| slice * vertices + vertex as usize)
        });
        self.arrivals.iter().chain(buckets.flat_map(|bucket| &self.offers[bucket]))
    }

    /// Settles slices until `slices` of them are done.
    pub(crate) fn advance(
        &mut self,
        pass: &mut Pass<'_>,
        slices: usize,
        guard: Guard<'_>,
    ) -> Result<(), Halt> {
        while self.done < slices {
            if let Some(order) = &pass.network.order {
                for at in 0..order.len() {
                    let at = if self.labels.side == FORWARD { at } else { order.len() - 1 - at };
                    self.settle(pass, order[at] as usize, guard)?;
                }
            } else {
                // Short arcs lead into the same slice, and bring a vertex back into its queue.
                let mut next = 0;
                while let Some(&vertex) = self.queues[self.done].get(next) {
                    self.settle(pass, vertex as usize, guard)?;
                    next += 1;
                }
            }
            self.queues[self.done].clear();
            self.ceilings.copy_from_slice(&self.next_ceilings);
            self.done += 1;
        }
        Ok(())
    }

    /// Makes labels of a bucket's offers, and extends those that none dominates.
    fn settle(&mut self, pass: &mut Pass<'_>, vertex: usize, guard: Guard<'_>) -> Result<(), Halt> {
        let bucket = self.done * self.ceilings.len() + vertex;
        if self.offers[bucket].is_empty() {
            return Ok(());
        }
        let offers = std::mem::take(&mut self.offers[bucket]);
        self.waiting -= offers.len();
        let width = match pass.level {
            Level::Greedy => 1,
            Level::Beam if pass.network.order.is_some() => ACYCLIC_BEAM,
            Level::Beam => BEAM,
            Level::Exact => usize::MAX,
        };
        let built = self.build(pass, vertex, &offers, guard);
        self.spare.push(offers);
        built.map_err(Halt::Limit)?;
        self.fresh.sort_unstable_by(|(one, ..), (other, ..)| {
            one.cost.total_cmp(&other.cost).then(one.main.total_cmp(&other.main))
        });
        let (shelf, stride) = (&mut self.labels.shelves[vertex], pass.stride);
        let (start, mut runaway) = (shelf.keys.len(), None);
        for (key, link, at) in &self.fresh {
            let words = &self.fresh_words[*at as usize * stride..][..stride];
            let (label, end) = (Label { key, words, state: link.state }, shelf.keys.len());
            if end - start == width {
                break;
            }
            pass.check().map_err(Halt::Limit)?;
            if !pass.keeps_all && shelf.dominates_within(pass, start..end, label) {
                continue;
            }
            if link.visits as usize > 2 * pass.memory.count {
                if pass.level != Level::Exact {
                    continue;
                }
                runaway = Some(end as u32);
            }
            shelf.push(label, *link);
            if pass.memory.bits[vertex] != NONE {
                self.next_ceilings[vertex] = self.next_ceilings[vertex].min(pass.ceiling(label));
            }
        }
        let count = shelf.keys.len() - start;
        pass.work += 60 + 60 * self.fresh.len() as u64;
        if count == 0 {
            return Ok(());
        }
        shelf.close_run(start, self.done);
        if count == width {
            let last = shelf.keys[start + count - 1].cost;
            self.next_ceilings[vertex] = self.next_ceilings[vertex].min(last);
        }
        self.labels.count += count;
        if let Some(at) = runaway {
            let (arcs, side) = (self.labels.trace(pass, vertex, at), self.labels.side);
            let vertices = arcs.iter().map(|&arc| pass.network.arcs[arc][1 - side] as usize);
            return Err(Halt::Runaway(vertices.collect()));
        }
        let held = (self.waiting + pass.rules.count()) / OFFERS_PER_LABEL;
        if self.labels.count.max(held) > pass.label_limit {
            return Err(Halt::Limit(Limit::Memory));
        }
        self.spread(pass, vertex, start, guard);
        Ok(())
    }

    /// Fills `fresh` with the labels of these offers that no earlier run dominates.
    fn build(
        &mut self,
        pass: &mut Pass<'_>,
        vertex: usize,
        offers: &[Offer],
        guard: Guard<'_>,
    ) -> Result<(), Limit> {
        let (shelves, side, stride) = (&self.labels.shelves, self.labels.side, pass.stride);
        self.fresh.clear();
        self.fresh_words.resize(self.fresh_words.len().max(offers.len() * stride), 0);
        for offer in offers.iter().filter(|offer| offer.cost < self.ceilings[vertex]) {
            pass.work += 40;
            pass.check()?;
            let step = pass.steps[side].all[offer.step as usize];
            let from = &shelves[step.from as usize];
            let parent = from.label(offer.parent as usize, stride);
            let words = &mut self.fresh_words[self.fresh.len() * stride..][..stride];
            if let Guard::Labels(others, below) = guard
                && !others.can_complete(pass, parent, &step, below)
            {
                continue;
            }
            let Some((key, state)) = pass.extend(side, parent, &step, words) else { continue };
            if !pass.keeps_all && shelves[vertex].dominates(pass, Label { key: &key, words, state })
            {
                pass.rules.forget(state);
                continue;
            }
            let visits = from.links[offer.parent as usize].visits + u32::from(step.bit != NONE);
            let link = Link { parent: offer.parent, arc: step.arc, state, visits };
            self.fresh.push((key, link, self.fresh.len() as u32));
        }
        Ok(())
    }

    /// Offers the labels of a vertex from `start` on, which ascend in cost, to its neighbours.
    fn spread(&mut self, pass: &mut Pass<'_>, vertex: usize, start: usize, guard: Guard<'_>) {
        let (side, stride, grid) = (self.labels.side, pass.stride, pass.network.grid);
        let (shelf, steps) = (&self.labels.shelves[vertex], &pass.steps[side]);
        let (vertices, goal) = (self.ceilings.len(), pass.network.ends[1 - side]);
        let is_greedy = pass.level == Level::Greedy && pass.rules.is_empty();
        let is_beam = pass.level == Level::Beam && pass.rules.is_empty() && grid.slices > 1;
        let mut work = 0;
        for number in steps.from(vertex) {
            let step = &steps.all[number];
            let to = step.to as usize;
            let [main_window, second_window] = steps.windows[to];
            let ceiling = match guard {
                Guard::Distances(least, below) => below - least[to],
                _ => self.ceilings[to],
            };
            work += 5;
            for (at, key) in shelf.keys.iter().enumerate().skip(start) {
                let (cost, main) =
                    (key.cost + step.price, later(key.main + step.main, main_window[0]));
                if cost >= ceiling {
                    break;
                }
                work += 10;
                if main > main_window[1]
                    || key.second + step.second > second_window[1]
                    || holds(&shelf.words[at * stride..], step.bit)
                {
                    continue;
                }
                let offer = Offer { cost, parent: at as u32, step: number as u32 };
                if to == goal {
                    self.arrivals.push(offer);
                    continue;
                }
                if let Guard::Labels(others, below) = guard
                    && cost + others.bound(pass, to, main).0 >= below
                {
                    continue;
                }
                let slice = grid.slice(side, main).max(self.done);
                let offers = &mut self.offers[slice * vertices + to];
                match offers.last() {
                    Some(last) if is_greedy && last.cost <= cost => continue,
                    Some(_) => {}
                    None => {
                        *offers = self.spare.pop().unwrap_or_default();
                        offers.clear();
                        self.queues[slice].push(step.to);
                    }
                }
                // In a beam, the offer at `BEAM_OFFERS` is no cheaper than those before it.
                if is_beam && offers.get(BEAM_OFFERS).is_some_and(|bar| bar.cost <= cost) {
                    continue;
                }
                offers.push(offer);
                self.waiting += 1;
                if is_beam && (offers.len() == BEAM_OFFERS + 1 || offers.len() == 2 * BEAM_OFFERS) {
                    offers.select_nth_unstable_by(BEAM_OFFERS, |a, b| a.cost.total_cmp(&b.cost));
                    self.waiting -= offers.drain(BEAM_OFFERS + 1..).len();
                }
            }
        }
        pass.work += work;
    }
}

/// Advances two fronts until they meet, always the one with fewer labels, so that the midpoint
/// balances them (Tilk, Rothenbächer, Gschwind and Irnich 2017).
pub(crate) fn meet(fronts: &mut [Front; 2], pass: &mut Pass<'_>) -> Result<(), Halt> {
    while fronts[0].done + fronts[1].done < pass.network.grid.slices {
        let front = &mut fronts[usize::from(fronts[1].labels.count < fronts[0].labels.count)];
        front.advance(pass, front.done + 1, Guard::None)?;
    }
    Ok(())
}
