//! What the rows and columns of the restricted master stand for.
//!
//! Its rows are the linking rows, a convexity row for each group, and the cells that branching
//! counts. Its columns are the written ones, two for the box on each linking row's price, and the
//! columns found.

use std::ops::Range;

use gomory_branch_price::Cut;
use gomory_core::{Bounds, Col, Column, Model, Row};
use gomory_master::BoxColumns;

use super::cells::Split;
use super::node::Node;
use crate::Error;
use crate::frame::{Frame, Mix, Plan, State};

/// A weight below this is round-off.
const NEGLIGIBLE: f64 = 1e-14;

pub(super) type Master<T> = gomory_branch_price::Master<Mix<T>, CellRow>;

/// The row that counts the copies of a block within one of its cells.
#[derive(Clone)]
pub(super) struct CellRow {
    pub(super) block: usize,
    pub(super) cell: usize,
    splits: Vec<Split>,
}

impl<T> Cut<Mix<T>> for CellRow {
    fn entry(&self, mix: &Mix<T>) -> f64 {
        let is_own = mix[0].block == self.block && !mix[0].is_ray;
        (is_own && self.splits.iter().all(|split| split.holds(&mix[0].components))).into()
    }

    fn is_removable(&self) -> bool {
        false
    }
}

pub(super) struct Layout<'a> {
    pub(super) frame: &'a Frame,
    pub(super) links: usize,
    /// The blocks of each convexity row, and the group of each block.
    pub(super) groups: Vec<Range<usize>>,
    group_of: Vec<usize>,
    /// 1, or 0 while any whole solution will do.
    pub(super) cost_scale: f64,
    pub(super) boxed: BoxColumns,
    /// The master before any column is found.
    written: Model,
    /// Whether columns get names for a trace.
    is_traced: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn new(frame: &'a Frame, groups: Vec<Range<usize>>, is_traced: bool) -> Self {
        let (mut written, mut group_of) = (frame.written.clone(), Vec::new());
        let (links, boxed) = (written.row_count(), BoxColumns::add(&mut written, is_traced));
        for (group, blocks) in groups.iter().enumerate() {
            let own = frame.shapes[blocks.start].copies;
            let row =
                written.add_row(if blocks.len() > 1 { Bounds::exactly(1.0) } else { own }, []);
            if is_traced {
                written.set_row_name(row, format!("the weights of {}", blocks_in_words(blocks)));
            }
            group_of.resize(blocks.end, group);
        }
        Self { frame, links, groups, group_of, cost_scale: 1.0, boxed, written, is_traced }
    }

    /// Makes every solution as good as any other.
    pub(super) fn drop_costs(&mut self) {
        self.cost_scale = 0.0;
        self.written.set_offset(0.0);
        self.written.columns().for_each(|col| self.written.set_cost(col, 0.0));
    }

    /// The root's master, with the columns and the prices that are known.
    pub(super) fn master<T>(&self, state: &State<T>) -> Result<Master<T>, Error> {
        let mut master = Master::new(&self.written)?;
        for mix in &state.columns {
            master.add_column(self.column(mix.clone()))?;
        }
        master.set_centre(state.centre.clone().unwrap_or_default());
        Ok(master)
    }

    /// Turns the master of an ancestor into that of `node`.
    pub(super) fn restrict<T>(&self, node: &Node<T>, master: &mut Master<T>) {
        master.retain_columns(|_, mix| node.admits(&mix[0]));
        let mut counted = vec![0; node.sides.len()];
        master.rows().cuts().for_each(|(row, _)| counted[row.block] = row.cell);
        for (block, side) in node.sides.iter().enumerate() {
            for (cell, splits) in side.cells.paths().enumerate().skip(counted[block] + 1) {
                let row = CellRow { block, cell, splits: splits.to_vec() };
                master.add_cut(row, Bounds::FREE, [self.convexity_row(block)]);
            }
        }
        let links = self.frame.written.rows().zip(node.used(self.frame)).map(|(row, used)| {
            let Bounds { lower, upper } = self.written.row_bounds(row);
            (row, Bounds::between(lower - used, upper - used))
        });
        let copies =
            node.sides.iter().enumerate().map(|(at, side)| (self.convexity_row(at), side.copies));
        let cells =
            master.rows().cuts().map(|(of, row)| (row, node.sides[of.block].cells.copies(of.cell)));
        let changed = |&(row, bounds): &(Row, Bounds)| master.simplex().row_bounds(row) != bounds;
        for (row, bounds) in links.chain(copies).chain(cells).filter(changed).collect::<Vec<_>>() {
            master.program_mut().set_row_bounds(row, bounds);
        }
        for (col, &bounds) in self.frame.written.columns().zip(&node.written) {
            if master.simplex().column_bounds(col) != bounds {
                master.program_mut().set_column_bounds(col, bounds);
            }
        }
    }

    pub(super) fn convexity_row(&self, block: usize) -> Row {
        Row::new(self.links + self.group_of[block])
    }

    /// How many copies of a piece one unit of its column holds.
    pub(super) fn multiple(&self, block: usize) -> f64 {
        let is_summed = self.groups[self.group_of[block]].len() > 1;
        if is_summed { self.frame.shapes[block].copies.lower } else { 1.0 }
    }

    /// The column of `mix`, without its entries in the cells.
    pub(super) fn column<T>(&self, mix: Mix<T>) -> Column<Mix<T>> {
        let first = &mix[0];
        let convexity = (!first.is_ray).then_some((self.convexity_row(first.block), 1.0));
        let mut column = if mix.len() == 1 {
            Column::new(
                self.cost_scale * first.cost,
                first.entries.iter().chain(convexity),
                mix.clone(),
            )
        } else {
            let (mut cost, mut sums) = (0.0, vec![0.0; self.links]);
            for piece in mix.iter() {
                let multiple = self.multiple(piece.block);
                cost += multiple * piece.cost;
                piece.entries.iter().for_each(|(row, entry)| sums[row.index()] += multiple * entry);
            }
            let entries = (0..self.links).map(Row::new).zip(sums).filter(|(_, sum)| *sum != 0.0);
            Column::new(self.cost_scale * cost, entries.chain(convexity), mix.clone())
        };
        if self.is_traced {
            let kind = if first.is_ray { "ray" } else { "proposal" };
            let blocks = blocks_in_words(&(first.block..first.block + mix.len()));
            column.name = Some(format!("a {kind} of {blocks} that costs {:.6}", column.cost));
        }
        column
    }

    pub(super) fn found<'m, T>(
        &self,
        master: &'m Master<T>,
    ) -> impl Iterator<Item = (Col, &'m Mix<T>)> {
        let columns = (self.boxed.range().end..master.simplex().column_count()).map(Col::new);
        columns.filter_map(|col| Some((col, master.program().payload(col)?)))
    }

    /// Whether the last solve ended at a point that the box does not bind.
    pub(super) fn is_feasible<T>(&self, master: &Master<T>) -> bool {
        master.simplex().is_feasible() && !self.boxed.binds(master.simplex())
    }

    /// The solution, without the pieces that a dive has taken.
    pub(super) fn plan<T>(&self, master: &Master<T>) -> Plan<T> {
        self.spelled_out(master, master.simplex().values())
    }

    pub(super) fn ray<T>(&self, master: &Master<T>) -> Option<Plan<T>> {
        master.simplex().ray().map(|ray| self.spelled_out(master, ray.direction()))
    }

    pub(super) fn farkas<T>(&self, master: &Master<T>) -> Option<Vec<f64>> {
        Some(master.simplex().farkas()?.multipliers().as_slice()[..self.links].to_vec())
    }

    fn spelled_out<T>(&self, master: &Master<T>, values: &[f64]) -> Plan<T> {
        let mut pieces = Vec::new();
        for (col, mix) in self.found(master) {
            let value = values.get(col.index()).copied().unwrap_or(0.0);
            if value > NEGLIGIBLE {
                let multiple = |block| if mix.len() > 1 { self.multiple(block) } else { 1.0 };
                pieces
                    .extend(mix.iter().map(|piece| (piece.clone(), value * multiple(piece.block))));
            }
        }
        pieces.sort_by_key(|(piece, _)| piece.block);
        Plan { written: values[..self.boxed.range().start].to_vec(), pieces }
    }
}

fn blocks_in_words(blocks: &Range<usize>) -> String {
    match blocks.len() {
        1 => format!("block {}", blocks.end),
        _ => format!("blocks {} to {}", blocks.start + 1, blocks.end),
    }
}
