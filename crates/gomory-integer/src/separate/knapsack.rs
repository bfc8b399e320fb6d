//! The mixed knapsack that all cuts but cliques come from, and the way there and back.
//!
//! Weights `w` on the rows give the identity `Σ wᵢ(aᵢ·x - rᵢ) = 0`, where `rᵢ` is a row's activity.
//! It holds whatever error the weights carry, which is what makes the cuts safe. Each variable is
//! then measured from a bound, as `t ≥ 0`, which leaves `Σ a·t ≤ b` over integer and continuous `t`.

use gomory_core::{Bounds, Col, Row};
use gomory_pivot::Variable;

use super::scene::{ON_BOUND, Scene, VariableBound};
use super::sum::{CANCELLED, Sum};

/// The error that a term of a right side may carry, as a share of its size.
pub(super) const ROUND_OFF: f64 = 8.0 * f64::EPSILON;

/// One term `a·t`, where `t = (variable - bound - slope·x) / unit`.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) a: f64,
    /// The value of `t` at the point.
    pub(super) value: f64,
    /// The greatest value of `t`.
    pub(super) range: f64,
    variable: Variable,
    bound: f64,
    slope: Option<(Col, f64)>,
    unit: f64,
}

impl Term {
    /// Measures `a·variable` from one of its bounds, in integer steps of the given size.
    fn from_bound(
        variable: Variable,
        a: f64,
        x: f64,
        bounds: Bounds,
        upper: bool,
        step: f64,
    ) -> Self {
        let (bound, unit) = if upper { (bounds.upper, -step) } else { (bounds.lower, step) };
        let (value, range) = ((x - bound) / unit, (bounds.upper - bounds.lower) / step);
        Self { a: a * unit, value: value.max(0.0), range, variable, bound, slope: None, unit }
    }

    /// Measures an integer term from its other bound, and returns what that adds to the right side.
    pub(super) fn complement(&mut self) -> f64 {
        self.bound += self.unit * self.range;
        (self.a, self.unit, self.value) = (-self.a, -self.unit, self.range - self.value);
        self.a * self.range + ROUND_OFF * (self.a * self.range).abs()
    }
}

/// `Σ a·t ≤ rhs`. Continuous terms with `a > 0` only help it hold, and are left out.
#[derive(Clone, Default)]
pub(super) struct Knapsack {
    pub(super) integer: Vec<Term>,
    pub(super) continuous: Vec<Term>,
    pub(super) rhs: f64,
}

/// Weights on rows, and the sum of the rows so weighted.
#[derive(Clone, Default)]
pub(super) struct Aggregate {
    pub(super) weights: Vec<(Row, f64)>,
    pub(super) sum: Sum,
}

impl Aggregate {
    pub(super) fn add(&mut self, scene: &Scene<'_>, row: Row, weight: f64) {
        self.weights.push((row, weight));
        self.sum.add_row(scene.rows[row].entries, weight);
    }

    pub(super) fn clear(&mut self) {
        self.weights.clear();
        self.sum.clear();
    }
}

