//! What the relaxation's prices prove: a safe bound, and how far each integer column can move.

use gomory_core::safe::{Lagrangian, Sum};
use gomory_core::{Bounds, Col, IdVec, Row, simd, tolerance};

use crate::domain::Change;
use crate::program::Program;
use crate::relaxation::Relaxation;

/// The relative difference below which two objectives count as one.
const TIE: f64 = 1e-9;
/// The share of the largest price below which another is taken for round-off.
const SPECK: f64 = 1e-14;
/// The least reduced cost, and the most steps, with which a fixing is worth making.
const LEAST_COST: f64 = 100.0 * tolerance::DUAL;
const MOST_STEPS: f64 = 1e6;

/// The distance within which another objective counts as equal to this one.
pub(crate) fn tie(objective: f64) -> f64 {
    TIE * objective.abs().max(1.0)
}

/// A Lagrangian bound, with the reduced costs that went into it.
#[derive(Clone, Default)]
pub(crate) struct DualBound {
    value: f64,
    reduced: IdVec<Col, Sum>,
    /// The price that each row had in it, the program's own rows first.
    prices: IdVec<Row, f64>,
}

/// A row that meets one `side` exactly in every solution with an objective below `until`.
#[derive(Clone)]
pub(crate) struct BindingRow {
    pub(crate) row: Row,
    pub(crate) side: f64,
    pub(crate) until: f64,
}

/// A reduced cost: each step of its column away from `end` adds `cost` to `bound`.
#[derive(Clone)]
pub(crate) struct ReducedCost {
    pub(crate) col: Col,
    end: f64,
    cost: f64,
    bound: f64,
}

impl DualBound {
    /// The bound that the relaxation's prices prove within `bounds`. It is the relaxation's own
    /// objective if the two tie.
    pub(crate) fn prove(
        &mut self,
        program: &Program,
        relaxation: &Relaxation,
        bounds: &[Bounds],
    ) -> f64 {
        let objective = relaxation.simplex.objective();
        self.add_up(program, relaxation, (1.0, relaxation.simplex.duals()), bounds);
        if (objective - self.value).abs() <= tie(objective) { objective } else { self.value }
    }

    /// By how much the end of a solve proves that nothing within `bounds` lies below `cutoff`.
    /// That is in the units of the [weights](Self::weights), and may be nothing.
    pub(crate) fn refute(
        &mut self,
        program: &Program,
        relaxation: &Relaxation,
        bounds: &[Bounds],
        cutoff: f64,
    ) -> f64 {
        let (sum, least) = match relaxation.simplex.farkas() {
            Some(ray) => (self.add_up(program, relaxation, (0.0, ray.multipliers()), bounds), 0.0),
            None => {
                let duals = relaxation.simplex.duals();
                (self.add_up(program, relaxation, (1.0, duals), bounds), cutoff)
            }
        };
        let is_proof = least != 0.0 || sum.refutes();
        if is_proof { self.value - least - sum.error() } else { 0.0 }
    }

    /// The reduced cost of each integer column that has one.
    pub(crate) fn weights(&self, program: &Program) -> impl Iterator<Item = (Col, f64)> {
        let all = self.reduced.enumerated().map(|(col, reduced)| (col, reduced.value()));
        all.filter(|&(col, weight)| weight != 0.0 && program.is_integral[col])
    }

    /// The Lagrangian of `weight` times the costs.
    fn add_up(
        &mut self,
        program: &Program,
        relaxation: &Relaxation,
        (weight, duals): (f64, &[f64]),
        bounds: &[Bounds],
    ) -> Lagrangian {
        let speck = SPECK * duals.iter().fold(0.0, |largest: f64, y| largest.max(y.abs()));
        self.reduced.as_mut_vec().clear();
        self.reduced.as_mut_vec().extend(program.costs.iter().map(|&cost| Sum::of(weight * cost)));
        self.prices.as_mut_vec().clear();
        self.prices.as_mut_vec().resize(duals.len(), 0.0);
        let sum = simd::dispatch(
            #[inline(always)]
            || {
                let mut sum = Lagrangian::new(weight * program.offset);
                let prices = duals.iter().zip(self.prices.iter_mut());
                for (row, (&price, used)) in relaxation.rows(program).zip(prices) {
                    if price.abs() > speck {
                        let price = sum.row(price, row.sides);
                        *used = price;
                        for &(col, a) in row.entries {
                            self.reduced[col].add_product(-a, price);
                        }
                    }
                }
                for (&reduced, &bounds) in self.reduced.iter().zip(bounds) {
                    sum.column(reduced, bounds);
                }
                sum
            },
        );
        self.value = sum.value();
        sum
    }

    /// The reduced costs of the integer columns that are free within `bounds`, which must lie
    /// within those of the proof.
    pub(crate) fn reduced_costs<'a>(
        &'a self,
        program: &'a Program,
        bounds: &'a IdVec<Col, Bounds>,
    ) -> impl Iterator<Item = ReducedCost> {
        program.integers.iter().filter_map(|&col| {
            let (reduced, bounds) = (self.reduced[col], bounds[col]);
            let (cost, end) = (reduced.value(), bounds.pressed(reduced.value()));
            let usable =
                bounds.lower < bounds.upper && cost.abs() > LEAST_COST && !reduced.is_noise();
            usable.then_some(ReducedCost { col, end, cost, bound: self.value })
        })
    }

    /// Reduced-cost fixing for slacks. A row whose activity moves in steps cannot leave the side
    /// that its price presses on without adding the price of a step to the bound.
    pub(crate) fn binding_rows(&self, program: &Program) -> impl Iterator<Item = BindingRow> {
        program.sides.enumerated().filter_map(|(row, sides)| {
            let price = self.prices[row];
            let cost = price.abs() * program.steps[row] * (1.0 - tolerance::INTEGER);
            let until = self.value + cost - tie(self.value);
            let usable = sides.lower < sides.upper && cost > LEAST_COST;
            usable.then(|| BindingRow { row, side: sides.pressed(price), until })
        })
    }

    /// The bounds that `cutoff` allows to be tightened.
    pub(crate) fn fixings(
        &self,
        program: &Program,
        bounds: &IdVec<Col, Bounds>,
        cutoff: f64,
    ) -> Vec<Change> {
        let costs = self.reduced_costs(program, bounds);
        costs.filter_map(|cost| cost.fixing(cutoff, bounds[cost.col])).collect()
    }
}

impl ReducedCost {
    /// Reduced-cost fixing: the bound beyond which the objective reaches `cutoff`, if it is
    /// tighter than `bounds`.
    pub(crate) fn fixing(&self, cutoff: f64, bounds: Bounds) -> Option<Change> {
        let Self { col, end, cost, bound } = *self;
        let room = (cutoff - bound).max(0.0) + 4.0 * f64::EPSILON * bound.abs();
        let steps = room / cost.abs() + tolerance::INTEGER;
        let reach = if cost > 0.0 { bounds.upper - end } else { end - bounds.lower };
        // Beyond 2^53 a step is lost in the sum.
        let useful = steps < reach.min(MOST_STEPS) && end.abs() < 1e15;
        useful.then(|| match cost > 0.0 {
            true => Change::at_most(col, end + steps.floor()),
            false => Change::at_least(col, end - steps.floor()),
        })
    }
}
