//! Finding solutions early, and how much to spend on that.
//!
//! Effort is counted in pivots and not in time, so that a solve can be repeated exactly. Of the
//! heuristics' share, each gets a part that grows with its successes.

mod backtrack;
mod dive;
mod local;
mod neighbourhood;
mod pump;
mod round;

use fastrand::Rng;
use gomory_core::{Bounds, Clock, Outcome, Step, relative_gap};

use self::backtrack::{Backtracking, Found};
use self::dive::{Rule, dive};
use self::local::LocalSearch;
use self::neighbourhood::{Kind, Neighbourhood};
use crate::node::{Context, Node};
use crate::options::Technique;
use crate::program::Program;
use crate::task::{Effort, Stop};

/// The stages of heuristics at the root: rounding, diving and neighbourhoods.
pub(crate) const ROOT_STAGES: usize = 3;
/// The pivots that heuristics may take for each one of the search: with a solution in hand and
/// without, in a search that is young, that has lately improved, and that has not.
const SHARES: [[f64; 3]; 2] = [[0.05, 0.6, 0.12], [0.3, 1.0, 1.0]];
/// The entries' worth of work up to which a search is young.
const YOUNG: u64 = 60_000_000;
/// With a gap above this, the heuristics that start afresh keep their weight.
const POOR_GAP: f64 = 0.5;
/// The pivots that any heuristic may take.
const LEAST_BUDGET: u64 = 1000;
/// What setting up costs in pivots: a neighbourhood, and any other heuristic.
const SET_UP: [u64; 2] = [400, 50];
/// The passes over the matrix that each search before the first relaxation may take, and the entries.
const EARLY_PASSES: u64 = 200;
const MOST_EARLY_WORK: u64 = 15_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Heuristic {
    Dive(Rule),
    Neighbourhood(Kind),
    Local,
    Backtrack,
    Pump,
}

impl Heuristic {
    fn name(self) -> &'static str {
        match self {
            Self::Dive(_) => "a dive",
            Self::Neighbourhood(_) => "a neighbourhood",
            Self::Local => "the local search",
            Self::Backtrack => "the search by propagation",
            Self::Pump => "the pump",
        }
    }
}

/// Each heuristic with its weight while there is a solution, and while there is none.
const WEIGHTS: [(Heuristic, [f64; 2]); 11] = [
    (Heuristic::Neighbourhood(Kind::Rins), [4.0, 0.0]),
    (Heuristic::Dive(Rule::Guided), [1.0, 0.0]),
    (Heuristic::Dive(Rule::Pseudocost), [0.7, 1.0]),
    (Heuristic::Dive(Rule::Up), [0.7, 1.0]),
    (Heuristic::Dive(Rule::Locks), [0.2, 1.0]),
    (Heuristic::Neighbourhood(Kind::Rens), [1.5, 1.5]),
    (Heuristic::Neighbourhood(Kind::Connected), [2.0, 0.0]),
    (Heuristic::Neighbourhood(Kind::Ruin), [2.0, 0.0]),
    (Heuristic::Backtrack, [1.5, 3.0]),
    (Heuristic::Local, [1.0, 2.0]),
    (Heuristic::Pump, [0.0, 2.0]),
];

/// What one heuristic has cost and brought.
#[derive(Clone, Copy, Default)]
struct Record {
    pivots: u64,
    calls: u32,
    successes: u32,
}

pub(crate) struct Heuristics {
    records: [Record; WEIGHTS.len()],
    /// The monitor's pivots at the start, and those of them that heuristics have made since.
    start: u64,
    own_pivots: u64,
    credited: u64,
    pub(crate) pivot_work: u64,
    /// The best objective, and the search's pivots when it was found.
    best: (f64, u64),
    neighbourhoods: [Neighbourhood; 4],
    local: Option<LocalSearch>,
    backtracking: Option<Backtracking>,
    random: Rng,
    /// The work, in pivots, that was no pivoting.
    other_work: u64,
    /// The pivots by which a heuristic should end, so that the rest of a crew need not wait.
    pub(crate) room: u64,
    /// The factor on the weight of the search by propagation, whose learning is not to be split.
    backtracks: f64,
}

