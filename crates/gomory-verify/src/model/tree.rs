//! Branch and bound in exact arithmetic, which settles small integer programs.

use super::conditions::narrow;
use super::program::{Range, Vector};
use super::saved::Subject;
use super::simplex::{Matrix, Proof, Simplex, Start, Work};
use crate::exact::Rational;

/// What a search found, in the terms of the program.
#[derive(Default)]
pub(super) struct Found {
    /// The objective of the best solution.
    pub(super) best: Option<Rational>,
    /// Whether there is a ray, which makes any solution the start of ever better ones.
    pub(super) has_ray: bool,
    /// Whether `best` is the optimum, or proves the program unbounded or, if `None`, infeasible.
    pub(super) is_complete: bool,
}

/// Searches depth first for solutions better than one that is `known`, while the work lasts.
pub(super) fn search(
    subject: Subject<'_>,
    matrix: &Matrix,
    known: Option<Rational>,
    work: &mut Work,
) -> Found {
    let program = subject.program;
    let mut ranges = program.ranges.clone();
    for (_, range) in ranges.iter_mut().enumerate().filter(|it| subject.is_integer(it.0)) {
        range.lower = range.lower.take().map(|end| end.ceil().into());
        range.upper = range.upper.take().map(|end| end.floor().into());
    }
    let mut open = vec![Simplex::new(program, matrix, ranges, Start::cold(program))];
    let mut found = Found { best: known, ..Found::default() };
    while let Some(mut node) = open.pop().filter(|_| !(found.has_ray && found.best.is_some())) {
        let (point, objective, has_ray) = match node.solve(|_| found.has_ray, work) {
            None => return found,
            Some(Proof::Infeasible(_)) => continue,
            Some(Proof::Optimal(point, objective) | Proof::Feasible(point, objective)) => {
                (point, objective, false)
            }
            Some(Proof::Unbounded(point, _)) => {
                let objective = program.objective(&point);
                (point, objective, true)
            }
        };
        // Under conditions, a ray serves only the solutions of a node in which all are settled.
        found.has_ray |= has_ray && program.conditions.is_empty();
        if !has_ray && found.best.as_ref().is_some_and(|best| *best <= objective) {
            continue;
        }
        let levels =
            if program.conditions.is_empty() { Vec::new() } else { program.levels(&point.parts) };
        let lies = |at: usize, range: &Range| match has_ray {
            true => range.contains(&node.ranges[at]),
            false => range.broken(&levels[at], &point.unit).is_none(),
        };
        if let Some(ways) = program.conditions.iter().find_map(|it| it.split(lies)) {
            for way in ways {
                let mut child = node.clone();
                narrow(&mut child.ranges, way);
                open.extend((!child.ranges.iter().any(Range::is_empty)).then_some(child));
            }
            continue;
        }
        let Some((col, value)) = most_fractional(subject, &point) else {
            (found.best, found.has_ray) = (Some(objective), found.has_ray || has_ray);
            continue;
        };
        let (mut down, mut up) = (node.clone(), node);
        down.ranges[col].upper = Some(value.floor().into());
        up.ranges[col].lower = Some(value.ceil().into());
        open.extend(if value.round() == value.floor() { [up, down] } else { [down, up] });
    }
    Found { is_complete: true, ..found }
}

fn most_fractional(subject: Subject<'_>, point: &Vector) -> Option<(usize, Rational)> {
    let values = (0..point.parts.len())
        .filter(|&col| subject.is_integer(col))
        .map(|col| (col, point.get(col)));
    values
        .filter(|(_, value)| !value.is_int())
        .max_by_key(|(_, value)| crate::exact::abs(&(value - value.round())))
}
