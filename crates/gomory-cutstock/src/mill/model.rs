//! The problem written out, for any solver of integer programs.

use std::ops::RangeInclusive;

use gomory_core::{Bounds, Col, Model, Monitor, Row, Sense};

use super::node::Node;
use super::shop::Shop;
use crate::pattern::Pattern;
use crate::{Error, Options, Problem, part, solve_with};

/// A material's patterns are listed while there are no more than this, and the list ends after
/// this many partial ones.
const MOST_PATTERNS: usize = 20_000;
const MOST_VISITS: usize = 100 * MOST_PATTERNS;
/// The most columns of a model that chooses its patterns.
const MOST_COLUMNS: u64 = 1_000_000;

impl Problem {
    /// An integer program with the same least cost, in the unit of the prices.
    ///
    /// Where a material has few patterns, each has a column for its rolls, and one for its change if
    /// runs matter. Otherwise the model chooses the pieces of as many patterns as a best plan can
    /// have, each with its rolls in binary digits. A short solve finds out how many that is.
    pub fn model(&self) -> Result<Model, Error> {
        self.model_listing(MOST_PATTERNS)
    }

    fn model_listing(&self, most: usize) -> Result<Model, Error> {
        self.validate()?;
        let shop = |part| Shop::new(self, part, None, 1.0);
        let parts = part::split(self, None)?;
        let shops: Vec<Shop> = parts.iter().map(shop).collect();
        let (mut model, mut spare) = (Model::new(Sense::Minimize), None);
        for (number, shop) in (1..).zip(&shops) {
            let mut writer = Writer::new(&mut model, shop, number);
            match list(shop, most) {
                Some(patterns) => patterns.iter().for_each(|pattern| writer.listed(pattern)),
                None => {
                    if spare.is_none() {
                        spare = Some(self.spare_cost(&shops)?);
                    }
                    writer
                        .choosing(spare.unwrap_or(f64::INFINITY) / shop.part.price_unit as f64)?;
                }
            }
        }
        Ok(model)
    }

    /// How much a quickly found plan costs beyond the stock that the total length needs.
    fn spare_cost(&self, shops: &[Shop]) -> Result<f64, Error> {
        let options = Options::default().work_patience(Some(0));
        let plan = solve_with(self, &options, &mut Monitor::default())?.into_solution();
        let least: f64 = shops.iter().map(|it| least_cost(it) * it.part.price_unit as f64).sum();
        Ok(plan.map_or(f64::INFINITY, |plan| plan.cost() - least))
    }
}

fn least_cost(shop: &Shop) -> f64 {
    shop.instance().size_bound().map_or(0.0, |bound| bound.1 as f64)
}

/// Every pattern that can run, unless there are more than `most`.
fn list(shop: &Shop, most: usize) -> Option<Vec<Pattern>> {
    let (instance, root) = (shop.instance(), Node::new(shop));
    let (mut patterns, mut visits) = (Vec::new(), 0);
    for (at, bin) in instance.bins.iter().enumerate() {
        // The counts go up like an odometer.
        let (mut counts, mut room, mut pieces) = (vec![0; instance.sizes.len()], bin.capacity, 0);
        let mut item = 0;
        while let Some(&size) = instance.sizes.get(item) {
            if size > room
                || pieces == instance.max_pieces
                || counts[item] == shop.most[item] / shop.min_run
            {
                let count = std::mem::take(&mut counts[item]);
                (room, pieces, item) = (room + count * size, pieces - count, item + 1);
                continue;
            }
            counts[item] += 1;
            (room, pieces, item, visits) = (room - size, pieces + 1, 0, visits + 1);
            if shop.loads[at].iter().any(|loads| loads.contains(&(bin.capacity - room))) {
                let pattern = Pattern::new(at, counts.iter().copied().enumerate());
                patterns.extend(root.run(shop, &pattern).map(|_| pattern));
            }
            if patterns.len() > most || visits > MOST_VISITS {
                return None;
            }
        }
    }
    Some(patterns)
}

/// Writes one material.
struct Writer<'a> {
    model: &'a mut Model,
    shop: &'a Shop,
    root: Node,
    /// The rows of the items, and then those of the bins.
    rows: Vec<Row>,
    /// The number of the material, and of the pattern in hand.
    numbers: (usize, usize),
}

impl<'a> Writer<'a> {
    fn new(model: &'a mut Model, shop: &'a Shop, material: usize) -> Self {
        let (root, mut rows) = (Node::new(shop), Vec::new());
        for (item, (&least, &most)) in root.least.iter().zip(&root.most).enumerate() {
            rows.push(model.add_row(Bounds::between(least as f64, most as f64), []));
            model.set_row_name(rows[item], format!("piece_{}", shop.part.pieces[item][0] + 1));
        }
        for (bin, stock) in shop.instance().bins.iter().zip(&shop.part.stocks) {
            let row = model.add_row(
                bin.supply.map_or(Bounds::NON_NEGATIVE, |it| Bounds::at_most(it as f64)),
                [],
            );
            model.set_row_name(row, format!("stock_{}_{material}", stock + 1));
            rows.push(row);
        }
        Self { model, shop, root, rows, numbers: (material, 0) }
    }

    fn column(&mut self, name: &str, cost: u64, most: u64) -> Col {
        let cost = cost as f64 * self.shop.part.price_unit as f64;
        let col = self.model.add_column(cost, Bounds::between(0.0, most as f64), []);
        self.model.set_integer(col, true);
        self.model.set_column_name(col, format!("{name}_{}_{}", self.numbers.0, self.numbers.1));
        col
    }

