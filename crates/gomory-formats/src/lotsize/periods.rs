//! The periods of a plan, and the hours that each has.

use gomory_lotsize::{Overtime, Problem};

use super::calendar::{Label, Timeline, When, span_named};
use super::fields::*;
use crate::ReadError;
use crate::error::shorten;
use crate::table::{Book, Cell, Matrix, Row, Table, flag, mentions, name_key, unread};
use crate::units::{Converter, Dimension, Kind, Measure, Per, Quantity, Unit, show};

/// No plan has more periods, so more columns or names than this are not compared.
pub(super) const MOST_NAMES: usize = 2000;

pub(super) const FIGURES: [Quantity; 3] = [
    Quantity(&REGULAR, Kind::Time, &[Per::Period]),
    Quantity(&OVERTIME_COST, Kind::Money, &[Per::Hour]),
    Quantity(&OVERTIME_LIMIT, Kind::Time, &[Per::Period]),
];

/// A number, with the texts that may state its unit.
pub(super) type Figure<'a> = (Cell<'a>, [&'a str; 2]);

#[derive(Clone)]
pub(super) struct Period<'a> {
    /// Where it is named.
    pub(super) cell: Cell<'a>,
    pub(super) name: String,
    pub(super) label: Option<Label>,
    key: String,
    /// Its own [`FIGURES`].
    pub(super) figures: [Option<Figure<'a>>; 3],
}

impl<'a> Period<'a> {
    pub(super) fn named(cell: Cell<'a>, name: &str) -> Self {
        let (label, key) = (Label::of(name), name_key(name));
        Self { cell, name: name.to_owned(), label, key, figures: [None; 3] }
    }

    /// The period of a row, whose heading may say how long it is, and which may have a year apart.
    pub(super) fn of(row: Row<'a>) -> Result<Self, ReadError> {
        let cell = row.cell(&PERIOD);
        let mut period = Self::named(cell, cell.name()?);
        if let Some(Label { span, when: When::Numbered(year, _), .. }) = &mut period.label {
            if !cell.text().contains(char::is_alphabetic) {
                *span = span_named(cell.captions()[0]).filter(|&it| it != Unit::PERIOD).or(*span);
            }
            if let Some(own) = row.filled(&YEAR).filter(|_| year.is_none()) {
                *year = Some(own.whole()?.min(9999) as i64);
                period.name = format!("{} {}", period.name, own.text());
                period.key = name_key(&period.name);
            }
        }
        Ok(period)
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.key == other.key
    }

    /// Its position among `periods`, by its name or else by another spelling of it.
    pub(super) fn among(&self, periods: &[Self]) -> Option<usize> {
        let is_same = |other: &Self| {
            self.label
                .as_ref()
                .zip(other.label.as_ref())
                .is_some_and(|(one, other)| one.is_same(other))
        };
        periods.iter().position(|it| self.is(it)).or_else(|| periods.iter().position(is_same))
    }

    /// Takes a row of hours or of overtime that runs across the periods. False if it is none.
    pub(super) fn take_row(
        periods: &mut [Self],
        name: Cell<'a>,
        row: Row<'a>,
    ) -> Result<bool, ReadError> {
        let Some(at) = FIGURES.iter().rposition(|it| it.0.is_named(name.text())) else {
            return Ok(false);
        };
        for period in periods {
            let cell = row.at(period.cell.column()).called(FIGURES[at].0.name());
            let figure = (at == 0 || !cell.is_empty()).then_some((cell, [name.text(), ""]));
            if std::mem::replace(&mut period.figures[at], figure).is_some() {
                return Err(row.error(format!("a second row gives the {}", FIGURES[at].0.name())));
            }
        }
        Ok(true)
    }

    pub(super) fn has_figures(&self) -> bool {
        self.figures.iter().any(Option::is_some)
    }
}

/// Where the periods lie in time, if their names say.
pub(super) fn timeline(periods: &[Period<'_>], span: Option<Unit>) -> Option<Timeline> {
    Timeline::of(&periods.iter().map(|it| it.label.clone()).collect::<Option<Vec<_>>>()?, span)
}

/// Refuses too many periods, and one that is named twice.
pub(super) fn check(periods: &[Period<'_>]) -> Result<(), ReadError> {
    if let Some(period) = periods.get(MOST_NAMES) {
        return Err(period.cell.error("there are too many periods"));
    }
    match periods
        .iter()
        .enumerate()
        .find(|(at, it)| periods[..*at].iter().any(|other| it.is(other)))
    {
        Some((_, it)) => {
            Err(it.cell.error(format!("the period `{}` is listed twice", shorten(&it.name))))
        }
        None => Ok(()),
    }
}

/// The periods of a table with a row for each.
pub(super) fn listed<'a>(book: &Book<'_>, table: Table<'a>) -> Result<Vec<Period<'a>>, ReadError> {
    table.refuse_any(PERIOD_MATTERS)?;
    table.refuse_doubtful(book, &[&OVERTIME_COST, &OVERTIME_LIMIT])?;
    let mut periods = Vec::new();
    for row in table.rows() {
        let period = Period::of(row)?;
        if periods.len() > MOST_NAMES {
            break;
        } else if !table.has(&MACHINE) {
            periods.push(Period { figures: figures(row), ..period });
        } else if period.among(&periods).is_none() {
            periods.push(period);
        }
    }
    Ok(periods)
}

/// The [`FIGURES`] that a row gives.
pub(super) fn figures(row: Row<'_>) -> [Option<Figure<'_>>; 3] {
    let cell = |at: usize| row.column(FIGURES[at].0).filter(|cell| at == 0 || !cell.is_empty());
    [0, 1, 2].map(|at| cell(at).map(|cell| (cell, cell.captions())))
}

/// Whether a matrix has a row of hours.
pub(super) fn has_hours(matrix: Matrix<'_>) -> bool {
    matrix.down().any(|name| REGULAR.is_named(name.text()))
}

/// The periods of a table with a column for each.
pub(super) fn across(matrix: Matrix<'_>) -> Result<Vec<Period<'_>>, ReadError> {
    let headings = matrix.across().filter(|&heading| matrix.0.has_numbers(heading));
    let mut periods = Vec::from_iter(headings.map(|it| Period::named(it, it.text())));
    periods.iter().for_each(|period| matrix.0.take(period.cell, "period"));
    for (row, name) in matrix.0.rows().zip(matrix.down()) {
        if !Period::take_row(&mut periods, name, row)? {
            let (name, pass) = (shorten(name.text()), flag("ignore", name.text()));
            return Err(row.error(format!(
                "the row `{name}` is not read, and could change the answer: give {pass} to pass it over"
            )));
        }
    }
    let beside = matrix.across().find(|&it| {
        !matrix.0.has_numbers(it)
            && matrix.0.below(it).any(|cell| {
                Unit::named(cell.text())
                    .is_some_and(|unit| unit.dimension() == Dimension::Time && unit != Unit::HOUR)
            })
    });
    beside.map_or(Ok(periods), |heading| Err(unread(heading)))
}

/// The measures in which the cost of overtime is stated.
pub(super) fn money(periods: &[Period<'_>]) -> Option<Measure> {
    periods.iter().find_map(|period| Some(Measure::of(period.figures[1]?.1[0])))
}

/// The problem without its products. Settings hold for periods that have no figure of their own.
///
/// `periods` has those of each of the `machines` in turn, if any are named.
pub(super) fn problem<'a>(
    book: &'a Book<'_>,
    (periods, machines): (&[Period<'a>], &[String]),
    units: &mut Converter<'a>,
) -> Result<Problem, ReadError> {
    let mut settings = [None; 3];
    for (setting, quantity) in settings.iter_mut().zip(FIGURES) {
        *setting = book.setting(quantity.0)?.map(|cell| (cell, cell.captions()));
    }
    let (mut hours, mut overtime) = (Vec::new(), Vec::new());
    for period in periods {
        let [regular, cost, limit] = [0, 1, 2].map(|at| period.figures[at].or(settings[at]));
        let mut read = |(cell, captions): Figure<'a>, quantity| match cell {
            _ if cell.is_blank() && !cell.is_empty() => Ok(0.0),
            _ => units.amount_under(cell, captions, "", quantity),
        };
        let Some(regular) = regular else {
            return Err(period.cell.error(
                "no hours are given: add a table with `period` and `regular hours`, \
                 or a row `regular hours,N` above the tables",
            ));
        };
        // A limit that states no unit is in that of the regular hours.
        let shared = Measure::under(regular.1).unit.map_or("", Unit::symbol);
        let is_bare = |captions: [&str; 2]| {
            Measure::under(captions).unit.is_none() && !mentions(captions[0], "stunden heure hora")
        };
        let limit = limit.map(|(cell, it)| (cell, if is_bare(it) { [it[0], shared] } else { it }));
        let regular = read(regular, FIGURES[0])?;
        let limit = match limit.filter(|limit| !limit.0.is_endless()) {
            Some(limit) if is_percent(limit) => {
                regular * read(limit, Quantity(&OVERTIME_LIMIT, Kind::Share, &[]))?
            }
            Some(limit) => read(limit, FIGURES[2])?,
            None => f64::INFINITY,
        };
        if let Some((cell, _)) = cost.filter(|cost| cost.0.is_blank() && limit > 0.0) {
            return Err(cell.expected("a number"));
        }
        hours.push(regular);
        overtime
            .push(Overtime::at(cost.map_or(Ok(1.0), |cost| read(cost, FIGURES[1]))?).limit(limit));
    }
    let range = |values: &mut dyn Iterator<Item = f64>| {
        let (least, most) = values.fold((f64::INFINITY, 0.0), |(a, b), it| (it.min(a), it.max(b)));
        if least == most { show(least) } else { format!("{} to {}", show(least), show(most)) }
    };
    let limit = match overtime.iter().all(|it| it.limit.is_some()) {
        true => format!("up to {} hours", range(&mut overtime.iter().filter_map(|it| it.limit))),
        false if overtime.iter().any(|it| it.limit.is_some()) => "limited in some periods".into(),
        false => "without limit".into(),
    };
    let (total, cost) = (show(hours.iter().sum()), range(&mut overtime.iter().map(|it| it.cost)));
    book.say("Hours", format!("{total} regular in all; overtime at {cost} an hour, {limit}"));
    let problem = match machines.len() {
        0 => Problem::new(hours),
        count => Problem::on_machines(
            machines.iter().zip(hours.chunks(hours.len() / count).map(Vec::from)),
        ),
    };
    let problem = problem.and_then(|mut it| it.set_overtime(overtime).map(|()| it));
    problem.map_err(|error| periods[0].cell.error(error))
}

pub(super) fn is_percent((cell, captions): Figure<'_>) -> bool {
    let is_share =
        |text| Measure::of(text).unit.is_some_and(|it| it.dimension() == Dimension::Percent);
    cell.text().contains('%') || captions.into_iter().any(is_share)
}
