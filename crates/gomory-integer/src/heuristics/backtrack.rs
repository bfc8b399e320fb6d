//! Fix and propagate, with no relaxation but with learning from each dead end.
//!
//! It is the search of a SAT solver on the rows' propagation: the columns of the latest conflicts
//! go first (Ryan 2004), each to the value that it last had, with frequent restarts. The objective
//! is one more row. So it can also prove that there is no better solution.

use gomory_core::{Bounds, Clock, Col, Row};

use crate::domain::{Change, Domain};
use crate::program::Program;

/// The conflicts between restarts, which Luby's sequence multiplies.
const RESTART: u64 = 64;
/// The share by which a solution must beat the last, if objectives lie on no lattice.
const LEAST_GAIN: f64 = 1e-3;
const END: usize = usize::MAX;

/// How a stretch of the search ends.
pub(super) enum Found {
    /// Values of the integer columns that propagation has nothing against.
    Point(Vec<f64>),
    /// There is no solution below the cutoff.
    Proof,
    Nothing,
}

/// The integer columns in a list, of which the latest to be moved to the front goes first.
struct Queue {
    /// Each column's neighbour towards the back, and towards the front.
    links: Vec<[usize; 2]>,
    stamps: Vec<u64>,
    front: usize,
    /// No column before this one is free.
    first_free: usize,
    now: u64,
}

impl Queue {
    fn move_to_front(&mut self, col: usize) {
        if col == self.front {
            return;
        }
        let [back, front] = self.links[col];
        self.links.get_mut(back).into_iter().for_each(|links| links[1] = front);
        self.links.get_mut(front).into_iter().for_each(|links| links[0] = back);
        self.links.get_mut(self.front).into_iter().for_each(|links| links[1] = col);
        self.now += 1;
        (self.links[col], self.stamps[col]) = ([self.front, END], self.now);
        (self.front, self.first_free) = (col, col);
    }
}

pub(super) struct Backtracking {
    /// The program, with the objective as its last row.
    program: Program,
    domain: Domain,
    root: usize,
    queue: Queue,
    phases: Vec<f64>,
    restarts: u64,
    /// Whether all that was learnt holds for every solution below the cutoff.
    is_exact: bool,
    is_exhausted: bool,
}

impl Backtracking {
    /// Starts with each column at the bound that fewer rows object to.
    pub(super) fn new(original: &Program) -> Self {
        let (mut program, count) = (original.clone(), original.costs.len());
        program.add_free_row(original.objective());
        let (links, stamps) = (vec![[END; 2]; count], vec![0; count]);
        let mut queue = Queue { links, stamps, front: END, first_free: END, now: 0 };
        let mut order = program.integers.clone();
        order.sort_by_key(|&col| program.columns[col].len());
        order.into_iter().for_each(|col| queue.move_to_front(col.index()));
        let phase = |col: Col| {
            let ([down, up], bounds) = (program.locks[col], program.bounds[col]);
            let end = if up < down { bounds.upper } else { bounds.lower };
            if end.abs() < gomory_core::tolerance::HUGE { end } else { 0.0 }
        };
        let (phases, mut domain) =
            (program.all_columns().map(phase).collect(), Domain::new(&program));
        domain.persist();
        Self {
            program,
            domain,
            root: 0,
            queue,
            phases,
            restarts: 0,
            is_exact: true,
            is_exhausted: false,
        }
    }

