//! Whether one saved layout can be cut.

use std::collections::{HashMap, HashSet};

use gomory_formats::json::Node;
use gomory_formats::sheets::Order;
use gomory_sheets::Direction;

use super::guillotine::{Spans, stages};
use super::{bound, name};
use crate::Rejection;
use crate::exact;
use crate::verdict::ensure;

/// Returns the position of its sheet, and that of the part of each piece.
pub(super) fn check(
    order: &Order,
    number: usize,
    layout: Node<'_>,
) -> Result<(usize, Vec<usize>), Rejection> {
    let wrong = |reason: &str| Rejection::Wrong(format!("layout {number} {reason}"));
    let (list, rules) = (order.list().problem(), order.rules());
    let at = sheet_index(order, layout, &format!("layout {number}"))?;
    let sheet = &order.sheets()[at];
    let (trim, room) = (sheet.trim.unwrap_or_default(), bound::room(sheet));
    let trimmed = [(trim.left, trim.left + room[0]), (trim.bottom, trim.bottom + room[1])];
    let is_inside = |spans: &Spans| {
        (0..2).all(|at| trimmed[at].0 <= spans[at].0 && spans[at].1 <= trimmed[at].1)
    };

    let (mut parts, mut pieces) = (Vec::<usize>::new(), Vec::new());
    for node in layout.get("pieces")?.items()? {
        let index = node.get("index")?.whole()? as usize;
        let panel =
            order.panels().get(index).ok_or_else(|| wrong("names a part that does not exist"))?;
        let (spans, part, line) = (spans(order, node)?, panel.part, &list.pieces[index]);
        let sides = spans.map(|(from, to)| to - from);
        let is_turned = sides != [part.length, part.width];
        let label = node.find("label").map(Node::text).transpose()?;
        let is_same =
            (!is_turned || sides == [part.width, part.length]) && label == line.label.as_deref();
        ensure!(is_same, "layout {number} changes {}", name(order, index));
        ensure!(
            !is_turned || part.may_turn,
            "layout {number} turns {}, which may not turn",
            name(order, index)
        );
        let is_marked = node.find("turned").map(Node::flag).transpose()?.unwrap_or(false);
        ensure!(
            is_marked == (is_turned != (panel.grain == Some(Direction::Across))),
            "layout {number} says wrongly whether {} is turned",
            name(order, index)
        );
        let first = &list.pieces[parts.first().copied().unwrap_or(index)];
        let is_alike = list.stocks[at].serves(line) && first.material == line.material;
        let is_alike = is_alike && material(layout)? == line.material.as_deref();
        ensure!(is_alike, "layout {number} cuts {} from another material", name(order, index));
        ensure!(
            is_inside(&spans),
            "layout {number} puts {} beyond the trimmed sheet",
            name(order, index)
        );
        parts.push(index);
        pieces.push(spans);
    }
    let first = usize::from(rules.first_cut == Direction::Along);
    let needed = stages(&mut pieces, rules.kerf, first)
        .ok_or_else(|| wrong("has pieces that no cut from edge to edge can part, with the kerf"))?;
    let limit = rules.stages.limit().map_or(needed, |limit| limit as usize);
    ensure!(needed <= limit, "layout {number} needs {needed} stages, not {limit}");

    let ordered = pieces.clone();
    for node in layout.find("leftovers").map(Node::items).transpose()?.into_iter().flatten() {
        let spans = spans(order, node)?;
        let sides = spans.map(|(from, to)| to - from);
        let is_large = rules.min_offcut.is_some_and(|(one, other)| {
            (sides[0] >= one && sides[1] >= other) || (sides[1] >= one && sides[0] >= other)
        });
        let is_kept = node.find("keep").map(Node::flag).transpose()?.unwrap_or(false);
        ensure!(is_large || !is_kept, "layout {number} keeps a leftover that is too small");
        pieces.push(spans);
    }
    let is_free = pieces.iter().all(is_inside) && stages(&mut pieces, rules.kerf, first).is_some();
    ensure!(is_free, "layout {number} has a leftover that cannot be cut out");
    if let Some(cuts) = layout.find("cuts") {
        let boards = saw(order, number, trimmed, cuts)?;
        ensure!(
            pieces.iter().all(|it| boards.contains_key(it)),
            "the cuts of layout {number} do not give its pieces"
        );
        let mut trims = HashSet::new();
        ensure!(
            ordered.iter().filter_map(|it| boards[it].trim).all(|trim| trims.insert(trim)),
            "the cuts of layout {number} take more than {limit} stages"
        );
    }
    Ok((at, parts))
}

