//! The objective feasibility pump (Fischetti, Glover and Lodi 2005; Achterberg and Berthold 2007):
//! round with propagation, find the relaxation's point that is nearest to that, and repeat.

use fastrand::Rng;
use gomory_core::{Col, Method, tolerance};
use gomory_pivot::End;

use crate::domain::Change;
use crate::lattice::fractionality;
use crate::node::{Context, Node};

/// The factor by which the true costs fade in each round.
const FADING: f64 = 0.6;
/// About how many columns are turned round when the pump comes to a stand.
const FLIPS: usize = 20;
/// What a round costs beside its solve, in pivots.
const ROUND_PIVOTS: u64 = 20;

/// A point of the relaxation with whole values, if one is reached within `budget` pivots.
pub(super) fn pump(
    budget: u64,
    random: &mut Rng,
    node: &mut Node,
    cx: &mut Context,
) -> Option<Vec<f64>> {
    let mut simplex = node.relaxation.simplex.clone();
    simplex.set_cutoff(None);
    let norm = node.program.costs.iter().map(|cost| cost * cost).sum::<f64>().sqrt();
    let mut share = (node.program.integers.len() as f64).sqrt() / norm.max(tolerance::NOISE);
    let (mut values, mut earlier) = (node.optimum.point.clone(), [Vec::new(), Vec::new()]);
    let mut left = budget;
    while left > ROUND_PIVOTS {
        let mut target = rounded(&values, random, node);
        if earlier.contains(&target) {
            flip(&mut target, &values, random, node);
        }
        share *= FADING;
        for (col, &cost) in node.program.costs.enumerated() {
            simplex.set_cost(col, if share * norm > tolerance::CHECK { share * cost } else { 0.0 });
        }
        for (&col, &aim) in node.program.integers.iter().zip(&target) {
            let (bounds, x) = (node.bounds()[col], values[col.index()]);
            let pull = match (aim <= bounds.lower, aim >= bounds.upper) {
                (true, _) => 1.0,
                (_, true) => -1.0,
                // Between its bounds, a column is kept from passing its aim.
                _ => {
                    let mut near = bounds;
                    *(if x > aim { &mut near.lower } else { &mut near.upper }) = aim;
                    simplex.set_column_bounds(col, near);
                    if x > aim { 1.0 } else { -1.0 }
                }
            };
            if aim <= bounds.lower || aim >= bounds.upper {
                simplex.set_column_bounds(col, bounds);
            }
            simplex.set_cost(col, simplex.cost(col) + pull);
        }
        earlier.rotate_left(1);
        earlier[1] = target;
        let before = cx.pivots();
        simplex.set_pivot_limit(Some(left));
        if simplex.solve(Method::Primal, cx.monitor) != End::Optimal {
            return None;
        }
        left = left.saturating_sub(cx.pivots() - before + ROUND_PIVOTS);
        values.copy_from_slice(simplex.values());
        let is_whole = |col: &Col| fractionality(values[col.index()]) <= tolerance::INTEGER;
        if node.program.integers.iter().all(is_whole) {
            return Some(values);
        }
    }
    None
}

/// A whole value for each integer column. The surest go first, and the others heed what they imply.
fn rounded(values: &[f64], random: &mut Rng, node: &mut Node) -> Vec<f64> {
    let (program, domain) = (&*node.program, &mut node.position.domain);
    let doubt = |col: Col| match values[col.index()] - domain.bounds()[col].lower {
        lift if lift < 0.5 => 1.0 + lift,
        _ => fractionality(values[col.index()]),
    };
    let mut order = Vec::from_iter(program.integers.iter().map(|&col| (doubt(col), col)));
    random.shuffle(&mut order);
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (start, mut target) = (domain.mark(), values.to_vec());
    let mut propagates = true;
    for (_, col) in order {
        let (bounds, mark) = (domain.bounds()[col], domain.mark());
        let near = (values[col.index()] + 0.4 + 0.2 * random.f64()).floor();
        let aim = near.max(bounds.lower).min(bounds.upper);
        target[col.index()] = aim;
        let changes = [Change::at_least(col, aim), Change::at_most(col, aim)];
        if propagates && bounds.lower < bounds.upper && !domain.apply(program, &changes) {
            domain.undo(program, mark);
            propagates = false;
        }
    }
    domain.undo(program, start);
    program.integers.iter().map(|col| target[col.index()]).collect()
}

/// Moves the aims that lie farthest from the values to their other side, with some chance in it.
fn flip(target: &mut [f64], values: &[f64], random: &mut Rng, node: &Node) {
    let columns = &node.program.integers;
    let distance =
        |at: usize| (values[columns[at].index()] - target[at]).abs() + 0.1 * random.f64();
    let mut order = Vec::from_iter((0..target.len()).map(distance).zip(0..));
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, at) in order.into_iter().take(random.usize(FLIPS / 4..FLIPS)) {
        let (col, aim): (Col, &mut f64) = (columns[at], &mut target[at]);
        let bounds = node.bounds()[col];
        let is_up = values[col.index()] > *aim || *aim <= bounds.lower;
        *aim = (*aim + if is_up { 1.0 } else { -1.0 }).max(bounds.lower).min(bounds.upper);
    }
}
