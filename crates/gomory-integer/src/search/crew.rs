//! One tree shared among several searches, each with its own relaxation and its own heuristics.
//!
//! They work in rounds of counted work, and between rounds pool their solutions, nogoods and root
//! bounds. Their number grows with the work done and not with the threads, so that one thread gets
//! the answer that many do.

use std::ops::ControlFlow;

use gomory_core::{Clock, Col, Monitor, Observer, Progress, Stats, Step, threads};
use gomory_search::{Crew, Driver, Hand};
use rayon::prelude::*;

use super::{Creep, Search, Waiting};
use crate::domain::Change;
use crate::incumbent::{Incumbent, Standing};
use crate::node::{Node, Resting};
use crate::program::Program;
use crate::relaxation::Relaxation;
use crate::task::{Effort, Stop, Task};

/// What a node costs beside its pivots, in pivots.
const NODE_PIVOTS: u64 = 5;
/// The number of searches doubles whenever the work done passes one of these, in units of the work
/// that came before the crew.
const DOUBLINGS: [u64; 3] = [30, 1000, 8000];
/// The open nodes that each search must have before their number grows.
const NODES_EACH: usize = 16;
/// The entries that the copies of the program may have in all, if there are more than two.
const MOST_ENTRIES: usize = 8_000_000;
/// A round is this part of the work so far, but no less than these pivots, nor more than these entries.
const ROUNDS: u64 = 12;
const LEAST_ROUND: u64 = 2000;
const MOST_ROUND: u64 = 1_000_000_000;

/// One search of the crew, between rounds.
struct Member {
    search: Search<Resting>,
    /// The pivots that its accounts are kept in.
    pivots: u64,
}

/// What all searches start a round from.
struct Round<'a> {
    task: Task<'a>,
    standing: Standing<'a>,
    clock: Clock,
    is_traced: bool,
    /// The work of each, in pivots, and whether that is enough for heuristics to keep within.
    length: u64,
    is_long: bool,
}

/// What one search brings back from a round.
struct Report<'a> {
    member: Member,
    task: Task<'a>,
    standing: Standing<'a>,
    stats: Stats,
    steps: Steps,
    work: u64,
    end: Result<(), Stop>,
}

/// The steps of a trace, kept until the round ends.
struct Steps(Vec<(Step, String)>);

impl Observer for Steps {
    fn observe(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn wants_steps(&self) -> bool {
        true
    }

    fn step(&mut self, step: Step, text: &str) {
        self.0.push((step, text.into()));
    }
}

impl Search<Node<'_, '_>> {
    /// Whether the tree has taken long enough to be shared. The caller's code stays on one thread.
    pub(super) fn wants_crew(&self, nodes: u64, monitor: &Monitor<'_>) -> bool {
        let Node { task, incumbent, .. } = &self.node;
        // The second node has looked for symmetry, which the others inherit.
        (nodes > 1 && task.effort == Effort::Full && task.nesting == 0)
            && !incumbent.hooks.need_columns()
            && self.work(nodes, monitor).saturating_mul(self.heuristics.pivot_work)
                >= task.options.alone
    }

