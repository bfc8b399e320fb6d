//! The course of a solve: whether the traffic fits, the linear program, the modules, the check.

use gomory_branch_price::{Master, Search};
use gomory_core::{Limit, Monitor, Step, relative_gap, tolerance};
use gomory_search::Patience;

use super::master::{Units, Way, power_of_two};
use super::net::{Net, Routing, Solution};
use super::program::{Decisions, Program};
use super::reroute::Rerouter;
use super::shortage::{self, Fit};
use super::{Options, Outcome, ascent, check};
use crate::{Error, Problem};

/// A relative gap that is round-off, whatever gap was asked for.
const ROUND_OFF: f64 = 1e-8;
/// What the shortest paths cost in the master's unit, which keeps its tolerances out of sight.
const TYPICAL_COST: f64 = 1e5;
/// The arithmetic steps of the first annealing for each pair and arc, and of the longest.
const FIRST_TURN: u64 = 100_000;
const LONGEST_TURN: u64 = 2_000_000_000;
/// The arithmetic steps of a node beside its relaxations, for each row of the master.
const NODE_WORK: u64 = 30_000;
/// The rounds of cuts at the root, and at other nodes.
const CUT_ROUNDS: [u32; 2] = [100, 2];
/// The bytes of the masters that open nodes keep.
const MEMORY: usize = 96 << 20;

/// The cheapest design, with the default options and no time limit.
///
/// # Errors
/// As for [`solve_with`].
pub fn solve(problem: &Problem) -> Result<Outcome, Error> {
    solve_with(problem, &Options::default(), &mut Monitor::default())
}

/// The cheapest design. On a limit, the best design so far and a bound.
///
/// # Errors
/// If the problem is malformed, or its modules are too small to count.
pub fn solve_with(
    problem: &Problem,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    problem.validate()?;
    let net = Net::new(problem, options.relax)?;
    let mut standing =
        Standing { gap: options.gap.max(ROUND_OFF), best: None, bound: 0.0, limit: None };
    let lengths = Vec::from_iter(net.arcs.iter().map(|arc| arc.routing_cost + arc.supply.rate));
    let (mut first, mut typical): (Routing, _) = (vec![Vec::new(); net.pairs.len()], 0.0);
    net.shortest(&lengths, &|| monitor.check().is_ok(), &mut |pair, length, arcs| {
        first[pair].push((arcs, net.pairs[pair].amount));
        typical += length * net.pairs[pair].amount;
    });
    let flow = power_of_two(net.total / net.pairs.len() as f64);
    let units = Units { flow, cost: power_of_two(typical / TYPICAL_COST) };
    let (mut program, mut root) = Program::new(&net, units, monitor.clock())?;
    let (first, guess) = ascent::routing(&net, first, monitor.clock());
    program.paths.start(&mut root, &first)?;
    root.set_centre(guess.iter().map(|price| -price * flow / units.cost).collect());
    if first.iter().all(|paths| !paths.is_empty()) {
        standing.offer(net.equip(first.clone(), &[]), monitor);
    }
    if standing.best.is_none() {
        match shortage::fit(&net, &first, flow, monitor)? {
            Fit::Short(shortage) => return Ok(Outcome::Infeasible(shortage)),
            Fit::Stopped(reason) => return Ok(Outcome::Stopped { reason, bound: 0.0 }),
            Fit::Fits(routing) => {
                program.paths.seed(&mut root, &routing)?;
                let is_routed = routing.iter().all(|paths| !paths.is_empty());
                standing.offer(net.equip(routing, &[]).filter(|_| is_routed), monitor);
            }
        }
    }
    let has_modules = net.arcs.iter().any(|arc| !arc.supply.modules.is_empty());
    let mut prices = vec![0.0; net.arcs.len()];
    if !net.pairs.is_empty() {
        let gap = if has_modules || options.gap <= tolerance::GAP { 0.0 } else { options.gap };
        let bound = program.paths.solve_root(&mut root, gap, monitor)?;
        // The traffic was found to fit, so only round-off can say otherwise.
        standing.bound = if bound.is_finite() { (bound * units.cost).max(0.0) } else { 0.0 };
        prices = program.paths.prices(&root).iter().map(|it| it * units.cost / flow).collect();
        if root.simplex().is_feasible() {
            let point = program.point(&root);
            program.keep(&point);
            program.latest = program.found.is_some().then_some(point.routing);
        }
        standing.offer(program.found.take(), monitor);
    }
    if standing.goes_on() && has_modules {
        standing.search(&net, (program, root), options, monitor)?;
    }
    let bound =
        if standing.best.is_some() || standing.bound.is_finite() { standing.bound } else { 0.0 };
    let design = standing.best.and_then(|best| check::design(problem, &best, &prices, bound));
    Ok(match design {
        Some(best) if relative_gap(best.cost(), best.bound) <= standing.gap + ROUND_OFF => {
            Outcome::Optimal(best)
        }
        design => {
            let reason = standing.limit.unwrap_or(Limit::Numerical);
            monitor.give_up(reason);
            design.map_or(Outcome::Stopped { reason, bound }, |best| Outcome::Feasible {
                bound: best.bound,
                best,
            })
        }
    })
}

