//! One solve: the master's linear program, then its integers, then the check of the answer.

mod approach;
mod checkpoint;
mod cutting;
mod proof;
mod reserve;
mod root;
mod tree;

use std::ops::Range;

use gomory_core::{
    Bounds, Col, Limit, Method, Model, Monitor, Point, Sense, Step, relative_gap, tolerance,
};
use gomory_integer::Proof;
use gomory_master::{Batch, Grouping};
use gomory_pivot::RowProgram;

use crate::oracle::{Halt, Inside, Oracle, Origin};
use crate::wire::{Bundle, Member};
use crate::{Cuts, Error, Options, Outcome};

/// The cost variables that a master gets at most, unless the caller says otherwise.
pub(crate) const MOST_GROUPS: usize = 2000;
/// The batch has this many parts, if there are subproblems enough, even when groups are fewer.
const FEWEST_PARTS: usize = 32;
/// The most subproblems in a part.
const LARGEST_PART: usize = 512;

/// What a solve must know of the subproblems before they are built.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) subproblems: usize,
    /// The number of groups under [`Cuts::Auto`].
    pub(crate) groups: usize,
    /// Their rows in all, if they can give values and duals.
    pub(crate) rows: Option<usize>,
}

/// How a search for the optimum ended.
enum Verdict {
    /// The bound and the incumbent say what is known.
    Searched,
    Infeasible(Proof),
}

struct Run<'a, 'm, M> {
    oracle: Oracle<M>,
    program: RowProgram<Origin>,
    /// Whether the master's solves are refined.
    is_refined: bool,
    bound: f64,
    /// The prices that prove the bound.
    duals: Option<Vec<f64>>,
    layout: Layout,
    sense: Sense,
    options: &'a Options,
    monitor: &'a mut Monitor<'m>,
}

/// Solves `master` with the subproblems that `build` makes from ranges of their numbers.
///
/// The parts depend on the problem alone, so threads and ranks cannot change the answer.
pub(crate) fn solve<M: Member>(
    master: &Model,
    layout: Layout,
    build: impl Fn(Range<usize>) -> Vec<M> + Sync,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    master.validate()?;
    master.refuse_disjunctions("Benders' method")?;
    check_start(options, master.column_count())?;
    let (count, sense) = (layout.subproblems, master.sense());
    let groups = match options.cuts {
        Cuts::Auto => layout.groups,
        Cuts::Each => count,
        Cuts::Single => 1,
        Cuts::Groups(groups) => groups,
    };
    let groups = groups.clamp(1, count.max(1));
    let wanted = FEWEST_PARTS.max(count.div_ceil(LARGEST_PART));
    let parts = Grouping::new(count, wanted.next_multiple_of(groups));
    let (clock, leads) = (monitor.clock(), options.workers.leads());
    let bundle = |number| {
        // The other ranks serve for as long as the leader asks, whatever their own clocks say.
        let missed = clock.check().err().filter(|_| leads);
        let members = if missed.is_none() { build(parts.blocks(number)) } else { Vec::new() };
        Bundle { number, members, missed }
    };
    let Some(batch) = Batch::start(parts.group_count(), &options.workers, bundle) else {
        let bound = sense.sign() * f64::NEG_INFINITY;
        return Ok(Outcome::Stopped { reason: Limit::Cancelled, bound });
    };
    let mut master = in_sense(master.clone(), Sense::Minimize);
    if options.relax {
        master.relax();
    }
    let program = RowProgram::new(&master)?;
    let oracle = Oracle::new(master, batch, groups, monitor.clock().clone());
    let (bound, duals, is_refined) = (f64::NEG_INFINITY, None, false);
    let mut run =
        Run { oracle, program, is_refined, bound, duals, layout, sense, options, monitor };
    // The caller's own subproblems are promised no direction beyond the master's bounds.
    run.oracle.is_lazy = layout.rows.is_some();
    run.oracle.tries = options.feasibility_rounds;
    let (mut outcome, mut reason) = run.solve()?;
    if reason == Some(Limit::Numerical) && run.oracle.is_lazy && run.monitor.check().is_ok() {
        run.monitor
            .trace(Step::Note, || "round-off or a huge bound is in the way of a proof".into());
        (run.oracle.is_lazy, run.oracle.is_careful) = (false, true);
        (run.oracle.is_aimless, run.oracle.centre, run.oracle.incumbent) = (false, None, None);
        (run.bound, run.duals) = (f64::NEG_INFINITY, None);
        let second = run.solve()?;
        if second.1.is_none() || second.0.solution().is_some() || outcome.solution().is_none() {
            outcome = second.0;
        }
        reason = second.1;
    }
    reason.into_iter().for_each(|reason| run.monitor.give_up(reason));
    Ok(outcome)
}

pub(crate) fn check_start(options: &Options, columns: usize) -> Result<(), Error> {
    let unfit = |start: &Vec<f64>| start.len() != columns || start.iter().any(|x| !x.is_finite());
    let is_unfit = options.start.iter().chain(&options.audit).any(unfit);
    if is_unfit { Err(Error::Start { columns }) } else { Ok(()) }
}

/// The same program with its objective negated, if that is needed to give it this sense.
fn in_sense(mut model: Model, sense: Sense) -> Model {
    if model.sense() != sense {
        model.set_sense(sense);
        model.set_offset(-model.offset());
        model.columns().for_each(|col| model.set_cost(col, -model.cost(col)));
    }
    model
}

