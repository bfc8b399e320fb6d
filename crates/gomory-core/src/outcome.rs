//! What a solve returns.

use crate::{Farkas, Limit, Ray, Solution};

/// The end of a solve. Infeasible and unbounded are answers with proofs, not errors.
///
/// A `bound` is one that no solution can beat; it is infinite when nothing is known.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Outcome<S = Solution, P = Farkas, R = Ray> {
    /// A checked solution, proven best.
    Optimal(S),
    /// A checked solution that is not proven best.
    Feasible {
        /// The best solution found.
        best: S,
        /// The best bound proven.
        #[cfg_attr(feature = "serde", serde(with = "bound"))]
        bound: f64,
    },
    /// A proof that there is no solution.
    Infeasible(P),
    /// A proof that the objective improves without end.
    Unbounded(R),
    /// No solution was found, and none is ruled out.
    Stopped {
        /// Why the solve ended.
        reason: Limit,
        /// The best bound proven.
        #[cfg_attr(feature = "serde", serde(with = "bound"))]
        bound: f64,
    },
}

impl<S, P, R> Outcome<S, P, R> {
    /// The best solution, proven or not.
    pub fn solution(&self) -> Option<&S> {
        match self {
            Self::Optimal(best) | Self::Feasible { best, .. } => Some(best),
            _ => None,
        }
    }

    /// Takes the best solution, proven or not.
    pub fn into_solution(self) -> Option<S> {
        match self {
            Self::Optimal(best) | Self::Feasible { best, .. } => Some(best),
            _ => None,
        }
    }

    /// Whether a solution is proven best.
    pub fn is_optimal(&self) -> bool {
        matches!(self, Self::Optimal(_))
    }

    /// One word: `optimal`, `feasible`, `infeasible`, `unbounded` or `limit`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Optimal(_) => "optimal",
            Self::Feasible { .. } => "feasible",
            Self::Infeasible(_) => "infeasible",
            Self::Unbounded(_) => "unbounded",
            Self::Stopped { .. } => "limit",
        }
    }

    /// The same outcome with its solution, proof or ray put in other terms.
    pub fn map<T, Q, U>(
        self,
        solution: impl FnOnce(S) -> T,
        proof: impl FnOnce(P) -> Q,
        ray: impl FnOnce(R) -> U,
    ) -> Outcome<T, Q, U> {
        match self {
            Self::Optimal(best) => Outcome::Optimal(solution(best)),
            Self::Feasible { best, bound } => Outcome::Feasible { best: solution(best), bound },
            Self::Infeasible(found) => Outcome::Infeasible(proof(found)),
            Self::Unbounded(found) => Outcome::Unbounded(ray(found)),
            Self::Stopped { reason, bound } => Outcome::Stopped { reason, bound },
        }
    }
}

/// The gap `|objective - bound| / max(1, |objective|)`.
pub fn relative_gap(objective: f64, bound: f64) -> f64 {
    (objective - bound).abs() / objective.abs().max(1.0)
}

/// Stores a bound in a form that keeps the infinities, which JSON numbers cannot.
#[cfg(feature = "serde")]
mod bound {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    enum Stored {
        Finite(f64),
        PlusInfinity,
        MinusInfinity,
    }

    pub(super) fn serialize<S: Serializer>(bound: &f64, serializer: S) -> Result<S::Ok, S::Error> {
        match *bound {
            f64::INFINITY => Stored::PlusInfinity,
            f64::NEG_INFINITY => Stored::MinusInfinity,
            finite => Stored::Finite(finite),
        }
        .serialize(serializer)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        Ok(match Stored::deserialize(from)? {
            Stored::Finite(finite) => finite,
            Stored::PlusInfinity => f64::INFINITY,
            Stored::MinusInfinity => f64::NEG_INFINITY,
        })
    }
}
