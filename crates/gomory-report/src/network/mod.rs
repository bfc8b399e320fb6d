//! A network design: its capacities, and the cuts that drive its cost.

pub mod together;

use gomory_formats::network::Network;
use gomory_network::{Design, Outcome, PricedCut, Shortfall};
use maud::{Markup, html};

use crate::graph::{Drawing, Edge, Node};
use crate::svg::{self, FAINT, MAIN, MUTED};
use crate::table::Place;
use crate::text::list;
use crate::{Cell, Report, Table};

/// The cuts that the picture marks.
const MARKED: usize = 5;

/// What a reader who expects all traffic at once must know.
const ONE_AT_A_TIME: &str = "The pairs send one at a time: the capacities carry each pair's requirement alone, not all of them together.";

/// The capacities to build, or the requirement that cannot be met.
pub fn report<'a>(network: &'a Network, answer: &'a Outcome) -> Report<'a> {
    let report = Report::new("Network design");
    if let Outcome::Infeasible(shortfall) = answer {
        return report.note(reason(network, shortfall));
    }
    let Some(design) = answer.solution() else { return report };
    let mut report = report.fact("Cost", Cell::money(design.cost())).note(ONE_AT_A_TIME);
    if !answer.is_optimal() {
        report = report.fact("Bound", Cell::money(design.bound()));
    }
    let report = report
        .action(action(network, design.capacities(), "no pair needs more than is installed"))
        .table(capacities(network, design))
        .table(cuts(network, design));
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

/// The links to build on or, if there are none, the reason.
fn action(network: &Network, capacities: &[f64], why_none: &str) -> String {
    let problem = &network.problem;
    let arcs = problem.arcs().zip(capacities);
    let joint = if problem.is_directed() { " → " } else { " – " };
    let built: Vec<_> = arcs
        .filter(|((_, arc), capacity)| **capacity > arc.installed)
        .map(|((_, arc), _)| [problem.name(arc.from), problem.name(arc.to)].join(joint))
        .collect();
    match built.len() {
        0 => format!("Build nothing: {why_none}."),
        1 => format!("Build capacity on 1 link: {}.", built[0]),
        count => format!("Build capacity on {count} links: {}.", list(built.into_iter())),
    }
}

fn capacities(network: &Network, design: &Design) -> Table {
    let headings = ["Link", "From", "To", "Installed", "Added", "Capacity", "Cost"];
    let (problem, mut table) =
        (&network.problem, Table::new("Capacities", headings).whole().placed(Place::First));
    for ((link, arc), &capacity) in
        problem.arcs().zip(design.capacities()).filter(|(_, y)| **y > 0.0)
    {
        let names = [network.links[link].clone(), problem.name(arc.from), problem.name(arc.to)];
        let added = capacity - arc.installed;
        let numbers = [arc.installed, added, capacity].map(Cell::from);
        table.push(
            names.map(Cell::from).into_iter().chain(numbers).chain([Cell::money(added * arc.cost)]),
        );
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
        table.push(names.into_iter().chain([pair.amount.into(), Cell::money(*price)]));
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
        place_unit: network.place_unit,
        edges: edges.collect(),
        directed: problem.is_directed(),
        focus: design.cuts().first().map_or(0, |cut| cut.cut.requirement.from),
    };
    let rings = |node| holding(&|cut| cut.cut.nodes.binary_search(&node).is_ok());
    let node = |node| Node { name: problem.name(node), colour: FAINT, rings: rings(node) };
    let meanings = marked().map(|(PricedCut { cut, price, .. }, colour)| {
        let (from, to) = (problem.name(cut.requirement.from), problem.name(cut.requirement.to));
        (colour, format!("Cut for {from} to {to}, price {}", Cell::money(*price)))
    });
    let meanings: Vec<_> = meanings.collect();
    let meanings = meanings.iter().map(|(colour, meaning)| (*colour, meaning.as_str()));
    html! {
        (svg::legend([(MAIN, "Capacity"), (MUTED, "Not built")].into_iter().chain(meanings)))
        (drawing.draw("The network with its capacities", node))
        (svg::caption("The cuts that account for most of the cost have rings on their nodes and bars on their links."))
    }
}
