//! Branching and diving. Each decision is a row on a sum, so that pricing obeys it by its price.
//!
//! The sums are tried from coarse to fine: counts of paths and steps between items, single arcs,
//! pairs of items, and at last the beginnings of paths, which tell all paths apart.

use std::collections::BTreeMap;
use std::rc::Rc;

use gomory_core::{Bounds, Col, Monitor};
use gomory_master::diving::{self, is_fractional};

use super::engine::{Engine, Line, Node, Point, Scope, Walk};
use super::sum::Kind;
use super::{Solution, Sum};
use crate::{Branching, Candidate, Pseudocosts, Rounded, Rounding, Side, Solved};

/// The candidates that are tried without pricing and with it: near the root, and deeper.
const STAGES: [[usize; 2]; 2] = [[24, 3], [12, 2]];
const LISTED_STAGES: [usize; 2] = [10, 1];
const NEAR_ROOT: usize = 3;

/// What is branched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Key {
    Own(usize),
    Written(usize),
    Paths(Option<usize>),
    Step([u32; 2]),
    Arc(usize, u32),
    Pair([u32; 2]),
    Prefix,
}

/// A written column or a sum, and its fractional value.
pub(super) struct Split(Result<Sum, usize>, f64);

type Offered = Vec<(Candidate<Key>, Split)>;

fn offer(key: Key, subject: Result<Sum, usize>, value: f64) -> (Candidate<Key>, Split) {
    (Candidate::new(key, value - value.floor()), Split(subject, value))
}

impl Engine<'_, '_> {
    /// The fractional ones among the sums that `keys` lists for each path.
    fn fractional(&self, point: &Point, keys: impl Fn(&Walk) -> Vec<Key>) -> Offered {
        let mut totals = BTreeMap::new();
        for (walk, weight) in &point.walks {
            keys(walk).into_iter().for_each(|key| *totals.entry(key).or_insert(0.0) += weight);
        }
        let split = |(key, value): (Key, f64)| {
            let kind = match key {
                Key::Paths(graph) => Kind::Paths(graph),
                Key::Step(ends) => Kind::Step(ends, self.has_edges()),
                Key::Arc(graph, arc) => Kind::Arcs(vec![((graph, arc as usize), 1.0)]),
                Key::Pair(pair) => Kind::Together(pair),
                _ => return None,
            };
            Some(offer(key, Ok(kind.into()), value))
        };
        totals.into_iter().filter(|total| is_fractional(total.1)).filter_map(split).collect()
    }

    /// Whether a step counts in both directions.
    fn has_edges(&self) -> bool {
        self.oracles.iter().all(|oracle| oracle.is_reversible())
    }

    fn coarse(&self, point: &Point) -> Offered {
        let (has_edges, is_mixed) = (self.has_edges(), self.oracles.len() > 1);
        let mut offered = self.fractional(point, |walk| {
            let step = |[tail, head]: [u32; 2]| {
                Key::Step(if has_edges && head < tail { [head, tail] } else { [tail, head] })
            };
            let counts = [Some(Key::Paths(Some(walk.graph))), is_mixed.then_some(Key::Paths(None))];
            walk.steps().map(step).chain(counts.into_iter().flatten()).collect()
        });
        for (at, &value) in point.values.iter().enumerate() {
            if self.model.rows.is_integer(Col::new(at)) && is_fractional(value) {
                offered.push(offer(Key::Written(at), Err(at), value));
            }
        }
        offered
    }

    fn arcs(&self, point: &Point) -> Offered {
        self.fractional(point, |walk| {
            walk.arcs().iter().map(|&arc| Key::Arc(walk.graph, arc)).collect()
        })
    }

    fn pairs(&self, point: &Point) -> Offered {
        self.fractional(point, |walk| {
            let mut items: Vec<u32> = walk.items().map(|item| item as u32).collect();
            items.sort_unstable();
            items.dedup();
            let items = &items;
            (0..items.len())
                .flat_map(|at| (0..at).map(move |it| Key::Pair([items[it], items[at]])))
                .collect()
        })
    }

    /// The shortest beginning of a fractional path that a fractional number of paths share.
    fn prefix(&self, point: &Point) -> Offered {
        let walks = point.walks.iter().filter(|(_, weight)| is_fractional(*weight));
        let prefixes = walks.flat_map(|(walk, _)| {
            (1..=walk.arcs().len())
                .map(|length| Kind::Prefix(walk.graph, walk.arcs()[..length].to_vec()))
        });
        let valued = prefixes.map(Sum::from).map(|sum| (point.value(&sum), sum));
        let first = valued.filter(|(value, _)| is_fractional(*value)).take(1);
        first.map(|(value, sum)| offer(Key::Prefix, Ok(sum), value)).collect()
    }

