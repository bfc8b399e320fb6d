//! The stoch file: independent entries, blocks of entries, or a list of scenarios.

use gomory_benders::{Change, Scenario, TwoStage};
use gomory_core::Bounds;
use rustc_hash::FxHashMap;

use super::{Names, each_line, is_data};
use crate::error::shorten;
use crate::scan::Line;
use crate::{Input, ReadError, limits};

/// A factor's probabilities may miss a sum of 1 by this much without a note.
const ROUNDING: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Section {
    Independent,
    Blocks,
    Scenarios,
}

struct Factor<'a> {
    line: Line<'a>,
    outcomes: Vec<(f64, Vec<Change>)>,
}

struct Reader<'a, 'p> {
    names: &'p Names<'p>,
    program: &'p TwoStage,
    factors: Vec<Factor<'a>>,
    numbers: FxHashMap<(Section, &'a str, &'a str), usize>,
    /// The place of each scenario among its factor's outcomes.
    scenarios: FxHashMap<&'a str, usize>,
    /// The factor whose last outcome the lines of values belong to.
    current: Option<usize>,
    /// The changes held so far, which inheritance can make far more than the file's lines.
    held: usize,
}

pub(super) fn read(
    input: &Input,
    names: &Names<'_>,
    program: &mut TwoStage,
) -> Result<(), ReadError> {
    let (factors, numbers, scenarios) = Default::default();
    let mut reader = Reader { names, program, factors, numbers, scenarios, current: None, held: 0 };
    let mut section = None;
    each_line(input, |line, words| {
        if !is_data(&line) {
            (section, reader.current) = (heading(line, words)?, None);
            return Ok(());
        }
        let expected = || line.error("expected INDEP, BLOCKS or SCENARIOS before any values");
        reader.data(section.ok_or_else(expected)?, line, words)
    })?;
    for Factor { line, outcomes } in reader.factors {
        let sum: f64 = outcomes.iter().map(|outcome| outcome.0).sum();
        if (sum - 1.0).abs() > ROUNDING {
            let line = line.number;
            input.note(format!(
                "the probabilities from line {line} on add up to {sum}, and are used as written"
            ));
        }
        let scenario = |(probability, changes)| Scenario::new(probability, changes);
        let outcomes = outcomes.into_iter().map(scenario).collect();
        program.add_factor(outcomes).map_err(|error| line.error(error))?;
    }
    Ok(())
}

fn heading(line: Line<'_>, words: &[&str]) -> Result<Option<Section>, ReadError> {
    let section = match words[0] {
        "STOCH" | "NAME" => return Ok(None),
        "INDEP" => Section::Independent,
        "BLOCKS" => Section::Blocks,
        "SCENARIOS" => Section::Scenarios,
        _ => return Err(line.error("expected STOCH, INDEP, BLOCKS, SCENARIOS or ENDATA")),
    };
    match words[1..].iter().find(|word| !["DISCRETE", "REPLACE"].contains(word)) {
        Some(word) => Err(line.error(format!(
            "`{}` is not supported: only discrete values that replace the core's are",
            shorten(word)
        ))),
        None => Ok(Some(section)),
    }
}

fn number(line: Line<'_>, word: &str, what: &str) -> Result<f64, ReadError> {
    let usable = |word: &str| word.parse().ok().filter(|x: &f64| x.abs() < crate::model::INFINITE);
    line.words_of(word).parse(&what, "a number below 1e20", usable)
}

