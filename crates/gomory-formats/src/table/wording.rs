//! Words that no reader takes, though they change what the numbers of a plan or network mean:
//! a unit in a title, a setting such as `undirected,yes`, a row's status.

use super::heading::{is_in, is_total, is_value, words};
use super::settings::Meaning;
use super::sheet::Sheet;
use super::{Book, Cell, Content, Matrix, Table, flag, mentions, unread};
use crate::error::shorten;
use crate::units::{Dimension, Measure, Unit};
use crate::{Decimal, ReadError};

const SWITCHES: &str = "yes no true false ja nein wahr falsch oui non vrai faux si verdadero falso";
const NOES: &str = "no false nein falsch non faux falso";
const UNREAD_UNIT: &str = "states a unit that is not read there: put it in the columns' headings";
const RUNNING_SUMS: &str = "cumulative cumulated kumuliert kumulativ cumule acumulad";
const STATUSES: &str = "status state statut etat estado zustand";
const IN_USE: &str = "inservice available enabled active include verfugbar aktiv actif activo";
const CURRENCIES: &str = "currency ccy curr wahrung waehrung devise monnaie moneda divisa";

/// Switches that record the state of a document.
const CLERICAL: &str = "approved checked reviewed signed final draft urgent rush confirmed released printed \
    confidential freigegeben gepruft valide approuve aprobado revisado";

/// Switches that say what holds anyway: the main table, words of the name, and the value.
const DEFAULTS: [(&str, &str, bool); 7] = [
    ("requirements", "undirected bidirection symmetric", true),
    ("requirements", "directed", false),
    ("plants", "single", false),
    ("plants", "split", true),
    ("demands", "backlog backorder shortage", false),
    ("demands", "overtime", true),
    ("items", "fraction divisible", false),
];

/// Words for everything, and words for all numbers or all money.
const ALL: &str = "all alle tous toutes todos todas";
const FIGURES: &str = "figures numbers amounts values money costs prices are is and in en the shown \
    given stated note angaben werte betrage zahlen kosten les montants valeurs couts los las cifras \
    importes valores costes de of";

/// What a status says of a row that does not count.
const VOID: &str = "closed shut cancelled canceled void deleted rejected inactive disabled down \
    offline blocked geschlossen gesperrt storniert inaktiv ferme fermee annule annulee inactif \
    cerrado cerrada cancelado cancelada anulado inactivo";

