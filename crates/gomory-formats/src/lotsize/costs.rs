//! Set-up, production and holding costs, which may differ by period or by machine.

use gomory_lotsize::{Costs, Product};
use rustc_hash::FxHashMap;

use super::demand::Demand;
use super::fields::*;
use super::figures::{Figures, differ};
use super::machines::{Plant, period_columns};
use super::periods::{Figure, Period, is_percent};
use crate::ReadError;
use crate::error::shorten;
use crate::table::{Book, Field, Names, Table, counted, flag};
use crate::units::{Converter, Dimension, Kind, Measure, Per, Quantity};

/// The kinds of cost, in the order of [`Costs::new`].
const KINDS: [Quantity; 3] = [
    Quantity(&SETUP_COST, Kind::Money, &[Per::Lot]),
    Quantity(&PRODUCTION_COST, Kind::Money, &[Per::Goods]),
    Quantity(&HOLDING_COST, Kind::Money, &[Per::Goods, Per::Period]),
];
const PRODUCTION: usize = 1;
const HOLDING: usize = 2;

/// Gives a product the costs of each period, as constants if they do not differ.
pub(super) fn with_costs(product: Product, costs: Vec<Costs>) -> Product {
    match costs[..] {
        [first, ..] if costs.iter().all(|it| *it == first) => {
            product.setup_cost(first.setup).unit_cost(first.unit).holding_cost(first.holding)
        }
        _ => product.costs_by_period(costs),
    }
}

/// The costs that the tables give by period.
pub(super) struct Calendar<'a> {
    /// For a kind and a product, or all products, the figure of each period.
    given: FxHashMap<(usize, Option<usize>), Vec<Option<Figure<'a>>>>,
}

impl<'a> Calendar<'a> {
    pub(super) fn read(book: &'a Book<'_>, demand: &Demand<'a>) -> Result<Self, ReadError> {
        check_values(book, demand)?;
        let mut calendar = Self { given: FxHashMap::default() };
        let has_costs = |table: &Table<'_>| KINDS.iter().any(|kind| table.has(kind.0));
        let lists = Vec::from_iter(book.all(&PERIODS).chain(book.all(&COSTS[0])).filter(has_costs));
        let grids =
            COST_GRIDS.iter().enumerate().filter_map(|(kind, it)| Some((kind, book.find(it)?)));
        let (mut names, periods, mut beyond) = (Names::new("product"), &demand.periods[..], 0);
        for needs in
            demand.products.iter().filter(|_| !lists.is_empty() || grids.clone().count() > 0)
        {
            names.intern(needs.name)?;
        }
        for table in lists {
            if !table.has(&REGULAR) {
                table.refuse_any(PERIOD_MATTERS)?;
                table.refuse_any(PRODUCT_MATTERS)?;
                table.refuse_varying(SEPARATE)?;
            }
            let mut filled = FxHashMap::default();
            for row in table.rows() {
                let (period, product) =
                    (Period::of(row)?, row.filled(&PRODUCT).map(|it| names.get(it)).transpose()?);
                let Some(t) = period.among(periods) else {
                    if period.label.is_none() && !table.has(&REGULAR) {
                        return Err(
                            row.error(format!("there is no period `{}`", shorten(&period.name)))
                        );
                    }
                    beyond += usize::from(!table.has(&REGULAR));
                    continue;
                };
                let own = KINDS.map(|kind| row.filled(kind.0).is_some());
                if table.has(&MACHINE) && filled.insert(t, own).is_some_and(|other| other != own) {
                    return Err(row.error(
                        "a period's costs hold for all its machines: give each the same, or put a \
                         machine's costs in the routings",
                    ));
                }
                for (kind, cell) in
                    KINDS.iter().enumerate().filter_map(|(at, it)| Some((at, row.filled(it.0)?)))
                {
                    calendar.give((kind, product), (t, periods), (cell, cell.captions()))?;
                }
            }
        }
        for (kind, table) in grids {
            let columns = period_columns(table, periods)?;
            for row in table.rows() {
                let product = names.get(row.cell(&PRODUCT))?;
                let cells =
                    columns.iter().map(|it| row.at(it.column()).called(KINDS[kind].0.name()));
                for (t, cell) in cells.enumerate().filter(|it| !it.1.is_empty()) {
                    calendar.give(
                        (kind, Some(product)),
                        (t, periods),
                        (cell, [table.own_title(), ""]),
                    )?;
                }
            }
        }
        if beyond > 0 {
            book.leave_out(format!(
                "{} of costs outside the plan's periods",
                counted(beyond, "row")
            ));
        }
        Ok(calendar)
    }

