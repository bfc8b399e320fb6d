//! The units that the titles, notes and sheet names of a cut list state.

use super::wording::{phrases, unit_phrases};
use super::{Book, Cell, flag, mentions, words};
use crate::error::shorten;
use crate::units::{Dimension, Unit};
use crate::{Decimal, ReadError};

/// Words of a note that is about the sizes in the tables.
const SIZES: &str = "all length width dimension size measure unit alle masse lange einheit tout \
    longueur cote todas medida longitud";

/// Words of a title whose scale is not that of the quantities.
const MONEY: &str = "price cost preis kosten prix cout precio coste";

impl Book<'_> {
    /// Finds the unit for each table's bare lengths, and refuses a title that scales its numbers.
    pub(crate) fn read_titles(&self) -> Result<(), ReadError> {
        for table in self.tables() {
            let (sheet, layout) = (table.sheet, table.layout);
            let titles = (layout.top..layout.header).rev().flat_map(|row| sheet.texts(row));
            let name = sheet.separator.is_none().then_some(sheet.title.as_str());
            let notes = self.loose.texts.iter().filter(|it| it.0 == layout.sheet);
            let notes = notes.flat_map(|it| sheet.texts(it.1)).filter(|it| mentions(it, SIZES));
            let mut found = layout.length_units.borrow_mut();
            for text in titles.chain(name).chain(notes).filter(|it| !self.ignores(it)) {
                let is_first = found.is_empty();
                for (phrase, measure) in unit_phrases(text) {
                    if measure.scale > Decimal::ONE
                        && measure.unit.is_none()
                        && !mentions(text, MONEY)
                    {
                        let (shown, pass) = (shorten(text), flag("ignore", text));
                        return Err(table.error(format!(
                            "`{shown}` scales numbers that are read as they stand: write them out, or give {pass}"
                        )));
                    }
                    let unit = measure.unit.filter(|it| it.dimension() == Dimension::Length);
                    found.extend(unit.filter(|_| is_first).map(|it| (phrase.to_owned(), it)));
                }
            }
            // "Units: mm" is a setting, but "Dimensions: mm" a note.
            let idle = self.loose.settings.iter().filter(|it| it.sheet == layout.sheet);
            for setting in idle.filter(|it| mentions(&it.name, SIZES) && !self.ignores(&it.name)) {
                let unit = phrases(self.value(setting).text()).next().and_then(Unit::named);
                let unit =
                    unit.filter(|it| it.dimension() == Dimension::Length && found.is_empty());
                found.extend(
                    unit.filter(|_| self.wanted.setting(&setting.name).is_none())
                        .map(|it| (setting.name.clone(), it)),
                );
            }
        }
        Ok(())
    }
}

impl Cell<'_> {
    /// The unit of length that [titles](Book::read_titles) state for its column.
    pub(crate) fn titled_unit(self) -> Result<Option<Unit>, ReadError> {
        let Some(layout) = self.layout() else { return Ok(None) };
        let stated = layout.length_units.borrow();
        let Some(&(_, first)) = stated.first() else { return Ok(None) };
        if stated.iter().all(|it| it.1 == first) {
            return Ok(Some(first));
        }
        let heading = self.captions()[0];
        let stems = words(heading).join(" ");
        let own = stated.iter().find(|it| mentions(&it.0, &stems));
        own.map(|it| Some(it.1)).ok_or_else(|| {
            let heading = shorten(heading);
            self.error(format!(
                "the title states several units: put that of `{heading}` in its heading"
            ))
        })
    }
}
