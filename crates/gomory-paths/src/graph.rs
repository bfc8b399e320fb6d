//! The graph as its user states it, and the check of a path.

use std::collections::BTreeMap;
use std::sync::Arc;

use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};

use crate::rule::{AnyRule, Rule};
use crate::{Error, FORWARD, Fault, Resource};

/// The most vertices, and the highest item.
pub(crate) const MOST_VERTICES: usize = 1 << 24;

type Test = Arc<dyn Fn(&[usize]) -> bool + Send + Sync>;

/// A directed graph with a source, a sink, and the limits that a path between them must keep.
///
/// Vertices and arcs are numbered from 0, and arcs may be parallel. The source may be the sink, as
/// a depot is. A path passes through neither, and visits each [item](Self::set_item) at most once.
/// It may return to a vertex that has no item.
#[derive(Clone)]
#[doc(alias = "RCSPP", alias = "ESPPRC", alias = "SPPRC")]
pub struct Graph {
    pub(crate) vertex_count: usize,
    pub(crate) source: usize,
    pub(crate) sink: usize,
    pub(crate) ends: Vec<(usize, usize)>,
    pub(crate) costs: Vec<f64>,
    pub(crate) items: BTreeMap<usize, usize>,
    pub(crate) resources: Vec<Resource>,
    pub(crate) rules: Vec<Arc<dyn AnyRule>>,
    pub(crate) test: Option<Test>,
}

impl Graph {
    /// A graph with no arcs yet. Faults in it are reported by [`validate`](Self::validate).
    pub fn new(vertices: usize, source: usize, sink: usize) -> Self {
        let (ends, costs, items, resources, rules) = Default::default();
        let vertex_count = vertices;
        Self { vertex_count, source, sink, ends, costs, items, resources, rules, test: None }
    }

    /// A graph with these arcs, each a tail, a head and a cost.
    pub fn from_arcs(
        vertices: usize,
        source: usize,
        sink: usize,
        arcs: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let mut graph = Self::new(vertices, source, sink);
        arcs.into_iter().for_each(|(tail, head, cost)| _ = graph.add_arc(tail, head, cost));
        graph
    }

