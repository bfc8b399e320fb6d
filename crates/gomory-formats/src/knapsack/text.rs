//! The benchmark text: the number of items and the capacity, then a value and a weight a line.

use super::{Entry, Listing};
use crate::scan::{Line, Words};
use crate::{Decimal, Input, ReadError, decimal};

/// Whether the text opens with one or two numbers, where a table would have a header.
pub(super) fn is_benchmark(input: &Input) -> bool {
    let Ok(mut lines) = input.lines() else { return false };
    let is_number = |word: &str| decimal::parse(word).is_some();
    let opens = lines.next().is_some_and(|line| line.words().all(is_number));
    // A table may have a year for its title.
    opens && lines.next().is_none_or(|line| line.words().next().is_some_and(is_number))
}

pub(super) fn read(input: &Input) -> Result<Listing, ReadError> {
    let mut lines = input.lines()?;
    let mut head = lines.expect("the number of items")?.words();
    let amount = head.amount("the number of items")?;
    if head.peek().is_none() {
        head = lines.expect("the capacity")?.words();
    }
    let capacity = Some(non_negative(&mut head, "the capacity")?);
    head.end()?;

    let mut entries = Vec::new();
    let mut has_copies = None;
    while entries.len() < amount {
        let line = lines.expect(format_args!("item {} of {amount}", entries.len() + 1))?;
        let mut words = line.words();
        let value = non_negative(&mut words, "the value")?;
        let weight = non_negative(&mut words, "the weight")?;
        let is_counted = *has_copies.get_or_insert(words.peek().is_some());
        let copies = if is_counted { words.whole("the number of copies")? } else { 1 };
        words.end()?;
        entries.push(Entry { value, weight, copies: Some(copies), line: line.number });
    }

    // Pisinger's files end with a best packing.
    let is_packing = |line: &Line<'_>| {
        line.words().count() == amount && line.words().all(|word| matches!(word, "0" | "1"))
    };
    let mut rest = lines.peekable();
    rest.next_if(is_packing);
    match rest.next() {
        Some(line) => Err(line.error(format!("there are more than the {amount} items announced"))),
        None => Ok(Listing { capacity, entries, names: Vec::new() }),
    }
}

fn non_negative(words: &mut Words<'_>, what: &str) -> Result<Decimal, ReadError> {
    words.parse(&what, "a number of 0 or more", |word| {
        decimal::parse(word).filter(|number| *number >= Decimal::ZERO)
    })
}
