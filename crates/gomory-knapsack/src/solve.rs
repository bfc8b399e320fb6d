//! From a problem to lots, through the right method, to a checked packing.

use gomory_core::{Monitor, common_divisor};

use crate::lot::{Greedy, LARGEST, Lot};
use crate::progress::{Found, Watch};
use crate::{Error, Item, Method, Outcome, Packing, Problem, Weightless, expanding, step_off};

/// How to solve. Time limits and cancellation belong to the [`Monitor`].
#[derive(Clone, Debug)]
pub struct Options {
    memory: usize,
    start: Option<Vec<u64>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { memory: 256 << 20, start: None }
    }
}

impl Options {
    /// Keeps the lists of partial packings within about `bytes`. Default: 256 MiB.
    ///
    /// Past that the search goes on depth first, which is slower but as exact.
    #[must_use]
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Looks only for packings better than this one, given as the copies of each item.
    ///
    /// A start that does not fit is passed over.
    #[must_use]
    pub fn start(mut self, counts: impl IntoIterator<Item = u64>) -> Self {
        self.start = Some(counts.into_iter().collect());
        self
    }
}

/// Finds a packing of the greatest value, exactly.
///
/// # Errors
/// If the usable capacity or the best value is above 2^60 times the common divisor of the weights
/// or of the values.
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// Like [`solve`], with options and a monitor. At a limit the best packing so far comes back.
///
/// # Errors
/// As for [`solve`].
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Outcome, Error> {
    if let Some(weightless) = find_weightless(problem) {
        return Ok(Outcome::Unbounded(weightless));
    }
    let Reduced { mut lots, capacity, unit, mut counts } = Reduced::new(problem)?;
    let (base, _) = problem.evaluate(&counts).ok_or(VALUE_TOO_LARGE)?;
    let greedy = Greedy::new(&mut lots, capacity);
    let upper = greedy.bound(capacity);
    if upper > LARGEST.into() || upper * i128::from(unit) + i128::from(base) > u64::MAX.into() {
        return Err(VALUE_TOO_LARGE);
    }

    let start = options.start.as_ref().filter(|start| problem.evaluate(start).is_some());
    let start = start.map(|start| Found::of(&lots, start, upper as i64));
    let known = start.as_ref().map_or(0, |start| start.value);

    let mut watch = Watch::new(monitor, base, unit);
    let unlimited = lots.iter().all(|lot| (lot.copies + 1) * lot.weight > capacity);
    let stepped = unlimited.then(|| step_off::solve(&lots, capacity, options.memory, &mut watch));
    let (method, mut found) = match stepped.flatten() {
        Some(found) => (Method::StepOff, found),
        None => {
            let found =
                expanding::solve(&lots, capacity, &greedy, known, options.memory, &mut watch);
            (Method::Core, found)
        }
    };
    if let Some(start) = start.filter(|start| start.value >= found.value) {
        found = Found { bound: found.bound.max(start.value), ..start };
    }

    for &(item, copies) in &found.taken {
        counts[item] += copies as u64;
    }
    checked(problem, counts, watch.original(found.value), watch.original(found.bound), method)
}

const VALUE_TOO_LARGE: Error = Error::TooLarge("value of a packing");

pub(crate) fn find_weightless(problem: &Problem) -> Option<Weightless> {
    let endless = |item: &Item| item.weight() == 0 && item.value() > 0 && item.limit().is_none();
    problem.items().iter().position(endless).map(Weightless)
}

/// Adds the packing up again on the original problem.
pub(crate) fn checked(
    problem: &Problem,
    counts: Vec<u64>,
    claim: u64,
    bound: u64,
    method: Method,
) -> Result<Outcome, Error> {
    let totals = problem.evaluate(&counts).filter(|&(value, _)| value == claim && value <= bound);
    let (value, weight) = totals.ok_or(Error::Check)?;
    let best = Packing { counts, value, weight, bound, method };
    if value == bound {
        return Ok(Outcome::Optimal(best));
    }
    let nearest = bound as f64;
    let bound = if (nearest as u64) < bound { nearest.next_up() } else { nearest };
    Ok(Outcome::Feasible { best, bound })
}

/// The items that need a decision, with common divisors taken out of values and of weights.
struct Reduced {
    lots: Vec<Lot>,
    capacity: i64,
    /// The divisor of the values.
    unit: u64,
    /// The packing of the weightless items, which are all taken.
    counts: Vec<u64>,
}

impl Reduced {
    fn new(problem: &Problem) -> Result<Self, Error> {
        let useful = |item: &Item| item.value() > 0 && item.limit() != Some(0);
        let heavy = |(_, item): &(usize, &Item)| {
            useful(item) && (1..=problem.capacity()).contains(&item.weight())
        };
        let items = || problem.items().iter().enumerate().filter(heavy);
        let copies = |item: &Item| match item.limit() {
            Some(1) => 1,
            limit => limit.unwrap_or(u64::MAX).min(problem.capacity() / item.weight()),
        };
        let unit = common_divisor(items().map(|(_, item)| item.value())).max(1);
        let grain = common_divisor(items().map(|(_, item)| item.weight())).max(1);
        let total =
            items().fold(0u64, |sum, (_, item)| sum.saturating_add(item.weight() * copies(item)));
        let small = |number: u64| i64::try_from(number).ok().filter(|&number| number <= LARGEST);
        let capacity =
            small(problem.capacity().min(total) / grain).ok_or(Error::TooLarge("capacity"))?;

        let mut lots = Vec::with_capacity(problem.items().len());
        for (at, item) in items() {
            let (value, copies) = (item.value() / unit, copies(item));
            small(value.saturating_mul(copies)).ok_or(VALUE_TOO_LARGE)?;
            let weight = (item.weight() / grain) as i64;
            lots.push(Lot { value: value as i64, weight, copies: copies as i64, item: at });
        }
        let free = |item: &Item| item.limit().filter(|_| useful(item) && item.weight() == 0);
        let counts = problem.items().iter().map(|item| free(item).unwrap_or(0)).collect();
        Ok(Self { lots, capacity, unit, counts })
    }
}
