//! The answer in the original problem's terms, checked where each subproblem lives.
//!
//! Each row of the master is a sum of the subproblems' rows. So the master's multipliers, applied
//! to the duals that were kept for its rows, give prices for the whole problem.

use gomory_core::{Bounds, Clock, Col, Cut, Farkas, Limit, Point, Ray, Row, check, relative_gap};
use gomory_integer::Proof;

use super::Run;
use super::root::MET;
use crate::oracle::{Halt, Origin};
use crate::recourse::least_value;
use crate::wire::{self, Member, Question};
use crate::{Outcome, Plane, Reply, Solution, Unbounded};

const NUMERICAL: Halt = Halt::Limit(Limit::Numerical);

impl<M: Member> Run<'_, '_, M> {
    /// Replaces the bound of a linear program by one that checked prices prove.
    pub(super) fn prove_bound(&mut self) -> Result<(), Halt> {
        if self.layout.rows.is_none() || self.oracle.is_aimless {
            return Ok(());
        }
        if self.ask_again(&self.program.duals())? && !self.dual()? {
            return Err(NUMERICAL);
        }
        let proven = self.combine(&self.program.duals(), 1.0);
        self.bound = proven.as_ref().map_or(f64::NEG_INFINITY, |proven| proven.0);
        self.duals = proven.map(|proven| proven.1);
        Ok(())
    }

    /// The proof for a master that has just turned out infeasible.
    pub(super) fn farkas(&mut self) -> Result<Proof, Halt> {
        if self.layout.rows.is_none() {
            return Ok(Proof::Cuts);
        }
        let mut farkas = self.program.farkas().ok_or(NUMERICAL)?;
        if self.ask_again(farkas.multipliers())? {
            self.dual()?;
            farkas = self.program.farkas().ok_or(NUMERICAL)?;
        }
        match self.combine(farkas.multipliers(), 0.0) {
            Some((excess, weights)) if excess > 0.0 => {
                Ok(Proof::Farkas(Farkas::new(weights.into())))
            }
            _ => Err(NUMERICAL),
        }
    }

    /// If a row with a weight has no kept duals, asks for all such rows again and drops the other
    /// rows without duals. The answers may differ, so the master must then be solved again.
    fn ask_again(&mut self, weights: &[f64]) -> Result<bool, Halt> {
        let is_lacking = |(row, cut): &(Row, &Cut<Origin>)| {
            weights[row.index()] > 0.0 && cut.payload.serial.is_none()
        };
        let lacking: Vec<Origin> =
            self.found().filter(is_lacking).map(|(_, cut)| cut.payload.clone()).collect();
        if lacking.is_empty() {
            return Ok(false);
        }
        self.oracle.records = true;
        let (groups, mut cuts) = (self.oracle.groups, Vec::new());
        let group = |origin: &Origin| groups.group_of(origin.parts.start);
        let are_neighbours =
            |a: &Origin, b: &Origin| a.asked == b.asked && group(a) + 1 == group(b);
        for run in lacking.chunk_by(are_neighbours) {
            let first = group(&run[0]);
            cuts.append(&mut self.oracle.rows_of(first..first + run.len(), &run[0].asked)?);
        }
        self.program.retain(|_, cut| cut.payload.serial.is_some());
        self.recount();
        self.add(cuts).map(|_| true)
    }

    /// The least value that these multipliers prove, and the weights on the original rows.
    fn combine(&mut self, weights: &[f64], cost_weight: f64) -> Option<(f64, Vec<f64>)> {
        let used = || self.found().filter(|(row, _)| weights[row.index()] > 0.0);
        // The weights of a group's optimality cuts must add up to exactly that of the costs.
        let mut totals = vec![0.0; self.is_cut.len()];
        for (row, cut) in used() {
            cut.payload.group.inspect(|&group| totals[group] += weights[row.index()]);
        }
        let mut cuts = Vec::new();
        for (row, Cut { payload: origin, .. }) in used() {
            let scale = origin.group.map_or(origin.scale, |group| cost_weight / totals[group]);
            cuts.extend([
                origin.parts.start as f64,
                origin.parts.end as f64,
                origin.serial? as f64,
            ]);
            cuts.extend([origin.group.is_none().into(), scale * weights[row.index()]]);
        }
        let mut duals = weights[..self.oracle.master.row_count()].to_vec();
        let details = self.options.details;
        let plane =
            self.gather(&Question::Duals { cuts: &cuts, cost_weight, details }, &mut duals)?;
        let master = &self.oracle.master;
        let cost = |col: Col| [cost_weight * master.cost(col), plane.slopes.get(col)];
        let least = least_value(master, cost, &mut duals[..master.row_count()], 1.0)?;
        Some((least + cost_weight * master.offset() + plane.constant, duals))
    }

    /// Sums the parts' planes and appends what follows them. No limit stops this last question.
    fn gather(&mut self, question: &Question<'_>, out: &mut Vec<f64>) -> Option<Plane> {
        let mut planes = Vec::new();
        for numbers in self.oracle.batch.ask(&question.encode(), &Clock::default()) {
            let (Reply::Cost(plane), rest) = wire::read(numbers) else { return None };
            planes.push(plane);
            out.extend_from_slice(rest);
        }
        Some(Plane::sum(&planes))
    }

    /// The incumbent's objective and values, from subproblems that are solved and checked again.
    fn checked_incumbent(&mut self) -> Option<(f64, Vec<f64>)> {
        let best = self.oracle.incumbent.clone()?;
        let y = &best.values[..self.oracle.master.column_count()];
        let mut values = y.to_vec();
        if self.layout.rows.is_none() {
            return Some((best.objective, values));
        }
        let question = Question::Values { point: Point::at(y), details: self.options.details };
        let costs = self.gather(&question, &mut values)?.constant;
        Some((self.oracle.master.objective(y) + costs, values))
    }

    pub(super) fn solution(&mut self) -> Option<Outcome> {
        let ((objective, values), sign) = (self.checked_incumbent()?, self.sense.sign());
        let bound = self.bound.min(objective);
        let needs_duals = self.layout.rows.is_some() && !self.oracle.master.has_integers();
        let is_proven = self.duals.is_some() || !needs_duals;
        let best = Solution {
            objective: sign * objective + 0.0,
            bound: bound.is_finite().then_some(sign * bound + 0.0),
            values: values.into(),
            duals: self.duals.take().map(|duals| duals.iter().map(|y| sign * y + 0.0).collect()),
        };
        Some(if is_proven && relative_gap(objective, bound) <= self.options.gap.max(MET) {
            Outcome::Optimal(best)
        } else {
            Outcome::Feasible { best, bound: sign * bound }
        })
    }

    pub(super) fn unbounded(&mut self, direction: &[f64]) -> Option<Outcome> {
        let (point, mut ray) = (self.checked_incumbent()?.1, direction.to_vec());
        if self.layout.rows.is_some() {
            let (point, details) = (Point::along(direction), self.options.details);
            let rate = self.gather(&Question::Values { point, details }, &mut ray)?.constant;
            // One more column stands for the subproblems' part of the ray.
            let mut master = self.oracle.master.clone();
            master.add_column(rate, Bounds::FREE, []);
            check::unbounded(&master, &Ray::new([direction, &[1.0]].concat().into())).ok()?;
        }
        Some(Outcome::Unbounded(Unbounded { point: point.into(), ray: Ray::new(ray.into()) }))
    }
}
