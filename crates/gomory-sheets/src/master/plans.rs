//! Plans from the linear program: price by beam search, fix some sheets, and price again (Furini,
//! Malaguti, Medina Durán, Persiani and Toth 2012).

use std::rc::Rc;

use gomory_branch_price::{NoCut, Pricing, Problem, Relaxed, Rounded, Rounding, Rows, Solved};
use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Limit, Method, Monitor, Prices, Row};
use gomory_master::diving::{self, Allowance};
use gomory_master::{ColumnGeneration, Ending, Offer};

use super::{Master, Program, ROUNDS, Stall};
use crate::Error;
use crate::beam::Beam;
use crate::effort::Effort;
use crate::instance::Instance;
use crate::pattern::{self, Cutting, Draft, Pattern};
use crate::staged::Staged;

/// The cells of a table that is cheap enough to price with, and the steps that it may take.
const CHEAP_CELLS: usize = 60_000;
const CHEAP_STEPS: u64 = 20_000_000;
/// The patterns that one beam offers, and the most beams for one bin in one round.
const PATTERNS_PER_BEAM: usize = 3;
const BEAMS_PER_ROUND: usize = 8;
/// The columns that the master keeps for each row.
const CROWD: f64 = 4.0;
/// How far the running mean of the prices moves in a round.
const CENTRE_STEP: f64 = 0.3;
/// A fall of the objective that is too small to wait for: at the root in sheets, and in a dive as a
/// share of the distance to the cutoff.
const ROOT_FALL: f64 = 0.002;
const DIVE_FALL: f64 = 0.05;

/// The master at the root, which lasts from dive to dive.
pub(crate) struct Plans<'a> {
    pub(super) program: Program<'a>,
    pub(super) master: Master,
    oracle: Oracle,
}

/// What pricing keeps between calls.
struct Oracle {
    beam: Beam,
    width: usize,
    /// Knapsacks whose patterns can be cut, while they are cheap.
    staged: Option<Staged>,
    /// A running mean of the items' prices, which swing less than the master's own.
    centre: Vec<f64>,
}

impl<'a> Plans<'a> {
    pub(crate) fn new(program: Program<'a>, effort: &mut Effort) -> Result<Self, Error> {
        let instance = program.instance;
        let staged = Some(Staged::new(instance, CHEAP_CELLS, effort)).filter(Staged::is_exact);
        let rate = 1.0 / crate::instance::area(instance.envelope());
        let centre = instance.items.iter().map(|item| item.area * rate).collect();
        let oracle = Oracle { beam: Beam::default(), width: 1, staged, centre };
        Ok(Self { master: Master::new(&program.model())?, program, oracle })
    }

    pub(crate) fn seed(&mut self, cutting: &Cutting) -> Result<(), Error> {
        for (pattern, _) in cutting {
            self.master.add_column(self.program.column(pattern.clone()))?;
        }
        Ok(())
    }

    /// Solves the root with beams of this width. Returns its objective if it came to rest.
    pub(crate) fn relax(
        &mut self,
        width: usize,
        effort: &mut Effort,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<f64>, Error> {
        self.oracle.width = width;
        let root = Draft::new(self.program.instance);
        let mut diver = Diver::new(&self.program, &mut self.oracle, effort);
        let objective = diver.generate(&root, &mut self.master, f64::INFINITY, monitor)?;
        Ok(objective.filter(|_| !effort.is_over()))
    }

    /// Dives from the solved root for a plan that costs at most `target`. Returns the draft that
    /// came nearest, if the relaxation allows such a plan.
    pub(crate) fn dive(
        &mut self,
        target: u64,
        width: usize,
        effort: &mut Effort,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Draft>, Error> {
        let (program, simplex) = (&self.program, self.master.simplex());
        let objective = simplex.objective() * program.unit;
        let cutoff = target as f64 * (1.0 + f64::EPSILON.sqrt()) + INTEGER * program.unit;
        if !simplex.is_feasible() || objective >= cutoff {
            return Ok(None);
        }
        let mut nearest = Draft::new(program.instance);
        let start =
            Solved::new(nearest.clone(), self.master.clone(), objective, used(&self.master));
        self.oracle.width = width;
        let centre = self.oracle.centre.clone();
        let is_goal = |_: &mut Diver<'_>, stage: &Solved<Diver<'_>>| {
            if stage.node.lacking < nearest.lacking {
                nearest = stage.node.clone();
            }
            nearest.lacking == 0
        };
        let mut diver = Diver::new(program, &mut self.oracle, effort);
        let allowance = Allowance::default().discrepancies(1);
        gomory_branch_price::dive(&mut diver, &start, allowance, cutoff, is_goal, monitor)?;
        self.oracle.centre = centre;
        Ok(Some(nearest))
    }
}

fn used(master: &Master) -> Vec<(Rc<Pattern>, f64)> {
    master.program().used().map(|(pattern, sheets)| (pattern.clone(), sheets)).collect()
}

struct Diver<'a> {
    program: &'a Program<'a>,
    oracle: &'a mut Oracle,
    effort: &'a mut Effort,
}

impl<'a> Diver<'a> {
    fn new(program: &'a Program<'a>, oracle: &'a mut Oracle, effort: &'a mut Effort) -> Self {
        Self { program, oracle, effort }
    }

