//! All that must match for parts to share stock, and which stock serves which parts.

use rustc_hash::FxHashMap;

use super::super::draft::{Draft, Entry};
use super::super::length::{Length, Unit};
use crate::error::shorten;
use crate::table::{Cell, Table, flag, listed, name_key};
use crate::{Decimal, Input, ReadError};

/// Materials of parts times those of stock, beyond which only equal names match.
const COMPARISONS: usize = 1_000_000;

/// A measure of the cross section, in the order in which names give them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Side {
    Diameter,
    Width,
    Height,
    Thickness,
}

#[derive(Clone, Debug)]
pub(super) struct Size {
    side: Side,
    text: String,
    /// In tenths of a millimetre, if it has a unit.
    exact: Option<Decimal>,
    value: Option<Decimal>,
}

impl Size {
    pub(super) fn of(side: Side, cell: Cell<'_>) -> Self {
        let length = Length::of(cell).ok();
        let exact = length.and_then(|it| Some(it.value.checked_mul(it.unit?.size())?.normalize()));
        let text = length.map_or_else(
            || cell.text().to_owned(),
            |it| match it.unit {
                None | Some(Unit::Millimetre | Unit::Inch) => it.value.normalize().to_string(),
                Some(unit) => format!("{}{}", it.value.normalize(), unit.symbol()),
            },
        );
        Self { side, text, exact, value: length.map(|length| length.value) }
    }

    fn matches(&self, other: &Self) -> bool {
        match self.exact.zip(other.exact) {
            Some((one, other)) => one == other,
            None => key(&self.text) == key(&other.text),
        }
    }
}

/// What one row says of its material.
#[derive(Clone, Debug, Default)]
pub(super) struct Material {
    /// Profile, grade, colour and the like.
    pub(super) names: Vec<String>,
    /// In the order of their sides.
    pub(super) sizes: Vec<Size>,
    /// The columns of its table that can hold names, and a title that does.
    pub(super) columns: usize,
}

impl Material {
    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty() && self.sizes.is_empty()
    }

    fn section(&self) -> Option<String> {
        let sizes = Vec::from_iter(self.sizes.iter().map(|size| size.text.as_str())).join("x");
        Some(if self.sizes.first()?.side == Side::Diameter { format!("Ø{sizes}") } else { sizes })
    }

    fn name(&self) -> Option<String> {
        let all = Vec::from_iter(self.names.iter().cloned().chain(self.section()));
        Some(all.join(" ")).filter(|name| !name.is_empty())
    }

    /// What it is known by, whatever the order of its columns.
    pub(super) fn identity(&self) -> Vec<String> {
        let mut keys = self.keys(false);
        keys.sort_unstable();
        let size =
            |it: &Size| it.exact.map_or_else(|| key(&it.text), |exact| format!("{exact}/10"));
        keys.extend(self.sizes.iter().map(|it| format!("{:?} {}", it.side, size(it))));
        keys
    }

    fn keys(&self, with_section: bool) -> Vec<String> {
        let section = self.section().filter(|_| with_section);
        self.names.iter().chain(&section).map(|name| key(name)).collect()
    }

    /// The sizes that both state.
    fn shared<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Size, &'a Size)> {
        let twin =
            |size: &'a Size| Some((size, other.sizes.iter().find(|it| it.side == size.side)?));
        self.sizes.iter().filter_map(twin)
    }

    /// Whether this stock says nothing that speaks against `part`, their shared sizes aside.
    fn suits(&self, part: &Self) -> bool {
        let apart = self.shared(part).next().is_none();
        let within =
            |some: Vec<String>, all: Vec<String>| some.iter().all(|key| is_made_of(key, &all));
        let is_vaguer =
            part.columns < self.columns || part.sizes.is_empty() && !self.sizes.is_empty();
        !self.says_more(part)
            || is_vaguer
                && (!apart || !part.names.is_empty())
                && within(part.keys(false), self.keys(true))
    }

    /// Whether this stock has a name or a size that `part` lacks.
    fn says_more(&self, part: &Self) -> bool {
        let (apart, all) = (self.shared(part).next().is_none(), part.keys(true));
        !self.keys(apart).iter().all(|key| is_made_of(key, &all))
    }

    fn serves(&self, part: &Self) -> bool {
        self.shared(part).all(|(own, other)| own.matches(other)) && self.suits(part)
    }
}

fn key(name: &str) -> String {
    name_key(name).replace(['×', '*'], "x").replace(',', ".")
}

/// Whether `key` is some of `parts` in any order, as a saved list of stock joins them.
fn is_made_of(key: &str, parts: &[String]) -> bool {
    let (mut rest, mut left) = (key, Vec::from_iter(parts.iter().filter(|part| !part.is_empty())));
    left.sort_by_key(|part| std::cmp::Reverse(part.len()));
    while let Some(at) = left.iter().position(|part| rest.starts_with(part.as_str())) {
        rest = &rest[left.remove(at).len()..];
    }
    rest.is_empty()
}

/// The distinct materials, and the position among them of each of `all`.
fn distinct(all: &[Material]) -> (Vec<&Material>, Vec<usize>) {
    let (mut kinds, mut positions) = (Vec::new(), FxHashMap::default());
    let position = |material| {
        *positions.entry(Material::identity(material)).or_insert_with(|| {
            kinds.push(material);
            kinds.len() - 1
        })
    };
    let of_each = all.iter().map(position).collect();
    (kinds, of_each)
}

