//! Finding permutations of the columns and rows that leave a program as it is.
//!
//! Two vertices of one cell are singled out in two copies of a partition. Both are refined, and
//! wherever they still differ, a further pair is singled out (Darga, Sakallah and Markov 2008).
//! There is no going back on a choice, so a symmetry may be missed. Each one found is checked.

use gomory_core::{Clock, Col, Row};

use super::partition::{Graph, Partition, Refiner};
use super::{Generator, Orbits};
use crate::program::Program;

/// The columns that all generators together may move, for each column and row of the program.
const MOST_MOVED: usize = 30;
/// The pairs in one cell that may fail before it is given up.
const MOST_FAILURES: usize = 8;

/// Symmetries that move integer columns, found within about `budget` entries.
pub(super) fn generators(program: &Program, budget: usize, clock: &Clock) -> Vec<Generator> {
    let (graph, refiner) = (&Graph::new(program), &mut Refiner::default());
    let mut base = Partition::new(graph, refiner);
    let (mut found, mut room) = (Vec::new(), MOST_MOVED * base.order.len());
    let is_fixed = |col: Col| program.bounds[col].lower == program.bounds[col].upper;
    for leader in program.integers.iter().map(|col| col.index() as u32) {
        let cell = base.cell(base.cells[leader as usize]).to_vec();
        if cell.len() == 1 || is_fixed(Col::new(leader as usize)) {
            continue;
        }
        let mut next = base.clone();
        next.single_out(leader, graph, refiner);
        let (mut orbits, mut failures) = (Orbits::new(graph.columns), 0);
        for other in cell {
            refiner.work += 1;
            if refiner.work > budget || room == 0 || clock.check().is_err() {
                return found;
            }
            if failures == MOST_FAILURES || orbits.find(other) == orbits.find(leader) {
                continue;
            }
            let mut image = base.clone();
            image.single_out(other, graph, refiner);
            let map = complete(next.clone(), image, graph, refiner, budget);
            let Some(map) = map.filter(|map| is_symmetry(program, map, &mut refiner.work)) else {
                failures += 1;
                continue;
            };
            let pairs = program.integers.iter().map(|col| (col.index() as u32, map[col.index()]));
            let moved: Generator = pairs.filter(|(from, to)| from != to).collect();
            moved.iter().for_each(|&(from, to)| orbits.join(from, to));
            room = room.saturating_sub(moved.len());
            found.push(moved);
        }
        base = next;
    }
    found
}

/// A map of the vertices that takes the cells of one partition to those of the other.
fn complete(
    mut left: Partition,
    mut right: Partition,
    graph: &Graph,
    refiner: &mut Refiner,
    budget: usize,
) -> Option<Vec<u32>> {
    let count = left.order.len();
    while left.history == right.history && refiner.work < budget {
        refiner.work += count;
        let cell_of = |vertex: usize| left.cells[vertex];
        let is_open =
            |&it: &usize| cell_of(it) != right.cells[it] && left.cell(cell_of(it)).len() > 1;
        let Some(vertex) = (0..count).find(is_open) else {
            let image = |it: usize| match cell_of(it) == right.cells[it] {
                true => it as u32,
                false => right.order[cell_of(it) as usize],
            };
            return Some((0..count).map(image).collect());
        };
        let cell = cell_of(vertex);
        let image = *right.cell(cell).iter().find(|&&it| cell_of(it as usize) != cell)?;
        left.single_out(vertex as u32, graph, refiner);
        right.single_out(image, graph, refiner);
    }
    None
}

/// Compares the numbers themselves, where the partitions compared only their hashes.
fn is_symmetry(program: &Program, map: &[u32], work: &mut usize) -> bool {
    let (columns, rows) = map.split_at(program.costs.len());
    let mut is_hit = vec![false; map.len()];
    if map.iter().any(|&to| std::mem::replace(&mut is_hit[to as usize], true))
        || columns.iter().any(|&to| to as usize >= columns.len())
    {
        return false;
    }
    let column = |col: Col| Col::new(columns[col.index()] as usize);
    let row = |row: Row| Row::new(rows[row.index()] as usize - columns.len());
    let traits = |col: Col| (program.costs[col], program.bounds[col], program.is_integral[col]);
    let mut is_touched = Vec::from_iter(program.rows.enumerated().map(|(it, _)| row(it) != it));
    for col in program.all_columns().filter(|&col| column(col) != col) {
        if traits(col) != traits(column(col)) {
            return false;
        }
        program.columns[col].iter().for_each(|entry| is_touched[entry.0.index()] = true);
    }
    program.rows.enumerated().filter(|(it, _)| is_touched[it.index()]).all(|(it, entries)| {
        *work += 4 * entries.len();
        let mut image = Vec::from_iter(entries.iter().map(|&(col, a)| (column(col), a)));
        image.sort_unstable_by_key(|entry| entry.0);
        program.sides[it] == program.sides[row(it)] && image == program.rows[row(it)]
    })
}
