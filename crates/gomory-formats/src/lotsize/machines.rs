//! Machines with their hours, and the routes that a product's rows make of them.

use gomory_lotsize::{Product, Route};

use super::Machines;
use super::demand::Demand;
use super::fields::*;
use super::figures::Figures;
use super::periods::{self, FIGURES, Figure, Period};
use crate::error::shorten;
use crate::table::{Book, Cell, Names, Row, Table, mentions, name_key, unread};
use crate::units::Converter;
use crate::{ReadError, limits};

/// The most machines, and the most routes that one product's operations may make.
const MOST_MACHINES: usize = 1000;
const MOST_ROUTES: usize = 256;
/// With one of these words, a heading that seems to name machines or operations measures them.
const MEASURES: &str =
    "h hr hrs hour min minutes machines maschinen maquinas resources operations steps";

/// The machines of a problem.
pub(super) struct Plant<'a> {
    roster: Names,
    /// Their names. There are none if all products share one that has no hours under its name.
    pub(super) names: Vec<String>,
    /// The periods of each machine in turn.
    pub(super) periods: Vec<Period<'a>>,
    meaning: Option<Machines>,
}

/// One operation on one machine, with the rows that give its figures.
#[derive(Clone)]
pub(super) struct Task<'a> {
    machine: usize,
    operation: String,
    pub(super) row: Row<'a>,
}

impl<'a> Plant<'a> {
    pub(super) fn read(
        book: &'a Book<'_>,
        demand: &Demand<'a>,
        meaning: Option<Machines>,
    ) -> Result<Self, ReadError> {
        SCHEMAS
            .iter()
            .flat_map(|it| book.all(it))
            .try_for_each(|table| check_headings(book, table))?;
        let mut plant =
            Self { roster: Names::new("machine"), names: Vec::new(), periods: Vec::new(), meaning };
        let base = &demand.periods[..];
        let by_period = book.find(&PERIODS).filter(|table| table.has(&MACHINE));
        for row in by_period.into_iter().flat_map(Table::rows) {
            let machine = plant.add(row.cell(&MACHINE), base)?;
            let t = Period::of(row)?.among(base);
            t.map_or(Ok(()), |t| plant.give(machine * base.len() + t, periods::figures(row)))?;
        }
        if let Some(table) = by_period.filter(|_| plant.names.len() > 1) {
            table.refuse_any(PRODUCT_MATTERS)?;
        }
        for table in book.all(&MACHINES).chain(book.all(&MACHINE_HOURS)) {
            let is_wide = !table.has(&REGULAR);
            let columns = if is_wide { period_columns(table, base)? } else { Vec::new() };
            table
                .other_columns()
                .filter(|it| columns.iter().all(|own| own.column() != it.column()))
                .try_for_each(|heading| {
                    table.refuse_if(heading, PERIOD_MATTERS)?;
                    table.refuse_if(heading, PRODUCT_MATTERS)
                })?;
            for row in table.rows() {
                let machine = plant.add(row.cell(&MACHINE), base)?;
                for t in 0..base.len() {
                    let mut figures = periods::figures(row);
                    if let Some(heading) = columns.get(t) {
                        figures[0] = Some((
                            row.at(heading.column()).called(REGULAR.name()),
                            [table.own_title(), ""],
                        ));
                    }
                    plant.give(machine * base.len() + t, figures)?;
                }
            }
        }
        let (has_hours, rows) =
            (plant.roster.len() > 0, demand.products.iter().flat_map(|it| &it.rows));
        for name in rows.filter_map(|row| row.filled(&MACHINE)).filter(|_| !has_hours) {
            plant.add(name, base)?;
        }
        if !has_hours && plant.names.len() < 2 {
            (plant.names, plant.periods) = (Vec::new(), base.to_vec());
        } else if book.setting(&REGULAR)?.is_none()
            && let Some(at) = plant.periods.iter().position(|it| it.figures[0].is_none())
        {
            let (machine, period) = (shorten(&plant.names[at / base.len()]), &plant.periods[at]);
            let cause = format!(
                "the machine `{machine}` has no regular hours in `{}`",
                shorten(&period.name)
            );
            return Err(period.cell.error(cause));
        }
        Ok(plant)
    }

