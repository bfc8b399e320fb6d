//! A plan for sheets: what to buy, each layout with its cuts, the banding and what is left over.

mod dxf;
mod page;
mod picture;
mod shortage;
mod steps;
mod tables;

use gomory_formats::sheets::{Batch, Objective, Order, Panel};
use gomory_sheets::{Direction, Layout, Piece, Plan, Rect, Sheet};

pub use self::dxf::dxf;
pub use self::shortage::shortage;
pub use self::tables::stock_after;
use crate::cutstock::{MOST_LABELS, Paper, label_page, words};
use crate::table::Place;
use crate::{Cell, Report};

const TITLE: &str = "Cutting plan for sheets";

/// The names of a part's edges, in the order of its bands.
const EDGES: [&str; 4] = ["left", "right", "bottom", "top"];

/// A layout within the whole order.
#[derive(Clone, Copy)]
struct Laid<'a> {
    order: &'a Order,
    batch: &'a Batch,
    layout: &'a Layout,
    /// Counted from 1, over all materials.
    number: usize,
}

/// The layouts of `plans`, which are those of the order's batches.
fn laid<'a>(order: &'a Order, plans: &'a [Plan]) -> Vec<Laid<'a>> {
    let batches = order.batches().iter().zip(plans);
    let layouts =
        batches.flat_map(|(batch, plan)| plan.layouts().iter().map(move |it| (batch, it)));
    layouts
        .zip(1..)
        .map(|((batch, layout), number)| Laid { order, batch, layout, number })
        .collect()
}

impl<'a> Laid<'a> {
    /// The position of its sheet in the order.
    fn stock(self) -> usize {
        self.batch.sheets[self.layout.sheet]
    }

    fn sheet(self) -> &'a Sheet {
        &self.order.sheets()[self.stock()]
    }

    /// The position of a piece's part in the order.
    fn index(self, piece: &Piece) -> usize {
        self.batch.parts[piece.part]
    }

    fn panel(self, piece: &Piece) -> &'a Panel {
        &self.order.panels()[self.index(piece)]
    }

    /// Whether the length of a piece's panel lies across the sheet.
    fn is_turned(self, piece: &Piece) -> bool {
        piece.is_turned != (self.panel(piece).grain == Some(Direction::Across))
    }

    /// The position in the order of each part that it holds, with the number of its pieces.
    fn parts(self) -> Vec<(usize, usize)> {
        let mut all = Vec::from_iter(self.layout.pieces.iter().map(|piece| self.index(piece)));
        all.sort_unstable();
        all.chunk_by(|one, next| one == next).map(|run| (run[0], run.len())).collect()
    }

    fn kept(self) -> impl Iterator<Item = Rect> + Clone {
        self.layout.leftovers.iter().filter(|it| it.is_kept).map(|it| it.rect)
    }

    /// The area of one sheet, and that of its waste, which a kept offcut is not.
    fn areas(self) -> (f64, f64) {
        let whole = u128::from(self.sheet().length) * u128::from(self.sheet().width);
        let used = self.layout.pieces.iter().map(|it| it.rect).chain(self.kept());
        (whole as f64, whole.saturating_sub(used.map(|rect| rect.area()).sum()) as f64)
    }
}

fn label(order: &Order, index: usize) -> Option<&String> {
    order.list().problem().pieces[index].label.as_ref()
}

/// `#3 Side`. The number is that of the part's row among the parts.
fn name(order: &Order, index: usize) -> String {
    format!("#{} {}", index + 1, label(order, index).map_or("", String::as_str)).trim_end().into()
}

/// `720 x 560 mm`.
fn measured(order: &Order, sides: (u64, u64)) -> String {
    format!("{} x {}", order.list().show(sides.0), words::measured(order.list(), sides.1))
}

/// `3 sheets of 2440 x 1220 mm`, or `1 offcut of 800 x 600 mm`.
fn counted(order: &Order, count: u64, sheet: &Sheet) -> String {
    let (noun, plural) =
        (if sheet.is_offcut { "offcut" } else { "sheet" }, if count == 1 { "" } else { "s" });
    format!("{count} {noun}{plural} of {}", measured(order, (sheet.length, sheet.width)))
}

/// `ABS: left, top`, for each kind of a panel's banding.
fn banding(panel: &Panel) -> String {
    let mut kinds: Vec<(&str, Vec<&str>)> = Vec::new();
    for (band, edge) in panel.bands.iter().zip(EDGES).filter_map(|it| Some((it.0.as_ref()?, it.1)))
    {
        match kinds.iter_mut().find(|kind| kind.0 == band) {
            Some(kind) => kind.1.push(edge),
            None => kinds.push((band, vec![edge])),
        }
    }
    let kind = |(band, edges): &(&str, Vec<&str>)| {
        let edges = if edges.len() == EDGES.len() { "all edges".into() } else { edges.join(", ") };
        if band.is_empty() { edges } else { format!("{band}: {edges}") }
    };
    kinds.iter().map(kind).collect::<Vec<_>>().join("; ")
}

