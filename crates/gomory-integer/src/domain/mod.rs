//! The bounds at one place in the tree, what the rows imply from them, and the way back.

mod change;
mod conflict;
mod nogoods;

use std::collections::VecDeque;

use gomory_core::{Bounds, Col, IdVec, Row};

pub(crate) use self::change::Change;
use self::conflict::Analysis;
use self::nogoods::Nogoods;
use crate::lattice::fractionality;
use crate::program::Program;

/// By how much a row may be violated before propagation calls it broken.
const SLACK: f64 = 1e-6;
/// The share of its range that a continuous column must lose for the change to be worth following.
const LEAST_GAIN: f64 = 0.05;
/// Implied bounds beyond this size help nothing and spoil the sums.
const LARGEST_BOUND: f64 = 1e9;
/// A bound of this size counts as infinite in a sum, whose small terms it would swallow.
const VAST: f64 = 1e10;
/// The round-off of a sum, as a share of the size of its terms: usual, and at the very worst.
const ROUND_OFF: [f64; 2] = [4.0 * f64::EPSILON, 1e-12];
/// A result that is an integer, and can be off by no more than this, is taken to be exact.
const NEGLIGIBLE: f64 = 1e-10;
/// Two rows can push an integer along for ever, so one propagation visits each row about this often.
const MOST_VISITS: usize = 20;
/// Propagation is futile while it takes this many passes over the matrix for each integer bound or
/// contradiction that it finds, counting a few as given. Then only every few calls propagate.
const FUTILE_PASSES: usize = 50;
const GIVEN_FINDS: usize = 100;
const SAMPLED: usize = 16;
/// The least change of a continuous column's bound that is worth following.
const LEAST_CHANGE: f64 = 1e-3;
/// An implied bound this little below an integer is taken for it, however large the coefficient.
const LEAST_NOISE: f64 = 1e-9;

/// No place in the trail.
const NOWHERE: u32 = u32::MAX;

/// Why a bound holds.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Reason {
    /// It was decided, or derived outside the domain.
    Given,
    /// It follows from a row's upper side, or from its lower one.
    Row(Row, bool),
    Nogood(u32),
}

/// A change in the trail.
#[derive(Clone, Copy, Debug)]
struct Step {
    change: Change,
    reason: Reason,
    /// The bound that it replaced, and where in the trail that was set.
    old: f64,
    earlier: u32,
    /// Where the decision stands that it follows from.
    level: u32,
}

/// One end of a row's range: the sum of its finite terms, and the number of infinite ones.
#[derive(Clone, Copy, Debug, Default)]
struct Extreme {
    sum: f64,
    infinite: i32,
}

impl Extreme {
    fn count(&mut self, a: f64, bound: f64, times: i32) {
        if bound.abs() < VAST {
            self.sum += f64::from(times) * a * bound;
        } else {
            self.infinite += times;
        }
    }
}

/// Running sums that say when a row is worth a look. Deductions add the row up afresh, so drift in
/// these can only cost an opportunity.
#[derive(Clone, Copy, Debug, Default)]
struct Watch {
    /// The least of `a·x - upper`, and the least of `lower - a·x`.
    ends: [Extreme; 2],
    /// The most that one column can move the row. With more room than this, nothing follows.
    reach: f64,
    queued: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    bounds: IdVec<Col, Bounds>,
    trail: Vec<Step>,
    /// Where each bound was last set, by its [slot](Change::slot).
    latest: Vec<u32>,
    /// The level of the changes being made, and the mark below which they hold everywhere.
    level: u32,
    root: usize,
    /// The row or nogood in hand, and so what a call of [`apply`](Self::apply) failed on.
    failure: Reason,
    nogoods: Nogoods,
    analysis: Analysis,
    watches: IdVec<Row, Watch>,
    queue: VecDeque<Row>,
    /// The integer columns whose bounds have moved since they were last taken.
    moved: Vec<Col>,
    has_moved: IdVec<Col, bool>,
    /// The entries visited so far.
    pub(crate) work: usize,
    /// The work that the finds so far have earned, and what each one earns.
    earned: usize,
    reward: usize,
    calls: usize,
}

impl Domain {
    /// The bytes that the way back takes for each change.
    pub(crate) const CHANGE_BYTES: usize = size_of::<Step>();

    /// The program's own bounds, with every row waiting to be propagated.
    pub(crate) fn new(program: &Program) -> Self {
        let reward = FUTILE_PASSES * program.entry_count();
        let mut domain = Self {
            bounds: program.bounds.clone(),
            trail: Vec::new(),
            latest: vec![NOWHERE; 2 * program.costs.len()],
            level: 0,
            root: 0,
            failure: Reason::Given,
            nogoods: Nogoods::default(),
            analysis: Analysis::default(),
            watches: vec![Watch::default(); program.rows.len()].into(),
            queue: VecDeque::new(),
            moved: Vec::new(),
            has_moved: vec![false; program.costs.len()].into(),
            work: 0,
            earned: GIVEN_FINDS * reward,
            reward,
            calls: 0,
        };
        (0..program.rows.len()).for_each(|row| domain.refresh(program, Row::new(row)));
        domain
    }