    fn give(
        &mut self,
        key: (usize, Option<usize>),
        (t, periods): (usize, &[Period<'a>]),
        figure: Figure<'a>,
    ) -> Result<(), ReadError> {
        let figures = self.given.entry(key).or_insert_with(|| vec![None; periods.len()]);
        put(figures, key.0, (t, periods), figure)
    }

    /// Gives the product of this number its costs.
    pub(super) fn add_costs(
        &self,
        mut product: Product,
        (number, figures): (usize, Figures<'a, '_>),
        (plant, periods): (&Plant<'a>, &[Period<'a>]),
        units: &mut Converter<'a>,
    ) -> Result<Product, ReadError> {
        let tasks = if product.routes.is_empty() { Vec::new() } else { plant.routes(figures)? };
        let mut costs = [const { Vec::new() }; 3];
        for (kind, costs) in costs.iter_mut().enumerate() {
            let field = KINDS[kind].0;
            let mut read = |figure| amount(figure, kind, figures, units);
            let mut cells = figures.cells(field);
            let first = cells.next();
            let varies = first.is_some_and(|first| cells.any(|it| differ(it, first)));
            let [mut own, shared] =
                [Some(number), None].map(|it| self.given.get(&(kind, it)).cloned());
            let on_tasks = || {
                tasks
                    .iter()
                    .flatten()
                    .map(|task| task.row.column(field).filter(|it| !it.is_blank()))
            };
            let is_routed = kind != HOLDING
                && on_tasks().any(|it| it.is_some())
                && (varies
                    || on_tasks().any(|it| it.is_none())
                    || tasks.iter().any(|it| it.len() > 1))
                && figures.cells(field).all(|it| {
                    it.row().filled(&MACHINE).is_some() && it.row().column(&PERIOD).is_none()
                });
            if is_routed {
                if own.is_some() || shared.is_some() {
                    return Err(both(figures, field, "by machine and by period"));
                }
                for (route, tasks) in product.routes.iter_mut().zip(&tasks) {
                    let cells = tasks
                        .iter()
                        .filter_map(|it| it.row.filled(field).or(figures.setting(field)));
                    let sum = cells.map(|it| read((it, it.captions()))).sum::<Result<f64, _>>()?;
                    *(if kind == PRODUCTION {
                        &mut route.unit_cost
                    } else {
                        &mut route.setup_cost
                    }) = sum.abs();
                }
                *costs = vec![0.0; periods.len()];
                continue;
            }
            let is_dated =
                varies && figures.cells(field).all(|it| it.row().column(&PERIOD).is_some());
            for cell in figures.cells(field).filter(|_| is_dated) {
                let t = Period::of(cell.row())?
                    .among(periods)
                    .ok_or_else(|| cell.error("the period is not in the plan"))?;
                put(
                    own.get_or_insert_with(|| vec![None; periods.len()]),
                    kind,
                    (t, periods),
                    (cell, cell.captions()),
                )?;
            }
            if shared.is_some() && first.is_some() && !is_dated {
                return Err(both(figures, field, "for the product and for the periods"));
            }
            let constant = if is_dated { figures.setting(field) } else { figures.cell(field)? };
            let constant = constant.map(|cell| read((cell, cell.captions()))).transpose()?;
            if own.is_none() && shared.is_none() {
                *costs = vec![constant.unwrap_or(0.0); periods.len()];
                continue;
            }
            for (t, period) in periods.iter().enumerate() {
                let figure = own.iter().chain(&shared).find_map(|figures| figures[t]);
                let lacking = || {
                    let [product, period] = [figures.name.text(), &period.name].map(shorten);
                    figures.error(format!(
                        "`{product}` has a {} in other periods, but none in `{period}`",
                        field.name()
                    ))
                };
                costs.push(figure.map(&mut read).transpose()?.or(constant).ok_or_else(lacking)?);
            }
        }
        let costs = (0..periods.len())
            .map(|t| Costs::new(costs[0][t], costs[PRODUCTION][t], costs[HOLDING][t]));
        Ok(with_costs(product, costs.collect()))
    }
}

/// Refuses a `unit cost` that differs among a product's rows, as it may be a value or a cost.
fn check_values(book: &Book<'_>, demand: &Demand<'_>) -> Result<(), ReadError> {
    let tables = SCHEMAS.iter().flat_map(|it| book.all(it));
    if tables.filter_map(|table| table.heading(&VALUE)).any(|it| book.is_told_as(&VALUE, it)) {
        return Ok(());
    }
    for needs in &demand.products {
        let mut cells = needs.rows.iter().filter_map(|row| row.filled(&VALUE));
        let Some(first) = cells.next() else { continue };
        let heading = first.captions()[0];
        if let Some(other) = cells.find(|&it| differ(it, first))
            && UNIT_COST.is_named(heading)
            && needs.rows.iter().all(|row| row.filled(&PRODUCTION_COST).is_none())
        {
            return Err(other.error(format!(
                "`{}` differs among the rows of `{}`: give {} to pay it for each unit made, or {} to pass it over",
                shorten(heading),
                shorten(needs.name.text()),
                flag("column", &format!("production cost={heading}")),
                flag("ignore", heading)
            )));
        }
    }
    Ok(())
}

/// Gives period `t` a figure, unless it has another.
fn put<'a>(
    figures: &mut [Option<Figure<'a>>],
    kind: usize,
    (t, periods): (usize, &[Period<'a>]),
    figure: Figure<'a>,
) -> Result<(), ReadError> {
    match figures[t].replace(figure).filter(|other| differ(other.0, figure.0)) {
        Some((other, _)) => Err(figure.0.error(format!(
            "line {} has another {} for the period `{}`",
            other.row().line(),
            KINDS[kind].0.name(),
            shorten(&periods[t].name)
        ))),
        None => Ok(()),
    }
}

fn both(figures: Figures<'_, '_>, field: &Field, ways: &str) -> ReadError {
    let (field, product) = (field.name(), shorten(figures.name.text()));
    figures.error(format!(
        "the {field} of `{product}` is given both {ways}: keep one, or give a table with `product`, `period` and `{field}`"
    ))
}

/// A cost in the problem's units. That of holding may be a share of the product's value.
fn amount<'a>(
    (cell, captions): Figure<'a>,
    kind: usize,
    figures: Figures<'a, '_>,
    units: &mut Converter<'a>,
) -> Result<f64, ReadError> {
    if cell.is_blank() {
        return Ok(0.0);
    } else if kind != HOLDING || !is_percent((cell, captions)) {
        return units.amount_under(cell, captions, "", KINDS[kind]);
    }
    if [Measure::stated(cell), Measure::under(captions)]
        .iter()
        .all(|it| it.per(Dimension::Calendar).is_none())
    {
        let cause =
            "say in the heading for how long this percentage is, as in `holding cost (% per year)`";
        return Err(cell.error(cause));
    }
    let rate = units.amount_under(
        cell,
        captions,
        "",
        Quantity(&HOLDING_COST, Kind::Share, KINDS[kind].2),
    )?;
    let value = figures.amount(Quantity(&VALUE, Kind::Money, &[Per::Goods]), None, units)?;
    let cause =
        "a holding cost in percent needs the value of a unit: give `--column 'unit value=HEADING'`";
    Ok(rate * value.ok_or_else(|| cell.error(cause))?)
}
