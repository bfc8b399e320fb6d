//! The simplex method in exact arithmetic, for a start that is nearly right.
//!
//! A basis from floating point is mostly optimal in exact arithmetic too, or a few pivots away
//! (Koch 2004). So nothing is updated: each pivot factors its basis and solves afresh.

mod lifting;
mod matrix;
mod modular;
mod start;

use std::collections::HashSet;

use self::matrix::Basis;
pub(super) use self::matrix::Matrix;
pub(super) use self::start::Start;
use super::program::{Program, Range, Vector};
use crate::exact::{Rational, abs};

/// A solve may take this many steps, and the work of this many iterations like its first. A start
/// that needs more is no vertex, as from a decomposition, and exact pivots are too slow for that.
const SPARE_STEPS: u64 = 700_000_000;
const MOST_ITERATIONS: u64 = 25;

/// What is left of an allowance of counted work, in steps of about a nanosecond.
pub(super) struct Work(pub(super) u64);

impl Work {
    fn spend(&mut self, steps: usize) -> Option<()> {
        let left = self.0.checked_sub(steps as u64);
        self.0 = left.unwrap_or(0);
        left.map(|_| ())
    }
}

/// What a solve has proven. The vectors have passed the checks of [`Program`].
pub(super) enum Proof {
    /// A solution that is as good as was asked for, and its objective.
    Feasible(Vector, Rational),
    Optimal(Vector, Rational),
    /// Farkas multipliers, unless two bounds cross.
    Infeasible(Option<Vector>),
    /// A solution and a ray.
    Unbounded(Vector, Vector),
}

#[derive(Clone)]
pub(super) struct Simplex<'a> {
    program: &'a Program,
    matrix: &'a Matrix,
    pub(super) ranges: Vec<Range>,
    /// The variables to choose the next basis from.
    tiers: Vec<Vec<usize>>,
    /// Where each nonbasic variable rests, which may be between its bounds.
    values: Vec<Rational>,
    /// Whether the basis is nearly dual feasible, so that dual pivots are the short way.
    is_priced: bool,
    /// Whether a vertex has come up twice. Bland's rule then makes sure of an end.
    has_cycled: bool,
}

/// The basis of an iteration, and the level of every variable.
struct Vertex<'a> {
    basis: Basis<'a>,
    is_basic: Vec<bool>,
    levels: Vector,
    /// For each variable, the end that it lies beyond: `true` for the upper.
    broken: Vec<Option<bool>>,
}

impl<'a> Simplex<'a> {
    pub(super) fn new(
        program: &'a Program,
        matrix: &'a Matrix,
        ranges: Vec<Range>,
        start: Start,
    ) -> Self {
        let Start { tiers, values, is_priced } = start;
        Self { program, matrix, ranges, tiers, values, is_priced, has_cycled: false }
    }

    /// Solves, or stops at a solution whose objective is `enough`. Gives `None` if the work runs out.
    pub(super) fn solve(
        &mut self,
        enough: impl Fn(&Rational) -> bool,
        work: &mut Work,
    ) -> Option<Proof> {
        if self.ranges.iter().any(Range::is_empty) {
            return Some(Proof::Infeasible(None));
        }
        for (value, range) in self.values.iter_mut().zip(&self.ranges) {
            if let Some(end) = range.broken(value, &Rational::ONE).and_then(|it| range.end(it)) {
                *value = end.clone();
            }
        }
        let (mut seen, before, mut allowed) = (HashSet::new(), work.0, None);
        self.has_cycled = false;
        loop {
            let vertex = self.vertex(work)?;
            self.has_cycled |= !seen.insert(self.fingerprint(&vertex));
            let proof = if vertex.broken.iter().all(Option::is_none) {
                self.improve(&vertex, &enough, work)?
            } else if self.is_priced && !self.has_cycled {
                self.dual_pivot(&vertex, work)?
            } else {
                self.phase_one(&vertex, work)?
            };
            if let Some(proof) = proof {
                self.is_priced |= matches!(proof, Proof::Optimal(..));
                return Some(proof);
            }
            let spent = before - work.0;
            if spent
                > *allowed.get_or_insert(
                    spent.saturating_mul(MOST_ITERATIONS).saturating_add(SPARE_STEPS),
                )
            {
                return None;
            }
        }
    }

