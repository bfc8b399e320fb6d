//! One layout to scale, with its corner at the bottom left.

use gomory_sheets::{Direction, Piece, Rect};
use maud::{Markup, html};

use super::steps::Steps;
use super::{Laid, name};
use crate::svg::{self, INK, MUTED, Point, WIDTH, px};

/// The most height of a sheet, which leaves half a printed page to its lists.
const HEIGHT: f64 = 700.0;
/// The room around a sheet, for the marks of the steps.
const MARGIN: f64 = 11.0;
const MARK: f64 = 9.0;
const LINE: f64 = 13.0;
/// The most steps that are marked.
const MOST_MARKS: usize = 99;
/// The room that text leaves at each side of a piece, where its band may be.
const INSET: f64 = 5.0;
const BAND: f64 = 2.0;
const RED: &str = "#c1121f";
const KEPT: &str = "#ffffff";
const WASTE: &str = "#cfd4db";

/// A rectangle on the canvas: its top left corner and its size.
#[derive(Clone, Copy)]
struct Frame(Point, Point);

/// The pixels for a unit at which the largest of the sheets fits.
pub(super) fn scale(layouts: &[Laid<'_>]) -> f64 {
    let fitting = layouts.iter().map(|it| {
        ((WIDTH - 2.0 * MARGIN) / it.sheet().length as f64).min(HEIGHT / it.sheet().width as f64)
    });
    fitting.fold(f64::INFINITY, f64::min)
}

pub(super) fn draw(it: Laid<'_>, steps: &Steps, scale: f64) -> Markup {
    let (length, width) = (it.sheet().length, it.sheet().width);
    let point =
        |x: u64, y: u64| (MARGIN + x as f64 * scale, MARGIN + (width as f64 - y as f64) * scale);
    let frame = |rect: Rect| {
        Frame(
            point(rect.x, rect.y + rect.width),
            (rect.length as f64 * scale, rect.width as f64 * scale),
        )
    };
    let size = |rect: Rect| it.order.show((rect.length, rect.width));
    let (parts, mut taken) = (it.parts(), Vec::new());
    let body = html! {
        (block(frame(Rect { x: 0, y: 0, length, width }), MUTED, ""))
        @for leftover in &it.layout.leftovers {
            @let (at, size) = (frame(leftover.rect), size(leftover.rect));
            (block(at, if leftover.is_kept { KEPT } else { WASTE }, &size))
            @if leftover.is_kept { (caption(at, ["keep", "keep", &size], &mut taken)) }
        }
        @for piece in &it.layout.pieces {
            @let (at, index, size) = (frame(piece.rect), it.index(piece), size(piece.rect));
            @let name = name(it.order, index);
            (block(at, svg::tint(parts.partition_point(|part| part.0 < index)), &format!("{name}, {size}")))
            (bands(it, piece, at))
            (caption(at, [&format!("#{}", index + 1), &name, &size], &mut taken))
            (grain(it, piece, at, &mut taken))
        }
        @for (step, number) in steps.all.iter().zip(1..).take(MOST_MARKS) {
            @let cut = &it.layout.cuts[step[0]];
            @let Rect { x, y, length, width } = cut.rect;
            @let ends = match cut.direction {
                Direction::Along => (point(x, cut.position), point(x + length, cut.position)),
                Direction::Across => (point(cut.position, y), point(cut.position, y + width)),
            };
            (mark(number, ends, &mut taken))
        }
    };
    svg::canvas(width as f64 * scale + 2.0 * MARGIN, &format!("Layout {}", it.number), body)
}

impl Frame {
    fn around((x, y): Point, size: Point) -> Self {
        Self((x - size.0 / 2.0, y - size.1 / 2.0), size)
    }

    fn centre(self) -> Point {
        (self.0.0 + self.1.0 / 2.0, self.0.1 + self.1.1 / 2.0)
    }

    /// Adds itself to `taken`, unless it would cover some of that.
    fn take(self, taken: &mut Vec<Self>) -> bool {
        let covers = |other: &Self| {
            let (own, theirs) = (self.centre(), other.centre());
            2.0 * (own.0 - theirs.0).abs() < self.1.0 + other.1.0
                && 2.0 * (own.1 - theirs.1).abs() < self.1.1 + other.1.1
        };
        let is_free = !taken.iter().any(covers);
        taken.extend(is_free.then_some(self));
        is_free
    }
}

fn block(Frame((x, y), (width, height)): Frame, fill: &str, title: &str) -> Markup {
    html! {
        rect x=(px(x)) y=(px(y)) width=(px(width)) height=(px(height)) fill=(fill) stroke=(INK) stroke-width="0.6" {
            @if !title.is_empty() { title { (title) } }
        }
    }
}

/// As much of a name and a size as fits, upright or turned. The least is the `short` name.
fn caption(at: Frame, [short, name, size]: [&str; 3], taken: &mut Vec<Frame>) -> Markup {
    let forms = |(room, height): Point| {
        let room = room - 2.0 * INSET;
        let cut = Some(svg::fit(name, room)).filter(|it| it.len() > short.len() + "…".len());
        let forms = [
            vec![name.to_owned(), size.to_owned()],
            vec![format!("{name} · {size}")],
            vec![cut.unwrap_or(short.to_owned()), size.to_owned()],
            vec![format!("{short} · {size}")],
            vec![name.to_owned()],
            vec![short.to_owned()],
        ];
        let fits = |lines: &Vec<String>| {
            LINE * lines.len() as f64 <= height
                && lines.iter().all(|it| svg::text_width(it) <= room)
        };
        forms.into_iter().enumerate().find(|form| fits(&form.1))
    };
    let (upright, turned) = (forms(at.1), forms((at.1.1, at.1.0)));
    // A full caption on one line or two is as good either way.
    let rank = |form: &Option<(usize, _)>| form.as_ref().map_or(usize::MAX, |it| it.0.max(1));
    let is_turned = rank(&turned) < rank(&upright);
    let Some((_, lines)) = (if is_turned { turned } else { upright }) else { return html! {} };
    let ((x, y), height) = (at.centre(), LINE * lines.len() as f64);
    let width = lines.iter().map(|line| svg::text_width(line)).fold(0.0, f64::max);
    taken.push(Frame::around((x, y), if is_turned { (height, width) } else { (width, height) }));
    let turn = is_turned.then(|| format!("rotate(-90 {} {})", px(x), px(y)));
    html! {
        @for (nth, line) in lines.iter().enumerate() {
            @let baseline = y - height / 2.0 + LINE * (nth as f64 + 0.5) + 4.0;
            text x=(px(x)) y=(px(baseline)) text-anchor="middle" transform=[turn.as_ref()] { (line) }
        }
    }
}

/// A turned piece is turned to the left, so that its bottom edge lies at the right.
fn bands(it: Laid<'_>, piece: &Piece, Frame((x, y), (width, height)): Frame) -> Markup {
    // It keeps clear of the cut, so that it is plain whose edge it is.
    let thickness = BAND.min(width / 8.0).min(height / 8.0);
    let (left, top) = (x + 1.5 * thickness, y + 1.5 * thickness);
    let (right, bottom) = (x + width - 1.5 * thickness, y + height - 1.5 * thickness);
    let (upright, level) = (|at| ((at, top), (at, bottom)), |at| ((left, at), (right, at)));
    let edges = match it.is_turned(piece) {
        false => [upright(left), upright(right), level(bottom), level(top)],
        true => [level(bottom), level(top), upright(right), upright(left)],
    };
    html! {
        @for (_, (from, to)) in it.panel(piece).bands.iter().zip(edges).filter(|it| it.0.is_some()) {
            (svg::line(from, to, RED, thickness))
        }
    }
}

/// An arrow the way that the grain runs, in the top left corner if there is room.
fn grain(it: Laid<'_>, piece: &Piece, at: Frame, taken: &mut Vec<Frame>) -> Markup {
    const ARROW: Point = (20.0, 6.0);
    let (size, path) = match piece.is_turned {
        false => (ARROW, "m0 3h20m-3-3l3 3l-3 3m-14-6l-3 3l3 3"),
        true => ((ARROW.1, ARROW.0), "m3 0v20m-3-3l3 3l3-3m-6-14l3-3l3 3"),
    };
    let corner = (at.0.0 + INSET + 1.0, at.0.1 + INSET + 1.0);
    let fits = size.0 + 2.0 * INSET < at.1.0 && size.1 + 2.0 * INSET < at.1.1;
    html! {
        @if it.panel(piece).grain.is_some() && fits && Frame(corner, size).take(taken) {
            path d={ "M" (px(corner.0)) " " (px(corner.1)) (path) } fill="none" stroke=(INK) stroke-width="0.8" {}
        }
    }
}

/// The number of a step on its first cut, at the first place where it covers nothing.
fn mark(number: usize, (from, to): (Point, Point), taken: &mut Vec<Frame>) -> Markup {
    let places = [0.5, 0.25, 0.75, 0.1, 0.9, 0.0, 1.0].into_iter();
    let mut places =
        places.map(|share| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
    html! {
        @if let Some((x, y)) = places.find(|&at| Frame::around(at, (2.0 * MARK, 2.0 * MARK)).take(taken)) {
            circle cx=(px(x)) cy=(px(y)) r=(MARK) fill=(INK) {}
            text x=(px(x)) y=(px(y + 4.0)) text-anchor="middle" fill=(KEPT) { (number) }
        }
    }
}
