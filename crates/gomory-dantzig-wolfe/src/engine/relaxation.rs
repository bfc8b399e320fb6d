//! The linear program of one node, solved by generating columns.
//!
//! Where good prices are known, the master first works within walls around them, which spares it
//! both phase 1 and wild prices. Walls that bind give way, and in the end go, so that infeasibility
//! is only ever proven by pricing a Farkas ray.

use gomory_core::{Limit, Method, Monitor, Row};
use gomory_master::{ColumnGeneration, Ending, Group};

use super::master::Master;
use super::node::Node;
use super::pricing::{Cases, Round};
use super::{Blocks, Engine};
use crate::Error;

/// The relative gap at which a linear program is solved.
const LINEAR_GAP: f64 = 1e-9;
/// The rounds after which the walls move to the best prices so far, and progress is shown.
const ROUNDS: u64 = 20;
/// How far the walls first stand from a parent's prices, as a share of their mean size.
const REACH: f64 = 0.01;
/// By how much walls that bind give way, and how often before they are dropped.
const WIDENING: f64 = 4.0;
const WIDENINGS: u32 = 6;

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
        let mut reach = size * if aim.is_root { 2.0 * REACH } else { REACH };
        let mut is_dual = aim.is_root && self.options.simplex == Method::Dual;
        let is_fresh = centre.is_none() && node.legacy.columns.len() <= self.groups.len();
        if is_fresh
            && self.frame.is_linear
            && !is_dual
            && let Some(summit) = self.ascend(&master.layout, monitor)?
        {
            (centre, reach) = (Some(summit.prices), summit.reach);
        }
        let cases = Cases::impose(&master.layout, 1, self.blocks, monitor.clock());
        let mut widenings = if reach > 0.0 && !is_dual { 0 } else { WIDENINGS };
        let (mut bound, mut proof) = (f64::NEG_INFINITY, None);
        if node.legacy.statuses.is_some() {
            if let Some(centre) = centre.as_ref().filter(|_| widenings < WIDENINGS) {
                master.raise_walls(centre, reach);
            }
            master.program.solve_written(Method::Dual, monitor);
        }
        let ending = loop {
            let is_walled = widenings < WIDENINGS;
            match &centre {
                Some(centre) if is_walled => master.raise_walls(centre, reach),
                _ => master.drop_walls(),
            }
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
                proof = Some(prices[..links].to_vec());
            }
            let limit =
                if aim.is_root { self.tell(&master, bound, monitor) } else { monitor.check() };
            let was_dual = std::mem::take(&mut is_dual);
            match (ending, limit) {
                (Ending::Cutoff | Ending::Infeasible, _) if !was_dual => break ending,
                (Ending::Optimal | Ending::Close, _) if master.is_feasible() => break ending,
                (_, Err(limit)) => break Ending::Stopped(limit),
                (Ending::Stopped(Limit::Work), _) => {}
                (Ending::Optimal | Ending::Close, _) if is_walled => {
                    widenings += 1;
                    reach *= WIDENING;
                }
                _ if is_walled || was_dual => widenings = WIDENINGS,
                (Ending::Optimal | Ending::Close, _) => break Ending::Stopped(Limit::Numerical),
                _ => break ending,
            }
        };
        let bound = if ending == Ending::Infeasible { f64::INFINITY } else { bound };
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
