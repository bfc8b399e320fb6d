//! An order for sheets is a cut list whose rows have a second side, and is read as one.

mod opticutter;
mod options;
mod order;
mod scale;
mod summary;

use gomory_sheets::Plan;

pub use self::options::Options;
pub use self::order::{Batch, Objective, Order, Panel};
use super::restock::Changes;
use crate::{Input, ReadError};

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
    let mut changes = Changes::default();
    for (batch, plan) in order.batches().iter().zip(plans) {
        for layout in plan.layouts() {
            changes.used.push((batch.sheets[layout.sheet], layout.count));
            for rect in layout.leftovers.iter().filter(|it| it.is_kept).map(|it| it.rect) {
                let offcut = (batch.material.as_ref(), rect.length, Some(rect.width));
                *changes.kept.entry(offcut).or_default() += layout.count;
            }
        }
    }
    let read_again = |inputs: &[Input]| Ok(read(inputs, options)?.list);
    changes.book(order.list(), (inputs, &read_again), which, bytes)
}
