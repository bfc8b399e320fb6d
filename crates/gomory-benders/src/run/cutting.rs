//! An integer master by cutting planes alone: Benders' rows and Gomory's mixed-integer cuts.

use gomory_core::{Bounds, Col, Cut, Limit, Method, Point, SparseVec, Status, Step, tolerance};
use gomory_integer::{Proof, cuts};
use gomory_pivot::{End, Simplex, Variable};

use super::root::{MET, VIOLATED};
use super::{Run, Verdict};
use crate::oracle::{Halt, violation};
use crate::wire::Member;

/// The method gives up after this many rounds in which the bound did not rise.
const STALLED_ROUNDS: u32 = 100;
/// A cut from a value nearer than this to a whole number would be mostly round-off.
const AWAY: f64 = 1e-4;
/// A cut is refused if its coefficients span more than this ratio.
const WIDEST_SPAN: f64 = 1e8;

impl<M: Member> Run<'_, '_, M> {
    pub(super) fn cutting_planes(&mut self) -> Result<Verdict, Halt> {
        let mut model = self.root_model();
        let integers: Vec<Col> = model.columns().filter(|&col| model.is_integer(col)).collect();
        for &col in &integers {
            let Bounds { lower, upper } = model.column_bounds(col);
            model.set_column_bounds(col, Bounds::between(lower.ceil(), upper.floor()));
        }
        let (mut simplex, mut rows) = (Simplex::new(&model)?, model.by_rows().into_vec());
        let mut stalled = 0;
        while stalled < STALLED_ROUNDS {
            match simplex.solve(Method::Dual, self.monitor) {
                End::Optimal => {}
                End::Infeasible if self.oracle.incumbent.is_none() => {
                    return Ok(Verdict::Infeasible(Proof::Cuts));
                }
                End::Stopped(limit) => return Err(Halt::Limit(limit)),
                _ => return Err(Halt::Limit(Limit::Numerical)),
            }
            let (objective, values) = (simplex.objective(), simplex.values().to_vec());
            let has_risen = objective > self.bound + MET * objective.abs().max(1.0);
            stalled = if has_risen { 0 } else { stalled + 1 };
            self.bound = self.bound.max(simplex.bound());
            self.options.checkpoints.offer(|checkpoint| self.fill(checkpoint, &[]));
            let bound = (self.bound, self.sense.sign());
            super::report("cutting planes", &self.oracle, bound, self.monitor)
                .map_err(Halt::Limit)?;

            let snap = |y: f64| if (y - y.round()).abs() < AWAY { y.round() } else { y };
            let found = self.ask(Point::at(&self.rounded(&values, snap)))?;
            if self.is_closed() {
                return Ok(Verdict::Searched);
            }
            let violated = found.iter().filter(|cut| violation(Point::at(&values), cut) > VIOLATED);
            let mut new: Vec<_> = violated.map(|cut| (cut.entries.clone(), cut.lower)).collect();
            if new.is_empty() {
                let cut = |&col: &Col| gomory_cut(&mut simplex, &rows, &integers, col);
                new.extend(integers.iter().filter_map(cut).map(|cut| (cut.entries, cut.lower)));
                self.monitor.stats_mut().cuts += new.len() as u64;
                self.monitor.trace(Step::Note, || format!("{} of Gomory's cuts", new.len()));
            }
            if new.is_empty() {
                return Err(Halt::Limit(Limit::Numerical));
            }
            for (entries, lower) in new {
                simplex.add_row(Bounds::at_least(lower), &entries);
                rows.push(entries);
            }
        }
        Err(Halt::Limit(Limit::Work))
    }
}

/// The cut from the tableau row of `col`, in the master's columns.
fn gomory_cut(
    simplex: &mut Simplex,
    rows: &[SparseVec<Col>],
    integers: &[Col],
    col: Col,
) -> Option<Cut<()>> {
    let (value, mut tableau) = (simplex.values()[col], Vec::new());
    if (value - value.round()).abs() < AWAY
        || !simplex.tableau_row(Variable::Column(col), &mut tableau)
    {
        return None;
    }
    let (mut dense, mut lower) = (vec![0.0; simplex.column_count()], 1.0);
    let mut sizes = dense.clone();
    for (variable, rate) in tableau {
        let (status, bounds, terms) = match variable {
            Variable::Column(col) => {
                (simplex.column_status(col), simplex.column_bounds(col), &[(col, 1.0)][..])
            }
            Variable::Row(row) => {
                (simplex.row_status(row), simplex.row_bounds(row), rows[row.index()].as_slice())
            }
        };
        // The cut is in the distance `way·(v - end)` of each nonbasic variable from its bound.
        let (way, end) = match status {
            _ if bounds.lower == bounds.upper => continue,
            Status::AtLower => (1.0, bounds.lower),
            Status::AtUpper => (-1.0, bounds.upper),
            _ => return None,
        };
        if end.abs() >= tolerance::HUGE {
            return None;
        }
        let (whole, continuous) = cuts::mixed_integer(&[way * rate], &[way * rate], value)?;
        let is_whole =
            matches!(variable, Variable::Column(col) if integers.binary_search(&col).is_ok());
        let weight = way * if is_whole { whole[0] } else { continuous[0] };
        lower += weight * end;
        for &(col, a) in terms {
            dense[col.index()] += weight * a;
            sizes[col.index()] += (weight * a).abs();
        }
    }
    let largest = dense.iter().fold(tolerance::PRIMAL, |most, a| a.abs().max(most));
    for (col, a) in dense.iter_mut().enumerate().filter(|(_, a)| **a != 0.0) {
        if a.abs() * WIDEST_SPAN < largest {
            let bounds = simplex.column_bounds(Col::new(col));
            let most = *a * if *a > 0.0 { bounds.upper } else { bounds.lower };
            let is_noise = a.abs() <= tolerance::NOISE * sizes[col];
            lower -= if is_noise && most.is_infinite() { 0.0 } else { most };
            *a = 0.0;
        }
    }
    let entries = dense.iter().enumerate().map(|(col, a)| (Col::new(col), a / largest));
    let lower = lower / largest;
    lower.is_finite().then(|| Cut::at_least(entries, lower - 1e-10 * lower.abs().max(1.0), ()))
}
