//! Small graphs with every feature, and all their paths.

use fastrand::Rng;
use gomory_core::Bounds;
use gomory_paths::{Graph, RankOne, Resource, Rule};

/// An amount: its uses, its windows, and whether it waits.
type Amount = (Vec<f64>, Vec<Bounds>, bool);

/// A run of marked arcs, of which there may be two. Each second one costs `fee`.
#[derive(Clone)]
struct Streak {
    marked: Vec<bool>,
    fee: f64,
    is_reversible: bool,
}

impl Rule for Streak {
    type State = u8;

    fn start(&self) -> u8 {
        0
    }

    fn extend(&self, &run: &u8, arc: usize) -> Option<(u8, f64)> {
        let run = if self.marked[arc] { run + 1 } else { 0 };
        (run < 3).then_some((run, if run == 2 { self.fee } else { 0.0 }))
    }

    fn dominates(&self, one: &u8, other: &u8) -> Option<f64> {
        (one <= other).then_some(if one == other { 0.0 } else { self.fee.abs() })
    }

    fn least_cost(&self) -> f64 {
        if self.fee < 0.0 { f64::NEG_INFINITY } else { 0.0 }
    }

    fn end(&self) -> Option<u8> {
        self.is_reversible.then_some(0)
    }

    fn extend_back(&self, run: &u8, arc: usize) -> Option<(u8, f64)> {
        self.extend(run, arc)
    }

    fn join(&self, &one: &u8, &other: &u8) -> Option<f64> {
        (one + other < 3).then_some(if one * other == 1 { self.fee } else { 0.0 })
    }
}

pub(crate) struct Case {
    sink: usize,
    arcs: Vec<(usize, usize, f64)>,
    items: Vec<Option<usize>>,
    amounts: Vec<Amount>,
    streak: Option<Streak>,
    has_test: bool,
}

fn passes(arcs: &[usize]) -> bool {
    !arcs.iter().sum::<usize>().is_multiple_of(3)
}

