//! A linear subproblem under one or more scenarios, which share its matrix.
//!
//! Scenarios are solved with their own costs and weighed afterwards, so that a small probability
//! cannot push costs below the solver's tolerance.

mod block;
mod solver;

use gomory_core::safe::Sum;
use gomory_core::{Basis, Clock, Col, Limit, Model, Monitor, Point, check};
use gomory_pivot::{End, Simplex};

pub(crate) use block::{Block, lagrangian};
use block::{Edit, Terms};
use solver::Solver;

use crate::subproblem::net;
use crate::wire::{Member, View, Weight};
use crate::{Plane, Reply, Scenario};

/// The most that a solver for each scenario may take in all.
const SOLVERS_BYTES: usize = 200 << 20;

struct Case {
    weight: f64,
    edits: Vec<Edit>,
    start: Start,
}

/// What a scenario keeps for its next solve.
enum Start {
    /// It goes on from the last scenario's factors, which often need no pivot ("bunching").
    Shared,
    Basis(Box<Basis>),
    /// This saves factoring the basis, and keeps the weights of steepest edge.
    Own(Box<Solver>),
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
    shared: Option<Solver>,
    /// Whether the shared solver's matrix is that of one scenario alone.
    has_own_matrix: bool,
    /// Whether each scenario keeps a start. The first pass decides.
    keeps_starts: Option<bool>,
    /// Whether there is room for a solver for each scenario.
    has_room: bool,
    records: Vec<Record>,
}

impl Recourse {
    /// A subproblem that has no scenarios but itself.
    pub(crate) fn certain(block: Block) -> Self {
        Self::new(block, [Scenario::new(1.0, [])], 1, (0, 0), 1.0)
    }

    /// Some of the program's `count` scenarios. `first` counts the rows and columns that come
    /// before the block's in their changes.
    pub(crate) fn new(
        mut block: Block,
        scenarios: impl IntoIterator<Item = Scenario>,
        count: usize,
        first: (usize, usize),
        sign: f64,
    ) -> Self {
        let (columns, mut edit) = (block.model.column_count(), block.editor(first, sign));
        let case = |scenario: Scenario| {
            let mut edits: Vec<Edit> = scenario.changes().iter().map(&mut edit).collect();
            if scenario.probability() == 0.0 {
                edits.extend((0..columns).map(|col| Edit::Cost(Col::new(col), 0.0)));
            }
            Case { weight: scenario.probability(), edits, start: Start::Shared }
        };
        let cases = scenarios.into_iter().map(case).collect();
        drop(edit);
        let has_room = Solver::bytes(&block).saturating_mul(count) <= SOLVERS_BYTES;
        let (shared, has_own_matrix, keeps_starts, records) = Default::default();
        Self { block, cases, shared, has_own_matrix, keeps_starts, has_room, records }
    }

    /// Runs `visit` with the block changed to one scenario.
    fn within<T>(&mut self, case: usize, visit: impl FnOnce(&mut Self) -> T) -> T {
        self.cases[case].edits.iter_mut().for_each(|edit| self.block.swap(edit));
        let result = visit(self);
        self.cases[case].edits.iter_mut().rev().for_each(|edit| self.block.swap(edit));
        result
    }

    /// Solves the scenario that the block is changed to.
    fn solve(&mut self, case: usize, view: View<'_>, monitor: &mut Monitor<'_>) -> End {
        let (block, is_alone) = (&self.block, self.cases.len() == 1);
        let Case { edits, start, .. } = &mut self.cases[case];
        let basis = match start {
            Start::Own(own) => return own.solve((block, false), view, None, monitor),
            Start::Basis(basis) => Some(&**basis),
            Start::Shared => None,
        };
        let has_own_matrix = !is_alone && edits.iter().any(|edit| matches!(edit, Edit::Entry(..)));
        let had_own_matrix = std::mem::replace(&mut self.has_own_matrix, has_own_matrix);
        if has_own_matrix || had_own_matrix || self.shared.is_none() {
            let last = self.shared.as_ref().map(|old| old.simplex.basis());
            self.shared = Solver::new(block, last.as_ref());
        }
        let Some(shared) = &mut self.shared else { return End::Stopped(Limit::Numerical) };
        let alters = edits.iter().any(|edit| matches!(edit, Edit::Cost(..) | Edit::Column(..)));
        let end = shared.solve((block, alters), view, basis, monitor);
        if !is_alone && (has_own_matrix || self.keeps_starts == Some(true)) {
            // Many programs end after two passes, which a copy would not repay.
            *start = match self.has_room && matches!(start, Start::Basis(_)) {
                true => Start::Own(Box::new(shared.lasting())),
                false => Start::Basis(Box::new(shared.simplex.basis())),
            };
        }
        end
    }

