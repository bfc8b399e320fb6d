//! A design for pairs that send together: each link's load and each pair's paths.

use gomory_formats::network::Network;
use gomory_network::Link;
use gomory_network::together::{Built, Design, Outcome, Shortage};
use maud::{Markup, html};

use crate::graph::{Drawing, Edge, Node};
use crate::svg::{self, ALERT, FAINT, INK, MAIN, MUTED};
use crate::table::Place;
use crate::text::list;
use crate::{Cell, Report, Table};

/// The most paths that the terminal and the page show in full.
const SHOWN: usize = 200;

/// The capacities to build with the paths over them, or the links that hold the traffic back.
pub fn report<'a>(network: &'a Network, answer: &'a Outcome) -> Report<'a> {
    let report = Report::new("Network design");
    if let Outcome::Infeasible(shortage) = answer {
        let report = report.note(reason(network, shortage)).table(bottlenecks(network, shortage));
        let report = report.table(left_over(network, shortage));
        return report.figure("Links that hold traffic back", move || held_back(network, shortage));
    }
    let Some(design) = answer.solution() else { return report };
    let mut report = report.fact("Cost", Cell::money(design.cost()));
    if !answer.is_optimal() {
        report = report.fact("Bound", Cell::money(design.bound()));
    }
    if design.routing_cost() > 0.0 {
        report = report.fact("Capacity cost", Cell::money(design.capacity_cost()));
        report = report.fact("Routing cost", Cell::money(design.routing_cost()));
    }
    let capacities = Vec::from_iter(design.arcs().iter().map(|arc| arc.capacity));
    report
        .note(match network.problem.is_directed() {
            true => "All pairs send at once.",
            false => "All pairs send at once, and a link's load is the sum of both directions.",
        })
        .action(super::action(network, &capacities, "all traffic fits on what is installed"))
        .table(loads(network, design))
        .table(paths(network, design))
        .figure("Capacities and loads", move || picture(network, design))
}

/// Why there is no design, in a sentence.
pub fn reason(network: &Network, shortage: &Shortage) -> String {
    let (problem, amount) = (&network.problem, Cell::from(shortage.amount));
    let ways = 1 + usize::from(problem.is_directed());
    let mut links =
        Vec::from_iter(shortage.bottlenecks.iter().map(|it| network.links[it.arc / ways].clone()));
    links.dedup();
    let pairs = shortage
        .left_over
        .iter()
        .map(|it| format!("{} to {}", problem.name(it.from), problem.name(it.to)));
    let cause = match links.len() {
        0 => format!("no links lead from {}", list(pairs)),
        1 => format!("the limit of {} holds it back", links[0]),
        _ => format!("the limits of {} hold it back", list(links.into_iter())),
    };
    format!("At least {amount} of the traffic cannot be carried: {cause}.")
}

fn names(network: &Network, (link, arc): (usize, Link)) -> [Cell; 3] {
    [network.links[link].clone(), network.problem.name(arc.from), network.problem.name(arc.to)]
        .map(Cell::from)
}

fn loads(network: &Network, design: &Design) -> Table {
    let (problem, has_modules) =
        (&network.problem, design.arcs().iter().any(|arc| !arc.modules.is_empty()));
    let headings = ["Link", "From", "To", "Installed", "Added", "Capacity", "Load", "Used", "Cost"];
    let headings = headings.into_iter().chain(has_modules.then_some("Modules"));
    let mut table = Table::new("Capacities and loads", headings).whole().placed(Place::First);
    for ((link, arc), built) in problem.arcs().zip(design.arcs()).filter(|it| it.1.capacity > 0.0) {
        let Built { capacity, load, cost, .. } = *built;
        let numbers = [arc.installed, capacity - arc.installed, capacity, load].map(Cell::from);
        let bought = problem.modules(link).iter().zip(&built.modules).filter(|it| *it.1 > 0);
        let bought =
            Vec::from_iter(bought.map(|(it, count)| format!("{count} × {}", Cell::from(it.size))));
        let rest = [Cell::percent(load / capacity), Cell::money(cost), bought.join(" + ").into()];
        table.push(names(network, (link, arc)).into_iter().chain(numbers).chain(rest));
    }
    table
}

