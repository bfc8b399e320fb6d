//! What can be wrong with a graph, a question or a path.

/// Why a graph or a question cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something names a vertex that the graph lacks.
    #[error("{place} names vertex {vertex}, and the graph has {vertices} vertices")]
    Vertex {
        /// What names it.
        place: String,
        /// The vertex.
        vertex: usize,
        /// The number of vertices.
        vertices: usize,
    },
    /// A list does not have one entry for each arc, or for each vertex.
    #[error("expected {expected} {what}, found {found}")]
    Length {
        /// What is listed.
        what: String,
        /// How many there should be.
        expected: usize,
        /// How many there are.
        found: usize,
    },
    /// A number cannot be used.
    #[error("{place} cannot be {value}")]
    Number {
        /// Where it stands.
        place: String,
        /// The number.
        value: f64,
    },
    /// The source or the sink was given an item.
    #[error("vertex {0} is the source or the sink, which can have no item")]
    Terminal(usize),
    /// The tables would not fit in memory.
    #[error("the graph has too many vertices, arcs or items")]
    TooLarge,
}

/// Why a list of arcs is no path of a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The arcs do not lead from the source to the sink, or they pass one of these on the way.
    #[error("its arcs do not lead from the source to the sink")]
    Broken,
    /// It visits this item twice.
    #[error("it visits item {0} twice")]
    Repeat(usize),
    /// It breaks a limit of this resource, counted from 0.
    #[error("it breaks a limit of resource {0}")]
    Resource(usize),
    /// It breaks this rule, counted from 0.
    #[error("it breaks rule {0}")]
    Rule(usize),
    /// The graph's last test refuses it.
    #[error("it fails the graph's test")]
    Test,
}

impl Error {
    pub(crate) fn check_length(
        found: usize,
        expected: usize,
        what: impl FnOnce() -> String,
    ) -> Result<(), Self> {
        if found == expected { Ok(()) } else { Err(Self::Length { what: what(), expected, found }) }
    }

    /// Refuses the first of `values` that is not `usable`.
    pub(crate) fn check_numbers(
        values: &[f64],
        usable: impl Fn(f64) -> bool,
        place: impl FnOnce(usize) -> String,
    ) -> Result<(), Self> {
        let bad = values.iter().position(|&value| !usable(value));
        bad.map_or(Ok(()), |at| Err(Self::Number { place: place(at), value: values[at] }))
    }
}
