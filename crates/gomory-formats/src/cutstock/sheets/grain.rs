//! What the grain of the sheets means for the parts that are cut from them.

use rustc_hash::FxHashSet;

use super::super::panel::Grain;
use super::{Batch, Order};
use crate::error::shorten;
use crate::{Input, ReadError};

impl Order {
    /// Exchanges the sides of each sheet whose grain runs across it, if it serves a part with a grain.
    pub(super) fn align_sheets(&mut self, input: &Input) {
        let linear = self.list.problem();
        let parts = linear.pieces.iter().zip(&self.panels);
        let grained = parts.filter(|(piece, panel)| piece.quantity > 0 && panel.grain.is_some());
        let grained = FxHashSet::from_iter(grained.map(|(piece, _)| &piece.material));
        let sheets = self.sheets.iter_mut().zip(&mut self.grains);
        for (stock, (sheet, grain)) in linear.stocks.iter().zip(sheets) {
            let is_needed = grained.contains(&stock.material)
                || (stock.material.is_none() && !grained.is_empty());
            if is_needed && grain.is_none() && !sheet.is_offcut && sheet.width > sheet.length {
                let [length, width] = [sheet.length, sheet.width].map(|side| self.list.show(side));
                input.note(format!(
                    "the grain of the sheet of {length} x {width} is taken to run along its shorter side; \
                     if it runs along the longer, write {width} x {length}"
                ));
            }
            if is_needed && *grain == Some(Grain::Across) {
                (sheet.length, sheet.width, *grain) =
                    (sheet.width, sheet.length, Some(Grain::Along));
                if let Some(it) = &mut sheet.trim {
                    (it.left, it.right, it.bottom, it.top) = (it.top, it.bottom, it.left, it.right);
                }
                input.note(
                    "a sheet whose grain runs along its width is laid and listed with that side as its length",
                );
            }
        }
    }

    /// Whether a batch has parts with a grain, and sheets that have none.
    ///
    /// A part may turn on all sheets of its material or on none, so a mixed stock is refused.
    pub(super) fn is_plain(&self, batch: &Batch, input: &Input) -> Result<bool, ReadError> {
        let has_grain = batch.parts.iter().any(|&at| self.panels[at].grain.is_some());
        let is_gone = |at: usize| self.sheets[at].is_offcut && self.sheets[at].quantity == Some(0);
        let all = batch.sheets.iter().copied().filter(|&at| !is_gone(at));
        let has_none = |at: usize| self.grains[at] == Some(Grain::Free);
        if !has_grain || !all.clone().any(has_none) {
            return Ok(false);
        }
        if all.clone().all(has_none) {
            return Ok(true);
        }
        let of =
            batch.material.as_ref().map_or(String::new(), |it| format!(" of `{}`", shorten(it)));
        if all.clone().any(|at| self.grains[at].is_some() && !has_none(at)) {
            return Err(input.error(format!(
                "some stock{of} has a grain and some has none, which cannot be mixed for parts with a grain: \
                 give the two kinds different materials, or leave one out"
            )));
        }
        let mut new = all.filter(|&at| !self.sheets[at].is_offcut).peekable();
        let is_plain = new.peek().is_some() && new.all(has_none);
        input.note(match is_plain {
            true => format!("the offcuts{of} that state no grain are taken to have none, as the sheets"),
            false => format!(
                "some stock{of} states no grain, so all is taken to have it along the length, even where it says `none`"
            ),
        });
        Ok(is_plain)
    }
}
