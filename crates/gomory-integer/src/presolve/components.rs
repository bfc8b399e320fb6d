//! Independent components (Gamrath and others 2015): parts that share no row are solved apart,
//! since one tree for all of them is as large as the product of theirs.

use gomory_core::{Bounds, Col, Model, Monitor, Row, Sense};

use crate::domain::Change;
use crate::heuristics::first_point;
use crate::incumbent::Incumbent;
use crate::options::Technique;
use crate::pool::Pool;
use crate::program::Program;
use crate::task::{Effort, Task};

/// The nodes and the pivots that one component may take.
const NODES: u64 = 5000;
const PIVOTS: u64 = 50_000;
/// The most by which the optimum of a component may miss a row, if it is to be fixed.
const STRICT: f64 = 1e-9;

/// What solving the components came to.
pub(crate) enum Components {
    /// The program, with the integer columns of some components at their optimum.
    Fixed(Model),
    Infeasible,
    /// There is only one, or the second largest was too hard.
    Unchanged,
}

/// Solves every component but the largest, the small ones first, until one is too hard.
pub(crate) fn solve(
    program: &Program,
    task: &mut Task<'_>,
    incumbent: &mut Incumbent<'_>,
    monitor: &mut Monitor<'_>,
) -> Components {
    let mut parts = split(program);
    parts.retain(|(columns, _)| columns.iter().any(|&col| program.is_integral[col]));
    parts.sort_by_key(|(columns, _)| columns.len());
    parts.pop();
    // A limit may end the solve among the components, and should then find a solution of all.
    let is_wanted = !parts.is_empty() && task.options.uses(Technique::Heuristics);
    let mut point = is_wanted.then(|| first_point(program, monitor.clock())).flatten();
    let (mut fixed, mut places) = (None, vec![Col::new(0); program.costs.len()]);
    let is_declared = |col: Col| program.integers.binary_search(&col).is_ok();
    for (columns, rows) in parts {
        let mut part = Model::new(Sense::Minimize);
        for &col in &columns {
            places[col.index()] = part.add_column(program.costs[col], program.bounds[col], []);
            part.set_integer(places[col.index()], is_declared(col));
        }
        for row in rows {
            let entries = program.rows[row].iter().map(|&(col, a)| (places[col.index()], a));
            part.add_row(program.sides[row], entries);
        }
        let options = task.options.for_a_part().gap(0.0).node_limit(NODES.min(task.nodes_left()));
        let mut quiet = monitor.quiet();
        let found = task.solve_within(&part, &options, (Effort::Full, PIVOTS), &mut quiet);
        *monitor.stats_mut() += quiet.stats();
        task.nodes += found.nodes;
        match (found.end, found.values) {
            (Ok(()), None) => return Components::Infeasible,
            // The search that follows would refuse what only just passes the check of a solution.
            (Ok(()), Some(values)) if !is_strict(&part, &values) => {}
            (Ok(()), Some(values)) => {
                if let Some(point) = &mut point {
                    columns.iter().zip(&values).for_each(|(col, &x)| point[col.index()] = x);
                }
                let model = fixed.get_or_insert_with(|| program.to_model());
                for (&col, x) in columns.iter().zip(values).filter(|it| is_declared(*it.0)) {
                    incumbent.audit.allow(&[Change::at_least(col, x), Change::at_most(col, x)]);
                    model.set_column_bounds(col, Bounds::exactly(x));
                }
            }
            (Err(_), _) => break,
        }
    }
    // With no hooks, judging can only refuse the point.
    _ = point.map(|point| incumbent.judge(&point, false, &mut Pool::default(), monitor));
    fixed.map_or(Components::Unchanged, Components::Fixed)
}

fn is_strict(model: &Model, values: &[f64]) -> bool {
    let activities = model.activities(values);
    model.rows().all(|row| model.row_bounds(row).excess(activities[row]) <= STRICT)
}

/// The columns and the rows of each component.
fn split(program: &Program) -> Vec<(Vec<Col>, Vec<Row>)> {
    let (mut has_column, mut has_row) =
        (vec![false; program.costs.len()], vec![false; program.rows.len()]);
    let mut parts = Vec::new();
    for seed in program.all_columns() {
        if std::mem::replace(&mut has_column[seed.index()], true) {
            continue;
        }
        let (mut columns, mut rows, mut next) = (vec![seed], Vec::new(), 0);
        while let Some(&col) = columns.get(next) {
            next += 1;
            for &(row, _) in &program.columns[col] {
                if !std::mem::replace(&mut has_row[row.index()], true) {
                    rows.push(row);
                    let all = program.rows[row].iter().map(|entry| entry.0);
                    columns.extend(
                        all.filter(|it| !std::mem::replace(&mut has_column[it.index()], true)),
                    );
                }
            }
        }
        columns.sort_unstable();
        rows.sort_unstable();
        parts.push((columns, rows));
    }
    parts
}
