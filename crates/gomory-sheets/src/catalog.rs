//! Small orders, and those of few pieces to a sheet: list every pattern, and solve the integer
//! program over them.
//!
//! The list grows as in Wang (1983), by joining two smaller builds. Of the builds with the same
//! pieces, only those are kept that no other beats in length, height and stages at once.

use std::rc::Rc;

use gomory_core::{Bounds, Monitor, Outcome};
use rustc_hash::FxHashMap;

use crate::bound;
use crate::effort::Effort;
use crate::instance::{Instance, MANY_STAGES, Size, X, Y, area, fits};
use crate::master::Program;
use crate::pattern::{Block, Cutting, Draft, Pattern};
use crate::tree::Tree;

const MOST_SETS: usize = 30_000;
const MOST_BUILDS: usize = 500_000;
const MOST_PATTERNS: usize = 3000;
/// Beyond this many pieces or steps of cost, the tolerances of the integer program could matter.
const MOST_UNITS: u64 = 1_000_000;
/// How far the integer program's bound may be off, in steps of cost.
const BOUND_NOISE: f64 = 0.01;
const STEPS_PER_PIVOT_COLUMN: u64 = 30;
const PIVOTS_PER_NODE: u64 = 20;

#[derive(Clone, Copy)]
struct Build {
    size: Size,
    /// The stages that it needs, counted from the last.
    stages: u32,
    made: Made,
}

#[derive(Clone, Copy)]
enum Made {
    Piece(usize),
    /// Two builds that follow each other along an axis.
    Joined(u32, u32, usize),
}

/// Pieces that fit some sheet together, and the builds of them.
struct Set {
    /// The copies of each item in a field of bits.
    key: u128,
    area: f64,
    builds: Vec<u32>,
}

/// A list in the making.
pub(crate) struct Catalog<'a> {
    instance: &'a Instance,
    /// A key of one copy for each item.
    ones: Vec<u128>,
    /// Adding `excess` to a key sets a bit of `guards` if it has too many copies of an item.
    excess: u128,
    guards: u128,
    builds: Vec<Build>,
    /// By the number of pieces, and then by area.
    sets: Vec<Set>,
    /// Where the sets of 1, 2, ... pieces begin. Those from the last on are not yet complete.
    starts: Vec<usize>,
    places: FxHashMap<u128, usize>,
    /// The next set to be joined to others.
    cursor: usize,
    patterns: Option<Vec<Rc<Pattern>>>,
}

/// The list would be too long.
pub(crate) struct TooMany;

