//! CPLEX LP.

mod marks;

use gomory_core::{Bounds, Col, Model, Row};

use super::disjunctions::{Indicator, Marks};
use super::index::NameIndex;
use super::lp_sections::{Heading, Layout, Section, keyword};
use super::lp_tokens::{Kind, Token, Tokens};
use super::origin::Origin;
use super::remarks::{Remarks, some_of};
use super::written::Term;
use super::{INFINITE, Place, Written, parse_float, unused_name};
use crate::error::shorten;
use crate::table::counted;
use crate::{Input, ReadError};

/// Whether a word stands for a number, and so cannot name a column.
pub(super) fn is_reserved(word: &str) -> bool {
    ["inf", "infinity", "nan"].iter().any(|reserved| word.eq_ignore_ascii_case(reserved))
}

struct Reader<'a> {
    input: &'a Input,
    origin: Origin,
    layout: Layout,
    tokens: Tokens<'a>,
    token: Token<'a>,
    within: Section,
    model: Model,
    columns: NameIndex<'a>,
    row_names: NameIndex<'a>,
    /// The rows whose names earlier ones have.
    repeated: Vec<(Row, &'a str)>,
    /// The names of the terms that wait to be entered, and their rows and coefficients.
    names: Vec<&'a str>,
    terms: Vec<(Row, f64)>,
    /// For each column up to the last with a bound, whether any was given, and whether a lower one.
    bounded: Vec<(bool, bool)>,
    marks: Marks<'a>,
    remarks: Remarks,
    written: Option<Written<'a>>,
}

/// A relation as [`Kind::Relation`] counts them, with its number and the digits of that.
type Side<'a> = (i8, (f64, Term<'a>));

pub(super) fn read<'a>(
    input: &'a Input,
    written: Option<Written<'a>>,
) -> Result<(Model, Option<Written<'a>>), ReadError> {
    let text = input.text()?;
    let origin = Origin::of(text);
    let read = |is_spaced| Reader::read(input, origin, is_spaced, written.clone());
    let reading = if origin.keeps_any_name() { by_blanks(origin, read) } else { read(false) };
    let Reader { model, remarks, written, .. } = reading.map_err(|error| {
        let ends_in_semicolon = |line: &str| line.trim_end().ends_with(';');
        match text.lines().position(ends_in_semicolon).filter(|_| origin == Origin::Unknown) {
            Some(at) if text.starts_with("/*") || has_colon_after_sense(text) => {
                let cause = "this is the LP format of lp_solve, not of CPLEX: write it as MPS";
                input.error_at(at + 1, cause)
            }
            _ => error,
        }
    })?;
    remarks.tell(input, "LP", origin, &model);
    Ok((model, written))
}

fn has_colon_after_sense(text: &str) -> bool {
    let mut labels = text.lines().filter_map(|line| line.split_once(':'));
    labels.any(|(label, _)| matches!(keyword(label.trim()), Some(Section::Objective(_))))
}

/// Reads a file whose writer would let `a-b` or `2x` be a name, but which a person may have edited.
fn by_blanks<'a>(
    origin: Origin,
    read: impl Fn(bool) -> Result<Reader<'a>, ReadError>,
) -> Result<Reader<'a>, ReadError> {
    let mut spaced = match read(true) {
        Ok(spaced) => spaced,
        Err(one) => return read(false).map_err(|it| if one.line() > it.line() { one } else { it }),
    };
    let names = spaced.model.columns().map(|col| spaced.model.column_name(col));
    let odd: Vec<_> = names.filter(|name| !Tokens::is_plain_name(name)).collect();
    let Some(listed) = some_of(odd.iter()) else { return Ok(spaced) };
    let is_numbered = |name: &str| name.trim_start_matches(char::is_numeric).starts_with('_');
    // Terms that are mistaken for names make more columns than there are. A comment that anyone
    // may have written is too weak a reason for sums to be names, if that saves no column.
    let is_doubtful = origin.name().is_none() && odd.iter().any(|name| name.contains(['+', '-']));
    if !odd.iter().any(|name| is_numbered(name))
        && let Ok(mut tight) = read(false)
        && tight.model.column_count() < spaced.model.column_count() + usize::from(is_doubtful)
    {
        tight.remarks.assume(format!("terms without blanks are terms, not names ({listed})"));
        return Ok(tight);
    }
    spaced.remarks.assume(format!("a name runs from blank to blank ({listed})"));
    Ok(spaced)
}

