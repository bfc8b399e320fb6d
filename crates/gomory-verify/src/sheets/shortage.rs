//! The check of an answer that says that an order cannot be cut.

use std::collections::{BTreeMap, BTreeSet};

use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::sheets::Order;

use super::{PATTERNS, bound, layout, name};
use crate::verdict::ensure;
use crate::{Rejection, Verdict};

pub(super) fn check(
    order: &Order,
    saved: &Saved,
    mut verdict: Verdict,
) -> Result<Verdict, Rejection> {
    let (mut too_large, mut is_supplied) = (BTreeSet::new(), true);
    for batch in order.batches() {
        let problem = &batch.problem;
        for (part, &index) in problem.parts.iter().zip(&batch.parts) {
            let mut holders = problem.sheets.iter().filter(|it| bound::fits(part, it)).peekable();
            too_large.extend(holders.peek().is_none().then_some(index));
            is_supplied &= holders.any(|sheet| sheet.quantity.is_none());
        }
    }
    ensure!(!is_supplied, "it is called infeasible, but every part fits a sheet that has no limit");
    if let Ok(certificate) = saved.certificate() {
        check_lists(order, certificate, &too_large)?;
    }
    if let Some(&index) = too_large.first() {
        verdict.prove(format!("{} fits no sheet", name(order, index)));
    } else if order.batches().iter().any(|batch| bound::least_cost(&batch.problem).is_none()) {
        verdict.prove("the parts need more room than the sheets have");
    } else {
        verdict.leave_open(format!("that the sheets run out: this rests on {PATTERNS}"));
    }
    Ok(verdict)
}

/// Checks the parts that are named, and that there is room by area both without the missing parts
/// and with the extra sheets.
fn check_lists(
    order: &Order,
    lists: Node<'_>,
    too_large: &BTreeSet<usize>,
) -> Result<(), Rejection> {
    if let Some(list) = lists.find("too_large") {
        let listed = parts(order, list)?;
        ensure!(
            listed.keys().eq(too_large),
            "`too_large` is not the list of parts that fit no sheet"
        );
    }
    let (Some(missing), Some(sheets)) = (lists.find("missing"), lists.find("extra_sheets")) else {
        return Ok(());
    };
    let (missing, mut extra) = (parts(order, missing)?, BTreeMap::new());
    ensure!(!(missing.is_empty() && too_large.is_empty()), "no part is named as missing");
    for node in sheets.items()? {
        let kind = (layout::sheet_index(order, node, "`extra_sheets`")?, layout::material(node)?);
        extra.insert(kind, node.get("count")?.whole()?);
    }
    for batch in
        order.batches().iter().filter(|it| it.parts.iter().any(|at| missing.contains_key(at)))
    {
        let (mut fewer, mut more) = (batch.problem.clone(), batch.problem.clone());
        for (part, index) in fewer.parts.iter_mut().zip(&batch.parts) {
            part.quantity -= missing.get(index).unwrap_or(&0);
        }
        for (sheet, &at) in more.sheets.iter_mut().zip(&batch.sheets) {
            let added = extra.remove(&(at, batch.material.as_deref())).unwrap_or(0);
            sheet.quantity = sheet.quantity.map(|it| it.saturating_add(added));
        }
        ensure!(bound::least_cost(&fewer).is_some(), "more parts are missing than are listed");
        ensure!(bound::least_cost(&more).is_some(), "the extra sheets are not enough");
    }
    ensure!(extra.is_empty(), "`extra_sheets` lists a sheet that no missing part is cut from");
    Ok(())
}

/// The count of each part in a list.
fn parts(order: &Order, list: Node<'_>) -> Result<BTreeMap<usize, u64>, Rejection> {
    let mut counts = BTreeMap::new();
    for node in list.items()? {
        let (index, count) = (node.get("index")?.whole()? as usize, node.get("count")?.whole()?);
        ensure!(index < order.panels().len(), "the certificate names a part that does not exist");
        let panel = &order.panels()[index];
        let is_same =
            layout::sides(order, node)? == panel.cut && (1..=panel.part.quantity).contains(&count);
        ensure!(is_same, "the certificate changes {}", name(order, index));
        counts.insert(index, count);
    }
    Ok(counts)
}
