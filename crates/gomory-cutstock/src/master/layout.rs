//! Where each item and bin has its row in the master, and the column of a pattern.

use gomory_branch_price::Rows;
use gomory_core::{Bounds, Column, Model, Row, Sense};

use crate::instance::Instance;
use crate::pattern::Pattern;

/// The instance's items come first, then the bins if they count, then joined items among the cuts.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    pub(super) instance: &'a Instance,
    pub(super) joined: &'a [Row],
}

impl<'a> Layout<'a> {
    pub(super) fn of<C>(instance: &'a Instance, rows: &'a Rows<C>) -> Self {
        Self { instance, joined: rows.added() }
    }

    pub(super) fn item(self, item: usize) -> Row {
        item.checked_sub(self.instance.sizes.len()).map_or(Row::new(item), |at| self.joined[at])
    }

    pub(super) fn bin(self, bin: usize) -> Option<Row> {
        counts_rolls(self.instance).then(|| Row::new(self.instance.sizes.len() + bin))
    }

    pub(super) fn entries(self, pattern: &Pattern) -> Vec<(Row, f64)> {
        let items = pattern.iter().map(|(item, count)| (self.item(item), count as f64));
        items.chain(self.bin(pattern.bin).map(|row| (row, 1.0))).collect()
    }

    /// A pattern's column, without its entries in the cuts.
    pub(super) fn column(self, pattern: Pattern) -> Column<Pattern> {
        let name = self.instance.describe(&pattern);
        let cost = self.instance.bins[pattern.bin].cost as f64 / self.instance.cost_unit();
        let mut column = Column::new(cost, self.entries(&pattern), pattern);
        column.name = name;
        column
    }
}

fn counts_rolls(instance: &Instance) -> bool {
    instance.bins.len() > 1 || instance.bins.iter().any(|bin| bin.supply.is_some())
}

/// The rows of the instance's items and bins.
pub(super) fn rows(instance: &Instance) -> Model {
    let mut model = Model::new(Sense::Minimize);
    for (item, &demand) in instance.demands.iter().enumerate() {
        let row = model.add_row(Bounds::at_least(demand as f64), []);
        if let Some(name) = instance.names.0.get(item) {
            model.set_row_name(row, format!("the order for length {name}"));
        }
    }
    for (at, bin) in instance.bins.iter().enumerate().filter(|_| counts_rolls(instance)) {
        let row = model.add_row(roll_bounds((0, bin.supply.unwrap_or(u64::MAX))), []);
        if let Some(name) = instance.names.1.get(at) {
            model.set_row_name(row, format!("the stock of {name}"));
        }
    }
    model
}

pub(super) fn roll_bounds((least, most): (u64, u64)) -> Bounds {
    let lower = if least == 0 { f64::NEG_INFINITY } else { least as f64 };
    Bounds::between(lower, if most == u64::MAX { f64::INFINITY } else { most as f64 })
}
