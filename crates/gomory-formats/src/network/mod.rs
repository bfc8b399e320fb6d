//! Networks to be designed: SNDlib's native format, and tables of links and requirements.

#[rustfmt::skip]
mod fields;
mod links;
mod modules;
mod sndlib;
mod table;

use gomory_network::Problem;
use rustc_hash::FxHashMap;

use crate::decimal::Rounding;
use crate::json::Node;
use crate::{Input, ReadError};

/// A problem, with what its file says beyond it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// The problem, with its nodes named.
    pub problem: Problem,
    /// The name of each link.
    pub links: Vec<String>,
    /// The place of each node, east and north, if the file gives them all.
    pub places: Vec<(f64, f64)>,
    /// The length of one unit of `places`, with the symbol of its unit, if the file tells.
    pub place_unit: Option<(f64, &'static str)>,
    /// Which numbers of the problem are not exactly the file's.
    pub rounding: Rounding,
}

/// Reads one SNDlib file, or tables. If `directed`, each direction has its own capacity.
pub fn read(inputs: &[Input], directed: bool) -> Result<Network, ReadError> {
    read_as(inputs, directed, None)
}

/// The same for pairs that send together, so that modules and routing costs count.
///
/// With a `module` size, capacity is bought in such modules, at the link's cost for each unit.
pub fn read_together(
    inputs: &[Input],
    directed: bool,
    module: Option<f64>,
) -> Result<Network, ReadError> {
    let network = read_as(inputs, directed, Some(Together { module }))?;
    modules::describe(&network.problem, &inputs[0]);
    Ok(network)
}

/// The pairs send together.
#[derive(Clone, Copy)]
struct Together {
    module: Option<f64>,
}

fn read_as(
    inputs: &[Input],
    directed: bool,
    together: Option<Together>,
) -> Result<Network, ReadError> {
    let empty = if directed { Problem::directed } else { Problem::symmetric };
    match inputs {
        [input] if sndlib::is_sndlib(input) => sndlib::read(input, empty, together),
        [input] if input.text().is_ok_and(|text| text.trim_start().starts_with("<?xml")) => {
            Err(input.error_at(1, "XML is not read: give SNDlib's native format, or tables"))
        }
        _ => table::read(inputs, empty, together),
    }
}

impl Network {
    /// The capacity of each arc, from the `capacities` of a saved answer. An arc that is left out
    /// keeps what is installed.
    pub fn capacities(&self, entries: Node<'_>) -> Result<Vec<f64>, ReadError> {
        let problem = &self.problem;
        let key = |link: &str, from: String, to: String| {
            let is_turned = !problem.is_directed() && from > to;
            (link.to_owned(), if is_turned { (to, from) } else { (from, to) })
        };
        let arcs = problem.arcs().zip(0..).map(|((link, arc), at)| {
            (key(&self.links[link], problem.name(arc.from), problem.name(arc.to)), at)
        });
        let mut open: FxHashMap<_, usize> = arcs.collect();
        let mut capacities: Vec<f64> = problem.arcs().map(|(_, arc)| arc.installed).collect();
        for entry in entries.items()? {
            let [link, from, to] = ["link", "from", "to"].map(|name| entry.get(name)?.name());
            let arc = open.remove(&key(&link?, from?, to?));
            let arc = arc.ok_or_else(|| entry.error("this link is unknown, or listed twice"))?;
            capacities[arc] = entry.get("capacity")?.float()?;
        }
        Ok(capacities)
    }
}
