//! Reliability branching (Achterberg, Koch and Martin 2005): both children of a candidate are tried
//! in earnest until its pseudocosts can be trusted.
//!
//! On a plateau the pseudocosts are all zero, and trusting them means branching blindly. There,
//! candidates that tie are tried again, and a tie does not use up the lookahead as a loss does.

use std::cmp::Ordering;

use gomory_core::Monitor;

use crate::pseudocost::Observation;
use crate::{Brancher, Candidate, Choice, Side, Visit};

/// The branchings in a row without a gain that make a plateau.
const PLATEAU: u32 = 3;
/// On a plateau, so many ties use up as much of the lookahead as one loss.
const TIES_PER_LOSS: u64 = 4;

/// The best of the candidates, or `None` if there is none or trials have closed the node.
pub(crate) fn choose<B: Brancher>(
    brancher: &mut B,
    candidates: Vec<Candidate<B::Key>>,
    visit: &mut Visit<B::Key>,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Choice<B::Key>>, B::Error> {
    let pseudocosts = visit.pseudocosts();
    let estimate = |(index, candidate): (usize, Candidate<B::Key>)| {
        let (gains, score) = pseudocosts.estimate(candidate.key, candidate.fraction);
        let bounds = [f64::NEG_INFINITY; 2];
        Choice { candidate: Candidate { index, ..candidate }, score, gains, bounds, forced: None }
    };
    let (estimates, trials) = (candidates.into_iter().enumerate().map(estimate), brancher.trials());
    if trials.reliability == 0 || trials.most == 0 {
        return Ok(estimates.max_by(compare));
    }
    let mut doubtful = Vec::from_iter(estimates);
    let top = doubtful.iter().map(|choice| choice.score).fold(0.0, f64::max);
    let is_flat = visit.plateau() >= PLATEAU;
    let is_tied = is_flat && doubtful.iter().filter(|choice| choice.score == top).count() > 1;
    let is_trusted = |choice: &mut Choice<B::Key>| {
        !is_tied && pseudocosts.observations(choice.candidate.key) >= trials.reliability
    };
    let mut best = doubtful.extract_if(.., is_trusted).max_by(compare);
    doubtful.sort_by(|a, b| compare(b, a));

    let mut idle = 0;
    for mut choice in doubtful.into_iter().take(trials.most) {
        try_both(brancher, &mut choice, visit, monitor)?;
        if !visit.raise(choice.bounds[0].min(choice.bounds[1])) {
            return Ok(None);
        }
        if choice.forced.is_some() {
            return Ok(Some(choice));
        }
        match best.map_or(Ordering::Greater, |best| choice.score.total_cmp(&best.score)) {
            Ordering::Greater => (best, idle) = (Some(choice), 0),
            Ordering::Equal if is_flat => idle += 1,
            _ => idle += TIES_PER_LOSS,
        }
        if idle >= TIES_PER_LOSS * u64::from(trials.lookahead)
            || brancher.trials().reliability == 0
            || monitor.check().is_err()
        {
            break;
        }
    }
    Ok(best)
}

/// By score, then the distance to the nearer side.
fn compare<K>(a: &Choice<K>, b: &Choice<K>) -> Ordering {
    let offset = |choice: &Choice<K>| (choice.candidate.fraction - 0.5).abs();
    a.score.total_cmp(&b.score).then_with(|| offset(b).total_cmp(&offset(a)))
}

/// Replaces a choice's estimates by what trials show, stopping at a side that they close.
fn try_both<B: Brancher>(
    brancher: &mut B,
    choice: &mut Choice<B::Key>,
    visit: &mut Visit<B::Key>,
    monitor: &mut Monitor<'_>,
) -> Result<(), B::Error> {
    let (candidate, value) = (choice.candidate, visit.value());
    for side in [Side::Up, Side::Down] {
        let trial = brancher.trial(&candidate, side, visit, monitor)?;
        if let Some(count) = trial.inferences {
            visit.observe(candidate.key, side, Observation::Inferences(count));
        }
        visit.observe_rise(candidate.key, side, [value, trial.value], candidate.distance(side));
        choice.gains[side.index()] = (trial.value - value).max(0.0);
        choice.bounds[side.index()] = trial.bound.max(f64::NEG_INFINITY);
        if trial.bound >= visit.cutoff() {
            choice.forced = Some(side.opposite());
            break;
        }
    }
    choice.score = visit.pseudocosts().score(candidate.key, choice.gains);
    Ok(())
}
