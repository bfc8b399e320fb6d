//! Measures what Gomory's cuts gain: solves each model named on the command line with and without.
#![allow(clippy::print_stdout)]

use std::time::Duration;

use gomory::formats::{Input, model};
use gomory::integer::{self, Options, Outcome, Technique};
use gomory::{Model, Monitor, lp};

const LIMIT: Duration = Duration::from_secs(3);

/// The bound at the root, the optimum if it is proven, the branchings and the seconds.
fn measure(
    model: &Model,
    options: &Options,
) -> Result<(f64, Option<f64>, u64, f64), integer::Error> {
    let root = options.clone().node_limit(1).without(Technique::Heuristics);
    let bound = match integer::solve_with(model, &root, &mut Monitor::default().time_limit(LIMIT))?
    {
        Outcome::Feasible { bound, .. } | Outcome::Stopped { bound, .. } => bound,
        other => other.solution().map_or(f64::NAN, integer::Solution::objective),
    };
    let mut monitor = Monitor::default().time_limit(LIMIT);
    let outcome = integer::solve_with(model, options, &mut monitor)?;
    let optimum =
        outcome.solution().filter(|_| outcome.is_optimal()).map(integer::Solution::objective);
    Ok((bound, optimum, monitor.stats().branchings, monitor.clock().elapsed().as_secs_f64()))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let others = [Technique::MirCuts, Technique::CoverCuts, Technique::CliqueCuts];
    let gomory_alone = others.into_iter().fold(Options::default(), Options::without);
    let settings = [
        ("All cuts", Options::default()),
        ("All but Gomory's", Options::default().without(Technique::GomoryCuts)),
        ("Gomory's alone", gomory_alone.clone()),
        ("None", gomory_alone.without(Technique::GomoryCuts)),
    ];
    // For each setting: proven, the sum of the shares closed, and the sums of shifted logarithms.
    let (mut totals, mut count, mut with_gap) = ([(0, 0.0, 0.0, 0.0); 4], 0.0, 0.0);
    for path in std::env::args().skip(1) {
        let model = model::read(&Input::open(&path)?)?;
        let relaxed =
            lp::solve_with(&model, &lp::Options::default().relax(true), &mut Monitor::default())?;
        let relaxed = relaxed.solution().ok_or("a relaxation has no optimum")?.objective();
        let runs: Vec<_> = settings
            .iter()
            .map(|(_, options)| measure(&model, options))
            .collect::<Result<_, _>>()?;
        let gap = runs
            .iter()
            .find_map(|run| run.1)
            .map(|optimum| optimum - relaxed)
            .filter(|gap| gap.abs() > 1e-5);
        for (total, (bound, optimum, branchings, seconds)) in totals.iter_mut().zip(runs) {
            total.0 += u32::from(optimum.is_some());
            total.1 += gap.map_or(0.0, |gap| ((bound - relaxed) / gap).clamp(0.0, 1.0));
            total.2 += (branchings as f64 + 10.0).ln();
            total.3 += (seconds + 0.1).ln();
        }
        count += 1.0;
        with_gap += f64::from(u8::from(gap.is_some()));
    }
    println!(
        "| Cuts | Proven | Root gap closed | Branchings | Seconds |\n| --- | ---: | ---: | ---: | ---: |"
    );
    for ((name, _), (proven, closed, branchings, seconds)) in settings.iter().zip(totals) {
        let (branchings, seconds) =
            ((branchings / count).exp() - 10.0, (seconds / count).exp() - 0.1);
        println!(
            "| {name} | {proven} | {:.0}% | {branchings:.0} | {seconds:.2} |",
            100.0 * closed / with_gap
        );
    }
    Ok(())
}
