//! Fits a set of pieces into given sheets: take some out, put them back greedily, and keep the
//! result by the rule of simulated annealing.

use std::rc::Rc;

use super::sheet::{Gap, Rules, Sheet};
use crate::effort::Effort;
use crate::instance::{Instance, Size, X, Y, area, fits};
use crate::pattern::Cutting;

/// The first and the last temperature, and the most that a trial is expected to gain by gathering
/// spare room. The unit is the mean area of a node.
const HEAT: [f64; 2] = [0.018, 0.003];
const MOST_GAIN: f64 = 2.0;
/// The share of its area by which the weight of a lone piece rises in each trial that it stays out.
const WEIGHT_RISE: f64 = 0.0001;
/// A trial takes pieces out until it has some number up to this.
const MOST_RUINED: usize = 10;
/// The share of gaps that are overlooked.
const BLINK: f64 = 0.05;
/// What the waste beside a piece counts for in the choice of its gap, against its own area.
const WASTE_WEIGHT: f64 = 2.0;
const STEPS_PER_NODE: u64 = 52;
const STEPS_PER_GAP: u64 = 8;
const STEPS_PER_TRIAL: u64 = 700;

pub(super) struct Packing<'a> {
    instance: &'a Instance,
    pub(super) rules: Rules,
    pub(super) sheets: Vec<Sheet>,
    /// The items of the pieces that have no place.
    pub(super) out: Vec<usize>,
    /// What it costs to leave a piece out. It rises for items that stay out.
    weights: Vec<f64>,
    /// The sheets that the present trial has changed, and what they were.
    touched: Vec<usize>,
    saved: Vec<Sheet>,
    queue: Vec<(f64, usize)>,
    steps: u64,
}

