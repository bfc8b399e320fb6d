//! Rounds that ask only a batch of the groups, and bring the master near its optimum cheaply.
//!
//! A cut from a few groups is enough to move the master, so the others can wait for a better point
//! (Blanchot, Clautiaux, Detienne, Froger and Ruiz 2023). Few points have a known cost here. The rounds
//! that follow ask all groups, and prove the answer.

use std::ops::ControlFlow::{self, Break, Continue};

use gomory_core::{Cut, Limit, Method, Monitor, Point, Search};
use gomory_master::{Ending, Separation, Smoothing};
use gomory_pivot::RowProgram;

use super::Run;
use super::root::{Root, rounds};
use crate::oracle::{Halt, Origin};
use crate::wire::Member;

/// The groups are asked in this many batches.
const BATCHES: usize = 8;
/// The share of the way to the master's point that each batch's point goes.
const STEP: f64 = 0.15;
/// All groups are asked at once after this many turns of each batch, then after twice as many.
const FIRST_CENSUS: usize = 4;
/// The most turns of each batch.
const MOST_TURNS: usize = 100;

struct Approach<'r, M> {
    root: Root<'r, M>,
    /// Where the last batch was asked.
    point: Vec<f64>,
    /// How much of the objective each batch cut off in its last turn.
    depths: [f64; BATCHES],
    calls: usize,
    /// The calls after which all groups are next asked at once.
    census: usize,
}

impl<M: Member> Separation<Origin> for Approach<'_, M> {
    fn separate(
        &mut self,
        outer: Point<'_>,
        found: &mut Vec<Cut<Origin>>,
        monitor: &mut Monitor<'_>,
    ) -> Search {
        let groups = self.root.oracle.groups.group_count();
        for _ in 0..BATCHES {
            if outer.is_direction() || self.root.halt.is_some() || !found.is_empty() {
                break;
            }
            for (own, outer) in self.point.iter_mut().zip(outer.as_slice()) {
                *own += STEP * (outer - *own);
            }
            if self.calls >= self.census {
                // This gives a solve that is stopped a better solution than its first.
                self.census *= 2;
                self.root.separate(Point::at(&self.point), found, monitor);
                found.retain(|cut| self.cuts_off(outer, cut));
                continue;
            }
            let (batch, asked) = (self.calls % BATCHES, [&[1.0], &self.point[..]].concat().into());
            self.calls += 1;
            let asked_groups = batch * groups / BATCHES..(batch + 1) * groups / BATCHES;
            match self.root.oracle.rows_of(asked_groups, &asked) {
                Ok(cuts) => found.extend(cuts.into_iter().filter(|cut| self.cuts_off(outer, cut))),
                Err(halt) => self.root.halt = Some(halt),
            }
            self.depths[batch] = found.iter().map(|cut| outer.violation(cut) / groups as f64).sum();
        }
        Search::Heuristic
    }

    fn cuts_off(&self, point: Point<'_>, cut: &Cut<Origin>) -> bool {
        self.root.cuts_off(point, cut)
    }

    fn review(
        &mut self,
        program: &RowProgram<Origin>,
        monitor: &mut Monitor<'_>,
    ) -> ControlFlow<Ending, f64> {
        let (objective, gap) = self.root.note(program, monitor)?;
        let likely_gap = gap.min(self.depths.iter().sum::<f64>() / objective.abs().max(1.0));
        self.root.record_within(likely_gap);
        let is_over = likely_gap <= self.root.aim() || self.calls >= MOST_TURNS * BATCHES;
        if is_over { Break(Ending::Close) } else { Continue(objective) }
    }
}

impl<M: Member> Run<'_, '_, M> {
    /// Adds rows, if the program is linear, its groups are many and a solution is known.
    pub(super) fn approach(&mut self) -> Result<(), Halt> {
        let oracle = &self.oracle;
        let suits = self.options.in_out
            && self.options.simplex == Method::Auto
            && self.layout.rows.is_some()
            && !(oracle.master.has_integers() || oracle.is_aimless || self.monitor.is_tracing())
            && oracle.gives_bounds()
            && oracle.groups.group_count() >= 4 * BATCHES;
        let Some(centre) = oracle.centre.as_ref().filter(|_| suits) else { return Ok(()) };
        let point = centre.values[..oracle.master.column_count()].to_vec();
        let (root, program, monitor) = self.root();
        let (depths, census) = ([f64::INFINITY; BATCHES], FIRST_CENSUS * BATCHES);
        let mut approach = Approach { root, point, depths, calls: 0, census };
        let ending = rounds(Smoothing::Off).run_with(program, &mut approach, monitor);
        match (approach.root.halt, ending) {
            (Some(halt), _) => Err(halt),
            (None, Err(gomory_master::Error::Kernel(error))) => Err(error.into()),
            (None, Ok(Ending::Stopped(Limit::Time))) => {
                self.raise_bound();
                Err(Halt::Limit(Limit::Time))
            }
            // Whatever else ends these rounds is met again, and dealt with, in those that follow.
            _ if approach.calls == 0 => Ok(()),
            _ => {
                let point = approach.point;
                self.separate_at(&point)
            }
        }
    }
}
