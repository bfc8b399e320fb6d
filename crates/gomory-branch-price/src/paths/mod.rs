//! The path model: choose paths in graphs so that they satisfy linking rows at the least cost.
//!
//! State the graphs, their resources and the rows that their arcs count in. Pricing, rank-1 cuts,
//! the fixing of arcs, enumeration, diving and branching come with it, as in Pessoa, Sadykov,
//! Uchoa and Vanderbeck (2020). It is built on this crate's public traits alone.
//!
//! ```
//! use gomory_branch_price::paths::{Graph, PathModel, Resource, solve};
//! use gomory_core::{Bounds, Model, Sense};
//!
//! // Three customers on a line, one unit apart from depot 3. A van serves two of them.
//! let place = [1.0, 2.0, 3.0, 0.0_f64];
//! let legs = || (0..4).flat_map(|i| (0..4).map(move |j| (i, j))).filter(|(i, j)| i != j);
//! let mut graph = Graph::from_arcs(4, 3, 3, legs().map(|(i, j)| (i, j, (place[i] - place[j]).abs())));
//! graph.add_resource(Resource::load(legs().map(|(_, j)| f64::from(j < 3)), 2.0));
//! let mut rows = Model::new(Sense::Minimize);
//! for customer in 0..3 {
//!     graph.set_item(customer, rows.add_row(Bounds::exactly(1.0), []).index());
//! }
//! let mut model = PathModel::new(rows);
//! model.add_graph(graph, Bounds::at_most(3.0));
//! assert_eq!(solve(&model)?.solution().map(|best| best.objective()), Some(8.0));
//! # Ok::<(), gomory_branch_price::paths::Error>(())
//! ```

mod branch;
mod engine;
mod hooks;
mod model;
mod narrow;
mod options;
mod pricing;
mod rank_one;
mod relax;
mod rounds;
mod solution;
mod sum;

use gomory_core::Monitor;
pub use gomory_paths::{Fault, Graph, Resource, Rule};

use self::engine::Engine;
pub use self::hooks::{Hooks, Relaxation};
pub use self::model::{Error, PathModel};
pub use self::options::Options;
pub use self::solution::{Outcome, Plan, Solution, Used};
pub use self::sum::Sum;
pub use crate::Exhausted;
use crate::{Master, Search};

/// In place of an item, at a vertex that has none.
const NO_ITEM: u32 = u32::MAX;
/// The share of all pivots that dives may take.
const DIVE_SHARE: f64 = 0.1;

/// Finds the best whole number of copies of each path, with no limit.
pub fn solve(model: &PathModel) -> Result<Outcome, Error> {
    solve_with(model, &Options::default(), Hooks::default(), &mut Monitor::default())
}

/// Solves as `options` say, with the caller's hooks, within the monitor's limits.
pub fn solve_with(
    model: &PathModel,
    options: &Options,
    hooks: Hooks<'_>,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let mut engine = Engine::new(model, options, hooks, monitor.clock().clone())?;
    let mut master = Master::new(&model.with_counts())?;
    if let Some(plan) = &options.start {
        engine.start(plan, &mut master)?;
    }
    let tree = gomory_search::Options::default()
        .gap(options.gap)
        .node_limit(options.node_limit)
        .patience(options.patience)
        .lattice(model.step, model.rows.offset());
    let settings = crate::Options::default()
        .tree(tree)
        .cutoff(options.cutoff.unwrap_or(f64::INFINITY))
        .cut_rounds(u32::MAX, u32::MAX)
        .dive_share(if options.dives { DIVE_SHARE } else { 0.0 });
    let mut search = Search::new(engine.root(), master, settings).bounded_by(engine.bound);
    search.improve(engine.best_objective());
    while engine.may_go_on(monitor) && search.step(&mut engine, monitor)? {
        engine.fault.take().map_or(Ok(()), Err)?;
        search.improve(engine.best_objective());
        engine.bound = engine.bound.max(search.tree().bound());
    }
    engine.fault.take().map_or(Ok(()), Err)?;
    let bound = search.tree().bound().max(engine.bound.min(engine.best_objective()));
    let outcome = search.outcome(engine.best.take().map(|best| Solution { bound, ..best }));
    let stop = monitor.check().err().or(engine.stop);
    if let Some(limit) = search.tree().limit() {
        monitor.give_up(stop.unwrap_or(limit));
    }
    Ok(match outcome {
        Outcome::Feasible { best, .. } => Outcome::Feasible { best, bound },
        Outcome::Stopped { reason, .. } => {
            Outcome::Stopped { reason: stop.unwrap_or(reason), bound }
        }
        proven => proven,
    })
}
