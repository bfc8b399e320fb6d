//! Books a plan in the file that its stock was read from.

use std::collections::BTreeMap;

use gomory_cutstock::{Plan, Stock};

use super::length::Unit;
use super::{Options, Order, read};
use crate::patch::{self, Cells, Patch, Refusal, Value};
use crate::table::{Cell, Field, Row, Table, name_key};
use crate::{Decimal, Input, ReadError};

/// A table of stock or of offcuts: where it lies, and which column is which.
#[derive(Clone, Debug)]
pub(super) struct Shelf {
    /// The position of its input.
    source: usize,
    patch: Patch,
    header: usize,
    /// The first column that is free for a new heading, unless another table stands there.
    free: Option<usize>,
    length: Side,
    width: Option<Side>,
    quantity: Option<usize>,
    offcut: Option<usize>,
    grain: Option<usize>,
    /// The columns of material, each with the key of its heading.
    materials: Vec<(usize, String)>,
    holds_offcuts: bool,
}

/// The column of a size, and the unit that its heading states.
type Side = (usize, Option<Unit>);

/// The row of one stock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Spot {
    shelf: usize,
    line: usize,
    /// Its filled cells of material, each after the key of its heading.
    material: Vec<(String, String)>,
}

/// Where the stock of an order was read.
#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    pub(super) shelves: Vec<Shelf>,
    /// One for each stock, of which those of flags and settings have none.
    pub(super) spots: Vec<Option<Spot>>,
    /// The unit of lengths that state none.
    pub(super) bare_unit: Option<Unit>,
}

impl Store {
    /// Records a table with its columns of length, width, quantity, offcut, grain and material.
    pub(super) fn add<'a>(
        &mut self,
        table: Table<'a>,
        fields: [&Field; 5],
        materials: impl Iterator<Item = Cell<'a>>,
        holds_offcuts: bool,
    ) {
        let [length, width, quantity, offcut, grain] = fields.map(|field| table.heading(field));
        let side = |heading: Cell<'_>| {
            let captions = table.rows().next().map(|row| row.at(heading.column()).captions());
            let mut captions = captions.into_iter().flatten().chain([heading.text()]);
            (heading.column(), captions.find_map(Unit::of_caption))
        };
        let (length, width) = (length.map_or((0, None), side), width.map(side));
        let [quantity, offcut, grain] = [quantity, offcut, grain].map(|it| it.map(Cell::column));
        let (source, patch, header, free) = table.location();
        let materials = materials.map(|it| (it.column(), name_key(it.text()))).collect();
        let shelf = Shelf {
            source,
            patch,
            header,
            free,
            length,
            width,
            quantity,
            offcut,
            grain,
            materials,
            holds_offcuts,
        };
        self.shelves.push(shelf);
    }

    /// A row of the table that was added last.
    pub(super) fn spot(&self, row: Row<'_>) -> Option<Spot> {
        let cells =
            self.shelves.last()?.materials.iter().map(|(at, key)| (key, row.at(*at).text()));
        let material =
            cells.filter(|it| !it.1.is_empty()).map(|(key, text)| (key.clone(), text.to_owned()));
        Some(Spot { shelf: self.shelves.len() - 1, line: row.line(), material: material.collect() })
    }
}

/// The file `inputs[which]` once `plan` is cut: quantities are lowered, and new offcuts get rows.
///
/// `bytes` are that file's, in CSV or xlsx, and `order` was [`read`] from `inputs` with `options`.
/// Everything else in the file stays as it is. The result is read again before it is returned.
///
/// # Errors
/// If the file has no table of stock, or cannot be made to hold just the stock that is left.
pub fn restock(
    (inputs, options): (&[Input], &Options),
    (order, plan): (&Order, &Plan),
    which: usize,
    bytes: &[u8],
) -> Result<Vec<u8>, ReadError> {
    let mut changes = Changes::default();
    for layout in plan.layouts() {
        changes.used.push((layout.stock, layout.count.ceil() as u64));
        let first = layout.runs.first().map(|run| &order.problem.pieces[run.piece]);
        if layout.keeps_offcut {
            let offcut =
                (first.and_then(|piece| piece.material.as_ref()), layout.leftover, None, None);
            *changes.kept.entry(offcut).or_default() += layout.count as u64;
        }
    }
    changes.book(order, (inputs, &|inputs| read(inputs, options).map(Some)), which, bytes)
}

/// The number of new offcuts of each material, length, width and grain.
type Kept<'a> = BTreeMap<(Option<&'a String>, u64, Option<u64>, Option<&'a str>), u64>;

/// How the inputs of an order are read again. `None` if they are already seen to mean another.
type Read<'a> = &'a dyn Fn(&[Input]) -> Result<Option<Order>, ReadError>;

