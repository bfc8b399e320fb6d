//! The settled labels of one direction, in buckets (Sadykov, Uchoa and Pessoa 2021).
//!
//! Each vertex keeps its labels in runs, which ascend in the main resource and are each sorted by
//! cost. A run knows the least cost up to it, so a scan from the last run back soon stops.

use crate::pass::{Key, Label, Pass, Step};
use crate::{BACKWARD, FORWARD, Level, NONE};

/// How a label was made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// The place of its parent, at the other end of the arc.
    pub(crate) parent: u32,
    pub(crate) arc: u32,
    pub(crate) state: u32,
    /// How often it has come to an item.
    pub(crate) visits: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) slice: u32,
    /// The least cost in this run and those before.
    pub(crate) least: f64,
}

/// The labels at one vertex.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shelf {
    pub(crate) keys: Vec<Key>,
    pub(crate) links: Vec<Link>,
    pub(crate) words: Vec<u64>,
    pub(crate) runs: Vec<Run>,
}

impl Shelf {
    #[inline(always)]
    pub(crate) fn label(&self, at: usize, stride: usize) -> Label<'_> {
        let words = &self.words[at * stride..][..stride];
        Label { key: &self.keys[at], words, state: self.links[at].state }
    }

    pub(crate) fn push(&mut self, label: Label<'_>, link: Link) {
        self.keys.push(*label.key);
        self.links.push(link);
        self.words.extend_from_slice(label.words);
    }

    /// Makes a run of the labels from `start` on.
    pub(crate) fn close_run(&mut self, start: usize, slice: usize) {
        let least = self.least().min(self.keys[start].cost);
        let (start, end, slice) = (start as u32, self.keys.len() as u32, slice as u32);
        self.runs.push(Run { start, end, slice, least });
    }

    fn least(&self) -> f64 {
        self.runs.last().map_or(f64::INFINITY, |run| run.least)
    }

    /// Whether a label in one of the runs dominates this one.
    #[inline(always)]
    pub(crate) fn dominates(&self, pass: &mut Pass<'_>, label: Label<'_>) -> bool {
        if pass.level == Level::Greedy {
            return self.least() <= label.key.cost;
        }
        let runs = self.runs.iter().rev().take_while(|run| run.least <= label.key.cost);
        for run in runs {
            if self.dominates_within(pass, run.start as usize..run.end as usize, label) {
                return true;
            }
        }
        false
    }

    /// Whether one of these labels, which ascend in cost, dominates this one.
    #[inline(always)]
    pub(crate) fn dominates_within(
        &self,
        pass: &mut Pass<'_>,
        range: std::ops::Range<usize>,
        label: Label<'_>,
    ) -> bool {
        let (new, mut work, mut is_dominated) = (*label.key, 4, false);
        for (key, at) in self.keys[range.clone()].iter().zip(range) {
            if key.cost > new.cost {
                break;
            }
            work += 2;
            if (key.seen & !new.seen == 0) & (key.main <= new.main) & (key.second <= new.second) {
                work += 20;
                if pass.dominates(self.label(at, pass.stride), label) {
                    is_dominated = true;
                    break;
                }
            }
        }
        pass.work += work;
        is_dominated
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    pub(crate) side: usize,
    pub(crate) shelves: Vec<Shelf>,
    pub(crate) count: usize,
    /// For each bucket, the least cost and the number of runs up to it. See [`index`](Self::index).
    reach: Vec<(f64, u32)>,
}

impl Labels {
    pub(crate) fn clear(&mut self, side: usize, vertices: usize) {
        (self.side, self.count) = (side, 0);
        self.shelves.resize_with(vertices, Shelf::default);
        for Shelf { keys, links, words, runs } in &mut self.shelves {
            keys.clear();
            links.clear();
            words.clear();
            runs.clear();
        }
    }

