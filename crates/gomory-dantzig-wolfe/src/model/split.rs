//! A model taken apart into a master and blocks, and solutions put together again.

use std::borrow::Cow;
use std::rc::Rc;

use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Col, Model, Row, check};
use rustc_hash::FxHashMap;

use super::block::{Block, Kind, Member};
use super::knapsack::Knapsack;
use super::quota;
use super::structure::Structure;
use crate::Convexity;
use crate::frame::{Frame, Piece, Plan, Shape, State};

pub(super) struct Split<'a> {
    /// The model as it was given, on which every answer is checked.
    pub(super) model: &'a Model,
    /// Whether the blocks are those of another form of it.
    pub(super) is_reworked: bool,
    pub(super) frame: Frame,
    pub(super) kinds: Vec<Kind>,
    /// The model's rows in the master. Those that tie copies to their columns come after.
    pub(super) linking: Vec<Row>,
    /// The model's columns in the master, and how many of them link blocks.
    pub(super) written: Vec<Col>,
    pub(super) shared: usize,
}

impl<'a> Split<'a> {
    /// Takes apart `model`, which is `given` or has its rows, its columns and all its solutions.
    pub(super) fn new(given: &'a Model, model: &Model, structure: &Structure, relax: bool) -> Self {
        let mut master = Model::new(model.sense());
        master.set_offset(model.offset());
        let mut parts = vec![(Block::default(), Member::default()); structure.block_count()];
        let (mut linking, mut places) = (Vec::new(), Vec::with_capacity(model.row_count()));
        for row in model.rows() {
            let block = structure.block_of(row);
            let local = if let Some((block, member)) = block.map(|block| &mut parts[block]) {
                block.rows.push(model.row_bounds(row));
                member.rows.push(row);
                Row::new(block.rows.len() - 1)
            } else {
                linking.push(row);
                master.add_row(model.row_bounds(row), [])
            };
            places.push((block, local));
        }
        master
            .rows()
            .zip(&linking)
            .for_each(|(local, &row)| master.set_row_name(local, model.row_name(row)));

        let (mut written, mut shared, mut owners) = (Vec::new(), 0, Vec::new());
        for col in model.columns() {
            let entries =
                || model.column(col).iter().map(|(row, entry)| (places[row.index()], entry));
            let within = |block| {
                entries()
                    .filter(move |(place, _)| place.0 == block)
                    .map(|(place, entry)| (place.1, entry))
            };
            let is_whole = !relax && model.is_integer(col);
            let mut bounds = model.column_bounds(col);
            if is_whole {
                bounds = Bounds::between(
                    (bounds.lower - INTEGER).ceil() + 0.0,
                    (bounds.upper + INTEGER).floor(),
                );
            }
            owners.clear();
            owners.extend(entries().filter_map(|(place, _)| place.0));
            owners.dedup();
            owners.sort_unstable();
            owners.dedup();
            let kept = (owners.len() != 1).then(|| {
                let kept = master.add_column(model.cost(col), bounds, within(None));
                master.set_integer(kept, is_whole);
                master.set_column_name(kept, model.column_name(col));
                written.push(col);
                kept
            });
            shared += usize::from(owners.len() > 1);
            for &owner in &owners {
                let (block, member) = &mut parts[owner];
                match kept {
                    Some(kept) => block
                        .links
                        .push([(master.add_row(Bounds::exactly(0.0), [(kept, -1.0)]), 1.0)]),
                    None => block.links.push(within(None)),
                }
                block.own.push(within(Some(owner)));
                block.costs.push(if kept.is_some() { 0.0 } else { model.cost(col) });
                block.bounds.push(bounds);
                block.whole.push(is_whole);
                member.columns.push(col);
            }
        }

        let mut kinds = merge(parts);
        let is_linear = relax || !model.has_integers();
        let quotas = if is_linear { Vec::new() } else { quota::find(&master, &mut kinds) };
        let step = if is_linear { 0.0 } else { cost_step(model) };
        let shape = |kind: &Kind| Shape {
            copies: Bounds::exactly(kind.members.len() as f64),
            whole: Some(kind.block.whole.clone()),
        };
        let frame = Frame {
            written: master,
            shapes: kinds.iter().map(shape).collect(),
            quotas,
            step,
            is_linear,
        };
        Self {
            model: given,
            is_reworked: !std::ptr::eq(given, model),
            frame,
            kinds,
            linking,
            written,
            shared,
        }
    }

