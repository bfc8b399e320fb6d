//! CVRPLIB's files, in the format of TSPLIB (Reinelt, 1991).

use gomory_routing::Fleet;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Kind, Lengths, MOST_STOPS, Stop, extent};
use super::legs::Listing;
use crate::error::shorten;
use crate::scan::{Line, Words};
use crate::table::{counted, is_in};
use crate::{Decimal, Input, ReadError, decimal, limits};

/// The values of `TYPE` that are problems of this kind.
const TYPES: &str = "cvrp acvrp dcvrp vrp vrptw cvrptw tsp atsp";
/// Keys that do not change the problem, and those that may.
const REMARKS: &str = "name comment display_data_type node_coord_type best_known";
const KEYS: &str =
    "type dimension capacity vehicles distance service_time edge_weight_type edge_weight_format";
/// The largest coordinate, within which a float still tells whole distances apart.
const FARTHEST: f64 = 1e12;

pub(super) fn fits(input: &Input) -> bool {
    let key = |line: Line<'_>| line.text.split_once(':').map(|(key, _)| key.trim().to_owned());
    let is_key = |key: String| key == "DIMENSION" || key == "EDGE_WEIGHT_TYPE";
    input.lines().is_ok_and(|lines| lines.take(20).filter_map(key).any(is_key))
}

/// An exact number of 0 or more.
pub(super) fn amount(words: &mut Words<'_>, what: &str) -> Result<Decimal, ReadError> {
    let is_amount = |value: &Decimal| (Decimal::ZERO..=limits::MAGNITUDE.into()).contains(value);
    words.parse(&what, "a number from 0 to 1e18", |word| decimal::parse(word).filter(is_amount))
}

pub(super) fn coordinate(words: &mut Words<'_>) -> Result<f64, ReadError> {
    let read = |word: &str| word.parse().ok().filter(|value: &f64| value.abs() <= FARTHEST);
    words.parse(&"a coordinate", "a number within 1e12", read)
}

/// The lines `KEY : value`.
struct Keys<'a> {
    input: &'a Input,
    values: FxHashMap<String, Words<'a>>,
}

impl<'a> Keys<'a> {
    fn read(input: &'a Input) -> Result<(Self, Words<'a>), ReadError> {
        let (mut values, mut rest) = (FxHashMap::default(), input.words()?);
        let is_key = |line: &Line<'_>| {
            !line.words().peek().is_some_and(|word| word.contains("_SECTION") || word == "EOF")
        };
        for line in input.lines()?.take_while(is_key) {
            let (key, value) =
                line.text.split_once(':').ok_or_else(|| line.error("expected `KEY : value`"))?;
            let key = key.trim().to_ascii_uppercase();
            if !is_in(KEYS, &key) && !is_in(REMARKS, &key) {
                return Err(line.error(format!("the key `{}` is not supported", shorten(&key))));
            } else if values.insert(key.clone(), line.words_of(value)).is_some()
                && is_in(KEYS, &key)
            {
                return Err(line.error(format!("`{key}` is given twice")));
            }
            line.words().for_each(|_| _ = rest.next());
        }
        Ok((Self { input, values }, rest))
    }

    fn get(&self, key: &str) -> Result<Words<'a>, ReadError> {
        self.values
            .get(key)
            .cloned()
            .ok_or_else(|| self.input.error(format!("the key `{key}` is missing")))
    }

    fn number(&self, key: &str) -> Result<Option<Decimal>, ReadError> {
        let Ok(mut words) = self.get(key) else { return Ok(None) };
        let value = amount(&mut words, &format!("`{key}`"))?;
        words.end().map(|()| Some(value))
    }
}

