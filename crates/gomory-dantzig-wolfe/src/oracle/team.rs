//! The caller's pricers as one batch. Payloads are no numbers, so they travel beside its messages.

use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};

use gomory_core::tolerance::CHECK;
use gomory_core::{Clock, Prices, Ray, Search, check};
use gomory_master::{Batch, Part};

use super::pricer::{Pricer, Proposal, Request};
use crate::blocks::{Blocks, Findings, Question};
use crate::frame::{Frame, Plan};
use crate::{Error, Options, Rules};

/// A pricer, with its cases.
pub(super) struct Slot<'a, T> {
    pricer: &'a mut dyn Pricer<T>,
    cases: Vec<Case<T>>,
}

struct Case<T> {
    rules: Rules,
    threshold: f64,
    search: Search,
    found: Vec<Proposal<T>>,
}

impl<'a, T> Slot<'a, T> {
    pub(super) fn new(pricer: &'a mut dyn Pricer<T>) -> Self {
        Self { pricer, cases: Vec::new() }
    }
}

fn open<'a, 'b, T>(slot: &'a Mutex<Slot<'b, T>>) -> MutexGuard<'a, Slot<'b, T>> {
    slot.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Seat<'a, 'b, T>(&'a Mutex<Slot<'b, T>>);

impl<T: Send> Part for Seat<'_, '_, T> {
    fn answer(&mut self, question: &[f64], _: &mut Vec<f64>, clock: &Clock) {
        let Slot { pricer, cases } = &mut *open(self.0);
        let (prices, is_thorough) = (Prices::new(&question[2..], question[0]), question[1] > 0.0);
        for Case { rules, threshold, search, found } in cases {
            *search = pricer.price(
                &Request { prices, rules, threshold: *threshold, is_thorough, clock },
                found,
            );
        }
    }
}

pub(super) struct Team<'a, 'b, T> {
    slots: &'a [Mutex<Slot<'b, T>>],
    frame: &'a Frame,
    batch: Batch<Seat<'a, 'b, T>>,
}

impl<'a, 'b, T: Send> Team<'a, 'b, T> {
    pub(super) fn start(
        slots: &'a [Mutex<Slot<'b, T>>],
        frame: &'a Frame,
        options: &Options,
    ) -> Self {
        let batch = Batch::start(slots.len(), &options.workers.clone().alone(), |block| {
            Seat(&slots[block])
        });
        Self { slots, frame, batch: batch.expect("a process that is alone leads") }
    }
}

impl<T: Send> Blocks for Team<'_, '_, T> {
    type Payload = T;

    fn restrict(&mut self, cases: &[Vec<Rc<Rules>>], _: &Clock) {
        let case = |rules: &Rc<Rules>| Case {
            rules: Rules::clone(rules),
            threshold: 0.0,
            search: Search::Heuristic,
            found: Vec::new(),
        };
        for (slot, cases) in self.slots.iter().zip(cases) {
            open(slot).cases = cases.iter().map(case).collect();
        }
    }

    fn accept(&self, plan: Plan<T>, _: &Clock) -> Result<Option<Plan<T>>, Error> {
        let (frame, plan) = (self.frame, super::solution::merged(plan, self.frame, true));
        if !plan.is_feasible(frame) {
            return Ok(None);
        }
        let (cost, step) = (plan.objective(frame) - frame.written.offset(), frame.step.abs());
        let off = (cost - step * (cost / step).round()).abs();
        if off > CHECK * cost.abs().max(step) {
            return Err(Error::CostStep { cost, step });
        }
        Ok(Some(plan))
    }

    fn is_endless(&self, ray: &Plan<T>) -> bool {
        let (model, rates) = ray.written_out(self.frame);
        check::unbounded(&model, &Ray::new(rates.into())).is_ok()
    }

    fn price(&mut self, question: Question<'_>, found: &mut Findings<T>) -> Result<(), Error> {
        let Question { prices, thresholds, is_thorough, clock } = question;
        let mut thresholds = thresholds.iter();
        for slot in self.slots {
            open(slot)
                .cases
                .iter_mut()
                .zip(&mut thresholds)
                .for_each(|(case, threshold)| case.threshold = *threshold);
        }
        self.batch
            .ask(&[&[prices.cost_weight(), is_thorough.into()], prices.as_slice()].concat(), clock);
        for (block, slot) in self.slots.iter().enumerate() {
            for case in &mut open(slot).cases {
                let first = found.pieces.len();
                for proposal in case.found.drain(..) {
                    let claim = proposal.claim;
                    let piece = proposal.into_piece(block, self.frame)?;
                    let terms = piece.entries.iter().map(|(row, entry)| entry * prices[row]);
                    let terms = terms.chain([-prices.cost_weight() * piece.cost]);
                    let (gain, size) =
                        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
                    gomory_pivot::Error::check_claim(claim, gain, size)
                        .map_err(|error| Error::Block { block, fault: error.to_string() })?;
                    match case.rules.broken(&piece.components, piece.is_ray) {
                        None => found.pieces.push(Rc::new(piece)),
                        Some(rule) if case.search == Search::Exact => {
                            let fault =
                                format!("its exact pricer broke a rule of a branching: {rule}");
                            return Err(Error::Block { block, fault });
                        }
                        Some(_) => {}
                    }
                }
                // With nothing returned, an exact search says only that nothing is of use.
                let is_silent = case.search == Search::Exact && found.pieces.len() == first;
                let is_bounded = is_silent && case.threshold.is_finite();
                let search = if is_bounded { Search::Bounded(case.threshold) } else { case.search };
                found.cases.push((search, first..found.pieces.len()));
            }
        }
        Ok(())
    }
}
