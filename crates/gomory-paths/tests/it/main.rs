//! Every kind of search, against a walk through all paths.

mod random;

use std::time::Duration;

use fastrand::Rng;
use gomory_core::{Bounds, Clock, Limit, Monitor};
use gomory_paths::{Error, Fault, Graph, Level, Oracle, Query, RankOne, Resource};

use self::random::Case;

fn best(graph: Graph) -> Option<(f64, Vec<usize>)> {
    let mut oracle = Oracle::new(graph).unwrap();
    let found = oracle.shortest(&Query::default(), &Clock::default()).unwrap();
    assert_eq!(found.limit, None);
    found.paths.first().map(|path| (path.cost, oracle.graph().vertices(&path.arcs)))
}

#[test]
fn searches_fixing_and_listing_match_enumeration() {
    let (clock, mut solved, mut symmetric, mut fixed) = (Clock::default(), 0, 0, 0);
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng);
        let (all, mut oracle) = (case.paths(), Oracle::new(case.graph()).unwrap());
        symmetric += usize::from(oracle.is_reversible());
        for _ in 0..2 {
            let (prices, weight) = (case.prices(rng), f64::from(rng.u8(0..3).min(1)));
            let cuts: Vec<_> = (0..[0, 3, 50][rng.usize(..3)]).map(|_| case.cut(rng)).collect();
            let price = |(arcs, extra): &(Vec<usize>, f64)| {
                let penalties = cuts.iter().map(|(cut, it)| it * cut.entry(case.items_of(arcs)));
                arcs.iter().map(|&arc| prices[arc]).chain(penalties).sum::<f64>() + weight * extra
            };
            let least = all.iter().map(price).fold(f64::INFINITY, f64::min);
            let query = Query::default().prices(&prices).cost_weight(weight).most(rng.usize(1..5));
            let query = cuts.iter().fold(query, |query, (cut, it)| query.penalty(cut, *it));
            let relaxed = oracle.shortest(&query.clone().relaxed(true), &clock).unwrap();
            assert!(relaxed.limit.is_none() && relaxed.bound <= least, "seed {seed}");
            let below = if rng.bool() { least + f64::from(rng.i8(0..12)) } else { f64::INFINITY };
            let query = query.below(below);
            for level in [Level::Greedy, Level::Beam, Level::Exact] {
                let found = oracle.shortest(&query.clone().level(level), &clock).unwrap();
                for path in &found.paths {
                    let known = all.iter().find(|known| known.0 == path.arcs).expect("a real path");
                    assert_eq!(
                        (path.price, Ok(path.cost)),
                        (price(known), oracle.graph().check(&path.arcs))
                    );
                }
                let first = found.paths.first().map(|path| path.price);
                if level == Level::Exact {
                    let expected = (Some(least).filter(|&it| it < below), least.min(below), None);
                    assert_eq!((first, found.bound, found.limit), expected, "seed {seed}");
                    solved += usize::from(first.is_some());
                } else {
                    assert_eq!(
                        (found.bound, found.limit),
                        (f64::NEG_INFINITY, Some(Limit::Heuristic))
                    );
                }
            }
            let near: Vec<_> = all.iter().filter(|path| price(path) < below).collect();
            let mut within = oracle.within(&query, &clock).unwrap().unwrap();
            assert!(
                near.iter().flat_map(|path| &path.0).all(|&arc| within.arcs()[arc]),
                "seed {seed}"
            );
            fixed += usize::from(!near.is_empty() && within.arcs().contains(&false));
            let mut listed: Vec<_> =
                within.list(1 << 20, &clock).unwrap().into_iter().map(|it| it.arcs).collect();
            listed.sort();
            assert!(listed.iter().eq(near.iter().map(|path| &path.0)), "seed {seed}");
        }
    }
    assert!(solved > 400 && symmetric > 20 && fixed > 200, "{solved} {symmetric} {fixed}");
}

#[test]
fn a_listing_keeps_the_cheapest_path_through_each_set() {
    let clock = Clock::default();
    for seed in 0..200 {
        let case = Case::random(&mut Rng::with_seed(seed));
        let (graph, mut oracle) = (case.graph(), Oracle::new(case.graph()).unwrap());
        let set = |arcs: &[usize]| case.items_of(arcs).map(|item| 1 << item).sum::<u32>();
        let mut within = oracle.within(&Query::default().below(30.0), &clock).unwrap().unwrap();
        let listed = within.list_cheapest(&[], 1 << 20, &clock).unwrap();
        for (arcs, _) in case.paths() {
            let cost = graph.check(&arcs).unwrap();
            let serves =
                |path: &gomory_paths::Path| set(&path.arcs) == set(&arcs) && path.cost <= cost;
            assert!(cost >= 30.0 || listed.iter().any(serves), "seed {seed}");
        }
    }
}

/// Two ways from 0 to 1, the cheaper of which uses less, and then one arc to 2.
fn fork(resource: Resource) -> Option<f64> {
    let mut graph = Graph::from_arcs(3, 0, 2, [(0, 1, 1.0), (0, 1, 2.0), (1, 2, 0.0)]);
    graph.add_resource(resource);
    best(graph).map(|best| best.0)
}

