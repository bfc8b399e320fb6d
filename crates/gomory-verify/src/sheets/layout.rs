//! Whether one saved layout can be cut.

use std::collections::HashSet;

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
    let at = layout.get("sheet_index")?.whole()? as usize;
    let sheet = order.sheets().get(at).ok_or_else(|| wrong("names a sheet that does not exist"))?;
    let stated = [size(order, layout, "length")?, size(order, layout, "width")?];
    ensure!(stated == [sheet.length, sheet.width], "layout {number} changes the size of its sheet");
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
        let first = &list.pieces[parts.first().copied().unwrap_or(index)];
        let is_alike = list.stocks[at].serves(line) && first.material == line.material;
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

    for node in layout.find("leftovers").map(Node::items).transpose()?.into_iter().flatten() {
        pieces.push(spans(order, node)?);
    }
    let is_free = pieces.iter().all(is_inside) && stages(&mut pieces, rules.kerf, first).is_some();
    ensure!(is_free, "layout {number} has a leftover that cannot be cut out");
    if let Some(cuts) = layout.find("cuts") {
        let boards = saw(order, trimmed, cuts)?
            .ok_or_else(|| wrong("has a cut on a board that is not there"))?;
        ensure!(
            pieces.iter().all(|it| boards.contains(it)),
            "the cuts of layout {number} do not give its pieces"
        );
    }
    Ok((at, parts))
}

/// The boards that the listed cuts leave, or `None` if one of them cannot be made.
fn saw(order: &Order, trimmed: Spans, cuts: Node<'_>) -> Result<Option<HashSet<Spans>>, Rejection> {
    let mut boards = HashSet::from([trimmed]);
    for cut in cuts.items()? {
        let (board, position) = (spans(order, cut)?, size(order, cut, "position")?);
        let axis = usize::from(cut.get("direction")?.text()? == "along");
        if !boards.remove(&board) {
            return Ok(None);
        }
        let (from, to) = board[axis];
        let beyond = position.saturating_add(order.rules().kerf);
        for span in
            [(from, position.min(to)), (beyond.max(from), to)].into_iter().filter(|it| it.0 < it.1)
        {
            let mut side = board;
            side[axis] = span;
            boards.insert(side);
        }
    }
    Ok(Some(boards))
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
