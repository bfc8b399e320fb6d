//! The bound of the linear program, for the stages and the turning that were asked for.

use std::rc::Rc;

use gomory_branch_price::{NoCut, Pricing, Rows};
use gomory_core::{Bounds, Limit, Method, Monitor, Prices, Row, Search};
use gomory_master::{ColumnGeneration, Ending, Group, Offer};

use super::{Master, Plans, Program, ROUNDS};
use crate::effort::Effort;
use crate::pattern::Pattern;
use crate::staged::{MOST_CELLS, Staged};
use crate::{Error, bound};

/// What round-off in the scaled costs may add to a bound, as a share of it and of the dearest sheet.
const NOISE: [f64; 2] = [1e-12, 1e-9];
/// The cells of the first table.
const FIRST_CELLS: usize = 40_000;

/// A master whose patterns need not obey the demands, nor fit if the table is coarse.
pub(crate) struct Proof {
    cells: usize,
    /// What is under way with the present table.
    attempt: Option<(Staged, Master)>,
    is_exhausted: bool,
}

impl Proof {
    pub(crate) fn new() -> Self {
        Self { cells: FIRST_CELLS, attempt: None, is_exhausted: false }
    }

    /// A bound of at least `known`. It goes on from call to call, with ever finer tables, while a
    /// better one may be had.
    pub(crate) fn raise(
        &mut self,
        plans: &Plans<'_>,
        mut known: u64,
        effort: &mut Effort,
        monitor: &mut Monitor<'_>,
    ) -> Result<u64, Error> {
        let program = &plans.program;
        let instance = program.instance;
        let as_cost = |value: f64| (value * (1.0 - NOISE[0]) - NOISE[1]) * program.unit;
        // No bound passes the objective of a master.
        let is_hopeless = |master: &Master, known: u64| {
            master.simplex().is_feasible() && as_cost(master.simplex().objective()) <= known as f64
        };
        let groups = (0..instance.bins.len()).map(|bin| {
            program.supply_rows[bin].map_or(Group::Costing(program.cost(bin)), Group::Convex)
        });
        let options = gomory_master::Options::default().round_limit(ROUNDS).pool(0);
        let mut generation = ColumnGeneration::new(groups, options);
        while !self.is_exhausted && !effort.is_over() && !is_hopeless(&plans.master, known) {
            let (staged, master) = self.attempt.get_or_insert_with(|| {
                let staged = Staged::new(instance, self.cells, effort);
                let mut master = plans.master.clone();
                for item in (0..instance.items.len()).filter(|&item| staged.ignores(item)) {
                    master.program_mut().set_row_bounds(Row::new(item), Bounds::FREE);
                }
                (staged, master)
            });
            let mut pricing = Exact { program, staged, effort };
            let (ending, steps) = Program::counted(master, monitor, |master, monitor| {
                master.generate(&mut generation, &mut pricing, Method::Auto, monitor)
            });
            effort.spend(steps);
            if as_cost(generation.bound()) > known as f64 {
                known = bound::round_up(instance, as_cost(generation.bound()));
            }
            let is_paused = ending? == Ending::Stopped(Limit::Work) || effort.is_over();
            if !is_paused || is_hopeless(master, known) {
                self.cells *= 4;
                self.is_exhausted = staged.is_exact() || self.cells > MOST_CELLS;
                self.attempt = None;
            }
        }
        Ok(known)
    }
}

struct Exact<'a> {
    program: &'a Program<'a>,
    staged: &'a mut Staged,
    effort: &'a mut Effort,
}

impl Pricing<Rc<Pattern>> for Exact<'_> {
    fn price(&mut self, prices: Prices<'_>, _: &Rows<NoCut>, offer: &mut Offer<Rc<Pattern>>) {
        let instance = self.program.instance;
        let values = &prices.as_slice()[..instance.items.len()];
        let worths = self.staged.price(instance, values, &instance.demands(), self.effort);
        for (bin, worth) in worths.into_iter().flatten().enumerate() {
            let supply =
                self.program.supply_rows[bin].map_or(0.0, |row| prices.as_slice()[row.index()]);
            let cost = prices.cost_weight() * self.program.cost(bin) - supply;
            let error = 4.0 * f64::EPSILON * (worth.ceiling + cost.abs());
            offer.searched(bin, Search::Bounded(worth.ceiling - cost + error));
            for pattern in worth.patterns {
                offer.push(bin, self.program.column(Rc::new(pattern)));
            }
        }
    }
}