    /// The entries visited so far.
    pub(super) fn work(&self) -> u64 {
        self.domain.work as u64
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Steers towards a point. If `leads`, the columns that it lifts off their bounds go first.
    pub(super) fn aim_at(&mut self, point: &[f64], leads: bool) {
        self.phases.iter_mut().zip(point).for_each(|(phase, x)| *phase = x.round());
        if leads {
            let lift = |col: &Col| (point[col.index()] - self.program.bounds[*col].lower).min(1.0);
            let mut order =
                Vec::from_iter(self.program.integers.iter().filter(|it| lift(it) > 0.01));
            order.sort_by(|a, b| lift(a).total_cmp(&lift(b)));
            for col in order {
                self.phases[col.index()] = (point[col.index()] - 0.01).ceil();
                self.queue.move_to_front(col.index());
            }
        }
    }

    /// The bounds on integer columns that hold for every solution below the cutoff.
    pub(super) fn facts(&self) -> impl Iterator<Item = Change> {
        let changes = self.domain.changes_since(0).take(self.root);
        changes.filter(|change| self.is_exact && self.program.is_integral[change.col])
    }

    /// Searches within the bounds that `tighter` has by now, for `budget` entries.
    pub(super) fn search(
        &mut self,
        tighter: &Program,
        cutoff: f64,
        budget: u64,
        clock: &Clock,
    ) -> Found {
        let limit = self.work() + budget;
        let (mut feasible, mut patience) = (self.begin(tighter, cutoff), RESTART);
        for step in 0_u64.. {
            if self.is_exhausted {
                return if self.is_exact { Found::Proof } else { Found::Nothing };
            }
            if !feasible {
                patience -= 1;
                feasible = self.learn(patience == 0);
                if patience == 0 {
                    self.restarts += 1;
                    patience = RESTART * luby(self.restarts);
                }
            } else if let Some(decision) = self.next_decision() {
                feasible = self.domain.apply(&self.program, &[decision]);
            } else {
                let bounds = self.domain.bounds().iter();
                return Found::Point(bounds.map(|it| 0_f64.max(it.lower).min(it.upper)).collect());
            }
            self.domain.work += 10;
            if self.work() > limit || (step.is_multiple_of(64) && clock.check().is_err()) {
                break;
            }
        }
        Found::Nothing
    }

    fn begin(&mut self, tighter: &Program, mut cutoff: f64) -> bool {
        self.domain.undo(&self.program, self.root);
        self.queue.first_free = self.queue.front;
        if cutoff.is_finite() && tighter.objective_step() == 0.0 {
            cutoff -= LEAST_GAIN * cutoff.abs().max(1.0);
            self.is_exact = false;
        }
        let objective = Row::new(self.program.rows.len() - 1);
        self.program.sides[objective] = Bounds::at_most(cutoff - self.program.offset);
        self.domain.refresh(&self.program, objective);
        let bounds = tighter.integers.iter().flat_map(|&col| {
            let Bounds { lower, upper } = tighter.bounds[col];
            [Change::at_least(col, lower), Change::at_most(col, upper)]
        });
        self.fix_root(bounds.collect())
    }

    fn fix_root(&mut self, mut changes: Vec<Change>) -> bool {
        let facts = self.domain.take_facts();
        changes.extend(facts.iter().flatten());
        self.is_exhausted |= facts.is_none() || !self.domain.apply(&self.program, &changes);
        self.domain.set_root();
        self.root = self.domain.mark();
        !self.is_exhausted
    }

    /// Learns from a dead end and goes back. Says whether that has left one behind.
    fn learn(&mut self, restarts: bool) -> bool {
        let nogood = self.domain.explain_failure(&self.program);
        let is_queued = |col: &usize| self.queue.stamps[*col] > 0;
        let mut blamed = Vec::from_iter(self.domain.blamed().map(Col::index).filter(is_queued));
        blamed.sort_unstable_by_key(|&col| self.queue.stamps[col]);
        blamed.into_iter().for_each(|col| self.queue.move_to_front(col));
        let mark =
            if restarts || nogood.is_none() { self.root } else { self.domain.backjump_mark() };
        for Change { col, .. } in self.domain.changes_since(mark) {
            if self.domain.is_fixed(col) {
                self.phases[col.index()] = self.domain.bounds()[col].lower;
            }
            let stamps = &self.queue.stamps;
            if stamps[col.index()] > stamps.get(self.queue.first_free).map_or(0, |&it| it) {
                self.queue.first_free = col.index();
            }
        }
        self.domain.undo(&self.program, mark);
        nogood.into_iter().for_each(|nogood| self.domain.add_nogood(&nogood));
        if mark == self.root {
            self.fix_root(Vec::new())
        } else {
            self.domain.apply(&self.program, &[])
        }
    }

    fn next_decision(&mut self) -> Option<Change> {
        let queue = &mut self.queue;
        while queue.first_free != END && self.domain.is_fixed(Col::new(queue.first_free)) {
            queue.first_free = queue.links[queue.first_free][0];
            self.domain.work += 1;
        }
        let col = Col::new(Some(queue.first_free).filter(|&col| col != END)?);
        let bounds = self.domain.bounds()[col];
        let value = self.phases[col.index()].max(bounds.lower).min(bounds.upper);
        Some(Change { col, is_upper: value == bounds.lower, value })
    }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, ... (Luby, Sinclair and Zuckerman 1993), counted from 1.
fn luby(mut nth: u64) -> u64 {
    while !(nth + 1).is_power_of_two() {
        nth -= (1 << nth.ilog2()) - 1;
    }
    nth.div_ceil(2)
}
