//! Tables of plants and customers, with costs from a list, a matrix or coordinates.

use gomory_location::{Error, Plant, Problem};

use super::fields::*;
use super::routes::Routes;
use super::rules::{REACH, THROUGHPUT};
use super::{Location, Rules, doubt};
use crate::decimal::Rounding;
use crate::error::shorten;
use crate::table::{
    Book, Cell, Content, MATRIX, Matrix, Position, Roster, Row, Table, counted, flag, words,
};
use crate::units::{Converter, Kind, Measure, Per, Quantity, show};
use crate::{Input, ReadError, limits};

pub(super) fn read(inputs: &[Input], rules: &Rules) -> Result<Location, ReadError> {
    let book = Book::read(inputs, &[&PLANTS, &CUSTOMERS, &ROUTES, &DISTANCES, &MATRIX], SETTINGS)?;
    let (sites, markets) = (book.table(&PLANTS)?, book.table(&CUSTOMERS)?);
    let (plant_names, customer_names) =
        (Roster::read(sites, &PLANT, "plant")?, Roster::read(markets, &CUSTOMER, "customer")?);
    if plant_names.len().saturating_mul(customer_names.len()) > limits::CELLS {
        return Err(markets.error(format!("plants times customers is above {}", limits::CELLS)));
    }
    sites.refuse_doubtful(&book, &[&FIXED, &CAPACITY])?;
    doubt::check(&book, sites, markets)?;
    let (mut units, rate) = (Converter::new(&book), rate(&book)?);
    units.count_money_as(money(&book, sites).chain(rate.map(Measure::stated)));

    // Costs are by the unit, so a customer who needs nothing is no part of the problem.
    let (mut served, mut demands) = (Vec::new(), Vec::new());
    let unit_column = markets.unit_column();
    for (at, row) in markets.rows().enumerate().filter(|(_, row)| !row.cell(&DEMAND).is_blank()) {
        let (cell, unit) = (row.cell(&DEMAND), unit_column.map_or("", |it| row.at(it).text()));
        let demand =
            units.amount_under(cell, cell.captions(), unit, Quantity(&DEMAND, Kind::Goods, &[]))?;
        if demand > 0.0 {
            served.push((at, row));
            demands.push(demand);
        }
    }
    let (mut plants, unit_column) = (Vec::new(), sites.unit_column());
    let usual =
        book.setting(&MIN_THROUGHPUT)?.map(|it| units.amount(it, THROUGHPUT)).transpose()?;
    for row in sites.rows() {
        let unit = unit_column.map_or("", |it| row.at(it).text());
        let plant = plant(row, rules.capacity, unit, &mut units)?;
        let filled = |field| row.column(field).filter(|it| !it.is_blank());
        let handling = filled(&HANDLING)
            .map(|it| units.amount(it, Quantity(&HANDLING, Kind::Money, &[Per::Goods])));
        let least = filled(&MIN_THROUGHPUT)
            .map(|it| units.amount_under(it, it.captions(), unit, THROUGHPUT));
        let least = rules.min_throughput.or(least.transpose()?).or(usual).unwrap_or(0.0);
        plants
            .push(plant.handling_cost(handling.transpose()?.unwrap_or(0.0)).min_throughput(least));
    }

    let routes = Routes::read(&book, (&plant_names, &customer_names), rate.is_some(), &mut units)?;
    let positions = sites.rows().chain(served.iter().map(|it| it.1)).map(Position::read);
    let positions = Position::alike(positions.collect::<Result<_, _>>()?);
    let is_listed = !routes.costs.is_empty() || !routes.rates.is_empty();
    let is_by_distance = rate.is_some() || !routes.rates.is_empty() || !is_listed;
    let is_by_position = is_by_distance && routes.distances.is_empty();
    if is_by_position {
        let cause = "costs need a table with `plant`, `customer` and `unit cost` or `distance`, or \
                     else the same kind of coordinates for all plants and customers";
        positions.as_ref().ok_or_else(|| markets.error(cause))?;
    }
    let straight = positions.as_ref().filter(|_| routes.distances.is_empty());
    straight.into_iter().for_each(|all| units.set_length(all[0].unit));
    let stretch = positions.as_ref().map_or(1.0, |all| units.lengths_in(all[0].unit));
    let rate = rate
        .map(|it| units.amount(it, Quantity(&RATE, Kind::Money, &[Per::Goods, Per::Length])))
        .transpose()?;
    let rate = rate.or((!is_listed).then_some(1.0));

    // A cost that is listed comes before one by distance. With neither, the route is forbidden.
    let (first_customer, mut forbidden) = (plants.len(), 0);
    let route = |plant: usize, customer: usize| plant * customer_names.len() + served[customer].0;
    let distance = |plant: usize, customer: usize| match straight {
        Some(all) => Some(stretch * all[plant].distance(all[first_customer + customer])?),
        None => routes.distances.get(route(plant, customer)),
    };
    let cost = |plant: usize, customer: usize| {
        let route = route(plant, customer);
        let by_distance = || Some(routes.rates.get(route).or(rate)? * distance(plant, customer)?);
        let unit = routes.costs.get(route).or_else(by_distance).filter(|unit| unit.is_finite());
        forbidden += usize::from(unit.is_none());
        unit.map_or(f64::INFINITY, |unit| unit * demands[customer])
    };
    let mut problem =
        Problem::new(plants, demands.clone(), cost).map_err(|error| markets.error(error))?;
    if straight.is_some() || !routes.distances.is_empty() {
        problem.set_distances(distance);
    }
    let rules = rules.or_settings(&book, &mut units)?;
    let mut said = rules.apply(&mut problem).map_err(|cause| sites.error(cause))?;
    let rows = Vec::from_iter(sites.rows().chain(served.iter().map(|it| it.1)));
    said.extend(limit_distances(&mut problem, &rows, rules.max_distance, &mut units)?);

    let mut costs = Vec::from_iter(is_listed.then(|| "as listed".to_owned()));
    costs.extend(rate.map(|rate| {
        let way = if is_by_position { "in a straight line" } else { "by the listed distances" };
        format!("{} per unit of demand and per {}, {way}", show(rate), units.length())
    }));
    let closed = if forbidden > 0 {
        format!("; {} forbidden", counted(forbidden, "route"))
    } else {
        String::new()
    };
    say_totals(&book, &problem, &units, sites.has(&FIXED));
    book.say("Costs", costs.join(", or else ") + &closed);
    if !said.is_empty() {
        book.say("Rules", said.join("; "));
    }

    // Products of whole numbers of this size are exact.
    let is_small = |x: f64| x.is_infinite() || (x.fract() == 0.0 && x < 9e7);
    let is_exact = !is_by_distance
        && problem.plants().iter().all(|it| it.handling_cost == 0.0)
        && routes.costs.values().chain(demands).all(is_small);
    let is_served = |at: &usize| served.binary_search_by_key(at, |it| it.0).is_ok();
    let (customers, idle): (Vec<_>, Vec<_>) =
        customer_names.into_vec().into_iter().enumerate().partition(|it| is_served(&it.0));
    if let Some((_, first)) = idle.first() {
        book.leave_out(format!(
            "{} with no demand, such as `{}`",
            counted(idle.len(), "customer"),
            shorten(first)
        ));
    }
    let rounding = Rounding::of(units.finish()?, !is_exact);
    book.check_wording()?;
    book.finish()?;
    let positions = positions.unwrap_or_default();
    Ok(Location {
        rounding,
        problem,
        plants: plant_names.into_vec(),
        customers: customers.into_iter().map(|it| it.1).collect(),
        idle,
        is_numbered: false,
        distance_unit: units.length_unit(),
        places: Position::places(&positions),
        place_unit: Position::place_unit(&positions),
    })
}