    /// The solver that has just solved a scenario.
    fn simplex(&self, case: usize) -> Option<&Simplex> {
        match &self.cases[case].start {
            Start::Own(own) => Some(&own.simplex),
            _ => self.shared.as_ref().map(|shared| &shared.simplex),
        }
    }

    /// Solves that scenario, and adds its plane. One that has no solution replaces all before it.
    fn add_scenario(
        &mut self,
        case: usize,
        view: View<'_>,
        (plane, duals): (&mut Terms, &mut Vec<f64>),
        monitor: &mut Monitor<'_>,
    ) -> Option<End> {
        let (end, first) = (self.solve(case, view, monitor), duals.len());
        let simplex = self.simplex(case)?;
        let (weights, first) = match end {
            End::Optimal => {
                duals.extend_from_slice(simplex.duals());
                ((self.cases[case].weight, 1.0), first)
            }
            End::Infeasible => {
                (*plane, *duals) =
                    (Terms::zero(&self.block), simplex.farkas()?.multipliers().to_vec());
                ((1.0, 0.0), 0)
            }
            _ => return (end == End::Unbounded).then_some(end),
        };
        if !view.is_careful {
            block::clean(&mut duals[first..]);
        }
        if self.block.add_plane(weights, &mut duals[first..], plane) {
            return Some(end);
        }
        duals.truncate(first);
        let careful = Some(View { is_careful: true, ..view }).filter(|_| !view.is_careful)?;
        self.add_scenario(case, careful, (plane, duals), monitor)
    }

    /// Whether `values` and the master's satisfy the scenario that the block is changed to.
    ///
    /// `joined` is kept from one scenario to the next while their matrices are the same.
    fn holds(
        &self,
        case: usize,
        point: Point<'_>,
        values: &[f64],
        joined: &mut Option<Model>,
    ) -> bool {
        let (block, edits) = (&self.block, &self.cases[case].edits);
        let is_plain = !edits.iter().any(|edit| matches!(edit, Edit::Entry(..) | Edit::Link(..)));
        let mut model = joined.take().filter(|_| is_plain).unwrap_or_else(|| block.joined());
        block.model.rows().for_each(|row| model.set_row_bounds(row, block.model.row_bounds(row)));
        for col in block.model.columns() {
            model.set_column_bounds(col, block.model.column_bounds(col));
        }
        let linked = block.linked.iter().map(|&col| point[col]);
        let all: Vec<f64> = values.iter().copied().chain(linked).collect();
        let check = if point.is_direction() { check::recedes } else { check::feasible };
        let holds = check(&model, &all).is_ok();
        *joined = is_plain.then_some(model);
        holds
    }
}

