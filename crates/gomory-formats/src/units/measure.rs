//! What a heading says of its numbers: `Price (€/m)`, `Bedarf in t`, `annual cost ($000)`.

use std::fmt;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Dimension, Unit};
use crate::Decimal;
use crate::table::Cell;

const PER: &[&str] = &["/", "per", "pro", "je", "par", "por"];
/// Words between a name and its unit.
const CONNECTIVES: &[&str] = &["in", "en", "of", "de", "and", "und", "et", "y", "x"];
/// Words in brackets that say nothing of the unit.
const QUALIFIERS: &str = "avg average mean est estimated approx ca max maximum optional required \
    net gross netto brutto plan planned forecast actual new current peak total fixed variable \
    qty quantity value amount number no deg degrees decimal wgs84 ht ttc excl incl vat road one way \
    hh mm ss us linear lin running stuck";
/// What stands for a piece after "per".
const PIECES: &[&str] = &["item", "part", "product", "u", "teil", "article", "articulo", "copy"];
/// Multipliers, each with its power of ten.
const SCALES: &[(i32, &str)] = &[
    (-2, "ct cent cents pence centimes centimos"),
    (3, "k 000 000s 1000 1000s thousand thousands tsd tausend millier milliers mil"),
    (6, "mio million millions millionen millon millones"),
    (9, "bn billion billions mrd"),
];
/// Adjectives that say "per", by their stems.
const RATES: &[(Unit, &[&str])] = &[
    (Unit::YEAR, &["annual", "yearly", "jahres", "jahrlich", "annuel", "anual"]),
    (Unit::QUARTER, &["quarterly", "trimestriel", "trimestral"]),
    (Unit::MONTH, &["monthly", "monats", "monatlich", "mensuel", "mensual"]),
    (Unit::WEEK, &["weekly", "wochen", "wochentlich", "hebdo", "semanal"]),
    (Unit::DAY, &["daily", "tages", "taglich", "journalier", "diari"]),
    (Unit::HOUR, &["hourly"]),
];

/// The unit of some numbers, as far as it is stated.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measure {
    pub(crate) unit: Option<Unit>,
    /// What it is a rate of: `per 100 km` is `(100, km)`.
    pub(crate) per: Vec<(Decimal, Unit)>,
    /// 1000 for `k€`, and 0.01 for cents.
    pub(crate) scale: Decimal,
    /// Words that stand where a unit would, and are none that is known.
    pub(crate) unknown: Option<String>,
}

impl Default for Measure {
    fn default() -> Self {
        Self { unit: None, per: Vec::new(), scale: Decimal::ONE, unknown: None }
    }
}

impl From<Unit> for Measure {
    fn from(unit: Unit) -> Self {
        Self { unit: Some(unit), ..Self::default() }
    }
}

impl Measure {
    /// What a heading states. A unit in brackets comes before one that ends the name.
    pub(crate) fn of(heading: &str) -> Self {
        let mut parts = heading.split(['(', '[', '（']).map(tokens);
        let name = parts.next().unwrap_or_default();
        let mut measure = Self::default();
        measure.take(&name[start_of_unit(&name)..]);
        parts.for_each(|part| measure.take(&part));
        for word in name.iter().filter(|word| Unit::named(word).is_none()) {
            let rate = RATES.iter().find(|rate| rate.1.iter().any(|stem| word.starts_with(stem)));
            rate.into_iter().for_each(|rate| measure.divide(Decimal::ONE, rate.0));
        }
        // As in "minutes to set up" and "km by road".
        let first = name.first().and_then(|word| Unit::named(word)).filter(|unit| {
            matches!(unit.dimension(), Dimension::Time | Dimension::Length)
                && !["min", "in", "m", "s"].contains(&name[0].as_str())
        });
        Self { unit: measure.unit.or(first), ..measure }
    }

    /// What a text states that is nothing but a unit, such as the `kg` of `12 kg`.
    pub(crate) fn of_unit(text: &str) -> Self {
        Self::default().with(text)
    }

    /// What the captions of a cell state.
    pub(crate) fn stated(cell: Cell<'_>) -> Self {
        Self::under(cell.captions())
    }

