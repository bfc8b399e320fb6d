//! Searching a neighbourhood as a small integer program of its own.

use gomory_core::{Bounds, Col, Limit};

use crate::run::Run;
use crate::search::{Effort, Search, Stop};
use crate::{Hooks, Options};

/// The nodes that one neighbourhood may take.
const NODES: u64 = 200;
/// What its presolve and cuts cost, in pivots.
const SET_UP: u64 = 300;
/// The share of the free integer columns that a neighbourhood must fix, at first.
const LEAST_FIXED: f64 = 0.5;

impl Search<'_, '_, '_> {
    /// RENS (Berthold 2014): all the ways of rounding the relaxation's optimum.
    pub(super) fn search_roundings(&mut self) -> Result<bool, Stop> {
        self.search_within(|search, col| {
            let x = search.point[col.index()];
            Bounds::between((x + 1e-6).floor(), (x - 1e-6).ceil())
        })
    }

    /// RINS (Danna, Rothberg and Le Pape 2005): keep what the best solution and the relaxation agree on.
    pub(super) fn search_near_best(&mut self) -> Result<bool, Stop> {
        self.search_within(|search, col| {
            match search.guide.as_ref().map(|guide| guide[col.index()].round()) {
                Some(best) if (best - search.point[col.index()]).abs() < 0.01 => {
                    Bounds::exactly(best)
                }
                _ => search.program.bounds[col],
            }
        })
    }

    fn search_within(&mut self, bounds: impl Fn(&Self, Col) -> Bounds) -> Result<bool, Stop> {
        let is_free = |bounds: Bounds| bounds.lower < bounds.upper;
        let free = self.program.integers.iter().filter(|&&col| is_free(self.program.bounds[col]));
        let narrowed: Vec<_> = free.map(|&col| (col, bounds(self, col))).collect();
        let fixed = narrowed.iter().filter(|(_, bounds)| !is_free(*bounds)).count();
        let least = (LEAST_FIXED - 0.05 * f64::from(self.schedule.ease)).clamp(0.2, 0.9);
        // A small program of its own would not know the lazy rows.
        if self.run.hooks.lazy.is_some()
            || fixed as f64 <= least * narrowed.len() as f64
            || !self.tree.raise(self.objective)
        {
            return Ok(false);
        }
        let mut model = self.tightened_model();
        narrowed.into_iter().for_each(|(col, bounds)| model.set_column_bounds(col, bounds));
        let nodes = NODES + self.tree.nodes() / 20;
        let options = Options { unused: self.run.options.unused.clone(), ..Options::default() };
        let options =
            options.node_limit(nodes).cutoff(self.tree.cutoff()).gap(self.run.options.gap);
        let (mut run, mut quiet) =
            (Run::new(&model, &options, Hooks::default()), self.monitor.quiet());
        let end = run.search(Effort::Light, &mut quiet);
        self.schedule.ease += if matches!(end, Err(Stop::Limit(Limit::Work))) { -1 } else { 1 };
        self.monitor.stats_mut().pivots += quiet.stats().pivots;
        self.schedule.pivots += SET_UP;
        run.incumbent.values.map_or(Ok(false), |values| self.offer(&values))
    }
}
