//! When to cut, and when to stop: many rounds at the root, and below it as long as that pays.

use gomory_core::Step;

use crate::dual_bound::tie;
use crate::heuristics::Heuristics;
use crate::node::{Context, Node};
use crate::separate::{Round, Separator};
use crate::task::{Effort, Stop};

/// The most rounds at the root of a full search, and of a neighbourhood.
const ROOT_ROUNDS: [u32; 2] = [40, 5];
const NODE_ROUNDS: u32 = 2;
/// The most cuts that one round adds, at the root and below it.
const ROOT_CUTS: usize = 300;
const NODE_CUTS: usize = 20;
/// The rounds at the root, and the nodes, in which a cut may be slack before it is dropped.
const ROOT_AGE: u32 = 2;
const NODE_AGE: u32 = 20;
/// A round stalls if it gains less than this share of all that the cuts have gained, before
/// restarts too.
const STALL_SHARE: f64 = 0.01;
/// The stalled rounds in a row that end the cutting.
const MOST_STALLS: u32 = 3;
/// The entries that each family may visit in a round, beyond a share of the last solve's work.
const LEAST_BUDGET: usize = 120_000;
/// What a round of separation below the root costs, in pivots.
const ROUND_PIVOTS: u64 = 300;
/// The share of the nodes' pivots that such rounds may take: if none pays, and if all do.
const TREE_SHARES: [f64; 2] = [0.015, 0.5];
/// A round pays if it closes this share of the node's gap.
const PAYING_SHARE: f64 = 0.05;

#[derive(Clone, Default)]
pub(super) struct Cutting {
    separator: Option<Separator>,
    root_objective: f64,
    /// The rounds below the root, those that have paid, and what they have cost.
    rounds: u32,
    successes: u32,
    pivots: u64,
}

impl Cutting {
    /// What separating below the root has cost, in pivots.
    pub(super) fn work(&self) -> u64 {
        ROUND_PIVOTS * u64::from(self.rounds)
    }

    /// Adds cuts in rounds (Balas, Ceria, Cornuéjols and Natraj 1996) until the bound stalls, and
    /// says whether the root stays open.
    pub(super) fn at_root(
        &mut self,
        heuristics: &mut Heuristics,
        root: &mut Node,
        cx: &mut Context,
    ) -> Result<bool, Stop> {
        let separator = self.separator.insert(Separator::new(root.program, root.task.options));
        let rounds = ROOT_ROUNDS[usize::from(root.task.effort != Effort::Full)];
        let (first, basis) = (root.optimum.objective, root.relaxation.store_basis());
        let uncut = *root.task.uncut.get_or_insert(first);
        let (pivot_work, mut pivots) = (root.program.pivot_work(), 0);
        let (mut stalls, mut round, mut has_stalled) = (0, 0, false);
        while heuristics.catch_up(root, cx)? {
            let (before, fractional) = (root.optimum.objective, root.optimum.fractional.len());
            let theirs = root.add_user_cuts(cx)?;
            // The caller's cuts define the problem better than ours can, so they come first.
            if !theirs || has_stalled {
                round += 1;
                if (theirs && !root.bound(cx)?) || !probe(separator, root, cx)? {
                    return Ok(false);
                }
                let solved = root.pivots - std::mem::replace(&mut pivots, root.pivots);
                let (budget, work) = (solved * pivot_work / 2, separator.work());
                let has_cut = separate(separator, (ROOT_CUTS, budget as usize), root, cx);
                heuristics.credit((separator.work() - work) as u64 / pivot_work);
                if !has_cut && !theirs {
                    break;
                }
            }
            if !root.bound(cx)? {
                return Ok(false);
            }
            root.relaxation.age();
            if root.relaxation.drop_idle(ROOT_AGE) && !root.bound(cx)? {
                return Ok(false);
            }
            report(root, cx)?;
            let objective = root.optimum.objective;
            if objective - before > STALL_SHARE * (objective - uncut.min(first)) + tie(objective) {
                stalls = 0;
            } else {
                has_stalled = true;
                stalls += u32::from(10 * root.optimum.fractional.len() >= 9 * fractional);
            }
            if round >= rounds || stalls >= MOST_STALLS * if theirs { 3 } else { 1 } {
                break;
            }
        }
        self.root_objective = root.optimum.objective;
        if self.root_objective <= first + tie(first) && !root.incumbent.hooks.need_columns() {
            // Cuts that have gained nothing would only slow every pivot. They stay in the pool.
            root.relaxation.load_basis(&basis);
        }
        root.relaxation.drop_idle(0);
        root.bound(cx)
    }

