//! Times of day and durations: `08:30`, `2 pm`, `1.5 h`, or numbers under a heading with a unit.

use super::draft::Hours;
use super::fields::{DUE, READY, WINDOW};
use crate::error::shorten;
use crate::table::{Book, Cell, Field, Row};
use crate::units::{Dimension, Measure, Unit, non_negative};
use crate::{Decimal, ReadError, decimal};

/// The seconds of a minute, in which numbers with no unit are read.
pub(super) const MINUTE: i64 = 60;
/// A time of day or a shift with no unit that is at most this could well be in hours.
const DAY_HOURS: i64 = 24;

/// Reads times into seconds, and notes whether they are real times or plain numbers.
pub(super) struct Times<'a> {
    book: &'a Book<'a>,
    /// Whether some time has a unit. If none has, all are in one unit that need not be known.
    pub(super) is_real: bool,
    /// The headings that state a unit, and those of numbers with none.
    stated: Vec<&'a str>,
    pub(super) bare: Vec<&'a str>,
    /// The largest such number of each heading that holds times of day or shifts.
    largest: Vec<(&'a str, Decimal, Cell<'a>)>,
    /// The headings under which some time of day or shift is written as on a clock.
    clocked: Vec<&'a str>,
}

/// The seconds of `8:30`, `08:30:15`, `8h30`, `8:30 pm` or `8am`.
fn clock(text: &str) -> Option<Decimal> {
    let text = text.to_ascii_lowercase().replace(".m.", "m");
    let text = text.trim_end_matches("uhr").trim_end();
    let half = ["am", "pm"].iter().position(|half| text.ends_with(half));
    let text = text[..text.len() - if half.is_some() { 2 } else { 0 }].trim_end();
    let mut parts = text.trim_end_matches("min").split([':', 'h']).map(str::trim);
    let mut hours = parts.next()?.parse::<u32>().ok()?;
    if let Some(half) = half {
        hours = (1..=12).contains(&hours).then_some(hours % 12 + 12 * half as u32)?;
    }
    let sixtieths =
        |part: &str| decimal::parse(part).filter(|it| (Decimal::ZERO..MINUTE.into()).contains(it));
    let minutes = parts.next().map_or(half.map(|_| Decimal::ZERO), sixtieths)?;
    let seconds = parts.next().map_or(Some(Decimal::ZERO), sixtieths)?;
    let minute = Decimal::from(MINUTE);
    parts.next().is_none().then(|| (Decimal::from(hours) * minute + minutes) * minute + seconds)
}

/// The start of a window, with the `am` or `pm` of its end if it then comes before the end.
fn with_half(start: &str, end: &str) -> String {
    let lower = end.to_ascii_lowercase().replace(".m.", "m");
    let half = ["am", "pm"].into_iter().find(|half| lower.ends_with(*half));
    half.map(|half| format!("{start} {half}"))
        .filter(|text| clock(text).is_some_and(|seconds| Some(seconds) < clock(end)))
        .unwrap_or_else(|| start.to_owned())
}

/// A number and what follows it.
pub(super) fn split(text: &str) -> (&str, &str) {
    let is_exponent =
        |at: usize| text[at..].starts_with(['e', 'E']) && decimal::parse(text).is_some();
    let at = text.find(char::is_alphabetic).filter(|&at| !is_exponent(at)).unwrap_or(text.len());
    (text[..at].trim(), text[at..].trim())
}

fn in_seconds(value: Decimal, unit: Unit) -> Option<Decimal> {
    unit.convert(value, Unit::named("s")?)
}

/// The seconds of the text of a flag, and whether it states a unit.
pub(super) fn of_flag(text: &str) -> Option<(Decimal, bool)> {
    let (number, suffix) = split(text);
    let value = || decimal::parse(number).filter(|value| *value >= Decimal::ZERO);
    match clock(text) {
        Some(seconds) => Some((seconds, true)),
        None if suffix.is_empty() => Some((value()?.checked_mul(MINUTE.into())?, false)),
        None => Some((in_seconds(value()?, Unit::named(suffix)?)?, true)),
    }
}

