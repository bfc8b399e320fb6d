//! Step B: the subproblems' replies at a point become rows of the master.
//!
//! The master's columns are `y` and then a cost `θ` for each of `G` groups. A `θ` stands for `G`
//! times its group's cost and has the weight `1/G`, so that the kernel's tolerance on each row
//! adds up to one tolerance on the objective.

use std::ops::Range;
use std::sync::Arc;

use gomory_core::{Clock, Col, Cut, Limit, Model, Point, check};
use gomory_master::{Batch, Grouping};

use crate::wire::{self, Bundle, Member, Question};
use crate::{Error, Plane, Reply};

/// A slope below this share of the largest, or of a hundredth of the constant, is what cancellation
/// left behind. It would ruin the master's scaling.
const NOISE: f64 = 1e-11;

/// Where a row of the master came from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// The parts of the batch whose replies it sums.
    pub(crate) parts: Range<usize>,
    /// The group whose cost it bounds. A feasibility cut has none.
    pub(crate) group: Option<usize>,
    /// The number under which the parts keep its duals, if they do.
    pub(crate) serial: Option<u64>,
    /// The row is this multiple of the plane.
    pub(crate) scale: f64,
    /// Where the parts were asked: the point's bound weight, then its values.
    pub(crate) asked: Arc<[f64]>,
}

/// A point `y` with its `θ`, at which every row holds, written or not.
#[derive(Clone, Debug)]
pub(crate) struct Inside {
    pub(crate) objective: f64,
    pub(crate) values: Vec<f64>,
}

