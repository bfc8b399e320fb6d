//! Tables, and the cells that they hold.

use std::fmt;

use gomory_formats::Decimal;

/// Significant digits of a computed number that are shown to a person. Beyond them lies round-off.
const SHOWN_DIGITS: usize = 10;

/// Rows under headings.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) title: String,
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
    pub(crate) extent: Extent,
    pub(crate) place: Place,
    /// How many of its first columns name a row.
    pub(crate) keys: usize,
}

/// Where a table stands on the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Before the pictures: it says what to do.
    First,
    Last,
    /// The page shows its content in another way.
    Nowhere,
}

/// How much of a table the terminal and the page show. Spreadsheets always get all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Start,
    Whole,
    Nothing,
}

impl Table {
    /// An empty table. If it grows long, the terminal and the page show only its start.
    pub fn new(title: impl Into<String>, headings: impl IntoIterator<Item: Into<String>>) -> Self {
        let headings = headings.into_iter().map(Into::into).collect();
        let (extent, place) = (Extent::Start, Place::Last);
        Self { title: title.into(), headings, rows: Vec::new(), extent, place, keys: 1 }
    }

    #[must_use]
    pub(crate) fn placed(self, place: Place) -> Self {
        Self { place, ..self }
    }

    /// Shows every row in every form, as befits a plan that people work from.
    #[must_use]
    pub fn whole(self) -> Self {
        Self { extent: Extent::Whole, ..self }
    }

    /// Leaves the table out of the terminal and the page: it is for CSV and xlsx alone.
    #[must_use]
    pub fn for_spreadsheets(self) -> Self {
        Self { extent: Extent::Nothing, ..self }
    }

    /// Adds a row, cut or filled up to the number of headings.
    pub fn push(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let filled = cells.into_iter().chain(std::iter::repeat_with(Cell::default));
        self.rows.push(filled.take(self.headings.len()).collect());
    }

    /// What it is called.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The name of each column.
    pub fn headings(&self) -> &[String] {
        &self.headings
    }

    /// Every row, with a cell for each heading.
    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.rows
    }

    /// The rows to show where there is room for `most`, and a sentence on the others.
    pub(crate) fn shown(&self, most: usize) -> (&[Vec<Cell>], Option<String>) {
        if self.extent == Extent::Whole || self.rows.len() <= most {
            return (&self.rows, None);
        }
        let left_out = self.rows.len() - most;
        (
            &self.rows[..most],
            Some(format!("... and {left_out} more, which `-o FILE.xlsx` saves too")),
        )
    }

    /// Whether a column is set flush right.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].number().is_some())
    }
}

/// Text, a number or nothing. Make one with `.into()`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell(Content);

#[derive(Clone, Debug, Default, PartialEq)]
enum Content {
    #[default]
    Empty,
    Text(Box<str>),
    Exact(Decimal),
    Float(f64),
    Percent(f64),
    Money(f64),
}

impl Cell {
    /// A share of 1, shown as a percentage.
    pub fn percent(share: f64) -> Self {
        Self(Content::Percent(share))
    }

    /// An amount that is shown with two decimals, unless it is less than a cent. CSV has all digits.
    pub fn money(amount: f64) -> Self {
        Self(Content::Money(amount))
    }

    /// The same, with money as a plain number.
    pub(crate) fn unrounded(&self) -> Self {
        if let Content::Money(amount) = self.0 { amount.into() } else { self.clone() }
    }

    /// The value, if it is a finite number.
    pub fn number(&self) -> Option<f64> {
        match self.0 {
            Content::Exact(value) => Some(gomory_formats::decimal::to_f64(value)),
            Content::Float(value) | Content::Percent(value) | Content::Money(value) => {
                value.is_finite().then_some(value)
            }
            Content::Empty | Content::Text(_) => None,
        }
    }

    /// How a spreadsheet should show the number.
    #[cfg(feature = "xlsx")]
    pub(crate) fn number_format(&self) -> Option<&'static str> {
        match self.0 {
            Content::Percent(_) => Some("0.00%"),
            Content::Money(amount) if in_cents(amount).is_some() => Some("0.00"),
            _ => None,
        }
    }
}

/// `amount` rounded to cents, halves away from zero, unless that would hide or misstate it.
fn in_cents(amount: f64) -> Option<f64> {
    /// Less than this is what round-off leaves of nothing.
    const NOTHING: f64 = 1e-9;
    // A decimal half may lie a last bit below the half in binary.
    let cents = (100.0 * amount * (1.0 + 2.0 * f64::EPSILON)).round();
    match amount.abs() {
        NOTHING..0.01 | 1e16.. => None,
        1e12.. => Some(amount),
        _ => Some(cents / 100.0 + 0.0),
    }
}

impl fmt::Display for Cell {
    /// Computed numbers are rounded to ten significant digits, but whole ones are given in full.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Content::Empty => Ok(()),
            Content::Text(ref text) => out.write_str(text),
            Content::Exact(value) => value.normalize().fmt(out),
            Content::Percent(share) => write!(out, "{:.2}%", (1e4 * share).round() / 100.0 + 0.0),
            Content::Money(amount) => match in_cents(amount) {
                Some(rounded) => write!(out, "{rounded:.2}"),
                None => Self::from(amount).fmt(out),
            },
            Content::Float(value) if value.abs() >= 1e9 && value.abs() < 1e16 => {
                write!(out, "{value:.0}")
            }
            Content::Float(value) => {
                let digits = format!("{value:.*e}", SHOWN_DIGITS - 1);
                let rounded = digits.parse().unwrap_or(value) + 0.0;
                if rounded == 0.0 || (1e-6..1e16).contains(&rounded.abs()) {
                    write!(out, "{rounded}")
                } else {
                    write!(out, "{rounded:e}")
                }
            }
        }
    }
}

macro_rules! cell_from {
    ($($type:ty),+ => |$value:ident| $content:expr) => {$(
        impl From<$type> for Cell {
            fn from($value: $type) -> Self {
                Self($content)
            }
        }
    )+};
}

cell_from!(&str, String => |text| Content::Text(text.into()));
cell_from!(&String => |text| Content::Text(text.as_str().into()));
cell_from!(i32, i64, u32, u64, usize => |whole| Content::Exact(whole.into()));
cell_from!(Decimal => |value| Content::Exact(value));
cell_from!(f64 => |value| Content::Float(value));

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}
