//! Seeded comparisons with methods that are too plain to be wrong.

use gomory_knapsack::{Item, Options, Problem, recursion};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{best, best_with};

fn enumerate(items: &[Item], room: u64) -> u64 {
    let Some((item, rest)) = items.split_first() else { return 0 };
    (0..=item.limit().unwrap_or(u64::MAX))
        .take_while(|count| count * item.weight() <= room)
        .map(|count| count * item.value() + enumerate(rest, room - count * item.weight()))
        .max()
        .unwrap()
}

/// One row of Bellman's table, updated copy by copy.
fn tabulate(problem: &Problem) -> u64 {
    let mut row = vec![0; problem.capacity() as usize + 1];
    for item in problem.items() {
        let weight = item.weight() as usize;
        let mut relax = |y: usize| row[y] = row[y].max(row[y - weight] + item.value());
        let rooms = weight..=problem.capacity() as usize;
        match item.limit() {
            None => rooms.for_each(relax),
            Some(copies) => (0..copies).for_each(|_| rooms.clone().rev().for_each(&mut relax)),
        }
    }
    row[row.len() - 1]
}

/// An item of one of the classes of Pisinger (2005), or of weights with a near-common divisor.
fn correlated(rng: &mut fastrand::Rng, class: u64, range: u64) -> Item {
    let weight = rng.u64(range / 8 + 1..=range);
    match class % 9 {
        0 => Item::new(rng.u64(1..=range), weight),
        1 => Item::new(weight + rng.u64(0..=range / 8), weight),
        2 => Item::new(weight + range / 10, weight),
        3 => Item::new(weight, weight + range / 10),
        4 => Item::new(weight + range / 10 + rng.u64(0..=range / 100 + 1), weight),
        5 => Item::new(weight + rng.u64(0..=range / 100 + 1), weight + range / 10),
        6 => Item::new(weight, weight),
        7 => Item::new(weight.next_multiple_of(3), weight),
        _ if rng.u8(..20) == 0 => Item::new(weight / 2, weight | 1),
        _ => Item::new(weight / 6 * 6 + rng.u64(6..8), weight / 6 * 6 + 6),
    }
}

fn small_item() -> impl Strategy<Value = Item> {
    (0..9u64, 0..9u64, 0..5u64).prop_map(|(value, weight, copies)| match copies {
        4 if weight > 0 => Item::new(value, weight).unlimited(),
        _ => Item::new(value, weight).copies(copies),
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1963), cases: 2000, failure_persistence: None, ..Config::default() })]
    #[test]
    fn every_method_matches_enumeration(items in vec(small_item(), 0..8), room in 0..30u64) {
        let expected = enumerate(&items, room);
        let problem = Problem::new(room, items);
        prop_assert_eq!(best(&problem).value(), expected);
        prop_assert_eq!(best_with(&problem, &Options::default().memory(0)).value(), expected);
        prop_assert_eq!(recursion(&problem).unwrap().solution().unwrap().value(), expected);
    }
}

#[test]
fn correlated_classes_match_the_table() {
    for seed in 0..900 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (count, range, copies) = (rng.u64(10..120), rng.u64(20..600), rng.u64(1..4));
        let item = |_| correlated(&mut rng, seed, range).copies(rng.u64(1..=copies));
        let items: Vec<Item> = (0..count).map(item).collect();
        let problem = Problem::new(rng.u64(range..range * count / 2), items);
        assert_eq!(best(&problem).value(), tabulate(&problem), "seed {seed}");
    }
}

#[test]
fn unbounded_classes_match_the_table() {
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        // Without memory the search is depth first, and so exponential in the number of items.
        let (memory, most) = if seed % 4 == 0 { (2000, 9) } else { (1 << 28, 60) };
        let (count, range) = (rng.u64(2..most), rng.u64(20..3000));
        let items: Vec<Item> = (0..count).map(|_| correlated(&mut rng, seed, range)).collect();
        let problem = Problem::new(rng.u64(range..range * 12), items).unbounded();
        let options = Options::default().memory(memory);
        assert_eq!(best_with(&problem, &options).value(), tabulate(&problem), "seed {seed}");
    }
}

#[test]
fn huge_numbers_match_enumeration_in_any_memory() {
    for seed in 0..270 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let range = 1 << rng.u32(20..57);
        let items: Vec<Item> = (0..16).map(|_| correlated(&mut rng, seed, range)).collect();
        let problem = Problem::new(rng.u64(range..6 * range), items);
        let expected = enumerate(problem.items(), problem.capacity());
        for memory in [0, 5000, 1 << 28] {
            let packing = best_with(&problem, &Options::default().memory(memory));
            assert_eq!(packing.value(), expected, "seed {seed}, memory {memory}");
        }
    }
}
