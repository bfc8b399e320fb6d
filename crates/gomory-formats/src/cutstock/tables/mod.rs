//! Tables of parts, of stock and of offcuts, and the settings around them.

mod doubt;
mod entry;
mod fields;
mod groups;
mod material;
mod mill;
pub(super) mod panels;
mod roles;
mod section;

use rustc_hash::{FxHashMap, FxHashSet};

use self::fields::*;
use self::groups::Line;
use self::material::Material;
use self::roles::Roles;
use super::draft::{Draft, Entry, Overrun};
use super::length::{self, Length, Unit};
use super::{StockName, opticutter};
use crate::error::shorten;
use crate::table::{Book, Cell, Field, Table, flag, name_key};
use crate::{Decimal, Input, ReadError};

/// The columns that a plan changes in a table of stock.
static SHELF: [&Field; 5] =
    [&STOCK_LENGTH, &panels::WIDTH, &STOCK_QUANTITY, &IS_OFFCUT, &panels::GRAIN];

/// An order while its tables are read.
struct Reader<'a> {
    book: &'a Book<'a>,
    input: &'a Input,
    draft: Draft,
    /// The material of each of the draft's pieces, and of each of its stocks.
    materials: (Vec<Material>, Vec<Material>),
    /// The headings under which both parts and stock name their material.
    links: Vec<String>,
    /// Settings that stand in a column.
    settings: Vec<(&'static Field, Cell<'a>)>,
}

/// With `has_stock`, the stock comes from elsewhere and only the file's offcuts count.
pub(super) fn read(inputs: &[Input], has_stock: bool) -> Result<Draft, ReadError> {
    let is_text = inputs.iter().all(|input| input.workbook().is_none());
    let commented = is_text.then(|| opticutter::keyed(inputs, "@")).flatten();
    if let Some(book) = commented.filter(opticutter::is_in) {
        return opticutter::read(&book, &inputs[0]);
    }
    let book = Book::read(inputs, &[&PARTS, &STOCKS, &OFFCUTS], &SETTINGS)?;
    if book.find(&PARTS).is_none() && opticutter::is_in(&book) {
        return opticutter::read(&book, &inputs[0]);
    }
    let main = book.table(&PARTS)?;
    panels::check_is_linear(&book, main)?;
    let reader = Reader::of(&book, &inputs[0], has_stock)?;
    let has_widths = main.other_columns().any(|it| panels::WIDTH.is_named(it.text()));
    if has_widths && !has_stock && reader.draft.stocks.is_empty() {
        return Err(main.error(
            "there is no stock: give `--stock LENGTH` to cut by length, or use `gomory sheets` to cut in two directions",
        ));
    }
    book.finish()?;
    Ok(reader.draft)
}

impl<'a> Reader<'a> {
    /// Reads the tables, and the settings that every order has.
    fn of(book: &'a Book<'a>, input: &'a Input, has_stock: bool) -> Result<Self, ReadError> {
        let main = book.table(&PARTS)?;
        book.read_titles()?;
        let [parts, stocks, offcuts] = [&PARTS, &STOCKS, &OFFCUTS]
            .map(|schema| Vec::from_iter(book.all(schema).filter(|table| table.rows().len() > 0)));
        let mut reader = Self {
            book,
            input,
            draft: Draft { replaces_stock: has_stock, ..Draft::default() },
            materials: Default::default(),
            links: roles::links(&parts, &[&stocks[..], &offcuts].concat()),
            settings: Vec::new(),
        };
        reader.parts(&parts)?;
        reader.stock(&stocks, false)?;
        reader.stock(&offcuts, true)?;
        for table in book.all(&OFFCUTS).filter(|table| table.rows().len() == 0) {
            reader.draft.store.add(table, SHELF, table.headings(&MATERIAL), true);
        }
        reader.draft.stock_name = stock_name(book, main, &stocks);
        reader.name_by_title(main);
        let Reader { draft, materials, input, .. } = &mut reader;
        material::settle(draft, (&materials.0, &materials.1), main, input)?;
        reader.settings()?;
        Ok(reader)
    }

