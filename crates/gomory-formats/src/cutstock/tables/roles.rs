//! What the columns are that no field names: sizes, materials, or details to carry to each cut.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::length::{self, Length};
use super::fields::{
    ALLOWANCE, END_TRIM, JOB, KERF, LABEL, LENGTH, MATERIAL, MULTIPLIER, OFFCUTS, PRICE, QUANTITY,
    START_TRIM, STOCKS, TRIM, UNIT,
};
use super::material::Side;
use super::panels::WIDTH;
use super::section;
use crate::table::{Book, Cell, Field, Table, flag, is_in, is_total, name_key, words};
use crate::units::{Dimension, Measure, Unit};
use crate::{Decimal, ReadError};

const SIDES: [(Side, &str); 4] = [
    (Side::Diameter, "diameter dia diam od durchmesser diametre diametro ø ds d"),
    (Side::Width, "width w breite b largeur ancho anchura"),
    (Side::Height, "height depth h y hohe hauteur alto altura"),
    (
        Side::Thickness,
        "thickness thick thk t wall gauge gage micron microns gsm dicke starke wandstarke epaisseur ep espesor grosor",
    ),
];
pub(super) const PROFILES: &str = "profile profil perfil section seccion querschnitt";
/// Words for a whole cross section.
const SIZES: &str = "size dimension dimensions abmessung abmessungen dimensiones medida medidas";
/// Words that make a size the one before machining.
const ROUGH: &str = "cutting cut rough raw zuschnitt roh brute brut debit coupe corte bruto";
/// Words that leave a size that of the material, as "hole" and "bend" do not.
const NEUTRAL: &str = "bar rebar nominal nom outer outside material stock board profile section \
    pipe tube part piece roll web film sheet of de du la del stab barre barra";
/// Headings that may be a material's, or only a kind of part.
pub(super) const VAGUE: &str =
    "type typ tipo spec specification article artikel articulo product sku";
/// Words for what a quantity may be needed several times over for.
const SETS: &str = "assemblies sets units members mbrs frames kits baugruppen ensembles conjuntos";
const COLOURS: &str = "colour color farbe couleur";
const PRICE_UNITS: &str = "per priceper priceunit pricebasis preiseinheit unitedeprix";
const ROLLS: &str = "rolls reels coils strips rollen bobines rouleaux rollos bobinas";
const WIDTHS: &str = "width breite largeur laize ancho";
const ALLOWANCES: &str = "allowance oversize zugabe aufmass surlongueur surcote sobremedida";
/// PackingSolver's columns for rules that a plan here cannot keep.
const RULES: &str =
    "nestinglength maximumstackability maximumweight maximumweightafter copiesmin eligibilityid";

/// Nothing is sawn to this length, in tenths of a millimetre: it is wound on a roll.
const WOUND: u32 = 300_000;

/// The longest part is at least so many times as long as any section is wide.
const SLENDER: u32 = 3;

/// Columns of one table that are carried to the cuts.
const CARRIED: usize = 40;

/// The headings of one table's columns, by what they are for.
#[derive(Default)]
pub(super) struct Roles<'a> {
    pub(super) names: Vec<Cell<'a>>,
    pub(super) sizes: Vec<(Side, Cell<'a>)>,
    pub(super) multiplier: Option<Cell<'a>>,
    pub(super) unit: Option<Cell<'a>>,
    pub(super) price: Option<Cell<'a>>,
    /// What each price is for, such as a metre.
    pub(super) price_unit: Option<Cell<'a>>,
    /// Columns that repeat a setting, each with its first cell.
    pub(super) settings: Vec<(&'static Field, Cell<'a>)>,
    pub(super) carried: Vec<Cell<'a>>,
    pub(super) mill: super::mill::Columns<'a>,
}

