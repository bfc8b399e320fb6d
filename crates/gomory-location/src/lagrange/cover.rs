//! The cheapest whole items of enough size in all, by Horowitz and Sahni's depth-first search.

/// A search that takes more steps than this gives only a bound.
const MOST_STEPS: usize = 3000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// The plant, or the customer.
    pub(super) id: usize,
    /// Both are above zero.
    pub(super) cost: f64,
    pub(super) size: f64,
    pub(super) rate: f64,
}

#[derive(Default)]
pub(super) struct Cover {
    /// In increasing order of cost per unit of size.
    pub(super) items: Vec<Item>,
    /// The sums of the sizes and of the costs before each item.
    sums: Vec<(f64, f64)>,
    path: Vec<usize>,
    /// The places of the items of the best cover.
    pub(super) best: Vec<usize>,
    least: f64,
    steps: usize,
}

impl Cover {
    /// The least cost if items can be split, and the rate of the one that is. Call this first.
    pub(super) fn relax(&mut self, need: f64) -> (f64, f64) {
        self.sums.clear();
        self.sums.push((0.0, 0.0));
        for (at, item) in self.items.iter().enumerate() {
            self.sums.push((self.sums[at].0 + item.size, self.sums[at].1 + item.cost));
        }
        if need <= 0.0 {
            return (0.0, 0.0);
        }
        let split = self.sums.partition_point(|sum| sum.0 < need) - 1;
        self.items.get(split).map_or((f64::INFINITY, 0.0), |item| {
            (self.sums[split].1 + (need - self.sums[split].0) * item.rate, item.rate)
        })
    }

    /// The least cost of a cover, or `cutoff` if none is cheaper, or a bound if it takes too long.
    pub(super) fn solve(&mut self, need: f64, cutoff: f64) -> f64 {
        self.best.clear();
        if need <= 0.0 {
            return 0.0;
        }
        (self.least, self.steps) = (cutoff, 0);
        self.descend(0, 0, need, 0.0);
        if self.steps <= MOST_STEPS {
            return self.least;
        }
        // Items of nearly one size make the search long, and then their number gives a good bound.
        let largest = self.items.iter().fold(0.0, |most, item| item.size.max(most));
        let mut costs: Vec<f64> = self.items.iter().map(|item| item.cost).collect();
        costs.sort_unstable_by(f64::total_cmp);
        let cheapest: f64 = costs.iter().take((need / largest).ceil() as usize).sum();
        cheapest.max(self.relax(need).0).min(cutoff)
    }

    /// Tries each item from `first` on as the next to be taken. None before `split` is split.
    fn descend(&mut self, first: usize, mut split: usize, need: f64, cost: f64) {
        for next in first..self.items.len() {
            let (reach, item) = (self.sums[next].0 + need, self.items[next]);
            split = split.max(next);
            while split < self.items.len() && self.sums[split + 1].0 < reach {
                split += 1;
            }
            self.steps += 1;
            let Some(last) = self.items.get(split).filter(|_| self.steps <= MOST_STEPS) else {
                return;
            };
            let whole = self.sums[split].1 - self.sums[next].1;
            if cost + whole + (reach - self.sums[split].0) * last.rate >= self.least {
                return;
            }
            // An item that was passed over rules out a next one that is no larger and no cheaper.
            let before = self.items[first.max(next.saturating_sub(1))];
            if next > first && before.size >= item.size && before.cost <= item.cost {
                continue;
            }
            self.path.push(next);
            if item.size < need {
                self.descend(next + 1, split, need - item.size, cost + item.cost);
            } else if cost + item.cost < self.least {
                self.least = cost + item.cost;
                self.best.clone_from(&self.path);
            }
            self.path.pop();
        }
    }
}
