//! Sets of plants are priced by the subproblem, and the best is kept.

use gomory_core::Clock;
use rustc_hash::FxHashSet;

use crate::Error;
use crate::problem::Instance;
use crate::transport::{Flow, Transport};

/// The sets already priced are forgotten once there are this many.
const REMEMBERED: usize = 100_000;

pub(super) struct Incumbent<'a> {
    instance: &'a Instance<'a>,
    transport: Transport<'a>,
    seen: FxHashSet<Vec<usize>>,
    cheapest: Vec<f64>,
    pub(super) cost: f64,
    pub(super) levels: Option<Vec<f64>>,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(instance: &'a Instance<'a>) -> Result<Self, Error> {
        let (transport, seen, cheapest) =
            (Transport::new(instance, false)?, FxHashSet::default(), Vec::new());
        Ok(Self { instance, transport, seen, cheapest, cost: f64::INFINITY, levels: None })
    }

    /// Prices these open plants. Returns `false` if a limit left the question open.
    pub(super) fn offer(&mut self, open: &[usize], clock: &Clock) -> Result<bool, Error> {
        let (instance, problem) = (self.instance, self.instance.problem);
        let capacity: f64 = open.iter().map(|&plant| instance.capacities[plant]).sum();
        if capacity < instance.needed() || problem.most_open().is_some_and(|most| open.len() > most)
        {
            return Ok(true);
        }
        // Without capacities, each customer goes to its cheapest plant. With them it costs no less.
        self.cheapest.clear();
        self.cheapest.resize(instance.loads.len(), f64::INFINITY);
        for &plant in open {
            for (least, &cost) in self.cheapest.iter_mut().zip(problem.costs(plant)) {
                *least = if cost < *least { cost } else { *least };
            }
        }
        let fixed: f64 = open.iter().map(|&plant| problem.plants()[plant].fixed_cost).sum();
        let mut cost = fixed + self.cheapest.iter().sum::<f64>();
        if cost >= self.cost {
            return Ok(true);
        }
        let mut levels = vec![0.0; instance.capacities.len()];
        open.iter().for_each(|&plant| levels[plant] = 1.0);
        if instance.total > 0.0 {
            let mut set = open.to_vec();
            set.sort_unstable();
            if self.seen.contains(&set) {
                return Ok(true);
            }
            let light = self.cheapest.iter().zip(&instance.loads).filter(|pair| *pair.1 == 0.0);
            cost = fixed + light.map(|pair| pair.0).sum::<f64>();
            cost += match self.transport.solve(&levels, clock)? {
                Flow::Served { cost, .. } => cost,
                Flow::Short(_) => f64::INFINITY,
                Flow::Stopped(_) => return Ok(false),
            };
            if self.seen.len() == REMEMBERED {
                self.seen.clear();
            }
            self.seen.insert(set);
        }
        if cost < self.cost {
            (self.cost, self.levels) = (cost, Some(levels));
        }
        Ok(true)
    }
}
