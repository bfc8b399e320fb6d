//! What a reader expects of a table, and how headings are matched to it.

use super::heading::{Closeness, Heading, spells, words};
use super::wanted::Choices;

/// A column or a setting that a reader knows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    /// In lower case, without accents and in order of preference. The first is the name.
    /// One that begins with `=` must be all of a heading, and one with `-` may end a compound.
    names: &'static [&'static str],
    preferred: &'static [&'static str],
    fallbacks: &'static [&'static str],
    pub(super) is_required: bool,
    is_exact: bool,
    is_several: bool,
    pub(super) is_count: bool,
    pub(super) is_limit: bool,
    pub(super) is_pair: bool,
    pub(super) hints: &'static [&'static str],
}

impl Field {
    /// A column without which a row is not the table's header.
    pub(crate) const fn required(names: &'static [&'static str]) -> Self {
        Self { is_required: true, ..Self::optional(names) }
    }

    /// A column that a table may lack.
    pub(crate) const fn optional(names: &'static [&'static str]) -> Self {
        let (is_required, is_exact, is_several, is_count) = (false, false, false, false);
        Self {
            names,
            is_required,
            is_exact,
            is_several,
            is_count,
            is_limit: false,
            is_pair: false,
            hints: &[],
            preferred: &[],
            fallbacks: &[],
        }
    }

    /// The last word of a heading is not enough to name it.
    pub(crate) const fn exact(self) -> Self {
        Self { is_exact: true, ..self }
    }

    /// Headings that come before its own name, and that speak for its table.
    pub(crate) const fn preferring(self, preferred: &'static [&'static str]) -> Self {
        Self { preferred, ..self }
    }

    /// Headings that serve if no other does. Failing those too, it takes an optional field's column.
    pub(crate) const fn or_else(self, fallbacks: &'static [&'static str]) -> Self {
        Self { fallbacks, ..self }
    }

    /// It takes every column that names it.
    pub(crate) const fn several(self) -> Self {
        Self { is_several: true, ..self }
    }

    /// Where it has no column, an unread column that may hold counts is refused.
    pub(crate) const fn counts(self) -> Self {
        Self { is_count: true, ..self }
    }

    /// It [counts](Self::counts), and its default is no limit: even a column of ones would matter.
    pub(crate) const fn limits(self) -> Self {
        Self { is_limit: true, ..self.counts() }
    }

    /// It is a setting with two sizes, as in `sheet,2440,1220` and `sheet: 2440x1220`.
    pub(crate) const fn pair(self) -> Self {
        Self { is_pair: true, ..self }
    }

    /// Where it has no column, unread numbers under a heading with one of these stems are refused.
    pub(crate) const fn hints(self, hints: &'static [&'static str]) -> Self {
        Self { hints, ..self }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.names[0]
    }

    /// The name with a few of its synonyms, for a message.
    pub(super) fn spellings(&self) -> String {
        let quoted: Vec<_> = self
            .names
            .iter()
            .take(4)
            .map(|name| format!("`{}`", name.trim_start_matches(['=', '-'])))
            .collect();
        match &quoted[..] {
            [name, others @ ..] if !others.is_empty() => {
                format!("{name} (or {})", others.join(", "))
            }
            _ => quoted.concat(),
        }
    }

    /// Whether `text` is one of its names, but for a unit.
    pub(crate) fn is_named(&self, text: &str) -> bool {
        self.distance(&Heading::new(text)).is_some_and(|(it, _)| it < Closeness::Noun)
    }

    /// How loosely the heading names this field, then how far down the synonyms. Less is closer.
    pub(super) fn distance(&self, heading: &Heading) -> Option<(Closeness, usize)> {
        if let Some((Closeness::Whole | Closeness::Rate, _)) = heading.find(self.preferred, false) {
            return Some((Closeness::Whole, 0));
        }
        let found = heading.find(self.names, self.is_required).map(|(it, rank)| (it, rank + 1));
        let fallback = || {
            let (closeness, rank) = heading.find(self.fallbacks, false)?;
            let is_loose = usize::from(closeness == Closeness::Noun);
            Some((Closeness::Noun, 1 + self.names.len() + is_loose * self.fallbacks.len() + rank))
        };
        found.or_else(fallback).filter(|&(it, _)| it < Closeness::Noun || !self.is_exact)
    }

    /// Whether `text` is one of the headings that it prefers.
    pub(crate) fn prefers(&self, text: &str) -> bool {
        self.distance(&Heading::new(text)) == Some((Closeness::Whole, 0))
    }
}

