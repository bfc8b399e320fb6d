//! Questions to the subproblems and their answers, as the plain numbers that a batch carries.

use gomory_core::safe::Sum;
use gomory_core::{Bounds, Clock, Col, Limit, Point};
use gomory_master::Part;

use crate::{Plane, Reply};

/// Where the subproblems are asked, and how.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) point: Point<'a>,
    /// Whether a direction may run into huge bounds.
    pub(crate) is_lazy: bool,
    /// Whether each solve is refined.
    pub(crate) is_careful: bool,
}

impl View<'_> {
    /// Bounds at a point, or what is left of them along a direction.
    pub(crate) fn of(self, bounds: Bounds) -> Bounds {
        match self.point.is_direction() {
            false => bounds,
            true if self.is_lazy => bounds.without_huge().recession(),
            true => bounds.recession(),
        }
    }
}

/// One or more subproblems, in minimising terms.
pub(crate) trait Member: Send {
    /// Solves them. With a `serial`, the duals behind the reply are kept under that number.
    fn evaluate(&mut self, view: View<'_>, serial: Option<u64>, clock: &Clock) -> Reply;

    /// Solves them, checks the values on the original rows, and returns their cost.
    fn values(&mut self, _point: Point<'_>, _out: Option<&mut Vec<f64>>) -> Option<Sum> {
        None
    }

    /// Sums the kept duals with these weights, checks them on the original columns, and returns
    /// the plane that they prove. Costs count `cost_weight` times: 1, or 0 for a Farkas ray.
    /// The positive terms of column `j`'s slope are at `2j`, and the negative ones at `2j + 1`.
    fn duals(
        &mut self,
        _weights: &[Weight],
        _cost_weight: f64,
        _out: Option<&mut Vec<f64>>,
    ) -> Option<Plane> {
        None
    }
}

/// The master's multiplier on one cut, as seen by one part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weight {
    pub(crate) serial: u64,
    pub(crate) is_feasibility: bool,
    pub(crate) weight: f64,
}

/// What the leader asks. The first three numbers are the kind, a flag and a parameter.
pub(crate) enum Question<'a> {
    Evaluate {
        view: View<'a>,
        serial: Option<u64>,
    },
    /// The answer is the cost, with the size of its terms as the one slope.
    Values {
        point: Point<'a>,
        details: bool,
    },
    /// Five numbers for each cut: its first part, its end, its serial, its kind and its weight.
    Duals {
        cuts: &'a [f64],
        cost_weight: f64,
        details: bool,
    },
}

impl<'a> Question<'a> {
    pub(crate) fn encode(&self) -> Vec<f64> {
        let (head, body) = match *self {
            Self::Evaluate { view: View { point, is_lazy, is_careful }, serial } => {
                let kind = 4 + u8::from(is_lazy) + 2 * u8::from(is_careful);
                let serial = serial.map_or(-1.0, |n| n as f64);
                ([kind.into(), point.bound_weight(), serial], point.as_slice())
            }
            Self::Values { point, details } => {
                ([1.0, point.bound_weight(), details.into()], point.as_slice())
            }
            Self::Duals { cuts, cost_weight, details } => {
                ([2.0, cost_weight, details.into()], cuts)
            }
        };
        [&head, body].concat()
    }

    fn decode(numbers: &'a [f64]) -> Self {
        let (flag, parameter, body) = (numbers[1], numbers[2], &numbers[3..]);
        let point = if flag == 0.0 { Point::along(body) } else { Point::at(body) };
        match numbers[0] as u8 {
            1 => Self::Values { point, details: parameter > 0.0 },
            2 => Self::Duals { cuts: body, cost_weight: flag, details: parameter > 0.0 },
            kind => Self::Evaluate {
                view: View { point, is_lazy: kind & 1 != 0, is_careful: kind & 2 != 0 },
                serial: (parameter >= 0.0).then_some(parameter as u64),
            },
        }
    }
}

const LIMITS: [Limit; 6] =
    [Limit::Numerical, Limit::Time, Limit::Cancelled, Limit::Work, Limit::Memory, Limit::Heuristic];

