//! Rearranges a plan at no cost: offcuts first, and the waste in one large leftover.

use std::cmp::Reverse;

use crate::beam::Beam;
use crate::effort::Effort;
use crate::greedy::{self, Shelves};
use crate::instance::{Bin, Instance, MANY_STAGES, X, Y, area};
use crate::pattern::{self, Cutting, Draft, Pattern};
use crate::ruin;
use crate::tree::Tree;

const BEAM_WIDTH: usize = 8;
/// The share of the effort that one attempt at a larger leftover gets.
const ATTEMPTS: u64 = 10;
/// The first and the least growth of the leftover that is tried, as shares of the sheet.
const FIRST_GROWTH: f64 = 0.12;
const LEAST_GROWTH: f64 = 0.002;

pub(crate) fn tidy(instance: &Instance, plan: Cutting, effort: &mut Effort) -> Cutting {
    let is_on_hand = |bin: &Bin| bin.is_offcut && bin.cost == 0;
    let plan = fill_unused(instance, plan, is_on_hand, effort);
    let gathered = gather(instance, plan.clone(), effort);
    let gathered = fill_unused(instance, gathered, is_on_hand, effort);
    let on_new = |plan: &Cutting| -> Cutting {
        plan.iter().filter(|it| !is_on_hand(&instance.bins[it.0.bin])).cloned().collect()
    };
    let rank = |plan: &Cutting| {
        let new = on_new(plan);
        let sheets: u64 = new.iter().map(|it| it.1).sum();
        let leftover = largest_leftover(instance, if sheets > 0 { &new } else { plan });
        (pattern::cost(instance, plan), sheets, -leftover)
    };
    if rank(&gathered) < rank(&plan) { gathered } else { plan }
}

/// Moves pieces from the other sheets to the unused ones that `is_first` accepts, until none fits.
/// The emptiest sheets give theirs first.
pub(crate) fn fill_unused(
    instance: &Instance,
    plan: Cutting,
    is_first: impl Fn(&Bin) -> bool,
    effort: &mut Effort,
) -> Cutting {
    if !instance.bins.iter().any(&is_first) {
        return plan;
    }
    let (first, mut others): (Cutting, Cutting) =
        plan.into_iter().partition(|(pattern, _)| is_first(&instance.bins[pattern.bin]));
    let mut draft = Draft::of(instance, &first);
    let supplies = instance.bins.iter().zip(&mut draft.supplies);
    supplies.filter(|(bin, _)| !is_first(bin)).for_each(|(_, supply)| *supply = 0);
    let (areas, mut beam, mut shelves) =
        (instance.areas(), Beam::default(), Shelves::new(instance));
    greedy::extend(instance, &mut draft, &areas, |bin, demands| {
        let plain = shelves.fill(bin, demands);
        if effort.is_over() {
            return Some(plain);
        }
        let found = beam.search(instance, bin, (&areas, demands), (BEAM_WIDTH, 1), effort);
        found.into_iter().chain([plain]).max_by(|a, b| a.value(&areas).total_cmp(&b.value(&areas)))
    });
    others.sort_by_cached_key(|(pattern, _)| Reverse(pattern.area(instance).to_bits()));
    draft.cutting.extend(others);
    Draft::of(instance, &draft.cutting).cutting
}

/// The area of a pattern's sheet that its pieces leave.
fn spare(instance: &Instance, pattern: &Pattern) -> f64 {
    area(instance.bins[pattern.bin].size) - pattern.area(instance)
}

/// The area of the largest leftover of the patterns that are small enough to search.
fn largest_leftover(instance: &Instance, plan: &Cutting) -> f64 {
    let patterns = plan.iter().map(|it| &it.0).filter(|it| it.pieces() <= ruin::MOST_PIECES);
    patterns.fold(0.0, |largest, pattern| match spare(instance, pattern) > largest {
        true => largest.max(Tree::leftover(instance, pattern)),
        false => largest,
    })
}

/// Squeezes the sheet with the most spare area, by less each time that this fails.
fn gather(instance: &Instance, mut plan: Cutting, effort: &mut Effort) -> Cutting {
    let (mut growth, steps) = (FIRST_GROWTH, effort.left() / ATTEMPTS);
    let has_new = plan.iter().any(|(pattern, _)| !instance.bins[pattern.bin].is_offcut);
    while growth >= LEAST_GROWTH && !effort.is_over() {
        let size = |at: usize| instance.bins[plan[at].0.bin].size;
        let spare = |at: usize| spare(instance, &plan[at].0);
        let sheets =
            (0..plan.len()).filter(|&at| instance.bins[plan[at].0.bin].is_offcut != has_new);
        let Some(at) = sheets.max_by(|&a, &b| spare(a).total_cmp(&spare(b))) else { break };
        if plan[at].0.pieces() > ruin::MOST_PIECES {
            break;
        }
        let now = Tree::leftover(instance, &plan[at].0);
        let all_spare: f64 = (0..plan.len()).map(|at| spare(at) * plan[at].1 as f64).sum();
        let goal = (now + growth * area(size(at))).min(area(size(at)));
        // Only with any number of stages does a crosscut come first for certain.
        let axes = if instance.stages == MANY_STAGES { &[Y, X][..] } else { &[Y] };
        let better = axes.iter().filter(|_| goal <= all_spare && goal > now).find_map(|&axis| {
            let mut room = size(at);
            room[axis] = room[axis].saturating_sub((goal / room[1 - axis] as f64).ceil() as u64);
            let steps = steps / axes.len() as u64;
            effort.within(steps, |effort| ruin::confine(instance, &plan, at, room, effort))
        });
        match better {
            Some(better) => plan = better,
            None => growth /= 2.0,
        }
        effort.spend(1000 + 100 * plan.len() as u64);
    }
    plan
}
