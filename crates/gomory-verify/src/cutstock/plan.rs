//! Whether a saved plan can be cut, and cuts what was ordered.

use std::collections::BTreeMap;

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
    let mut patterns: BTreeMap<_, (usize, Rational)> = BTreeMap::new();
    for (number, layout) in (1..).zip(saved.solution()?.get("patterns")?.items()?) {
        let rolls = exact::number(layout.get("count")?)?;
        ensure!(
            rolls >= Rational::ZERO && (relaxed || rolls.is_int()),
            "layout {number} is used {} times",
            show(&rolls)
        );
        let (stock, runs) = cut(order, number, layout)?;
        if problem.mill_rule().is_some() && !rolls.is_zero() {
            let mut lengths: BTreeMap<_, u128> = BTreeMap::new();
            for (piece, count) in
                runs.iter().filter(|run| run.1 > 0).map(|&(at, count)| (&problem.pieces[at], count))
            {
                *lengths.entry((&piece.material, piece.length)).or_default() += u128::from(count);
            }
            patterns.entry((stock, lengths)).or_insert((number, Rational::ZERO)).1 += &rolls;
        }
        runs.into_iter().for_each(|(piece, count)| made[piece] += &rolls * Rational::from(count));
        used[stock] += rolls;
    }
    verdict.prove("every layout fits its stock, with kerf and trim");
    if problem.min_trim > 0 || problem.max_trim.is_some() {
        verdict.prove("the trim of every layout is within its limits");
    }
    if problem.min_run > 1 {
        for (number, rolls) in patterns.values() {
            ensure!(
                *rolls >= problem.min_run.into(),
                "the pattern of layout {number} runs only {rolls} times"
            );
        }
        verdict.prove(format!("every pattern runs at least {} times", problem.min_run));
    }
    for (piece, made) in problem.pieces.iter().zip(&made) {
        let (least, most) = (Rational::from(piece.least()), Rational::from(piece.most()));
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
    super::totals::check(order, saved.solution()?, &made, patterns.len())?;
    let changes = Rational::from(patterns.len()) * exact::decimal(order.price(problem.change_cost));
    Ok(changes
        + exact::sum(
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
    let leftover = &stated - &next - length(problem.trim.1);
    let is_kept =
        leftover > Rational::ZERO && problem.min_offcut.is_some_and(|it| leftover >= length(it));
    let pitch = |&(at, count): &(usize, u64)| {
        Rational::from(count) * (length(problem.pieces[at].length) + length(problem.kerf))
    };
    let trim = &stated + length(problem.kerf) - exact::sum(runs.iter().map(pitch));
    let end = next - length(problem.kerf) + length(problem.trim.1);
    ensure!(end <= stated, "layout {number} needs {} of a stock of {}", show(&end), show(&stated));
    let is_narrow = is_kept || problem.max_trim.is_none_or(|most| trim <= length(most));
    ensure!(
        is_narrow && trim >= length(problem.min_trim),
        "layout {number} has a trim of {}, which is beyond its limits",
        show(&trim)
    );
    let pieces = runs.iter().fold(0_u64, |sum, run| sum.saturating_add(run.1));
    ensure!(
        problem.max_pieces.is_none_or(|limit| pieces <= limit),
        "layout {number} holds {pieces} pieces, which is over the limit"
    );
    Ok((at, runs))
}
