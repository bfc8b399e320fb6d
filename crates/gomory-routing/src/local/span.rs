//! The times of a sequence of places, in a form that joins in constant time.

use crate::Place;
use crate::problem::UNLIMITED;

/// The summary of Vidal, Crainic, Gendreau and Prins (2013). A vehicle that is late goes back in
/// time to the due time, and the sum of these steps measures how far the sequence is from feasible.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    /// The least time from first start to last departure, with waiting.
    pub(super) duration: i64,
    /// The least time warp.
    pub(super) warp: i64,
    /// The first and the last start that give these two.
    pub(super) earliest: i64,
    pub(super) latest: i64,
}

impl Span {
    pub(super) fn of(place: &Place) -> Self {
        let latest = place.due.unwrap_or(UNLIMITED);
        Self { duration: place.service, warp: 0, earliest: place.ready, latest }
    }

    /// This sequence, a leg that takes `travel`, and the next.
    #[inline(always)]
    pub(super) fn then(self, travel: i64, next: Self) -> Self {
        let reach = self.duration - self.warp + travel;
        let (wait, warp) =
            (next.earliest - reach - self.latest, self.earliest + reach - next.latest);
        let (wait, warp) = (positive(wait), positive(warp));
        let (earliest, latest) = (next.earliest - reach, next.latest - reach);
        Self {
            duration: self.duration + travel + wait + next.duration,
            warp: self.warp + warp + next.warp,
            earliest: self.earliest + positive(earliest - self.earliest) - wait,
            latest: self.latest - positive(self.latest - latest) + warp,
        }
    }
}

#[inline(always)]
pub(super) fn positive(value: i64) -> i64 {
    if value > 0 { value } else { 0 }
}