/// The position of the sheet that `node` names. `what` is the node in a rejection.
pub(super) fn sheet_index(order: &Order, node: Node<'_>, what: &str) -> Result<usize, Rejection> {
    let at = node.get("sheet_index")?.whole()? as usize;
    ensure!(at < order.sheets().len(), "{what} names a sheet that does not exist");
    let sheet = &order.sheets()[at];
    ensure!(
        sides(order, node)? == (sheet.length, sheet.width),
        "{what} changes the size of its sheet"
    );
    Ok(at)
}

pub(super) fn material(node: Node<'_>) -> Result<Option<&str>, Rejection> {
    Ok(node.find("material").map(Node::text).transpose()?)
}

pub(super) fn sides(order: &Order, node: Node<'_>) -> Result<(u64, u64), Rejection> {
    Ok((size(order, node, "length")?, size(order, node, "width")?))
}

/// How a board came about.
#[derive(Clone, Copy)]
struct Origin {
    stage: u64,
    /// The axis of the cut that gave it. The whole sheet has that of the first stage, if it is set.
    axis: Option<usize>,
    /// The first cut beyond the limit of stages that led to it, which may free only one piece.
    trim: Option<usize>,
}

/// The boards that the listed cuts leave.
fn saw(
    order: &Order,
    number: usize,
    trimmed: Spans,
    cuts: Node<'_>,
) -> Result<HashMap<Spans, Origin>, Rejection> {
    let (rules, limit) = (order.rules(), order.rules().stages.limit().map(u64::from));
    let first = limit.map(|_| usize::from(rules.first_cut == Direction::Along));
    let mut boards = HashMap::from([(trimmed, Origin { stage: 1, axis: first, trim: None })]);
    for (at, cut) in cuts.items()?.enumerate() {
        let (board, position) = (spans(order, cut)?, size(order, cut, "position")?);
        let direction = cut.get("direction")?;
        let axis = match direction.text()? {
            "across" => 0,
            "along" => 1,
            _ => return Err(direction.error("expected `along` or `across`").into()),
        };
        let before = boards.remove(&board).ok_or_else(|| {
            Rejection::Wrong(format!("layout {number} has a cut on a board that is not there"))
        })?;
        let stage = before.stage + u64::from(before.axis.is_some_and(|it| it != axis));
        let stated = cut.find("stage").map(Node::whole).transpose()?.unwrap_or(stage);
        ensure!(
            stated == stage,
            "cut {} of layout {number} is of stage {stage}, not {stated}",
            at + 1
        );
        let trim = before.trim.or(limit.filter(|&limit| stage > limit).map(|_| at));
        let (from, to) = board[axis];
        let beyond = position.saturating_add(rules.kerf);
        for span in
            [(from, position.min(to)), (beyond.max(from), to)].into_iter().filter(|it| it.0 < it.1)
        {
            let mut side = board;
            side[axis] = span;
            boards.insert(side, Origin { stage, axis: Some(axis), trim });
        }
    }
    Ok(boards)
}

fn spans(order: &Order, node: Node<'_>) -> Result<Spans, Rejection> {
    let span = |from, side| {
        let from = size(order, node, from)?;
        Ok::<_, Rejection>((from, from.saturating_add(size(order, node, side)?)))
    };
    Ok([span("x", "length")?, span("y", "width")?])
}

/// A member in the order's whole units.
fn size(order: &Order, node: Node<'_>, key: &str) -> Result<u64, Rejection> {
    let node = node.get(key)?;
    let units = exact::number(node)? / exact::decimal(order.list().length(1));
    let whole = u64::try_from(units.numerator()).ok().filter(|_| units.is_int());
    Ok(whole
        .ok_or_else(|| node.error("expected a size of 0 or more, as fine as those of the order"))?)
}