    /// The work so far in pivots, given the nodes.
    fn work(&self, nodes: u64, monitor: &Monitor<'_>) -> u64 {
        let propagation = self.node.position.domain.work as u64 / self.heuristics.pivot_work;
        let counted = self.heuristics.work(monitor.stats().pivots) + self.cutting.work();
        counted + propagation + NODE_PIVOTS * nodes
    }
}

/// Searches with a crew for as long as one can, and returns what is left for the first search.
pub(super) fn search<'s, 'a>(
    driver: Driver<Waiting, Col>,
    search: Search<Node<'s, 'a>>,
    monitor: &mut Monitor<'_>,
) -> (Driver<Waiting, Col>, Search<Node<'s, 'a>>, Result<(), Stop>) {
    let (mut nodes, pivot_work) = (driver.tree().nodes(), search.heuristics.pivot_work);
    let (mut work, mut open) = (search.work(nodes, monitor), 0);
    let (search, node) = search.swap(());
    let (resting, (task, incumbent, program, relaxation)) = node.rest();
    let mut search = search.map(|()| resting);
    search.node.learning.news = Some(Vec::new());
    let mut members = vec![Member { search, pivots: monitor.stats().pivots }];
    let mut copies: Vec<(Program, Relaxation)> = Vec::new();
    let (mut crew, mut pool, mut end) = (Crew::new(driver), None, Ok(()));
    while end.is_ok() && !members[0].search.creep.is_settled() {
        let units = work.saturating_mul(pivot_work) / task.options.alone.max(1);
        let earned = 2 << DOUBLINGS.iter().filter(|&&doubling| units >= doubling).count();
        let affordable = (MOST_ENTRIES / (program.entry_count() + 1)).min(open / NODES_EACH);
        let count = usize::min(earned, 1 << affordable.max(2).ilog2());
        let Some(hands) = crew.deal(count, monitor) else { break };
        if members.len() < hands.len() {
            while members.len() < hands.len() {
                let member = members[0].fork();
                members.push(member);
                copies.push((program.clone(), relaxation.clone()));
            }
            // If the system refuses threads, this one does the work.
            pool = threads::pool(task.options.threads, hands.len()).unwrap_or_default();
        }
        open = hands.iter().map(Hand::open_count).sum();
        let usual = (work / (ROUNDS * hands.len() as u64)).min(MOST_ROUND / pivot_work);
        // With few nodes open a search soon runs out, and should not have to wait long for more.
        let lasting = (open / hands.len()) as u64 * (work / nodes.max(1));
        let round = Round {
            task: task.clone(),
            standing: incumbent.standing(),
            clock: monitor.clock().clone(),
            is_traced: monitor.is_tracing(),
            length: usual.max(LEAST_ROUND).min(lasting),
            is_long: lasting >= LEAST_ROUND,
        };
        let counts = members[0].counts();
        let others = copies.iter_mut().map(|(program, relaxation)| (program, relaxation));
        let places = [(&mut *program, &mut *relaxation)].into_iter().chain(others);
        let jobs = Vec::from_iter(members.drain(..).zip(hands).zip(places));
        let run = |((member, hand), place): ((Member, _), _)| member.work(hand, place, &round);
        let reports: Vec<_> = match &pool {
            Some(pool) => pool.install(|| jobs.into_par_iter().with_max_len(1).map(run).collect()),
            None => jobs.into_iter().map(run).collect(),
        };
        for report in reports {
            (work, nodes) = (work + report.work, nodes + report.stats.nodes);
            *monitor.stats_mut() += report.stats;
            report.steps.0.into_iter().for_each(|(step, text)| monitor.trace(step, || text));
            task.bound = task.bound.max(report.task.bound);
            task.nodes += report.task.nodes - round.task.nodes;
            incumbent.merge(report.standing);
            if matches!(end, Ok(()) | Err(Stop::Restart)) && report.end.is_err() {
                end = report.end;
            }
            members.push(report.member);
        }
        share(&mut members, counts, program);
    }
    let Member { mut search, pivots } = members.swap_remove(0);
    search.node.learning.news = None;
    search.heuristics.leave_crew(monitor.stats().pivots - pivots);
    (crew.into_driver(), search.map(|node| node.wake((task, incumbent, program, relaxation))), end)
}

/// Tells each search what the others have learnt and spent, since all had these `counts`.
fn share(members: &mut [Member], counts: [u64; 2], program: &Program) {
    let spent = |at: usize| members.iter().map(|it| it.counts()[at] - counts[at]).sum::<u64>();
    let totals = [0, 1].map(|at| counts[at] + spent(at));
    for from in 0..members.len() {
        let news = members[from].search.node.learning.news.replace(Vec::new()).unwrap_or_default();
        for (_, other) in members.iter_mut().enumerate().filter(|(to, _)| *to != from) {
            news.iter().for_each(|nogood| other.search.node.position.domain.add_nogood(nogood));
        }
    }
    for &col in &program.integers {
        let roots = || members.iter().map(|member| member.search.node.position.root[col]);
        let lower = roots().map(|bounds| bounds.lower).fold(f64::NEG_INFINITY, f64::max);
        let upper = roots().map(|bounds| bounds.upper).fold(f64::INFINITY, f64::min);
        for position in members.iter_mut().map(|member| &mut member.search.node.position) {
            for fact in [Change::at_least(col, lower), Change::at_most(col, upper)] {
                if !fact.holds_in(position.root[col]) {
                    position.domain.add_nogood(&[fact.opposite()]);
                }
            }
        }
    }
    for Member { search, .. } in members {
        [search.node.pivots, search.strong.pivots] = totals;
    }
}

impl Member {
    /// A further search. Restarts and reformulations concern the whole tree, and stay with the first.
    fn fork(&mut self) -> Self {
        let own = &mut self.search;
        let mut search = Search {
            node: own.node.clone(),
            heuristics: own.heuristics.fork(),
            cutting: own.cutting.clone(),
            root_fixing: own.root_fixing.clone(),
            orbital: own.orbital.clone(),
            branchings: own.branchings.clone(),
            strong: own.strong.clone(),
            creep: Creep::idle(),
            jumps: own.jumps.clone(),
            passes: 0,
        };
        search.root_fixing.may_restart = false;
        Self { search, pivots: self.pivots }
    }

