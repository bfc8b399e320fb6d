//! The longest shift of a route that may wait, and may start as late as its windows allow.

use gomory_branch_price::paths::Rule;

pub(super) struct Shift {
    pub(super) longest: i64,
    pub(super) hours: [i64; 2],
    /// For each arc, its duration and the windows at its two ends.
    pub(super) legs: Vec<(i64, [[i64; 2]; 2])>,
}

/// A part of a route, which begun at `t` ends at the later of `t + busy` and `earliest_end`.
#[derive(Clone, Copy)]
pub(super) struct Part {
    busy: i64,
    earliest_end: i64,
    latest_start: i64,
}

impl Part {
    fn at([ready, due]: [i64; 2]) -> Self {
        Self { busy: 0, earliest_end: ready, latest_start: due }
    }
}

impl Shift {
    /// Two parts with a leg between them, unless they take too long.
    fn chain(&self, first: Part, leg: i64, second: Part) -> Option<Part> {
        let part = Part {
            busy: first.busy + leg + second.busy,
            earliest_end: second.earliest_end.max(first.earliest_end + leg + second.busy),
            latest_start: first.latest_start.min(second.latest_start - leg - first.busy),
        };
        (part.busy.max(part.earliest_end - part.latest_start) <= self.longest).then_some(part)
    }
}

impl Rule for Shift {
    type State = Part;

    fn start(&self) -> Part {
        Part::at(self.hours)
    }

    fn extend(&self, &part: &Part, arc: usize) -> Option<(Part, f64)> {
        let (leg, [_, head]) = self.legs[arc];
        Some((self.chain(part, leg, Part::at(head))?, 0.0))
    }

    fn dominates(&self, one: &Part, other: &Part) -> Option<f64> {
        let is_sooner = one.busy <= other.busy && one.earliest_end <= other.earliest_end;
        (is_sooner && one.latest_start >= other.latest_start).then_some(0.0)
    }

    fn least_cost(&self) -> f64 {
        0.0
    }

    fn end(&self) -> Option<Part> {
        Some(Part::at(self.hours))
    }

    fn extend_back(&self, &part: &Part, arc: usize) -> Option<(Part, f64)> {
        let (leg, [tail, _]) = self.legs[arc];
        Some((self.chain(Part::at(tail), leg, part)?, 0.0))
    }

    fn join(&self, &forward: &Part, &backward: &Part) -> Option<f64> {
        self.chain(forward, 0, backward).map(|_| 0.0)
    }
}
