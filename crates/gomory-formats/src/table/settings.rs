//! The cells that lie in no table: settings, and text that is not used.

use std::cell::Cell;
use std::ops::{Range, RangeInclusive};

use super::body::{Layout, is_comment};
use super::heading::{self, is_in, is_value, words};
use super::number::is_numeric;
use super::schema::Field;
use super::sheet::Sheet;
use super::unread::mentions;
use super::wanted::Wanted;
use crate::units::{Dimension, Unit};

/// The most rows of one stretch that are searched for settings.
const ROWS: usize = 1000;

/// A number after a title that lies in this range is taken for a year.
const YEARS: RangeInclusive<u32> = 2010..=2045;

/// Words that name a document or its job. A number after them changes no problem.
const CLERICAL: &str = "job project order contract customer client drawing dwg date time week kw \
    year month page sheet of rev revision issue version phase release lot batch no nr num number \
    id ref reference code phone tel fax zip po wo work sales purchase quote printed created report \
    list schedule bar level floor building plant projekt auftrag auftrags auftragsnummer \
    projektnummer kommission kunde zeichnung datum seite blatt stand nummer woche jahr projet \
    affaire commande chantier plan indice semaine annee n numero de du proyecto pedido obra plano \
    fecha pagina hoja cliente semana ano";

/// Last words of names that a number may multiply, where `Batch no.` only names one.
const BATCHES: &str = "batch lot";

/// Last words of titles that a year may follow.
const DATED: &str = "list schedule report plan planning forecast budget season fy q1 q2 q3 q4 spring \
    summer autumn fall winter january february march april may june july august september october \
    november december januar februar marz mai juni juli oktober dezember janvier fevrier mars avril \
    juin juillet aout septembre octobre novembre decembre enero febrero marzo abril mayo junio julio \
    agosto septiembre octubre noviembre diciembre";

/// Last words of names that a figure follows, where a title such as `Hall 2` is only numbered.
const FIGURES: &str = "gap loss allowance waste margin spacing clearance tolerance limit rate factor \
    cost price width thickness length kerf trim sets shifts machines multiplier efficiency yield \
    spalt verlust zugabe abstand breite starke lange faktor kosten schichten perte marge \
    largeur epaisseur longueur perdida merma holgura ancho espesor";

/// Words of names whose number is a size even where it could be a year.
const SIZES: &str = "min minimum max maximum shortest longest offcut remnant length mindest lange \
    longueur longitud minimo maximo";

/// A name with a value after it, or a row of numbers.
pub(super) struct Setting {
    pub(super) sheet: usize,
    pub(super) row: usize,
    pub(super) name: String,
    /// The column of the value, and the bytes of that cell before it.
    pub(super) value: (usize, usize),
    pub(super) meaning: Meaning,
    pub(super) was_read: Cell<bool>,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Known(&'static Field),
    /// It is known, and a second number follows the first.
    Several,
    Unknown,
    /// It is known, and stands within other text.
    Buried,
    /// Numbers with no name.
    Numbers,
    /// It is passed over, or cannot matter.
    Idle,
}

/// What the cells outside the tables hold.
#[derive(Default)]
pub(super) struct Loose {
    pub(super) settings: Vec<Setting>,
    /// The sheet and row of other cells, the titles of tables aside.
    pub(super) texts: Vec<(usize, usize)>,
}

impl Loose {
    pub(super) fn read(sheets: &[Sheet], layouts: &[Layout], wanted: &Wanted) -> Self {
        let mut loose = Self::default();
        for (index, sheet) in sheets.iter().enumerate() {
            let mut scan = |rows: Range<usize>, from: usize, is_title: bool| {
                for row in rows.filter(|&row| sheet.width(row) > from).take(ROWS) {
                    loose.scan(sheet, (index, row), from, is_title, wanted);
                }
            };
            let mut next = 0;
            for layout in layouts.iter().filter(|layout| layout.sheet == index) {
                scan(next..layout.top, 0, false);
                scan(layout.top..layout.header, 0, true);
                scan(layout.header..layout.body.bottom, layout.body.right, false);
                next = layout.body.bottom;
            }
            scan(next..sheet.len(), 0, false);
        }
        loose
    }

