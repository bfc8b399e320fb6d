//! Whole plans for labour that is not a set-up plus a rate, by branch and cut.
//!
//! Such labour is cut into linear pieces, and a period takes at most one.

use gomory_core::{Bounds, Col, Limit, Model, Monitor, Outcome, Sense};

use super::found::Found;
use crate::Error;
use crate::plant::{Item, Plant};

/// The most pieces, over all products and periods, that are written out.
const MOST_PIECES: usize = 200_000;

/// The best plan that costs less than `cutoff`, within so many nodes.
pub(super) fn search(
    plant: &Plant<'_>,
    (cutoff, gap): (f64, f64),
    nodes: u64,
    monitor: &mut Monitor<'_>,
) -> Result<Found, Error> {
    let Some((model, lots)) = write(plant) else {
        return Ok(Found { production: None, bound: 0.0, limit: Some(Limit::Memory) });
    };
    let production = |values: &[f64]| {
        let lot = |pieces: &Vec<(Col, Col)>| {
            let chosen = pieces.iter().find(|p| values[p.0.index()] > 0.5);
            chosen.map_or(0.0, |p| values[p.1.index()])
        };
        let items = plant.items.iter().zip(&lots);
        items.map(|(item, periods)| clean(item, periods.iter().map(lot))).collect()
    };
    branch_and_cut(&model, &production, (cutoff, gap), nodes, monitor)
}

/// The same for a written model, whose values `production` reads.
pub(crate) fn branch_and_cut(
    model: &Model,
    production: &dyn Fn(&[f64]) -> Vec<Vec<f64>>,
    (cutoff, gap): (f64, f64),
    nodes: u64,
    monitor: &mut Monitor<'_>,
) -> Result<Found, Error> {
    // With the whole gap, the bound would lie at its very edge or a rounding beyond.
    let gap = 0.5 * gap;
    let mut options = gomory_integer::Options::default().gap(gap).node_limit(nodes);
    if cutoff.is_finite() {
        options = options.cutoff(cutoff);
    }
    let outcome = gomory_integer::solve_with(model, &options, monitor)?;
    let production = outcome.solution().map(|best| production(best.values().as_slice()));
    let (bound, limit) = match outcome {
        Outcome::Optimal(best) => (best.bound().unwrap_or(best.objective()), None),
        // Nodes within the gap of the cutoff were not searched.
        Outcome::Infeasible(_) if cutoff.is_finite() => (cutoff - gap * cutoff.max(1.0), None),
        Outcome::Infeasible(_) => (f64::INFINITY, None),
        Outcome::Feasible { bound, .. } => (bound, Some(Limit::Work)),
        Outcome::Stopped { reason, bound } => (bound, Some(reason)),
        _ => (0.0, Some(Limit::Numerical)),
    };
    Ok(Found { production, bound: bound.min(cutoff), limit })
}

/// Takes the round-off out of lots that are whole, or that end with a period's demand.
fn clean(item: &Item<'_>, lots: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut made = 0.0;
    let cleaned = lots.map(|lot| {
        let is_reached = |due: &&f64| lot > 0.0 && (made + lot - **due).abs() <= 1e-7 * lot;
        let lot = item.due.iter().find(is_reached).map_or(lot, |due| due - made);
        let lot = if item.product.labour.is_whole() { lot.round() } else { lot.max(0.0) };
        made += lot;
        lot
    });
    cleaned.collect()
}

/// For each product and period, the columns that choose each piece and give its lot.
type Lots = Vec<Vec<Vec<(Col, Col)>>>;

fn write(plant: &Plant<'_>) -> Option<(Model, Lots)> {
    let mut model = Model::new(Sense::Minimize);
    let hours = plant.periods.iter().map(|period| {
        let row = model.add_row(Bounds::at_most(period.regular), []);
        model.add_column(period.cost, Bounds::between(0.0, period.extra), [(row, -1.0)]);
        if period.top.is_finite() {
            model.add_column(period.top, Bounds::NON_NEGATIVE, [(row, -1.0)]);
        }
        row
    });
    let (hours, mut lots, mut written) = (Vec::from_iter(hours), Lots::new(), 0);
    let mut offset = 0.0;
    for item in &plant.items {
        let (labour, mut periods) = (&item.product.labour, Vec::new());
        let demands =
            item.due.windows(2).map(|due| model.add_row(Bounds::exactly(due[1] - due[0]), []));
        let demands = Vec::from_iter(demands);
        offset += item.base_cost + item.holding_cost * item.due.iter().sum::<f64>();
        for (t, (&hours, &demand)) in hours.iter().zip(&demands).enumerate() {
            let carried =
                [(demand, -1.0)].into_iter().chain(demands.get(t + 1).map(|&next| (next, 1.0)));
            model.add_column(item.holding_cost, Bounds::NON_NEGATIVE, carried);
            let (pieces, one) = (
                labour.pieces(item.total() - item.due[t]),
                model.add_row(Bounds::at_most(1.0), []),
            );
            written += pieces.len();
            if written > MOST_PIECES {
                return None;
            }
            let columns = pieces.iter().map(|piece| {
                let chosen = model.add_column(
                    item.setup_cost,
                    Bounds::UNIT,
                    [(hours, piece.fixed), (one, 1.0)],
                );
                let lot = model.add_column(
                    0.0,
                    Bounds::between(0.0, piece.most),
                    [(hours, piece.unit), (demand, 1.0)],
                );
                model.set_integer(chosen, true);
                model.set_integer(lot, labour.is_whole());
                model.add_row(Bounds::at_most(0.0), [(chosen, -piece.most), (lot, 1.0)]);
                if piece.least > 0.0 {
                    model.add_row(Bounds::at_least(0.0), [(chosen, -piece.least), (lot, 1.0)]);
                }
                (chosen, lot)
            });
            periods.push(columns.collect());
        }
        lots.push(periods);
    }
    model.set_offset(offset);
    Some((model, lots))
}