/// What a plan does to the stock.
#[derive(Default)]
pub(super) struct Changes<'a> {
    /// Positions of stock, each with a number that is cut.
    pub(super) used: Vec<(usize, u64)>,
    pub(super) kept: Kept<'a>,
}

impl Changes<'_> {
    /// The `bytes` of `inputs[which]` with these changes.
    pub(super) fn book(
        &self,
        order: &Order,
        (inputs, read): (&[Input], Read<'_>),
        which: usize,
        bytes: &[u8],
    ) -> Result<Vec<u8>, ReadError> {
        let input =
            inputs.get(which).ok_or_else(|| ReadError::new("input", "there is no such file"))?;
        let attempt = || {
            if bytes.starts_with(crate::input::GZIP_MAGIC) {
                return Err("it is packed with gzip".to_owned());
            }
            let mut booking = Booking::new(order, which)?;
            booking.take(&self.used, inputs)?;
            booking.add_offcuts(&self.kept)?;
            let patches = booking.shelves.into_values().map(|shelf| shelf.patch);
            let patches =
                Vec::from_iter(patches.filter(|it| it.changed.len() + it.added.len() > 0));
            let new = patch::apply(bytes, &patches)?;
            let unread = |error| format!("it could not be read afterwards ({error})");
            let mut inputs = Vec::from_iter(inputs.iter().map(|it| it.with_columns(it.columns())));
            let content = Input::from_bytes(input.name(), new.clone()).map_err(unread)?;
            inputs[which] = content.with_columns(input.columns());
            let again = read(&inputs).map_err(unread)?;
            let is_same = again.is_some_and(|again| {
                tally(&again, &again.problem.stocks) == tally(order, &booking.left)
                    && parts(&again).eq(parts(order))
                    && again.unit == order.unit
            });
            is_same
                .then_some(new)
                .ok_or("its layout would give the new rows another meaning".into())
        };
        attempt().map_err(|cause: Refusal| {
            input.error(format!("the stock is not updated, as {cause}: save it under another name"))
        })
    }
}

struct Booking<'a> {
    order: &'a Order,
    /// The tables of the one file, by their positions in the store.
    shelves: BTreeMap<usize, Shelf>,
    /// The stock that the inputs should hold afterwards.
    left: Vec<Stock>,
}

impl<'a> Booking<'a> {
    fn new(order: &'a Order, source: usize) -> Result<Self, Refusal> {
        let all = order.store.shelves.iter().cloned().enumerate();
        let shelves: BTreeMap<_, _> = all.filter(|(_, shelf)| shelf.source == source).collect();
        if shelves.is_empty() {
            return Err("this file has no table of stock with headings".into());
        }
        Ok(Self { order, shelves, left: order.problem.stocks.clone() })
    }

    /// Lowers the quantity of each limited stock that is cut.
    fn take(&mut self, used: &[(usize, u64)], inputs: &[Input]) -> Result<(), Refusal> {
        let store = &self.order.store;
        for &(stock, count) in used {
            let (spot, quantity) = (&store.spots[stock], &mut self.left[stock].quantity);
            let (Some(spot), Some(quantity)) = (spot, quantity) else { continue };
            let Some(shelf) = self.shelves.get_mut(&spot.shelf) else {
                let other = inputs.get(store.shelves[spot.shelf].source).map_or("", Input::name);
                return Err(format!("the plan also uses up stock of {other}"));
            };
            *quantity = quantity.saturating_sub(count);
            let column = shelf.quantity()?;
            let cells = shelf.patch.changed.entry(spot.line).or_default();
            cells.insert(column, Value::Number((*quantity).into()));
        }
        Ok(())
    }