    /// Begins a pattern, and returns the column of its rolls.
    fn rolls(&mut self, bin: usize, most: u64) -> Col {
        let shop = self.shop;
        self.numbers.1 += 1;
        let rolls = self.column("rolls", shop.instance().bins[bin].cost, most);
        self.model.add_entry(self.rows[self.root.bin_row(bin).index()], rolls, 1.0);
        if shop.counts_runs() {
            let used = self.column("used", shop.change_cost, 1);
            self.model.add_row(Bounds::at_most(0.0), [(rolls, 1.0), (used, -(most as f64))]);
            self.model
                .add_row(Bounds::at_least(0.0), [(rolls, 1.0), (used, -(shop.min_run as f64))]);
        }
        rolls
    }

    fn listed(&mut self, pattern: &Pattern) {
        let most = self.root.run(self.shop, pattern).map_or(0, |run| run.1);
        let rolls = self.rolls(pattern.bin, most);
        pattern
            .iter()
            .for_each(|(item, count)| self.model.add_entry(self.rows[item], rolls, count as f64));
    }

    /// Writes as many open patterns as a plan can have that costs `spare` beyond the total length.
    fn choosing(&mut self, spare: f64) -> Result<(), Error> {
        let (shop, instance) = (self.shop, self.shop.instance());
        let afford = |money: f64, price: u64| {
            if price == 0 { u64::MAX } else { (money / price as f64) as u64 }
        };
        for (at, bin) in instance.bins.iter().enumerate() {
            let rolls = afford(spare + least_cost(shop), bin.cost).min(self.root.rolls[at].1);
            let patterns = afford(spare, shop.change_cost).min(rolls / shop.min_run);
            let (patterns, most) =
                (patterns.min(instance.demands.iter().sum()), rolls.min(self.root.longest));
            let each = (u64::from(most.max(1).ilog2()) + 2) * (instance.sizes.len() as u64 + 2);
            for loads in &shop.loads[at] {
                if patterns.saturating_mul(each).saturating_add(self.model.column_count() as u64)
                    > MOST_COLUMNS
                {
                    return Err(Error::TooLarge {
                        what: "the number of columns in the model",
                        limit: MOST_COLUMNS,
                    });
                }
                let all: Vec<Col> = (0..patterns).map(|_| self.open(at, loads, most)).collect();
                for pair in all.windows(2) {
                    self.model.add_row(Bounds::at_least(0.0), [(pair[0], 1.0), (pair[1], -1.0)]);
                }
            }
        }
        Ok(())
    }

    /// A pattern whose pieces are columns. Each digit of its rolls has a copy of them, or nothing.
    fn open(&mut self, bin: usize, loads: &RangeInclusive<u64>, most: u64) -> Col {
        let (shop, instance, rolls) = (self.shop, self.shop.instance(), self.rolls(bin, most));
        let fitting =
            |item: usize| (loads.end() / instance.sizes[item]).min(shop.most[item] / shop.min_run);
        let items: Vec<usize> = (0..shop.most.len()).filter(|&item| fitting(item) > 0).collect();
        let counts: Vec<Col> = items
            .iter()
            .map(|&it| self.column(&format!("count{}", it + 1), 0, fitting(it)))
            .collect();
        if instance.max_pieces < u64::MAX {
            self.model.add_row(
                Bounds::at_most(instance.max_pieces as f64),
                counts.iter().map(|&it| (it, 1.0)),
            );
        }
        let digits = self.model.add_row(Bounds::exactly(0.0), [(rolls, -1.0)]);
        for digit in 0..=most.max(1).ilog2() {
            let (is_set, weight) =
                (self.column(&format!("digit{digit}"), 0, 1), (1_u64 << digit) as f64);
            self.model.add_entry(digits, is_set, weight);
            let full = self.model.add_row(Bounds::at_most(0.0), [(is_set, -(*loads.end() as f64))]);
            let tight =
                self.model.add_row(Bounds::at_least(0.0), [(is_set, -(*loads.start() as f64))]);
            for (&item, &count) in items.iter().zip(&counts) {
                let (size, most) = (instance.sizes[item] as f64, fitting(item) as f64);
                let copy =
                    self.column(&format!("count{}_digit{digit}", item + 1), 0, fitting(item));
                for (row, entry) in [(self.rows[item], weight), (full, size), (tight, size)] {
                    self.model.add_entry(row, copy, entry);
                }
                self.model.add_row(Bounds::at_most(0.0), [(copy, 1.0), (count, -1.0)]);
                self.model
                    .add_row(Bounds::at_most(most), [(count, 1.0), (copy, -1.0), (is_set, most)]);
            }
        }
        rolls
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Piece, solve};

    #[test]
    fn a_model_that_chooses_its_patterns_has_the_same_optimum() {
        for seed in 0..12 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let mut problem = Problem::new(20, []).change_cost(seed % 3).min_run(1 + seed % 2);
            for _ in 0..3 {
                problem.pieces.push(Piece::new(random.u64(4..12), random.u64(1..4)).overrun(2));
            }
            problem.max_trim = (seed % 4 < 2).then_some(4);
            let written = gomory_integer::solve(&problem.model_listing(0).unwrap()).unwrap();
            let own = solve(&problem).unwrap().solution().map(|plan| plan.cost());
            assert_eq!(written.solution().map(|best| best.objective().round()), own, "{problem:?}");
        }
    }
}
