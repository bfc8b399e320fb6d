//! The linear program of one node, solved by generating columns.
//!
//! Where good prices are known, the master first works within a box around them, which spares it
//! both phase 1 and wild prices. A box that binds gives way, and in the end goes, so that
//! infeasibility is only ever proven by pricing a Farkas ray.

use gomory_core::tolerance::GAP;
use gomory_core::{Limit, Method, Monitor, Row, relative_gap};
use gomory_master::{Boxstep, ColumnGeneration, Ending, Group};

use super::master::Master;
use super::node::Node;
use super::pricing::{Cases, Round};
use super::{Blocks, Engine};
use crate::Error;

/// The relative gap at which a linear program is solved.
pub(super) const LINEAR_GAP: f64 = 1e-9;
/// The rounds after which the box moves to the best prices so far, and progress is shown.
const ROUNDS: u64 = 20;
/// The first radius of the box around a parent's prices, as a share of their mean size.
const RADIUS: f64 = 0.01;
/// How often a box that binds gives way before it is lifted.
const WIDENINGS: u32 = 6;
/// Generation has stalled if nothing improves in this many runs, and one more for each row.
const IDLE_RUNS: usize = 5;

/// How far a relaxation is taken.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// A bound that makes the node useless.
    pub(super) cutoff: f64,
    /// Whether the bound holds for the whole problem.
    pub(super) is_root: bool,
}

impl Aim {
    pub(super) fn root(cutoff: f64) -> Self {
        Self { cutoff, is_root: true }
    }

    pub(super) fn below(cutoff: f64) -> Self {
        Self { cutoff, is_root: false }
    }
}

pub(super) struct Relaxed<T> {
    pub(super) master: Master<T>,
    pub(super) ending: Ending,
    pub(super) bound: f64,
    /// The prices of the linking rows that prove the bound.
    pub(super) centre: Option<Vec<f64>>,
}

impl<T> Relaxed<T> {
    /// Why the bound may fall short of the master's optimum.
    pub(super) fn limit(&self) -> Option<Limit> {
        if let Ending::Stopped(limit) = self.ending { Some(limit) } else { None }
    }
}

