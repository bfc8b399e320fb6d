//! The model as a whole: the simplex or the interior point method, branch and cut, or pure cutting planes.

use gomory_core::{Basis, Model, Monitor};

use super::{Answer, Approach, Error, Options, Proof, Unbounded};

pub(super) fn solve(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    let is_interior = options.approach == Approach::InteriorPoint;
    if is_interior && model.has_integers() && !options.relax {
        return Err(Error::Refused {
            approach: options.approach,
            reason: "it solves linear programs, and this model has integer columns".into(),
        });
    }
    if is_interior && options.start.is_some() {
        return Err(Error::Refused {
            approach: options.approach,
            reason: "it takes no start".into(),
        });
    }
    #[cfg(feature = "integer")]
    if !model.is_linear() && !options.relax {
        return solve_integer(model, options, monitor);
    }
    Ok(solve_linear(model, options, None, monitor)?.0)
}

/// Solves a linear program from `basis`, or from nothing, and returns the basis at which it ended.
pub(super) fn solve_linear(
    model: &Model,
    options: &Options,
    basis: Option<Basis>,
    monitor: &mut Monitor<'_>,
) -> Result<(Answer, Option<Basis>), Error> {
    let mut settings = gomory_lp::Options::default()
        .algorithm(match options.approach {
            Approach::InteriorPoint => gomory_lp::Algorithm::InteriorPoint,
            Approach::Direct => gomory_lp::Algorithm::Simplex,
            _ => gomory_lp::Algorithm::Auto,
        })
        .simplex(options.simplex)
        .relax(options.relax)
        .crossover(options.crossover)
        .threads(options.threads);
    if let Some(values) = &options.start {
        settings = settings.start(values.clone());
    }
    let mut solver = gomory_lp::Solver::borrowing(model, settings);
    basis.into_iter().for_each(|basis| solver.set_basis(basis));
    let steps = monitor.stats().interior_steps;
    let outcome = solver.solve_with(monitor)?;
    let is_interior =
        options.approach == Approach::InteriorPoint || monitor.stats().interior_steps > steps;
    let approach = if is_interior { Approach::InteriorPoint } else { Approach::Direct };
    let unbounded = |ray| Unbounded { point: solver.ray_start().cloned(), ray };
    let outcome = outcome.map(Into::into, Proof::Farkas, unbounded);
    Ok((Answer::new(approach, outcome), solver.basis().cloned()))
}

#[cfg(feature = "integer")]
pub(super) fn solve_integer(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Answer, Error> {
    use gomory_integer::Algorithm;
    let (approach, algorithm) = match options.approach {
        Approach::Fractional => (Approach::Fractional, Algorithm::Fractional),
        Approach::AllInteger => (Approach::AllInteger, Algorithm::AllInteger),
        _ => (Approach::Direct, Algorithm::BranchAndCut),
    };
    if options.relax {
        return Err(Error::Refused {
            approach,
            reason: "it solves integer programs, not their relaxations".into(),
        });
    }
    let settings = integer_settings(options).algorithm(algorithm);
    Ok(Answer::new(approach, from_integer(gomory_integer::solve_with(model, &settings, monitor)?)))
}

#[cfg(feature = "integer")]
pub(super) fn integer_settings(options: &Options) -> gomory_integer::Options {
    let settings = gomory_integer::Options::default()
        .simplex(options.simplex)
        .gap(options.gap)
        .threads(options.threads)
        .node_limit(options.node_limit.unwrap_or(u64::MAX));
    options.start.iter().fold(settings, |settings, values| settings.start(values.clone()))
}

#[cfg(feature = "integer")]
pub(super) fn from_integer(outcome: gomory_integer::Outcome) -> super::Outcome {
    outcome.map(
        |best| super::Solution {
            objective: best.objective(),
            values: best.values().clone(),
            duals: None,
            bound: best.bound(),
        },
        Proof::from,
        |found| Unbounded { point: Some(found.point().clone()), ray: found.ray().clone() },
    )
}
