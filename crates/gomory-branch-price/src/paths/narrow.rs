//! Fixing arcs by reduced cost, and listing the paths within the gap.

use std::rc::Rc;

use gomory_core::tolerance::{NOISE, ORACLE};
use gomory_core::{Monitor, Prices, Step};

use super::engine::{Engine, Line, Scope, Walk};
use super::pricing::{Tariff, inspect};
use super::rounds::add_rank_one;
use crate::{Rows, Solved};

/// Arcs are fixed again once the gap has shrunk to this share, and a listing is tried again likewise.
const REFIX: f64 = 0.85;
const RELIST: f64 = 0.7;
/// A listing gets a label for so much of the work so far, and this many at least.
const WORK_PER_LABEL: u64 = 8_000;
const LEAST_LABELS: usize = 20_000;

/// A hash of a coefficient in a row.
fn tag(row: usize, value: f64) -> u64 {
    let mixed = fastrand::Rng::with_seed(value.to_bits()).u64(..) ^ row as u64;
    if value == 0.0 { 0 } else { fastrand::Rng::with_seed(mixed).u64(..) }
}

impl Engine<'_, '_> {
    /// Tags by which two paths differ if they may differ in a row that is no mere cut. Then the
    /// cheaper of two like paths serves in any solution.
    fn tags(&self, graph: usize, open: &[u32], rows: &Rows<Line>) -> Vec<u64> {
        let network = &self.networks[graph];
        let mut tags = vec![0_u64; network.ends.len()];
        let mut add =
            |arc: u32, tag: u64| tags[arc as usize] = tags[arc as usize].wrapping_add(tag);
        if self.hooks.lazy.is_some() {
            open.iter().for_each(|&arc| add(arc, tag(usize::MAX, f64::from(arc) + 1.0)));
        }
        network.arc_entries.iter().for_each(|&(arc, row, value)| add(arc, tag(row.index(), value)));
        for (line, row) in rows.cuts() {
            if let Line::Decision(sum, _) = line {
                let value = |arc: u32| sum.0.tag(graph, arc as usize, network.ends[arc as usize]);
                open.iter().for_each(|&arc| add(arc, tag(row.index(), value(arc))));
            }
        }
        tags
    }

    /// Drops what no solution below `cutoff` can use, and says whether the master's solution did.
    pub(super) fn narrow(
        &mut self,
        solved: &mut Solved<Self>,
        (bound, cutoff): (f64, f64),
        monitor: &mut Monitor<'_>,
    ) -> bool {
        let Solved { node, master, point, .. } = solved;
        let Some(prices) = point.prices.take().filter(|_| (cutoff - bound).is_finite()) else {
            return false;
        };
        let size = prices.iter().map(|price| price.abs()).sum::<f64>() + cutoff.abs();
        let (gap, prices) = (cutoff - bound + ORACLE + NOISE * size, Prices::new(&prices, 1.0));
        let open = match &node.scope {
            Scope::Listed(listed) => {
                let (left, work) = inspect(listed, &self.networks, (prices, master.rows()), gap);
                self.work += work;
                node.scope =
                    Scope::Listed(Rc::new(left.iter().map(|it| listed[it.1].clone()).collect()));
                return false;
            }
            Scope::Arcs(_) if gap > REFIX * node.fixed_at => return false,
            Scope::Arcs(open) => open.clone(),
        };
        node.fixed_at = gap;
        let labels = ((self.total_work() / WORK_PER_LABEL) as usize).max(LEAST_LABELS);
        let labels = labels.min(self.options.enumeration) / open.len().max(1);
        let (failed_gap, failed_labels) = self.failed_listing;
        let may_list = labels > 0 && (gap < RELIST * failed_gap || labels > 3 * failed_labels);
        let (mut listed, mut left) = (may_list.then(Vec::<Rc<Walk>>::new), Vec::new());
        for (graph, open) in open.iter().enumerate() {
            let (network, (own, count)) = (&self.networks[graph], &self.model.graphs[graph]);
            let tariff = Tariff::new((graph, network), (open, own.costs()), prices, master.rows());
            if count.upper < 1.0 {
                left.push(Vec::new());
                continue;
            }
            let tags =
                if listed.is_some() { self.tags(graph, open, master.rows()) } else { Vec::new() };
            let Ok(Ok(mut within)) = self.oracles[graph].within(&tariff.query(gap), &self.clock)
            else {
                listed = None;
                left.push(open.clone());
                continue;
            };
            left.push(open.iter().copied().filter(|&arc| within.arcs()[arc as usize]).collect());
            listed = listed.and_then(|mut listed| {
                let paths = within.list_cheapest(&tags, labels, &self.clock).ok()?;
                listed.extend(paths.iter().map(|path| network.walk(graph, &path.arcs, path.cost)));
                Some(listed)
            });
        }
        monitor.trace(Step::Note, || {
            let arcs: usize = left.iter().map(Vec::len).sum();
            let paths =
                listed.as_ref().map_or(String::new(), |it| format!(" and {} paths", it.len()));
            format!("{arcs} arcs{paths} are left within a gap of {gap:.6}")
        });
        let mut is_open: Vec<_> =
            self.networks.iter().map(|it| vec![false; it.ends.len()]).collect();
        for (is_open, arcs) in is_open.iter_mut().zip(&left) {
            arcs.iter().for_each(|&arc| is_open[arc as usize] = true);
        }
        let stays = |walk: &Walk| {
            walk.arcs().iter().all(|&arc| is_open[walk.graph][arc as usize])
                && (listed.is_none() || walk.is_elementary())
        };
        let is_changed = listed.is_some() || point.walks.iter().any(|(walk, _)| !stays(walk));
        master.retain_columns(|_, walk| stays(walk));
        let Some(listed) = listed else {
            self.failed_listing = if may_list { (gap, labels) } else { self.failed_listing };
            node.scope = Scope::Arcs(Rc::new(left));
            return is_changed;
        };
        node.scope = Scope::Listed(Rc::new(listed));
        // Memory costs a list nothing, so each cut gives way to one that forgets nothing.
        master.drop_slack_cuts();
        let limited = self.limited_cuts(master);
        limited.iter().for_each(|(_, cut)| add_rank_one(master, cut.lifted()));
        master.retain_rows(|id| limited.iter().all(|(old, _)| *old != id));
        self.rounds.skip();
        true
    }
}
