//! The interior point method, by name or when the simplex method crawls, and its way to a basis.

use gomory_core::{Clock, Farkas, Limit, Method, Model, Monitor, Outcome, check, safe};
use gomory_interior::{Analysis, End as Path, Iterate};
use gomory_pivot::{End, Simplex};

use super::Found;
use crate::{Error, Options};

/// With fewer rows, no simplex method crawls for long.
const FEW_ROWS: usize = 400;
/// The simplex method's work, for each entry and row, before the factor is worth measuring.
const FIRST_WORK: u64 = 600;
/// Below this work in all, no change of method saves what it costs.
const LEAST_WORK: u64 = 30_000_000;
/// The share of the interior point method's work that the simplex method may spend first.
const PATIENCE: f64 = 0.2;
/// The same where its entering columns have this share of nonzeros, as then it seldom wins.
const DENSE_PATIENCE: f64 = 0.05;
const DENSE_COLUMNS: f64 = 0.03;
/// The largest factor that is chosen unasked, in bytes.
const MEMORY: usize = 1 << 30;

/// Solves in a kernel that has not solved yet, by whichever method proves the faster.
///
/// The simplex method begins. Once its counted work is a share of what the interior point method
/// would take, that method runs, and the kernel goes on from its crossover. A tree search can
/// solve its root so. As with [`Simplex::solve`], the check of the answer is left to the caller.
pub fn solve_root(simplex: &mut Simplex, threads: usize, monitor: &mut Monitor<'_>) -> End {
    race(simplex, threads, monitor).0
}

/// An unchecked answer by [`solve_root`], from a kernel that holds `model`.
pub(super) fn solve_by_either(
    model: &Model,
    simplex: &mut Simplex,
    threads: usize,
    monitor: &mut Monitor<'_>,
) -> Found {
    let (end, last) = race(simplex, threads, monitor);
    Found::held(model, simplex, end).or_at_a_limit(model, last.map(|last| last.solution))
}

/// How the kernel ended, and where the interior point method did if it ran.
fn race(
    simplex: &mut Simplex,
    threads: usize,
    monitor: &mut Monitor<'_>,
) -> (End, Option<Iterate>) {
    if simplex.row_count() < FEW_ROWS || monitor.is_tracing() {
        return (simplex.solve(Method::Auto, monitor), None);
    }
    let lengths = (0..simplex.column_count()).map(|col| simplex.column(crate::Col::new(col)).len());
    let first = LEAST_WORK.max(FIRST_WORK * (lengths.sum::<usize>() + simplex.row_count()) as u64);
    if let Some(end) = simplex.solve_within(Method::Auto, first, allowed_work, monitor) {
        return (end, None);
    }
    let settings = gomory_interior::Options::default().memory(MEMORY).threads(threads);
    let last = gomory_interior::solve_with(&simplex.to_model(), &settings, monitor).ok();
    last.iter().for_each(|last| cross_over(simplex, last, monitor));
    (simplex.solve(Method::Auto, monitor), last)
}

fn allowed_work(simplex: &Simplex, clock: &Clock) -> u64 {
    let (model, settings) =
        (simplex.to_model(), gomory_interior::Options::default().memory(MEMORY));
    let analysis = Analysis::new(&model, &settings, clock);
    let patience = if simplex.column_density() > DENSE_COLUMNS { DENSE_PATIENCE } else { PATIENCE };
    analysis.map_or(u64::MAX, |analysis| (patience * analysis.work() as f64) as u64)
}

/// A limit that stops the crossover stops the solve after it too.
fn cross_over(simplex: &mut Simplex, last: &Iterate, monitor: &mut Monitor<'_>) {
    if matches!(last.end, Path::Converged | Path::Stalled) {
        _ = simplex.crossover(last.solution.values(), last.solution.duals(), monitor);
    }
}

/// An unchecked answer by the interior point method. Where that finds no optimum and no Farkas
/// proof, the simplex method finds the certificate.
pub(super) fn solve(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Found, Error> {
    let settings = gomory_interior::Options::default().threads(options.threads);
    let last = match gomory_interior::solve_with(model, &settings, monitor) {
        Ok(last) => last,
        Err(gomory_interior::Error::Stopped(reason)) => return Ok(Found::stopped(model, reason)),
        Err(error) => return Err(error.into()),
    };
    let best = &last.solution;
    let bound = if options.crossover { f64::NAN } else { safe::bound(model, best.duals()) };
    match last.end {
        Path::Diverged => {
            let sign = model.sense().sign();
            let proof = Farkas::new(best.duals().iter().map(|y| sign * y).collect());
            if check::infeasible(model, &proof).is_ok() {
                return Ok(Outcome::Infeasible(proof).into());
            }
        }
        Path::Stopped(reason) => return Ok(Found::so_far(model, last.solution, reason)),
        // The check of a point would let bounds pass that cross by less than its tolerance.
        _ if options.crossover || has_crossed_bounds(model) => {}
        _ if check::optimal(model, best).is_ok() => {
            return Ok(Outcome::Optimal(last.solution).into());
        }
        // With no bound at all, the program may be unbounded.
        _ if bound.is_finite() && check::feasible(model, best.values()).is_ok() => {
            monitor.give_up(Limit::Numerical);
            return Ok(Outcome::Feasible { best: last.solution, bound }.into());
        }
        _ => {}
    }
    let mut simplex = Simplex::new(model)?;
    cross_over(&mut simplex, &last, monitor);
    Ok(Found::by(model, &mut simplex, options.simplex, monitor)
        .or_at_a_limit(model, Some(last.solution)))
}

fn has_crossed_bounds(model: &Model) -> bool {
    let columns = model.columns().map(|col| model.column_bounds(col));
    columns.chain(model.rows().map(|row| model.row_bounds(row))).any(|it| it.lower > it.upper)
}
