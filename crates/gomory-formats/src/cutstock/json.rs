//! An order in JSON, with the names of the tables' columns and settings.

use super::draft::{Draft, Entry, Overrun};
use super::length::{LENGTH, Length, UNIT, Unit};
use super::mill::Amount;
use super::options::set_mill;
use crate::json::{Document, Node};
use crate::{Decimal, Input, ReadError, limits};

pub(super) fn read(input: &Input) -> Result<Draft, ReadError> {
    // A value takes far more memory than its text, so they are counted before any is built.
    if memchr::memchr_iter(b',', input.table_text()?.as_bytes()).count() >= limits::CELLS {
        let cause =
            format!("an order may hold {} values; give equal pieces a quantity", limits::CELLS);
        return Err(input.error(cause));
    }
    let document = Document::read(input)?;
    let (root, mut draft) = (document.root(), Draft::default());
    root.get("pieces")?;
    for (name, node) in root.entries()?.filter(|(_, node)| !node.is_null()) {
        match name {
            "pieces" => draft.pieces = entries(&mut draft, node, &["overrun", "underrun"])?,
            "stock" => draft.stocks = entries(&mut draft, node, &["price", "offcut"])?,
            "kerf" => draft.kerf = length(&mut draft, node)?,
            "trim" => match one_or_more(node)[..] {
                [start, end] | [start @ end] => draft.trim = (length(&mut draft, start)?, length(&mut draft, end)?),
                _ => return Err(node.error("expected a length, or one for each end")),
            },
            "min_offcut" => draft.min_offcut = Some(length(&mut draft, node)?),
            "max_pieces" if node.whole()? == 0 => return Err(node.error("expected a whole number above 0")),
            "max_pieces" => draft.max_pieces = Some(node.whole()?),
            "unit" => draft.unit = Some(Unit::named(node.text()?).ok_or_else(|| node.error(format!("expected {UNIT}")))?),
            "min_trim" | "max_trim" | "change_cost" | "min_run" | "linear_weight" => set_mill(&mut draft.mill, name, &node.name()?).map_err(|error| node.error(error))?,
            "name" | "comment" => {}
            _ => return Err(node.error("expected one of the members pieces, stock, kerf, trim, min_offcut, max_pieces, unit, min_trim, max_trim, change_cost, min_run and linear_weight")),
        }
    }
    Ok(draft)
}

fn one_or_more(node: Node<'_>) -> Vec<Node<'_>> {
    node.items().map_or_else(|_| vec![node], Iterator::collect)
}

fn length(draft: &mut Draft, node: Node<'_>) -> Result<Length, ReadError> {
    let length = node.name().ok().and_then(|text| Length::parse(&text));
    let length = length.ok_or_else(|| node.error(format!("expected {LENGTH}")))?;
    Ok(draft.seen(length, |cause| node.error(cause)))
}

/// Each entry is a length, or an object that may have the members `own` beside the common ones.
fn entries(draft: &mut Draft, list: Node<'_>, own: &[&str]) -> Result<Vec<Entry>, ReadError> {
    let entry = |node: Node<'_>| {
        let members = node.entries().ok();
        let size = if members.is_some() { node.get("length")? } else { node };
        let mut entry = Entry::new(length(draft, size)?, None);
        if entry.length.value.is_zero() {
            return Err(size.error("expected a length above 0"));
        }
        for (name, node) in members.into_iter().flatten().filter(|(_, node)| !node.is_null()) {
            match (name, own.contains(&name)) {
                ("length", _) => {}
                ("quantity" | "count" | "demand", _) => entry.quantity = Some(node.whole()?),
                ("label" | "name", _) => entry.label = Some(node.name()?),
                ("material", _) => entry.material = Some(node.name()?),
                ("overrun", true) => entry.overrun = Some(Overrun::Pieces(node.whole()?)),
                ("underrun", true) => {
                    entry.wanted.get_or_insert_default().under =
                        Some(Amount::Pieces(node.whole()?));
                }
                ("price", true) if node.decimal()? < Decimal::ZERO => {
                    return Err(node.error("expected a number of 0 or more"));
                }
                ("price", true) => entry.price = Some(node.decimal()?),
                ("offcut", true) => entry.is_offcut = node.flag()?,
                _ => {
                    return Err(node.error(format!(
                        "expected one of the members length, quantity, label, material, {}",
                        own.join(", ")
                    )));
                }
            }
        }
        Ok(entry)
    };
    one_or_more(list).into_iter().map(entry).collect()
}
