//! The ways in which a master's solution fails to be whole, each with the decisions that rule it out.

use std::collections::BTreeMap;

use gomory_core::tolerance::INTEGER;
use gomory_core::{Bounds, Col};

use super::cells::fractionality;
use super::node::{Decision, Node};
use crate::frame::{Frame, Piece, Plan};

/// Two decisions, of which every whole solution obeys one and the present solution neither.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    /// Down, then up.
    pub(super) decisions: [Decision; 2],
    /// How far the solution lies from the side down towards the side up, from 0 to 1.
    pub(super) fraction: f64,
}

impl Candidate {
    /// What is branched on. Candidates with one key share their pseudocosts.
    pub(super) fn key(&self) -> [usize; 3] {
        match self.decisions[0] {
            Decision::Written(col, _) => [usize::MAX, col.index(), 0],
            Decision::Copies(block, _) | Decision::Cell(block, ..) => [block, usize::MAX, 0],
            Decision::Component(block, component, _) => [block, component, 0],
            Decision::Pair(block, [one, other], _) => [block, one, other],
        }
    }

    fn around(value: f64, decide: impl Fn(Bounds) -> Decision) -> Self {
        let sides = [Bounds::at_most(value.floor()), Bounds::at_least(value.floor() + 1.0)];
        Self { decisions: sides.map(decide), fraction: value - value.floor() }
    }
}

/// The candidates for branching. There are none if the plan is whole.
pub(super) fn candidates<T>(frame: &Frame, node: &Node<T>, plan: &Plan<T>) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (col, &value) in frame.written.columns().zip(&plan.written) {
        if frame.written.is_integer(col) && fractionality(value) > 0.0 {
            found.push(Candidate::around(value, |bounds| Decision::Written(col, bounds)));
        }
    }
    for pieces in plan.pieces.chunk_by(|one, other| one.0.block == other.0.block) {
        let block = pieces[0].0.block;
        let pieces: Vec<_> = pieces.iter().map(|(piece, weight)| (&**piece, *weight)).collect();
        let points: Vec<_> = pieces
            .iter()
            .copied()
            .filter(|(piece, weight)| !piece.is_ray && *weight > 0.1 * INTEGER)
            .collect();
        let copies: f64 = points.iter().map(|(_, weight)| weight).sum();
        let shape = &frame.shapes[block];
        if shape.copies.lower != shape.copies.upper && fractionality(copies) > 0.0 {
            found.push(Candidate::around(copies, |bounds| Decision::Copies(block, bounds)));
        } else if shape.copies.upper <= 1.0 {
            on_components(frame, &pieces, &points, &mut found);
        } else if !on_pairs(frame, &points, &mut found)
            && let Some((cell, splits, sum)) = node.sides[block].cells.fractional(shape, &points)
        {
            found.push(Candidate::around(sum, |bounds| {
                Decision::Cell(block, cell, splits.clone(), bounds)
            }));
        }
    }
    found
}

/// A candidate for a plan that is whole within the tolerance, and yet no solution: a big M or a
/// huge proposal makes something of a tiny value.
pub(super) fn faint_candidate<T>(
    frame: &Frame,
    node: &Node<T>,
    plan: &Plan<T>,
) -> Option<Candidate> {
    let mut written = frame.written.columns().zip(&plan.written).filter(|&(col, &value)| {
        frame.written.is_integer(col)
            && value.fract() != 0.0
            && node.written[col.index()].excess(value) < 0.0
    });
    if let Some((col, &value)) = written.next() {
        let value = value.floor() + 0.5;
        return Some(Candidate::around(value, |bounds| Decision::Written(col, bounds)));
    }
    plan.pieces.chunk_by(|one, other| one.0.block == other.0.block).find_map(|pieces| {
        let block = pieces[0].0.block;
        let shape = Some(&frame.shapes[block]).filter(|shape| shape.copies.upper <= 1.0)?;
        let points = || pieces.iter().filter(|(piece, _)| !piece.is_ray && node.admits(piece));
        let (heaviest, _) = points().max_by(|one, other| one.1.total_cmp(&other.1))?;
        points().find_map(|(other, _)| {
            let components = heaviest.components.iter().chain(&other.components);
            components.filter(|&(at, _)| shape.is_whole(at)).find_map(|(at, _)| {
                let (value, other) = (heaviest.components.get(at), other.components.get(at));
                let between = value + 0.5 * (other - value).signum();
                let decide = |bounds| Decision::Component(block, at.index(), bounds);
                (other != value && between.fract() != 0.0)
                    .then(|| Candidate::around(between, decide))
            })
        })
    })
}

/// For a block with one copy: its own variables.
fn on_components<T>(
    frame: &Frame,
    pieces: &[(&Piece<T>, f64)],
    points: &[(&Piece<T>, f64)],
    found: &mut Vec<Candidate>,
) {
    let block = pieces[0].0.block;
    let shape = &frame.shapes[block];
    let at = |component: Col, value| {
        Candidate::around(value, |bounds| Decision::Component(block, component.index(), bounds))
    };
    // A caller's ray has any weight, so only its points need be whole.
    let mut totals = BTreeMap::new();
    for (piece, weight) in if shape.whole.is_some() { pieces } else { points } {
        for (component, value) in
            piece.components.iter().filter(|(component, _)| shape.is_whole(*component))
        {
            *totals.entry(component).or_insert(0.0) += weight * value;
        }
    }
    let before = found.len();
    let fractional = totals.iter().filter(|(_, total)| fractionality(**total) > 0.0);
    found.extend(fractional.map(|(&component, &total)| at(component, total)));
    if found.len() == before && shape.whole.is_none() {
        // The mean of several proposals may be whole without being a proposal.
        let is_mixed = |(component, total): &(&Col, &f64)| {
            points.iter().any(|(piece, weight)| {
                *weight > INTEGER && piece.components.get(**component) > **total + 0.5
            })
        };
        found.extend(
            totals
                .iter()
                .find(is_mixed)
                .map(|(&component, total)| at(component, total.round() + 0.5)),
        );
    }
}

/// For identical blocks: pairs of components that only one copy can have. Says whether there were any.
fn on_pairs<T>(frame: &Frame, points: &[(&Piece<T>, f64)], found: &mut Vec<Candidate>) -> bool {
    let Some((first, _)) = points.first() else { return false };
    let members = frame
        .quotas
        .iter()
        .flat_map(|quota| quota.members.iter().map(move |member| (quota, member)));
    let single = members.filter(|(quota, (block, _, entry))| {
        *block == first.block && quota.limit < 2.0 * entry - INTEGER
    });
    let mut totals: BTreeMap<usize, f64> = single.map(|(_, member)| (member.1, 0.0)).collect();
    let mut pairs = BTreeMap::new();
    for (piece, weight) in points {
        let held = piece.components.iter().map(|(component, _)| component.index());
        let held: Vec<_> = held.filter(|component| totals.contains_key(component)).collect();
        for (at, &one) in held.iter().enumerate() {
            *totals.entry(one).or_default() += weight;
            held[..at]
                .iter()
                .for_each(|&other| *pairs.entry([other, one]).or_insert(0.0) += weight);
        }
    }
    let before = found.len();
    for (pair, both) in pairs {
        let either = totals[&pair[0]].max(totals[&pair[1]]);
        if fractionality(both) > 0.0 && either > both + INTEGER {
            let decisions =
                [false, true].map(|together| Decision::Pair(first.block, pair, together));
            found.push(Candidate { decisions, fraction: both / either });
        }
    }
    found.len() > before
}