    /// What a heading and the text below it state. That may be a remark instead of a unit.
    pub(crate) fn under([heading, below]: [&str; 2]) -> Self {
        let is_unit =
            Self::of_unit(below).unknown.is_none() && !below.starts_with(char::is_numeric);
        Self::of(heading).with(if is_unit { below } else { "" })
    }

    /// The same, but for the parts that `unit` states.
    pub(super) fn with(mut self, unit: &str) -> Self {
        self.take(&tokens(unit));
        self
    }

    pub(crate) fn is_stated(&self) -> bool {
        *self != Self::default()
    }

    /// The part of the rate that has this dimension.
    pub(crate) fn per(&self, dimension: Dimension) -> Option<(Decimal, Unit)> {
        self.per.iter().copied().find(|per| per.1.dimension() == dimension)
    }

    /// Whether it is a rate for each unit of distance.
    pub(crate) fn is_by_length(&self) -> bool {
        self.per
            .iter()
            .any(|per| per.1.dimension() == Dimension::Length || per.1.symbol() == "distance")
    }

    /// What turns numbers in this measure into numbers in `to`, as a fraction. A part that only one
    /// of the two states is taken to be the same in both.
    pub(crate) fn ratio(&self, to: &Self) -> Option<(Decimal, Decimal)> {
        if !self.is_stated() || !to.is_stated() {
            return Some((Decimal::ONE, Decimal::ONE));
        }
        let names = |it: &Self| it.unit.is_some() || it.unknown.is_some();
        let mut parts = vec![(self.scale, to.scale)];
        match (self.unit, to.unit) {
            (Some(from), Some(to)) => parts.push(from.ratio(to)?),
            // Beside thousands, `M` is more likely millions than metres.
            (Some(unit), None) | (None, Some(unit))
                if unit.symbol() == "m" && self.scale != to.scale =>
            {
                return None;
            }
            _ if names(self) && names(to) && self.unknown != to.unknown => return None,
            _ => {}
        }
        if !self.per.is_empty() && !to.per.is_empty() {
            let ([(count, from)], [(other, to)]) = (&self.per[..], &to.per[..]) else {
                return (self.per == to.per).then(|| product(&parts))?;
            };
            parts.extend([(*other, *count), self.spans(*to, *from)?]);
        }
        product(&parts)
    }

    /// A pipe runs all day and every day, but how many hours and days are worked is not known.
    fn spans(&self, from: Unit, to: Unit) -> Option<(Decimal, Decimal)> {
        let is_flow = self.unit.is_some_and(|unit| unit.dimension() == Dimension::Volume);
        if (from == Unit::DAY) == (to == Unit::DAY) {
            return from.ratio(to);
        }
        let days = |unit: Unit| {
            let by_clock =
                || unit.ratio(Unit::HOUR).map(|(above, below)| (above, below * Decimal::from(24)));
            unit.ratio(Unit::DAY).or_else(by_clock).filter(|_| is_flow)
        };
        product(&[days(from)?, days(to).map(|(above, below)| (below, above))?])
    }

    fn divide(&mut self, count: Decimal, unit: Unit) {
        self.per.retain(|per| per.1.dimension() != unit.dimension());
        self.per.push((count, unit));
    }

