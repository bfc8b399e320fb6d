//! What `maxflow` and `cuttree` share: numbers and nodes in the terms of the file.

use gomory::formats::Decimal;
use gomory::formats::decimal::{self, Scale};
use gomory::formats::flow::Graph;
use serde::Serialize;

/// How capacities become the solver's numbers, and back.
pub(crate) trait Units: Copy + Send + 'static {
    type Amount: gomory::flow::Amount;

    fn amount(self, value: Decimal) -> Self::Amount;
    fn decimal(self, amount: Self::Amount) -> Decimal;
}

/// Whole numbers, by a scale that [`Graph::scale`] gave.
impl Units for Scale {
    type Amount = i64;

    fn amount(self, value: Decimal) -> i64 {
        self.units(value).expect("the graph's scale fits each of its capacities")
    }

    fn decimal(self, amount: i64) -> Decimal {
        Scale::decimal(self, amount)
    }
}

/// Floating point, for capacities with too many digits between them.
#[derive(Clone, Copy)]
pub(crate) struct Real;

impl Units for Real {
    type Amount = f64;

    fn amount(self, value: Decimal) -> f64 {
        decimal::to_f64(value)
    }

    fn decimal(self, amount: f64) -> Decimal {
        let rounded = || Decimal::from_f64_retain(amount).unwrap_or_default();
        decimal::parse(&format!("{amount:e}")).unwrap_or_else(rounded)
    }
}

/// A node in the JSON answer.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Id<'a> {
    Name(&'a str),
    Number(usize),
}

pub(crate) fn id(graph: &Graph, node: usize) -> Id<'_> {
    graph.names.get(node).map_or(Id::Number(node + 1), |name| Id::Name(name))
}

pub(crate) fn ids<'a>(graph: &'a Graph, nodes: &[usize]) -> Vec<Id<'a>> {
    nodes.iter().map(|&node| id(graph, node)).collect()
}

/// The node that an option names.
pub(crate) fn node(graph: &Graph, name: &str) -> crate::Result<usize> {
    graph.node(name).ok_or_else(|| crate::Error::problem(format!("there is no node `{name}`")))
}
