//! Rounding the relaxation's optimum.

use gomory_core::{Col, Method, tolerance};
use gomory_pivot::End;

use crate::domain::Change;
use crate::lattice::fractionality;
use crate::node::{Context, Node};
use crate::task::Stop;

/// Rounds each fractional column in a direction that no row objects to, if all have one.
pub(super) fn freely(node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
    let rounded = |col: Col| match node.program.locks[col] {
        [0, _] => Some(node.value(col).floor()),
        [_, 0] => Some(node.value(col).ceil()),
        _ => None,
    };
    let extra = |&col: &Col| Some(node.program.costs[col] * (rounded(col)? - node.value(col)));
    let extra: Option<f64> = node.optimum.fractional.iter().map(extra).sum();
    if extra.is_none_or(|extra| node.optimum.objective + extra >= cx.visit.cutoff()) {
        return Ok(false);
    }
    let mut values = node.optimum.point.clone();
    node.optimum
        .fractional
        .iter()
        .for_each(|&col| values[col.index()] = rounded(col).unwrap_or(0.0));
    node.offer(&values, cx)
}

/// Fixes the integer columns one by one, propagating each, and solves for the rest. The
/// fractional ones go first, towards their fewer locks, so that the others can give way.
pub(super) fn with_propagation(node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
    let mut order = node.program.integers.clone();
    let rank = |col: &Col| {
        let x = node.value(*col);
        if fractionality(x) > tolerance::INTEGER {
            x - x.floor()
        } else if x.abs() > 0.5 {
            2.0
        } else {
            0.0
        }
    };
    order.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    let mark = node.position.domain.mark();
    let mut values = None;
    if order.into_iter().all(|col| fix_near_point(node, col)) {
        if node.program.integers.len() == node.optimum.point.len() {
            values = Some(node.bounds().iter().map(|bounds| bounds.lower).collect());
        } else {
            node.relaxation.save();
            if node.solve(Method::Dual, cx) == End::Optimal {
                values = Some(node.relaxation.simplex.values().to_vec());
            }
            node.return_to(mark);
        }
    }
    node.position.domain.undo(node.program, mark);
    values.map_or(Ok(false), |values| node.offer(&values, cx))
}

fn fix_near_point(node: &mut Node, col: Col) -> bool {
    let (x, bounds) = (node.value(col), node.bounds()[col]);
    let [down, up] = node.program.locks[col];
    let wanted = match up.cmp(&down) {
        _ if fractionality(x) <= tolerance::INTEGER => x.round(),
        std::cmp::Ordering::Less => x.ceil(),
        std::cmp::Ordering::Greater => x.floor(),
        std::cmp::Ordering::Equal => x.round(),
    };
    let first = wanted.max(bounds.lower).min(bounds.upper);
    let second = if first > x || first == bounds.upper { first - 1.0 } else { first + 1.0 };
    let mark = node.position.domain.mark();
    [first, second].into_iter().any(|value| {
        node.position.domain.undo(node.program, mark);
        node.position
            .domain
            .apply(node.program, &[Change::at_least(col, value), Change::at_most(col, value)])
    })
}