    fn add_offcuts(&mut self, kept: &Kept<'_>) -> Result<(), Refusal> {
        let Order { problem, store, .. } = self.order;
        for (&(material, length, width, grain), &count) in kept {
            let listed = problem.stocks.iter().zip(&store.spots);
            let alike = listed.filter(|(stock, _)| stock.material.as_ref() == material);
            let alike: Vec<_> = alike.filter_map(|(_, spot)| spot.as_ref()).collect();
            // A table of offcuts is the best place, and then one that has this material.
            let merit = |at: usize, shelf: &Shelf| {
                (shelf.holds_offcuts, alike.iter().any(|it| it.shelf == at))
            };
            let best = self.shelves.iter_mut().rev().max_by_key(|(at, shelf)| merit(**at, shelf));
            let Some((&at, shelf)) = best else { continue };
            let sides = [(shelf.length, length)].into_iter().chain(shelf.width.zip(width));
            let mut cells =
                Cells::from_iter(sides.map(|((column, unit), size)| {
                    (column, shelf.measured(self.order, size, unit))
                }));
            cells.insert(shelf.quantity()?, Value::Number(count.into()));
            if !shelf.holds_offcuts {
                let column = shelf.column(shelf.offcut, "Offcut")?;
                shelf.offcut = Some(column);
                cells.insert(column, Value::Text("yes".into()));
            }
            if let Some(grain) = grain {
                let column = shelf.column(shelf.grain, "Grain")?;
                shelf.grain = Some(column);
                cells.insert(column, Value::Text(grain.into()));
            }
            // A row that serves several materials does not spell out this one.
            let is_own =
                |spot: &&&Spot| store.spots.iter().flatten().filter(|it| it == *spot).count() == 1;
            let model = alike.iter().filter(is_own).find_map(|spot| shelf.spelled_like(spot, at));
            match (model, material) {
                (Some(model), _) => cells.extend(model),
                (None, Some(material)) => {
                    let column =
                        shelf.column(shelf.materials.first().map(|it| it.0), "Material")?;
                    shelf
                        .materials
                        .extend(shelf.materials.is_empty().then(|| (column, String::new())));
                    cells.insert(column, Value::Text(material.clone()));
                }
                (None, None) => {}
            }
            // Beside its own material it also falls under a heading row that names it.
            let after = alike
                .iter()
                .rfind(|spot| spot.shelf == at)
                .map_or(shelf.patch.end, |last| last.line);
            shelf.patch.added.entry(after).or_default().push(cells);
            let mut offcut = Stock::offcut(length, count);
            offcut.material = material.cloned();
            self.left.push(offcut);
        }
        Ok(())
    }
}

impl Shelf {
    /// The column `known`, or else a new one.
    fn column(&mut self, known: Option<usize>, heading: &str) -> Result<usize, Refusal> {
        if let Some(column) = known {
            return Ok(column);
        }
        let column = self.free.ok_or(format!("its table has no room for a column `{heading}`"))?;
        self.patch
            .changed
            .entry(self.header)
            .or_default()
            .insert(column, Value::Text(heading.into()));
        self.free = Some(column + 1);
        Ok(column)
    }

    /// The material of `spot` in the columns of this shelf, the `own`th, if they can hold it.
    fn spelled_like(&self, spot: &Spot, own: usize) -> Option<Cells> {
        let cell = |(key, text): &(String, String)| {
            Some((self.materials.iter().find(|it| it.1 == *key)?.0, Value::Text(text.clone())))
        };
        let cells: Cells = spot.material.iter().map(cell).collect::<Option<_>>()?;
        (spot.shelf == own || !cells.is_empty()).then_some(cells)
    }

    fn quantity(&mut self) -> Result<usize, Refusal> {
        let column = self.column(self.quantity, "Quantity")?;
        Ok(*self.quantity.insert(column))
    }

    /// A length in the column's unit where that is exact, and else with the order's unit after it.
    fn measured(&self, order: &Order, units: u64, unit: Option<Unit>) -> Value {
        const MOST_DECIMALS: u32 = 8;
        let length = order.length(units);
        let Some(own) = order.unit else { return Value::Number(length) };
        let converted = unit.or(order.store.bare_unit).and_then(|unit| {
            let value = length.checked_mul(own.size())? / unit.size();
            Some(value.normalize()).filter(|value| value.scale() <= MOST_DECIMALS)
        });
        let with_unit = || Value::Text(format!("{} {}", self.patch.spelled(length), own.symbol()));
        converted.map_or_else(with_unit, Value::Number)
    }
}

/// A stock's length, material, price and whether it is an offcut.
type Kind = (Decimal, Option<String>, Decimal, bool);

/// How much there is of each kind of stock that has not run out. `None` is without limit.
fn tally(order: &Order, stocks: &[Stock]) -> BTreeMap<Kind, Option<u64>> {
    let mut tally = BTreeMap::new();
    for stock in stocks.iter().filter(|stock| stock.quantity != Some(0)) {
        let (material, price) = (stock.material.as_deref().map(name_key), order.price(stock.price));
        let kind = (order.length(stock.length), material, price, stock.is_offcut);
        let sum = tally.entry(kind).or_insert(Some(0_u64));
        *sum = sum.zip(stock.quantity).map(|(sum, more)| sum.saturating_add(more));
    }
    tally
}

fn parts(order: &Order) -> impl Iterator<Item = (Decimal, u64, Option<&String>)> {
    let pieces = order.problem.pieces.iter();
    pieces.map(|piece| (order.length(piece.length), piece.quantity, piece.material.as_ref()))
}
