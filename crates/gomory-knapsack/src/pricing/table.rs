//! Prepares the items, and chooses and fills the cheapest form of the table.

use super::dense::{Dense, MAX_CELLS};
use super::frontier::{ByCount, Layers, MAX_STATES, Single};
use super::item::{Bundle, Item};

/// One state of a list costs about as much as this many cells of an array.
const CELLS_PER_STATE: u64 = 12;
/// The cells that are filled between two looks at the clock.
const POLL: u64 = 1 << 22;
/// An array this small is filled without trying a list.
const FEW_CELLS: u64 = 60_000;
/// After a list has lost to the array, it is not tried again for this many loads.
const LOADS_BEFORE_RETRY: u32 = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Form {
    #[default]
    DenseLayers,
    DenseSingle,
    SparseLayers,
    SparseSingle,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// One copy of each useful item, lightest first; `count` is the most copies that fit.
    pub(super) items: Vec<Bundle>,
    /// The items in bundles of 1, 2, 4, ... copies, lightest first. Made only when needed.
    pub(super) bundles: Vec<Bundle>,
    /// How many items were given, useful or not.
    pub(super) item_count: usize,
    pub(super) capacity: u64,
    pub(super) max_pieces: Option<u64>,
    pub(super) max_waste: Option<u64>,
    /// The most states in a list.
    pub(super) budget: usize,
    /// The most cells in an array.
    pub(super) max_cells: u64,
    pub(super) clock: gomory_core::Clock,
    form: Form,
    dense: Dense,
    layers: Layers,
    single: Single,
    by_count: ByCount,
    list_ban: u32,
    work: u64,
}

impl Default for Table {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            bundles: Vec::new(),
            item_count: 0,
            capacity: 0,
            max_pieces: None,
            max_waste: None,
            budget: MAX_STATES,
            max_cells: MAX_CELLS,
            clock: gomory_core::Clock::default(),
            form: Form::default(),
            dense: Dense::default(),
            layers: Layers::default(),
            single: Single::default(),
            by_count: ByCount::default(),
            list_ban: 0,
            work: 0,
        }
    }
}

impl Table {
    pub(super) fn load(
        &mut self,
        items: impl IntoIterator<Item = Item>,
        capacity: u64,
        max_pieces: Option<u64>,
        max_waste: Option<u64>,
    ) {
        self.prepare(items, capacity, max_pieces, max_waste);
        let unlimited = self.max_pieces.is_none()
            && self.max_waste.is_none()
            && self.items.iter().all(|item| capacity.checked_div(item.weight) == Some(item.count));
        if !(unlimited && self.fill_single()) {
            self.fill_layers();
        }
    }

    pub(super) fn load_loosely(
        &mut self,
        items: impl IntoIterator<Item = Item>,
        capacity: u64,
        max_pieces: Option<u64>,
    ) {
        self.prepare(items, capacity, max_pieces, None);
        if self.items.first().is_some_and(|item| item.weight == 0) || !self.fill_single() {
            self.fill_layers();
        }
    }

    fn prepare(
        &mut self,
        items: impl IntoIterator<Item = Item>,
        capacity: u64,
        max_pieces: Option<u64>,
        max_waste: Option<u64>,
    ) {
        self.capacity = capacity;
        self.max_waste = max_waste.filter(|&waste| waste < capacity);
        self.collect(items, max_pieces.unwrap_or(u64::MAX));
        let lightest = self.items.first().map_or(1, |item| item.weight);
        self.max_pieces = max_pieces.filter(|&limit| lightest == 0 || limit < capacity / lightest);
        self.round_profits();
        self.bundles.clear();
        self.list_ban = self.list_ban.saturating_sub(1);
    }

    fn collect(&mut self, items: impl IntoIterator<Item = Item>, max_pieces: u64) {
        self.items.clear();
        self.item_count = 0;
        for Item { weight, profit, copies } in items {
            let fitting = self.capacity.checked_div(weight).unwrap_or(u64::MAX);
            let count = copies.min(fitting).min(max_pieces);
            // An item without profit can still be needed to fill room that may not be wasted.
            if count > 0 && profit.is_finite() && (profit > 0.0 || self.max_waste.is_some()) {
                self.items.push(Bundle { weight, profit, item: self.item_count, count });
            }
            self.item_count += 1;
        }
        self.items.sort_unstable_by_key(|item| (item.weight, item.item));
    }

    /// Rounds the profits up to the finest binary grid on which no sum needs more than 53 bits.
    fn round_profits(&mut self) {
        let (mut everything, mut ratio) = (0.0, 0.0_f64);
        for item in &self.items {
            let fitting = self.capacity.checked_div(item.weight).unwrap_or(item.count);
            everything += item.profit.abs() * fitting as f64;
            ratio = ratio.max(item.profit.abs() / item.weight as f64);
        }
        let greatest = (ratio * self.capacity as f64).min(everything);
        let exponent_only = f64::from_bits(greatest.to_bits() & f64::INFINITY.to_bits());
        let grid = exponent_only * 2.0 * f64::EPSILON;
        if grid.is_normal() {
            for item in &mut self.items {
                item.profit = (item.profit / grid).ceil() * grid;
            }
        }
    }

    /// Splits each item so that every number of copies is a sum of its bundles.
    pub(super) fn make_bundles(&mut self) {
        if !self.bundles.is_empty() {
            return;
        }
        for item in &self.items {
            let (mut left, mut size) = (item.count, 1_u64);
            while left > 0 {
                let count = size.min(left);
                let (weight, profit) = (item.weight * count, item.profit * count as f64);
                self.bundles.push(Bundle { weight, profit, item: item.item, count });
                left -= count;
                size = size.saturating_mul(2);
            }
        }
        self.bundles.sort_unstable_by_key(|bundle| (bundle.weight, bundle.item, bundle.count));
    }

