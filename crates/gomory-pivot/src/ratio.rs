//! The ratio test of both methods: Harris's (1973) two passes, with long steps (Fourer 1994).
//!
//! Along a step θ the objective improves at a slope that falls at each breakpoint. The step goes
//! on while the slope stays positive, and of the breakpoints that tie within the tolerance it
//! takes the one with the largest pivot.

use crate::simd::{max, min};

/// A long step gives up length for a pivot that is at least this share of the best on its way.
const STABLE_SHARE: f64 = 0.1;

/// A step beyond every finite breakpoint, which stays finite when multiplied by a pivot.
pub(crate) const FAR: f64 = 1e200;

/// Something that reaches its bound at θ = `slack / rate`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Breakpoint {
    /// What the caller knows it by.
    pub(crate) id: u32,
    /// Its distance from the bound, zero or more.
    pub(crate) slack: f64,
    /// The size of its pivot.
    pub(crate) rate: f64,
    /// What the slope loses on passing it: infinite if it cannot be passed.
    pub(crate) drop: f64,
}

impl Breakpoint {
    #[inline(always)]
    pub(crate) fn step(&self) -> f64 {
        self.slack / self.rate
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RatioTest {
    pub(crate) points: Vec<Breakpoint>,
    passed: usize,
}

impl RatioTest {
    /// The breakpoints that the last chosen step goes beyond.
    pub(crate) fn passed(&self) -> &[Breakpoint] {
        &self.points[..self.passed]
    }

    /// The breakpoint at which to stop, or none if `slope` outlasts them all.
    pub(crate) fn choose(&mut self, slope: f64, tolerance: f64) -> Option<Breakpoint> {
        self.passed = 0;
        // No step goes past a breakpoint that uses up the slope alone.
        let (mut first, mut wall) = (f64::INFINITY, f64::INFINITY);
        for point in &self.points {
            let reach = (point.slack + tolerance) / point.rate;
            first = min(first, reach);
            wall = min(wall, if point.drop >= slope { reach } else { f64::INFINITY });
        }
        self.keep_within(wall);
        if wall <= first {
            return self.points.iter().copied().reduce(|a, b| if b.rate > a.rate { b } else { a });
        }
        self.narrow(first, slope);
        self.points.sort_unstable_by(|a, b| a.step().total_cmp(&b.step()));
        let mut left = slope;
        let last = self.points.iter().position(|point| {
            left -= point.drop;
            left <= 0.0
        })?;
        let chosen = self.stable_near(last, tolerance);
        let step = chosen.step();
        self.passed = self.points[..last].partition_point(|point| point.step() < step);
        Some(chosen)
    }

    fn keep_within(&mut self, limit: f64) {
        let mut kept = 0;
        for at in 0..self.points.len() {
            let point = self.points[at];
            self.points[kept] = point;
            kept += usize::from(point.slack <= limit * point.rate);
        }
        self.points.truncate(kept);
    }

    /// Spares the sort most of a long list, by finding a step that surely uses up the slope.
    fn narrow(&mut self, first: f64, slope: f64) {
        let mut limit = first;
        while self.points.len() > 16 {
            let (mut drop, mut next) = (0.0, f64::INFINITY);
            for point in &self.points {
                let step = point.step();
                drop += if step <= limit { point.drop } else { 0.0 };
                next = min(next, if step <= limit { f64::INFINITY } else { step });
            }
            if drop >= slope {
                return self.keep_within(limit * (1.0 + 1e-9));
            }
            if next == f64::INFINITY {
                return;
            }
            limit = 4.0 * next;
        }
    }

    /// Of the sorted breakpoints, a large pivot that ties with `last` or comes before it.
    fn stable_near(&self, last: usize, tolerance: f64) -> Breakpoint {
        let (before, after) = self.points.split_at(last);
        let mut best = after[0];
        let mut reach = f64::INFINITY;
        for point in after {
            if point.slack > reach * point.rate {
                break;
            }
            reach = min(reach, (point.slack + tolerance) / point.rate);
            best = if point.rate > best.rate { *point } else { best };
        }
        let step = after[0].step();
        let mut largest = 0.0;
        for point in before {
            largest = max(largest, point.rate);
            if point.rate > best.rate && point.slack + tolerance >= step * point.rate {
                best = *point;
            }
        }
        let wanted = STABLE_SHARE * min(largest, 10.0);
        if best.rate >= wanted {
            return best;
        }
        before.iter().rev().copied().find(|point| point.rate >= wanted).unwrap_or(best)
    }
}
