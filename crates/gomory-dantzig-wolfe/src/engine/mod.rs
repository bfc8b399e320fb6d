//! Column generation and branch and price over blocks, whoever prices them.
//!
//! Objectives and bounds here are in minimising terms. Costs keep the problem's own sign, which
//! the cost weight of [`Prices`](gomory_core::Prices) takes care of.

mod ascent;
mod branch;
mod cells;
mod fixing;
mod layout;
mod node;
mod pricing;
mod relaxation;
mod rounding;
mod search;
mod witness;

use gomory_core::{Limit, Monitor, Outcome};
use gomory_master::Ending;

use self::node::Node;
use self::relaxation::{Engine, Generated};
use crate::blocks::Blocks;
use crate::frame::{End, Frame, Solved, State};
use crate::{Error, Options};

pub(crate) fn solve<B: Blocks>(
    frame: &Frame,
    blocks: &mut B,
    state: State<B::Payload>,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<End<B::Payload>, Error> {
    let mut engine = Engine::new(frame, blocks, state, options, monitor.is_tracing());
    if !frame.is_linear {
        return engine.search(monitor);
    }
    let mut master = engine.layout.master(&engine.state)?;
    let Generated { ending, bound, prices } =
        engine.generate(&Node::root(frame), &mut master, f64::INFINITY, monitor)?;
    engine.blocks.keep(&engine.state, true);
    let (layout, bound) = (&engine.layout, frame.sign() * bound);
    let solved = || Solved { plan: layout.plan(&master), bound, prices };
    let reason = if let Ending::Stopped(limit) = ending { limit } else { Limit::Numerical };
    let end = match (ending, engine.ray.take()) {
        (Ending::Optimal | Ending::Close, _) => Outcome::Optimal(solved()),
        (Ending::Infeasible, _) => Outcome::Infeasible(layout.farkas(&master)),
        (_, Some(ray)) => Outcome::Unbounded([layout.plan(&master), ray]),
        _ if layout.is_feasible(&master) => Outcome::Feasible { best: solved(), bound },
        _ => Outcome::Stopped { reason, bound },
    };
    if matches!(end, Outcome::Feasible { .. } | Outcome::Stopped { .. }) {
        monitor.give_up(reason);
    }
    Ok(end)
}
