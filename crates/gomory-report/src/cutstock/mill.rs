//! What a mill reads in a plan: changes, trims, quantities against their ranges, and weights.

use gomory_cutstock::{Layout, Piece, Plan, Shortage};
use gomory_formats::cutstock::{Objective, Order};

use super::words::{heading, measured};
use super::{length, table};
use crate::{Cell, Report, Table};

/// Adds the cost by kind and the totals by weight, where there are any.
pub(super) fn facts<'a>(mut report: Report<'a>, order: &Order, plan: &Plan) -> Report<'a> {
    if order.problem().change_cost > 0 {
        let cell = if order.objective() == Objective::Cost { Cell::money } else { Cell::from };
        let cost = |units: f64| cell(units / order.scales().1);
        report = report
            .fact("Cost of stock", cost(plan.cost() - plan.change_cost()))
            .fact("Cost of changes", cost(plan.change_cost()));
    }
    let Some(weights) = order.weights() else { return report };
    let (totals, unit) = (weights.totals(order.problem(), plan), weights.unit());
    let all = [
        ("Ordered", totals.ordered),
        ("Cut", totals.cut),
        ("Stock", totals.stock),
        ("Waste", totals.waste),
    ];
    all.into_iter().fold(report, |report, (name, total)| {
        report.fact(format!("{name} ({unit})"), weight(total))
    })
}

/// A weight, to a thousandth of its unit.
fn weight(value: f64) -> Cell {
    ((1000.0 * value).round() / 1000.0).into()
}

/// All of a roll that is neither a piece nor a kerf between two, if the order limits that.
pub(super) fn trim(order: &Order, layout: &Layout) -> Cell {
    let problem = order.problem();
    if (problem.min_trim == 0 && problem.max_trim.is_none()) || layout.keeps_offcut {
        return Cell::default();
    }
    let runs =
        layout.runs.iter().map(|it| it.count * (problem.pieces[it.piece].length + problem.kerf));
    length(order, problem.stocks[layout.stock].length + problem.kerf - runs.sum::<u64>())
}

/// What is cut of each line, if any may fall short or all have a weight.
pub(super) fn quantities(order: &Order, plan: &Plan) -> Option<Table> {
    let (pieces, weights) = (&order.problem().pieces, order.weights());
    if weights.is_none() && pieces.iter().all(|piece| piece.underrun == 0) {
        return None;
    }
    let has_range = pieces.iter().any(|piece| piece.least() < piece.most());
    let row = |(at, (piece, cut)): (usize, (&Piece, f64))| {
        [
            length(order, piece.length),
            piece.label.as_ref().into(),
            piece.material.as_ref().into(),
            piece.quantity.into(),
            has_range.then(|| piece.least()).into(),
            Some(piece.most()).filter(|&most| has_range && most < u64::MAX).into(),
            cut.into(),
            weights.map(|it| weight(it.ordered(at))).into(),
            weights.map(|it| weight(cut * it.each(at))).into(),
        ]
    };
    let rows = pieces.iter().zip(plan.pieces_cut(order.problem())).enumerate().map(row).collect();
    let [ordered, cut] =
        ["Ordered", "Cut"].map(|it| format!("{it} ({})", weights.map_or("", |it| it.unit())));
    let headings = [
        &heading(order, "Length"),
        "Label",
        "Material",
        "Ordered",
        "Least",
        "Most",
        "Cut",
        &ordered,
        &cut,
    ];
    Some(table("Quantities", headings, rows))
}

/// Why no plan keeps the most trim and the least run.
pub(super) fn explain<'a>(report: Report<'a>, order: &Order, shortage: &Shortage) -> Report<'a> {
    let problem = order.problem();
    let trim = problem.max_trim.map(|most| format!("at most {} of trim", measured(order, most)));
    let run = (problem.min_run > 1).then(|| format!("runs of at least {}", problem.min_run));
    let rules = Vec::from_iter(trim.into_iter().chain(run)).join(" and ");
    let report = report.note(format!(
        "No plan cuts these quantities with {rules}. A wider range on the quantities, or a looser rule, may allow one."
    ));
    let row = |&at: &usize| {
        let piece = &problem.pieces[at];
        [
            piece.label.as_ref().into(),
            piece.material.as_ref().into(),
            length(order, piece.length),
            piece.quantity.into(),
        ]
    };
    if shortage.unplaced.is_empty() {
        return report;
    }
    let headings = ["Label", "Material", &heading(order, "Length"), "Ordered"];
    report.table(table(
        "Pieces that no allowed pattern holds",
        headings,
        shortage.unplaced.iter().map(row).collect(),
    ))
}
