//! Sparse LU factors modulo a prime, which choose their own columns.
//!
//! No pivot is too small in a finite field, so Markowitz's count alone decides.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use dashu_int::IBig;

const BITS: u32 = 62;
const OFFSET: u64 = 57;
pub(super) const PRIME: u64 = (1 << BITS) - OFFSET;
const NONE: usize = usize::MAX;

pub(super) type Column = Vec<(usize, u64)>;

pub(super) fn residue(number: &IBig) -> u64 {
    let remainder = number % PRIME as i64;
    if remainder < 0 { PRIME - remainder.unsigned_abs() } else { remainder as u64 }
}

/// `sum + a·b`
#[inline(always)]
fn add_product(sum: u64, a: u64, b: u64) -> u64 {
    const LOW: u64 = (1 << BITS) - 1;
    let full = a as u128 * b as u128 + sum as u128;
    let folded = ((full >> BITS) as u64) as u128 * OFFSET as u128 + (full as u64 & LOW) as u128;
    let small = (folded >> BITS) as u64 * OFFSET + (folded as u64 & LOW);
    if small >= PRIME { small - PRIME } else { small }
}

/// By Fermat's little theorem.
fn inverse(number: u64) -> u64 {
    if number == 1 || number == PRIME - 1 {
        return number;
    }
    (0..BITS).rev().fold(1, |power, bit| {
        let square = add_product(0, power, power);
        if (PRIME - 2) >> bit & 1 == 1 { add_product(0, square, number) } else { square }
    })
}

/// Subtracts `times` a sparse column from a dense one.
fn subtract(dense: &mut [u64], times: u64, column: &Column) {
    if times != 0 {
        for &(row, value) in column {
            dense[row] = add_product(dense[row], PRIME - times, value);
        }
    }
}

fn dot(dense: &[u64], column: &Column) -> u64 {
    let mut sum = 0;
    for &(row, value) in column {
        sum = add_product(sum, dense[row], value);
    }
    sum
}

struct Pivot {
    variable: usize,
    row: usize,
    inverse: u64,
    /// The multipliers for the rows of later pivots, and the entries in the rows of earlier ones.
    lower: Column,
    upper: Column,
}

/// A column that may yet be chosen: its entries in open rows, and in those that have a pivot.
struct Candidate {
    variable: usize,
    open: Column,
    upper: Column,
}

pub(super) struct Factors {
    pivots: Vec<Pivot>,
    pivot_of_row: Vec<usize>,
}

impl Factors {
    pub(super) fn new(rows: usize) -> Self {
        Self { pivots: Vec::with_capacity(rows), pivot_of_row: vec![NONE; rows] }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.pivots.len() == self.pivot_of_row.len()
    }

    /// The variables that were chosen, in the order that the solves use.
    pub(super) fn basis(&self) -> Vec<usize> {
        self.pivots.iter().map(|pivot| pivot.variable).collect()
    }

    pub(super) fn size(&self) -> usize {
        self.pivots.iter().map(|pivot| 1 + pivot.lower.len() + pivot.upper.len()).sum()
    }

    /// Takes as many of `columns` as are independent of each other and of those taken before.
    pub(super) fn extend<'a>(
        &mut self,
        columns: impl Iterator<Item = (usize, &'a Column)>,
        work: &mut super::Work,
    ) -> Option<()> {
        let height = self.pivot_of_row.len();
        let (mut dense, mut candidates) = (vec![0; height], Vec::new());
        for (variable, column) in columns {
            let candidate = self.reduce(variable, column, &mut dense, work)?;
            candidates.extend((!candidate.open.is_empty()).then_some(candidate));
        }
        let mut active = Active::new(height, candidates);
        while let Some((row, at)) = active.choose() {
            self.pivot_of_row[row] = self.pivots.len();
            self.pivots.push(active.eliminate(row, at, work)?);
        }
        Some(())
    }

    /// Applies the pivots so far to a column. `dense` is zero before and after.
    fn reduce(
        &self,
        variable: usize,
        column: &Column,
        dense: &mut [u64],
        work: &mut super::Work,
    ) -> Option<Candidate> {
        if self.pivots.is_empty() {
            return Some(Candidate { variable, open: column.clone(), upper: Vec::new() });
        }
        let order = |&(row, _): &(usize, u64)| (self.pivot_of_row[row], row);
        let mut waiting: BTreeSet<_> = column.iter().map(order).collect();
        column.iter().for_each(|&(row, value)| dense[row] = value);
        let (mut open, mut upper) = (Vec::new(), Vec::new());
        while let Some((at, row)) = waiting.pop_first() {
            match (std::mem::take(&mut dense[row]), self.pivots.get(at)) {
                (0, _) => {}
                (value, None) => open.push((row, value)),
                (value, Some(Pivot { lower, .. })) => {
                    work.spend(100 + 10 * lower.len())?;
                    waiting.extend(lower.iter().filter(|entry| dense[entry.0] == 0).map(order));
                    subtract(dense, value, lower);
                    upper.push((row, value));
                }
            }
        }
        Some(Candidate { variable, open, upper })
    }

