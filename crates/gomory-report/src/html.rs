//! One page that holds everything, runs no script and loads nothing.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::table::Extent;
use crate::{Report, Table, printable};

/// Rows of a long table that a page gets.
const ROWS: usize = 1000;

impl Report<'_> {
    /// A self-contained page with the facts, notes, pictures and tables.
    pub fn to_html(&self) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    title { (self.title) }
                    style { (PreEscaped(include_str!("page.css").replace(['\r', '\n'], " "))) }
                }
                body { (self.body()) }
            }
        };
        printable(&page.into_string()).into_owned() + "\n"
    }

    fn body(&self) -> Markup {
        html! {
            h1 { (self.title) }
            @if let Some(source) = &self.source { p.source { (source) } }
            dl { @for (name, value) in &self.facts { div { dt { (name) } dd { (value) } } } }
            @for note in &self.notes { p { (note) } }
            @for figure in &self.figures { h2 { (figure.title) } ((figure.draw)()) }
            @for table in &self.tables {
                @if table.extent != Extent::Nothing && !table.rows.is_empty() { (section(table)) }
            }
            @if let Some(chart) = self.history.and_then(|history| history.draw()) {
                h2 { "Bound and best solution over time" }
                (chart)
            }
        }
    }
}

fn section(table: &Table) -> Markup {
    let (rows, rest) = table.shown(ROWS);
    let classes: Vec<_> = (0..table.headings.len())
        .map(|column| table.is_numeric(column).then_some("number"))
        .collect();
    html! {
        h2 { (table.title) }
        div.scroll {
            table {
                thead { tr { @for (heading, class) in table.headings.iter().zip(&classes) { th class=[class] { (heading) } } } }
                tbody { @for row in rows { tr { @for (cell, class) in row.iter().zip(&classes) { td class=[class] { (cell) } } } } }
            }
        }
        @if let Some(rest) = rest { p.caption { (rest) } }
    }
}
