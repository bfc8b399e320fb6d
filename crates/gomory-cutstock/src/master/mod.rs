//! The paper's linear program (4)-(5), with a row for each item and a column for each pattern.
//!
//! Where there are several bins or a limited one, each bin has a row that counts its rolls.
//! Branching adds rows for joined items, and cuts add their own. Any pattern and any cut makes
//! sense for any [`Residual`], so one program follows a dive or a search by changing its
//! right-hand sides and dropping the patterns that are no longer allowed.

mod cuts;
mod exchange;
mod generator;
mod oracle;
mod residual;
mod rules;

use gomory_core::{Bounds, Col, Column, Model, Row, Sense, Status};
use gomory_pivot::{ColumnProgram, Form};

use self::cuts::Cut;
pub(crate) use self::generator::{Generator, Goal};
pub(crate) use self::oracle::Patterns;
pub(crate) use self::residual::Residual;
use crate::Error;
use crate::instance::Instance;
use crate::pattern::{Mix, Pattern};

/// Beyond this many rows, patterns are short enough for a sparse `P` to be faster.
const DENSE_ROWS: usize = 24;

/// What the rows stand for.
#[derive(Clone, Debug)]
struct Rows {
    items: Vec<Row>,
    /// Empty, or one for each bin.
    bins: Vec<Row>,
    cuts: Vec<(Cut, Row)>,
    /// For each item, the positions of the cuts that hold it.
    cuts_of: Vec<Vec<u32>>,
}

impl Rows {
    fn column(&self, instance: &Instance, pattern: Pattern) -> Column<Pattern> {
        let mut entries: Vec<(Row, f64)> = Vec::with_capacity(pattern.counts.len() + 1);
        entries.extend(pattern.iter().map(|(item, count)| (self.items[item], count as f64)));
        entries.extend(self.bins.get(pattern.bin).map(|&row| (row, 1.0)));
        if !self.cuts.is_empty() {
            let mut touched: Vec<u32> =
                pattern.iter().flat_map(|(item, _)| &self.cuts_of[item]).copied().collect();
            touched.sort_unstable();
            touched.dedup();
            let cuts = touched.into_iter().map(|at| &self.cuts[at as usize]);
            entries.extend(
                cuts.map(|(cut, row)| (*row, cut.entry(&pattern))).filter(|entry| entry.1 > 0.0),
            );
        }
        let name = instance.describe(&pattern);
        let cost = instance.bins[pattern.bin].cost as f64 / instance.cost_unit();
        let mut column = Column::new(cost, entries, pattern);
        column.name = name;
        column
    }

