//! Special ordered sets, indicator rows and semi-continuous columns, as both formats state them:
//! by marking rows and bounds that are written like any other.

use std::borrow::Cow;

use gomory_core::{Bounds, Col, Disjunction, Model, Row};
use rustc_hash::FxHashSet;

use super::{Written, unused_name};
use crate::error::shorten;
use crate::{Input, ReadError};

/// A special ordered set, whose weights give the order.
pub(super) struct Set<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) is_second_kind: bool,
    pub(super) members: Vec<(Col, f64)>,
    pub(super) line: usize,
}

/// A row that holds only while a column has a value.
pub(super) struct Indicator {
    pub(super) row: Row,
    pub(super) column: Col,
    pub(super) value: bool,
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct Marks<'a> {
    pub(super) sets: Vec<Set<'a>>,
    pub(super) indicators: Vec<Indicator>,
    /// The columns that may be zero as well as within their bounds.
    pub(super) semis: Vec<Col>,
}

/// Whether a word names a kind of set, and the second.
pub(super) fn kind_of_set(word: &str) -> Option<bool> {
    ["S1", "S2"].iter().position(|kind| word.eq_ignore_ascii_case(kind)).map(|at| at == 1)
}

impl<'a> Marks<'a> {
    /// Turns what is marked in a model that was read into its disjunctions.
    pub(super) fn apply(
        mut self,
        model: &mut Model,
        mut written: Option<&mut Written<'_>>,
        input: &Input,
    ) -> Result<(), ReadError> {
        self.semis.sort_unstable();
        self.semis.dedup();
        if !self.indicators.is_empty() {
            let mut places = Vec::from_iter(model.rows().map(Ok));
            *model = self.with_indicators(model, &mut places, input)?;
            written.iter_mut().for_each(|written| written.move_rows(|row| places[row.index()]));
        }
        for &col in &self.semis {
            let (bounds, at) = (model.column_bounds(col), model.disjunctions().len());
            written.iter_mut().for_each(|written| written.move_bounds(col, bounds, at));
            model.set_semicontinuous(col, bounds);
        }
        for Set { name, is_second_kind, mut members, line } in self.sets {
            members.sort_by(|a, b| a.1.total_cmp(&b.1));
            let mut seen = FxHashSet::default();
            if let Some((col, _)) = members.iter().find(|member| !seen.insert(member.0)) {
                let name = shorten(&model.column_name(*col));
                return Err(
                    input.error_at(line, format!("this set holds the column `{name}` twice"))
                );
            }
            if is_second_kind && members.windows(2).any(|pair| pair[0].1 == pair[1].1) {
                return Err(
                    input.error_at(line, "two equal weights leave the order of this set open")
                );
            }
            let kind = if is_second_kind { Disjunction::Sos2 } else { Disjunction::Sos1 };
            model.add_disjunction(name, kind(members.into_iter().map(|it| it.0).collect()));
        }
        Ok(())
    }

    /// A copy in which the marked rows are indicator rows. `places` says where each row went.
    fn with_indicators(
        &self,
        old: &Model,
        places: &mut [Result<Row, usize>],
        input: &Input,
    ) -> Result<Model, ReadError> {
        let (mut model, rows) = (Model::new(old.sense()), old.by_rows());
        model.set_name(old.name());
        model.set_offset(old.offset());
        for &Indicator { row, column, value, line } in &self.indicators {
            let Bounds { lower, upper } = old.column_bounds(column);
            if !(old.is_integer(column) && lower > -1.0 && upper < 2.0) {
                let name = shorten(&old.column_name(column));
                return Err(input.error_at(line, format!("the indicator `{name}` is not binary")));
            }
            if std::mem::replace(&mut places[row.index()], Err(model.disjunctions().len())).is_err()
            {
                return Err(input.error_at(line, "this row has an indicator already"));
            }
            let (bounds, entries) = (old.row_bounds(row), rows[row].clone());
            let indicator = Disjunction::Indicator { column, value, bounds, entries };
            model.add_disjunction(old.row_name(row), indicator);
        }
        for (row, place) in old.rows().zip(places.iter_mut()) {
            if let Ok(place) = place {
                *place = model.add_row(old.row_bounds(row), []);
                model.set_row_name(*place, old.row_name(row));
            }
        }
        for col in old.columns() {
            let entries =
                old.column(col).iter().filter_map(|(row, a)| Some((places[row.index()].ok()?, a)));
            model.add_column(old.cost(col), old.column_bounds(col), entries);
            model.set_integer(col, old.is_integer(col));
            model.set_column_name(col, old.column_name(col));
        }
        Ok(model)
    }

    /// The model as a file states it, and its marks. `rename` makes a name fit the format.
    pub(super) fn of(model: &'a Model, rename: impl Fn(&str) -> String) -> (Cow<'a, Model>, Self) {
        let (mut stated, mut marks) = (Cow::Borrowed(model), Self::default());
        let rows = model.rows().filter(|_| model.disjunctions().len() > 0);
        let mut taken = FxHashSet::from_iter(rows.map(|row| model.row_name(row).into_owned()));
        let mut unique = |name: &str| {
            let name = unused_name(rename(name), |name| taken.contains(name));
            taken.insert(name.clone());
            name
        };
        let holds_zero = |bounds: Bounds| bounds.excess(0.0) <= 0.0;
        for (name, disjunction) in model.disjunctions() {
            match disjunction {
                Disjunction::Sos1(columns) | Disjunction::Sos2(columns) => marks.sets.push(Set {
                    name: unique(&name).into(),
                    is_second_kind: matches!(disjunction, Disjunction::Sos2(_)),
                    members: columns.iter().copied().zip((1..).map(f64::from)).collect(),
                    line: 0,
                }),
                &Disjunction::Indicator { column, value, bounds, ref entries } => {
                    let halves = [Bounds::at_least(bounds.lower), Bounds::at_most(bounds.upper)];
                    let parts = if bounds.lower == bounds.upper { &[bounds][..] } else { &halves };
                    for &part in parts.iter().filter(|&&part| part != Bounds::FREE) {
                        let row = stated.to_mut().add_row(part, entries);
                        stated.to_mut().set_row_name(row, unique(&name));
                        marks.indicators.push(Indicator { row, column, value, line: 0 });
                    }
                }
                &Disjunction::SemiContinuous { column, bounds: Bounds { lower, upper } } => {
                    let own = stated.column_bounds(column);
                    let both = Bounds::between(own.lower.max(lower), own.upper.min(upper));
                    stated.to_mut().set_column_bounds(column, both);
                    let has_gap = holds_zero(model.column_bounds(column)) && !holds_zero(both);
                    marks.semis.extend(has_gap.then_some(column));
                }
                _ => {}
            }
        }
        marks.semis.sort_unstable();
        marks.semis.dedup();
        marks.semis.retain(|&col| {
            let is_empty = stated.column_bounds(col).lower > stated.column_bounds(col).upper;
            if is_empty {
                stated.to_mut().set_column_bounds(col, Bounds::exactly(0.0));
            }
            !is_empty
        });
        (stated, marks)
    }

    pub(super) fn is_semi(&self, col: Col) -> bool {
        self.semis.binary_search(&col).is_ok()
    }
}