impl<B: Blocks> Engine<'_, B> {
    pub(super) fn relax(
        &mut self,
        node: &Node<B::Payload>,
        aim: Aim,
        monitor: &mut Monitor<'_>,
    ) -> Result<Relaxed<B::Payload>, Error> {
        let sign = self.frame.sign();
        let mut master =
            Master::new(self.frame, &self.groups, node, self.cost_scale, monitor.is_tracing())?;
        let links = master.layout.links;
        let groups = (0..self.groups.len()).map(|group| Group::Convex(Row::new(links + group)));
        let mut generation = ColumnGeneration::new(groups, self.generation_options());
        generation.set_cutoff(aim.cutoff.is_finite().then_some(sign * aim.cutoff));

        let mut centre = node.legacy.centre.clone();
        let size =
            centre.iter().flatten().map(|price| price.abs()).sum::<f64>() / links.max(1) as f64;
        let mut radius = size * if aim.is_root { 2.0 * RADIUS } else { RADIUS };
        let mut is_dual = aim.is_root && self.options.simplex == Method::Dual;
        let is_fresh = centre.is_none() && node.legacy.columns.len() <= self.groups.len();
        if is_fresh
            && self.frame.is_linear
            && !is_dual
            && let Some(summit) = self.ascend(&master.layout, monitor)?
        {
            (centre, radius) = (Some(summit.prices), summit.reach);
        }
        let cases = Cases::impose(&master.layout, 1, self.blocks, monitor.clock());
        let radius = if is_dual { 0.0 } else { radius };
        let mut boxstep =
            Boxstep::new(centre.clone().unwrap_or_default(), radius).widenings(WIDENINGS);
        let (mut bound, mut proof) = (f64::NEG_INFINITY, None);
        if node.legacy.statuses.is_some() {
            master.boxed.impose(&boxstep, &mut master.program);
            master.program.solve_written(Method::Dual, monitor);
        }
        let (mut last, mut idle_runs) = ((f64::INFINITY, bound), 0);
        let ending = loop {
            master.boxed.impose(&boxstep, &mut master.program);
            centre.iter().for_each(|centre| generation.hint(centre));
            let mut round =
                Round::new(&master.layout, self.blocks, &cases, monitor.clock().clone());
            let ending = if is_dual {
                generation.run_dual(&mut master.program, &mut round, monitor)
            } else {
                generation.run(&mut master.program, &mut round, monitor)
            };
            let ending = round.fault.map_or(Ok(ending), Err)??;
            if let Some(prices) = generation.centre().filter(|_| sign * generation.bound() >= bound)
            {
                (bound, centre) = (sign * generation.bound(), Some(prices.to_vec()));
                boxstep.recentre(prices);
                proof = Some(prices[..links].to_vec());
            }
            let limit =
                if aim.is_root { self.tell(&master, bound, monitor) } else { monitor.check() };
            let was_dual = std::mem::take(&mut is_dual);
            let is_done = matches!(ending, Ending::Optimal | Ending::Close);
            let upper = if master.simplex().is_feasible() { master.objective() } else { f64::MAX };
            let is_idle = upper >= last.0 && bound <= last.1;
            idle_runs = if is_idle { idle_runs + 1 } else { 0 };
            last = (upper, bound);
            match (ending, limit) {
                (Ending::Cutoff | Ending::Infeasible, _) => break ending,
                (Ending::Optimal, _)
                    if master.is_feasible() && relative_gap(upper, bound) > GAP =>
                {
                    break Ending::Stopped(Limit::Numerical);
                }
                _ if is_done && master.is_feasible() => break ending,
                (_, Err(limit)) => break Ending::Stopped(limit),
                (Ending::Stopped(Limit::Work), _)
                    if idle_runs < IDLE_RUNS + master.simplex().row_count() => {}
                _ if is_done && boxstep.is_active() => boxstep.widen(),
                _ if boxstep.is_active() || was_dual => boxstep.lift(),
                (Ending::Optimal | Ending::Close | Ending::Stopped(Limit::Work), _) => {
                    break Ending::Stopped(Limit::Numerical);
                }
                _ => break ending,
            }
        };
        let bound = if ending == Ending::Infeasible { f64::INFINITY } else { bound };
        debug_assert!(
            self.cost_scale == 0.0 || !self.witness.is_in(node, bound),
            "the bound {bound} of a node is above a solution in it"
        );
        Ok(Relaxed { master, ending, bound, centre: proof })
    }

    fn generation_options(&self) -> gomory_master::Options {
        let options = gomory_master::Options::default().round_limit(ROUNDS).gap(LINEAR_GAP);
        // Pricing a block again is as cheap as searching a pool for its columns.
        options
            .crowd(3.0)
            .pool(0)
            .lattice(self.frame.step * self.cost_scale, self.frame.written.offset())
    }

    /// Shows the root's progress to the observer, and offers it for a checkpoint.
    fn tell(
        &mut self,
        master: &Master<B::Payload>,
        bound: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Limit> {
        if self.cost_scale == 0.0 {
            return monitor.check();
        }
        self.state.columns = master.found().map(|(_, mix)| mix.clone()).collect();
        self.state.bound = self.state.bound.max(bound);
        self.blocks.keep(&self.state, false);
        let objective = match &self.state.best {
            _ if self.frame.is_linear && master.is_feasible() => Some(master.simplex().objective()),
            best => best.as_ref().map(|best| best.objective(self.frame)),
        };
        let bound = Some(self.frame.sign() * self.state.bound).filter(|bound| bound.is_finite());
        monitor.report("generating columns", objective, bound)
    }
}