pub(super) fn read(input: &Input) -> Result<Draft, ReadError> {
    let (keys, mut words) = Keys::read(input)?;
    if let Ok(mut kind) = keys.get("TYPE") {
        kind.parse(&"`TYPE`", "CVRP, VRPTW or TSP", |word| is_in(TYPES, word).then_some(()))?;
    }
    let fits = |word: &str| word.parse().ok().filter(|size| (1..=MOST_STOPS + 1).contains(size));
    let size: usize =
        keys.get("DIMENSION")?.parse(&"`DIMENSION`", "a whole number from 1 to 10001", fits)?;
    let (capacity, service) = (keys.number("CAPACITY")?, keys.number("SERVICE_TIME")?);
    let stop = |at: usize| Stop { name: (at + 1).to_string(), ..Stop::default() };
    let mut draft = Draft { stops: (0..size).map(stop).collect(), ..Draft::default() };
    let (mut sections, mut listing) = (Vec::new(), None);
    while let Some(section) =
        words.next().map(|word| word.trim_end_matches(':')).filter(|&word| word != "EOF")
    {
        if words.peek() == Some(":") {
            words.next();
        }
        if sections.contains(&section) {
            return Err(words.error(format!("`{section}` is given twice")));
        }
        sections.push(section);
        match section {
            "EDGE_WEIGHT_SECTION" => listing = Some(weights(&keys, &mut words, size)?),
            "DEPOT_SECTION" => {
                draft.depot = node(&mut words, size)?;
                match words.peek() {
                    Some("-1") => _ = words.next(),
                    Some(word) if word.parse::<u64>().is_ok() => {
                        return Err(words.error("several depots are not supported"));
                    }
                    _ => {}
                }
            }
            _ => nodes(section, &mut words, &mut draft)?,
        }
    }
    words.end()?;
    let lacks = |section: &str| words.error(format!("the file ends without a `{section}`"));
    match (capacity, sections.contains(&"DEMAND_SECTION")) {
        (Some(_), false) => return Err(lacks("DEMAND_SECTION")),
        (None, true) => _ = keys.get("CAPACITY")?,
        _ => {}
    }
    if let Some(service) = service.filter(|_| !sections.contains(&"SERVICE_TIME_SECTION")) {
        draft.stops.iter_mut().for_each(|stop| stop.service = service);
        draft.stops[draft.depot].service = Decimal::ZERO;
    }
    let mut metric = keys.get("EDGE_WEIGHT_TYPE")?;
    let name = metric.word("the type of the edge weights")?;
    draft.lengths = match (name, listing) {
        ("EXPLICIT", listing) => {
            Lengths::Listed(listing.ok_or_else(|| lacks("EDGE_WEIGHT_SECTION"))?)
        }
        (_, Some(_)) => {
            return Err(metric.error("an `EDGE_WEIGHT_SECTION` needs the type `EXPLICIT`"));
        }
        _ if !sections.contains(&"NODE_COORD_SECTION") => return Err(lacks("NODE_COORD_SECTION")),
        _ => computed(name, draft.places.clone()).ok_or_else(|| {
            let known = "EUC_2D, CEIL_2D, FLOOR_2D, EXACT_2D, MAN_2D, MAX_2D, ATT or EXPLICIT";
            metric.error(format!(
                "the edge weights `{}` are not supported: use {known}",
                shorten(name)
            ))
        })?,
    };
    let is_tour =
        keys.get("TYPE").is_ok_and(|kind| kind.peek().is_some_and(|word| is_in("tsp atsp", word)));
    draft.fleet = match keys.get("VEHICLES") {
        Ok(mut words) => Fleet::AtMost(words.amount("`VEHICLES`")?),
        Err(_) if is_tour => Fleet::AtMost(1),
        Err(_) => Fleet::Free,
    };
    draft.kinds = vec![Kind { capacity, shift: keys.number("DISTANCE")?, ..Kind::default() }];
    let limit = capacity.map_or("no capacity".to_owned(), |it| format!("a capacity of {it}"));
    draft
        .said
        .push(("Format", format!("CVRPLIB's, with {} and {limit}", counted(size - 1, "stop"))));
    let rounding =
        if name == "EUC_2D" { ", the straight line to the nearest whole number" } else { "" };
    draft.said.push(("Legs", format!("{name}{rounding}")));
    Ok(draft)
}

