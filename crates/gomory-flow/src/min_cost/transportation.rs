//! The transportation problem, as a minimum-cost flow with one more node for unused supply.

use std::convert::Infallible;

use gomory_core::{Monitor, Outcome};

use super::{MinCostFlow, Routing, Shortage};
use crate::error::{finite, non_negative};
use crate::{Amount, Error};

/// Sources that ship at most their supply to destinations that get just their demand.
///
/// It keeps its basis: change anything, and solve again.
#[derive(Clone, Debug)]
pub struct Transportation<T> {
    supplies: Vec<T>,
    demands: Vec<T>,
    /// The nodes are the sources, the destinations and the dump. Arc `i` joins source `i` to the
    /// dump, and the routes follow.
    flow: MinCostFlow<T>,
}

/// The cheapest way to meet every demand.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shipments<T> {
    cost: T,
    amounts: Vec<T>,
    supply_prices: Vec<T>,
    demand_prices: Vec<T>,
}

impl<T: Amount> Shipments<T> {
    /// The total cost.
    pub fn cost(&self) -> T {
        self.cost
    }

    /// What each route carries.
    pub fn amounts(&self) -> &[T] {
        &self.amounts
    }

    /// The price `u ≤ 0` of each source's supply. A route's reduced cost is `cost - u - v`.
    pub fn supply_prices(&self) -> &[T] {
        &self.supply_prices
    }

    /// The price `v` of each destination's demand.
    pub fn demand_prices(&self) -> &[T] {
        &self.demand_prices
    }
}

impl<T: Amount> Transportation<T> {
    /// Sources and destinations, each numbered from 0, with no routes yet.
    ///
    /// # Errors
    /// If a number is negative or a demand is not finite. A supply may be [`Amount::UNLIMITED`].
    pub fn new(supplies: &[T], demands: &[T]) -> Result<Self, Error> {
        let dump = supplies.len() + demands.len();
        let flow = MinCostFlow::new(dump + 1)?;
        let mut problem = Self { supplies: supplies.to_vec(), demands: demands.to_vec(), flow };
        for (source, &supply) in supplies.iter().enumerate() {
            problem.set_supply(source, supply)?;
            problem.flow.add_arc(source, dump, T::UNLIMITED, T::ZERO)?;
        }
        for (destination, &demand) in demands.iter().enumerate() {
            problem.set_demand(destination, demand)?;
        }
        Ok(problem)
    }

    /// Adds a route with no limit, and returns its number. Routes are numbered from 0.
    ///
    /// # Errors
    /// If an end is unknown or the cost of a unit is not finite.
    pub fn add_route(
        &mut self,
        source: usize,
        destination: usize,
        cost: T,
    ) -> Result<usize, Error> {
        self.supplies.get(source).ok_or(Error::UnknownNode(source))?;
        self.demands.get(destination).ok_or(Error::UnknownNode(destination))?;
        let sources = self.supplies.len();
        Ok(self.flow.add_arc(source, sources + destination, T::UNLIMITED, cost)? - sources)
    }

    /// Changes the most that a source ships. Zero closes it.
    ///
    /// # Errors
    /// If the source is unknown or the supply is negative.
    pub fn set_supply(&mut self, source: usize, supply: T) -> Result<(), Error> {
        let entry = self.supplies.get_mut(source).ok_or(Error::UnknownNode(source))?;
        *entry = non_negative("a supply", supply)?;
        Ok(())
    }

    /// Changes what a destination gets.
    ///
    /// # Errors
    /// If the destination is unknown, or the demand is negative or not finite.
    pub fn set_demand(&mut self, destination: usize, demand: T) -> Result<(), Error> {
        let entry = self.demands.get_mut(destination).ok_or(Error::UnknownNode(destination))?;
        *entry = finite("a demand", non_negative("a demand", demand)?)?;
        Ok(())
    }

    /// Changes the cost of a unit on a route.
    ///
    /// # Errors
    /// If the route is unknown or the cost is not finite.
    pub fn set_cost(&mut self, route: usize, cost: T) -> Result<(), Error> {
        self.flow.set_cost(self.arc(route)?, cost)
    }

    /// Changes the most that a route carries.
    ///
    /// # Errors
    /// If the route is unknown or the limit is negative.
    pub fn set_limit(&mut self, route: usize, limit: T) -> Result<(), Error> {
        self.flow.set_bounds(self.arc(route)?, T::ZERO, non_negative("a limit", limit)?)
    }

    /// Solves from the last basis.
    ///
    /// # Errors
    /// If sums would overflow.
    pub fn solve(&mut self) -> Result<Outcome<Shipments<T>, Shortage, Infallible>, Error> {
        self.solve_with(&mut Monitor::default())
    }

    /// Solves under a time limit, and counts the pivots.
    ///
    /// # Errors
    /// If sums would overflow.
    pub fn solve_with(
        &mut self,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome<Shipments<T>, Shortage, Infallible>, Error> {
        let (sources, dump) = (self.supplies.len(), self.supplies.len() + self.demands.len());
        let one = T::near(1.0);
        let demand = T::dot(self.demands.iter().map(|&d| (d, one))).ok_or(Error::Overflow)?;
        // A supply above the total demand never binds, and a huge one would drown the others.
        let plenty = if demand > T::ZERO { T::near(2.0 * demand.real()) } else { one };
        let supplies = self.supplies.iter().map(|supply| supply.least(plenty));
        let supply = T::dot(supplies.clone().map(|s| (s, one))).ok_or(Error::Overflow)?;
        let balances = supplies.chain(self.demands.iter().map(|&demand| -demand));
        let balances = balances.chain([(demand - supply).least(T::ZERO)]);
        self.flow.supplies.clear();
        self.flow.supplies.extend(balances);
        Ok(match self.flow.solve_with(monitor) {
            Err(Error::Unbalanced(sum)) if sum < 0.0 => {
                Outcome::Infeasible(Shortage { nodes: (0..self.demands.len()).collect() })
            }
            Err(error) => return Err(error),
            Ok(Outcome::Optimal(routing)) => Outcome::Optimal(self.shipments(routing)),
            Ok(Outcome::Infeasible(Shortage { nodes })) => {
                let destinations = nodes.into_iter().filter(|node| (sources..dump).contains(node));
                Outcome::Infeasible(Shortage { nodes: destinations.map(|v| v - sources).collect() })
            }
            Ok(Outcome::Stopped { reason, bound }) => Outcome::Stopped { reason, bound },
            Ok(_) => return Err(Error::Check("routes cannot form a cycle")),
        })
    }

    fn shipments(&self, Routing { cost, mut flows, prices }: Routing<T>) -> Shipments<T> {
        let (sources, dump) = (self.supplies.len(), prices.len() - 1);
        // The dump's price is at least every source's. If nothing is dumped it may be higher than
        // need be, so count from the highest source's, which gives the smallest prices.
        let zero = prices[..sources].iter().copied().reduce(T::most).unwrap_or(T::ZERO);
        flows.drain(..sources);
        Shipments {
            cost,
            amounts: flows,
            supply_prices: prices[..sources].iter().map(|&price| price - zero).collect(),
            demand_prices: prices[sources..dump].iter().map(|&price| zero - price).collect(),
        }
    }

    fn arc(&self, route: usize) -> Result<usize, Error> {
        let arc = route.saturating_add(self.supplies.len());
        if arc < self.flow.arcs.len() { Ok(arc) } else { Err(Error::UnknownArc(route)) }
    }
}