impl Case {
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let (is_symmetric, is_acyclic) =
            [(true, false), (false, true), (false, false)][rng.usize(..3)];
        let is_wide = rng.u8(..8) == 0 && !is_symmetric;
        let count = if is_wide { 13 } else { rng.usize(2..8) };
        let sink = if is_symmetric || rng.bool() { 0 } else { count - 1 };
        let inner = |vertex: usize| vertex != 0 && vertex != sink;
        let item = |vertex| {
            (inner(vertex) && rng.u8(..6) > 0).then(|| vertex - usize::from(rng.u8(..6) == 0))
        };
        let items: Vec<_> = (0..count).map(item).collect();
        let mut arcs = Vec::new();
        for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            // Every cycle holds an item, so that paths are finitely many.
            let is_free = inner(i) && inner(j) && items[i].is_none() && items[j].is_none();
            let is_out = (is_free && (is_symmetric || j <= i)) || (is_acyclic && j <= i && j != 0);
            if is_out || (is_symmetric && j <= i) || rng.u8(..10) < if is_wide { 7 } else { 2 } {
                continue;
            }
            let cost = f64::from(rng.i8(-6..10));
            arcs.push((i, j, cost));
            if is_symmetric || rng.u8(..12) == 0 {
                arcs.push(if is_symmetric { (j, i, cost) } else { (i, j, cost - 1.0) });
            }
        }
        let amount = |rng: &mut Rng| {
            let (kind, scale) =
                (if is_symmetric { 0 } else { rng.u8(..4) }, [1.0, 1e9, 0.25][rng.usize(..3)]);
            let demands: Vec<_> = (0..count).map(|_| rng.i8(0..5)).collect();
            let used = |&(_, j, _): &(_, usize, _)| match kind {
                0 => demands[j],
                1 => rng.i8(0..6),
                _ => rng.i8(-3..6),
            };
            let uses = arcs.iter().map(used).map(|it| scale * f64::from(it)).collect();
            let capacity = f64::from(rng.u8(3..16));
            let window = |vertex| match f64::from(rng.i8(-2..8)) {
                _ if kind == 0 || vertex == 0 => [0.0, capacity],
                lower => {
                    [lower - f64::from(kind), [lower + capacity, f64::INFINITY][rng.usize(..5) / 4]]
                }
            };
            let windows =
                (0..count).map(window).map(|[a, b]| Bounds::between(scale * a, scale * b));
            (uses, windows.collect(), kind < 3)
        };
        let amounts = (0..rng.usize(..4)).map(|_| amount(rng)).collect();
        let streak = (rng.u8(..4) == 0).then(|| Streak {
            marked: arcs.iter().map(|_| rng.bool()).collect(),
            fee: f64::from(rng.i8(-2..5)),
            is_reversible: rng.bool(),
        });
        Self { sink, arcs, items, amounts, streak, has_test: rng.u8(..10) == 0 }
    }

    pub(crate) fn graph(&self) -> Graph {
        let mut graph = Graph::from_arcs(self.items.len(), 0, self.sink, self.arcs.iter().copied());
        for (vertex, item) in self.items.iter().enumerate() {
            item.iter().for_each(|&item| graph.set_item(vertex, item));
        }
        for (uses, windows, waits) in self.amounts.iter().cloned() {
            graph.add_resource(if waits {
                Resource::time(uses, windows)
            } else {
                Resource::level(uses, windows)
            });
        }
        self.streak.iter().for_each(|streak| graph.add_rule(streak.clone()));
        if self.has_test {
            graph.set_test(passes);
        }
        graph
    }

    pub(crate) fn items_of(&self, arcs: &[usize]) -> impl Iterator<Item = usize> {
        arcs.iter().filter_map(|&arc| self.items[self.arcs[arc].1])
    }

    /// Prices that mostly keep a symmetric graph so.
    pub(crate) fn prices(&self, rng: &mut Rng) -> Vec<f64> {
        let duals: Vec<_> = self.items.iter().map(|_| f64::from(rng.i8(-1..4))).collect();
        let mut prices: Vec<_> =
            self.arcs.iter().map(|&(i, j, cost)| cost - duals[i] - duals[j]).collect();
        prices.get_mut(rng.usize(..60)).into_iter().for_each(|price| *price = f64::INFINITY);
        prices
    }

    pub(crate) fn cut(&self, rng: &mut Rng) -> (RankOne, f64) {
        let (denominator, count) = (rng.u8(2..6), self.items.len());
        let members: Vec<_> =
            (0..3).map(|_| (rng.usize(..count), rng.u8(1..denominator))).collect();
        let cut = RankOne::new(members, denominator).unwrap();
        let cut = if rng.bool() { cut } else { cut.remembering((0..count).filter(|_| rng.bool())) };
        (cut, f64::from(rng.u8(..4)) / 2.0)
    }

    /// Every path, in ascending order, with what the rule adds to its cost.
    pub(crate) fn paths(&self) -> Vec<(Vec<usize>, f64)> {
        let mut all = Vec::new();
        self.grow(0, &mut Vec::new(), (&vec![0.0; self.amounts.len()], 0, 0.0), &mut all);
        all
    }

    fn grow(
        &self,
        at: usize,
        path: &mut Vec<usize>,
        (amounts, run, extra): (&[f64], u8, f64),
        all: &mut Vec<(Vec<usize>, f64)>,
    ) {
        for (arc, &(_, head, _)) in self.arcs.iter().enumerate().filter(|it| it.1.0 == at) {
            let advance = |((uses, windows, waits), amount): (&Amount, &f64)| {
                let (amount, window) = (amount + uses[arc], windows[head]);
                let amount = if *waits { amount.max(window.lower) } else { amount };
                (window.lower <= amount && amount <= window.upper).then_some(amount)
            };
            let next: Option<Vec<f64>> = self.amounts.iter().zip(amounts).map(advance).collect();
            let streak = self.streak.as_ref().map_or(Some((0, 0.0)), |it| it.extend(&run, arc));
            let is_new = self.items_of(path).all(|item| Some(item) != self.items[head]);
            let (Some(next), Some((run, fee)), true) = (next, streak, is_new) else { continue };
            path.push(arc);
            if head == self.sink && (!self.has_test || passes(path)) {
                all.push((path.clone(), extra + fee));
            } else if head != self.sink && head != 0 {
                self.grow(head, path, (&next, run, extra + fee), all);
            }
            path.pop();
        }
    }
}