#[test]
fn lower_limits_and_negative_use_lose_no_path() {
    assert_eq!(
        fork(Resource::load([1.0, 3.0, 1.0], 9.0).ending_within(Bounds::at_least(4.0))),
        Some(2.0)
    );
    assert_eq!(fork(Resource::level([1.0, 3.0, -2.0], [Bounds::between(0.0, 5.0); 3])), Some(2.0));
    assert_eq!(fork(Resource::load([6.0, 5.0, -5.0], 5.0)), Some(2.0));
    assert_eq!(fork(Resource::load([3.0, 2.0, 1.0], 5.0).starting_at(2.0)), Some(2.0));
    assert_eq!(fork(Resource::load([0.1, 0.1, 0.2], 0.3)), Some(1.0));
    assert_eq!(fork(Resource::load([1e15, 1e15, 1.0], 1e15)), None);
}

#[test]
fn zero_use_of_the_main_resource_still_gives_the_best_elementary_path() {
    // Each arc pays, and the ring is longer than any memory.
    let side = 14;
    let ring = (1..side).map(|i| (i, i % (side - 1) + 1, -1.0));
    let mut graph = Graph::from_arcs(
        side,
        0,
        0,
        ring.chain((1..side).flat_map(|i| [(0, i, 0.0), (i, 0, 0.0)])),
    );
    (1..side).for_each(|i| graph.set_item(i, i));
    let uses = (0..graph.arc_count()).map(|arc| f64::from(arc >= side - 1));
    graph.add_resource(Resource::load(uses, 2.0));
    assert_eq!(best(graph).map(|(cost, vertices)| (cost, vertices.len())), Some((-12.0, 15)));
}

#[test]
fn limits_end_a_search_with_no_claim() {
    let mut oracle =
        Oracle::new(Graph::from_arcs(3, 0, 2, [(0, 1, 0.0), (1, 1, -1.0), (1, 2, 0.0)])).unwrap();
    let found = oracle.shortest(&Query::default().label_limit(100), &Clock::default()).unwrap();
    assert_eq!((found.limit, found.bound), (Some(Limit::Memory), f64::NEG_INFINITY));
    let late = Monitor::default().time_limit(Duration::ZERO);
    assert_eq!(oracle.shortest(&Query::default(), late.clock()).unwrap().limit, Some(Limit::Time));
}

#[test]
fn a_long_acyclic_petgraph_takes_one_sweep() {
    let count = 20_000_u32;
    let hops = (0..count).flat_map(|i| [(i, i + 1, 2.0), (i, (i + 2).min(count), 3.0)]);
    let network = petgraph::graph::DiGraph::<(), f64>::from_edges(hops);
    let graph = Graph::from_petgraph(&network, 0.into(), count.into(), |edge| *edge.weight());
    assert_eq!(best(graph).map(|best| best.0), Some(30_000.0));
}

#[test]
fn faults_are_named() {
    let line = || Graph::from_arcs(2, 0, 1, [(0, 1, 1.0)]);
    let with = |edit: fn(&mut Graph)| {
        let mut graph = line();
        edit(&mut graph);
        Oracle::new(graph).unwrap_err().to_string()
    };
    let asked = Oracle::new(line())
        .unwrap()
        .shortest(&Query::default().prices(&[f64::NAN]), &Clock::default());
    let faults = [
        with(|graph| _ = graph.add_arc(0, 2, 1.0)),
        with(|graph| _ = graph.add_arc(0, 1, f64::INFINITY)),
        with(|graph| graph.set_item(1, 0)),
        with(|graph| graph.add_resource(Resource::load([], 1.0))),
        with(|graph| graph.add_resource(Resource::load([1.0], f64::NAN))),
        asked.unwrap_err().to_string(),
    ];
    insta::assert_snapshot!(faults.join("\n"), @r"
    arc 1 names vertex 2, and the graph has 2 vertices
    the cost of arc 1 cannot be inf
    vertex 1 is the source or the sink, which can have no item
    expected 1 uses of resource 0, found 0
    a limit of resource 0 cannot be NaN
    the price of arc 0 cannot be NaN
    ");
    assert!(matches!(RankOne::new([(0, 2)], 2), Err(Error::Number { .. })));
    assert_eq!([&[][..], &[1], &[0, 0]].map(|arcs| line().check(arcs)), [Err(Fault::Broken); 3]);
}

#[test]
fn more_fuel_buys_a_cheaper_way() {
    // Each line is a tail, a head, a cost and the fuel.
    let numbers =
        |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
    let legs: Vec<_> =
        include_str!("../../../../fixtures/paths/legs.txt").lines().map(numbers).collect();
    let ways = [3.0, 4.0, 5.0, 9.0].map(|fuel| {
        let mut graph = Graph::from_arcs(
            5,
            0,
            4,
            legs.iter().map(|it| (it[0] as usize, it[1] as usize, it[2])),
        );
        (1..4).for_each(|town| graph.set_item(town, town));
        graph.add_resource(Resource::load(legs.iter().map(|leg| leg[3]), fuel));
        format!("{fuel}: {:?}", best(graph))
    });
    insta::assert_snapshot!(ways.join("\n"), @r"
    3: None
    4: Some((10.0, [0, 1, 2, 4]))
    5: Some((10.0, [0, 1, 2, 4]))
    9: Some((4.0, [0, 1, 2, 3, 4]))
    ");
}
