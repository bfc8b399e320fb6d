//! Columns that no field reads, and whether they could change the answer.

use super::{Book, Cell, Field, Table, flag, is_in, words};
use crate::ReadError;
use crate::error::shorten;
use crate::units::{Dimension, Measure, Unit};

/// Words of columns that describe or identify a row.
const DESCRIPTIVE: &str = "id no nr num number nummer numero code codigo key ref index row rank pos \
    ean upc gtin barcode zip post plz cp phone tel fax year date datum fecha weight gewicht poids peso \
    price preis prix precio revenue umsatz sales margin population einwohner employees staff \
    plant werk site location warehouse class group gruppe categor family famil region zone level elevation altitude \
    days month quarter latency delay vlan diameter length width height depth colour color rating \
    age built established opened since founded baujahr score priority revision version floor area sqft \
    port asn hops mtu pressure temperature serial drawing account";

/// Last words of headings that only label a row, as "cost centre" and "lot no" do.
const LABELS: &str = "name id no nr number code ref center centre date";

/// Whether a heading has one of these words. One of five letters or more may be part of a word.
pub(crate) fn mentions(heading: &str, stems: &str) -> bool {
    let words = words(heading);
    let whole = words.concat();
    stems.split_whitespace().any(|stem| match stem.len() {
        5.. => whole.contains(stem),
        4 => words.iter().any(|word| word.starts_with(stem) || word.ends_with(stem)),
        _ => words.iter().any(|word| word == stem),
    })
}

impl<'a> Table<'a> {
    /// Whether some cell below a heading begins as a number does.
    pub(crate) fn has_numbers(self, heading: Cell<'a>) -> bool {
        let is_number = |cell: Cell<'_>| {
            cell.text()
                .trim_start_matches(['$', '€', '£', '-', '.', ' '])
                .starts_with(char::is_numeric)
        };
        self.below(heading).any(is_number)
    }

    /// The column that gives each row's unit, as `Gbps` in one row and `Mbps` in the next.
    pub(crate) fn unit_column(self) -> Option<usize> {
        let is_unit = |cell: Cell<'_>| {
            Measure::of_unit(cell.text())
                .unit
                .is_some_and(|it| it != Unit::PIECE && it.dimension() != Dimension::Money)
        };
        let heading = self.other_columns().find(|&it| {
            mentions(it.text(), "unit uom einheit unite unidad")
                && !self.has_numbers(it)
                && self.below(it).any(is_unit)
        })?;
        self.take(heading, "unit");
        Some(heading.column())
    }

    /// Refuses an unread column that [`mentions`] one of `stems`, if it says more than 0 or no.
    pub(crate) fn refuse_any(self, stems: &str) -> Result<(), ReadError> {
        self.other_columns().try_for_each(|heading| self.refuse_if(heading, stems))
    }

    /// The same for one column.
    pub(crate) fn refuse_if(self, heading: Cell<'a>, stems: &str) -> Result<(), ReadError> {
        let is_set =
            |cell: Cell<'_>| cell.decimal().map_or(cell.flag() != Ok(false), |it| !it.is_zero());
        let is_label = words(heading.text()).last().is_some_and(|last| is_in(LABELS, last));
        let matters = mentions(heading.text(), stems)
            && !is_label
            && (self.has_numbers(heading) || self.below(heading).any(|cell| cell.flag().is_ok()))
            && self.below(heading).filter(|cell| !cell.is_blank()).any(is_set);
        if matters { Err(unread(heading)) } else { Ok(()) }
    }

    /// Refuses an unread column that [`mentions`] one of `stems`, unless all its cells are alike.
    pub(crate) fn refuse_varying(self, stems: &str) -> Result<(), ReadError> {
        let varies = |&heading: &Cell<'a>| {
            let mut texts = self.rows().map(|row| row.at(heading.column()).text());
            texts.next().is_some_and(|first| texts.any(|text| !text.eq_ignore_ascii_case(first)))
        };
        let mut named = self.other_columns().filter(|heading| mentions(heading.text(), stems));
        named.find(varies).map_or(Ok(()), |heading| Err(unread(heading)))
    }

    /// Refuses a [doubtful](Self::is_doubtful) column while one of `fields` falls to its default.
    pub(crate) fn refuse_doubtful(
        self,
        book: &Book<'_>,
        fields: &[&Field],
    ) -> Result<(), ReadError> {
        let lacks = |field: &Field| {
            !self.has(field) && !book.is_told(field) && book.settings(field).next().is_none()
        };
        let Some(field) = fields.iter().find(|field| lacks(field)) else { return Ok(()) };
        let why = format!("may be the {}, which has no other column", field.name());
        let doubtful = self.other_columns().find(|&heading| self.is_doubtful(heading));
        doubtful.map_or(Ok(()), |heading| Err(self.refuse(heading, why, field)))
    }

    /// Whether a column has numbers, and its heading does not show that they only describe the rows.
    pub(crate) fn is_doubtful(self, heading: Cell<'a>) -> bool {
        let cells = self.below(heading);
        let is_zeros = cells.clone().all(|cell| cell.is_blank() || cell.whole() == Ok(0));
        let is_serial = cells.clone().nth(2).is_some()
            && (heading.column() == 0 || heading.text().ends_with('#'))
            && cells.clone().zip(1..).all(|(cell, number)| cell.whole() == Ok(number));
        cells.clone().any(Cell::is_value)
            && !(is_zeros || is_serial || mentions(heading.text(), DESCRIPTIVE))
    }
}

/// The refusal of a column that has no place in the problem.
pub(crate) fn unread(heading: Cell<'_>) -> ReadError {
    let (name, pass) = (shorten(heading.text()), flag("ignore", heading.text()));
    let read = flag("column", &format!("FIELD={}", heading.text()));
    heading.error(format!(
        "the column `{name}` is not read, and could change the answer: \
         give {pass} to pass it over, or {read} to say what it is"
    ))
}

impl Cell<'_> {
    /// Whether it is empty or a dash, as spreadsheets show 0.
    pub(crate) fn is_blank(self) -> bool {
        self.text().trim_matches(['-', '–', '—', ' ', '$', '€', '£']).is_empty()
    }

    /// Whether it says that there is no limit.
    pub(crate) fn is_endless(self) -> bool {
        const WORDS: [&str; 14] = [
            "inf",
            "infinite",
            "infinity",
            "unlimited",
            "nolimit",
            "any",
            "unbegrenzt",
            "unendlich",
            "beliebig",
            "illimite",
            "illimitee",
            "infini",
            "ilimitado",
            "ilimitada",
        ];
        let text = self.text();
        text == "∞"
            || (text.starts_with(char::is_alphabetic)
                && WORDS.contains(&words(text).concat().as_str()))
    }
}
