//! Stochastic programs of any number of stages, as a tree of what is known at each.

use std::ops::Range;

use gomory_core::{Col, Model, Row};
use rustc_hash::FxHashMap;

use super::extensive::{LARGEST, StageCopy, first_stage};
use super::{Change, Scenario};
use crate::Error;

/// An outcome of a random factor, and when it becomes known.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    scenario: Scenario,
    stage: usize,
    parent: Option<usize>,
}

impl Branch {
    /// An outcome that cannot be told from an earlier one, its `parent`, before `stage`.
    ///
    /// Without a parent it is like the core until then. Stages count from 0. From `stage` on, the
    /// `scenario` holds all that differs from the core; its changes to earlier stages have no effect.
    pub fn new(scenario: Scenario, stage: usize, parent: Option<usize>) -> Self {
        Self { scenario, stage: stage.max(1), parent }
    }
}

/// The scenarios that cannot be told apart at a stage, and so share its decisions.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    stage: usize,
    parent: Option<usize>,
    first: (usize, usize),
    chances: Vec<Vec<f64>>,
    changes: Vec<Change>,
}

impl Node {
    /// Its stage, counted from 0.
    pub fn stage(&self) -> usize {
        self.stage
    }

    /// The place of the node before it among the [nodes](MultiStage::nodes).
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// The numbers of its first row and first column in the extensive form.
    pub fn first(&self) -> (usize, usize) {
        self.first
    }

    /// For each factor of which something is known, the probabilities of the outcomes that remain.
    pub fn chances(&self) -> &[Vec<f64>] {
        &self.chances
    }

    /// Its weight in the objective: the product of the sums of its [chances](Self::chances).
    pub fn probability(&self) -> f64 {
        self.chances.iter().map(|outcomes| outcomes.iter().sum::<f64>()).product()
    }

    /// What it replaces in its stage of the core. Of two changes to one number the later holds.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }
}

/// Decide each stage knowing only the past, so that the expected cost of all is best.
///
/// Solve its [extensive form](Self::extensive_form). A [`Split`](crate::Split) of that by the first
/// stage's columns has a subproblem for each subtree.
#[derive(Clone, Debug)]
pub struct MultiStage {
    core: Model,
    /// The first row and column of each stage, and then their counts.
    starts: Vec<(usize, usize)>,
    nodes: Vec<Node>,
}

/// The outcomes of one factor that cannot be told apart at a stage.
#[derive(Default)]
struct Bundle {
    probabilities: Vec<f64>,
    changes: Vec<Change>,
}

/// What is known of one factor at a stage.
struct Knowledge {
    bundles: Vec<Bundle>,
    /// The bundle of each outcome.
    places: Vec<usize>,
    /// The bundles into which each of the stage before falls.
    children: Vec<Vec<usize>>,
}

impl MultiStage {
    /// A tree may have this many nodes.
    pub const MOST_NODES: usize = 1_000_000;

    /// A program with nothing random yet. `later` has the first row and column of each stage but
    /// the first.
    pub fn new(
        core: Model,
        later: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        core.validate()?;
        core.refuse_disjunctions("a stochastic program")?;
        let end = (core.row_count(), core.column_count());
        let starts: Vec<_> = [(0, 0)].into_iter().chain(later).chain([end]).collect();
        if !starts.is_sorted_by(|one, next| one.0 <= next.0 && one.1 <= next.1) {
            return Err(Error::Stages("the stages are not in the core's order".into()));
        }
        let mut program = Self { core, starts, nodes: Vec::new() };
        let is_early =
            |&(row, col, _): &(Row, Col, f64)| program.row_stage(row) < program.column_stage(col);
        if let Some((row, col, _)) = program.core.entries().find(is_early) {
            return Err(program.too_early(row, col));
        }
        program.set_factors(&[])?;
        Ok(program)
    }

    fn too_early(&self, row: Row, col: Col) -> Error {
        let (row, col) = (self.core.row_name(row), self.core.column_name(col));
        Error::Stages(format!("row {row} holds column {col}, which is of a later stage"))
    }

    fn row_stage(&self, row: Row) -> usize {
        self.starts.partition_point(|start| start.0 <= row.index()) - 1
    }

