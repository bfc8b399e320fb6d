//! A model's disjunctions as one kind of condition: while a binary column has a value, a row holds.

use gomory_core::{Bounds, Col, Disjunction, Method, Model, Monitor, Sense};
use gomory_pivot::{End, Simplex};

use crate::domain::{Domain, greatest_excess};
use crate::program::{Entries, Program, dot};

/// The most by which a row may be able to pass its side, if one linear row is to switch it.
const LARGEST_EXCESS: f64 = 1e7;
/// The share by which a bound on the objective or an excess is widened.
const MARGIN: f64 = 1e-7;
/// How often the rows that are switched on at a node may switch on others.
const MOST_PASSES: u32 = 4;

/// `entries·x ≤ upper`, while `switch` has `value`.
pub(super) struct Implication {
    pub(super) switch: Col,
    pub(super) value: bool,
    pub(super) entries: Entries,
    upper: f64,
    /// The disjunction that it comes from.
    pub(super) owner: usize,
    /// The most by which any solution of interest passes `upper`, as far as that is proven.
    most_excess: f64,
}

impl Implication {
    pub(super) fn is_on(&self, values: &[f64]) -> bool {
        (values[self.switch.index()] > 0.5) == self.value
    }

    pub(super) fn excess(&self, values: &[f64]) -> f64 {
        dot(&self.entries, values) - self.upper
    }

    /// Adds the row, which may be passed by `excess` while it is switched off.
    fn write(&self, excess: f64, model: &mut Model) {
        let excess = excess.max(0.0).ceil();
        let (a, upper) =
            if self.value { (excess, self.upper + excess) } else { (-excess, self.upper) };
        let switch = (a != 0.0).then_some((self.switch, a));
        model.add_row(Bounds::at_most(upper), self.entries.iter().copied().chain(switch));
    }
}

/// The model without its disjunctions, and with further binary columns after its own.
pub(super) struct Switched {
    base: Model,
    pub(super) implications: Vec<Implication>,
}

/// The integer program of one node.
pub(super) struct Written {
    pub(super) model: Model,
    /// Whether no implication had to be left out.
    pub(super) is_complete: bool,
}

impl Switched {
    pub(super) fn new(model: &Model) -> Self {
        let mut new = Self { base: model.clone(), implications: Vec::new() };
        new.base.clear_disjunctions();
        for (owner, (_, disjunction)) in model.disjunctions().enumerate() {
            match disjunction {
                Disjunction::Sos1(columns) => new.ordered_set(owner, columns, 1),
                Disjunction::Sos2(columns) => new.ordered_set(owner, columns, 2),
                Disjunction::Indicator { column, value, bounds, entries } => {
                    new.imply(owner, (*column, *value), entries.as_slice(), *bounds);
                }
                &Disjunction::SemiContinuous { column, bounds } => {
                    let switch = new.binary();
                    new.imply(owner, (switch, false), &[(column, 1.0)], Bounds::exactly(0.0));
                    new.imply(owner, (switch, true), &[(column, 1.0)], bounds);
                }
                // The check of each solution refuses what breaks a kind that is not known here.
                _ => {}
            }
        }
        new
    }

    fn binary(&mut self) -> Col {
        let col = self.base.add_column(0.0, Bounds::UNIT, []);
        self.base.set_integer(col, true);
        col
    }

    fn imply(
        &mut self,
        owner: usize,
        (switch, value): (Col, bool),
        row: &[(Col, f64)],
        sides: Bounds,
    ) {
        for (sign, upper) in [(1.0, sides.upper), (-1.0, -sides.lower)] {
            let terms = row.iter().filter(|entry| entry.1 != 0.0);
            let (entries, most_excess) =
                (terms.map(|&(col, a)| (col, sign * a)).collect(), f64::INFINITY);
            let implication = Implication { switch, value, entries, upper, owner, most_excess };
            self.implications.extend(upper.is_finite().then_some(implication));
        }
    }

    /// A window of `width` members slides along the set. One column for each place says whether
    /// the window has come that far, so that a branching halves the set (Beale and Tomlin 1970),
    /// and one for each member says whether it lies in the window.
    fn ordered_set(&mut self, owner: usize, members: &[Col], width: usize) {
        let reached = Vec::from_iter((width..members.len()).map(|_| self.binary()));
        for pair in reached.windows(2) {
            self.base.add_row(Bounds::at_least(0.0), [(pair[0], 1.0), (pair[1], -1.0)]);
        }
        for (at, &member) in members.iter().enumerate() {
            let (within, first) = (self.binary(), at.checked_sub(width).map(|it| reached[it]));
            let terms = first.map(|col| (col, -1.0)).into_iter().chain([(within, 1.0)]);
            let terms = terms.chain(reached.get(at).map(|&col| (col, 1.0)));
            self.base.add_row(Bounds::exactly(f64::from(first.is_none())), terms);
            self.imply(owner, (within, false), &[(member, 1.0)], Bounds::exactly(0.0));
        }
    }