    /// How many states a list may take before an array of `cells` updates is the better choice.
    /// `None` if a list is not worth trying.
    fn list_allowance(&self, cells: u64, array_fits: bool) -> Option<u64> {
        if !array_fits {
            return Some(u64::MAX);
        }
        (cells > FEW_CELLS && self.list_ban == 0 && self.max_waste.is_none())
            .then_some(cells / CELLS_PER_STATE)
    }

    /// Fails if neither an array nor an exact list fits in memory. If the clock stops it, the
    /// table is the thinnest that still gives bounds.
    fn fill_single(&mut self) -> bool {
        let capacity = self.capacity;
        let array_fits = capacity < self.max_cells;
        let updates =
            self.items.iter().map(|item| (capacity - item.weight).saturating_sub(item.weight));
        // One array stays in the cache, so its cells are cheaper than those of layers.
        let cells = updates.fold(capacity, u64::saturating_add) / 2;
        let mut polls = 0;
        let mut is_late = |cells: u64| {
            std::mem::replace(&mut polls, cells / POLL) < cells / POLL
                && self.clock.check().is_err()
        };
        if let Some(allowed) = self.list_allowance(cells, array_fits) {
            let give_up = |states| states > allowed || is_late(states * CELLS_PER_STATE);
            if let Some(states) = self.single.fill(&self.items, capacity, self.budget / 2, give_up)
            {
                self.work += states * CELLS_PER_STATE;
                self.form = Form::SparseSingle;
                return true;
            }
            self.list_ban = LOADS_BEFORE_RETRY;
        }
        if array_fits && let Some(cells) = self.dense.fill_single(&self.items, capacity, is_late) {
            self.work += cells;
            self.form = Form::DenseSingle;
            return true;
        }
        if self.clock.check().is_ok() {
            return false;
        }
        self.make_bundles();
        self.fill_by_count(0);
        self.layers.fill(&self.bundles, capacity, 0, u64::MAX);
        self.form = Form::SparseLayers;
        true
    }

    fn fill_by_count(&mut self, budget: usize) {
        if let Some(limit) = self.max_pieces {
            let states = self.by_count.fill(&self.bundles, self.capacity, limit, budget);
            self.work += CELLS_PER_STATE * states;
        }
    }

    fn fill_layers(&mut self) {
        self.make_bundles();
        self.fill_by_count(self.budget);
        let cells = Dense::layered_cells(&self.bundles, self.capacity);
        if let Some(give_up) = self.list_allowance(cells, cells <= self.max_cells) {
            if let Some(states) =
                self.layers.fill(&self.bundles, self.capacity, self.budget, give_up)
            {
                self.work += states * CELLS_PER_STATE;
                self.form = Form::SparseLayers;
                return;
            }
            self.list_ban = LOADS_BEFORE_RETRY;
        }
        self.dense.fill_layers(&self.bundles, self.capacity, self.max_waste);
        self.work += cells;
        self.form = Form::DenseLayers;
    }

    /// Whether one exact table serves all items, in any order and any number.
    pub(super) fn is_single(&self) -> bool {
        matches!(self.form, Form::DenseSingle | Form::SparseSingle)
    }

    /// At least what the bundles before `layer` are worth in `room`, which must leave space for
    /// bundle `layer` itself. A single table ignores `layer`.
    #[inline(always)]
    pub(super) fn value(&self, layer: usize, room: u64) -> f64 {
        match self.form {
            Form::DenseLayers => self.dense.layer_value(layer, room),
            Form::DenseSingle => self.dense.single_value(room),
            Form::SparseLayers => self.layers.value(layer, room),
            Form::SparseSingle => self.single.value(room),
        }
    }

    /// At least what bundle `layer` and those before it are worth in `room` with `pieces` pieces,
    /// if that bundle is taken. It must fit.
    #[inline(always)]
    pub(super) fn value_through(&self, layer: usize, room: u64, pieces: u64) -> f64 {
        let bundle = &self.bundles[layer];
        let mut rest = self.value(layer, room - bundle.weight);
        if self.max_pieces.is_some() {
            let Some(left) = pieces.checked_sub(bundle.count) else { return f64::NEG_INFINITY };
            if !self.is_single() {
                rest = rest.min(self.by_count.value(left, room - bundle.weight));
            }
        }
        bundle.profit + rest
    }

    /// Whether a pattern may end with `room` unused.
    pub(super) fn may_waste(&self, room: u64) -> bool {
        self.max_waste.is_none_or(|waste| room <= waste)
    }

    pub(super) fn bound(&self, capacity: u64) -> f64 {
        let room = capacity.min(self.capacity);
        let empty = if self.may_waste(room) { 0.0 } else { f64::NEG_INFINITY };
        if self.is_single() {
            let fitting = self.items.iter().take_while(|item| item.weight <= room);
            return fitting
                .map(|item| item.profit + self.value(0, room - item.weight))
                .fold(empty, f64::max);
        }
        let pieces = self.max_pieces.unwrap_or(u64::MAX);
        let fitting = self.bundles.partition_point(|bundle| bundle.weight <= room);
        (0..fitting).map(|layer| self.value_through(layer, room, pieces)).fold(empty, f64::max)
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }
}