impl Book<'_> {
    /// Records that numbers under `caption` were read in `measure`.
    pub(crate) fn note_measure(&self, caption: &str, measure: Measure) {
        self.measures.borrow_mut().push((caption.to_owned(), measure));
    }

    /// Refuses unread words that could change the answer. Every number must have been read.
    pub(crate) fn check_wording(&self) -> Result<(), ReadError> {
        for table in self.tables() {
            for row in table.layout.top..table.layout.header {
                self.check_words(table.sheet, row, 0, Some(table))?;
            }
            self.check_sheet_name(table)?;
            table.check_marks()?;
            table.check_last_row()?;
        }
        let idle = self.loose.settings.iter().filter(|it| matches!(it.meaning, Meaning::Idle));
        let rows = self.loose.texts.iter().copied().chain(idle.map(|it| (it.sheet, it.row)));
        for (sheet, row) in rows.filter(|&(sheet, _)| !self.is_aside(sheet)) {
            let beside = self.layouts.iter().find(|layout| {
                layout.sheet == sheet && (layout.header..layout.body.bottom).contains(&row)
            });
            self.check_words(&self.sheets[sheet], row, beside.map_or(0, |it| it.body.right), None)?;
        }
        Ok(())
    }

    /// Checks a row from the column `from` on. It may be the title of a table.
    fn check_words(
        &self,
        sheet: &Sheet,
        row: usize,
        from: usize,
        titled: Option<Table<'_>>,
    ) -> Result<(), ReadError> {
        let texts = Vec::from_iter(sheet.texts(row).skip(from).filter(|it| !it.is_empty()));
        let Some(&first) = texts.first() else { return Ok(()) };
        let pair = match texts[..] {
            [name, value, ..] => Some((name, value)),
            _ => first.split_once([':', '=']).map(|(name, value)| (name, value.trim())),
        };
        let name = pair.map_or(first, |pair| pair.0);
        let is_read = self.wanted.setting(name).is_some() && pair.is_some() && titled.is_none();
        if is_read || texts.iter().any(|it| is_value(it)) || self.wanted.choices.ignores(first) {
            return Ok(());
        }
        let refuse = |name: &str, cause: &str| {
            if self.wanted.choices.ignores(name) {
                return Ok(());
            }
            let (text, pass) = (shorten(&texts.join(" ")), flag("ignore", name));
            Err(sheet.error(row, format!("`{text}` {cause}, or give {pass} to pass it over")))
        };
        if let Some((_, value)) = pair.filter(|it| is_in(SWITCHES, &words(it.1).join("."))) {
            let is_on = !is_in(NOES, &words(value).concat());
            let main = self.wanted.schemas[0].name();
            let default = DEFAULTS.iter().find(|it| it.0 == main && mentions(name, it.1));
            let is_idle = default.map_or_else(|| mentions(name, CLERICAL), |it| it.2 == is_on);
            return if is_idle {
                Ok(())
            } else {
                refuse(name, "is no setting that is known: remove it")
            };
        }
        if pair.is_some_and(|(name, value)| self.is_other_unit(name, value)) {
            return refuse(name, UNREAD_UNIT);
        }
        if titled.is_some() && mentions(first, RUNNING_SUMS) {
            return refuse(first, "says that the numbers are running sums: give each by itself");
        }
        if titled.is_some_and(|table| table.has_total_costs(first)) {
            return refuse(first, "heads costs that are read for each unit: divide them");
        }
        let contradicts = |text: &&str| stated(text).any(|it| self.contradicts(text, &it, titled));
        if texts.iter().any(contradicts) { refuse(name, UNREAD_UNIT) } else { Ok(()) }
    }

    /// Refuses the name of a sheet whose unit is not that in which its numbers were read.
    fn check_sheet_name(&self, table: Table<'_>) -> Result<(), ReadError> {
        let name = &table.sheet.title;
        let mut stated = unit_phrases(name).filter(|_| table.sheet.separator.is_none());
        if stated.any(|(_, measure)| self.contradicts(name, &measure, Some(table))) {
            let name = shorten(name);
            return Err(table.error(format!("the sheet's name `{name}` {UNREAD_UNIT}")));
        }
        Ok(())
    }

    /// Whether numbers were read otherwise than in the `measure` that `text` states for them.
    fn contradicts(&self, text: &str, measure: &Measure, titled: Option<Table<'_>>) -> bool {
        let read = self.measures.borrow();
        if read.iter().any(|it| it.0 == text) {
            return false;
        }
        let own = match titled {
            Some(table) => {
                Vec::from_iter(table.layout.matching.pairs().filter_map(|(column, _)| {
                    Some(Measure::stated(table.rows().next()?.at(column)))
                }))
            }
            None => Vec::from_iter(read.iter().map(|it| it.1.clone())),
        };
        if measure.scale != Decimal::ONE && own.iter().all(|it| it.scale != measure.scale) {
            if read.iter().any(|it| it.1.scale != Decimal::ONE) || !self.scales_all(text) {
                return true;
            }
            self.say("Scale", format!("`{}` holds for the answer too", shorten(text)));
        }
        units(measure).any(|unit| {
            let is_same = |other: Unit| unit.convert(Decimal::ONE, other) == Some(Decimal::ONE);
            let mut others = read.iter().flat_map(|it| units(&it.1));
            !own.iter().flat_map(units).any(is_same)
                && others.any(|it| it.dimension() == unit.dimension() && !is_same(it))
        })
    }

    /// Whether the scale in `text` is that of all numbers that are weighed against each other.
    fn scales_all(&self, text: &str) -> bool {
        let is_scale = |word: &str| Measure::of_unit(word).unknown.is_none();
        let scaled = phrases(text).filter(|it| stated(it).any(|it| it.scale != Decimal::ONE));
        let words = Vec::from_iter(scaled.flat_map(words));
        let says_all = words.iter().any(|word| is_in(ALL, word));
        let is_general =
            words.iter().all(|it| is_in(ALL, it) || is_in(FIGURES, it) || is_scale(it));
        match self.wanted.schemas[0].name() {
            "edges" => true,
            "items" => {
                says_all
                    || !mentions(text, "weight cost size invest gewicht kosten poids cout peso")
            }
            _ => {
                is_general
                    && (says_all
                        || (phrases(text).count() == 1
                            && !mentions(text, "cost price kosten cout")))
            }
        }
    }

    /// Whether a setting such as `time unit,days` names a unit that the numbers were not read in.
    fn is_other_unit(&self, name: &str, value: &str) -> bool {
        if !mentions(name, "unit uom einheit unite unidad") || mentions(name, "business organi") {
            return false;
        }
        let (measure, read) = (Measure::of_unit(value), self.measures.borrow());
        let mut stated = read
            .iter()
            .flat_map(|it| it.1.unit.into_iter().chain(it.1.per.iter().map(|per| per.1)));
        let has_degrees = || {
            self.layouts
                .iter()
                .flat_map(|it| it.matching.pairs())
                .any(|it| it.1.name() == "latitude")
        };
        let is_of_goods = |unit: &Unit| {
            use Dimension::{Area, Count, Mass, Volume};
            matches!(unit.dimension(), Area | Count | Mass | Volume)
        };
        match measure.unit {
            _ if mentions(name, "time zeit temps tiempo") => {
                let is_time = measure.unit.is_some_and(|it| it.dimension() == Dimension::Time);
                !is_time && stated.any(|it| it == Unit::HOUR)
            }
            Some(unit) if unit.dimension() == Dimension::Length => {
                unit != Unit::KM && has_degrees()
            }
            Some(unit) if !is_of_goods(&unit) => false,
            // Units of one dimension are compared with the rest of the wording.
            unit => stated.filter(is_of_goods).any(|other| {
                unit.is_none_or(|it| {
                    it.dimension() != other.dimension()
                        || (it.dimension() == Dimension::Count && it != other)
                }) && (other != Unit::PIECE
                    || unit.is_some_and(|it| it.dimension() == Dimension::Count))
            }),
        }
    }
}

