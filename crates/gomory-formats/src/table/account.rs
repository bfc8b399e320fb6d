//! Every cell is used, shown as not used, or refused.

use super::heading::{self, is_in, is_value, words};
use super::settings::{Meaning, Setting};
use super::sheet::Sheet;
use super::wanted::{HIDDEN_ROWS, flag};
use super::{Book, Cell, Field, Table, listed};
use crate::error::shorten;
use crate::input::NOT_USED;
use crate::units::Measure;
use crate::{Decimal, ReadError};

/// Things of one kind that a line of "Read as" names before it only counts them.
const NAMED: usize = 8;

/// Tables that "Read as" describes one by one.
const TABLES: usize = 12;

/// Words of headings whose whole numbers are no counts.
const NO_COUNTS: &str = "id ref reference code sku ean serial index row line pos position item \
    mark drawing dwg rev revision project phase level floor \
    page date day week month year priority rank rating angle angle1 angle2 mitre miter bevel \
    weight mass area volume length width height depth thickness diameter radius price cost value \
    shape grade zip postcode phone mm cm m ft kg g t lb lbs deg eur usd gbp gewicht masse winkel \
    gehrung preis zeichnung lange breite hohe dicke poids prix repere longueur largeur \
    irr roi payback risk score points duration months years weeks days fte profit revenue benefit \
    peso precio angulo plano age storey room zone apartment house station machine tag barcode ral \
    etage geschoss raum";

/// Those of [`NO_COUNTS`] that head counts too, as a stock level does, unless a unit follows.
const MAY_BE_COUNTS: &str = "level weight gewicht poids peso";

/// No job has a lower number, and few quantities are as high.
const LEAST_JOB_NUMBER: u32 = 1000;

/// What a column may give the number of, as `Order no.` does, or a count for, as `On rack` does.
const HOLDERS: &str = "job order lot batch rack bin shelf location auftrag pedido";

/// Last words of headings that number the rows.
const NUMBERINGS: &str = "no nr n num number numero nummer seq sequence sn sno idx";

/// Words that make a heading one of counts, whatever else it says.
const COUNTS: &str =
    "qty quantity count pieces pcs off times sets anzahl stuck menge qte quantite cantidad";