impl<'a> Reader<'a> {
    fn read(
        input: &'a Input,
        origin: Origin,
        is_spaced: bool,
        written: Option<Written<'a>>,
    ) -> Result<Self, ReadError> {
        let mut tokens = Tokens::new(input.text()?, is_spaced);
        let token = tokens.next();
        let mut reader = Self {
            input,
            origin,
            layout: Layout::of(token, &tokens),
            tokens,
            token,
            within: keyword(token.text).unwrap_or(Section::End),
            model: Model::default(),
            columns: NameIndex::default(),
            row_names: NameIndex::default(),
            repeated: Vec::new(),
            names: Vec::new(),
            terms: Vec::new(),
            bounded: Vec::new(),
            marks: Marks::default(),
            remarks: Remarks::default(),
            written,
        };
        let Section::Objective(sense) = reader.within else {
            return Err(reader.expected("`Minimize` or `Maximize` (LP), or `NAME` or `ROWS` (MPS)"));
        };
        reader.model.set_sense(sense);
        reader.advance();
        reader.objective()?;
        let (mut binaries, mut late_rows) = (Vec::new(), 0);
        loop {
            let section = reader.open_section()?;
            if section == Section::End {
                return reader.finish(&binaries, late_rows);
            }
            while reader.heading().is_none() {
                match section {
                    _ if reader.token.kind == Kind::End => return Err(reader.expected("`End`")),
                    Section::Rows | Section::LateRows => {
                        late_rows += usize::from(section == Section::LateRows);
                        reader.row()?;
                    }
                    Section::Bounds => reader.bound()?,
                    Section::Sets => reader.set()?,
                    Section::SemiContinuous => {
                        let col = reader.column()?;
                        reader.marks.semis.push(col);
                    }
                    Section::Unsupported(what) => {
                        return Err(reader.error(format!("{what} are not supported")));
                    }
                    _ => {
                        let col = reader.column()?;
                        reader.model.set_integer(col, true);
                        binaries.extend((section == Section::Binary).then_some(col));
                    }
                }
            }
            reader.enter_terms();
        }
    }

