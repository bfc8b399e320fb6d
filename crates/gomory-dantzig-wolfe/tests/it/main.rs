//! Decomposition against direct solves and enumeration.

mod colouring;
mod models;
mod planted;
mod pricers;
mod random;
mod structure;

/// Random cases in each test, unless `GOMORY_CASES` asks for a longer run.
fn cases() -> u64 {
    std::env::var("GOMORY_CASES").map_or(300, |text| text.parse().unwrap())
}

fn is_close(one: f64, other: f64) -> bool {
    (one - other).abs() <= 2e-6 * one.abs().max(1.0)
}
