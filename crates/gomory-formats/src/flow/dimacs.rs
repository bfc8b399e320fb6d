//! The maximum-flow format of the first DIMACS challenge.

use super::{Arc, Graph};
use crate::scan::Words;
use crate::{Decimal, Input, ReadError, limits};

/// Nodes that a file may declare beyond those that its arcs could touch.
const LONE_NODES: usize = 1_000_000;

/// Whether the first line that is no comment is a record, or there are only comments.
pub(super) fn is_dimacs(input: &Input) -> bool {
    let Ok(lines) = input.lines() else { return false };
    let mut records = lines.map(|line| line.words()).filter(|words| words.peek() != Some("c"));
    records.next().is_some_and(|mut words| match (words.next(), words.next()) {
        (Some("p"), Some(_)) => true,
        (Some("n" | "a"), Some(node)) => node.parse::<u64>().is_ok(),
        _ => false,
    })
}

pub(super) fn read(input: &Input) -> Result<Graph, ReadError> {
    let mut lines = input.lines()?.filter(|line| !line.text.trim_start().starts_with('c'));
    let header = lines.next().ok_or_else(|| input.error("there is no line `p max NODES ARCS`"))?;
    let mut words = header.words();
    if (words.next(), words.next()) != (Some("p"), Some("max")) {
        return Err(header.error("expected `p max NODES ARCS` before all else"));
    }
    let (nodes, arcs) = (words.amount("the number of nodes")?, words.amount("the number of arcs")?);
    words.end()?;
    if nodes == 0 || nodes > 2 * arcs + LONE_NODES {
        let most = 2 * arcs + LONE_NODES;
        let cause = format!("a graph of {arcs} arcs may have from 1 to {most} nodes, not {nodes}");
        return Err(header.error(cause));
    }
    let mut graph = Graph { nodes, ..Graph::default() };
    for line in lines {
        let mut words = line.words();
        match words.word("a record")? {
            "a" if graph.arcs.len() == arcs => {
                return Err(line.error(format!("there are more than the {arcs} arcs declared")));
            }
            "a" => {
                let from = node(&mut words, "the tail", nodes)?;
                let to = node(&mut words, "the head", nodes)?;
                let capacity = quantity(&mut words, "the capacity")?;
                if capacity.is_sign_negative() && !capacity.is_zero() {
                    return Err(line.error(format!("the capacity {capacity} is negative")));
                }
                let slope = words.peek().map(|_| quantity(&mut words, "the slope")).transpose()?;
                graph.push(Arc { from, to, capacity }, slope);
            }
            "n" => {
                let node = node(&mut words, "the node", nodes)?;
                let (terminal, role) = match words.word("`s` or `t`")? {
                    "s" => (&mut graph.source, "source"),
                    "t" => (&mut graph.sink, "sink"),
                    _ => return Err(line.error("expected `s` for the source or `t` for the sink")),
                };
                if terminal.replace(node).is_some() {
                    return Err(line.error(format!("there is a second {role}")));
                }
                if graph.source == graph.sink {
                    return Err(line.error("the source is also the sink"));
                }
            }
            _ => return Err(line.error("expected a line that starts with `a`, `n` or `c`")),
        }
        words.end()?;
    }
    if graph.arcs.len() < arcs {
        let found = graph.arcs.len();
        return Err(header.error(format!("{arcs} arcs are declared, but there are {found}")));
    }
    Ok(graph)
}

fn node(words: &mut Words<'_>, what: &str, nodes: usize) -> Result<usize, ReadError> {
    let number = words.whole(what)?;
    if !(1..=nodes as u64).contains(&number) {
        return Err(words.error(format!("there is no node {number}: they run from 1 to {nodes}")));
    }
    Ok(number as usize - 1)
}

fn quantity(words: &mut Words<'_>, what: &str) -> Result<Decimal, ReadError> {
    let value = words.decimal(what)?;
    if value.mantissa().unsigned_abs() > limits::MAGNITUDE.into()
        && value.abs() > limits::MAGNITUDE.into()
    {
        return Err(words.error(format!("{what} is beyond the limit of 1e18")));
    }
    Ok(value)
}
