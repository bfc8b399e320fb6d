//! Whether a saved plan can be cut, and cuts what was ordered.

use gomory_cutstock::Piece;
use gomory_formats::answer::Saved;
use gomory_formats::cutstock::Order;
use gomory_formats::json::Node;

use super::name;
use crate::exact::{self, Errors, Rational, show};
use crate::verdict::ensure;
use crate::{Rejection, Verdict};

/// Returns the plan's cost.
pub(super) fn check(
    order: &Order,
    saved: &Saved,
    relaxed: bool,
    verdict: &mut Verdict,
) -> Result<Rational, Rejection> {
    let (problem, errors) = (order.problem(), Errors::default());
    let mut made = vec![Rational::ZERO; problem.pieces.len()];
    let mut used = vec![Rational::ZERO; problem.stocks.len()];
    for (number, layout) in (1..).zip(saved.solution()?.get("patterns")?.items()?) {
        let rolls = exact::number(layout.get("count")?)?;
        ensure!(
            rolls >= Rational::ZERO && (relaxed || rolls.is_int()),
            "layout {number} is used {} times",
            show(&rolls)
        );
        let (stock, runs) = cut(order, number, layout)?;
        runs.into_iter().for_each(|(piece, count)| made[piece] += &rolls * Rational::from(count));
        used[stock] += rolls;
    }
    verdict.prove("every layout fits its stock, with kerf and trim");
    for (piece, made) in problem.pieces.iter().zip(&made) {
        let (least, most) = (
            Rational::from(piece.quantity),
            Rational::from(piece.quantity.saturating_add(piece.overrun)),
        );
        let is_met =
            if relaxed { errors.at_least(made, &least) } else { (least..=most).contains(made) };
        ensure!(
            is_met,
            "{} is cut {} times, but {} were ordered",
            name(order, piece),
            show(made),
            piece.quantity
        );
    }
    for (stock, used) in problem.stocks.iter().zip(&used) {
        let Some(quantity) = stock.quantity.map(Rational::from) else { continue };
        let is_within = *used <= quantity || (relaxed && errors.at_most(used, &quantity));
        ensure!(
            is_within,
            "it uses {} of the stock of length {}, but there are {quantity}",
            show(used),
            order.show(stock.length)
        );
    }
    verdict.solution("the quantities are those ordered, and the stock is enough", &errors);
    Ok(exact::sum(
        problem
            .stocks
            .iter()
            .zip(used)
            .map(|(stock, used)| exact::decimal(order.price(stock.price)) * used),
    ))
}

/// Walks along one roll. Returns its stock, and its pieces with their counts.
fn cut(
    order: &Order,
    number: usize,
    layout: Node<'_>,
) -> Result<(usize, Vec<(usize, u64)>), Rejection> {
    let problem = order.problem();
    let wrong = |reason: &str| Rejection::Wrong(format!("layout {number} {reason}"));
    let length = |units: u64| exact::decimal(order.length(units));
    let at = layout.get("stock_index")?.whole()? as usize;
    let stock = problem.stocks.get(at).ok_or_else(|| wrong("names a stock that does not exist"))?;
    let stated = exact::number(layout.get("stock")?)?;
    ensure!(
        stated == length(stock.length),
        "layout {number} is cut from {}, but its stock is {} long",
        show(&stated),
        order.show(stock.length)
    );
    let (mut next, mut runs, mut first) = (length(problem.trim.0), Vec::new(), None::<&Piece>);
    for run in layout.get("pieces")?.items()? {
        let (index, count) = (run.get("index")?.whole()? as usize, run.get("count")?.whole()?);
        let piece =
            problem.pieces.get(index).ok_or_else(|| wrong("names a piece that does not exist"))?;
        let label = run.find("label").map(Node::text).transpose()?;
        let is_same = exact::number(run.get("length")?)? == length(piece.length)
            && label == piece.label.as_deref();
        ensure!(is_same, "layout {number} changes {}", name(order, piece));
        let is_alike = stock.serves(piece) && first.get_or_insert(piece).material == piece.material;
        ensure!(is_alike, "layout {number} cuts {} from another material", name(order, piece));
        let start = exact::number(run.get("start")?)?;
        ensure!(
            start >= next,
            "in layout {number}, {} starts at {}, before {}",
            name(order, piece),
            show(&start),
            show(&next)
        );
        next = start + Rational::from(count) * (length(piece.length) + length(problem.kerf));
        runs.push((index, count));
    }
    let end = next - length(problem.kerf) + length(problem.trim.1);
    ensure!(end <= stated, "layout {number} needs {} of a stock of {}", show(&end), show(&stated));
    let pieces = runs.iter().fold(0_u64, |sum, run| sum.saturating_add(run.1));
    ensure!(
        problem.max_pieces.is_none_or(|limit| pieces <= limit),
        "layout {number} holds {pieces} pieces, which is over the limit"
    );
    Ok((at, runs))
}
