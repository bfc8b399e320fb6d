//! Tables of stops and vehicles, with legs from lists, matrices or coordinates.

use super::draft::{Draft, Lengths, MOST_STOPS, Stop};
use super::fields::*;
use super::legs::{self, Legs};
use super::time::{MINUTE, Times};
use super::{Deliveries, Rules, fleet};
use crate::error::shorten;
use crate::table::{
    Book, Cell, MATRIX, Position, Roster, Row, Table, counted, is_in, mentions, name_key, words,
};
use crate::units::{Converter, Kind, Measure, Quantity, Unit, non_negative, show};
use crate::{Decimal, Input, ReadError, decimal};

const HOUR: f64 = 3600.0;
/// A speed with no unit that is below this is hardly in metres or feet an hour.
const CRAWL: f64 = 1000.0;
/// Headings of columns that may mark the depot.
const ROLES: &str = "type kind category action task typ art tipo";

pub(super) fn read(inputs: &[Input], rules: &Rules) -> Result<Deliveries, ReadError> {
    let book =
        &Book::read(inputs, &[&STOPS, &DEPOTS, &VEHICLES, &DRIVERS, &LEGS, &MATRIX], SETTINGS)?;
    let table = book.table(&STOPS)?;
    let roster = Roster::read(table, &STOP, "stop")?;
    let apart = own_depot(book, &roster)?;
    let rows = Vec::from_iter(table.rows().chain(apart));
    if rows.len() > MOST_STOPS + 1 {
        return Err(table
            .error(format!("there are {} stops, and the most is {MOST_STOPS}", rows.len() - 1)));
    }
    let (mut units, mut times, mut draft) =
        (Converter::new(book), Times::new(book), Draft::default());
    check_roles(table)?;
    draft.depot = depot(table, &rows, rules)?;
    draft.stops = stops(book, table, &rows, draft.depot, &mut units, &mut times)?;
    let find = |cell: Cell<'_>| match apart {
        Some(row) if name_key(row.cell(&STOP).text()) == name_key(cell.text()) => Ok(roster.len()),
        _ => roster.get(cell),
    };
    let Legs { distances, times: listed, .. } =
        Legs::read(book, (rows.len(), &find), &mut units, &mut times)?;
    draft.times = listed;
    let speed = rules.speed.map(|it| (decimal::to_f64(it), None)).or(fleet::speed(book)?);
    times.is_real |= speed.is_some();
    (draft.kinds, draft.fleet) =
        (fleet::kinds(book, rules, &mut units, &mut times)?, fleet::limit(book)?);
    draft.stops.iter_mut().zip(roster.into_vec()).for_each(|(stop, name)| stop.name = name);
    draft.details = details(table, rows.len());
    check_loads(book, table, &draft)?;
    table.refuse_any(STOP_MATTERS)?;
    table.refuse_varying(STOP_WORDS)?;
    times.check()?;

    // Where distances are listed, places with no coordinates only lose the map.
    let is_placed = |row: &Row<'_>| {
        [&Position::X, &Position::LATITUDE].iter().any(|it| row.filled(it).is_some())
    };
    let placed = rows.iter().map(|&row| {
        if distances.is_some() && !is_placed(&row) { Ok(None) } else { Position::read(row) }
    });
    let positions = Position::alike(placed.collect::<Result<_, _>>()?).unwrap_or_default();
    draft.places = Position::places(&positions);
    let is_by_time = distances.is_none() && positions.is_empty();
    let legs = match (distances, positions.first()) {
        (Some(listing), _) => {
            let how = format!("distances {}", listing.describe());
            draft.lengths = Lengths::Listed(listing);
            how
        }
        (None, Some(first)) => {
            units.set_length(
                speed.and_then(|it| it.1).filter(|_| first.is_geographic || first.unit.is_none()),
            );
            units.set_length(first.unit);
            draft.lengths = legs::straight(&positions, units.lengths_in(first.unit));
            format!(
                "distances {}",
                if first.is_geographic { "on the great circle" } else { "in a straight line" }
            )
        }
        (None, None) => {
            let cause = "legs need `x` and `y` or `latitude` and `longitude` for the depot and all stops, \
                         or a matrix, or a table with `from`, `to` and `distance`";
            let mut listing = draft.times.clone().ok_or_else(|| table.error(cause))?;
            if draft.kinds.iter().any(|kind| kind.rate.is_some()) {
                return Err(
                    table.error("a cost per distance needs distances, and there are only times")
                );
            }
            listing
                .values_mut()
                .for_each(|value| *value = (*value / Decimal::from(MINUTE)).round_dp(6));
            draft.lengths = Lengths::Listed(listing);
            "the travel times stand for distances".to_owned()
        }
    };
    draft.pace = speed.map(|(speed, unit)| HOUR / (speed * units.lengths_in(unit)));
    let length = match Unit::named(units.length()) {
        _ if is_by_time => {
            if times.is_real {
                "min"
            } else {
                ""
            }
        }
        unit => unit.map_or("", Unit::symbol),
    };
    if matches!(length, "m" | "ft" | "yd") && speed.is_some_and(|it| it.1.is_none() && it.0 < CRAWL)
    {
        return Err(table.error(format!(
            "distances are in {length}, so the speed needs a unit: give a row such as `speed,40 km/h`"
        )));
    }
    let travel = travel(table, &mut draft, &times, length)?;
    let rounding = match draft.lengths {
        Lengths::Computed { places, .. } => {
            Some(format!("to {}", counted(places as usize, "decimal")))
        }
        Lengths::Listed(_) => None,
    };
    let legs =
        [Some(legs), Some(format!("in {length}")).filter(|_| !length.is_empty()), rounding.clone()];
    book.say("Depot", shorten(&draft.stops[draft.depot].name));
    book.say("Travel", Vec::from_iter(legs.into_iter().flatten()).join(", ") + &travel);
    if draft.kinds.iter().any(|kind| kind.fixed_cost.is_some() && kind.rate.is_none()) {
        book.say("Costs", format!("1 per {}, as there is no `cost per distance`", units.length()));
    }
    let has_pace = draft.pace.is_some();
    let (mut deliveries, said) = draft.finish(rules).map_err(|cause| table.error(cause))?;
    said.iter().for_each(|(subject, text)| book.say(subject, text));
    deliveries
        .rounded
        .extend(rounding.map(|places| format!("distances from coordinates {places}")));
    deliveries.rounded.extend(has_pace.then(|| "travel times to seconds".to_owned()));
    deliveries.place_unit = Position::place_unit(&positions);
    deliveries.distance.unit = length.to_owned();
    deliveries.time.unit = if times.is_real { "s" } else { "" }.to_owned();
    deliveries.load.unit = units.goods(0.0).trim_start_matches('0').trim().to_owned();
    units.finish()?;
    book.check_wording()?;
    book.finish()?;
    Ok(deliveries)
}

