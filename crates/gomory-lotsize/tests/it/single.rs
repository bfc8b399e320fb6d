use fastrand::Rng;
use gomory_lotsize::single::{Schedule, concave, recursion, wagner_whitin};

use crate::{close, each_list};

fn cost_of(lots: &[f64], demand: &[f64], cost: &dyn Fn(usize, f64) -> f64) -> f64 {
    let mut stock = 0.0;
    let costs = lots.iter().zip(demand).enumerate().map(|(t, (&lot, demand))| {
        stock += lot - demand;
        if stock < 0.0 {
            f64::INFINITY
        } else if lot > 0.0 {
            cost(t, lot)
        } else {
            0.0
        }
    });
    costs.sum()
}

fn assert_best(schedule: &Schedule, demand: &[f64], most: u32, cost: &dyn Fn(usize, f64) -> f64) {
    let mut best = f64::INFINITY;
    each_list(demand.len(), most, |lots| best = best.min(cost_of(lots, demand, cost)));
    assert!(close(schedule.cost, best), "{schedule:?} for {demand:?}, not {best}");
    assert!(best.is_infinite() || close(cost_of(&schedule.lots, demand, cost), best));
}

#[test]
fn each_recursion_matches_enumeration() {
    let mut rng = Rng::with_seed(20);
    for _ in 0..400 {
        let periods = rng.usize(..5);
        let whole = Vec::from_iter((0..periods).map(|_| rng.u32(..3)));
        let (demand, total) =
            (Vec::from_iter(whole.iter().copied().map(f64::from)), whole.iter().sum());
        let [setup, unit, table] =
            [periods, periods, 20].map(|n| Vec::from_iter((0..n).map(|_| f64::from(rng.u8(..6)))));

        let any = |t: usize, lot: f64| {
            Some(table[4 * t + lot as usize]).filter(|&c| c < 5.0).unwrap_or(f64::INFINITY)
        };
        assert_best(&recursion(&whole, 3, |t, lot| any(t, lot.into())).unwrap(), &demand, 3, &any);
        let root = |t: usize, lot: f64| setup[t] + unit[t] * lot.sqrt();
        assert_best(&concave(&demand, root).unwrap(), &demand, total, &root);
        let linear = |t: usize, lot: f64| setup[t] + unit[t] * lot;
        assert_best(&wagner_whitin(&demand, &setup, &unit).unwrap(), &demand, total, &linear);
    }
}

#[test]
fn the_hull_matches_the_plain_recursion_on_long_horizons() {
    let mut rng = Rng::with_seed(1992);
    for _ in 0..300 {
        let periods = rng.usize(1..120);
        let mut list = |top: u8| {
            Vec::from_iter((0..periods).map(|_| f64::from(rng.u8(..top).saturating_sub(3))))
        };
        let (demand, setup, unit) = (list(12), list(200), list(20));
        let unit =
            Vec::from_iter(unit.iter().enumerate().map(|(t, unit)| unit + (periods - t) as f64));
        let linear = |t: usize, lot: f64| setup[t] + unit[t] * lot;
        let schedule = wagner_whitin(&demand, &setup, &unit).unwrap();
        assert_eq!(schedule.cost, concave(&demand, linear).unwrap().cost);
        assert_eq!(schedule.cost, cost_of(&schedule.lots, &demand, &linear));
    }
}
