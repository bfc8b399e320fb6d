//! Solomon's (1987) files: a name, the fleet, and a line for each place.

use gomory_routing::Fleet;
use rustc_hash::FxHashSet;

use super::draft::{Draft, Hours, Kind, Lengths, Stop, extent};
use super::tsplib::{amount, coordinate};
use crate::table::counted;
use crate::{Input, ReadError};

pub(super) fn fits(input: &Input) -> bool {
    let is = |text: &str, word| text.trim().eq_ignore_ascii_case(word);
    let starts = |text: &str| text.split_whitespace().next().is_some_and(|word| is(word, "NUMBER"));
    input.lines().is_ok_and(|lines| {
        let head = Vec::from_iter(lines.take(4).map(|line| line.text));
        head.windows(2).any(|pair| is(pair[0], "VEHICLE") && starts(pair[1]))
    })
}

pub(super) fn read(input: &Input) -> Result<Draft, ReadError> {
    let mut lines = input.lines()?;
    while !lines.expect("`VEHICLE`")?.text.trim().eq_ignore_ascii_case("VEHICLE") {}
    lines.expect("the heading of the fleet")?;
    let mut words = lines.expect("the fleet")?.words();
    let (fleet, capacity) =
        (words.amount("the number of vehicles")?, amount(&mut words, "the capacity")?);
    words.end()?;
    for what in ["`CUSTOMER`", "the heading of the customers"] {
        let line = lines.expect(what)?;
        if !line.text.trim().to_ascii_uppercase().starts_with("CUST") {
            return Err(line.error(format!("expected {what}")));
        }
    }
    let (mut draft, mut ids) = (Draft::default(), FxHashSet::default());
    for line in lines.by_ref() {
        let words = &mut line.words();
        let id = words.whole("the id")?;
        draft.places.push((coordinate(words)?, coordinate(words)?));
        let (demand, ready) = (amount(words, "the demand")?, amount(words, "the ready time")?);
        let (due, service) = (amount(words, "the due date")?, amount(words, "the service time")?);
        words.end()?;
        if !ids.insert(id) {
            return Err(line.error(format!("customer {id} is listed twice")));
        } else if due < ready {
            return Err(line.error("the due date is before the ready time"));
        }
        draft.stops.push(Stop {
            name: id.to_string(),
            demand,
            hours: Hours { ready, due: Some(due) },
            service,
        });
    }
    if draft.stops.is_empty() {
        return Err(lines.error("the file ends before the depot"));
    }
    let points = draft.places.clone();
    let between = Box::new(move |from: usize, to: usize| {
        let (x, y) = (points[from].0 - points[to].0, points[from].1 - points[to].1);
        (100.0 * (x * x + y * y)).sqrt().floor() / 10.0
    });
    draft.lengths = Lengths::Computed { places: 1, longest: extent(&draft.places), between };
    (draft.kinds, draft.fleet) =
        (vec![Kind { capacity: Some(capacity), ..Kind::default() }], Fleet::AtMost(fleet));
    let stops = counted(draft.stops.len() - 1, "stop");
    draft.said.push(("Format", format!("Solomon's, with {stops} and a capacity of {capacity}")));
    draft.said.push(("Legs", "distance and time are the straight line, cut to one decimal".into()));
    Ok(draft)
}
