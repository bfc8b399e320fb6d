//! The paper's form of (18): a column holds one schedule for every product.
//!
//! The rows are the T periods and one row that makes the weights add up to 1, so `P` is
//! (T + 1) × (T + 1) however many products there are. The kernel solves it, and then parts its
//! plans into each product's schedules on T rows.

use gomory_core::{
    Bounds, Clock, Column, Method, Model, Monitor, Prices, Row, Search, Sense, Step,
};
use gomory_master::{ColumnGeneration, Ending, Group, Offer, Pricing};
use gomory_pivot::{ColumnProgram, Simplex};
use rayon::ThreadPool;

use crate::plan::average;
use crate::plant::Plant;
use crate::pricing::{Offers, Pricer, Question};
use crate::relaxation::{End, Reach, Relaxation};
use crate::{Error, Plan, Problem, Split, check};

/// The box in which the fast master starts from the kernel's prices.
const NEAR: f64 = 1e-4;
/// A weight below this is round-off.
const SPECK: f64 = 1e-12;

/// The schedules that a product follows, with their weights.
type Mixture = Vec<(f64, Vec<f64>)>;

/// The prices and the weight of costs at which a column was found, from which it is found again.
type Recipe = (Vec<f64>, f64);

/// Step A, in units in which a column's hours and cost are near 1.
struct Oracle<'a> {
    plant: &'a Plant<'a>,
    pricer: Pricer<'a>,
    hours: f64,
    price: f64,
    clock: Clock,
}

impl Oracle<'_> {
    fn schedules(&self, (prices, weight): &Recipe) -> Option<Offers> {
        let wanted = &vec![f64::INFINITY; self.plant.items.len()];
        self.pricer.price(Question { prices, weight: *weight, wanted }, &self.clock).ok()
    }

    fn prices(&self, duals: &[f64]) -> Vec<f64> {
        duals[..self.plant.periods.len()].iter().map(|dual| 0.0 - dual * self.price).collect()
    }

    /// Summed columns mix every product a little. This pairs off each product's schedules, and
    /// finds the best split of each pair's weight on the rows of `overtime`. At a vertex at most T
    /// pairs keep both. Says whether any schedule was dropped.
    fn purify(
        &self,
        overtime: &Model,
        mixtures: &mut [Mixture],
        monitor: &mut Monitor<'_>,
    ) -> bool {
        let (mut model, periods) = (overtime.clone(), self.plant.periods.len());
        let mut load = vec![0.0; periods];
        for (item, mixture) in self.plant.items.iter().zip(&*mixtures) {
            for pair in mixture.chunks(2) {
                let weight: f64 = pair.iter().map(|used| used.0).sum();
                let (mut first, mut second) = (vec![0.0; periods], vec![0.0; periods]);
                let cost = item.charge(&pair[0].1, &[], &mut first);
                load.iter_mut().zip(&first).for_each(|(load, hours)| *load += weight * hours);
                if let [_, (_, lots)] = pair {
                    let cost =
                        (item.charge(lots, &[], &mut second) - cost) / (self.hours * self.price);
                    let moved =
                        (0..periods).map(|t| (Row::new(t), (second[t] - first[t]) / self.hours));
                    model.add_column(cost, Bounds::between(0.0, weight), moved);
                }
            }
        }
        for (t, (period, load)) in self.plant.periods.iter().zip(load).enumerate() {
            model
                .set_row_bounds(Row::new(t), Bounds::at_most((period.regular - load) / self.hours));
        }
        let (Ok(mut simplex), mut quiet) = (Simplex::new(&model), monitor.quiet()) else {
            return false;
        };
        simplex.set_refinement(true);
        let end = simplex.solve(Method::Auto, &mut quiet);
        *monitor.stats_mut() += quiet.stats();
        if end != gomory_pivot::End::Optimal {
            return false;
        }
        let (mut moves, mut has_dropped) = (simplex.values().iter().skip(periods), false);
        for mixture in mixtures {
            for ([first, second], &moved) in mixture.as_chunks_mut().0.iter_mut().zip(&mut moves) {
                let weight = first.0 + second.0;
                second.0 = moved.clamp(0.0, weight);
                first.0 = weight - second.0;
            }
            has_dropped |= mixture.extract_if(.., |used| used.0 <= SPECK).count() > 0;
        }
        has_dropped
    }
}

impl Pricing<Recipe> for Oracle<'_> {
    fn price(&mut self, prices: Prices<'_>, offer: &mut Offer<Recipe>) {
        let recipe = (self.prices(prices.as_slice()), prices.cost_weight());
        let Some(offers) = self.schedules(&recipe) else { return };
        let (mut load, mut cost, mut setups) = (vec![0.0; recipe.0.len()], 0.0, 0);
        for (item, lots) in &offers.schedules {
            cost += self.plant.items[*item].charge(lots, &[], &mut load);
            setups += lots.iter().filter(|&&lot| lot > 0.0).count();
        }
        let entries = load.iter().map(|load| load / self.hours).chain([1.0]);
        let column =
            Column::new(cost / (self.hours * self.price), (0..).map(Row::new).zip(entries), recipe);
        offer.push(0, column.named(format!("a plan of {setups} set-ups")));
        offer.searched(0, Search::Exact);
    }
}