impl<M: Member> Run<'_, '_, M> {
    /// One attempt, and why it has no proof if it has none.
    fn solve(&mut self) -> Result<(Outcome, Option<Limit>), Error> {
        let (mut end, mut ray) = (self.search(), None);
        if let Err(Halt::Ray(direction)) = end {
            let Some(direction) = self.checked_ray(&direction) else {
                let bound = self.sense.sign() * f64::NEG_INFINITY;
                let reason = Limit::Numerical;
                return Ok((Outcome::Stopped { reason, bound }, Some(reason)));
            };
            // A ray proves nothing without a solution, and any will do.
            (ray, self.oracle.is_aimless) = (Some(direction), true);
            (self.oracle.centre, self.bound) = (None, f64::NEG_INFINITY);
            end =
                if self.oracle.incumbent.is_some() { Ok(Verdict::Searched) } else { self.search() };
            self.bound = f64::NEG_INFINITY;
        }
        let reason = match end {
            Ok(Verdict::Infeasible(proof)) => {
                debug_assert!(self.oracle.witness.is_none(), "there is a known solution");
                return Ok((Outcome::Infeasible(proof), None));
            }
            Ok(Verdict::Searched) | Err(Halt::Ray(_)) => Limit::Numerical,
            Err(Halt::Limit(limit)) => limit,
            Err(Halt::Error(error)) => return Err(error),
        };
        let (pass, clock) = (self.oracle.pass, &self.oracle.clock);
        let is_too_late = reason == Limit::Time
            && self.layout.rows.is_some()
            && reserve::is_too_late(pass, clock.elapsed(), clock.remaining());
        let answer = match ray {
            _ if is_too_late => None,
            Some(direction) => self.unbounded(direction),
            None => self.solution(),
        };
        let passes =
            |known: &Inside| relative_gap(known.objective, self.bound.max(known.objective));
        debug_assert!(
            self.oracle.witness.iter().all(|known| passes(known) <= tolerance::CHECK),
            "the bound passes the known solution"
        );
        let outcome =
            answer.unwrap_or(Outcome::Stopped { reason, bound: self.sense.sign() * self.bound });
        let is_open = matches!(outcome, Outcome::Feasible { .. } | Outcome::Stopped { .. });
        Ok((outcome, is_open.then_some(reason)))
    }

    fn search(&mut self) -> Result<Verdict, Halt> {
        self.oracle.is_cut = vec![false; self.oracle.groups.group_count()];
        let mut model = self.written();
        for col in model.columns().filter(|_| self.oracle.is_lazy) {
            model.set_column_bounds(col, model.column_bounds(col).without_huge());
        }
        (self.program, self.is_refined) = (RowProgram::new(&model)?, self.oracle.is_careful);
        self.program.set_refinement(self.is_refined);
        let is_audited = cfg!(debug_assertions) && !self.oracle.is_aimless;
        if let Some(y) = self.options.audit.as_ref().filter(|_| is_audited) {
            self.oracle.follow(y)?;
        }
        self.resume()?;
        let verdict = self.search_from_start();
        self.options.checkpoints.save(|checkpoint| self.fill(checkpoint, &[]));
        verdict
    }

    fn search_from_start(&mut self) -> Result<Verdict, Halt> {
        if let Some(start) = &self.options.start {
            self.separate_at(start)?;
        }
        if self.options.simplex == Method::Primal {
            self.primal()?;
        }
        self.approach()?;
        if !self.dual()? {
            return self.farkas().map(Verdict::Infeasible);
        }
        if !self.oracle.gives_bounds() {
            return Err(Halt::Limit(Limit::Numerical));
        }
        match (self.oracle.master.has_integers(), self.options.branching) {
            (false, _) => self.prove_bound().map(|()| Verdict::Searched),
            (true, true) => self.tree(),
            (true, false) => self.cutting_planes(),
        }
    }

    /// The master with a cost column for each group, which is zero until the group has a row.
    fn written(&self) -> Model {
        let (mut model, groups) = (self.oracle.master.clone(), self.oracle.groups.group_count());
        if self.oracle.is_aimless {
            model.set_offset(0.0);
            model.columns().for_each(|col| model.set_cost(col, 0.0));
        }
        for group in 0..groups {
            let bounds =
                if self.oracle.is_cut[group] { Bounds::FREE } else { Bounds::exactly(0.0) };
            let theta = model.add_column(1.0 / groups as f64, bounds, []);
            let name = if groups == 1 { "z".into() } else { format!("z{}", group + 1) };
            model.set_column_name(theta, name);
        }
        model
    }

    /// Adds every row that the subproblems give at `y`.
    fn separate_at(&mut self, y: &[f64]) -> Result<(), Halt> {
        let cuts = self.ask(Point::at(y))?;
        self.add(cuts)
    }

    /// The master's `y` at these values, with its integer columns rounded by `round`.
    fn rounded(&self, values: &[f64], round: impl Fn(f64) -> f64) -> Vec<f64> {
        let master = &self.oracle.master;
        let value =
            |(col, &y): (Col, &f64)| if master.is_integer(col) { round(y) + 0.0 } else { y };
        master.columns().zip(values).map(value).collect()
    }

    fn is_closed(&self) -> bool {
        let is_close =
            |best: f64| relative_gap(best, self.bound) <= self.options.gap.max(root::MET);
        self.oracle.incumbent.as_ref().is_some_and(|best| is_close(best.objective))
    }
}

/// Tells the observer where the solve stands. The bound comes with the sign of the caller's objective.
fn report<M>(
    stage: &'static str,
    oracle: &Oracle<M>,
    (bound, sign): (f64, f64),
    monitor: &mut Monitor<'_>,
) -> Result<(), Limit> {
    let shown = |value: f64| (value.is_finite() && !oracle.is_aimless).then_some(sign * value);
    let objective = oracle.incumbent.as_ref().and_then(|best| shown(best.objective));
    monitor.report(stage, objective, shown(bound))
}
