//! A product's figures, which may stand in the table of products, beside its demands, or above the
//! tables.

use gomory_lotsize::{Labour, Product};

use super::fields::*;
use crate::ReadError;
use crate::error::shorten;
use crate::table::{Cell, Field, Row};
use crate::units::{Converter, Kind, Per, Quantity};

#[derive(Clone, Copy)]
pub(super) struct Figures<'a, 'b> {
    pub(super) name: Cell<'a>,
    pub(super) rows: &'b [Row<'a>],
    pub(super) settings: &'b [(&'static Field, Cell<'a>)],
}

/// Whether two cells give different figures.
pub(super) fn differ(one: Cell<'_>, other: Cell<'_>) -> bool {
    one.text() != other.text() && (one.decimal().is_err() || one.decimal() != other.decimal())
}

/// What lots are multiples of, given a lot multiple and the size of a batch that has no hours.
pub(super) fn one_multiple(
    multiple: Option<f64>,
    batch: Option<f64>,
) -> Result<Option<f64>, &'static str> {
    match multiple.zip(batch) {
        Some((one, other)) if one != other => {
            Err("a batch size without hours is a lot multiple, and the product has another")
        }
        _ => Ok(multiple.or(batch)),
    }
}

impl<'a> Figures<'a, '_> {
    /// The cells of a field in its rows that are not blank.
    pub(super) fn cells(&self, field: &Field) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.rows.iter().filter_map(|row| row.column(field)).filter(|it| !it.is_blank())
    }

    pub(super) fn setting(&self, field: &Field) -> Option<Cell<'a>> {
        self.settings.iter().find(|it| it.0.name() == field.name()).map(|it| it.1)
    }

    /// The figure on which its rows agree, or else the setting.
    pub(super) fn cell(&self, field: &Field) -> Result<Option<Cell<'a>>, ReadError> {
        let mut cells = self.cells(field);
        let Some(first) = cells.next() else { return Ok(self.setting(field)) };
        match cells.find(|&it| differ(it, first)) {
            Some(other) => Err(self.conflict(field, [other, first], "a product has one")),
            None => Ok(Some(first)),
        }
    }

    /// The error for two cells that give a field differently.
    pub(super) fn conflict(
        &self,
        field: &Field,
        [here, other]: [Cell<'a>; 2],
        rule: &str,
    ) -> ReadError {
        here.error(format!(
            "the {} of `{}` is `{}` here, and `{}` in another row: {rule}",
            field.name(),
            shorten(self.name.text()),
            shorten(here.text()),
            shorten(other.text())
        ))
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        self.rows.first().map_or(self.name.row(), |&row| row).error(cause)
    }

    /// A figure in the problem's units. Its own may be in the cell of the field `unit`.
    pub(super) fn amount(
        &self,
        quantity: Quantity,
        unit: Option<&Field>,
        units: &mut Converter<'a>,
    ) -> Result<Option<f64>, ReadError> {
        let unit = match unit {
            Some(field) => self.cell(field)?.or(self.cell(&TIME_UNIT)?).map_or("", Cell::text),
            None => "",
        };
        let read = |cell: Cell<'a>| units.amount_under(cell, cell.captions(), unit, quantity);
        self.cell(quantity.0)?.map(read).transpose()
    }

    pub(super) fn labour(&self, units: &mut Converter<'a>) -> Result<Labour, ReadError> {
        let times = [&SETUP_HOURS, &UNIT_HOURS, &SPEED, &BATCH_HOURS];
        if self.rows.iter().all(|row| times.iter().all(|field| row.column(field).is_none())) {
            return Err(self.error("products need a column `setup hours` or `unit hours`"));
        }
        let setup =
            self.amount(Quantity(&SETUP_HOURS, Kind::Time, &[Per::Lot]), Some(&SETUP_UNIT), units)?;
        let unit =
            self.amount(Quantity(&UNIT_HOURS, Kind::Time, &[Per::Goods]), Some(&RUN_UNIT), units)?;
        let batch =
            self.amount(Quantity(&BATCH_HOURS, Kind::Time, &[Per::Lot]), Some(&TIME_UNIT), units)?;
        let unit = match (unit, self.cell(&SPEED)?) {
            (None, Some(speed)) => units.hours_for_each(speed, &SPEED)?,
            _ => unit.unwrap_or(0.0),
        };
        let size =
            self.cell(&BATCH_SIZE)?.filter(|_| batch.is_some()).map(Cell::whole).transpose()?;
        super::labour(setup.unwrap_or(0.0), unit, size, batch).map_err(|cause| self.error(cause))
    }

    /// Gives a product its stock, the lots that it allows and its price for being late.
    pub(super) fn add_terms(
        &self,
        mut product: Product,
        units: &mut Converter<'a>,
    ) -> Result<Product, ReadError> {
        let mut goods = |of: &Figures<'a, '_>, field| {
            Ok::<_, ReadError>(
                of.amount(Quantity(field, Kind::Goods, &[]), None, units)?.filter(|&it| it > 0.0),
            )
        };
        product.opening_stock = goods(self, &OPENING)?.unwrap_or(0.0);
        product.safety_stock = goods(self, &SAFETY)?.unwrap_or(0.0);
        product.least_lot = goods(self, &LEAST_LOT)?.unwrap_or(0.0);
        // A size belongs to the hours in its row or, if only one is given, to those in any row.
        let is_timed = |row: &Row<'a>| row.column(&BATCH_HOURS).is_some_and(|it| !it.is_blank());
        let is_shared = self.cells(&BATCH_HOURS).any(|it| it.row().filled(&BATCH_SIZE).is_none());
        let untimed =
            Vec::from_iter(self.rows.iter().copied().filter(|row| !is_shared && !is_timed(row)));
        let is_batched = product.routes.is_empty() && product.labour.is_whole();
        let batch = if is_batched {
            None
        } else {
            goods(&Figures { rows: &untimed, ..*self }, &BATCH_SIZE)?
        };
        product.multiple =
            one_multiple(goods(self, &MULTIPLE)?, batch).map_err(|it| self.error(it))?;
        product.whole_units = self.cell(&WHOLE_UNITS)?.map_or(Ok(false), Cell::flag)?;
        let late = Quantity(&LATE_COST, Kind::Money, &[Per::Goods, Per::Period]);
        product.late_cost = self.amount(late, None, units)?.filter(|&it| it > 0.0);
        Ok(product)
    }
}
