//! Solving a model again after it has changed.

use gomory_core::{Basis, Model, Monitor};
#[cfg(feature = "integer")]
use gomory_core::{Cut, Point, RowOracle};
#[cfg(feature = "integer")]
use gomory_integer::Hooks;

use super::{Answer, Approach, Error, Options, direct, solve_with};

/// Solves a model, and goes on from there when it is given the model again with changes.
///
/// A linear program goes on from its basis. An integer one also keeps its last solution and what
/// was learnt about branching. Any change is allowed, and none can make an answer wrong.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    options: Options,
    basis: Option<Basis>,
    values: Option<Vec<f64>>,
    #[cfg(feature = "integer")]
    tree: Option<gomory_integer::Solver>,
}

impl Solver {
    /// Sets the options of the solves to come. Only the automatic and direct approaches start warm.
    pub fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    /// Solves `model` with no limit.
    pub fn solve(&mut self, model: &Model) -> Result<Answer, Error> {
        self.solve_with(model, &mut Monitor::default())
    }

    /// Solves `model`. The answer has been checked on it. After a limit, another call goes on.
    pub fn solve_with(
        &mut self,
        model: &Model,
        monitor: &mut Monitor<'_>,
    ) -> Result<Answer, Error> {
        let is_direct = matches!(self.options.approach, Approach::Auto | Approach::Direct);
        let answer = if is_direct && self.is_linear(model) {
            let basis = self.basis.take().filter(|basis| {
                basis.columns().len() <= model.column_count()
                    && basis.rows().len() <= model.row_count()
            });
            let (answer, basis) = direct::solve_linear(model, &self.options, basis, monitor)?;
            self.basis = basis;
            answer
        } else {
            #[cfg(feature = "integer")]
            if is_direct && self.values.is_some() && !self.options.relax {
                return self.search(model, Hooks::default(), None, monitor);
            }
            solve_with(model, &self.options, monitor)?
        };
        Ok(self.noting(answer))
    }

    /// Solves `model` with further rows that only `oracle` knows, and that last for this solve.
    ///
    /// The duals of a linear program are those of its written rows.
    #[cfg(feature = "integer")]
    pub fn solve_lazy(
        &mut self,
        model: &Model,
        mut oracle: impl RowOracle<()>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Answer, Error> {
        if !self.is_linear(model) {
            let oracle = |point: Point<'_>, found: &mut Vec<Cut<()>>| oracle.separate(point, found);
            return self.search(model, Hooks::default().lazy_rows(oracle), None, monitor);
        }
        self.require_direct()?;
        let outcome = gomory_pivot::RowProgram::new(model)?.solve(&mut oracle, monitor)?;
        let written = |solution: gomory_core::Solution| {
            let mut solution = super::Solution::from(solution);
            solution.duals.iter_mut().for_each(|all| all.as_mut_vec().truncate(model.row_count()));
            solution
        };
        let unbounded = |ray| super::Unbounded { point: None, ray };
        // The weights of a proof would speak of rows that the caller cannot see.
        Ok(Answer::new(Approach::Direct, outcome.map(written, |_| super::Proof::Cuts, unbounded)))
    }

    /// Solves `model` by branch and cut with the caller's `hooks`, in at most `node_limit` nodes.
    #[cfg(feature = "integer")]
    pub fn search(
        &mut self,
        model: &Model,
        hooks: Hooks<'_>,
        node_limit: Option<u64>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Answer, Error> {
        self.require_direct()?;
        let mut model = model.clone();
        if self.options.relax {
            model.relax();
        }
        let last = self.values.clone().map(|mut values| {
            values.resize(model.column_count(), 0.0);
            values
        });
        let start = self.options.start.clone().or(last);
        let settings =
            direct::integer_settings(&Options { start, node_limit, ..self.options.clone() });
        let tree = match self.tree.take() {
            Some(mut tree)
                if tree.model().column_count() <= model.column_count()
                    && tree.model().row_count() <= model.row_count() =>
            {
                *tree.model_mut() = model;
                tree.set_options(settings);
                tree
            }
            _ => gomory_integer::Solver::new(model, settings)?,
        };
        let outcome = self.tree.insert(tree).solve_with(hooks, monitor)?;
        Ok(self.noting(Answer::new(Approach::Direct, direct::from_integer(outcome))))
    }

    fn is_linear(&self, model: &Model) -> bool {
        model.is_linear() || (self.options.relax && model.disjunctions().len() == 0)
    }

    #[cfg(feature = "integer")]
    fn require_direct(&self) -> Result<(), Error> {
        match self.options.approach {
            Approach::Auto | Approach::Direct => Ok(()),
            approach => {
                let reason = "it takes no oracles, callbacks or limit on nodes".into();
                Err(Error::Refused { approach, reason })
            }
        }
    }

    fn noting(&mut self, answer: Answer) -> Answer {
        if let Some(best) = answer.outcome.solution() {
            self.values = Some(best.values.to_vec());
        }
        answer
    }
}
