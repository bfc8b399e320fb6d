//! MPS. Nothing in a file says whether it is free or fixed, so the second is tried if the first fails.

use gomory_core::{Bounds, Col, Model, Row, Sense};

use super::index::NameIndex;
use super::{Place, Written, parse_bound, parse_float, range_end};
use crate::error::shorten;
use crate::scan::Line;
use crate::{Input, ReadError};

/// The columns of the fixed format's six fields.
pub(super) const FIELDS: [(usize, usize); 6] =
    [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];

/// A model, with the names that a [`Model`] does not keep.
pub(crate) struct Mps<'a> {
    pub(crate) model: Model,
    pub(crate) objective: Option<&'a str>,
    /// The names of the sets of right-hand sides, ranges and bounds.
    pub(crate) sets: [Option<&'a str>; 3],
}

pub(crate) fn read(input: &Input) -> Result<Mps<'_>, ReadError> {
    Ok(read_noting(input, None)?.0)
}

/// Reads a model, and notes its digits in `written` if that is given.
pub(super) fn read_noting<'a>(
    input: &'a Input,
    written: Option<Written<'a>>,
) -> Result<(Mps<'a>, Option<Written<'a>>), ReadError> {
    Reader::read(input, false, written.clone()).or_else(|free| {
        Reader::read(input, true, written)
            .map_err(|fixed| if fixed.line() > free.line() { fixed } else { free })
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Section<'a> {
    None,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Sides,
    Ranges,
    Bounds,
    Unsupported(&'a str, &'static str),
}

#[derive(Clone, Copy)]
struct RowState<'a> {
    kind: u8,
    side: Option<f64>,
    range: Option<&'a str>,
    /// The last column with an entry here, counted from 1.
    last_column: usize,
}

struct Reader<'a> {
    input: &'a Input,
    mps: Mps<'a>,
    /// The objective is row 0 here, and the model's rows follow.
    row_numbers: NameIndex<'a>,
    rows: Vec<RowState<'a>>,
    columns: NameIndex<'a>,
    /// The column being read, with its cost and entries so far.
    current: Option<&'a str>,
    cost: f64,
    entries: Vec<(Row, f64)>,
    in_markers: bool,
    /// For each column, whether any bound was given, and whether a lower one.
    bounded: Vec<(bool, bool)>,
    written: Option<Written<'a>>,
}

impl<'a> Reader<'a> {
    fn read(
        input: &'a Input,
        is_fixed: bool,
        written: Option<Written<'a>>,
    ) -> Result<(Mps<'a>, Option<Written<'a>>), ReadError> {
        let mut reader = Self {
            input,
            mps: Mps { model: Model::default(), objective: None, sets: [None; 3] },
            row_numbers: NameIndex::default(),
            rows: vec![RowState { kind: b'N', side: None, range: None, last_column: 0 }],
            columns: NameIndex::default(),
            current: None,
            cost: 0.0,
            entries: Vec::new(),
            in_markers: false,
            bounded: Vec::new(),
            written,
        };
        let (mut lines, mut section, mut fields) = (input.lines()?, Section::None, Vec::new());
        loop {
            let line = lines.expect("ENDATA")?;
            if line.text.starts_with('*') {
                continue;
            }
            split_free(line.text, &mut fields);
            if !line.text.starts_with([' ', '\t']) {
                if fields[0].eq_ignore_ascii_case("ENDATA") {
                    return reader.finish(line);
                }
                if let Some(next) = reader.heading(line, section, &fields)? {
                    section = next;
                    continue;
                }
            }
            if is_fixed && !matches!(section, Section::Sense | Section::ObjectiveName) {
                split_fixed(line, &mut fields)?;
            }
            match section {
                Section::None => {
                    return Err(line.error("expected the name of a section, such as ROWS"));
                }
                Section::Sense => reader.sense(line, fields[0])?,
                Section::ObjectiveName => reader.mps.objective = Some(fields[0]),
                Section::Rows => reader.row(line, &fields)?,
                Section::Columns => reader.column(line, &fields)?,
                Section::Sides | Section::Ranges => {
                    reader.sides(line, &fields, section == Section::Ranges)?
                }
                Section::Bounds => reader.bound(line, &fields)?,
                Section::Unsupported(name, what) => {
                    return Err(line.error(format!(
                        "the section {name} holds {what}, which are not supported"
                    )));
                }
            }
        }
    }

