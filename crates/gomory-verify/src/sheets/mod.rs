//! The check of a plan for cutting rectangles from sheets.

mod bound;
mod guillotine;
mod layout;
mod shortage;

use std::collections::BTreeMap;

use gomory_core::Sense;
use gomory_formats::answer::Saved;
use gomory_formats::json::Node;
use gomory_formats::sheets::Order;

use crate::exact::{self, Rational};
use crate::verdict::{Claims, Precision, ensure, require_shape};
use crate::{Rejection, Verdict};

const PATTERNS: &str = "the solver's bound on what one sheet can hold";

/// Finds from the positions alone that each layout can be cut in the stages and with the kerf of
/// the order, and checks the quantities and the stock. The bound that it proves is that of area.
pub fn verify(order: &Order, saved: &Saved) -> Result<Verdict, Rejection> {
    require_shape(saved)?;
    let mut verdict = Verdict::default();
    if saved.status() == "infeasible" {
        return shortage::check(order, saved, verdict);
    }
    let objective =
        saved.solution().is_ok().then(|| plan(order, saved, &mut verdict)).transpose()?;
    let least = order.batches().iter().map(|batch| bound::least_cost(&batch.problem));
    let unit = exact::decimal(order.list().price(1));
    let bound = least.collect::<Option<Vec<_>>>().map(|costs| exact::sum(costs) * unit);
    let (sense, precision, beyond) = (Sense::Minimize, Precision::Exact, Some(PATTERNS));
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
}

/// Returns the plan's cost.
fn plan(order: &Order, saved: &Saved, verdict: &mut Verdict) -> Result<Rational, Rejection> {
    let (mut made, mut used) =
        (vec![0_u128; order.panels().len()], vec![0_u128; order.sheets().len()]);
    let (solution, mut bought) = (saved.solution()?, Bought::new());
    for (number, node) in (1..).zip(solution.get("patterns")?.items()?) {
        let count = u128::from(node.get("count")?.whole()?);
        ensure!(count > 0, "layout {number} is cut 0 times");
        let (sheet, parts) = layout::check(order, number, node)?;
        if !order.sheets()[sheet].is_offcut {
            *bought.entry((sheet, layout::material(node)?)).or_default() += count;
        }
        parts.into_iter().for_each(|part| made[part] += count);
        used[sheet] += count;
    }
    let stages =
        order.rules().stages.limit().map_or(String::new(), |it| format!(" in {it} stages"));
    verdict.prove(format!(
        "every layout can be cut from edge to edge{stages}, with kerf, trim and grain"
    ));
    for (index, (panel, made)) in order.panels().iter().zip(made).enumerate() {
        let ordered = panel.part.quantity;
        ensure!(
            made == u128::from(ordered),
            "{} is cut {made} times, but {ordered} were ordered",
            name(order, index)
        );
    }
    for (sheet, &used) in order.sheets().iter().zip(&used) {
        let (size, there) =
            (order.show((sheet.length, sheet.width)), sheet.quantity.unwrap_or(u64::MAX));
        ensure!(
            used <= u128::from(there),
            "it uses {used} sheets of {size}, but there are {there}"
        );
    }
    check_totals(order, solution, used.iter().sum(), &bought)?;
    verdict.prove("the quantities are those ordered, and the sheets are enough");
    let prices = order.sheets().iter().map(|it| exact::decimal(order.list().price(it.price)));
    Ok(exact::sum(prices.zip(used).map(|(price, used)| price * Rational::from(used))))
}

/// The number of new sheets of each position and material.
type Bought<'a> = BTreeMap<(usize, Option<&'a str>), u128>;

/// Compares the number of sheets and the list to buy, where they are stated, with the layouts.
fn check_totals<'a>(
    order: &Order,
    solution: Node<'a>,
    sheets: u128,
    bought: &Bought<'a>,
) -> Result<(), Rejection> {
    if let Some(stated) = solution.find("sheets").map(Node::whole).transpose()? {
        ensure!(u128::from(stated) == sheets, "the layouts take {sheets} sheets, not {stated}");
    }
    let Some(buy) = solution.find("buy") else { return Ok(()) };
    let mut listed = Bought::new();
    for node in buy.items()? {
        let kind = (layout::sheet_index(order, node, "the list to buy")?, layout::material(node)?);
        *listed.entry(kind).or_default() += u128::from(node.get("count")?.whole()?);
    }
    ensure!(listed == *bought, "the list to buy is not what the layouts take");
    Ok(())
}

fn name(order: &Order, index: usize) -> String {
    let label = order.list().problem().pieces[index].label.as_ref();
    let label = label.map_or(String::new(), |label| format!(" `{label}`"));
    format!("the part{label} of {}", order.show(order.panels()[index].cut))
}
