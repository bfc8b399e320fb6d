//! Sums over the paths of a solution, of which cuts and branching decisions are made.

use std::sync::Arc;

use gomory_paths::Rule;

use super::engine::Walk;
use super::{Error, NO_ITEM, PathModel};

/// The highest item that a graph can have.
const MOST_ITEM: usize = 1 << 24;

/// Something that each path counts towards.
#[derive(Clone, Debug, PartialEq)]
pub struct Sum(pub(super) Arc<Kind>);

#[derive(Debug, PartialEq)]
pub(super) enum Kind {
    /// Sorted by graph and arc.
    Arcs(Vec<((usize, usize), f64)>),
    Boundary(Vec<bool>),
    /// The arcs from one item to another, and whether those back count too.
    Step([u32; 2], bool),
    Together([u32; 2]),
    /// Those of one graph, or all.
    Paths(Option<usize>),
    /// The paths of a graph that begin with these arcs.
    Prefix(usize, Vec<u32>),
}

impl Sum {
    /// The uses of arcs. Each term is a graph, an arc and a coefficient.
    pub fn arcs(terms: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let mut terms: Vec<_> =
            terms.into_iter().map(|(graph, arc, it)| ((graph, arc), it)).collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
            later.0 == first.0
        });
        Kind::Arcs(terms).into()
    }

    /// The arcs into and out of a set of items, in all graphs: twice the number of times that
    /// paths enter it.
    #[doc(alias = "capacity cut", alias = "cutset")]
    pub fn boundary(items: impl IntoIterator<Item = usize>) -> Self {
        let mut inside = Vec::new();
        for item in items.into_iter().filter(|&item| item <= MOST_ITEM) {
            inside.resize(inside.len().max(item + 1), false);
            inside[item] = true;
        }
        Kind::Boundary(inside).into()
    }

    /// The paths that visit both items. Labels run forward only while it has a price.
    #[doc(alias = "Ryan-Foster")]
    pub fn together(one: usize, other: usize) -> Self {
        Kind::Together([one, other].map(|item| item.min(MOST_ITEM + 1) as u32)).into()
    }

    /// The paths of a graph.
    pub fn paths(graph: usize) -> Self {
        Kind::Paths(Some(graph)).into()
    }

    pub(super) fn validate(&self, model: &PathModel) -> Result<(), Error> {
        match &*self.0 {
            Kind::Arcs(terms) => terms
                .iter()
                .try_for_each(|&((graph, arc), it)| model.check_term(graph, Some(arc), it)),
            Kind::Paths(Some(graph)) => model.check_term(*graph, None, 0.0),
            _ => Ok(()),
        }
    }
}

impl From<Kind> for Sum {
    fn from(kind: Kind) -> Self {
        Self(Arc::new(kind))
    }
}

#[inline]
fn is_in(inside: &[bool], item: u32) -> bool {
    inside.get(item as usize).is_some_and(|&is_in| is_in)
}

impl Kind {
    /// Whether an arc between these items counts, in a sum that goes by items.
    #[inline]
    pub(super) fn counts(&self, [tail, head]: [u32; 2]) -> bool {
        match self {
            Self::Boundary(inside) => is_in(inside, tail) != is_in(inside, head),
            Self::Step(ends, is_edge) => {
                *ends == [tail, head] || (*is_edge && *ends == [head, tail])
            }
            _ => false,
        }
    }

    pub(super) fn entry(&self, walk: &Walk) -> f64 {
        match self {
            Self::Arcs(terms) => {
                let find = |&arc: &u32| {
                    terms.binary_search_by_key(&(walk.graph, arc as usize), |term| term.0).ok()
                };
                walk.arcs().iter().filter_map(find).map(|at| terms[at].1).sum()
            }
            Self::Boundary(_) | Self::Step(..) => {
                walk.steps().filter(|&it| self.counts(it)).count() as f64
            }
            Self::Together(pair) => pair.iter().all(|item| walk.heads().contains(item)).into(),
            Self::Paths(graph) => graph.is_none_or(|graph| graph == walk.graph).into(),
            Self::Prefix(graph, arcs) => {
                (*graph == walk.graph && walk.arcs().starts_with(arcs)).into()
            }
        }
    }

    /// A number for an arc, such that paths with the same numbers and items have the same entry.
    pub(super) fn tag(&self, graph: usize, arc: usize, ends: [u32; 2]) -> f64 {
        match self {
            Self::Arcs(terms) => terms
                .binary_search_by_key(&(graph, arc), |term| term.0)
                .map_or(0.0, |at| terms[at].1),
            Self::Prefix(own, _) if *own == graph => arc as f64 + 1.0,
            _ => self.counts(ends).into(),
        }
    }

    pub(super) fn describe(&self) -> String {
        let name =
            |item: u32| if item == NO_ITEM { "no item".into() } else { format!("item {item}") };
        match *self {
            Self::Step([one, other], _) => {
                format!("the arcs between {} and {}", name(one), name(other))
            }
            Self::Together([one, other]) => format!("the paths with items {one} and {other}"),
            Self::Paths(Some(graph)) => format!("the paths of graph {graph}"),
            Self::Paths(None) => "the number of paths".into(),
            Self::Prefix(graph, ref arcs) => {
                format!("the paths of graph {graph} that begin {arcs:?}")
            }
            Self::Arcs(_) | Self::Boundary(_) => "a sum of arcs".into(),
        }
    }
}

/// A sum that arcs alone cannot price, as a rule that charges a path once it counts.
pub(super) struct Charge<'a> {
    pub(super) kind: &'a Kind,
    /// The items at the ends of each arc.
    pub(super) ends: &'a [[u32; 2]],
    /// Infinite if no path may count.
    pub(super) price: f64,
}

/// The state of a path that is charged already, or never will be.
const OVER: u32 = u32::MAX;

impl Rule for Charge<'_> {
    /// Which of the pair it has visited, as bits, or how much of the prefix it has followed.
    type State = u32;

    fn start(&self) -> u32 {
        0
    }

    fn extend(&self, &state: &u32, arc: usize) -> Option<(u32, f64)> {
        let (next, goal) = match self.kind {
            _ if state == OVER => return Some((OVER, 0.0)),
            Kind::Together([one, other]) => {
                let head = self.ends[arc][1];
                (state | u32::from(head == *one) | u32::from(head == *other) << 1, 3)
            }
            Kind::Prefix(_, arcs) if arcs[state as usize] as usize == arc => {
                (state + 1, arcs.len() as u32)
            }
            _ => return Some((OVER, 0.0)),
        };
        if next == goal {
            self.price.is_finite().then_some((OVER, self.price))
        } else {
            Some((next, 0.0))
        }
    }

    fn dominates(&self, &one: &u32, &other: &u32) -> Option<f64> {
        // Whether every way on that charges the first state also charges the second.
        let implies = |first: u32, second: u32| {
            let is_pair = matches!(self.kind, Kind::Together(_));
            first == second || first == OVER || (is_pair && second != OVER && first & !second == 0)
        };
        let is_free = if self.price > 0.0 { implies(one, other) } else { implies(other, one) };
        if is_free { Some(0.0) } else { Some(self.price.abs()).filter(|it| it.is_finite()) }
    }

    fn least_cost(&self) -> f64 {
        self.price.min(0.0)
    }
}