    /// The model's values, or rates, that a plan stands for. Whole columns are rounded in a point.
    pub(super) fn values(&self, plan: &Plan<()>, is_ray: bool) -> Vec<f64> {
        let mut values = vec![0.0; self.model.column_count()];
        for pieces in plan.pieces.chunk_by(|one, other| one.0.block == other.0.block) {
            let Kind { block, members } = &self.kinds[pieces[0].0.block];
            let mut spread = |piece: &Piece<()>, weight: f64, members: &[Member]| {
                for (member, (local, value)) in members
                    .iter()
                    .flat_map(|member| piece.components.iter().map(move |pair| (member, pair)))
                {
                    values[member.columns[local.index()].index()] +=
                        weight * value / members.len() as f64;
                }
            };
            // Points that agree in their whole columns share as many blocks as their weights add up to.
            let is_dealt = members.len() > 1 && !is_ray && block.whole.contains(&true);
            let key = |piece: &Piece<()>| -> Vec<_> {
                let whole = piece.components.iter().filter(|(local, _)| block.whole[local.index()]);
                whole.map(|(local, value)| (local, value as i64)).collect()
            };
            let (mut points, others): (Vec<_>, Vec<_>) =
                pieces.iter().partition(|(piece, _)| is_dealt && !piece.is_ray);
            others.iter().for_each(|(piece, weight)| spread(piece, *weight, members));
            points.sort_by_cached_key(|(piece, _)| std::cmp::Reverse(key(piece)));
            let mut left = &members[..];
            for alike in points.chunk_by(|one, other| key(&one.0) == key(&other.0)) {
                let count = alike.iter().map(|(_, weight)| weight).sum::<f64>().round() as usize;
                let dealt;
                (dealt, left) = left.split_at(count.min(left.len()));
                alike.iter().for_each(|(piece, weight)| spread(piece, *weight, dealt));
            }
        }
        self.written
            .iter()
            .zip(&plan.written)
            .for_each(|(col, value)| values[col.index()] = *value);
        if !is_ray && !self.frame.is_linear {
            let whole = self
                .model
                .columns()
                .zip(&mut values)
                .filter(|(col, _)| self.model.is_integer(*col));
            whole.for_each(|(_, value)| *value = value.round() + 0.0);
        }
        values
    }

    /// The plan that the model's `values` stand for, with one point of weight 1 for each block.
    pub(super) fn plan(&self, values: &[f64]) -> Plan<()> {
        let mut pieces = Vec::new();
        for (number, Kind { block, members }) in self.kinds.iter().enumerate() {
            for member in members {
                let value = |(col, &is_whole): (&Col, &bool)| {
                    if is_whole { values[col.index()].round() } else { values[col.index()] }
                };
                let point = member.columns.iter().zip(&block.whole).map(value);
                let nonzeros =
                    (0..block.len()).map(Col::new).zip(point).filter(|pair| pair.1 != 0.0);
                pieces.push((Rc::new(block.piece(number, false, nonzeros.collect())), 1.0));
            }
        }
        Plan { written: self.written.iter().map(|col| values[col.index()]).collect(), pieces }
    }

    /// A test of whether a piece is a point, or a ray, of its block.
    pub(super) fn fits(&self) -> impl Fn(&Piece<()>) -> bool {
        let models: Vec<_> = self.kinds.iter().map(|kind| kind.block.to_model()).collect();
        move |piece| {
            let mut model = Cow::Borrowed(&models[piece.block]);
            if piece.is_ray {
                let cone = model.to_mut();
                cone.relax();
                cone.rows().for_each(|at| cone.set_row_bounds(at, cone.row_bounds(at).recession()));
                (cone.columns())
                    .for_each(|at| cone.set_column_bounds(at, cone.column_bounds(at).recession()));
            }
            let values: Vec<_> = model.columns().map(|col| piece.components.get(col)).collect();
            check::solution(&model, &values).is_ok()
        }
    }

    /// Takes the model's `values` as columns and, if they are whole and better, as the best plan.
    pub(super) fn begin_at(&self, values: &[f64], convexity: Convexity, state: &mut State<()>) {
        let (plan, fits) = (self.plan(values), self.fits());
        let pieces = plan.pieces.iter().map(|(piece, _)| piece).filter(|piece| fits(piece));
        state.columns.extend(self.frame.columns_of(convexity, pieces));
        let cost = |plan: &Plan<()>| self.model.sense().sign() * plan.objective(&self.frame);
        let is_usable = !self.frame.is_linear && check::solution(self.model, values).is_ok();
        if is_usable && state.best.as_ref().is_none_or(|best| cost(&plan) < cost(best)) {
            state.best = Some(plan);
        }
    }
}

/// Gathers identical blocks, unless a whole column of theirs may have no end.
fn merge(parts: Vec<(Block, Member)>) -> Vec<Kind> {
    let (mut kinds, mut numbers) = (Vec::<Kind>::new(), FxHashMap::default());
    for (block, member) in parts {
        let number = *numbers.entry(block.fingerprint()).or_insert(kinds.len());
        let is_bounded = || {
            let is_finite = |(bounds, whole): (&Bounds, &bool)| {
                !whole || (bounds.upper - bounds.lower).is_finite()
            };
            block.bounds.iter().zip(&block.whole).all(is_finite)
                || Knapsack::new(&block, false).is_some()
        };
        match kinds.get_mut(number).filter(|kind| kind.block == block && is_bounded()) {
            Some(kind) => kind.members.push(member),
            None => kinds.push(Kind { block, members: vec![member] }),
        }
    }
    kinds
}

/// The step by which the objective of whole solutions moves, or 0 if there is none.
fn cost_step(model: &Model) -> f64 {
    let costly = || model.columns().filter(|&col| model.cost(col) != 0.0);
    if costly().any(|col| !model.is_integer(col)) {
        return 0.0;
    }
    gomory_integer::common_step(costly().map(|col| model.cost(col)).collect::<Vec<_>>().into_iter())
        .unwrap_or(0.0)
}