fn node(words: &mut Words<'_>, size: usize) -> Result<usize, ReadError> {
    let read = |word: &str| word.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < size);
    words.parse(&"a node", &format!("an id from 1 to {size}"), read)
}

/// Reads a section that has a line for each node.
fn nodes(section: &str, words: &mut Words<'_>, draft: &mut Draft) -> Result<(), ReadError> {
    let has_places = !draft.places.is_empty();
    if !is_in(
        "node_coord display_data demand time_window service_time",
        section.strip_suffix("_SECTION").unwrap_or(""),
    ) {
        let is_section = section.ends_with("_SECTION");
        let cause = if is_section {
            "is not supported"
        } else {
            "is no section: is `DIMENSION` too small?"
        };
        return Err(words.error(format!("`{}` {cause}", shorten(section))));
    }
    let mut is_read = vec![false; draft.stops.len()];
    for _ in 0..is_read.len() {
        let at = node(words, is_read.len())?;
        if std::mem::replace(&mut is_read[at], true) {
            return Err(words.error(format!("node {} is listed twice", at + 1)));
        }
        let stop = &mut draft.stops[at];
        match section {
            "DEMAND_SECTION" => stop.demand = amount(words, "a demand")?,
            "SERVICE_TIME_SECTION" => stop.service = amount(words, "a service time")?,
            "TIME_WINDOW_SECTION" => {
                (stop.hours.ready, stop.hours.due) =
                    (amount(words, "a ready time")?, Some(amount(words, "a due time")?));
                if stop.hours.due < Some(stop.hours.ready) {
                    return Err(words.error("the window ends before it starts"));
                }
            }
            _ => {
                let point = (coordinate(words)?, coordinate(words)?);
                draft.places.resize(is_read.len(), point);
                if section == "NODE_COORD_SECTION" || !has_places {
                    draft.places[at] = point;
                }
            }
        }
    }
    Ok(())
}

fn weights(keys: &Keys<'_>, words: &mut Words<'_>, size: usize) -> Result<Listing, ReadError> {
    // A triangle by columns is the other triangle by rows.
    let layout = |word: &str| -> Option<fn(usize, usize) -> bool> {
        Some(match word {
            "FULL_MATRIX" => |_, _| true,
            "LOWER_ROW" | "UPPER_COL" => |row, column| column < row,
            "UPPER_ROW" | "LOWER_COL" => |row, column| column > row,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, column| column <= row,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, column| column >= row,
            _ => return None,
        })
    };
    let kinds = "FULL_MATRIX or a triangle such as LOWER_ROW";
    let is_given = keys.get("EDGE_WEIGHT_FORMAT")?.parse(&"`EDGE_WEIGHT_FORMAT`", kinds, layout)?;
    let mut listing = Listing::new(size);
    for row in 0..size {
        for column in (0..size).filter(|&column| is_given(row, column)) {
            if row == column {
                words.float("an edge weight")?;
            } else {
                listing.add(row, column, Some(amount(words, "an edge weight")?));
            }
        }
    }
    Ok(listing)
}

fn computed(name: &str, points: Vec<(f64, f64)>) -> Option<Lengths> {
    let metric: fn(f64, f64) -> f64 = match name {
        "EUC_2D" | "EXACT_2D" => |x, y| (x * x + y * y).sqrt(),
        "CEIL_2D" => |x, y| (x * x + y * y).sqrt().ceil(),
        "FLOOR_2D" => |x, y| (x * x + y * y).sqrt().floor(),
        "MAN_2D" => |x, y| x.abs() + y.abs(),
        "MAX_2D" => |x, y| x.abs().max(y.abs()),
        "ATT" => |x, y| ((x * x + y * y) / 10.0).sqrt().ceil(),
        _ => return None,
    };
    let (places, longest) = (if name == "EXACT_2D" { 3 } else { 0 }, 2.0 * extent(&points));
    let between =
        move |a: usize, b: usize| metric(points[a].0 - points[b].0, points[a].1 - points[b].1);
    Some(Lengths::Computed { places, longest, between: Box::new(between) })
}