/// Forbids the routes beyond `most`, or beyond the limit of either end, and says so. The `rows` are
/// those of the plants and then of the customers.
fn limit_distances<'a>(
    problem: &mut Problem,
    rows: &[Row<'a>],
    most: Option<f64>,
    units: &mut Converter<'a>,
) -> Result<Option<String>, ReadError> {
    let own = |row: &Row<'a>| {
        let cell = row.column(&MAX_DISTANCE).filter(|it| !it.is_blank() && !it.is_endless());
        cell.map_or(Ok(f64::INFINITY), |it| units.amount(it, REACH))
    };
    let (own, first) =
        (rows.iter().map(own).collect::<Result<Vec<_>, _>>()?, problem.plants().len());
    let unit = units.length_unit().map_or(String::new(), |unit| format!(" {unit}"));
    let general = most.map(|most| format!("{}{unit}", show(most)));
    let single = own.iter().any(|it| it.is_finite()).then(|| "the limit of either end".to_owned());
    let limits = Vec::from_iter(general.into_iter().chain(single)).join(" or ");
    if limits.is_empty() {
        return Ok(None);
    }
    let most = |plant: usize, customer: usize| {
        own[plant].min(own[first + customer]).min(most.unwrap_or(f64::INFINITY))
    };
    let count = problem.limit_distance(most).map_err(|error| match error {
        Error::NoDistance(plant, customer) => rows[first + customer].error(format!(
            "a greatest distance needs the distance from `{}` to `{}`: list it, or give coordinates and list none",
            shorten(rows[plant].cell(&PLANT).text()),
            shorten(rows[first + customer].cell(&CUSTOMER).text())
        )),
        other => rows[0].error(other),
    })?;
    Ok(Some(format!("{} beyond {limits} forbidden", counted(count, "route"))))
}

