//! Demand with a column for each period, a column for each product, or a row for each of both.

use rustc_hash::FxHashMap;

use super::calendar::{Label, When, span_named};
use super::fields::*;
use super::periods::{self, MOST_NAMES, Period, timeline};
use crate::error::shorten;
use crate::table::{
    Book, Cell, Matrix, Names, Row, Table, counted, flag, is_total, mentions, unread, words,
};
use crate::units::{Converter, Dimension, Kind, Measure, Quantity, Unit};
use crate::{ReadError, limits};

const AMOUNT: Quantity = Quantity(&QUANTITY, Kind::Goods, &[]);

/// The share by which a subtotal may differ from its sum, as each number is shown rounded.
const SUBTOTAL_SLACK: f64 = 0.01;

/// What each product needs in each period.
pub(super) struct Demand<'a> {
    pub(super) periods: Vec<Period<'a>>,
    pub(super) span: Option<Unit>,
    pub(super) products: Vec<Needs<'a>>,
}

pub(super) struct Needs<'a> {
    pub(super) name: Cell<'a>,
    /// Its rows, where they may hold figures too.
    pub(super) rows: Vec<Row<'a>>,
    pub(super) amounts: Vec<f64>,
}

impl<'a> Demand<'a> {
    /// A row for each product, whose name `name` finds. `listed` are the periods that have hours.
    pub(super) fn wide(
        book: &'a Book<'_>,
        table: Table<'a>,
        name: impl Fn(Row<'a>) -> Cell<'a>,
        mut listed: Vec<Period<'a>>,
        units: &mut Converter<'a>,
    ) -> Result<Self, ReadError> {
        let mut columns = period_columns(table, &mut listed)?;
        columns.iter().for_each(|column| table.take(column.cell, "period"));
        let corner = table.rows().next().map_or("", |row| name(row).captions()[0]);
        let caption = caption(corner, table);
        let own_units = Vec::from_iter(columns.iter().map(|it| bracketed_unit(it.cell.text())));
        let (mut names, mut products) = (Names::new("product"), Vec::new());
        for row in table.rows() {
            if listed.is_empty() && Period::take_row(&mut columns, name(row), row)? {
                continue;
            }
            names.define(name(row))?;
            let amounts = (columns.iter().zip(&own_units))
                .map(|(it, &unit)| amount(row.at(it.cell.column()), [caption, unit], units));
            products.push(Needs {
                name: name(row),
                rows: vec![row],
                amounts: amounts.collect::<Result<_, _>>()?,
            });
        }
        Self { periods: columns, span: None, products }.within(book, listed, false)
    }

    /// A row for each period, and a column for each product.
    pub(super) fn tall(
        book: &'a Book<'_>,
        matrix: Matrix<'a>,
        listed: Vec<Period<'a>>,
        units: &mut Converter<'a>,
    ) -> Result<Self, ReadError> {
        let periods = Vec::from_iter(matrix.down().map(|it| Period::named(it, it.text())));
        periods::check(&periods)?;
        let span = span_named(matrix.corner()).filter(|&it| it != Unit::PERIOD);
        if listed.is_empty() && timeline(&periods, span).is_none() {
            return Err(no_order(&periods));
        }
        let (mut names, mut products) = (Names::new("product"), Vec::new());
        let caption = caption(matrix.corner(), matrix.0);
        for name in matrix.across() {
            names.define(name)?;
            matrix.0.take(name, "product");
            let amounts =
                matrix.0.rows().map(|row| amount(row.at(name.column()), [caption, ""], units));
            products.push(Needs {
                name,
                rows: Vec::new(),
                amounts: amounts.collect::<Result<_, _>>()?,
            });
        }
        Self { periods, span, products }.within(book, listed, false)
    }

    /// A row for each product and period. Rows for the same two add up.
    pub(super) fn long(
        book: &'a Book<'_>,
        table: Table<'a>,
        listed: Vec<Period<'a>>,
        units: &mut Converter<'a>,
    ) -> Result<Self, ReadError> {
        table.refuse_any(PRODUCT_MATTERS)?;
        table.refuse_any("demand forecast qty quantity orders bedarf menge quantite cantidad")?;
        let (mut names, mut products) = (Names::new("product"), Vec::<Needs<'a>>::new());
        let (mut periods, mut numbers) = (Vec::<Period<'a>>::new(), FxHashMap::default());
        let (mut lines, mut repeated) = (FxHashMap::default(), 0);
        let unit = table.other_columns().find(|it| {
            mentions(it.text(), "uom unit einheit unite unidad") && !table.has_numbers(*it)
        });
        for row in table.rows() {
            let product = names.intern(row.cell(&PRODUCT))?;
            if product == products.len() {
                products.push(Needs {
                    name: row.cell(&PRODUCT),
                    rows: Vec::new(),
                    amounts: Vec::new(),
                });
            }
            let rows = &mut products[product].rows;
            rows.push(row);
            if let Some(unit) = unit.filter(|it| {
                !rows[0].at(it.column()).text().eq_ignore_ascii_case(row.at(it.column()).text())
            }) {
                return Err(row.error(format!(
                    "the rows of this product differ in `{0}`: convert them, or give {1} to add them as they stand",
                    shorten(unit.text()), flag("ignore", unit.text())
                )));
            }
            let spelling = (row.cell(&PERIOD).text(), row.cell(&YEAR).text());
            let period = match numbers.get(&spelling) {
                Some(&known) => known,
                None if numbers.len() == MOST_NAMES => {
                    return Err(row.error("there are too many periods"));
                }
                None => {
                    let period = Period::of(row)?;
                    let known = period.among(&periods).unwrap_or(periods.len());
                    periods.extend((known == periods.len()).then_some(period));
                    *numbers.entry(spelling).or_insert(known)
                }
            };
            let cell = row.cell(&QUANTITY);
            let amount = amount(cell, cell.captions(), units)?;
            repeated += usize::from(lines.contains_key(&(product, period)));
            *lines.entry((product, period)).or_insert(0.0) += amount;
        }
        if products.len().saturating_mul(periods.len()) > limits::CELLS {
            return Err(table.error(format!("products times periods is above {}", limits::CELLS)));
        }
        if repeated > 0 {
            table.refuse_varying("type kind measure series status art typ tipo")?;
            book.say(
                "Added up",
                format!("{repeated} further rows for a product and period that had one"),
            );
        }
        for (product, needs) in products.iter_mut().enumerate() {
            needs.amounts =
                (0..periods.len()).map(|at| *lines.get(&(product, at)).unwrap_or(&0.0)).collect();
        }
        let span = table
            .heading(&PERIOD)
            .and_then(|it| span_named(it.text()))
            .filter(|&it| it != Unit::PERIOD);
        // Names that say nothing are in order if the first product has them all.
        let is_plain = periods.iter().all(|it| it.label.is_none())
            && products[0].rows.len() == periods.len()
            && (0..periods.len()).all(|at| {
                numbers.get(&(products[0].rows[at].cell(&PERIOD).text(), "")) == Some(&at)
            });
        if listed.is_empty() && !is_plain && timeline(&periods, span).is_none() {
            return Err(no_order(&periods));
        }
        Self { periods, span, products }.within(book, listed, true)
    }

    /// The demand in the `listed` periods if there are any, in order of time. If `is_sparse`, a
    /// period without demand may have gone unnamed.
    fn within(
        mut self,
        book: &Book<'_>,
        mut listed: Vec<Period<'a>>,
        is_sparse: bool,
    ) -> Result<Self, ReadError> {
        if !listed.is_empty() {
            let mut sources = vec![None; listed.len()];
            for (at, period) in self.periods.iter().enumerate() {
                let fault = |cause| {
                    period.cell.error(format!(
                        "the table of periods has {cause} `{}`",
                        shorten(&period.name)
                    ))
                };
                let own = period.among(&listed).ok_or_else(|| fault("no row for"))?;
                if sources[own].replace(at).is_some() {
                    return Err(fault("one row for two periods, of which one is"));
                }
            }
            let end = sources.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
            if !is_sparse {
                if let Some(at) = sources[..end].iter().position(Option::is_none) {
                    return Err(listed[at]
                        .cell
                        .error("the table of demands has no column for this period"));
                }
                if let Some(first) = listed.get(end) {
                    book.leave_out(format!(
                        "the hours from `{}` on, after the last demand",
                        shorten(&first.name)
                    ));
                }
                listed.truncate(end);
            }
            self.span = self.span.or(timeline(&self.periods, self.span).and_then(|line| line.span));
            self.rearrange(listed.into_iter().zip(sources).collect());
        }
        let Some(line) = timeline(&self.periods, self.span) else { return Ok(self) };
        let mut sources = vec![None; line.steps.iter().max().map_or(0, |last| last + 1)];
        line.steps.iter().enumerate().for_each(|(at, &step)| sources[step] = Some(at));
        let is_distinct = sources.iter().flatten().count() == self.periods.len();
        // W1, W5, W9 are periods of four weeks, but W1, W2, W4 leave one out.
        let stride = |pair: &[usize]| pair[1].wrapping_sub(pair[0]);
        let is_strided = !is_sparse
            && line.steps.len() > 2
            && sources.len() > line.steps.len()
            && line.steps.windows(2).all(|pair| stride(pair) == stride(&line.steps));
        let has_holes = is_distinct
            && !is_strided
            && line.steps.is_sorted()
            && line.span.map_or(sources.len() <= 2 * line.steps.len(), |it| it != Unit::DAY);
        let fills = (is_sparse || has_holes) && !self.periods.iter().any(Period::has_figures);
        self.span = line.span.filter(|_| !is_strided);
        if is_distinct && fills && !is_sparse && sources.len() > self.periods.len() {
            let added = counted(sources.len() - self.periods.len(), "period");
            book.say("Added", format!("{added} between those named, with no demand"));
        }
        if is_distinct && (fills || sources.len() == self.periods.len()) {
            if self.products.len().saturating_mul(sources.len()) > limits::CELLS {
                return Err(self.periods[0]
                    .cell
                    .error(format!("products times periods is above {}", limits::CELLS)));
            }
            let mut last = (0, 0);
            let periods = sources.into_iter().enumerate().map(|(step, source)| {
                last = source.map_or(last, |at| (at, step));
                let before = &self.periods[last.0];
                let unnamed = || Period::named(before.cell, &name_after(before, step - last.1));
                (source.map_or_else(unnamed, |_| before.clone()), source)
            });
            self.rearrange(periods.collect());
        } else if fills {
            return Err(no_order(&self.periods));
        } else if is_distinct && !is_strided {
            let skipped = counted(sources.len() - self.periods.len(), "period");
            book.say(
                "Skipped",
                format!("{skipped} between those named, with no hours and no holding cost"),
            );
        }
        Ok(self)
    }

    /// Takes new periods, each with the position of its demands among the old.
    fn rearrange(&mut self, periods: Vec<(Period<'a>, Option<usize>)>) {
        for needs in &mut self.products {
            needs.amounts =
                periods.iter().map(|it| it.1.map_or(0.0, |at| needs.amounts[at])).collect();
        }
        self.periods = periods.into_iter().map(|it| it.0).collect();
    }
}

/// The first cell or the title of a table of demands, if it states their unit.
fn caption<'a>(corner: &'a str, table: Table<'a>) -> &'a str {
    let is_of_goods = |text: &&str| {
        let measure = Measure { unknown: None, ..Measure::of(text) };
        let is_other = |unit: Unit| {
            matches!(unit.dimension(), Dimension::Time | Dimension::Money | Dimension::Calendar)
        };
        measure.is_stated()
            && !measure.unit.is_some_and(is_other)
            && !mentions(text, "cost kosten cout")
    };
    let has_brackets = |text: &&str| text.contains(['(', '[']);
    let corner = Some(corner).filter(|it| has_brackets(it) || it.contains(" in "));
    let title = Some(table.own_title()).filter(has_brackets);
    corner.into_iter().chain(title).find(is_of_goods).unwrap_or("")
}

/// A name for the period that comes some `steps` after one, and that the file does not name.
fn name_after(period: &Period<'_>, steps: usize) -> String {
    let stem = period.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = &period.name[stem.len()..];
    match (&period.label, digits.parse::<i64>()) {
        (Some(Label { when: When::Numbered(_, own), span, .. }), Ok(number))
            if *own == number
                && number + steps as i64 <= if *span == Some(Unit::WEEK) { 52 } else { 12 } =>
        {
            format!("{stem}{:01$}", number + steps as i64, digits.len())
        }
        _ => format!("{} +{steps}", period.name),
    }
}

fn no_order(periods: &[Period<'_>]) -> ReadError {
    let kind = |period: &Period<'_>| period.label.as_ref().map(|it| it.span);
    let odd = periods
        .iter()
        .find(|it| kind(it) != kind(&periods[0]))
        .unwrap_or(&periods[periods.len() - 1]);
    odd.cell.error(format!(
        "`{0}` and the other periods are no even series: list them in order in a table with `period` \
         and `regular hours`, or give {1} if it is no period",
        shorten(&odd.name), flag("ignore", &odd.name)
    ))
}

fn amount<'a>(
    cell: Cell<'a>,
    captions: [&'a str; 2],
    units: &mut Converter<'a>,
) -> Result<f64, ReadError> {
    if cell.is_blank() { Ok(0.0) } else { units.amount_under(cell, captions, "", AMOUNT) }
}

/// The unit of weight or volume in a period's heading, as in `W1 (kg)`, or else nothing.
fn bracketed_unit(heading: &str) -> &str {
    let is_of_goods = |unit: Unit| matches!(unit.dimension(), Dimension::Mass | Dimension::Volume);
    let inner = heading.split(['(', '[', ')', ']']).nth(1).map(str::trim);
    inner.filter(|it| Unit::named(it).is_some_and(is_of_goods)).unwrap_or("")
}

/// The columns that are periods. Subtotals are dropped, from the `listed` periods too.
fn period_columns<'a>(
    table: Table<'a>,
    listed: &mut Vec<Period<'a>>,
) -> Result<Vec<Period<'a>>, ReadError> {
    let is_summary = |it: &Cell<'_>| {
        words(it.text()).iter().any(|word| is_total(word))
            || mentions(it.text(), "ytd avg average mean durchschnitt moyenne promedio")
    };
    let headings = table.other_columns().filter(|it| !is_summary(it)).take(MOST_NAMES + 1);
    let mut columns = Vec::from_iter(headings.map(|it| Period::named(it, it.text())));
    periods::check(&columns)?;
    let is_listed = |column: &Period<'a>| column.among(listed).is_some();
    let is_text = |column: &Period<'a>| {
        !table.has_numbers(column.cell) && table.below(column.cell).any(|it| !it.is_blank())
    };
    columns.retain(|it| {
        is_listed(it) || !is_text(it) || it.label.as_ref().is_some_and(|it| it.series.is_empty())
    });

    // The longest series of the shortest periods sets the pattern.
    let labels = Vec::from_iter(columns.iter().filter_map(|it| it.label.as_ref()));
    let is_like = |one: &Label, other: &Label| one.series == other.series && one.span == other.span;
    let count = |label: &Label| labels.iter().filter(|other| is_like(label, other)).count();
    let series = labels.iter().filter(|it| it.series.is_empty() || count(it) > 1);
    let pattern = series.copied().reduce(|best, it| {
        let is_finer = best.outlasts(it) && count(it) > 1;
        if is_finer || (!it.outlasts(best) && count(it) > count(best)) { it } else { best }
    });
    let fits = |column: &Period<'a>| {
        column.label.as_ref().zip(pattern).is_some_and(|(it, pattern)| is_like(it, pattern))
    };
    let regular = Vec::from_iter(columns.iter().filter(|it| fits(it)).map(|it| it.cell));