impl Heuristics {
    pub(crate) fn new(program: &Program, pivots: u64) -> Self {
        Self {
            records: Default::default(),
            start: pivots,
            own_pivots: 0,
            credited: 0,
            pivot_work: program.pivot_work(),
            best: (f64::INFINITY, 0),
            neighbourhoods: [Kind::Rens, Kind::Rins, Kind::Connected, Kind::Ruin]
                .map(Neighbourhood::new),
            local: None,
            backtracking: None,
            random: Rng::with_seed(1960),
            other_work: 0,
            room: u64::MAX,
            backtracks: 1.0,
        }
    }

    /// Heuristics for another search of a crew, with these accounts and a chance of their own.
    pub(crate) fn fork(&mut self) -> Self {
        self.backtracks += 1.0;
        let (neighbourhoods, random) = (self.neighbourhoods.clone(), self.random.fork());
        Self { neighbourhoods, random, local: None, backtracking: None, backtracks: 0.0, ..*self }
    }

    /// Goes on alone, on a monitor that has counted so many pivots of other searches.
    pub(crate) fn leave_crew(&mut self, others: u64) {
        (self.start, self.room, self.backtracks) = (self.start + others, u64::MAX, 1.0);
    }

    /// The work of the whole search in pivots, but for what its nodes take besides.
    pub(crate) fn work(&self, pivots: u64) -> u64 {
        pivots - self.start + self.credited + self.other_work
    }

    /// Looks for a first solution with no relaxation.
    pub(crate) fn before_root(&mut self, root: &mut Node, cx: &mut Context) -> Result<(), Stop> {
        let budget = early_work(root.program) / self.pivot_work + 1;
        for heuristic in [Heuristic::Local, Heuristic::Backtrack] {
            if is_allowed(root) && root.incumbent.values.is_none() && root.task.nesting == 0 {
                self.run(heuristic, budget, root, cx)?;
            }
        }
        self.records = Default::default();
        Ok(())
    }

    /// Runs one stage. The relaxation must be solved again afterwards.
    pub(crate) fn at_root(
        &mut self,
        stage: usize,
        root: &mut Node,
        cx: &mut Context,
    ) -> Result<(), Stop> {
        if stage == 0 {
            root.ask_heuristic(cx)?;
        }
        let (budget, is_full) = (LEAST_BUDGET + root.pivots, root.task.effort == Effort::Full);
        match stage {
            _ if !root.task.options.uses(Technique::Heuristics) => {}
            0 => {
                round::freely(root, cx)?;
                round::with_propagation(root, cx)?;
            }
            1 => {
                for rule in [Rule::Pseudocost, Rule::Up, Rule::Locks] {
                    let is_found = self.run(Heuristic::Dive(rule), budget, root, cx)?;
                    if is_found || !is_full || !root.bound(cx)? {
                        break;
                    }
                }
            }
            _ if is_allowed(root) => {
                for kind in [Kind::Rens, Kind::Rins] {
                    self.run(Heuristic::Neighbourhood(kind), budget, root, cx)?;
                }
                // These come free of the share.
                self.records.iter_mut().for_each(|record| record.pivots = 0);
            }
            _ => {}
        }
        Ok(())
    }

    /// Runs what is due at a node, and says whether it stays open.
    pub(crate) fn at_node(&mut self, node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
        node.ask_heuristic(cx)?;
        if node.task.options.uses(Technique::Heuristics) && !node.incumbent.has_lazy_rows() {
            round::freely(node, cx)?;
        }
        if cx.visit.is_plunge() && self.is_young(cx) {
            return Ok(cx.visit.is_open());
        }
        self.catch_up(node, cx)
    }

