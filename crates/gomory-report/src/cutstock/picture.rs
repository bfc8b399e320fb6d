//! Cutting diagrams: one bar for each layout, all to one scale.

use gomory_cutstock::{Layout, Plan, Run};
use gomory_formats::cutstock::Order;
use maud::{Markup, html};

use super::{material, stock_name};
use crate::Cell;
use crate::svg::{self, INK, MUTED, WIDTH, px};

const MOST_LAYOUTS: usize = 1000;
/// The top and the height of a bar within its canvas.
const BAR: (f64, f64) = (20.0, 34.0);
/// Pieces narrower than this are drawn together with their equals.
const NARROW: f64 = 5.0;
const KEPT: &str = "#ffffff";

pub(super) fn draw(order: &Order, plan: &Plan) -> Markup {
    let problem = order.problem();
    let longest = plan.layouts().iter().map(|layout| problem.stocks[layout.stock].length).max();
    let scale = (WIDTH - 2.0) / longest.unwrap_or(1) as f64;
    let hidden = plan.layouts().len().saturating_sub(MOST_LAYOUTS);
    html! {
        (svg::caption("Below each piece stands where it ends, from the start of the roll. Grey is kerf, trim and waste; white is kept."))
        @for (at, layout) in plan.layouts().iter().take(MOST_LAYOUTS).enumerate() {
            (bar(order, at + 1, layout, scale))
        }
        @if hidden > 0 {
            (svg::caption(&format!("{hidden} more layouts are in the table.")))
        }
    }
}

fn bar(order: &Order, number: usize, layout: &Layout, scale: f64) -> Markup {
    let problem = order.problem();
    let stock = &problem.stocks[layout.stock];
    let words = [order.unit(), material(order, layout).map(String::as_str), stock_name(stock)];
    let words: String = words.into_iter().flatten().flat_map(|word| [" ", word]).collect();
    let title = format!(
        "Layout {number}: {} × {}{words}",
        Cell::from(layout.count),
        order.show(stock.length)
    );
    let leftover = (stock.length - problem.trim.1 - layout.leftover, layout.leftover);
    let body = html! {
        (svg::label(0.0, BAR.0 / 2.0, "start", &svg::fit(&title, WIDTH)))
        (block((0, stock.length), scale, MUTED, ["", ""]))
        @for run in &layout.runs { (pieces(order, run, scale)) }
        @if layout.keeps_offcut { (block(leftover, scale, KEPT, [&order.show(layout.leftover), "keep"])) }
    };
    svg::canvas(BAR.0 + BAR.1 + 22.0, &title, body)
}

fn pieces(order: &Order, run: &Run, scale: f64) -> Markup {
    let (piece, kerf) = (&order.problem().pieces[run.piece], order.problem().kerf);
    let (size, label, tint) =
        (order.show(piece.length), piece.label.as_deref().unwrap_or(""), svg::tint(run.piece));
    if (piece.length as f64 * scale) < NARROW {
        let span = (run.start, run.count * (piece.length + kerf) - kerf);
        return block(span, scale, tint, [&format!("{} × {size}", run.count), label]);
    }
    html! {
        @for start in (0..run.count).map(|copy| run.start + copy * (piece.length + kerf)) {
            (block((start, piece.length), scale, tint, [&size, label]))
            @let end = order.show(start + piece.length);
            @if svg::text_width(&end) < piece.length as f64 * scale {
                (svg::label(1.0 + (start + piece.length) as f64 * scale, BAR.0 + BAR.1 + 9.0, "end", &end))
            }
        }
    }
}

/// A part of the bar, with its length and a label where they fit.
fn block((start, length): (u64, u64), scale: f64, fill: &str, [size, label]: [&str; 2]) -> Markup {
    let (x, width) = (1.0 + start as f64 * scale, length as f64 * scale);
    let shown = svg::fit(label, width - 4.0);
    let (centre, middle, lift) =
        (x + width / 2.0, BAR.0 + BAR.1 / 2.0, if shown.is_empty() { 0.0 } else { 7.0 });
    html! {
        rect x=(px(x)) y=(BAR.0) width=(px(width)) height=(BAR.1) fill=(fill) stroke=(INK) stroke-width="0.6" {
            @if !size.is_empty() { title { (size) " " (label) } }
        }
        @if !size.is_empty() && svg::text_width(size) <= width { (svg::label(centre, middle - lift, "middle", size)) }
        @if !shown.is_empty() { (svg::label(centre, middle + lift, "middle", &shown)) }
    }
}
