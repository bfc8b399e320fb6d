//! Modules and routing costs, which count when the pairs send together.

use gomory_network::{Module, Problem};
use rustc_hash::FxHashMap;

use super::fields::*;
use crate::error::shorten;
use crate::table::{Book, Cell, Field, Roster, Row, counted, flag, name_key};
use crate::units::{Converter, Kind, Measure, Per, Quantity, show};
use crate::{Input, ReadError};

const SIZE: Quantity = Quantity(&MODULE_SIZE, Kind::Goods, &[]);

/// The modules and the routing cost of one link.
#[derive(Default)]
pub(super) struct Terms {
    pub(super) modules: Vec<Module>,
    pub(super) routing_cost: f64,
    /// Whether it has modules with prices of their own, so that it needs no cost for a unit.
    pub(super) has_prices: bool,
    /// Whether some cost is a product of the input's numbers.
    pub(super) is_derived: bool,
}

impl Terms {
    pub(super) fn give(
        &self,
        problem: &mut Problem,
        link: usize,
    ) -> Result<(), gomory_network::Error> {
        problem.set_routing_cost(link, self.routing_cost)?;
        self.modules.iter().try_for_each(|&module| problem.add_module(link, module))
    }
}

/// A link, as far as it is read.
pub(super) struct Site<'a> {
    /// A cell of its row, and that of its name.
    pub(super) cell: Option<Cell<'a>>,
    pub(super) name: Option<Cell<'a>>,
    pub(super) ends: [usize; 2],
    pub(super) length: Option<f64>,
    /// Its cost for a unit, and whether the input gives that for this link.
    pub(super) rate: Option<f64>,
    pub(super) is_priced: bool,
}

/// What the table of modules, the settings and `--module` offer to the links.
pub(super) struct Catalogue<'a> {
    /// The rows of the modules for all links, and of those for one link, with whether it was found.
    common: Vec<Row<'a>>,
    named: FxHashMap<String, (Vec<Row<'a>>, bool)>,
    size: Option<Cell<'a>>,
    given_size: Option<f64>,
    routing_cost: Option<Cell<'a>>,
}

impl<'a> Catalogue<'a> {
    pub(super) fn read(
        book: &'a Book<'_>,
        input: &Input,
        given_size: Option<f64>,
    ) -> Result<Self, ReadError> {
        let (size, routing_cost) = (book.setting(&MODULE_SIZE)?, book.setting(&ROUTING_COST)?);
        let mut catalogue = Self {
            common: Vec::new(),
            named: FxHashMap::default(),
            size,
            given_size,
            routing_cost,
        };
        let has_sizes = size.is_some() || book.find(&LINKS).is_some_and(|it| it.has(&MODULE_SIZE));
        if given_size.is_some() && (has_sizes || book.find(&MODULES).is_some()) {
            return Err(input.error("`--module` cannot be combined with the input's own modules"));
        }
        let Some(table) = book.find(&MODULES) else { return Ok(catalogue) };
        table.refuse_any(LINK_MATTERS)?;
        table.refuse_any("available count qty quantity")?;
        table.refuse_varying("from to source target")?;
        for row in table.rows() {
            match row.filled(&MODULE_LINK) {
                Some(link) => catalogue.named.entry(name_key(link.text())).or_default().0.push(row),
                None => catalogue.common.push(row),
            }
        }
        match size.filter(|_| !catalogue.common.is_empty()) {
            Some(cell) => {
                Err(cell.error("the table of modules already has the modules for all links"))
            }
            None => Ok(catalogue),
        }
    }

