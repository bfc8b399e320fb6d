//! The conditions of indicator rows, and special ordered sets, in CPLEX LP.

use gomory_core::Col;

use super::Reader;
use crate::ReadError;
use crate::error::shorten;
use crate::model::disjunctions::{Set, kind_of_set};
use crate::model::lp_tokens::{Kind, Token};
use crate::model::parse_float;

impl<'a> Reader<'a> {
    /// Reads `column = value ->` if that comes next.
    pub(super) fn condition(&mut self) -> Result<Option<(Col, bool)>, ReadError> {
        let mut ahead = self.tokens.clone();
        if self.token.kind != Kind::Name || ahead.next().kind != Kind::Relation(0) {
            return Ok(None);
        }
        let (value, arrow) = (ahead.next(), ahead.next());
        if arrow.text != "->" {
            return Ok(None);
        }
        if ![0.0, 1.0].map(Kind::Number).contains(&value.kind) {
            return Err(self.error("an indicator must be 0 or 1"));
        }
        // Columns are numbered as they first appear, and earlier ones may still wait.
        let name = self.name()?;
        if self.columns.get(name).is_none() {
            self.enter_terms();
        }
        (0..3).for_each(|_| _ = self.advance());
        Ok(Some((self.column_named(name), value.kind == Kind::Number(1.0))))
    }

    /// Reads the head of a set, as `name: S1::`, or one member, as `x:2`.
    pub(super) fn set(&mut self) -> Result<(), ReadError> {
        let mut ahead = self.tokens.clone();
        let (first, second, third) = (self.token, ahead.next(), ahead.next());
        // Where only blanks part words, the first of the two colons belongs to the word.
        let head = |word: Token<'_>, next: Token<'_>| {
            let (kind, tokens) = word.text.strip_suffix(':').map_or((word.text, 2), |it| (it, 1));
            let is_head = word.kind == Kind::Label && (tokens == 1 || next.text == ":");
            kind_of_set(kind).filter(|_| is_head).map(|is_second_kind| (is_second_kind, tokens))
        };
        let named = head(second, third).filter(|_| first.kind == Kind::Label);
        if let Some((is_second_kind, tokens)) = head(first, second).or(named) {
            let name = if named.is_some() { self.advance().text } else { "" }.into();
            (0..tokens).for_each(|_| _ = self.advance());
            self.marks.sets.push(Set {
                name,
                is_second_kind,
                members: Vec::new(),
                line: first.line,
            });
            return Ok(());
        }
        let joined =
            first.text.rsplit_once(':').and_then(|(name, it)| Some((name, parse_float(it)?)));
        let (name, weight) = match (first.kind, joined) {
            _ if self.marks.sets.is_empty() => return Err(self.expected("`S1::` or `S2::`")),
            (Kind::Label, _) => (self.advance().text, self.side()?.0),
            (Kind::Name, Some(member)) => (self.advance(), member).1,
            _ => return Err(self.expected("a column with its weight, as `x:1`")),
        };
        let fault = |cause: String| self.input.error_at(first.line, cause);
        let col = self.columns.get(name).map(Col::new);
        let col = col.ok_or_else(|| fault(format!("there is no column `{}`", shorten(name))))?;
        if !weight.is_finite() {
            return Err(fault("expected a finite weight".into()));
        }
        self.marks.sets.last_mut().into_iter().for_each(|set| set.members.push((col, weight)));
        Ok(())
    }
}
