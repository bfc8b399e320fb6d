//! Files of bare numbers: BPPLIB's two forms, the fibre orders, and a plain list of lengths.

use std::collections::BTreeMap;

use super::draft::{Draft, Entry};
use super::length::Length;
use crate::scan::Words;
use crate::{Decimal, Input, ReadError, decimal, limits};

/// Whether the first line is `L= ...` or holds only numbers, with no table below it.
pub(super) fn is_plain(input: &Input) -> bool {
    let mut lines =
        input.text().unwrap_or_default().lines().map(str::trim).filter(|line| !line.is_empty());
    let is_numbers =
        |line: &str| line.split_whitespace().all(|word| decimal::parse(word).is_some());
    lines.next().is_some_and(|first| {
        first.starts_with("L=") || (is_numbers(first) && lines.next().is_none_or(is_numbers))
    })
}

/// Only with stock from elsewhere can a file be a plain list.
pub(super) fn read(input: &Input, has_stock: bool) -> Result<Draft, ReadError> {
    let widths: Vec<usize> = input.lines()?.take(3).map(|line| line.words().count()).collect();
    match (benchmark(input), &widths[..]) {
        (Ok(draft), _) => Ok(draft),
        (Err(error), [1, 1, 2]) => Err(error),
        (Err(_), [2] | [2, 2, ..]) if !input.text()?.contains("L=") => {
            Err(input.error_at(1, "these may be lengths, or lengths and quantities: add a header row such as `length quantity`"))
        }
        (Err(error), _) if !has_stock || input.text()?.contains("L=") => Err(error),
        _ => {
            let mut words = input.words()?;
            let mut counts = BTreeMap::new();
            while words.peek().is_some() {
                *counts.entry(length(&mut words, "a length")?).or_default() += 1;
            }
            input.note("every number of the file is taken as the length of one piece");
            Ok(draft(input, counts, None))
        }
    }
}

fn length(words: &mut Words<'_>, what: &str) -> Result<Decimal, ReadError> {
    let is_length = |value: &Decimal| *value > Decimal::ZERO && *value <= limits::MAGNITUDE.into();
    words.parse(&what, "a number above 0", |word| decimal::parse(word).filter(is_length))
}

fn benchmark(input: &Input) -> Result<Draft, ReadError> {
    let mut lines = input.lines()?;
    let is_fibre = input.text()?.trim_start().starts_with("L=");
    let mut header = |key: &str, what: &str| {
        let line = lines.expect(what)?;
        let text = line.text.trim_start();
        let rest = if is_fibre { text.strip_prefix(key) } else { Some(text) };
        rest.map(|rest| line.words_of(rest))
            .ok_or_else(|| line.error(format!("expected `{key}` and {what}")))
    };
    let (stock_words, count_words) = ("the stock length", "the number of lengths");
    let (mut stock_line, mut count_line) = if is_fibre {
        (header("L=", stock_words)?, header("m=", count_words)?)
    } else {
        let first = header("", count_words)?;
        (header("", stock_words)?, first)
    };
    let (count, stock) = (count_line.amount(count_words)?, length(&mut stock_line, stock_words)?);
    count_line.end()?;
    stock_line.end()?;
    let (mut counts, mut has_demands) = (BTreeMap::<Decimal, u64>::new(), None);
    for number in 1..=count {
        let mut words = lines.expect(format_args!("length {number} of {count}"))?.words();
        let total = counts.entry(length(&mut words, "the length")?).or_default();
        let has_demand = *has_demands.get_or_insert(is_fibre || words.peek().is_some());
        *total = total.saturating_add(if has_demand { words.whole("the demand")? } else { 1 });
        words.end()?;
    }
    match lines.next() {
        Some(line) => Err(line.error(format!("there are more lengths than the {count} declared"))),
        None => Ok(draft(input, counts, Some(stock))),
    }
}

fn draft(input: &Input, counts: BTreeMap<Decimal, u64>, stock: Option<Decimal>) -> Draft {
    let mut draft = Draft::default();
    for (length, count) in counts.into_iter().rev() {
        let length = draft.seen(Length::bare(length), |cause| input.error(cause));
        draft.pieces.push(Entry::new(length, Some(count)));
    }
    draft.stocks.extend(stock.map(|stock| Entry::new(Length::bare(stock), None)));
    draft
}