    /// Prices until the objective, with the cost of the draft, falls too slowly to matter.
    fn generate(
        &mut self,
        draft: &Draft,
        master: &mut Master,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<f64>, Error> {
        let (instance, unit) = (self.program.instance, self.program.unit);
        let fixed = pattern::cost(instance, &draft.cutting) as f64;
        let options = gomory_master::Options::default().round_limit(ROUNDS).pool(0).crowd(CROWD);
        let (mut generation, mut stall) = (ColumnGeneration::new([], options), Stall::new());
        loop {
            let mut pricing = Heuristic { diver: self, draft };
            let (ending, steps) = Program::counted(master, monitor, |master, monitor| {
                master.generate(&mut generation, &mut pricing, Method::Auto, monitor)
            });
            self.effort.spend(steps);
            let is_paused = ending? == Ending::Stopped(Limit::Work) && !self.effort.is_over();
            let simplex = master.simplex();
            let objective = simplex.is_feasible().then(|| fixed + simplex.objective() * unit);
            if !is_paused {
                return Ok(objective);
            }
            let Some(objective) = objective else { continue };
            let (least, patience) = match cutoff - objective {
                f64::INFINITY => (ROOT_FALL * unit, 4),
                slack if slack > 0.0 => (DIVE_FALL * slack.min(unit), 1),
                slack => (-DIVE_FALL * slack, 3),
            };
            if stall.note(objective, least, self.effort) >= patience {
                return Ok(Some(objective));
            }
        }
    }
}

impl Problem for Diver<'_> {
    type Column = Rc<Pattern>;
    type Cut = NoCut;
    type Node = Draft;
    type Point = Vec<(Rc<Pattern>, f64)>;
    type Error = Error;

    fn restrict(&mut self, draft: &mut Draft, master: &mut Master, _: f64) -> Result<(), Error> {
        let is_wanted = |pattern: &Pattern| pattern.repeats(&draft.demands) > 0;
        let spoilt = used(master).into_iter().filter(|(pattern, _)| !is_wanted(pattern));
        master.retain_columns(|_, pattern| is_wanted(pattern));
        for (pattern, _) in spoilt {
            let rest = pattern.limited(|item, _| draft.demands[item]);
            if !rest.counts.is_empty() {
                master.add_column(self.program.column(Rc::new(rest)))?;
            }
        }
        let program = master.program_mut();
        for (item, &demand) in draft.demands.iter().enumerate() {
            program.set_row_bounds(Row::new(item), Bounds::at_least(demand as f64));
        }
        for (row, &supply) in self.program.supply_rows.iter().zip(&draft.supplies) {
            row.iter().for_each(|&row| program.set_row_bounds(row, Bounds::at_most(supply as f64)));
        }
        self.effort.spend(master.bytes() as u64);
        Ok(())
    }

