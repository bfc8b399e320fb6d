//! A linear subproblem under one or more scenarios, which share its matrix and one simplex solver.
//!
//! Scenarios are solved with their own costs and weighed afterwards, so that a small probability
//! cannot push costs below the solver's tolerance.

mod block;

use gomory_core::{Basis, Bounds, Clock, Col, Limit, Method, Monitor, Point};
use gomory_pivot::{End, Simplex};

pub(crate) use block::{Block, least_value};
use block::{Edit, seen_from};

use crate::wire::{Member, Weight};
use crate::{Plane, Reply, Scenario};

struct Case {
    weight: f64,
    edits: Vec<Edit>,
    basis: Option<Box<Basis>>,
}

/// The duals behind one reply.
struct Record {
    serial: u64,
    /// The scenario that had no solution, whose Farkas ray this is. Else each scenario's duals.
    infeasible: Option<usize>,
    duals: Vec<f64>,
}

pub(crate) struct Recourse {
    block: Block,
    cases: Vec<Case>,
    simplex: Option<Simplex>,
    /// The rows' bounds as the solver has them, and as it should.
    bounds: (Vec<Bounds>, Vec<Bounds>),
    /// Whether the solver's costs or columns' bounds may differ from the block's.
    is_altered: bool,
    /// Whether the solver's matrix is that of one scenario alone.
    has_own_matrix: bool,
    /// Whether each scenario keeps its basis. If not, it goes on from the last scenario's factors,
    /// which often need no pivot ("bunching"). The first pass decides.
    keeps_bases: Option<bool>,
    records: Vec<Record>,
}

impl Recourse {
    /// A subproblem that has no scenarios but itself.
    pub(crate) fn certain(block: Block) -> Self {
        Self::new(block, [Scenario::new(1.0, [])], (0, 0), 1.0)
    }

    /// `first` counts the rows and columns that come before the block's in the scenarios' changes.
    pub(crate) fn new(
        mut block: Block,
        scenarios: impl IntoIterator<Item = Scenario>,
        first: (usize, usize),
        sign: f64,
    ) -> Self {
        let (columns, mut edit) = (block.model.column_count(), block.editor(first, sign));
        let case = |scenario: Scenario| {
            let mut edits: Vec<Edit> = scenario.changes().iter().map(&mut edit).collect();
            if scenario.probability() == 0.0 {
                edits.extend((0..columns).map(|col| Edit::Cost(Col::new(col), 0.0)));
            }
            Case { weight: scenario.probability(), edits, basis: None }
        };
        let cases = scenarios.into_iter().map(case).collect();
        drop(edit);
        let (bounds, records) = Default::default();
        Self {
            block,
            cases,
            simplex: None,
            bounds,
            is_altered: false,
            has_own_matrix: false,
            keeps_bases: None,
            records,
        }
    }

    /// Runs `visit` with the block changed to one scenario.
    fn within<T>(&mut self, case: usize, visit: impl FnOnce(&mut Self, f64) -> T) -> T {
        self.cases[case].edits.iter_mut().for_each(|edit| self.block.swap(edit));
        let result = visit(self, self.cases[case].weight);
        self.cases[case].edits.iter_mut().rev().for_each(|edit| self.block.swap(edit));
        result
    }

    /// Solves the scenario that the block is changed to.
    fn solve(&mut self, case: usize, point: Point<'_>, monitor: &mut Monitor<'_>) -> End {
        let (model, is_alone) = (&self.block.model, self.cases.len() == 1);
        let Case { edits, basis, .. } = &mut self.cases[case];
        let has_own_matrix = !is_alone && edits.iter().any(|edit| matches!(edit, Edit::Entry(..)));
        let had_own_matrix = std::mem::replace(&mut self.has_own_matrix, has_own_matrix);
        if has_own_matrix || had_own_matrix || self.simplex.is_none() {
            let Ok(mut fresh) = Simplex::new(model) else { return End::Stopped(Limit::Numerical) };
            self.simplex.iter().for_each(|old| fresh.set_basis(&old.basis()));
            (self.simplex, self.bounds.0) = (Some(fresh), Vec::new());
        }
        let Some(simplex) = &mut self.simplex else { return End::Stopped(Limit::Numerical) };
        let alters = point.is_direction()
            || edits.iter().any(|edit| matches!(edit, Edit::Cost(..) | Edit::Column(..)));
        if std::mem::replace(&mut self.is_altered, alters) || alters {
            for col in model.columns() {
                simplex.set_cost(col, model.cost(col));
                simplex.set_column_bounds(col, seen_from(point, model.column_bounds(col)));
            }
        }
        let (held, wanted) = &mut self.bounds;
        self.block.row_bounds(point, wanted);
        for (row, bounds) in model.rows().zip(wanted.iter()) {
            if held.get(row.index()) != Some(bounds) {
                simplex.set_row_bounds(row, *bounds);
            }
        }
        std::mem::swap(held, wanted);
        basis.iter().for_each(|basis| simplex.set_basis(basis));
        let end = simplex.solve(Method::Auto, monitor);
        if !is_alone && (has_own_matrix || self.keeps_bases == Some(true)) {
            *basis = Some(Box::new(simplex.basis()));
        }
        end
    }
}

