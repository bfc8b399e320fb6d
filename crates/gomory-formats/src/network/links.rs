//! Links from a list, from a matrix of costs or distances, or between all places.

use gomory_network::Link;
use rustc_hash::FxHashMap;

use super::fields::*;
use super::modules::{Catalogue, Site, Terms};
use crate::ReadError;
use crate::error::shorten;
use crate::nodes::{FROM, NODES, Nodes};
use crate::table::{Book, Cell, Content, Matrix, Table, counted, unread};
use crate::units::{Converter, Kind, Measure, Per, Quantity, show};

/// The most nodes that are joined in all pairs when no links are listed.
const MOST_JOINED: usize = 1000;

const PRICE: Quantity = Quantity(&COST, Kind::Money, &[Per::Goods, Per::Length, Per::Period]);
const DISTANCE: Quantity = Quantity(&LENGTH, Kind::Length, &[]);

/// A link as the file gives it.
struct Offer<'a> {
    link: Link,
    /// Where it stands.
    cell: Option<Cell<'a>>,
    name: Option<Cell<'a>>,
    cost: Option<f64>,
    /// Its own cost for each unit of distance.
    rate: Option<f64>,
    length: Option<f64>,
}

impl Offer<'_> {
    fn between(from: usize, to: usize) -> Self {
        Self {
            link: Link::new(from, to, 0.0),
            cell: None,
            name: None,
            cost: None,
            rate: None,
            length: None,
        }
    }
}

/// The links, each with a cell of its row and its name's cell.
pub(super) struct Links<'a> {
    pub(super) links: Vec<(Link, Option<Cell<'a>>, Option<Cell<'a>>)>,
    /// For each link, what counts when the pairs send together. Otherwise it is empty.
    pub(super) terms: Vec<Terms>,
    /// Whether some cost was worked out from a distance or a size.
    pub(super) is_by_distance: bool,
}

impl<'a> Links<'a> {
    pub(super) fn read(
        book: &'a Book<'_>,
        matrices: &[Matrix<'a>],
        nodes: &mut Nodes,
        mut catalogue: Option<Catalogue<'a>>,
        units: &mut Converter<'a>,
    ) -> Result<Self, ReadError> {
        let rate = book.setting(&RATE)?;
        let cost = book.find(&LINKS).and_then(|table| table.rows().next()?.column(&COST));
        let priced = matrices.iter().filter(|it| it.content() == Some(Content::Costs));
        units.count_money_as(
            rate.into_iter()
                .chain(cost)
                .map(Measure::stated)
                .chain(priced.map(|it| Measure::under(it.captions()))),
        );

        let is_listed =
            book.find(&LINKS).is_some() || (nodes.positions.is_empty() && matrices.is_empty());
        if let Some(table) = book.find(&LINKS).filter(|_| catalogue.is_none()) {
            refuse_shared_terms(table)?;
        }
        let mut offers =
            if is_listed { listed(book, book.table(&LINKS)?, nodes, units)? } else { Vec::new() };
        for &matrix in matrices {
            add_matrix(matrix, &mut offers, nodes, units)?;
        }
        let count = nodes.positions.len();
        let is_complete = !is_listed && matrices.is_empty();
        if is_complete && count > MOST_JOINED {
            let cause = format!("with more than {MOST_JOINED} nodes, a table of links is needed");
            return Err(book.table(&NODES)?.error(cause));
        }
        let pairs = (0..if is_complete { count } else { 0 })
            .flat_map(|to| (0..to).map(move |from| Offer::between(from, to)));

        let unit = nodes.positions.first().and_then(|it| it.unit);
        units.set_length(unit);
        let stretch = units.lengths_in(unit);
        let setting = rate;
        let rate =
            rate.map_or(Ok(1.0), |cell| units.amount(cell, Quantity(&RATE, PRICE.1, PRICE.2)))?;
        let (mut links, mut by_rate, mut is_by_distance) = (Vec::new(), 0, false);
        let (mut terms, mut unpriced) = (Vec::<Terms>::new(), None::<Cell<'a>>);
        for Offer { mut link, cell, name, cost, rate: own, length } in
            offers.into_iter().chain(pairs)
        {
            let straight = || {
                Some(
                    stretch
                        * nodes
                            .positions
                            .get(link.from)?
                            .distance(*nodes.positions.get(link.to)?)?,
                )
            };
            let length = length.or_else(straight);
            let found = cost.or_else(|| Some(own.unwrap_or(rate) * length?));
            if let Some(catalogue) = &mut catalogue {
                let ends = [link.from, link.to];
                let site = Site {
                    cell,
                    name,
                    ends,
                    length,
                    rate: found,
                    is_priced: cost.or(own).is_some(),
                };
                let read = catalogue.terms(site, &nodes.names, units)?;
                let is_priced = read.has_prices;
                is_by_distance |= read.is_derived;
                terms.push(read);
                if is_priced {
                    links.push((link, cell, name));
                    continue;
                }
            }
            unpriced = unpriced.or(cell.filter(|_| found.is_none()));
            link.cost = found.unwrap_or_default();
            by_rate += usize::from(cost.or(own).is_none());
            is_by_distance |= cost.is_none();
            links.push((link, cell, name));
        }
        let how = match by_rate {
            0 => "as listed".to_owned(),
            _ => format!(
                "{} priced at {} for each {}",
                counted(by_rate, "link"),
                show(rate),
                units.length()
            ),
        };
        book.say("Costs", how);
        catalogue.map_or(Ok(()), Catalogue::finish)?;
        if let Some(cell) = unpriced {
            return Err(cell.error(
                "the link needs a `cost` or a `length`, or else a table of nodes with coordinates",
            ));
        }
        if let Some(cell) = setting.filter(|_| by_rate == 0 && terms.iter().any(|it| it.has_prices))
        {
            return Err(cell.error(
                "no link uses this cost by distance, as the modules have their own costs: leave one out",
            ));
        }
        Ok(Self { links, terms, is_by_distance })
    }
}

/// Refuses modules and routing costs while the pairs send one at a time.
fn refuse_shared_terms(table: Table<'_>) -> Result<(), ReadError> {
    let is_shared = |it: &Cell<'_>| {
        [MODULE_SIZE, MODULE_COST, ROUTING_COST].iter().any(|field| field.is_named(it.text()))
    };
    let found = table
        .other_columns()
        .filter(is_shared)
        .find(|&it| table.refuse_if(it, LINK_MATTERS).is_err());
    found.map_or(Ok(()), |heading| Err(unread(heading).and("it counts only with `--together`")))
}

fn listed<'a>(
    book: &Book<'_>,
    table: Table<'a>,
    nodes: &mut Nodes,
    units: &mut Converter<'a>,
) -> Result<Vec<Offer<'a>>, ReadError> {
    let price = if table.has(&LENGTH) { &LENGTH } else { &COST };
    table.refuse_doubtful(book, &[price, &INSTALLED, &LIMIT])?;
    let (mut offers, unit_column) = (Vec::new(), table.unit_column());
    let is_rate =
        table.rows().next().is_some_and(|row| Measure::stated(row.cell(&COST)).is_by_length());
    // The capacities come first, as a cost is for a unit of them.
    for row in table.rows() {
        let (from, to) = nodes.ends(row)?;
        let unit = unit_column.map_or("", |it| row.at(it).text());
        let mut given = |field, cell: Option<Cell<'a>>| {
            cell.map(|it| {
                units.amount_under(it, it.captions(), unit, Quantity(field, Kind::Goods, &[]))
            })
            .transpose()
        };
        let installed = given(&INSTALLED, row.column(&INSTALLED).filter(|it| !it.is_blank()))?;
        let limit = given(&LIMIT, row.filled(&LIMIT).filter(|it| !it.is_endless()))?;
        let link = Link::new(from, to, 0.0)
            .installed(installed.unwrap_or(0.0))
            .limit(limit.unwrap_or(f64::INFINITY));
        let length = row.filled(&LENGTH).map(|it| units.amount(it, DISTANCE)).transpose()?;
        offers.push(Offer {
            link,
            length,
            cell: Some(row.cell(&FROM)),
            name: row.filled(&LINK),
            cost: None,
            rate: None,
        });
    }
    for (row, offer) in table.rows().zip(&mut offers) {
        let price = row.filled(&COST).map(|it| units.amount(it, PRICE)).transpose()?;
        *(if is_rate { &mut offer.rate } else { &mut offer.cost }) = price;
    }
    // A list of all pairs has each place with itself.
    offers.retain(|it| it.link.from != it.link.to || it.cost.or(it.length) != Some(0.0));
    table.refuse_any(LINK_MATTERS)?;
    Ok(offers)
}

