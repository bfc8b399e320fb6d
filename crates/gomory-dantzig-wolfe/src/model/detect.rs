//! Finding blocks in a model that names none.
//!
//! Several guesses at the linking rows are tried: the longest rows, the rows of one form, and the
//! rows of one name. What is left falls into connected parts, and the guess that leaves most of
//! the matrix empty wins, as in the "max white" score of Bergner and others (2015).

use std::collections::BTreeMap;

use gomory_core::{Model, Row};

/// The most forms, and names, that are tried.
const MOST_CLASSES: usize = 8;

#[derive(Clone, Copy)]
struct Form {
    length: usize,
    is_all_ones: bool,
    is_all_whole: bool,
}

/// The block of each row.
pub(super) fn find(model: &Model) -> Option<Vec<Option<u32>>> {
    let mut blocks = best_guess(model)?;
    // A linking row whose columns all lie in one block links nothing.
    let mut owners = vec![None; blocks.len()];
    for col in model.columns() {
        let rows = || model.column(col).iter().map(|(row, _)| row.index());
        let block = rows().find_map(|row| blocks[row]);
        rows().for_each(|row| {
            owners[row] = Some(block.filter(|_| owners[row].is_none_or(|owner| owner == block)))
        });
    }
    blocks.iter_mut().zip(owners).for_each(|(block, owner)| *block = block.or(owner.flatten()));
    Some(blocks)
}

fn best_guess(model: &Model) -> Option<Vec<Option<u32>>> {
    let mut forms =
        vec![Form { length: 0, is_all_ones: true, is_all_whole: true }; model.row_count()];
    for (row, col, entry) in model.entries() {
        let form = &mut forms[row.index()];
        form.length += 1;
        form.is_all_ones &= entry == 1.0;
        form.is_all_whole &= model.is_integer(col);
    }
    // Blocks that are more than sums of whole columns are what tightens an integer program's bound.
    let sums: Vec<_> =
        forms.iter().map(|form| form.is_all_ones && form.is_all_whole && form.length > 1).collect();
    if sums.contains(&true)
        && let Some((_, blocks)) = judge(model, &sums).filter(|(score, _)| *score > 0.05)
    {
        return Some(blocks);
    }

    let mut guesses = vec![vec![false; model.row_count()]];
    let mut lengths: Vec<_> = forms.iter().map(|form| form.length).collect();
    lengths.sort_unstable();
    let mut jumps: Vec<_> = lengths
        .windows(2)
        .skip(lengths.len() / 2)
        .map(|pair| (pair[0], pair[1]))
        .filter(|(short, long)| long > short)
        .collect();
    jumps.sort_by(|one, other| (other.1 * one.0.max(1)).cmp(&(one.1 * other.0.max(1))));
    let longer_than =
        |&(short, _): &(usize, usize)| forms.iter().map(|form| form.length > short).collect();
    guesses.extend(jumps.iter().take(3).map(longer_than));
    guesses.extend(classes(model, |row| {
        let bounds = model.row_bounds(row);
        (bounds.lower.is_finite(), bounds.upper.is_finite(), forms[row.index()].is_all_ones)
    }));
    guesses.extend(classes(model, |row| {
        model.row_name(row).split(|c: char| c.is_ascii_digit()).next().map(str::to_owned)
    }));
    guesses.sort();
    guesses.dedup();
    let judged = guesses.iter().filter_map(|linking| judge(model, linking));
    judged.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, blocks)| blocks)
}

/// For each of the commonest classes that hold at most half of the rows, which rows are in it.
fn classes<K: Ord>(model: &Model, class: impl Fn(Row) -> K) -> Vec<Vec<bool>> {
    let mut members = BTreeMap::<K, Vec<usize>>::new();
    model.rows().for_each(|row| members.entry(class(row)).or_default().push(row.index()));
    let mut members: Vec<_> =
        members.into_values().filter(|rows| 2 * rows.len() <= model.row_count()).collect();
    members.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
    let marks = |rows: &Vec<usize>| {
        let mut marks = vec![false; model.row_count()];
        rows.iter().for_each(|&row| marks[row] = true);
        marks
    };
    members.iter().take(MOST_CLASSES).map(marks).collect()
}

/// The share of the matrix that these linking rows leave empty, and the blocks, if there are several.
fn judge(model: &Model, linking: &[bool]) -> Option<(f64, Vec<Option<u32>>)> {
    let mut parents: Vec<_> = (0..linking.len()).collect();
    let mut columns = vec![0_usize; linking.len()];
    for col in model.columns() {
        let mut rows =
            model.column(col).iter().map(|(row, _)| row.index()).filter(|&row| !linking[row]);
        let Some(first) = rows.next().map(|row| root(&mut parents, row)) else { continue };
        columns[first] += 1;
        for row in rows {
            let other = root(&mut parents, row);
            if other != first {
                parents[other] = first;
                columns[first] += columns[other];
            }
        }
    }
    let (mut numbers, mut count) = (vec![None; linking.len()], 0);
    let mut filled = 0.0;
    let mut block = |row: usize| {
        let root = root(&mut parents, row);
        if linking[row] || columns[root] == 0 {
            filled += model.column_count() as f64;
            return None;
        }
        filled += columns[root] as f64;
        Some(*numbers[root].get_or_insert_with(|| {
            count += 1;
            count - 1
        }))
    };
    let blocks = (0..linking.len()).map(&mut block).collect();
    let empty = 1.0 - filled / (model.row_count() as f64 * model.column_count() as f64);
    (count > 1).then_some((empty, blocks))
}

fn root(parents: &mut [usize], mut row: usize) -> usize {
    while parents[row] != row {
        parents[row] = parents[parents[row]];
        row = parents[row];
    }
    row
}
