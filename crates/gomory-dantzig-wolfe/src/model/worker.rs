//! One block as a part of the batch: it reads a question, and solves with the method that suits it.

use std::cell::RefCell;

use gomory_core::{Clock, Prices, Row, Search};
use gomory_master::Part;

use super::block::{Block, Kind, Nonzeros, Task};
use super::general::General;
use super::knapsack::Knapsack;
use super::path::Path;
use super::wire::{self, Reader};
use crate::Rules;

/// The share of its terms' size below which an entry is the round-off of a zero.
const CANCELLED: f64 = 8.0 * f64::EPSILON;

thread_local! {
    /// Zeros for each of the master's rows, in which entries and their sizes are added up.
    static SUMS: RefCell<Vec<[f64; 2]>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Worker<'a> {
    block: &'a Block,
    number: usize,
    links: usize,
    /// Whether the answer will come with duals, whose check on the model covers all pricing.
    is_linear: bool,
    /// Whether a column has no end, so that a speck of a cost makes the block unbounded.
    is_open: bool,
    knapsack: Option<Box<Knapsack>>,
    path: Option<Box<Path>>,
    /// Built when it is first needed.
    general: Option<General>,
    cases: Vec<Rules>,
    first_case: usize,
    /// The case that the solvers are set up for.
    current: Option<usize>,
    costs: Vec<f64>,
    points: Vec<Nonzeros>,
    rays: Vec<Nonzeros>,
    /// The one point of the last reply, if that was all of it.
    last: Option<Nonzeros>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(
        Kind { block, members }: &'a Kind,
        number: usize,
        frame: (usize, bool),
    ) -> Self {
        let (links, is_linear) = frame;
        let is_open = block.bounds.iter().any(|bounds| (bounds.upper - bounds.lower).is_infinite());
        let knapsack = Knapsack::new(block, members.len() > 1).map(Box::new);
        let (cases, costs, points, rays) = Default::default();
        let path = Path::new(block).map(Box::new);
        Self {
            block,
            number,
            links,
            is_linear,
            is_open: is_open && !is_linear && knapsack.is_none(),
            knapsack,
            path,
            general: None,
            cases,
            first_case: 0,
            current: None,
            costs,
            points,
            rays,
            last: None,
        }
    }

    /// Solves one case at the present costs. Says how well, and whether it was as a path.
    fn solve(&mut self, case: usize, threshold: f64, clock: &Clock) -> (Search, bool) {
        let (block, rules, task) =
            (self.block, &self.cases[case], Task { costs: &self.costs, threshold, clock });
        if self.current.replace(case) != Some(case) {
            self.knapsack.iter_mut().for_each(|knapsack| knapsack.restrict(block, rules));
            self.general.take_if(|general| !general.restrict(block, rules));
        }
        self.points.clear();
        self.rays.clear();
        if !self.costs.iter().fold(true, |all, cost| all & cost.is_finite()) {
            return (Search::Heuristic, false);
        }
        if let Some(knapsack) = &mut self.knapsack {
            return (knapsack.solve(task, &mut self.points), false);
        }
        if let Some(flow) =
            self.path.as_mut().filter(|_| rules.is_empty()).and_then(|path| path.solve(task.costs))
        {
            self.points.push(flow);
            return (Search::Exact, true);
        }
        let general = self
            .general
            .get_or_insert_with(|| General::new(block, rules, task.costs, self.is_linear));
        (general.solve(task, &mut self.points, &mut self.rays), false)
    }

    fn price(&mut self, thresholds: &[f64], reply: &mut Vec<f64>, clock: &Clock) {
        for case in 0..self.cases.len() {
            let (search, _) = self.solve(case, thresholds[self.first_case + case], clock);
            wire::write_search(reply, search);
            let is_alone = self.cases.len() == 1 && self.points.len() == 1 && self.rays.is_empty();
            if is_alone && self.last.as_ref() == self.points.first() {
                reply.push(wire::SAME);
                continue;
            }
            reply.push((self.points.len() + self.rays.len()) as f64);
            self.points.iter().for_each(|point| self.write_piece(reply, point, false));
            self.rays.iter().for_each(|ray| self.write_piece(reply, ray, true));
            self.last = self.points.pop().filter(|_| is_alone);
        }
    }

    fn write_piece(&self, reply: &mut Vec<f64>, components: &Nonzeros, is_ray: bool) {
        let cost =
            components.iter().map(|(col, value)| self.block.costs[col.index()] * value).sum();
        reply.extend([f64::from(is_ray), cost]);
        SUMS.with_borrow_mut(|sums| {
            sums.resize(sums.len().max(self.links), [0.0; 2]);
            let mut entries: Vec<(Row, f64)> = Vec::new();
            for (col, value) in components {
                for &(row, entry) in self.block.links.get(col.index()) {
                    let [sum, size] = &mut sums[row.index()];
                    if *size == 0.0 {
                        entries.push((row, 0.0));
                    }
                    *sum += entry * value;
                    *size += (entry * value).abs();
                }
            }
            entries.sort_unstable_by_key(|(row, _)| *row);
            entries.retain_mut(|(row, entry)| {
                let [sum, size] = std::mem::take(&mut sums[row.index()]);
                *entry = sum;
                sum.abs() > CANCELLED * size
            });
            wire::write_sparse(reply, &entries);
        });
        wire::write_sparse(reply, components);
    }

    /// Whether the block has a solution, then the prices of its rows or its Farkas ray.
    fn write_duals(&mut self, reply: &mut Vec<f64>, clock: &Clock) {
        let (_, is_path) = self.solve(0, f64::NEG_INFINITY, clock);
        if let Some(path) = self.path.as_ref().filter(|_| is_path) {
            reply.extend([1.0].into_iter().chain(path.duals()));
        } else if let Some((is_feasible, duals)) = self.general.as_ref().and_then(General::duals) {
            reply.extend([is_feasible.into()].into_iter().chain(duals));
        }
    }
}

impl Part for Worker<'_> {
    fn answer(&mut self, question: &[f64], reply: &mut Vec<f64>, clock: &Clock) {
        if question[0] == wire::RESTRICT {
            let mut part = Reader(&question[question[1 + self.number] as usize..]);
            self.first_case = part.number() as usize;
            if let Some(count) = part.count() {
                (self.cases, self.current) = ((0..count).map(|_| part.rules()).collect(), None);
            }
            return;
        }
        if self.cases.is_empty() {
            return;
        }
        let (prices, thresholds) = question[2..].split_at(self.links);
        let prices = Prices::new(prices, question[1]);
        self.block.reduce(prices, &mut self.costs);
        if self.is_open {
            self.block.drop_noise(prices, &mut self.costs);
        }
        match (question[0], &mut self.knapsack) {
            (wire::PRICE, _) => self.price(thresholds, reply, clock),
            (wire::DUALS, _) => self.write_duals(reply, clock),
            (wire::PROBE, Some(knapsack)) if self.current.is_some() => {
                reply.extend(knapsack.probe(&self.costs).as_flattened())
            }
            _ => {}
        }
    }
}
