//! Orders for cutting stock: tables, JSON, OptiCutter's CSV, and the benchmark texts.
//!
//! ```
//! use gomory_formats::Input;
//! use gomory_formats::cutstock::{Options, read};
//!
//! let input = Input::from_text("parts.csv", "length,quantity\n2' 6\",4\n23 1/2 in,3\n");
//! let order = read(&[input], &Options::default().set("stock", "8 ft")?)?;
//! assert_eq!(order.length(order.problem().stocks[0].length).to_string(), "96");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod details;
mod draft;
mod json;
mod length;
mod mill;
mod noun;
mod opticutter;
mod options;
mod order;
mod panel;
mod restock;
mod scale;
#[cfg(feature = "sheets")]
pub(crate) mod sheets;
mod summary;
mod tables;
mod text;
mod weight;

pub use details::Details;
pub use noun::{StockName, UnknownStockName};
pub use options::{OptionError, Options};
pub use order::{Objective, Order};
pub use restock::restock;
pub use weight::{WeightTotals, Weights};

use crate::{Input, ReadError};

/// Reads an order from one file, or from several that hold its tables.
pub fn read(inputs: &[Input], options: &Options) -> Result<Order, ReadError> {
    let Some(first) = inputs.first() else {
        return Err(ReadError::new("input", "there is no file"));
    };
    let mut draft = match inputs {
        [input] if input.is_json() => json::read(input)?,
        [input] if text::is_plain(input) => text::read(input, options.has_stock())?,
        _ => tables::read(inputs, options.has_stock())?,
    };
    options.apply(&mut draft, first);
    let order = scale::finish(draft, first)?;
    summary::say(&order, first);
    mill::say(&order, first);
    Ok(order)
}