/// A table that a reader knows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schema {
    /// What its sheet, file or title may be called. The first is the name, a plural noun.
    /// One that begins with `=` must be all of a title, as it is spelled.
    names: &'static [&'static str],
    pub(super) fields: &'static [&'static Field],
    pub(super) is_wide: bool,
    pub(super) is_matrix: bool,
    pub(super) is_repeated: bool,
    pub(super) needs_name: bool,
    pub(super) test: Option<fn(&[&str]) -> bool>,
    titled: Option<fn(&str) -> bool>,
    has_sides: bool,
}

impl Schema {
    pub(crate) const fn new(
        names: &'static [&'static str],
        fields: &'static [&'static Field],
    ) -> Self {
        let (is_wide, is_matrix, is_repeated, needs_name) = (false, false, false, false);
        Self {
            names,
            fields,
            is_wide,
            is_matrix,
            is_repeated,
            needs_name,
            test: None,
            titled: None,
            has_sides: false,
        }
    }

    /// The same table with other fields, of which the first two are a length and a width. Where no
    /// column is the length, the first of width and height is.
    pub(crate) const fn of_rectangles(self, fields: &'static [&'static Field]) -> Self {
        Self { fields, has_sides: true, ..self }
    }

    /// Its other columns hold data too, and their headings may be numbers.
    pub(crate) const fn wide(self) -> Self {
        Self { is_wide: true, ..self }
    }

    /// It is any block with labels across and numbers inside. Its one field is the first column.
    pub(crate) const fn matrix(self) -> Self {
        Self { is_matrix: true, ..self.wide().repeated() }
    }

    /// There may be several such tables.
    pub(crate) const fn repeated(self) -> Self {
        Self { is_repeated: true, ..self }
    }

    /// Only a title, or the name of a sheet or file, makes a table this one.
    pub(crate) const fn only_named(self) -> Self {
        Self { needs_name: true, ..self }
    }

    /// It fits only if `test` holds of the other headings, and then before schemas with no test.
    pub(crate) const fn when(self, test: fn(&[&str]) -> bool) -> Self {
        Self { test: Some(test), ..self }
    }

    /// Titles that pass `test` speak for it too, though less than its names do.
    pub(crate) const fn titled(self, test: fn(&str) -> bool) -> Self {
        Self { titled: Some(test), ..self }
    }

    pub(super) fn name(&self) -> &'static str {
        self.names[0]
    }

    /// The required columns, for a message.
    pub(super) fn needs(&self) -> String {
        let required = self.fields.iter().filter(|field| field.is_required);
        required.map(|field| field.spellings()).collect::<Vec<_>>().join(" and ")
    }

    /// 3 if `title` is a name of this table, 2 if one of its words is, 1 if it passes the test of
    /// [`titled`](Self::titled), else 0.
    pub(super) fn fits_title(&self, title: &str) -> usize {
        let is_name = |form: &String| {
            self.names.iter().any(|name| spells(form, name) || spells(&format!("{form}s"), name))
        };
        let whole = super::heading::key(title);
        if is_name(&whole) || self.names.iter().any(|it| it.strip_prefix('=') == Some(&whole)) {
            3
        } else if words(title).iter().any(is_name) {
            2
        } else {
            usize::from(self.titled.is_some_and(|test| test(title)))
        }
    }

    /// Whether each required field has a heading, which most rows of data fail at little cost.
    pub(super) fn may_fit(&self, headings: &[Heading]) -> bool {
        let mut required =
            self.fields.iter().skip(self.has_sides.into()).filter(|it| it.is_required);
        required.all(|field| headings.iter().any(|heading| field.distance(heading).is_some()))
    }

    /// Gives each field its closest heading, and no heading to two fields.
    pub(super) fn matching(&self, headings: &[Heading], choices: &Choices) -> Matching {
        let (told, ignored) = (choices.told_among(headings), choices.ignored_among(headings));
        let is_ours = |name| self.fields.iter().any(|field| field.name() == name);
        let is_free = |column: &usize| {
            !ignored.contains(column) && !told.iter().any(|&(it, at)| at == *column && is_ours(it))
        };
        let mut pairs = Vec::new();
        for (index, field) in self.fields.iter().enumerate() {
            let own = told.iter().filter(|(name, _)| *name == field.name());
            pairs.extend(own.map(|&(_, column)| ((Closeness::Told, false, 0), index, column)));
            for column in (0..headings.len()).filter(is_free).filter(|_| !choices.is_absent(field))
            {
                // The other headings of a wide table are names, which may end in any word.
                let allowed = |&(closeness, _): &_| {
                    closeness < Closeness::Noun || field.is_required || !self.is_wide
                };
                pairs.extend(
                    field.distance(&headings[column]).filter(allowed).map(|(it, rank)| {
                        ((it, !field.is_required && rank > 1, rank), index, column)
                    }),
                );
            }
        }
        pairs.sort_unstable();
        let mut matching =
            Matching { fields: self.fields, taken: Vec::new(), clash: None, preferred: 0 };
        let mut firsts = vec![None; self.fields.len()];
        let mut clashes = Vec::new();
        for &(distance, index, column) in &pairs {
            match firsts[index] {
                _ if matching.has_column(column) => {}
                Some((best, first)) if !self.fields[index].is_several => {
                    clashes.extend((best == distance).then_some((index, [first, column])));
                }
                _ => {
                    firsts[index] = Some((distance, column));
                    matching.taken.push((column, index));
                    matching.preferred += usize::from(distance == (Closeness::Whole, false, 0));
                }
            }
        }
        if self.has_sides
            && let [None, Some((distance, width)), ..] = firsts[..]
        {
            let is_height = |&&((.., rank), index, column): &&((Closeness, bool, usize), _, _)| {
                index == 1 && rank > self.fields[1].names.len() && !matching.has_column(column)
            };
            if let Some(&(.., height)) = pairs.iter().find(is_height) {
                let (first, second) = (height.min(width), height.max(width));
                matching.taken.retain(|taken| taken.0 != width);
                matching.taken.extend([(first, 0), (second, 1)]);
                firsts[0] = Some((distance, first));
            }
        }
        for &(distance, index, column) in
            pairs.iter().filter(|it| !self.fields[it.1].fallbacks.is_empty())
        {
            let holder = matching.taken.iter_mut().find(|taken| taken.0 == column);
            if let (None, Some(holder)) = (firsts[index], holder) {
                (holder.1, firsts[index]) = (index, Some((distance, column)));
            }
        }
        matching.taken.sort_unstable();
        matching.clash = clashes.into_iter().find(|(_, [_, second])| !matching.has_column(*second));
        matching
    }
}