    let (mut periods, mut subtotals) = (Vec::new(), Vec::new());
    for column in &columns {
        let longer =
            column.label.as_ref().filter(|it| pattern.is_some_and(|pattern| it.outlasts(pattern)));
        // Months may follow weeks as periods of their own.
        let may_be_sum =
            longer.is_some_and(|it| it.span != Some(Unit::MONTH) || !is_listed(column));
        if may_be_sum && adds_up(table, column.cell, &regular) {
            subtotals.push(column);
        } else if is_listed(column) || fits(column) {
            periods.push(column.clone());
        } else {
            table.refuse_if(column.cell, PRODUCT_MATTERS)?;
            let is_doubtful = table.is_doubtful(column.cell)
                || (longer.is_some() && table.has_numbers(column.cell));
            match pattern {
                None if is_doubtful && listed.is_empty() => periods.push(column.clone()),
                _ if is_doubtful => {
                    return Err(no_period(column, pattern.is_some() && listed.is_empty()));
                }
                _ => {}
            }
        }
    }
    listed.retain(|period| !subtotals.iter().any(|it| it.is(period)));
    if periods.is_empty() {
        return Err(table.error("the table of demands needs a column for each period, or the columns `period` and `demand`"));
    }
    Ok(periods)
}

fn no_period(column: &Period<'_>, can_be_listed: bool) -> ReadError {
    if !can_be_listed && column.label.is_none() {
        return unread(column.cell);
    }
    column.cell.error(format!(
        "the column `{0}` is not like the periods, and no sum of them: give {1} to pass it \
         over, or list it in a table with `period` and `regular hours`",
        shorten(&column.name),
        flag("ignore", &column.name)
    ))
}

/// Whether a column is, in every row, the sum of one run of the `periods`.
fn adds_up<'a>(table: Table<'a>, column: Cell<'a>, periods: &[Cell<'a>]) -> bool {
    let value = |row: Row<'a>, heading: &Cell<'a>| row.at(heading.column()).float().unwrap_or(0.0);
    let is_near = |one: f64, other: f64| (one - other).abs() <= SUBTOTAL_SLACK * other.abs();
    let total = |heading| table.rows().map(|row| value(row, heading)).sum::<f64>();
    let (totals, wanted) = (Vec::from_iter(periods.iter().map(total)), total(&column));
    (0..periods.len()).any(|start| {
        let mut sum = 0.0;
        let mut ends = (start..periods.len()).filter(|&end| {
            sum += totals[end];
            is_near(sum, wanted)
        });
        ends.next().is_some_and(|end| {
            let sum = |row| periods[start..=end].iter().map(|it| value(row, it)).sum();
            table.rows().all(|row| is_near(sum(row), value(row, &column)))
        })
    })
}