    /// A copy of a directed petgraph graph. Arcs are numbered in the order of its `edge_references`.
    pub fn from_petgraph<G>(
        graph: G,
        source: G::NodeId,
        sink: G::NodeId,
        mut cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Self
    where
        G: IntoEdgeReferences
            + NodeIndexable
            + petgraph::visit::GraphProp<EdgeType = petgraph::Directed>,
    {
        let index = |node| graph.to_index(node);
        let arc = |edge: G::EdgeRef| (index(edge.source()), index(edge.target()), cost(edge));
        let arcs = graph.edge_references().map(arc);
        Self::from_arcs(graph.node_bound(), index(source), index(sink), arcs)
    }

    /// Adds an arc, whose cost may be negative, and returns its number.
    pub fn add_arc(&mut self, tail: usize, head: usize, cost: f64) -> usize {
        self.ends.push((tail, head));
        self.costs.push(cost);
        self.ends.len() - 1
    }

    /// Says that a visit to `vertex` serves `item`, such as a customer or a flight. Several
    /// vertices may serve the same one.
    #[doc(alias = "packing set", alias = "elementary")]
    pub fn set_item(&mut self, vertex: usize, item: usize) {
        self.items.insert(vertex, item);
    }

    /// Adds a resource. Labels are ordered by the first that has a limit and never falls, so add
    /// the tightest first.
    pub fn add_resource(&mut self, resource: Resource) {
        self.resources.push(resource);
    }

    /// Adds a resource of your own.
    pub fn add_rule(&mut self, rule: impl Rule + 'static) {
        self.rules.push(Arc::new(rule));
    }

    /// Sets a last test of a whole path's arcs, for rules too odd for labels. Where it refuses the
    /// best path, an exact search must do without dominance, which is slow.
    pub fn set_test(&mut self, test: impl Fn(&[usize]) -> bool + Send + Sync + 'static) {
        self.test = Some(Arc::new(test));
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// Each vertex that serves an item, with that item.
    pub fn items(&self) -> impl Iterator<Item = (usize, usize)> {
        self.items.iter().map(|(&vertex, &item)| (vertex, item))
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> usize {
        self.ends.len()
    }

    /// The tail and the head of an arc.
    pub fn ends(&self, arc: usize) -> Option<(usize, usize)> {
        self.ends.get(arc).copied()
    }

    /// The cost of each arc.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The item that a vertex serves.
    pub fn item(&self, vertex: usize) -> Option<usize> {
        self.items.get(&vertex).copied()
    }

    /// The vertices along these arcs, with both ends.
    pub fn vertices(&self, arcs: &[usize]) -> Vec<usize> {
        let ends = || arcs.iter().filter_map(|&arc| self.ends(arc));
        ends().take(1).map(|ends| ends.0).chain(ends().map(|ends| ends.1)).collect()
    }

    /// Says what is wrong with the graph, if anything is.
    pub fn validate(&self) -> Result<(), Error> {
        let vertices = self.vertex_count;
        let check = |vertex: usize, place: &dyn Fn() -> String| {
            (vertex < vertices).then_some(()).ok_or_else(|| Error::Vertex {
                place: place(),
                vertex,
                vertices,
            })
        };
        check(self.source, &|| "the source".into())?;
        check(self.sink, &|| "the sink".into())?;
        for (arc, &(tail, head)) in self.ends.iter().enumerate() {
            check(tail.max(head), &|| format!("arc {arc}"))?;
        }
        for (&vertex, item) in &self.items {
            check(vertex, &|| format!("item {item}"))?;
            if vertex == self.source || vertex == self.sink {
                return Err(Error::Terminal(vertex));
            }
        }
        let highest = self.items.values().fold(vertices, |highest, &item| highest.max(item));
        if highest > MOST_VERTICES || self.ends.len() > i32::MAX as usize {
            return Err(Error::TooLarge);
        }
        Error::check_numbers(&self.costs, f64::is_finite, |arc| format!("the cost of arc {arc}"))?;
        self.resources.iter().enumerate().try_for_each(|(at, it)| it.validate(at, self))
    }

    /// Checks a path against every limit, and returns its cost with that of the rules.
    ///
    /// It shares nothing with the search.
    pub fn check(&self, arcs: &[usize]) -> Result<f64, Fault> {
        let mut at = self.source;
        for (place, &arc) in arcs.iter().enumerate() {
            let (tail, head) = self.ends(arc).ok_or(Fault::Broken)?;
            if tail != at || (place > 0 && (tail == self.source || tail == self.sink)) {
                return Err(Fault::Broken);
            }
            at = head;
        }
        if arcs.is_empty() || at != self.sink {
            return Err(Fault::Broken);
        }
        let mut items: Vec<_> =
            arcs.iter().filter_map(|&arc| self.item(self.ends[arc].1)).collect();
        items.sort_unstable();
        if let Some(pair) = items.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Fault::Repeat(pair[0]));
        }
        if let Some(broken) = self.resources.iter().position(|it| !it.allows(self, arcs)) {
            return Err(Fault::Resource(broken));
        }
        let cost = self.cost_of(arcs)?;
        if self.test.as_ref().is_none_or(|test| test(arcs)) { Ok(cost) } else { Err(Fault::Test) }
    }

    /// The cost of the arcs and of the rules.
    pub(crate) fn cost_of(&self, arcs: &[usize]) -> Result<f64, Fault> {
        let mut cost = arcs.iter().map(|&arc| self.costs[arc]).sum();
        for (number, rule) in self.rules.iter().enumerate() {
            let mut states = rule.states();
            states.start(FORWARD);
            for (place, &arc) in arcs.iter().enumerate() {
                cost += states.extend(FORWARD, place, arc).ok_or(Fault::Rule(number))?;
            }
            cost += states.finish(arcs.len()).ok_or(Fault::Rule(number))?;
        }
        Ok(cost)
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Graph");
        fields.field("vertices", &self.vertex_count).field("arcs", &self.ends.len());
        fields.field("source", &self.source).field("sink", &self.sink).finish_non_exhaustive()
    }
}
