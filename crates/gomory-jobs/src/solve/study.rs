//! What is worked out after a solve, on request: ranges, and a conflict.

use gomory::lp::{self, Conflict, Ranging};
use gomory::report::{Report, Table};
use gomory::solve::Outcome;
use gomory::{Bounds, Model, Monitor};
use serde_json::{Map, json};

use super::Options;
use crate::Draft;
use crate::number::number;

/// The key, the title and the rows of a table of ranges.
type Ranges = (&'static str, &'static str, Vec<(String, Bounds)>);

#[derive(Default)]
pub(super) struct Study {
    ranging: Option<Ranging>,
    conflict: Option<Conflict>,
}

impl Study {
    pub(super) fn of(
        model: &Model,
        outcome: &Outcome,
        options: &Options,
        monitor: &Monitor<'_>,
    ) -> Result<Self, lp::Error> {
        let (mut study, monitor) = (Self::default(), &mut monitor.quiet());
        match outcome {
            Outcome::Optimal(best) if options.ranging => {
                let start = lp::Options::default().relax(true).start(best.values().to_vec());
                let mut solver = lp::Solver::borrowing(model, start);
                solver.solve_with(monitor)?;
                study.ranging = solver.ranging(monitor);
            }
            Outcome::Infeasible(_) if options.conflict => {
                study.conflict = lp::conflict(model, monitor)?
            }
            _ => {}
        }
        Ok(study)
    }

    fn ranges(&self, model: &Model) -> Vec<Ranges> {
        let Some(ranging) = &self.ranging else { return Vec::new() };
        let costs = ranging
            .costs()
            .enumerated()
            .map(|(col, &range)| (model.column_name(col).into(), range));
        let sides = ranging
            .right_hand_sides()
            .enumerated()
            .map(|(row, &range)| (model.row_name(row).into(), range));
        vec![
            ("cost_ranges", "Ranges of costs", costs.collect()),
            ("side_ranges", "Ranges of right-hand sides", sides.collect()),
        ]
    }

    fn members(&self, model: &Model) -> Option<Vec<String>> {
        Some(
            self.conflict.as_ref()?.members().iter().map(|member| member.describe(model)).collect(),
        )
    }

    pub(super) fn add_to_draft<'a>(&self, model: &Model, mut draft: Draft<'a>) -> Draft<'a> {
        for (key, _, ranges) in self.ranges(model) {
            let pair = |(name, range): (String, Bounds)| {
                (name, json!([number(range.lower), number(range.upper)]))
            };
            draft = draft.member(key, move || ranges.into_iter().map(pair).collect::<Map<_, _>>());
        }
        let members = self.members(model).into_iter();
        members.fold(draft, |draft, members| draft.member("conflict", || members))
    }

    pub(super) fn add_to_report<'a>(&self, model: &Model, mut report: Report<'a>) -> Report<'a> {
        for (_, title, ranges) in self.ranges(model) {
            let mut table = Table::new(title, ["Name", "From", "To"]);
            ranges.into_iter().for_each(|(name, range)| {
                table.push([name.into(), range.lower.into(), range.upper.into()])
            });
            report = report.table(table);
        }
        let Some(members) = self.members(model) else { return report };
        let mut table = Table::new("These cannot hold together", ["Requirement"]).whole();
        members.into_iter().for_each(|member| table.push([member.into()]));
        report.table(table)
    }
}
