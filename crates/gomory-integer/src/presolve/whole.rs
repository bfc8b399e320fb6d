//! Continuous columns that every optimum has whole, such as the span that a schedule minimises.
//!
//! A column with a cost goes as far as its rows and bounds let it. If each of those stops it at a
//! whole number, it can be declared integer. Then the objective has a step, and its rows give cuts.

use gomory_core::Col;

use crate::program::Program;

/// Each is one more column to branch on, so no more than this are declared.
const MOST: usize = 10;

/// The continuous columns that have a cost, if that holds for all of them.
pub(super) fn columns(program: &Program) -> Vec<Col> {
    let stops_whole = |&col: &Col| {
        let divides = |a: f64, b: f64| b.is_infinite() || (b % a == 0.0 && (b / a).abs() < 1e9);
        let bounds = program.bounds[col];
        (divides(1.0, bounds.lower) && divides(1.0, bounds.upper))
            && program.columns[col].iter().all(|&(row, a)| {
                let is_whole = |&(other, b): &(Col, f64)| {
                    other == col || (program.is_integral[other] && divides(a, b))
                };
                let sides = program.sides[row];
                divides(a, sides.lower)
                    && divides(a, sides.upper)
                    && program.rows[row].iter().all(is_whole)
            })
    };
    let is_costed = |&col: &Col| program.costs[col] != 0.0 && !program.is_integral[col];
    let costed = Vec::from_iter(program.all_columns().filter(is_costed));
    if costed.len() <= MOST && costed.iter().all(stops_whole) { costed } else { Vec::new() }
}
