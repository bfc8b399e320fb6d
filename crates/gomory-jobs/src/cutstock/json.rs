//! A plan or a shortage as JSON.

use std::collections::BTreeMap;

use gomory::cutstock::{Layout, Outcome, Plan, Proof, Shortage};
use gomory::formats::cutstock::{Details, Objective, Order};
use serde::Serialize;
use serde_json::{Value, json};

use crate::Draft;
use crate::number::{Listed, Number, number};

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
        (_, Outcome::Stopped { bound, .. }) => draft.bound(money(*bound)),
        _ => draft,
    }
}

fn prices(order: &Order, prices: &[f64]) -> Vec<Number> {
    prices.iter().map(|price| number(price / order.scales().1)).collect()
}

#[derive(Serialize)]
struct Piece<'a> {
    length: Number,
    count: u64,
    index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<Number>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    details: BTreeMap<&'a str, &'a str>,
}

/// The carried columns that are filled, by their headings.
pub(crate) fn details(all: &Details, index: usize) -> BTreeMap<&str, &str> {
    let pairs = all.headings().iter().zip(all.of(index)).filter(|(_, text)| !text.is_empty());
    pairs.map(|(heading, text)| (heading.as_str(), text.as_str())).collect()
}

fn piece(order: &Order, index: usize, count: u64) -> Piece<'_> {
    let piece = &order.problem().pieces[index];
    let (length, label) = (number(order.length(piece.length)), piece.label.as_deref());
    Piece {
        length,
        count,
        index,
        label,
        start: None,
        details: details(order.piece_details(), index),
    }
}

#[derive(Serialize)]
struct Stock {
    stock: Number,
    count: Number,
    stock_index: usize,
}

fn stock(order: &Order, index: usize, count: f64) -> Stock {
    let length = order.length(order.problem().stocks[index].length);
    Stock { stock: number(length), count: number(count), stock_index: index }
}

#[derive(Serialize)]
struct Pattern<'a> {
    #[serde(flatten)]
    stock: Stock,
    #[serde(skip_serializing_if = "Option::is_none")]
    material: Option<&'a str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    details: BTreeMap<&'a str, &'a str>,
    pieces: Vec<Piece<'a>>,
    leftover: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    keep: Option<bool>,
}

fn pattern<'a>(order: &'a Order, layout: &Layout) -> Pattern<'a> {
    let pieces = layout.runs.iter().map(|run| Piece {
        start: Some(number(order.length(run.start))),
        ..piece(order, run.piece, run.count)
    });
    let first = layout.runs.first().map(|run| &order.problem().pieces[run.piece]);
    Pattern {
        stock: stock(order, layout.stock, layout.count),
        material: first.and_then(|piece| piece.material.as_deref()),
        details: details(order.stock_details(), layout.stock),
        pieces: pieces.collect(),
        leftover: number(order.length(layout.leftover)),
        keep: layout.keeps_offcut.then_some(true),
    }
}

#[derive(Serialize)]
struct Solution<P> {
    rolls: Number,
    waste: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cut: Option<Vec<Number>>,
    buy: Vec<Stock>,
    patterns: P,
}

fn solution<'a>(order: &'a Order, plan: &'a Plan) -> Solution<impl Serialize + 'a> {
    let stocks = order.problem().stocks.iter().enumerate().filter(|(_, stock)| !stock.is_offcut);
    let bought =
        stocks.map(|(index, _)| (index, plan.rolls_of(index))).filter(|&(_, rolls)| rolls > 0.0);
    let problem = order.problem();
    let changes = || json!({"count": plan.pattern_count(), "cost": number(order.price(plan.change_cost() as u64))});
    let weight = order.weights().map(|weights| {
        let it = weights.totals(problem, plan);
        let [ordered, cut, stock, waste] = [it.ordered, it.cut, it.stock, it.waste].map(number);
        json!({"unit": weights.unit(), "ordered": ordered, "cut": cut, "stock": stock, "waste": waste})
    });
    let has_range = problem.pieces.iter().any(|piece| piece.least() < piece.most());
    let cut = || plan.pieces_cut(problem).into_iter().map(number).collect();
    Solution {
        changes: problem.mill_rule().map(|_| changes()),
        cut: (has_range || weight.is_some()).then(cut),
        weight,
        rolls: number(plan.rolls()),
        waste: number(plan.waste() / order.scales().0),
        buy: bought.map(|(index, rolls)| stock(order, index, rolls)).collect(),
        patterns: Listed(plan.layouts().iter().map(|layout| pattern(order, layout))),
    }
}

fn reasons(order: &Order, shortage: &Shortage) -> Value {
    if shortage.by_rules {
        let problem = order.problem();
        let rules = [("max_trim", problem.max_trim.is_some()), ("min_run", problem.min_run > 1)];
        let rules = Vec::from_iter(rules.into_iter().filter(|it| it.1).map(|it| it.0));
        let unplaced =
            shortage.unplaced.iter().map(|&at| piece(order, at, problem.pieces[at].quantity));
        return json!({"rules": rules, "unplaced": Vec::from_iter(unplaced), "proof": "search"});
    }
    if !shortage.too_long.is_empty() {
        let pieces = shortage
            .too_long
            .iter()
            .map(|&index| piece(order, index, order.problem().pieces[index].quantity));
        return json!({"too_long": pieces.collect::<Vec<_>>()});
    }
    json!({
        "missing": shortage.missing.iter().map(|&(index, count)| piece(order, index, count)).collect::<Vec<_>>(),
        "extra_stock": shortage.extra_stock.iter().map(|&(index, rolls)| stock(order, index, rolls as f64)).collect::<Vec<_>>(),
        "proof": if shortage.by_search { "search" } else { "prices" },
        "prices": shortage.prices,
    })
}