    /// The pivots that the whole crew has spent on nodes, and on trials.
    fn counts(&self) -> [u64; 2] {
        [self.search.node.pivots, self.search.strong.pivots]
    }

    fn work<'a>(
        self,
        hand: &mut Hand<Waiting, Col>,
        (program, relaxation): (&mut Program, &mut Relaxation),
        round: &Round<'a>,
    ) -> Report<'a> {
        let (mut task, mut incumbent) =
            (round.task.clone(), Incumbent::from(round.standing.clone()));
        let (mut steps, mut monitor) = (Steps(Vec::new()), Monitor::on(round.clock.clone()));
        if round.is_traced {
            monitor = monitor.observer(&mut steps);
        }
        monitor.stats_mut().pivots = self.pivots;
        let mut search =
            self.search.map(|node| node.wake((&mut task, &mut incumbent, program, relaxation)));
        let (first, mut work) = (search.work(0, &monitor), 0);
        let end = loop {
            search.heuristics.room = if round.is_long { round.length - work } else { u64::MAX };
            let has_searched = hand.step(&mut search, &mut monitor);
            work = search.work(monitor.stats().nodes, &monitor) - first;
            if !matches!(has_searched, Ok(true)) || work >= round.length {
                break has_searched.map(drop);
            }
        };
        let mut stats = monitor.stats();
        let member = Self { search: search.map(|node| node.rest().0), pivots: stats.pivots };
        stats.pivots -= self.pivots;
        Report { member, task, standing: incumbent.standing(), stats, steps, work, end }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use gomory_core::{Bounds, Model, Monitor, Sense};

    use crate::{Options, Technique, solve_with};

