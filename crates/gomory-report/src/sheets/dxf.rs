//! The layouts as a drawing in AutoCAD's exchange format, release 12, which other machines read.

use std::fmt::Display;

use gomory_formats::sheets::Order;
use gomory_sheets::{Direction, Plan, Rect};

use super::{counted, laid, name};
use crate::{measure, printable};

/// Each layer, with the number of its colour.
const LAYERS: [(&str, u8); 5] =
    [("SHEETS", 7), ("PARTS", 5), ("OFFCUTS", 3), ("CUTS", 1), ("LABELS", 8)];

/// A sheet is so many times as wide as its text is high.
const TEXT: u64 = 40;

struct Drawing<'a> {
    order: &'a Order,
    text: String,
    /// The `y` of the sheet that is being drawn.
    base: u64,
}

/// The layouts of `plans` one above another, each once, in the order's unit. The layers are `SHEETS`,
/// `PARTS`, `OFFCUTS`, `CUTS` (the edge of the kerf that the fence is set to) and `LABELS`.
pub fn dxf(order: &Order, plans: &[Plan]) -> String {
    let mut out = Drawing { order, text: String::new(), base: 0 };
    let units = ["", "in", "ft", "", "mm", "cm", "m"]
        .iter()
        .position(|&it| Some(it) == order.list().unit());
    out.put(0, "SECTION").put(2, "HEADER").put(9, "$ACADVER").put(1, "AC1009");
    out.put(9, "$INSUNITS").put(70, units.unwrap_or(0)).put(0, "ENDSEC");
    out.put(0, "SECTION").put(2, "TABLES").put(0, "TABLE").put(2, "LAYER").put(70, LAYERS.len());
    for (layer, colour) in LAYERS {
        out.put(0, "LAYER").put(2, layer).put(70, 0).put(62, colour).put(6, "CONTINUOUS");
    }
    out.put(0, "ENDTAB").put(0, "ENDSEC").put(0, "SECTION").put(2, "ENTITIES");
    for it in laid(order, plans) {
        let (length, width) = (it.sheet().length, it.sheet().width);
        let height = width.div_ceil(TEXT);
        out.outline("SHEETS", Rect { x: 0, y: 0, length, width });
        for piece in &it.layout.pieces {
            let size = order.show(it.panel(piece).cut);
            out.outline("PARTS", piece.rect);
            out.label(piece.rect, height, &format!("{} {size}", name(order, it.index(piece))));
        }
        it.kept().for_each(|rect| out.outline("OFFCUTS", rect));
        for cut in &it.layout.cuts {
            let (Rect { x, y, length, width }, at) = (cut.rect, cut.position);
            let is_along = cut.direction == Direction::Along;
            let (from, to) =
                if is_along { ((x, at), (x + length, at)) } else { ((at, y), (at, y + width)) };
            out.put(0, "LINE").put(8, "CUTS").point(10, from).point(11, to);
        }
        let material = it.batch.material.as_ref().map_or(String::new(), |it| format!(" in {it}"));
        let title = format!(
            "Layout {}: {}{material}",
            it.number,
            counted(order, it.layout.count, it.sheet())
        );
        out.label(Rect { x: 0, y: width, length, width: 3 * height }, height, &title);
        out.base = out.base.saturating_add(width + 6 * height);
    }
    out.put(0, "ENDSEC").put(0, "EOF");
    out.text
}

impl Drawing<'_> {
    fn put(&mut self, code: u16, value: impl Display) -> &mut Self {
        self.text += &format!("{code:>3}\r\n{value}\r\n");
        self
    }

    fn point(&mut self, code: u16, (x, y): (u64, u64)) -> &mut Self {
        let [x, y] = [x, y.saturating_add(self.base)].map(|it| self.order.list().length(it));
        self.put(code, x).put(code + 10, y)
    }

    fn outline(&mut self, layer: &str, Rect { x, y, length, width }: Rect) {
        self.put(0, "POLYLINE").put(8, layer).put(66, 1).put(10, 0).put(20, 0).put(70, 1);
        for corner in [(x, y), (x + length, y), (x + length, y + width), (x, y + width)] {
            self.put(0, "VERTEX").put(8, layer).point(10, corner);
        }
        self.put(0, "SEQEND").put(8, layer);
    }

    /// Text in the middle of `rect`, as high as fits and at most `most`.
    fn label(&mut self, rect: Rect, most: u64, text: &str) {
        /// A line of the format holds 255 characters, and an escaped one takes 7.
        const LONGEST: usize = 250;
        let fitting = rect.length as f64 / (1.5 * measure::ems(text));
        let height =
            fitting.min(most as f64).min(rect.width as f64 / 2.0) / self.order.list().scales().0;
        let mut escaped = String::new();
        for unit in printable(text).encode_utf16() {
            match u8::try_from(unit).map(char::from) {
                _ if escaped.len() + 7 > LONGEST => break,
                Ok(c) if c.is_ascii() && !"\\%^".contains(c) => escaped.push(c),
                _ => escaped += &format!("\\U+{unit:04X}"),
            }
        }
        let middle = (rect.x + rect.length / 2, rect.y + rect.width / 2);
        self.put(0, "TEXT").put(8, "LABELS").point(10, middle).put(40, format!("{height:.4}"));
        self.put(1, escaped).put(72, 1).point(11, middle).put(73, 2);
    }
}
