//! Finding cuts: the paper's step B for the rows that define the hull of the integer points.
//!
//! All cuts rest on the root's bounds alone, so each holds in the whole tree.

mod clean;
mod clique;
mod cover;
mod flow;
mod generator;
mod implications;
mod knapsack;
mod mir;
mod modular;
mod scene;
mod sources;
mod sum;

use gomory_core::{Bounds, Clock, Col, IdVec, Row};

use self::generator::{Generator, Source};
use self::implications::{Implications, Literal};
use self::knapsack::{Aggregate, Knapsack};
use self::scene::{ON_BOUND, Scene};
use self::sum::Sum;
use crate::domain::{Change, Domain};
use crate::options::{Options, Technique};
use crate::pool::Inequality;
use crate::program::Program;
use crate::relaxation::Relaxation;

/// The most rows of the tableau that one round cuts from.
const TABLEAU_ROWS: usize = 70;
/// The rounds in a row for which a family that suits few programs may find nothing.
const PATIENCE: u32 = 3;
/// Each modulus of the mod-k cuts, with its patience at the start.
const MODULI: [(u8, u32); 3] = [(2, PATIENCE), (3, 1), (5, 1)];
/// The entries that one round may visit in probing.
const PROBING_WORK: usize = 3_000_000;

/// What a round of separation is about.
pub(crate) struct Round<'a> {
    pub(crate) program: &'a Program,
    pub(crate) implied: &'a IdVec<Col, Bounds>,
    pub(crate) point: &'a [f64],
    pub(crate) fractional: &'a [Col],
    pub(crate) clock: &'a Clock,
    /// The entries that each family may visit.
    pub(crate) budget: usize,
}

#[derive(Clone)]
pub(crate) struct Separator {
    generator: Generator,
    implications: Implications,
    gomory: bool,
    cliques: bool,
    /// The rounds for which flow paths may still give nothing.
    flow_patience: u32,
    /// The moduli that are tried, each with the rounds for which it may still find nothing.
    moduli: Vec<(u8, u32)>,
}

impl Separator {
    pub(crate) fn new(program: &Program, options: &Options) -> Self {
        let sum = Sum::new(program.costs.len());
        let generator = Generator {
            aggregate: Aggregate { weights: Vec::new(), sum: sum.clone() },
            rounded: Knapsack::default(),
            covered: Knapsack::default(),
            scratch: sum,
            random: fastrand::Rng::with_seed(1958),
            rounds_rows: options.uses(Technique::MirCuts),
            covers: options.uses(Technique::CoverCuts),
            found: Vec::new(),
            work: 0,
        };
        let (gomory, cliques) =
            (options.uses(Technique::GomoryCuts), options.uses(Technique::CliqueCuts));
        let moduli = MODULI.into_iter().filter(|_| options.uses(Technique::ZeroHalfCuts)).collect();
        let flow_patience = if options.uses(Technique::FlowCuts) { PATIENCE } else { 0 };
        let implications = Implications::new(program);
        Self { generator, implications, gomory, cliques, flow_patience, moduli }
    }

    /// The entries that it has visited.
    pub(crate) fn work(&self) -> usize {
        self.generator.work
    }

    /// Probes the fractional binary columns at the root, and returns the values that are forced.
    pub(crate) fn probe(
        &mut self,
        program: &Program,
        root: &mut Domain,
        fractional: &[Col],
    ) -> Vec<Change> {
        let limit = root.work + PROBING_WORK;
        let mut forced = Vec::new();
        for &col in fractional {
            if (self.cliques || self.generator.rounds_rows)
                && program.is_binary(col)
                && root.work < limit
            {
                forced.extend(self.implications.probe(program, root, col));
            }
        }
        forced
    }

