//! Strong branching without pricing, alone or as the middle one of three stages (Røpke 2012).

use gomory_core::{Method, Monitor};
use gomory_pivot::End;
use gomory_search::{Candidate, Side, Visit};

use crate::{Branching, MasterOf, Solved};

/// The dual pivots with which a candidate is screened.
const SCREEN_PIVOTS: u64 = 60;
/// The share of the objective below which a rise counts as none.
const LEAST_RISE: f64 = 1e-7;

type Offered<P> = Vec<(Candidate<<P as Branching>::Key>, <P as Branching>::Split)>;

/// How far a few dual pivots raise the master of a child.
pub(crate) fn without_pricing<P: Branching>(
    problem: &mut P,
    solved: &Solved<P>,
    mut child: P::Node,
    (cutoff, pivots): (f64, u64),
    monitor: &mut Monitor<'_>,
) -> Result<f64, P::Error> {
    let mut master = solved.master.clone();
    master.is_trial = true;
    problem.restrict(&mut child, &mut master, cutoff)?;
    master.program_mut().set_pivot_limit(Some(pivots));
    let mut quiet = monitor.quiet();
    let end = master.program_mut().solve_written(Method::Dual, &mut quiet);
    *monitor.stats_mut() += quiet.stats();
    let value =
        |master: &MasterOf<P>| master.simplex().sense().sign() * master.simplex().objective();
    // Pricing may well mend an infeasible master, so that counts as no more than a large rise.
    let most = solved.objective.abs().max(1.0).min(cutoff - solved.objective).max(0.0);
    Ok(if end == End::Infeasible { most } else { most.min(value(&master) - value(&solved.master)) })
}

/// The `finalists` that rise most without pricing, of the `tried` that history favours.
pub(crate) fn screen<P: Branching>(
    problem: &mut P,
    solved: &Solved<P>,
    offered: Offered<P>,
    [tried, finalists]: [usize; 2],
    visit: &Visit<P::Key>,
    monitor: &mut Monitor<'_>,
) -> Result<Offered<P>, P::Error> {
    let least = LEAST_RISE * solved.objective.abs().max(1.0);
    let promise = |candidate: &Candidate<P::Key>| {
        let fraction = candidate.fraction();
        let [down, up] = visit.pseudocosts().gains(candidate.key(), fraction);
        down.max(least * fraction) * up.max(least * (1.0 - fraction))
    };
    let mut ranked: Vec<_> = offered.into_iter().map(|it| (promise(&it.0), it)).collect();
    ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
    ranked.truncate(tried.max(finalists).max(1));
    if ranked.len() > finalists.max(1) {
        for (score, (_, split)) in &mut ranked {
            *score = 1.0;
            for side in [Side::Down, Side::Up] {
                if monitor.check().is_ok() {
                    let child = problem.child(&solved.node, split, side);
                    let limits = (visit.cutoff(), SCREEN_PIVOTS);
                    *score *= without_pricing(problem, solved, child, limits, monitor)?.max(least);
                }
            }
        }
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
    }
    Ok(ranked.into_iter().take(finalists.max(1)).map(|(_, offer)| offer).collect())
}