impl<'a> Packing<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let sides = [X, Y].map(|axis| instance.shapes().map(|it| it.1[axis]).min().unwrap_or(0));
        let least = (sides, instance.items.last().map_or(0.0, |item| item.area));
        Self {
            instance,
            rules: Rules { stages: instance.stages, least },
            sheets: Vec::new(),
            out: Vec::new(),
            weights: instance.areas(),
            touched: Vec::new(),
            saved: Vec::new(),
            queue: Vec::new(),
            steps: 0,
        }
    }

    pub(super) fn cutting(sheets: &[Sheet]) -> Cutting {
        let used = sheets.iter().filter(|sheet| sheet.load > 0.0);
        used.map(|sheet| (Rc::new(sheet.pattern()), 1)).collect()
    }

    /// Searches until every piece has a place or the effort is over. Returns the sheets as they
    /// were when the least area was left out.
    pub(super) fn anneal(&mut self, effort: &mut Effort) -> Cutting {
        let instance = self.instance;
        let area_out =
            |out: &[usize]| out.iter().map(|&item| instance.items[item].area).sum::<f64>();
        let nodes: usize = self.sheets.iter().map(Sheet::node_count).sum();
        let load: f64 = self.sheets.iter().map(|sheet| sheet.load).sum();
        let mean = (load + area_out(&self.out)) / (nodes + self.out.len()) as f64;
        let (mut best, mut least): (Vec<Sheet>, _) = (Vec::new(), f64::INFINITY);
        best.resize_with(self.sheets.len(), Sheet::default);
        self.saved.resize_with(self.sheets.len(), Sheet::default);
        self.recreate(f64::INFINITY, &mut effort.random);
        let (budget, mut before) = (effort.left() as f64, Vec::new());
        loop {
            if area_out(&self.out) < least {
                least = area_out(&self.out);
                best.iter_mut().zip(&self.sheets).for_each(|(best, sheet)| best.copy(sheet));
                self.steps += 4 * nodes as u64;
            }
            effort.spend(std::mem::take(&mut self.steps) + STEPS_PER_TRIAL);
            if self.out.is_empty() || self.sheets.is_empty() || effort.is_over() {
                return Self::cutting(&best);
            }
            let heat = mean * (HEAT[1] + (HEAT[0] - HEAT[1]) * effort.left() as f64 / budget);
            let allowed = self.weight_out() - heat * (1.0 - effort.random.f64()).ln();
            before.clone_from(&self.out);
            self.touched.clear();
            self.ruin(&mut effort.random);
            let is_whole = self.recreate(allowed + MOST_GAIN * mean, &mut effort.random);
            let gathered = |&at: &usize| promise(&self.sheets[at]) - promise(&self.saved[at]);
            let gain: f64 = self.touched.iter().map(gathered).sum();
            if !is_whole || (!self.out.is_empty() && self.weight_out() - gain > allowed) {
                self.touched
                    .iter()
                    .for_each(|&at| std::mem::swap(&mut self.sheets[at], &mut self.saved[at]));
                std::mem::swap(&mut self.out, &mut before);
            }
            let rise = WEIGHT_RISE / self.out.len().max(1) as f64;
            self.out
                .iter()
                .for_each(|&item| self.weights[item] += rise * instance.items[item].area);
        }
    }

    fn weight_out(&self) -> f64 {
        self.out.iter().map(|&item| self.weights[item]).sum()
    }

    fn touch(&mut self, at: usize) {
        if !self.touched.contains(&at) {
            self.touched.push(at);
            self.saved[at].copy(&self.sheets[at]);
        }
        self.steps += STEPS_PER_NODE * self.sheets[at].node_count() as u64;
    }

    fn ruin(&mut self, random: &mut fastrand::Rng) {
        let goal = self.out.len() + random.usize(2..=MOST_RUINED);
        let mut at = random.usize(..self.sheets.len());
        for _ in 0..goal - self.out.len() {
            if self.out.len() >= goal {
                break;
            }
            self.touch(at);
            self.sheets[at].ruin(random, &mut self.out);
            self.sheets[at].refresh(&self.rules);
            if random.bool() {
                at = random.usize(..self.sheets.len());
            }
        }
    }

    /// Gives each piece that is out its best place, the weightiest first. Gives up, and says so,
    /// once those that have none weigh more than `most`.
    fn recreate(&mut self, most: f64, random: &mut fastrand::Rng) -> bool {
        let mut queue = std::mem::take(&mut self.queue);
        let (noise, order) = (random.f64(), random.u8(..4));
        queue.clear();
        queue.extend(self.out.drain(..).map(|item| {
            let key = match order {
                0 => self.instance.items[item].shapes[0][X] as f64,
                1 => self.instance.items[item].shapes[0][Y] as f64,
                _ => self.weights[item],
            };
            (key * (1.0 + noise * random.f64()), item)
        }));
        queue.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.steps += 40 * queue.len() as u64;
        let mut weight = 0.0;
        for &(_, item) in &queue {
            if let Some((at, gap, shape)) = self.best_gap(item, random) {
                self.touch(at);
                self.sheets[at].insert(gap, item, shape);
                self.sheets[at].refresh(&self.rules);
            } else {
                self.out.push(item);
                weight += self.weights[item];
                if weight > most {
                    break;
                }
            }
        }
        self.queue = queue;
        weight <= most
    }

    /// The smallest gap that a piece fits snugly. Now and then one is overlooked.
    fn best_gap(&mut self, item: usize, random: &mut fastrand::Rng) -> Option<(usize, Gap, Size)> {
        let item = &self.instance.items[item];
        let (mut best, mut least) = (None, f64::INFINITY);
        self.steps += 2 * self.sheets.len() as u64;
        for (at, sheet) in self.sheets.iter().enumerate().filter(|it| it.1.widest >= item.area) {
            self.steps += STEPS_PER_GAP * (sheet.gaps.len() * item.shapes.len()) as u64;
            for gap in &sheet.gaps {
                for &shape in item.shapes.iter().filter(|&&shape| fits(shape, gap.room)) {
                    let (next, cross) = (gap.neighbour, 1 - gap.axis);
                    let lower = if shape[cross] <= next[cross] { shape } else { next };
                    let waste = area([lower[gap.axis], shape[cross].abs_diff(next[cross])]);
                    let cost = area(gap.room) * (item.area + WASTE_WEIGHT * waste);
                    if cost < least && random.f64() >= BLINK {
                        (best, least) = (Some((at, *gap, shape)), cost);
                    }
                }
            }
        }
        best
    }
}

/// What the spare room of a sheet is worth: the more, the more of it lies in one place.
fn promise(sheet: &Sheet) -> f64 {
    let (whole, spare) = (area(sheet.room), (area(sheet.room) - sheet.load).max(0.0));
    [sheet.widest, spare].iter().map(|area| area * (area / whole).sqrt()).sum::<f64>() / 2.0
}
