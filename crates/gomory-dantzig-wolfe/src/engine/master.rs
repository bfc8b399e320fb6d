//! The master program of one node.
//!
//! Its rows are the linking rows, a convexity row for each group, and the cells of each block. Its
//! columns are the written ones, two for the box on each linking row's price, and the columns found.

use std::ops::Range;
use std::rc::Rc;

use gomory_core::{Basis, Bounds, Col, Column, Row, Status};
use gomory_master::BoxColumns;
use gomory_pivot::{ColumnProgram, Simplex};

use super::node::{Legacy, Node};
use super::{Frame, Mix, Plan};
use crate::Error;

const SHUT: Bounds = Bounds::exactly(0.0);
/// A weight below this is round-off.
const NEGLIGIBLE: f64 = 1e-14;

/// Where a node's rows lie.
pub(super) struct Layout<T> {
    pub(super) node: Node<T>,
    pub(super) links: usize,
    pub(super) groups: Vec<Range<usize>>,
    /// For each block, its group and the row of its first cell.
    pub(super) places: Vec<(usize, usize)>,
    pub(super) cost_scale: f64,
    /// Whether columns get names for a trace.
    is_traced: bool,
}

impl<T> Layout<T> {
    /// How many copies of a piece one unit of its column holds.
    pub(super) fn multiple(&self, block: usize) -> f64 {
        let is_summed = self.groups[self.places[block].0].len() > 1;
        if is_summed { self.node.sides[block].copies.lower } else { 1.0 }
    }

    pub(super) fn column(&self, mix: Mix<T>) -> Column<Mix<T>> {
        let mut column = self.unnamed_column(mix);
        if self.is_traced {
            let (first, cost) = (&column.payload[0], column.cost);
            let kind = if first.is_ray { "ray" } else { "proposal" };
            let blocks = blocks_in_words(&(first.block..first.block + column.payload.len()));
            column.name = Some(format!("a {kind} of {blocks} that costs {cost:.6}"));
        }
        column
    }

    fn unnamed_column(&self, mix: Mix<T>) -> Column<Mix<T>> {
        let first = &mix[0];
        let (group, first_cell) = self.places[first.block];
        let convexity = (!first.is_ray).then_some((Row::new(self.links + group), 1.0));
        if mix.len() == 1 {
            let cells = self.node.sides[first.block].cells.holding(&first.components);
            let cells =
                cells.filter(|_| !first.is_ray).map(|cell| (Row::new(first_cell + cell), 1.0));
            let entries = first.entries.iter().chain(convexity).chain(cells);
            return Column::new(self.cost_scale * first.cost, entries, mix.clone());
        }
        let (mut cost, mut sums) = (0.0, vec![0.0; self.links]);
        for piece in mix.iter() {
            let multiple = self.multiple(piece.block);
            cost += multiple * piece.cost;
            piece.entries.iter().for_each(|(row, entry)| sums[row.index()] += multiple * entry);
        }
        let entries = (0..self.links).map(Row::new).zip(sums).filter(|(_, sum)| *sum != 0.0);
        Column::new(self.cost_scale * cost, entries.chain(convexity), mix)
    }
}

fn blocks_in_words(blocks: &Range<usize>) -> String {
    match blocks.len() {
        1 => format!("block {}", blocks.end),
        _ => format!("blocks {} to {}", blocks.start + 1, blocks.end),
    }
}

pub(super) struct Master<T> {
    pub(super) layout: Layout<T>,
    pub(super) program: ColumnProgram<Mix<T>>,
    pub(super) boxed: BoxColumns,
}

impl<T> Master<T> {
    /// The master of `node`, with its parent's columns and basis.
    pub(super) fn new(
        frame: &Frame,
        groups: &[Range<usize>],
        node: &Node<T>,
        cost_scale: f64,
        is_traced: bool,
    ) -> Result<Self, Error> {
        let mut model = frame.written.clone();
        let links = model.row_count();
        let taken: f64 = node.taken.iter().map(|(piece, copies)| piece.cost * copies).sum();
        model.set_offset(cost_scale * (model.offset() + taken));
        for (col, &bounds) in model.columns().zip(&node.written) {
            model.set_column_bounds(col, bounds);
            model.set_cost(col, cost_scale * model.cost(col));
        }
        for (row, used) in model.rows().zip(node.used(frame)) {
            let Bounds { lower, upper } = model.row_bounds(row);
            model.set_row_bounds(row, Bounds::between(lower - used, upper - used));
        }
        let boxed = BoxColumns::add(&mut model, is_traced);
        let mut places = Vec::with_capacity(node.sides.len());
        for (group, blocks) in groups.iter().enumerate() {
            let copies = if blocks.len() > 1 {
                Bounds::exactly(1.0)
            } else {
                node.sides[blocks.start].copies
            };
            let row = model.add_row(copies, []);
            if is_traced {
                model.set_row_name(row, format!("the weights of {}", blocks_in_words(blocks)));
            }
            places.extend(blocks.clone().map(|_| (group, 0)));
        }
        for (side, place) in node.sides.iter().zip(&mut places) {
            place.1 = model.row_count();
            side.cells.rows().for_each(|bounds| _ = model.add_row(bounds, []));
        }
        let layout = Layout {
            node: node.clone(),
            links,
            groups: groups.to_vec(),
            places,
            cost_scale,
            is_traced,
        };
        let mut master = Self { layout, program: ColumnProgram::new(&model)?, boxed };
        master.inherit(&node.legacy)?;
        Ok(master)
    }

