//! MPS, fixed or free.

use gomory_core::{Bounds, Col, Model, Row, Sense};

use super::disjunctions::Marks;
use super::index::NameIndex;
use super::mps_fields::{FIELDS, Spacing, split_fixed, split_free, split_wide};
use super::origin::Origin;
use super::remarks::{Remarks, some_of};
use super::{Place, Written, parse_bound, parse_float, range_end};
use crate::error::shorten;
use crate::scan::Line;
use crate::table::counted;
use crate::{Input, ReadError};

/// A model, with the names that a [`Model`] does not keep.
pub(crate) struct Mps<'a> {
    pub(crate) model: Model,
    pub(crate) objective: Option<&'a str>,
    /// The names of the sets of right-hand sides, ranges and bounds.
    pub(crate) sets: [Option<&'a str>; 3],
    /// Whether there are further sets.
    pub(super) has_other_sets: bool,
}

pub(crate) fn read(input: &Input) -> Result<Mps<'_>, ReadError> {
    Ok(read_noting(input, None)?.0)
}

/// Reads a model, and notes its digits in `written` if that is given.
pub(super) fn read_noting<'a>(
    input: &'a Input,
    written: Option<Written<'a>>,
) -> Result<(Mps<'a>, Option<Written<'a>>), ReadError> {
    let read = |spacing| Reader::read(input, spacing, written.clone());
    let further =
        |free: ReadError, fixed: ReadError| if fixed.line() > free.line() { fixed } else { free };
    // Wide spacing takes nearly any line for a name, so its errors would mislead.
    read(Spacing::Free)
        .or_else(|free| read(Spacing::Fixed).map_err(|fixed| further(free, fixed)))
        .or_else(|error| read(Spacing::Wide).map_err(|_| error))
}

#[derive(Clone, Copy, PartialEq)]
enum Section<'a> {
    None,
    Sense,
    ObjectiveName,
    Rows,
    /// Lazy constraints and user cuts, which a solver may hold back until they are broken.
    LateRows,
    Columns,
    Sides,
    Ranges,
    Bounds,
    Sets,
    Indicators,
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
    origin: Origin,
    mps: Mps<'a>,
    has_sense: bool,
    late_rows: usize,
    /// The further sets of right-hand sides, ranges and bounds, each with its section.
    other_sets: Vec<(usize, &'a str)>,
    /// The columns that only `BOUNDS` names.
    idle: Vec<(&'a str, Line<'a>)>,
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
    marks: Marks<'a>,
    written: Option<Written<'a>>,
}

