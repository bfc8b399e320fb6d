//! A plot area with two axes.

use maud::{Markup, html};

use crate::Cell;
use crate::svg::{self, FAINT, MUTED, WIDTH};

const HEIGHT: f64 = 300.0;
const LEFT: f64 = 100.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = HEIGHT - 44.0;

/// About how many steps an axis of numbers has.
const STEPS: f64 = 5.0;

/// A range of values, with labelled ticks.
pub(crate) struct Axis {
    title: String,
    low: f64,
    high: f64,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From a round number at or below `low` to one at or above `high`.
    pub(crate) fn numbers(title: &str, low: f64, high: f64) -> Self {
        let is_flat = high - low <= 1e-9 * high.abs();
        let high = if is_flat { low + (0.01 * low.abs()).max(1.0) } else { high };
        let rough = (high - low) / STEPS;
        let power = 10_f64.powf(rough.log10().floor());
        let step =
            power * [1.0, 2.0, 5.0].into_iter().find(|size| size * power >= rough).unwrap_or(10.0);
        let (first, last) = ((low / step).floor(), (high / step).ceil());
        let values = (0..=(last - first) as usize).map(|index| (first + index as f64) * step);
        let ticks = values.map(|value| (value, Cell::from(value).to_string())).collect();
        Self { title: title.to_owned(), low: first * step, high: last * step, ticks }
    }

    /// Things side by side: thing `i` spans the values from `i` to `i + 1`.
    pub(crate) fn categories(title: &str, names: &[String]) -> Self {
        const WIDEST: f64 = 90.0;
        let widest = names.iter().map(|name| svg::text_width(name)).fold(0.0, f64::max).min(WIDEST);
        let stride = ((widest + 10.0) * names.len() as f64 / (RIGHT - LEFT)).ceil().max(1.0);
        let named = names.iter().enumerate().step_by(stride as usize);
        let ticks =
            named.map(|(index, name)| (index as f64 + 0.5, svg::fit(name, WIDEST))).collect();
        Self { title: title.to_owned(), low: 0.0, high: names.len().max(1) as f64, ticks }
    }

    fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

/// Turns values into positions, and draws the axes around what is plotted.
pub(crate) struct Chart {
    across: Axis,
    up: Axis,
}

impl Chart {
    pub(crate) fn new(across: Axis, up: Axis) -> Self {
        Self { across, up }
    }

    pub(crate) fn x(&self, value: f64) -> f64 {
        svg::px(LEFT + (RIGHT - LEFT) * self.across.share(value))
    }

    pub(crate) fn y(&self, value: f64) -> f64 {
        svg::px(BOTTOM - (BOTTOM - TOP) * self.up.share(value))
    }

    /// A line that keeps the level of each point until the next.
    pub(crate) fn steps(&self, points: &[(f64, f64)], colour: &str) -> Markup {
        let moves = points.iter().enumerate().map(|(index, &(x, y))| match index {
            0 => format!("M{} {}", self.x(x), self.y(y)),
            _ => format!("H{}V{}", self.x(x), self.y(y)),
        });
        html! { path d=(moves.collect::<String>()) fill="none" stroke=(colour) stroke-width="2" {} }
    }

    /// The whole picture, with `plot` over the grid.
    pub(crate) fn draw(&self, description: &str, plot: Markup) -> Markup {
        let body = html! {
            @for (value, text) in &self.up.ticks {
                @let y = self.y(*value);
                (svg::line((LEFT, y), (RIGHT, y), FAINT, 1.0))
                (svg::label(LEFT - 8.0, y, "end", text))
            }
            @for (value, text) in &self.across.ticks { (svg::label(self.x(*value), BOTTOM + 14.0, "middle", text)) }
            (svg::line((LEFT, BOTTOM), (RIGHT, BOTTOM), MUTED, 1.0))
            (svg::label(LEFT, 10.0, "start", &self.up.title))
            (svg::label(LEFT.midpoint(RIGHT), HEIGHT - 10.0, "middle", &self.across.title))
            (plot)
        };
        svg::canvas(HEIGHT, description, body)
    }
}
