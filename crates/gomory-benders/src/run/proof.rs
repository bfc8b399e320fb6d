//! The answer in the original problem's terms, checked where each subproblem lives.
//!
//! Each row of the master is a sum of the subproblems' rows. So the master's multipliers, applied
//! to the duals that were kept for its rows, give prices for the whole problem.

use gomory_core::safe::{self, Lagrangian, Sum};
use gomory_core::{Clock, Col, Cut, Farkas, Limit, Point, Ray, Row, check, relative_gap};
use gomory_integer::Proof;

use super::Run;
use super::root::{MET, found};
use crate::oracle::{Halt, Origin};
use crate::recourse::lagrangian;
use crate::wire::{self, Member, Question};
use crate::{Outcome, Plane, Reply, Solution, Unbounded};

const NUMERICAL: Halt = Halt::Limit(Limit::Numerical);
/// The share of a ray's largest entry below which another may be round-off.
const SPECK: f64 = 1e-12;
/// The share of its terms' size by which a ray must improve the objective.
const LEAST_RATE: f64 = 1e-9;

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
        let offset = self.oracle.master.offset();
        self.bound = proven.as_ref().map_or(f64::NEG_INFINITY, |proven| proven.0.value() + offset);
        self.duals = proven.map(|proven| proven.1);
        Ok(())
    }

    /// The proof for a master that has just turned out infeasible.
    pub(super) fn farkas(&mut self) -> Result<Proof, Halt> {
        if self.layout.rows.is_none() || self.oracle.has_tightened {
            return Ok(Proof::Cuts);
        }
        let mut farkas = self.program.farkas().ok_or(NUMERICAL)?;
        let is_crossed =
            check::infeasible(&self.oracle.master, &Farkas::new(Vec::new().into())).is_ok();
        if self.ask_again(farkas.multipliers())? {
            self.dual()?;
            farkas = self.program.farkas().ok_or(NUMERICAL)?;
        }
        match self.combine(farkas.multipliers(), 0.0) {
            Some((sum, weights)) if sum.refutes() || is_crossed => {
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
            found(&self.program).filter(is_lacking).map(|(_, cut)| cut.payload.clone()).collect();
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
        self.add(cuts).map(|()| true)
    }

    /// The safe sum of these multipliers without the objective's constant, and the weights on the original rows.
    fn combine(&mut self, weights: &[f64], cost_weight: f64) -> Option<(Lagrangian, Vec<f64>)> {
        let used = || found(&self.program).filter(|(row, _)| weights[row.index()] > 0.0);
        // The weights of a group's optimality cuts must add up to exactly that of the costs.
        let mut totals = vec![0.0; self.oracle.is_cut.len()];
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
        let mut master = self.oracle.master.clone();
        let costs: Vec<Sum> = (master.columns())
            .map(|col| {
                let slope = [0, 1].map(|half| plane.slopes.get(Col::new(2 * col.index() + half)));
                slope.into_iter().chain([cost_weight * master.cost(col)]).collect()
            })
            .collect();
        if cost_weight > 0.0 {
            let implied = safe::implied_bounds(&master);
            implied.enumerated().for_each(|(col, &bounds)| master.set_column_bounds(col, bounds));
        }
        let rows = master.row_count();
        let mut sum = lagrangian(&master, |col| costs[col.index()], &mut duals[..rows]);
        sum.add(1.0, plane.constant);
        Some((sum, duals))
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

    /// The whole ray that goes with this direction of `y`, if it meets no bound and improves.
    pub(super) fn checked_ray(&mut self, direction: &[f64]) -> Option<Vec<f64>> {
        if self.layout.rows.is_none() {
            return Some(direction.to_vec());
        }
        let largest = direction.iter().fold(f64::MIN_POSITIVE, |most, y| y.abs().max(most));
        [SPECK, 0.0].into_iter().find_map(|speck| {
            let clean = |y: &f64| if y.abs() > speck * largest { y / largest } else { 0.0 };
            let (y, master): (Vec<f64>, _) =
                (direction.iter().map(clean).collect(), &self.oracle.master);
            check::recedes(master, &y).ok()?;
            let own: Sum = master.columns().map(|col| (master.cost(col), y[col.index()])).collect();
            let (mut ray, details) = (y.clone(), self.options.details);
            let rest =
                self.gather(&Question::Values { point: Point::along(&y), details }, &mut ray)?;
            let size = own.size() + rest.slopes.get(Col::new(0));
            (own.value() + rest.constant < -LEAST_RATE * size).then_some(ray)
        })
    }

    pub(super) fn unbounded(&mut self, ray: Vec<f64>) -> Option<Outcome> {
        let point = self.checked_incumbent()?.1;
        Some(Outcome::Unbounded(Unbounded { point: point.into(), ray: Ray::new(ray.into()) }))
    }
}
