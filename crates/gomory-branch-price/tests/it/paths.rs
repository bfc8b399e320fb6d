//! The path model, against a search through all choices of all paths.

use std::cell::RefCell;
use std::collections::BTreeMap;

use fastrand::Rng;
use gomory_branch_price::paths::*;
use gomory_core::{Bounds, Model, Monitor, Row, Sense};

/// Graphs over the same items, with a budget on some arcs.
struct Case {
    items: usize,
    /// Whether an item may be served twice, and what it costs to leave the first one out.
    may_repeat: bool,
    penalty: Option<f64>,
    graphs: Vec<(Graph, [usize; 2])>,
    budget: usize,
    scale: f64,
}

fn is_marked(arc: usize) -> bool {
    arc.is_multiple_of(5)
}

impl Case {
    /// With a hub, which has no item, whole arcs need not make whole paths.
    fn random(rng: &mut Rng) -> Self {
        let (items, scale) = (rng.usize(3..8), [1.0, 1.0, 1e5, 0.125][rng.usize(..4)]);
        let graph = |rng: &mut Rng| {
            let (depot, hub, shape) = (items, items + 1, rng.u8(..3));
            let mut legs = Vec::new();
            for (i, j) in (0..=hub).flat_map(|i| (0..i).map(move |j| (i, j))) {
                let cost =
                    |rng: &mut Rng| scale * f64::from(rng.u8(1..20) + 10 * u8::from(i == depot));
                let (there, back) = (cost(rng), cost(rng));
                match shape {
                    0 if i != hub => legs.extend([(i, j, there), (j, i, there)]),
                    1 if i != hub => legs.extend([(i, j, there), (j, i, back)]),
                    2 if i == hub && j != depot => {
                        legs.push(if j % 2 == 0 { (j, i, there) } else { (i, j, back) })
                    }
                    2 if i == depot => legs.extend([(i, j, there), (j, i, back)]),
                    _ => {}
                }
            }
            let mut graph = Graph::from_arcs(items + 2, depot, depot, legs.iter().copied());
            (0..items).for_each(|item| graph.set_item(item, item));
            let demands: Vec<_> =
                (0..=hub).map(|at| f64::from(rng.u8(2..5)) * f64::from(at < items)).collect();
            graph.add_resource(Resource::load(
                legs.iter().map(|leg| demands[leg.1]),
                rng.u8(5..10).into(),
            ));
            (graph, [rng.usize(..5) / 4, rng.usize(2..6)])
        };
        let graphs = (0..rng.usize(1..3)).map(|_| graph(rng)).collect();
        let penalty = (rng.u8(..3) == 0).then(|| scale * f64::from(rng.u8(5..60)));
        let budget = if rng.bool() { rng.usize(..3) } else { usize::MAX };
        Self { items, may_repeat: rng.u8(..4) == 0, penalty, graphs, budget, scale }
    }

    fn marked(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let arcs = |(number, (graph, _)): (usize, &(Graph, _))| {
            (0..graph.arc_count()).map(move |arc| (number, arc, 1.0))
        };
        self.graphs
            .iter()
            .enumerate()
            .flat_map(arcs)
            .filter(|term| is_marked(term.1) && self.budget < usize::MAX)
    }

    fn model(&self, has_budget: bool) -> PathModel {
        let mut rows = Model::new(Sense::Minimize);
        let cover = if self.may_repeat { Bounds::at_least(1.0) } else { Bounds::exactly(1.0) };
        (0..self.items).for_each(|_| _ = rows.add_row(cover, []));
        if let Some(penalty) = self.penalty {
            let col = rows.add_column(penalty, Bounds::UNIT, [(Row::new(0), 1.0)]);
            rows.set_integer(col, true);
        }
        let budget = rows.add_row(Bounds::at_most(self.budget.min(99) as f64), []);
        let mut model = PathModel::new(rows);
        for (graph, [least, most]) in &self.graphs {
            model.add_graph(graph.clone(), Bounds::between(*least as f64, *most as f64));
        }
        self.marked()
            .filter(|_| has_budget)
            .for_each(|(graph, arc, it)| model.add_entry(budget, graph, arc, it));
        model
    }

