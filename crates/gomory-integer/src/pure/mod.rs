//! Gomory's two pure cutting-plane algorithms, in exact arithmetic.
//!
//! Both are the dual simplex method on a program whose rows are found as needed. Neither branches,
//! and neither has a solution to show before it has the best.

mod form;
mod tableau;

use dashu_int::IBig;
use dashu_int::ops::Abs;
use gomory_core::{Col, IdVec, Limit, Model, Monitor, Step, check};

use self::form::{Affine, Form, floor_scaled};
use self::tableau::Tableau;
use crate::options::{Algorithm, Options};
use crate::outcome::{Error, Outcome, Proof, Solution};

/// Why the pivots end short of a solution.
enum Halt {
    Infeasible,
    Limit(Limit),
    Error(Error),
}

struct Run<'a, 'm> {
    model: &'a Model,
    form: &'a Form,
    audit: Option<&'a [f64]>,
    monitor: &'a mut Monitor<'m>,
    bound: Option<f64>,
}

pub(crate) fn solve(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let form = Form::new(model)?;
    let largest_p = &mut monitor.stats_mut().largest_p;
    *largest_p = model.column_count().max(*largest_p);
    let mut run = Run { model, form: &form, audit: options.audit.as_deref(), monitor, bound: None };
    let solved = run.dual_feasible_tableau().and_then(|mut tableau| {
        match options.algorithm {
            Algorithm::AllInteger => run.all_integer(&mut tableau),
            _ => run.fractional(&mut tableau),
        }?;
        run.solution(&tableau)
    });
    match solved {
        Ok(solution) => Ok(Outcome::Optimal(solution)),
        Err(Halt::Infeasible) => Ok(Outcome::Infeasible(Proof::Cuts)),
        Err(Halt::Limit(reason)) => {
            let unknown = -model.sense().sign() * f64::INFINITY;
            Ok(Outcome::Stopped { reason, bound: run.bound.unwrap_or(unknown) })
        }
        Err(Halt::Error(error)) => Err(error),
    }
}

impl Run<'_, '_> {
    /// The method of 1958: solve the linear program, cut from the first fractional row, repeat.
    fn fractional(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        loop {
            self.dual_simplex(tableau)?;
            self.report(tableau)?;
            let Some(source) = tableau.first_fractional() else { return Ok(()) };
            let cut = tableau.fractional_cut(&tableau.row(source));
            self.tell_cut(tableau, &cut, String::new)?;
            let column = tableau.least_ratio(&cut).ok_or(Halt::Infeasible)?;
            self.pivot(tableau, &cut, column)?;
        }
    }

    /// The method of 1960: pivot not on the first negative row but on a cut (13) from it.
    fn all_integer(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        while let Some(source) = tableau.first_negative() {
            self.report(tableau)?;
            let row = tableau.row(source);
            let (cut, column, [above, below]) =
                tableau.all_integer_cut(&row).ok_or(Halt::Infeasible)?;
            if above == below {
                self.tell_row(tableau, &row);
            } else if below == IBig::ONE {
                self.tell_cut(tableau, &cut, || format!(", with λ = {above}"))?;
            } else {
                self.tell_cut(tableau, &cut, || format!(", with λ = {above}/{below}"))?;
            }
            self.pivot(tableau, &cut, column)?;
        }
        Ok(())
    }

    fn dual_simplex(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        while let Some(negative) = tableau.first_negative() {
            let row = tableau.row(negative);
            self.tell_row(tableau, &row);
            let column = tableau.least_ratio(&row).ok_or(Halt::Infeasible)?;
            self.pivot(tableau, &row, column)?;
        }
        Ok(())
    }