    /// Prepares the labels to complete those of the other direction.
    pub(crate) fn index(&mut self, pass: &mut Pass<'_>) {
        self.reach.clear();
        for shelf in &self.shelves {
            let (mut least, mut count) = (f64::INFINITY, 0);
            for slice in 0..pass.network.grid.slices as u32 {
                while let Some(run) = shelf.runs.get(count).filter(|run| run.slice <= slice) {
                    (least, count) = (run.least, count + 1);
                }
                self.reach.push((least, count as u32));
            }
        }
        pass.work += 3 * self.reach.len() as u64;
    }

    /// The vertex at which these labels meet a step. In a symmetric graph forward labels also stand
    /// for backward ones, and the source for the sink.
    #[inline(always)]
    pub(crate) fn meeting(&self, pass: &Pass<'_>, step: &Step) -> usize {
        let [source, sink] = pass.network.ends;
        if self.side == FORWARD && step.to as usize == sink { source } else { step.to as usize }
    }

    /// A completion bound for a label that reaches `vertex` with this much of the main resource,
    /// and the number of runs that may fit it.
    #[inline(always)]
    pub(crate) fn bound(&self, pass: &Pass<'_>, vertex: usize, main: f64) -> (f64, u32) {
        let grid = &pass.network.grid;
        self.reach[vertex * grid.slices + grid.slice(self.side, pass.totals[0] - main)]
    }

    /// Completes a label of the other direction across `step`, at a cost below `below`.
    ///
    /// Returns the least cost and the place of that partner, or with `any` the first that is found.
    /// `extra` gives what the rules add to a partner's state, which is `floor` at least.
    #[inline(always)]
    pub(crate) fn complete(
        &self,
        pass: &mut Pass<'_>,
        (label, step): (Label<'_>, &Step),
        (mut below, floor, any): (f64, f64, bool),
        extra: impl Fn(&Pass<'_>, u32) -> Option<f64>,
    ) -> Option<(f64, u32)> {
        let (vertex, base) = (self.meeting(pass, step), label.key.cost + step.price);
        let (main, second) = (label.key.main + step.main, label.key.second + step.second);
        let (shelf, runs) = (&self.shelves[vertex], self.bound(pass, vertex, main).1);
        let (main, second) = (pass.totals[0] - main, pass.totals[1] - second);
        let (mut best, mut work) = (None, 8);
        'runs: for run in shelf.runs[..runs as usize].iter().rev() {
            if base + run.least >= below - floor {
                break;
            }
            for at in run.start as usize..run.end as usize {
                let key = &shelf.keys[at];
                work += 3;
                if base + key.cost >= below - floor {
                    break;
                }
                if key.main > main || key.second > second {
                    continue;
                }
                work += 15;
                let rest = shelf.label(at, pass.stride);
                let cost = pass.joined((label, step.arc, rest), base + key.cost, below - floor);
                let cost = cost.and_then(|cost| Some(cost + extra(pass, rest.state)?));
                if let Some(cost) = cost.filter(|&cost| cost < below) {
                    (best, below) = (Some((cost, at as u32)), cost);
                    if any {
                        break 'runs;
                    }
                }
            }
        }
        pass.work += work;
        best
    }

    /// Whether a label of the other direction can be completed below `below`, rules aside.
    pub(crate) fn can_complete(
        &self,
        pass: &mut Pass<'_>,
        label: Label<'_>,
        step: &Step,
        below: f64,
    ) -> bool {
        self.complete(pass, (label, step), (below, 0.0, true), |_, _| Some(0.0)).is_some()
    }

    /// The arcs from a label back to its end of the graph.
    pub(crate) fn trace(&self, pass: &Pass<'_>, mut vertex: usize, mut at: u32) -> Vec<usize> {
        let mut arcs = Vec::new();
        loop {
            let link = self.shelves[vertex].links[at as usize];
            if link.arc == NONE {
                return arcs;
            }
            arcs.push(link.arc as usize);
            let ends = pass.network.arcs[link.arc as usize];
            (vertex, at) = (ends[usize::from(self.side == BACKWARD)] as usize, link.parent);
        }
    }
}
