//! One product in exact numbers: the hours of a lot, and the cheapest schedule at given prices.

use gomory_lotsize::{Labour, Product};

use crate::exact::{Rational, float};

/// The hours that a lot takes on one machine.
pub(super) struct Hours<'a> {
    labour: &'a Labour,
    /// Each `(setup, unit)`, if the labour is the least of some.
    ways: Vec<(Rational, Rational)>,
}

impl<'a> Hours<'a> {
    pub(super) fn new(labour: &'a Labour) -> Self {
        let ways = match *labour {
            Labour::Linear { setup, unit } | Labour::Batches { setup, unit, .. } => {
                vec![(setup, unit)]
            }
            Labour::Concave(ref ways) => ways.clone(),
            _ => Vec::new(),
        };
        Self {
            labour,
            ways: ways.into_iter().map(|(setup, unit)| (float(setup), float(unit))).collect(),
        }
    }

    /// The hours of a lot, if it is allowed.
    pub(super) fn of(&self, lot: &Rational) -> Option<Rational> {
        let linear = || self.ways.iter().map(|(setup, unit)| setup + unit * lot).min();
        match *self.labour {
            _ if lot.is_zero() => Some(Rational::ZERO),
            _ if *lot < Rational::ZERO || self.labour.is_whole() && !lot.denominator().is_one() => {
                None
            }
            Labour::Batches { size, batch, .. } => {
                Some(linear()? + float(batch) * (lot / Rational::from(size)).ceil())
            }
            Labour::Table(ref hours) => {
                hours.get(usize::try_from(lot.floor()).ok()? - 1)?.map(float)
            }
            _ => linear(),
        }
    }
}

/// A product of Manne's model.
pub(super) struct Exact<'a> {
    product: &'a Product,
    /// How much must have been made by the start, and by the end of each period.
    due: Vec<Rational>,
    /// The stock, summed over the periods, if nothing were made.
    held: Rational,
    hours: Hours<'a>,
    setup_cost: Rational,
    holding_cost: Rational,
}

impl<'a> Exact<'a> {
    pub(super) fn new(product: &'a Product) -> Self {
        let (mut stock, safety) = (float(product.opening_stock), float(product.safety_stock));
        let (mut due, mut held) = (vec![Rational::ZERO], Rational::ZERO);
        for &demand in &product.demand {
            stock -= float(demand);
            held += &stock;
            let lacking = (&safety - &stock).max(Rational::ZERO);
            due.push(if product.labour.is_whole() { lacking.ceil().into() } else { lacking });
        }
        let (setup_cost, holding_cost) = (float(product.setup_cost), float(product.holding_cost));
        Self { product, due, held, hours: Hours::new(&product.labour), setup_cost, holding_cost }
    }

    /// The cost of setting up for a lot in period `t`, and of holding it to the end.
    fn lot_cost(&self, t: usize, lot: &Rational) -> Rational {
        let periods = Rational::from(self.product.demand.len() - t);
        if lot.is_zero() {
            Rational::ZERO
        } else {
            &self.setup_cost + &self.holding_cost * lot * periods
        }
    }

    /// The least of hours times `prices`, and of the cost too if `with_costs`, over the schedules
    /// for as many periods as there are prices.
    pub(super) fn cheapest(&self, prices: &[Rational], with_costs: bool) -> Option<Rational> {
        let due = &self.due[..=prices.len()];
        let value = |t: usize, lot: &Rational| {
            let hours = self.hours.of(lot)? * &prices[t];
            Some(if with_costs { hours + self.lot_cost(t, lot) } else { hours })
        };
        let least = if self.product.labour.is_whole() {
            self.by_units(due, value)
        } else {
            by_runs(due, value)
        }?;
        Some(if with_costs { least + &self.holding_cost * &self.held } else { least })
    }

    /// The paper's (20), over the units made so far. More than the total counts as the total.
    fn by_units(
        &self,
        due: &[Rational],
        value: impl Fn(usize, &Rational) -> Option<Rational>,
    ) -> Option<Rational> {
        let due: Vec<usize> =
            due.iter().map(|due| due.floor().try_into().ok()).collect::<Option<_>>()?;
        let total = due[due.len() - 1];
        let largest =
            if let Labour::Table(hours) = &self.product.labour { hours.len() } else { total };
        let mut best = vec![Some(Rational::ZERO)];
        for (t, &least) in due[1..].iter().enumerate() {
            let mut next: Vec<Option<Rational>> = vec![None; total + 1];
            for (lot, value) in (0..=largest).filter_map(|lot| Some((lot, value(t, &lot.into())?)))
            {
                for (made, before) in best.iter().enumerate().skip(least.saturating_sub(lot)) {
                    let (sum, after) = (
                        before.as_ref().map(|before| before + &value),
                        &mut next[total.min(made + lot)],
                    );
                    *after = after.take().into_iter().chain(sum).min();
                }
            }
            best = next;
        }
        best.pop()?
    }
}

/// With concave costs, each lot of some best schedule is the demand of a run of periods.
fn by_runs(
    due: &[Rational],
    value: impl Fn(usize, &Rational) -> Option<Rational>,
) -> Option<Rational> {
    let mut best = vec![Rational::ZERO];
    for end in 1..due.len() {
        best.push(
            (0..end).filter_map(|t| Some(value(t, &(&due[end] - &due[t]))? + &best[t])).min()?,
        );
    }
    best.pop()
}
