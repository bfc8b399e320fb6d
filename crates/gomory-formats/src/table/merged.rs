//! Cells of data that are merged across several columns.

use std::collections::BTreeMap;

use super::body::Layout;
use super::heading::is_value;
use super::rows_named;
use super::sheet::Sheet;
use crate::error::shorten;
use crate::{Input, ReadError};

/// Makes such a cell hold for each of its columns that has a heading. The name that begins a row
/// is only given room by its merging, as are titles and the heading rows of groups.
pub(super) fn spread(
    sheets: &mut [Sheet],
    layouts: &[Layout],
    inputs: &[Input],
) -> Result<(), ReadError> {
    for (index, sheet) in sheets.iter_mut().enumerate().filter(|it| !it.1.spans.is_empty()) {
        let mut from = BTreeMap::new();
        for Layout { header, body, .. } in layouts.iter().filter(|it| it.sheet == index) {
            for &row in &body.rows {
                for span in sheet.spans_of(row) {
                    let first = *span.start();
                    if first == sheet.indent(row) && !is_value(sheet.text(row, first)) {
                        continue;
                    }
                    let is_open = |&at: &usize| {
                        !sheet.text(*header, at).is_empty() && sheet.text(row, at).is_empty()
                    };
                    let covered = (first + 1..body.right).take_while(|at| span.contains(at));
                    from.extend(covered.filter(is_open).map(|at| ((row, at), first)));
                }
            }
        }
        if !from.is_empty() {
            let mut lines = Vec::from_iter(from.keys().map(|&(row, _)| sheet.line(row)));
            lines.dedup();
            let (rows, title) = (rows_named(lines), shorten(&sheet.title));
            inputs[sheet.source].note(format!(
                "a cell that is merged across holds for each of its columns ({rows} of `{title}`)"
            ));
            sheet.fill(&from)?;
        }
    }
    Ok(())
}