impl<'a> Reader<'a> {
    fn read(
        input: &'a Input,
        spacing: Spacing,
        written: Option<Written<'a>>,
    ) -> Result<(Mps<'a>, Option<Written<'a>>), ReadError> {
        let text = input.text()?;
        let has_dollars = memchr::memchr(b'$', text.as_bytes()).is_some();
        let mut reader = Self {
            input,
            origin: Origin::of(text),
            has_sense: false,
            late_rows: 0,
            other_sets: Vec::new(),
            idle: Vec::new(),
            mps: Mps {
                model: Model::default(),
                objective: None,
                sets: [None; 3],
                has_other_sets: false,
            },
            row_numbers: NameIndex::default(),
            rows: vec![RowState { kind: b'N', side: None, range: None, last_column: 0 }],
            columns: NameIndex::default(),
            current: None,
            cost: 0.0,
            entries: Vec::new(),
            in_markers: false,
            bounded: Vec::new(),
            marks: Marks::default(),
            written,
        };
        let (mut lines, mut section, mut fields) = (input.lines()?, Section::None, Vec::new());
        loop {
            let mut line = lines.expect("ENDATA")?;
            if line.text.starts_with('*') {
                // PuLP's only record of the sense.
                if let Some(word) = line.text.strip_prefix("*SENSE:").filter(|_| !reader.has_sense)
                {
                    reader.sense(line, word.trim())?;
                }
                continue;
            }
            split_free(line.text, &mut fields);
            if has_dollars && let Some(at) = reader.comment(section, &fields) {
                let length = fields[at].as_ptr().addr() - line.text.as_ptr().addr();
                line.text = line.text[..length].trim_ascii_end();
                fields.truncate(at);
                if at == 0 {
                    continue;
                }
            }
            if !line.text.starts_with([' ', '\t']) {
                if fields[0].eq_ignore_ascii_case("ENDATA") {
                    let rest = lines.find(|line| !line.text.starts_with('*'));
                    return reader.finish(line, rest, spacing);
                }
                if let Some(next) = reader.heading(line, section, &fields)? {
                    section = next;
                    continue;
                }
            }
            match (spacing, section) {
                (Spacing::Free, _) | (_, Section::Sense | Section::ObjectiveName) => {}
                (Spacing::Fixed, _) => split_fixed(line, &mut fields)?,
                (Spacing::Wide, _) => {
                    let has_code =
                        matches!(section, Section::Rows | Section::LateRows | Section::Bounds);
                    split_wide(line.text, has_code, &mut fields);
                }
            }
            if fields.is_empty() {
                continue;
            }
            match section {
                Section::None => {
                    return Err(line.error("expected the name of a section, such as ROWS"));
                }
                Section::Sense => reader.sense(line, fields[0])?,
                Section::ObjectiveName => reader.mps.objective = Some(fields[0]),
                Section::Rows | Section::LateRows => {
                    reader.late_rows += usize::from(section == Section::LateRows);
                    reader.row(line, &fields)?;
                }
                Section::Columns => reader.column(line, &fields)?,
                Section::Sides | Section::Ranges => {
                    reader.sides(line, &fields, section == Section::Ranges)?
                }
                Section::Bounds => reader.bound(line, &fields)?,
                Section::Sets => reader.marks.read_set(line, &fields, &reader.columns)?,
                Section::Indicators => {
                    let names = [&reader.row_numbers, &reader.columns];
                    reader.marks.read_indicator(line, &fields, names)?;
                }
                Section::Unsupported(name, what) => {
                    return Err(line.error(format!(
                        "the section {name} holds {what}, which are not supported"
                    )));
                }
            }
        }
    }

    /// The field at which a `$` begins a comment, which it does where it begins no name.
    fn comment(&self, section: Section<'a>, fields: &[&str]) -> Option<usize> {
        let first = match section {
            Section::Rows | Section::LateRows | Section::Columns => 2,
            Section::Sides | Section::Ranges => 2,
            Section::Bounds => 3,
            _ => return None,
        };
        if fields[0] == "$" {
            return Some(0);
        }
        let is_comment = |word: &str| word.starts_with('$') && self.row_numbers.get(word).is_none();
        (first..fields.len()).find(|&at| is_comment(fields[at]))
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
            "NAME" if matches!(section, Section::None | Section::Sense) => {
                // A last word `FREE` tells CBC the format.
                let rest = &line.text[name.len()..];
                self.mps.model.set_name(rest.strip_suffix(" FREE").unwrap_or(rest).trim());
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
            "LAZYCONS" | "USERCUTS" if fields.len() <= 2 => Section::LateRows,
            "COLUMNS" if is_alone => Section::Columns,
            "RHS" if fields.len() <= 2 && (is_alone || section != Section::Sides) => Section::Sides,
            "RANGES" if fields.len() <= 2 => Section::Ranges,
            "BOUNDS" if fields.len() <= 2 => Section::Bounds,
            "QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX" => {
                Section::Unsupported(name, "quadratic terms")
            }
            "SOS" | "SETS" if is_alone => Section::Sets,
            "CSECTION" => Section::Unsupported(name, "cones"),
            "INDICATORS" if is_alone => Section::Indicators,
            "GENCONS" => Section::Unsupported(name, "general constraints"),
            "PWLOBJ" => Section::Unsupported(name, "piecewise linear objectives"),
            _ if is_alone && section != Section::Sense => {
                return Err(line.error(format!("there is no section `{}` in MPS", shorten(name))));
            }
            _ => return Ok(None),
        };
        self.end_column();
        Ok(Some(next))
    }