impl<'a> Roles<'a> {
    /// `links` are the headings under which both parts and stock name their material.
    pub(super) fn of(
        book: &Book<'_>,
        table: Table<'a>,
        are_parts: bool,
        links: &[String],
    ) -> Result<Self, ReadError> {
        let mut roles = Self {
            multiplier: table.heading(&MULTIPLIER),
            price: table.heading(&PRICE),
            mill: super::mill::Columns::of(book, table)?,
            ..Self::default()
        };
        for heading in table.headings(&MATERIAL) {
            if is_display_colour(table, heading) && !book.is_told_as(&MATERIAL, heading) {
                table.take(heading, "detail");
                roles.carried.push(heading);
            } else {
                roles.names.push(heading);
            }
        }
        let carried = [&JOB, &super::mill::LINEAR_WEIGHT, &super::mill::PIECE_WEIGHT];
        roles.carried.extend(carried.into_iter().filter_map(|field| table.heading(field)));
        roles.carried.extend(roles.mill.detail);
        let mut spare = Vec::from_iter(table.spare_columns());
        spare.retain(|&heading| !heading.is_empty() && table.below(heading).next().is_some());
        if !book.is_absent(&MATERIAL) {
            let is_link = |heading: &Cell<'_>| links.contains(&name_key(heading.text()));
            roles.names.extend(table.heading(&LABEL).filter(is_link));
            roles.take_material(book, table, &spare, is_link)?;
        }
        spare.retain(|heading| !roles.is_material(heading.column()));
        if are_parts {
            check_slitting(book, table, &roles)?;
        }
        for heading in spare {
            let role = roles.classify(book, table, heading, are_parts)?;
            role.into_iter().for_each(|role| table.take(heading, role));
        }
        Ok(roles)
    }

    pub(super) fn is_material(&self, column: usize) -> bool {
        self.names
            .iter()
            .chain(self.sizes.iter().map(|size| &size.1))
            .any(|it| it.column() == column)
    }