    /// Three knapsacks whose values follow their weights, with some equal items, and its optimum.
    fn knapsacks(random: &mut Rng) -> (Model, Vec<f64>) {
        let (mut model, count) = (Model::new(Sense::Maximize), 15);
        let mut items: Vec<[i32; 4]> = Vec::new();
        while items.len() < count {
            let [a, b, c] = [(); 3].map(|()| random.i32(1..90));
            let new = [a, b, c, a + b + c + random.i32(0..20)];
            items.push(items.last().copied().filter(|_| random.u8(..6) == 0).unwrap_or(new));
        }
        let scale = 10_f64.powi(random.i32(-2..6));
        let rows =
            [(); 3].map(|()| model.add_row(Bounds::between(280.0 * scale, 330.5 * scale), []));
        for item in &items {
            let entries = rows.into_iter().zip(item.map(|weight| scale * f64::from(weight)));
            let col = model.add_column(item[3].into(), Bounds::UNIT, entries);
            model.set_integer(col, true);
        }
        let mut totals = vec![[0; 4]];
        for item in &items {
            let with = |total: &[i32; 4]| std::array::from_fn(|at| total[at] + item[at]);
            totals.extend(Vec::from_iter(totals.iter().map(with)));
        }
        let fits = |&set: &usize| totals[set][..3].iter().all(|load| (280..=330).contains(load));
        let best = (0..totals.len()).filter(fits).max_by_key(|&set| totals[set][3]);
        (
            model,
            best.map_or(Vec::new(), |set| (0..count).map(|at| (set >> at & 1) as f64).collect()),
        )
    }

    #[test]
    fn a_crew_finds_the_optimum_and_threads_do_not_change_its_search() {
        let mut shared = 0;
        for seed in 0..24 {
            let (model, best) = knapsacks(&mut Rng::with_seed(seed));
            let mut usual = Options::default().gap(0.0);
            if seed % 2 == 0 {
                usual = usual.without(Technique::Heuristics).without(Technique::Presolve);
            }
            if !best.is_empty() {
                usual = usual.audit(best.clone());
            }
            let solve = |alone, threads, nodes| {
                let options = Options { alone, ..usual.clone() }.threads(threads).node_limit(nodes);
                let mut monitor = Monitor::default();
                (solve_with(&model, &options, &mut monitor).unwrap(), monitor.stats())
            };
            let (outcome, stats) = solve(1, 1, u64::MAX);
            let found =
                outcome.solution().filter(|_| outcome.is_optimal()).map(|it| it.objective());
            assert_eq!(found, (!best.is_empty()).then(|| model.objective(&best)), "seed {seed}");
            assert_eq!((outcome, stats), solve(1, 3, u64::MAX), "seed {seed}");
            shared += usize::from(stats != solve(u64::MAX, 1, u64::MAX).1);
            let cut_short = solve(1, 2, 20);
            assert!(cut_short.1.nodes <= 20 && cut_short == solve(1, 1, 20), "seed {seed}");
        }
        assert!(shared > 12, "{shared}");
    }

    /// Enough columns for restarts, which the crew's better solutions set off.
    #[test]
    fn restarts_cutoffs_and_limits_hold_in_a_crew() {
        for seed in 0..10 {
            let (random, mut model) = (&mut Rng::with_seed(seed), Model::new(Sense::Maximize));
            let rows = [(); 3].map(|()| model.add_row(Bounds::at_most(900.0), []));
            for _ in 0..70 {
                let entries = rows.map(|row| (row, f64::from(random.u8(1..90))));
                let col = model.add_column(random.u8(20..120).into(), Bounds::UNIT, entries);
                model.set_integer(col, true);
            }
            let usual = Options::default().gap(0.0).without(Technique::Heuristics);
            let solve = |options: Options| solve_with(&model, &options, &mut Monitor::default());
            let alone = solve(Options { alone: u64::MAX, ..usual.clone() }).unwrap();
            let best = alone.solution().unwrap();
            let (optimum, crew) = (best.objective(), Options { alone: 1, ..usual }.threads(2));
            let crew = crew.audit(best.values().to_vec());
            for options in
                [crew.clone(), crew.clone().cutoff(optimum - 3.0), crew.clone().memory(9000)]
            {
                let found = solve(options).unwrap();
                assert!(found.is_optimal(), "seed {seed}");
                assert_eq!(found.solution().unwrap().objective(), optimum, "seed {seed}");
            }
            assert_eq!(solve(crew.clone().cutoff(optimum)).unwrap().status(), "infeasible");
            let hasty = solve(crew.patience(16)).unwrap();
            assert!(
                hasty.solution().and_then(|it| it.bound()).is_none_or(|bound| bound >= optimum)
            );
        }
    }
}
