//! Maximum flow when the capacities are `y + θ·d`.
//!
//! Each cut's capacity is a line in θ, and the flow f(θ) is the least of these lines, so it is
//! concave and piecewise linear. The fast methods of Gallo, Grigoriadis and Tarjan (1989) need θ
//! on the terminals' arcs alone. Here any arc may move either way, so each line costs one minimum
//! cut, started from the flow of the one before.

use gomory_core::{Clock, Limit, Monitor};

use crate::error::{finished, finite};
use crate::max_flow::{Halt, Solver, answer};
use crate::{Amount, Answer, Error, Network};

/// Lines closer than this, relative to the size of their terms, count as equal.
const TIE: f64 = 1e-12;
/// The most nodes that the cuts of one function may list together.
const MOST_LISTED: usize = 1 << 25;

/// The maximum flow f(θ) of a network whose arcs have the capacities `y + θ·d`.
#[derive(Clone, Debug)]
pub struct Parametric {
    /// Each arc's `y` and `d`.
    terms: Vec<(f64, f64)>,
    domain: (f64, f64),
    network: Network<f64>,
    solver: Solver,
}

/// An interval on which one cut is minimal, so that f(θ) is `intercept + slope·θ`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Piece {
    /// The least θ, or `None` if there is no least.
    pub from: Option<f64>,
    /// The greatest θ, or `None` if there is no greatest.
    pub to: Option<f64>,
    /// The sum of `y` over the cut.
    pub intercept: f64,
    /// The sum of `d` over the cut.
    pub slope: f64,
    /// The nodes on the source's side of the cut, in increasing order.
    pub source_side: Vec<usize>,
}

/// The largest θ at which the flow meets a requirement.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Threshold {
    /// No θ meets it.
    Never,
    /// Every θ from some point on meets it.
    Unlimited,
    /// It is still met at the end of the domain, where an arc's capacity reaches zero.
    End(f64),
    /// Beyond `theta` a cut falls short.
    Binding {
        /// The θ at which the cut's capacity equals the requirement.
        theta: f64,
        /// The nodes on the source's side of the cut, in increasing order.
        source_side: Vec<usize>,
    },
}

/// A cut's capacity as a function of θ.
struct Line {
    intercept: f64,
    slope: f64,
    /// The sum of |d|, which bounds the rounding in the slope.
    swing: f64,
    source_side: Vec<usize>,
}

impl Line {
    fn at(&self, theta: f64) -> f64 {
        self.intercept + theta * self.slope
    }

    fn is_below(&self, value: f64, theta: f64) -> bool {
        self.at(theta) < value - TIE * (self.intercept + theta.abs() * self.swing + value.abs())
    }

    fn piece(self, from: f64, to: f64) -> Piece {
        let end = |theta: f64| theta.is_finite().then_some(theta + 0.0);
        let Self { intercept, slope, source_side, .. } = self;
        Piece { from: end(from), to: end(to), intercept, slope, source_side }
    }
}

impl Parametric {
    /// The network's capacities are the `y`, and `slopes` holds each arc's `d`, of either sign.
    ///
    /// # Errors
    /// If a terminal is unknown, both are one node, or an arc has no finite slope.
    pub fn new<C: Amount>(
        network: &Network<C>,
        slopes: &[C],
        source: usize,
        sink: usize,
    ) -> Result<Self, Error> {
        if slopes.len() != network.arcs.len() {
            return Err(Error::Length { arcs: network.arcs.len(), found: slopes.len() });
        }
        let solver = Solver::new(network, source, sink)?;
        let (mut terms, mut domain) = (Vec::new(), (f64::NEG_INFINITY, f64::INFINITY));
        for (capacity, &slope) in network.capacities().zip(slopes) {
            let slope = finite("a slope", slope)?.real();
            let (y, d) = if capacity == C::UNLIMITED {
                (f64::INFINITY, 0.0)
            } else {
                (capacity.real(), slope)
            };
            if d > 0.0 {
                domain.0 = domain.0.max(-y / d + 0.0);
            } else if d < 0.0 {
                domain.1 = domain.1.min(-y / d);
            }
            terms.push((y, d));
        }
        let arcs = network.arcs.iter().map(|&(tail, head, _)| (tail, head, 0.0)).collect();
        let &Network { directed, nodes, .. } = network;
        let network = Network { directed, nodes, holes: Vec::new(), arcs };
        Ok(Self { terms, domain, network, solver })
    }

    /// The least and greatest θ at which no capacity is negative. Either may be infinite.
    pub fn domain(&self) -> (f64, f64) {
        self.domain
    }

    /// The whole of f(θ) on its domain, from left to right.
    ///
    /// # Errors
    /// If the flow is unlimited or overflows.
    pub fn pieces(&mut self) -> Result<Vec<Piece>, Error> {
        finished(self.pieces_with(&mut Monitor::default())?)
    }