    /// Solves `B x = sides`.
    #[doc(alias = "ftran")]
    pub(super) fn solve(&self, mut sides: Vec<u64>) -> Vec<u64> {
        for pivot in &self.pivots {
            let value = sides[pivot.row];
            subtract(&mut sides, value, &pivot.lower);
        }
        let mut solution = vec![0; sides.len()];
        for (pivot, value) in self.pivots.iter().zip(&mut solution).rev() {
            *value = add_product(0, sides[pivot.row], pivot.inverse);
            subtract(&mut sides, *value, &pivot.upper);
        }
        solution
    }

    /// Solves `Bᵀ y = sides`.
    #[doc(alias = "btran")]
    pub(super) fn solve_transposed(&self, sides: Vec<u64>) -> Vec<u64> {
        let mut solution = vec![0; sides.len()];
        for (pivot, side) in self.pivots.iter().zip(sides) {
            let left = add_product(side, PRIME - 1, dot(&solution, &pivot.upper));
            solution[pivot.row] = add_product(0, left, pivot.inverse);
        }
        for Pivot { row, lower, .. } in self.pivots.iter().rev() {
            solution[*row] = add_product(solution[*row], PRIME - 1, dot(&solution, lower));
        }
        solution
    }
}

/// Lines by their number of entries. A record is stale once that number has changed.
type Queue = BinaryHeap<Reverse<(usize, usize)>>;

fn shortest(queue: &mut Queue, length: impl Fn(usize) -> usize) -> Option<usize> {
    loop {
        let Reverse((recorded, line)) = *queue.peek()?;
        if recorded > 0 && recorded == length(line) {
            return Some(line);
        }
        queue.pop();
    }
}

/// The part of the matrix that is still to be eliminated.
struct Active {
    columns: Vec<Candidate>,
    /// The columns that have, or once had, an entry in each row.
    members: Vec<Vec<usize>>,
    counts: Vec<usize>,
    row_queue: Queue,
    column_queue: Queue,
    /// Where each row stands in the column that is being updated.
    places: Vec<usize>,
}

impl Active {
    fn new(height: usize, columns: Vec<Candidate>) -> Self {
        let mut members = vec![Vec::new(); height];
        for (at, column) in columns.iter().enumerate() {
            column.open.iter().for_each(|entry| members[entry.0].push(at));
        }
        let counts: Vec<_> = members.iter().map(Vec::len).collect();
        let row_queue = counts.iter().copied().zip(0..).map(Reverse).collect();
        let column_queue = columns.iter().map(|it| it.open.len()).zip(0..).map(Reverse).collect();
        Self { columns, members, counts, row_queue, column_queue, places: vec![NONE; height] }
    }

    /// The better of the best pivots in the shortest column and in the shortest row.
    fn choose(&mut self) -> Option<(usize, usize)> {
        let Self { columns, counts, .. } = self;
        let at = shortest(&mut self.column_queue, |at| columns[at].open.len())?;
        let in_column = (columns[at].open.iter().min_by_key(|entry| counts[entry.0])?.0, at);
        let fill = |(row, at): (usize, usize)| (counts[row] - 1) * (columns[at].open.len() - 1);
        if fill(in_column) == 0 {
            return Some(in_column);
        }
        let row = shortest(&mut self.row_queue, |row| counts[row])?;
        let holds = |at: &&usize| columns[**at].open.iter().any(|entry| entry.0 == row);
        let in_row = self.members[row].iter().filter(holds).map(|&at| (row, at));
        in_row.chain([in_column]).min_by_key(|&pivot| fill(pivot))
    }

    fn eliminate(&mut self, row: usize, at: usize, work: &mut super::Work) -> Option<Pivot> {
        let chosen = &mut self.columns[at];
        let (variable, upper) = (chosen.variable, std::mem::take(&mut chosen.upper));
        let mut lower = std::mem::take(&mut chosen.open);
        let inverse = inverse(take(&mut lower, row)?);
        for (row, value) in &mut lower {
            *value = add_product(0, *value, inverse);
            self.counts[*row] -= 1;
        }
        for other in std::mem::take(&mut self.members[row]) {
            work.spend(100 + 5 * (self.columns[other].open.len() + lower.len()))?;
            if let Some(value) = take(&mut self.columns[other].open, row) {
                self.columns[other].upper.push((row, value));
                self.update(other, value, &lower);
                self.column_queue.push(Reverse((self.columns[other].open.len(), other)));
            }
        }
        self.counts[row] = 0;
        self.row_queue.extend(lower.iter().map(|&(row, _)| Reverse((self.counts[row], row))));
        Some(Pivot { variable, row, inverse, lower, upper })
    }

    /// Subtracts `times` the multipliers from a column.
    fn update(&mut self, at: usize, times: u64, multipliers: &Column) {
        if multipliers.is_empty() {
            return;
        }
        let column = &mut self.columns[at].open;
        column.iter().enumerate().for_each(|(place, entry)| self.places[entry.0] = place);
        for &(row, value) in multipliers {
            if let Some(entry) = column.get_mut(self.places[row]) {
                entry.1 = add_product(entry.1, PRIME - times, value);
            } else {
                column.push((row, add_product(0, PRIME - times, value)));
                self.members[row].push(at);
                self.counts[row] += 1;
            }
        }
        column.retain(|&(row, value)| {
            self.places[row] = NONE;
            self.counts[row] -= usize::from(value == 0);
            value != 0
        });
    }
}

fn take(column: &mut Column, row: usize) -> Option<u64> {
    Some(column.swap_remove(column.iter().position(|entry| entry.0 == row)?).1)
}