/// The columns of each field of a schema, under one header.
#[derive(Clone)]
pub(super) struct Matching {
    fields: &'static [&'static Field],
    /// Columns in ascending order, each with the position of its field.
    taken: Vec<(usize, usize)>,
    clash: Option<(usize, [usize; 2])>,
    /// The columns whose headings their fields prefer.
    pub(super) preferred: usize,
}

impl Matching {
    /// The first field in `column`, and no other.
    pub(super) fn corner(schema: &Schema, column: usize) -> Self {
        Self { fields: schema.fields, taken: vec![(column, 0)], clash: None, preferred: 0 }
    }

    pub(super) fn count(&self) -> usize {
        self.taken.len()
    }

    /// Each column that has a field, from left to right.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, &'static Field)> + Clone {
        self.taken.iter().map(|&(column, index)| (column, self.fields[index]))
    }

    pub(super) fn columns(&self, field: &Field) -> impl Iterator<Item = usize> + Clone + use<'_> {
        let name = field.name();
        self.pairs().filter(move |(_, known)| known.name() == name).map(|(column, _)| column)
    }

    pub(super) fn column(&self, field: &Field) -> Option<usize> {
        self.columns(field).next()
    }

    pub(super) fn has_column(&self, column: usize) -> bool {
        self.taken.iter().any(|&(taken, _)| taken == column)
    }

    /// The first required field that has no column.
    pub(super) fn lacking(&self) -> Option<&'static Field> {
        self.fields.iter().copied().find(|field| field.is_required && self.column(field).is_none())
    }

    /// A field that two columns name equally well.
    pub(super) fn clash(&self) -> Option<(&'static Field, [usize; 2])> {
        self.clash.map(|(index, columns)| (self.fields[index], columns))
    }
}
