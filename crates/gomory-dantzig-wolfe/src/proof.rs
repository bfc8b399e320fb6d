//! Why there is no solution.

/// What a claim that there is no solution rests on.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Proof {
    /// There is none even in fractions, as these weights on the rows show.
    ///
    /// For a [`Problem`](crate::Problem) they are on the linking rows: no mix of proposals gives what they ask.
    Farkas(gomory_core::Farkas),
    /// The blocks' own whole solutions, and a search tree over them.
    Tree,
}
