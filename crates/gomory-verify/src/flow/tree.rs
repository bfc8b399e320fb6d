//! The check of a cut tree: each edge is the cut that it leaves, and its ends can send that much.

use gomory_formats::answer::Saved;
use gomory_formats::flow::Graph;

use super::Reader;
use crate::exact::{self, Errors, Rational, show};
use crate::paths::Paths;
use crate::verdict::ensure;
use crate::{Rejection, Verdict};

/// Adds up the cut of each edge of the tree, and proves it minimal by a flow between its ends.
pub fn cut_tree(graph: &Graph, saved: &Saved) -> Result<Verdict, Rejection> {
    let (mut verdict, reader) = (Verdict::default(), Reader::new(graph));
    let Ok(solution) = saved.solution() else { return reader.conclude(verdict, saved, None) };
    let (mut neighbours, mut stated) = (vec![Vec::new(); graph.nodes], Vec::new());
    for edge in solution.get("edges")?.items()? {
        let (u, v) = (reader.node(edge.get("u")?)?, reader.node(edge.get("v")?)?);
        neighbours[u].push((v, stated.len()));
        neighbours[v].push((u, stated.len()));
        stated.push(exact::number(edge.get("capacity")?)?);
    }
    // Each node's place in the order, its parent, and the edge to it.
    let mut above = vec![None; graph.nodes];
    above[0] = Some((0, 0, 0));
    let (mut order, mut scanned) = (vec![0], 0);
    while let Some(&node) = order.get(scanned) {
        scanned += 1;
        for &(child, edge) in &neighbours[node] {
            if above[child].is_none() {
                above[child] = Some((order.len(), node, edge));
                order.push(child);
            }
        }
    }
    ensure!(
        order.len() == graph.nodes && stated.len() + 1 == graph.nodes,
        "the edges are no spanning tree"
    );
    let above: Vec<(usize, usize, usize)> = above.into_iter().flatten().collect();

    // An edge counts at both its ends, and is taken back where their paths to the root meet.
    let arcs = graph.arcs.iter().map(|arc| (arc.from, arc.to, exact::decimal(arc.capacity)));
    let (arcs, mut cuts) = (Vec::from_iter(arcs), vec![Rational::ZERO; graph.nodes]);
    for &(u, v, ref capacity) in &arcs {
        let (mut a, mut b) = (u, v);
        while a != b {
            let later = if above[a].0 > above[b].0 { &mut a } else { &mut b };
            *later = above[*later].1;
        }
        cuts[u] += capacity;
        cuts[v] += capacity;
        cuts[a] -= capacity + capacity;
    }
    let (mut paths, mut total) = (Paths::new(graph.nodes, false, &arcs), Rational::ZERO);
    let errors = Errors::default();
    for &node in order[1..].iter().rev() {
        let ((_, parent, edge), cut) = (above[node], std::mem::take(&mut cuts[node]));
        let claim = || {
            format!(
                "the edge {}-{} has {}",
                graph.name(node),
                graph.name(parent),
                show(&stated[edge])
            )
        };
        let agrees = errors.allow(exact::abs(&(&stated[edge] - &cut)), &reader.slack(&cut));
        ensure!(agrees, "{}, but its cut is {}", claim(), show(&cut));
        let flow = paths.flow(node, parent, &cut);
        ensure!(
            errors.allow(&cut - flow, &reader.slack(&cut)),
            "{}, but a smaller cut parts its ends",
            claim()
        );
        total += &cut;
        cuts[parent] += cut;
    }
    verdict.solution("each edge of the tree leaves a minimum cut between its ends, so the tree holds one for every pair", &errors);
    reader.conclude(verdict, saved, Some((total.clone(), total)))
}
