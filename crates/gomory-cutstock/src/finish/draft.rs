//! Puts labels and positions on patterns, and adds up a plan.

use crate::part::Part;
use crate::pattern::Mix;
use crate::{Layout, Piece, Plan, Problem, Proof, Run};

/// A plan to which one material after another is added.
#[derive(Clone)]
pub(crate) struct Draft<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) proof: Proof,
    layouts: Vec<Layout>,
    bound: f64,
    prices: Vec<f64>,
}

/// The pieces of one length that are still to be placed, each with its number, the next last.
type Queue = Vec<(usize, f64)>;

impl<'a> Draft<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            proof: Proof::Prices,
            layouts: Vec::new(),
            bound: 0.0,
            prices: vec![0.0; problem.pieces.len()],
        }
    }

    pub(crate) fn prove(&mut self, part: &Part, bound: f64, prices: &[f64]) {
        let unit = part.price_unit as f64;
        self.bound += unit * bound;
        for (pieces, price) in part.pieces.iter().zip(prices) {
            pieces.iter().for_each(|&piece| self.prices[piece] = unit * price);
        }
    }

    /// Adds the patterns of `mix`, each split into layouts wherever its labels change.
    pub(crate) fn add(&mut self, part: &Part, mix: &Mix, is_whole: bool) {
        let mut mix: Vec<_> = mix.iter().filter(|(pattern, _)| !pattern.is_empty()).collect();
        mix.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let mut made = vec![0.0; part.pieces.len()];
        for (pattern, rolls) in &mix {
            pattern.iter().for_each(|(item, count)| made[item] += rolls * count as f64);
        }
        let mut queues: Vec<Queue> =
            part.pieces.iter().zip(made).map(|(pieces, made)| self.queue(pieces, made)).collect();
        for (pattern, rolls) in mix {
            let (number, mut left) =
                (self.layouts.last().map_or(0, |last| last.pattern + 1), *rolls);
            while left > 0.0 {
                let lasts = |(item, count): (usize, u64)| {
                    let rolls = queues[item][queues[item].len() - 1].1 / count as f64;
                    if is_whole { rolls.floor().max(1.0) } else { rolls }
                };
                let rolls = pattern.iter().map(lasts).fold(left, f64::min);
                let mut runs = Vec::new();
                pattern.iter().for_each(|(item, count)| {
                    take(&mut queues[item], count, rolls, is_whole, &mut runs)
                });
                self.lay_out(part.stocks[pattern.bin], number, rolls, runs);
                left -= rolls;
            }
        }
    }

    /// Shares out `made` among `pieces`: each gets its least, then the rest of its quantity, and
    /// then its overrun, as far as that goes.
    fn queue(&self, pieces: &[usize], made: f64) -> Queue {
        let piece = |at: usize| &self.problem.pieces[at];
        let mut queue: Queue = pieces.iter().map(|&at| (at, piece(at).least() as f64)).collect();
        let mut surplus = (made - queue.iter().map(|entry| entry.1).sum::<f64>()).max(0.0);
        for limit in [|it: &Piece| it.quantity, Piece::most] {
            for (at, share) in &mut queue {
                let extra = surplus.min(limit(piece(*at)) as f64 - *share).max(0.0);
                (surplus, *share) = (surplus - extra, *share + extra);
            }
        }
        queue.retain(|entry| entry.1 > 0.0);
        queue.reverse();
        queue.iter_mut().take(1).for_each(|last| last.1 = f64::INFINITY);
        queue
    }

    fn lay_out(&mut self, stock: usize, pattern: usize, count: f64, mut runs: Vec<Run>) {
        let problem = self.problem;
        let mut next = problem.trim.0;
        for run in &mut runs {
            run.start = next;
            next += run.count * (problem.pieces[run.piece].length + problem.kerf);
        }
        let leftover = (problem.stocks[stock].length - problem.trim.1).saturating_sub(next);
        let keeps_offcut =
            leftover > 0 && problem.min_offcut.is_some_and(|least| leftover >= least);
        self.layouts.push(Layout { stock, count, pattern, runs, leftover, keeps_offcut });
    }

    pub(crate) fn into_plan(self) -> Plan {
        let Self { problem, proof, layouts, bound, prices } = self;
        let (mut cost, mut waste) = (0.0, 0.0);
        for layout in &layouts {
            let stock = &problem.stocks[layout.stock];
            let cut: u64 =
                layout.runs.iter().map(|run| run.count * problem.pieces[run.piece].length).sum();
            cost += layout.count * stock.price as f64;
            waste += layout.count
                * (stock.length - cut - if layout.keeps_offcut { layout.leftover } else { 0 })
                    as f64;
        }
        let patterns = layouts.last().map_or(0, |last| last.pattern + 1);
        let change_cost = patterns as f64 * problem.change_cost as f64;
        cost += change_cost;
        Plan { layouts, cost, change_cost, bound: bound.min(cost), waste, prices, proof }
    }
}

/// Takes `count` pieces for each of `rolls` rolls off `queue`. A whole roll may mix labels.
fn take(queue: &mut Queue, mut count: u64, rolls: f64, is_whole: bool, runs: &mut Vec<Run>) {
    while count > 0
        && let Some((piece, left)) = queue.last_mut()
    {
        let taken = if is_whole { count.min(*left as u64) } else { count };
        runs.push(Run { piece: *piece, count: taken, start: 0 });
        count -= taken;
        let used = taken as f64 * rolls;
        *left -= used;
        if *left <= if is_whole { 0.0 } else { 1e-12 * used.max(1.0) } {
            queue.pop();
        }
    }
}
