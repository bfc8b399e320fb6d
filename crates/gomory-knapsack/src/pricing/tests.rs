//! Every form of the table against enumeration.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Item, NoRules, Pricer, Query, Rules};

/// Items 0 and 1 exclude each other, and every second copy among items 2 and 3 costs 1.5.
#[derive(Default)]
struct Sample {
    counts: [u64; 8],
}

fn sample_charge(counts: &[u64]) -> Option<f64> {
    let count = |item: usize| counts.get(item).copied().unwrap_or(0);
    (count(0) == 0 || count(1) == 0).then(|| 1.5 * ((count(2) + count(3)) / 2) as f64)
}

impl Rules for Sample {
    fn charge(&self, item: usize, count: u64) -> Option<f64> {
        let mut after = self.counts;
        after[item] += count;
        Some(sample_charge(&after)? - sample_charge(&self.counts)?)
    }

    fn push(&mut self, item: usize, count: u64) {
        self.counts[item] += count;
    }

    fn pop(&mut self, item: usize, count: u64) {
        self.counts[item] -= count;
    }
}

#[derive(Debug)]
struct Case {
    items: Vec<Item>,
    room: u64,
    max_pieces: Option<u64>,
    max_waste: Option<u64>,
}

impl Case {
    /// The value of a pattern, if it is allowed.
    fn worth(&self, counts: &[u64], with_rules: bool) -> Option<f64> {
        let packed = || self.items.iter().zip(counts);
        let waste = self.room.checked_sub(packed().map(|(item, n)| item.weight * n).sum())?;
        let allowed = packed().all(|(item, &n)| n <= item.copies)
            && self.max_waste.is_none_or(|limit| waste <= limit)
            && self.max_pieces.is_none_or(|limit| counts.iter().sum::<u64>() <= limit);
        let charge = if with_rules { sample_charge(counts)? } else { 0.0 };
        allowed.then(|| packed().map(|(item, &n)| item.profit * n as f64).sum::<f64>() - charge)
    }

    fn enumerate(&self, counts: &mut Vec<u64>, room: u64, with_rules: bool) -> Option<f64> {
        let Some(item) = self.items.get(counts.len()) else {
            return self.worth(counts, with_rules);
        };
        let most = item.copies.min(room.checked_div(item.weight).unwrap_or(u64::MAX));
        let values = (0..=most).filter_map(|count| {
            counts.push(count);
            let value = self.enumerate(counts, room - count * item.weight, with_rules);
            counts.pop();
            value
        });
        values.reduce(f64::max)
    }

    fn spread(&self, pairs: &[(usize, u64)]) -> Vec<u64> {
        let mut counts = vec![0; self.items.len()];
        pairs.iter().for_each(|&(item, count)| counts[item] = count);
        counts
    }

    fn check_search(&self, pricer: &mut Pricer, threshold: f64, rules: &mut impl Rules) {
        let with_rules = !rules.is_empty();
        let best =
            self.enumerate(&mut Vec::new(), self.room, with_rules).unwrap_or(f64::NEG_INFINITY);
        let bound = pricer.search(&Query::new(self.room, threshold).max_uses(2), rules);
        assert!(bound >= best);
        assert_eq!(bound > threshold, best > threshold);
        assert_eq!(pricer.patterns().len() > 0, best > threshold);
        let mut uses = vec![0; self.items.len()];
        for pattern in pricer.patterns() {
            assert_eq!(
                self.worth(&self.spread(pattern.counts()), with_rules),
                Some(pattern.value())
            );
            assert!(pattern.value() > threshold);
            pattern.counts().iter().for_each(|&(item, _)| uses[item] += 1);
        }
        assert!(uses.iter().all(|&uses| uses <= 2));
    }
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(1963), failure_persistence: None, ..Config::default() })]
    #[test]
    fn every_form_matches_enumeration(
        raw in vec((0..14u64, -3..24i32, 0..5u64), 0..7),
        (unlimited, form) in (any::<bool>(), 0..3),
        (room, spare) in (0..32u64, 0..6u64),
        max_pieces in option::weighted(0.25, 0..6u64),
        max_waste in option::weighted(0.25, 0..4u64),
        threshold in 0..60,
    ) {
        let item = |&(weight, profit, copies): &(u64, i32, u64)| match unlimited {
            true => Item::new(weight + 2, f64::from(profit) / 4.0),
            false => Item::new(weight, f64::from(profit) / 4.0).copies(copies),
        };
        let case = Case { items: raw.iter().map(item).collect(), room, max_pieces, max_waste };
        let mut pricer = Pricer::new();
        if form > 0 {
            pricer.table.max_cells = 0;
        }
        if form > 1 {
            pricer.table.budget = 12;
        }
        pricer.set_max_pieces(max_pieces);
        pricer.set_max_waste(max_waste);
        pricer.load(case.items.iter().copied(), room + spare);

        let expected = case.enumerate(&mut Vec::new(), room, false);
        let best = pricer.best(room).map(|best| (best.value(), case.spread(best.counts())));
        prop_assert_eq!(best.as_ref().map(|best| best.0), expected);
        prop_assert_eq!(best.and_then(|best| case.worth(&best.1, false)), expected);
        if form < 2 && max_pieces.is_none() && max_waste.is_none() {
            prop_assert_eq!(Some(pricer.bound(room)), expected);
        }
        case.check_search(&mut pricer, f64::from(threshold) / 4.0, &mut NoRules);
        case.check_search(&mut pricer, f64::from(threshold) / 4.0, &mut Sample::default());
    }
}