/// Writes the kind, the constant, the number of slopes, and each slope with its column.
fn write(reply: &Reply, out: &mut Vec<f64>) {
    let (kind, plane) = match reply {
        Reply::Cost(plane) => (0, plane),
        Reply::Infeasible(plane) => (1, plane),
        Reply::Unbounded => (2, &Plane::default()),
        Reply::Stopped(limit) => {
            (3 + LIMITS.iter().position(|known| known == limit).unwrap_or(0), &Plane::default())
        }
    };
    out.extend([kind as f64, plane.constant, plane.slopes.len() as f64]);
    out.extend(plane.slopes.iter().flat_map(|(col, slope)| [col.index() as f64, slope]));
}

/// A part's reply, and the values or duals that follow it.
pub(crate) fn read(numbers: &[f64]) -> (Reply, &[f64]) {
    let (slopes, rest) = numbers[3..].split_at(2 * numbers[2] as usize);
    let slopes = slopes.chunks(2).map(|pair| (Col::new(pair[0] as usize), pair[1]));
    let reply = match numbers[0] as usize {
        0 => Reply::Cost(Plane::new(numbers[1], slopes)),
        1 => Reply::Infeasible(Plane::new(numbers[1], slopes)),
        2 => Reply::Unbounded,
        kind => Reply::Stopped(LIMITS[kind - 3]),
    };
    (reply, rest)
}

/// Consecutive subproblems that answer as one part of the batch.
pub(crate) struct Bundle<M> {
    pub(crate) number: usize,
    pub(crate) members: Vec<M>,
    /// The limit that was reached before the members were built, if any.
    pub(crate) missed: Option<Limit>,
}

impl<M: Member> Bundle<M> {
    /// The sum of the members' planes, or the first member's reason why there is none.
    fn evaluate(&mut self, view: View<'_>, serial: Option<u64>, clock: &Clock) -> Reply {
        let (mut planes, mut is_unbounded) = (Vec::new(), false);
        for member in &mut self.members {
            match member.evaluate(view, serial, clock) {
                Reply::Cost(plane) => planes.push(plane),
                Reply::Unbounded => is_unbounded = true,
                other => return other,
            }
        }
        if is_unbounded { Reply::Unbounded } else { Reply::Cost(Plane::sum(&planes)) }
    }
}

impl<M: Member> Part for Bundle<M> {
    fn answer(&mut self, question: &[f64], out: &mut Vec<f64>, clock: &Clock) {
        if let Some(limit) = self.missed {
            return write(&Reply::Stopped(limit), out);
        }
        let mut rest = Vec::new();
        let planes: Option<Vec<Plane>> = match Question::decode(question) {
            Question::Evaluate { view, serial } => {
                return write(&self.evaluate(view, serial, clock), out);
            }
            Question::Values { point, details } => {
                let cost = |member: &mut M| member.values(point, details.then_some(&mut rest));
                let plane = |cost: Sum| Plane::new(cost.value(), [(Col::new(0), cost.size())]);
                self.members.iter_mut().map(cost).map(|cost| cost.map(plane)).collect()
            }
            Question::Duals { cuts, cost_weight, details } => {
                let mine = |cut: &&[f64]| (cut[0]..cut[1]).contains(&(self.number as f64));
                let weight = |cut: &[f64]| Weight {
                    serial: cut[2] as u64,
                    is_feasibility: cut[3] > 0.0,
                    weight: cut[4],
                };
                let weights: Vec<Weight> = cuts.chunks(5).filter(mine).map(weight).collect();
                let plane = |member: &mut M| {
                    member.duals(&weights, cost_weight, details.then_some(&mut rest))
                };
                self.members.iter_mut().map(plane).collect()
            }
        };
        let sum = |planes: Vec<Plane>| Reply::Cost(Plane::sum(&planes));
        write(&planes.map_or(Reply::Stopped(Limit::Numerical), sum), out);
        out.append(&mut rest);
    }
}