    fn scan(
        &mut self,
        sheet: &Sheet,
        at: (usize, usize),
        from: usize,
        is_title: bool,
        wanted: &Wanted,
    ) {
        let row = at.1;
        let filled = sheet.texts(row).enumerate().skip(from).filter(|(_, text)| !text.is_empty());
        let cells = Vec::from_iter(filled);
        let mut add = |name: &str, value, meaning| {
            let meaning = if wanted.choices.ignores(name) { Meaning::Idle } else { meaning };
            let (name, was_read) =
                (name.trim_end_matches([':', '=', ' ']).to_owned(), Cell::new(false));
            self.settings.push(Setting { sheet: at.0, row, name, value, meaning, was_read });
        };
        let is_counting = cells.iter().zip(1_u32..).all(|((_, text), n)| text.parse() == Ok(n));
        if let [(column, first), (_, second), ..] = cells[..]
            && is_value(first)
            && is_value(second)
            && !is_counting
            && from == 0
        {
            return add(first, (column, 0), Meaning::Numbers);
        }
        let (mut rest, mut is_fresh, mut has_text) = (&cells[..], true, false);
        while let [(column, name), after @ ..] = rest {
            // A word in the middle of a title is no name, though a number may follow it.
            let begins = is_fresh || sheet.text(row, column - 1).is_empty();
            let unknown = |name: &str, value: &str| {
                let is_idle = !begins
                    || (is_year(value) && is_dated(name, wanted))
                    || is_clerical(name)
                    || is_comment(sheet, row);
                if is_idle { Meaning::Idle } else { Meaning::Unknown }
            };
            let next = after.first().filter(|_| !is_value(name));
            let is_lone = |&(at, value): &(usize, &str)| {
                is_value(value) && !is_value(sheet.text(row, at + 1))
            };
            let is_numbered = next.is_some_and(is_lone) && only_numbers(name, wanted);
            let known = next.and_then(|_| wanted.setting(name)).filter(|_| !is_numbered);
            (rest, is_fresh) = (after, true);
            match (next, known, split(name, wanted)) {
                (Some(&(at, value)), ..)
                    if is_value(value) || (known.is_some() && begins && !is_title) =>
                {
                    let is_pair = known.is_some_and(|it| it.is_pair);
                    let values = 1 + usize::from(is_pair && is_value(sheet.text(row, at + 1)));
                    let meaning = match known {
                        Some(_) if is_value(sheet.text(row, at + values)) => Meaning::Several,
                        Some(field) => Meaning::Known(field),
                        None => unknown(name, value),
                    };
                    add(name, (at, 0), meaning);
                    let has_unit =
                        after.get(values).is_some_and(|(_, text)| heading::is_unit(text));
                    rest = &after[values + usize::from(has_unit)..];
                }
                (.., Some((before, value)))
                    if wanted.setting(before).is_some()
                        || before.ends_with([':', '='])
                        || ((is_measure(before, value, wanted) || names_figure(before))
                            && !hides_setting(name, wanted)) =>
                {
                    let meaning = match wanted.setting(before) {
                        Some(field) => Meaning::Known(field),
                        None if is_value(value) => unknown(before, value),
                        None => Meaning::Idle,
                    };
                    add(before, (*column, name.len() - value.len()), meaning);
                }
                _ if hides_setting(name, wanted) && !is_comment(sheet, row) => {
                    add(name, (*column, 0), Meaning::Buried)
                }
                _ => (is_fresh, has_text) = (false, true),
            }
        }
        if has_text && !is_title {
            self.texts.push(at);
        }
    }
}

/// The name and the value of a setting in one cell, such as `Kerf: 3` or `Kerf 3 mm`.
pub(super) fn split<'a>(text: &'a str, wanted: &Wanted) -> Option<(&'a str, &'a str)> {
    let is_size = |name: &str, value: &str| {
        value
            .split_once(['x', 'X', '×'])
            .is_some_and(|it| is_value(it.0.trim()) && is_value(it.1.trim()))
            && wanted.setting(name).is_some_and(|field| field.is_pair)
    };
    let Some(sign) = text.find([':', '=']) else {
        let (name, value) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        // "Stock 2" numbers a table, where "Stock 6 m" gives a length.
        let is_title = || {
            let least = if wanted.setting(name).is_some() || names_figure(name) { 3 } else { 2 };
            value.ends_with(|c: char| c.is_ascii_digit())
                && wanted.schemas.iter().any(|schema| schema.fits_title(name) >= least)
        };
        let is_date = || is_year(value) && (!mentions(name, SIZES) || is_dated(name, wanted));
        let is_pair = name.ends_with(' ')
            && is_value(value)
            && !is_date()
            && !is_title()
            && !only_numbers(name, wanted);
        return (is_pair || is_size(name, value)).then_some((name, value));
    };
    let (name, value) = (&text[..=sign], text[sign + 1..].trim_start());
    let is_given = (is_value(value) && !only_numbers(name, wanted))
        || is_size(name, value)
        || (!value.is_empty() && heading::is_unit(value));
    (is_given && !text[..sign].ends_with(|c: char| c.is_ascii_digit())).then_some((name, value))
}

