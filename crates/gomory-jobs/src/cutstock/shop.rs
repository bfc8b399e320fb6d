//! The options that describe the shop, and so define the problem.

use gomory::Method;
use gomory::cutstock::Problem;
use gomory::formats::cutstock as format;

use super::Options;
use crate::{Draft, Error, Result, options};

fn texts(shop: &Options) -> [(&'static str, &[String]); 14] {
    [
        ("stock", &shop.stock),
        ("offcut", &shop.offcut),
        ("kerf", shop.kerf.as_slice()),
        ("trim", shop.trim.as_slice()),
        ("min_offcut", shop.min_offcut.as_slice()),
        ("max_pieces", shop.max_pieces.as_slice()),
        ("overrun", shop.overrun.as_slice()),
        ("unit", shop.unit.as_slice()),
        ("underrun", shop.underrun.as_slice()),
        ("min_trim", shop.min_trim.as_slice()),
        ("max_trim", shop.max_trim.as_slice()),
        ("change_cost", shop.change_cost.as_slice()),
        ("min_run", shop.min_run.as_slice()),
        ("linear_weight", shop.linear_weight.as_slice()),
    ]
}

/// The options of the reader.
pub(super) fn reading(shop: &Options) -> Result<format::Options> {
    let switches = shop.by_length.then_some(("by_length", "true"));
    options::set_all(&texts(shop), switches, format::Options::set)
}

/// Refuses the paper's linear program and its methods under a rule that they do not know.
pub(super) fn refuse_unsupported(shop: &Options, problem: &Problem) -> Result<()> {
    let flags = [(shop.relax, "--relax"), (shop.simplex != Method::Auto, "--simplex")];
    match flags.into_iter().find(|flag| flag.0).zip(problem.mill_rule()) {
        Some(((_, flag), rule)) => Err(Error::usage(format!("{flag} cannot be used with {rule}"))),
        None => Ok(()),
    }
}

/// The order, with its stock called as the options say.
pub(super) fn named(shop: &Options, order: format::Order) -> Result<format::Order> {
    let Some(text) = &shop.stock_name else { return Ok(order) };
    let refusal =
        |error| Error::usage(format!("invalid value '{text}' for '--stock-name': {error}"));
    Ok(order.with_stock_name(text.parse().map_err(refusal)?))
}

/// Notes the options in the answer as they were typed, for `verify`.
pub(super) fn record<'a>(shop: &Options, draft: Draft<'a>) -> Draft<'a> {
    let draft = draft.texts(&texts(shop));
    draft.option("by_length", shop.by_length)
}