/// The setting that prices distances.
fn rate<'a>(book: &'a Book<'_>) -> Result<Option<Cell<'a>>, ReadError> {
    let (rate, freight) = (book.setting(&RATE)?, book.setting(&FREIGHT)?);
    match freight.filter(|it| rate.is_none_or(|rate| rate.captions() != it.captions())) {
        Some(cell) if rate.is_some() || !Measure::stated(cell).is_by_length() => {
            Err(cell.error(format!(
                "it is not clear what `{0}` is charged for: give {1} if it \
                 is for each unit of demand and of distance, or {2} to pass it over",
                shorten(cell.captions()[0]),
                flag("column", &format!("{}={}", RATE.name(), cell.captions()[0])),
                flag("ignore", cell.captions()[0])
            )))
        }
        freight => Ok(rate.or(freight)),
    }
}

/// The measures of the columns and matrices that hold money.
fn money<'a>(book: &'a Book<'_>, sites: Table<'a>) -> impl Iterator<Item = Measure> {
    let columns = [(Some(sites), &FIXED), (Some(sites), &HANDLING), (book.find(&ROUTES), &COST)];
    let columns =
        columns.into_iter().filter_map(|(table, field)| table?.rows().next()?.column(field));
    let matrices =
        book.all(&MATRIX).map(Matrix).filter(|it| it.content() != Some(Content::Distances));
    columns.map(Measure::stated).chain(matrices.map(|it| Measure::under(it.captions())))
}

fn plant<'a>(
    row: Row<'a>,
    capacity: Option<f64>,
    unit: &'a str,
    units: &mut Converter<'a>,
) -> Result<Plant, ReadError> {
    let fixed = row.column(&FIXED).filter(|it| it.is_empty() || !it.is_blank());
    let fixed = fixed
        .map_or(Ok(0.0), |it| units.amount(it, Quantity(&FIXED, Kind::Money, &[Per::Period])))?;
    let own = row.filled(&CAPACITY).filter(|it| !it.is_endless());
    let capacity = match (capacity, own) {
        (None, Some(own)) => {
            units.amount_under(own, own.captions(), unit, Quantity(&CAPACITY, Kind::Goods, &[]))?
        }
        _ => capacity.unwrap_or(f64::INFINITY),
    };
    let (plant, status) = (Plant::new(fixed).capacity(capacity), row.cell(&STATUS));
    match words(status.text()).concat().as_str() {
        "" | "free" | "optional" | "candidate" | "potential" | "consider" | "frei" | "kandidat"
        | "libre" | "candidat" | "candidato" => Ok(plant),
        "open" | "offen" | "geoffnet" | "ouvert" | "ouverte" | "abierto" | "abierta" => {
            Ok(plant.forced(true))
        }
        "shut" | "closed" | "exclude" | "geschlossen" | "ferme" | "fermee" | "cerrado"
        | "cerrada" => Ok(plant.forced(false)),
        _ => Err(status.expected("`open`, `shut` or nothing")),
    }
}

fn say_totals(book: &Book<'_>, problem: &Problem, units: &Converter<'_>, has_fixed: bool) {
    let (plants, demands) = (problem.plants(), problem.demands());
    let capacity = match plants.iter().map(|it| it.capacity).sum::<f64>() {
        f64::INFINITY => "unlimited capacity".to_owned(),
        total => format!("a capacity of {}", units.goods(total)),
    };
    book.say(
        "Totals",
        format!(
            "{} with a demand of {}; {} with {capacity}{}",
            counted(demands.len(), "customer"),
            units.goods(demands.iter().sum()),
            counted(plants.len(), "plant"),
            if has_fixed { "" } else { " and no fixed costs" }
        ),
    );
}
