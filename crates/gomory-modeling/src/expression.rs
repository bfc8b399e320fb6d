//! Linear expressions.

use gomory_core::{Col, SparseVec};

use crate::{Constraint, Variable};

/// A constant plus a multiple of each of some variables. The default is zero.
///
/// Terms are only listed as they come, so a sum takes time in proportion to its length.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Expression {
    pub(crate) terms: Vec<(Col, f64)>,
    pub(crate) constant: f64,
}

impl Expression {
    /// The part that no variable moves.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The coefficients, with those of one variable added up.
    pub fn terms(&self) -> SparseVec<Col> {
        self.terms.clone().into()
    }

    /// Its value, given that of each column. Columns beyond `values` count as zero.
    pub fn value(&self, values: &[f64]) -> f64 {
        let term = |&(col, factor): &(Col, f64)| factor * values.get(col.index()).unwrap_or(&0.0);
        self.constant + self.terms.iter().map(term).sum::<f64>()
    }

    /// The constraint that it is `other` or less.
    pub fn at_most(self, other: impl Into<Self>) -> Constraint {
        (self - other.into()).between(f64::NEG_INFINITY, 0)
    }

    /// The constraint that it is `other` or more.
    pub fn at_least(self, other: impl Into<Self>) -> Constraint {
        (self - other.into()).between(0, f64::INFINITY)
    }

    /// The constraint that it is `other`.
    pub fn equals(self, other: impl Into<Self>) -> Constraint {
        (self - other.into()).between(0, 0)
    }

    /// The constraint that it lies from `lower` to `upper`.
    pub fn between(self, lower: impl Into<f64>, upper: impl Into<f64>) -> Constraint {
        Constraint::new(self, lower.into(), upper.into())
    }

    /// Adds `sign` times `other`.
    pub(crate) fn absorb(&mut self, sign: f64, other: &Self) {
        self.terms.extend(other.terms.iter().map(|&(col, factor)| (col, sign * factor)));
        self.constant += sign * other.constant;
    }

    pub(crate) fn map(&mut self, change: impl Fn(f64) -> f64) {
        self.terms.iter_mut().for_each(|term| term.1 = change(term.1));
        // An infinite factor is the fault of the terms, and must not hide among the bounds.
        if self.constant != 0.0 {
            self.constant = change(self.constant);
        }
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Self { terms: vec![(variable.0, 1.0)], constant: 0.0 }
    }
}

impl From<&Variable> for Expression {
    fn from(variable: &Variable) -> Self {
        (*variable).into()
    }
}

impl From<&Self> for Expression {
    fn from(expression: &Self) -> Self {
        expression.clone()
    }
}

impl From<f64> for Expression {
    fn from(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<i32> for Expression {
    fn from(constant: i32) -> Self {
        f64::from(constant).into()
    }
}

impl<T: Into<Self>> std::iter::Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), |total, part| total + part)
    }
}

/// The sum of variables, expressions or numbers.
pub fn sum(parts: impl IntoIterator<Item: Into<Expression>>) -> Expression {
    parts.into_iter().sum()
}

/// The sum of each factor times its variable.
pub fn dot<F: Into<f64>>(terms: impl IntoIterator<Item = (F, Variable)>) -> Expression {
    let terms = terms.into_iter().map(|(factor, variable)| (variable.0, factor.into()));
    Expression { terms: terms.collect(), constant: 0.0 }
}