    fn relax(
        &mut self,
        draft: &Draft,
        master: &mut Master,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<Self::Point>, Error> {
        let relaxed = Relaxed::new(Ending::Stopped(Limit::Heuristic), f64::NEG_INFINITY);
        Ok(match self.generate(draft, master, cutoff, monitor)? {
            Some(objective) => relaxed.solution(objective, used(master)),
            None => relaxed,
        })
    }
}

impl Rounding for Diver<'_> {
    fn round(
        &mut self,
        stage: &Solved<Self>,
        tabu: &[Rc<Pattern>],
        _: bool,
        _: &mut Monitor<'_>,
    ) -> Rounded<Draft, Rc<Pattern>> {
        if self.effort.is_over() {
            return Rounded::Stop;
        }
        let (mut draft, point) = (stage.node.clone(), &stage.point);
        let sheets: Vec<f64> = point.iter().map(|used| used.1).collect();
        let is_allowed = |at: usize| tabu.iter().all(|other| other.counts != point[at].0.counts);
        let (chosen, fixed) = match diving::round(&sheets, is_allowed) {
            Some((chosen, fixed)) => (Some(point[chosen].0.clone()), fixed),
            None if sheets.iter().any(|&it| diving::is_fractional(it)) => return Rounded::Stuck,
            None => (None, sheets.iter().map(|sheets| sheets.round()).enumerate().collect()),
        };
        fixed.into_iter().for_each(|(at, sheets)| draft.cut(&point[at].0, sheets as u64));
        if draft.lacking < stage.node.lacking {
            Rounded::One(draft, chosen)
        } else {
            Rounded::Stuck
        }
    }
}

struct Heuristic<'a, 'b> {
    diver: &'a mut Diver<'b>,
    draft: &'a Draft,
}

impl Pricing<Rc<Pattern>> for Heuristic<'_, '_> {
    fn price(&mut self, prices: Prices<'_>, _: &Rows<NoCut>, offer: &mut Offer<Rc<Pattern>>) {
        let Diver { program, oracle, effort } = &mut *self.diver;
        let (instance, demands) = (program.instance, &self.draft.demands);
        let duals = &prices.as_slice()[..demands.len()];
        let is_thorough = offer.is_thorough() || prices.cost_weight() == 0.0;
        let mut push = |pattern: Pattern| {
            let column = program.column(Rc::new(pattern));
            let gains = prices.gain(&column) > INTEGER;
            if gains {
                offer.push(0, column);
            }
            gains
        };
        let bins = || (0..instance.bins.len()).filter(|&bin| self.draft.supplies[bin] > 0);
        let mut has_found = false;
        if !is_thorough {
            for (centre, dual) in oracle.centre.iter_mut().zip(duals) {
                *centre += CENTRE_STEP * (dual - *centre);
            }
            let values = oracle.centre.clone();
            for bin in bins() {
                has_found |=
                    oracle.disjoint(instance, bin, (&values, demands), 1, &mut push, effort);
            }
        }
        for widening in [1, 4] {
            for bin in bins().filter(|_| !has_found).collect::<Vec<_>>() {
                has_found |=
                    oracle.disjoint(instance, bin, (duals, demands), widening, &mut push, effort);
            }
            if !is_thorough {
                return;
            }
        }
        if let Some(staged) = oracle.staged.as_mut().filter(|_| !has_found) {
            match effort
                .within(CHEAP_STEPS, |effort| staged.price(instance, duals, demands, effort))
            {
                Some(worths) => {
                    let patterns = worths.into_iter().flat_map(|worth| worth.patterns);
                    patterns.for_each(|pattern| _ = push(pattern.limited(|item, _| demands[item])));
                }
                None if !effort.is_over() => oracle.staged = None,
                None => {}
            }
        }
    }
}

impl Oracle {
    /// Offers patterns that share few items, since a master can use those together. `push` says
    /// whether a pattern gains, and the result whether any did.
    fn disjoint(
        &mut self,
        instance: &Instance,
        bin: usize,
        (values, demands): (&[f64], &[u64]),
        widening: usize,
        push: &mut dyn FnMut(Pattern) -> bool,
        effort: &mut Effort,
    ) -> bool {
        let (mut demands, mut has_found) = (demands.to_vec(), false);
        let size = (self.width * widening, PATTERNS_PER_BEAM);
        for _ in 0..BEAMS_PER_ROUND {
            let found = self.beam.search(instance, bin, (values, &demands), size, effort);
            let Some(best) = found.first() else { break };
            let repeats = best.repeats(&demands);
            best.counts.iter().for_each(|&(item, count)| demands[item] -= count * repeats);
            if found.into_iter().map(&mut *push).filter(|&gains| gains).count() == 0 {
                break;
            }
            has_found = true;
        }
        has_found
    }
}
