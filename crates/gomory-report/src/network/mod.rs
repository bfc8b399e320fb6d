//! A network design: its capacities, and the cuts that drive its cost.

use gomory_formats::network::Network;
use gomory_network::{Design, Outcome, PricedCut, Shortfall};
use maud::{Markup, html};

use crate::graph::{Drawing, Edge, Node, list};
use crate::svg::{self, FAINT, MAIN, MUTED};
use crate::{Cell, Report, Table};

/// The cuts that the picture marks.
const MARKED: usize = 5;

/// The capacities to build, or the requirement that cannot be met.
pub fn report<'a>(network: &'a Network, answer: &'a Outcome) -> Report<'a> {
    let report = Report::new("Network design");
    if let Outcome::Infeasible(shortfall) = answer {
        return report.note(reason(network, shortfall));
    }
    let Some(design) = answer.solution() else { return report };
    let mut report = report.fact("Cost", design.cost());
    if !answer.is_optimal() {
        report = report.fact("Bound", design.bound());
    }
    let report = report.table(capacities(network, design)).table(cuts(network, design));
    report.figure("Capacities and binding cuts", move || picture(network, design))
}

/// Why there is no design, in a sentence.
pub fn reason(network: &Network, shortfall: &Shortfall) -> String {
    let (problem, pair) = (&network.problem, shortfall.cut.requirement);
    let (from, to) = (problem.name(pair.from), problem.name(pair.to));
    let nodes = list(shortfall.cut.nodes.iter().map(|&node| problem.name(node)));
    let ways = 1 + usize::from(problem.is_directed());
    let links = list(shortfall.cut.arcs.iter().map(|&arc| network.links[arc / ways].clone()));
    let cause = if shortfall.cut.arcs.is_empty() {
        "has no link that can be built".to_owned()
    } else {
        format!("can carry at most {}, on {links}", Cell::from(shortfall.available))
    };
    format!(
        "{from} must send {} to {to}, but the cut around {nodes} {cause}.",
        Cell::from(pair.amount)
    )
}

fn capacities(network: &Network, design: &Design) -> Table {
    let headings = ["Link", "From", "To", "Installed", "Added", "Capacity", "Cost"];
    let (problem, mut table) = (&network.problem, Table::new("Capacities", headings).whole());
    for ((link, arc), &capacity) in
        problem.arcs().zip(design.capacities()).filter(|(_, y)| **y > 0.0)
    {
        let names = [network.links[link].clone(), problem.name(arc.from), problem.name(arc.to)];
        let added = capacity - arc.installed;
        let numbers = [arc.installed, added, capacity, added * arc.cost];
        table.push(names.map(Cell::from).into_iter().chain(numbers.map(Cell::from)));
    }
    table
}

fn cuts(network: &Network, design: &Design) -> Table {
    let headings = ["Around", "From", "To", "Requirement", "Price"];
    let (problem, mut table) = (&network.problem, Table::new("Binding cuts", headings));
    for PricedCut { cut, price, .. } in design.cuts() {
        let (nodes, pair) =
            (list(cut.nodes.iter().map(|&node| problem.name(node))), cut.requirement);
        let names = [nodes, problem.name(pair.from), problem.name(pair.to)].map(Cell::from);
        table.push(names.into_iter().chain([pair.amount.into(), (*price).into()]));
    }
    table
}

fn picture(network: &Network, design: &Design) -> Markup {
    let problem = &network.problem;
    let marked = || design.cuts().iter().take(MARKED).zip((1..).map(svg::colour));
    let holding = |has: &dyn Fn(&PricedCut) -> bool| {
        marked().filter(|(cut, _)| has(cut)).map(|(_, colour)| colour).collect()
    };
    // Among very many candidates, the links not built would hide the design.
    let shows_all = problem.links().len() <= 5 * problem.node_count();
    let arcs = problem.arcs().zip(design.capacities()).enumerate();
    let edges =
        arcs.filter(|(_, (_, y))| shows_all || **y > 0.0).map(|(at, ((_, arc), &size))| Edge {
            ends: (arc.from, arc.to),
            size,
            label: Cell::from(size).to_string(),
            colour: if size > 0.0 { MAIN } else { MUTED },
            ticks: holding(&|cut| size > 0.0 && cut.cut.arcs.binary_search(&at).is_ok()),
        });
    let drawing = Drawing {
        nodes: problem.node_count(),
        places: &network.places,
        edges: edges.collect(),
        directed: problem.is_directed(),
        focus: design.cuts().first().map_or(0, |cut| cut.cut.requirement.from),
    };
    let rings = |node| holding(&|cut| cut.cut.nodes.binary_search(&node).is_ok());
    let node = |node| Node { name: problem.name(node), colour: FAINT, rings: rings(node) };
    let meanings = marked().map(|(PricedCut { cut, price, .. }, colour)| {
        let (from, to) = (problem.name(cut.requirement.from), problem.name(cut.requirement.to));
        (colour, format!("Cut for {from} to {to}, price {}", Cell::from(*price)))
    });
    let meanings: Vec<_> = meanings.collect();
    let meanings = meanings.iter().map(|(colour, meaning)| (*colour, meaning.as_str()));
    html! {
        (svg::legend([(MAIN, "Capacity"), (MUTED, "Not built")].into_iter().chain(meanings)))
        (drawing.draw("The network with its capacities", node))
        (svg::caption("The cuts that account for most of the cost have rings on their nodes and bars on their links."))
    }
}
