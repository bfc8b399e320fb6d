//! The path model, on graphs and rules written in Python.

use std::sync::Arc;

use gomory::branch_price::paths::{
    Graph, Hooks, Options, PathModel, Relaxation, Resource, Rule, Sum, Used, solve_with,
};
use gomory::{Bounds, Row};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

use crate::errors::input;
use crate::found::Found;
use crate::model::Model;
use crate::run::{Caller, Limits};

type Ends = (f64, f64);
/// A graph, the arcs of a path in it, and its weight.
type Path = (usize, Vec<usize>, f64);
/// Bounds on a sum, whose terms are each a graph, an arc and a coefficient.
type ArcRow = (Vec<(usize, usize, f64)>, f64, f64);

/// One graph, with its vertices numbered.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Sketch {
    /// The number of vertices, the source and the sink.
    shape: (usize, usize, usize),
    count: Ends,
    arcs: Vec<(usize, usize, f64)>,
    /// Vertices, each with its row.
    visits: Vec<(usize, usize)>,
    /// A row, an arc or else the whole path, and a coefficient.
    entries: Vec<(usize, Option<usize>, f64)>,
    /// The use on each arc, and a capacity.
    loads: Vec<(Vec<f64>, f64)>,
    /// The use on each arc, the window at each vertex, and whether a path may wait.
    levels: Vec<(Vec<f64>, Vec<Ends>, bool)>,
    /// Each with the least that it adds to a cost.
    rules: Vec<(Py<PyAny>, f64)>,
}

#[derive(FromPyObject)]
struct Wishes {
    sketches: Vec<Sketch>,
    cost_step: f64,
    has_lazy: bool,
    has_cuts: bool,
}

/// A rule is asked about every label, so it runs on the solve's own thread.
struct OwnRule {
    rule: Py<PyAny>,
    least_cost: f64,
    caller: Caller,
}

impl OwnRule {
    fn ask<R: for<'py> FromPyObjectOwned<'py>>(
        &self,
        method: &str,
        arguments: impl for<'py> PyCallArgs<'py>,
    ) -> Option<R> {
        // After a mere stop, silence would pass for a proof.
        if self.caller.failure.is_cancelled() {
            return None;
        }
        let reply: PyResult<Option<R>> = Python::attach(|py| {
            let reply = self.rule.bind(py).call_method1(method, arguments)?;
            (!reply.is_none()).then(|| reply.extract().map_err(Into::into)).transpose()
        });
        reply.unwrap_or_else(|error| {
            self.caller.cancel.cancel();
            self.caller.with(|_| Err::<(), _>(error));
            None
        })
    }
}

/// What a path remembers. Python sees `None` for the state at the source.
struct State(Option<Arc<Py<PyAny>>>);

impl State {
    fn lent(&self) -> Option<Py<PyAny>> {
        self.0.as_ref().map(|state| Python::attach(|py| state.clone_ref(py)))
    }
}

impl Rule for OwnRule {
    type State = State;

    fn start(&self) -> State {
        State(None)
    }

    fn extend(&self, state: &State, arc: usize) -> Option<(State, f64)> {
        let (state, cost) = self.ask("extend", (state.lent(), arc))?;
        Some((State(Some(Arc::new(state))), cost))
    }

    fn dominates(&self, one: &State, other: &State) -> Option<f64> {
        self.ask("dominates", (one.lent(), other.lent()))
    }

    fn finish(&self, state: &State) -> Option<f64> {
        self.ask("finish", (state.lent(),))
    }

    fn least_cost(&self) -> f64 {
        self.least_cost
    }
}

fn bounds((lower, upper): Ends) -> Bounds {
    Bounds::between(lower, upper)
}

fn add_graph(model: &mut PathModel, sketch: Sketch, caller: &Caller) {
    let mut graph = Graph::new(sketch.shape.0, sketch.shape.1, sketch.shape.2);
    sketch.arcs.into_iter().for_each(|(tail, head, cost)| _ = graph.add_arc(tail, head, cost));
    sketch.visits.into_iter().for_each(|(vertex, row)| graph.set_item(vertex, row));
    for (uses, capacity) in sketch.loads {
        graph.add_resource(Resource::load(uses, capacity));
    }
    for (uses, windows, waits) in sketch.levels {
        let windows = windows.into_iter().map(bounds);
        let resource =
            if waits { Resource::time(uses, windows) } else { Resource::level(uses, windows) };
        graph.add_resource(resource);
    }
    for (rule, least_cost) in sketch.rules {
        graph.add_rule(OwnRule { rule, least_cost, caller: caller.clone() });
    }
    let number = model.add_graph(graph, bounds(sketch.count));
    for (row, arc, value) in sketch.entries {
        match arc {
            Some(arc) => model.add_entry(Row::new(row), number, arc, value),
            None => model.add_path_entry(Row::new(row), number, value),
        }
    }
}

fn listed(paths: &[Used]) -> Vec<Path> {
    paths.iter().map(|used| (used.graph, used.arcs.to_vec(), used.weight)).collect()
}

fn oracle(
    caller: &Caller,
    method: &'static str,
) -> impl FnMut(&Relaxation<'_>) -> Vec<(Sum, Bounds)> {
    move |relaxation| {
        let rows = caller.call::<Vec<ArcRow>>(method, (listed(relaxation.paths()),));
        let row = |(terms, lower, upper)| (Sum::arcs(terms), Bounds::between(lower, upper));
        rows.into_iter().flatten().map(row).collect()
    }
}

#[pyfunction]
pub(crate) fn solve_paths(
    master: &Model,
    limits: Limits,
    hooks: &Bound<'_, PyAny>,
) -> PyResult<(Found, Vec<Path>)> {
    let (master, wishes) = (master.shared(), hooks.extract::<Wishes>()?);
    limits.run(hooks, |caller, monitor| {
        let mut model = PathModel::new((*master).clone());
        model.set_cost_step(wishes.cost_step);
        wishes.sketches.into_iter().for_each(|sketch| add_graph(&mut model, sketch, caller));
        let mut hooks = Hooks::default();
        if wishes.has_lazy {
            hooks = hooks.lazy_rows(oracle(caller, "lazy"));
        }
        if wishes.has_cuts {
            hooks = hooks.user_cuts(oracle(caller, "cuts"));
        }
        let options = Options::default().gap(limits.gap);
        let options = limits.node_limit.into_iter().fold(options, Options::node_limit);
        let outcome = solve_with(&model, &options, hooks, monitor).map_err(input)?;
        let found = Found::new(&outcome, monitor, |best| {
            (best.objective(), Some(best.bound()), best.values(), None)
        });
        Ok((found, outcome.solution().map(|best| listed(best.paths())).unwrap_or_default()))
    })
}
