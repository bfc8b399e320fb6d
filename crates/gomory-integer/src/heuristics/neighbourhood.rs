//! Searching a neighbourhood as a small integer program of its own.
//!
//! A kind of neighbourhood says in which order columns are fixed, and to what. Fixing goes on, with
//! propagation, up to a share that adapts to how hard that kind has been (Hendel 2022).

use std::collections::VecDeque;

use fastrand::Rng;
use gomory_core::{Bounds, Col, IdVec, Limit, tolerance};

use crate::domain::{Change, Domain};
use crate::lattice::fractionality;
use crate::node::{Context, Node};
use crate::program::Program;
use crate::task::{Effort, Stop};

/// The nodes that one neighbourhood may take.
const NODES: u64 = 300;
/// The share of the free integer columns that is left free at first, at least and at most.
const FREE_SHARES: [f64; 3] = [0.3, 0.002, 0.8];
/// The distance within which the best solution and the relaxation agree on a column.
const AGREEMENT: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The roundings of the relaxation's optimum (Berthold 2014).
    Rens,
    /// What the best solution and the relaxation agree on stays (Danna, Rothberg and Le Pape 2005).
    Rins,
    /// The best solution stays but for columns that share rows with one chosen by chance.
    Connected,
    /// Some of the columns that the best solution uses are given up, by chance.
    Ruin,
}

#[derive(Clone)]
pub(super) struct Neighbourhood {
    kind: Kind,
    free_share: f64,
    searches: u32,
}

impl Neighbourhood {
    pub(super) fn new(kind: Kind) -> Self {
        Self { kind, free_share: FREE_SHARES[0], searches: 0 }
    }

    /// Searches for about `budget` pivots, and says whether the best solution improved.
    pub(super) fn search(
        &mut self,
        budget: u64,
        random: &mut Rng,
        node: &mut Node,
        cx: &mut Context,
    ) -> Result<bool, Stop> {
        let Some(bounds) = self.narrow(random, node) else { return Ok(false) };
        let mut model = node.model_within(&node.position.root);
        node.program.integers.iter().for_each(|&col| model.set_column_bounds(col, bounds[col]));
        let options = node.task.options.for_a_part().node_limit(NODES + cx.visit.nodes() / 20);
        let (options, mut quiet) = (options.cutoff(cx.visit.cutoff()), cx.monitor.quiet());
        let found = node.task.solve_within(&model, &options, (Effort::Light, budget), &mut quiet);
        cx.monitor.stats_mut().pivots += quiet.stats().pivots;
        self.searches += 1;
        let factor = 1.15 + 0.7 / f64::from(self.searches);
        let factor = match (&found.end, &found.values) {
            (Err(Stop::Limit(Limit::Work)), None) => 1.0 / factor,
            (Err(_), _) | (_, Some(_)) => 1.0,
            (Ok(()), None) => factor,
        };
        self.free_share = (self.free_share * factor).clamp(FREE_SHARES[1], FREE_SHARES[2]);
        found.values.map_or(Ok(false), |values| node.offer(&values, cx))
    }

    /// The bounds of the neighbourhood, unless too little can be fixed.
    fn narrow(&self, random: &mut Rng, node: &Node) -> Option<IdVec<Col, Bounds>> {
        let (program, mut domain) = (&*node.program, Domain::new(node.program));
        domain.apply(program, &[]).then_some(())?;
        let mut is_free = IdVec::from(vec![false; program.costs.len()]);
        program.integers.iter().for_each(|&col| is_free[col] = !domain.is_fixed(col));
        let count = is_free.iter().filter(|&&it| it).count();
        let (mut free, wanted) = (count, (self.free_share * count as f64) as usize);
        // The relaxation's own choice is worth searching, even if it leaves little.
        let is_forced = |doubt: f64| self.searches == 0 && doubt < 1.0 && self.heeds_relaxation();
        let limit = domain.work + 50 * program.entry_count();
        for (doubt, col, aim) in self.order(random, node)? {
            if (free <= wanted && !is_forced(doubt)) || domain.work > limit {
                break;
            }
            let (bounds, mark) = (domain.bounds()[col], domain.mark());
            if !is_free[col] || bounds.excess(aim) > 0.0 {
                continue;
            }
            if !domain.apply(program, &[Change::at_least(col, aim), Change::at_most(col, aim)]) {
                domain.undo(program, mark);
            }
            for Change { col, .. } in domain.changes_since(mark) {
                free -= usize::from(domain.is_fixed(col) && std::mem::take(&mut is_free[col]));
            }
        }
        (free < count && free <= wanted + (count - wanted) / 2).then(|| domain.bounds().clone())
    }

