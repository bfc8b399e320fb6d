//! When a node's contradiction is analysed, and what is done with the nogood.

use gomory_core::Bounds;

use super::Node;
use crate::domain::Change;
use crate::dual_bound::DualBound;
use crate::options::Technique;
use crate::task::{Effort, Task};

/// The analyses that are made on trust, and how many more each use of a nogood earns.
const GIVEN: u64 = 300;
const EARNED: f64 = 0.5;
/// Beyond those, one contradiction in so many is analysed.
const SAMPLED: u64 = 32;
/// The most members of a nogood that is passed on within a crew.
const LONGEST_TOLD: usize = 30;

#[derive(Clone)]
pub(crate) struct Learning {
    is_on: bool,
    contradictions: u64,
    analyses: u64,
    proof: DualBound,
    /// The bounds that the relaxation has.
    bounds: Vec<Bounds>,
    /// The nogoods that the other searches of a crew have yet to hear of, if there is a crew.
    pub(crate) news: Option<Vec<Vec<Change>>>,
}

impl Learning {
    pub(super) fn new(task: &Task<'_>) -> Self {
        let is_on = task.effort != Effort::Plain && task.options.uses(Technique::ConflictAnalysis);
        let (proof, bounds) = Default::default();
        Self { is_on, contradictions: 0, analyses: 0, proof, bounds, news: None }
    }
}

impl Node<'_, '_> {
    /// Learns from a propagation that has just failed.
    pub(crate) fn learn_from_domain(&mut self) {
        if self.is_worth_analysing() {
            let nogood = self.position.domain.explain_failure(self.program);
            self.keep(nogood);
        }
    }

    /// Learns from a relaxation that has just been found infeasible, or no better than `cutoff`.
    pub(super) fn learn_from_relaxation(&mut self, cutoff: f64) {
        if !self.is_worth_analysing() {
            return;
        }
        let (Learning { proof, bounds, .. }, program) = (&mut self.learning, &*self.program);
        let domain = &mut self.position.domain;
        bounds.clear();
        bounds.extend(program.all_columns().map(|col| match program.is_integral[col] {
            true => domain.bounds()[col],
            false => program.bounds[col],
        }));
        let surplus = proof.refute(program, self.relaxation, bounds, cutoff);
        if surplus > 0.0 && surplus.is_finite() {
            let nogood = domain.explain_inequality(program, proof.weights(program), surplus);
            self.keep(nogood);
        }
    }

    fn is_worth_analysing(&mut self) -> bool {
        let (learning, (_, uses)) = (&mut self.learning, self.position.domain.nogood_counts());
        learning.contradictions += 1;
        let pays = learning.analyses < GIVEN + (EARNED * uses as f64) as u64;
        let is_due = learning.is_on && (pays || learning.contradictions.is_multiple_of(SAMPLED));
        learning.analyses += u64::from(is_due && pays);
        is_due
    }

    fn keep(&mut self, nogood: Option<Vec<Change>>) {
        let Some(nogood) = nogood else { return };
        if self.incumbent.audit.follows(nogood.iter()) {
            self.incumbent.audit.exhausted("conflict analysis");
        }
        self.position.domain.add_nogood(&nogood);
        if let Some(news) = self.learning.news.as_mut().filter(|_| nogood.len() <= LONGEST_TOLD) {
            news.push(nogood);
        }
    }
}