    /// The section that a line opens. Data need not be indented, so it may open none.
    fn heading(
        &mut self,
        line: Line<'a>,
        section: Section<'a>,
        fields: &[&'a str],
    ) -> Result<Option<Section<'a>>, ReadError> {
        let (name, is_alone) = (fields[0], fields.len() == 1);
        let next = match name.to_ascii_uppercase().as_str() {
            "NAME" if section == Section::None => {
                self.mps.model.set_name(line.text[name.len()..].trim());
                Section::None
            }
            "OBJSENSE" | "OBJSENCE" => {
                fields.get(1).map_or(Ok(()), |word| self.sense(line, word))?;
                Section::Sense
            }
            "OBJNAME" => {
                self.mps.objective = fields.get(1).copied();
                Section::ObjectiveName
            }
            "ROWS" if is_alone => Section::Rows,
            "COLUMNS" if is_alone => Section::Columns,
            "RHS" if fields.len() <= 2 && (is_alone || section != Section::Sides) => Section::Sides,
            "RANGES" if fields.len() <= 2 => Section::Ranges,
            "BOUNDS" if fields.len() <= 2 => Section::Bounds,
            "QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX" => {
                Section::Unsupported(name, "quadratic terms")
            }
            "SOS" | "SETS" => Section::Unsupported(name, "special ordered sets"),
            "CSECTION" => Section::Unsupported(name, "cones"),
            "INDICATORS" => Section::Unsupported(name, "indicator rows"),
            "LAZYCONS" | "USERCUTS" | "GENCONS" | "PWLOBJ" => {
                Section::Unsupported(name, "special rows")
            }
            _ if is_alone && section != Section::Sense => {
                return Err(line.error(format!("there is no section `{}` in MPS", shorten(name))));
            }
            _ => return Ok(None),
        };
        self.end_column();
        Ok(Some(next))
    }

