//! Tables of demands, of products and of periods.

use super::calendar::Label;
use super::costs::Calendar;
use super::demand::{Demand, Needs};
use super::fields::*;
use super::figures::Figures;
use super::machines::Plant;
use super::{Instance, Machines, periods};
use crate::decimal::Rounding;
use crate::error::shorten;
use crate::table::{Book, Cell, MATRIX, Matrix, Names, Table, counted, unread};
use crate::units::{Converter, Dimension, Measure, Unit};
use crate::{Input, ReadError, limits};

pub(super) fn read(inputs: &[Input], machines: Option<Machines>) -> Result<Instance, ReadError> {
    let book = Book::read(inputs, &SCHEMAS, &[&HOURS_SETTINGS[..], &PRODUCT_SETTINGS].concat())?;
    let mut units = Converter::new(&book);
    let (mut demand, products) = demand(&book, &mut units)?;
    units.set_period(demand.span);
    join(&mut demand, &products)?;
    if machines.is_some()
        && demand.products.iter().flat_map(|it| &it.rows).all(|row| row.filled(&MACHINE).is_none())
    {
        return Err(inputs[0].error("`--machines` needs products with a `machine`"));
    }

    let mut settings = Vec::new();
    for field in PRODUCT_SETTINGS.into_iter().chain([&OVERTIME_COST]) {
        settings.extend(book.setting(field)?.map(|cell| (field, cell)));
    }
    let rows = demand.products.iter().take(1).flat_map(|needs| needs.rows.iter().take(2));
    let costs = rows.flat_map(|row| [row.column(&SETUP_COST), row.column(&HOLDING_COST)]).flatten();
    let costs =
        costs.chain(settings.iter().filter(|it| it.0.name().ends_with("cost")).map(|it| it.1));
    units.count_money_as(costs.map(Measure::stated).chain(periods::money(&demand.periods)));

    let total: f64 = demand.products.iter().flat_map(|needs| &needs.amounts).sum();
    let (first, last) = (&demand.periods[0].name, &demand.periods[demand.periods.len() - 1].name);
    let span = demand.span.map_or("period", Unit::symbol);
    book.say(
        "Demand",
        format!(
            "{} in all, of {} in {} from {} to {}",
            units.goods(total),
            counted(demand.products.len(), "product"),
            counted(demand.periods.len(), span),
            shorten(first),
            shorten(last)
        ),
    );
    let plant = Plant::read(&book, &demand, machines)?;
    let calendar = Calendar::read(&book, &demand)?;
    let mut problem = periods::problem(&book, (&plant.periods, &plant.names), &mut units)?;
    for (number, needs) in demand.products.into_iter().enumerate() {
        let (name, own) = (needs.name, needs.rows.first().copied());
        let figures = Figures { rows: &needs.rows, settings: &settings, name };
        let product = plant.product(figures, needs.amounts, &mut units)?;
        let product = figures.add_terms(product, &mut units)?;
        let product = calendar.add_costs(
            product,
            (number, figures),
            (&plant, &demand.periods),
            &mut units,
        )?;
        let blame = |error| own.map_or_else(|| name.error(&error), |row| row.error(&error));
        problem.add(product.named(name.text())).map_err(blame)?;
    }
    let rounding = Rounding::of(units.finish()?, false);
    book.check_wording()?;
    book.finish()?;
    Ok(Instance {
        problem,
        periods: demand.periods.into_iter().map(|it| it.name).collect(),
        rounding,
    })
}

