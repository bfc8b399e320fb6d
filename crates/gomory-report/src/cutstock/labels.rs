//! Labels to stick on the parts and the new offcuts, in the order in which they leave the saw.

use gomory_cutstock::{Layout, Plan};
use gomory_formats::cutstock::Order;
use maud::{Markup, html};

use super::{material, words};
use crate::svg::px;
use crate::{html::document, measure};

/// The most labels that [`labels`] writes.
pub const MOST_LABELS: u64 = 50_000;

/// Sizes of type, in millimetres: for the part's name and length, and for the rest.
const LARGE: f64 = 4.8;
const SMALL: f64 = 3.2;
/// The steps by which the type shrinks until a label's text fits.
const SHRINKING: [f64; 6] = [1.0, 0.9, 0.8, 0.7, 0.6, 0.5];
const LEADING: f64 = 1.2;
const BOLD: f64 = 1.12;
/// The blank edge of a label, which allows for a printer's drift.
const EDGE: f64 = 2.5;

/// A sheet of labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// 3 by 7 labels of 63.5 by 38.1 mm.
    A4,
    /// 3 by 10 labels of 2 5/8 by 1 inch.
    Letter,
}

/// Where the labels lie on a sheet, in millimetres. There are three across.
struct Grid {
    name: &'static str,
    label: (f64, f64),
    corner: (f64, f64),
    gap: f64,
    rows: usize,
}

impl Paper {
    fn grid(self) -> Grid {
        match self {
            Self::A4 => {
                Grid { name: "A4", label: (63.5, 38.1), corner: (7.25, 15.15), gap: 2.5, rows: 7 }
            }
            Self::Letter => Grid {
                name: "letter",
                label: (66.675, 25.4),
                corner: (4.7625, 12.7),
                gap: 3.175,
                rows: 10,
            },
        }
    }
}

/// A page to print, with a label for each part and each new offcut. `None` if the plan is
/// fractional, or needs more than [`MOST_LABELS`].
pub fn labels(order: &Order, plan: &Plan, paper: Paper) -> Option<String> {
    let on_one = |layout: &Layout| {
        layout.runs.iter().map(|run| run.count as f64).sum::<f64>() + f64::from(layout.keeps_offcut)
    };
    let total: f64 = plan.layouts().iter().map(|layout| layout.count * on_one(layout)).sum();
    if total > MOST_LABELS as f64 || plan.layouts().iter().any(|it| it.count.fract() != 0.0) {
        return None;
    }
    Some(page(&texts(order, plan), paper))
}

/// The text of an HTML file with a label for each of `texts`.
pub(crate) fn page(texts: &[Text], paper: Paper) -> String {
    let Grid { name, label: (width, height), corner: (left, top), gap, rows } = paper.grid();
    let style = format!(
        "@page {{ size: {name}; margin: 0; }} \
         body {{ margin: 0; font-family: Arial, \"Liberation Sans\", Helvetica, Roboto, sans-serif; }} \
         section {{ display: grid; grid-template-columns: repeat(3, {width}mm); grid-auto-rows: {height}mm; \
         column-gap: {gap}mm; padding: {top}mm 0 0 {left}mm; }} \
         section + section {{ break-before: page; }} svg {{ width: 100%; height: 100%; }} \
         @media screen {{ svg {{ outline: 1px dashed #9aa3af; }} }}"
    );
    let body = html! {
        @for sheet in texts.chunks(3 * rows) {
            section { @for text in sheet { (label(text, (width, height))) } }
        }
    };
    document("Labels", &style, body)
}

/// The paragraphs of a label. The first two are large.
type Text = [String; 5];

fn texts(order: &Order, plan: &Plan) -> Vec<Text> {
    let (pieces, name) = (&order.problem().pieces, order.stock_name().one());
    let mut texts = Vec::new();
    for (at, layout) in plan.layouts().iter().enumerate() {
        for copy in 1..=layout.count as u64 {
            let text = |title: &str, length: u64, details: String| {
                let place = format!("Layout {}, {name} {copy} of {}", at + 1, layout.count);
                let material = material(order, layout).cloned().unwrap_or_default();
                [title.to_owned(), words::measured(order, length), place, material, details]
            };
            for run in &layout.runs {
                let (piece, details) = (&pieces[run.piece], words::of_piece(order, run.piece));
                let one = text(
                    piece.label.as_deref().unwrap_or(""),
                    piece.length,
                    words::details(details),
                );
                texts.extend(std::iter::repeat_n(one, run.count as usize));
            }
            texts.extend(
                layout.keeps_offcut.then(|| text("Offcut", layout.leftover, String::new())),
            );
        }
    }
    texts
}

/// One label, in the largest type at which all its text fits, or else with each paragraph cut short.
fn label(text: &Text, (width, height): (f64, f64)) -> Markup {
    let set = |shrink: f64, most: usize| {
        let (mut lines, mut bottom) = (Vec::new(), EDGE);
        for (nth, paragraph) in text.iter().enumerate() {
            let is_large = nth < 2;
            let size = px(shrink * if is_large { LARGE } else { SMALL });
            let room = (width - 2.0 * EDGE) / size / if is_large { BOLD } else { 1.0 };
            let mut wrapped = measure::lines(paragraph, room);
            let mut kept: Vec<_> = wrapped.by_ref().take(most).map(String::from).collect();
            if let Some(last) = kept.last_mut().filter(|_| wrapped.next().is_some()) {
                *last = format!("{}…", measure::start(last, room - measure::ems("…")));
            }
            for line in kept {
                bottom += LEADING * size;
                lines.push((line, size, is_large, bottom - 0.25 * size));
            }
        }
        (bottom <= height - EDGE).then_some(lines)
    };
    // No label has room for this many lines of the smallest type.
    const LINES: usize = 20;
    let whole = SHRINKING.into_iter().find_map(|shrink| set(shrink, LINES));
    let cut = || (1..LINES).rev().find_map(|most| set(SHRINKING[SHRINKING.len() - 1], most));
    html! {
        svg viewBox={ "0 0 " (width) " " (height) } {
            @for (line, size, is_large, y) in whole.or_else(cut).unwrap_or_default() {
                text x=(EDGE) y=(px(y)) font-size=(size) font-weight=[is_large.then_some("bold")] { (line) }
            }
        }
    }
}