    /// Adds the caller's cuts, and after a jump those of the pool and maybe new ones. Says whether
    /// the node stays open.
    pub(super) fn at_node(&mut self, node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
        node.relaxation.age();
        let is_due = cx.visit.nodes().is_multiple_of(NODE_AGE.into());
        if is_due && node.relaxation.drop_idle(NODE_AGE) && !node.bound(cx)? {
            return Ok(false);
        }
        for round in 0..NODE_ROUNDS {
            let mut added = node.add_user_cuts(cx)?;
            if (round == 0 && !cx.visit.is_plunge()) || node.incumbent.has_lazy_rows() {
                let (point, bounds) = (&node.optimum.point, node.position.domain.bounds());
                added |= node.relaxation.add_violated(point, bounds, NODE_CUTS, cx.monitor);
            }
            if !(added && node.bound(cx)?) {
                break;
            }
        }
        if cx.visit.is_open() && !cx.visit.is_plunge() && node.task.effort == Effort::Full {
            self.separate_anew(node, cx)?;
        }
        Ok(cx.visit.is_open())
    }

    /// One round at a node, as often as such rounds have paid.
    fn separate_anew(&mut self, node: &mut Node, cx: &mut Context) -> Result<(), Stop> {
        let luck = f64::from(self.successes) / f64::from(self.rounds + 1);
        let allowed = (TREE_SHARES[0] + TREE_SHARES[1] * luck) * node.pivots as f64;
        let is_due = (self.pivots + ROUND_PIVOTS / 10) as f64 <= allowed;
        let Some(separator) = self.separator.as_mut().filter(|_| is_due) else { return Ok(()) };
        let (before, pivots, cutoff) = (node.optimum.objective, cx.pivots(), cx.visit.cutoff());
        let gap = if cutoff.is_finite() { cutoff - before } else { before - self.root_objective };
        let is_closed = separate(separator, (NODE_CUTS, 0), node, cx) && !node.bound(cx)?;
        let gain = node.optimum.objective - before;
        self.rounds += 1;
        self.successes += u32::from(is_closed || gain > PAYING_SHARE * gap + tie(before));
        self.pivots += ROUND_PIVOTS + cx.pivots() - pivots;
        Ok(())
    }
}

/// Probes the fractional columns, and says whether the root stays open.
fn probe(separator: &mut Separator, root: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
    let forced = separator.probe(root.program, &mut root.position.domain, &root.optimum.fractional);
    Ok(forced.is_empty() || (root.fix_root(&forced, "probing", cx) && root.bound(cx)?))
}

/// One round of up to `most` of our own cuts. Says whether the relaxation changed.
fn separate(
    separator: &mut Separator,
    (most, budget): (usize, usize),
    node: &mut Node,
    cx: &mut Context,
) -> bool {
    let round = Round {
        program: node.program,
        implied: &node.position.root,
        point: &node.optimum.point,
        fractional: &node.optimum.fractional,
        clock: cx.monitor.clock(),
        budget: budget.saturating_add(LEAST_BUDGET),
    };
    let root = (cx.visit.depth() == 0).then_some(&mut node.position.domain);
    for (cut, family) in separator.separate(&round, node.relaxation, root) {
        node.incumbent.audit.cut(&cut.entries, cut.upper, family);
        cx.monitor.trace(Step::Note, || format!("{family} on {} columns", cut.entries.len()));
        node.relaxation.pool.insert(cut, false);
    }
    let bounds =
        if cx.visit.depth() == 0 { &node.program.bounds } else { node.position.domain.bounds() };
    node.relaxation.add_violated(&node.optimum.point, bounds, most, cx.monitor)
}

fn report(root: &Node, cx: &mut Context) -> Result<(), Stop> {
    let sign = root.incumbent.model.sense().sign();
    let best = root.incumbent.values.as_ref().map(|_| sign * root.incumbent.ceiling);
    let bound = Some(sign * cx.visit.global_bound()).filter(|bound| bound.is_finite());
    cx.monitor.report("cutting at the root", best, bound).map_err(Stop::Limit)
}