/// Gives each product its rows in the tables of products and of routings.
fn join<'a>(demand: &mut Demand<'a>, tables: &[Table<'a>]) -> Result<(), ReadError> {
    let (mut names, mut listed) = (Names::new("product"), Vec::new());
    for (at, table) in tables.iter().enumerate() {
        for row in table.rows() {
            let number = match row.cell(&PRODUCT) {
                name if at > 0 => names.get(name)?,
                name if table.has(&MACHINE) => names.intern(name)?,
                name => names.define(name)?,
            };
            listed.resize(names.len(), Vec::new());
            listed[number].push(row);
        }
    }
    if listed.len().saturating_mul(demand.periods.len()) > limits::CELLS {
        let cause = format!("products times periods is above {}", limits::CELLS);
        return Err(demand.periods[0].cell.error(cause));
    }
    for needs in demand.products.iter_mut().filter(|_| names.len() > 0) {
        needs.rows.splice(..0, std::mem::take(&mut listed[names.get(needs.name)?]));
    }
    // A product without demand may still have stock to hold, or a safety stock to make.
    for rows in listed.into_iter().filter(|rows| !rows.is_empty()) {
        let amounts = vec![0.0; demand.periods.len()];
        demand.products.push(Needs { name: rows[0].cell(&PRODUCT), rows, amounts });
    }
    Ok(())
}

/// The demand in whichever form it has, and the tables of products and routings besides.
fn demand<'a>(
    book: &'a Book<'_>,
    units: &mut Converter<'a>,
) -> Result<(Demand<'a>, Vec<Table<'a>>), ReadError> {
    let mut listed =
        book.find(&PERIODS).map(|_| periods::listed(book, book.table(&PERIODS)?)).transpose()?;
    let mut grid = None;
    for matrix in book.all(&MATRIX).map(Matrix) {
        let is_hours = periods::has_hours(matrix) && listed.is_none();
        if is_hours {
            listed = Some(periods::across(matrix)?);
        } else if grid.replace(matrix).is_some() {
            return Err(stray(matrix.0));
        }
    }
    let listed = listed.unwrap_or_default();
    periods::check(&listed)?;
    let mut products = Vec::from_iter(book.all(&PRODUCTS).chain(book.all(&ROUTINGS)));
    let mut forms =
        [&DEMAND, &DEMAND_LINES, &NAMED_DEMAND].into_iter().filter(|it| book.find(it).is_some());
    let mut form = forms.next();
    if form.is_none() && grid.is_none() && !products.is_empty() {
        form = Some(if book.find(&PRODUCTS).is_some() { &PRODUCTS } else { &ROUTINGS });
        products.remove(0);
    }
    if let Some(second) =
        forms.next().and_then(|it| book.find(it)).or(form.and(grid).map(|it| it.0))
    {
        return Err(stray(second));
    }
    let demand = match (form, grid) {
        (None, Some(matrix))
            if matrix.down().all(|it| Label::of(it.text()).is_some())
                && !matrix
                    .across()
                    .any(|it| Label::of(it.text()).is_some_and(|it| it.series.is_empty())) =>
        {
            Demand::tall(book, matrix, listed, units)?
        }
        (None, Some(matrix)) => {
            Demand::wide(book, matrix.0, |row| row.at(0).called("product"), listed, units)?
        }
        _ => {
            let table = book.table(form.unwrap_or(&DEMAND))?;
            table.refuse_varying(SEPARATE)?;
            match table.has(&PERIOD) {
                true => Demand::long(book, table, listed, units)?,
                false => Demand::wide(book, table, |row| row.cell(&PRODUCT), listed, units)?,
            }
        }
    };
    for &table in &products {
        table.refuse_any(PRODUCT_MATTERS)?;
        table.refuse_varying(SEPARATE)?;
        let rate = if table.has(&SPEED) { &SPEED } else { &UNIT_HOURS };
        let mut wanted = vec![&SETUP_HOURS, rate, &SETUP_COST, &HOLDING_COST];
        wanted.retain(|field| products.iter().all(|other| !other.has(field)));
        table.refuse_doubtful(book, &wanted)?;
        let is_time = |&heading: &Cell<'a>| {
            table.below(heading).any(|it| {
                Unit::named(it.text())
                    .is_some_and(|it| it.dimension() == Dimension::Time && it != Unit::HOUR)
            })
        };
        let doubt = table.other_columns().find(is_time);
        doubt.map_or(Ok(()), |heading| Err(unread(heading)))?;
    }
    Ok((demand, products))
}

fn stray(table: Table<'_>) -> ReadError {
    table.error("this header begins a second table of demands: join the two, or say in a title or the sheet's name what it holds")
}
