//! The layouts of one material on the page: each drawing, with its parts and its cuts below it.

use std::collections::BTreeMap;

use gomory_formats::sheets::Order;
use gomory_sheets::{Board, Direction, Trim};
use maud::{Markup, html};

use super::steps::{self, Steps};
use super::{Laid, counted, name, picture, remarks};
use crate::cutstock::words;
use crate::{Cell, svg};

/// Later layouts have their lists and no drawing.
const MOST_DRAWN: usize = 1000;
/// The most steps of one layout that the page lists.
const MOST_STEPS: usize = 400;

pub(super) fn draw(layouts: &[Laid<'_>]) -> Markup {
    let (scale, mut firsts) = (picture::scale(layouts), BTreeMap::new());
    html! {
        @for (nth, &it) in layouts.iter().enumerate() {
            @let (steps, (area, waste)) = (steps::of(it.layout), it.areas());
            @let first = *firsts.entry(it.layout.pattern).or_insert(it.number);
            div.sheet {
                div.together {
                    @if nth == 0 { (svg::caption(&key(layouts))) }
                    p {
                        strong { "Layout " (it.number) ": " (counted(it.order, it.layout.count, it.sheet())) }
                        (origin(it)) " · waste " (Cell::percent(waste / area))
                        @if first != it.number { " · the same cuts as layout " (first) }
                    }
                    @if it.number <= MOST_DRAWN { (picture::draw(it, &steps, scale)) }
                }
                div.lists { (parts(it)) (cuts(it, &steps)) }
            }
        }
    }
}

/// How to read the drawings.
fn key(layouts: &[Laid<'_>]) -> String {
    let Some(&Laid { order, batch, .. }) = layouts.first() else { return String::new() };
    let mut panels = batch.parts.iter().map(|&at| &order.panels()[at]);
    let mut key = match order.rules().kerf {
        0 => "No kerf. ".to_owned(),
        kerf => format!("Kerf {}. ", words::measured(order.list(), kerf)),
    };
    key += "Sizes are those to cut, along the sheet and then across it. A circled number marks the first cut of a step. \
        Set the fence from the bottom edge for a rip, and from the left for a crosscut. Grey is waste; white is kept.";
    if panels.clone().any(|panel| panel.grain.is_some()) {
        key += " An arrow shows the grain.";
    }
    if panels.any(|panel| panel.bands.iter().any(Option::is_some)) {
        key += " A red edge is banded.";
    }
    key
}

/// What tells a layout's sheet from others of its size.
fn origin(it: Laid<'_>) -> String {
    let list = it.order.list();
    let label = list.problem().stocks[it.stock()].label.clone().unwrap_or_default();
    let parts = [label, words::details(words::of_stock(list, it.stock()))];
    parts.iter().filter(|part| !part.is_empty()).flat_map(|part| [" · ", part]).collect()
}

/// Two sides that a line does not break between.
fn sides(order: &Order, sides: (u64, u64)) -> String {
    order.show(sides).replace(' ', "\u{a0}")
}

fn parts(it: Laid<'_>) -> Markup {
    html! {
        table {
            thead { tr { th.number { "Qty" } th { "Length x width" } th { "Part" } } }
            tbody {
                @for (nth, (index, count)) in it.parts().into_iter().enumerate() {
                    @let remarks = remarks(it.order, index);
                    tr {
                        td.number { (count) }
                        td { strong { (sides(it.order, it.order.panels()[index].cut)) } }
                        td.text {
                            i style={ "background:" (svg::tint(nth)) } {} (name(it.order, index))
                            @if !remarks.is_empty() { small { (remarks) } }
                        }
                    }
                }
                @for rect in it.kept() {
                    tr { td.number { "1" } td { (sides(it.order, (rect.length, rect.width))) } td { strong { "offcut to keep" } } }
                }
            }
        }
    }
}

fn cuts(it: Laid<'_>, steps: &Steps) -> Markup {
    let (order, trim) = (it.order, it.sheet().trim.unwrap_or_default());
    let trims = [trim.left, trim.right, trim.bottom, trim.top].map(|it| order.list().show(it));
    let trims = match trim == Trim::all(trim.left) {
        true => format!("{} off each edge", trims[0]),
        false => {
            Vec::from_iter(trims.iter().zip(super::EDGES).map(|(it, edge)| format!("{it} {edge}")))
                .join(", ")
        }
    };
    html! {
        table {
            thead { tr { th.number { "Step" } th { "Board" } th { "Cut" } th { "Fence → gives" } } }
            tbody {
                @if trim != Trim::default() {
                    tr { td {} td { (sides(order, (it.sheet().length, it.sheet().width))) } td { "trim" } td.text { (trims) } }
                }
                @for (step, number) in steps.all.iter().zip(1..).take(MOST_STEPS) {
                    @let first = &it.layout.cuts[step[0]];
                    tr {
                        td.number { (number) }
                        td { (sides(order, (first.rect.length, first.rect.width))) }
                        td { @if first.direction == Direction::Along { "rip" } @else { "cross" } }
                        td.text { (fences(it, steps, step)) }
                    }
                }
                @if steps.all.len() > MOST_STEPS {
                    tr { td {} td.text colspan="3" { "... and more, which `-o FILE.xlsx` saves too" } }
                }
            }
        }
    }
}

/// The settings of the fence for one step, with equal cuts together, and then what the rest is.
fn fences(it: Laid<'_>, steps: &Steps, step: &[usize]) -> Markup {
    let cuts = Vec::from_iter(step.iter().map(|&at| &it.layout.cuts[at]));
    let each = Vec::from_iter(cuts.iter().map(|cut| (cut.offset(), steps.fate(it, cut.sides[0]))));
    let rest = cuts.last().map(|cut| cut.sides[1]).filter(|rest| *rest != Board::Dust);
    let rest = rest.map(|rest| steps.fate(it, rest)).filter(|fate| fate != "waste");
    html! {
        @for (nth, run) in each.chunk_by(|one, next| one == next).enumerate() {
            @if nth > 0 { ", " }
            span { @if run.len() > 1 { (run.len()) " × " } strong { (it.order.list().show(run[0].0)) } " → " (run[0].1) }
        }
        @if let Some(rest) = rest { ", " span { "rest → " (rest) } }
    }
}