impl<'a> Catalog<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Result<Self, TooMany> {
        if instance.pieces() > MOST_UNITS {
            return Err(TooMany);
        }
        let (mut ones, mut excess, mut guards, mut shift) = (Vec::new(), 0, 0, 0);
        for item in &instance.items {
            let most = item.demand.min((area(instance.envelope()) / item.area + 1.0) as u64);
            let bits = most.ilog2() + 1;
            if shift + bits >= u128::BITS {
                return Err(TooMany);
            }
            ones.push(1 << shift);
            excess |= u128::from((1 << bits) - 1 - most) << shift;
            guards |= 1 << (shift + bits);
            shift += bits + 1;
        }
        let (builds, sets, starts, places) =
            (Vec::new(), Vec::new(), vec![0], FxHashMap::default());
        let mut catalog = Self {
            instance,
            ones,
            excess,
            guards,
            builds,
            sets,
            starts,
            places,
            cursor: 0,
            patterns: None,
        };
        for (item, size) in instance.shapes() {
            let build = Build { size, stages: 0, made: Made::Piece(item) };
            catalog.add(catalog.ones[item], instance.items[item].area, build);
        }
        catalog.close_layer();
        Ok(catalog)
    }

    fn add(&mut self, key: u128, area: f64, build: Build) {
        let at = *self.places.entry(key).or_insert(self.sets.len());
        if at == self.sets.len() {
            self.sets.push(Set { key, area, builds: Vec::new() });
        }
        let beats = |a: &Build, b: &Build| fits(a.size, b.size) && a.stages <= b.stages;
        let (kept, builds) = (&mut self.sets[at].builds, &mut self.builds);
        if !kept.iter().any(|&other| beats(&builds[other as usize], &build)) {
            kept.retain(|&other| !beats(&build, &builds[other as usize]));
            kept.push(builds.len() as u32);
            builds.push(build);
        }
    }

    fn close_layer(&mut self) {
        let start = self.starts[self.starts.len() - 1];
        self.sets[start..].sort_by(|a, b| a.area.total_cmp(&b.area));
        self.starts.push(self.sets.len());
        self.cursor = 0;
    }

    /// Goes on listing, and says whether the list is complete.
    pub(crate) fn grow(&mut self, effort: &mut Effort) -> Result<bool, TooMany> {
        let largest = self.instance.bins.iter().map(|bin| area(bin.size)).fold(0.0, f64::max);
        let largest = largest * (1.0 + f64::EPSILON.sqrt());
        while self.patterns.is_none() && !effort.is_over() {
            let (pieces, first) = (self.starts.len(), self.cursor);
            let own = self.starts.partition_point(|&start| start <= first);
            if 2 * own > pieces {
                // Any set less one piece is a set too, so an empty layer is the last.
                if self.starts[pieces - 1] == self.sets.len() {
                    self.patterns = Some(self.maximal_patterns(effort)?);
                }
                self.close_layer();
                continue;
            }
            let mut steps = 10;
            for second in self.starts[pieces - own - 1].max(first)..self.starts[pieces - own] {
                let (a, b) = (&self.sets[first], &self.sets[second]);
                if a.area + b.area > largest {
                    break;
                }
                let is_wanted = (a.key + b.key + self.excess) & self.guards == 0;
                steps += 3 + if is_wanted { self.join(first, second) } else { 0 };
            }
            effort.spend(steps);
            self.cursor += 1;
            if self.sets.len() > MOST_SETS || self.builds.len() > MOST_BUILDS {
                return Err(TooMany);
            }
        }
        Ok(self.patterns.is_some())
    }

    /// Joins each build of one set to each of another. Returns the steps taken.
    fn join(&mut self, first: usize, second: usize) -> u64 {
        let (limit, mut steps) = (self.instance.stages, 0);
        let [one, other] = [first, second].map(|at| &self.sets[at]);
        let (key, area) = (one.key + other.key, one.area + other.area);
        let (counts, bins) = ([one.builds.len(), other.builds.len()], &self.instance.bins);
        for pair in 0..counts[0] * counts[1] {
            let (a, b) = (
                self.sets[first].builds[pair / counts[1]],
                self.sets[second].builds[pair % counts[1]],
            );
            let (one, other) = (self.builds[a as usize], self.builds[b as usize]);
            for axis in [X, Y] {
                let mut size = [X, Y].map(|axis| one.size[axis].max(other.size[axis]));
                size[axis] = one.size[axis] + other.size[axis];
                let mut stages = 0;
                if limit < MANY_STAGES {
                    stages = one.stages.max(other.stages).max(1);
                    stages += u32::from((limit - stages).is_multiple_of(2) != (axis == Y));
                }
                steps += 8 + bins.len() as u64;
                if stages <= limit && bins.iter().any(|bin| fits(size, bin.size)) {
                    self.add(key, area, Build { size, stages, made: Made::Joined(a, b, axis) });
                    steps += 40;
                }
            }
        }
        steps
    }

    /// For each bin, the sets that fit it and to which no piece can be added.
    fn maximal_patterns(&self, effort: &mut Effort) -> Result<Vec<Rc<Pattern>>, TooMany> {
        let mut patterns = Vec::new();
        for (at, bin) in self.instance.bins.iter().enumerate() {
            let fitting = |set: &Set| {
                set.builds.iter().copied().find(|&it| fits(self.builds[it as usize].size, bin.size))
            };
            let sets = self.sets.iter().filter_map(|set| Some((set.key, fitting(set)?)));
            let sets: Vec<_> = sets.collect();
            let keys: rustc_hash::FxHashSet<u128> = sets.iter().map(|set| set.0).collect();
            for &(key, build) in &sets {
                if !self.ones.iter().any(|one| keys.contains(&(key + one))) {
                    patterns.push(Rc::new(self.pattern(at, build)));
                }
                if patterns.len() > MOST_PATTERNS {
                    return Err(TooMany);
                }
            }
            effort.spend(10 * (self.sets.len() + sets.len() * self.ones.len()) as u64);
        }
        Ok(patterns)
    }

    fn pattern(&self, bin: usize, build: u32) -> Pattern {
        let (mut waiting, mut blocks) = (vec![(build, [0, 0])], Vec::new());
        while let Some((build, corner)) = waiting.pop() {
            let build = self.builds[build as usize];
            match build.made {
                Made::Piece(item) => blocks.push(Block::single(item, corner, build.size)),
                Made::Joined(first, second, axis) => {
                    let mut beyond = corner;
                    beyond[axis] += self.builds[first as usize].size[axis];
                    waiting.extend([(first, corner), (second, beyond)]);
                }
            }
        }
        Pattern::new(bin, blocks)
    }

    /// Searches the complete list for a plan below `cost`. Returns any that it finds, and a bound.
    pub(crate) fn solve(
        &self,
        cost: u64,
        effort: &mut Effort,
        monitor: &mut Monitor<'_>,
    ) -> (Option<Cutting>, u64) {
        let (Some(patterns), instance) = (&self.patterns, self.instance) else { return (None, 0) };
        // Finer costs are rounded down to a coarser step, which leaves the bound valid.
        let (program, finest) = (Program::new(instance), instance.cost_step());
        let step = finest * (instance.dearest() / finest).div_ceil(MOST_UNITS);
        let mut model = program.model();
        for pattern in patterns {
            let bin = &instance.bins[pattern.bin];
            let (price, bounds) =
                ((bin.cost / step) as f64, Bounds::between(0.0, bin.supply as f64));
            let col = model.add_column(price, bounds, program.entries(pattern));
            model.set_integer(col, true);
        }
        let per_pivot = STEPS_PER_PIVOT_COLUMN * (patterns.len() as u64 + 100);
        let options = gomory_integer::Options::default()
            .gap(0.0)
            .memory(64 << 20)
            .cutoff((cost.saturating_sub(1) / step) as f64 + 0.5)
            .node_limit(1 + effort.left() / (PIVOTS_PER_NODE * per_pivot));
        let mut quiet = monitor.quiet();
        let outcome = gomory_integer::solve_with(&model, &options, &mut quiet);
        effort.spend((quiet.stats().pivots + quiet.stats().branchings + 100) * per_pivot);
        *monitor.stats_mut() += quiet.stats();
        let (best, bound) = match outcome {
            Ok(Outcome::Optimal(best)) => (Some(best.clone()), best.bound().unwrap_or(0.0)),
            Ok(Outcome::Feasible { best, bound }) => (Some(best), bound),
            Ok(Outcome::Stopped { bound, .. }) => (None, bound),
            Ok(Outcome::Infeasible(_)) => (None, f64::INFINITY),
            _ => (None, 0.0),
        };
        let plan = best.and_then(|best| {
            let sheets = best.values().iter().map(|sheets| sheets.round() as u64);
            Draft::of(instance, &patterns.iter().cloned().zip(sheets).collect::<Cutting>())
                .finished()
        });
        let plan =
            plan.filter(|plan| plan.iter().all(|it| Tree::strips(instance, &it.0).is_some()));
        (plan, bound::round_up(instance, (bound - BOUND_NOISE) * step as f64).min(cost))
    }
}