    fn least_cost(&self) -> Option<f64> {
        let keep = |table: &mut BTreeMap<(u32, usize), f64>, key, cost: f64| {
            table.entry(key).and_modify(|old| *old = cost.min(*old)).or_insert(cost);
        };
        // By the items served and the budget spent.
        let mut plans = BTreeMap::from([((0, 0), 0.0)]);
        plans.extend(self.penalty.map(|penalty| ((1, 0), penalty)));
        for (graph, [least, most]) in &self.graphs {
            let (mut paths, mut open) = (BTreeMap::new(), vec![(self.items, 0_u32, Vec::new())]);
            while let Some((at, set, arcs)) = open.pop() {
                for arc in (0..graph.arc_count()).filter(|&arc| graph.ends(arc).unwrap().0 == at) {
                    let (head, arcs) = (graph.ends(arc).unwrap().1, [&arcs[..], &[arc]].concat());
                    let spent = arcs
                        .iter()
                        .filter(|&&arc| is_marked(arc) && self.budget < usize::MAX)
                        .count();
                    if head == self.items {
                        graph
                            .check(&arcs)
                            .into_iter()
                            .for_each(|cost| keep(&mut paths, (set, spent), cost));
                    } else if head > self.items || (set >> head & 1 == 0 && set.count_ones() < 4) {
                        open.push((head, set | u32::from(head < self.items) << head, arcs));
                    }
                }
            }
            let mut layer = std::mem::take(&mut plans);
            for count in 0..=*most {
                let mut next = BTreeMap::new();
                for (&(set, spent), &cost) in &layer {
                    if count >= *least {
                        keep(&mut plans, (set, spent), cost);
                    }
                    for (&(more, spends), &costs) in &paths {
                        if (self.may_repeat || set & more == 0) && spent + spends <= self.budget {
                            keep(&mut next, (set | more, spent + spends), cost + costs);
                        }
                    }
                }
                layer = next;
            }
        }
        plans
            .into_iter()
            .filter(|((set, _), _)| set + 1 == 1 << self.items)
            .map(|it| it.1)
            .reduce(f64::min)
    }
}

