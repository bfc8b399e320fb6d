//! Finding solutions early, and how much to spend on that.
//!
//! Effort is counted in pivots and not in time, so that a solve can be repeated exactly.

mod dive;
mod neighbourhood;
mod round;

use self::dive::Rule;
use crate::Technique;
use crate::search::{Effort, Search, Stop};

/// The share of the nodes' pivots that heuristics may take, with a solution in hand and without.
const SHARES: [f64; 2] = [0.05, 0.3];

#[derive(Default)]
pub(crate) struct Schedule {
    /// The pivots spent below the root.
    pub(crate) pivots: u64,
    calls: usize,
    successes: u32,
    /// The number of neighbourhoods that were settled, less those that were too large.
    ease: i32,
}

impl Search<'_, '_, '_> {
    fn uses_heuristics(&self) -> bool {
        self.run.options.uses(Technique::Heuristics)
    }

    /// The cheap heuristics, before any cut.
    pub(crate) fn early_heuristics(&mut self) -> Result<(), Stop> {
        self.ask_heuristic(&self.point.clone())?;
        if self.uses_heuristics() {
            self.round_freely()?;
            self.round_and_propagate()?;
        }
        Ok(())
    }

    /// One of three stages of heuristics after the cuts, between which the root may restart.
    pub(crate) fn root_heuristics(&mut self, stage: usize) -> Result<(), Stop> {
        let budget = 1000 + self.node_pivots;
        match stage {
            0 => self.early_heuristics()?,
            _ if !self.uses_heuristics() => {}
            1 => {
                for rule in [Rule::Pseudocost, Rule::Up, Rule::Locks] {
                    if rule == Rule::Pseudocost
                        || (self.guide.is_none() && self.effort == Effort::Full)
                    {
                        self.dive(rule, budget)?;
                    }
                }
            }
            _ if self.effort == Effort::Full => {
                self.search_roundings()?;
                self.search_near_best()?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Runs what is due at a node, and says whether the relaxation must be solved again.
    pub(crate) fn node_heuristics(&mut self, jumped: bool) -> Result<bool, Stop> {
        if self.run.hooks.heuristic.is_some() {
            self.ask_heuristic(&self.point.clone())?;
        }
        if !self.uses_heuristics() || self.run.hooks.lazy.is_some() {
            return Ok(false);
        }
        self.round_freely()?;
        let Schedule { pivots, calls, successes, .. } = self.schedule;
        let luck = 1.0 + 10.0 * f64::from(successes) / (calls + 1) as f64;
        let allowed = SHARES[usize::from(self.guide.is_none())] * luck * self.node_pivots as f64;
        if !jumped || self.effort != Effort::Full || allowed < (pivots + 100) as f64 {
            return Ok(false);
        }
        let (before, budget) = (self.pivots(), 1000 + allowed as u64 / 4);
        let improved = match (calls % 6, self.guide.is_some()) {
            (0 | 3, true) => self.search_near_best()?,
            (1, true) => self.dive(Rule::Guided, budget)?,
            (5, _) => self.search_roundings()?,
            (0 | 4, _) => self.dive(Rule::Up, budget)?,
            (1, _) => self.dive(Rule::Locks, budget)?,
            _ => self.dive(Rule::Pseudocost, budget)?,
        };
        self.schedule.pivots += self.pivots() - before + 50;
        self.schedule.calls += 1;
        self.schedule.successes += u32::from(improved);
        Ok(true)
    }
}
