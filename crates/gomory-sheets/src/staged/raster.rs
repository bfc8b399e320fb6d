//! The places along one axis at which a cut can matter (Scheithauer and Terno 1996).

use crate::effort::Effort;

/// The most units along a side.
const MOST_UNITS: u64 = 1 << 16;

pub(super) struct Raster {
    /// Sizes are rounded down to multiples of this, which can only make more fit.
    pub(super) unit: u64,
    /// In units and ascending from 0: what is left of a side once pieces are cut from it, less what
    /// no pieces can use.
    pub(super) points: Vec<u64>,
    /// For each point, what it leaves of itself and of each later point.
    rests: Vec<Vec<u16>>,
}

impl Raster {
    /// The points of `sides` under pieces of these `lengths`, in a unit of at least `unit`.
    pub(super) fn new(lengths: &[u64], sides: &[u64], unit: u64, effort: &mut Effort) -> Self {
        let longest = sides.iter().copied().max().unwrap_or(0);
        let unit = unit.max(longest.div_ceil(MOST_UNITS));
        let cells = (longest / unit) as usize + 1;
        let mut is_sum = vec![false; cells];
        is_sum[0] = true;
        for length in lengths.iter().map(|length| (length / unit) as usize) {
            if !is_sum[length] {
                (length..cells).for_each(|at| is_sum[at] |= is_sum[at - length]);
                effort.spend(cells as u64);
            }
        }
        let mut floors = vec![0; cells];
        (1..cells).for_each(|at| floors[at] = if is_sum[at] { at } else { floors[at - 1] });
        let mut is_point = vec![false; cells];
        is_point[0] = true;
        for side in sides.iter().map(|side| (side / unit) as usize) {
            (0..=side)
                .filter(|&cut| is_sum[cut])
                .for_each(|cut| is_point[floors[side - cut]] = true);
            effort.spend(2 * cells as u64);
        }
        let points = (0..cells).filter(|&at| is_point[at]).map(|at| at as u64).collect();
        Self { unit, points, rests: Vec::new() }
    }

    /// Prepares [`rests`](Self::rests).
    pub(super) fn link(&mut self) {
        let points = &self.points;
        let rests = |cut: usize| {
            let mut rest = 0;
            let leaves = |&point: &u64| {
                while points.get(rest + 1).is_some_and(|&next| next + points[cut] <= point) {
                    rest += 1;
                }
                rest as u16
            };
            points[cut..].iter().map(leaves).collect()
        };
        self.rests = (0..points.len()).map(rests).collect();
    }

    /// The last point within so many units.
    pub(super) fn floor(&self, units: u64) -> usize {
        self.points.partition_point(|&point| point <= units) - 1
    }

    /// The point that a cut at point `cut` leaves of that point and of each later one.
    pub(super) fn rests(&self, cut: usize) -> &[u16] {
        &self.rests[cut]
    }
}