#[test]
fn every_option_and_hook_proves_what_enumeration_finds() {
    let (mut monitor, mut infeasible) = (Monitor::default(), 0);
    for seed in 0..160 {
        let rng = &mut Rng::with_seed(seed);
        let (case, is_lazy) = (Case::random(rng), rng.u8(..3) == 0);
        let (mut model, least, heard) =
            (case.model(!is_lazy), case.least_cost(), RefCell::new(Vec::new()));
        model.set_cost_step(if rng.bool() { case.scale } else { 0.0 });
        let options = Options::default()
            .rank_one_cuts(rng.bool())
            .dives(rng.bool())
            .pairs_first(rng.u8(..3) == 0);
        let options = options.enumeration([0, 0, 30, 10_000][rng.usize(..4)]);
        let cutoff =
            least.filter(|_| rng.bool()).map(|least| least + case.scale * f64::from(rng.u8(..9)));
        let mut hooks =
            Hooks::default().on_solution(|best| heard.borrow_mut().push(best.objective()));
        if is_lazy {
            hooks = hooks.lazy_rows(|_| {
                vec![(Sum::arcs(case.marked()), Bounds::at_most(case.budget as f64))]
            });
        }
        if rng.bool() {
            hooks = hooks
                .branching(|_| vec![Sum::boundary([0, 1]), Sum::together(1, 2), Sum::paths(0)]);
            hooks =
                hooks.user_cuts(|_| vec![(Sum::boundary(0..case.items), Bounds::at_least(2.0))]);
        }
        let options = options.cutoff(cutoff.unwrap_or(f64::INFINITY));
        match solve_with(&model, &options, hooks, &mut monitor).unwrap() {
            Outcome::Optimal(best) => {
                assert_eq!(
                    (Some(best.objective()), heard.borrow().last().copied()),
                    (least, least),
                    "seed {seed}"
                );
                assert!(
                    best.bound() <= best.objective() && heard.borrow().is_sorted_by(|a, b| a > b)
                );
            }
            Outcome::Infeasible(Exhausted::Cutoff) => assert_eq!(cutoff, least, "seed {seed}"),
            Outcome::Infeasible(_) => {
                infeasible += usize::from(least.is_none_or(|_| panic!("seed {seed}")))
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    let stats = monitor.stats();
    assert!(infeasible > 3 && stats.branchings > 25 && stats.cuts > 25, "{infeasible} {stats:?}");
}

#[test]
fn paths_that_share_all_their_arcs_are_told_apart() {
    // Two paths take both arcs of each of three stages. Only four of the eight ways are allowed, no
    // two of which are opposite; yet half of each uses every arc once.
    let mut graph = Graph::from_arcs(4, 0, 3, (0..6).map(|arc| (arc / 2, arc / 2 + 1, 1.0)));
    graph.set_test(|arcs| arcs.iter().sum::<usize>().is_multiple_of(2));
    let mut rows = Model::new(Sense::Minimize);
    (0..6).for_each(|_| _ = rows.add_row(Bounds::exactly(1.0), []));
    let mut model = PathModel::new(rows);
    model.add_graph(graph, Bounds::NON_NEGATIVE);
    (0..6).for_each(|arc| model.add_entry(Row::new(arc), 0, arc, 1.0));
    assert_eq!(solve(&model).unwrap(), Outcome::Infeasible(Exhausted::Infeasible));
}

#[test]
fn starts_heuristics_and_limits_are_heeded() {
    let mut stopped = 0;
    for seed in 0..60 {
        let case = Case::random(&mut Rng::with_seed(seed));
        let (model, plain) =
            (case.model(true), Options::default().dives(false).rank_one_cuts(false));
        let Some(best) = solve(&model).unwrap().into_solution() else { continue };
        let copies = |it: &Used| vec![(it.graph, it.arcs.clone()); it.weight as usize];
        let plan = Plan::new(best.paths().iter().flat_map(copies)).values(best.values().to_vec());
        let run = |options: Options, hooks: Hooks<'_>| {
            solve_with(&model, &options, hooks, &mut Monitor::default())
        };
        let objective = |outcome: Outcome| outcome.solution().map(Solution::objective);
        let started = run(plain.clone().start(plan.clone()).node_limit(0), Hooks::default());
        assert_eq!(objective(started.unwrap()), Some(best.objective()));
        let helped =
            run(plain.clone().node_limit(1), Hooks::default().heuristic(|_| Some(plan.clone())));
        assert_eq!(objective(helped.unwrap()), Some(best.objective()));
        let misled = Hooks::default().heuristic(|_| Some(Plan::default()));
        if let Outcome::Stopped { bound, .. } = run(plain.clone().node_limit(1), misled).unwrap() {
            assert!(bound <= best.objective() * (1.0 + 1e-9));
            stopped += 1;
        }
        assert!(matches!(
            run(plain.start(Plan::default()), Hooks::default()),
            Err(Error::Start(_))
        ));
    }
    assert!(stopped > 3);
}

#[test]
fn faults_are_named() {
    let with = |sense: Sense, edit: fn(&mut Graph), entry: (usize, usize)| {
        let (mut rows, mut graph) =
            (Model::new(sense), Graph::from_arcs(3, 0, 2, [(0, 1, -1.0), (1, 2, 0.0)]));
        rows.add_row(Bounds::NON_NEGATIVE, []);
        edit(&mut graph);
        let mut model = PathModel::new(rows);
        model.add_graph(graph, Bounds::NON_NEGATIVE);
        model.add_entry(Row::new(entry.0), 0, entry.1, 1.0);
        solve(&model).unwrap_err().to_string()
    };
    let faults = [
        with(Sense::Maximize, |_| {}, (0, 0)),
        with(Sense::Minimize, |graph| graph.set_item(1, 1), (0, 0)),
        with(Sense::Minimize, |graph| graph.set_item(7, 0), (0, 0)),
        with(Sense::Minimize, |_| {}, (1, 0)),
        with(Sense::Minimize, |_| {}, (0, 2)),
        with(Sense::Minimize, |_| {}, (0, 0)),
    ];
    insta::assert_snapshot!(faults.join("\n"), @r"
    a path model must minimise; negate the costs
    graph 0 has item 1, and there is no such row
    graph 0: item 0 names vertex 7, and the graph has 3 vertices
    an entry is in row 1, which does not exist
    an entry names arc 2 of graph 0, which does not exist
    the relaxation is unbounded; limit the number of paths and the written columns
    ");
}