impl<'a> Reader<'a, '_> {
    fn data(
        &mut self,
        section: Section,
        line: Line<'a>,
        words: &[&'a str],
    ) -> Result<(), ReadError> {
        match (section, words) {
            (
                Section::Independent,
                [column, row, value, probability] | [column, row, value, _, probability],
            ) => {
                let factor = self.factor((section, column, row), line);
                self.begin(factor, None, line, probability)?;
                self.values(line, column, &[row, value])
            }
            (Section::Independent, _) => Err(line
                .error("expected a column, a row, a value, perhaps a period, and a probability")),
            (Section::Blocks, ["BL", name, probability] | ["BL", name, _, probability]) => {
                let factor = self.factor((section, name, ""), line);
                let first = (!self.factors[factor].outcomes.is_empty()).then_some(0);
                self.begin(factor, first, line, probability)
            }
            (
                Section::Scenarios,
                ["SC", name, parent, probability] | ["SC", name, parent, probability, _],
            ) => {
                let (factor, parent) =
                    (self.factor((section, "", ""), line), parent.trim_matches('\''));
                let known = self.scenarios.get(parent).copied();
                if known.is_none() && parent != "ROOT" {
                    return Err(
                        line.error(format!("no scenario `{}` comes before", shorten(parent)))
                    );
                }
                if self.scenarios.insert(name, self.factors[factor].outcomes.len()).is_some() {
                    return Err(line.error(format!("scenario `{}` is given twice", shorten(name))));
                }
                self.begin(factor, known, line, probability)
            }
            (_, [column, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                self.values(line, column, pairs)
            }
            _ => Err(line.error(
                "expected a column and one or two rows with values; bounds cannot be random",
            )),
        }
    }

    fn factor(&mut self, key: (Section, &'a str, &'a str), line: Line<'a>) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.factors.push(Factor { line, outcomes: Vec::new() });
            self.factors.len() - 1
        })
    }

    /// Starts an outcome, with the changes of an earlier one if it has a `parent`.
    fn begin(
        &mut self,
        factor: usize,
        parent: Option<usize>,
        line: Line<'_>,
        probability: &str,
    ) -> Result<(), ReadError> {
        let probability = number(line, probability, "the probability")?;
        if !(0.0..=1.0 + ROUNDING).contains(&probability) {
            return Err(line.error(format!("the probability is {probability}, not from 0 to 1")));
        }
        let outcomes = &mut self.factors[factor].outcomes;
        let changes = parent.map_or_else(Vec::new, |parent| outcomes[parent].1.clone());
        self.held += changes.len();
        if self.held > limits::CELLS {
            let limit = limits::CELLS;
            return Err(
                line.error(format!("the scenarios inherit more than {limit} values in all"))
            );
        }
        outcomes.last_mut().iter_mut().for_each(|last| last.1.shrink_to_fit());
        outcomes.push((probability, changes));
        self.current = Some(factor);
        Ok(())
    }

    fn values(&mut self, line: Line<'_>, column: &str, pairs: &[&str]) -> Result<(), ReadError> {
        for pair in pairs.chunks(2) {
            let change = self.change(line, column, pair[0], number(line, pair[1], "the value")?)?;
            self.program.admit(&change).map_err(|error| line.error(error))?;
            let outcome = self.current.and_then(|factor| self.factors[factor].outcomes.last_mut());
            outcome
                .ok_or_else(|| line.error("expected a line BL or SC before these values"))?
                .1
                .push(change);
        }
        Ok(())
    }

    fn change(
        &self,
        line: Line<'_>,
        column: &str,
        row: &str,
        value: f64,
    ) -> Result<Change, ReadError> {
        let names = self.names;
        // Files call the right-hand side by several names, but a mistyped column must not pass for it.
        let is_side = !names.columns.contains_key(column)
            && (names.sides == Some(column)
                || ["RHS", "RIGHT"].iter().any(|name| {
                    column.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
                }));
        match (is_side, names.objective == Some(row)) {
            (false, true) => Ok(Change::Cost(names.column(line, column)?, value)),
            (false, false) => {
                Ok(Change::Entry(names.row(line, row)?, names.column(line, column)?, value))
            }
            (true, true) => Err(line.error("the objective's constant cannot be random")),
            (true, false) => {
                let row = names.row(line, row)?;
                let Bounds { lower, upper } = self.program.core().row_bounds(row);
                let bounds = match (lower.is_finite(), upper.is_finite()) {
                    (true, false) => Bounds::at_least(value),
                    (false, true) => Bounds::at_most(value),
                    _ if lower == upper => Bounds::exactly(value),
                    _ => {
                        return Err(
                            line.error("a free or ranged row cannot have a random right-hand side")
                        );
                    }
                };
                Ok(Change::RowBounds(row, bounds))
            }
        }
    }
}