    fn sense(&mut self, line: Line<'a>, word: &str) -> Result<(), ReadError> {
        self.mps.model.set_sense(match word.to_ascii_uppercase().as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
            "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
            _ => return Err(line.error(format!("expected MAX or MIN, found `{}`", shorten(word)))),
        });
        Ok(())
    }

    fn row(&mut self, line: Line<'a>, fields: &[&'a str]) -> Result<(), ReadError> {
        let kind = fields[0].as_bytes()[0].to_ascii_uppercase();
        let (&[_, name], 1, b'N' | b'L' | b'G' | b'E') = (fields, fields[0].len(), kind) else {
            return Err(line.error("expected N, L, G or E and the name of a row"));
        };
        let is_objective = kind == b'N' && *self.mps.objective.get_or_insert(name) == name;
        if !self.row_numbers.insert(name, if is_objective { 0 } else { self.rows.len() }) {
            return Err(line.error(format!("the row `{}` is declared twice", shorten(name))));
        }
        if !is_objective {
            self.rows.push(RowState { kind, side: None, range: None, last_column: 0 });
            let row = self.mps.model.add_row(Bounds::FREE, []);
            self.mps.model.set_row_name(row, name);
        }
        Ok(())
    }

    #[inline]
    fn row_number(&self, line: Line<'a>, name: &str) -> Result<usize, ReadError> {
        let number = self.row_numbers.get(name);
        number.ok_or_else(|| line.error(format!("there is no row `{}`", shorten(name))))
    }

    fn column(&mut self, line: Line<'a>, fields: &[&'a str]) -> Result<(), ReadError> {
        if let [_, "'MARKER'", marker] = *fields {
            self.end_column();
            self.in_markers = match marker {
                "'INTORG'" => true,
                "'INTEND'" => false,
                _ => {
                    return Err(
                        line.error(format!("the marker {} is not supported", shorten(marker)))
                    );
                }
            };
            return Ok(());
        }
        if fields.len() != 3 && fields.len() != 5 {
            return Err(
                line.error("expected a column, then one or two pairs of a row and a number")
            );
        }
        let name = fields[0];
        if self.current != Some(name) {
            self.end_column();
            if !self.columns.insert(name, self.bounded.len()) {
                return Err(line.error(format!("the column `{}` is declared twice", shorten(name))));
            }
            self.current = Some(name);
        }
        let column = self.bounded.len() + 1;
        for &[row, word] in fields[1..].as_chunks().0 {
            let number = self.row_number(line, row)?;
            let value = parse_float(word)
                .filter(|value| value.is_finite())
                .ok_or_else(|| not_a_number(line, word))?;
            if std::mem::replace(&mut self.rows[number].last_column, column) == column {
                return Err(line.error(format!(
                    "this column has a second entry in the row `{}`",
                    shorten(row)
                )));
            }
            match number.checked_sub(1) {
                Some(row) => self.entries.push((Row::new(row), value)),
                None => self.cost = value,
            }
            if let Some(written) = &mut self.written {
                let (row, col) = (number.checked_sub(1).map(Row::new), Col::new(column - 1));
                written
                    .add(row.map_or(Place::Cost(col), |row| Place::Entry(row, col)), (1.0, word));
            }
        }
        Ok(())
    }

    fn end_column(&mut self) {
        let Some(name) = self.current.take() else { return };
        let model = &mut self.mps.model;
        let bounds = if self.in_markers { Bounds::UNIT } else { Bounds::NON_NEGATIVE };
        let col = model.add_column(std::mem::take(&mut self.cost), bounds, self.entries.drain(..));
        model.set_column_name(col, name);
        model.set_integer(col, self.in_markers);
        self.bounded.push((false, false));
    }

    /// All sets of a section are read as one, which the user should hear of.
    fn note_set(&mut self, section: usize, name: &'a str) {
        let first = *self.mps.sets[section].get_or_insert(name);
        if first != name {
            self.input.note(format!(
                "the sets `{}` and `{}` both apply",
                shorten(first),
                shorten(name)
            ));
        }
    }

    fn sides(
        &mut self,
        line: Line<'a>,
        fields: &[&'a str],
        is_range: bool,
    ) -> Result<(), ReadError> {
        if !(2..=5).contains(&fields.len()) {
            return Err(line.error("expected one or two pairs of a row and a number"));
        }
        let (set, pairs) = fields.split_at(fields.len() % 2);
        set.iter().for_each(|name| self.note_set(usize::from(is_range), name));
        for &[name, word] in pairs.as_chunks().0 {
            let number = self.row_number(line, name)?;
            let row = &mut self.rows[number];
            let value = if number == 0 { parse_float(word) } else { parse_bound(word) };
            let is_usable = |value: &f64| match (is_range, row.kind) {
                (true, _) => true,
                (_, b'L') => *value > f64::NEG_INFINITY,
                (_, b'G') => *value < f64::INFINITY,
                _ => value.is_finite(),
            };
            let value = value.filter(is_usable).ok_or_else(|| not_a_number(line, word))?;
            if let Some(written) = self.written.as_mut().filter(|_| !is_range && row.side.is_none())
            {
                match number.checked_sub(1) {
                    Some(row) => written.add_to_row(Row::new(row), (1.0, word)),
                    None => written.add(Place::Offset, (-1.0, word)),
                }
            }
            if if is_range {
                row.range.replace(word).is_some()
            } else {
                row.side.replace(value).is_some_and(|before| before != value)
            } {
                return Err(
                    line.error(format!("the row `{}` is given a second value", shorten(name)))
                );
            }
        }
        Ok(())
    }

    fn bound(&mut self, line: Line<'a>, fields: &[&'a str]) -> Result<(), ReadError> {
        let kind = fields[0].to_ascii_uppercase();
        let is_bare = matches!(kind.as_str(), "FR" | "MI" | "PL" | "BV");
        let (set, name, word) = match fields[1..] {
            [name] if is_bare => (None, name, "0"),
            [set, name] if is_bare && self.columns.get(name).is_some() => (Some(set), name, "0"),
            [set, name] if is_bare && self.columns.get(set).is_none() => (Some(set), name, "0"),
            [name, word] => (None, name, word),
            [set, name, word] => (Some(set), name, word),
            _ => return Err(line.error("expected a kind of bound, a column and a number")),
        };
        set.into_iter().for_each(|set| self.note_set(2, set));
        let col = self.columns.get(name).map(Col::new);
        let col =
            col.ok_or_else(|| line.error(format!("there is no column `{}`", shorten(name))))?;
        let value = parse_bound(word).ok_or_else(|| not_a_number(line, word))?;
        let (model, (any, has_lower)) = (&mut self.mps.model, &mut self.bounded[col.index()]);
        let old = if std::mem::replace(any, true) {
            model.column_bounds(col)
        } else {
            Bounds::NON_NEGATIVE
        };
        let bounds = match kind.as_str() {
            "LO" | "LI" => Bounds::between(value, old.upper),
            "UP" | "UI" => Bounds::between(old.lower, value),
            "FX" => Bounds::exactly(value),
            "FR" => Bounds::FREE,
            "MI" => Bounds::at_most(old.upper),
            "PL" => Bounds::at_least(old.lower),
            "BV" => Bounds::UNIT,
            "SC" | "SI" => return Err(line.error("semi-continuous columns are not supported")),
            _ => return Err(line.error(format!("there is no kind of bound `{}`", shorten(&kind)))),
        };
        if !bounds.is_valid() {
            return Err(not_a_number(line, word));
        }
        if let Some(written) = &mut self.written {
            let (lower, upper) = if kind == "BV" { ("0", "1") } else { (word, word) };
            if matches!(kind.as_str(), "LO" | "LI" | "FX" | "BV") {
                written.set_bound(Place::ColumnLower(col), (1.0, lower));
            }
            if matches!(kind.as_str(), "UP" | "UI" | "FX" | "BV") {
                written.set_bound(Place::ColumnUpper(col), (1.0, upper));
            }
        }
        *has_lower |= !matches!(kind.as_str(), "UP" | "UI" | "PL");
        model.set_column_bounds(col, bounds);
        model
            .set_integer(col, model.is_integer(col) || matches!(kind.as_str(), "LI" | "UI" | "BV"));
        Ok(())
    }

    fn finish(mut self, line: Line<'a>) -> Result<(Mps<'a>, Option<Written<'a>>), ReadError> {
        self.end_column();
        if let Some(name) = self.mps.objective.filter(|name| self.row_numbers.get(name) != Some(0))
        {
            return Err(line.error(format!("the objective `{}` is no N row", shorten(name))));
        }
        let model = &mut self.mps.model;
        model.set_offset(0.0 - self.rows[0].side.unwrap_or(0.0));
        for (row, state) in model.rows().zip(&self.rows[1..]) {
            let side = state.side.unwrap_or(0.0);
            let is_downward = state.kind == b'L'
                || (state.kind == b'E' && state.range.is_some_and(|range| range.starts_with('-')));
            let bounds = match (state.kind, state.range.filter(|_| side.is_finite())) {
                (b'N', _) => Bounds::FREE,
                (_, Some(range)) if is_downward => {
                    Bounds::between(range_end(side, -1.0, range), side)
                }
                (_, Some(range)) => Bounds::between(side, range_end(side, 1.0, range)),
                (b'L', _) => Bounds::at_most(side),
                (b'G', _) => Bounds::at_least(side),
                _ => Bounds::exactly(side),
            };
            model.set_row_bounds(row, bounds);
            if let Some((written, range)) = self.written.as_mut().zip(state.range) {
                let (end, sign) = if is_downward {
                    (Place::RowLower(row), -1.0)
                } else {
                    (Place::RowUpper(row), 1.0)
                };
                written.add(end, (sign, range.trim_start_matches(['-', '+'])));
            }
        }
        for (col, (_, has_lower)) in model.columns().zip(self.bounded) {
            if !has_lower && model.column_bounds(col).upper < 0.0 {
                let name = model.column_name(col);
                self.input.note(format!(
                    "`{name}` has a negative upper bound, and keeps its lower bound of 0"
                ));
            }
        }
        Ok((self.mps, self.written))
    }
}

