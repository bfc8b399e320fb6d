//! CPLEX LP.

use gomory_core::{Bounds, Col, Model, Row, Sense};

use super::index::NameIndex;
use super::lp_tokens::{Kind, Token, Tokens};
use super::written::Term;
use super::{INFINITE, Place, Written};
use crate::error::shorten;
use crate::{Input, ReadError};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Rows,
    Bounds,
    General,
    Binary,
    Unsupported(&'static str),
    End,
}

/// The section that a word opens, if it stands first on its line.
pub(super) fn keyword(word: &str) -> Option<Section> {
    if !word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'.') {
        return None;
    }
    let mut buffer = [0; 10];
    let lower = buffer.get_mut(..word.len())?;
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    Some(match &*lower {
        b"min" | b"minimize" | b"minimise" | b"minimum" => Section::Objective(Sense::Minimize),
        b"max" | b"maximize" | b"maximise" | b"maximum" => Section::Objective(Sense::Maximize),
        b"subject" | b"such" | b"st" | b"st." | b"s.t." => Section::Rows,
        b"bound" | b"bounds" => Section::Bounds,
        b"gen" | b"general" | b"generals" | b"integer" | b"integers" => Section::General,
        b"bin" | b"binary" | b"binaries" => Section::Binary,
        b"semi" | b"semis" => Section::Unsupported("semi-continuous columns"),
        b"sos" => Section::Unsupported("special ordered sets"),
        b"end" => Section::End,
        _ => return None,
    })
}

/// Whether a word stands for a number, or for no bounds, and so cannot name a column.
pub(super) fn is_reserved(word: &str) -> bool {
    ["inf", "infinity", "nan", "free"].iter().any(|reserved| word.eq_ignore_ascii_case(reserved))
}

struct Reader<'a> {
    input: &'a Input,
    tokens: Tokens<'a>,
    token: Token<'a>,
    model: Model,
    columns: NameIndex<'a>,
    row_names: NameIndex<'a>,
    /// The names of the terms that wait to be entered, and their rows and coefficients.
    names: Vec<&'a str>,
    terms: Vec<(Row, f64)>,
    written: Option<Written<'a>>,
}

/// A relation as [`Kind::Relation`] counts them, with its number and the digits of that.
type Side<'a> = (i8, (f64, Term<'a>));

pub(super) fn read<'a>(
    input: &'a Input,
    written: Option<Written<'a>>,
) -> Result<(Model, Option<Written<'a>>), ReadError> {
    let mut tokens = Tokens::new(input.text()?);
    let (token, (model, columns, row_names, names, terms)) = (tokens.next(), Default::default());
    let mut reader =
        Reader { input, tokens, token, model, columns, row_names, names, terms, written };
    let Some(Section::Objective(sense)) = keyword(token.text) else {
        return Err(reader.expected("`Minimize` or `Maximize` (LP), or `NAME` or `ROWS` (MPS)"));
    };
    reader.model.set_sense(sense);
    reader.advance();
    reader.objective()?;
    let mut binaries = Vec::new();
    loop {
        let section = reader.open_section()?;
        while section != Section::End && reader.section().is_none() {
            match section {
                _ if reader.token.kind == Kind::End => return Err(reader.expected("`End`")),
                Section::Rows => reader.row()?,
                Section::Bounds => reader.bound()?,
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
        if section == Section::End {
            return reader.finish(&binaries);
        }
    }
}

impl<'a> Reader<'a> {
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
            "->" => self.error("indicator rows are not supported"),
            found => self.error(format!("expected {what}, found `{}`", shorten(found))),
        }
    }

    #[inline]
    fn section(&self) -> Option<Section> {
        (self.token.starts_line && self.token.kind == Kind::Name)
            .then(|| keyword(self.token.text))?
    }

    fn open_section(&mut self) -> Result<Section, ReadError> {
        let section = match self.section() {
            Some(Section::Objective(_)) => {
                return Err(self.error("a second objective is not supported"));
            }
            section => {
                section.ok_or_else(|| self.expected("a sign, or a section such as `Subject To`"))?
            }
        };
        let first = self.advance().text;
        if ["subject", "such"].iter().any(|word| first.eq_ignore_ascii_case(word)) {
            self.advance();
        } else if first.eq_ignore_ascii_case("semi") && self.token.text == "-" {
            self.advance();
            self.advance();
        }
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
            let is_name = |at: &Self| at.token.kind == Kind::Name && at.section().is_none();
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
        if self.token.kind == Kind::Label {
            self.advance();
        }
        let constant = self.sum(true)?;
        self.model.set_offset(constant);
        for (name, (_, cost)) in
            std::mem::take(&mut self.names).into_iter().zip(std::mem::take(&mut self.terms))
        {
            let col = self.column_named(name);
            self.model.set_cost(col, self.model.cost(col) + cost);
        }
        Ok(())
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
        let name = (self.token.kind == Kind::Label).then_some(self.token.text);
        if let Some(name) = name {
            if !self.row_names.insert(name, self.model.row_count()) {
                return Err(self.error(format!("the row `{}` is declared twice", shorten(name))));
            }
            self.advance();
        }
        let mut sides = Vec::new();
        self.left_side(&mut sides)?;
        let constant = self.sum(false)?;
        let Bounds { lower, upper } = self.right_side(&mut sides, Bounds::FREE)?;
        if !self.token.starts_line && matches!(self.token.kind, Kind::Name | Kind::Sign(_)) {
            return Err(self.expected("the end of the row, as columns belong on its left"));
        }
        let row = self.model.add_row(Bounds::between(lower - constant, upper - constant), []);
        name.into_iter().for_each(|name| self.model.set_row_name(row, name));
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
            self.advance();
            Bounds::FREE
        } else {
            self.right_side(&mut sides, self.model.column_bounds(col))?
        };
        self.model.set_column_bounds(col, bounds);
        if let Some(written) = &mut self.written {
            ends(&sides, [Place::ColumnLower(col), Place::ColumnUpper(col)])
                .for_each(|(end, term)| written.set_bound(end, term));
        }
        Ok(())
    }

    fn finish(mut self, binaries: &[Col]) -> Result<(Model, Option<Written<'a>>), ReadError> {
        for &col in binaries {
            let Bounds { lower, upper } = self.model.column_bounds(col);
            self.model.set_column_bounds(col, Bounds::between(lower.max(0.0), upper.min(1.0)));
            self.written.iter_mut().for_each(|written| written.make_binary(col, lower, upper));
        }
        // An unnamed row goes by its position, unless another row has taken that name.
        for row in self.model.rows() {
            if let std::borrow::Cow::Owned(mut name) = self.model.row_name(row) {
                while self.row_names.get(&name).is_some() {
                    name.push('_');
                }
                self.model.set_row_name(row, name);
            }
        }
        self.model.validate().map_err(|error| self.input.error(error))?;
        Ok((self.model, self.written))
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
