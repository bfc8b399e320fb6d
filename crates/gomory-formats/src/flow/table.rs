//! A table of edges.

use super::{Arc, Graph};
use crate::nodes::{FROM, NODES, Nodes, TO};
use crate::table::{Book, Cell, Field, Position, Schema, counted, flag};
use crate::units::{Converter, Dimension, Kind, Measure, Quantity, non_negative};
use crate::{Decimal, Input, ReadError, decimal};

#[rustfmt::skip]
const CAPACITY: Field = Field::required(&[
    "capacity", "cap", "weight", "bandwidth", "limit", "max flow", "value", "max capacity",
    "upper bound", "kapazitat", "bandbreite", "capacite", "debit", "debit max", "capacidad",
    "caudal", "caudal maximo",
]);
const SLOPE: Field =
    Field::optional(&["slope", "change", "growth", "rate", "steigung", "pente", "pendiente"]);
#[rustfmt::skip]
const EDGES: Schema = Schema::new(
    &["edges", "arcs", "links", "pipes", "roads", "kanten", "leitungen", "aretes", "conduites", "aristas", "arcos"],
    &[&FROM, &TO, &CAPACITY, &SLOPE],
);

const SOURCE: Field = Field::optional(&["source", "quelle", "fuente"]);
const SINK: Field = Field::optional(&["sink", "senke", "puits", "sumidero"]);

const DIRECTED: Field = Field::optional(&["directed", "gerichtet", "oriente", "dirigido"]);
const UNDIRECTED: Field =
    Field::optional(&["undirected", "ungerichtet", "non oriente", "no dirigido"]);

/// Unread columns with these words would change what an arc carries.
const MATTERS: &str = "capaci kapazit lower min minimum loss efficiency parallel twoway bidirection undirected \
    oneway reverse closed mindest verlust perte perdida";

pub(super) fn read(inputs: &[Input]) -> Result<Graph, ReadError> {
    let book = Book::read(inputs, &[&EDGES, &NODES], &[&SOURCE, &SINK, &DIRECTED, &UNDIRECTED])?;
    let (table, mut nodes) = (book.table(&EDGES)?, Nodes::read(&book)?);
    table.refuse_any(MATTERS)?;
    table.refuse_varying("direction richtung sens sentido")?;
    let (mut graph, mut units, unit_column) =
        (Graph::default(), Converter::new(&book), table.unit_column());
    let slope_unit = table
        .rows()
        .next()
        .and_then(|row| Measure::stated(row.column(&SLOPE)?).unit)
        .map(|it| it.dimension());
    let mut total = Decimal::ZERO;
    for row in table.rows() {
        let (from, to) = nodes.ends(row)?;
        let (cell, unit) = (row.cell(&CAPACITY), unit_column.map_or("", |it| row.at(it).text()));
        let mut capacity = Decimal::ZERO;
        if cell.is_endless() {
            graph.endless.push(graph.arcs.len());
        } else {
            capacity = non_negative(
                cell,
                units.exact(cell, unit, Quantity(&CAPACITY, Kind::Goods, &[]))?,
            )?;
        }
        total = total.saturating_add(capacity);
        let slope = match row.column(&SLOPE).filter(|it| !it.is_blank()) {
            Some(cell) if slope_unit == Some(Dimension::Percent) || cell.text().ends_with('%') => {
                Some(percent_of(capacity, cell)?)
            }
            // A rate in money is a price.
            Some(_) if slope_unit == Some(Dimension::Money) => None,
            cell => cell
                .map(|it| units.exact(it, unit, Quantity(&SLOPE, Kind::Goods, &[])))
                .transpose()?,
        };
        graph.push(Arc { from, to, capacity }, slope);
    }
    for &arc in &graph.endless {
        graph.arcs[arc].capacity = total.floor().saturating_add(Decimal::ONE);
    }
    for (field, means) in [(&DIRECTED, true), (&UNDIRECTED, false)] {
        if let Some(cell) = book.setting(field)? {
            let is_directed = cell.flag()? == means;
            let remedy = match is_directed {
                true => "one way: use `maxflow` without `--undirected`",
                false => "both ways: give `--undirected`",
            };
            let pass = flag("ignore", cell.captions()[0]);
            let cause = format!("this says that edges run {remedy}, or give {pass}");
            graph.direction = Some((is_directed, cell.error(cause)));
        }
    }
    graph.source = book.setting(&SOURCE)?.map(|cell| nodes.names.get(cell)).transpose()?;
    if let Some(cell) = book.setting(&SINK)? {
        graph.sink = Some(nodes.names.get(cell)?);
        if graph.source == graph.sink {
            return Err(cell.error("the source is also the sink"));
        }
    }
    (graph.nodes, graph.places) = (nodes.names.len(), Position::places(&nodes.positions));
    (graph.names, graph.place_unit) =
        (nodes.names.into_vec(), Position::place_unit(&nodes.positions));
    let endless = match graph.endless.len() {
        0 => String::new(),
        count => format!(", and {count} with no limit"),
    };
    let (arcs, total) = (
        counted(graph.arcs.len() - graph.endless.len(), "arc"),
        units.goods(decimal::to_f64(total)),
    );
    book.say(
        "Totals",
        format!("{}; {arcs} with a capacity of {total}{endless}", counted(graph.nodes, "node")),
    );
    units.finish()?;
    book.check_wording()?;
    book.finish()?;
    Ok(graph)
}

fn percent_of(capacity: Decimal, cell: Cell<'_>) -> Result<Decimal, ReadError> {
    let share = cell.decimal_in(cell.text().trim_end_matches(['%', ' ']))? / Decimal::ONE_HUNDRED;
    share.checked_mul(capacity).ok_or_else(|| cell.expected("a smaller number"))
}