#[test]
fn a_huge_capacity_needs_no_huge_table() {
    let unit = u64::MAX / 10;
    let mut pricer = Pricer::new();
    pricer.load([Item::new(3 * unit, 1.0), Item::new(4 * unit + 1, 1.5)], u64::MAX);
    assert_eq!(pricer.best(u64::MAX).unwrap().counts(), [(0, 2), (1, 1)]);
    pricer.load([Item::new(3, 1.0), Item::new(1 << 39, 1.0)], 1 << 40);
    assert_eq!(pricer.best(1 << 40).unwrap().counts(), [(0, (1 << 40) / 3)]);
}

#[test]
fn a_bound_is_never_rounded_down() {
    // Ten times the double nearest 0.1 exceeds 1, though adding it up in doubles gives less.
    let mut pricer = Pricer::new();
    pricer.load([Item::new(1, 0.1)], 10);
    assert!(pricer.bound(10) > 1.0 && pricer.bound(10) < 1.0 + 1e-14);
}

#[test]
fn a_heavy_item_hides_no_room_from_a_lighter_one_when_pieces_are_limited() {
    let mut pricer = Pricer::new();
    pricer.set_max_pieces(Some(4));
    pricer.set_max_waste(Some(0));
    let items =
        [Item::new(7, 0.0).copies(1), Item::new(3, 1.0).copies(3), Item::new(6, 0.0).copies(1)];
    pricer.load(items, 15);
    assert!(pricer.bound(15) >= 3.0);
    assert_eq!(pricer.best(15).unwrap().counts(), [(1, 3), (2, 1)]);
}

#[test]
fn a_loose_table_bounds_truly_and_keeps_to_the_limits() {
    let mut found = 0;
    for seed in 0..2000_u64 {
        let draw = |salt: u64, below: u64| {
            (seed * 31 + salt).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23) % below
        };
        let item =
            |at: u64| Item::new(1 + draw(at, 12), draw(at + 8, 9) as f64).copies(draw(at + 16, 4));
        let max_pieces = (seed % 3 == 0).then(|| 1 + draw(25, 4));
        let case = Case {
            items: (0..5).map(item).collect(),
            room: draw(24, 30),
            max_pieces,
            max_waste: None,
        };
        let mut pricer = Pricer::new();
        pricer.set_max_pieces(max_pieces);
        pricer.load_loosely(case.items.iter().copied(), case.room);
        let bound = pricer.search(&Query::new(case.room, 3.5), &mut NoRules);
        assert!(bound.max(3.5) >= case.enumerate(&mut Vec::new(), case.room, false).unwrap());
        for pattern in pricer.patterns() {
            assert_eq!(case.worth(&case.spread(pattern.counts()), false), Some(pattern.value()));
            found += 1;
        }
    }
    assert!(found > 2000);
}

#[test]
fn a_load_that_the_clock_stops_does_little_work_and_still_bounds() {
    let items = || (1000..3000).map(|weight| Item::new(weight, (weight as f64).powf(1.01)));
    let (mut exact, mut stopped) = (Pricer::new(), Pricer::new());
    let late = gomory_core::Monitor::default().time_limit(std::time::Duration::ZERO);
    stopped.set_clock(late.clock().clone());
    exact.load(items(), 20_000);
    stopped.load(items(), 20_000);
    assert!(stopped.work() < exact.work() / 2);
    assert!((0..=20_000).step_by(499).all(|room| stopped.bound(room) >= exact.bound(room)));
}