    fn sense(&mut self, line: Line<'a>, word: &str) -> Result<(), ReadError> {
        self.has_sense = true;
        self.mps.model.set_sense(match word.to_ascii_uppercase().as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
            "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
            _ => return Err(line.error(format!("expected MAX or MIN, found `{}`", shorten(word)))),
        });
        Ok(())
    }

    fn row(&mut self, line: Line<'a>, fields: &[&'a str]) -> Result<(), ReadError> {
        let kind = fields[0].as_bytes()[0].to_ascii_uppercase();
        // Gurobi follows each objective's name by a priority, a weight and two tolerances.
        if kind == b'N' && line.words().skip(2).filter_map(parse_float).count() == 4 {
            return Err(line.error("several objectives are not supported"));
        }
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
        let is_unnamed = || line.text.bytes().take(FIELDS[1].1).all(|byte| byte == b' ');
        let (name, pairs) = match (fields.len(), self.current) {
            (3 | 5, _) => (fields[0], &fields[1..]),
            // In the fixed format, a blank name repeats the one above.
            (2 | 4, Some(name)) if is_unnamed() => (name, fields),
            _ => {
                let cause = "expected a column, then one or two pairs of a row and a number";
                return Err(line.error(cause));
            }
        };
        if self.current != Some(name) {
            self.end_column();
            if !self.columns.insert(name, self.bounded.len()) {
                return Err(line.error(format!("the column `{}` is declared twice", shorten(name))));
            }
            self.current = Some(name);
        }
        let column = self.bounded.len() + 1;
        for &[row, word] in pairs.as_chunks().0 {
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

    /// Whether the lines of this set count, as only those of a section's first set do.
    #[inline]
    fn applies(&mut self, section: usize, set: Option<&'a str>) -> bool {
        let other = set.filter(|&name| *self.mps.sets[section].get_or_insert(name) != name);
        self.other_sets.extend(other.map(|name| (section, name)));
        self.mps.has_other_sets |= other.is_some();
        other.is_none() || self.input.has_all_sets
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
        let applies = self.applies(usize::from(is_range), set.first().copied());
        let sign = self.constant_sign();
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
            if !applies {
                continue;
            }
            if let Some(written) = self.written.as_mut().filter(|_| !is_range && row.side.is_none())
            {
                match number.checked_sub(1) {
                    Some(row) => written.add_to_row(Row::new(row), (1.0, word)),
                    None => written.add(Place::Offset, (sign, word)),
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

    /// The objective's constant over its right-hand side. GLPK alone keeps the sign.
    fn constant_sign(&self) -> f64 {
        if self.origin == Origin::Glpk { 1.0 } else { -1.0 }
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
        let value = parse_bound(word).ok_or_else(|| not_a_number(line, word))?;
        if !self.applies(2, set) {
            return Ok(());
        }
        let col = Col::new(self.columns.get(name).unwrap_or_else(|| {
            self.columns.insert(name, self.bounded.len());
            self.idle.push((name, line));
            (self.current, self.in_markers) = (Some(name), false);
            self.end_column();
            self.bounded.len() - 1
        }));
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
            "SC" | "SI" if value == 0.0 => {
                return Err(
                    line.error("solvers read this bound of 0 differently: give 1e30 for none")
                );
            }
            "SC" | "SI" => {
                self.marks.semis.push(col);
                Bounds::between(old.lower, value)
            }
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
            if matches!(kind.as_str(), "UP" | "UI" | "FX" | "BV" | "SC" | "SI") {
                written.set_bound(Place::ColumnUpper(col), (1.0, upper));
            }
        }
        *has_lower |= !matches!(kind.as_str(), "UP" | "UI" | "PL" | "SC" | "SI");
        model.set_column_bounds(col, bounds);
        model.set_integer(
            col,
            model.is_integer(col) || matches!(kind.as_str(), "LI" | "UI" | "BV" | "SI"),
        );
        Ok(())
    }

    /// `line` is the last, and `rest` one that follows it.
    fn finish(
        mut self,
        line: Line<'a>,
        rest: Option<Line<'a>>,
        spacing: Spacing,
    ) -> Result<(Mps<'a>, Option<Written<'a>>), ReadError> {
        self.end_column();
        if let Some(name) = self.mps.objective.filter(|name| self.row_numbers.get(name) != Some(0))
        {
            return Err(line.error(format!("the objective `{}` is no N row", shorten(name))));
        }
        if self.origin == Origin::Unknown {
            super::slips::check(&self.mps.model, &self.idle)?;
        }
        let constant = self.constant_sign() * self.rows[0].side.unwrap_or(0.0) + 0.0;
        let model = &mut self.mps.model;
        model.set_offset(constant);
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
        let mut remarks = self.remarks();
        if let Some(rest) = rest {
            remarks.pass_over(format!("the text after ENDATA, from line {}", rest.number));
        }
        self.marks.apply(&mut self.mps.model, self.written.as_mut(), self.input)?;
        let format = if spacing == Spacing::Fixed { "fixed MPS" } else { "MPS" };
        remarks.tell(self.input, format, self.origin, &self.mps.model);
        Ok((self.mps, self.written))
    }

    fn remarks(&mut self) -> Remarks {
        let (model, mut remarks) = (&self.mps.model, Remarks::default());
        let is_coin = self.mps.objective == Some("OBJROW");
        if !self.has_sense && (is_coin || self.origin == Origin::Glpk) {
            let writer = if is_coin { "CBC" } else { "GLPK" };
            remarks.assume(format!(
                "{writer} writes no sense, so this is minimised; a line `OBJSENSE MAX` after NAME \
                 maximises"
            ));
        }
        if self.origin == Origin::Glpk && model.offset() != 0.0 {
            remarks.assume("the objective's constant keeps its sign, as GLPK writes it");
        }
        if self.late_rows > 0 {
            let rows = counted(self.late_rows, "row");
            remarks.take(format!("lazy constraints and user cuts always hold ({rows})"));
        }
        let columns = || model.columns().zip(&self.bounded);
        let binaries = columns().filter(|(col, given)| !given.0 && model.is_integer(*col));
        if let Some(names) = some_of(binaries.map(|(col, _)| model.column_name(col))) {
            remarks.take(format!("integer columns without bounds are binary ({names})"));
        }
        remarks.negative_uppers(model, columns().filter(|(_, given)| !given.1).map(|(col, _)| col));
        if let Some(names) = some_of(self.idle.iter().map(|it| it.0)) {
            remarks.assume(format!("a column that only BOUNDS names is in no row ({names})"));
        }
        let free = model.rows().zip(&self.rows[1..]).filter(|(_, state)| state.kind == b'N');
        if let Some(names) = some_of(free.map(|(row, _)| model.row_name(row))) {
            remarks.leave(format!("N rows after the objective ({names})"));
        }
        self.other_sets.dedup();
        for (section, what) in ["right-hand sides", "ranges", "bounds"].into_iter().enumerate() {
            let sets = self.other_sets.iter().filter(|set| set.0 == section);
            if let Some(names) = some_of(sets.map(|set| set.1)) {
                remarks.pass_over(format!("sets of {what} after the first ({names})"));
            }
        }
        remarks
    }
}

#[cold]
fn not_a_number(line: Line<'_>, word: &str) -> ReadError {
    line.error(format!("expected a usable number, found `{}`", shorten(word)))
}