/// The row of a table that holds the depot alone.
fn own_depot<'a>(book: &'a Book<'_>, roster: &Roster) -> Result<Option<Row<'a>>, ReadError> {
    let Some(table) = book.find(&DEPOTS) else { return Ok(None) };
    let mut rows = book.table(&DEPOTS)?.rows();
    let (row, second) = (rows.next(), rows.next());
    table.refuse_any(STOP_MATTERS)?;
    match (row, second) {
        (_, Some(second)) => Err(second.error("several depots are not supported")),
        (Some(row), _) if roster.find(row.cell(&STOP))?.is_some() => {
            Err(row.error("the depot is among the stops too: keep one of the two rows"))
        }
        _ => Ok(row),
    }
}

fn is_depot(cell: Cell<'_>) -> bool {
    words(cell.text()).iter().any(|word| is_in(DEPOT_WORDS, word))
}

/// Refuses pickups, and a column `depot` or `role` that says more than which row is the depot.
fn check_roles(table: Table<'_>) -> Result<(), ReadError> {
    let roles = || table.rows().filter_map(|row| row.filled(&ROLE));
    let headings = table.other_columns().filter(|heading| mentions(heading.text(), ROLES));
    let mut cells = roles().chain(headings.flat_map(|heading| table.below(heading)));
    if let Some(cell) = cells.find(|cell| mentions(cell.text(), "pickup collect return abhol")) {
        return Err(cell.error("pickups among deliveries are not supported"));
    }
    for cell in roles() {
        let is_customer = is_in(CUSTOMER_WORDS, &words(cell.text()).concat());
        if !(cell.is_blank() || cell.flag().is_ok() || is_depot(cell) || is_customer) {
            return Err(cell.error(format!(
                "`{}` is not yes, no, depot or customer, and several depots are not supported: \
                 give `--column depot=` to pass the column over",
                shorten(cell.text())
            )));
        }
    }
    Ok(())
}

