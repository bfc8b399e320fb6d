//! The methods take turns, with more work each round, until the plan meets the bound.

use gomory_core::{Monitor, Step, relative_gap};

use crate::catalog::{Catalog, TooMany};
use crate::correction::Correction;
use crate::effort::Effort;
use crate::instance::Instance;
use crate::master::{Plans, Program, Proof};
use crate::pattern::{self, Cutting, Draft};
use crate::{Error, Options, bound, ruin};

/// The steps of one share in the first round, and in the longest.
const FIRST_SHARE: u64 = 2_000_000;
const LONGEST_SHARE: u64 = 2_000_000_000;
/// With more rows than this there is no master.
const MOST_ROWS: usize = 500;
/// A master is begun only when a turn has this many steps for the cube of its rows.
const STEPS_PER_CUBED_ROW: u64 = 20;
const WIDEST_BEAM: usize = 2000;
/// Value correction widens its beams after a turn of this many passes.
const PASSES_TO_WIDEN: u32 = 4;
/// How many times narrower the beams of a dive are than those of the root.
const DIVE_NARROWING: usize = 16;

/// The best plan, and a cost that none can beat.
pub(crate) struct Best {
    pub(crate) plan: Cutting,
    pub(crate) cost: u64,
    pub(crate) bound: u64,
}

/// What a search is for.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// The cheapest plan for the user's problem.
    Cheapest(&'a Options),
    /// To learn whether a plan of no cost exists.
    Enough,
    /// The cheapest plan, at costs that mean nothing to an observer.
    FewestExtra,
}

impl Goal<'_> {
    pub(crate) fn is_met(self, &Best { cost, bound, .. }: &Best) -> bool {
        bound >= cost
            || match self {
                Self::Cheapest(options) => relative_gap(cost as f64, bound as f64) <= options.gap,
                Self::Enough => bound > 0,
                Self::FewestExtra => false,
            }
    }

    fn shown(self, cost: u64) -> Option<f64> {
        if let Self::Cheapest(options) = self {
            Some(cost as f64 / options.shown_money)
        } else {
            None
        }
    }
}

/// Improves `plan` until the goal is met or the effort is over.
pub(crate) fn improve(
    instance: &Instance,
    plan: Cutting,
    goal: Goal<'_>,
    effort: &mut Effort,
    monitor: &mut Monitor<'_>,
) -> Result<Best, Error> {
    let best = Best { cost: pattern::cost(instance, &plan), bound: bound::by_area(instance), plan };
    let mut search = Search {
        instance,
        goal,
        quiet: Monitor::on(effort.clock().clone()),
        monitor,
        best,
        simplest: None,
        root_width: 1,
        correction: Correction::new(instance),
        width: 1,
        seeds: Vec::new(),
        catalog: Catalog::new(instance).ok(),
        plans: None,
        proof: Proof::new(),
        is_relaxed: false,
    };
    let mut share = FIRST_SHARE;
    while search.goes_on("searching", effort) {
        search.round(share, effort)?;
        share = LONGEST_SHARE.min(2 * share);
    }
    // Far fewer settings of the saw are worth more than an emptier last sheet.
    if let Some(plan) = search.simplest.filter(|it| 4 * it.len() < 3 * search.best.plan.len()) {
        search.best.plan = plan;
    }
    Ok(search.best)
}

struct Search<'a, 'm> {
    instance: &'a Instance,
    goal: Goal<'a>,
    monitor: &'a mut Monitor<'m>,
    /// For the masters, on the search's own clock.
    quiet: Monitor<'static>,
    best: Best,
    /// The plan of the best cost with the fewest patterns, if that is not the best plan.
    simplest: Option<Cutting>,
    /// The width of the beams that price the master's root.
    root_width: usize,
    correction: Correction,
    /// The width of the beams of value correction.
    width: usize,
    /// Patterns that the master has yet to be given.
    seeds: Cutting,
    catalog: Option<Catalog<'a>>,
    plans: Option<Plans<'a>>,
    proof: Proof,
    /// Whether the master has once come to rest.
    is_relaxed: bool,
}

type Turn<'a, 'm> = fn(&mut Search<'a, 'm>, &mut Effort) -> Result<(), Error>;

