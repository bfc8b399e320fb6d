//! The cheapest schedule of one product, which is step A of the decomposition.
//!
//! Each function takes the cost of making a lot in a period, counted from 0. For the paper's
//! subproblem that is the period's price times the hours β. A holding cost h is the same as a cost of
//! h·(T - t) for each unit made in period t, up to a constant.

use crate::Error;
use crate::error::{check_length, check_numbers};

/// The most states, and the most steps, that [`recursion`] takes on.
const MOST_STATES: f64 = 2e7;
const MOST_STEPS: f64 = 2e9;
/// The steps between two looks at the clock.
const POLL: usize = 1 << 20;

/// What one product makes.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Schedule {
    /// The quantity made in each period.
    pub lots: Vec<f64>,
    /// The sum of the lots' costs: infinite if no schedule meets the demand.
    pub cost: f64,
}

/// The paper's recursion (20), for any `cost(period, lot)` of whole lots from 1 to `largest`.
///
/// An infinite cost rules a lot out. The last lot may make more than is needed, if that is cheaper.
///
/// ```
/// // Batches of four take an hour each, full or not, and hours get dearer.
/// let cost = |period: usize, lot: u32| (1 + period) as f64 * f64::from(lot.div_ceil(4));
/// let schedule = gomory_lotsize::single::recursion(&[3, 2, 6], 8, cost)?;
/// assert_eq!(schedule.cost, 4.0);
/// # Ok::<(), gomory_lotsize::Error>(())
/// ```
///
/// # Errors
/// If the periods times the total demand pass 2e7, or that times the largest lot passes 2e9.
pub fn recursion(
    demand: &[u32],
    largest: u32,
    cost: impl Fn(usize, u32) -> f64,
) -> Result<Schedule, Error> {
    let due = cumulative(&Vec::from_iter(demand.iter().map(|&units| f64::from(units))))?;
    check_size(demand.len(), due[demand.len()], largest.into())?;
    by_units(&due, largest as usize, |period, lot| cost(period, lot as u32), || Ok(()))
}

/// The shortcut for a `cost(period, lot)` that is concave and rising in the lot, in O(T²).
///
/// Some best schedule then produces only when it has no stock (Wagner and Whitin 1958), so each lot
/// is the demand of a run of periods.
///
/// # Errors
/// If a demand is negative.
pub fn concave(demand: &[f64], cost: impl Fn(usize, f64) -> f64) -> Result<Schedule, Error> {
    Ok(by_runs(&cumulative(demand)?, cost))
}

/// The best schedule when a lot in period t costs `setup[t] + unit[t]·lot`, in O(T log T).
///
/// # Errors
/// If a number is negative, or the lengths differ.
pub fn wagner_whitin(demand: &[f64], setup: &[f64], unit: &[f64]) -> Result<Schedule, Error> {
    for costs in [setup, unit] {
        check_length("the costs", costs.len(), demand.len())?;
        check_numbers("a cost", costs)?;
    }
    Ok(by_hull(&cumulative(demand)?, |period| (setup[period], unit[period])))
}

pub(crate) fn check_size(periods: usize, total: f64, largest: f64) -> Result<(), Error> {
    let states = periods as f64 * (total + 1.0);
    let fits = states.max(largest) <= MOST_STATES && states * largest <= MOST_STEPS;
    if fits { Ok(()) } else { Err(Error::TooLarge) }
}

fn cumulative(demand: &[f64]) -> Result<Vec<f64>, Error> {
    check_numbers("a demand", demand)?;
    let mut due = vec![0.0];
    demand.iter().for_each(|demand| due.push(due[due.len() - 1] + demand));
    Ok(due)
}

