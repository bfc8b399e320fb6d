//! The model as its user states it.

use gomory_core::{Bounds, Model, ModelError, Row, Sense};
use gomory_paths::Graph;

/// Why a path model has no outcome.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The linking rows state no program.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The master refused a column.
    #[error(transparent)]
    Master(#[from] gomory_master::Error),
    /// A graph cannot be used.
    #[error("graph {graph}: {source}")]
    Graph {
        /// The number that [`PathModel::add_graph`] gave it.
        graph: usize,
        /// What is wrong.
        source: gomory_paths::Error,
    },
    /// The model, or a row from a hook, says something that cannot be used.
    #[error("{0}")]
    Invalid(String),
    /// The plan to start from is no solution.
    #[error("the plan to start from is no solution: {0}")]
    Start(String),
    /// The relaxation has no least cost, so the problem is unbounded or has no solution.
    #[error("the relaxation is unbounded; limit the number of paths and the written columns")]
    Unbounded,
}

/// Linking rows, and graphs whose paths are to satisfy them at the least cost.
///
/// A visit to [item](Graph::set_item) `i` adds 1 to row `i`. Where that row allows one visit at
/// most, the solver derives rank-1 cuts from it.
#[derive(Clone, Debug)]
#[doc(alias = "VRPSolver", alias = "set partitioning")]
pub struct PathModel {
    pub(super) rows: Model,
    pub(super) graphs: Vec<(Graph, Bounds)>,
    /// A row, a graph, an arc or else the whole path, and the coefficient.
    pub(super) entries: Vec<(Row, usize, Option<usize>, f64)>,
    pub(super) step: f64,
}

impl PathModel {
    /// A model with the rows of `rows`, which must minimise, and with its columns if it has any,
    /// such as penalties for what is left uncovered.
    pub fn new(rows: Model) -> Self {
        Self { rows, graphs: Vec::new(), entries: Vec::new(), step: 0.0 }
    }

    /// Adds a graph in which the number of paths lies within `count`, and returns its number.
    pub fn add_graph(&mut self, graph: Graph, count: Bounds) -> usize {
        let lower = if count.lower < 0.0 { 0.0 } else { count.lower.ceil() };
        self.graphs.push((graph, Bounds::between(lower, count.upper.floor())));
        self.graphs.len() - 1
    }

    /// Adds `value` to a row each time that a path uses an arc.
    pub fn add_entry(&mut self, row: Row, graph: usize, arc: usize, value: f64) {
        self.entries.push((row, graph, Some(arc), value));
    }

    /// Adds `value` to a row for each path of a graph, as for a limit on the whole fleet.
    pub fn add_path_entry(&mut self, row: Row, graph: usize, value: f64) {
        self.entries.push((row, graph, None, value));
    }

    /// Promises that solutions cost whole multiples of `step`, so that bounds round up. The
    /// constant of the objective is not counted. A solution that breaks the promise is an error.
    pub fn set_cost_step(&mut self, step: f64) {
        self.step = if step.is_finite() { step.abs() } else { 0.0 };
    }

    /// One of the graphs.
    pub fn graph(&self, graph: usize) -> Option<&Graph> {
        self.graphs.get(graph).map(|(graph, _)| graph)
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        self.rows.validate()?;
        let refuse = |fault: String| Err(Error::Invalid(fault));
        if self.rows.sense() != Sense::Minimize {
            return refuse("a path model must minimise; negate the costs".into());
        }
        if self.rows.disjunctions().len() > 0 {
            return refuse("a path model cannot hold disjunctions".into());
        }
        for (number, (graph, count)) in self.graphs.iter().enumerate() {
            graph.validate().map_err(|source| Error::Graph { graph: number, source })?;
            if !count.is_valid() {
                let Bounds { lower, upper } = count;
                return refuse(format!("graph {number} cannot have from {lower} to {upper} paths"));
            }
            if let Some((_, item)) = graph.items().find(|&(_, item)| item >= self.rows.row_count())
            {
                return refuse(format!("graph {number} has item {item}, and there is no such row"));
            }
        }
        for &(row, graph, arc, value) in &self.entries {
            if row.index() >= self.rows.row_count() {
                return refuse(format!("an entry is in row {}, which does not exist", row.index()));
            }
            self.check_term(graph, arc, value)?;
        }
        Ok(())
    }

    /// Refuses a coefficient that is no number, or that belongs to no arc or graph.
    pub(super) fn check_term(
        &self,
        graph: usize,
        arc: Option<usize>,
        value: f64,
    ) -> Result<(), Error> {
        let fault = match (self.graph(graph), arc) {
            (None, _) => format!("names graph {graph}, which does not exist"),
            (Some(it), Some(arc)) if arc >= it.arc_count() => {
                format!("names arc {arc} of graph {graph}, which does not exist")
            }
            _ if !value.is_finite() => format!("cannot be {value}"),
            _ => return Ok(()),
        };
        Err(Error::Invalid(format!("an entry {fault}")))
    }

    /// The row that counts the paths of a graph.
    pub(super) fn count_row(&self, graph: usize) -> Row {
        Row::new(self.rows.row_count() + graph)
    }

    /// The linking rows, and then those that count the paths.
    pub(super) fn with_counts(&self) -> Model {
        let mut model = self.rows.clone();
        self.graphs.iter().for_each(|&(_, count)| _ = model.add_row(count, []));
        model
    }

    /// For each row, whether a solution visits its item at most once.
    pub(super) fn packing(&self) -> Vec<bool> {
        let rows = &self.rows;
        let mut packing: Vec<_> = rows.rows().map(|row| rows.row_bounds(row).upper < 2.0).collect();
        for (row, col, entry) in rows.entries() {
            packing[row.index()] &= entry * rows.column_bounds(col).pressed(entry) >= 0.0;
        }
        self.entries.iter().for_each(|&(row, .., value)| packing[row.index()] &= value >= 0.0);
        packing
    }
}