    /// Runs heuristics until they have had their share, and says whether the node stays open.
    pub(crate) fn catch_up(&mut self, node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
        while is_allowed(node)
            && cx.visit.is_open()
            && self.room >= LEAST_BUDGET
            && !(cx.visit.depth() == 0 && self.is_young(cx))
        {
            let lacks = usize::from(node.incumbent.guide.is_none());
            let searched = self.searched(cx);
            if node.incumbent.ceiling < self.best.0 {
                self.best = (node.incumbent.ceiling, searched);
            }
            let is_stale = searched > 2 * self.best.1 || cx.visit.settled_share() > 0.5;
            let phase = if self.is_young(cx) { 0 } else { 1 + usize::from(is_stale) };
            let spent: u64 = self.records.iter().map(|record| record.pivots).sum();
            let allowed = SHARES[lacks][phase] * searched as f64;
            if allowed < (spent + 2 * SET_UP[1]) as f64 {
                break;
            }
            let is_spent = self.backtracking.as_ref().is_some_and(Backtracking::is_exhausted);
            let is_poor =
                lacks == 0 && relative_gap(self.best.0, cx.visit.global_bound()) > POOR_GAP;
            let debts = WEIGHTS.iter().zip(&self.records).map(|(&(heuristic, weights), record)| {
                let luck = 1.0 + 8.0 * f64::from(record.successes) / f64::from(record.calls + 1);
                let weight = if is_poor { weights[0].max(weights[1]) } else { weights[lacks] };
                let weight = match heuristic {
                    Heuristic::Backtrack if is_spent => 0.0,
                    Heuristic::Backtrack => weight * luck * self.backtracks,
                    _ => weight * luck,
                };
                ((record.pivots + SET_UP[1]) as f64 / weight, heuristic)
            });
            let Some((_, next)) = debts.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let budget = (LEAST_BUDGET + allowed as u64 / 12).min(self.room / 2);
            self.run(next, budget, node, cx)?;
            cx.monitor.check().map_err(Stop::Limit)?;
            if !node.bound(cx)? {
                break;
            }
        }
        Ok(cx.visit.is_open())
    }

    /// Tells of work of the search that is worth so many pivots.
    pub(crate) fn credit(&mut self, pivots: u64) {
        self.credited += pivots;
    }

    /// The pivots of the search itself.
    fn searched(&self, cx: &Context) -> u64 {
        cx.pivots() - self.start - self.own_pivots + self.credited
    }

    fn is_young(&self, cx: &Context) -> bool {
        self.searched(cx).saturating_mul(self.pivot_work) < YOUNG
    }

    /// Runs one heuristic for about `budget` pivots, and says whether the best solution improved.
    fn run(
        &mut self,
        heuristic: Heuristic,
        budget: u64,
        node: &mut Node,
        cx: &mut Context,
    ) -> Result<bool, Stop> {
        let at = WEIGHTS.iter().position(|it| it.0 == heuristic).unwrap_or(0);
        let (ceiling, before, calls) =
            (node.incumbent.ceiling, cx.pivots(), self.records[at].calls);
        let (mut other, entries) = (SET_UP[1], budget.saturating_mul(self.pivot_work));
        let point = match heuristic {
            _ if !cx.visit.is_open() => None,
            Heuristic::Dive(rule) => dive(rule, budget, node, cx).map(|_| None)?,
            Heuristic::Neighbourhood(kind) => {
                other = SET_UP[0];
                let neighbourhood = &mut self.neighbourhoods[kind as usize];
                neighbourhood.search(2 * budget, &mut self.random, node, cx).map(|_| None)?
            }
            Heuristic::Pump => pump::pump(budget, &mut self.random, node, cx),
            Heuristic::Local => {
                let search = self.local.get_or_insert_with(|| LocalSearch::new(node.program));
                match (calls % 3, &node.incumbent.guide) {
                    (0, Some(guide)) => search.move_to(guide),
                    (0 | 1, _) if !node.optimum.point.is_empty() => {
                        search.move_to(&node.optimum.point);
                    }
                    _ => {}
                }
                let patience = if node.optimum.point.is_empty() { entries / 8 } else { entries };
                let (work, clock) = (search.work, cx.monitor.clock());
                let point =
                    search.search(node.program, cx.visit.cutoff(), [entries, patience], clock);
                other += (search.work - work) / self.pivot_work;
                point
            }
            Heuristic::Backtrack => {
                other += self.backtrack(calls, entries, node, cx)? / self.pivot_work;
                None
            }
        };
        point.map(|point| offer_integers(point, node, cx)).transpose()?;
        let is_better = node.incumbent.ceiling < ceiling;
        if is_better {
            cx.monitor
                .trace(Step::Note, || format!("that solution came from {}", heuristic.name()));
        }
        self.own_pivots += cx.pivots() - before;
        self.other_work += other;
        self.room = self.room.saturating_sub(cx.pivots() - before + other);
        let record = &mut self.records[at];
        record.pivots += cx.pivots() - before + other;
        record.calls += 1;
        record.successes += u32::from(is_better);
        Ok(is_better)
    }