/// Why the subproblems gave no rows.
#[derive(Debug)]
pub(crate) enum Halt {
    Limit(Limit),
    /// The objective falls for ever along this direction in `y`, if there is any solution.
    Ray(Vec<f64>),
    Error(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

/// The leader's side of the subproblems.
pub(crate) struct Oracle<M> {
    /// The written part, in `y` alone and minimised.
    pub(crate) master: Model,
    pub(crate) batch: Batch<Bundle<M>>,
    pub(crate) groups: Grouping,
    pub(crate) clock: Clock,
    /// Whether the parts keep their duals.
    pub(crate) records: bool,
    /// Whether costs are ignored, in the search for any solution.
    pub(crate) is_aimless: bool,
    /// The best point found, and the best whose integer columns are whole.
    pub(crate) centre: Option<Inside>,
    pub(crate) incumbent: Option<Inside>,
    calls: u64,
}

impl<M: Member> Oracle<M> {
    pub(crate) fn new(master: Model, batch: Batch<Bundle<M>>, groups: usize, clock: Clock) -> Self {
        Self {
            groups: Grouping::new(batch.part_count(), groups),
            master,
            batch,
            clock,
            records: false,
            is_aimless: false,
            centre: None,
            incumbent: None,
            calls: 0,
        }
    }

    /// The column of a group's cost.
    pub(crate) fn theta(&self, group: usize) -> Col {
        Col::new(self.master.column_count() + group)
    }

    /// A row from each group at the `y` of `point`, violated or not.
    pub(crate) fn rows(&mut self, point: Point<'_>) -> Result<Vec<Cut<Origin>>, Halt> {
        let y = &point.as_slice()[..self.master.column_count()];
        let asked = [&[point.bound_weight()], y].concat().into();
        let cuts = self.rows_of(0..self.groups.group_count(), &asked)?;
        if !point.is_direction() && cuts.iter().all(|cut| cut.payload.group.is_some()) {
            self.remember(y, &cuts);
        }
        Ok(cuts)
    }

    /// The rows of some groups, at a point given as in [`Origin::asked`].
    pub(crate) fn rows_of(
        &mut self,
        groups: Range<usize>,
        asked: &Arc<[f64]>,
    ) -> Result<Vec<Cut<Origin>>, Halt> {
        self.clock.check().map_err(Halt::Limit)?;
        self.calls += 1;
        let serial = self.records.then_some(self.calls);
        let point =
            if asked[0] == 0.0 { Point::along(&asked[1..]) } else { Point::at(&asked[1..]) };
        let first = |group| self.groups.blocks(group).start;
        let parts = first(groups.start)..first(groups.end);
        let question = Question::Evaluate { point, serial }.encode();
        let replies = self.batch.ask_some(parts, &question, &self.clock);
        let replies: Vec<Reply> = replies.iter().map(|numbers| wire::read(numbers).0).collect();
        let (mut replies, mut cuts) = (replies.into_iter(), Vec::new());
        let origin =
            |parts, group| Origin { parts, group, serial, scale: 1.0, asked: asked.clone() };
        for group in groups {
            let (parts, mut planes) = (self.groups.blocks(group), Vec::new());
            for (part, reply) in parts.clone().zip(&mut replies) {
                match reply {
                    Reply::Cost(plane) => planes.push(plane),
                    Reply::Infeasible(plane) => {
                        cuts.push(self.row(&plane, point, origin(part..part + 1, None))?);
                    }
                    Reply::Unbounded if self.is_aimless => {}
                    Reply::Unbounded => return Err(Halt::Ray(vec![0.0; asked.len() - 1])),
                    Reply::Stopped(limit) => {
                        return Err(Halt::Limit(self.clock.check().err().unwrap_or(limit)));
                    }
                }
            }
            if planes.len() == parts.len() && !self.is_aimless {
                cuts.push(self.row(&Plane::sum(&planes), point, origin(parts, Some(group)))?);
            }
        }
        Ok(cuts)
    }

    /// The row `θ ≥ G·plane`, or `0 ≥ plane` scaled so that its largest slope is 1.
    fn row(
        &self,
        plane: &Plane,
        point: Point<'_>,
        mut origin: Origin,
    ) -> Result<Cut<Origin>, Error> {
        let fits = |(col, a): (Col, f64)| col.index() < self.master.column_count() && a.is_finite();
        if !plane.constant.is_finite() || !plane.slopes.iter().all(fits) {
            return Err(Error::Plane);
        }
        let largest = plane.slopes.iter().fold(0.0, |most, (_, a)| a.abs().max(most));
        let scale = match origin.group {
            Some(_) => self.groups.group_count() as f64,
            None if largest > NOISE * plane.constant.abs() => largest.recip(),
            None => plane.constant.abs().max(NOISE).recip(),
        };
        let (mut constant, mut entries) = (plane.constant, Vec::new());
        for (col, slope) in &plane.slopes {
            if slope.abs() > NOISE * largest.max(scale.recip()).max(0.01 * plane.constant.abs()) {
                entries.push((col, -scale * slope));
            } else {
                constant += point.bound_weight() * slope * point[col];
            }
        }
        entries.extend(origin.group.map(|group| (self.theta(group), 1.0)));
        origin.scale = scale;
        Ok(Cut::at_least(entries, scale * constant, origin))
    }

    /// Keeps `y`, at which every subproblem has a solution, if it is the best so far.
    fn remember(&mut self, y: &[f64], cuts: &[Cut<Origin>]) {
        let groups = self.groups.group_count();
        let mut values = y.to_vec();
        values.extend(cuts.iter().map(|cut| cut.lower - cut.entries.dot(y)));
        values.resize(y.len() + groups, 0.0);
        let costs: f64 = values[y.len()..].iter().map(|theta| theta / groups as f64).sum();
        let objective = if self.is_aimless { 0.0 } else { self.master.objective(y) + costs };
        let beats = |best: &Option<Inside>| best.as_ref().is_none_or(|b| objective < b.objective);
        if !beats(&self.incumbent) || check::feasible(&self.master, y).is_err() {
            return;
        }
        let inside = Some(Inside { objective, values });
        let is_whole = |col: Col| !self.master.is_integer(col) || y[col.index()].fract() == 0.0;
        if self.master.columns().all(is_whole) {
            self.incumbent.clone_from(&inside);
        }
        if beats(&self.centre) {
            self.centre = inside;
        }
    }
}

/// How far `point` violates `cut`, relative to the largest term or to 1.
pub(crate) fn violation<T>(point: Point<'_>, cut: &Cut<T>) -> f64 {
    let size = cut.entries.iter().fold(1.0, |most, (col, a)| (a * point[col]).abs().max(most));
    point.violation(cut) / size
}
