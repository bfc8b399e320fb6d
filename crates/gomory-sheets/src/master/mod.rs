//! The linear program of Gilmore and Gomory: a row for each item, and a column for each pattern.
//!
//! [`plans`] prices it by beam search, with patterns that obey the demands, and dives for plans.
//! That proves nothing, so [`proof`] goes on from there with the knapsacks in stages.

mod plans;
mod proof;

use std::rc::Rc;

use gomory_core::{Bounds, Column, Model, Monitor, Row, Sense};

use crate::effort::Effort;
use crate::instance::Instance;
use crate::pattern::Pattern;
pub(crate) use plans::Plans;
pub(crate) use proof::Proof;

type Master = gomory_branch_price::Master<Rc<Pattern>>;

/// The rounds of pricing between two looks at the progress and the effort.
const ROUNDS: u64 = 4;

/// The rows of the items, and then one for each bin that is free or may run out.
#[derive(Clone)]
pub(crate) struct Program<'a> {
    instance: &'a Instance,
    supply_rows: Vec<Option<Row>>,
    /// The cost that the master counts as 1.
    unit: f64,
}

impl<'a> Program<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let (mut rows, pieces) = ((instance.items.len()..).map(Row::new), instance.pieces());
        let bins = instance.bins.iter();
        let supply_rows =
            bins.map(|bin| if bin.cost == 0 || bin.supply < pieces { rows.next() } else { None });
        Self { instance, supply_rows: supply_rows.collect(), unit: instance.dearest() as f64 }
    }

    pub(crate) fn row_count(&self) -> usize {
        self.instance.items.len() + self.supply_rows.iter().flatten().count()
    }

    /// The rows, with no column.
    pub(crate) fn model(&self) -> Model {
        let mut model = Model::new(Sense::Minimize);
        for item in &self.instance.items {
            model.add_row(Bounds::at_least(item.demand as f64), []);
        }
        for (bin, _) in self.instance.bins.iter().zip(&self.supply_rows).filter(|it| it.1.is_some())
        {
            model.add_row(Bounds::at_most(bin.supply as f64), []);
        }
        model
    }

    pub(crate) fn entries(&self, pattern: &Pattern) -> impl Iterator<Item = (Row, f64)> {
        let items = pattern.counts.iter().map(|&(item, count)| (Row::new(item), count as f64));
        items.chain(self.supply_rows[pattern.bin].map(|row| (row, 1.0)))
    }

    fn cost(&self, bin: usize) -> f64 {
        self.instance.bins[bin].cost as f64 / self.unit
    }

    fn column(&self, pattern: Rc<Pattern>) -> Column<Rc<Pattern>> {
        Column::new(self.cost(pattern.bin), self.entries(&pattern), pattern.clone())
    }

    /// Runs `solve` on the master, and counts its pivots as work.
    fn counted<T>(
        master: &mut Master,
        monitor: &mut Monitor<'_>,
        solve: impl FnOnce(&mut Master, &mut Monitor<'_>) -> T,
    ) -> (T, u64) {
        let before = monitor.stats().pivots;
        let result = solve(master, monitor);
        let (rows, columns) = (master.simplex().row_count(), master.simplex().column_count());
        let per_pivot = (2000 + rows * rows + 50 * columns) as u64;
        (result, (monitor.stats().pivots - before + 8 * ROUNDS) * per_pivot)
    }
}

/// Says when a falling objective has all but stopped.
struct Stall {
    last: f64,
    idle: u32,
}

impl Stall {
    fn new() -> Self {
        Self { last: f64::INFINITY, idle: 0 }
    }

    /// The number of times in a row that the objective has fallen by less than `least`.
    fn note(&mut self, objective: f64, least: f64, effort: &Effort) -> u32 {
        let fall = std::mem::replace(&mut self.last, objective) - objective;
        self.idle = if fall < least { self.idle + 1 } else { 0 };
        if effort.is_over() { u32::MAX } else { self.idle }
    }
}
