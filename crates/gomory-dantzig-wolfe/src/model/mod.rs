//! Decomposition of a written model, whose blocks this crate prices by itself.

mod answer;
mod block;
mod checkpoint;
mod detect;
mod general;
mod knapsack;
mod path;
mod quota;
mod remote;
mod split;
mod structure;
mod wire;
mod worker;

use gomory_core::{Limit, Method, Model, Monitor, Step};

pub use self::answer::{Answer, Outcome, Solution, Summary, Unbounded};
use self::remote::Remote;
use self::split::Split;
pub use self::structure::Structure;
use crate::engine::{self, State};
use crate::{Error, Options};

/// Solves `model` by its blocks, with the default options and no limit.
pub fn solve(model: &Model, structure: &Structure) -> Result<Answer, Error> {
    solve_with(model, structure, &Options::default(), &mut Monitor::default())
}

/// Solves `model` by its blocks. The answer is in its own columns and rows, and was checked on it.
///
/// A process that only serves the leader of its [`Options::workers`] ends as cancelled.
pub fn solve_with(
    model: &Model,
    structure: &Structure,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    model.validate()?;
    if structure.row_count() != model.row_count() {
        return Err(Error::Misfit { rows: model.row_count() });
    }
    let start = options.checked_start(model.column_count())?;
    let split = Split::new(model, structure, options.relax);
    let summary = Summary::of(&split, options.convexity);
    let Some(mut remote) = Remote::start(&split, options) else {
        let bound = model.sense().sign() * f64::NEG_INFINITY;
        return Ok(Answer {
            outcome: Outcome::Stopped { reason: Limit::Cancelled, bound },
            summary,
        });
    };
    monitor.trace(Step::Note, || summary.to_string());

    let mut state = State::default();
    if let Some(saved) = options.checkpoints.resumed() {
        checkpoint::load(saved, &split, options.convexity, &mut state)?;
    }
    if let Some(values) = start {
        split.begin_at(values, options.convexity, &mut state);
    }
    state.centre = first_prices(&split, monitor);
    let end = engine::solve(&split.frame, &mut remote, state, options, monitor)?;
    Ok(Answer { outcome: answer::checked(end, &split, &mut remote, monitor), summary })
}

/// The duals of the plain linear program, which lie near those of a small integer program's master.
fn first_prices(split: &Split<'_>, monitor: &Monitor<'_>) -> Option<Vec<f64>> {
    /// Beyond this many rows the plain program is no longer the cheaper one.
    const MOST_ROWS: usize = 5000;
    let (model, frame) = (split.model, &split.frame);
    let has_twins = split.kinds.iter().any(|kind| kind.members.len() > 1);
    if frame.is_linear || has_twins || model.row_count() > MOST_ROWS {
        return None;
    }
    let mut simplex = gomory_pivot::Simplex::new(model).ok()?;
    simplex.set_pivot_limit(Some(10 * model.row_count() as u64));
    let end = simplex.solve(Method::Auto, &mut monitor.quiet());
    let mut prices: Vec<_> =
        split.linking.iter().map(|&row| model.sense().sign() * simplex.duals()[row]).collect();
    prices.resize(frame.written.row_count(), 0.0);
    (end == gomory_pivot::End::Optimal).then_some(prices)
}
