//! The rounds of cuts at a node: the caller's cuts and wider memories first, since they hardly
//! slow the labels, then rank-1 cuts on three rows, then on more.

use std::rc::Rc;

use gomory_core::{Bounds, Monitor, Row, Step};
use gomory_master::RowId;
use gomory_master::diving::is_fractional;
use gomory_paths::RankOne;

use super::engine::{Engine, Line, PathMaster, Scope};
use super::rank_one;
use crate::{Separation, Solved};

/// The violation from which a caller's cut is added.
const LEAST_VIOLATION: f64 = 1e-3;
/// A round that closes less than this share of the gap is weak, at the root and below it.
const WEAK: [f64; 2] = [0.02, 0.05];
/// The weak rounds after which the next family of cuts comes in, or the node is split.
const WEAK_ROUNDS: u32 = 2;
/// A wider gap, as a share of the objective, is put down to a poor solution.
const WIDEST_GAP: f64 = 0.01;
/// The most items that a vertex remembers, unless a whole solution needs more.
const MOST_NEIGHBOURS: usize = 16;
/// The work of an exact search from which no more rank-1 cuts are added.
const HEAVY_WORK: u64 = 250_000_000;
/// The most rank-1 cuts in a round.
const ROUND_CUTS: usize = 60;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    #[default]
    Robust,
    Triples,
    Larger,
    Over,
}

#[derive(Debug, Default)]
pub(super) struct Rounds {
    phase: Phase,
    weak: u32,
    last: Option<f64>,
    /// Whether memories were widened in this round, and whether it adds no cuts.
    is_wider: bool,
    is_skipped: bool,
    is_taken_back: bool,
}

impl Rounds {
    pub(super) fn restart(&mut self) {
        *self = Self::default();
    }

    /// Adds no cuts to a solution that is out of date, and gives the next ones a fresh chance.
    pub(super) fn skip(&mut self) {
        *self = Self { phase: self.phase.min(Phase::Triples), is_skipped: true, ..Self::default() };
    }

    fn advance(&mut self) {
        self.weak = 0;
        self.phase = match self.phase {
            Phase::Robust => Phase::Triples,
            Phase::Triples => Phase::Larger,
            _ => Phase::Over,
        };
    }

    fn measure(&mut self, objective: f64, cutoff: f64, is_root: bool) {
        let Some(last) = self.last.replace(objective) else {
            self.phase = if is_root { self.phase } else { Phase::Larger };
            return;
        };
        let gap = (cutoff - last).min(WIDEST_GAP * last.abs().max(1.0));
        self.weak += u32::from(objective - last <= WEAK[usize::from(!is_root)] * gap.abs());
        if self.weak >= WEAK_ROUNDS {
            self.advance();
        }
    }
}

pub(super) fn add_rank_one(master: &mut PathMaster, cut: RankOne) {
    let support: Vec<_> = cut.members().iter().map(|member| Row::new(member.0)).collect();
    let bounds = Bounds::at_most(cut.limit());
    master.add_cut(Line::RankOne(Rc::new(cut)), bounds, support);
}

impl Engine<'_, '_> {
    /// The rank-1 cuts with limited memory, oldest first.
    pub(super) fn limited_cuts(&self, master: &PathMaster) -> Vec<(RowId, Rc<RankOne>)> {
        let ids: Vec<RowId> = master.rows().ids().iter().collect();
        let limited = master.rows().cuts().filter_map(|(line, row)| match line {
            Line::RankOne(cut) if cut.memory().is_some() => Some((ids[row.index()], cut.clone())),
            _ => None,
        });
        limited.collect()
    }

    /// Takes back the newer rank-1 cuts, when labels have grown too many. Says whether there were any.
    pub(super) fn take_back_cuts(&mut self, master: &mut PathMaster) -> bool {
        let cuts = self.limited_cuts(master);
        let gone = &cuts[cuts.len() * 2 / 3..];
        master.retain_rows(|id| gone.iter().all(|(other, _)| *other != id));
        self.rounds.is_taken_back = true;
        !gone.is_empty()
    }

