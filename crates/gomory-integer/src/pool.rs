//! The cuts and lazy rows found so far, in use or not, and the choice among them.

use std::hash::{Hash, Hasher};

use gomory_core::{Bounds, Col, IdVec, tolerance};
use rustc_hash::{FxHashMap, FxHasher};

use crate::program::{Entries, dot};

/// The relative violation of a lazy row that is accepted at once.
pub(crate) const LAZY_TOLERANCE: f64 = 1e-9;
/// The least distance by which a cut must pass the point.
const LEAST_EFFICACY: f64 = 1e-5;
/// The cosine above which two cuts are too alike for one round.
const PARALLEL: f64 = 0.5;
/// The entries that one round may add, for each column.
const ROUND_ENTRIES: usize = 4;
/// The number of looks at a row without use after which it is forgotten.
const RETIREMENT: u32 = 30;

/// The row `entries·x ≤ upper`, which every solution of interest satisfies.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inequality {
    pub(crate) entries: Entries,
    pub(crate) upper: f64,
    /// The number of which its activity is always a multiple, or zero.
    pub(crate) step: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(crate) row: Inequality,
    norm: f64,
    key: u64,
    /// Whether it came from the caller's oracle, whose rows are not thinned out.
    pub(crate) from_oracle: bool,
    pub(crate) in_use: bool,
    /// Whether it has ever been in use.
    pub(crate) counted: bool,
    /// For how many looks it has been of no use, in the relaxation or out of it.
    pub(crate) idle: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    members: FxHashMap<u64, Member>,
    /// The keys of the members, oldest first.
    keys: Vec<u64>,
}

impl Pool {
    pub(crate) fn get(&self, key: u64) -> Option<&Member> {
        self.members.get(&key)
    }

    pub(crate) fn get_mut(&mut self, key: u64) -> Option<&mut Member> {
        self.members.get_mut(&key)
    }

    /// Keeps a row, whose entries are in order, unless an equal one is there. Returns its key.
    pub(crate) fn insert(&mut self, row: Inequality, from_oracle: bool) -> u64 {
        let norm = row.entries.iter().map(|(_, a)| a * a).sum::<f64>().sqrt().max(1e-30);
        let mut hasher = FxHasher::default();
        // Our own cuts are equal if they agree to single precision: losing one does no harm.
        let digits =
            |a: f64| if from_oracle { a.to_bits() } else { ((a / norm) as f32).to_bits().into() };
        // The hash carries nothing down from the high bits, where round numbers differ.
        let digits = |a: f64| digits(a) ^ (digits(a) >> 40);
        row.entries.iter().for_each(|&(col, a)| (col, digits(a)).hash(&mut hasher));
        digits(row.upper).hash(&mut hasher);
        let mut key = hasher.finish();
        let differs =
            |other: &Member| other.row.entries != row.entries || other.row.upper != row.upper;
        while from_oracle && self.members.get(&key).is_some_and(differs) {
            key = key.wrapping_add(1);
        }
        self.members.entry(key).or_insert_with(|| {
            self.keys.push(key);
            Member { row, norm, key, from_oracle, in_use: false, counted: false, idle: 0 }
        });
        key
    }

    /// Chooses up to `most` idle rows that cut `point` off: the deepest first, and then only such as
    /// are far from parallel to those chosen. Rows that are passed over grow older.
    pub(crate) fn select(&mut self, point: &[f64], bounds: &[Bounds], most: usize) -> Vec<u64> {
        let mut ranked = Vec::new();
        self.keys.retain(|key| {
            let Some(member) = self.members.get_mut(key).filter(|member| !member.in_use) else {
                return true;
            };
            member.idle += if member.counted || member.from_oracle { 1 } else { RETIREMENT / 3 };
            if let Some(score) = member.score(point, bounds) {
                ranked.push((score, *key));
            } else if member.idle > RETIREMENT * if member.counted { 10 } else { 1 } {
                return self.members.remove(key).is_none();
            }
            true
        });
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut chosen: Vec<&Member> = Vec::new();
        let mut dense =
            IdVec::<Col, f64>::from(vec![0.0; if ranked.len() > 1 { point.len() } else { 0 }]);

        let mut entries_left = (ROUND_ENTRIES * point.len() + 1000) as isize;
        for member in ranked.iter().take(4 * most).map(|(_, key)| &self.members[key]) {
            if !member.from_oracle && !chosen.is_empty() {
                if chosen.len() >= most || entries_left < 0 {
                    continue;
                }
                member.row.entries.iter().for_each(|&(col, a)| dense[col] = a / member.norm);
                let alike =
                    |other: &&Member| dot(&other.row.entries, &dense) > PARALLEL * other.norm;
                let redundant = chosen.iter().any(alike);
                member.row.entries.iter().for_each(|&(col, _)| dense[col] = 0.0);
                if redundant {
                    continue;
                }
            }
            entries_left -= member.row.entries.len() as isize;
            chosen.push(member);
        }
        chosen.iter().map(|member| member.key).collect()
    }
}

impl Member {
    /// How good a cut this is at `point`, if it is one: its depth among the columns that are free
    /// to mend it, with a discount for their number.
    fn score(&self, point: &[f64], bounds: &[Bounds]) -> Option<f64> {
        let violation = dot(&self.row.entries, point) - self.row.upper;
        if self.from_oracle {
            return (violation > LAZY_TOLERANCE * self.row.upper.abs().max(1.0))
                .then(|| violation / self.norm);
        }
        if violation <= LEAST_EFFICACY * self.norm {
            return None;
        }
        let (mut squares, mut count) = (0.0, 0.0_f64);
        for &(col, a) in &self.row.entries {
            let (x, bounds) = (point[col.index()], bounds[col.index()]);
            if if a > 0.0 { x - bounds.lower } else { bounds.upper - x } > tolerance::INTEGER {
                squares += a * a;
                count += 1.0;
            }
        }
        Some(violation / (squares.sqrt() * count.sqrt()).max(1e-9))
    }
}