    /// The first tableau. Where costs favour infinite bounds, the sum of those variables is capped
    /// by its greatest value in fractions, and one pivot on that cap makes every column positive.
    fn dual_feasible_tableau(&mut self) -> Result<Tableau, Halt> {
        let form = self.form;
        let mut cap: Affine =
            form.objective.iter().map(|cost| -IBig::from(u8::from(*cost < IBig::ZERO))).collect();
        let with_meanings = self.monitor.is_tracing() || self.audit.is_some();
        let Some(first) = cap[1..].iter().position(|a| *a != IBig::ZERO) else {
            return Ok(Tableau::new(&form.objective, &form.rows, with_meanings));
        };
        let capped = |objective: &Affine, cap: &Affine, with_meanings| {
            let rows: Vec<Affine> = form.rows.iter().chain([cap]).cloned().collect();
            let mut tableau = Tableau::new(objective, &rows, with_meanings);
            if let Some(column) = tableau.most_negative_column() {
                tableau.pivot(cap, column);
            }
            tableau
        };
        cap[0] = form.beyond_every_vertex();
        let mut trial = capped(&cap, &cap, false);
        self.dual_simplex(&mut trial)?;
        let room = trial.ceiling(0);
        if room == IBig::ZERO {
            let name = self.model.column_name(Col::new(first));
            let reason = format!(
                "the columns whose costs favour an infinite bound, such as {name}, \
                 are not bounded by the rows either"
            );
            return Err(Halt::Error(Error::Unfit { reason }));
        }
        cap[0] -= room;
        Ok(capped(&form.objective, &cap, with_meanings))
    }

    fn pivot(&mut self, tableau: &mut Tableau, row: &Affine, column: usize) -> Result<(), Halt> {
        self.monitor.check().map_err(Halt::Limit)?;
        self.monitor.trace(Step::Column, || format!("column {column}, by the lexicographic rule"));
        self.monitor.trace(Step::Pivot, || format!("the determinant is now {}", row[column]));
        self.monitor.stats_mut().pivots += 1;
        tableau.pivot(row, column);
        Ok(())
    }

    fn report(&mut self, tableau: &Tableau) -> Result<(), Halt> {
        let least = tableau.ceiling(0).to_f64().value() / 10_f64.powi(self.form.decimals);
        let bound = self.model.sense().sign() * least + self.model.offset();
        self.bound = bound.is_finite().then_some(bound);
        self.monitor.report("cutting", None, self.bound).map_err(Halt::Limit)
    }

    fn tell_row(&mut self, tableau: &Tableau, row: &Affine) {
        if self.monitor.is_tracing()
            && let Some(meaning) = tableau.meaning(row)
        {
            let text = inequality(self.model, &self.form.in_columns(&meaning));
            self.monitor.trace(Step::Row, || format!("row {text}"));
        }
    }

    /// Counts a cut, shows it in the model's own columns, and audits it.
    fn tell_cut(
        &mut self,
        tableau: &Tableau,
        cut: &Affine,
        remark: impl FnOnce() -> String,
    ) -> Result<(), Halt> {
        self.monitor.stats_mut().cuts += 1;
        let Some(meaning) = tableau.meaning(cut) else { return Ok(()) };
        let cut = self.form.in_columns(&meaning);
        let text = || format!("cut {}", inequality(self.model, &cut));
        self.monitor.trace(Step::Row, || text() + &remark());
        if let Some(point) = self.audit {
            let terms = cut[1..].iter().zip(point).map(|(a, x)| a * floor_scaled(x.round(), 0));
            if terms.sum::<IBig>() + &cut[0] < IBig::ZERO {
                return Err(Halt::Error(Error::Removed { by: format!("the {}", text()) }));
            }
        }
        Ok(())
    }

    fn solution(&self, tableau: &Tableau) -> Result<Solution, Halt> {
        let value = |j: usize| self.form.value(j, &tableau.ceiling(j + 1)).to_f64().value();
        let values: IdVec<Col, f64> = (0..self.model.column_count()).map(value).collect();
        let values =
            check::solution(self.model, &values).map_err(|_| Halt::Limit(Limit::Numerical))?;
        let objective = self.model.objective(&values);
        Ok(Solution { objective, values, bound: Some(objective), proof: Proof::Cuts })
    }
}

/// Writes `sum ≥ 0` with the constant on the right and the first coefficient positive.
fn inequality(model: &Model, sum: &Affine) -> String {
    let mut terms = model.columns().zip(&sum[1..]).filter(|(_, a)| **a != IBig::ZERO).peekable();
    let flipped = terms.peek().is_some_and(|(_, a)| **a < IBig::ZERO);
    let mut text = String::new();
    for (col, a) in terms {
        if !text.is_empty() {
            text += if (*a < IBig::ZERO) == flipped { " + " } else { " - " };
        }
        let size = a.clone().abs();
        if size != IBig::ONE {
            text += &format!("{size} ");
        }
        text += &model.column_name(col);
    }
    let left = if text.is_empty() { "0" } else { &text };
    if flipped { format!("{left} <= {}", sum[0]) } else { format!("{left} >= {}", -&sum[0]) }
}
