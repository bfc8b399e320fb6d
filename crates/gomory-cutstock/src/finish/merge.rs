//! Recuts two patterns as one, and three as two, on the same rolls (Foerster and Wäscher 2000).
//! An allowed overrun is spent only here, where it saves a pattern.

use crate::instance::Instance;
use crate::pattern::{Cutting, Pattern, join};

/// Merging ends after this many steps, and this many more for each pattern.
const STEPS: (u64, u64) = (300_000, 2000);
/// What it costs to set up one group of patterns.
const STEPS_PER_GROUP: u64 = 60;
/// The most choices tried for one way of sharing out the rolls.
const CHOICES: u32 = 60;

struct Merger<'a> {
    instance: &'a Instance,
    is_allowed: &'a dyn Fn(&Pattern, u64) -> bool,
    /// The further pieces of each item that may still be cut.
    overrun: Vec<u64>,
    /// The items of the group in hand, each with the pieces that the group cuts.
    totals: Vec<(usize, u64)>,
    /// For each of those so far, its copies in the two new patterns.
    chosen: Vec<[u64; 2]>,
    choices_left: u32,
    steps: u64,
}

/// What one of the two new patterns may still take, and how often it is cut.
#[derive(Clone, Copy)]
struct Side {
    rolls: u64,
    room: u64,
    pieces: u64,
}

/// Makes only runs that `is_allowed` accepts.
pub(crate) fn reduce(
    instance: &Instance,
    cutting: &mut Cutting,
    overrun: Vec<u64>,
    is_allowed: &dyn Fn(&Pattern, u64) -> bool,
) {
    let allowed = STEPS.0 + STEPS.1 * cutting.len() as u64;
    let mut merger = Merger {
        instance,
        is_allowed,
        overrun,
        totals: Vec::new(),
        chosen: Vec::new(),
        choices_left: 0,
        steps: 0,
    };
    // Patterns that are seldom used merge most easily, so they come first.
    cutting.sort_by_key(|&(_, rolls)| rolls);
    for size in [2, 3] {
        let mut last = 1;
        while last < cutting.len() && merger.steps < allowed * (size as u64 - 1) / 2 {
            match merger.merge_with_earlier(cutting, last, size, allowed) {
                true => last = last.saturating_sub(2).max(1),
                false => last += 1,
            }
        }
    }
    join(cutting);
}

impl Merger<'_> {
    fn merge_with_earlier(
        &mut self,
        cutting: &mut Cutting,
        last: usize,
        size: usize,
        allowed: u64,
    ) -> bool {
        let bin = cutting[last].0.bin;
        let earlier: Vec<usize> = (0..last).filter(|&at| cutting[at].0.bin == bin).collect();
        for (rank, &second) in earlier.iter().enumerate() {
            let firsts = if size == 2 { &earlier[rank..=rank] } else { &earlier[..rank] };
            for &first in firsts {
                let group = &[last, second, first][..size];
                if self.steps > allowed {
                    return false;
                }
                if let Some(merged) = self.recut(cutting, group) {
                    group.iter().for_each(|&at| drop(cutting.remove(at)));
                    let at = last + 1 - size;
                    cutting.splice(at..at, merged);
                    return true;
                }
            }
        }
        false
    }

    /// The same rolls as `group` in one pattern fewer.
    fn recut(&mut self, cutting: &Cutting, group: &[usize]) -> Option<Cutting> {
        self.steps += STEPS_PER_GROUP;
        self.totals.clear();
        for (pattern, rolls) in group.iter().map(|&at| &cutting[at]) {
            for (item, count) in pattern.iter() {
                match self.totals.binary_search_by_key(&item, |total| total.0) {
                    Ok(at) => self.totals[at].1 += count * rolls,
                    Err(at) => self.totals.insert(at, (item, count * rolls)),
                }
            }
        }
        let (bin, rolls) =
            (cutting[group[0]].0.bin, group.iter().map(|&at| cutting[at].1).sum::<u64>());
        let side = |rolls| Side {
            rolls,
            room: self.instance.bins[bin].capacity,
            pieces: self.instance.max_pieces,
        };
        // The rarer pattern cannot be cut more often than the rarest item may be.
        let rarest = self
            .totals
            .iter()
            .map(|&(item, total)| total.saturating_add(self.overrun[item]))
            .min()?;
        let rare = if group.len() == 2 { 0..=0 } else { 1..=(rolls / 2).min(rarest).min(64) };
        let splits: Vec<[Side; 2]> = rare.map(|rare| [side(rolls - rare), side(rare)]).collect();
        let sides = splits.into_iter().find(|&sides| {
            self.chosen.clear();
            self.choices_left = CHOICES;
            self.share_out(sides)
                && self
                    .runs(bin, sides)
                    .iter()
                    .all(|(pattern, rolls)| (self.is_allowed)(pattern, *rolls))
        })?;
        for (&(item, total), copies) in self.totals.iter().zip(&self.chosen) {
            self.overrun[item] -= copies[0] * sides[0].rolls + copies[1] * sides[1].rolls - total;
        }
        Some(self.runs(bin, sides))
    }

    /// The patterns that were chosen, with their rolls.
    fn runs(&self, bin: usize, sides: [Side; 2]) -> Cutting {
        let pattern = |side: usize| {
            let counts = self.totals.iter().zip(&self.chosen);
            Pattern::new(bin, counts.map(|(total, copies)| (total.0, copies[side])))
        };
        (0..2)
            .map(|side| (pattern(side), sides[side].rolls))
            .filter(|(_, rolls)| *rolls > 0)
            .collect()
    }

    /// Shares the items not yet chosen between the two sides.
    fn share_out(&mut self, sides: [Side; 2]) -> bool {
        let Some(&(item, total)) = self.totals.get(self.chosen.len()) else { return true };
        let size = self.instance.sizes[item];
        let most = |side: Side| (side.room / size).min(side.pieces);
        for first in (0..=total.div_ceil(sides[0].rolls).min(most(sides[0]))).rev() {
            if self.choices_left == 0 {
                break;
            }
            (self.choices_left, self.steps) = (self.choices_left - 1, self.steps + 10);
            let rest = total.saturating_sub(first * sides[0].rolls);
            let second = rest.div_ceil(sides[1].rolls.max(1));
            let made = first * sides[0].rolls + second * sides[1].rolls;
            if made < total || second > most(sides[1]) {
                break;
            }
            if made - total <= self.overrun[item] {
                let less = |side: Side, count: u64| Side {
                    room: side.room - count * size,
                    pieces: side.pieces - count,
                    ..side
                };
                self.chosen.push([first, second]);
                if self.share_out([less(sides[0], first), less(sides[1], second)]) {
                    return true;
                }
                self.chosen.pop();
            }
        }
        false
    }
}
