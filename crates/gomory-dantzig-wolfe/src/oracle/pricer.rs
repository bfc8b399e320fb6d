//! What a pricer is asked, and what it answers.

use gomory_core::{Clock, Col, Prices, Row, Search, SparseVec};

use crate::frame::{Frame, Piece};
use crate::{Error, Rules};

/// A solution of a block, or a direction in which its solutions go on for ever.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Proposal<T> {
    cost: f64,
    entries: SparseVec<Row>,
    components: Option<SparseVec<Col>>,
    is_ray: bool,
    pub(super) claim: Option<f64>,
    payload: T,
}

impl<T> Proposal<T> {
    /// A solution with its cost, its entries in the linking rows, and what it stands for.
    pub fn new(cost: f64, entries: impl IntoIterator<Item = (Row, f64)>, payload: T) -> Self {
        Self {
            cost,
            entries: entries.into_iter().collect(),
            components: None,
            is_ray: false,
            claim: None,
            payload,
        }
    }

    /// Makes it a ray, which counts as no copy of its block and may have any weight.
    #[must_use]
    pub fn ray(self) -> Self {
        Self { is_ray: true, ..self }
    }

    /// Gives the whole numbers that tell it from other proposals, and that [`Rules`] speak of.
    ///
    /// By default, component `i` is the entry in row `i`. Number them from 0 without large gaps.
    /// Proposals that agree in all components may share a copy of their block.
    #[must_use]
    pub fn components(self, components: impl IntoIterator<Item = (usize, i64)>) -> Self {
        let components =
            components.into_iter().map(|(number, value)| (Col::new(number), value as f64));
        Self { components: Some(components.collect()), ..self }
    }

    /// Claims a [gain](Request::gain). It is computed again, and a mismatch is an error.
    #[must_use]
    pub fn claiming(self, gain: f64) -> Self {
        Self { claim: Some(gain), ..self }
    }

    fn all_components(&self) -> SparseVec<Col> {
        let entries =
            || self.entries.iter().map(|(row, entry)| (Col::new(row.index()), entry)).collect();
        self.components.clone().unwrap_or_else(entries)
    }

    pub(super) fn into_piece(self, block: usize, frame: &Frame) -> Result<Piece<T>, Error> {
        let refuse = |fault: String| Err(Error::Block { block, fault });
        if let Some((row, _)) =
            self.entries.iter().find(|(row, _)| row.index() >= frame.written.row_count())
        {
            return refuse(format!(
                "a proposal has an entry in row {}, which does not exist",
                row.index()
            ));
        }
        if !self.cost.is_finite() || self.entries.iter().any(|(_, entry)| !entry.is_finite()) {
            return refuse("a proposal has a cost or an entry that is not finite".into());
        }
        let components = if frame.is_linear { SparseVec::default() } else { self.all_components() };
        if let Some((_, entry)) =
            components.iter().find(|(_, value)| !self.is_ray && value.fract() != 0.0)
        {
            return refuse(format!(
                "a proposal has the entry {entry}, so it needs whole `components` to branch on"
            ));
        }
        let entries = self.entries.iter().map(|(row, _)| row.index());
        for number in entries.chain(components.iter().map(|(component, _)| component.index())) {
            let row = Row::new(number);
            let (entry, component) = (self.entries.get(row), components.get(Col::new(number)));
            if (entry != 1.0 || component != 1.0)
                && frame.quotas.binary_search_by_key(&row, |quota| quota.row).is_ok()
            {
                return refuse(format!(
                    "a proposal has the entry {entry} in row {number} and the component {component}, \
                     where `set_partitioning` promised that both are 0 or both are 1"
                ));
            }
        }
        let Self { cost, entries, is_ray, payload, .. } = self;
        Ok(Piece { block, is_ray, cost, entries, components, payload })
    }
}

/// The question put to a block: which solution within the rules gains most at these prices?
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub(super) prices: Prices<'a>,
    pub(super) rules: &'a Rules,
    pub(super) threshold: f64,
    pub(super) is_thorough: bool,
    pub(super) clock: &'a Clock,
}

impl<'a> Request<'a> {
    /// The price of each linking row, and the weight of a proposal's cost, which is 0 in phase 1.
    pub fn prices(&self) -> Prices<'a> {
        self.prices
    }

    /// The branching decisions that a proposal must obey.
    pub fn rules(&self) -> &'a Rules {
        self.rules
    }

    /// The gain that a solution must exceed to be of use now. It may be minus infinity.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// Whether a heuristic answer has just proved useless, so that an exact one is wanted.
    pub fn is_thorough(&self) -> bool {
        self.is_thorough
    }

    /// The clock of the solve, for a long search to look at.
    pub fn clock(&self) -> &'a Clock {
        self.clock
    }

    /// `Σ price·entry - cost_weight·cost`, which is to be maximised.
    pub fn gain<T>(&self, proposal: &Proposal<T>) -> f64 {
        proposal.entries.dot(self.prices.as_slice()) - self.prices.cost_weight() * proposal.cost
    }

    /// Whether a proposal obeys the rules.
    pub fn admits<T>(&self, proposal: &Proposal<T>) -> bool {
        self.rules.is_empty() || self.rules.admits(&proposal.all_components(), proposal.is_ray)
    }
}

/// The algorithm that solves a block. A closure is one.
pub trait Pricer<T>: Send {
    /// Pushes proposals onto `found`, which starts empty, and says how well it searched.
    ///
    /// [`Search::Exact`] promises that no solution gains more than the best pushed, or if none is
    /// pushed, than the [threshold](Request::threshold). Pushing the best even below that gives a
    /// better bound. If the gain has no limit, push a ray that gains, and a solution.
    fn price(&mut self, request: &Request<'_>, found: &mut Vec<Proposal<T>>) -> Search;
}

impl<T, F: FnMut(&Request<'_>, &mut Vec<Proposal<T>>) -> Search + Send> Pricer<T> for F {
    fn price(&mut self, request: &Request<'_>, found: &mut Vec<Proposal<T>>) -> Search {
        self(request, found)
    }
}
