//! Local search for an assignment: shifts and swaps of customers, with a penalty on each plant's
//! load beyond its limits. The penalties rise while a limit is broken and fall while none is
//! (Yagiura, Ibaraki and Glover 2004).

use gomory_core::Clock;
use gomory_core::tolerance::NOISE;

use super::assignment::{Assignment, Route};

/// The factors on a penalty whose limit is broken, on one whose limit holds meanwhile, and on all
/// once every limit holds.
const RISE: f64 = 1.6;
const EASE: f64 = 0.97;
const FALL: f64 = 0.4;
/// The first penalty, beyond the rent, as a share of what a unit loses on its second route.
const FIRST_PENALTY: f64 = 0.1;
/// The most passes over the customers between two changes of the penalties.
const PASSES: usize = 20;

struct Site {
    least: f64,
    most: f64,
    load: f64,
    penalty: f64,
    members: Vec<usize>,
    /// When its members or its penalty last changed.
    changed: u64,
}

impl Site {
    /// How far its load is beyond its limits, with `more` added.
    fn excess(&self, more: f64) -> f64 {
        let load = self.load + more;
        (load - self.most).max(self.least - load).max(0.0)
    }

    /// What the penalty rises by, with `more` added.
    fn rise(&self, more: f64) -> f64 {
        self.penalty * (self.excess(more) - self.excess(0.0))
    }
}

pub(super) struct Shifting<'a> {
    problem: &'a Assignment<'a>,
    sites: Vec<Site>,
    /// For each customer: its load, its route, how many routes it tries, and when it last did.
    loads: Vec<f64>,
    taken: Vec<Route>,
    near: Vec<usize>,
    tried: Vec<u64>,
    time: u64,
    /// A move that gains less is round-off.
    least_gain: f64,
}

impl<'a> Shifting<'a> {
    pub(super) fn new(problem: &'a Assignment<'a>, taken: Vec<Route>, near: Vec<usize>) -> Self {
        let instance = problem.instance;
        let loads: Vec<f64> = problem.customers.iter().map(|&at| instance.loads[at]).collect();
        let regret =
            |routes: &Vec<Route>| routes.get(1).map_or(0.0, |it| (it.cost - routes[0].cost).abs());
        let size: f64 = taken.iter().map(|route| route.cost.abs()).sum();
        let regret = problem.routes.iter().map(regret).sum::<f64>();
        let base =
            FIRST_PENALTY * if regret > 0.0 { regret } else { size.max(1.0) } / instance.total;
        let site = |(&plant, rent): (&usize, &f64)| Site {
            least: instance.minima[plant] * (1.0 - NOISE),
            most: instance.capacities[plant] * (1.0 + NOISE),
            load: 0.0,
            penalty: rent.abs() + base,
            members: Vec::new(),
            changed: 1,
        };
        let mut sites: Vec<Site> = problem.open.iter().zip(&problem.rents).map(site).collect();
        for (at, route) in taken.iter().enumerate() {
            sites[route.place].load += loads[at];
            sites[route.place].members.push(at);
        }
        let tried = vec![0; loads.len()];
        Self { problem, sites, loads, taken, near, tried, time: 1, least_gain: NOISE * size }
    }

    /// The place of each customer's plant in the best assignment found below `cutoff`.
    pub(super) fn run(mut self, mut cutoff: f64, rounds: u64, clock: &Clock) -> Option<Vec<usize>> {
        let mut best = None;
        for _ in 0..rounds {
            for _ in 0..PASSES {
                let before = self.time;
                (0..self.taken.len()).for_each(|at| self.improve(at));
                if self.time == before || clock.check().is_err() {
                    break;
                }
            }
            let holds = self.sites.iter().all(|site| site.excess(0.0) == 0.0);
            let cost = self.problem.given + self.taken.iter().map(|it| it.cost).sum::<f64>();
            if holds && cost < cutoff {
                (cutoff, best) = (cost, Some(self.taken.iter().map(|it| it.place).collect()));
            }
            if cutoff <= self.problem.bound + self.least_gain || clock.check().is_err() {
                break;
            }
            self.time += 1;
            for site in &mut self.sites {
                let is_broken = site.excess(0.0) > 0.0;
                site.penalty *= if holds {
                    FALL
                } else if is_broken {
                    RISE
                } else {
                    EASE
                };
                if holds || is_broken {
                    site.changed = self.time;
                }
            }
        }
        best
    }

    /// Makes the best shift or swap of one customer, if any gains.
    fn improve(&mut self, at: usize) {
        let (problem, own, load) = (self.problem, self.taken[at], self.loads[at]);
        let since = std::mem::replace(&mut self.tried[at], self.time);
        let (from, mut best) = (&self.sites[own.place], (-self.least_gain, None));
        let costs = problem.instance.problem.costs(problem.open[own.place]);
        for &route in problem.routes[at][..self.near[at]].iter().filter(|it| it.place != own.place)
        {
            let (to, more) = (&self.sites[route.place], route.cost - own.cost);
            if from.changed.max(to.changed) <= since {
                continue;
            }
            let change = more + from.rise(-load) + to.rise(load);
            if change < best.0 {
                best = (change, Some((route, None)));
            }
            let relief = from.penalty * from.excess(0.0) + to.penalty * to.excess(0.0);
            for &other in &to.members {
                let cost = costs[problem.customers[other]];
                let more = more + cost - self.taken[other].cost;
                if more - relief < best.0 {
                    let moved = load - self.loads[other];
                    let change = more + from.rise(-moved) + to.rise(moved);
                    if change < best.0 {
                        best = (change, Some((route, Some((other, Route { cost, ..own })))));
                    }
                }
            }
        }
        if let Some((route, swapped)) = best.1 {
            self.shift(at, route);
            swapped.into_iter().for_each(|(other, route)| self.shift(other, route));
        }
    }

    fn shift(&mut self, at: usize, route: Route) {
        self.time += 1;
        let old = std::mem::replace(&mut self.taken[at], route);
        self.sites[old.place].members.retain(|&other| other != at);
        self.sites[route.place].members.push(at);
        for place in [old.place, route.place] {
            let site = &mut self.sites[place];
            site.load = site.members.iter().map(|&member| self.loads[member]).sum();
            site.changed = self.time;
        }
    }
}