/// The depot: as told, in its own table, as marked, as named, or the first row if that needs nothing.
fn depot(table: Table<'_>, rows: &[Row<'_>], rules: &Rules) -> Result<usize, ReadError> {
    let which = |test: &dyn Fn(Row<'_>) -> bool| {
        Vec::from_iter((0..rows.len()).filter(|&at| test(rows[at])))
    };
    if let Some(name) = &rules.depot {
        return match which(&|row| name_key(row.cell(&STOP).text()) == name_key(name))[..] {
            [at] if at + 1 == rows.len() || rows.len() == table.rows().len() => Ok(at),
            _ => Err(table.error(format!(
                "`--depot` must name one place that can be the depot, and `{}` does not",
                shorten(name)
            ))),
        };
    }
    let mut marked = which(&|row| {
        row.filled(&ROLE).is_some_and(|cell| cell.flag().unwrap_or_else(|_| is_depot(cell)))
    });
    for heading in table.other_columns().filter(|heading| mentions(heading.text(), ROLES)) {
        if marked.is_empty() && rows.len() == table.rows().len() {
            marked = which(&|row| {
                is_in("depot deposito", &words(row.at(heading.column()).text()).concat())
            });
            marked.iter().take(1).for_each(|_| table.take(heading, "depot"));
        }
    }
    marked.extend((rows.len() > table.rows().len()).then_some(rows.len() - 1));
    let needs_nothing = |row: Row<'_>| {
        row.cell(&DEMAND).is_blank() || row.cell(&DEMAND).decimal().is_ok_and(|it| it.is_zero())
    };
    if marked.is_empty() {
        marked = which(&|row| needs_nothing(row) && is_depot(row.cell(&STOP)));
        // With no demands, only its name would tell a customer such as `Air base` from the depot.
        if let [at] = marked[..] {
            let name = rows[at].cell(&STOP).text();
            if at > 0 && !table.has(&DEMAND) && words(name).len() > 1 {
                return Err(rows[at].error(format!(
                    "`{}` or the first row may be the depot: name it with `--depot NAME`",
                    shorten(name)
                )));
            }
        }
    }
    match marked[..] {
        [at] => Ok(at),
        [_, second, ..] => Err(rows[second]
            .error("several depots are not supported: keep one, or name it with `--depot NAME`")),
        [] if needs_nothing(rows[0]) => Ok(0),
        [] => Err(table.error(
            "no row is the depot: put it first with no demand, or name it with `--depot NAME`",
        )),
    }
}

fn stops<'a>(
    book: &'a Book<'_>,
    table: Table<'a>,
    rows: &[Row<'a>],
    depot: usize,
    units: &mut Converter<'a>,
    times: &mut Times<'a>,
) -> Result<Vec<Stop>, ReadError> {
    let (usual, unit_column, mut stops) =
        (book.setting(&SERVICE)?, table.unit_column(), Vec::new());
    for (at, &row) in rows.iter().enumerate() {
        let mut stop = Stop {
            name: row.cell(&STOP).name()?.to_owned(),
            hours: times.hours(row)?,
            ..Stop::default()
        };
        if let Some(cell) = row.column(&DEMAND).filter(|cell| !cell.is_blank()) {
            let unit = unit_column.map_or("", |column| row.at(column).text());
            stop.demand =
                non_negative(cell, units.exact(cell, unit, Quantity(&DEMAND, Kind::Goods, &[]))?)?;
        }
        if at == depot && !stop.demand.is_zero() {
            book.leave_out("the demand of the depot");
        }
        if let Some(cell) =
            row.filled(&SERVICE).or(usual.filter(|_| at != depot)).filter(|cell| !cell.is_blank())
        {
            stop.service = times.duration(cell, cell.captions()[0], &Measure::stated(cell))?;
        }
        stops.push(stop);
    }
    Ok(stops)
}