impl Book<'_> {
    /// Refuses what is unread and could change the answer, and says how the rest was read.
    pub(crate) fn finish(&self) -> Result<(), ReadError> {
        let mut unused = Vec::new();
        for (number, table) in self.tables().enumerate() {
            self.account_for_columns(table, &mut unused)?;
            self.account_for_rows(table, &mut unused);
            if number < TABLES {
                let name = table.layout.schema.name();
                let label = name[..1].to_uppercase() + &name[1..];
                self.inputs[0].say(&label, self.describe(table));
            } else if number == TABLES {
                self.inputs[0].say("Further tables", self.layouts.len() - TABLES);
            }
        }
        self.account_for_settings(&mut unused)?;
        self.account_for_sheets(&mut unused)?;
        self.said.take().into_iter().for_each(|(label, text)| self.inputs[0].say(&label, text));
        unused.extend(self.left_out.take());
        let mut seen = rustc_hash::FxHashSet::default();
        unused.retain(|text| seen.insert(text.clone()));
        if !unused.is_empty() {
            self.inputs[0].say(NOT_USED, listed(unused, 2 * NAMED));
        }
        for name in self.wanted.choices.ignored.iter().filter(|name| !name.was_met.get()) {
            self.inputs[0].note(format!("{} matches nothing", flag("ignore", &name.text)));
        }
        Ok(())
    }

    /// Its rows, and which column became what.
    fn describe(&self, table: Table<'_>) -> String {
        let heading = |column| table.header().at(column).text();
        let mut taken = table.layout.taken.borrow().clone();
        let fields = table.layout.matching.pairs();
        let fields = fields.filter(|(at, _)| taken.iter().all(|(column, _)| column != at));
        let mut parts =
            Vec::from_iter(fields.map(|(at, field)| read_as(heading(at), field.name())));
        taken.sort_unstable_by_key(|&(column, role)| (role, column));
        taken.dedup();
        for group in taken.chunk_by(|one, other| one.1 == other.1) {
            let (names, role) =
                (Vec::from_iter(group.iter().map(|it| one_line(heading(it.0)))), group[0].1);
            parts.push(match &names[..] {
                [first, .., last] if names.len() > NAMED => {
                    format!("{first} ... {last} ({}) as {role}", names.len())
                }
                _ => format!("{} as {role}", names.join(", ")),
            });
        }
        let place = match (self.all(table.layout.schema).nth(1), self.inputs.len()) {
            (None, 1) if table.sheet.separator.is_some() => String::new(),
            (None, _) => format!(" of `{}`", shorten(&table.sheet.title)),
            _ => format!(" of `{}`", shorten(table.title())),
        };
        format!("{}{place}: {}", counted(table.rows().len(), "row"), parts.join("; "))
    }

    fn account_for_columns(
        &self,
        table: Table<'_>,
        unused: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        let (schema, taken) = (table.layout.schema, table.layout.taken.borrow());
        let taken = rustc_hash::FxHashSet::from_iter(taken.iter().map(|&(column, _)| column));
        let mut unread =
            Vec::from_iter(table.spare_columns().filter(|it| !taken.contains(&it.column())));
        unread.retain(|&heading| table.below(heading).next().is_some());
        unread.iter().try_for_each(|&heading| self.check_unread(table, heading))?;
        self.check_counts_as_names(table)?;
        for &heading in &unread {
            if table.below(heading).take(1).any(|cell| is_value(cell.text())) {
                let (column, name) = (column_name(heading), schema.name());
                self.input(table.sheet).note(format!("the {column} of the {name} is not used"));
            }
        }
        unread.extend(table.layout.ignored.iter().map(|&column| table.header().at(column)));
        unused.extend(unread.into_iter().map(column_name));
        Ok(())
    }

    /// Refuses `n pieces` as the names of pieces, while they have no quantity.
    fn check_counts_as_names(&self, table: Table<'_>) -> Result<(), ReadError> {
        let fields = table.layout.schema.fields;
        let lacks = |field: &&&Field| field.is_count && !table.has(field) && !self.is_absent(field);
        let Some(count) = fields.iter().find(lacks) else { return Ok(()) };
        let names = fields.iter().filter(|it| !it.is_required && !it.is_count && !self.is_told(it));
        let is_counted = |heading: &Cell<'_>| {
            let words = words(heading.text());
            matches!(&words[..], [first, _, ..] if is_in("n num nb nbr anz cnt", first))
                && table.below(*heading).all(|cell| cell.whole().is_ok())
        };
        match names.flat_map(|field| table.headings(field)).find(is_counted) {
            Some(heading) => {
                Err(table.refuse(heading, format!("may be the {}", count.name()), count))
            }
            None => Ok(()),
        }
    }

    /// Refuses a column that may be a field which the table seems to lack.
    pub(crate) fn check_unread(
        &self,
        table: Table<'_>,
        heading: Cell<'_>,
    ) -> Result<(), ReadError> {
        if table.below(heading).next().is_none() {
            return Ok(());
        }
        let is_numbers = table.below(heading).all(|cell| cell.is_value() || cell.text() == "-");
        let key = heading::key(heading.text());
        for field in table.layout.schema.fields {
            if table.has(field) || self.wanted.choices.is_absent(field) {
                continue;
            }
            let is_hinted = is_numbers && field.hints.iter().any(|stem| key.contains(stem));
            if is_hinted || field.is_count && may_count(table, heading, field) {
                let why = format!("may be the {}, which has no other column", field.name());
                return Err(table.refuse(heading, why, field));
            }
        }
        Ok(())
    }

    fn account_for_rows(&self, table: Table<'_>, unused: &mut Vec<String>) {
        let (sheet, body) = (table.sheet, &table.layout.body);
        let mut left_out = body.left_out.clone();
        left_out.sort_unstable();
        for group in left_out.chunk_by(|one, other| one.0 == other.0) {
            let rows = group.iter().map(|&(_, row)| row);
            unused.push(format!("{} ({})", self.lines(sheet, rows), group[0].0));
        }
        let hidden = Vec::from_iter(body.rows.iter().copied().filter(|&row| sheet.is_hidden(row)));
        if !hidden.is_empty() {
            let (lines, flag) = (self.lines(sheet, hidden), flag("ignore", HIDDEN_ROWS));
            self.input(sheet)
                .note(format!("hidden rows are read too ({lines}); {flag} leaves them out"));
            self.say("Hidden", format!("{lines}, read like the others"));
        }
    }

    fn account_for_settings(&self, unused: &mut Vec<String>) -> Result<(), ReadError> {
        let mut used = Vec::new();
        for setting in &self.loose.settings {
            let (name, pass) = (shorten(&setting.name), flag("ignore", &setting.name));
            let cause = match setting.meaning {
                Meaning::Known(field) if setting.was_read.get() => {
                    let cell = self.value(setting);
                    let second = Some(cell.row().at(cell.column() + 1)).filter(|it| it.is_value());
                    let second = second.map_or(String::new(), |it| format!(" x {}", it.text()));
                    let value = one_line(&(cell.text().to_owned() + &second));
                    used.push(format!("{} = {value}", read_as(&setting.name, field.name())));
                    continue;
                }
                _ if self.is_aside(setting.sheet) => continue,
                Meaning::Known(_) | Meaning::Idle => {
                    unused.push(format!("`{}`", one_line(&name)));
                    continue;
                }
                Meaning::Several => {
                    format!("`{name}` has several values: keep one, or give {pass}")
                }
                Meaning::Buried => format!(
                    "`{name}` seems to hold a setting: give that a row of its own, or give {pass}"
                ),
                Meaning::Numbers => format!(
                    "these numbers are under no header that is known: head them, or give {pass}"
                ),
                Meaning::Unknown => format!(
                    "the setting `{name}` is not known: give {} to read it as one of {}, or {pass} to pass it over",
                    flag("column", &format!("FIELD={name}")),
                    self.wanted.setting_names(),
                ),
            };
            return Err(self.sheets[setting.sheet].error(setting.row, cause));
        }
        if !used.is_empty() {
            self.inputs[0].say("Settings", used.join("; "));
        }
        for group in self.loose.texts.chunk_by(|one, other| one.0 == other.0) {
            if !self.is_aside(group[0].0) {
                let rows = group.iter().map(|&(_, row)| row);
                unused.push(format!("text in {}", self.lines(&self.sheets[group[0].0], rows)));
            }
        }
        Ok(())
    }

    fn account_for_sheets(&self, unused: &mut Vec<String>) -> Result<(), ReadError> {
        for (index, sheet) in self.sheets.iter().enumerate().filter(|&(at, _)| self.is_aside(at)) {
            let name = format!("sheet `{}`", shorten(&sheet.title));
            if (0..sheet.len()).any(|row| sheet.texts(row).any(is_value)) {
                let is_meant = |schema: &&&super::Schema| match schema.fits_title(&sheet.title) {
                    0 => false,
                    1 | 3 => true,
                    _ => self.find(schema).is_none(),
                };
                if let Some(schema) = self.wanted.schemas.iter().find(is_meant) {
                    let error = self.missing(&self.sheets[index..=index], schema);
                    return Err(error
                        .and(format!("{} passes the sheet over", flag("ignore", &sheet.title))));
                }
                self.input(sheet)
                    .note(format!("the {name} has no table that is known, and is not used"));
            }
            if sheet.len() > 0 {
                unused.push(name);
            }
        }
        unused.extend(self.passed_sheets.iter().cloned());
        Ok(())
    }

    /// Whether a sheet has neither a table nor settings.
    pub(super) fn is_aside(&self, sheet: usize) -> bool {
        let is_known = |setting: &Setting| {
            setting.sheet == sheet
                && matches!(setting.meaning, Meaning::Known(_) | Meaning::Several)
        };
        !(self.layouts.iter().any(|layout| layout.sheet == sheet)
            || self.loose.settings.iter().any(is_known)
            || heading::announces_settings(&self.sheets[sheet].title))
    }

    /// "rows 3, 4 of `Parts`".
    fn lines(&self, sheet: &Sheet, rows: impl IntoIterator<Item = usize>) -> String {
        let lines = rows.into_iter().map(|row| sheet.line(row));
        match self.sheets.len() {
            1 => rows_named(lines),
            _ => format!("{} of `{}`", rows_named(lines), shorten(&sheet.title)),
        }
    }
}