    fn column_stage(&self, col: Col) -> usize {
        self.starts.partition_point(|start| start.1 <= col.index()) - 1
    }

    /// The stage that a change is to, if it puts a usable number in one after the first.
    pub fn stage_of(&self, change: &Change) -> Result<usize, Error> {
        let stage = match *change {
            Change::Entry(_, col, _) if col.index() >= self.core.column_count() => {
                return Err(Error::UnknownColumn(col));
            }
            Change::Entry(row, col, _) if self.row_stage(row) < self.column_stage(col) => {
                return Err(self.too_early(row, col));
            }
            Change::RowBounds(row, _) | Change::Entry(row, ..) => self.row_stage(row),
            Change::ColumnBounds(col, _) | Change::Cost(col, _) => self.column_stage(col),
            Change::ColumnLower(col, _) | Change::ColumnUpper(col, _) => self.column_stage(col),
        };
        if !(1..self.stage_count()).contains(&stage) {
            return Err(Error::Stages("only stages after the first can have random data".into()));
        }
        change.check().map(|()| stage)
    }

    /// Makes the scenarios all combinations of one outcome from each of these independent factors.
    pub fn set_factors(&mut self, factors: &[Vec<Branch>]) -> Result<(), Error> {
        for outcomes in factors {
            super::running_sums(outcomes.iter().map(|outcome| &outcome.scenario))?;
            if outcomes.iter().enumerate().any(|(at, outcome)| outcome.parent >= Some(at)) {
                return Err(Error::Stages("an outcome comes before its parent".into()));
            }
        }
        let known = self.knowledge(factors)?;
        let (chances, changes) = Default::default();
        let mut nodes = vec![Node { stage: 0, parent: None, first: (0, 0), chances, changes }];
        // The nodes of the last stage, each with its bundle of every factor.
        let (mut level, mut first) = (vec![(0, vec![0; factors.len()])], self.starts[1]);
        for (stage, known) in (1..).zip(&known) {
            for (parent, before) in std::mem::take(&mut level) {
                let choices = known.iter().zip(before).map(|(known, at)| &known.children[at][..]);
                for chosen in combinations(&choices.collect::<Vec<_>>()) {
                    let bundles = known.iter().zip(&chosen).map(|(it, &at)| (it, &it.bundles[at]));
                    let changes = bundles.clone().flat_map(|it| &it.1.changes).copied().collect();
                    // A factor of which nothing is known is certain, whatever its rounded sum.
                    let told =
                        bundles.filter(|it| it.0.bundles.len() > 1 || it.0.places.len() == 1);
                    let chances = told.map(|it| it.1.probabilities.clone()).collect();
                    level.push((nodes.len(), chosen));
                    nodes.push(Node { stage, parent: Some(parent), first, chances, changes });
                    first = (first.0 + self.rows(stage).len(), first.1 + self.columns(stage).len());
                }
            }
        }
        self.nodes = nodes;
        Ok(())
    }

    /// What is known of each factor at each stage after the first, unless the tree is too large.
    fn knowledge(&self, factors: &[Vec<Branch>]) -> Result<Vec<Vec<Knowledge>>, Error> {
        let mut sizes = vec![0; self.stage_count()];
        self.core.entries().for_each(|(row, ..)| sizes[self.row_stage(row)] += 1);
        let (mut all, mut nodes, mut size) = (Vec::<Vec<Knowledge>>::new(), 1.0, 0.0);
        for (stage, entries) in sizes.into_iter().enumerate().skip(1) {
            let known = factors.iter().enumerate().map(|(factor, outcomes)| {
                self.bundles(outcomes, stage, all.last().map(|before| &before[factor]))
            });
            let known = known.collect::<Result<Vec<_>, _>>()?;
            let count: f64 = known.iter().map(|it| it.bundles.len() as f64).product();
            let share = |it: &Knowledge| {
                let changes: usize = it.bundles.iter().map(|bundle| bundle.changes.len()).sum();
                (changes + it.places.len()) as f64 / it.bundles.len() as f64
            };
            let copied = self.rows(stage).len() + self.columns(stage).len() + entries;
            nodes += count;
            size += count * (copied as f64 + known.iter().map(share).sum::<f64>());
            if nodes > Self::MOST_NODES as f64 || size > LARGEST as f64 {
                let stage = stage + 1;
                return Err(Error::Stages(format!(
                    "the tree is too large to write out: it has {count:.3e} nodes at stage {stage}"
                )));
            }
            all.push(known);
        }
        Ok(all)
    }

