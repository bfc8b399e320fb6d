//! The master's hold on a model's blocks, which may live on other threads or processes.

use std::rc::Rc;

use gomory_core::{Bounds, Clock, Col, IdVec, Model, Monitor, Prices, Ray, check};
use gomory_master::{Batch, Checkpoints};

use super::checkpoint;
use super::split::Split;
use super::wire::{self, Reader};
use super::worker::Worker;
use crate::blocks::{Blocks, Findings, Question};
use crate::frame::{Piece, Plan, State};
use crate::{Error, Options, Rules};

pub(super) struct Remote<'a> {
    split: &'a Split<'a>,
    checkpoints: &'a Checkpoints,
    batch: Batch<Worker<'a>>,
    /// What each block was last told, and the last piece that it sent.
    cases: Vec<Vec<Rc<Rules>>>,
    last: Vec<Option<Rc<Piece<()>>>>,
}

fn question(kind: f64, prices: Prices<'_>, thresholds: &[f64]) -> Vec<f64> {
    [&[kind, prices.cost_weight()], prices.as_slice(), thresholds].concat()
}

/// A checked solution with the integers of `values`, whose other columns are solved for again.
fn polished(model: &Model, values: Vec<f64>, clock: &Clock) -> Option<IdVec<Col, f64>> {
    let solved = || {
        model.columns().find(|&col| !model.is_integer(col))?;
        let mut fixed = model.clone();
        for col in model.columns().filter(|&col| model.is_integer(col)) {
            fixed.set_column_bounds(col, Bounds::exactly(values[col.index()]));
        }
        fixed.relax();
        let mut solver = gomory_lp::Solver::borrowing(&fixed, gomory_lp::Options::default());
        let best = solver.solve_with(&mut Monitor::on(clock.clone())).ok()?.into_solution()?;
        check::solution(model, best.values()).ok()
    };
    solved().or_else(|| check::solution(model, &values).ok())
}

impl<'a> Remote<'a> {
    /// `None` on a process that has served the leader.
    pub(super) fn start(split: &'a Split<'a>, options: &'a Options) -> Option<Self> {
        let (count, links) = (split.kinds.len(), split.frame.written.row_count());
        let is_linear = split.frame.is_linear;
        let batch = Batch::start(count, &options.workers, |number| {
            Worker::new(&split.kinds[number], number, (links, is_linear))
        })?;
        Some(Self {
            split,
            checkpoints: &options.checkpoints,
            batch,
            cases: vec![Vec::new(); count],
            last: vec![None; count],
        })
    }

    /// A price for each row of the model: `prices` for the linking rows, and each block's own duals
    /// at those. If a block has no solution, its Farkas ray alone.
    pub(super) fn duals(&mut self, prices: Prices<'_>, clock: &Clock) -> Vec<f64> {
        let mut duals = vec![0.0; self.split.model.row_count()];
        self.split
            .linking
            .iter()
            .zip(prices.as_slice())
            .for_each(|(row, price)| duals[row.index()] = *price);
        let replies = self.batch.ask(&question(wire::DUALS, prices, &[]), clock);
        for (kind, reply) in self.split.kinds.iter().zip(replies) {
            let Some((&is_feasible, own)) = reply.split_first() else { continue };
            if is_feasible == 0.0 {
                duals.fill(0.0);
            }
            for member in &kind.members {
                member.rows.iter().zip(own).for_each(|(row, dual)| duals[row.index()] = *dual);
            }
            if is_feasible == 0.0 {
                break;
            }
        }
        duals
    }
}

impl Blocks for Remote<'_> {
    type Payload = ();

    fn restrict(&mut self, cases: &[Vec<Rc<Rules>>], clock: &Clock) {
        let mut message = vec![wire::RESTRICT; 1 + cases.len()];
        let mut first_case = 0;
        for (block, (new, old)) in cases.iter().zip(&mut self.cases).enumerate() {
            message[1 + block] = message.len() as f64;
            message.push(first_case as f64);
            first_case += new.len();
            if new == old {
                message.push(wire::SAME);
            } else {
                message.push(new.len() as f64);
                new.iter().for_each(|rules| wire::write_rules(&mut message, rules));
                old.clone_from(new);
            }
        }
        self.batch.ask(&message, clock);
    }

    fn price(&mut self, asked: Question<'_>, found: &mut Findings<()>) -> Result<(), Error> {
        let replies =
            self.batch.ask(&question(wire::PRICE, asked.prices, asked.thresholds), asked.clock);
        for (block, (reply, last)) in replies.iter().zip(&mut self.last).enumerate() {
            let mut reply = Reader(reply);
            for _ in &self.cases[block] {
                let (search, first) = (reply.search(), found.pieces.len());
                match reply.count() {
                    Some(count) => {
                        found.pieces.extend((0..count).map(|_| Rc::new(reply.piece(block))))
                    }
                    None => found.pieces.extend(last.take()),
                }
                *last = found.pieces.get(first).cloned();
                found.cases.push((search, first..found.pieces.len()));
            }
        }
        Ok(())
    }

    fn probe(&mut self, prices: Prices<'_>, clock: &Clock) -> Vec<Vec<[f64; 2]>> {
        let replies = self.batch.ask(&question(wire::PROBE, prices, &[]), clock);
        replies.iter().map(|reply| reply.as_chunks().0.to_vec()).collect()
    }

    fn accept(&self, plan: Plan<()>, clock: &Clock) -> Result<Option<Plan<()>>, Error> {
        let values = polished(self.split.model, self.split.values(&plan, false), clock);
        Ok(values.map(|values| self.split.plan(&values)))
    }

    fn is_endless(&self, ray: &Plan<()>) -> bool {
        check::unbounded(self.split.model, &Ray::new(self.split.values(ray, true).into())).is_ok()
    }

    fn keep(&self, state: &State<()>, is_last: bool) {
        let fill = |saved: &mut _| checkpoint::fill(saved, self.split, state);
        if is_last { self.checkpoints.save(fill) } else { self.checkpoints.offer(fill) }
    }
}