/// Whether half of a column or more is whole numbers that are neither serial numbers nor measures.
fn may_count(table: Table<'_>, heading: Cell<'_>, field: &Field) -> bool {
    let (text, words) = (heading.text(), words(heading.text()));
    let has = |list| words.iter().any(|word| is_in(list, word));
    let ends_in = |list| words.last().is_some_and(|word| is_in(list, word));
    let cells = table.below(heading).filter(|cell| cell.text() != "-");
    let counts = cells.clone().filter(|cell| cell.is_value()).map(|cell| {
        let count = cell.text().trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
        cell.decimal_in(count).ok().filter(|count| count.fract().is_zero())
    });
    let Some(counts) = counts.collect::<Option<Vec<_>>>() else { return false };
    let others = cells.count() - counts.len();
    if counts.is_empty() || others > counts.len() || (others > 0 && heading::is_remark(text)) {
        return false;
    }
    let one = Decimal::ONE;
    let is_default = !field.is_limit && others == 0 && counts.iter().all(|&count| count == one);
    let is_serial = counts.len() > 1
        && counts[0] <= one
        && counts.windows(2).all(|pair| pair[1] == pair[0] + one);
    let is_numbering = ends_in(NUMBERINGS) || text.ends_with('#');
    // A data frame writes its index first, with no name.
    let is_index = heading.column() == 0 && (text.is_empty() || has("unnamed"));
    let is_vague = words.iter().all(|it| is_in(MAY_BE_COUNTS, it) || !is_in(NO_COUNTS, it))
        && has(MAY_BE_COUNTS)
        && Measure::stated(table.below(heading).next().unwrap_or(heading)).unit.is_none()
        && table.below(heading).all(|cell| !cell.text().ends_with(char::is_alphabetic))
        && table.layout.schema.fields.iter().all(|other| !other.is_named(text))
        && !describes_rows(table, heading, &counts, field);
    let is_other = (has(NO_COUNTS) && !is_vague)
        || (has(HOLDERS) && counts.iter().all(|&it| it >= LEAST_JOB_NUMBER.into()))
        || ends_in("in")
        || (is_numbering && has(HOLDERS))
        || (is_serial && (is_numbering || is_index));
    !is_default && (has(COUNTS) || !is_other)
}