impl Member for Recourse {
    fn evaluate(&mut self, point: Point<'_>, serial: Option<u64>, clock: &Clock) -> Reply {
        let mut monitor = Monitor::on(clock.clone());
        let (mut constant, mut slopes) = (0.0, vec![0.0; self.block.linked.len()]);
        let (mut kept, mut infeasible, mut is_unbounded) = (Vec::new(), None, false);
        for case in 0..self.cases.len() {
            let solved = self.within(case, |this, weight| {
                let end = this.solve(case, point, &mut monitor);
                let (block, simplex) = (&this.block, this.simplex.as_ref()?);
                let (mut duals, weight, cost_weight) = match end {
                    End::Optimal if !point.is_direction() => {
                        let duals = simplex.duals();
                        constant += weight * simplex.objective()
                            - block.add_slopes(weight, duals, &mut slopes, point.as_slice());
                        kept.extend(serial.iter().flat_map(|_| duals.iter()));
                        return Some(());
                    }
                    End::Optimal => (simplex.duals().to_vec(), weight, 1.0),
                    End::Infeasible => {
                        (constant, infeasible) = (0.0, Some(case));
                        slopes.fill(0.0);
                        kept.clear();
                        (simplex.farkas()?.multipliers().to_vec(), 1.0, 0.0)
                    }
                    End::Unbounded => {
                        is_unbounded = true;
                        return Some(());
                    }
                    _ => return None,
                };
                let costs = |col| [cost_weight * block.model.cost(col), 0.0];
                constant += weight * least_value(&block.model, costs, &mut duals, 1.0)?;
                block.add_slopes(weight, &duals, &mut slopes, &[]);
                kept.append(&mut duals);
                Some(())
            });
            if solved.is_none() || (case % 64 == 63 && clock.check().is_err()) {
                return Reply::Stopped(clock.check().err().unwrap_or(Limit::Numerical));
            }
            if infeasible.is_some() {
                break;
            }
            if case == 0 {
                *monitor.stats_mut() = Default::default();
            }
        }
        if infeasible.is_none() && self.keeps_bases.is_none() {
            // Factoring a stored basis costs about as much as this many pivots.
            let even = 3 + self.block.model.row_count() / 50;
            self.keeps_bases =
                Some(monitor.stats().pivots as usize > even * (self.cases.len() - 1));
        }
        kept.shrink_to_fit();
        self.records.extend(serial.map(|serial| Record { serial, infeasible, duals: kept }));
        let plane = Plane::new(constant, self.block.linked.iter().copied().zip(slopes));
        match infeasible {
            Some(_) => Reply::Infeasible(plane),
            None if is_unbounded => Reply::Unbounded,
            None => Reply::Cost(plane),
        }
    }

    fn values(&mut self, point: Point<'_>, mut out: Option<&mut Vec<f64>>) -> Option<f64> {
        let (mut monitor, mut total) = (Monitor::default(), 0.0);
        for case in 0..self.cases.len() {
            total += self.within(case, |this, weight| {
                let end = this.solve(case, point, &mut monitor);
                let simplex = this.simplex.as_ref()?;
                let ray = simplex.ray().filter(|_| point.is_direction());
                let values = ray.as_ref().map_or(simplex.values(), |ray| ray.direction());
                let is_solved = matches!(end, End::Optimal | End::Unbounded);
                out.iter_mut().for_each(|out| out.extend_from_slice(values));
                (is_solved && this.block.holds(point, values))
                    .then(|| weight * this.block.model.objective(values))
            })?;
        }
        Some(total)
    }

    fn duals(
        &mut self,
        weights: &[Weight],
        cost_weight: f64,
        mut out: Option<&mut Vec<f64>>,
    ) -> Option<Plane> {
        let rows = self.block.model.row_count();
        let (mut constant, mut slopes) = (0.0, vec![0.0; self.block.linked.len()]);
        let records = std::mem::take(&mut self.records);
        // A feasibility cut of the part may be another member's.
        let find = |cut: &Weight| {
            let at = records.binary_search_by_key(&cut.serial, |record| record.serial).ok()?;
            (records[at].infeasible.is_some() == cut.is_feasibility)
                .then(|| (cut.weight, &records[at]))
        };
        let used: Vec<(f64, &Record)> = weights.iter().filter_map(find).collect();
        for case in 0..self.cases.len() {
            constant += self.within(case, |this, weight| {
                let (block, mut duals, mut unit) =
                    (&this.block, vec![0.0; rows], cost_weight * weight);
                for &(share, record) in &used {
                    let (share, kept) = match record.infeasible {
                        None => (share * weight, record.duals.get(case * rows..)?),
                        Some(short) if short == case => (share, &record.duals[..]),
                        Some(_) => continue,
                    };
                    unit = unit.max(share);
                    duals.iter_mut().zip(kept).for_each(|(sum, dual)| *sum += share * dual);
                }
                let costs = |col| [cost_weight * weight * block.model.cost(col), 0.0];
                let least = least_value(&block.model, costs, &mut duals, unit)?;
                block.add_slopes(1.0, &duals, &mut slopes, &[]);
                out.iter_mut().for_each(|out| out.extend_from_slice(&duals));
                Some(least)
            })?;
        }
        Some(Plane::new(constant, self.block.linked.iter().copied().zip(slopes)))
    }
}
