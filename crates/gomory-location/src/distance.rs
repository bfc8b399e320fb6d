//! How far each plant is from each customer.

use gomory_core::tolerance::NOISE;

use crate::{Error, Plan, Problem};

/// How far a plan's shipments go.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Distances {
    /// The distance that a unit of demand travels on average.
    pub average: f64,
    /// The length of the longest route in use.
    pub longest: f64,
}

impl Problem {
    /// Gives each route its `distance(plant, customer)`, where that is known. No cost changes.
    pub fn set_distances(&mut self, mut distance: impl FnMut(usize, usize) -> Option<f64>) {
        let customers = self.demands().len();
        let known = |route: usize| {
            let found = distance(route / customers, route % customers);
            found.filter(|it| it.is_finite()).unwrap_or(f64::INFINITY)
        };
        self.distances = (0..self.plants().len() * customers).map(known).collect();
    }

    /// The length of a route, if it is known.
    pub fn distance(&self, plant: usize, customer: usize) -> Option<f64> {
        let customers = self.demands().len();
        let route = plant.checked_mul(customers)?.checked_add(customer)?;
        self.distances.get(route).copied().filter(|it| customer < customers && it.is_finite())
    }

    /// Forbids each route that is longer than `most(plant, customer)`, and returns their number.
    ///
    /// # Errors
    /// If a route that is allowed has a finite limit and no [distance](Self::set_distances).
    pub fn limit_distance(&mut self, most: impl Fn(usize, usize) -> f64) -> Result<usize, Error> {
        let mut count = 0;
        for plant in 0..self.plants().len() {
            for customer in 0..self.demands().len() {
                let most = most(plant, customer);
                if most.is_nan() || most < 0.0 {
                    return Err(Error::Number { what: "a greatest distance".into(), value: most });
                }
                if most.is_finite() && self.costs(plant)[customer].is_finite() {
                    let distance = self.distance(plant, customer);
                    if distance.ok_or(Error::NoDistance(plant, customer))? > most * (1.0 + NOISE) {
                        self.forbid(plant, customer)?;
                        count += 1;
                    }
                }
            }
        }
        Ok(count)
    }
}

impl Plan {
    /// How far the shipments go in `problem`, if there are any and each has a distance.
    pub fn distances(&self, problem: &Problem) -> Option<Distances> {
        let (mut haul, mut sent, mut longest) = (0.0, 0.0, 0.0_f64);
        for shipment in self.shipments() {
            let distance = problem.distance(shipment.plant, shipment.customer)?;
            let amount = shipment.share * problem.demands()[shipment.customer];
            (haul, sent, longest) =
                (haul + amount * distance, sent + amount, longest.max(distance));
        }
        (sent > 0.0).then(|| Distances { average: haul / sent, longest })
    }
}