    /// Adds a row up anew and queues it. The current bounds must never be undone.
    pub(crate) fn refresh(&mut self, program: &Program, row: Row) {
        let Bounds { lower, upper } = program.sides[row];
        let ends = [-upper, lower].map(|sum| Extreme { sum, infinite: 0 });
        let mut watch = Watch { ends, reach: 0.0, queued: true };
        for &(col, a) in &program.rows[row] {
            let Bounds { lower, upper } = self.bounds[col];
            watch.ends[0].count(a, if a > 0.0 { lower } else { upper }, 1);
            watch.ends[1].count(-a, if a > 0.0 { upper } else { lower }, 1);
            watch.reach = watch.reach.max(a.abs() * (upper - lower));
        }
        watch.reach -= SLACK;
        self.watches[row] = watch;
        self.queue.push_back(row);
    }

    pub(crate) fn bounds(&self) -> &IdVec<Col, Bounds> {
        &self.bounds
    }

    pub(crate) fn is_fixed(&self, col: Col) -> bool {
        self.bounds[col].lower == self.bounds[col].upper
    }

    /// A mark to which [`undo`](Self::undo) can return.
    pub(crate) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(crate) fn changes_since(&self, mark: usize) -> impl Iterator<Item = Change> {
        self.trail[mark..].iter().map(|step| step.change)
    }

    /// Declares that the current bounds hold everywhere, and will never be undone.
    pub(crate) fn set_root(&mut self) {
        self.root = self.trail.len();
    }

    /// Makes every call of [`apply`](Self::apply) propagate, however little that finds.
    pub(crate) fn persist(&mut self) {
        self.earned = usize::MAX;
    }

    pub(crate) fn undo(&mut self, program: &Program, mark: usize) {
        self.clear_queue();
        self.failure = Reason::Given;
        while self.trail.len() > mark
            && let Some(Step { change, old, earlier, .. }) = self.trail.pop()
        {
            self.latest[change.slot()] = earlier;
            self.write::<false>(program, Change { value: old, ..change });
        }
    }

    /// Applies changes and what follows from them. False if that leaves no solution.
    pub(crate) fn apply(&mut self, program: &Program, changes: &[Change]) -> bool {
        self.calls += 1;
        let pays = self.work <= self.earned || self.calls.is_multiple_of(SAMPLED);
        let mut visits = if pays { MOST_VISITS * (program.rows.len() + 10) } else { 0 };
        let mut unseen = self.trail.len();
        self.level = match self.trail.last() {
            Some(last) if changes.is_empty() => last.level,
            _ => unseen as u32,
        };
        let mut feasible = changes.iter().all(|&it| self.tighten(program, it, Reason::Given))
            && self.assert_new_nogoods(program);
        while feasible {
            if unseen < self.trail.len() && !self.nogoods.is_empty() {
                feasible = self.wake_nogoods(program, self.trail[unseen].change);
                unseen += 1;
            } else if visits > 0
                && let Some(row) = self.queue.pop_front()
            {
                visits -= 1;
                for (end, sign) in [(0, 1.0), (1, -1.0)] {
                    if feasible && self.watches[row].is_tight(end) {
                        self.failure = Reason::Row(row, end == 0);
                        feasible = self.propagate(program, row, sign);
                    }
                }
                self.watches[row].queued = false;
            } else {
                self.failure = Reason::Given;
                break;
            }
        }
        self.clear_queue();
        self.earn(!feasible);
        feasible
    }

    /// The integer columns that have moved, with their bounds.
    pub(crate) fn moved(&self) -> impl Iterator<Item = (Col, Bounds)> {
        self.moved.iter().map(|&col| (col, self.bounds[col]))
    }

    /// Hands over each integer column that has moved, with its bounds.
    pub(crate) fn take_moved(&mut self, mut take: impl FnMut(Col, Bounds)) {
        for col in self.moved.drain(..) {
            self.has_moved[col] = false;
            take(col, self.bounds[col]);
        }
    }

    fn earn(&mut self, has_found: bool) {
        self.earned = self.earned.saturating_add(if has_found { self.reward } else { 0 });
    }

    fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|row| self.watches[row].queued = false);
    }

    fn tighten(&mut self, program: &Program, change: Change, reason: Reason) -> bool {
        self.failure = reason;
        let Bounds { lower, upper } = self.bounds[change.col];
        let (old, gains, fits) = match change.is_upper {
            true => (upper, change.value < upper, change.value >= lower),
            false => (lower, change.value > lower, change.value <= upper),
        };
        if gains && fits {
            let place = self.trail.len() as u32;
            let earlier = std::mem::replace(&mut self.latest[change.slot()], place);
            self.trail.push(Step { change, reason, old, earlier, level: self.level });
            self.write::<true>(program, change);
        }
        fits
    }

    fn write<const QUEUE: bool>(&mut self, program: &Program, change: Change) {
        let Change { col, is_upper, value } = change;
        let bounds = &mut self.bounds[col];
        let old =
            std::mem::replace(if is_upper { &mut bounds.upper } else { &mut bounds.lower }, value);
        let shift = if is_upper { old - value } else { value - old };
        let is_plain = old.abs() < VAST && value.abs() < VAST;
        self.work += program.columns[col].len() + 2;
        for &(row, a) in &program.columns[col] {
            let (watch, end) = (&mut self.watches[row], usize::from((a > 0.0) == is_upper));
            if is_plain {
                watch.ends[end].sum += a.abs() * shift;
            } else {
                let a = if end == 0 { a } else { -a };
                watch.ends[end].count(a, old, -1);
                watch.ends[end].count(a, value, 1);
            }
            if QUEUE && !watch.queued && watch.is_tight(end) {
                watch.queued = true;
                self.queue.push_back(row);
            }
        }
        if program.is_integral[col] && !std::mem::replace(&mut self.has_moved[col], true) {
            self.moved.push(col);
        }
    }

    /// Tightens the columns of `sign·a·x ≤ side`: none can use more than the room that is left when
    /// all others are at their least.
    fn propagate(&mut self, program: &Program, row: Row, sign: f64) -> bool {
        let (entries, sides) = (&program.rows[row], program.sides[row]);
        let mut room = if sign > 0.0 { sides.upper } else { -sides.lower };
        let (mut size, mut reach, mut unbounded) = (0.0, 0.0, None);
        self.work += entries.len();
        for &(col, a) in entries {
            let bounds = self.bounds[col];
            let end = bounds.pressed(sign * a);
            if end.abs() < VAST {
                let term = sign * a * end;
                room -= term;
                size += term.abs();
                let span = a.abs() * (bounds.upper - bounds.lower);
                reach = if span > reach { span } else { reach };
            } else if unbounded.replace((col, sign * a)).is_some() {
                return true;
            }
        }
        let noise = SLACK + ROUND_OFF[1] * size;
        if let Some((col, a)) = unbounded {
            return self.limit(program, col, a, room / a, size);
        }
        if room < -noise || reach <= room + noise {
            return room >= -noise;
        }
        let room = room.max(0.0);
        entries.iter().all(|&(col, a)| {
            let (a, Bounds { lower, upper }) = (sign * a, self.bounds[col]);
            a.abs() * (upper - lower) <= room + noise
                || self.limit(program, col, a, if a > 0.0 { lower } else { upper } + room / a, size)
        })
    }

    /// Imposes `a·x ≤ a·limit`, which comes from the row in hand, with terms of this `size`.
    #[inline]
    fn limit(&mut self, program: &Program, col: Col, a: f64, limit: f64, size: f64) -> bool {
        let (sign, Bounds { lower, upper }) = (a.signum(), self.bounds[col]);
        let (near, far) = if a > 0.0 { (lower, upper) } else { (-upper, -lower) };
        let [error, noise] =
            [ROUND_OFF[0] * size, SLACK + ROUND_OFF[1] * size].map(|x| x / a.abs());
        let error = error + ROUND_OFF[0] * limit.abs();
        let mut most = widened(sign * limit, error);
        if program.is_integral[col] {
            most = (most + noise.max(LEAST_NOISE)).floor();
        } else if most >= near - noise {
            most = most.max(near);
            let span = if near.is_finite() { far - near } else { far.abs() };
            if far.is_finite() && most > near && far - most < (LEAST_GAIN * span).max(LEAST_CHANGE)
            {
                return true;
            }
        }
        self.earn(program.is_integral[col] && most < far);
        let change = Change { col, is_upper: a > 0.0, value: sign * most + 0.0 };
        most.abs() > LARGEST_BOUND || self.tighten(program, change, self.failure)
    }
}

impl Watch {
    #[inline]
    fn is_tight(&self, end: usize) -> bool {
        let Extreme { sum, infinite } = self.ends[end];
        if infinite == 0 { -sum < self.reach } else { infinite == 1 && sum.is_finite() }
    }
}

/// The least value of `a·x` within `bounds`.
pub(crate) fn least_term(a: f64, bounds: Bounds) -> f64 {
    a * bounds.pressed(a)
}

/// At least the greatest value of `sign·entries·x - side` within `bounds`.
pub(crate) fn greatest_excess(
    entries: &[(Col, f64)],
    sign: f64,
    side: f64,
    bounds: &[Bounds],
) -> f64 {
    let terms = entries.iter().map(|&(col, a)| -least_term(-sign * a, bounds[col.index()]));
    let (sum, size) = terms.fold((-side, side.abs()), |(sum, size), x| (sum + x, size + x.abs()));
    widened(sum, ROUND_OFF[0] * size)
}

/// An upper bound plus its round-off, which a big M in another row would magnify.
#[inline]
fn widened(most: f64, error: f64) -> f64 {
    if error <= NEGLIGIBLE && fractionality(most) == 0.0 { most } else { most + error }
}
