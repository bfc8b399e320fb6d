//! A problem together with the units that its user wrote it in.

use gomory_cutstock::Problem;
use rustc_hash::FxHashMap;

use super::Details;
use super::StockName;
use super::length::Unit;
use crate::answer::Saved;
use crate::decimal::{self, Scale};
use crate::json::Node;
use crate::{Decimal, ReadError};

/// What a plan's cost counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Rolls, offcuts aside.
    Rolls,
    /// The prices of the stock.
    Cost,
    /// The length of the stock, offcuts aside.
    Length,
}

/// An order that was read. Its problem is in whole units, which the methods here turn back.
#[derive(Clone, Debug)]
pub struct Order {
    pub(super) problem: Problem,
    pub(super) lengths: Scale,
    pub(super) prices: Scale,
    pub(super) unit: Option<Unit>,
    pub(super) objective: Objective,
    pub(super) in_fractions: bool,
    /// The draft's further lengths.
    pub(super) sizes: Vec<u64>,
    pub(super) piece_details: Details,
    pub(super) stock_details: Details,
    pub(super) stock_name: StockName,
    pub(super) weights: Option<super::Weights>,
    pub(super) store: super::restock::Store,
}

impl Order {
    /// What to solve.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The other columns of the parts, by the index of the piece.
    pub fn piece_details(&self) -> &Details {
        &self.piece_details
    }

    /// The other columns of the stock and the offcuts, by the index of the stock.
    pub fn stock_details(&self) -> &Details {
        &self.stock_details
    }

    /// What the pieces weigh, if the order tells of each.
    pub fn weights(&self) -> Option<&super::Weights> {
        self.weights.as_ref()
    }

    /// What the cost counts.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// What the files call the stock.
    pub fn stock_name(&self) -> StockName {
        self.stock_name
    }

    /// Calls the stock by another word than the files'.
    #[must_use]
    pub fn with_stock_name(self, stock_name: StockName) -> Self {
        Self { stock_name, ..self }
    }

    /// The symbol of the unit that all lengths were brought to, if any was stated.
    pub fn unit(&self) -> Option<&'static str> {
        self.unit.map(Unit::symbol)
    }

    /// A length of the problem, in the order's unit.
    pub fn length(&self, units: u64) -> Decimal {
        self.lengths.decimal(units)
    }

    /// A price of the problem, in the order's money.
    pub fn price(&self, units: u64) -> Decimal {
        self.prices.decimal(units)
    }

    /// How many of the problem's units make one of the order's: of length, and of money.
    pub fn scales(&self) -> (f64, f64) {
        let power = |scale: Scale| 10_f64.powi(scale.places() as i32);
        (power(self.lengths), power(self.prices))
    }

    /// A length as the order writes them: `23 1/2` if it uses fractions, else `23.5`.
    pub fn show(&self, units: u64) -> String {
        let length = self.length(units);
        let parts = Scale::default().units::<u32>(length.fract() * Decimal::from(256));
        let Some(parts) = parts.filter(|&parts| parts > 0 && self.in_fractions) else {
            return length.to_string();
        };
        let fraction =
            format!("{}/{}", parts >> parts.trailing_zeros(), 256 >> parts.trailing_zeros());
        if length < Decimal::ONE { fraction } else { format!("{} {fraction}", length.trunc()) }
    }

    /// Makes `options` start from a saved plan. Pieces and stock are recognised by length and
    /// material, so the order may have changed since.
    pub fn start(
        &self,
        options: gomory_cutstock::Options,
        saved: &Saved,
    ) -> Result<gomory_cutstock::Options, ReadError> {
        let Problem { pieces, stocks, .. } = &self.problem;
        let ordered = pieces.iter().enumerate().filter(|(_, piece)| piece.most() > 0);
        let piece_at: FxHashMap<_, _> =
            ordered.map(|(at, piece)| ((piece.length, piece.material.as_deref()), at)).collect();
        let length = |node: Node<'_>| {
            node.decimal().map(|value| self.lengths.units::<u64>(value).unwrap_or(0))
        };
        let mut layouts = Vec::new();
        for pattern in saved.solution()?.get("patterns")?.items()? {
            let material = pattern.find("material").map(Node::text).transpose()?;
            let mut runs = Vec::new();
            for run in pattern.get("pieces")?.items()? {
                let count = run.get("count")?.whole()?;
                runs.extend(
                    piece_at
                        .get(&(length(run.get("length")?)?, material))
                        .map(|&piece| (piece, count)),
                );
            }
            let (wanted, named) = (
                length(pattern.get("stock")?)?,
                pattern.find("stock_index").map(Node::whole).transpose()?,
            );
            let serves = |&at: &usize| {
                stocks[at].length == wanted
                    && runs.first().is_some_and(|run| stocks[at].serves(&pieces[run.0]))
            };
            let stock = named
                .map(|at| at as usize)
                .into_iter()
                .chain(0..stocks.len())
                .filter(|&at| at < stocks.len())
                .find(serves);
            let rolls =
                decimal::to_f64(pattern.get("count")?.decimal().unwrap_or_default()).ceil() as u64;
            layouts.extend(stock.map(|stock| (stock, rolls, runs)));
        }
        Ok(options.start(layouts))
    }
}
