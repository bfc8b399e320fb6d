//! Decomposition of a written model, whose blocks this crate prices by itself.

mod answer;
mod block;
mod checkpoint;
mod detect;
mod general;
mod knapsack;
mod lazy;
mod merit;
mod path;
mod quota;
mod remote;
mod split;
mod structure;
mod wire;
mod worker;

use std::borrow::Cow;

use gomory_core::{Limit, Method, Model, Monitor, Step, check};
use gomory_master::Checkpoint;

pub use self::answer::{Answer, Outcome, Solution, Summary, Unbounded};
use self::remote::Remote;
use self::split::Split;
pub use self::structure::Structure;
use crate::engine;
use crate::frame::State;
use crate::{Error, Options};

/// From this size, a coefficient of an integer column may be worth shrinking.
const BIG_M: f64 = 1e4;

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
    model.refuse_disjunctions("Dantzig-Wolfe decomposition")?;
    if structure.row_count() != model.row_count() {
        return Err(Error::Misfit { rows: model.row_count() });
    }
    let mut start = options.checked_start(model.column_count())?.map(<[f64]>::to_vec);
    let (mut options, mut last) = (Cow::Borrowed(options), None::<Answer>);
    let is_big = |(_, col, a): (_, _, f64)| a.abs() >= BIG_M && model.is_integer(col);
    let tight =
        (!options.relax && model.entries().any(is_big)).then(|| gomory_presolve::tighten(model));
    for relaxed in lazy::relaxations(tight.as_ref().unwrap_or(model), structure) {
        let split = Split::new(model, &relaxed, structure, options.relax);
        let answer = attempt(&split, &options, start.as_deref(), monitor)?;
        let is_open = matches!(answer.outcome, Outcome::Feasible { .. } | Outcome::Stopped { .. });
        if let Some(best) = answer.outcome.solution() {
            start = Some(best.values().to_vec());
        }
        let is_poorer = is_open && answer.outcome.solution().is_none();
        last = last.filter(|last| is_poorer && last.outcome.solution().is_some()).or(Some(answer));
        if !is_open || monitor.stopped_by() != Some(Limit::Numerical) {
            break;
        }
        monitor.trace(Step::Note, || "round-off or a huge bound is in the way of a proof".into());
        // The other ranks have left with the first batch, and the checkpoint is in `start`.
        let Options { workers, checkpoints, .. } = options.to_mut();
        *workers = workers.clone().alone();
        *checkpoints = checkpoints.clone().resume(Checkpoint::default());
    }
    Ok(last.expect("the last relaxation is the model itself"))
}

/// Solves one relaxation, and checks on the model what comes of it.
fn attempt(
    split: &Split<'_>,
    options: &Options,
    start: Option<&[f64]>,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    let summary = Summary::of(split, options.convexity);
    let Some(mut remote) = Remote::start(split, options) else {
        let bound = split.model.sense().sign() * f64::NEG_INFINITY;
        monitor.give_up(Limit::Cancelled);
        let outcome = Outcome::Stopped { reason: Limit::Cancelled, bound };
        return Ok(Answer { outcome, summary });
    };
    monitor.trace(Step::Note, || summary.to_string());

    let mut state = State::default();
    if let Some(saved) = options.checkpoints.resumed() {
        checkpoint::load(saved, split, options.convexity, &mut state)?;
    }
    if let Some(values) = start {
        split.begin_at(values, options.convexity, &mut state);
    }
    let witness =
        options.audit.as_ref().and_then(|values| check::solution(split.model, values).ok());
    state.witness = witness.map(|values| split.plan(&values));
    state.centre = first_prices(split, monitor);
    let end = engine::solve(&split.frame, &mut remote, state, options, monitor)?;
    Ok(Answer { outcome: answer::checked(end, split, &mut remote, monitor), summary })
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