    /// Basic columns that the node forbids come along shut, so that the dual method can start.
    fn inherit(&mut self, legacy: &Legacy<T>) -> Result<(), Error> {
        let mut statuses =
            legacy.statuses.as_ref().map(|[columns, _]| columns.clone()).unwrap_or_default();
        statuses.resize(self.boxed.range().end, Status::AtLower);
        for (mix, is_basic) in &legacy.columns {
            let is_admitted = self.layout.node.admits(&mix[0]);
            if is_admitted || *is_basic {
                let mut column = self.layout.column(mix.clone());
                if !is_admitted {
                    // An admitted twin must not be taken for this column.
                    column.cost = column.cost.next_up();
                }
                let col = self.program.add(column)?;
                if !is_admitted {
                    self.program.set_column_bounds(col, SHUT);
                }
                statuses.resize(statuses.len().max(col.index() + 1), Status::AtLower);
                if *is_basic {
                    statuses[col.index()] = Status::Basic;
                }
            }
        }
        if let Some([_, rows]) = &legacy.statuses {
            self.program.set_basis(&Basis::new(statuses.into(), rows.clone().into()));
        }
        Ok(())
    }

    /// What the children start from.
    pub(super) fn legacy(&self, centre: Option<Vec<f64>>) -> Rc<Legacy<T>> {
        let simplex = self.simplex();
        let column =
            |(col, mix): (Col, &Mix<T>)| (mix.clone(), simplex.column_status(col) == Status::Basic);
        let written = (0..self.boxed.range().start).map(|col| simplex.column_status(Col::new(col)));
        let rows = (0..self.layout.links + self.layout.groups.len())
            .map(|row| simplex.row_status(Row::new(row)));
        let statuses = Some([written.collect(), rows.collect()]);
        Rc::new(Legacy { columns: self.found().map(column).collect(), statuses, centre })
    }

    pub(super) fn simplex(&self) -> &Simplex {
        self.program.simplex()
    }

    pub(super) fn found(&self) -> impl Iterator<Item = (Col, &Mix<T>)> {
        let columns = (self.boxed.range().end..self.simplex().column_count()).map(Col::new);
        columns.filter_map(|col| Some((col, self.program.payload(col)?)))
    }

    /// Whether the last solve ended at a point that the box does not bind.
    pub(super) fn is_feasible(&self) -> bool {
        self.simplex().is_feasible() && !self.boxed.binds(self.simplex())
    }

    /// The objective in minimising terms.
    pub(super) fn objective(&self) -> f64 {
        self.simplex().sense().sign() * self.simplex().objective()
    }

    /// The solution, without the pieces that a dive has taken.
    pub(super) fn plan(&self) -> Plan<T> {
        self.spelled_out(self.simplex().values())
    }

    pub(super) fn ray(&self) -> Option<Plan<T>> {
        self.simplex().ray().map(|ray| self.spelled_out(ray.direction()))
    }

    pub(super) fn farkas(&self) -> Option<Vec<f64>> {
        self.simplex()
            .farkas()
            .map(|proof| proof.multipliers().as_slice()[..self.layout.links].to_vec())
    }

    fn spelled_out(&self, values: &[f64]) -> Plan<T> {
        let mut pieces = Vec::new();
        for (col, mix) in self.found() {
            let value = values.get(col.index()).copied().unwrap_or(0.0);
            if value > NEGLIGIBLE {
                let multiple =
                    |block| if mix.len() > 1 { self.layout.multiple(block) } else { 1.0 };
                pieces
                    .extend(mix.iter().map(|piece| (piece.clone(), value * multiple(piece.block))));
            }
        }
        pieces.sort_by_key(|(piece, _)| piece.block);
        Plan { written: values[..self.boxed.range().start].to_vec(), pieces }
    }
}
