//! A small set of rows and bounds that cannot hold together.
//!
//! The deletion filter of Chinneck and Dravnieks (1991), begun on the support of a Farkas proof:
//! each member is dropped in turn, and stays out if the rest is still infeasible. Each new proof
//! also discards every member that it does not use.

use gomory_core::{Bounds, Col, Farkas, Method, Model, Monitor, Outcome, Row, check};
use gomory_pivot::Simplex;

use crate::engine::{solve_checked, submodel};
use crate::{Error, Options, solve_with};

/// One of the two bounds of a row or a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Side {
    /// At least.
    Lower,
    /// At most.
    Upper,
}

/// One requirement of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Member {
    /// A bound on a row's activity.
    Row(Row, Side),
    /// A bound on a column's value.
    Column(Col, Side),
}

impl Member {
    /// The requirement in the model's names, such as `row labour <= 40`.
    pub fn describe(self, model: &Model) -> String {
        let (kind, name) = match self {
            Self::Row(row, _) => ("row", model.row_name(row)),
            Self::Column(col, _) => ("column", model.column_name(col)),
        };
        let relation = if self.side() == Side::Lower { ">=" } else { "<=" };
        format!("{kind} {name} {relation} {}", self.bound(model))
    }

    /// The number that the row or column must not pass.
    pub fn bound(self, model: &Model) -> f64 {
        let bounds = self.bounds(model);
        if self.side() == Side::Lower { bounds.lower } else { bounds.upper }
    }

    fn side(self) -> Side {
        let (Self::Row(_, side) | Self::Column(_, side)) = self;
        side
    }

    fn bounds(self, model: &Model) -> Bounds {
        match self {
            Self::Row(row, _) => model.row_bounds(row),
            Self::Column(col, _) => model.column_bounds(col),
        }
    }
}

/// Rows and bounds that cannot hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Conflict {
    members: Vec<Member>,
    is_irreducible: bool,
}

impl Conflict {
    /// The rows, then the bounds of columns, in the model's order.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// Whether leaving out any one member was shown to make the rest feasible.
    ///
    /// A limit or round-off can prevent that. The members conflict either way.
    pub fn is_irreducible(&self) -> bool {
        self.is_irreducible
    }
}

/// Finds a conflict among the rows and bounds of `model`. Integrality plays no part.
///
/// Gives nothing if there is none, or if `monitor` stops the search before one is proven.
pub fn conflict(model: &Model, monitor: &mut Monitor) -> Result<Option<Conflict>, Error> {
    model.validate()?;
    let sides = [Side::Lower, Side::Upper];
    let rows = model.rows().map(|row| sides.map(|side| Member::Row(row, side)));
    let columns = model.columns().map(|col| sides.map(|side| Member::Column(col, side)));
    let pairs: Vec<_> = rows.chain(columns).collect();
    if let Some(pair) = pairs.iter().find(|pair| pair[0].bound(model) > pair[1].bound(model)) {
        return Ok(Some(Conflict { members: pair.to_vec(), is_irreducible: true }));
    }

    let mut aimless = model.clone();
    model.columns().for_each(|col| aimless.set_cost(col, 0.0));
    let Outcome::Infeasible(proof) =
        solve_with(&aimless, &Options::default().relax(true), monitor)?
    else {
        return Ok(None);
    };
    let rows: Vec<_> = model.rows().filter(|&row| proof.multipliers()[row] != 0.0).collect();
    let is_used =
        |&col: &Col| model.column(col).iter().any(|(row, _)| proof.multipliers()[row] != 0.0);
    let columns: Vec<_> = model.columns().filter(is_used).collect();
    let part = submodel(&aimless, &rows, &columns);
    let mut filter = Filter { simplex: Simplex::new(&part)?, members: requirements(&part), part };
    filter.keep_support(&Farkas::new(rows.iter().map(|&row| proof.multipliers()[row]).collect()));
    let is_irreducible = filter.run(monitor)?;

    let members = filter.members.into_iter().map(|member| match member {
        Member::Row(row, side) => Member::Row(rows[row.index()], side),
        Member::Column(col, side) => Member::Column(columns[col.index()], side),
    });
    Ok(Some(Conflict { members: members.collect(), is_irreducible }))
}

/// Every finite bound of `model`, in order.
fn requirements(model: &Model) -> Vec<Member> {
    let sides = [Side::Lower, Side::Upper];
    let rows = model.rows().flat_map(|row| sides.map(|side| Member::Row(row, side)));
    let columns = model.columns().flat_map(|col| sides.map(|side| Member::Column(col, side)));
    rows.chain(columns).filter(|member| member.bound(model).is_finite()).collect()
}

/// An infeasible model whose only finite bounds are `members`, and the kernel that holds it.
struct Filter {
    part: Model,
    simplex: Simplex,
    members: Vec<Member>,
}

impl Filter {
    /// Tries to drop each member. Says whether all that stay were shown to be needed.
    fn run(&mut self, monitor: &mut Monitor) -> Result<bool, Error> {
        let mut is_irreducible = true;
        for member in self.members.clone() {
            let Ok(at) = self.members.binary_search(&member) else { continue };
            if monitor.report("conflict", None, None).is_err() {
                return Ok(false);
            }
            let old = self.lift(member);
            match solve_checked(&self.part, &mut self.simplex, Method::Auto, monitor)?.outcome {
                Outcome::Infeasible(proof) => {
                    self.members.remove(at);
                    self.keep_support(&proof);
                }
                outcome => {
                    is_irreducible &= outcome.solution().is_some();
                    self.set(member, old);
                }
            }
        }
        Ok(is_irreducible)
    }

    /// Drops the members on which `proof` does not press, provided that it still holds then.
    fn keep_support(&mut self, proof: &Farkas) {
        /// The share of its largest term below which a weight is round-off.
        const NEGLIGIBLE: f64 = 1e-11;
        let weights = proof.multipliers();
        let is_pressed = |member: &Member| {
            let (weight, size) = match *member {
                Member::Row(row, _) => (weights[row], 0.0),
                Member::Column(col, _) => {
                    let terms = self.part.column(col).iter().map(|(row, a)| -a * weights[row]);
                    terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, term.abs().max(size)))
                }
            };
            (if member.side() == Side::Lower { weight } else { -weight }) > NEGLIGIBLE * size
        };
        let (pressed, idle): (Vec<_>, Vec<_>) = self.members.iter().copied().partition(is_pressed);
        let lifted: Vec<_> = idle.into_iter().map(|member| (member, self.lift(member))).collect();
        if check::infeasible(&self.part, proof).is_ok() {
            self.members = pressed;
        } else {
            lifted.into_iter().rev().for_each(|(member, old)| self.set(member, old));
        }
    }

    /// Makes one bound infinite, and returns both as they were.
    fn lift(&mut self, member: Member) -> Bounds {
        let old = member.bounds(&self.part);
        let is_lower = member.side() == Side::Lower;
        self.set(
            member,
            if is_lower { Bounds::at_most(old.upper) } else { Bounds::at_least(old.lower) },
        );
        old
    }

    fn set(&mut self, member: Member, bounds: Bounds) {
        match member {
            Member::Row(row, _) => {
                self.part.set_row_bounds(row, bounds);
                self.simplex.set_row_bounds(row, bounds);
            }
            Member::Column(col, _) => {
                self.part.set_column_bounds(col, bounds);
                self.simplex.set_column_bounds(col, bounds);
            }
        }
    }
}