impl<'a> Times<'a> {
    pub(super) fn new(book: &'a Book<'a>) -> Self {
        let (stated, bare, largest, clocked) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        Self { book, is_real: false, stated, bare, largest, clocked }
    }

    /// A service or travel time, whose unit `measure` may state.
    pub(super) fn duration(
        &mut self,
        cell: Cell<'a>,
        caption: &'a str,
        measure: &Measure,
    ) -> Result<Decimal, ReadError> {
        let text = cell.name()?;
        if text.matches(':').count() == 1
            && (measure.unit.is_some_and(|unit| unit != Unit::HOUR)
                || caption.to_ascii_lowercase().contains("m:ss"))
        {
            return Err(cell.error(format!(
                "`{}` may be hours and minutes, or minutes and seconds: write a number, or h:mm:ss",
                shorten(text)
            )));
        }
        Ok(self.read(cell, text, caption, measure)?.0)
    }

    /// A time of day or a shift, in `text` within a cell.
    pub(super) fn long(&mut self, cell: Cell<'a>, text: &str) -> Result<Decimal, ReadError> {
        let caption = cell.captions()[0];
        let (seconds, is_bare) = self.read(cell, text, caption, &Measure::stated(cell))?;
        let is_padded =
            text.len() == 4 && text.starts_with('0') && text.chars().all(|c| c.is_ascii_digit());
        if is_bare && is_padded && !seconds.is_zero() {
            return Err(cell.expected("a time with a colon, such as 08:30"));
        }
        if clock(text).is_some() && !self.clocked.contains(&caption) {
            self.clocked.push(caption);
        }
        match self.largest.iter_mut().find(|known| known.0 == caption) {
            _ if !is_bare || seconds.is_zero() => {}
            Some(known) if known.1 < seconds => *known = (caption, seconds, cell),
            Some(_) => {}
            None => self.largest.push((caption, seconds, cell)),
        }
        Ok(seconds)
    }

    fn read(
        &mut self,
        cell: Cell<'a>,
        text: &str,
        caption: &'a str,
        measure: &Measure,
    ) -> Result<(Decimal, bool), ReadError> {
        if let Some(seconds) = clock(text) {
            self.is_real = true;
            return Ok((seconds, false));
        }
        let expected = || cell.expected("a time such as 08:30 or 20 min");
        let (number, suffix) = split(text);
        if !number.chars().all(|c| c.is_ascii_digit() || ".,' +-eE".contains(c))
            || number.is_empty()
        {
            return Err(expected());
        }
        let value = non_negative(cell, cell.decimal_in(number)?)?;
        let unit = match (suffix, measure.unit) {
            ("", None) if measure.unknown.is_some() => {
                return Err(cell.error(format!(
                    "`{}` has no unit of time that is known: use h, min or s",
                    shorten(caption)
                )));
            }
            ("", None) => {
                if !value.is_zero() && !self.bare.contains(&caption) {
                    self.bare.push(caption);
                }
                return Ok((value * Decimal::from(MINUTE), true));
            }
            ("", stated) => stated,
            _ => Unit::named(suffix.trim_end_matches('.')),
        };
        let unit =
            unit.filter(|unit| unit.dimension() == Dimension::Time && measure.per.is_empty());
        self.is_real = true;
        if suffix.is_empty() && !self.stated.contains(&caption) {
            self.stated.push(caption);
            self.book.note_measure(caption, measure.clone());
        }
        Ok((unit.and_then(|unit| in_seconds(value, unit)).ok_or_else(expected)?, false))
    }

    /// The window of a row, from two cells or from one such as `08:00-12:00`.
    pub(super) fn hours(&mut self, row: Row<'a>) -> Result<Hours, ReadError> {
        self.hours_or(row, [None, None])
    }