    fn take_material(
        &mut self,
        book: &Book<'_>,
        table: Table<'a>,
        spare: &[Cell<'a>],
        is_link: impl Fn(&Cell<'_>) -> bool,
    ) -> Result<(), ReadError> {
        // Beside a profile that is named in full, a width is that of the window or the frame.
        let is_profile = |heading: &Cell<'a>| {
            has_word(heading.text(), PROFILES)
                && table.below(*heading).all(|cell| section::is_complete(cell.text()))
        };
        let profile = self.names.iter().copied().find(is_profile);
        let mut sizes = Vec::new();
        for &heading in spare {
            let nouns = nouns(heading.text());
            let is_rough = nouns.iter().any(|word| is_in(ROUGH, word));
            let mut rest = nouns.iter().filter(|word| !is_in(ROUGH, word) && !is_in(NEUTRAL, word));
            let noun = rest.next_back().map_or("", String::as_str);
            let is_plain = rest.all(|word| word == "wall");
            let side = SIDES.iter().find(|side| is_plain && is_in(side.1, noun)).map(|side| side.0);
            let is_vague = nouns.iter().any(|word| is_in(VAGUE, word))
                && table.below(heading).all(|cell| section::is_material(cell.text()));
            match side {
                // Beside the width to cut, it is the finished one.
                Some(Side::Width) if table.has(&WIDTH) => {}
                Some(Side::Height) if table.has(&WIDTH) => {
                    sizes.push((Side::Thickness, !is_rough, heading))
                }
                Some(_) if noun.len() == 1 && is_leg(table, heading) => {}
                Some(Side::Width | Side::Height) if profile.is_some() => {
                    profile.map_or(Ok(()), |profile| check_code(table, profile, heading))?;
                }
                Some(side) => sizes.push((side, !is_rough, heading)),
                None if is_link(&heading) || is_vague || (is_plain && is_in(SIZES, noun)) => {
                    self.names.push(heading);
                    table.take(heading, "material");
                }
                None => {}
            }
        }
        sizes.sort_by_key(|&(side, is_finished, _)| (side, is_finished));
        let rough = Vec::from_iter(sizes.iter().filter(|size| !size.1).map(|size| size.0));
        sizes.retain(|(side, is_finished, _)| !(*is_finished && rough.contains(side)));
        if let [(Side::Height, _, height)] = sizes[..]
            && is_built_height(book, table, height, &self.names)
        {
            let (name, apart) =
                (height.text(), flag("column", &format!("material={}", height.text())));
            book.note(
                table,
                format!("parts of every `{name}` share stock; {apart} cuts them apart"),
            );
            sizes.clear();
        }
        sizes.iter().for_each(|size| table.take(size.2, "material"));
        self.sizes = sizes.into_iter().map(|(side, _, heading)| (side, heading)).collect();
        self.names.sort_by_key(|heading| heading.column());
        Ok(())
    }

    /// The role of a column that is no material, or `None` if it is not used.
    fn classify(
        &mut self,
        book: &Book<'_>,
        table: Table<'a>,
        heading: Cell<'a>,
        are_parts: bool,
    ) -> Result<Option<&'static str>, ReadError> {
        let (text, mut cells) = (heading.text(), table.below(heading));
        let is_numbers = cells.clone().all(Cell::is_value);
        let differs_from = |number: Decimal| {
            is_numbers && table.below(heading).any(|it| it.decimal() != Ok(number))
        };
        let pass = flag("ignore", text);
        if let Some(field) =
            [&KERF, &TRIM, &START_TRIM, &END_TRIM].into_iter().find(|it| it.is_named(text))
            && let Some(first) = cells.next().filter(|_| is_numbers)
        {
            if let Some(other) = cells.find(|cell| cell.text() != first.text()) {
                return Err(other.error(format!(
                    "one {} holds for all rows: make them alike, or give {pass}",
                    field.name()
                )));
            }
            self.settings.push((field, first.called(field.name())));
            return Ok(Some(field.name()));
        }
        let follows_price = self.price.is_some_and(|price| price.column() + 1 == heading.column());
        if self.price.is_some()
            && (is_in(PRICE_UNITS, &words(text).concat()) || follows_price && UNIT.is_named(text))
        {
            self.price_unit = Some(heading);
            return Ok(Some("unit of the price"));
        }
        if UNIT.is_named(text)
            && !is_numbers
            && table.below(heading).all(|cell| Measure::of_unit(cell.text()).unit.is_some())
        {
            self.unit = Some(heading);
            return Ok(Some("unit"));
        }
        if is_in(RULES, &words(text).concat()) && differs_from(Decimal::ZERO) {
            return Err(table.error(format!(
                "the column `{text}` sets a rule that is not supported: give {pass}, and `--kerf` for a gap between pieces"
            )));
        }
        let is_money = Measure::of(text).unit.is_some_and(|it| it.dimension() == Dimension::Money);
        if !are_parts && is_numbers && is_money && nouns(text).is_empty() && self.price.is_none() {
            self.price = Some(heading);
            return Ok(Some("price"));
        }
        let is_inches = is_in("in inch inches", &words(text).concat());
        if are_parts
            && (is_inches || has_word(text, ALLOWANCES))
            && differs_from(Decimal::ZERO)
            && !is_settled(book, table, &LENGTH)
        {
            return Err(table.refuse(heading, "may add to the length", &ALLOWANCE));
        }
        let quantity = table.heading(&QUANTITY).map(Cell::text);
        let is_sets = has_word(text, SETS)
            || (has_word(text, "assembly member") && has_word(text, "qty quantity count"));
        if let Some(quantity) = quantity.filter(|&it| are_parts && !QUANTITY.prefers(it))
            && is_sets
            && differs_from(Decimal::ONE)
            && self.multiplier.is_none()
            && !book.is_absent(&MULTIPLIER)
        {
            if !has_word(quantity, "per each je pro par por") {
                return Err(table.refuse(heading, "may multiply the quantity", &MULTIPLIER));
            }
            self.multiplier = Some(heading);
            return Ok(Some("multiplier"));
        }
        if are_parts
            && is_total(text)
            && !is_settled(book, table, &QUANTITY)
            && multiplies(table, heading)
        {
            return Err(table.refuse(heading, "may be the whole quantity", &QUANTITY));
        }
        if !(are_parts && super::mill::is_tolerance(table, heading)) {
            book.check_unread(table, heading)?;
        }
        self.carried.extend((self.carried.len() < CARRIED).then_some(heading));
        Ok(self
            .carried
            .last()
            .is_some_and(|last| last.column() == heading.column())
            .then_some("detail"))
    }
}

