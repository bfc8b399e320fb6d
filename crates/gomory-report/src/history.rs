//! The bound and the best solution over time.

use std::time::Duration;

use maud::{Markup, html};

use crate::chart::{Axis, Chart};
use crate::svg::{self, ALERT, MAIN};

/// Points kept of each line. Past this, every other one is dropped.
const POINTS: usize = 1000;

/// How the best solution and the bound of a solve moved.
#[derive(Clone, Debug, Default)]
pub struct History {
    objective: Vec<(f64, f64)>,
    bound: Vec<(f64, f64)>,
    end: f64,
}

impl History {
    /// Takes note of where the solve stands. It is cheap when nothing changed.
    pub fn record(&mut self, elapsed: Duration, objective: Option<f64>, bound: Option<f64>) {
        self.end = elapsed.as_secs_f64();
        for (line, value) in [(&mut self.objective, objective), (&mut self.bound, bound)] {
            let is_new =
                |value: &f64| value.is_finite() && line.last().is_none_or(|last| last.1 != *value);
            let Some(value) = value.filter(is_new) else { continue };
            if line.len() >= POINTS {
                *line = line.iter().step_by(2).copied().collect();
            }
            line.push((self.end, value));
        }
    }

    /// The chart, unless nothing ever moved.
    pub(crate) fn draw(&self) -> Option<Markup> {
        if self.objective.len() < 2 && self.bound.len() < 2 {
            return None;
        }
        let (unit, per_second) =
            if self.end < 1.0 { ("Milliseconds", 1e3) } else { ("Seconds", 1.0) };
        let lines = [(&self.bound, ALERT), (&self.objective, MAIN)].map(|(line, colour)| {
            let end = line.last().map(|&(_, value)| (self.end, value));
            let points =
                line.iter().copied().chain(end).map(|(time, value)| (time * per_second, value));
            (points.collect::<Vec<_>>(), colour)
        });
        let (low, high) = svg::span(self.objective.iter().chain(&self.bound).map(|point| point.1));
        // Wild first values would flatten the rest, so they are pinned to the chart's edge.
        let (least, most) =
            svg::span(lines.iter().filter_map(|(points, _)| Some(points.last()?.1)));
        let room = least.abs().max(most.abs()).max(1.0);
        let up = Axis::numbers("Objective", low.max(least - room), high.min(most + room));
        let chart = Chart::new(Axis::numbers(unit, 0.0, self.end * per_second), up);
        let plot = html! {
            @for (points, colour) in &lines {
                (chart.steps(points, colour))
                @if let Some(&(x, y)) = points.last() { circle cx=(chart.x(x)) cy=(chart.y(y)) r="4" fill=(colour) {} }
            }
        };
        Some(html! {
            (chart.draw("The bound and the best solution over time", plot))
            (svg::legend([(MAIN, "Best solution"), (ALERT, "Bound")]))
        })
    }
}
