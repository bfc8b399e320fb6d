//! Independent components (Gamrath and others 2015): parts that share no row are solved apart,
//! since one tree for all of them is as large as the product of theirs.

use gomory_core::{Bounds, Col, Model, Monitor, Row, Sense};

use crate::audit::Audit;
use crate::domain::Change;
use crate::program::Program;
use crate::task::{Effort, Task};

/// The nodes and the pivots that one component may take.
const NODES: u64 = 5000;
const PIVOTS: u64 = 50_000;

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
    audit: &mut Audit,
    monitor: &mut Monitor<'_>,
) -> Components {
    let mut parts = split(program);
    parts.retain(|(columns, _)| columns.iter().any(|&col| program.is_integral[col]));
    parts.sort_by_key(|(columns, _)| columns.len());
    parts.pop();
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
            (Ok(()), Some(values)) => {
                let model = fixed.get_or_insert_with(|| program.to_model());
                for (&col, x) in columns.iter().zip(values).filter(|it| is_declared(*it.0)) {
                    audit.allow(&[Change::at_least(col, x), Change::at_most(col, x)]);
                    model.set_column_bounds(col, Bounds::exactly(x));
                }
            }
            (Err(_), _) => break,
        }
    }
    fixed.map_or(Components::Unchanged, Components::Fixed)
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