    fn own(&mut self, point: &Point) -> Offered {
        let sums = self.ask(point, |hooks, relaxation| Some(hooks.branching.as_mut()?(relaxation)));
        let mut offered = Vec::new();
        for (at, sum) in sums.into_iter().flatten().enumerate() {
            match (sum.validate(self.model), point.value(&sum)) {
                (Err(fault), _) => self.fault = Some(fault),
                (_, value) if is_fractional(value) => {
                    offered.push(offer(Key::Own(at), Ok(sum), value))
                }
                _ => {}
            }
        }
        offered
    }
}

impl Branching for Engine<'_, '_> {
    type Key = Key;
    type Split = Split;

    fn candidates(&mut self, solved: &Solved<Self>, _: &Pseudocosts<Key>) -> Offered {
        let (point, own) = (&solved.point, self.own(&solved.point));
        if !own.is_empty() {
            return own;
        }
        let mut rules = [Self::coarse, Self::arcs, Self::pairs, Self::prefix];
        if self.options.pairs {
            rules[..3].rotate_right(1);
        }
        rules.iter().map(|rule| rule(self, point)).find(|it| !it.is_empty()).unwrap_or_default()
    }

    fn child(&mut self, node: &Node, Split(subject, value): &Split, side: Side) -> Node {
        let mut child = Node { is_root: false, ..node.clone() };
        let (floor, is_up) = (value.floor(), side == Side::Up);
        match subject {
            Err(col) if is_up => child.written[*col].lower = floor + 1.0,
            Err(col) => child.written[*col].upper = floor,
            Ok(sum) => {
                let can_forbid = match &*sum.0 {
                    Kind::Arcs(terms) => terms.iter().all(|term| term.1 > 0.0),
                    kind => !matches!(kind, Kind::Paths(_)),
                };
                let line = Line::Decision(sum.clone(), can_forbid && !is_up && floor == 0.0);
                let bounds =
                    if is_up { Bounds::at_least(floor + 1.0) } else { Bounds::at_most(floor) };
                child.decisions.push((line, bounds));
            }
        }
        child
    }

    fn accept(&mut self, solved: &Solved<Self>, _: &mut Monitor<'_>) -> Option<f64> {
        let Point { used, values, .. } = &solved.point;
        let used = used.iter().filter(|it| it.weight > 0.5);
        let paths = used.map(|it| (it.graph, it.arcs.clone(), it.weight.round()));
        let whole = |(col, &value): (Col, &f64)| {
            if self.model.rows.is_integer(col) { value.round() } else { value }
        };
        let values = self.model.rows.columns().zip(values).map(whole).collect();
        self.consider(Solution::checked(self.model, paths, values).ok()?)
    }

    fn complete(&mut self, solved: &Solved<Self>, monitor: &mut Monitor<'_>) -> Option<f64> {
        if solved.point.walks.iter().all(|(_, weight)| !is_fractional(*weight)) {
            self.accept(solved, monitor);
        } else {
            self.run_heuristic(&solved.point);
        }
        self.best.as_ref().map(Solution::objective)
    }

    fn stages(&self, solved: &Solved<Self>) -> Option<[usize; 2]> {
        Some(match solved.node.scope {
            Scope::Listed(_) => LISTED_STAGES,
            Scope::Arcs(_) => STAGES[usize::from(solved.node.decisions.len() >= NEAR_ROOT)],
        })
    }

    fn describe(&self, Split(subject, value): &Split) -> String {
        let column = |&col: &usize| self.model.rows.column_name(Col::new(col)).into_owned();
        format!("{}, at {value:.6}", subject.as_ref().map_or_else(column, |sum| sum.0.describe()))
    }

    fn bytes(&self, node: &Node) -> usize {
        // Two children share their parent's scope.
        let shared = match &node.scope {
            Scope::Arcs(open) => open.iter().map(|arcs| size_of_val(&arcs[..])).sum(),
            Scope::Listed(listed) => size_of_val(&listed[..]),
        };
        shared / 2 + size_of_val(&node.decisions[..]) + size_of_val(&node.written[..])
    }
}

impl Rounding for Engine<'_, '_> {
    fn round(
        &mut self,
        stage: &Solved<Self>,
        tabu: &[Rc<Walk>],
        _: bool,
        _: &mut Monitor<'_>,
    ) -> Rounded<Node, Rc<Walk>> {
        let elementary = stage.point.walks.iter().filter(|(walk, _)| walk.is_elementary());
        let (walks, weights): (Vec<_>, Vec<_>) = elementary.cloned().unzip();
        let Some((chosen, fixed)) = diving::round(&weights, |at| !tabu.contains(&walks[at])) else {
            return Rounded::Stuck;
        };
        let taken = fixed.into_iter().map(|(at, copies)| (walks[at].clone(), copies)).collect();
        Rounded::One(
            Node { taken, is_root: false, ..stage.node.clone() },
            Some(walks[chosen].clone()),
        )
    }
}
