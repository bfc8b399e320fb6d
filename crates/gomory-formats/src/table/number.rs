//! Numbers as people type them: either decimal mark, grouped digits, fractions, currency signs.

use crate::{Decimal, decimal};

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];

/// The decimal marks that the numbers of a column show beyond doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    pub(super) const POINT: Self = Self { point: true, comma: false };

    pub(super) fn has_comma(&self) -> bool {
        self.comma
    }

    /// Takes note of a cell that is a number under one mark only.
    pub(super) fn learn(&mut self, text: &str) {
        if text.contains(['.', ',']) {
            match readings(text) {
                [Some(_), None] => self.point = true,
                [None, Some(_)] => self.comma = true,
                _ => {}
            }
        }
    }
}

/// Why a cell gives no number.
pub(super) enum Unread {
    NotANumber,
    /// The values with a decimal point and with a decimal comma.
    Ambiguous(Decimal, Decimal),
}

pub(super) fn is_numeric(text: &str) -> bool {
    !matches!(parse(text, Marks::POINT), Err(Unread::NotANumber))
}

pub(super) fn parse(text: &str, marks: Marks) -> Result<Decimal, Unread> {
    if let Ok(whole) = text.parse::<i64>() {
        return Ok(whole.into());
    }
    match readings(text) {
        [Some(point), Some(comma)] if point != comma => match (marks.point, marks.comma) {
            (true, false) => Ok(point),
            (false, true) => Ok(comma),
            _ => Err(Unread::Ambiguous(point, comma)),
        },
        [Some(value), _] | [_, Some(value)] => Ok(value),
        [None, None] => Err(Unread::NotANumber),
    }
}

/// The value if the decimal mark is a point, and if it is a comma.
fn readings(text: &str) -> [Option<Decimal>; 2] {
    if text.starts_with(char::is_alphabetic) {
        return [None; 2];
    }
    let plain = plain(text);
    let trim = |text| str::trim_matches(text, |c| c == ' ' || CURRENCIES.contains(&c));
    let text = trim(&plain);
    let negated = (text.strip_prefix('-').or_else(|| text.strip_suffix('-')))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let size = trim(negated.or_else(|| text.strip_prefix('+')).unwrap_or(text));
    let values = match size.split_once('/') {
        Some((above, below)) => [fraction(above, below); 2],
        None => [unsigned(size, '.', ','), unsigned(size, ',', '.')],
    };
    values.map(|value| {
        value.map(|value| if negated.is_some() { (-value).normalize() } else { value })
    })
}

/// Puts full-width and typographic characters in ASCII.
fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '！'..='～' => plain.extend(char::from_u32(c as u32 - '！' as u32 + '!' as u32)),
            '−' => plain.push('-'),
            '’' => plain.push('\''),
            '¼' => plain.push_str(" 1/4"),
            '½' => plain.push_str(" 1/2"),
            '¾' => plain.push_str(" 3/4"),
            _ => plain.push(c),
        }
    }
    plain
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Reads `1,234.5` or the like. Groups must be of three digits.
fn unsigned(text: &str, mark: char, grouping: char) -> Option<Decimal> {
    let (digits, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, places) = digits.split_once(mark).unwrap_or((digits, ""));
    let mut groups = whole.split([grouping, ' ', '\'']);
    let first = groups.next()?;
    let may_group =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && exponent.is_empty();
    if !is_digits(first) || !groups.all(|group| may_group && group.len() == 3 && is_digits(group)) {
        return None;
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    decimal::parse(&format!("{whole}.{places}{exponent}"))
}

/// Reads `23 1/2`, `23-1/2` or `3/8`: a proper fraction of an inch, so in halves, quarters and so on.
fn fraction(above: &str, below: &str) -> Option<Decimal> {
    let (whole, numerator) = above.rsplit_once([' ', '-']).unwrap_or(("0", above));
    let [whole, numerator, denominator] =
        [whole, numerator, below].map(|part| part.trim().parse::<u32>().ok());
    let (whole, numerator, denominator) = (whole?, numerator?, denominator?);
    (numerator < denominator && denominator.is_power_of_two() && denominator <= 256).then(|| {
        (Decimal::from(whole) + Decimal::from(numerator) / Decimal::from(denominator)).normalize()
    })
}
