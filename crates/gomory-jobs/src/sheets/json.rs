//! The plans or the shortages of an order for sheets as JSON.

use std::collections::BTreeMap;

use gomory::formats::sheets::{Batch, Objective, Order};
use gomory::sheets::{Direction, Layout, Plan, Rect, Shortage};
use serde::Serialize;
use serde_json::{Value, json};

use super::solve::Outcome;
use crate::Draft;
use crate::cutstock::details;
use crate::number::{Listed, Number, number};

pub(super) fn draft<'a>(order: &'a Order, outcome: &'a Outcome) -> Draft<'a> {
    let money = |plans: &[Plan], of: fn(&Plan) -> u64| {
        order.list().price(plans.iter().map(of).fold(0, u64::saturating_add))
    };
    let counts = match order.objective() {
        Objective::Cost => "cost",
        Objective::Area => "area",
        _ => "sheets",
    };
    let draft = Draft::new("column-generation", outcome, |plans| money(plans, Plan::cost))
        .member("minimised", move || counts)
        .member("unit", || order.list().unit());
    match (outcome.solution(), outcome) {
        (Some(plans), _) => {
            draft.bound(money(plans, Plan::bound)).solution(|| solution(order, plans))
        }
        (_, Outcome::Infeasible(shortages)) => draft.certificate(|| reasons(order, shortages)),
        _ => draft,
    }
}

#[derive(Serialize)]
struct Place {
    x: Number,
    y: Number,
    length: Number,
    width: Number,
}

fn place(order: &Order, Rect { x, y, length, width }: Rect) -> Place {
    let [x, y, length, width] = [x, y, length, width].map(|it| number(order.list().length(it)));
    Place { x, y, length, width }
}

#[derive(Serialize)]
struct Piece<'a> {
    index: usize,
    #[serde(flatten)]
    place: Place,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    turned: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    details: BTreeMap<&'a str, &'a str>,
}

#[derive(Serialize)]
struct Cut {
    /// The board that it divides.
    #[serde(flatten)]
    place: Place,
    direction: &'static str,
    position: Number,
    stage: u32,
}

#[derive(Serialize)]
struct Leftover {
    #[serde(flatten)]
    place: Place,
    keep: bool,
}

#[derive(Serialize)]
struct Sheets<'a> {
    count: u64,
    sheet_index: usize,
    length: Number,
    width: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    material: Option<&'a str>,
}

/// `count` of the sheet at the position `at` in a batch.
fn sheets<'a>(order: &Order, batch: &'a Batch, at: usize, count: u64) -> Sheets<'a> {
    let sheet = &batch.problem.sheets[at];
    let [length, width] = [sheet.length, sheet.width].map(|it| number(order.list().length(it)));
    Sheets {
        count,
        sheet_index: batch.sheets[at],
        length,
        width,
        material: batch.material.as_deref(),
    }
}

#[derive(Serialize)]
struct Pattern<'a> {
    #[serde(flatten)]
    sheets: Sheets<'a>,
    pieces: Vec<Piece<'a>>,
    cuts: Vec<Cut>,
    leftovers: Vec<Leftover>,
}

fn pattern<'a>(order: &'a Order, batch: &'a Batch, layout: &Layout) -> Pattern<'a> {
    let list = order.list();
    let pieces = layout.pieces.iter().map(|piece| {
        let index = batch.parts[piece.part];
        Piece {
            index,
            place: place(order, piece.rect),
            turned: piece.is_turned != (order.panels()[index].grain == Some(Direction::Across)),
            label: list.problem().pieces[index].label.as_deref(),
            details: details(list.piece_details(), index),
        }
    });
    let cuts = layout.cuts.iter().map(|cut| Cut {
        place: place(order, cut.rect),
        direction: if cut.direction == Direction::Along { "along" } else { "across" },
        position: number(list.length(cut.position)),
        stage: cut.stage,
    });
    let leftovers = layout
        .leftovers
        .iter()
        .map(|it| Leftover { place: place(order, it.rect), keep: it.is_kept });
    Pattern {
        sheets: sheets(order, batch, layout.sheet, layout.count),
        pieces: pieces.collect(),
        cuts: cuts.collect(),
        leftovers: leftovers.collect(),
    }
}

#[derive(Serialize)]
struct Solution<'a, P> {
    sheets: u64,
    buy: Vec<Sheets<'a>>,
    patterns: P,
}

fn solution<'a>(order: &'a Order, plans: &'a [Plan]) -> Solution<'a, impl Serialize + 'a> {
    let all = order.batches().iter().zip(plans);
    let bought = all.clone().flat_map(|(batch, plan)| {
        let new = (0..batch.sheets.len()).filter(|&at| !batch.problem.sheets[at].is_offcut);
        new.map(move |at| sheets(order, batch, at, plan.sheets_of(at))).filter(|it| it.count > 0)
    });
    let layouts = all.flat_map(|(batch, plan)| plan.layouts().iter().map(move |it| (batch, it)));
    Solution {
        sheets: plans.iter().map(Plan::sheets).sum(),
        buy: bought.collect(),
        patterns: Listed(layouts.map(|(batch, layout)| pattern(order, batch, layout))),
    }
}

fn reasons(order: &Order, shortages: &[(usize, Shortage)]) -> Value {
    let (mut large, mut missing, mut extra) = (Vec::new(), Vec::new(), Vec::new());
    for (batch, shortage) in shortages.iter().map(|(at, it)| (&order.batches()[*at], it)) {
        let part = |at: usize, count: u64| {
            let (index, list) = (batch.parts[at], order.list());
            let (length, width) = order.panels()[index].cut;
            let [length, width] = [length, width].map(|it| number(list.length(it)));
            let label = &list.problem().pieces[index].label;
            json!({"index": index, "length": length, "width": width, "count": count, "label": label})
        };
        large.extend(
            shortage.too_large.iter().map(|&at| part(at, batch.problem.parts[at].quantity)),
        );
        missing.extend(shortage.missing.iter().map(|&(at, count)| part(at, count)));
        extra.extend(
            shortage.extra_sheets.iter().map(|&(at, count)| sheets(order, batch, at, count)),
        );
    }
    json!({"too_large": large, "missing": missing, "extra_sheets": extra})
}
