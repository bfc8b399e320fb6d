//! Any model, split into a master and independent linear subproblems.

use gomory_core::{Col, Farkas, IdVec, Limit, Model, Monitor, Ray, Row, Sense, check, tolerance};
use gomory_integer::Proof;
use petgraph::unionfind::UnionFind;

use crate::recourse::{Block, Recourse};
use crate::run::{self, Layout};
use crate::{Error, Options, Outcome, Solution, Unbounded};

/// Solves `model` with its integer columns in the master, and no limit.
pub fn solve(model: &Model) -> Result<Outcome, Error> {
    solve_with(model, &Options::default(), &mut Monitor::default())
}

/// Solves `model` with its integer columns in the master, as `options` say.
pub fn solve_with(
    model: &Model,
    options: &Options,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let integers = model.columns().filter(|&col| model.is_integer(col));
    Split::new(model, integers)?.solve_with(options, monitor)
}

#[derive(Clone, Debug, Default)]
struct Piece {
    rows: Vec<Row>,
    columns: Vec<Col>,
}

/// A model whose columns are divided between the master and the subproblems, as in (14).
///
/// The master gets the rows that hold only its own columns. Other columns belong to the same
/// subproblem if a chain of rows joins them.
#[derive(Clone, Debug)]
pub struct Split<'a> {
    model: &'a Model,
    /// The master, and then the subproblems.
    pieces: Vec<Piece>,
}

impl<'a> Split<'a> {
    /// Gives these columns to the master, and finds the subproblems.
    pub fn new(model: &'a Model, master: impl IntoIterator<Item = Col>) -> Result<Self, Error> {
        model.validate()?;
        model.refuse_disjunctions("Benders' method")?;
        let mut in_master = vec![false; model.column_count()];
        for col in master {
            *in_master.get_mut(col.index()).ok_or(Error::UnknownColumn(col))? = true;
        }
        // Rows are numbered first, then the columns.
        let rows = model.row_count();
        let mut joined = UnionFind::<usize>::new(rows + model.column_count());
        for (row, col, _) in model.entries().filter(|(_, col, _)| !in_master[col.index()]) {
            joined.union(row.index(), rows + col.index());
        }
        let labels = joined.into_labeling();
        let (mut pieces, mut piece_of) = (vec![Piece::default()], vec![0; labels.len()]);
        for col in model.columns() {
            let piece = &mut piece_of[labels[rows + col.index()]];
            if *piece == 0 && !in_master[col.index()] {
                *piece = pieces.len();
                pieces.push(Piece::default());
            }
            pieces[*piece].columns.push(col);
        }
        model.rows().for_each(|row| pieces[piece_of[labels[row.index()]]].rows.push(row));
        Ok(Self { model, pieces })
    }

    /// The number of independent subproblems.
    pub fn subproblem_count(&self) -> usize {
        self.pieces.len() - 1
    }

    /// Solves with the default options and no limit.
    pub fn solve(&self) -> Result<Outcome, Error> {
        self.solve_with(&Options::default(), &mut Monitor::default())
    }

    /// Solves as `options` say. The answer is in the model's own rows and columns.
    pub fn solve_with(
        &self,
        options: &Options,
        monitor: &mut Monitor<'_>,
    ) -> Result<Outcome, Error> {
        let (model, first) = (self.model, &self.pieces[0]);
        let mut others = self.pieces[1..].iter().flat_map(|piece| &piece.columns);
        if let Some(&col) = others.find(|&&col| model.is_integer(col) && !options.relax) {
            return Err(Error::IntegerRecourse(model.column_name(col).into_owned()));
        }
        run::check_start(options, model.column_count())?;
        let mut inner = options.clone().details(true);
        let of_master =
            |start: &Vec<f64>| first.columns.iter().map(|col| start[col.index()]).collect();
        inner.start = options.start.as_ref().map(of_master);
        inner.audit = options.audit.as_ref().map(of_master);
        // A big M makes steep cuts, which a nearly whole point slips past.
        let is_whole = model.has_integers() && !options.relax;
        let tight =
            is_whole.then(|| gomory_presolve::tighten(model)).filter(|tight| tight != model);
        let model = tight.as_ref().unwrap_or(model);

        // The piece of each row, and its place there.
        let mut places = IdVec::from(vec![(0, Row::new(0)); model.row_count()]);
        for (number, piece) in self.pieces.iter().enumerate() {
            piece
                .rows
                .iter()
                .enumerate()
                .for_each(|(at, &row)| places[row] = (number, Row::new(at)));
        }
        let mut links = vec![Vec::new(); self.pieces.len()];
        for (at, &col) in first.columns.iter().enumerate() {
            for (row, value) in model.column(col) {
                links[places[row].0].push((places[row].1, Col::new(at), value));
            }
        }
        let part = |number: usize| {
            let Piece { rows, columns } = &self.pieces[number];
            let place = |row| (places[row].0 == number).then_some(places[row].1);
            extract(model, rows, columns, place, number == 0)
        };
        let recourse = |number: usize| {
            let links = links[number + 1].iter().copied();
            Recourse::certain(Block::new(part(number + 1), links))
        };
        let rows = Some(model.row_count() - first.rows.len());
        let layout =
            Layout { subproblems: self.subproblem_count(), groups: run::MOST_GROUPS, rows };
        let build = |numbers: std::ops::Range<usize>| numbers.map(recourse).collect();
        let outcome = run::solve(&part(0), layout, build, &inner, monitor)?;
        let outcome = match self.in_order(outcome) {
            Outcome::Infeasible(Proof::Farkas(_)) if tight.is_some() => {
                Outcome::Infeasible(Proof::Cuts)
            }
            outcome => outcome,
        };
        Ok(self.checked(unless_strained(outcome, self.model, monitor), options, monitor))
    }

