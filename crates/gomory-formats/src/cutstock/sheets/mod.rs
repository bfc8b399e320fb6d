//! An order for sheets is a cut list whose rows have a second side, and is read as one.

mod bands;
mod grain;
mod opticutter;
mod options;
mod order;
mod scale;
mod summary;

use std::collections::BTreeMap;

use gomory_sheets::{Plan, Sheet};

pub use self::options::Options;
pub use self::order::{Batch, Objective, Order, Panel};
use super::restock::Changes;
use crate::{Decimal, Input, ReadError};

/// Reads an order from one file, or from several that hold its tables.
pub fn read(inputs: &[Input], options: &Options) -> Result<Order, ReadError> {
    let first = inputs.first().ok_or_else(|| ReadError::new("input", "there is no file"))?;
    let (mut draft, mut rules) = match opticutter::read(inputs)? {
        Some(order) => order,
        None => super::tables::panels::read(inputs, options.has_sheets())?,
    };
    options.apply(&mut draft, &mut rules, first);
    let order = scale::finish(draft, &rules, first)?;
    summary::say(&order, first);
    Ok(order)
}

/// The file `inputs[which]` once `plans`, one for each batch, are cut: quantities are lowered, and
/// new offcuts get rows. It works as [`cutstock::restock`](crate::cutstock::restock) does.
///
/// # Errors
/// If the file has no table of stock, or cannot be made to hold just the stock that is left.
pub fn restock(
    (inputs, options): (&[Input], &Options),
    (order, plans): (&Order, &[Plan]),
    which: usize,
    bytes: &[u8],
) -> Result<Vec<u8>, ReadError> {
    let (mut changes, mut left) = (Changes::default(), stock(order));
    for (batch, plan) in order.batches().iter().zip(plans) {
        for layout in plan.layouts() {
            let at = batch.sheets[layout.sheet];
            let (grain, quantity) = (order.grain_of(at), &mut left[at].0.quantity);
            changes.used.push((at, layout.count));
            // Stock that has no row, being that of a flag or a setting, is not lowered.
            if order.list.store.spots[at].is_some() {
                *quantity = quantity.map(|it| it.saturating_sub(layout.count));
            }
            for rect in layout.leftovers.iter().filter(|it| it.is_kept).map(|it| it.rect) {
                let offcut = (batch.material.as_ref(), rect.length, Some(rect.width), grain);
                *changes.kept.entry(offcut).or_default() += layout.count;
                left.push((Sheet::offcut(rect.length, rect.width, layout.count), grain));
            }
        }
    }
    let read_again = |inputs: &[Input]| {
        let again = read(inputs, options)?;
        let is_same = shapes(&again, &stock(&again)) == shapes(order, &left);
        Ok(is_same.then_some(again.list))
    };
    changes.book(order.list(), (inputs, &read_again), which, bytes)
}

/// A sheet with its stated grain.
type Grained = (Sheet, Option<&'static str>);

/// A sheet's sides and trims, and its stated grain.
type Shape = ([Decimal; 6], Option<&'static str>);

fn stock(order: &Order) -> Vec<Grained> {
    order.sheets().iter().enumerate().map(|(at, &sheet)| (sheet, order.grain_of(at))).collect()
}

/// How many sheets there are of each shape, counting one for a row without limit.
fn shapes(order: &Order, sheets: &[Grained]) -> BTreeMap<Shape, u128> {
    let mut shapes = BTreeMap::new();
    for (sheet, grain) in sheets.iter().filter(|it| it.0.quantity != Some(0)) {
        let trim = sheet.trim.unwrap_or_default();
        let sizes = [sheet.length, sheet.width, trim.left, trim.right, trim.bottom, trim.top];
        let shape = (sizes.map(|it| order.list().length(it)), *grain);
        *shapes.entry(shape).or_default() += u128::from(sheet.quantity.unwrap_or(1));
    }
    shapes
}
