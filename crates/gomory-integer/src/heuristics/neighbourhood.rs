//! Searching a neighbourhood as a small integer program of its own.

use gomory_core::{Bounds, Col, Limit, tolerance};

use crate::node::{Context, Node};
use crate::options::Options;
use crate::task::{Effort, Stop};

/// The nodes that one neighbourhood may take.
const NODES: u64 = 200;
/// What its presolve and cuts cost, in pivots.
const SET_UP: u64 = 300;
/// The share of the free integer columns that a neighbourhood must fix, at first.
const LEAST_FIXED: f64 = 0.5;
/// The distance within which the best solution and the relaxation agree on a column.
const AGREEMENT: f64 = 0.01;

#[derive(Default)]
pub(super) struct Neighbourhoods {
    /// The number that were settled, less those that were too large.
    ease: i32,
    pub(super) set_up_pivots: u64,
}

impl Neighbourhoods {
    /// RENS (Berthold 2014): all the ways of rounding the relaxation's optimum.
    pub(super) fn rens(&mut self, node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
        self.search(node, cx, |node, col| {
            let x = node.value(col);
            Bounds::between((x + tolerance::INTEGER).floor(), (x - tolerance::INTEGER).ceil())
        })
    }

    /// RINS (Danna, Rothberg and Le Pape 2005): keep what the best solution and the relaxation agree on.
    pub(super) fn rins(&mut self, node: &mut Node, cx: &mut Context) -> Result<bool, Stop> {
        self.search(node, cx, |node, col| {
            match node.incumbent.guide.as_ref().map(|guide| guide[col.index()].round()) {
                Some(best) if (best - node.value(col)).abs() < AGREEMENT => Bounds::exactly(best),
                _ => node.program.bounds[col],
            }
        })
    }

    fn search(
        &mut self,
        node: &mut Node,
        cx: &mut Context,
        bounds: impl Fn(&Node, Col) -> Bounds,
    ) -> Result<bool, Stop> {
        let is_free = |bounds: Bounds| bounds.lower < bounds.upper;
        let free = node.program.integers.iter().filter(|&&col| is_free(node.program.bounds[col]));
        let narrowed: Vec<_> = free.map(|&col| (col, bounds(node, col))).collect();
        let fixed = narrowed.iter().filter(|(_, bounds)| !is_free(*bounds)).count();
        let least = (LEAST_FIXED - 0.05 * f64::from(self.ease)).clamp(0.2, 0.9);
        // A small program of its own would not know the lazy rows.
        if node.incumbent.has_lazy_rows()
            || fixed as f64 <= least * narrowed.len() as f64
            || !cx.visit.is_open()
        {
            return Ok(false);
        }
        let mut model = node.model_within(&node.position.root);
        narrowed.into_iter().for_each(|(col, bounds)| model.set_column_bounds(col, bounds));
        let (outer, mut quiet) = (node.task.options, cx.monitor.quiet());
        let options = Options { unused: outer.unused.clone(), ..Options::default() }
            .node_limit(NODES + cx.visit.nodes() / 20)
            .cutoff(cx.visit.cutoff())
            .gap(outer.gap);
        let found = node.task.solve_within(&model, &options, Effort::Light, &mut quiet);
        self.ease += if matches!(found.end, Err(Stop::Limit(Limit::Work))) { -1 } else { 1 };
        cx.monitor.stats_mut().pivots += quiet.stats().pivots;
        self.set_up_pivots += SET_UP;
        found.values.map_or(Ok(false), |values| node.offer(&values, cx))
    }
}
