//! Answers to a written model.

use gomory_core::{Farkas, Model, Ray};

use crate::{Report, Table};

/// A report with nothing but the model's name and size.
pub fn empty(model: &Model) -> Report<'static> {
    let title = if model.name().is_empty() { "Model" } else { model.name() };
    Report::new(title)
        .fact("Size", format!("{} rows, {} columns", model.row_count(), model.column_count()))
}

/// The values that are not zero and the rows' activities, with prices if there are `duals`.
pub fn solution(model: &Model, values: &[f64], duals: Option<&[f64]>) -> Report<'static> {
    let with = |heading| duals.map(|_| heading);
    let reduced = duals.map(|duals| model.reduced_costs(duals));
    let mut used = Table::new("Columns that are not zero", ["Column", "Value"]);
    let mut all =
        Table::new("Columns", ["Column", "Value"].into_iter().chain(with("Reduced cost")))
            .for_spreadsheets();
    for (col, &value) in model.columns().zip(values) {
        let name = model.column_name(col).into_owned();
        if value != 0.0 {
            used.push([(&name).into(), value.into()]);
        }
        all.push([name.into(), value.into(), reduced.as_ref().map(|reduced| reduced[col]).into()]);
    }
    let mut rows = Table::new("Rows", ["Row", "Activity"].into_iter().chain(with("Price")));
    for (row, &activity) in model.activities(values).enumerated() {
        let price = duals.and_then(|duals| duals.get(row.index()).copied());
        // What is left of a sum that cancels is round-off.
        let activity = if activity.abs() < 1e-9 { 0.0 } else { activity };
        rows.push([model.row_name(row).into_owned().into(), activity.into(), price.into()]);
    }
    empty(model).fact("Objective", model.objective(values)).table(all).table(used).table(rows)
}

/// The proof that no values satisfy the rows and bounds.
pub fn farkas(model: &Model, proof: &Farkas) -> Report<'static> {
    let rows = model.rows().map(|row| (model.row_name(row), model.row_bounds(row)));
    let mut all =
        rows.chain(model.columns().map(|col| (model.column_name(col), model.column_bounds(col))));
    if let Some((name, _)) = all.find(|(_, bounds)| bounds.lower > bounds.upper) {
        return empty(model).note(format!("The lower bound of {name} is above its upper bound."));
    }
    let weights =
        proof.multipliers().enumerated().map(|(row, &weight)| (model.row_name(row).into(), weight));
    let note = "These rows, so weighted and added up, ask for more than the columns' bounds allow.";
    empty(model).table(nonzeros("Proof", ["Row", "Weight"], weights)).note(note)
}

/// A direction in which the objective improves for ever.
pub fn ray(model: &Model, ray: &Ray) -> Report<'static> {
    let rates =
        ray.direction().enumerated().map(|(col, &rate)| (model.column_name(col).into(), rate));
    let note = "The columns can move at these rates for ever, and the objective only improves.";
    empty(model).table(nonzeros("Ray", ["Column", "Rate"], rates)).note(note)
}

fn nonzeros(
    title: &str,
    headings: [&str; 2],
    numbers: impl Iterator<Item = (String, f64)>,
) -> Table {
    let mut table = Table::new(title, headings);
    numbers
        .filter(|pair| pair.1 != 0.0)
        .for_each(|(name, number)| table.push([name.into(), number.into()]));
    table
}
