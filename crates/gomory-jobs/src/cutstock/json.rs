//! A plan or a shortage as JSON.

use gomory::cutstock::{Layout, Outcome, Plan, Proof, Shortage};
use gomory::formats::cutstock::{Objective, Order};
use serde_json::{Value, json};

use crate::Draft;
use crate::number::{Number, number};

pub(super) fn draft<'a>(order: &'a Order, outcome: &'a Outcome, relaxed: bool) -> Draft<'a> {
    let money = |units: f64| {
        if relaxed { number(units / order.scales().1) } else { number(order.price(units as u64)) }
    };
    let counts = match order.objective() {
        Objective::Cost => "cost",
        Objective::Length => "length",
        _ => "rolls",
    };
    let draft = Draft::new("column-generation", outcome, |plan| money(plan.cost()))
        .member("minimised", move || counts)
        .member("unit", || order.unit());
    match (outcome.solution(), outcome) {
        (Some(plan), _) => {
            let proof = if plan.proof() == Proof::Prices { "prices" } else { "search" };
            let certificate =
                move || json!({"proof": proof, "prices": prices(order, plan.prices())});
            draft
                .bound(money(plan.bound()))
                .solution(|| solution(order, plan))
                .certificate(certificate)
        }
        (_, Outcome::Infeasible(shortage)) => draft.certificate(|| reasons(order, shortage)),
        _ => draft,
    }
}

fn prices(order: &Order, prices: &[f64]) -> Vec<Number> {
    prices.iter().map(|price| number(price / order.scales().1)).collect()
}

/// `object` without its members that are `null`.
fn terse(mut object: Value) -> Value {
    object
        .as_object_mut()
        .into_iter()
        .for_each(|members| members.retain(|_, value| !value.is_null()));
    object
}

fn piece(order: &Order, index: usize, count: u64) -> Value {
    let piece = &order.problem().pieces[index];
    terse(
        json!({"length": number(order.length(piece.length)), "count": count, "index": index, "label": piece.label}),
    )
}

fn stock(order: &Order, index: usize, count: f64) -> Value {
    let length = order.length(order.problem().stocks[index].length);
    json!({"stock": number(length), "count": number(count), "stock_index": index})
}

fn layout(order: &Order, layout: &Layout) -> Value {
    let runs = layout.runs.iter().map(|run| {
        let mut object = piece(order, run.piece, run.count);
        object["start"] = json!(number(order.length(run.start)));
        object
    });
    let mut object = stock(order, layout.stock, layout.count);
    object["material"] =
        json!(layout.runs.first().map(|run| &order.problem().pieces[run.piece].material));
    object["pieces"] = runs.collect();
    object["leftover"] = json!(number(order.length(layout.leftover)));
    object["keep"] = json!(layout.keeps_offcut.then_some(true));
    terse(object)
}

fn solution(order: &Order, plan: &Plan) -> Value {
    let stocks = order.problem().stocks.iter().enumerate().filter(|(_, stock)| !stock.is_offcut);
    let bought =
        stocks.map(|(index, _)| (index, plan.rolls_of(index))).filter(|&(_, rolls)| rolls > 0.0);
    json!({
        "rolls": number(plan.rolls()),
        "waste": number(plan.waste() / order.scales().0),
        "buy": bought.map(|(index, rolls)| stock(order, index, rolls)).collect::<Value>(),
        "patterns": plan.layouts().iter().map(|each| layout(order, each)).collect::<Value>(),
    })
}

fn reasons(order: &Order, shortage: &Shortage) -> Value {
    if !shortage.too_long.is_empty() {
        let pieces = shortage
            .too_long
            .iter()
            .map(|&index| piece(order, index, order.problem().pieces[index].quantity));
        return json!({"too_long": pieces.collect::<Value>()});
    }
    json!({
        "missing": shortage.missing.iter().map(|&(index, count)| piece(order, index, count)).collect::<Value>(),
        "extra_stock": shortage.extra_stock.iter().map(|&(index, rolls)| stock(order, index, rolls as f64)).collect::<Value>(),
        "proof": if shortage.by_search { "search" } else { "prices" },
        "prices": shortage.prices,
    })
}