/// The report on `plans`, one for each of the order's batches.
pub fn report<'a>(order: &'a Order, plans: &'a [Plan]) -> Report<'a> {
    let (list, all) = (order.list(), laid(order, plans));
    let total = |of: &dyn Fn(Laid<'_>) -> f64| {
        all.iter().fold(0.0, |sum, &it| sum + it.layout.count as f64 * of(it))
    };
    let offcuts = total(&|it| f64::from(it.sheet().is_offcut));
    let money = |units: fn(&Plan) -> u64| {
        let sum = list.price(plans.iter().map(units).fold(0, u64::saturating_add));
        match order.objective() {
            Objective::Cost => Cell::money(gomory_formats::decimal::to_f64(sum)),
            _ => sum.into(),
        }
    };
    let counts = match (order.objective(), order.area_unit()) {
        (Objective::Sheets, _) => "Sheets".to_owned(),
        (Objective::Cost, _) => "Cost".to_owned(),
        (_, unit) => unit.map_or("Area".to_owned(), |unit| format!("Area ({unit})")),
    };
    let mut report = Report::new(TITLE).action(tables::action(order, &all));
    report = report.fact(counts, money(Plan::cost)).fact("Lower bound", money(Plan::bound));
    if order.objective() != Objective::Sheets {
        report = report.fact("Sheets", total(&|_| 1.0) - offcuts);
    }
    if offcuts > 0.0 {
        report = report.fact("Offcuts used", offcuts);
    }
    let sawn = total(&|it| it.layout.cuts.iter().map(|cut| cut.length() as f64).sum());
    report = report
        .fact("Patterns", plans.iter().map(Plan::pattern_count).sum::<usize>())
        .fact(
            "Waste share",
            Cell::percent(total(&|it| it.areas().1) / total(&|it| it.areas().0).max(1.0)),
        )
        .fact("Cuts", total(&|it| it.layout.cuts.len() as f64))
        .fact(words::heading(list, "Length of cuts"), (sawn / list.scales().0).round());
    for layouts in all.chunk_by(|one, next| std::ptr::eq(one.batch, next.batch)) {
        let unnamed = if plans.len() == 1 { "Cutting diagrams" } else { "No material" };
        let (title, layouts) =
            (layouts[0].batch.material.as_deref().unwrap_or(unnamed), layouts.to_vec());
        report = report.figure(title, move || page::draw(&layouts));
    }
    report.csv = Some(Box::new(move || tables::pieces(order, &laid(order, plans))));
    let tables = [
        tables::layouts(order, &all).placed(Place::Nowhere),
        tables::taken(order, &all, false).placed(Place::First),
        tables::taken(order, &all, true).placed(Place::First),
        tables::bands(order).placed(Place::First),
        tables::kept(order, &all),
        tables::pieces(order, &all).for_spreadsheets(),
        tables::cuts(order, &all).for_spreadsheets(),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).fold(report, Report::table)
}

/// A page to print, with a label for each part and each new offcut. `None` if it would need more
/// than [`MOST_LABELS`].
pub fn labels(order: &Order, plans: &[Plan], paper: Paper) -> Option<String> {
    let all = laid(order, plans);
    let on_one = |it: &Laid<'_>| (it.layout.pieces.len() + it.kept().count()) as u128;
    let total: u128 = all.iter().map(|it| u128::from(it.layout.count) * on_one(it)).sum();
    if total > MOST_LABELS.into() {
        return None;
    }
    let mut texts = Vec::new();
    for it in all {
        for copy in 1..=it.layout.count {
            let text = |title: String, sides, details: String| {
                let place = format!("Layout {}, sheet {copy} of {}", it.number, it.layout.count);
                [
                    title,
                    measured(order, sides),
                    place,
                    it.batch.material.clone().unwrap_or_default(),
                    details,
                ]
            };
            texts.extend(it.layout.pieces.iter().map(|piece| {
                let index = it.index(piece);
                text(name(order, index), it.panel(piece).cut, remarks(order, index))
            }));
            texts.extend(
                it.kept()
                    .map(|rect| text("Offcut".into(), (rect.length, rect.width), String::new())),
            );
        }
    }
    Some(label_page(&texts, paper))
}

/// What else is known of a part: its grain, its banding, its finished size and the carried cells.
fn remarks(order: &Order, index: usize) -> String {
    let panel = &order.panels()[index];
    let grain =
        panel.grain.map_or("", |it| if it == Direction::Along { "along" } else { "across" });
    let finished =
        if panel.finished == panel.cut { String::new() } else { order.show(panel.finished) };
    let bands = banding(panel);
    let own = [("Grain", grain), ("Band", &bands), ("Finished", &finished)];
    words::details(own.into_iter().chain(words::of_piece(order.list(), index)))
}
