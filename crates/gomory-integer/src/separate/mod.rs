//! Finding cuts: the paper's step B for the rows that define the hull of the integer points.
//!
//! All cuts rest on the root's bounds alone, so each holds in the whole tree.

mod clean;
mod clique;
mod cover;
mod generator;
mod implications;
mod knapsack;
mod mir;
mod scene;
mod sources;
mod sum;

use gomory_core::{Bounds, Clock, Col, IdVec, Row};

use self::generator::Generator;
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
/// The entries that one round may visit in probing.
const PROBING_WORK: usize = 3_000_000;

/// What a round of separation is about.
pub(crate) struct Round<'a> {
    pub(crate) program: &'a Program,
    pub(crate) implied: &'a IdVec<Col, Bounds>,
    pub(crate) point: &'a [f64],
    pub(crate) fractional: &'a [Col],
    pub(crate) clock: &'a Clock,
}

pub(crate) struct Separator {
    generator: Generator,
    implications: Implications,
    gomory: bool,
    cliques: bool,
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
        };
        let (gomory, cliques) =
            (options.uses(Technique::GomoryCuts), options.uses(Technique::CliqueCuts));
        Self { generator, implications: Implications::new(program), gomory, cliques }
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

    /// Finds cuts of every family in use. `root` is the root's domain.
    pub(crate) fn separate(
        &mut self,
        round: &Round<'_>,
        relaxation: &mut Relaxation,
        root: &mut Domain,
    ) -> Vec<(Inequality, &'static str)> {
        let program = round.program;
        let mut tableau = Vec::new();
        if self.gomory {
            let steps: Vec<f64> = relaxation.rows(program).map(|row| row.step).collect();
            let simplex = &mut relaxation.simplex;
            tableau = sources::tableau_weights(simplex, round.fractional, &steps, TABLEAU_ROWS);
        }
        let scene = self.scene(round, relaxation);
        let generator = &mut self.generator;
        for weights in tableau.iter().take_while(|_| round.clock.check().is_ok()) {
            generator.gomory_cut(&scene, weights);
        }
        if generator.rounds_rows || generator.covers {
            for row in starts(&scene).take_while(|_| round.clock.check().is_ok()) {
                generator.path_cuts(&scene, row, generator.rounds_rows);
            }
        }
        if generator.rounds_rows {
            generator.implied_bound_cuts(&scene);
        }
        if self.cliques {
            let limit = root.work + PROBING_WORK;
            for mut members in clique::violated(&scene, &self.implications) {
                let probe = |implications: &mut Implications, literal: Literal| {
                    if root.work < limit {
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
