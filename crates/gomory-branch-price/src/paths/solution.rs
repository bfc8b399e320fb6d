//! Solutions, and their check on the model as it was stated.

use std::collections::BTreeMap;
use std::convert::Infallible;

use gomory_core::{Bounds, Row, check};

use super::{Exhausted, PathModel};

/// The end of a solve.
pub type Outcome = gomory_core::Outcome<Solution, Exhausted, Infallible>;

/// A path with its weight in a solution.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Used {
    /// The number of its graph.
    pub graph: usize,
    /// Its arcs, in order.
    pub arcs: Vec<usize>,
    /// Its vertices, with the source and the sink.
    pub vertices: Vec<usize>,
    /// The cost of one copy.
    pub cost: f64,
    /// Its copies: whole in a solution, and any in a relaxation.
    pub weight: f64,
}

/// What a caller offers as a solution.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    paths: Vec<(usize, Vec<usize>)>,
    values: Vec<f64>,
}

impl Plan {
    /// These paths, each a graph's number and its arcs. Give a path as often as it is used.
    pub fn new(paths: impl IntoIterator<Item = (usize, Vec<usize>)>) -> Self {
        Self { paths: Vec::from_iter(paths), values: Vec::new() }
    }

    /// Gives the values of the written columns. Default: all 0.
    #[must_use]
    pub fn values(self, values: Vec<f64>) -> Self {
        Self { values, ..self }
    }

    pub(super) fn check(&self, model: &PathModel) -> Result<Solution, String> {
        let paths = self.paths.iter().map(|(graph, arcs)| (*graph, arcs.clone(), 1.0));
        let zeros = || vec![0.0; model.rows.column_count()];
        Solution::checked(
            model,
            paths,
            if self.values.is_empty() { zeros() } else { self.values.clone() },
        )
    }
}

/// Whole copies of paths, checked against their graphs and the rows.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(super) objective: f64,
    #[cfg_attr(feature = "serde", serde(skip, default = "no_bound"))]
    pub(super) bound: f64,
    pub(super) paths: Vec<Used>,
    pub(super) values: Vec<f64>,
}

#[cfg(feature = "serde")]
fn no_bound() -> f64 {
    f64::NEG_INFINITY
}

impl Solution {
    /// The cost of the paths and of the written columns.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The objective that no solution can beat. It is minus infinity if none is known.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The paths, by graph.
    pub fn paths(&self) -> &[Used] {
        &self.paths
    }

    /// The values of the written columns.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Checks paths, each a graph, its arcs and its copies, by code that the search does not use.
    pub(super) fn checked(
        model: &PathModel,
        paths: impl Iterator<Item = (usize, Vec<usize>, f64)>,
        values: Vec<f64>,
    ) -> Result<Self, String> {
        if values.len() != model.rows.column_count() {
            return Err(format!(
                "it has {} values for {} columns",
                values.len(),
                model.rows.column_count()
            ));
        }
        let mut copies = BTreeMap::new();
        paths.for_each(|(graph, arcs, count)| *copies.entry((graph, arcs)).or_insert(0.0) += count);
        let (mut whole, mut all, mut paths) = (model.with_counts(), values.clone(), Vec::new());
        let (mut columns, mut users) = (Vec::new(), BTreeMap::<_, Vec<usize>>::new());
        for ((number, arcs), weight) in copies {
            let graph = model.graph(number).ok_or(format!("there is no graph {number}"))?;
            let named = |fault| format!("in graph {number}, of the path {arcs:?}, {fault}");
            let (cost, vertices) = (graph.check(&arcs).map_err(named)?, graph.vertices(&arcs));
            let items = vertices.iter().filter_map(|&vertex| graph.item(vertex).map(Row::new));
            columns
                .push(Vec::from_iter(items.chain([model.count_row(number)]).map(|row| (row, 1.0))));
            for arc in arcs.iter().copied().map(Some).chain([None]) {
                users.entry((number, arc)).or_default().push(paths.len());
            }
            paths.push(Used { graph: number, arcs, vertices, cost, weight });
        }
        for &(row, graph, arc, value) in &model.entries {
            users
                .get(&(graph, arc))
                .into_iter()
                .flatten()
                .for_each(|&at| columns[at].push((row, value)));
        }
        for (path, entries) in paths.iter().zip(columns) {
            whole.add_column(path.cost, Bounds::NON_NEGATIVE, entries);
            all.push(path.weight);
        }
        for graph in 0..model.graphs.len() {
            whole.set_row_name(model.count_row(graph), format!("paths of graph {graph}"));
        }
        let checks = check::feasible(&whole, &all).and_then(|()| check::integral(&whole, &all));
        checks.map_err(|violation| violation.to_string())?;
        Ok(Self { objective: whole.objective(&all), bound: f64::NEG_INFINITY, paths, values })
    }
}