    /// A link has the modules of its row and those listed for it, or else those for all links.
    pub(super) fn terms(
        &mut self,
        site: Site<'a>,
        nodes: &Roster,
        units: &mut Converter<'a>,
    ) -> Result<Terms, ReadError> {
        let own = |field: &Field| site.cell?.row().column(field).filter(|it| !it.is_blank());
        let mut terms = Terms::default();
        let mut price = |cell: Cell<'a>, quantity, units: &mut Converter<'a>| {
            let amount = units.amount(cell, quantity)?;
            if !Measure::stated(cell).is_by_length() {
                return Ok(amount);
            }
            terms.is_derived = true;
            let fault = || {
                site.cell
                    .unwrap_or(cell)
                    .error("a cost by distance needs the link's `length`, or coordinates")
            };
            Ok::<_, ReadError>(amount * site.length.ok_or_else(fault)?)
        };
        let by_unit = Quantity(&ROUTING_COST, Kind::Money, &[Per::Goods, Per::Length, Per::Period]);
        let routing_cost = own(&ROUTING_COST)
            .or(self.routing_cost)
            .map(|it| price(it, by_unit, units))
            .transpose()?;

        let mut listed = self.listed_for(&site, nodes);
        let (own_size, own_cost) = (own(&MODULE_SIZE), own(&MODULE_COST));
        let is_own = own_size.or(own_cost).is_some();
        if listed.is_empty() && !is_own {
            listed.clone_from(&self.common);
        }
        let mut offers = Vec::new();
        for row in &listed {
            offers.push((size(row.cell(&MODULE_SIZE), units)?, Some(row.cell(&MODULE_COST))));
        }
        if is_own || listed.is_empty() {
            match (
                own_size.or(self.size).map(|it| size(it, units)).transpose()?.or(self.given_size),
                own_cost,
            ) {
                (Some(size), cost) => offers.push((size, cost)),
                (None, Some(cost)) => {
                    return Err(cost.error("a module's cost needs a `module size`"));
                }
                (None, None) => {}
            }
        }
        let has_prices = !offers.is_empty() && offers.iter().all(|it| it.1.is_some());
        if let Some(cell) = site.cell.filter(|_| has_prices && site.is_priced) {
            let heading = cell.row().column(&COST).map_or("cost", |it| it.captions()[0]);
            let pass = flag("ignore", heading);
            return Err(cell.error(format!(
                "the link has a cost for each unit, and modules with their own: leave one out, or give {pass}"
            )));
        }
        let by_module = Quantity(&MODULE_COST, Kind::Money, &[Per::Length, Per::Period]);
        let (mut modules, mut is_by_size) = (Vec::new(), false);
        for (size, cost) in offers {
            is_by_size |= cost.is_none();
            let cost = cost.map(|it| price(it, by_module, units)).transpose()?;
            modules.push(Module::new(size, cost.unwrap_or(size * site.rate.unwrap_or(0.0))));
        }
        let is_derived =
            terms.is_derived || is_by_size && modules.iter().any(|it| it.cost.fract() != 0.0);
        Ok(Terms { modules, routing_cost: routing_cost.unwrap_or(0.0), has_prices, is_derived })
    }

    /// The rows that name a link: by its name, or as `FROM-TO` if it has none.
    fn listed_for(&mut self, site: &Site<'a>, nodes: &Roster) -> Vec<Row<'a>> {
        if self.named.is_empty() {
            return Vec::new();
        }
        let [from, to] = site.ends.map(|node| nodes.name(node));
        let name = site.name.map_or_else(|| format!("{from}-{to}"), |it| it.text().to_owned());
        self.named.get_mut(&name_key(&name)).map_or(Vec::new(), |(rows, is_found)| {
            *is_found = true;
            rows.clone()
        })
    }

    /// Refuses a module for a link that there is not.
    pub(super) fn finish(self) -> Result<(), ReadError> {
        let stray =
            self.named.values().filter(|it| !it.1).map(|it| it.0[0]).min_by_key(|row| row.line());
        stray.map_or(Ok(()), |row| {
            Err(row.error(format!("there is no link `{}`", shorten(row.cell(&MODULE_LINK).text()))))
        })
    }
}

fn size<'a>(cell: Cell<'a>, units: &mut Converter<'a>) -> Result<f64, ReadError> {
    Some(units.amount(cell, SIZE)?)
        .filter(|&it| it > 0.0)
        .ok_or_else(|| cell.expected("a number above 0"))
}

/// Adds the traffic, the modules and the routing costs to "Read as".
pub(super) fn describe(problem: &Problem, input: &Input) {
    let (links, asked) = (0..problem.links().len(), problem.requirements());
    let sum = if problem.is_directed() {
        "each direction has its own capacity"
    } else {
        "both directions share a link's capacity"
    };
    let total = show(asked.iter().fold(0.0, |sum, it| sum + it.amount));
    input.say(
        "Traffic",
        format!("{total} in all, sent at once; requirements for one pair add up, and {sum}"),
    );
    let mut sizes =
        Vec::from_iter(links.clone().flat_map(|link| problem.modules(link)).map(|it| it.size));
    sizes.sort_by(f64::total_cmp);
    let modular =
        counted(links.clone().filter(|&link| !problem.modules(link).is_empty()).count(), "link");
    let bought = match sizes[..] {
        [] => "continuous".to_owned(),
        [least, .., most] if least < most => {
            format!("in modules of {} to {} on {modular}", show(least), show(most))
        }
        [size, ..] => format!("in modules of {} on {modular}", show(size)),
    };
    let routed = match links.filter(|&link| problem.routing_cost(link) > 0.0).count() {
        0 => "no routing costs".to_owned(),
        count => format!("routing costs on {}", counted(count, "link")),
    };
    input.say("Capacity", format!("{bought}; what is installed is free; {routed}"));
}