impl<'a> Table<'a> {
    /// Whether it is a matrix of costs that `title` calls totals.
    fn has_total_costs(self, title: &str) -> bool {
        self.layout.schema.is_matrix
            && Matrix(self).content() == Some(Content::Costs)
            && words(title).iter().any(|word| is_total(word))
            && [title, Matrix(self).corner()]
                .iter()
                .all(|it| !mentions(it, "unit stuck") && Measure::of(it).per.is_empty())
    }

    /// Refuses an unread column that strikes rows out, or that gives them different currencies.
    fn check_marks(self) -> Result<(), ReadError> {
        let is_void = |cell: Cell<'_>| words(cell.text()).iter().any(|word| is_in(VOID, word));
        let matters = |&heading: &Cell<'a>| {
            let mut cells = self.below(heading);
            if mentions(heading.text(), IN_USE) {
                return cells.any(|cell| !cell.is_value() && cell.flag() == Ok(false));
            }
            if mentions(heading.text(), "type typ tipo") {
                return cells.any(|cell| is_in(VOID, cell.text()));
            }
            if mentions(heading.text(), STATUSES) {
                return cells.any(is_void);
            }
            words(heading.text()).iter().any(|word| is_in(CURRENCIES, word))
                && cells.next().is_some_and(|first| {
                    cells.any(|it| !it.text().eq_ignore_ascii_case(first.text()))
                })
        };
        let taken = self.layout.taken.borrow();
        let mut doubtful = self.other_columns().filter(matters);
        let found = doubtful.find(|heading| taken.iter().all(|it| it.0 != heading.column()));
        found.map_or(Ok(()), |heading| Err(unread(heading)))
    }

    /// Refuses a name and one figure that stand apart below a table of periods, as `Shifts,2` does.
    fn check_last_row(self) -> Result<(), ReadError> {
        let (sheet, layout) = (self.sheet, self.layout);
        if !layout.matching.has_column(1) || layout.taken.borrow().iter().all(|it| it.1 != "period")
        {
            return Ok(());
        }
        let short = layout.body.rows.iter().skip(1).rev().take_while(|&&row| sheet.width(row) == 2);
        let Some(&row) = short.filter(|&&row| sheet.follows_gap(row)).last() else { return Ok(()) };
        let (name, pass) = (shorten(sheet.text(row, 0)), flag("ignore", sheet.text(row, 0)));
        let cause = format!(
            "`{name}` may be a setting that is not known: \
             give it a demand of 0 if it is a product, or give {pass} to pass it over"
        );
        Err(sheet.error(row, cause))
    }
}

pub(super) fn phrases(text: &str) -> impl Iterator<Item = &str> {
    text.split(['(', ')', '[', ']', ',', ';', ':', '=']).map(str::trim).filter(|it| !it.is_empty())
}

/// The phrases of a text that plainly state a unit: in brackets, after "in", or by its symbol.
/// A sheet called `Yard` or `Hours` states none.
pub(super) fn unit_phrases(text: &str) -> impl Iterator<Item = (&str, Measure)> {
    phrases(text).enumerate().filter_map(|(at, phrase)| {
        let words = words(phrase);
        let is_plain = (at > 0 && words.len() == 1)
            || words.iter().rev().skip(1).any(|word| is_in("in en", word))
            || (words.len() > 1
                && words.last().is_some_and(|it| is_in("mm cm km kg lb ft min", it)));
        Some((phrase, stated(phrase).next().filter(|_| is_plain)?))
    })
}

/// The units and scales that end the phrases of a text, as in "Items (weights in g)".
fn stated(text: &str) -> impl Iterator<Item = Measure> {
    phrases(text).filter_map(|phrase| {
        let all = Vec::from_iter(phrase.split_whitespace());
        let start = all.iter().rposition(|word| is_in("in en", word));
        let phrase = &all[start.unwrap_or(0)..];
        // "Truck 24 t", "Top 1000" and "Plan K" only name something.
        let is_number = |word: &&str| {
            let digits = word.trim_matches(|c: char| !c.is_ascii_digit());
            !digits.is_empty() && digits != "000" && !is_in("m2 m3", word)
        };
        let is_letter = |word: &&str| word.len() == 1 && word.starts_with(char::is_uppercase);
        let is_name = phrase.iter().any(is_number) || phrase.last().is_some_and(is_letter);
        // The first word of a heading may be its unit, but not that of "Second shift".
        (start.is_some() || !is_name).then(|| Measure::of(&format!("all {}", phrase.join(" "))))
    })
}

/// The units of a measure that a title could contradict.
fn units(measure: &Measure) -> impl Iterator<Item = Unit> {
    use Dimension::{Calendar, Count, Occasion, Percent};
    let all = measure.unit.into_iter().chain(measure.per.iter().map(|per| per.1));
    all.filter(|unit| !matches!(unit.dimension(), Calendar | Count | Occasion | Percent))
}