    /// Farkas multipliers that give each basic variable the price in `prices`, if they prove anything.
    pub(super) fn refute(&self, prices: &[Rational], work: &mut Work) -> Option<Proof> {
        let basis = self.matrix.choose(&self.tiers, work)?;
        self.infeasible(basis.duals(|at| -&prices[at], work)?)
    }

    fn infeasible(&self, multipliers: Vector) -> Option<Proof> {
        self.program.shortfall(&self.ranges, &multipliers)?;
        Some(Proof::Infeasible(Some(multipliers)))
    }

    fn vertex(&mut self, work: &mut Work) -> Option<Vertex<'a>> {
        let mut basis = self.matrix.choose(&self.tiers, work)?;
        if self.tiers.len() > 1 {
            // Factors that are free to take the columns in any order are sparser.
            basis = self.matrix.choose(&[basis.variables], work)?;
        }
        self.tiers = vec![basis.variables.clone()];
        let mut is_basic = vec![false; self.values.len()];
        for &at in &basis.variables {
            (is_basic[at], self.values[at]) = (true, Rational::ZERO);
        }
        let levels = basis.complete(&self.values, work)?;
        let ranges = self.ranges.iter().zip(&levels.parts);
        let broken = ranges.map(|(range, level)| range.broken(level, &levels.unit)).collect();
        Some(Vertex { basis, is_basic, levels, broken })
    }

    fn fingerprint(&self, vertex: &Vertex<'_>) -> u64 {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        BuildHasherDefault::<DefaultHasher>::new().hash_one((&vertex.is_basic, &self.values))
    }

    fn columns_of(&self, levels: &Vector) -> Vector {
        Vector { parts: levels.parts[..self.program.width()].to_vec(), unit: levels.unit.clone() }
    }

    /// The duals of the objective, and the reduced costs over their unit.
    fn price(&self, vertex: &Vertex<'_>, work: &mut Work) -> Option<(Vector, Vec<Rational>)> {
        let cost = |at: usize| self.program.costs.get(at).cloned().unwrap_or_default();
        let duals = vertex.basis.duals(cost, work)?;
        let prices = self.program.prices(&duals.parts, &duals.unit);
        Some((duals, prices))
    }

    /// The same for the sum of the violations of those basic variables that `counts`.
    fn price_violation(
        &self,
        vertex: &Vertex<'_>,
        counts: impl Fn(usize) -> bool,
        work: &mut Work,
    ) -> Option<(Vector, Vec<Rational>)> {
        let sign = |is_upper| if is_upper { Rational::ONE } else { Rational::NEG_ONE };
        let cost =
            |at: usize| vertex.broken[at].filter(|_| counts(at)).map_or(Rational::ZERO, sign);
        let duals = vertex.basis.duals(cost, work)?;
        let prices = self.program.prices(&duals.parts, &Rational::ZERO);
        Some((duals, prices))
    }

    /// The nonbasic variables that can move the way that their prices favour.
    fn improving(&self, vertex: &Vertex<'_>, prices: &[Rational]) -> Vec<usize> {
        let can_move = |&at: &usize| self.ranges[at].pressed(&prices[at]) != Some(&self.values[at]);
        (0..prices.len())
            .filter(|&at| !vertex.is_basic[at] && !prices[at].is_zero())
            .filter(can_move)
            .collect()
    }

    fn entering(&self, vertex: &Vertex<'_>, prices: &[Rational]) -> Option<usize> {
        let mut improving = self.improving(vertex, prices).into_iter();
        if self.has_cycled {
            improving.next()
        } else {
            improving.max_by_key(|&at| abs(&prices[at]))
        }
    }

    /// A step of phase 2. Like the other steps it gives `Some(None)` if the solve goes on.
    fn improve(
        &mut self,
        vertex: &Vertex<'_>,
        enough: impl Fn(&Rational) -> bool,
        work: &mut Work,
    ) -> Option<Option<Proof>> {
        let (program, point) = (self.program, self.columns_of(&vertex.levels));
        let objective = program.objective(&point);
        let proof = if enough(&objective) {
            Proof::Feasible(point.clone(), objective)
        } else {
            let (duals, prices) = self.price(vertex, work)?;
            if let Some(entering) = self.entering(vertex, &prices) {
                let Some(ray) = self.primal_pivot(vertex, entering, &prices[entering], work)?
                else {
                    return Some(None);
                };
                program.is_ray(&self.ranges, &ray).then(|| Proof::Unbounded(point.clone(), ray))?
            } else {
                let is_tight = program.bound(&self.ranges, &duals)? == objective;
                is_tight.then(|| Proof::Optimal(point.clone(), objective))?
            }
        };
        program.is_feasible(&self.ranges, &point).then_some(Some(proof))
    }

    fn phase_one(&mut self, vertex: &Vertex<'_>, work: &mut Work) -> Option<Option<Proof>> {
        let (multipliers, prices) = self.price_violation(vertex, |_| true, work)?;
        match self.entering(vertex, &prices) {
            Some(entering) => {
                self.primal_pivot(vertex, entering, &prices[entering], work).map(|_| None)
            }
            None => self.infeasible(multipliers).map(Some),
        }
    }

    /// Moves a variable against its price until another meets a bound, or gives the endless ray.
    fn primal_pivot(
        &mut self,
        vertex: &Vertex<'_>,
        entering: usize,
        price: &Rational,
        work: &mut Work,
    ) -> Option<Option<Vector>> {
        let mut step = vec![Rational::ZERO; self.values.len()];
        step[entering] = -price.signum();
        let direction = vertex.basis.complete(&step, work)?;
        let moving = direction.parts.iter().enumerate().filter(|(_, rate)| !rate.is_zero());
        let stops = moving.filter_map(|(at, rate)| {
            let rises = *rate > Rational::ZERO;
            // A variable that is out of bounds stops where it comes in, and not at all going out.
            let is_upper =
                vertex.broken[at].map_or(Some(rises), |end| (end != rises).then_some(end))?;
            let end = self.ranges[at].end(is_upper)?;
            let room = end * &vertex.levels.unit - &vertex.levels.parts[at];
            Some(((at, end.clone()), Ratio::new(&room, rate)))
        });
        let Some((leaving, end)) = self.least(stops, &vertex.levels.unit, work)? else {
            return Some(Some(self.columns_of(&direction)));
        };
        self.exchange(entering, leaving, end);
        Some(None)
    }

    /// Puts the variable that is farthest out on its bound, and moves the duals as little as it can.
    fn dual_pivot(&mut self, vertex: &Vertex<'_>, work: &mut Work) -> Option<Option<Proof>> {
        let Vector { parts, unit } = &vertex.levels;
        let ends =
            (0..parts.len()).filter_map(|at| Some((at, self.ranges[at].end(vertex.broken[at]?)?)));
        let (leaving, end) = ends.max_by_key(|&(at, end)| abs(&(end * unit - &parts[at])))?;
        let (multipliers, rates) = self.price_violation(vertex, |at| at == leaving, work)?;
        let candidates = self.improving(vertex, &rates);
        if candidates.is_empty() {
            return self.infeasible(multipliers).map(Some);
        }
        let (duals, prices) = self.price(vertex, work)?;
        let ratios = candidates.into_iter().map(|at| (at, Ratio::new(&prices[at], &rates[at])));
        let entering = self.least(ratios, &duals.unit, work)??;
        self.exchange(entering, leaving, end.clone());
        Some(None)
    }

    /// The ratio test, on numbers about as long as `unit`. Ties go to the largest pivot, or the first.
    fn least<T>(
        &self,
        ratios: impl Iterator<Item = (T, Ratio)>,
        unit: &Rational,
        work: &mut Work,
    ) -> Option<Option<T>> {
        let words = unit.numerator().as_sign_words().1.len();
        let mut best: Option<(T, Ratio)> = None;
        for (item, ratio) in ratios {
            work.spend(200 + words * words.min(300))?;
            let is_better = best.as_ref().is_none_or(|(_, best)| {
                let order = (&ratio.room * &best.rate).cmp(&(&best.room * &ratio.rate));
                order.is_lt() || (order.is_eq() && !self.has_cycled && ratio.rate > best.rate)
            });
            if is_better {
                best = Some((item, ratio));
            }
        }
        Some(best.map(|(item, _)| item))
    }

    fn exchange(&mut self, entering: usize, leaving: usize, end: Rational) {
        self.values[leaving] = end;
        self.tiers[0].iter_mut().filter(|at| **at == leaving).for_each(|at| *at = entering);
    }
}

/// A quotient that is left undivided, as its common divisor would be dear.
struct Ratio {
    room: Rational,
    rate: Rational,
}

impl Ratio {
    fn new(room: &Rational, rate: &Rational) -> Self {
        Self { room: abs(room), rate: abs(rate) }
    }
}