    /// Returns the entries that it has visited.
    fn backtrack(
        &mut self,
        calls: u32,
        budget: u64,
        node: &mut Node,
        cx: &mut Context,
    ) -> Result<u64, Stop> {
        let search = self.backtracking.get_or_insert_with(|| Backtracking::new(node.program));
        match (calls % 3, &node.incumbent.guide) {
            (0, _) if !node.optimum.point.is_empty() => search.aim_at(&node.optimum.point, true),
            (1, Some(guide)) => search.aim_at(guide, false),
            _ => {}
        }
        let (start, known) = (search.work(), search.facts().count());
        while let Some(left) = budget.checked_sub(search.work() - start) {
            match search.search(node.program, cx.visit.cutoff(), left, cx.monitor.clock()) {
                Found::Point(point) => {
                    if !offer_integers(point, node, cx)? || node.optimum.point.is_empty() {
                        break;
                    }
                }
                Found::Proof => {
                    node.incumbent.audit.exhausted("the search by propagation");
                    node.position.domain.add_nogood(&[]);
                    cx.visit.settle();
                    break;
                }
                Found::Nothing => break,
            }
        }
        for fact in search.facts().skip(known) {
            if !fact.holds_in(node.position.root[fact.col]) {
                node.position.domain.add_nogood(&[fact.opposite()]);
            }
        }
        Ok(search.work() - start)
    }
}

fn early_work(program: &Program) -> u64 {
    (EARLY_PASSES * program.entry_count() as u64).min(MOST_EARLY_WORK)
}

/// The first point that a short local search finds.
pub(crate) fn first_point(program: &Program, clock: &Clock) -> Option<Vec<f64>> {
    LocalSearch::new(program).search(program, f64::INFINITY, [early_work(program), 0], clock)
}

/// Most heuristics work on a copy of the program, which would not know the lazy rows.
fn is_allowed(node: &Node) -> bool {
    node.task.effort == Effort::Full
        && node.task.options.uses(Technique::Heuristics)
        && !node.incumbent.has_lazy_rows()
}

/// Offers a point with the best continuous values for its integers, and says whether that paid.
fn offer_integers(mut point: Vec<f64>, node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
    node.program.integers.iter().for_each(|col| point[col.index()] = point[col.index()].round());
    if node.program.integers.len() < point.len() {
        // Presolve takes out most of what is left, such as every row that only bounds a flow.
        let mut rest = node.program.to_model();
        for &col in &node.program.integers {
            rest.set_column_bounds(col, Bounds::exactly(point[col.index()]));
        }
        let (options, mut quiet) = (gomory_lp::Options::default().relax(true), cx.monitor.quiet());
        let outcome = gomory_lp::solve_with(&rest, &options, &mut quiet);
        cx.monitor.stats_mut().pivots += quiet.stats().pivots;
        let Some(best) = outcome.ok().and_then(Outcome::into_solution) else { return Ok(false) };
        point = best.values().to_vec();
    }
    node.offer(&point, cx)
}
