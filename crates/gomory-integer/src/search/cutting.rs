//! When to cut, and when to stop: many rounds at the root, and the pool's cuts below it.

use gomory_core::Step;

use crate::dual_bound::tie;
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
/// A round stalls if it gains less than this share of all that the cuts have gained.
const STALL_SHARE: f64 = 0.01;
/// The stalled rounds in a row that end the cutting.
const MOST_STALLS: u32 = 3;

/// Adds cuts in rounds (Balas, Ceria, Cornuéjols and Natraj 1996) until the bound stalls, and
/// says whether the root stays open.
pub(super) fn at_root(root: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
    let mut separator = Separator::new(root.program, root.task.options);
    let rounds = ROOT_ROUNDS[usize::from(root.task.effort != Effort::Full)];
    let (first, mut stalls, mut round, mut has_stalled) = (root.optimum.objective, 0, 0, false);
    loop {
        let (before, fractional) = (root.optimum.objective, root.optimum.fractional.len());
        let theirs = root.add_user_cuts(cx)?;
        // The caller's cuts define the problem better than ours can, so they come first.
        if !theirs || has_stalled {
            round += 1;
            if (theirs && !root.bound(cx)?) || !probe(&mut separator, root, cx)? {
                return Ok(false);
            }
            if !separate(&mut separator, root, cx) && !theirs {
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
        if objective - before > STALL_SHARE * (objective - first) + tie(objective) {
            stalls = 0;
        } else {
            has_stalled = true;
            stalls += u32::from(10 * root.optimum.fractional.len() >= 9 * fractional);
        }
        if round >= rounds || stalls >= MOST_STALLS * if theirs { 3 } else { 1 } {
            break;
        }
    }
    root.relaxation.drop_idle(0);
    root.bound(cx)
}

/// Adds the caller's cuts, and after a jump those of the pool. Says whether the node stays open.
pub(super) fn at_node(node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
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
    Ok(cx.visit.is_open())
}

/// Probes the fractional columns, and says whether the root stays open.
fn probe(separator: &mut Separator, root: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
    let forced = separator.probe(root.program, &mut root.position.domain, &root.optimum.fractional);
    Ok(forced.is_empty() || (root.fix_root(&forced, "probing", cx) && root.bound(cx)?))
}

/// One round of our own cuts. Says whether the relaxation changed.
fn separate(separator: &mut Separator, root: &mut Node, cx: &mut Context) -> bool {
    let round = Round {
        program: root.program,
        implied: &root.position.root,
        point: &root.optimum.point,
        fractional: &root.optimum.fractional,
        clock: cx.monitor.clock(),
    };
    for (cut, family) in separator.separate(&round, root.relaxation, &mut root.position.domain) {
        root.incumbent.audit.cut(&cut.entries, cut.upper, family);
        cx.monitor.trace(Step::Note, || format!("{family} on {} columns", cut.entries.len()));
        root.relaxation.pool.insert(cut, false);
    }
    root.relaxation.add_violated(&root.optimum.point, &root.program.bounds, ROOT_CUTS, cx.monitor)
}

fn report(root: &Node, cx: &mut Context) -> Result<(), Stop> {
    let sign = root.incumbent.model.sense().sign();
    let best = root.incumbent.values.as_ref().map(|_| sign * root.incumbent.ceiling);
    let bound = Some(sign * cx.visit.global_bound()).filter(|bound| bound.is_finite());
    cx.monitor.report("cutting at the root", best, bound).map_err(Stop::Limit)
}
