//! Coefficient tightening of the cuts that a big M makes steep.
//!
//! Where one step of an integer column already makes a cut redundant, a smaller coefficient says
//! the same of every integer point. For an optimality cut that takes a floor under its group's cost.

use gomory_core::safe::Sum;
use gomory_core::tolerance::CHECK;
use gomory_core::{Bounds, Col, Cut, Model};

/// A coefficient is tightened if it is this many times what its cut needs.
const BIG: f64 = 1e3;
/// Without a floor, a cut is steep if a coefficient is this many times the cost at its own point.
const STEEP: f64 = 1e6;

/// The least value of each cost column that the cuts so far prove.
#[derive(Default)]
pub(crate) struct Floors(Vec<f64>);

/// The entries of `cut` in the columns of `master`, with their bounds.
fn terms<T>(master: &Model, cut: &Cut<T>) -> impl Iterator<Item = (Col, f64, Bounds)> {
    cut.entries.iter().filter(|(col, _)| col.index() < master.column_count()).map(|(col, a)| {
        let Bounds { lower, upper } = master.column_bounds(col);
        let whole = Bounds::between(lower.ceil(), upper.floor());
        (col, a, if master.is_integer(col) { whole } else { Bounds::between(lower, upper) })
    })
}

/// What `cut` asks of the cost column when `value` gives each other column's value.
fn demand<T>(master: &Model, cut: &Cut<T>, value: impl Fn(Col, f64, Bounds) -> f64) -> Sum {
    let products = terms(master, cut).map(|(col, a, bounds)| (-a, value(col, a, bounds)));
    products.chain([(1.0, cut.lower)]).collect()
}

impl Floors {
    pub(crate) fn learn<T>(&mut self, master: &Model, group: usize, cut: &Cut<T>) {
        self.0.resize(self.0.len().max(group + 1), f64::NEG_INFINITY);
        let least = demand(master, cut, |_, a, bounds| bounds.pressed(-a));
        self.0[group] = self.0[group].max(least.value() - least.error());
    }

    /// Tightens a cut of `group`, or a feasibility cut, and says whether it has changed.
    pub(crate) fn tighten<T>(
        &self,
        master: &Model,
        group: Option<usize>,
        cut: &mut Cut<T>,
    ) -> bool {
        let most = demand(master, cut, |_, a, bounds| bounds.pressed(a));
        let need = most.value() + most.error() - group.map_or(0.0, |group| self.0[group]);
        let is_needed = need > CHECK + BIG * most.error();
        let is_big =
            |&(col, a, _): &(Col, f64, Bounds)| master.is_integer(col) && a.abs() > BIG * need;
        let big: Vec<_> = terms(master, cut).filter(|term| is_needed && is_big(term)).collect();
        let mut lower = Sum::of(cut.lower);
        for &(col, a, bounds) in &big {
            lower.add_product(-a, bounds.pressed(a));
            lower.add_product(need.copysign(a), bounds.pressed(a));
            cut.entries.add(col, -a);
            cut.entries.add(col, need.copysign(a));
        }
        cut.lower = lower.value();
        !big.is_empty()
    }
}

/// Moves each column in which `cut` is steep at `y` to the bound that eases it, where the
/// subproblems give a floor. Says whether there was any.
pub(crate) fn ease<T>(master: &Model, cut: &Cut<T>, y: &[f64], eased: &mut [f64]) -> bool {
    let steep = STEEP * demand(master, cut, |col, _, _| y[col.index()]).value().abs().max(1.0);
    let mut has_moved = false;
    for (col, a, bounds) in terms(master, cut) {
        if master.is_integer(col) && a.abs() > steep && bounds.pressed(-a).is_finite() {
            (eased[col.index()], has_moved) = (bounds.pressed(-a), true);
        }
    }
    has_moved
}
