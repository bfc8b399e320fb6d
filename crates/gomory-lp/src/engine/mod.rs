//! The way from a model to a checked answer: presolve, the kernel, postsolve, and more pivots if
//! the check fails.

mod found;
mod interior;
mod sifting;
mod start;

use gomory_core::tolerance::{DUAL, PRIMAL};
use gomory_core::{Basis, Col, Limit, Method, Model, ModelError, Monitor, Outcome, Row, safe};
use gomory_pivot::Simplex;
use gomory_presolve::{Presolved, presolve};

use crate::{Algorithm, Error, Options};
pub(crate) use found::Found;
pub use interior::solve_root;
pub(crate) use start::basis_near;

/// The factors on the kernel's tolerances, each for when the one before fails its check.
const TIGHTENINGS: [f64; 3] = [1.0, 1e-2, 1e-4];

/// Solves a valid model from nothing. If the kernel ran on the model itself, it is left in `slot`.
pub(crate) fn solve_cold(
    model: &Model,
    options: &Options,
    slot: &mut Option<Simplex>,
    monitor: &mut Monitor,
) -> Result<Found, Error> {
    let mut basis = None;
    if let Some(found) = solve_smaller(model, options, monitor)? {
        // Only the kernel can tell whether rows that are all but parallel stop a ray.
        let is_doubtful =
            matches!(found.outcome, Outcome::Unbounded(_)) && safe::is_strained(model);
        if found.stands(model) && !is_doubtful && !found.is_loose(model) {
            return Ok(found);
        }
        basis = found.basis;
    }
    _ = monitor.report("simplex", None, None);
    let simplex = slot.insert(kernel_at(model, basis.as_ref())?);
    Ok(solve_checked(model, simplex, options.simplex, monitor)?)
}

/// An unchecked answer by way of presolve, sifting or the interior point method, if any is to be used.
fn solve_smaller(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Option<Found>, Error> {
    // A trace is to show the steps on the user's own rows and columns.
    let is_whole = monitor.is_tracing() || !options.presolve;
    if options.algorithm == Algorithm::InteriorPoint && (is_whole || !options.crossover) {
        return interior::solve(model, options, monitor).map(Some);
    } else if monitor.is_tracing() {
        return Ok(None);
    } else if is_whole {
        return solve_plain(model, options, monitor).map(Some);
    }
    _ = monitor.report("presolve", None, None);
    let reduction = match presolve(model, &gomory_presolve::Options::default(), monitor.clock()) {
        Presolved::Reduced(reduction) => reduction,
        Presolved::Infeasible(proof) => {
            return Ok(proof.map(|proof| Outcome::Infeasible(proof).into()));
        }
    };
    _ = monitor.report("simplex", None, None);
    match solve_plain(reduction.model(), options, monitor) {
        // Substitution can overflow on numbers near the ends of the range.
        Err(Error::Model(_) | Error::Interior(gomory_interior::Error::Model(_))) => Ok(None),
        found => Ok(Some(found?.restored(&reduction, model))),
    }
}

/// An unchecked answer, with no presolve.
fn solve_plain(model: &Model, options: &Options, monitor: &mut Monitor) -> Result<Found, Error> {
    if options.algorithm == Algorithm::InteriorPoint {
        return interior::solve(model, options, monitor);
    }
    if let Some(found) = sifting::solve(model, options, monitor)? {
        return Ok(found);
    }
    let mut simplex = Simplex::new(model)?;
    if (options.algorithm, options.simplex) != (Algorithm::Auto, Method::Auto) {
        return Ok(Found::by(model, &mut simplex, options.simplex, monitor));
    }
    simplex.set_refinement(true);
    Ok(interior::solve_by_either(model, &mut simplex, options.threads, monitor))
}

pub(crate) fn kernel_at(model: &Model, basis: Option<&Basis>) -> Result<Simplex, ModelError> {
    let mut simplex = Simplex::new(model)?;
    if let Some(basis) = basis {
        simplex.set_basis(basis);
    }
    Ok(simplex)
}

/// Pivots until the answer passes its check on `model`, which `simplex` holds.
///
/// After a failure or a loose solution the tolerances are tightened, and then each method is tried from the start.
pub(crate) fn solve_checked(
    model: &Model,
    simplex: &mut Simplex,
    method: Method,
    monitor: &mut Monitor,
) -> Result<Found, ModelError> {
    let mut unproven = Found::stopped(model, Limit::Numerical);
    for restart in [None, Some(Method::Primal), Some(Method::Dual)] {
        if restart.is_some() {
            *simplex = Simplex::new(model)?;
        }
        if monitor.is_tracing() {
            simplex.name_after(model);
        }
        let mut loose = None;
        for factor in TIGHTENINGS {
            simplex.set_tolerances(PRIMAL * factor, DUAL * factor);
            let found = Found::by(model, simplex, restart.unwrap_or(method), monitor);
            if !found.stands(model) {
                unproven = found.demoted(model).unwrap_or(unproven);
            } else if found.is_loose(model) {
                loose = Some(found);
            } else {
                // A model that misses by less than the tolerance counts as solved.
                return Ok(loose.filter(|_| !found.outcome.is_optimal()).unwrap_or(found));
            }
        }
        if let Some(found) = loose {
            return Ok(found);
        }
    }
    Ok(unproven)
}

/// The given rows and columns of a valid model, without names or integrality.
pub(crate) fn submodel(model: &Model, rows: &[Row], columns: &[Col]) -> Model {
    let mut part = Model::new(model.sense());
    part.set_offset(model.offset());
    let mut renumbered = vec![None; model.row_count()];
    for &row in rows {
        renumbered[row.index()] = Some(part.add_row(model.row_bounds(row), []));
    }
    for &col in columns {
        let entries = model.column(col).iter();
        let entries = entries.filter_map(|(row, value)| Some((renumbered[row.index()]?, value)));
        part.add_column(model.cost(col), model.column_bounds(col), entries);
    }
    part
}