    fn parts(&mut self, tables: &[Table<'a>]) -> Result<(), ReadError> {
        let by_title = self.titles_are_materials(tables)?;
        let mut lengths = FxHashMap::default();
        for &table in tables {
            let (roles, lines) = self.lines(table, true, by_title)?;
            doubt::check(self.book, table, &roles, &lines)?;
            let title = (tables.len() > 1 && !by_title).then(|| table.title());
            for Line { row, material, group } in lines {
                let mut piece = entry::part(&mut self.draft, row, &roles)?;
                let carried =
                    roles.carried.iter().map(|it| (it.text(), row.at(it.column()).text()));
                let around = [("Table", title), ("Group", group.as_deref())];
                let around = around.into_iter().filter_map(|(name, text)| Some((name, text?)));
                piece.details = self.draft.piece_details.add(around.chain(carried));
                if let Some(cell) = row.filled(&STOCK) {
                    let length = self.draft.positive(cell)?;
                    match lengths.insert(material.identity(), length) {
                        None => {
                            self.draft.stocks.push(Entry::new(length, None));
                            self.materials.1.push(material.clone());
                        }
                        Some(other) if other == length => {}
                        Some(_) => {
                            let cause = "one material has two stock lengths here: list them in a table of stock";
                            return Err(cell.error(cause));
                        }
                    }
                }
                self.draft.pieces.push(piece);
                self.materials.0.push(material);
            }
        }
        Ok(())
    }

    fn stock(&mut self, tables: &[Table<'a>], are_offcuts: bool) -> Result<(), ReadError> {
        let is_titled = |table: &Table<'_>| table.titles().any(section::is_material);
        for &table in tables {
            let by_title = tables.len() > 1 && (is_titled(&table) || self.book.is_title(&MATERIAL));
            let (roles, lines) = self.lines(table, false, by_title)?;
            let first = self.draft.stocks.len();
            let materials = roles.names.iter().chain(roles.sizes.iter().map(|it| &it.1));
            self.draft.store.add(table, SHELF, materials.copied(), are_offcuts);
            for Line { row, material, .. } in lines {
                let mut stock = entry::stock(&mut self.draft, row, &roles, are_offcuts)?;
                let carried =
                    roles.carried.iter().map(|it| (it.text(), row.at(it.column()).text()));
                stock.details = self.draft.stock_details.add(carried);
                stock.spot = self.draft.store.spot(row);
                self.draft.stocks.push(stock);
                self.materials.1.push(material);
            }
            if !table.is_named() {
                self.check_is_stock(table, &roles, first, tables.len())?;
            }
        }
        Ok(())
    }

    /// The roles of a table's columns, and its rows that are switched on.
    fn lines(
        &mut self,
        table: Table<'a>,
        are_parts: bool,
        by_title: bool,
    ) -> Result<(Roles<'a>, Vec<Line<'a>>), ReadError> {
        entry::check_quantities(self.book, table)?;
        let roles = Roles::of(self.book, table, are_parts, &self.links)?;
        self.settings.extend(&roles.settings);
        let (mut lines, mut off) = (Vec::new(), Vec::new());
        let (kind, mut foreign) = (panels::kind_column(table).filter(|_| are_parts), Vec::new());
        for mut line in groups::lines(self.book, table, &roles, are_parts, self.input)? {
            let kind = kind.map(|column| line.row.at(column));
            if kind.is_some_and(|it| !it.is_empty() && !panels::is_sheet_goods(it)) {
                foreign.push(line.row.line());
                continue;
            }
            if by_title {
                line.material.names.insert(0, material_title(table));
                line.material.columns += 1;
            }
            match line.row.filled(&ENABLED).map_or(Ok(true), Cell::flag)? {
                true => lines.push(line),
                false => off.push(line.row.line()),
            }
        }
        if !foreign.is_empty() {
            let rows = crate::table::rows_named(foreign);
            self.book.note(table, format!("only sheet goods are cut, which leaves out {rows}"));
        }
        if !off.is_empty() {
            self.book.leave_out(format!("{} (switched off)", crate::table::rows_named(off)));
        }
        Ok((roles, lines))
    }

    /// Whether the titles of the tables of parts, or the names of their sheets, are materials.
    fn titles_are_materials(&self, tables: &[Table<'_>]) -> Result<bool, ReadError> {
        let [_, second, ..] = tables else { return Ok(false) };
        if self.book.is_title(&MATERIAL) || self.book.is_title(&JOB) {
            return Ok(self.book.is_title(&MATERIAL));
        }
        let names = FxHashSet::from_iter(tables.iter().map(|&it| name_key(&material_title(it))));
        if names.len() > 1 && tables.iter().all(|table| table.titles().any(section::is_material)) {
            return Ok(true);
        }
        let title = second.title();
        Err(second.error(format!(
            "`{}` begins a second table of parts: give `--column material=sheet` if each table is a material, \
             or `--column job=sheet` if they share stock; title it `Stock` if it is that, or pass a sheet over with {}",
            shorten(title),
            flag("ignore", title)
        )))
    }

    /// Gives parts of no material the title of their table, if the user or the stock calls for that.
    fn name_by_title(&mut self, table: Table<'_>) {
        let (parts, stocks) = &mut self.materials;
        let is_needed =
            table.titles().any(section::is_material) && stocks.iter().any(|it| !it.is_empty());
        if parts.iter().all(Material::is_empty) && (is_needed || self.book.is_title(&MATERIAL)) {
            let name = material_title(table);
            parts.iter_mut().for_each(|it| (it.names, it.columns) = (vec![name.clone()], 1));
        }
    }

    /// Refuses a table that is stock only because another is the parts, unless its lengths agree.
    fn check_is_stock(
        &self,
        table: Table<'_>,
        roles: &Roles<'_>,
        first: usize,
        tables: usize,
    ) -> Result<(), ReadError> {
        let says = |field: &Field| table.heading(field).is_some_and(|it| field.prefers(it.text()));
        if roles.price.is_some()
            || table.has(&IS_OFFCUT)
            || says(&STOCK_LENGTH)
            || says(&STOCK_QUANTITY)
        {
            return Ok(());
        }
        let (pieces, stocks) = (&self.draft.pieces, &self.draft.stocks[first..]);
        let has_units = pieces.iter().chain(stocks).all(|it| it.length.unit.is_some());
        let size = |it: &Entry| {
            let unit = it.length.unit.filter(|_| has_units).map_or(Decimal::ONE, Unit::size);
            it.length.value.saturating_mul(unit)
        };
        let longest_piece = pieces.iter().map(size).max();
        if tables > 1 || self.draft.replaces_stock || stocks.iter().map(size).max() < longest_piece
        {
            return Err(table.error(
                "this table may be stock or more parts: title it `Stock`, or give `--column job=sheet` to cut it too",
            ));
        }
        if stocks.iter().map(size).min() < longest_piece {
            self.input
                .note(format!("the table `{}` is taken for the stock", shorten(table.title())));
        }
        Ok(())
    }

    fn settings(&mut self) -> Result<(), ReadError> {
        let (book, draft) = (self.book, &mut self.draft);
        for cell in book.settings(&STOCK) {
            let length = draft.positive(cell)?;
            draft.stocks.push(Entry::new(length, None));
        }
        let mut length = |field: &Field| {
            let columns = self.settings.iter().filter(|it| it.0.name() == field.name());
            let mut found: Option<Length> = None;
            for cell in book.setting(field)?.into_iter().chain(columns.map(|it| it.1)) {
                let length = draft.length(cell)?;
                if found.replace(length).is_some_and(|other| other != length) {
                    return Err(cell.error(format!("the {} is given twice", field.name())));
                }
            }
            Ok(found)
        };
        let (kerf, trim, min_offcut) = (length(&KERF)?, length(&TRIM)?, length(&MIN_OFFCUT)?);
        let (start, end) = (length(&START_TRIM)?.or(trim), length(&END_TRIM)?.or(trim));
        (draft.kerf, draft.min_offcut) = (kerf.unwrap_or_default(), min_offcut);
        draft.trim = (start.unwrap_or_default(), end.unwrap_or_default());
        if let Some(cell) = book.setting(&MAX_PIECES)? {
            cell.positive()?;
            draft.max_pieces = Some(cell.whole()?);
        }
        if let Some(cell) = book.setting(&OVERRUN)? {
            let Overrun::Percent(percent) = entry::overrun(cell)? else {
                return Err(cell.expected("a percentage, such as 5%"));
            };
            draft.overrun = percent;
        }
        let unit =
            |cell: Cell<'_>| Unit::named(cell.text()).ok_or_else(|| cell.expected(length::UNIT));
        draft.unit = book.setting(&UNIT)?.map(unit).transpose()?;
        mill::settings(book, draft)
    }
}

/// The word for the stock, from wherever the files speak of it.
fn stock_name<'a>(book: &'a Book<'_>, parts: Table<'a>, stocks: &[Table<'a>]) -> Option<StockName> {
    let headings = stocks
        .iter()
        .flat_map(|it| [&STOCK_LENGTH, &STOCK_QUANTITY, &PRICE].map(|field| it.heading(field)));
    let headings = headings.chain([&STOCK, &LENGTH, &QUANTITY].map(|field| parts.heading(field)));
    let titles = stocks.iter().flat_map(|table| table.titles());
    let settings = book.settings(&STOCK).flat_map(Cell::captions);
    titles.chain(settings).chain(headings.flatten().map(Cell::text)).find_map(StockName::within)
}

/// The title of a table that names a material, or else its nearest.
fn material_title(table: Table<'_>) -> String {
    section::in_title(table.titles().find(|it| section::is_material(it)).unwrap_or(table.title()))
}

impl Draft {
    /// The length in a cell.
    pub(super) fn length(&mut self, cell: Cell<'_>) -> Result<Length, ReadError> {
        Ok(self.seen(Length::of(cell)?, |cause| cell.error(cause)))
    }

    /// The length in a cell, which must be above 0.
    pub(super) fn positive(&mut self, cell: Cell<'_>) -> Result<Length, ReadError> {
        Some(self.length(cell)?)
            .filter(|length| !length.value.is_zero())
            .ok_or_else(|| cell.expected("a length above 0"))
    }
}
