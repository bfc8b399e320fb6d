//! The choice of a branching: by past gains first, then by the master without pricing.

use gomory_core::{Bounds, Method, Monitor, Row};
use gomory_pivot::End;
use rustc_hash::FxHashMap;

use super::Frame;
use super::branch::Candidate;
use super::master::Master;
use super::node::{Decision, Node};

/// The candidates that are tried at a node, and the pivots that each side of one gets.
const TRIALS: usize = 8;
const TRIAL_PIVOTS: u64 = 25;

/// What trials of each branching gained for each unit of distance, down and up.
#[derive(Default)]
pub(super) struct History {
    rates: FxHashMap<[usize; 3], [f64; 2]>,
    mean: [f64; 2],
}

fn key(candidate: &Candidate) -> [usize; 3] {
    match candidate.decisions[0] {
        Decision::Written(col, _) => [usize::MAX, col.index(), 0],
        Decision::Copies(block, _) | Decision::Cell(block, ..) => [block, usize::MAX, 0],
        Decision::Component(block, component, _) => [block, component, 0],
        Decision::Pair(block, [one, other], _) => [block, one, other],
    }
}

fn distances(candidate: &Candidate) -> [f64; 2] {
    [candidate.fraction, 1.0 - candidate.fraction]
}

fn score([down, up]: [f64; 2]) -> f64 {
    down.max(1e-6) * up.max(1e-6)
}

impl History {
    fn expected(&self, candidate: &Candidate) -> f64 {
        let rates = self.rates.get(&key(candidate)).unwrap_or(&self.mean);
        let distances = distances(candidate);
        score([0, 1].map(|side| rates[side].max(1e-3) * distances[side]))
    }

    fn record(&mut self, candidate: &Candidate, gains: [f64; 2]) {
        let distances = distances(candidate);
        let new = [0, 1].map(|side| gains[side] / distances[side]);
        let count = self.rates.len() as f64;
        let rates = self.rates.entry(key(candidate)).or_insert(new);
        for side in 0..2 {
            rates[side] = rates[side].midpoint(new[side]);
            self.mean[side] += (new[side] - self.mean[side]) / (count + 1.0);
        }
    }

    /// The children of the best candidate, the more promising first.
    pub(super) fn choose<T>(
        &mut self,
        mut candidates: Vec<Candidate>,
        (frame, node, master): (&Frame, &Node<T>, &Master<T>),
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> [Node<T>; 2] {
        let children = |candidate: &Candidate| {
            candidate.decisions.each_ref().map(|decision| node.child(decision, frame))
        };
        candidates.sort_by(|one, other| self.expected(other).total_cmp(&self.expected(one)));
        candidates.truncate(TRIALS);
        let mut best = (f64::NEG_INFINITY, 0, candidates[0].fraction > 0.5);
        if candidates.len() > 1 {
            let most = (cutoff - master.objective()).min(master.objective().abs().max(1.0));
            for (at, candidate) in candidates.iter().enumerate() {
                let gains = children(candidate)
                    .map(|child| gain(master, &child, monitor).clamp(0.0, most.max(0.0)));
                self.record(candidate, gains);
                if score(gains) > best.0 {
                    best = (score(gains), at, gains[1] <= gains[0]);
                }
            }
        }
        let [down, up] = children(&candidates[best.1]);
        if best.2 { [up, down] } else { [down, up] }
    }
}

/// How much the master's objective rises in `child` within a few pivots. It is no bound.
fn gain<T>(master: &Master<T>, child: &Node<T>, monitor: &mut Monitor<'_>) -> f64 {
    let mut program = master.program.clone();
    for (col, _) in master.found().filter(|(_, mix)| !child.admits(&mix[0])) {
        program.set_column_bounds(col, Bounds::exactly(0.0));
    }
    for (col, &bounds) in child.written.iter().enumerate() {
        program.set_column_bounds(gomory_core::Col::new(col), bounds);
    }
    for (block, side) in child.sides.iter().enumerate() {
        program.set_row_bounds(Row::new(master.layout.links + block), side.copies);
    }
    program.set_pivot_limit(Some(TRIAL_PIVOTS));
    let mut quiet = monitor.quiet();
    let end = program.solve_written(Method::Dual, &mut quiet);
    *monitor.stats_mut() += quiet.stats();
    let objective = program.simplex().sense().sign() * program.simplex().objective();
    if end == End::Infeasible { f64::INFINITY } else { objective - master.objective() }
}