impl Knapsack {
    /// Becomes the knapsack of `sign·aggregate ≤ 0`, and says whether it can give a cut: every
    /// variable has a bound, and some integer one lies off its bounds.
    pub(super) fn set(
        &mut self,
        scene: &Scene<'_>,
        aggregate: &Aggregate,
        sign: f64,
        integer_slacks: bool,
        scratch: &mut Sum,
    ) -> bool {
        self.integer.clear();
        self.continuous.clear();
        self.rhs = 0.0;
        scratch.clear();
        for (col, a) in aggregate.sum.iter() {
            let bounds = scene.program.bounds[col];
            if bounds.lower == bounds.upper {
                self.subtract(sign * a * bounds.lower);
            } else if scene.program.is_integral[col] {
                scratch.add(col, sign * a);
            } else {
                let term = continuous_term(scene, col, sign * a);
                if let Some((on, slope)) = term.slope {
                    scratch.add(on, sign * a * slope);
                    self.rhs += CANCELLED * (a * slope).abs();
                }
                self.push(term, false);
            }
        }
        for (col, a) in scratch.iter() {
            let (x, bounds) = (scene.point[col.index()], scene.program.bounds[col]);
            let upper = bounds.upper - x < x - bounds.lower;
            self.push(Term::from_bound(Variable::Column(col), a, x, bounds, upper, 1.0), true);
        }
        for &(row, weight) in &aggregate.weights {
            let (view, x, a) = (scene.rows[row], scene.activities[row], -sign * weight);
            let upper = view.sides.upper - x < x - view.sides.lower;
            self.rhs += CANCELLED * a.abs() * scene.sizes[row];
            let integer = integer_slacks && view.step > 0.0;
            let step = if integer { view.step } else { 1.0 };
            self.push(Term::from_bound(Variable::Row(row), a, x, view.sides, upper, step), integer);
        }
        self.rhs.is_finite() && self.integer.iter().any(|term| term.value > ON_BOUND)
    }

    /// Moves a constant to the right side, which stays valid whatever cancels in it.
    fn subtract(&mut self, constant: f64) {
        self.rhs += ROUND_OFF * constant.abs() - constant;
    }

    fn push(&mut self, term: Term, integer: bool) {
        self.subtract(term.a / term.unit * term.bound);
        if integer && term.range > 0.0 {
            self.integer.push(term);
        } else if term.a < 0.0 && term.range > 0.0 {
            self.continuous.push(term);
        }
    }

    /// How far the point lies beyond this inequality, in the space of the `t`.
    pub(super) fn efficacy(&self) -> f64 {
        let terms = self.integer.iter().chain(&self.continuous);
        let (level, squares) = terms.fold((0.0, 0.0), |(level, squares), term| {
            (level + term.a * term.value, squares + term.a * term.a)
        });
        (level - self.rhs) / f64::sqrt(squares).max(1e-9)
    }

    /// Writes the inequality over the program's columns into `sum`, and returns its right side.
    pub(super) fn in_columns(&self, scene: &Scene<'_>, sum: &mut Sum) -> f64 {
        sum.clear();
        let mut rhs = self.rhs;
        for term in self.integer.iter().chain(&self.continuous).filter(|term| term.a != 0.0) {
            let a = term.a / term.unit;
            rhs += a * term.bound + ROUND_OFF * (a * term.bound).abs();
            match term.variable {
                Variable::Column(col) => sum.add(col, a),
                Variable::Row(row) => {
                    sum.add_row(scene.rows[row].entries, a);
                    rhs += CANCELLED * a.abs() * scene.sizes[row];
                }
            }
            if let Some((on, slope)) = term.slope {
                sum.add(on, -a * slope);
                rhs += CANCELLED * (a * slope).abs();
            }
        }
        rhs
    }
}

/// Measures a continuous column from its nearest bound, fixed or variable (Marchand and Wolsey
/// 2001). Among equally near ones, that is taken which lets the term be left out.
fn continuous_term(scene: &Scene<'_>, col: Col, a: f64) -> Term {
    let (x, bounds) = (scene.point[col.index()], scene.program.bounds[col]);
    let [below, above] = scene.gaps[col];
    let upper = if (below - above).abs() <= ON_BOUND { a < 0.0 } else { above < below };
    let simple = Term::from_bound(Variable::Column(col), a, x, bounds, upper, 1.0);
    let value = if upper { above } else { below };
    match scene.nearest[col][usize::from(upper)] {
        Some(VariableBound { on, slope, constant })
            if simple.a > 0.0 || simple.value > value + ON_BOUND =>
        {
            Term {
                value,
                range: f64::INFINITY,
                bound: constant,
                slope: Some((on, slope)),
                ..simple
            }
        }
        _ => simple,
    }
}
