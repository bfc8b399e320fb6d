//! The lots of each machine, the demand that waits, and the cost by kind.

use gomory_formats::lotsize::Instance;
use gomory_lotsize::Plan;

use super::{SHOWN, by_period, short};
use crate::text::list;
use crate::{Cell, Table};

fn shown(table: Table) -> Table {
    if table.rows.len() <= SHOWN { table.whole() } else { table }
}

/// The lots of each route that is used, machine by machine, if there are several machines.
pub(super) fn lots(instance: &Instance, plan: &Plan) -> Option<Table> {
    let problem = Some(&instance.problem).filter(|it| it.machine_count() > 1)?;
    let mut routes = Vec::new();
    for (number, product) in problem.products().iter().enumerate() {
        for route in 0..product.route_count() {
            let (machines, lots) =
                (product.steps(route).map(|it| it.0), plan.production_on(number, route));
            routes.extend(
                lots.iter()
                    .any(|&lot| lot > 0.0)
                    .then(|| (Vec::from_iter(machines), &product.name, lots)),
            );
        }
    }
    routes.sort_by(|a, b| a.0.cmp(&b.0));
    let mut table = by_period("Lots by machine", &["Machine", "Product"], instance);
    for (machines, product, lots) in routes {
        let machines =
            Vec::from_iter(machines.iter().map(|&it| problem.machines()[it].as_str())).join(" + ");
        table.push(
            [machines.into(), product.into()].into_iter().chain(lots.iter().map(|&lot| short(lot))),
        );
    }
    Some(shown(table))
}

/// Who waits, in a sentence and by period, if anyone does. `stock` is below 0 where demand waits.
pub(super) fn waiting(instance: &Instance, stock: &[Vec<f64>]) -> Option<(String, Table)> {
    let products = instance.problem.products().iter().zip(stock);
    let late = products
        .filter(|(product, stock)| product.late_cost.is_some() && stock.iter().any(|&it| it < 0.0));
    let late = Some(Vec::from_iter(late)).filter(|late| !late.is_empty())?;
    let mut table = by_period("Demand that waits", &["Product"], instance);
    for (product, stock) in &late {
        table.push(
            [Cell::from(&product.name)]
                .into_iter()
                .chain(stock.iter().map(|it| short((0.0 - it).max(0.0)))),
        );
    }
    let mut sentence =
        format!("Demand waits for {}.", list(late.iter().map(|it| it.0.name.clone())));
    let last = instance.periods.len() - 1;
    let unmet = late
        .iter()
        .filter(|it| it.1[last] < 0.0)
        .map(|it| format!("{} of {}", short(-it.1[last]), it.0.name));
    let unmet = Vec::from_iter(unmet);
    if !unmet.is_empty() {
        sentence += &format!(
            " Still not delivered after {}: {}.",
            instance.periods[last],
            list(unmet.into_iter())
        );
    }
    Some((sentence, shown(table)))
}

pub(super) fn costs(instance: &Instance, plan: &Plan) -> Table {
    let (costs, mut table) =
        (plan.cost_by_kind(), Table::new("Cost by kind", ["Kind", "Cost"]).whole());
    let may_wait = instance.problem.products().iter().any(|it| it.late_cost.is_some());
    let kinds = [
        ("Set-ups", costs.setup, true),
        ("Production", costs.production, costs.production > 0.0),
        ("Holding", costs.holding, true),
        ("Late delivery", costs.late, may_wait),
        ("Overtime", costs.overtime, true),
    ];
    kinds
        .into_iter()
        .filter(|it| it.2)
        .for_each(|(kind, cost, _)| table.push([kind.into(), Cell::money(cost)]));
    table
}