    /// Puts values and prices, which come piece by piece, in the model's order.
    fn in_order(&self, outcome: Outcome) -> Outcome {
        let columns =
            |values: &[f64]| scattered(self.pieces.iter().flat_map(|piece| &piece.columns), values);
        let rows =
            |duals: &[f64]| scattered(self.pieces.iter().flat_map(|piece| &piece.rows), duals);
        outcome.map(
            |best| Solution {
                values: columns(&best.values),
                duals: best.duals.as_ref().map(|duals| rows(duals)),
                ..best
            },
            |proof| match proof {
                Proof::Farkas(farkas) => Proof::Farkas(Farkas::new(rows(farkas.multipliers()))),
                other => other,
            },
            |Unbounded { point, ray }| Unbounded {
                point: columns(&point),
                ray: Ray::new(columns(ray.direction())),
            },
        )
    }

    /// Checks the answer once more, on the whole model and by the code that all solvers share.
    fn checked(&self, outcome: Outcome, options: &Options, monitor: &mut Monitor<'_>) -> Outcome {
        let model = self.model;
        let bound = model.sense().sign() * f64::NEG_INFINITY;
        let check = match &outcome {
            Outcome::Optimal(best) | Outcome::Feasible { best, .. } => {
                check::feasible(model, &best.values)
            }
            Outcome::Infeasible(Proof::Farkas(farkas)) => check::infeasible(model, farkas),
            Outcome::Unbounded(Unbounded { point, ray }) => {
                check::feasible(model, point).and_then(|()| check::unbounded(model, ray))
            }
            _ => Ok(()),
        };
        let is_proven = |best: &Solution| {
            let priced = |duals| gomory_core::Solution::new(model, best.values.clone(), duals);
            let is_priced = |duals| check::optimal(model, &priced(duals)).is_ok();
            options.gap > tolerance::GAP || best.duals.clone().is_none_or(is_priced)
        };
        let lesser = match outcome {
            _ if check.is_err() => Outcome::Stopped { reason: Limit::Numerical, bound },
            Outcome::Optimal(best) if !is_proven(&best) => {
                Outcome::Feasible { best: Solution { bound: None, duals: None, ..best }, bound }
            }
            outcome => return outcome,
        };
        monitor.give_up(Limit::Numerical);
        lesser
    }
}

/// Takes back a claim that there is no solution, if it rests on cuts from strained numbers.
pub(crate) fn unless_strained(
    outcome: Outcome,
    model: &Model,
    monitor: &mut Monitor<'_>,
) -> Outcome {
    let is_bare =
        matches!(&outcome, Outcome::Infeasible(proof) if !matches!(proof, Proof::Farkas(_)));
    if !(is_bare && gomory_core::safe::is_strained(model)) {
        return outcome;
    }
    monitor.give_up(Limit::Numerical);
    Outcome::Stopped { reason: Limit::Numerical, bound: model.sense().sign() * f64::NEG_INFINITY }
}

fn scattered<'a, I: gomory_core::Id + 'a>(
    ids: impl Iterator<Item = &'a I>,
    numbers: &[f64],
) -> IdVec<I, f64> {
    let mut out = IdVec::from(vec![0.0; numbers.len()]);
    ids.zip(numbers).for_each(|(&id, &number)| out[id] = number);
    out
}

/// Some rows and columns of `model`, where `place` numbers the rows that are taken.
///
/// A master keeps the sense, names and constant. A subproblem is minimised.
pub(crate) fn extract(
    model: &Model,
    rows: &[Row],
    columns: &[Col],
    place: impl Fn(Row) -> Option<Row>,
    is_master: bool,
) -> Model {
    let mut part = Model::new(if is_master { model.sense() } else { Sense::Minimize });
    let sign = part.sense().sign() * model.sense().sign();
    for &row in rows {
        let new = part.add_row(model.row_bounds(row), []);
        if is_master {
            part.set_row_name(new, model.row_name(row));
        }
    }
    for &col in columns {
        let entries = model.column(col).iter().filter_map(|(row, a)| Some((place(row)?, a)));
        let new = part.add_column(sign * model.cost(col), model.column_bounds(col), entries);
        part.set_integer(new, model.is_integer(col));
        if is_master {
            part.set_column_name(new, model.column_name(col));
        }
    }
    if is_master {
        part.set_offset(model.offset());
    }
    part
}
