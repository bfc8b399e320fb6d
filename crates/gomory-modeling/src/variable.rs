//! A variable, and what is said of it before it is added.

use std::ops::Index;

use gomory_core::{Bounds, Col, IdVec, Point};

/// A column of a model, for use in expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Variable(pub(crate) Col);

impl From<Col> for Variable {
    fn from(col: Col) -> Self {
        Self(col)
    }
}

impl From<Variable> for Col {
    fn from(variable: Variable) -> Self {
        variable.0
    }
}

impl<T> Index<Variable> for IdVec<Col, T> {
    type Output = T;

    fn index(&self, variable: Variable) -> &T {
        &self[variable.0]
    }
}

impl Index<Variable> for Point<'_> {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self[variable.0]
    }
}

/// The name, bounds and kind of a variable, or of each in a family.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Definition {
    pub(crate) name: String,
    pub(crate) bounds: Bounds,
    pub(crate) is_integer: bool,
}

/// A continuous variable of 0 or more. With an empty name it takes the model's `C1`, `C2`, ...
pub fn variable(name: impl Into<String>) -> Definition {
    Definition { name: name.into(), bounds: Bounds::NON_NEGATIVE, is_integer: false }
}

impl Definition {
    /// Sets the lower bound.
    pub fn at_least(mut self, lower: impl Into<f64>) -> Self {
        self.bounds.lower = lower.into();
        self
    }

    /// Sets the upper bound.
    pub fn at_most(mut self, upper: impl Into<f64>) -> Self {
        self.bounds.upper = upper.into();
        self
    }

    /// Sets both bounds.
    pub fn between(self, lower: impl Into<f64>, upper: impl Into<f64>) -> Self {
        self.at_least(lower).at_most(upper)
    }

    /// Drops both bounds.
    pub fn free(self) -> Self {
        Self { bounds: Bounds::FREE, ..self }
    }

    /// Allows only integers.
    pub fn integer(self) -> Self {
        Self { is_integer: true, ..self }
    }

    /// Allows only 0 and 1, as far as the bounds so far do.
    pub fn binary(self) -> Self {
        let Bounds { lower, upper } = self.bounds;
        self.between(lower.max(0.0), upper.min(1.0)).integer()
    }
}