/// `best[t][m]` is the least cost of having made `m` before period t, or more if `m` is the total.
/// That is the paper's c(y), with y the stock `m - due[t]`.
pub(crate) fn by_units<E>(
    due: &[f64],
    largest: usize,
    cost: impl Fn(usize, usize) -> f64,
    poll: impl Fn() -> Result<(), E>,
) -> Result<Schedule, E> {
    let (periods, total) = (due.len() - 1, due[due.len() - 1] as usize);
    // Each lot's cost, and the cheapest lot that is no smaller.
    let lots_of = |t: usize| {
        let costs = Vec::from_iter([0.0].into_iter().chain((1..=largest).map(|lot| cost(t, lot))));
        let mut cheapest = Vec::from_iter(0..=largest);
        for lot in (0..largest).rev() {
            if costs[cheapest[lot + 1]] < costs[lot] {
                cheapest[lot] = cheapest[lot + 1];
            }
        }
        (costs, cheapest)
    };
    let (mut best, mut work) = (vec![vec![f64::INFINITY; total + 1]; periods + 1], 0);
    best[0][0] = 0.0;
    for t in 0..periods {
        let ((costs, cheapest), (earlier, later)) = (lots_of(t), best.split_at_mut(t + 1));
        let next = &mut later[0];
        for (made, &before) in earlier[t].iter().enumerate().filter(|(_, cost)| cost.is_finite()) {
            for (after, cost) in next[made..].iter_mut().zip(&costs) {
                *after = if before + cost < *after { before + cost } else { *after };
            }
            if let Some(&lot) = cheapest.get(total - made) {
                next[total] = next[total].min(before + costs[lot]);
            }
            work += costs.len();
            if work > POLL {
                work = poll().map(|()| 0)?;
            }
        }
        next[..due[t + 1] as usize].fill(f64::INFINITY);
    }
    let (mut lots, mut made, cost) = (vec![0.0; periods], total, best[periods][total]);
    for t in (0..periods).rev().filter(|_| cost.is_finite()) {
        let (costs, cheapest) = lots_of(t);
        let mut steps = (0..=largest.min(made))
            .map(|used| (if made == total { cheapest[used] } else { used }, made - used));
        let step = steps.find(|&(lot, before)| best[t][before] + costs[lot] == best[t + 1][made]);
        let (lot, before) = step.unwrap_or((0, made));
        (lots[t], made) = (lot as f64, before);
    }
    Ok(Schedule { lots, cost })
}

pub(crate) fn by_runs(due: &[f64], cost: impl Fn(usize, f64) -> f64) -> Schedule {
    let periods = due.len() - 1;
    let mut best = vec![(0.0, periods); periods + 1];
    for t in (0..periods).rev() {
        let lot = |end: usize| if due[end] > due[t] { cost(t, due[end] - due[t]) } else { 0.0 };
        let runs = (t + 1..=periods).map(|end| (lot(end) + best[end].0, end));
        best[t] = runs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(best[t]);
    }
    follow(due, &best)
}

/// The backward recursion of Wagelmans, van Hoesel and Kolen (1992). The best end of a lot is a
/// corner of the lower hull of the points (demand so far, cost from there on).
pub(crate) fn by_hull(due: &[f64], costs: impl Fn(usize) -> (f64, f64)) -> Schedule {
    let periods = due.len() - 1;
    let (mut best, mut hull) = (vec![(0.0, periods); periods + 1], vec![periods]);
    for t in (0..periods).rev() {
        let (setup, unit) = costs(t);
        let total = |at: usize| unit * (due[hull[at]] - due[t]) + best[hull[at]].0;
        let (mut low, mut high) = (0, hull.len() - 1);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) =
                if total(middle + 1) <= total(middle) { (middle + 1, high) } else { (low, middle) };
        }
        best[t] = (setup + total(low), hull[low]);
        if due[t + 1] == due[t] && best[t + 1].0 <= best[t].0 {
            best[t] = (best[t + 1].0, t + 1);
        }
        if !best[t].0.is_finite() {
            continue;
        }
        let rise = |to: usize| (best[to].0 - best[t].0, due[to] - due[t]);
        hull.pop_if(|last| due[*last] == due[t]);
        while let [.., far, near] = hull[..]
            && rise(near).0 * rise(far).1 >= rise(far).0 * rise(near).1
        {
            hull.pop();
        }
        hull.push(t);
    }
    follow(due, &best)
}

/// `best[t]` is the cost from period t on, and the period after its lot.
fn follow(due: &[f64], best: &[(f64, usize)]) -> Schedule {
    let (mut lots, mut t) = (vec![0.0; due.len() - 1], 0);
    while t < lots.len() {
        (lots[t], t) = (due[best[t].1] - due[t], best[t].1);
    }
    Schedule { lots, cost: best[0].0 }
}
