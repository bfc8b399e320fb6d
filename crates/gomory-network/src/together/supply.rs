//! What capacity can be had on one arc, and the cheapest way to have enough for a load.

use crate::{Link, Module};

/// The share of a capacity by which a load may pass it.
pub(super) const ROUND_OFF: f64 = 1e-9;
/// The share of a limit by which modules may pass it, as sums of decimals do.
const FITS: f64 = 1e-14;
/// The most purchases that are tabulated, and the most that are tried to fill a limit.
const MOST_STEPS: usize = 128;
const MOST_FILLS: u32 = 100_000;

/// Some modules, with their total size and cost.
#[derive(Clone, Debug, Default)]
struct Purchase {
    size: f64,
    cost: f64,
    counts: Vec<f64>,
}

impl Purchase {
    fn with(&self, at: usize, module: Module, count: f64) -> Self {
        let mut counts = self.counts.clone();
        counts.resize(counts.len().max(at + 1), 0.0);
        counts[at] += count;
        Self {
            size: self.size + count * module.size,
            cost: self.cost + count * module.cost,
            counts,
        }
    }
}

/// A purchase of modules: one from the table, and some more of one kind.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cover {
    /// The capacity, with what is installed.
    pub(super) capacity: f64,
    pub(super) cost: f64,
    step: usize,
    more: (usize, f64),
}

pub(super) struct Supply {
    pub(super) installed: f64,
    /// The most that can be added, which may be infinite.
    pub(super) room: f64,
    /// The least cost of a unit.
    pub(super) rate: f64,
    pub(super) is_modular: bool,
    /// The modules that are worth buying, each with its position among the link's.
    pub(super) modules: Vec<(usize, Module)>,
    /// The purchases that no other beats, from the smallest up.
    steps: Vec<Purchase>,
    /// The largest purchase within the limit, if there is a limit.
    fill: Option<Purchase>,
}

impl Supply {
    /// No load is above `total`. If `is_relaxed`, any share of a module can be bought.
    pub(super) fn new(link: &Link, modules: &[Module], total: f64, is_relaxed: bool) -> Self {
        let rate = modules.iter().map(|it| it.cost / it.size).reduce(f64::min).unwrap_or(link.cost);
        let is_modular = !modules.is_empty() && !is_relaxed;
        let largest = modules.iter().map(|it| it.size).fold(0.0, f64::max);
        // A limit that leaves room for all traffic and one more module never binds.
        let limit = link.limit.filter(|&limit| limit < total.max(link.installed) + largest);
        let room = limit
            .map_or(f64::INFINITY, |it| it - link.installed + f64::from(is_modular) * FITS * it);
        let (installed, steps) = (link.installed, vec![Purchase::default()]);
        let mut supply =
            Self { installed, room, rate, is_modular, modules: Vec::new(), steps, fill: None };
        if is_modular {
            supply.choose(modules);
        }
        supply
    }

    fn choose(&mut self, modules: &[Module]) {
        let mut offered =
            Vec::from_iter(modules.iter().copied().enumerate().filter(|it| it.1.size <= self.room));
        offered.sort_by(|a, b| a.1.size.total_cmp(&b.1.size));
        for (at, module) in offered {
            if self.room.is_infinite() {
                if self.cover(self.installed + module.size).is_some_and(|it| {
                    it.cost <= module.cost && it.capacity >= self.installed + module.size
                }) {
                    continue;
                }
                self.modules.retain(|smaller| smaller.1.cost < module.cost);
            }
            self.modules.push((at, module));
            self.tabulate();
        }
        if self.room.is_finite() {
            let (mut best, mut tries) = (Purchase::default(), MOST_FILLS);
            self.fill_up(&Purchase::default(), self.modules.len(), &mut best, &mut tries);
            if tries > 0 {
                self.room = best.size;
            }
            self.fill = Some(best);
        }
    }

