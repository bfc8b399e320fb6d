//! Branch and cut on the compact model of a few products, within the hours that the others leave.

use fastrand::Rng;
use gomory_core::{Limit, Monitor};

use super::item::{Lot, Shop};
use crate::compact::Compact;
use crate::integer::{Found, PIVOT_WORK, branch_and_cut};
use crate::{Error, Overtime, Problem};

/// The set-ups of the first part, and of the largest.
const FIRST_SLOTS: f64 = 100.0;
const MOST_SLOTS: f64 = 600.0;
/// The factor by which a part grows once it is solved, and shrinks if it is not.
const GROWTH: f64 = 1.2;
/// The nodes for a part, and for the first try at the whole problem.
const NODES: u64 = 100;
/// The pivots that writing and presolving a part count for.
const START: u64 = 200;

/// What the search of a part found.
pub(super) struct Searched {
    pub(super) plan: Option<Vec<Vec<Lot>>>,
    /// A bound for the whole problem, which is 0 unless the part was all of it.
    pub(super) bound: f64,
}

pub(super) struct Parts<'a> {
    shop: &'a Shop<'a>,
    slots: f64,
    /// The nodes for the next try at the whole problem.
    nodes: u64,
    rng: Rng,
    pub(super) work: u64,
}

impl<'a> Parts<'a> {
    pub(super) fn new(shop: &'a Shop<'a>) -> Self {
        Self { shop, slots: FIRST_SLOTS, nodes: NODES, rng: Rng::with_seed(1963), work: 0 }
    }

    /// Seeks a plan that costs less than `plan`, which need not fit, and differs in a few products.
    pub(super) fn search(
        &mut self,
        plan: &[Vec<Lot>],
        gap: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Searched, Error> {
        let (shop, members) = (self.shop, self.members(plan));
        let is_all = members.len() == plan.len();
        let mut rest = plan.to_vec();
        let own = Vec::from_iter(members.iter().map(|&it| std::mem::take(&mut rest[it])));
        let part = self.part(&members, &shop.load(&rest))?;
        let (cost, compact) = (Shop::new(&part)?.cost(&own), Compact::new(&part));
        let (gap, nodes) = if is_all { (gap, self.nodes) } else { (0.0, NODES) };
        let mut quiet = monitor.quiet();
        let found =
            branch_and_cut(&compact.model, &|it| compact.lots(it), (cost, gap), nodes, &mut quiet);
        *monitor.stats_mut() += quiet.stats();
        self.work += PIVOT_WORK * (START + quiet.stats().pivots);
        // Numbers that are too large for a written model leave the other searches to go on.
        let refused = Found { production: None, bound: 0.0, limit: Some(Limit::Numerical) };
        let Found { production, bound, limit } = found.unwrap_or(refused);
        if is_all {
            self.nodes = self.nodes.saturating_mul(2);
        }
        let factor = if limit.is_none() { GROWTH } else { GROWTH.recip() };
        self.slots = (self.slots * factor).clamp(1.0, MOST_SLOTS);
        let plan = production.map(|production| {
            for (&number, quantities) in members.iter().zip(production) {
                let item = &shop.items[number];
                rest[number] = item.schedule(&quantities, item.product.increment().unwrap_or(1.0));
            }
            rest
        });
        Ok(Searched { plan, bound: if is_all { bound } else { 0.0 } })
    }

    /// Products at random, first some that work in a row which is full or overloaded.
    fn members(&mut self, plan: &[Vec<Lot>]) -> Vec<usize> {
        let (shop, mut order) = (self.shop, Vec::from_iter(0..plan.len()));
        let all = shop.items.iter().map(|item| item.slots()).sum::<usize>() as f64;
        if all <= FIRST_SLOTS || all <= MOST_SLOTS && self.rng.bool() {
            return order;
        }
        let load = shop.load(plan);
        let mut rows = Vec::from_iter(0..load.len());
        self.rng.shuffle(&mut rows);
        let excess = |row: usize| shop.rows[row].cost_of(load[row]);
        let row =
            rows.into_iter().max_by_key(|&row| (excess(row).is_infinite(), excess(row) > 0.0));
        let works_there = |number: usize| {
            let mut steps = plan[number].iter().flat_map(|lot| shop.items[number].steps(lot.slot));
            steps.any(|step| Some(step.0) == row)
        };
        self.rng.shuffle(&mut order);
        order.sort_by_cached_key(|&number| !(works_there(number) && self.rng.bool()));
        let mut slots = 0;
        let fitting = order.iter().take_while(|&&number| {
            slots += shop.items[number].slots();
            slots as f64 <= self.slots
        });
        let count = fitting.count();
        order.truncate(count.max(2));
        order.sort_unstable();
        order
    }

    /// The problem of some products, when the others take `load`.
    fn part(&self, members: &[usize], load: &[f64]) -> Result<Problem, Error> {
        let problem = self.shop.problem;
        let left =
            Vec::from_iter(problem.regular_hours().iter().zip(load).map(|(it, load)| it - load));
        let overtime = problem.overtime().iter().zip(&left).map(|(overtime, left)| {
            let limit = overtime.limit.map_or(f64::INFINITY, |it| (it + left.min(0.0)).max(0.0));
            Overtime::at(overtime.cost).limit(limit)
        });
        let regular = left.iter().map(|left| left.max(0.0)).collect();
        let mut part = Problem::with_hours(regular, problem.machines().to_vec())?;
        part.set_overtime(Vec::from_iter(overtime))?;
        for &number in members {
            part.add(problem.products()[number].clone())?;
        }
        Ok(part)
    }
}
