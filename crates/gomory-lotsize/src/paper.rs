//! The paper's form of (18): a column holds one schedule for every product.
//!
//! The rows are the T periods and one row that makes the weights add up to 1, so `P` is
//! (T + 1) × (T + 1) however many products there are.

use gomory_core::{Bounds, Clock, Column, Method, Model, Monitor, Prices, Row, Search, Sense};
use gomory_master::{ColumnGeneration, Group, Offer, Pricing};
use gomory_pivot::ColumnProgram;
use rayon::ThreadPool;

use crate::Error;
use crate::plant::Plant;
use crate::pricing::{Offers, Pricer, Question};
use crate::relaxation::{End, Reach, Relaxation};

/// The box in which the schedules of the paper's optimum are brought to a vertex.
const NEAR: f64 = 1e-4;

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

/// Solves in the paper's form, then parts its few plans into each product's schedules. Summed
/// columns mix every product a little, and a vertex of (18) mixes at most T.
pub(crate) fn solve<'a>(
    plant: &'a Plant<'a>,
    method: Method,
    pool: Option<&'a ThreadPool>,
    monitor: &mut Monitor<'_>,
) -> Result<(Relaxation<'a>, End), Error> {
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
    let whole = model.add_row(Bounds::exactly(1.0), []);
    model.set_row_name(whole, "the sum of the plans' weights");

    let mut program = ColumnProgram::new(&model)?;
    let mut oracle = Oracle {
        plant,
        pricer: Pricer::new(plant, pool),
        hours,
        price,
        clock: monitor.clock().clone(),
    };
    let mut generation =
        ColumnGeneration::new([Group::Convex(whole)], gomory_master::Options::default());
    if method == Method::Dual {
        generation.run_dual(&mut program, &mut oracle, monitor)?;
    } else {
        generation.run(&mut program, &mut oracle, monitor)?;
    }
    let prices = oracle.prices(generation.centre().unwrap_or(program.simplex().duals()));
    let mut relaxation = Relaxation::new(plant, &prices, pool);
    for offers in program.used().filter_map(|(recipe, _)| oracle.schedules(recipe)) {
        relaxation.add(offers.schedules);
    }
    let mut quiet = monitor.quiet();
    let end = relaxation.solve(Reach::root(NEAR), f64::INFINITY, &mut quiet);
    *monitor.stats_mut() += quiet.stats();
    Ok((relaxation, end))
}