/// The headings that name materials in both tables: each part's text is some stock's.
pub(super) fn links(parts: &[Table<'_>], stocks: &[Table<'_>]) -> Vec<String> {
    let texts = |tables: &[Table<'_>]| {
        let mut all = FxHashMap::<String, FxHashSet<String>>::default();
        for &table in tables {
            for heading in table.heading(&LABEL).into_iter().chain(table.other_columns()) {
                let keys = table.below(heading).map(|cell| name_key(cell.text()));
                all.entry(name_key(heading.text())).or_default().extend(keys);
            }
        }
        all
    };
    if stocks.is_empty() {
        return Vec::new();
    }
    let (wanted, offered) = (texts(parts), texts(stocks));
    // Rows are numbered and lettered alike in any two tables.
    let is_name = |key: &String| {
        key.chars().count() > 3 && (key.contains(char::is_alphabetic) || key.parse::<u64>().is_ok())
    };
    let is_link = |(heading, keys): &(String, FxHashSet<String>)| {
        let is_offered = |all: &FxHashSet<String>| all.len() > 1 && keys.is_subset(all);
        !UNIT.is_named(heading)
            && !keys.is_empty()
            && keys.iter().all(is_name)
            && offered.get(heading).is_some_and(is_offered)
    };
    wanted.into_iter().filter(is_link).map(|(heading, _)| heading).collect()
}

/// Whether a column holds multiples of the quantities, which are not their total lengths.
fn multiplies(table: Table<'_>, heading: Cell<'_>) -> bool {
    let factors = table.rows().filter(|row| row.filled(&LENGTH).is_some()).map(|row| {
        let factor = row
            .at(heading.column())
            .decimal()
            .ok()?
            .checked_div(row.cell(&QUANTITY).decimal().ok()?)?;
        let length = Length::of(row.cell(&LENGTH)).ok()?.value;
        let is_length =
            [1, 12, 100, 1000].map(|ratio| length / Decimal::from(ratio)).contains(&factor);
        (factor.fract().is_zero() && !is_length).then_some(factor)
    });
    factors.collect::<Option<Vec<_>>>().is_some_and(|all| all.iter().any(|&it| it > Decimal::ONE))
}

/// Whether the user named the column of `field`, or its heading leaves no doubt.
fn is_settled(book: &Book<'_>, table: Table<'_>, field: &Field) -> bool {
    book.is_told(field) || table.heading(field).is_some_and(|heading| field.prefers(heading.text()))
}

/// Whether a letter heads a leg of a bent shape. A bending schedule letters those from A, so a `d`
/// that does not continue them is the diameter.
fn is_leg(table: Table<'_>, heading: Cell<'_>) -> bool {
    let is_capital = |cell: Cell<'_>| cell.text().starts_with(char::is_uppercase);
    let follows = |letter: &str| {
        let mut before = table.spare_columns().take_while(|it| it.column() < heading.column());
        before.any(|it| nouns(it.text()) == [letter] && is_capital(it) == is_capital(heading))
    };
    follows("a") && (nouns(heading.text()) != ["d"] || follows("c"))
}

/// Whether a column holds the colours in which a program draws the parts, such as `#ff0000`.
pub(super) fn is_display_colour(table: Table<'_>, heading: Cell<'_>) -> bool {
    let is_hex = |code: &str| {
        [3, 6, 8].contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    let is_code = |cell: Cell<'_>| {
        cell.text().strip_prefix('#').is_some_and(is_hex)
            || words(cell.text()).first().is_some_and(|word| is_in("rgb rgba hsl", word))
    };
    let mut cells = table.below(heading).peekable();
    has_word(heading.text(), COLOURS) && cells.peek().is_some() && cells.all(is_code)
}

