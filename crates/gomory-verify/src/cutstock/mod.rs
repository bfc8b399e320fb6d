//! The check of a cutting plan.

mod bound;
mod knapsack;
mod plan;
mod runs;
mod totals;

use gomory_core::Sense;
use gomory_cutstock::Piece;
use gomory_formats::answer::Saved;
use gomory_formats::cutstock::Order;

use self::bound::Bound;
use crate::exact::{self, Rational};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

const SEARCH: &str = "the solver's search tree";
const TOO_LARGE: &str = "a knapsack that is too large for this check";

/// Checks every layout, the quantities and the stock. Then solves a knapsack for each stock at the
/// saved prices, which bounds the worth of every pattern, written or not.
pub fn verify(order: &Order, saved: &Saved) -> Result<Verdict, Rejection> {
    let (problem, relaxed, mut verdict) =
        (order.problem(), saved.flag("relax")?, Verdict::default());
    let status = saved.status();
    ensure!(status != "unbounded", "no cost can fall below zero");
    crate::verdict::require_shape(saved)?;
    let is_too_long = |piece: &&Piece| {
        let mut serving = problem.stocks.iter().filter(|stock| stock.serves(piece));
        piece.least() > 0 && serving.all(|stock| problem.usable_length(stock) < piece.length)
    };
    if status == "infeasible"
        && let Some(piece) = problem.pieces.iter().find(is_too_long)
    {
        verdict.prove(format!("{} fits no stock", name(order, piece)));
        return Ok(verdict);
    }
    let rule = problem.mill_rule();
    ensure!(
        !relaxed || rule.is_none(),
        "it is relaxed, which {} does not allow",
        rule.unwrap_or("")
    );
    let is_by_rules = saved.certificate().is_ok_and(|it| it.find("rules").is_some());
    if status == "infeasible" && is_by_rules {
        ensure!(
            problem.max_trim.is_some() || problem.min_run > 1,
            "it blames rules that the order does not have"
        );
        let all_of = |piece: &Piece| {
            let alike = problem
                .pieces
                .iter()
                .filter(|it| it.length == piece.length && it.material == piece.material);
            alike.map(Piece::most).fold(0, u64::saturating_add)
        };
        let mut rare =
            problem.pieces.iter().filter(|it| it.least() > 0 && it.most() < problem.min_run);
        match rare.find(|piece| all_of(piece) < problem.min_run) {
            Some(piece) => {
                verdict.prove(format!("too few of {} may be cut for one run", name(order, piece)))
            }
            None => {
                verdict.leave_open(format!("that no plan keeps the rules: this rests on {SEARCH}"))
            }
        }
        return Ok(verdict);
    }
    let is_supplied = |piece: &Piece| {
        let mut endless =
            problem.stocks.iter().filter(|it| it.quantity.is_none() && it.serves(piece));
        piece.least() == 0 || endless.any(|stock| problem.usable_length(stock) >= piece.length)
    };
    ensure!(
        status != "infeasible" || !problem.pieces.iter().all(is_supplied),
        "it is called infeasible, but every piece fits a stock that has no limit"
    );
    let objective = if matches!(status, "optimal" | "feasible") {
        Some(plan::check(order, saved, relaxed, &mut verdict)?)
    } else {
        None
    };
    let certificate = saved.certificate().ok();
    let prices =
        certificate.and_then(|node| node.find("prices")).map(|node| node.floats()).transpose()?;
    let prices = prices.unwrap_or_else(|| vec![0.0; problem.pieces.len()]);
    ensure!(
        prices.len() == problem.pieces.len(),
        "it has {} prices for {} pieces",
        prices.len(),
        problem.pieces.len()
    );
    let by_search = certificate
        .and_then(|node| node.find("proof"))
        .is_some_and(|node| node.text() == Ok("search"));
    let unit = exact::decimal(order.price(1));
    let wanted = saved
        .bound()
        .ok()
        .filter(|_| status != "infeasible")
        .map(exact::number)
        .transpose()?
        .map(|bound| bound / &unit);
    let Bound { cost, is_complete } = bound::prove(problem, &prices, relaxed, wanted.as_ref());
    let beyond = if is_complete {
        by_search.then_some(SEARCH)
    } else {
        Some(if by_search { SEARCH } else { TOO_LARGE })
    };
    if status == "infeasible" {
        match (cost, beyond) {
            (None, _) => verdict
                .prove("at the saved prices the order is worth more than all the stock can hold"),
            (_, Some(support)) => {
                verdict.leave_open(format!("that the stock runs out: this rests on {support}"))
            }
            _ => {
                return Err(Rejection::Wrong(
                    "its prices do not show that the stock runs out".into(),
                ));
            }
        }
        return Ok(verdict);
    }
    let precision = if relaxed { Precision::Tolerant } else { Precision::Exact };
    let with_changes = |stock: Rational| {
        let (changes, whole) = runs::prove(problem, &prices);
        let step = bound::gcd(
            problem.stocks.iter().map(|it| it.price).chain([problem.change_cost]).map(u128::from),
        );
        let steps = (whole / Rational::from(step)).ceil();
        (stock + changes).max(Rational::from(steps) * Rational::from(step))
    };
    let cost = if problem.change_cost > 0 { cost.map(with_changes) } else { cost };
    let bound = cost.map(|cost| cost * unit);
    verdict.conclude(Claims { saved, sense: Sense::Minimize, precision, objective, bound, beyond })
}

fn name(order: &Order, piece: &Piece) -> String {
    let label = piece.label.as_ref().map_or(String::new(), |label| format!(" `{label}`"));
    format!("the piece{label} of length {}", order.show(piece.length))
}
