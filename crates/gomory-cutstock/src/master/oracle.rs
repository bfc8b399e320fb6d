//! Step A: the patterns worth more than their roll, from one knapsack table for all bins.

use gomory_branch_price::{Pricing, Rows};
use gomory_core::tolerance::ORACLE;
use gomory_core::{Clock, Prices, Search};
use gomory_knapsack::pricing::{Item, Pricer, Query, Rules};
use gomory_master::Offer;

use super::layout::Layout;
use super::rules::SideRules;
use super::{Residual, SubsetRow};
use crate::instance::Instance;
use crate::pattern::Pattern;

/// The most patterns from one call, for all bins together.
const MOST_PATTERNS: usize = 1000;
/// The most patterns from one call that hold the same length.
const MOST_USES: u32 = 4;
/// Beyond this capacity the cheap table is tried before the exact one.
const LONG_TABLE: u64 = 16_000;
/// One search for proper patterns opens about a thousand times this many branches at most.
const MOST_POLLS: u64 = 200;

/// Which patterns are priced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Patterns {
    /// Any that fit, as in the paper.
    Any,
    /// The same, but only the best one for each bin.
    Best,
    /// Those that hold no more than is needed, as far as the cheap table finds them.
    Likely,
    /// All that hold no more than is needed, and waste no more than the residual allows.
    Proper,
}

pub(super) struct Oracle<'a> {
    pub(super) instance: &'a Instance,
    pub(super) residual: &'a Residual,
    pub(super) pricer: &'a mut Pricer,
    pub(super) patterns: Patterns,
    /// Sizes are rounded up to multiples of this, and capacities down.
    pub(super) grain: u64,
    pub(super) clock: Clock,
}

impl Oracle<'_> {
    fn max_pieces(&self) -> Option<u64> {
        Some(self.instance.max_pieces).filter(|&limit| limit != u64::MAX)
    }
}

impl Pricing<Pattern, SubsetRow> for Oracle<'_> {
    fn price(&mut self, prices: Prices<'_>, rows: &Rows<SubsetRow>, offer: &mut Offer<Pattern>) {
        let (instance, residual, max_pieces) = (self.instance, self.residual, self.max_pieces());
        let layout = Layout::of(instance, rows);
        let mut rules = SideRules::new(residual, rows, prices.as_slice(), max_pieces, &self.clock);
        let is_unlimited = matches!(self.patterns, Patterns::Any | Patterns::Best);
        let items = (0..residual.sizes.len()).map(|item| {
            let copies = if is_unlimited { u64::MAX } else { residual.most_copies(item) };
            Item::new(residual.sizes[item].div_ceil(self.grain), prices[layout.item(item)].max(0.0))
                .copies(copies)
        });
        self.pricer.set_max_pieces(max_pieces);
        self.pricer.set_max_waste(residual.max_waste);
        self.pricer.set_clock(self.clock.clone());
        let is_loose = match self.patterns {
            Patterns::Likely => true,
            Patterns::Any => !offer.is_thorough(),
            Patterns::Proper => {
                !offer.is_thorough()
                    && rules.is_empty()
                    && residual.max_waste.is_none()
                    && instance.capacity() > LONG_TABLE
            }
            Patterns::Best => false,
        };
        // A search that is cut short leaves a weaker bound, which branching can make up for.
        if !is_unlimited {
            rules.polls_left = MOST_POLLS;
        }
        if is_loose {
            self.pricer.load_loosely(items, instance.capacity() / self.grain);
        } else {
            self.pricer.load(items, instance.capacity() / self.grain);
        }
        // Under rules the table's bound is loose, so all that is found must be worth entering.
        let margin =
            if rules.is_empty() && max_pieces.is_none() { 0.1 * ORACLE } else { 1.01 * ORACLE };
        let most = if self.patterns == Patterns::Best {
            1
        } else {
            MOST_PATTERNS.div_ceil(instance.bins.len().max(1))
        };
        for (at, bin) in instance.bins.iter().enumerate() {
            let rent = layout.bin(at).map_or(0.0, |row| prices[row]);
            // A rent below zero on unlimited rolls is round-off, which no bound may count on.
            let rent = if residual.rolls[at].1 == u64::MAX { rent.max(0.0) } else { rent };
            let due = prices.cost_weight() * bin.cost as f64 / instance.cost_unit() - rent;
            let query = Query::new(bin.capacity / self.grain, due + margin)
                .max_patterns(most)
                .max_uses(MOST_USES);
            let ceiling = self.pricer.search(&query, &mut rules).max(0.0) - due;
            for found in self.pricer.patterns() {
                offer.push(at, layout.column(Pattern { bin: at, counts: found.counts().into() }));
            }
            // Branching can demand so many rolls of a bin that even an empty one gains.
            if due < 0.0 {
                offer.push(at, layout.column(Pattern::new(at, [])));
            }
            offer.searched(at, Search::Bounded(ceiling));
        }
    }
}