    /// Lists the cheapest purchases, up to three times the largest module.
    fn tabulate(&mut self) {
        let reach = 3.0 * self.modules.last().map_or(0.0, |it| it.1.size);
        self.steps.truncate(1);
        // For each module, the first step that it carries beyond the last.
        let mut bases = vec![0; self.modules.len()];
        while self.steps.len() < MOST_STEPS && self.steps[self.steps.len() - 1].size < reach {
            let (steps, last) = (&self.steps, self.steps[self.steps.len() - 1].size);
            let next = bases.iter_mut().zip(&self.modules).filter_map(|(base, &(at, module))| {
                *base += steps[*base..].iter().position(|it| it.size + module.size > last)?;
                Some(steps[*base].with(at, module, 1.0)).filter(|it| it.size <= self.room)
            });
            let Some(next) =
                next.min_by(|a, b| a.cost.total_cmp(&b.cost).then(b.size.total_cmp(&a.size)))
            else {
                return;
            };
            self.steps.push(next);
        }
    }

    /// Seeks the most that the first `kinds` of modules add to `so_far` within the limit.
    fn fill_up(&self, so_far: &Purchase, kinds: usize, best: &mut Purchase, tries: &mut u32) {
        let Some(&(at, module)) = kinds.checked_sub(1).map(|last| &self.modules[last]) else {
            if so_far.size > best.size {
                best.clone_from(so_far);
            }
            return;
        };
        let mut count = ((self.room - so_far.size) / module.size).floor().max(0.0);
        while count >= 0.0 && *tries > 0 && best.size < self.room * (1.0 - 4.0 * FITS) {
            *tries -= 1;
            self.fill_up(&so_far.with(at, module, count), kinds - 1, best, tries);
            count = if kinds == 1 { -1.0 } else { count - 1.0 };
        }
    }

    /// The most capacity that the arc can have.
    pub(super) fn most(&self) -> f64 {
        self.installed + if self.is_modular && self.modules.is_empty() { 0.0 } else { self.room }
    }

    /// The most of a module that can be of use, if no load is above `total`.
    pub(super) fn most_of(&self, module: Module, total: f64) -> f64 {
        (self.room * (1.0 + FITS) / module.size).floor().min((total / module.size).ceil())
    }

    /// A cheap purchase that carries `load`, if one is found within the limit.
    pub(super) fn cover(&self, load: f64) -> Option<Cover> {
        let (installed, need) = (self.installed, load * (1.0 - ROUND_OFF) - self.installed);
        let plain = |added: f64, cost, step| Cover {
            capacity: installed + added,
            cost,
            step,
            more: (0, 0.0),
        };
        if need <= 0.0 {
            return Some(plain(0.0, 0.0, 0));
        } else if !self.is_modular {
            let added = (load - installed).min(self.room);
            return (need <= self.room).then(|| plain(added, added * self.rate, 0));
        }
        let find = |need: f64| self.steps.partition_point(|it| it.size < need);
        if let Some(found) = self.steps.get(find(need)) {
            return Some(plain(found.size, found.cost, find(need)));
        }
        let reach = self.steps[self.steps.len() - 1].size;
        let bulk = self.modules.iter().filter_map(|&(at, module)| {
            let count = ((need - reach) / module.size).ceil();
            let step = find(need - count * module.size).min(self.steps.len() - 1);
            let added = self.steps[step].size + count * module.size;
            let cost = self.steps[step].cost + count * module.cost;
            (added <= self.room).then(|| Cover { more: (at, count), ..plain(added, cost, step) })
        });
        let fill = self
            .fill
            .iter()
            .filter(|it| it.size >= need)
            .map(|it| plain(it.size, it.cost, usize::MAX));
        bulk.chain(fill).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// A capacity that costs less than `cover`, as large as is known.
    pub(super) fn below(&self, cover: Cover) -> f64 {
        let (mut low, mut high) = (self.installed, cover.capacity);
        while high - low > 0.5 * self.modules.first().map_or(f64::INFINITY, |it| it.1.size) {
            let middle = low.midpoint(high);
            match self.cover(middle).filter(|it| it.cost < cover.cost && middle > low) {
                Some(cheaper) => low = cheaper.capacity.max(middle),
                None if middle < high => high = middle,
                None => break,
            }
        }
        low
    }

    /// How many of each of the link's `kinds` of modules a cover buys.
    pub(super) fn counts(&self, cover: Cover, kinds: usize) -> Vec<f64> {
        let purchase = self.steps.get(cover.step).or(self.fill.as_ref());
        let mut counts = purchase.map(|it| it.counts.clone()).unwrap_or_default();
        counts.resize(if self.is_modular { kinds } else { 0 }, 0.0);
        counts.iter_mut().skip(cover.more.0).take(1).for_each(|count| *count += cover.more.1);
        counts
    }
}
