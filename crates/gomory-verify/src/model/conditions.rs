//! A model's disjunctions in rational numbers: which way a point meets each, and how to split one.

use gomory_core::{Bounds, Disjunction, Model};
use gomory_formats::model::Place;

use super::program::{Program, Range};
use crate::exact::{self, Rational};

/// Some variables, each with a range that it must lie in.
pub(super) type Way = Vec<(usize, Range)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    /// All members are zero but for `width` neighbours.
    Window {
        members: Vec<usize>,
        width: usize,
    },
    Either([Way; 2]),
}

impl Program {
    /// Takes in the model's disjunctions, in their order. Each indicator row becomes a free row.
    pub(super) fn add_conditions(&mut self, model: &Model) {
        let spelled = std::mem::take(&mut self.spelled);
        for (nth, (_, disjunction)) in model.disjunctions().enumerate() {
            let number =
                |place, value| spelled.get(&place).cloned().or_else(|| exact::finite(value));
            let range = |bounds: &Bounds| Range {
                lower: number(Place::DisjunctionLower(nth), bounds.lower),
                upper: number(Place::DisjunctionUpper(nth), bounds.upper),
            };
            let members = || disjunction.columns().iter().map(|col| col.index()).collect();
            let condition = match disjunction {
                Disjunction::Sos1(_) => Condition::Window { members: members(), width: 1 },
                Disjunction::Sos2(_) => Condition::Window { members: members(), width: 2 },
                Disjunction::Indicator { column, value, bounds, entries } => {
                    let (row, at) = (self.height(), self.ranges.len());
                    for (col, a) in entries {
                        let a =
                            number(Place::DisjunctionEntry(nth, col), a).filter(|a| !a.is_zero());
                        self.columns[col.index()].extend(a.map(|a| (row, a)));
                    }
                    self.ranges.push(Range { lower: None, upper: None });
                    let switch = |it: bool| (column.index(), Range::point(u8::from(it).into()));
                    let on = vec![switch(*value), (at, range(bounds))];
                    Condition::Either([on, vec![switch(!value)]])
                }
                Disjunction::SemiContinuous { column, bounds } => {
                    let ranges = [range(bounds), Range::point(Rational::ZERO)];
                    Condition::Either(ranges.map(|range| vec![(column.index(), range)]))
                }
                // No values pass a kind that is not known here.
                _ => {
                    let empty = Range { lower: Some(Rational::ONE), upper: Some(Rational::ZERO) };
                    Condition::Either([vec![(0, empty.clone())], vec![(0, empty)]])
                }
            };
            self.conditions.push(condition);
        }
    }

    /// The ranges, narrowed to the way of each condition that is nearest to these levels.
    pub(super) fn ranges_near(&self, levels: &[&[Rational]]) -> Vec<Range> {
        let mut ranges = self.ranges.clone();
        self.conditions.iter().for_each(|it| narrow(&mut ranges, it.nearest(levels)));
        ranges
    }
}

pub(super) fn narrow(ranges: &mut [Range], way: Way) {
    for (at, Range { lower, upper }) in way {
        let range = &mut ranges[at];
        range.lower = range.lower.take().max(lower);
        range.upper = range.upper.take().into_iter().chain(upper).min();
    }
}

fn zeros<'a>(members: impl IntoIterator<Item = &'a usize>) -> Way {
    members.into_iter().map(|&at| (at, Range::point(Rational::ZERO))).collect()
}

impl Condition {
    /// The way to meet it from which all these levels are least far.
    pub(super) fn nearest(&self, levels: &[&[Rational]]) -> Way {
        let distance = |way: &[(usize, Range)]| {
            let pairs =
                way.iter().flat_map(|(at, range)| levels.iter().map(move |it| (range, &it[*at])));
            exact::sum(pairs.filter_map(|(range, level)| {
                Some(exact::abs(&(range.end(range.broken(level, &Rational::ONE)?)? - level)))
            }))
        };
        match self {
            Self::Window { members, width } => {
                let sizes = members.windows(*width).map(|window| distance(&zeros(window)));
                let start = sizes.zip(0..).max().map_or(0, |it| it.1);
                zeros(members[..start].iter().chain(members.iter().skip(start + width)))
            }
            Self::Either(ways) => {
                // The first variable of a way decides: it is an indicator, or the only one.
                let cost = |way: &&Way| (way[0].1.is_empty(), distance(&way[..1]), distance(way));
                ways.iter().min_by_key(cost).cloned().unwrap_or_default()
            }
        }
    }

    /// Two ways that cover it, unless it holds already. `lies` says if a variable is within a range.
    pub(super) fn split(&self, lies: impl Fn(usize, &Range) -> bool) -> Option<[Way; 2]> {
        match self {
            Self::Window { members, width } => {
                let is_used = |at: &usize| !lies(*at, &Range::point(Rational::ZERO));
                let (first, last) =
                    (members.iter().position(is_used)?, members.iter().rposition(is_used)?);
                let middle = first + (last - first).checked_sub(*width)? / 2;
                Some([zeros(&members[middle + width..]), zeros(&members[..=middle])])
            }
            Self::Either(ways) => {
                let holds = |way: &Way| way.iter().all(|(at, range)| lies(*at, range));
                (!ways.iter().any(holds)).then(|| ways.clone())
            }
        }
    }
}