impl<'a, 'm> Search<'a, 'm> {
    fn round(&mut self, share: u64, effort: &mut Effort) -> Result<(), Error> {
        // Each method with its shares.
        let turns: [(&'static str, u64, Turn<'a, 'm>); 6] = [
            ("correcting values", 2, Self::correct),
            ("listing patterns", 1, Self::list),
            ("generating columns", 3, Self::relax),
            ("bounding", 2, Self::prove),
            ("diving", 5, Self::dive),
            ("ruin and recreate", 5, Self::recreate),
        ];
        for (name, shares, turn) in turns {
            if !self.goes_on(name, effort) {
                break;
            }
            let before = (self.best.cost, self.best.bound);
            effort.within(shares * share, |effort| turn(self, effort))?;
            *self.monitor.stats_mut() += std::mem::take(self.quiet.stats_mut());
            let Best { cost, bound, .. } = self.best;
            if before != (cost, bound)
                && let [Some(cost), Some(bound)] = [cost, bound].map(|it| self.goal.shown(it))
            {
                self.monitor.trace(Step::Note, || format!("{name}: cost {cost}, bound {bound}"));
            }
        }
        Ok(())
    }

    fn is_open(&self, effort: &Effort) -> bool {
        !effort.is_over() && !self.goal.is_met(&self.best)
    }

    /// Tells the observer where the search stands, and says whether it goes on.
    fn goes_on(&mut self, stage: &'static str, effort: &Effort) -> bool {
        let [cost, bound] = [self.best.cost, self.best.bound].map(|it| self.goal.shown(it));
        self.is_open(effort) && self.monitor.report(stage, cost, bound).is_ok()
    }

    /// Of two plans of one cost, that with the emptier last sheet is the nearer to saving it.
    fn rank(&self, plan: &Cutting) -> (u64, f64) {
        let last = ruin::emptiest(self.instance, plan).map(|at| plan[at].0.area(self.instance));
        (pattern::cost(self.instance, plan), last.unwrap_or(0.0))
    }

    fn offer(&mut self, plan: Cutting) {
        let rank = self.rank(&plan);
        if rank.0 < self.best.cost {
            (self.best.cost, self.best.plan, self.simplest) = (rank.0, plan, None);
        } else if rank.0 == self.best.cost {
            let is_nearer = rank <= self.rank(&self.best.plan);
            let other = if is_nearer { std::mem::replace(&mut self.best.plan, plan) } else { plan };
            self.simplest = self.simplest.take().into_iter().chain([other]).min_by_key(Vec::len);
        }
    }

    fn correct(&mut self, effort: &mut Effort) -> Result<(), Error> {
        let mut passes = 0;
        while self.is_open(effort) {
            let draft = Draft::new(self.instance);
            let plan = self.correction.complete(self.instance, draft, self.width, effort);
            effort.spend(1000 + 200 * self.instance.items.len() as u64);
            let Some(plan) = plan else { continue };
            if !effort.is_over() {
                self.correction.learn(self.instance, &plan, effort);
                passes += 1;
            }
            if !self.is_relaxed && self.seeds.len() < 4 * MOST_ROWS {
                self.seeds.extend(plan.iter().cloned());
            }
            self.offer(plan);
        }
        if passes >= PASSES_TO_WIDEN {
            self.width = WIDEST_BEAM.min(2 * self.width);
        }
        Ok(())
    }

    fn list(&mut self, effort: &mut Effort) -> Result<(), Error> {
        let Some(catalog) = &mut self.catalog else { return Ok(()) };
        match catalog.grow(effort) {
            Ok(true) => {
                let (plan, bound) = catalog.solve(self.best.cost, effort, &mut self.quiet);
                plan.into_iter().for_each(|plan| self.offer(plan));
                self.best.bound = self.best.bound.max(bound);
            }
            Ok(false) => {}
            Err(TooMany) => self.catalog = None,
        }
        Ok(())
    }

    fn relax(&mut self, effort: &mut Effort) -> Result<(), Error> {
        let program = Program::new(self.instance);
        let rows = program.row_count();
        if rows > MOST_ROWS || effort.left() < STEPS_PER_CUBED_ROW * (rows as u64).pow(3) {
            return Ok(());
        }
        let plans = match &mut self.plans {
            Some(plans) => plans,
            empty => empty.insert(Plans::new(program, effort)?),
        };
        plans.seed(&std::mem::take(&mut self.seeds))?;
        plans.seed(&self.best.plan)?;
        self.root_width = self.root_width.max(self.width.isqrt() + 1);
        let steps = effort.left();
        let value = plans.relax(self.root_width, effort, &mut self.quiet)?;
        // A root that was quickly solved can afford wider beams next time.
        let widening = (steps / (steps - effort.left()).max(1)).isqrt().min(4);
        self.root_width = WIDEST_BEAM.min(self.root_width * widening.max(1) as usize);
        self.is_relaxed |= value.is_some();
        Ok(())
    }

    fn prove(&mut self, effort: &mut Effort) -> Result<(), Error> {
        if let Some(plans) = self.plans.as_ref().filter(|_| self.is_relaxed) {
            self.best.bound = self.proof.raise(plans, self.best.bound, effort, &mut self.quiet)?;
        }
        Ok(())
    }

    fn dive(&mut self, effort: &mut Effort) -> Result<(), Error> {
        while let Some(plans) = self.plans.as_mut().filter(|_| self.is_relaxed) {
            let (cost, steps) = (self.best.cost, effort.left() / 3 * 2);
            let width = (self.root_width / DIVE_NARROWING).max(self.width.isqrt() + 1);
            let target = cost - self.instance.cost_step();
            let draft = effort
                .within(steps, |effort| plans.dive(target, width, effort, &mut self.quiet))?;
            let Some(draft) = draft else { break };
            if let Some(plan) = self.correction.complete(self.instance, draft, self.width, effort) {
                self.offer(plan.clone());
                if self.best.cost == cost {
                    effort.within(steps / 2, |effort| self.cheapen(&plan, effort));
                }
            }
            if self.best.cost == cost || !self.is_open(effort) {
                break;
            }
        }
        Ok(())
    }

    fn recreate(&mut self, effort: &mut Effort) -> Result<(), Error> {
        // With several priced bins there are several ways to save.
        let priced = self.instance.bins.iter().filter(|bin| bin.cost > 0).count();
        let steps = effort.left() / if priced > 1 { 4 } else { 1 };
        while self.is_open(effort) {
            let plan = self.best.plan.clone();
            if !effort.within(steps.max(1), |effort| self.cheapen(&plan, effort)) {
                break;
            }
        }
        Ok(())
    }

    /// Says whether the search came to a plan.
    fn cheapen(&mut self, plan: &Cutting, effort: &mut Effort) -> bool {
        ruin::cheapen(self.instance, plan, effort).map(|plan| self.offer(plan)).is_some()
    }
}
