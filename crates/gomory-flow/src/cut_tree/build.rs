//! Splits parts, wave after wave, until each is one node.

use gomory_core::Monitor;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::part::{Branch, Member, Part, Split};
use super::{CutTree, blocks, check};
use crate::amount::Units;
use crate::grid::Grid;
use crate::max_flow::Halt;
use crate::network::NONE;
use crate::{Amount, Error, Network};

/// A capacity that the grid must round keeps at least this many units.
const FEWEST_UNITS: i128 = 1 << 30;
/// Threads are started for a wave that has this many edges outside its largest part.
const WORTH_THREADS: usize = 2000;

pub(super) fn tree<C: Amount>(
    network: &Network<C>,
    threads: usize,
    monitor: &mut Monitor<'_>,
) -> Result<CutTree<C>, Halt> {
    let grid = Grid::fit(network.capacities());
    let coarse = |capacity: C| capacity > C::ZERO && grid.units::<C, i128>(capacity) < FEWEST_UNITS;
    if !grid.exact && network.capacities().any(coarse) {
        return Err(Error::Range.into());
    }
    let arcs = if grid.narrow {
        edges::<C, i64>(network, grid, threads, monitor)?
    } else {
        edges::<C, i128>(network, grid, threads, monitor)?
    };
    let tree =
        Network { directed: false, nodes: network.nodes, holes: network.holes.clone(), arcs };
    let tree = CutTree::hang(&tree)?;
    check::cuts(network, grid, &tree)?;
    Ok(tree)
}

fn edges<C: Amount, W: Units>(
    network: &Network<C>,
    grid: Grid,
    threads: usize,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<(u32, u32, C)>, Halt> {
    let (mut wave, pieces) = first_parts::<C, W>(network, grid);
    let mut pool: Option<ThreadPool> = None;
    let mut tree = Vec::with_capacity(network.nodes);
    tree.extend(pieces.iter().skip(1).map(|&piece| (piece, pieces[0], C::ZERO)));
    while !wave.is_empty() {
        monitor.report("splitting", None, None)?;
        let sizes = wave.iter().map(|part| part.edges.len());
        let beside_largest = sizes.clone().sum::<usize>() - sizes.max().unwrap_or(0);
        let parallel = beside_largest >= WORTH_THREADS;
        if parallel && pool.is_none() {
            let built = gomory_core::threads::pool(threads, network.nodes);
            pool = built.map_err(|error| Error::Threads(error.to_string()))?;
        }
        let (parts, clock) = (std::mem::take(&mut wave), monitor.clock());
        let splits: Result<Vec<Split<W>>, _> = match &pool {
            Some(pool) if parallel => {
                pool.install(|| parts.into_par_iter().map(|part| part.split(clock)).collect())
            }
            _ => parts.into_iter().map(|part| part.split(clock)).collect(),
        };
        for Split { root, branches, ends } in splits? {
            for Branch { owner, capacity, part } in branches {
                let capacity = grid.total(capacity).ok_or(Error::Overflow)?;
                let end = part.map_or(owner, |mut part| {
                    part.members.push(Member::Beyond(tree.len() as u32));
                    wave.push(*part);
                    NONE
                });
                tree.push((end, root, capacity));
            }
            ends.into_iter().for_each(|(edge, node)| tree[edge as usize].0 = node);
        }
    }
    Ok(tree)
}

/// A part for each block, and one node of each connected piece.
fn first_parts<C: Amount, W: Units>(network: &Network<C>, grid: Grid) -> (Vec<Part<W>>, Vec<u32>) {
    let nodes = Vec::from_iter((0..network.nodes).filter_map(|node| network.node(node).ok()));
    let place =
        |node: u32| node - network.holes.partition_point(|&hole| hole < node as usize) as u32;
    let mut edges = Vec::with_capacity(network.arcs.len());
    let open = network.arcs.iter().filter(|arc| arc.2 > C::ZERO);
    edges.extend(open.map(|&(u, v, capacity)| (place(u), place(v), grid.units(capacity))));
    blocks::split(&nodes, edges)
}
