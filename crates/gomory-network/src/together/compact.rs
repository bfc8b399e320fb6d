//! The problem written out in full: a flow for each sender and each direction of each link.

use gomory_core::{Bounds, Model, Sense};

use super::net::traffic;
use crate::{Error, Problem};

/// The problem as one program, for any solver. It has integers if there are modules.
///
/// Nodes, arcs and modules are numbered from 1 in its names.
///
/// # Errors
/// If the problem is malformed.
pub fn compact_model(problem: &Problem) -> Result<Model, Error> {
    problem.validate()?;
    let (mut model, mut capacities) = (Model::new(Sense::Minimize), Vec::new());
    for ((link, arc), number) in problem.arcs().zip(1..) {
        let row = model.add_row(Bounds::at_most(arc.installed), []);
        model.set_row_name(row, format!("capacity_{number}"));
        capacities.push(row);
        let (room, modules) = (arc.limit.map(|limit| limit - arc.installed), problem.modules(link));
        if modules.is_empty() {
            let bounds = Bounds::between(0.0, room.unwrap_or(f64::INFINITY));
            let col = model.add_column(arc.cost, bounds, [(row, -1.0)]);
            model.set_column_name(col, format!("added_{number}"));
        }
        let limit =
            room.filter(|_| !modules.is_empty()).map(|it| model.add_row(Bounds::at_most(it), []));
        limit.into_iter().for_each(|row| model.set_row_name(row, format!("limit_{number}")));
        for (module, kind) in modules.iter().zip(1..) {
            let entries =
                [(row, -module.size)].into_iter().chain(limit.map(|it| (it, module.size)));
            let col = model.add_column(module.cost, Bounds::NON_NEGATIVE, entries);
            model.set_integer(col, true);
            model.set_column_name(col, format!("modules_{number}_{kind}"));
        }
    }
    let mut pairs = traffic(problem);
    pairs.sort_by_key(|pair| pair.from);
    for sent in pairs.chunk_by(|a, b| a.from == b.from) {
        let (sender, mut wanted) = (sent[0].from, vec![0.0; problem.node_count()]);
        sent.iter().for_each(|pair| wanted[pair.to] = pair.amount);
        // The sender's own row follows from the others.
        let balances = wanted.iter().enumerate().map(|(node, &amount)| {
            let row = (node != sender).then(|| model.add_row(Bounds::exactly(amount), []))?;
            model.set_row_name(row, format!("balance_{}_{}", sender + 1, node + 1));
            Some(row)
        });
        let balances = Vec::from_iter(balances);
        for (at, (link, arc)) in problem.arcs().enumerate().filter(|it| it.1.1.from != it.1.1.to) {
            let ways = [("flow", arc.from, arc.to), ("back", arc.to, arc.from)];
            for (kind, from, to) in ways.into_iter().take(2 - usize::from(problem.is_directed())) {
                let ends =
                    [(balances[from], -1.0), (balances[to], 1.0), (Some(capacities[at]), 1.0)];
                let entries = ends.into_iter().filter_map(|(row, entry)| Some((row?, entry)));
                let col =
                    model.add_column(problem.routing_cost(link), Bounds::NON_NEGATIVE, entries);
                model.set_column_name(col, format!("{kind}_{}_{}", sender + 1, at + 1));
            }
        }
    }
    Ok(model)
}
