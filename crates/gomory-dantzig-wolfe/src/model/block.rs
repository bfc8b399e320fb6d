//! The numbers of one block, in its own rows and columns.

use std::hash::{Hash, Hasher};

use gomory_core::safe::Sum;
use gomory_core::{Bounds, Col, Model, Prices, Row, Sense, SparseVec};

use crate::Rules;
use crate::frame::Piece;
use crate::rules::meet;

/// Sparse columns, one after another.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Columns {
    ends: Vec<usize>,
    entries: Vec<(Row, f64)>,
}

impl Columns {
    pub(super) fn push(&mut self, entries: impl IntoIterator<Item = (Row, f64)>) {
        self.entries.extend(entries);
        self.ends.push(self.entries.len());
    }

    #[inline]
    pub(super) fn get(&self, column: usize) -> &[(Row, f64)] {
        &self.entries
            [column.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[column]]
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Block {
    pub(super) rows: Vec<Bounds>,
    pub(super) costs: Vec<f64>,
    pub(super) bounds: Vec<Bounds>,
    pub(super) whole: Vec<bool>,
    /// The entries in the block's own rows, and in the master's.
    pub(super) own: Columns,
    pub(super) links: Columns,
}

/// Where a block lies in the model.
#[derive(Clone, Default)]
pub(super) struct Member {
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<Col>,
}

/// Blocks that agree in every number, and are priced once.
pub(super) struct Kind {
    pub(super) block: Block,
    pub(super) members: Vec<Member>,
}

/// The nonzeros of a point or a ray, by column.
pub(super) type Nonzeros = Vec<(Col, f64)>;

/// What a block's solver is asked: to minimise `costs` within the rules that it was last given.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) costs: &'a [f64],
    /// The gain, which is the cost negated, that is of use to the master.
    pub(super) threshold: f64,
    pub(super) clock: &'a gomory_core::Clock,
}

impl Block {
    pub(super) fn len(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn fingerprint(&self) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        self.rows
            .iter()
            .for_each(|row| (row.lower.to_bits(), row.upper.to_bits()).hash(&mut hasher));
        self.costs.iter().for_each(|cost| cost.to_bits().hash(&mut hasher));
        for (row, entry) in self.own.entries.iter().chain(&self.links.entries) {
            (row.index(), entry.to_bits()).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The bounds of a column under `rules`.
    #[inline]
    pub(super) fn bounds_under(&self, rules: &Rules, column: usize) -> Bounds {
        meet(self.bounds[column], rules.bounds(column))
    }

    /// What a unit of each column loses at these prices.
    pub(super) fn reduce(&self, prices: Prices<'_>, costs: &mut Vec<f64>) {
        let (weight, prices) = (prices.cost_weight(), prices.as_slice());
        let mut start = 0;
        costs.clear();
        costs.extend(self.costs.iter().zip(&self.links.ends).map(|(cost, &end)| {
            let entries = &self.links.entries[std::mem::replace(&mut start, end)..end];
            entries
                .iter()
                .fold(weight * cost, |cost, (row, entry)| cost - prices[row.index()] * entry)
        }));
    }

    /// Zeroes each of those costs that is round-off and would drive its column on for ever.
    pub(super) fn drop_noise(&self, prices: Prices<'_>, costs: &mut [f64]) {
        for (column, cost) in costs.iter_mut().enumerate() {
            let terms = self.links.get(column).iter().map(|&(row, entry)| (-prices[row], entry));
            let terms = terms.chain([(prices.cost_weight(), self.costs[column])]);
            if self.bounds[column].pressed(*cost).is_infinite() && terms.collect::<Sum>().is_noise()
            {
                *cost = 0.0;
            }
        }
    }

    /// The block alone, with no objective.
    pub(super) fn to_model(&self) -> Model {
        let mut model = Model::new(Sense::Minimize);
        self.rows.iter().for_each(|&bounds| _ = model.add_row(bounds, []));
        for column in 0..self.len() {
            let col =
                model.add_column(0.0, self.bounds[column], self.own.get(column).iter().copied());
            model.set_integer(col, self.whole[column]);
        }
        model
    }

    /// A point or a ray with its cost and its entries in the master's rows.
    pub(super) fn piece(&self, number: usize, is_ray: bool, components: Nonzeros) -> Piece<()> {
        let scaled = |&(col, value): &(Col, f64)| {
            self.links.get(col.index()).iter().map(move |&(row, entry)| (row, entry * value))
        };
        let entries: SparseVec<Row> = components.iter().flat_map(scaled).collect();
        let cost = components.iter().map(|(col, value)| self.costs[col.index()] * value).sum();
        Piece { block: number, is_ray, cost, entries, components: components.into(), payload: () }
    }
}
