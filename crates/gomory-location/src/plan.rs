//! A solution, and its check.

use std::convert::Infallible;

use gomory_core::safe::Sum;
use gomory_core::tolerance::CHECK;

use crate::{Problem, Shortfall};

/// A [`Plan`], or the [`Shortfall`] that rules out any.
pub type Outcome = gomory_core::Outcome<Plan, Shortfall, Infallible>;

/// A plant's part in serving a customer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shipment {
    /// The plant.
    pub plant: usize,
    /// The customer.
    pub customer: usize,
    /// The share of the customer's demand, above 0 and up to 1.
    pub share: f64,
}

/// Open plants and their shipments, checked against the problem.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    cost: f64,
    pub(crate) bound: Option<f64>,
    levels: Vec<f64>,
    shipments: Vec<Shipment>,
    pub(crate) prices: Vec<f64>,
}

impl Plan {
    /// The plan, if it is one. With `share_is_limited`, no share may pass its plant's level.
    pub(crate) fn checked(
        problem: &Problem,
        mut levels: Vec<f64>,
        mut shipments: Vec<Shipment>,
        share_is_limited: bool,
    ) -> Option<Self> {
        shipments.sort_by_key(|shipment| (shipment.plant, shipment.customer));
        let (mut served, mut loads) =
            (vec![0.0; problem.demands().len()], vec![None; levels.len()]);
        let (mut cost, mut holds) = (Sum::default(), true);
        for &Shipment { plant, customer, share } in &shipments {
            holds &= share > 0.0 && levels[plant] > 0.0;
            holds &= !share_is_limited || share <= levels[plant] + CHECK;
            holds &= !problem.is_single_source() || share == 1.0;
            served[customer] += share;
            *loads[plant].get_or_insert(0.0) += share * problem.demands()[customer];
            cost.add_product(share, problem.costs(plant)[customer]);
        }
        for ((plant, level), load) in problem.plants().iter().zip(&mut levels).zip(loads) {
            let may_shut = plant.forced.is_none() && problem.exactly_open().is_none();
            if load.is_none() && may_shut && plant.fixed_cost >= 0.0 {
                *level = 0.0;
            }
            let room = plant.capacity * *level;
            holds &= load.is_none_or(|load| load <= room + CHECK * room);
            holds &= load.unwrap_or(0.0) >= plant.min_throughput * (*level - CHECK);
            holds &= plant.forced.is_none_or(|open| *level == f64::from(open));
            cost.add_product(plant.fixed_cost, *level);
        }
        holds &= served.iter().all(|served| (served - 1.0).abs() <= CHECK);
        let count: f64 = levels.iter().sum();
        holds &= problem.most_open().is_none_or(|most| count <= most as f64 + CHECK);
        holds &= problem.exactly_open().is_none_or(|least| count >= least as f64 - CHECK);
        let cost = cost.value();
        (holds && cost.is_finite()).then(|| Self {
            cost,
            bound: None,
            levels,
            shipments,
            prices: Vec::new(),
        })
    }

    /// The fixed costs of the open plants, plus the costs of serving.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The cost that no plan can beat, if one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// The open plants, in increasing order.
    pub fn open(&self) -> Vec<usize> {
        (0..self.levels.len()).filter(|&plant| self.levels[plant] > 0.0).collect()
    }

    /// How far each plant is open: 0 or 1, unless the problem was relaxed.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The shipments, by plant and then by customer.
    pub fn shipments(&self) -> &[Shipment] {
        &self.shipments
    }

    /// A price for each customer. Their cut gives a bound with no search; the rest of
    /// [`bound`](Self::bound) rests on the tree.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }
}
