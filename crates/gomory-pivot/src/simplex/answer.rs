//! What a solve leaves for the caller to read, in the caller's own scale and sense.

use gomory_core::tolerance::CHECK;
use gomory_core::{Col, Farkas, IdVec, Ray, Row};

use super::Simplex;
use crate::tableau::{Tableau, Variable};

#[derive(Clone, Debug, Default)]
pub(super) struct Answer {
    objective: f64,
    values: IdVec<Col, f64>,
    reduced_costs: IdVec<Col, f64>,
    activities: IdVec<Row, f64>,
    duals: IdVec<Row, f64>,
    is_feasible: bool,
    /// Empty unless the last solve ended with one.
    pub(super) farkas: Option<Vec<f64>>,
    pub(super) ray: Option<Vec<f64>>,
}

impl Answer {
    pub(super) fn push(&mut self, owner: Variable) {
        let pair = match owner {
            Variable::Column(_) => [self.values.as_mut_vec(), self.reduced_costs.as_mut_vec()],
            Variable::Row(_) => [self.activities.as_mut_vec(), self.duals.as_mut_vec()],
        };
        pair.into_iter().for_each(|numbers| numbers.push(0.0));
        (self.farkas, self.ray) = (None, None);
    }

    pub(super) fn retain(&mut self, stays: impl Fn(Variable) -> bool) {
        for numbers in [&mut self.values, &mut self.reduced_costs] {
            let mut owners = (0..).map(|col| Variable::Column(Col::new(col)));
            numbers.as_mut_vec().retain(|_| owners.next().is_some_and(&stays));
        }
        for numbers in [&mut self.activities, &mut self.duals] {
            let mut owners = (0..).map(|row| Variable::Row(Row::new(row)));
            numbers.as_mut_vec().retain(|_| owners.next().is_some_and(&stays));
        }
        (self.farkas, self.ray) = (None, None);
    }

    /// Writes out the present state, which must be free of shifts.
    pub(super) fn publish(&mut self, tableau: &Tableau) {
        let unscale = 1.0 / tableau.program.objective_scale;
        self.objective = tableau.program.offset + tableau.working_objective() * unscale;
        let feasible_within = tableau.primal_tolerance.max(0.1 * CHECK);
        self.is_feasible = tableau.primal_infeasibility() <= feasible_within;
        let state = &tableau.state;
        let write = |vars: &[u32], values: &mut [f64], prices: &mut [f64]| {
            for ((&var, value), price) in vars.iter().zip(values).zip(prices) {
                let (var, scale) = (var as usize, tableau.program.scales[var as usize]);
                (*value, *price) = match state.basics.get(state.positions[var] as usize) {
                    Some(basic) => (basic.value * scale, 0.0),
                    None => (state.values[var] * scale, state.reduced[var] * unscale / scale),
                };
            }
        };
        write(&tableau.program.var_of_col, &mut self.values, &mut self.reduced_costs);
        write(&tableau.program.var_of_row, &mut self.activities, &mut self.duals);
    }
}

impl Simplex {
    /// The objective where the last solve ended, constant included.
    pub fn objective(&self) -> f64 {
        self.answer.objective
    }

    /// The value of each column where the last solve ended.
    pub fn values(&self) -> &IdVec<Col, f64> {
        &self.answer.values
    }

    /// The activity of each row where the last solve ended.
    pub fn activities(&self) -> &IdVec<Row, f64> {
        &self.answer.activities
    }

    /// The price `y` of each row where the last solve ended.
    pub fn duals(&self) -> &IdVec<Row, f64> {
        &self.answer.duals
    }

    /// The reduced cost `c - Aᵀy` of each column where the last solve ended.
    pub fn reduced_costs(&self) -> &IdVec<Col, f64> {
        &self.answer.reduced_costs
    }

    /// Whether the last solve ended at values that satisfy every row and bound.
    pub fn is_feasible(&self) -> bool {
        self.answer.is_feasible
    }

    /// The proof, if the last solve ended [infeasible](super::End::Infeasible).
    pub fn farkas(&self) -> Option<Farkas> {
        self.answer.farkas.clone().map(|multipliers| Farkas::new(multipliers.into()))
    }

    /// The ray, if the last solve ended [unbounded](super::End::Unbounded).
    pub fn ray(&self) -> Option<Ray> {
        self.answer.ray.clone().map(|direction| Ray::new(direction.into()))
    }
}
