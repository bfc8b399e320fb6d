//! One run of simulated annealing over ruin and recreation, with penalties that adapt.

use fastrand::Rng;

use super::map::Map;
use super::state::{Snapshot, State};
use super::tour::Penalties;

/// The last temperature, in mean legs.
const COLD: f64 = 0.015;
/// The penalties are revised after so many steps, by this factor.
const REVISION: u64 = 50;
const REVISION_FACTOR: f64 = 1.15;
/// The share of steps that should end within each limit.
const FEASIBLE_SHARE: f64 = 0.7;
/// How far a penalty may fall from its first value, and rise.
const PENALTY_RANGE: (f64, f64) = (1e3, 1e12);
/// The work of a step beside what the tours count.
const STEP_WORK: u64 = 400;

/// Penalties that rise while a limit is mostly broken, and fall while it is mostly kept.
pub(super) struct Thermostat {
    pub(super) penalties: Penalties,
    first: Penalties,
    steps: u64,
    overloaded: u64,
    late: u64,
}

impl Thermostat {
    pub(super) fn new(first: Penalties) -> Self {
        Self { penalties: first, first, steps: 0, overloaded: 0, late: 0 }
    }

    fn observe(&mut self, state: &State) {
        self.steps += 1;
        self.overloaded += u64::from(state.totals.overloaded > 0);
        self.late += u64::from(state.totals.late > 0);
        if self.steps < REVISION {
            return;
        }
        let revise = |penalty: f64, first: f64, broken: u64| {
            let kept = 1.0 - broken as f64 / REVISION as f64;
            let factor = 1.0 + 2.0 * (REVISION_FACTOR - 1.0) * (FEASIBLE_SHARE - kept);
            (penalty * factor).clamp(first / PENALTY_RANGE.0, first * PENALTY_RANGE.1)
        };
        let load = revise(self.penalties.load, self.first.load, self.overloaded);
        let time = revise(self.penalties.time, self.first.time, self.late);
        *self = Self { penalties: Penalties { load, time }, ..Self::new(self.first) };
    }
}

/// A run under way.
#[derive(Default)]
pub(super) struct Anneal {
    pub(super) steps_left: u64,
    temperature: f64,
    cooling: f64,
    /// The best plan of this run.
    pub(super) best: Option<Snapshot>,
}

impl Anneal {
    /// Cools from `heat` times the cost of a mean `leg`.
    pub(super) fn new(steps: u64, heat: f64, leg: f64) -> Self {
        let cooling = (COLD / heat).powf(1.0 / steps as f64);
        Self { steps_left: steps, temperature: heat * leg, cooling, best: None }
    }

    pub(super) fn step(
        &mut self,
        map: &Map<'_>,
        state: &mut State,
        thermostat: &mut Thermostat,
        random: &mut Rng,
    ) {
        let (penalties, allowed) =
            (thermostat.penalties, -self.temperature * (1.0 - random.f64()).ln());
        state.ruin(map, random);
        if state.recreate(map, penalties, allowed, random) {
            self.judge(map, state, state.rise(map, penalties) <= allowed);
        } else {
            state.undo();
        }
        thermostat.observe(state);
        state.work += STEP_WORK;
        self.temperature *= self.cooling;
        self.steps_left -= 1;
    }

    /// Notes the changed tours if they are the best plan, and keeps them or takes them back.
    pub(super) fn judge(&mut self, map: &Map<'_>, state: &mut State, is_accepted: bool) {
        let totals = state.new_totals(map);
        if totals.is_feasible() && self.best.as_ref().is_none_or(|best| totals.cost < best.cost) {
            state.record(totals.cost, self.best.get_or_insert_default());
        }
        if is_accepted { state.commit(totals) } else { state.undo() }
    }
}
