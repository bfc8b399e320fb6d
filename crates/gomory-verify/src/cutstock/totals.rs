//! The totals that an answer states: pieces, changes and weights.

use gomory_formats::cutstock::{Order, Weights};
use gomory_formats::json::Node;

use super::name;
use crate::Rejection;
use crate::exact::{self, Errors, Rational, show};
use crate::verdict::ensure;

/// Checks a solution whose layouts are sound, cut `made` of each piece and form so many `patterns`.
pub(super) fn check(
    order: &Order,
    solution: Node<'_>,
    made: &[Rational],
    patterns: usize,
) -> Result<(), Rejection> {
    let problem = order.problem();
    if let Some(cut) = solution.find("cut") {
        let claims = exact::numbers(cut, made.len())?;
        for ((piece, made), claim) in problem.pieces.iter().zip(made).zip(&claims) {
            let is_true = Errors::default().close(claim, made);
            ensure!(
                is_true,
                "{} is cut {} times, not {}",
                name(order, piece),
                show(made),
                show(claim)
            );
        }
    }
    if let Some(changes) = solution.find("changes").filter(|_| problem.mill_rule().is_some()) {
        let count = Rational::from(patterns);
        agree("the number of patterns", changes.get("count")?, &count)?;
        let cost = count * exact::decimal(order.price(problem.change_cost));
        agree("the cost of changes", changes.get("cost")?, &cost)?;
    }
    let Some(stated) = solution.find("weight") else { return Ok(()) };
    let weights = order
        .weights()
        .ok_or_else(|| Rejection::Wrong("it states weights, but the order has none".into()))?;
    let unit = stated.get("unit")?.text()?;
    ensure!(unit == weights.unit(), "the weights are in {}, not {unit}", weights.unit());
    let ordered: f64 = (0..made.len()).map(|piece| weights.ordered(piece)).sum();
    let [cut, stock, kept] = weigh(order, weights, solution)?;
    for (member, own) in
        [("ordered", ordered), ("cut", cut), ("stock", stock), ("waste", stock - cut - kept)]
    {
        let own = exact::finite(own).unwrap_or(Rational::ZERO);
        agree(&format!("the weight `{member}`"), stated.get(member)?, &own)?;
    }
    Ok(())
}

/// The weights of the pieces, of their stock and of the offcuts that are kept.
fn weigh(order: &Order, weights: &Weights, solution: Node<'_>) -> Result<[f64; 3], Rejection> {
    let [mut cut, mut stock, mut kept] = [0.0_f64; 3];
    for layout in solution.get("patterns")?.items()? {
        let (mut weight, mut length) = (0.0_f64, 0.0_f64);
        for run in layout.get("pieces")?.items()? {
            let count = run.get("count")?.float()?;
            weight += count * weights.each(run.get("index")?.whole()? as usize);
            length += count * run.get("length")?.float()?;
        }
        if length > 0.0 {
            let weight = weight * layout.get("count")?.float()?;
            cut += weight;
            stock += weight / length * layout.get("stock")?.float()?;
            let may_keep = order.problem().min_offcut.is_some();
            if may_keep && layout.find("keep").is_some_and(|it| it.flag() == Ok(true)) {
                kept += weight / length * layout.get("leftover")?.float()?;
            }
        }
    }
    Ok([cut, stock, kept])
}

fn agree(what: &str, stated: Node<'_>, own: &Rational) -> Result<(), Rejection> {
    let claim = exact::number(stated)?;
    ensure!(Errors::default().close(&claim, own), "{what} is {}, not {}", show(own), show(&claim));
    Ok(())
}
