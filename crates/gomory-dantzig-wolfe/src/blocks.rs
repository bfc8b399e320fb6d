//! What the engine asks of the blocks, whoever prices them.

use std::ops::Range;
use std::rc::Rc;

use gomory_core::{Clock, Prices, Search};

use crate::error::Error;
use crate::frame::{Piece, Plan, State};
use crate::rules::Rules;

/// What one round of pricing found, case by case.
pub(crate) struct Findings<T> {
    pub(crate) pieces: Vec<Rc<Piece<T>>>,
    /// How each case was searched, and which pieces are its own.
    pub(crate) cases: Vec<(Search, Range<usize>)>,
}

/// What is asked of the blocks in one round.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    /// Of the linking rows.
    pub(crate) prices: Prices<'a>,
    /// For each case, the gain that a point must exceed to improve the master.
    pub(crate) thresholds: &'a [f64],
    pub(crate) is_thorough: bool,
    pub(crate) clock: &'a Clock,
}

/// The pricers of all blocks.
pub(crate) trait Blocks {
    type Payload;

    /// Sets the cases of each block: the rules under each of which it is priced from now on.
    fn restrict(&mut self, cases: &[Vec<Rc<Rules>>], clock: &Clock);

    /// Prices every case in order.
    fn price(
        &mut self,
        question: Question<'_>,
        found: &mut Findings<Self::Payload>,
    ) -> Result<(), Error>;

    /// For each component of each block that can tell, the least gain lost by making it 0, and 1.
    fn probe(&mut self, _prices: Prices<'_>, _clock: &Clock) -> Vec<Vec<[f64; 2]>> {
        Vec::new()
    }

    /// The solution that a nearly whole plan stands for, if it passes the check on the original
    /// problem. Its objective may differ.
    fn accept(
        &self,
        plan: Plan<Self::Payload>,
        clock: &Clock,
    ) -> Result<Option<Plan<Self::Payload>>, Error>;

    /// Whether a ray of the master passes the check on the original problem.
    fn is_endless(&self, ray: &Plan<Self::Payload>) -> bool;

    /// Told now and then, and at the end, where the solve stands.
    fn keep(&self, _state: &State<Self::Payload>, _is_last: bool) {}
}
