//! Flags that several commands share. A command flattens in those that mean something to it.

use std::path::PathBuf;
use std::time::Duration;

use gomory::Method;
use gomory::formats::{Decimal, decimal};

use crate::output::Output;

const TABLES: &str = "Tables";
const SOLVING: &str = "Solving";
const OUTPUT: &str = "Output";

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct Common {
    /// The input, in gzip or not; `-` is standard input. Tables may lie in several files
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,

    /// Stop after this long with the best solution and bound, as Ctrl-C does
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, help_heading = SOLVING)]
    pub(crate) time_limit: Option<Duration>,

    /// Threads to use, where the method can share its work; 0 is all cores
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = threads, help_heading = SOLVING)]
    pub(crate) threads: usize,

    /// Print the answer as JSON instead of tables
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) json: bool,

    /// Also save the answer as .json, .csv, .xlsx or .html. Repeatable
    #[arg(short, long = "output", value_name = "FILE", value_parser = Output::parser(), help_heading = OUTPUT)]
    pub(crate) outputs: Vec<Output>,

    /// Show no progress and no notes
    #[arg(short, long, help_heading = OUTPUT)]
    pub(crate) quiet: bool,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Tables {
    /// Read this column or setting as that field; `FIELD=` says that there is none. Repeatable
    #[arg(long, value_name = "FIELD=HEADING", help_heading = TABLES)]
    pub(crate) column: Vec<String>,

    /// Pass over the column, setting, row or sheet of this name, or `hidden rows`. Repeatable
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    pub(crate) ignore: Vec<String>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Gap {
    /// The relative gap at which a solution counts as optimal [default: 1e-6, or 0 for
    /// whole rolls and sheets]
    #[arg(long, value_name = "G", value_parser = non_negative, allow_negative_numbers = true, help_heading = SOLVING)]
    pub(crate) gap: Option<f64>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Relax {
    /// Drop integrality and solve the linear program
    #[arg(long, help_heading = SOLVING)]
    pub(crate) relax: bool,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Simplex {
    /// Which simplex method drives the solve
    #[arg(long, value_name = "METHOD", default_value = "auto", help_heading = SOLVING)]
    simplex: Choice,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Choice {
    Auto,
    Primal,
    Dual,
}

impl Simplex {
    pub(crate) fn get(&self) -> Method {
        match self.simplex {
            Choice::Auto => Method::Auto,
            Choice::Primal => Method::Primal,
            Choice::Dual => Method::Dual,
        }
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct Trace {
    /// Show each step of the method on standard error
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) trace: bool,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Start {
    /// Begin from an answer that was saved as JSON
    #[arg(long, value_name = "ANSWER", help_heading = SOLVING)]
    pub(crate) start: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct WriteModel {
    /// Also write the compact model to a new .mps or .lp file, for any solver
    #[cfg(feature = "solve")]
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub(crate) write_model: Option<PathBuf>,
}

/// Parses a flag's finite number of 0 or more.
pub(crate) fn non_negative(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value.ok_or("expected a number of 0 or more")
}

/// Parses a flag's exact number of 0 or more.
pub(crate) fn exact(text: &str) -> Result<Decimal, &'static str> {
    let value = decimal::parse(text).filter(|value| *value >= Decimal::ZERO);
    value.ok_or("expected a number of 0 or more, with a point as its decimal mark")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Ok(Duration::try_from_secs_f64(non_negative(text)?).unwrap_or(Duration::MAX))
}

fn threads(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|&threads| threads <= 4096)
        .ok_or("expected a whole number from 0 to 4096")
}