    /// Forbids the cycles of the solution's paths, and says whether any was.
    fn widen(&mut self, solved: &mut Solved<Self>) -> bool {
        let walks = &solved.point.walks;
        let is_whole = walks.iter().all(|(_, weight)| !is_fractional(*weight));
        if !is_whole && self.rounds.phase == Phase::Over {
            return false;
        }
        let mut is_changed = false;
        for (walk, _) in walks.iter().filter(|(walk, _)| !walk.is_elementary()) {
            let (oracle, arcs) = (&mut self.oracles[walk.graph], walk.arc_list());
            oracle.forbid_cycles(&arcs, if is_whole { usize::MAX } else { MOST_NEIGHBOURS });
            is_changed |= !oracle.allows_cycles(&arcs);
        }
        if is_changed {
            solved.master.retain_columns(|_, walk| {
                walk.is_elementary() || self.oracles[walk.graph].allows_cycles(&walk.arc_list())
            });
        }
        is_changed
    }

    fn rank_one_cuts(&mut self, solved: &Solved<Self>) -> Vec<RankOne> {
        let is_listed = matches!(solved.node.scope, Scope::Listed(_));
        let is_heavy =
            self.rounds.is_taken_back || self.exact_work.is_some_and(|it| it > HEAVY_WORK);
        if !self.options.rank_one || (is_heavy && !is_listed) {
            return Vec::new();
        }
        let (walks, is_larger) = (&solved.point.walks, self.rounds.phase == Phase::Larger);
        let (cuts, work) = rank_one::separate(walks, &self.packing, is_larger, ROUND_CUTS);
        self.work += work;
        if is_listed {
            return cuts;
        }
        // A cut that is violated again needs what it remembered before, and more.
        let known = self.limited_cuts(&solved.master);
        let limited = |cut: &RankOne| {
            let same = known.iter().filter(|(_, old)| {
                old.members() == cut.members() && old.denominator() == cut.denominator()
            });
            let before = same.filter_map(|(_, old)| old.memory()).flatten();
            cut.remembering(rank_one::memory(cut, walks).into_iter().chain(before))
        };
        cuts.iter().map(limited).collect()
    }
}

impl Separation for Engine<'_, '_> {
    fn refine(
        &mut self,
        solved: &mut Solved<Self>,
        bound: f64,
        cutoff: f64,
        monitor: &mut Monitor<'_>,
    ) -> bool {
        monitor.trace(Step::Note, || {
            let (rows, objective) = (solved.master.rows().cuts().len(), solved.objective);
            format!("the relaxation is {objective:.6} with {rows} added rows")
        });
        self.rounds.measure(solved.objective, cutoff, solved.node.is_root);
        let is_narrower = self.narrow(solved, (bound, cutoff), monitor);
        self.rounds.is_wider = self.widen(solved);
        is_narrower || self.rounds.is_wider
    }

    fn separate(&mut self, solved: &mut Solved<Self>) -> usize {
        if std::mem::take(&mut self.rounds.is_skipped) || self.rounds.phase == Phase::Over {
            return 0;
        }
        let offered =
            self.ask(&solved.point, |hooks, relaxation| Some(hooks.cuts.as_mut()?(relaxation)));
        let robust = self.violated(offered, &solved.point, LEAST_VIOLATION);
        if self.rounds.phase == Phase::Robust && robust.is_empty() && !self.rounds.is_wider {
            self.rounds.advance();
        }
        let mut cuts = Vec::new();
        if self.rounds.phase > Phase::Robust {
            cuts = self.rank_one_cuts(solved);
        }
        if self.rounds.phase == Phase::Triples && cuts.len() < ROUND_CUTS / 4 {
            self.rounds.advance();
            cuts = self.rank_one_cuts(solved);
        }
        let (master, count) = (&mut solved.master, robust.len() + cuts.len());
        master.drop_slack_cuts();
        robust.into_iter().for_each(|(sum, bounds)| _ = master.add_cut(Line::Cut(sum), bounds, []));
        cuts.into_iter().for_each(|cut| add_rank_one(master, cut));
        count
    }

    fn lazy_rows(&mut self, solved: &mut Solved<Self>) -> usize {
        let mut rows = self.violated_lazy_rows(&solved.point);
        // A row that the master has is violated only within its tolerance.
        rows.retain(|(sum, bounds)| {
            !solved.master.rows().cuts().any(|(line, row)| {
                matches!(line, Line::Lazy(old) if old == sum)
                    && solved.master.simplex().row_bounds(row) == *bounds
            })
        });
        let count = rows.len();
        rows.into_iter()
            .for_each(|(sum, bounds)| _ = solved.master.add_cut(Line::Lazy(sum), bounds, []));
        count
    }
}