    fn heeds_relaxation(&self) -> bool {
        matches!(self.kind, Kind::Rens | Kind::Rins)
    }

    /// Each integer column with a doubt about fixing it, and its value. The least doubt comes first.
    fn order(&self, random: &mut Rng, node: &Node) -> Option<Vec<(f64, Col, f64)>> {
        let program = &*node.program;
        let guide = match self.kind {
            Kind::Rens => &node.optimum.point,
            _ => node.incumbent.guide.as_ref()?,
        };
        let is_used = |col: Col| guide[col.index()] > program.bounds[col].lower + 0.5;
        let nearness = match self.kind {
            Kind::Connected => nearness(program, is_used, random),
            _ => IdVec::default(),
        };
        let rate = |&col: &Col| {
            let (aim, x, chance) = (guide[col.index()].round(), node.value(col), random.f64());
            let doubt = match self.kind {
                Kind::Rens if fractionality(x) > tolerance::INTEGER => 1.0 + (x - aim).abs(),
                Kind::Rins if (x - aim).abs() > AGREEMENT => 1.0 + (x - aim).abs() * chance,
                Kind::Rens | Kind::Rins => chance,
                Kind::Connected => nearness[col] + 1e-9 * chance,
                // Fixing what is used implies much of the rest, and keeps what is left flexible.
                Kind::Ruin if is_used(col) => chance,
                Kind::Ruin => 0.7 + chance + (x - aim).abs(),
            };
            (doubt, col, aim)
        };
        let mut order = Vec::from_iter(program.integers.iter().map(rate));
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(order)
    }
}

/// For each column, from 0 to 1, how soon it is reached from one chosen by chance, a row at a time.
fn nearness(program: &Program, is_used: impl Fn(Col) -> bool, random: &mut Rng) -> IdVec<Col, f64> {
    let count = program.costs.len();
    let mut nearness = IdVec::from(vec![0.0; count]);
    let mut is_seen = vec![false; program.rows.len()];
    let mut seeds = program.integers.clone();
    random.shuffle(&mut seeds);
    seeds.sort_by_key(|&col| is_used(col));
    // A long row, such as a budget, would connect everything at once.
    let longest = (count / 8).max(10);
    let (mut rows, mut left) = (VecDeque::new(), count);
    loop {
        let seed;
        let columns = if rows.is_empty() {
            let Some(col) = seeds.pop() else { return nearness };
            seed = [(col, 0.0)];
            &seed[..]
        } else {
            // Chance among the oldest few keeps the region compact, and never the same.
            let row = rows.swap_remove_front(random.usize(..rows.len().min(8)));
            row.map_or(&[][..], |row| &program.rows[row][..])
        };
        for &(col, _) in columns {
            if nearness[col] > 0.0 {
                continue;
            }
            (nearness[col], left) = (left as f64 / count as f64, left - 1);
            for &(row, _) in &program.columns[col] {
                let is_new = !std::mem::replace(&mut is_seen[row.index()], true);
                if is_new && program.rows[row].len() <= longest {
                    rows.push_back(row);
                }
            }
        }
    }
}