    /// The same, with `usual` for each end of which the row says nothing.
    pub(super) fn hours_or(
        &mut self,
        row: Row<'a>,
        usual: [Option<Cell<'a>>; 2],
    ) -> Result<Hours, ReadError> {
        let start: String;
        let given = |field| row.column(field).filter(|cell| !cell.is_blank() && !cell.is_endless());
        let ends = match (given(&WINDOW), given(&READY), given(&DUE)) {
            (None, ready, due) => [ready, due].map(|cell| cell.map(|cell| (cell, cell.text()))),
            (Some(cell), None, None) => {
                let ends = ["-", "–", "—", " to ", " bis "]
                    .iter()
                    .find_map(|mark| cell.text().split_once(mark));
                let (ready, due) =
                    ends.ok_or_else(|| cell.expected("two times, as in 08:00-12:00"))?;
                start = with_half(ready.trim(), due.trim());
                [start.as_str(), due.trim()]
                    .map(|text| Some((cell, text)).filter(|end| !end.1.is_empty()))
            }
            _ => return Err(row.error("the window is given twice: in one cell, and by its ends")),
        };
        let is_open = |field: &Field| row.column(field).is_some_and(|cell| cell.is_endless());
        let open = [is_open(&READY), is_open(&DUE)].map(|open| open || is_open(&WINDOW));
        self.window(
            [0_usize, 1].map(|at| {
                ends[at].or(usual[at].filter(|_| !open[at]).map(|cell| (cell, cell.text())))
            }),
        )
    }

    /// The window between two texts, each within a cell.
    pub(super) fn window(
        &mut self,
        ends: [Option<(Cell<'a>, &str)>; 2],
    ) -> Result<Hours, ReadError> {
        let [ready, due] =
            ends.map(|end| end.map(|(cell, text)| self.long(cell, text)).transpose());
        let hours = Hours { ready: ready?.unwrap_or_default(), due: due? };
        match ends[1] {
            Some((cell, _)) if hours.due < Some(hours.ready) => Err(cell.error(
                "the window ends before it starts: a time past midnight is written as 26:00",
            )),
            _ => Ok(hours),
        }
    }

    /// Refuses numbers that would be read as minutes, but look like hours or stand among clock times.
    pub(super) fn check(&self) -> Result<(), ReadError> {
        if let Some(mixed) = self.largest.iter().find(|known| self.clocked.contains(&known.0)) {
            return Err(mixed.2.error(format!(
                "`{}` mixes clock times and plain numbers: write all as 08:30",
                shorten(mixed.0)
            )));
        }
        let is_doubtful = |known: &&(&str, Decimal, Cell<'_>)| self.is_real && is_hours(known.1);
        self.largest.iter().find(is_doubtful).map_or(Ok(()), |(caption, _, cell)| {
            let caption = shorten(caption);
            Err(cell.error(format!(
                "`{caption}` may be in hours or in minutes: write times as 8:00, or head them `{caption} (h)` or `{caption} (min)`"
            )))
        })
    }
}

/// Whether a number with no unit, read as minutes into these seconds, may have meant hours.
pub(super) fn is_hours(seconds: Decimal) -> bool {
    seconds <= Decimal::from(DAY_HOURS * MINUTE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_start_of_a_window_shares_the_half_of_its_end() {
        assert_eq!(with_half("2:00", "4:00 pm"), "2:00 pm");
        assert_eq!(with_half("2", "4 P.M."), "2 pm");
        for start in ["11:00", "4:00", "2 am", "14:00", ""] {
            assert_eq!(with_half(start, "4:00 pm"), start);
        }
    }

    #[test]
    fn clocks_are_read_as_people_write_them() {
        let minutes = |text| {
            clock(text).map(|seconds| (seconds / Decimal::from(MINUTE)).normalize().to_string())
        };
        for (text, expected) in [
            ("08:30", "510"),
            ("8h30", "510"),
            ("8:30:30", "510.5"),
            ("12 am", "0"),
            ("12:15 PM", "735"),
            ("2pm", "840"),
            ("2:05 p.m.", "845"),
            ("26:00", "1560"),
            ("1 h 30 min", "90"),
            ("9:00 Uhr", "540"),
        ] {
            assert_eq!(minutes(text).as_deref(), Some(expected), "{text}");
        }
        for text in ["8", "8:60", "13 pm", "-1:00", "8:30:00:00", "8:", "am", "2024-05-01 08:30"] {
            assert_eq!(minutes(text), None, "{text}");
        }
    }
}
