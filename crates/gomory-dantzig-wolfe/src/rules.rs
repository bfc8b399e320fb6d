//! Branching decisions, in terms that a pricer can obey.

use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Col, SparseVec};

/// What the search asks of every proposal of a block: bounds on its components, and pairs of them.
///
/// There are none in a linear program. Pairs occur only after
/// [`Problem::set_partitioning`](crate::Problem::set_partitioning). A pricer may then ignore the
/// bounds that a dive sets on rows that are full; obeying them saves it work.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    /// By component. Those beyond are free.
    bounds: Vec<Bounds>,
    /// The components whose bounds leave out zero.
    forced: Vec<usize>,
    /// The components whose upper bound only says that their linking row is full.
    full: Vec<usize>,
    together: Vec<[usize; 2]>,
    apart: Vec<[usize; 2]>,
}

impl Rules {
    /// The whole numbers that a component may take. Either end may be infinite.
    #[inline]
    pub fn bounds(&self, component: usize) -> Bounds {
        self.bounds.get(component).copied().unwrap_or(Bounds::FREE)
    }

    /// The components that have bounds.
    pub fn bounded(&self) -> impl Iterator<Item = (usize, Bounds)> {
        self.bounds.iter().copied().enumerate().filter(|(_, bounds)| *bounds != Bounds::FREE)
    }

    /// Pairs of components of which a proposal has both or neither.
    pub fn together(&self) -> &[[usize; 2]] {
        &self.together
    }

    /// Pairs of components of which a proposal has at most one.
    pub fn apart(&self) -> &[[usize; 2]] {
        &self.apart
    }

    /// Whether nothing is asked.
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty() && self.together.is_empty() && self.apart.is_empty()
    }

    /// Narrows the bounds of a component.
    pub(crate) fn limit(&mut self, component: usize, bounds: Bounds) {
        if self.bounds.len() <= component {
            self.bounds.resize(component + 1, Bounds::FREE);
        }
        let old = self.bounds[component];
        self.bounds[component] = meet(old, bounds);
        if old.excess(0.0) <= 0.0 && bounds.excess(0.0) > 0.0 {
            self.forced.push(component);
        }
    }

    /// Notes that the master keeps a component's upper bound by itself.
    pub(crate) fn mark_full(&mut self, component: usize) {
        self.full.push(component);
    }

    /// In words, a rule that a point or a ray breaks and that the master does not keep by itself.
    pub(crate) fn broken(&self, components: &SparseVec<Col>, is_ray: bool) -> Option<String> {
        if self.admits(components, is_ray) {
            return None;
        }
        let value = |component: usize| components.get(Col::new(component));
        let bound = self.bounded().find_map(|(component, bounds)| {
            let (value, bounds) =
                (value(component), if is_ray { bounds.recession() } else { bounds });
            let (side, limit) = match bounds {
                Bounds { lower, .. } if value < lower - INTEGER => ("least", lower),
                _ if self.full.contains(&component) => return None,
                Bounds { upper, .. } if value > upper + INTEGER => ("most", upper),
                _ => return None,
            };
            Some(format!(
                "component {component} is {value}, and `Rules::bounds` asks for at {side} {limit}"
            ))
        });
        let pair = |pairs: &[[usize; 2]], held: usize, rule: &str| {
            let holds =
                |pair: &&[usize; 2]| pair.iter().filter(|&&it| value(it) > 0.5).count() == held;
            let [one, other] = pairs.iter().find(holds).filter(|_| !is_ray)?;
            Some(format!("`Rules::{rule}` asks that components {one} and {other} stay {rule}"))
        };
        bound
            .or_else(|| pair(&self.together, 1, "together"))
            .or_else(|| pair(&self.apart, 2, "apart"))
    }

    pub(crate) fn pair(&mut self, pair: [usize; 2], together: bool) {
        if together { &mut self.together } else { &mut self.apart }.push(pair);
    }

    /// Whether a point, or a ray, obeys.
    pub(crate) fn admits(&self, components: &SparseVec<Col>, is_ray: bool) -> bool {
        let mut forced = 0;
        for (component, value) in components {
            let bounds = self.bounds(component.index());
            let bounds = if is_ray { bounds.recession() } else { bounds };
            if bounds.excess(value) > INTEGER {
                return false;
            }
            forced += usize::from(bounds.excess(0.0) > 0.0);
        }
        let has = |component: usize| components.get(Col::new(component)) > 0.5;
        is_ray
            || (forced == self.forced.len()
                && self.together.iter().all(|&[one, other]| has(one) == has(other))
                && self.apart.iter().all(|&[one, other]| !(has(one) && has(other))))
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Bounds>() * (self.bounds.len() + self.together.len() + self.apart.len())
    }
}

/// The values that lie within both.
#[inline]
pub(crate) fn meet(one: Bounds, other: Bounds) -> Bounds {
    Bounds::between(one.lower.max(other.lower), one.upper.min(other.upper))
}
