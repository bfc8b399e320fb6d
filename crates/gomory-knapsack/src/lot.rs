//! Items as the solvers see them, and the greedy packing that solves the linear relaxation.

use std::cmp::Ordering;

/// The largest capacity, and the largest value of a relaxation, that is solved.
///
/// A state may be three times over capacity before it is dropped, and must still fit an `i64`.
pub(crate) const LARGEST: i64 = 1 << 60;

/// Copies of one item. Value and weight are positive, and all the copies fit together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lot {
    pub value: i64,
    pub weight: i64,
    pub copies: i64,
    /// The position in the caller's list.
    pub item: usize,
}

impl Lot {
    pub(crate) fn rate(&self) -> Rate {
        Rate { value: self.value, weight: self.weight }
    }

    /// Most value for a unit of weight first.
    ///
    /// Ties go by a hash of the weight. Equal items then lie together, ready to merge, while a
    /// subset-sum problem meets weights of all sizes early, which fills the capacity sooner.
    #[inline]
    pub(crate) fn by_rate(&self, other: &Self) -> Ordering {
        let scrambled = |lot: &Self| (lot.weight as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        wide(other.value, self.weight)
            .cmp(&wide(self.value, other.weight))
            .then_with(|| scrambled(self).cmp(&scrambled(other)))
    }
}

/// An exact product.
#[inline]
pub(crate) fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// A price of capacity, as the fraction `value / weight`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rate {
    pub value: i64,
    pub weight: i64,
}

impl Rate {
    pub(crate) const ZERO: Self = Self { value: 0, weight: 1 };
    pub(crate) const INFINITE: Self = Self { value: 1, weight: 0 };

    /// `value` less the price of `weight`, times this rate's denominator.
    #[inline]
    pub(crate) fn surplus(self, value: i64, weight: i64) -> i128 {
        wide(value, self.weight) - wide(weight, self.value)
    }

    /// The whole part of a quantity that was multiplied by this rate's denominator.
    pub(crate) fn floor(self, scaled: i128) -> i128 {
        scaled.div_euclid(self.weight.into())
    }
}

/// The packing that takes items in order of rate up to the first that does not fit.
///
/// With a fraction of that *break item* it solves the linear relaxation (Dantzig 1957).
#[derive(Clone, Debug)]
pub(crate) struct Greedy {
    /// The number of lots that are packed in full.
    pub full: usize,
    /// The copies packed of the next lot.
    pub part: i64,
    /// The break item's rate; zero if everything fits.
    pub rate: Rate,
    pub value: i128,
    pub weight: i64,
    pub count: i64,
    /// Positions at which the lots are partitioned by rate, from the outside in.
    pub cuts: Vec<usize>,
}

impl Greedy {
    /// Finds the break item in linear time by repeated partitioning (Balas and Zemel 1980).
    pub(crate) fn new(lots: &mut [Lot], capacity: i64) -> Self {
        let (mut low, mut high, mut room) = (0, lots.len(), capacity);
        let mut cuts = vec![low, high];
        while high - low > 1 {
            let middle = low.midpoint(high);
            lots[low..high].select_nth_unstable_by(middle - low, Lot::by_rate);
            let load: i128 =
                lots[low..middle].iter().map(|l| i128::from(l.weight * l.copies)).sum();
            if load <= room.into() {
                room -= load as i64;
                low = middle;
            } else {
                high = middle;
            }
            cuts.push(middle);
        }
        let mut greedy = Self {
            full: low,
            part: 0,
            rate: Rate::ZERO,
            value: lots[..low].iter().map(|lot| wide(lot.value, lot.copies)).sum(),
            weight: capacity - room,
            count: lots[..low].iter().map(|lot| lot.copies).sum(),
            cuts,
        };
        if let Some(lot) = lots.get(low) {
            let copies = lot.copies.min(room / lot.weight);
            greedy.value += wide(lot.value, copies);
            greedy.weight += lot.weight * copies;
            greedy.count += copies;
            if copies == lot.copies {
                greedy.full += 1;
            } else {
                (greedy.part, greedy.rate) = (copies, lot.rate());
            }
        }
        greedy
    }

    /// The relaxation's value, rounded down.
    pub(crate) fn bound(&self, capacity: i64) -> i128 {
        self.value + self.rate.floor(wide(capacity - self.weight, self.rate.value))
    }

    /// The relaxation's value times the denominator of its rate. The bound must fit an `i64`.
    pub(crate) fn scaled_bound(&self, capacity: i64) -> i128 {
        self.rate.surplus(self.value as i64, self.weight - capacity)
    }
}
