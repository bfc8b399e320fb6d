//! Packs loose pieces into given rolls by exchanges, guided by weights.
//!
//! Each piece has a weight, at first its size. A roll swaps up to two of its pieces for up to two
//! loose ones whenever that adds weight to it. When no roll can, the pieces that are still loose
//! grow heavier, so that the awkward ones push their way in and easier ones come out. The moves are
//! those of Buljubašić and Vasquez (2016); the weights take the place of their tabu list.

use fastrand::Rng;

const NONE: u32 = u32::MAX;
/// A loose piece gains up to this share of its size at a time.
const GROWTH: f64 = 0.05;
/// Pairs are formed among at most this many pieces.
const PAIRED: usize = 24;

/// One roll and the pieces on it.
#[derive(Clone, Debug)]
pub(super) struct Roll {
    pub(super) bin: usize,
    pub(super) room: u64,
    pub(super) pieces: Vec<u32>,
}

/// None, one or two pieces, by their positions in a list.
#[derive(Clone, Copy, Debug)]
struct Bunch {
    size: u64,
    weight: f64,
    at: [u32; 2],
}

impl Bunch {
    const EMPTY: Self = Self { size: 0, weight: 0.0, at: [NONE; 2] };

    fn len(&self) -> u64 {
        u64::from(self.at[0] != NONE) + u64::from(self.at[1] != NONE)
    }

    /// Moves its pieces out of `list`. The later position comes first, so neither is disturbed.
    fn take_from(&self, list: &mut Vec<u32>) -> [u32; 2] {
        self.at.map(|at| if at == NONE { NONE } else { list.swap_remove(at as usize) })
    }
}

#[derive(Debug)]
pub(super) struct Packing {
    /// The size of each piece.
    pub(super) sizes: Vec<u64>,
    pub(super) rolls: Vec<Roll>,
    pub(super) loose: Vec<u32>,
    pub(super) max_pieces: u64,
    weights: Vec<f64>,
    /// The loose bunches of one piece, and of one or two, that no smaller bunch outweighs.
    offers: [Vec<Bunch>; 2],
}

impl Packing {
    pub(super) fn new(sizes: Vec<u64>, rolls: Vec<Roll>, max_pieces: u64) -> Self {
        let offers = Default::default();
        Self { sizes, rolls, loose: Vec::new(), max_pieces, weights: Vec::new(), offers }
    }

    /// Tries to place every loose piece, counting `steps` down. Says whether it did.
    pub(super) fn place_all(&mut self, steps: &mut i64, rng: &mut Rng) -> bool {
        self.weights.clear();
        self.weights.extend(self.sizes.iter().map(|&size| size as f64));
        let count = self.rolls.len();

        let (mut next, mut unchanged) = (0, 0);
        *steps -= self.list_offers();
        while !self.loose.is_empty() && *steps > 0 && count > 0 {
            if unchanged == count {
                for &piece in &self.loose {
                    self.weights[piece as usize] +=
                        GROWTH * rng.f64() * self.sizes[piece as usize] as f64;
                }
                (next, unchanged) = (rng.usize(..count), 0);
                *steps -= self.list_offers();
            }
            let held = self.rolls[next].pieces.len().min(PAIRED) as i64;
            *steps -= 10 + 3 * held * (held + 1);
            if let Some((out, into)) = self.best_exchange(&self.rolls[next]) {
                let roll = &mut self.rolls[next];
                let (leaving, coming) =
                    (out.take_from(&mut roll.pieces), into.take_from(&mut self.loose));
                roll.pieces.extend(coming.into_iter().filter(|&piece| piece != NONE));
                self.loose.extend(leaving.into_iter().filter(|&piece| piece != NONE));
                roll.room = roll.room + out.size - into.size;
                *steps -= self.list_offers();
                unchanged = 0;
            } else {
                unchanged += 1;
                next = if next + 1 == count { 0 } else { next + 1 };
            }
        }
        self.loose.is_empty()
    }

    /// Calls `visit` on each bunch of one or two of `pieces`.
    #[inline(always)]
    fn bunches(&self, pieces: &[u32], mut visit: impl FnMut(Bunch)) {
        for (at, &piece) in pieces.iter().enumerate() {
            let (size, weight) = (self.sizes[piece as usize], self.weights[piece as usize]);
            visit(Bunch { size, weight, at: [at as u32, NONE] });
            if at < PAIRED {
                for (before, &other) in pieces[..at].iter().enumerate() {
                    visit(Bunch {
                        size: size + self.sizes[other as usize],
                        weight: weight + self.weights[other as usize],
                        at: [at as u32, before as u32],
                    });
                }
            }
        }
    }

    /// Returns the steps taken.
    fn list_offers(&mut self) -> i64 {
        let [mut singles, mut all] = std::mem::take(&mut self.offers);
        all.clear();
        self.bunches(&self.loose, |bunch| all.push(bunch));
        all.sort_unstable_by_key(|bunch| (bunch.size, bunch.at));
        let steps = 20 * all.len() as i64;
        singles.clear();
        if self.max_pieces != u64::MAX {
            singles.extend(all.iter().filter(|bunch| bunch.len() == 1));
        }
        for list in [&mut singles, &mut all] {
            list.dedup_by(|later, kept| later.weight <= kept.weight);
        }
        self.offers = [singles, all];
        steps
    }

    /// The bunch to take off `roll` and the one to put on that add most weight, if any do.
    fn best_exchange(&self, roll: &Roll) -> Option<(Bunch, Bunch)> {
        let spare = self.max_pieces - roll.pieces.len() as u64;
        let (mut most, mut best) = (0.0, None);
        let mut consider = |out: Bunch| {
            let offers = match spare.min(2) + out.len() {
                0 => return,
                1 if self.max_pieces != u64::MAX => &self.offers[0],
                _ => &self.offers[1],
            };
            let fitting = offers.partition_point(|into| into.size <= roll.room + out.size);
            if let Some(into) = offers[..fitting].last()
                && into.weight - out.weight > most
            {
                (most, best) = (into.weight - out.weight, Some((out, *into)));
            }
        };
        consider(Bunch::EMPTY);
        self.bunches(&roll.pieces, consider);
        best
    }
}
