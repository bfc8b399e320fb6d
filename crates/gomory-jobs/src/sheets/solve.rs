//! The materials of one order, solved in turn under one clock.

use std::ops::ControlFlow;

use gomory::formats::sheets::{Batch, Order};
use gomory::sheets::{self, Error, Options, Plan, Shortage, solve_with};
use gomory::{Limit, Monitor, Observer, Progress, Step};

/// The steps that more than two materials share, if there is no time limit.
const SHARED_WORK: f64 = 6e9;

/// A plan for each batch, or the batches that cannot be cut. The bound is in the order's money.
pub(crate) type Outcome = gomory::Outcome<Vec<Plan>, Vec<(usize, Shortage)>, ()>;

/// Each material gets a share of the time that is left. The small ones go first, as they are likely
/// to be proven and to leave their time to the others.
pub(super) fn all(order: &Order, gap: f64, monitor: &mut Monitor<'_>) -> Result<Outcome, Error> {
    let (batches, money) = (order.batches(), order.list().scales().1);
    let options = Options::default().gap(gap).shown_money(money);
    let mut turns = Vec::from_iter(0..batches.len());
    turns.sort_by_key(|&at| size(&batches[at]));
    let whole: u64 = batches.iter().map(size).sum();
    let (mut left, mut before) = (whole, (Some(0.0), 0.0));
    let (mut plans, mut shortages, mut stopped, mut is_proven) =
        (Vec::new(), Vec::new(), None, true);
    for at in turns {
        let (own, mut options, clock) = (size(&batches[at]), options.clone(), monitor.clock());
        let mut part = Monitor::on(clock.clone());
        match clock.remaining() {
            Some(time) if own < left => {
                part = part.time_limit(clock.elapsed() + time.mul_f64(own as f64 / left as f64));
            }
            None if batches.len() > 2 => {
                options = options.work_limit((SHARED_WORK * own as f64 / whole as f64) as u64);
            }
            _ => {}
        }
        left -= own;
        let mut relay =
            Relay { monitor: &mut *monitor, before: (before.0.filter(|_| left == 0), before.1) };
        let mut part = part.observer(&mut relay);
        let outcome = solve_with(&batches[at].problem, &options, &mut part)?;
        let (stats, reason) = (part.stats(), part.stopped_by());
        *monitor.stats_mut() += stats;
        if !matches!(outcome, sheets::Outcome::Optimal(_)) {
            is_proven = false;
            reason.into_iter().for_each(|reason| monitor.give_up(reason));
        }
        match outcome {
            sheets::Outcome::Optimal(best) | sheets::Outcome::Feasible { best, .. } => {
                before = (
                    before.0.map(|it| it + best.cost() as f64 / money),
                    before.1 + best.bound() as f64 / money,
                );
                plans.push((at, best));
            }
            sheets::Outcome::Infeasible(shortage) => shortages.push((at, shortage)),
            sheets::Outcome::Stopped { reason, .. } => (stopped, before.0) = (Some(reason), None),
            _ => stopped = Some(Limit::Numerical),
        }
    }
    plans.sort_by_key(|it| it.0);
    shortages.sort_by_key(|it| it.0);
    let best = Vec::from_iter(plans.into_iter().map(|it| it.1));
    Ok(match stopped {
        _ if !shortages.is_empty() => Outcome::Infeasible(shortages),
        Some(reason) => Outcome::Stopped { reason, bound: before.1 },
        None if is_proven => Outcome::Optimal(best),
        None => Outcome::Feasible { best, bound: before.1 },
    })
}

/// How much work a batch deserves. Copies of a part add less than new parts do.
fn size(batch: &Batch) -> u64 {
    batch.problem.parts.iter().map(|part| 1 + part.quantity.isqrt().min(100)).sum()
}

/// Tells the monitor of the whole order how the solve of one material goes.
struct Relay<'a, 'b> {
    monitor: &'a mut Monitor<'b>,
    /// The cost of all other materials, if they have plans, and the bound of those that have.
    before: (Option<f64>, f64),
}

impl Observer for Relay<'_, '_> {
    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        let objective = progress.objective.zip(self.before.0).map(|(own, others)| own + others);
        let bound = progress.bound.map(|own| own + self.before.1);
        // The two monitors share the switch that ends a solve.
        let _ = self.monitor.report(progress.stage, objective, bound);
        ControlFlow::Continue(())
    }

    fn wants_steps(&self) -> bool {
        self.monitor.is_tracing()
    }

    fn step(&mut self, step: Step, text: &str) {
        self.monitor.trace(step, || text.to_owned());
    }
}