    /// Takes in words that should all belong to a unit.
    fn take(&mut self, words: &[String]) {
        let is_money = |word: &String| is_of(word, Dimension::Money);
        let above = words.iter().position(|word| PER.contains(&word.as_str()));
        let has_money = words[..above.unwrap_or(words.len())].iter().any(is_money);
        let (mut count, mut has_unit) = (Decimal::ONE, false);
        for (at, word) in words.iter().enumerate() {
            let is_below = above.is_some_and(|above| at > above);
            let is_connective = CONNECTIVES.contains(&word.as_str()) && at + 1 < words.len();
            let power = match word.as_str() {
                "m" | "mm" | "mn" if has_money && !is_below => Some(6),
                "t" if has_money && !is_below => Some(3),
                _ => power(word),
            };
            match (Unit::named(word), power, word.parse::<u32>()) {
                _ if is_connective || PER.contains(&word.as_str()) => {}
                (_, _, Ok(number @ 1..)) if is_below => count = number.into(),
                (_, Some(power), _) if is_below => count = ten_to(power),
                (_, Some(power), _) => self.scale = ten_to(power),
                (Some(unit), ..) if unit.symbol() == "dozen" => match is_below {
                    true => {
                        let dozens = std::mem::replace(&mut count, Decimal::ONE);
                        self.divide(dozens * Decimal::from(12), Unit::PIECE);
                    }
                    false => self.scale = 12.into(),
                },
                (Some(unit), ..) if is_below => {
                    self.divide(std::mem::replace(&mut count, Decimal::ONE), unit);
                }
                // The first counts, as in "h:mm".
                (Some(_), ..) if has_unit => {}
                (Some(unit), ..) if unit.dimension() == Dimension::Occasion => {}
                (Some(unit), ..) => (self.unit, has_unit) = (Some(unit), true),
                (_, _, Ok(number @ (10 | 100 | 10_000 | 1_000_000))) => self.scale = number.into(),
                _ if word.starts_with(char::is_numeric) => {}
                _ if QUALIFIERS.split_whitespace().any(|known| known == word) => {}
                _ if is_below && PIECES.contains(&word.as_str()) => {
                    self.divide(std::mem::replace(&mut count, Decimal::ONE), Unit::PIECE);
                }
                _ if is_below => self.unknown = Some(format!("per {word}")),
                _ if self.unknown.is_none() => self.unknown = Some(word.clone()),
                _ => {}
            }
        }
        if count != Decimal::ONE {
            self.divide(count, Unit::PIECE);
        }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let times = |count: Decimal| (count != Decimal::ONE).then(|| count.to_string());
        let mut words = Vec::from_iter(times(self.scale));
        words.extend(self.unit.map(|unit| unit.symbol().to_owned()).or(self.unknown.clone()));
        for &(count, unit) in &self.per {
            words.push("per".into());
            words.extend(times(count).into_iter().chain([unit.symbol().into()]));
        }
        out.write_str(&words.join(" "))
    }
}

pub(super) fn product(parts: &[(Decimal, Decimal)]) -> Option<(Decimal, Decimal)> {
    parts.iter().try_fold((Decimal::ONE, Decimal::ONE), |(above, below), part| {
        Some((above.checked_mul(part.0)?, below.checked_mul(part.1)?))
    })
}

fn is_of(word: &str, dimension: Dimension) -> bool {
    Unit::named(word).is_some_and(|unit| unit.dimension() == dimension)
}

fn power(word: &str) -> Option<i32> {
    SCALES.iter().find(|scale| scale.1.split(' ').any(|known| known == word)).map(|scale| scale.0)
}

fn ten_to(power: i32) -> Decimal {
    Decimal::new(10_i64.pow(power.max(0) as u32), (-power).max(0) as u32)
}

/// Where the words at the end of a name begin that are its unit.
fn start_of_unit(name: &[String]) -> usize {
    let is_rate = |at: usize| {
        // A slash also stands between two names, as in "From/To".
        let leads_to_unit = name[at + 1..]
            .iter()
            .any(|word| Unit::named(word).is_some() || ["100", "1000"].contains(&word.as_str()));
        PER.contains(&name[at].as_str())
            && at + 1 < name.len()
            && (name[at] != "/" || leads_to_unit)
    };
    let end = (0..name.len()).find(|&at| is_rate(at)).unwrap_or(name.len());
    let belongs = |at: &usize| {
        let is_least = name[*at] == "min" && name[..*at].iter().any(|word| word == "stock");
        let is_span = *at > 0 && name[*at].ends_with('s') && is_of(&name[*at], Dimension::Calendar);
        (super::is_unit(&name[*at]) && !is_least) || is_span || power(&name[*at]).is_some()
    };
    let start = (0..end).rev().take_while(belongs).last().unwrap_or(end);
    // The first word of "unit hours" belongs to the name.
    start + usize::from(start + 1 < end && Unit::named(&name[start]) == Some(Unit::PIECE))
}