    /// The whole of f(θ), under a time limit.
    ///
    /// # Errors
    /// As for [`Parametric::pieces`].
    pub fn pieces_with(&mut self, monitor: &mut Monitor<'_>) -> Result<Answer<Vec<Piece>>, Error> {
        let pieces = answer(self.trace(monitor.clock()))?;
        if let Answer::Stopped { reason, .. } = pieces {
            monitor.give_up(reason);
        }
        Ok(pieces)
    }

    /// The largest θ with f(θ) ≥ `requirement`: the ratio test of Gomory's primal method.
    ///
    /// # Errors
    /// If the requirement is not finite, or the flow is unlimited or overflows.
    pub fn largest(&mut self, requirement: f64) -> Result<Threshold, Error> {
        finished(self.largest_with(requirement, &mut Monitor::default())?)
    }

    /// The largest θ with f(θ) ≥ `requirement`, under a time limit.
    ///
    /// # Errors
    /// As for [`Parametric::largest`].
    pub fn largest_with(
        &mut self,
        requirement: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Answer<Threshold>, Error> {
        answer(self.newton(finite("a requirement", requirement)?, monitor.clock()))
    }

    /// Eisner and Severance's (1976) method. Where two known lines cross, either f reaches them,
    /// and that is a breakpoint, or the minimum cut there is a new line between the two.
    fn trace(&mut self, clock: &Clock) -> Result<Vec<Piece>, Halt> {
        let (mut from, end) = self.domain;
        let mut ahead = vec![self.tangent(end, clock)?, self.tangent(0.0, clock)?];
        let mut line = self.tangent(from, clock)?;
        let (mut pieces, mut listed) = (Vec::new(), 0);
        while let Some(next) = ahead.pop() {
            if next.slope >= line.slope - TIE * (line.swing + next.swing) {
                if next.intercept < line.intercept {
                    line = next;
                }
                continue;
            }
            let crossing = (next.intercept - line.intercept) / (line.slope - next.slope);
            let theta = finite("a breakpoint", crossing.clamp(from, end))?;
            let between = self.tangent(theta, clock)?;
            if between.is_below(line.at(theta).min(next.at(theta)), theta) {
                ahead.extend([next, between]);
            } else if from.is_finite() && !line.is_below(next.at(from), from) {
                line = next;
            } else if end.is_infinite() || next.is_below(line.at(end), end) {
                listed += line.source_side.len();
                if listed > MOST_LISTED {
                    return Err(Limit::Memory.into());
                }
                pieces.push(std::mem::replace(&mut line, next).piece(from, theta));
                from = theta;
            }
        }
        pieces.push(line.piece(from, end));
        Ok(pieces)
    }

    /// Newton's iteration from the right: f lies below each tangent, so no root is passed.
    fn newton(&mut self, requirement: f64, clock: &Clock) -> Result<Threshold, Halt> {
        let (start, mut theta) = self.domain;
        if theta.is_infinite() {
            // Nothing shrinks, so f climbs to the least cut of arcs that do not grow.
            return match self.cut(|y, d| if d > 0.0 { f64::INFINITY } else { y }, clock) {
                Ok(line) if line.is_below(requirement, 0.0) => Ok(Threshold::Never),
                Ok(_) | Err(Halt::Failed(Error::Unlimited)) => Ok(Threshold::Unlimited),
                Err(halt) => Err(halt),
            };
        }
        let mut threshold = Threshold::End(theta);
        loop {
            let line = self.tangent(theta, clock)?;
            if !line.is_below(requirement, theta) {
                return Ok(threshold);
            }
            if line.slope >= 0.0 || start.is_finite() && line.is_below(requirement, start) {
                return Ok(Threshold::Never);
            }
            theta = finite("θ", ((requirement - line.intercept) / line.slope).max(start) + 0.0)?;
            threshold = Threshold::Binding { theta, source_side: line.source_side };
        }
    }

    /// The line of a minimum cut at θ. At infinity, a line of the slope that f has there.
    fn tangent(&mut self, theta: f64, clock: &Clock) -> Result<Line, Halt> {
        if theta.is_finite() {
            self.cut(|y, d| (y + theta * d).max(0.0), clock)
        } else {
            self.cut(|y, d| if y.is_finite() { d.abs() } else { y }, clock)
        }
    }

    fn cut(&mut self, capacity: impl Fn(f64, f64) -> f64, clock: &Clock) -> Result<Line, Halt> {
        for (arc, &(y, d)) in self.network.arcs.iter_mut().zip(&self.terms) {
            arc.2 = capacity(y, d);
        }
        let flow = self.solver.flow(&self.network, clock)?;
        let source_side = flow.cut().source_side().to_vec();
        let mut line = Line { intercept: 0.0, slope: 0.0, swing: 0.0, source_side };
        for &(y, d) in flow.cut().arcs().iter().map(|&arc| &self.terms[arc]) {
            line.intercept += y;
            line.slope += d;
            line.swing += d.abs();
        }
        if (line.intercept + line.swing).is_finite() {
            Ok(line)
        } else {
            Err(Error::Overflow.into())
        }
    }
}