/// Whether a setting and a number stand within other text, as in "Hall 2 (kerf 3 mm)".
fn hides_setting(text: &str, wanted: &Wanted) -> bool {
    words(text).windows(2).any(|pair| {
        pair[1].starts_with(|c: char| c.is_ascii_digit())
            && is_value(&pair[1])
            && !is_year(&pair[1])
            && wanted.setting(&pair[0]).is_some()
            && !only_numbers(&pair[0], wanted)
            && wanted.schemas.iter().all(|schema| schema.fits_title(&pair[0]) < 2)
    })
}

/// Whether one number after `name` only numbers a page, as in "Sheet 1", where two are a setting.
fn only_numbers(name: &str, wanted: &Wanted) -> bool {
    is_clerical(name) && wanted.setting(name).is_some_and(|field| field.is_pair)
}

fn is_year(text: &str) -> bool {
    text.parse().is_ok_and(|year| YEARS.contains(&year))
}

/// Whether `name` is a title that a year may follow.
fn is_dated(name: &str, wanted: &Wanted) -> bool {
    ends_in(name, DATED) || wanted.schemas.iter().any(|schema| schema.fits_title(name) == 3)
}

/// Whether a name and a number with a unit are a setting, as "Saw gap 3 mm" is.
/// "Oak 20 mm", "Cost per 100 km" and "Outlook 12 weeks" are titles.
fn is_measure(name: &str, value: &str, wanted: &Wanted) -> bool {
    let unit = Unit::named(value.trim_start_matches(|c: char| !c.is_alphabetic()));
    !is_numeric(value)
        && unit.is_none_or(|unit| unit.dimension() != Dimension::Calendar)
        && !ends_in(name, "per je pro par por in en")
        && wanted.schemas.iter().all(|schema| !matches!(schema.fits_title(name), 1 | 3))
}

/// Whether a bare number after `name` is its value, as in "Saw gap 3".
fn names_figure(name: &str) -> bool {
    let words = words(name);
    let ends_so = |last: &String| {
        FIGURES.split_whitespace().any(|it| last == it || (it.len() > 4 && last.ends_with(it)))
    };
    words.last().is_some_and(|last| ends_so(last) || is_in("offcut remnant", last))
        || (words.len() > 1 && is_in("min minimum max maximum shortest longest", &words[0]))
}

fn ends_in(name: &str, list: &str) -> bool {
    words(name).last().is_some_and(|word| is_in(list, word))
}

fn is_clerical(name: &str) -> bool {
    heading::mentions_total(name)
        || (words(name).iter().all(|word| is_in(CLERICAL, word)) && !ends_in(name, BATCHES))
}
