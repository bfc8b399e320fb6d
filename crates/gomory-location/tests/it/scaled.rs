//! Numbers of very different sizes, against enumeration in integer arithmetic.

use fastrand::Rng;
use gomory_core::Monitor;
use gomory_location::{Master, Options, Outcome, Plant, Problem, solve_with};

/// Fixed costs and capacities, demands, and the cost of a unit from each plant to each customer.
#[derive(Debug)]
struct Integers {
    plants: Vec<(i128, i128)>,
    demands: Vec<i128>,
    rates: Vec<Vec<Option<i128>>>,
    most_open: usize,
}

impl Integers {
    /// Ordinary numbers among a few huge costs and demands.
    fn draw(random: &mut Rng) -> Self {
        let (dear, many) = (10_i128.pow(random.u32(..12)), 10_i128.pow(random.u32(..5)));
        let mut number = |below: i128, factor: i128| {
            random.i128(1..below) * if random.u8(..5) == 0 { factor } else { 1 }
        };
        let (count, is_capacitated) = (number(7, 1) as usize, number(4, 1) > 1);
        let demands = Vec::from_iter((0..number(8, 1)).map(|_| number(30, many)));
        let total: i128 = demands.iter().sum();
        let plant = |_| {
            let share = if is_capacitated { number(30, 1) } else { 100 };
            (number(900, dear), 1 + total * share / (8 * count as i128))
        };
        let plants = Vec::from_iter((0..count).map(plant));
        let mut rate = || (number(12, 1) > 1).then(|| number(20, dear) - 1);
        let rates = (0..count).map(|_| demands.iter().map(|_| rate()).collect()).collect();
        Self { plants, demands, rates, most_open: number(12, 1) as usize }
    }

    /// With quantities in units of `unit`, which changes no cost.
    fn problem(&self, unit: f64) -> Problem {
        let plant = |it: &(i128, i128)| Plant::new(it.0 as f64).capacity(it.1 as f64 * unit);
        let demands = self.demands.iter().map(|&demand| demand as f64 * unit).collect();
        let cost = |plant: usize, customer: usize| {
            let rate = self.rates[plant][customer];
            rate.map_or(f64::INFINITY, |rate| (rate * self.demands[customer]) as f64)
        };
        let mut problem =
            Problem::new(self.plants.iter().map(plant).collect(), demands, cost).unwrap();
        problem.limit_open(self.most_open);
        problem
    }

    fn optimum(&self) -> Option<i128> {
        let sets = (0..1_usize << self.plants.len())
            .filter(|set| set.count_ones() as usize <= self.most_open);
        sets.filter_map(|set| self.cost_of(set)).min()
    }

    /// By successive shortest paths from node 0, through plants and customers, to node 1.
    fn cost_of(&self, set: usize) -> Option<i128> {
        let (mut arcs, mut cost, first) = (Vec::new(), 0, 2 + self.plants.len());
        let mut add = |from, to, room, rate: i128| {
            arcs.extend([(from, to, room, rate), (to, from, 0, -rate)]);
        };
        for plant in (0..self.plants.len()).filter(|plant| set >> plant & 1 == 1) {
            cost += self.plants[plant].0;
            add(0, 2 + plant, self.plants[plant].1, 0);
            for (customer, rate) in self.rates[plant].iter().enumerate() {
                rate.iter().for_each(|&rate| add(2 + plant, first + customer, 1 << 60, rate));
            }
        }
        (first..).zip(&self.demands).for_each(|(node, &demand)| add(node, 1, demand, 0));
        let mut left: i128 = self.demands.iter().sum();
        while left > 0 {
            let mut reached: Vec<Option<(i128, Vec<usize>)>> =
                vec![None; first + self.demands.len()];
            reached[0] = Some((0, Vec::new()));
            for _ in 0..reached.len() {
                for (arc, &(from, to, _, rate)) in arcs.iter().enumerate().filter(|it| it.1.2 > 0) {
                    if let Some((length, path)) = &reached[from]
                        && reached[to].as_ref().is_none_or(|old| length + rate < old.0)
                    {
                        reached[to] = Some((length + rate, [path, &[arc][..]].concat()));
                    }
                }
            }
            let (length, path) = reached[1].take()?;
            let amount = path.iter().map(|&arc| arcs[arc].2).min()?;
            for arc in path {
                arcs[arc].2 -= amount;
                arcs[arc ^ 1].2 += amount;
            }
            (cost, left) = (cost + amount * length, left - amount);
        }
        Some(cost)
    }
}

#[test]
fn huge_and_tiny_numbers_lead_to_no_false_claim() {
    let (mut unproven, cases) = (Vec::new(), crate::cases(300));
    for seed in 0..cases {
        let mut random = Rng::with_seed(seed);
        let integers = Integers::draw(&mut random);
        let problem =
            integers.problem([1.0, 1.0, 2f64.powi(-30), 2f64.powi(30)][random.usize(..4)]);
        let best = integers.optimum().map_or(f64::INFINITY, |best| best as f64);
        for master in [Master::Lagrangean, Master::Strong, Master::Paper] {
            let options = Options::default().master(master).threads(1).patience(1000);
            let outcome = solve_with(&problem, &options, &mut Monitor::default()).unwrap();
            let bound = match &outcome {
                Outcome::Optimal(plan) => plan.bound().unwrap(),
                Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. } => {
                    unproven.push((seed, master));
                    *bound
                }
                _ => f64::INFINITY,
            };
            let cost = outcome.solution().map_or(f64::INFINITY, |plan| plan.cost());
            let holds = bound <= best * (1.0 + 1e-8) && cost >= best * (1.0 - 1e-7);
            assert!(holds, "seed {seed}, {master:?}: {bound} to {cost}, not {best}");
        }
    }
    assert!(unproven.iter().all(|it| it.1 != Master::Lagrangean), "{unproven:?}");
    assert!(unproven.len() as u64 <= cases / 50, "{unproven:?}");
}

#[test]
fn costs_of_billions_are_relaxed_like_any_others() {
    let plants = [460_000.0, 15.9e9, 0.0].map(Plant::new).to_vec();
    let cost = |plant: usize, _| 74_000.0 * [70_000.0, 0.0, 60_000.0][plant];
    let problem = Problem::new(plants, vec![74_000.0], cost).unwrap();
    let outcome = solve_with(&problem, &Options::default().relax(true), &mut Monitor::default());
    assert!(matches!(outcome, Ok(Outcome::Optimal(plan)) if plan.cost() == 4.44e9));
}
