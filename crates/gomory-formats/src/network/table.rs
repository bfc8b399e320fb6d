//! Tables of requirements, links and nodes.

use gomory_network::Problem;
use rustc_hash::FxHashSet;

use super::fields::*;
use super::links::Links;
use super::modules::Catalogue;
use super::{Network, Together};
use crate::decimal::Rounding;
use crate::nodes::{FROM, NODES, Nodes, TO};
use crate::table::{Book, Cell, Content, MATRIX, Matrix, Names, Position, counted, name_key};
use crate::units::{Converter, Kind, Quantity};
use crate::{Input, ReadError};

const TRAFFIC: Quantity = Quantity(&AMOUNT, Kind::Goods, &[]);

pub(super) fn read(
    inputs: &[Input],
    empty: fn(usize) -> Problem,
    together: Option<Together>,
) -> Result<Network, ReadError> {
    let book = match together {
        None => Book::read(inputs, &[&REQUIREMENTS, &LINKS, &NODES, &MATRIX], &[&RATE]),
        Some(_) => {
            let schemas = [&REQUIREMENTS, &SHARED_LINKS, &NODES, &MATRIX, &MODULES];
            Book::read(inputs, &schemas, &[&RATE, &MODULE_SIZE, &ROUTING_COST])
        }
    }?;
    let (traffic, priced) = matrices(&book)?;
    let requirements = traffic.first().map_or_else(|| book.table(&REQUIREMENTS), |it| Ok(it.0))?;
    let (mut nodes, mut units) = (Nodes::read(&book)?, Converter::new(&book));
    let catalogue = together.map(|it| Catalogue::read(&book, &inputs[0], it.module)).transpose()?;
    let links = Links::read(&book, &priced, &mut nodes, catalogue, &mut units)?;

    // A node that only a requirement names is most likely mistyped.
    nodes.are_listed = true;
    let (mut problem, mut idle) = (empty(nodes.names.len()), 0);
    let mut require = |[from, to, cell]: [Cell<'_>; 3], amount: f64| {
        if amount == 0.0 || name_key(from.name()?) == name_key(to.name()?) {
            idle += usize::from(amount > 0.0);
            return Ok(());
        }
        problem
            .require(nodes.node(from)?, nodes.node(to)?, amount)
            .map_err(|error| cell.error(error))
    };
    if let Some(table) = book.find(&REQUIREMENTS) {
        table.refuse_any(REQUIREMENT_MATTERS)?;
        let unit_column = table.unit_column();
        for row in table.rows().filter(|row| !row.cell(&AMOUNT).is_blank()) {
            let (cell, unit) = (row.cell(&AMOUNT), unit_column.map_or("", |it| row.at(it).text()));
            require(
                [row.cell(&FROM), row.cell(&TO), cell],
                units.amount_under(cell, cell.captions(), unit, TRAFFIC)?,
            )?;
        }
    }
    for matrix in traffic {
        let captions = matrix.captions();
        let is_number = |[from, to, cell]: &[Cell<'_>; 3]| {
            !cell.is_blank() && (from.text() != to.text() || cell.decimal().is_ok())
        };
        for cells in matrix.cells("node").filter(is_number) {
            require(
                cells,
                units.amount_under(cells[2].called("requirement"), captions, "", TRAFFIC)?,
            )?;
        }
    }
    if idle > 0 {
        book.leave_out(format!("{} from a node to itself", counted(idle, "requirement")));
    }
    let mut problem = problem.named(nodes.names.into_vec());

    let (mut given, mut names) = (Names::new("link"), Vec::new());
    let mut taken = FxHashSet::default();
    for (link, cell, name) in links.links {
        let blame =
            |error| cell.map_or_else(|| requirements.error(&error), |cell| cell.error(&error));
        let number = problem.add_link(link).map_err(blame)? + 1;
        links
            .terms
            .get(number - 1)
            .map_or(Ok(()), |it| it.give(&mut problem, number - 1))
            .map_err(blame)?;
        let mut name = match name {
            Some(cell) => given.define(cell).map(|_| cell.text().to_owned())?,
            None => format!("{}-{}", problem.name(link.from), problem.name(link.to)),
        };
        while !taken.insert(name.clone()) {
            name = format!("{name} ({number})");
        }
        names.push(name);
    }
    let amounts = problem.requirements().iter().map(|it| it.amount);
    book.say(
        "Totals",
        format!(
            "{}; {} with {} installed; {}, of which the largest is {}",
            counted(problem.node_count(), "node"),
            counted(names.len(), "link"),
            units.goods(problem.links().iter().map(|it| it.installed).sum()),
            counted(amounts.len(), "requirement"),
            units.goods(amounts.fold(0.0, f64::max))
        ),
    );
    let rounding = Rounding::of(units.finish()?, links.is_by_distance);
    book.check_wording()?;
    book.finish()?;
    let (places, place_unit) =
        (Position::places(&nodes.positions), Position::place_unit(&nodes.positions));
    Ok(Network { problem, links: names, places, place_unit, rounding })
}

/// The matrices of traffic, and those of costs or distances.
fn matrices<'a>(book: &'a Book<'_>) -> Result<(Vec<Matrix<'a>>, Vec<Matrix<'a>>), ReadError> {
    let all = Vec::from_iter(book.all(&MATRIX).map(Matrix));
    let count = |content| all.iter().filter(|it| it.content() == content).count();
    let lacks_traffic = book.find(&REQUIREMENTS).is_none() && count(Some(Content::Traffic)) == 0;
    let (mut traffic, mut priced) = (Vec::new(), Vec::new());
    for &matrix in &all {
        match matrix.content() {
            Some(Content::Traffic) => traffic.push(matrix),
            None if lacks_traffic && count(None) == 1 => traffic.push(matrix),
            content @ Some(Content::Costs | Content::Distances) if count(content) == 1 => {
                priced.push(matrix)
            }
            _ => return Err(matrix.refusal("traffic, costs or distances")),
        }
    }
    Ok((traffic, priced))
}
