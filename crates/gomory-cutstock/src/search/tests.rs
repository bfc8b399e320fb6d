//! The tree alone, from the worst of plans: in a whole solve the heuristics would hide its faults.

use rustc_hash::FxHashMap;

use super::*;
use crate::instance::Bin;

/// The least cost of cutting `left`, by trying every roll that holds its longest piece.
fn least_cost(instance: &Instance, left: &[u64], known: &mut FxHashMap<Vec<u64>, u64>) -> u64 {
    let Some(first) = left.iter().position(|&count| count > 0) else { return 0 };
    if let Some(&cost) = known.get(left) {
        return cost;
    }
    let mut rolls = vec![(Vec::new(), 0, 0)];
    for (item, (&count, &size)) in left.iter().zip(&instance.sizes).enumerate() {
        let grow = |(rest, load, pieces): (Vec<u64>, u64, u64)| {
            (u64::from(item == first)..=count)
                .map(move |n| ([&rest[..], &[count - n]].concat(), load + n * size, pieces + n))
        };
        rolls = rolls.into_iter().flat_map(grow).collect();
        rolls.retain(|&(_, load, pieces)| {
            load <= instance.capacity() && pieces <= instance.max_pieces
        });
    }
    let costs = rolls.into_iter().filter_map(|(rest, load, _)| {
        let price =
            instance.bins.iter().filter(|bin| bin.capacity >= load).map(|bin| bin.cost).min()?;
        Some(price + least_cost(instance, &rest, known))
    });
    let cost = costs.min().unwrap();
    known.insert(left.to_vec(), cost);
    cost
}

fn random_instance(rng: &mut Rng) -> Instance {
    let mut sizes: Vec<u64> = (0..rng.usize(4..10)).map(|_| rng.u64(12..55)).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes.dedup();
    let most = if sizes.len() < 6 { 5 } else { rng.u64(1..=2) };
    let demands = sizes.iter().map(|_| rng.u64(1..=most)).collect();
    let mut bins = vec![Bin { capacity: 100, cost: 20, supply: None }];
    bins.extend(
        (0..rng.usize(0..3))
            .map(|_| rng.u64(55..100))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|capacity| Bin { capacity, cost: capacity / 5 + rng.u64(0..3), supply: None }),
    );
    let max_pieces = if rng.u8(..4) == 0 { 3 } else { u64::MAX };
    Instance { sizes, demands, bins, max_pieces, names: Default::default() }
}

fn worst_plan(instance: &Instance) -> Best {
    let alone = |(item, &count)| (Pattern::new(0, [(item, 1)]), count);
    Best::new(instance, instance.demands.iter().enumerate().map(alone).collect())
}

#[test]
fn the_tree_alone_finds_and_proves_the_optimum() {
    let (mut monitor, options) = (Monitor::default(), Options::default());
    for seed in 0..400 {
        let instance = random_instance(&mut Rng::with_seed(seed));
        let mut search = Search::new(&instance, worst_plan(&instance), None, &options);
        let root = search.solve_root(Vec::new(), &mut monitor).unwrap();
        let mut tree = search.plant(root, &mut monitor).unwrap();
        search.advance(&mut tree, 1 << 40, &mut monitor).unwrap();
        let least = least_cost(&instance, &instance.demands, &mut FxHashMap::default());
        assert_eq!((search.best.cost, search.best.bound), (least, least), "{instance:?}");
    }
    assert!(monitor.stats().branchings > 400 && monitor.stats().cuts > 40, "{:?}", monitor.stats());
}

#[test]
fn the_listed_patterns_alone_give_the_optimum() {
    let (mut monitor, options) = (Monitor::default(), Options::default());
    for seed in 0..60 {
        let mut instance = random_instance(&mut Rng::with_seed(seed));
        instance.sizes.truncate(3);
        instance.demands = [17 + seed % 5, 1 + seed % 3, 13][..instance.sizes.len()].to_vec();
        let Some(patterns) = listed::maximal_patterns(&instance) else { continue };
        let mut search = Search::new(&instance, worst_plan(&instance), None, &options);
        search.solve_listed(&patterns, 100, &mut monitor);
        let least = least_cost(&instance, &instance.demands, &mut FxHashMap::default());
        assert_eq!((search.best.cost, search.best.bound), (least, least), "{instance:?}");
    }
    assert!(monitor.stats().pivots > 0);
}
