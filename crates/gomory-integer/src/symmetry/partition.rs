//! Ordered partitions of a program's columns and rows, refined until no cell tells its members apart.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::program::Program;

/// The columns and then the rows as vertices, joined where there is a coefficient.
pub(super) struct Graph {
    pub(super) columns: usize,
    /// Each vertex's neighbours, with a hash of the coefficient.
    neighbours: Vec<Vec<(u32, u64)>>,
    colours: Vec<u64>,
}

fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ (value >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) | 1
}

impl Graph {
    pub(super) fn new(program: &Program) -> Self {
        let columns = program.costs.len();
        let bits = |value: f64| mix((value + 0.0).to_bits());
        let (mut neighbours, mut colours) = (Vec::new(), Vec::new());
        for (col, entries) in program.columns.enumerated() {
            let edge =
                |&(row, a): &(gomory_core::Row, f64)| ((columns + row.index()) as u32, bits(a));
            neighbours.push(entries.iter().map(edge).collect());
            let numbers =
                [program.costs[col], program.bounds[col].lower, program.bounds[col].upper];
            colours
                .push(FxBuildHasher.hash_one((numbers.map(bits), program.is_integral[col])) >> 1);
        }
        for (entries, sides) in program.rows.iter().zip(program.sides.iter()) {
            neighbours
                .push(entries.iter().map(|&(col, a)| (col.index() as u32, bits(a))).collect());
            colours.push(FxBuildHasher.hash_one([sides.lower, sides.upper].map(bits)) | 1 << 63);
        }
        Self { columns, neighbours, colours }
    }
}

/// A cell is known by the place at which it begins.
#[derive(Clone)]
pub(super) struct Partition {
    /// The vertices, cell by cell, and the place of each.
    pub(super) order: Vec<u32>,
    places: Vec<u32>,
    /// The cell of each vertex, and the end of each cell.
    pub(super) cells: Vec<u32>,
    ends: Vec<u32>,
    /// A hash of all the splits so far. Partitions that a symmetry maps onto each other share it.
    pub(super) history: u64,
}

/// The buffers of a refinement, and the entries that it has visited.
#[derive(Default)]
pub(super) struct Refiner {
    sums: Vec<u64>,
    touched: Vec<(u32, u64, u32)>,
    waiting: Vec<u32>,
    is_waiting: Vec<bool>,
    pub(super) work: usize,
}

impl Partition {
    pub(super) fn new(graph: &Graph, refiner: &mut Refiner) -> Self {
        let count = graph.colours.len();
        (refiner.sums, refiner.is_waiting) = (vec![0; count], vec![false; count]);
        let order = Vec::from_iter(0..count as u32);
        let (cells, ends) = (vec![0; count], vec![count as u32; count]);
        let mut partition = Self { places: order.clone(), order, cells, ends, history: 0 };
        refiner.touched.extend(graph.colours.iter().zip(0..).map(|(&colour, it)| (0, colour, it)));
        refiner.wait(0);
        partition.refine(graph, refiner);
        partition
    }

    pub(super) fn cell(&self, cell: u32) -> &[u32] {
        &self.order[cell as usize..self.ends[cell as usize] as usize]
    }

    /// Gives a vertex a cell of its own, and refines.
    pub(super) fn single_out(&mut self, vertex: u32, graph: &Graph, refiner: &mut Refiner) {
        refiner.touched.push((self.cells[vertex as usize], 1, vertex));
        self.refine(graph, refiner);
    }

    /// Splits by the sums of what is touched, and goes on with the sums of edges to each new cell.
    fn refine(&mut self, graph: &Graph, refiner: &mut Refiner) {
        let mut touched = std::mem::take(&mut refiner.touched);
        loop {
            refiner.work += 8 * touched.len();
            touched.sort_unstable();
            touched.chunk_by(|a, b| a.0 == b.0).for_each(|group| self.split(group, refiner));
            touched.clear();
            let Some(cell) = refiner.waiting.pop() else { break };
            refiner.is_waiting[cell as usize] = false;
            for &vertex in self.cell(cell) {
                refiner.work += graph.neighbours[vertex as usize].len();
                for &(other, weight) in &graph.neighbours[vertex as usize] {
                    let (sum, own) =
                        (&mut refiner.sums[other as usize], self.cells[other as usize]);
                    if self.ends[own as usize] > own + 1 {
                        touched.extend((*sum == 0).then_some((own, 0, other)));
                        *sum = sum.wrapping_add(weight).max(1);
                    }
                }
            }
            touched
                .iter_mut()
                .for_each(|it| it.1 = std::mem::take(&mut refiner.sums[it.2 as usize]));
        }
        refiner.touched = touched;
    }

    /// Moves the touched vertices of one cell to its end, in a new cell for each sum.
    fn split(&mut self, touched: &[(u32, u64, u32)], refiner: &mut Refiner) {
        let cell = touched[0].0;
        let first = self.ends[cell as usize] - touched.len() as u32;
        for (&(_, _, vertex), place) in touched.iter().zip(first..) {
            let (old, other) = (self.places[vertex as usize], self.order[place as usize]);
            self.order.swap(old as usize, place as usize);
            (self.places[other as usize], self.places[vertex as usize]) = (old, place);
        }
        self.ends[cell as usize] = first;
        let (mut start, mut parts) = (first, Vec::from_iter((first > cell).then_some(cell)));
        for same in touched.chunk_by(|a, b| a.1 == b.1) {
            same.iter().for_each(|it| self.cells[it.2 as usize] = start);
            self.ends[start as usize] = start + same.len() as u32;
            self.history = mix(self.history ^ same[0].1).wrapping_add(start.into());
            parts.push(start);
            start += same.len() as u32;
        }
        // The sums to the largest part follow from the others (Hopcroft 1971).
        let largest = parts.iter().copied().max_by_key(|&part| self.cell(part).len());
        let spared = largest.filter(|_| !refiner.is_waiting[cell as usize]);
        parts.into_iter().filter(|&part| Some(part) != spared).for_each(|part| refiner.wait(part));
    }
}

impl Refiner {
    fn wait(&mut self, cell: u32) {
        if !std::mem::replace(&mut self.is_waiting[cell as usize], true) {
            self.waiting.push(cell);
        }
    }
}