    #[inline]
    fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.tokens.next())
    }

    fn error(&self, cause: impl std::fmt::Display) -> ReadError {
        self.input.error_at(self.token.line, cause)
    }

    #[cold]
    fn expected(&self, what: &str) -> ReadError {
        match self.token.text {
            "" => self.error(format!("the file ends before {what}")),
            "[" | "^" | "*" => self.error("quadratic terms are not supported"),
            "->" => {
                self.error("an indicator row reads `b = 1 -> x + y <= 3`, and holds one way only")
            }
            found if is_reserved(found) => {
                self.error(format!("expected {what}, found `{found}`, which can name no column"))
            }
            found if self.token.kind == Kind::Name && found.ends_with([']', ')']) => {
                let found = shorten(found);
                self.error(format!("expected {what}, found `{found}`; a name cannot hold a blank"))
            }
            found => self.error(format!("expected {what}, found `{}`", shorten(found))),
        }
    }

    #[inline]
    fn heading(&self) -> Option<Heading> {
        let word = self.token;
        let section =
            (word.starts_line && word.kind == Kind::Name).then(|| keyword(word.text))??;
        let is_known = || {
            self.columns.get(word.text).is_some()
                || self.names.iter().rev().any(|&it| it == word.text)
        };
        self.layout.heading((word, section), &self.tokens, self.within, is_known)
    }

    fn open_section(&mut self) -> Result<Section, ReadError> {
        let expected = || self.expected("a sign, or a section such as `Subject To`");
        let Heading { section, tokens, is_doubtful } = self.heading().ok_or_else(expected)?;
        if is_doubtful {
            let word = self.token.text;
            return Err(self.error(format!(
                "`{word}` names both a column and a section: indent the columns, or rename this one"
            )));
        }
        if matches!(section, Section::Objective(_)) {
            return Err(self.error("a second objective is not supported"));
        }
        (0..tokens).for_each(|_| _ = self.advance());
        self.within = section;
        Ok(section)
    }

    #[inline]
    fn name(&mut self) -> Result<&'a str, ReadError> {
        if self.token.kind != Kind::Name || is_reserved(self.token.text) {
            return Err(self.expected("the name of a column"));
        }
        Ok(self.advance().text)
    }

    fn column(&mut self) -> Result<Col, ReadError> {
        self.name().map(|name| self.column_named(name))
    }

    fn column_named(&mut self, name: &'a str) -> Col {
        self.columns.get(name).map(Col::new).unwrap_or_else(|| {
            let col = self.model.add_column(0.0, Bounds::NON_NEGATIVE, []);
            self.model.set_column_name(col, name);
            self.columns.insert(name, col.index());
            col
        })
    }

    /// Enters all waiting terms. In loops of their own, the many visits to memory can overlap.
    fn enter_terms(&mut self) {
        let names = std::mem::take(&mut self.names);
        let known = self.columns.get_all(&names);
        let find = |(known, name): (Option<u32>, _)| {
            known.map_or_else(|| self.column_named(name), |at| Col::new(at as usize))
        };
        let columns: Vec<Col> = known.into_iter().zip(names).map(find).collect();
        // A counting sort by column, which keeps the rows in order.
        let mut ends = vec![0_usize; self.model.column_count() + 1];
        columns.iter().for_each(|col| ends[col.index() + 1] += 1);
        (1..ends.len()).for_each(|at| ends[at] += ends[at - 1]);
        let mut sorted = vec![(Col::new(0), Row::new(0), 0.0); columns.len()];
        for (col, (row, value)) in columns.into_iter().zip(std::mem::take(&mut self.terms)) {
            sorted[ends[col.index()]] = (col, row, value);
            ends[col.index()] += 1;
        }
        sorted.into_iter().for_each(|(col, row, value)| self.model.add_entry(row, col, value));
    }

    #[inline]
    fn signs(&mut self) -> Option<f64> {
        let mut product = None;
        while let Kind::Sign(sign) = self.token.kind {
            product = Some(sign * product.unwrap_or(1.0));
            self.advance();
        }
        product
    }

    /// Reads a sum as the terms of the next row or of the objective, and returns its constant.
    fn sum(&mut self, is_objective: bool) -> Result<f64, ReadError> {
        let (mut constant, mut is_first) = (0.0, true);
        loop {
            let sign = self.signs();
            let is_name = |at: &Self| at.token.kind == Kind::Name && at.heading().is_none();
            let may_start =
                is_first && (is_name(self) || matches!(self.token.kind, Kind::Number(_)));
            if sign.is_none() && !may_start {
                return Ok(constant);
            }
            let mut value = sign.unwrap_or(1.0);
            let (mut term, row) = ((value, "1"), Row::new(self.model.row_count()));
            is_first = false;
            if let Kind::Number(number) = self.token.kind {
                if !(number + constant).is_finite() {
                    return Err(self.expected("a finite number"));
                }
                term.1 = self.advance().text;
                value *= number;
                if !is_name(self) {
                    match &mut self.written {
                        Some(written) if is_objective => written.add(Place::Offset, term),
                        Some(written) => written.add_to_row(row, (-term.0, term.1)),
                        None => {}
                    }
                    constant += value;
                    continue;
                }
            }
            let name = self.name()?;
            self.names.push(name);
            self.terms.push((row, value));
            if self.written.is_some() {
                self.note_term((!is_objective).then_some(row), name, term);
            }
        }
    }

    #[cold]
    fn note_term(&mut self, row: Option<Row>, name: &'a str, term: Term<'a>) {
        let col = self.column_named(name);
        if let Some(written) = &mut self.written {
            written.add(row.map_or(Place::Cost(col), |row| Place::Entry(row, col)), term);
        }
    }

    fn objective(&mut self) -> Result<(), ReadError> {
        let mut ahead = self.tokens.clone();
        let words = [self.token.text, ahead.next().text, ahead.next().text];
        if words[0] == "multi-objectives" || words == ["multi", "-", "objectives"] {
            return Err(self.error("several objectives are not supported"));
        }
        if self.token.kind == Kind::Label && self.advance().text == "OBJROW" {
            self.origin = Origin::Coin;
        }
        let constant = self.sum(true)? + self.constant_in_comment()?;
        self.model.set_offset(constant);
        for (name, (_, cost)) in
            std::mem::take(&mut self.names).into_iter().zip(std::mem::take(&mut self.terms))
        {
            let col = self.column_named(name);
            self.model.set_cost(col, self.model.cost(col) + cost);
        }
        Ok(())
    }

    /// GLPK writes the objective's constant only as a comment, on a line before the next heading.
    fn constant_in_comment(&mut self) -> Result<f64, ReadError> {
        if self.origin != Origin::Glpk {
            return Ok(0.0);
        }
        let mut before = self.input.text()?.lines().take(self.token.line);
        let digits =
            before.find_map(|line| line.strip_prefix("\\* constant term = ")?.strip_suffix(" *\\"));
        let number = digits.and_then(parse_float).filter(|number| number.is_finite());
        let Some((digits, constant)) = digits.zip(number) else { return Ok(0.0) };
        self.written.iter_mut().for_each(|written| written.add(Place::Offset, (1.0, digits)));
        self.remarks.assume(format!("the constant term in GLPK's comment counts ({digits})"));
        Ok(constant)
    }

    /// A signed number, which may be infinite.
    fn side(&mut self) -> Result<(f64, Term<'a>), ReadError> {
        let sign = self.signs().unwrap_or(1.0);
        let size = match self.token.kind {
            Kind::Number(number) if number < INFINITE => number,
            Kind::Number(_) => f64::INFINITY,
            Kind::Name if self.token.text.parse() == Ok(f64::INFINITY) => f64::INFINITY,
            _ => return Err(self.expected("a number")),
        };
        Ok((sign * size + 0.0, (sign, self.advance().text)))
    }

    fn relation(&mut self) -> Result<i8, ReadError> {
        let Kind::Relation(relation) = self.token.kind else {
            return Err(self.expected("`<=`, `>=` or `=`"));
        };
        self.advance();
        Ok(relation)
    }

    /// Reads `number relation` if that comes next, and applies it to `bounds`.
    fn left_side(&mut self, bounds: &mut Vec<Side<'a>>) -> Result<(), ReadError> {
        let (mut ahead, mut token) = (self.tokens.clone(), self.token);
        while matches!(token.kind, Kind::Sign(_)) {
            token = ahead.next();
        }
        let is_number = matches!(token.kind, Kind::Number(_)) || is_reserved(token.text);
        if is_number && matches!(ahead.next().kind, Kind::Relation(_)) {
            let side = self.side()?;
            bounds.push((-self.relation()?, side));
        }
        Ok(())
    }

    /// Reads `relation number`, which may be missing if there was a left side.
    fn right_side(
        &mut self,
        sides: &mut Vec<Side<'a>>,
        mut bounds: Bounds,
    ) -> Result<Bounds, ReadError> {
        let line = self.token.line;
        if sides.is_empty() || matches!(self.token.kind, Kind::Relation(_)) {
            sides.push((self.relation()?, self.side()?));
        }
        for &(relation, (side, _)) in sides.iter() {
            bounds.lower = if relation >= 0 { side } else { bounds.lower };
            bounds.upper = if relation <= 0 { side } else { bounds.upper };
        }
        if !bounds.is_valid() || matches!(sides[..], [(one, _), (other, _)] if one * other != -1) {
            return Err(self.input.error_at(line, "these relations and numbers state no range"));
        }
        Ok(bounds)
    }

    fn row(&mut self) -> Result<(), ReadError> {
        let name = (self.token.kind == Kind::Label).then(|| self.advance().text);
        let next = self.model.row_count();
        if let Some(name) = name.filter(|name| !self.row_names.insert(name, next)) {
            self.repeated.push((Row::new(next), name));
        }
        let (line, condition) = (self.token.line, self.condition()?);
        let mut sides = Vec::new();
        self.left_side(&mut sides)?;
        let constant = self.sum(false)?;
        let Bounds { lower, upper } = self.right_side(&mut sides, Bounds::FREE)?;
        if !self.token.starts_line && matches!(self.token.kind, Kind::Name | Kind::Sign(_)) {
            return Err(self.expected("the end of the row, as columns belong on its left"));
        }
        let row = self.model.add_row(Bounds::between(lower - constant, upper - constant), []);
        name.into_iter().for_each(|name| self.model.set_row_name(row, name));
        let indicator = condition.map(|(column, value)| Indicator { row, column, value, line });
        self.marks.indicators.extend(indicator);
        if let Some(written) = &mut self.written {
            ends(&sides, [Place::RowLower(row), Place::RowUpper(row)])
                .for_each(|(end, term)| written.add(end, term));
        }
        Ok(())
    }

    fn bound(&mut self) -> Result<(), ReadError> {
        let mut sides = Vec::new();
        self.left_side(&mut sides)?;
        let col = self.column()?;
        let bounds = if sides.is_empty() && self.token.text.eq_ignore_ascii_case("free") {
            // COIN-OR writes an upper bound and then `Free` for "no lower bound".
            let upper = self.model.column_bounds(col).upper;
            if upper.is_finite() && self.origin != Origin::Coin {
                return Err(self.error(
                    "this column is free and has an upper bound, which solvers read differently: \
                     write `-inf <= x <= u`, or drop the bound",
                ));
            }
            self.advance();
            Bounds::at_most(upper)
        } else {
            self.right_side(&mut sides, self.model.column_bounds(col))?
        };
        self.bounded.resize(self.bounded.len().max(col.index() + 1), (false, false));
        let (any, has_lower) = &mut self.bounded[col.index()];
        (*any, *has_lower) = (true, *has_lower || !matches!(sides[..], [(-1, _)]));
        self.model.set_column_bounds(col, bounds);
        if let Some(written) = &mut self.written {
            ends(&sides, [Place::ColumnLower(col), Place::ColumnUpper(col)])
                .for_each(|(end, term)| written.set_bound(end, term));
        }
        Ok(())
    }

    /// Settles the lower bounds of the columns that were given only an upper one.
    fn missing_lower_bounds(&mut self) {
        let columns = self.model.columns().zip(&self.bounded);
        let columns = columns.filter(|(_, given)| **given == (true, false)).map(|(col, _)| col);
        if self.origin != Origin::OrTools {
            return self.remarks.negative_uppers(&self.model, columns);
        }
        let columns: Vec<Col> = columns.collect();
        if let Some(names) = some_of(columns.iter().map(|&col| self.model.column_name(col))) {
            self.remarks.assume(format!(
                "an upper bound alone means no lower bound, as OR-Tools writes it ({names})"
            ));
        }
        for col in columns {
            self.model.set_column_bounds(col, Bounds::at_most(self.model.column_bounds(col).upper));
        }
    }

    fn finish(mut self, binaries: &[Col], late_rows: usize) -> Result<Self, ReadError> {
        if self.token.kind != Kind::End {
            self.remarks.pass_over(format!("the text after `End`, from line {}", self.token.line));
        }
        if late_rows > 0 {
            let rows = counted(late_rows, "row");
            self.remarks.take(format!("lazy constraints and user cuts always hold ({rows})"));
        }
        self.missing_lower_bounds();
        for &col in binaries {
            let Bounds { lower, upper } = self.model.column_bounds(col);
            self.model.set_column_bounds(col, Bounds::between(lower.max(0.0), upper.min(1.0)));
            self.written.iter_mut().for_each(|written| written.make_binary(col, lower, upper));
        }
        // An unnamed row goes by its position, unless another row has taken that name.
        for row in self.model.rows() {
            if let std::borrow::Cow::Owned(name) = self.model.row_name(row) {
                let name = unused_name(name, |name| self.row_names.get(name).is_some());
                self.model.set_row_name(row, name);
            }
        }
        for &(row, name) in &self.repeated {
            let name = format!("{name}#{}", row.index() + 1);
            let name = unused_name(name, |name| self.row_names.get(name).is_some());
            self.model.set_row_name(row, name);
        }
        if let Some(names) = some_of(self.repeated.iter().map(|it| self.model.row_name(it.0))) {
            self.remarks.assume(format!("a row whose name is repeated gets its number ({names})"));
        }
        std::mem::take(&mut self.marks).apply(
            &mut self.model,
            self.written.as_mut(),
            self.input,
        )?;
        self.model.validate().map_err(|error| self.input.error(error))?;
        Ok(self)
    }
}

/// The ends that `sides` give, each with its digits.
fn ends<'a>(
    sides: &[Side<'a>],
    [lower, upper]: [Place; 2],
) -> impl Iterator<Item = (Place, Term<'a>)> {
    let last = |other| sides.iter().rfind(|side| side.0 != other).map(|side| side.1.1);
    [(lower, last(-1)), (upper, last(1))].into_iter().filter_map(|(end, term)| Some((end, term?)))
}
