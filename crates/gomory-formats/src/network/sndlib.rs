//! SNDlib's native format.
//!
//! In Gomory and Hu's problem a link costs what its cheapest module costs for each unit. With no
//! module it costs what its installed capacity did, and with neither it cannot be built. Installed
//! capacity is not free. When the pairs send together it is, and modules and routing costs count.

use gomory_network::{Link, Module, Problem};
use rustc_hash::{FxHashMap, FxHashSet};

use super::modules::Terms;
use super::{Network, Together};
use crate::decimal::{self, Rounding};
use crate::input::NOT_USED;
use crate::scan::Line;
use crate::table::counted;
use crate::{Input, ReadError};

const SECTIONS: [&str; 5] = ["META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"];

pub(super) fn is_sndlib(input: &Input) -> bool {
    let Ok(mut lines) = input.lines() else { return false };
    let first = lines.find(|line| !content(line).is_empty());
    first.is_some_and(|line| content(&line).starts_with("?SNDlib") || section(&line).is_some())
}

pub(super) fn read(
    input: &Input,
    empty: fn(usize) -> Problem,
    together: Option<Together>,
) -> Result<Network, ReadError> {
    if together.is_some_and(|it| it.module.is_some()) {
        return Err(input.error("`--module` cannot be combined with SNDlib's own modules"));
    }
    let [_, nodes, links, demands, paths] = sections(input)?;
    // The links with a set-up cost or a cost for what is installed, and the demands with a routing
    // unit or a limit on their paths.
    let mut unused = [0; 4];
    let needed = |records: Option<_>, name: &str| {
        records.ok_or_else(|| input.error(format!("there is no section {name}")))
    };
    let (mut numbers, mut names, mut places) = (FxHashMap::default(), Vec::new(), Vec::new());
    for line in needed(nodes, "NODES")? {
        let mut record = Record::new(line);
        let name = record.word("the node")?;
        if numbers.insert(name, names.len()).is_some() {
            return Err(record.line.error(format!("the node `{name}` is listed twice")));
        }
        names.push(name);
        if record.words.len() > 0 {
            places.push((record.number("the longitude")?, record.number("the latitude")?));
        }
    }
    if places.len() != names.len() {
        places.clear();
    }
    let problem = empty(names.len()).named(names);
    // A link's cost is a module's price over its size.
    let rounding = Rounding::of(decimal::text_loses_digits(input.text()?), together.is_none());
    let mut network = Network { problem, links: Vec::new(), places, place_unit: None, rounding };
    let mut seen = FxHashSet::default();
    for line in needed(links, "LINKS")? {
        let mut record = Record::new(line);
        let name = record.word("the link")?;
        if !seen.insert(name) {
            return Err(record.line.error(format!("the link `{name}` is listed twice")));
        }
        let (from, to) = (record.node(&numbers)?, record.node(&numbers)?);
        let Offer { installed, setup_cost, terms } = record.offer()?;
        unused[0] += usize::from(setup_cost != 0.0);
        unused[1] += usize::from(installed.cost != 0.0);
        let link = if together.is_some() {
            let limit = if terms.modules.is_empty() { installed.size } else { f64::INFINITY };
            Some(Link::new(from, to, 0.0).installed(installed.size).limit(limit))
        } else {
            let offers = if terms.modules.is_empty() { &[installed] } else { &terms.modules[..] };
            let rates = offers.iter().filter(|it| it.size > 0.0).map(|it| it.cost / it.size);
            rates.reduce(f64::min).map(|cost| Link::new(from, to, cost))
        };
        if let Some(link) = link {
            let problem = &mut network.problem;
            let added = problem.add_link(link);
            let added =
                added.and_then(|link| together.map_or(Ok(()), |_| terms.give(problem, link)));
            added.map_err(|error| record.line.error(error))?;
            network.links.push(name.to_owned());
        }
    }
    for line in needed(demands, "DEMANDS")? {
        let mut record = Record::new(line);
        record.word("the demand")?;
        let (from, to) = (record.node(&numbers)?, record.node(&numbers)?);
        unused[2] += usize::from(record.number("the routing unit")? != 1.0);
        let amount = record.amount("the demand's value")?;
        network.problem.require(from, to, amount).map_err(|error| record.line.error(error))?;
        unused[3] += usize::from(record.words.next().is_some_and(|limit| limit != "UNLIMITED"));
    }
    if together.is_some() {
        tell_unused(input, unused, paths.is_some_and(|lines| !lines.is_empty()));
    }
    Ok(network)
}