/// Names the materials of the draft's pieces, and gives each stock those that it serves.
///
/// Stock may say less than the parts, or more. Where it serves several materials it is listed once
/// for each, unless its quantity is limited.
pub(super) fn settle(
    draft: &mut Draft,
    (parts, stocks): (&[Material], &[Material]),
    table: Table<'_>,
    input: &Input,
) -> Result<(), ReadError> {
    let ((kinds, of_piece), (supplies, of_stock)) = (distinct(parts), distinct(stocks));
    let names = Vec::from_iter(kinds.iter().map(|kind| kind.name()));
    draft.pieces.iter_mut().zip(of_piece).for_each(|(it, kind)| it.material = names[kind].clone());
    let is_plain = kinds.iter().all(|kind| kind.is_empty());
    let has_general = supplies.iter().any(|supply| supply.is_empty());
    if is_plain && !has_general && supplies.len() > 1 && !draft.replaces_stock {
        let flag = flag("column", "material=HEADING");
        let cause = format!("the stock has several materials and the parts have none: give {flag}");
        return Err(table.error(cause).and(table.found()));
    }
    let by_identity = FxHashMap::from_iter(kinds.iter().map(|kind| kind.identity()).zip(0..));
    let is_small = kinds.len().saturating_mul(supplies.len()) <= COMPARISONS;
    let served =
        Vec::from_iter(supplies.iter().map(|supply| match by_identity.get(&supply.identity()) {
            _ if supply.is_empty() => Vec::new(),
            Some(&kind) => vec![kind],
            None if is_plain && supplies.len() == 1 && !kinds.is_empty() => vec![0],
            None => (0..kinds.len()).filter(|&at| is_small && supply.serves(kinds[at])).collect(),
        }));
    let mut is_served =
        vec![has_general || supplies.is_empty() || draft.replaces_stock; kinds.len()];
    served.iter().flatten().for_each(|&kind| is_served[kind] = true);
    let unserved = Vec::from_iter((0..kinds.len()).filter(|&kind| !is_served[kind]));
    if is_small && unserved.iter().any(|&kind| supplies.iter().any(|it| is_panel(it, kinds[kind])))
    {
        return Err(table.error(
            "the stock is wider than the parts, so they are cut in two directions: use `gomory sheets`, \
             or give `--ignore` with the heading of the widths to cut by length alone",
        ));
    }
    let quoted =
        |kind: &usize| format!("`{}`", shorten(names[*kind].as_deref().unwrap_or("no material")));
    if !unserved.is_empty() {
        input.note(format!("no stock is of {}", listed(unserved.iter().map(quoted), 4)));
    }
    // Sheets that say more than their parts serve them only if they all say the same.
    let mut first = vec![None; kinds.len()];
    let is_sheet = |it: &Entry| it.panel.is_some() && (it.is_offcut || !draft.replaces_stock);
    for (_, &supply) in draft.stocks.iter().zip(&of_stock).filter(|it| is_sheet(it.0)) {
        for kind in served[supply].iter().filter(|_| !is_plain) {
            let pair = [*first[*kind].get_or_insert(supply), supply].map(|at| supplies[at]);
            if !pair.iter().any(|it| it.says_more(kinds[*kind])) {
                continue;
            }
            let (part, [one, other]) = (quoted(kind), pair.map(|it| it.name().unwrap_or_default()));
            if key(&one) != key(&other) {
                let (one, other) = (shorten(&one), shorten(&other));
                return Err(table.error(format!(
                    "the parts of {part} could be cut from `{one}` or from `{other}`: \
                     say in their table which, or `--ignore` the column in which these differ"
                )));
            }
            input.note(format!("the stock of `{}` is used and listed as {part}", shorten(&one)));
        }
    }
    if let ([only], true) = (&supplies[..], is_plain) {
        draft.pieces.iter_mut().for_each(|piece| piece.material = only.name());
    }
    for (stock, supply) in std::mem::take(&mut draft.stocks).into_iter().zip(of_stock) {
        let (own, served) = (supplies[supply].name(), &served[supply]);
        let is_limited = stock.quantity.is_some() || stock.is_offcut;
        if served.len() > 1 && is_limited && (stock.is_offcut || !draft.replaces_stock) {
            let (own, all) =
                (shorten(&own.unwrap_or_default()), listed(served.iter().map(quoted), 4));
            return Err(table.error(format!(
                "the stock of `{own}` is limited, and could be any of {all}: \
                 say in its table which it is, or `--ignore` the column in which these differ"
            )));
        }
        let materials = match served.is_empty() || is_plain {
            true => vec![own],
            false => served.iter().map(|&kind| names[kind].clone()).collect(),
        };
        draft
            .stocks
            .extend(materials.into_iter().map(|material| Entry { material, ..stock.clone() }));
    }
    Ok(())
}

/// Whether the part could be cut from the stock, but only in two directions.
fn is_panel(stock: &Material, part: &Material) -> bool {
    let is_wider = |own: &Size, other: &Size| {
        let pair = own.exact.zip(other.exact).or(own.value.zip(other.value));
        matches!(own.side, Side::Width | Side::Height)
            && pair.is_some_and(|(own, other)| own > other)
    };
    stock.shared(part).any(|(own, other)| is_wider(own, other))
        && stock.shared(part).all(|(own, other)| own.matches(other) || is_wider(own, other))
        && stock.suits(part)
}