/// The columns that a driver needs, such as addresses.
fn details(table: Table<'_>, places: usize) -> Vec<(String, Vec<String>)> {
    let is_detail = |heading: &Cell<'_>| {
        mentions(heading.text(), DETAILS) && table.below(*heading).next().is_some()
    };
    let column = |heading: Cell<'_>| {
        table.take(heading, "detail");
        let mut texts =
            Vec::from_iter(table.rows().map(|row| row.at(heading.column()).text().to_owned()));
        texts.resize(places, String::new());
        (heading.text().to_owned(), texts)
    };
    table.spare_columns().filter(is_detail).map(column).collect()
}

/// Refuses demands with no capacity, a capacity with no demands, and a second kind of load.
fn check_loads(book: &Book<'_>, table: Table<'_>, draft: &Draft) -> Result<(), ReadError> {
    let is_limited = draft.kinds.iter().any(|kind| kind.capacity.is_some());
    let is_stated = book.find(&VEHICLES).is_some() || book.setting(&CAPACITY)?.is_some();
    match table.heading(&DEMAND) {
        Some(_) if is_limited => table.refuse_any(LOAD_MATTERS),
        Some(heading) if !is_stated && draft.stops.iter().any(|stop| !stop.demand.is_zero()) => Err(heading.error(
            "there are demands but no capacity: give `--capacity N`, a row `capacity,N` or a table of vehicles, \
             or `--column demand=` if loads do not matter",
        )),
        None if is_limited && !book.is_absent(&DEMAND) => Err(table.error(format!(
            "vehicles have a capacity, but the stops have no column `demand`, and {}: \
             say which with `--column demand=HEADING`, or give `--column demand=`",
            table.found()
        ))),
        _ => Ok(()),
    }
}

/// Settles the unit of times, and says where travel times come from.
fn travel(
    table: Table<'_>,
    draft: &mut Draft,
    times: &Times<'_>,
    length: &str,
) -> Result<String, ReadError> {
    let hours =
        draft.stops.iter().map(|stop| stop.hours).chain(draft.kinds.iter().map(|kind| kind.hours));
    let is_timed = { hours }.any(|hours| hours.due.is_some())
        || draft.kinds.iter().any(|kind| kind.shift.is_some());
    let by_speed = draft.pace.map(|pace| {
        format!("at {} {}/h", show(HOUR / pace), if length.is_empty() { "units" } else { length })
    });
    let how = match (&draft.times, by_speed) {
        (Some(listing), Some(speed)) => format!("; times {}, or else {speed}", listing.describe()),
        (Some(listing), None) => format!("; times {}", listing.describe()),
        (None, Some(speed)) => format!("; times {speed}"),
        (None, None) if is_timed && (times.is_real || !length.is_empty()) => {
            return Err(table.error("windows and shifts need travel times: give `--speed N`, a row `speed,N`, or a matrix or list of times"));
        }
        (None, None) if is_timed => "; each leg takes as long as its distance".to_owned(),
        (None, None) => {
            // With no travel times and no limits, the other times decide nothing.
            let had_times =
                draft.stops.iter().any(|stop| !(stop.service + stop.hours.ready).is_zero());
            draft.stops.iter_mut().for_each(|stop| (stop.service, stop.hours) = Default::default());
            draft.kinds.iter_mut().for_each(|kind| kind.hours = Default::default());
            return Ok(
                if had_times { "; no timetable, as there is no `speed`" } else { "" }.to_owned()
            );
        }
    };
    if times.is_real {
        let bare =
            Vec::from_iter(times.bare.iter().map(|caption| format!("`{}`", shorten(caption))));
        return Ok(if bare.is_empty() {
            how
        } else {
            format!("{how}; {} in minutes", bare.join(", "))
        });
    }
    // Plain numbers were read as minutes into seconds, and are now as written again.
    let stops = draft.stops.iter_mut().map(|stop| (&mut stop.hours, Some(&mut stop.service)));
    let kinds = draft.kinds.iter_mut().map(|kind| (&mut kind.hours, kind.shift.as_mut()));
    let own = stops
        .chain(kinds)
        .flat_map(|(hours, other)| [Some(&mut hours.ready), hours.due.as_mut(), other]);
    let listed = draft.times.iter_mut().flat_map(|listing| listing.values_mut());
    own.flatten().chain(listed).for_each(|time| *time /= Decimal::from(MINUTE));
    Ok(how + "; all times in one unit, as they stand")
}
