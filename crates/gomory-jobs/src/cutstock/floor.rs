//! What the shop floor takes from a plan besides its page.

use gomory::formats::cutstock::restock;
use gomory::report::cutstock::{MOST_LABELS, Paper, labels};

use super::Cut;
use crate::{Answer, Error, Result};

impl Answer {
    /// The input at position `which`, whose file holds `bytes`, with the stock that a plan of
    /// `cutstock` or `sheets` leaves, if there is a plan in whole numbers. All else in the file stays.
    ///
    /// # Errors
    /// If it is no table of stock in CSV or xlsx, or cannot be made to hold just that stock.
    pub fn updated_stock(&self, which: usize, bytes: &[u8]) -> Result<Option<Vec<u8>>> {
        #[cfg(feature = "sheets")]
        if let Some((job, plans)) = self.found.sawn() {
            let (source, plan) = ((&job.source[..], &job.reading), (&job.order, plans));
            return Ok(Some(gomory::formats::sheets::restock(source, plan, which, bytes)?));
        }
        let update = |cut: Cut<'_>| restock(cut.source, (cut.order, cut.plan), which, bytes);
        Ok(self.found.cutting().map(update).transpose()?)
    }

    /// A page of labels to print for the parts and new offcuts of a plan of `cutstock` or `sheets`,
    /// if there is one in whole numbers. `paper` defaults to Letter for inches and feet, and else A4.
    ///
    /// # Errors
    /// If there would be more than [`MOST_LABELS`].
    pub fn labels(&self, paper: Option<Paper>) -> Result<Option<String>> {
        let paper = |unit: Option<&str>| {
            paper.unwrap_or(if matches!(unit, Some("in" | "ft")) {
                Paper::Letter
            } else {
                Paper::A4
            })
        };
        let refusal = || {
            Error::problem(format!("the plan needs more than the limit of {MOST_LABELS} labels"))
        };
        #[cfg(feature = "sheets")]
        if let Some((job, plans)) = self.found.sawn() {
            let paper = paper(job.order.list().unit());
            return gomory::report::sheets::labels(&job.order, plans, paper)
                .ok_or_else(refusal)
                .map(Some);
        }
        let Some(Cut { order, plan, .. }) = self.found.cutting() else { return Ok(None) };
        labels(order, plan, paper(order.unit())).ok_or_else(refusal).map(Some)
    }
}
