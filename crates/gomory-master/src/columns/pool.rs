//! Columns that have left the master, kept because trying them is cheaper than pricing.

use gomory_core::{Col, Column, Prices, Row, Status};
use gomory_pivot::ColumnProgram;

use crate::options::SMALL_MASTER;
use crate::{RowId, RowIds};

#[derive(Clone, Debug)]
pub(super) struct Pool<T> {
    pub(super) columns: Vec<Column<T>>,
    /// The rows in which the columns have their entries, if the caller has named them.
    rows: RowIds,
}

impl<T: Clone> Pool<T> {
    pub(super) fn new() -> Self {
        Self { columns: Vec::new(), rows: RowIds::default() }
    }

    /// Rewrites the columns, which have `row_count` rows, for a program with `rows`.
    pub(super) fn follow(
        &mut self,
        row_count: usize,
        rows: &RowIds,
        mut entry: impl FnMut(RowId, &T) -> Option<f64>,
    ) {
        if self.rows.len() != row_count {
            self.columns.clear();
        }
        if self.rows != *rows && !self.columns.is_empty() {
            let moved: Vec<Option<Row>> = self.rows.iter().map(|id| rows.row(id)).collect();
            let all = rows.iter().zip((0..).map(Row::new));
            let new: Vec<_> = all.filter(|&(id, _)| self.rows.row(id).is_none()).collect();
            self.columns.retain_mut(|column| {
                let added = new.iter().map(|&(id, row)| Some((row, entry(id, &column.payload)?)));
                let Some(added) = added.collect::<Option<Vec<_>>>() else { return false };
                let old = column.entries.iter();
                let kept = old.filter_map(|(row, value)| Some((moved[row.index()]?, value)));
                column.entries = kept.chain(added).collect();
                true
            });
        }
        self.rows.clone_from(rows);
    }

    /// Moves the idle columns of highest reduced cost here, if the master is crowded.
    ///
    /// Returns whether any was moved.
    pub(super) fn thin(&mut self, program: &mut ColumnProgram<T>, crowd: f64, room: usize) -> bool {
        let simplex = program.simplex();
        let allowed = (crowd * simplex.row_count() as f64).max(SMALL_MASTER as f64);
        if simplex.column_count() as f64 <= allowed {
            return false;
        }
        let sign = simplex.sense().sign();
        let found = (0..simplex.column_count()).map(Col::new);
        let found: Vec<Col> = found.filter(|&col| program.payload(col).is_some()).collect();
        if found.len() as f64 <= allowed {
            return false;
        }
        // A column with bounds of its own is the caller's business.
        let is_idle = |col: Col| {
            let bounds = simplex.column_bounds(col);
            simplex.column_status(col) != Status::Basic
                && (bounds.lower, bounds.upper) == (0.0, f64::INFINITY)
        };
        let idle = found.into_iter().filter(|&col| is_idle(col));
        let mut idle: Vec<(f64, Col)> =
            idle.map(|col| (sign * simplex.reduced_costs()[col], col)).collect();
        if idle.is_empty() {
            return false;
        }
        let kept = idle.len() / 2;
        idle.select_nth_unstable_by(kept, |a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let mut leaves = vec![false; simplex.column_count()];
        for &(_, col) in &idle[kept..] {
            leaves[col.index()] = true;
            if room > 0
                && let Some(payload) = program.payload(col)
            {
                self.columns.push(Column::new(
                    simplex.cost(col),
                    simplex.column(col),
                    payload.clone(),
                ));
            }
        }
        self.columns.drain(..self.columns.len().saturating_sub(room));
        program.retain(|col, _| !leaves[col.index()]);
        true
    }

    /// Takes out at most `most` admitted columns, those that gain most above `least_gain`.
    pub(super) fn take(
        &mut self,
        prices: Prices<'_>,
        least_gain: f64,
        most: usize,
        admits: impl Fn(&T) -> bool,
    ) -> Vec<Column<T>> {
        let gains = self.columns.iter().map(|column| prices.gain(column)).zip(0..);
        let mut best: Vec<(f64, usize)> = gains
            .filter(|&(gain, at): &(f64, usize)| {
                gain > least_gain && admits(&self.columns[at].payload)
            })
            .collect();
        best.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        best.truncate(most);
        best.sort_unstable_by_key(|&(_, at)| std::cmp::Reverse(at));
        best.into_iter().map(|(_, at)| self.columns.swap_remove(at)).collect()
    }
}
