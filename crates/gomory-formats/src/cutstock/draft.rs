//! An order as it was written, before units are converted and numbers scaled.

use super::Details;
use super::length::{Length, Unit};
use super::mill::{Mill, Wanted};
use super::panel::Panel;
use super::restock::{Spot, Store};
use crate::{Decimal, ReadError, units};

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub(super) pieces: Vec<Entry>,
    pub(super) stocks: Vec<Entry>,
    pub(super) kerf: Length,
    pub(super) trim: (Length, Length),
    pub(super) min_offcut: Option<Length>,
    pub(super) max_pieces: Option<u64>,
    /// The percentage of each quantity that may be cut beyond it, unless its line says otherwise.
    pub(super) overrun: Decimal,
    /// The unit of lengths that state none.
    pub(super) unit: Option<Unit>,
    pub(super) by_length: bool,
    pub(super) mill: Mill,
    pub(super) stock_name: Option<super::StockName>,
    pub(super) store: Store,
    /// Whether the options give the stock, so that only the offcuts of the input count.
    pub(super) replaces_stock: bool,
    /// The headings of the entries' details.
    pub(super) piece_details: Details,
    pub(super) stock_details: Details,
    /// Further lengths that share the unit and the scale, such as the widths of panels.
    pub(super) sizes: Vec<Length>,
    /// The place of the first length without a unit, should that prove to be a fault.
    pub(super) first_bare: Option<ReadError>,
}

/// A line of pieces or of stock.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub(super) length: Length,
    /// `None` is one piece, one offcut, or stock without limit.
    pub(super) quantity: Option<u64>,
    pub(super) label: Option<String>,
    pub(super) material: Option<String>,
    pub(super) overrun: Option<Overrun>,
    pub(super) wanted: Option<Box<Wanted>>,
    pub(super) price: Option<Decimal>,
    /// The length that the price is for, if it is not that of a whole piece.
    pub(super) priced_per: Option<(Decimal, units::Unit)>,
    pub(super) is_offcut: bool,
    pub(super) spot: Option<Spot>,
    /// Its second side, in an order for sheets.
    pub(super) panel: Option<Box<Panel>>,
    pub(super) details: Vec<String>,
}

/// What may be cut beyond a quantity.
#[derive(Clone, Copy, Debug)]
pub(super) enum Overrun {
    Pieces(u64),
    Percent(Decimal),
}

impl Entry {
    pub(super) fn new(length: Length, quantity: Option<u64>) -> Self {
        Self { length, quantity, ..Self::default() }
    }

    pub(super) fn sheet(length: Length, width: Length) -> Self {
        Self {
            length,
            panel: Some(Box::new(Panel { width, ..Panel::default() })),
            ..Self::default()
        }
    }
}

impl Draft {
    /// Passes `length` on. If it has no unit, remembers where it stood: `place` makes an error there.
    pub(super) fn seen(
        &mut self,
        length: Length,
        place: impl FnOnce(String) -> ReadError,
    ) -> Length {
        if length.unit.is_none() && !length.value.is_zero() && self.first_bare.is_none() {
            let value = length.value;
            self.first_bare = Some(place(format!(
                "the length {value} has no unit, but others do: write its unit, or give `--unit` for all bare numbers"
            )));
        }
        length
    }
}