impl Member for Recourse {
    fn evaluate(&mut self, view: View<'_>, serial: Option<u64>, clock: &Clock) -> Reply {
        let (mut monitor, mut terms) = (Monitor::on(clock.clone()), Terms::zero(&self.block));
        let (mut kept, mut infeasible, mut is_unbounded) = (Vec::new(), None, false);
        for case in 0..self.cases.len() {
            if serial.is_none() {
                kept.clear();
            }
            let end = self.within(case, |this| {
                this.add_scenario(case, view, (&mut terms, &mut kept), &mut monitor)
            });
            if end.is_none() || (case % 64 == 63 && clock.check().is_err()) {
                return Reply::Stopped(clock.check().err().unwrap_or(Limit::Numerical));
            }
            is_unbounded |= end == Some(End::Unbounded);
            if end == Some(End::Infeasible) {
                infeasible = Some(case);
                break;
            }
            if case == 0 {
                *monitor.stats_mut() = Default::default();
            }
        }
        if infeasible.is_none() && self.keeps_starts.is_none() {
            // Factoring a stored basis costs about as much as this many pivots.
            let even = 3 + self.block.model.row_count() / 50;
            self.keeps_starts =
                Some(monitor.stats().pivots as usize > even * (self.cases.len() - 1));
        }
        kept.shrink_to_fit();
        self.records.extend(serial.map(|serial| Record { serial, infeasible, duals: kept }));
        let slopes = terms.slopes.iter().map(|&[rising, falling]| net(rising, falling));
        let plane =
            Plane::new(terms.constant.value(), self.block.linked.iter().copied().zip(slopes));
        match infeasible {
            Some(_) => Reply::Infeasible(plane),
            None if is_unbounded => Reply::Unbounded,
            None => Reply::Cost(plane),
        }
    }

    fn values(&mut self, point: Point<'_>, mut out: Option<&mut Vec<f64>>) -> Option<Sum> {
        let (mut monitor, mut total, mut joined) = (Monitor::default(), Sum::default(), None);
        for case in 0..self.cases.len() {
            let mut attempt = |this: &mut Self, is_careful| {
                let view = View { point, is_lazy: false, is_careful };
                let end = this.solve(case, view, &mut monitor);
                let simplex = this.simplex(case)?;
                let ray = simplex.ray().filter(|_| point.is_direction());
                let values = ray.as_ref().map_or(simplex.values(), |ray| ray.direction());
                let model = &this.block.model;
                let inside = |(col, value): (Col, &f64)| {
                    let bounds = view.of(model.column_bounds(col));
                    value.max(bounds.lower).min(bounds.upper)
                };
                let values: Vec<f64> = values.enumerated().map(inside).collect();
                let is_solved = matches!(end, End::Optimal | End::Unbounded);
                (is_solved && this.holds(case, point, &values, &mut joined)).then(|| {
                    let cost = model.columns().map(|col| (model.cost(col), values[col.index()]));
                    total.add_multiple(this.cases[case].weight, cost.collect());
                    out.iter_mut().for_each(|out| out.extend_from_slice(&values));
                })
            };
            self.within(case, |this| attempt(this, false).or_else(|| attempt(this, true)))?;
        }
        Some(total)
    }

    fn duals(
        &mut self,
        weights: &[Weight],
        cost_weight: f64,
        mut out: Option<&mut Vec<f64>>,
    ) -> Option<Plane> {
        let (rows, mut terms) = (self.block.model.row_count(), Terms::zero(&self.block));
        let records = std::mem::take(&mut self.records);
        // A feasibility cut of the part may be another member's.
        let find = |cut: &Weight| {
            let at = records.binary_search_by_key(&cut.serial, |record| record.serial).ok()?;
            (records[at].infeasible.is_some() == cut.is_feasibility)
                .then(|| (cut.weight, &records[at]))
        };
        let used: Vec<(f64, &Record)> = weights.iter().filter_map(find).collect();
        for case in 0..self.cases.len() {
            let (weight, mut duals) = (self.cases[case].weight, vec![0.0; rows]);
            for &(share, record) in &used {
                let (share, kept) = match record.infeasible {
                    None => (share * weight, record.duals.get(case * rows..)?),
                    Some(short) if short == case => (share, &record.duals[..]),
                    Some(_) => continue,
                };
                duals.iter_mut().zip(kept).for_each(|(sum, dual)| *sum += share * dual);
            }
            let weights = (1.0, cost_weight * weight);
            self.within(case, |this| this.block.add_plane(weights, &mut duals, &mut terms))
                .then(|| out.iter_mut().for_each(|out| out.extend_from_slice(&duals)))?;
        }
        let halves = self.block.linked.iter().zip(terms.slopes).flat_map(|(col, slopes)| {
            [0, 1].map(|half| (Col::new(2 * col.index() + half), slopes[half]))
        });
        Some(Plane::new(terms.constant.value(), halves))
    }
}