fn paths(network: &Network, design: &Design) -> Table {
    let (problem, headings) =
        (&network.problem, ["From", "To", "Traffic", "On this path", "Path", "Links"]);
    let ways = 1 + usize::from(problem.is_directed());
    // Only parallel links leave a doubt about the way between two nodes.
    let mut ends =
        Vec::from_iter(problem.links().iter().map(|it| (it.from.min(it.to), it.from.max(it.to))));
    ends.sort_unstable();
    let columns = headings.len() - usize::from(ends.windows(2).all(|pair| pair[0] != pair[1]));
    let mut table = Table { keys: 2, ..Table::new("Paths", headings.into_iter().take(columns)) };
    for pair in design.pairs() {
        for path in &pair.paths {
            let ends = [pair.traffic.from, pair.traffic.to].map(|node| problem.name(node).into());
            let nodes =
                Vec::from_iter(path.nodes.iter().map(|&node| problem.name(node))).join(" → ");
            let links =
                Vec::from_iter(path.arcs.iter().map(|arc| network.links[arc / ways].as_str()))
                    .join(", ");
            table.push(ends.into_iter().chain([
                pair.traffic.amount.into(),
                path.flow.into(),
                nodes.into(),
                links.into(),
            ]));
        }
    }
    if table.rows.len() <= SHOWN { table.whole() } else { table }
}

fn bottlenecks(network: &Network, shortage: &Shortage) -> Table {
    let (arcs, headings) =
        (Vec::from_iter(network.problem.arcs()), ["Link", "From", "To", "Most capacity", "Weight"]);
    let mut table =
        Table::new("Links that hold traffic back", headings).whole().placed(Place::First);
    for it in &shortage.bottlenecks {
        table.push(
            names(network, arcs[it.arc]).into_iter().chain([it.capacity.into(), it.price.into()]),
        );
    }
    table
}

fn left_over(network: &Network, shortage: &Shortage) -> Table {
    let mut table = Table { keys: 2, ..Table::new("Traffic left over", ["From", "To", "Traffic"]) };
    for pair in &shortage.left_over {
        let [from, to] = [pair.from, pair.to].map(|node| network.problem.name(node).into());
        table.push([from, to, pair.amount.into()]);
    }
    table
}

/// The network with a size, a label and a colour for each arc.
fn draw(
    network: &Network,
    description: &str,
    style: &dyn Fn(usize) -> (f64, String, &'static str),
) -> Markup {
    let problem = &network.problem;
    // Among very many candidates, the links without a size would hide the others.
    let shows_all = problem.links().len() <= 5 * problem.node_count();
    let edges = problem.arcs().enumerate().map(|(at, (_, arc))| {
        let (size, label, colour) = style(at);
        Edge { ends: (arc.from, arc.to), size, label, colour, ticks: Vec::new() }
    });
    let edges = Vec::from_iter(edges.filter(|edge| shows_all || edge.colour != MUTED));
    let focus = edges.iter().max_by(|a, b| a.size.total_cmp(&b.size)).map_or(0, |edge| edge.ends.0);
    let (nodes, directed) = (problem.node_count(), problem.is_directed());
    let drawing = Drawing {
        nodes,
        places: &network.places,
        place_unit: network.place_unit,
        edges,
        directed,
        focus,
    };
    drawing.draw(description, |node| Node {
        name: problem.name(node),
        colour: FAINT,
        rings: Vec::new(),
    })
}

fn picture(network: &Network, design: &Design) -> Markup {
    let installed = Vec::from_iter(network.problem.arcs().map(|it| it.1.installed));
    let style = |at: usize| {
        let Built { capacity, load, .. } = design.arcs()[at];
        let colour = if capacity > installed[at] {
            MAIN
        } else if capacity > 0.0 {
            INK
        } else {
            MUTED
        };
        (capacity, format!("{} / {}", Cell::from(load), Cell::from(capacity)), colour)
    };
    html! {
        (svg::legend([(MAIN, "Capacity added"), (INK, "Only what is installed"), (MUTED, "Not built")]))
        (draw(network, "The network with its capacities and loads", &style))
        (svg::caption("A link's width shows its capacity, and its label the load and the capacity."))
    }
}

fn held_back(network: &Network, shortage: &Shortage) -> Markup {
    let style = |at: usize| match shortage.bottlenecks.binary_search_by_key(&at, |it| it.arc) {
        Ok(found) => {
            let most = shortage.bottlenecks[found].capacity;
            (most, Cell::from(most).to_string(), ALERT)
        }
        Err(_) => (0.0, String::new(), MUTED),
    };
    html! {
        (svg::legend([(ALERT, "At its limit"), (MUTED, "Other links")]))
        (draw(network, "The network with the links that hold traffic back", &style))
    }
}