/// Where the kernel has ended.
pub(crate) struct Solved {
    pub(crate) is_infeasible: bool,
    mixtures: Vec<Mixture>,
    prices: Vec<f64>,
    bound: f64,
}

impl Solved {
    /// The mixed plan, if it passes the check.
    pub(crate) fn plan(&self, problem: &Problem) -> Option<Plan> {
        let (mut production, mut splits) = (Vec::new(), Vec::new());
        for (product, mixture) in self.mixtures.iter().enumerate() {
            let total: f64 = mixture.iter().map(|used| used.0).sum();
            let weighted = mixture.iter().map(|(weight, lots)| (weight / total, &lots[..]));
            production.push(average(weighted.clone(), problem.periods()));
            splits.extend((mixture.len() > 1).then(|| Split::new(product, weighted)));
        }
        check::plan(problem, production, splits, self.prices.clone(), self.bound)
    }

    /// The same optimum in the fast master, which the search for an integer plan branches on.
    pub(crate) fn hand_over<'a>(
        self,
        plant: &'a Plant<'a>,
        pool: Option<&'a ThreadPool>,
        monitor: &mut Monitor<'_>,
    ) -> (Relaxation<'a>, End) {
        monitor.trace(Step::Note, || "going on with a column for each schedule".into());
        let (mut relaxation, mut quiet) =
            (Relaxation::new(plant, &self.prices, pool), monitor.quiet());
        for (item, mixture) in self.mixtures.into_iter().enumerate() {
            relaxation.add(mixture.into_iter().map(|(_, lots)| (item, lots)).collect());
        }
        let end = relaxation.solve(Reach::root(NEAR), f64::INFINITY, &mut quiet);
        *monitor.stats_mut() += quiet.stats();
        (relaxation, end)
    }
}

/// Solves the linear program by the kernel's primal or dual method.
pub(crate) fn solve<'a>(
    plant: &'a Plant<'a>,
    method: Method,
    pool: Option<&'a ThreadPool>,
    monitor: &mut Monitor<'_>,
) -> Result<Solved, Error> {
    let periods = plant.periods.len();
    let needed =
        plant.items.iter().flat_map(|item| item.steady_hours()).sum::<f64>() / periods as f64;
    let (hours, price) = (if needed > 0.0 { needed / 100.0 } else { 1.0 }, plant.typical_price());
    let mut model = Model::new(Sense::Minimize);
    for (period, number) in plant.periods.iter().zip(1..) {
        let row = model.add_row(Bounds::at_most(period.regular / hours), []);
        let most = if period.top.is_finite() { f64::INFINITY } else { period.extra / hours };
        let col = model.add_column(period.cost / price, Bounds::between(0.0, most), [(row, -1.0)]);
        model.set_row_name(row, format!("the spare time of period {number}"));
        model.set_column_name(col, format!("the overtime of period {number}"));
    }
    let overtime = model.clone();
    let convexity = model.add_row(Bounds::exactly(1.0), []);
    model.set_row_name(convexity, "the sum of the plans' weights");

    let mut program = ColumnProgram::new(&model)?;
    let mut oracle = Oracle {
        plant,
        pricer: Pricer::new(plant, pool),
        hours,
        price,
        clock: monitor.clock().clone(),
    };
    let mut generation =
        ColumnGeneration::new([Group::Convex(convexity)], gomory_master::Options::default());
    let ending = if method == Method::Dual {
        generation.run_dual(&mut program, &mut oracle, monitor)?
    } else {
        generation.run(&mut program, &mut oracle, monitor)?
    };
    let mut mixtures = vec![Mixture::new(); plant.items.len()];
    if ending == Ending::Optimal {
        let plans = Vec::from_iter(program.used().filter(|used| used.1 > SPECK));
        let total: f64 = plans.iter().map(|plan| plan.1).sum();
        for (recipe, weight) in plans {
            for (item, lots) in oracle.schedules(recipe).unwrap_or_default().schedules {
                match mixtures[item].iter_mut().find(|known| known.1 == lots) {
                    Some(known) => known.0 += weight / total,
                    None => mixtures[item].push((weight / total, lots)),
                }
            }
        }
        while oracle.purify(&overtime, &mut mixtures, monitor) {}
    }
    let mut prices = oracle.prices(generation.centre().unwrap_or(program.simplex().duals()));
    prices
        .iter_mut()
        .zip(&plant.periods)
        .for_each(|(price, at)| *price = price.max(0.0).min(at.top));
    let recipe = (prices, 1.0);
    let bound = oracle.schedules(&recipe).map_or(0.0, |it| oracle.pricer.bound(&recipe.0, &it));
    Ok(Solved { is_infeasible: ending == Ending::Infeasible, mixtures, prices: recipe.0, bound })
}
