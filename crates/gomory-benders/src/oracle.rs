//! Step B: the subproblems' replies at a point become rows of the master.
//!
//! The master's columns are `y` and then a cost `θ` for each of `G` groups. A `θ` stands for `G`
//! times its group's cost and has the weight `1/G`, so that the kernel's tolerance on each row
//! adds up to one tolerance on the objective.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use gomory_core::safe::Sum;
use gomory_core::tolerance::{CHECK, NOISE};
use gomory_core::{Bounds, Clock, Col, Cut, Limit, Model, Point, check};
use gomory_master::{Batch, Grouping};
use gomory_pivot::RowProgram;

use crate::steep::{self, Floors};
use crate::wire::{self, Bundle, Member, Question, View};
use crate::{Error, Plane, Reply};

/// The largest entry of a direction, at which those that a big M makes tiny are still seen.
const FAR: f64 = 1e5;
/// The most times that the subproblems are asked in vain for floors under their costs.
const MOST_PROBES: u32 = 3;
/// A feasibility cut is scaled up until its point violates it by this much,
const PLAIN_VIOLATION: f64 = 1e-4;
/// but no further than to this largest slope.
const STEEPEST: f64 = 1e9;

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
    /// Whether huge bounds are left out where they would only stop a ray, far away.
    pub(crate) is_lazy: bool,
    /// Whether every linear program is refined.
    pub(crate) is_careful: bool,
    /// Whether each group has an optimality cut. Until then its cost is fixed at zero.
    pub(crate) is_cut: Vec<bool>,
    /// A solution that debug builds follow.
    pub(crate) witness: Option<Inside>,
    /// The best point found, and the best whose integer columns are whole.
    pub(crate) centre: Option<Inside>,
    pub(crate) incumbent: Option<Inside>,
    /// Whether a cut was tightened, so that the cuts hold for integer points alone.
    pub(crate) has_tightened: bool,
    /// How many more times the subproblems may be asked while there is no centre.
    pub(crate) tries: u64,
    /// How long it last took to ask all subproblems.
    pub(crate) pass: Duration,
    floors: Floors,
    probes: u32,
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
            is_lazy: false,
            is_careful: false,
            is_cut: Vec::new(),
            witness: None,
            centre: None,
            incumbent: None,
            has_tightened: false,
            tries: u64::MAX,
            pass: Duration::ZERO,
            floors: Floors::default(),
            probes: 0,
            calls: 0,
        }
    }

    /// The column of a group's cost.
    pub(crate) fn theta(&self, group: usize) -> Col {
        Col::new(self.master.column_count() + group)
    }

    /// Whether the master's optimum is a bound, which it is not while a cost is fixed at zero.
    pub(crate) fn gives_bounds(&self) -> bool {
        self.is_aimless || !self.is_cut.contains(&false)
    }

    /// Adds a row to the master, and frees its group's cost.
    pub(crate) fn enter(
        &mut self,
        program: &mut RowProgram<Origin>,
        cut: Cut<Origin>,
        is_tracing: bool,
    ) -> Result<(), gomory_pivot::Error> {
        if let Some(group) = cut.payload.group
            && !std::mem::replace(&mut self.is_cut[group], true)
        {
            program.set_column_bounds(self.theta(group), Bounds::FREE);
        }
        program.add(named(cut, is_tracing)).map(drop)
    }

    /// A row from each group at the `y` of `point`, violated or not.
    pub(crate) fn rows(&mut self, point: Point<'_>) -> Result<Vec<Cut<Origin>>, Halt> {
        if self.centre.is_none() {
            self.tries = self.tries.checked_sub(1).ok_or(Halt::Limit(Limit::Work))?;
        }
        let y = &point.as_slice()[..self.master.column_count()];
        // A direction has no size of its own, and the subproblems' tolerances have.
        let largest = y.iter().fold(0.0, |most: f64, y| most.max(y.abs()));
        let unit = if point.is_direction() && largest.is_normal() { largest / FAR } else { 1.0 };
        let asked = [point.bound_weight()].into_iter().chain(y.iter().map(|y| y / unit)).collect();
        let began = self.clock.elapsed();
        let mut cuts = self.rows_of(0..self.groups.group_count(), &asked)?;
        self.pass = self.clock.elapsed().saturating_sub(began);
        if self.master.has_integers() && !point.is_direction() {
            self.tighten(y, &mut cuts)?;
        }
        if !point.is_direction()
            && let Some(inside) = self.inside(y, &cuts)
        {
            self.remember(inside);
        }
        Ok(cuts)
    }

    /// Tightens the steep ones among the cuts found at `y`.
    fn tighten(&mut self, y: &[f64], cuts: &mut [Cut<Origin>]) -> Result<(), Halt> {
        let (mut eased, mut is_steep) = ([&[1.0], y].concat(), false);
        for cut in cuts.iter_mut() {
            let group = cut.payload.group;
            group.inspect(|&group| self.floors.learn(&self.master, group, cut));
            self.has_tightened |= self.floors.tighten(&self.master, group, cut);
            is_steep |= group.is_some() && steep::ease(&self.master, cut, y, &mut eased[1..]);
        }
        if is_steep && self.probes < MOST_PROBES {
            for cut in self.rows_of(0..self.groups.group_count(), &eased.into())? {
                cut.payload.group.inspect(|&group| self.floors.learn(&self.master, group, &cut));
            }
            let tighten =
                |cut: &mut Cut<Origin>| self.floors.tighten(&self.master, cut.payload.group, cut);
            let has_paid = cuts.iter_mut().map(tighten).fold(false, |any, paid| any | paid);
            self.has_tightened |= has_paid;
            self.probes += u32::from(!has_paid);
        }
        debug_assert!(self.admits(cuts), "a tightened cut removes the known solution");
        Ok(())
    }

    /// Whether the known solution, if there is one, satisfies `cuts`.
    fn admits(&self, cuts: &[Cut<Origin>]) -> bool {
        let holds = |known: &Inside, cut| violation(Point::at(&known.values), cut) <= CHECK;
        self.witness.iter().all(|known| cuts.iter().all(|cut| holds(known, cut)))
    }

    /// Asks at the `y` of a known solution, which every later row must then admit.
    pub(crate) fn follow(&mut self, y: &[f64]) -> Result<(), Halt> {
        let cuts = self.rows_of(0..self.groups.group_count(), &[&[1.0], y].concat().into())?;
        self.witness = self.inside(y, &cuts).filter(|_| check::solution(&self.master, y).is_ok());
        Ok(())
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
        let view = View { point, is_lazy: self.is_lazy, is_careful: self.is_careful };
        let question = Question::Evaluate { view, serial }.encode();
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
        debug_assert!(self.admits(&cuts), "a cut removes the known solution");
        Ok(cuts)
    }

    /// The row `θ ≥ G·plane`, or `0 ≥ plane` scaled so that as a rule its largest slope is 1.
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
            None if largest == 0.0 => plane.constant.abs().max(f64::MIN_POSITIVE).recip(),
            None => (plane.at(point) / PLAIN_VIOLATION).clamp(largest / STEEPEST, largest).recip(),
        };
        // A slope that cannot add up to anything within its bounds is charged to the constant.
        let negligible = NOISE * plane.constant.abs().max(scale.recip());
        let (mut constant, mut entries) = (plane.constant, Vec::new());
        for (col, slope) in &plane.slopes {
            let bounds = self.master.column_bounds(col);
            if bounds.lower < bounds.upper
                && slope.abs() * (bounds.upper - bounds.lower) <= negligible
            {
                constant += slope * bounds.pressed(slope);
            } else {
                entries.push((col, -scale * slope));
            }
        }
        entries.extend(origin.group.map(|group| (self.theta(group), 1.0)));
        origin.scale = scale;
        Ok(Cut::at_least(entries, scale * constant, origin))
    }

    /// `y` with the costs that its own rows give, if every subproblem has a solution there.
    fn inside(&self, y: &[f64], cuts: &[Cut<Origin>]) -> Option<Inside> {
        let (groups, mut values) = (self.groups.group_count(), y.to_vec());
        for cut in cuts {
            cut.payload.group?;
            let terms = cut.entries.iter().filter_map(|(col, a)| Some((-a, *y.get(col.index())?)));
            values.push(terms.chain([(1.0, cut.lower)]).collect::<Sum>().value());
        }
        values.resize(y.len() + groups, 0.0);
        let costs: f64 = values[y.len()..].iter().map(|theta| theta / groups as f64).sum();
        let objective = if self.is_aimless { 0.0 } else { self.master.objective(y) + costs };
        Some(Inside { objective, values })
    }

    /// Keeps a point if the master's own rows hold there and it is the best so far.
    fn remember(&mut self, inside: Inside) {
        let (y, objective) = (&inside.values[..self.master.column_count()], inside.objective);
        let beats = |best: &Option<Inside>| best.as_ref().is_none_or(|b| objective < b.objective);
        if !beats(&self.incumbent) || check::feasible(&self.master, y).is_err() {
            return;
        }
        let is_whole = |col: Col| !self.master.is_integer(col) || y[col.index()].fract() == 0.0;
        if self.master.columns().all(is_whole) {
            self.incumbent = Some(inside.clone());
        }
        if beats(&self.centre) {
            self.centre = Some(inside);
        }
    }
}

/// How far `point` violates `cut`, relative to the largest term or, at a point, to 1.
pub(crate) fn violation<T>(point: Point<'_>, cut: &Cut<T>) -> f64 {
    let terms = cut.entries.iter().map(|(col, a)| (a * point[col]).abs());
    point.violation(cut) / terms.fold(point.bound_weight().max(f64::MIN_POSITIVE), f64::max)
}

pub(crate) fn named(cut: Cut<Origin>, is_tracing: bool) -> Cut<Origin> {
    match cut.payload.group {
        _ if !is_tracing => cut,
        Some(group) => cut.named(format!("an optimality cut of group {}", group + 1)),
        None => cut.named("a feasibility cut"),
    }
}
