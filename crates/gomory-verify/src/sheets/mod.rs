//! The check of a plan for cutting rectangles from sheets.

mod bound;
mod guillotine;
mod layout;

use gomory_core::Sense;
use gomory_formats::answer::Saved;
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
        return shortage(order, verdict);
    }
    let objective =
        saved.solution().is_ok().then(|| plan(order, saved, &mut verdict)).transpose()?;
    let least = order.batches().iter().map(|batch| bound::least_cost(&batch.problem));
    let unit = exact::decimal(order.list().price(1));
    let bound = least.collect::<Option<Vec<_>>>().map(|costs| exact::sum(costs) * unit);
    let (sense, precision, beyond) = (Sense::Minimize, Precision::Exact, Some(PATTERNS));
    verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
}

fn shortage(order: &Order, mut verdict: Verdict) -> Result<Verdict, Rejection> {
    let mut is_supplied = true;
    for batch in order.batches() {
        let problem = &batch.problem;
        for (part, &index) in problem.parts.iter().zip(&batch.parts) {
            let mut holders = problem.sheets.iter().filter(|it| bound::fits(part, it)).peekable();
            if holders.peek().is_none() {
                verdict.prove(format!("{} fits no sheet", name(order, index)));
                return Ok(verdict);
            }
            is_supplied &= holders.any(|sheet| sheet.quantity.is_none());
        }
    }
    ensure!(!is_supplied, "it is called infeasible, but every part fits a sheet that has no limit");
    match order.batches().iter().any(|batch| bound::least_cost(&batch.problem).is_none()) {
        true => verdict.prove("the parts need more room than the sheets have"),
        false => verdict.leave_open(format!("that the sheets run out: this rests on {PATTERNS}")),
    }
    Ok(verdict)
}

/// Returns the plan's cost.
fn plan(order: &Order, saved: &Saved, verdict: &mut Verdict) -> Result<Rational, Rejection> {
    let (mut made, mut used) =
        (vec![0_u128; order.panels().len()], vec![0_u128; order.sheets().len()]);
    for (number, node) in (1..).zip(saved.solution()?.get("patterns")?.items()?) {
        let count = u128::from(node.get("count")?.whole()?);
        let (sheet, parts) = layout::check(order, number, node)?;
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
    verdict.prove("the quantities are those ordered, and the sheets are enough");
    let prices = order.sheets().iter().map(|it| exact::decimal(order.list().price(it.price)));
    Ok(exact::sum(prices.zip(used).map(|(price, used)| price * Rational::from(used))))
}

fn name(order: &Order, index: usize) -> String {
    let label = order.list().problem().pieces[index].label.as_ref();
    let label = label.map_or(String::new(), |label| format!(" `{label}`"));
    format!("the part{label} of {}", order.show(order.panels()[index].cut))
}
