//! The four oracle forms, with the columns or rows of a small program hidden behind an oracle.

use gomory_core::{
    Column, Cut, Model, Monitor, Outcome, Point, PointStep, PriceStep, Prices, Search, Stats,
};
use gomory_pivot::{ColumnProgram, Form, RowProgram};

use crate::vertices::{Truth, enumerate, random_model};

const CASES: u64 = 1200;

/// The item with the greatest score.
fn best<T: Clone>(items: &[T], score: impl Fn(&T) -> f64) -> Option<T> {
    items.iter().max_by(|a, b| score(a).total_cmp(&score(b))).cloned()
}

/// The item whose line, a value and a slope, first reaches zero before `limit`.
fn first<T: Clone>(items: &[T], limit: f64, line: impl Fn(&T) -> (f64, f64)) -> Option<T> {
    let ratio = |item: &T| match line(item) {
        (value, slope) if slope > 1e-9 => -value / slope,
        _ => f64::INFINITY,
    };
    best(items, |item| -ratio(item)).filter(|item| ratio(item) < limit)
}

fn check_all(solve: impl Fn(&Model, Form, &mut Monitor<'_>) -> Option<Outcome>) -> Stats {
    let (mut monitor, mut kinds) = (Monitor::default(), [0; 3]);
    for seed in 0..CASES {
        let model = random_model(seed);
        let truth = enumerate(&model);
        let form = if seed % 2 == 0 { Form::Dense } else { Form::Sparse };
        let Some(outcome) = solve(&model, form, &mut monitor) else { continue };
        assert!(truth.agrees_with(&outcome), "seed {seed}: {truth:?}, not {outcome:?}");
        kinds[usize::from(truth == Truth::Infeasible)
            + 2 * usize::from(truth == Truth::Unbounded)] += 1;
    }
    assert!(kinds[0] > 100 && kinds[1] + kinds[2] > 100, "{kinds:?}");
    monitor.stats()
}

fn hide_columns(model: &Model, form: Form) -> (ColumnProgram<usize>, Vec<Column<usize>>) {
    let mut rows = Model::new(model.sense());
    model.rows().for_each(|row| _ = rows.add_row(model.row_bounds(row), []));
    let mut program = ColumnProgram::new(&rows).unwrap();
    program.set_form(form);
    (
        program,
        model
            .columns()
            .map(|col| Column::new(model.cost(col), model.column(col), col.index()))
            .collect(),
    )
}

fn pricing(columns: &[Column<usize>]) -> impl FnMut(Prices<'_>, &mut Vec<Column<usize>>) -> Search {
    move |prices, found| {
        let column = best(columns, |column| prices.gain(column));
        found.extend(column.map(|column| column.clone().claiming(prices.gain(&column))));
        Search::Exact
    }
}

/// The first row stays written.
fn hide_rows(model: &Model, form: Form) -> (RowProgram<usize>, Vec<Cut<usize>>) {
    let (mut written, mut cuts) = (Model::new(model.sense()), Vec::new());
    model
        .columns()
        .for_each(|col| _ = written.add_column(model.cost(col), model.column_bounds(col), []));
    for (row, entries) in model.by_rows().enumerated() {
        let bounds = model.row_bounds(row);
        if row.index() == 0 {
            written.add_row(bounds, entries);
            continue;
        }
        let both = [
            Cut::at_least(entries, bounds.lower, row.index()),
            Cut::at_most(entries, bounds.upper, row.index()),
        ];
        cuts.extend(both.into_iter().filter(|cut| cut.lower.is_finite()));
    }
    let mut program = RowProgram::new(&written).unwrap();
    program.set_form(form);
    (program, cuts)
}

fn separation(cuts: &[Cut<usize>]) -> impl FnMut(Point<'_>, &mut Vec<Cut<usize>>) -> Search {
    move |point, found| {
        let cut = best(cuts, |cut| point.violation(cut));
        found.extend(cut.map(|cut| cut.clone().claiming(point.violation(&cut))));
        Search::Exact
    }
}

#[test]
fn primal_with_many_columns() {
    let stats = check_all(|model, form, monitor| {
        let (mut program, columns) = hide_columns(model, form);
        let outcome = program.solve(&mut pricing(&columns), monitor).unwrap();
        if outcome.is_optimal() {
            let mut values = vec![0.0; columns.len()];
            program.used().for_each(|(&col, value)| values[col] = value);
            gomory_core::check::feasible(model, &values).unwrap();
        }
        Some(outcome)
    });
    assert_eq!(stats.ratio_calls, 0);
}

#[test]
fn dual_with_many_columns() {
    let stats = check_all(|model, form, monitor| {
        let (mut program, columns) = hide_columns(model, form);
        let start =
            program.clone().find_start(&mut pricing(&columns), &mut monitor.quiet()).unwrap()?;
        let mut oracle = |step: PriceStep<'_>, found: &mut Vec<_>| {
            found.extend(first(&columns, step.limit, |column| {
                (step.from.gain(column), step.along.gain(column))
            }));
            Search::Exact
        };
        Some(program.solve_ratio(&mut oracle, &start, monitor).unwrap())
    });
    assert_eq!(stats.linear_calls, 0);
}

#[test]
fn dual_with_many_rows() {
    let stats = check_all(|model, form, monitor| {
        let (mut program, cuts) = hide_rows(model, form);
        Some(program.solve(&mut separation(&cuts), monitor).unwrap())
    });
    assert_eq!(stats.largest_p, 4, "P has the side of the columns, not of the up to nine rows");
}

#[test]
fn primal_with_many_rows_keeps_every_point_feasible() {
    check_all(|model, form, monitor| {
        let (mut program, cuts) = hide_rows(model, form);
        let start = program.clone().find_start(&mut separation(&cuts), monitor).unwrap()?;
        let mut oracle = |step: PointStep<'_>, found: &mut Vec<_>| {
            assert!(cuts.iter().all(|cut| step.from.violation(cut) < 1e-6));
            found.extend(first(&cuts, step.limit, |cut| {
                (step.from.violation(cut), step.along.violation(cut))
            }));
            Search::Exact
        };
        Some(program.solve_ratio(&mut oracle, &start, monitor).unwrap())
    });
}

#[test]
fn newton_makes_a_ratio_oracle_of_a_linear_one() {
    let by_columns = check_all(|model, form, monitor| {
        let (mut program, columns) = hide_columns(model, form);
        Some(program.solve_newton(&mut pricing(&columns), monitor).unwrap())
    });
    let by_rows = check_all(|model, form, monitor| {
        let (mut program, cuts) = hide_rows(model, form);
        Some(program.solve_newton(&mut separation(&cuts), monitor).unwrap())
    });
    assert!(by_columns.ratio_calls > CASES / 2 && by_rows.ratio_calls > CASES / 2);
}