    /// The number of a machine. A new one has the hours that the periods have for all.
    fn add(&mut self, name: Cell<'a>, base: &[Period<'a>]) -> Result<usize, ReadError> {
        let number = self.roster.intern(name)?;
        if number == self.names.len() {
            if number == MOST_MACHINES || self.periods.len() + base.len() > limits::CELLS {
                return Err(name.error("there are too many machines"));
            }
            self.names.push(name.text().to_owned());
            self.periods.extend_from_slice(base);
        }
        Ok(number)
    }

    fn give(&mut self, at: usize, figures: [Option<Figure<'a>>; 3]) -> Result<(), ReadError> {
        let period = &mut self.periods[at];
        for (kind, figure) in figures.into_iter().enumerate().filter_map(|it| Some((it.0, it.1?))) {
            if let Some((other, _)) = period.figures[kind].replace(figure) {
                return Err(figure.0.error(format!(
                    "line {} has already given the {} of `{}`: give it once for each machine and period",
                    other.row().line(),
                    FIGURES[kind].0.name(),
                    shorten(&period.name)
                )));
            }
        }
        Ok(())
    }

    /// The tasks of each of a product's routes. There are none if its rows name no machine.
    pub(super) fn routes(&self, figures: Figures<'a, '_>) -> Result<Vec<Vec<Task<'a>>>, ReadError> {
        let (product, mut tasks) = (shorten(figures.name.text()), Vec::<Task<'a>>::new());
        for &row in figures.rows.iter().filter(|row| row.filled(&MACHINE).is_some()) {
            let machine = self.roster.get(row.cell(&MACHINE))?;
            let task = Task { machine, operation: name_key(row.cell(&OPERATION).text()), row };
            let is_demand = row.column(&PERIOD).is_some();
            match tasks
                .iter()
                .find(|it| it.machine == machine && (is_demand || it.operation == task.operation))
            {
                Some(_) if is_demand => {}
                Some(other) => {
                    let line = other.row.line();
                    return Err(row.error(format!(
                        "`{product}` is already listed for this machine on line {line}"
                    )));
                }
                None if is_demand && !tasks.is_empty() => {
                    let cause =
                        "has demand on several machines: list its machines in a table of routings";
                    return Err(row.error(format!("`{product}` {cause}")));
                }
                None if tasks.len() == MOST_MACHINES => {
                    return Err(row.error("there are too many operations"));
                }
                None => tasks.push(task),
            }
        }
        let is_numbered = tasks.iter().all(|task| !task.operation.is_empty());
        let stages: Vec<Vec<Task<'a>>> = match self.meaning {
            _ if tasks.is_empty() => return Ok(Vec::new()),
            Some(_) if is_numbered => {
                return Err(tasks[0]
                    .row
                    .error("`--machines` cannot be combined with a column of operations"));
            }
            Some(Machines::Each) => tasks.into_iter().map(|task| vec![task]).collect(),
            Some(Machines::Either) => vec![tasks],
            None if is_numbered || tasks.len() == 1 => {
                let mut stages = Vec::<Vec<Task<'a>>>::new();
                for task in tasks {
                    match stages.iter_mut().find(|stage| stage[0].operation == task.operation) {
                        Some(stage) => stage.push(task),
                        None => stages.push(vec![task]),
                    }
                }
                stages
            }
            None => {
                return Err(tasks[1].row.error(format!(
                    "`{product}` has rows for several machines: give `--machines either` if any one of them can \
                     make a lot, or `--machines each` if a lot needs them all, or number each row's `operation`"
                )));
            }
        };
        if stages.iter().fold(1, |count: usize, stage| count.saturating_mul(stage.len()))
            > MOST_ROUTES
        {
            return Err(figures.error(format!(
                "`{product}` has more than {MOST_ROUTES} ways through its machines"
            )));
        }
        Ok(stages.iter().fold(vec![Vec::new()], |routes, stage| {
            let longer =
                |route: &Vec<Task<'a>>, task| [&route[..], std::slice::from_ref(task)].concat();
            routes
                .iter()
                .flat_map(|route| stage.iter().map(move |task| longer(route, task)))
                .collect()
        }))
    }

    /// A product with its demand and its hours.
    pub(super) fn product(
        &self,
        figures: Figures<'a, '_>,
        demand: Vec<f64>,
        units: &mut Converter<'a>,
    ) -> Result<Product, ReadError> {
        check_machines(figures)?;
        let tasks = self.routes(figures)?;
        let count = tasks.iter().map(Vec::len).sum::<usize>();
        if count <= 1 && self.names.len() <= 1 {
            return Ok(Product::new(demand, figures.labour(units)?));
        } else if count == 0 {
            let product = shorten(figures.name.text());
            return Err(figures
                .error(format!("there are several machines, and `{product}` has no `machine`")));
        }
        let common =
            figures.rows.iter().copied().filter(|row| count == 1 || row.filled(&MACHINE).is_none());
        let mut routes = Vec::new();
        for tasks in &tasks {
            let mut labour = |task: &Task<'a>| {
                let rows = Vec::from_iter([task.row].into_iter().chain(common.clone()));
                Figures { rows: &rows, ..figures }.labour(units)
            };
            let mut route = Route::on(tasks[0].machine, labour(&tasks[0])?);
            for task in &tasks[1..] {
                route = route.then(task.machine, labour(task)?);
            }
            routes.push(route);
        }
        Ok(Product::routed(demand, routes))
    }
}