    fn bundles(
        &self,
        outcomes: &[Branch],
        stage: usize,
        before: Option<&Knowledge>,
    ) -> Result<Knowledge, Error> {
        let children = vec![Vec::new(); before.map_or(1, |before| before.bundles.len())];
        let mut known = Knowledge { bundles: Vec::new(), places: Vec::new(), children };
        let mut like_the_core = None;
        for (at, Branch { scenario, stage: branch, parent }) in outcomes.iter().enumerate() {
            let (has_branched, new) = (stage >= *branch, known.bundles.len());
            let place = match parent {
                _ if has_branched => new,
                Some(parent) => known.places[*parent],
                None => *like_the_core.get_or_insert(new),
            };
            if place == new {
                known.bundles.push(Bundle::default());
                known.children[before.map_or(0, |before| before.places[at])].push(new);
            }
            for change in scenario.changes.iter().filter(|_| has_branched) {
                if self.stage_of(change)? == stage {
                    known.bundles[new].changes.push(*change);
                }
            }
            known.bundles[place].probabilities.push(scenario.probability);
            known.places.push(place);
        }
        Ok(known)
    }

    /// The model of one scenario, in the order of the stages.
    pub fn core(&self) -> &Model {
        &self.core
    }

    /// The number of stages.
    pub fn stage_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The numbers of a stage's rows in the core.
    ///
    /// # Panics
    /// If there is no such stage.
    pub fn rows(&self, stage: usize) -> Range<usize> {
        self.starts[stage].0..self.starts[stage + 1].0
    }

    /// The numbers of a stage's columns in the core.
    ///
    /// # Panics
    /// If there is no such stage.
    pub fn columns(&self, stage: usize) -> Range<usize> {
        self.starts[stage].1..self.starts[stage + 1].1
    }

    /// The root, and then the nodes of one stage after another.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The number of nodes at the last stage.
    pub fn scenario_count(&self) -> usize {
        self.nodes.iter().rev().take_while(|node| node.stage + 1 == self.stage_count()).count()
    }

    /// The first stage, followed by a copy of its stage for each further node, with its costs weighed.
    ///
    /// The copy of `x` in the third node of its stage is named `x@3`.
    pub fn extensive_form(&self) -> Model {
        let mut entries = FxHashMap::<usize, Vec<_>>::default();
        for entry in self.core.entries() {
            entries.entry(self.row_stage(entry.0)).or_default().push(entry);
        }
        let mut model = first_stage(&self.core, self.starts[1]);
        for level in self.nodes[1..].chunk_by(|one, other| one.stage == other.stage) {
            for (number, node) in level.iter().enumerate() {
                let earlier = |col: Col| {
                    let (stage, mut owner) = (self.column_stage(col), node);
                    while let Some(parent) = owner.parent.filter(|_| owner.stage > stage) {
                        owner = &self.nodes[parent];
                    }
                    Col::new(owner.first.1 + col.index() - self.starts[stage].1)
                };
                let (rows, columns) = (self.rows(node.stage), self.columns(node.stage));
                let copy = StageCopy { core: &self.core, rows, columns, number };
                let entries = entries.get(&node.stage).into_iter().flatten().copied();
                copy.append(&mut model, entries, earlier, (node.probability(), &node.changes));
            }
        }
        model
    }
}

/// Each way to take one from every list. The last varies fastest.
fn combinations(lists: &[&[usize]]) -> impl Iterator<Item = Vec<usize>> {
    (0..lists.iter().map(|list| list.len()).product()).map(move |mut rest: usize| {
        let mut chosen = vec![0; lists.len()];
        for (choice, list) in chosen.iter_mut().zip(lists).rev() {
            (*choice, rest) = (list[rest % list.len()], rest / list.len());
        }
        chosen
    })
}
