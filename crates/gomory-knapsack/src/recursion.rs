//! The paper's recursion for (6)-(7), kept plain as the reference for the faster methods.

use crate::solve::{checked, find_weightless};
use crate::{Error, Method, Outcome, Problem};

const MOST_ENTRIES: usize = 1 << 25;

/// Solves by the recursion of Gomory (1963) for (6)-(7), with a table over the whole capacity.
///
/// `v[i][y]` is the best value of the first `i` items within weight `y`: the greatest, over the
/// number `x` of copies of item `i`, of their value plus `v[i - 1][y - x * weight]`. This is for
/// study and for tests; [`solve`](crate::solve) gives the same value far sooner.
///
/// # Errors
/// If items times capacity exceeds 2^25, or a value overflows.
pub fn recursion(problem: &Problem) -> Result<Outcome, Error> {
    if let Some(weightless) = find_weightless(problem) {
        return Ok(Outcome::Unbounded(weightless));
    }
    let (items, capacity) = (problem.items(), problem.capacity());
    if capacity.saturating_add(1).saturating_mul(items.len() as u64 + 1) > MOST_ENTRIES as u64 {
        return Err(Error::TableTooLarge(MOST_ENTRIES));
    }

    // The best value and number of copies of item `i`, given the row of the items before it.
    let choose = |i: usize, before: &[u64], y: u64| {
        let item = items[i];
        let choices = match y.checked_div(item.weight()) {
            Some(fit) => 0..=fit.min(item.limit().unwrap_or(fit)),
            None => item.limit().map_or(0..=0, |all| all..=all),
        };
        let worth = |x: u64| {
            item.value().saturating_mul(x).saturating_add(before[(y - x * item.weight()) as usize])
        };
        choices.map(|x| (worth(x), x)).max().unwrap_or_default()
    };
    let mut v = vec![vec![0; capacity as usize + 1]];
    for i in 0..items.len() {
        v.push((0..=capacity).map(|y| choose(i, &v[i], y).0).collect());
    }
    let value = v[items.len()][capacity as usize];
    if value == u64::MAX {
        return Err(Error::TooLarge("value of a packing"));
    }

    let (mut counts, mut y) = (vec![0; items.len()], capacity);
    for i in (0..items.len()).rev() {
        counts[i] = choose(i, &v[i], y).1;
        y -= counts[i] * items[i].weight();
    }
    checked(problem, counts, value, value, Method::Recursion)
}