/// Words in lower case and without accents. A slash and a sign such as `%` are words too.
fn tokens(text: &str) -> Vec<String> {
    let bytes = text.replace("B/s", "byteps").replace("Bps", "byteps");
    let mut plain = String::new();
    for c in bytes.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase) {
        match c {
            '/' | '%' | '$' | '€' | '£' | '¥' | '₹' => plain.extend([' ', c, ' ']),
            'ß' => plain.push_str("ss"),
            // Thousands stay together, as in "per 1,000".
            ',' | '.' | '\'' if plain.ends_with(char::is_numeric) => {}
            _ => plain.push(if c.is_alphanumeric() { c } else { ' ' }),
        }
    }
    let mut plain = format!(" {} ", Vec::from_iter(plain.split_whitespace()).join(" "));
    for (short, long) in [
        ("bit / s ", "bps "),
        ("bits / s ", "bps "),
        ("b / s ", "bps "),
        (" p a ", " per year "),
        (" pa ", " per year "),
        (" / a ", " per year "),
        (" hh ", " h "),
        (" sq ft ", " ft2 "),
        (" cu ft ", " ft3 "),
        (" tkm ", " t km "),
        (" kt ", " k t "),
    ] {
        plain = plain.replace(short, long);
    }
    let split = |word: &str| {
        // "keur", "teur" and "musd", or "100km".
        let is_scaled = word.starts_with(['k', 't', 'm']) && is_of(&word[1..], Dimension::Money);
        let digits = word
            .find(|c: char| !c.is_ascii_digit())
            .filter(|&at| at > 0 && power(word).is_none() && Unit::named(&word[at..]).is_some());
        let (one, other) = word.split_at(digits.unwrap_or(usize::from(is_scaled)));
        let one = if is_scaled { if one == "m" { "mio" } else { "k" } } else { one };
        [one.to_owned(), other.to_owned()]
    };
    plain.split_whitespace().flat_map(split).filter(|word| !word.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_state_their_units() {
        for (heading, measure) in [
            ("Price (€/m)", "EUR per m"),
            ("cost per 100ft", "per 100 ft"),
            ("Preis je Meter", "per m"),
            ("Length_mm", "mm"),
            ("Länge in cm", "cm"),
            ("Length (in)", "in"),
            ("Holding cost (% p.a.)", "% per year"),
            ("Annual fixed cost ($000)", "1000 $ per year"),
            ("Fixkosten [TEUR]", "1000 EUR"),
            ("NPV ($M)", "1000000 $"),
            ("Fracht (ct/tkm)", "0.01 per t per km"),
            ("Débit (m³/h)", "m3 per h"),
            ("Demand (Mbit/s)", "Mbps"),
            ("Demand (MB/s)", "MB/s"),
            ("Setup hours (min)", "min"),
            ("Setup (h:mm)", "h"),
            ("Setup days", "day"),
            ("Minutes per 1,000 pcs", "min per 1000 unit"),
            ("Capacity (firkins)", "firkins"),
            ("Demand (avg 2025)", ""),
            ("Stock min", ""),
            ("Unit hours", "h"),
            ("Hours per 100", "h per 100 unit"),
            ("Unit cost", ""),
            ("From/To", ""),
        ] {
            assert_eq!(Measure::of(heading).to_string(), measure, "{heading}");
        }
    }

    #[test]
    fn measures_convert_or_do_not() {
        let factor = |from, to| {
            let (above, below) = Measure::of_unit(from).ratio(&Measure::of_unit(to))?;
            Some((above / below).normalize().to_string())
        };
        for (from, to, expected) in [
            ("Gbps", "Mbit/s", "1000"),
            ("miles", "km", "1.609344"),
            ("l/s", "m3/h", "3.6"),
            ("m3/h", "m3/day", "24"),
            ("t/week", "kg/year", "52000"),
            ("k$", "USD", "1000"),
            ("kg", "", "1"),
        ] {
            assert_eq!(factor(from, to).as_deref(), Some(expected), "{from}");
        }
        for (from, to) in
            [("EUR", "USD"), ("tons", "kg"), ("pallets", "t"), ("days", "h"), ("firkins", "l")]
        {
            assert_eq!(factor(from, to), None, "{from}");
        }
    }
}
