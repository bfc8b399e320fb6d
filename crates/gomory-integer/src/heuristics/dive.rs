//! Diving (Berthold 2006): round one column, solve again, and go on, with one step back at most.

use gomory_core::{Col, Method, tolerance};
use gomory_pivot::End;

use crate::domain::Change;
use crate::lattice::fractionality;
use crate::node::{Context, Node};
use crate::task::Stop;

/// Which column a dive rounds next, and which way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Where the pseudocosts most clearly favour one direction.
    Pseudocost,
    /// Up, where that is the shortest way. It suits rows that choose one of many.
    Up,
    /// Where the fewest rows object.
    Locks,
    /// Towards the best solution, where that is nearest.
    Guided,
}

/// Dives from the current node for `budget` pivots at most, and says whether that paid.
pub(super) fn dive(
    rule: Rule,
    budget: u64,
    node: &mut Node,
    cx: &mut Context,
) -> Result<bool, Stop> {
    let (mark, limit) = (node.position.domain.mark(), cx.pivots() + budget);
    node.relaxation.save();
    let mut values = node.optimum.point.clone();
    let mut steps = 2 * node.program.integers.len() + 100;
    let found = loop {
        let Some(change) = next_rounding(rule, &values, node, cx) else { break true };
        steps -= 1;
        if steps == 0
            || cx.pivots() > limit
            || cx.monitor.check().is_err()
            || !(descend(change, node, cx) || descend(change.opposite(), node, cx))
        {
            break false;
        }
        values.copy_from_slice(node.relaxation.simplex.values());
    };
    node.return_to(mark);
    Ok(found && node.offer(&values, cx)?)
}

/// Applies a change and solves. If that leaves nothing better, takes the change back.
fn descend(change: Change, node: &mut Node, cx: &mut Context) -> bool {
    let mark = node.position.domain.mark();
    let open = node.try_change(change)
        && node.solve(Method::Dual, cx) == End::Optimal
        && node.relaxation.simplex.objective() < cx.visit.cutoff();
    if !open {
        node.position.domain.undo(node.program, mark);
    }
    open
}

fn next_rounding(rule: Rule, values: &[f64], node: &Node, cx: &Context) -> Option<Change> {
    let fractional = |col: &&Col| fractionality(values[col.index()]) > tolerance::INTEGER;
    let rated = node.program.integers.iter().filter(fractional).map(|&col| {
        let value = values[col.index()];
        let (up, penalty) = rate(rule, col, value, node, cx);
        // A column that can be rounded at no risk is left for last.
        let safe = node.program.locks[col][usize::from(up)] == 0 && rule == Rule::Locks;
        (penalty + if safe { 1e6 } else { 0.0 }, Change::rounding(col, value, up))
    });
    rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, change)| change)
}

/// The direction in which a rule rounds a column, and a penalty: the least goes first.
fn rate(rule: Rule, col: Col, value: f64, node: &Node, cx: &Context) -> (bool, f64) {
    let part = value - value.floor();
    let distance = |up: bool| if up { 1.0 - part } else { part };
    match (rule, &node.incumbent.guide) {
        (Rule::Guided, Some(guide)) => {
            let up = guide[col.index()] > value;
            (up, distance(up))
        }
        (Rule::Locks, _) => {
            let locks = node.program.locks[col];
            let up = if locks[0] == locks[1] { part > 0.5 } else { locks[1] < locks[0] };
            (up, f64::from(locks[usize::from(up)]) + distance(up))
        }
        (Rule::Pseudocost, _) => {
            let gains = cx.visit.pseudocosts().gains(col, part);
            let up = if (0.3..0.7).contains(&part) && gains[0] != gains[1] {
                gains[1] < gains[0]
            } else {
                part > 0.4
            };
            let (taken, spared) = (gains[usize::from(up)], gains[usize::from(!up)]);
            (up, distance(up).sqrt() * (1.0 + taken) / (1.0 + spared) * if up { 1.0 } else { 3.0 })
        }
        _ => (true, distance(true)),
    }
}