/// Says which of the terms that SNDlib's other models use are in the file.
fn tell_unused(input: &Input, counts: [usize; 4], has_paths: bool) {
    const TERMS: [(&str, &str); 4] = [
        ("the set-up costs", "link"),
        ("the cost of what is installed", "link"),
        ("the routing units", "demand"),
        ("the limits on the paths' lengths", "demand"),
    ];
    let found = TERMS.iter().zip(counts).filter(|it| it.1 > 0);
    let found = found.map(|((what, noun), count)| format!("{what} of {}", counted(count, noun)));
    let unused =
        Vec::from_iter(found.chain(has_paths.then(|| "the admissible paths".into()))).join("; ");
    if !unused.is_empty() {
        input.say(NOT_USED, &unused);
        input.note(format!("the design does not take account of {unused}"));
    }
}

/// What a link's record offers.
struct Offer {
    installed: Module,
    setup_cost: f64,
    terms: Terms,
}

/// The records of each of [`SECTIONS`] that is there. Of the paths, only the first is kept.
fn sections(input: &Input) -> Result<[Option<Vec<Line<'_>>>; 5], ReadError> {
    let mut found = [const { None }; 5];
    let mut lines = input.lines()?.filter(|line| !content(line).is_empty());
    while let Some(opening) = lines.next() {
        if content(&opening).starts_with('?') {
            continue;
        }
        let Some(kind) = section(&opening) else {
            return Err(opening.error(format!("expected one of {} and `(`", SECTIONS.join(", "))));
        };
        let name = SECTIONS[kind];
        if found[kind].is_some() {
            return Err(opening.error(format!("there is a second section {name}")));
        }
        let (mut records, mut depth) = (Vec::new(), nesting(&opening));
        while depth > 0 {
            let unclosed = || opening.error(format!("the section {name} is never closed"));
            let line = lines.next().ok_or_else(unclosed)?;
            match (name, content(&line)) {
                ("ADMISSIBLE_PATHS", _) => {
                    depth += nesting(&line);
                    records.extend((records.is_empty() && depth > 0).then_some(line));
                }
                (_, ")") => depth = 0,
                ("META", _) => {}
                _ if nesting(&line) != 0 => return Err(line.error("the brackets do not match")),
                _ => records.push(line),
            }
        }
        found[kind] = Some(records);
    }
    Ok(found)
}

/// A line without its comment.
fn content<'a>(line: &Line<'a>) -> &'a str {
    line.text.split('#').next().unwrap_or_default().trim()
}

/// Which section the line opens.
fn section(line: &Line<'_>) -> Option<usize> {
    let (name, rest) = content(line).split_once('(')?;
    SECTIONS.iter().position(|&known| known == name.trim() && matches!(rest.trim(), "" | ")"))
}

/// How many more brackets a line opens than it closes.
fn nesting(line: &Line<'_>) -> i64 {
    content(line).bytes().map(|byte| i64::from(byte == b'(') - i64::from(byte == b')')).sum()
}

/// The words of one line, without the brackets.
struct Record<'a> {
    line: Line<'a>,
    words: std::vec::IntoIter<&'a str>,
}

impl<'a> Record<'a> {
    fn new(line: Line<'a>) -> Self {
        let words = content(&line).split(['(', ')']).flat_map(str::split_whitespace);
        Self { line, words: Vec::from_iter(words).into_iter() }
    }

    fn word(&mut self, what: &str) -> Result<&'a str, ReadError> {
        self.line.words_of(self.words.next().unwrap_or_default()).word(what)
    }

    fn number(&mut self, what: &str) -> Result<f64, ReadError> {
        self.line.words_of(self.words.next().unwrap_or_default()).float(what)
    }

    fn amount(&mut self, what: &str) -> Result<f64, ReadError> {
        match self.number(what)? {
            value if value < 0.0 => Err(self.line.error(format!("{what} is negative"))),
            value => Ok(value),
        }
    }

    fn node(&mut self, numbers: &FxHashMap<&str, usize>) -> Result<usize, ReadError> {
        let name = self.word("a node")?;
        numbers
            .get(name)
            .copied()
            .ok_or_else(|| self.line.error(format!("there is no node `{name}`")))
    }

    fn offer(&mut self) -> Result<Offer, ReadError> {
        let installed =
            Module::new(self.amount("the installed capacity")?, self.amount("its cost")?);
        let mut terms =
            Terms { routing_cost: self.number("the routing cost")?, ..Terms::default() };
        let setup_cost = self.number("the set-up cost")?;
        while self.words.len() > 0 {
            let size = self.amount("a module's capacity")?;
            terms.modules.push(Module::new(size, self.amount("a module's cost")?));
        }
        Ok(Offer { installed, setup_cost, terms })
    }
}
