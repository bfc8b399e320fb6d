//! Checks a plan against the problem as it was stated, sharing nothing with the solver.

use std::collections::BTreeMap;

use gomory_core::tolerance::CHECK;

use crate::{Error, Layout, Plan, Problem};

pub(crate) fn check(problem: &Problem, plan: &Plan, relaxed: bool) -> Result<(), Error> {
    let fail = |text: String| Err(Error::Check(text));
    let slack = if relaxed { CHECK } else { 0.0 };
    let mut made = vec![0.0; problem.pieces.len()];
    let mut used = vec![0.0; problem.stocks.len()];
    let mut runs: BTreeMap<_, f64> = BTreeMap::new();
    for (number, layout) in plan.layouts.iter().enumerate() {
        if layout.count.is_nan() || layout.count <= 0.0 || (!relaxed && layout.count.fract() != 0.0)
        {
            return fail(format!("layout {number} is used {} times", layout.count));
        }
        if !fits(problem, layout) {
            return fail(format!("layout {number} does not fit its stock"));
        }
        if problem.mill_rule().is_some() {
            let mut lengths: BTreeMap<u64, u64> = BTreeMap::new();
            for run in &layout.runs {
                *lengths.entry(problem.pieces[run.piece].length).or_default() += run.count;
            }
            let material = &problem.pieces[layout.runs[0].piece].material;
            *runs.entry((layout.stock, material, lengths)).or_default() += layout.count;
        }
        used[layout.stock] += layout.count;
        layout.runs.iter().for_each(|run| made[run.piece] += layout.count * run.count as f64);
    }
    for (number, (piece, &made)) in problem.pieces.iter().zip(&made).enumerate() {
        if made < piece.least() as f64 * (1.0 - slack) || (!relaxed && made > piece.most() as f64) {
            return fail(format!("{made} of piece {number} are cut, not {}", piece.quantity));
        }
    }
    for (number, (stock, &used)) in problem.stocks.iter().zip(&used).enumerate() {
        if stock.quantity.is_some_and(|quantity| used > quantity as f64 * (1.0 + slack)) {
            return fail(format!("{used} rolls of stock {number} are more than there are"));
        }
    }
    if let Some(rolls) = runs.values().find(|&&rolls| rolls < problem.min_run as f64) {
        return fail(format!("a pattern runs for only {rolls} rolls"));
    }
    let cost: f64 =
        problem.stocks.iter().zip(&used).map(|(stock, used)| stock.price as f64 * used).sum();
    let cost = cost + runs.len() as f64 * problem.change_cost as f64;
    if (cost - plan.cost).abs() > slack * cost.max(1.0) || plan.bound > plan.cost {
        return fail(format!(
            "the plan costs {cost}, against {} and a bound of {}",
            plan.cost, plan.bound
        ));
    }
    Ok(())
}

/// Walks along the roll as the saw would.
fn fits(problem: &Problem, layout: &Layout) -> bool {
    let stock = &problem.stocks[layout.stock];
    let kerf = u128::from(problem.kerf);
    let (mut next, mut pieces) = (u128::from(problem.trim.0), 0);
    for run in &layout.runs {
        let piece = &problem.pieces[run.piece];
        let is_mixed = piece.material != problem.pieces[layout.runs[0].piece].material;
        if u128::from(run.start) != next || !stock.serves(piece) || is_mixed {
            return false;
        }
        next += u128::from(run.count) * (u128::from(piece.length) + kerf);
        pieces += run.count;
    }
    let (length, end) = (u128::from(stock.length), next + u128::from(problem.trim.1));
    if pieces == 0 || end - kerf > length {
        return false;
    }
    let trim = length - (next - kerf - u128::from(problem.trim.0));
    let is_kept = problem.min_offcut.is_some_and(|least| end + u128::from(least.max(1)) <= length);
    trim >= u128::from(problem.min_trim)
        && (is_kept || problem.max_trim.is_none_or(|most| trim <= u128::from(most)))
        && problem.max_pieces.is_none_or(|limit| pieces <= limit)
}
