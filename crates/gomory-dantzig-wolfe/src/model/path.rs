//! A block that sends one amount from one node to another, priced as a shortest path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gomory_core::Col;

use super::block::{Block, Nonzeros};

/// Each row is a node, and each column an arc with 1 at its tail and -1 at its head.
pub(super) struct Path {
    source: usize,
    sink: usize,
    amount: f64,
    /// The tail, the head and the column of each arc, by tail, and where each node's arcs begin.
    arcs: Vec<[u32; 3]>,
    starts: Vec<usize>,
    distances: Vec<f64>,
    /// The arc by which each node was reached.
    steps: Vec<usize>,
    /// The bits of a distance, which order as it does, and a node.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Path {
    pub(super) fn new(block: &Block) -> Option<Self> {
        let rows = &block.rows;
        let mut ends =
            (0..rows.len()).filter(|&row| rows[row].lower != 0.0 || rows[row].upper != 0.0);
        let (one, other) = (ends.next()?, ends.next()?);
        let (source, sink) = if rows[one].lower > 0.0 { (one, other) } else { (other, one) };
        let amount = rows[source].lower;
        let is_balanced = [rows[source].upper, -rows[sink].lower, -rows[sink].upper] == [amount; 3];
        if ends.next().is_some()
            || !is_balanced
            || (amount.fract() != 0.0 && block.whole.contains(&true))
        {
            return None;
        }
        let arc = |column: usize| {
            let is_free = block.bounds[column].lower == 0.0 && block.bounds[column].upper >= amount;
            match *block.own.get(column) {
                [(tail, 1.0), (head, -1.0)] | [(head, -1.0), (tail, 1.0)] if is_free => {
                    Some([tail.index(), head.index(), column].map(|number| number as u32))
                }
                _ => None,
            }
        };
        let mut arcs = (0..block.len()).map(arc).collect::<Option<Vec<_>>>()?;
        arcs.sort_unstable_by_key(|[tail, _, column]| u64::from(*tail) << 32 | u64::from(*column));
        let starts = (0..=rows.len())
            .map(|node| arcs.partition_point(|arc| (arc[0] as usize) < node))
            .collect();
        let (distances, steps) = (vec![0.0; rows.len()], vec![0; rows.len()]);
        Some(Self {
            source,
            sink,
            amount,
            arcs,
            starts,
            distances,
            steps,
            queue: BinaryHeap::new(),
        })
    }

    /// The cheapest flow by Dijkstra's method, unless a cost is negative or there is no path.
    pub(super) fn solve(&mut self, costs: &[f64]) -> Option<Nonzeros> {
        if costs.iter().fold(false, |any, cost| any | (*cost < 0.0)) {
            return None;
        }
        self.distances.fill(f64::INFINITY);
        self.distances[self.source] = 0.0;
        self.queue.clear();
        self.queue.push(Reverse((0, self.source as u32)));
        loop {
            let Reverse((bits, node)) = self.queue.pop()?;
            let (distance, node) = (f64::from_bits(bits), node as usize);
            if node == self.sink {
                break;
            }
            if distance > self.distances[node] {
                continue;
            }
            for at in self.starts[node]..self.starts[node + 1] {
                let [_, head, column] = self.arcs[at];
                let further = distance + costs[column as usize].max(0.0);
                if further < self.distances[head as usize] {
                    (self.distances[head as usize], self.steps[head as usize]) = (further, at);
                    self.queue.push(Reverse((further.to_bits(), head)));
                }
            }
        }
        let (mut flow, mut node) = (Vec::new(), self.sink);
        while node != self.source {
            let [tail, _, column] = self.arcs[self.steps[node]];
            flow.push((Col::new(column as usize), self.amount));
            node = tail as usize;
        }
        flow.sort_unstable_by_key(|(col, _)| *col);
        Some(flow)
    }

    /// The price of each node's row that proves the last flow cheapest.
    pub(super) fn duals(&self) -> impl Iterator<Item = f64> {
        self.distances.iter().map(|distance| -distance.min(self.distances[self.sink]))
    }
}