    fn index_cuts(&mut self) {
        self.cuts_of.iter_mut().for_each(Vec::clear);
        for (at, (cut, _)) in self.cuts.iter().enumerate() {
            cut.items().iter().for_each(|&item| self.cuts_of[item].push(at as u32));
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Master {
    program: ColumnProgram<Pattern>,
    rows: Rows,
    /// How many [exchanges](exchange) are in force. They are the first columns.
    exchanges: usize,
    /// The prices of the last bound, where the next solve begins.
    centre: Vec<f64>,
}

impl Master {
    /// The program of the whole instance, as yet without patterns.
    pub(crate) fn new(instance: &Instance, with_exchanges: bool) -> Result<Self, Error> {
        let mut model = Model::new(Sense::Minimize);
        let mut add = |bounds| model.add_row(bounds, []);
        let items: Vec<Row> =
            instance.demands.iter().map(|&demand| add(Bounds::at_least(demand as f64))).collect();
        let counts_rolls =
            instance.bins.len() > 1 || instance.bins.iter().any(|bin| bin.supply.is_some());
        let counted = instance.bins.iter().filter(|_| counts_rolls);
        let bins: Vec<Row> =
            counted.map(|bin| add(roll_bounds((0, bin.supply.unwrap_or(u64::MAX))))).collect();
        for (&row, name) in items.iter().zip(&instance.names.0) {
            model.set_row_name(row, format!("the order for length {name}"));
        }
        for (&row, name) in bins.iter().zip(&instance.names.1) {
            model.set_row_name(row, format!("the stock of {name}"));
        }
        let exchanges = if with_exchanges { items.len() - 1 } else { 0 };
        for at in 0..exchanges {
            let col = model.add_column(
                0.0,
                Bounds::NON_NEGATIVE,
                [(items[at], -1.0), (items[at + 1], 1.0)],
            );
            if let Some([long, short]) = instance.names.0.get(at..at + 2) {
                model.set_column_name(col, format!("cutting {long} down to {short}"));
            }
        }
        let rows = Rows { cuts_of: vec![Vec::new(); items.len()], items, bins, cuts: Vec::new() };
        let mut program = ColumnProgram::new(&model)?;
        if model.row_count() > DENSE_ROWS {
            program.set_form(Form::Sparse);
        }
        Ok(Self { program, rows, exchanges, centre: Vec::new() })
    }

    pub(crate) fn add(
        &mut self,
        instance: &Instance,
        patterns: impl IntoIterator<Item = Pattern>,
    ) -> Result<(), Error> {
        for pattern in patterns.into_iter().filter(|pattern| !pattern.is_empty()) {
            self.program.add(self.rows.column(instance, pattern))?;
        }
        Ok(())
    }

    /// Begins the next solve from prices in proportion to size. They are often
    /// close to the last ones, and they prove the bound that the total size gives.
    fn centre_on_sizes(&mut self, instance: &Instance) {
        let rate = instance.size_bound().unwrap_or_default().2 / instance.cost_unit();
        self.centre = instance.sizes.iter().map(|&size| rate * size as f64).collect();
        let bins = instance.bins.iter().take(self.rows.bins.len());
        self.centre.extend(bins.map(|bin| {
            let saving = bin.cost as f64 / instance.cost_unit() - rate * bin.capacity as f64;
            if bin.supply.is_some() { saving.min(0.0) } else { 0.0 }
        }));
    }

    /// Turns the program into that of `residual`, which must descend from the one that it had.
    pub(crate) fn restrict(
        &mut self,
        instance: &Instance,
        residual: &Residual,
    ) -> Result<(), Error> {
        let mut fresh = Vec::new();
        for _ in self.rows.items.len()..residual.sizes.len() {
            self.rows.items.push(self.program.add_row(Bounds::NON_NEGATIVE, |_, _| 0.0));
            self.rows.cuts_of.push(Vec::new());
        }
        self.extend_centre(residual);
        for (&row, &demand) in self.rows.items.iter().zip(&residual.demands) {
            self.program.set_row_bounds(row, Bounds::at_least(demand as f64));
        }
        for (&row, &rolls) in self.rows.bins.iter().zip(&residual.rolls) {
            self.program.set_row_bounds(row, roll_bounds(rolls));
        }
        for (cut, row) in &self.rows.cuts {
            self.program.set_row_bounds(*row, Bounds::at_most(cut.limit(&residual.demands)));
        }
        let mut stays = vec![true; self.program.simplex().column_count()];

        for col in (0..stays.len()).map(Col::new) {
            let Some(pattern) = self.program.payload(col) else { continue };
            let is_basic = self.program.simplex().column_status(col) == Status::Basic;
            let is_retired = self.program.simplex().column_bounds(col).upper == 0.0;
            if !is_retired
                && let Some(join) = residual.joins.last()
                && let Some(joined) = join.apply(pattern)
            {
                fresh.push(joined);
            }
            if !residual.allows(instance, pattern) {
                if is_basic && !is_retired {
                    fresh.push(pattern.clipped(|item| residual.demands[item]));
                }
                // A basic column is left for the dual method to drive out, which keeps the prices.
                stays[col.index()] = is_basic;
                self.program.set_column_bounds(col, Bounds::exactly(0.0));
            }
        }
        self.program.retain(|col, _| stays[col.index()]);
        fresh.retain(|pattern| residual.allows(instance, pattern));
        // Each item on a roll of its own keeps the program feasible while the stock lasts.
        let usable = (0..instance.bins.len()).filter(|&bin| residual.rolls[bin].1 > 0);
        if let Some(bin) =
            usable.max_by_key(|&bin| (residual.rolls[bin].1, instance.bins[bin].capacity))
        {
            let fitting = residual
                .open_items()
                .filter(|&item| residual.sizes[item] <= instance.bins[bin].capacity);
            fresh.extend(fitting.map(|item| Pattern::new(bin, [(item, 1)])));
        }
        self.add(instance, fresh)
    }

    /// Prices a newly joined item as its parts.
    fn extend_centre(&mut self, residual: &Residual) {
        let known = self.centre.len();
        if known == 0 {
            return;
        }
        self.centre.resize(self.program.simplex().row_count(), 0.0);
        for join in &residual.joins {
            let [a, b, whole] = [join.parts[0], join.parts[1], join.whole]
                .map(|item| self.rows.items[item].index());
            if whole >= known {
                self.centre[whole] = self.centre[a] + self.centre[b];
            }
        }
    }

    /// The patterns of the last solve, with their rolls.
    pub(crate) fn mix(&self, residual: &Residual) -> Mix {
        let mut mix: Mix =
            self.program.used().map(|(pattern, rolls)| (pattern.clone(), rolls)).collect();
        exchange::carry_out(
            &mut mix,
            &residual.demands,
            &self
                .program
                .simplex()
                .values()
                .iter()
                .take(self.exchanges)
                .copied()
                .collect::<Vec<_>>(),
        );
        mix
    }

    /// The cost of the last solve's patterns.
    pub(crate) fn cost(&self, instance: &Instance) -> f64 {
        self.program.simplex().objective() * instance.cost_unit()
    }

    /// The prices of the instance's items that prove the last bound.
    pub(crate) fn prices(&self, instance: &Instance) -> Vec<f64> {
        let price = |item| self.centre.get(item).map_or(0.0, |price: &f64| price.max(0.0));
        (0..instance.sizes.len()).map(|item| price(item) * instance.cost_unit()).collect()
    }

    pub(crate) fn bytes(&self) -> usize {
        let simplex = self.program.simplex();
        350 * simplex.column_count() + 1000 * simplex.row_count()
    }
}

fn roll_bounds((least, most): (u64, u64)) -> Bounds {
    let lower = if least == 0 { f64::NEG_INFINITY } else { least as f64 };
    Bounds::between(lower, if most == u64::MAX { f64::INFINITY } else { most as f64 })
}