    /// The values of `model`'s own columns, followed by the further ones that suit them best.
    pub(super) fn extend(model: &Model, values: &[f64]) -> Vec<f64> {
        let mut all = values.to_vec();
        for (_, disjunction) in model.disjunctions() {
            let (members, width) = match disjunction {
                Disjunction::Sos1(columns) => (columns, 1),
                Disjunction::Sos2(columns) => (columns, 2),
                Disjunction::SemiContinuous { column, bounds } => {
                    let value = values[column.index()];
                    all.push(f64::from(bounds.excess(value) < value.abs()));
                    continue;
                }
                _ => continue,
            };
            let size = |window: &[Col]| window.iter().map(|col| values[col.index()].abs()).sum();
            let sizes = members.windows(width).map(size).zip(0..);
            let place =
                sizes.max_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0)).map_or(0, |it| it.1);
            all.extend((width..members.len()).map(|at| f64::from(place > at - width)));
            all.extend(
                (0..members.len()).map(|at| f64::from((place..place + width).contains(&at))),
            );
        }
        all
    }

    /// A copy with one more row, which keeps the objective, as one to minimise, below `ceiling`.
    fn capped(model: &Model, ceiling: f64) -> Model {
        let (mut capped, sign) = (model.clone(), model.sense().sign());
        let upper = ceiling - sign * model.offset() + MARGIN * ceiling.abs().max(1.0);
        let costs = model.columns().map(|col| (col, sign * model.cost(col)));
        capped.add_row(Bounds::at_most(upper), costs.filter(|entry| entry.1 != 0.0));
        capped
    }

    /// Maximises over the relaxation each row for which the columns' bounds give no excess.
    pub(super) fn find_excesses(&mut self, ceiling: f64, monitor: &mut Monitor<'_>) {
        let mut model = Self::capped(&self.base, ceiling);
        let bounds = propagated(&model).unwrap_or_else(|| Program::new(&model).bounds.into_vec());
        model.set_sense(Sense::Maximize);
        model.set_offset(0.0);
        model.columns().for_each(|col| model.set_cost(col, 0.0));
        let Ok(mut simplex) = Simplex::new(&model) else { return };
        for it in &mut self.implications {
            it.most_excess =
                it.most_excess.min(greatest_excess(&it.entries, 1.0, it.upper, &bounds));
            if it.most_excess > LARGEST_EXCESS && monitor.check().is_ok() {
                it.entries.iter().for_each(|&(col, a)| simplex.set_cost(col, a));
                if simplex.solve(Method::Primal, monitor) == End::Optimal {
                    let most = simplex.bound();
                    it.most_excess = it.most_excess.min(most - it.upper + MARGIN * most.abs());
                }
                it.entries.iter().for_each(|&(col, _)| simplex.set_cost(col, 0.0));
            }
        }
    }

    /// The program in which some switches are set, unless it has no solution below `ceiling`.
    ///
    /// An implication with no proven excess is left out, or else given the one that is `assumed`.
    pub(super) fn write(
        &self,
        set: &[(Col, bool)],
        ceiling: f64,
        assumed: Option<f64>,
    ) -> Option<Written> {
        let mut model = self.base.clone();
        for &(switch, value) in set {
            model.set_column_bounds(switch, Bounds::exactly(value.into()));
        }
        let mut waiting = Vec::from_iter(&self.implications);
        let mut passes = if set.is_empty() { 1 } else { MOST_PASSES };
        let bounds = loop {
            passes -= 1;
            let (bounds, count) = (propagated(&Self::capped(&model, ceiling))?, waiting.len());
            waiting.retain(|it| {
                let Bounds { lower, upper } = bounds[it.switch.index()];
                if lower == upper {
                    model.set_column_bounds(it.switch, Bounds::exactly(lower));
                    if (lower > 0.5) == it.value {
                        it.write(0.0, &mut model);
                    }
                }
                lower < upper
            });
            if waiting.len() == count || passes == 0 {
                break bounds;
            }
        };
        let mut is_complete = true;
        for it in waiting {
            let excess = it.most_excess.min(greatest_excess(&it.entries, 1.0, it.upper, &bounds));
            match Some(excess).filter(|&excess| excess <= LARGEST_EXCESS).or(assumed) {
                Some(excess) => it.write(excess, &mut model),
                None => is_complete = false,
            }
        }
        Some(Written { model, is_complete })
    }
}

/// The bounds that the rows imply, or `None` if they leave no solution.
fn propagated(model: &Model) -> Option<Vec<Bounds>> {
    let program = Program::new(model);
    let mut domain = Domain::new(&program);
    (!program.is_empty() && domain.apply(&program, &[])).then(|| domain.bounds().to_vec())
}