/// What is known so far.
struct Standing {
    gap: f64,
    best: Option<Solution>,
    bound: f64,
    limit: Option<Limit>,
}

impl Standing {
    fn cost(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.cost)
    }

    /// Keeps a solution if it is the best so far, and tells the observer where the search stands.
    fn offer(&mut self, solution: Option<Solution>, monitor: &mut Monitor<'_>) {
        if let Some(better) = solution.filter(|it| self.cost().is_none_or(|cost| it.cost < cost)) {
            monitor.trace(Step::Note, || format!("a design costs {:.4}", better.cost));
            self.best = Some(better);
        }
        let bound =
            Some(self.bound.min(self.cost().unwrap_or(f64::INFINITY))).filter(|it| it.is_finite());
        self.limit = self.limit.or(monitor.report("generating paths", self.cost(), bound).err());
    }

    /// Whether there is neither a proof nor a reason to stop.
    fn goes_on(&self) -> bool {
        self.limit.is_none() && self.cost().is_none_or(|cost| cost - self.bound > self.gap * cost)
    }

    /// Annealing and branch, cut and price take turns, whose lengths are counted in arithmetic steps.
    fn search(
        &mut self,
        net: &Net<'_>,
        (mut program, root): (Program<'_>, Master<Way>),
        options: &Options,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Error> {
        let (unit, rows) = (program.units.cost, (net.pairs.len() + net.arcs.len()) as u64);
        let tree = gomory_search::Options::default().gap(self.gap).report(false);
        let tree = gomory_branch_price::Options::default().tree(tree).memory(MEMORY);
        let mut tree =
            Search::new(Decisions::default(), root, tree.cut_rounds(CUT_ROUNDS[0], CUT_ROUNDS[1]));
        let (mut rerouter, mut patience) =
            (Rerouter::new(net), Patience::new(options.patience.unwrap_or(u64::MAX)));
        let (mut turn, mut tree_work, mut is_fresh) =
            ((FIRST_TURN * rows).min(LONGEST_TURN), 0, true);
        while self.goes_on() {
            // Every other annealing begins at the last node's paths.
            let fresh = program.latest.take_if(|_| is_fresh);
            let start = fresh.or_else(|| Some(self.best.as_ref()?.routing.clone()));
            let annealed = start.and_then(|start| rerouter.anneal(start, turn, monitor.clock()));
            self.offer(annealed.and_then(|routing| net.equip(routing, &[])), monitor);
            let allowed = (tree_work + turn / 8).max(rerouter.work());
            while tree_work < allowed && self.goes_on() {
                tree.improve(self.cost().map_or(f64::INFINITY, |cost| cost / unit));
                let is_open = tree.step(&mut program, monitor)?;
                tree_work = program.work() + NODE_WORK * rows * tree.tree().nodes();
                self.bound = self.bound.max(tree.tree().bound() * unit);
                self.offer(program.found.take(), monitor);
                if !is_open {
                    self.limit = self.limit.or(tree.tree().limit());
                    return Ok(());
                }
            }
            if patience.is_spent(rerouter.work() + tree_work, self.cost(), self.bound) {
                self.limit = self.limit.or(Some(Limit::Work));
            }
            (turn, is_fresh) = ((turn + turn / 2).min(LONGEST_TURN), !is_fresh);
        }
        Ok(())
    }
}
