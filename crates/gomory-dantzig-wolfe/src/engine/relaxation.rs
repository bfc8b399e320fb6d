//! The linear program of one node, solved by generating columns.

use gomory_core::{Limit, Method, Monitor, Row};
use gomory_master::{ColumnGeneration, Ending, Group};

use super::master::Master;
use super::node::Node;
use super::pricing::{Cases, Round};
use super::{Blocks, Engine};
use crate::Error;

/// The relative gap at which a linear program is solved.
const LINEAR_GAP: f64 = 1e-9;
/// How often the walls give way before they are dropped.
const WIDENINGS: u32 = 10;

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
        let mut master = Master::new(self.frame, &self.groups, node, self.cost_scale)?;
        let links = master.layout.links;
        let cases = Cases::impose(&master.layout, self.blocks, monitor.clock());
        let groups = (0..self.groups.len()).map(|group| Group::Convex(Row::new(links + group)));
        let mut generation = ColumnGeneration::new(groups, self.generation_options(aim));
        generation.set_cutoff(aim.cutoff.is_finite().then_some(sign * aim.cutoff));

        let mut centre = node.legacy.centre.clone();
        let size =
            centre.iter().flatten().map(|price| price.abs()).sum::<f64>() / links.max(1) as f64;
        let mut reach =
            size * if aim.is_root { crate::tune("R0", 0.02) } else { crate::tune("R", 0.005) };
        let mut is_dual = aim.is_root && self.options.simplex == Method::Dual;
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
            if crate::tune("LOG", 0.0) > if aim.is_root { 0.0 } else { 2.0 } {
                eprintln!(
                    "   {ending:?} bound {bound} obj {} reach {reach} feas {} {:?} {:?}",
                    master.objective(),
                    master.is_feasible(),
                    monitor.clock().elapsed(),
                    (monitor.stats().pivots, monitor.stats().linear_calls)
                );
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
                    reach *= crate::tune("W", 2.0);
                }
                _ if is_walled || was_dual => widenings = WIDENINGS,
                (Ending::Optimal | Ending::Close, _) => break Ending::Stopped(Limit::Numerical),
                _ => break ending,
            }
        };
        let bound = if ending == Ending::Infeasible { f64::INFINITY } else { bound };
        Ok(Relaxed { master, ending, bound, centre: proof })
    }

    fn generation_options(&self, aim: Aim) -> gomory_master::Options {
        let options = gomory_master::Options::default()
            .round_limit(crate::tune("CH", 20.0) as u64)
            .gap(LINEAR_GAP)
            .crowd(crate::tune("CROWD", 3.0))
            .pool(crate::tune("POOL", 0.0) as usize);
        let options = match crate::tune("SM", -1.0) {
            s if s >= 0.0 => options.smoothing(gomory_master::Smoothing::Fixed(s)),
            _ => options,
        };
        if self.frame.is_linear {
            return options.report(false);
        }
        let _ = aim;
        options.gap(crate::tune("GAP", 1e-9)).lattice(
            crate::tune("LAT", 0.0) * self.frame.step * self.cost_scale,
            self.frame.written.offset(),
        )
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