/// Gives the links their costs or lengths. If there are none yet, each number is a link.
fn add_matrix<'a>(
    matrix: Matrix<'a>,
    offers: &mut Vec<Offer<'a>>,
    nodes: &mut Nodes,
    units: &mut Converter<'a>,
) -> Result<(), ReadError> {
    let (captions, is_cost) = (matrix.captions(), matrix.content() == Some(Content::Costs));
    let (makes_links, mut values) = (offers.is_empty(), FxHashMap::default());
    for [from, to, cell] in matrix.cells("node") {
        let ends = (nodes.node(from)?, nodes.node(to)?);
        if ends.0 == ends.1
            || cell.is_blank()
            || cell.is_endless()
            || cell.text().eq_ignore_ascii_case("x")
        {
            continue;
        }
        let value =
            units.amount_under(cell, captions, "", if is_cost { PRICE } else { DISTANCE })?;
        let pair = || format!("{} and {}", shorten(from.text()), shorten(to.text()));
        if value == 0.0 && makes_links {
            return Err(cell.error(format!(
                "0 between {} may mean a free link or none: write `-` for none, or list the links",
                pair()
            )));
        }
        match values.insert((ends.0.min(ends.1), ends.0.max(ends.1)), value) {
            Some(other) if other != value => {
                let (other, value) = (show(other), show(value));
                return Err(cell.error(format!(
                    "{} have {other} one way and {value} the other, but a link has one",
                    pair()
                )));
            }
            None if makes_links => {
                offers.push(Offer { cell: Some(cell), ..Offer::between(ends.0, ends.1) })
            }
            _ => {}
        }
    }
    let is_rate = Measure::under(captions).is_by_length();
    for offer in offers {
        let Link { from, to, .. } = offer.link;
        let own = match (is_cost, is_rate) {
            (false, _) => &mut offer.length,
            (true, true) => &mut offer.rate,
            (true, false) => &mut offer.cost,
        };
        *own = own.or(values.get(&(from.min(to), from.max(to))).copied());
    }
    Ok(())
}