/// Refuses an operation without a machine, if its product has other rows of routings.
fn check_machines(figures: Figures<'_, '_>) -> Result<(), ReadError> {
    let is_routing =
        |row: &Row<'_>| row.column(&MACHINE).is_some() && row.column(&PERIOD).is_none();
    let rows = Vec::from_iter(figures.rows.iter().copied().filter(|row| is_routing(row)));
    let has_machine = rows.iter().any(|row| row.filled(&MACHINE).is_some());
    for row in rows.iter().filter(|row| rows.len() > 1 && row.filled(&MACHINE).is_none()) {
        let times = [&SETUP_HOURS, &UNIT_HOURS, &SPEED, &BATCH_HOURS];
        let has_hours = times.iter().any(|field| row.filled(field).is_some());
        if row.filled(&OPERATION).is_some() || (has_machine && has_hours) {
            let product = shorten(figures.name.text());
            return Err(row.error(format!("this operation of `{product}` needs a `machine`")));
        }
    }
    Ok(())
}

/// The heading of each period in a table that has a column for each.
pub(super) fn period_columns<'a>(
    table: Table<'a>,
    periods: &[Period<'a>],
) -> Result<Vec<Cell<'a>>, ReadError> {
    let headings = table.other_columns().take(periods::MOST_NAMES + 1);
    let columns = Vec::from_iter(headings.map(|it| Period::named(it, it.text())));
    periods::check(&columns)?;
    let find = |period: &Period<'a>| {
        let lacking = || {
            table.error(format!(
                "this table has no column for the period `{}`",
                shorten(&period.name)
            ))
        };
        let heading = columns[period.among(&columns).ok_or_else(lacking)?].cell;
        table.take(heading, "period");
        Ok(heading)
    };
    periods.iter().map(find).collect()
}

fn check_headings(book: &Book<'_>, table: Table<'_>) -> Result<(), ReadError> {
    let is_measure = |field| {
        table.heading(field).filter(|&it| {
            mentions(it.text(), MEASURES) && table.has_numbers(it) && !book.is_told_as(field, it)
        })
    };
    is_measure(&MACHINE).or(is_measure(&OPERATION)).map_or(Ok(()), |heading| Err(unread(heading)))
}