/// Whether the numbers of a column are those of floors in their order, or rise with the first
/// required field as weights do with lengths.
fn describes_rows(table: Table<'_>, heading: Cell<'_>, numbers: &[Decimal], field: &Field) -> bool {
    if words(heading.text()).iter().any(|word| word == "level") {
        let is_step =
            |pair: &[Decimal]| [Decimal::ZERO, Decimal::ONE].contains(&(pair[1] - pair[0]));
        return !field.is_limit && numbers[0] <= Decimal::ONE && numbers.windows(2).all(is_step);
    }
    let Some((size, _)) = table.layout.matching.pairs().find(|it| it.1.is_required) else {
        return false;
    };
    let pair = |cell: Cell<'_>| cell.row().at(size).decimal().ok().zip(cell.decimal().ok());
    let mut pairs = Vec::from_iter(table.below(heading).filter_map(pair));
    pairs.sort_unstable();
    pairs.is_sorted_by_key(|it| it.1) && pairs.first().map(|it| it.1) < pairs.last().map(|it| it.1)
}

/// "row 3" or "rows 3, 4".
pub(crate) fn rows_named(lines: impl IntoIterator<Item = usize>) -> String {
    let lines = Vec::from_iter(lines.into_iter().map(|line| line.to_string()));
    format!("{} {}", if lines.len() == 1 { "row" } else { "rows" }, listed(lines, NAMED))
}

/// "1 row" or "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn column_name(heading: Cell<'_>) -> String {
    match heading.text() {
        "" => format!("column {}", heading.column() + 1),
        text => format!("column `{}`", one_line(text)),
    }
}

fn read_as(heading: &str, field: &str) -> String {
    match one_line(heading) {
        text if text.is_empty() => format!("first column as {field}"),
        text if text.eq_ignore_ascii_case(field) => text,
        text => format!("{text} as {field}"),
    }
}

fn one_line(text: &str) -> String {
    shorten(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}
