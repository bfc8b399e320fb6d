//! Oracles that err, give up or are stopped, and the words of a trace.

use std::ops::ControlFlow;

use gomory_core::{
    Bounds, Column, Limit, Model, Monitor, Observer, Outcome, Prices, Progress, Row, Search, Sense,
    Step,
};
use gomory_pivot::ColumnProgram;

/// Solves for three units of one row, with an oracle that always gives `column`.
fn solve(column: Column<()>, search: Search, monitor: &mut Monitor<'_>) -> Result<Outcome, String> {
    let mut model = Model::new(Sense::Minimize);
    let row = model.add_row(Bounds::at_least(3.0), []);
    model.set_row_name(row, "demand");
    let mut oracle = |_: Prices<'_>, found: &mut Vec<_>| {
        found.push(column.clone());
        search
    };
    ColumnProgram::new(&model)
        .unwrap()
        .solve(&mut oracle, monitor)
        .map_err(|error| error.to_string())
}

fn pair() -> Column<()> {
    Column::new(1.0, [(Row::new(0), 2.0)], ())
}

#[test]
fn a_faulty_column_is_an_error() {
    let error = |column| solve(column, Search::Exact, &mut Monitor::default()).unwrap_err();
    insta::assert_snapshot!(error(pair().claiming(7.0)), @"the oracle claimed a value of 7, but its entries give 2");
    insta::assert_snapshot!(error(Column::new(f64::NAN, [], ())), @"a coefficient from the oracle is not a usable number");
    insta::assert_snapshot!(error(Column::new(1.0, [(Row::new(5), 1.0)], ())), @"the position of an entry from the oracle does not exist");
}

#[test]
fn a_heuristic_oracle_proves_nothing() {
    let status = |column, search| solve(column, search, &mut Monitor::default()).unwrap().status();
    assert_eq!(
        [Search::Exact, Search::Heuristic].map(|search| status(pair(), search)),
        ["optimal", "feasible"]
    );
    let useless = || Column::new(1.0, [], ());
    assert_eq!(
        [Search::Exact, Search::Heuristic].map(|search| status(useless(), search)),
        ["infeasible", "limit"]
    );
}

#[test]
fn the_observer_can_end_a_solve() {
    let mut stop = |_: &Progress| ControlFlow::Break(());
    let outcome = solve(pair(), Search::Exact, &mut Monitor::default().observer(&mut stop));
    assert_eq!(
        outcome,
        Ok(Outcome::Stopped { reason: Limit::Cancelled, bound: f64::NEG_INFINITY })
    );
}

#[test]
fn a_trace_tells_steps_a_b_and_c() {
    struct Lines(String);
    impl Observer for Lines {
        fn observe(&mut self, _: &Progress) -> ControlFlow<()> {
            ControlFlow::Continue(())
        }
        fn wants_steps(&self) -> bool {
            true
        }
        fn step(&mut self, step: Step, text: &str) {
            self.0 += &if step == Step::Note { String::new() } else { format!("{step} {text}\n") };
        }
    }
    let mut lines = Lines(String::new());
    solve(pair().named("a pair"), Search::Exact, &mut Monitor::default().observer(&mut lines))
        .unwrap();
    insta::assert_snapshot!(lines.0, @r"
    (A) a pair enters: it brings the rows nearer to feasible
    (B) the slack of demand leaves: it is the first to reach its bound
    (C) pivot on the 1 x 1 matrix; the objective is 1.5
    ");
}