/// Whether the only size of a table is that of what is built: nothing ties it to a section, and the
/// other tables do not have it.
fn is_built_height(
    book: &Book<'_>,
    table: Table<'_>,
    height: Cell<'_>,
    names: &[Cell<'_>],
) -> bool {
    let is_of_section = names.iter().chain([&height]).any(|it| has_word(it.text(), PROFILES))
        || has_word(height.text(), "bar board material stock tube web");
    let has_it = |schema| {
        book.all(schema)
            .flat_map(Table::other_columns)
            .any(|it| nouns(it.text()) == nouns(height.text()))
    };
    let heights = FxHashSet::from_iter(table.below(height).map(Cell::text));
    heights.len() > 1 && !is_of_section && !has_it(&STOCKS) && !has_it(&OFFCUTS)
}

/// A maker's code such as `MR-210` may be a series of several sections, which a size tells apart.
/// A size that is near the lengths is that of the window or the frame.
fn check_code(table: Table<'_>, profile: Cell<'_>, size: Cell<'_>) -> Result<(), ReadError> {
    let largest = |heading: Option<Cell<'_>>| {
        let cells = table.rows().filter_map(|row| Some(row.at(heading?.column())));
        let lengths = cells.filter_map(|cell| Length::of(cell).ok());
        lengths.map(|it| it.value * it.unit.unwrap_or(length::Unit::Millimetre).size()).max()
    };
    if largest(Some(size)) > largest(table.heading(&LENGTH)).map(|it| it / Decimal::from(SLENDER)) {
        return Ok(());
    }
    let mut seen = FxHashMap::default();
    let codes = table.below(profile).filter(|cell| section::sizes(cell.text()).is_none());
    let mut pairs = codes.map(|cell| (cell.text(), cell.row().at(size.column()).text()));
    if pairs.any(|(code, own)| !own.is_empty() && *seen.entry(code).or_insert(own) != own) {
        let why = "may be a size of the material, or of what is built";
        return Err(table.refuse(size, why, &MATERIAL));
    }
    Ok(())
}

/// An order for slitting has a width to cut, and a length that is wound and not cut.
fn check_slitting(book: &Book<'_>, table: Table<'_>, roles: &Roles<'_>) -> Result<(), ReadError> {
    let width = roles.sizes.iter().find(|size| size.0 == Side::Width);
    let (Some((_, width)), Some(length)) = (width, table.heading(&LENGTH)) else { return Ok(()) };
    let says = |field, list| table.heading(field).is_some_and(|it| has_word(it.text(), list));
    let is_wound = |cell: Cell<'_>| {
        let size = Length::of(cell).ok().and_then(|it| it.value.checked_mul(it.unit?.size()));
        size.is_some_and(|size| size >= WOUND.into())
    };
    let is_slit = says(&QUANTITY, ROLLS)
        || says(&super::fields::STOCK, WIDTHS)
        || table.below(length).all(is_wound);
    if is_slit && !book.is_told(&LENGTH) {
        let [across, along] =
            [width, &length].map(|it| flag("column", &format!("length={}", it.text())));
        return Err(table.error(format!(
            "this looks like an order for slitting: give {across} to cut across the width, or {along} to cut to length"
        )));
    }
    Ok(())
}

pub(super) fn has_word(text: &str, list: &str) -> bool {
    words(text).iter().any(|word| is_in(list, word))
}

/// The words of a heading before its unit.
fn nouns(heading: &str) -> Vec<String> {
    let mut words = words(&heading.split(['(', '[']).next().unwrap_or("").replace('⌀', "ø"));
    let is_unit = |word: &String| {
        let dimension = Unit::named(word).map(Unit::dimension);
        matches!(dimension, Some(Dimension::Length | Dimension::Money))
            || is_in("per je pro par por", word)
    };
    while words.pop_if(|word| is_unit(word)).is_some() {}
    words
}
