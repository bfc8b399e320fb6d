//! The sections SOS and INDICATORS of MPS.

use gomory_core::{Col, Row};

use super::disjunctions::{Indicator, Marks, Set, kind_of_set};
use super::index::NameIndex;
use super::parse_float;
use crate::ReadError;
use crate::error::shorten;
use crate::scan::Line;

fn column(line: Line<'_>, name: &str, columns: &NameIndex<'_>) -> Result<Col, ReadError> {
    let col = columns.get(name).map(Col::new);
    col.ok_or_else(|| line.error(format!("there is no column `{}`", shorten(name))))
}

impl<'a> Marks<'a> {
    /// Reads the head of a set, as `S1 name` or `S1 SOS name 3`, or a member with its weight,
    /// which the name of its set may precede.
    pub(super) fn read_set(
        &mut self,
        line: Line<'a>,
        fields: &[&'a str],
        columns: &NameIndex<'_>,
    ) -> Result<(), ReadError> {
        let is_column = |name: &str| columns.get(name).is_some();
        let is_member = match *fields {
            [name, weight] => is_column(name) && parse_float(weight).is_some(),
            [set, name, _] => is_column(name) && self.sets.iter().rev().any(|it| it.name == set),
            _ => false,
        };
        if let Some(is_second_kind) = kind_of_set(fields[0]).filter(|_| !is_member) {
            let name = match fields[1..] {
                ["SOS", name, _] | ["SOS", name] | [name, ..] => name,
                [] if is_column(fields[0]) => {
                    return Err(
                        line.error("this names a column and a kind of set: add a weight or a name")
                    );
                }
                [] => "",
            };
            let (name, members) = (name.into(), Vec::new());
            self.sets.push(Set { name, is_second_kind, members, line: line.number });
            return Ok(());
        }
        let (set, name, weight) = match *fields {
            [set, name, weight] => (Some(set), name, Some(weight)),
            [name, weight] => (None, name, Some(weight)),
            [pair] => match pair.rsplit_once(':').filter(|_| !is_column(pair)) {
                Some((name, weight)) => (None, name, Some(weight)),
                None => (None, pair, None),
            },
            _ => return Err(line.error("expected S1 or S2 and a name, or a column and its weight")),
        };
        let col = column(line, name, columns)?;
        let set = self.sets.iter_mut().rfind(|it| set.is_none_or(|name| it.name == name));
        let set = set.ok_or_else(|| line.error("no line with S1 or S2 has begun this set"))?;
        let weight = weight.map_or(Some(set.members.len() as f64 + 1.0), parse_float);
        let weight = weight.filter(|weight| weight.is_finite());
        set.members
            .push((col, weight.ok_or_else(|| line.error("expected a number as the weight"))?));
        Ok(())
    }

    /// Reads `IF row column value`. The objective is the first of the `rows`.
    pub(super) fn read_indicator(
        &mut self,
        line: Line<'a>,
        fields: &[&'a str],
        [rows, columns]: [&NameIndex<'_>; 2],
    ) -> Result<(), ReadError> {
        let expected = || line.error("expected IF, a row, a binary column, and 0 or 1");
        let [word, row, name, value] = *fields else { return Err(expected()) };
        let value = parse_float(value).filter(|&it| it == 0.0 || it == 1.0);
        let value = value.filter(|_| word.eq_ignore_ascii_case("IF")).ok_or_else(expected)? == 1.0;
        let number = rows.get(row).and_then(|number| number.checked_sub(1));
        let number =
            number.ok_or_else(|| line.error(format!("there is no row `{}`", shorten(row))))?;
        let (row, column) = (Row::new(number), column(line, name, columns)?);
        self.indicators.push(Indicator { row, column, value, line: line.number });
        Ok(())
    }
}