#[cold]
fn not_a_number(line: Line<'_>, word: &str) -> ReadError {
    line.error(format!("expected a usable number, found `{}`", shorten(word)))
}

/// Replaces `fields` by the words of `text`. A mask of the blanks finds them with few branches.
#[inline]
fn split_free<'a>(text: &'a str, fields: &mut Vec<&'a str>) {
    fields.clear();
    if text.len() >= 64 {
        return fields.extend(text.split_ascii_whitespace());
    }
    let mut padded = [b' '; 64];
    padded[..text.len()].copy_from_slice(text.as_bytes());
    let marks = padded.map(|byte| u8::from(!byte.is_ascii_whitespace()));
    // The product gathers the low bits of eight bytes into its top byte.
    let gather =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    let filled = marks.as_chunks().0.iter().rev().fold(0, |mask, eight| mask << 8 | gather(eight));
    let (mut starts, mut ends) = (filled & !(filled << 1), !filled & (filled << 1));
    while starts != 0 {
        fields.push(&text[starts.trailing_zeros() as usize..ends.trailing_zeros() as usize]);
        (starts, ends) = (starts & (starts - 1), ends & (ends - 1));
    }
}

/// Replaces `fields` by those of the fixed format that are not blank.
fn split_fixed<'a>(line: Line<'a>, fields: &mut Vec<&'a str>) -> Result<(), ReadError> {
    let part =
        |from: usize, to: usize| line.text.get(from.min(line.text.len())..to.min(line.text.len()));
    let misplaced = || line.error("the fields are not in the columns of fixed MPS");
    fields.clear();
    let mut end = 0;
    for (from, to) in FIELDS {
        part(end, from).filter(|gap| gap.trim().is_empty()).ok_or_else(misplaced)?;
        fields.extend(
            Some(part(from, to).ok_or_else(misplaced)?.trim()).filter(|field| !field.is_empty()),
        );
        end = to;
    }
    if fields.is_empty() || line.text.len() > end { Err(misplaced()) } else { Ok(()) }
}