    /// Finds cuts of every family in use. The root's domain, if it is at hand, is probed.
    pub(crate) fn separate(
        &mut self,
        round: &Round<'_>,
        relaxation: &mut Relaxation,
        mut root: Option<&mut Domain>,
    ) -> Vec<(Inequality, &'static str)> {
        let program = round.program;
        let mut tableau = Vec::new();
        if self.gomory {
            let steps: Vec<f64> = relaxation.rows(program).map(|row| row.step).collect();
            let simplex = &mut relaxation.simplex;
            let most =
                TABLEAU_ROWS.min(10 + round.budget / (program.costs.len() + steps.len()) / 20);
            tableau = sources::tableau_weights(simplex, round.fractional, &steps, most);
        }
        let scene = self.scene(round, relaxation);
        let generator = &mut self.generator;
        let may_go_on = |work: usize, limit: usize| work < limit && round.clock.check().is_ok();
        let mut limit = generator.work + round.budget;
        for weights in &tableau {
            if may_go_on(generator.work, limit) {
                generator.weighted_cut(&scene, weights, Source::Tableau);
            }
        }
        limit = generator.work + round.budget / 2;
        self.moduli.retain_mut(|(k, patience)| {
            if !may_go_on(generator.work, limit) {
                return true;
            }
            let known = generator.found.len();
            for weights in modular::weights(&scene, *k, round.budget) {
                if may_go_on(generator.work, limit) {
                    generator.weighted_cut(&scene, &weights, Source::Congruence);
                }
            }
            *patience = if generator.found.len() > known { PATIENCE } else { *patience - 1 };
            *patience > 0
        });
        // Where the budget ends a round early, the next begins elsewhere.
        let mut rows = Vec::from_iter(starts(&scene));
        let first = generator.random.usize(..=rows.len());
        rows.rotate_left(first);
        limit = generator.work + 3 * round.budget;
        for &row in &rows {
            if (generator.rounds_rows || generator.covers) && may_go_on(generator.work, limit) {
                generator.path_cuts(&scene, row, generator.rounds_rows);
            }
        }
        if self.flow_patience > 0 {
            let known = generator.found.len();
            if let Some(mut paths) = flow::Paths::new(&scene, &self.implications) {
                for (&row, sign) in rows.iter().flat_map(|row| [(row, 1.0), (row, -1.0)]) {
                    if may_go_on(paths.work, 2 * round.budget) {
                        paths.cut_from(row, sign, generator);
                    }
                }
                generator.work += paths.work;
            }
            let has_found = generator.found.len() > known;
            self.flow_patience = if has_found { PATIENCE } else { self.flow_patience - 1 };
        }
        if generator.rounds_rows {
            generator.implied_bound_cuts(&scene);
        }
        if self.cliques {
            let limit = root.as_ref().map_or(0, |root| root.work + round.budget);
            for mut members in clique::violated(&scene, &self.implications) {
                let probe = |implications: &mut Implications, literal: Literal| {
                    if let Some(root) = root.as_mut().filter(|root| root.work < limit) {
                        implications.probe(program, root, literal.col());
                    }
                };
                clique::extend(&mut members, round.point, &mut self.implications, probe);
                let (entries, upper) = clique::inequality(&members);
                let entries = gomory_core::SparseVec::from(entries);
                let cut = clean::clean(&scene, entries.iter(), upper, usize::MAX);
                generator.found.extend(cut.map(|cut| (cut, "a clique cut")));
            }
        }
        std::mem::take(&mut generator.found)
    }

    fn scene<'a>(&self, round: &Round<'a>, relaxation: &'a Relaxation) -> Scene<'a> {
        let &Round { program, implied, point, fractional, .. } = round;
        let (mut nearest, mut gaps) = (IdVec::default(), IdVec::default());
        for (col, sides) in self.implications.bounds.enumerated() {
            let (x, bounds) = (point[col.index()], program.bounds[col]);
            let (mut best, mut gap) = ([None, None], [x - bounds.lower, bounds.upper - x]);
            for (side, sign) in [(0, 1.0), (1, -1.0)] {
                let mut least = gap[side] + ON_BOUND;
                for bound in sides[side]
                    .iter()
                    .filter(|bound| implied[bound.on].lower < implied[bound.on].upper)
                {
                    let distance =
                        sign * (x - bound.constant - bound.slope * point[bound.on.index()]);
                    if distance < least {
                        (best[side], gap[side], least) = (Some(*bound), distance, distance - 1e-9);
                    }
                }
            }
            nearest.push(best);
            gaps.push(gap.map(|gap| gap.max(0.0)));
        }
        let term = |&(col, a): &(Col, f64)| a.abs() * (1.0 + point[col.index()].abs());
        let sizes =
            relaxation.rows(program).map(|row| row.entries.iter().map(term).sum()).collect();
        let (rows, activities) =
            (relaxation.rows(program).collect(), relaxation.simplex.activities());
        Scene { program, implied, point, fractional, rows, activities, sizes, nearest, gaps }
    }
}

/// The written rows from which a path starts: the tight ones, and knapsacks that are nearly so.
fn starts<'a>(scene: &'a Scene<'_>) -> impl Iterator<Item = Row> + 'a {
    let promising = |&(row, entries): &(Row, &Vec<(Col, f64)>)| {
        let inside = |&(col, a): &(Col, f64)| {
            scene.program.is_integral[col]
                && scene.gaps[col][0].min(scene.gaps[col][1]) > ON_BOUND
                && a.abs() > scene.slack(row)
        };
        entries.len() > 1 && (scene.slack(row) <= ON_BOUND || entries.iter().any(inside))
    };
    scene.program.rows.enumerated().filter(promising).map(|(row, _)| row)
}
