//! Runs the benchmarks, and gathers criterion's estimates into one table.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use serde_json::Value;

use crate::process::{self, Result, cargo};

struct Measure {
    taken: SystemTime,
    group: String,
    case: String,
    nanoseconds: f64,
    deviation: f64,
}

pub(crate) fn run(filter: &[String]) -> Result {
    let (results, start) = (process::target()?.join("criterion"), SystemTime::now());
    let mut bench = cargo("bench --locked --package gomory-benches --");
    process::run(bench.args(filter).env("CRITERION_HOME", &results))?;
    let mut measures = Vec::new();
    gather(&results, &mut measures);
    measures.retain(|measure| measure.taken >= start);
    measures.sort_by_key(|measure| measure.taken);
    if measures.is_empty() {
        return Err("no benchmark matches the filter".into());
    }
    print!("\n{}", table(&measures));
    Ok(())
}

fn gather(folder: &Path, measures: &mut Vec<Measure>) {
    measures.extend(read(&folder.join("new")));
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        gather(&entry.path(), measures);
    }
}

fn read(folder: &Path) -> Option<Measure> {
    let json = |name| serde_json::from_slice::<Value>(&fs::read(folder.join(name)).ok()?).ok();
    let (names, estimates) = (json("benchmark.json")?, json("estimates.json")?);
    let group = names["group_id"].as_str()?;
    Some(Measure {
        taken: fs::metadata(folder.join("estimates.json")).ok()?.modified().ok()?,
        group: group.to_owned(),
        case: names["full_id"].as_str()?.strip_prefix(group)?.trim_start_matches('/').to_owned(),
        nanoseconds: estimates["median"]["point_estimate"].as_f64()?,
        deviation: estimates["median_abs_dev"]["point_estimate"].as_f64()?,
    })
}

/// A line for each case, with its time as a multiple of that of the first case in its group.
fn table(measures: &[Measure]) -> String {
    let width = |text: fn(&Measure) -> &str| {
        measures.iter().map(|measure| text(measure).chars().count()).fold(9, usize::max)
    };
    let (groups, cases) = (width(|measure| &measure.group), width(|measure| &measure.case));
    let line = |[group, case, median, spread, ratio]: [&str; 5]| {
        let line = format!("{group:groups$}  {case:cases$}  {median:>9}  {spread:>6}  {ratio:>9}");
        format!("{}\n", line.trim_end())
    };
    let mut table = line(["Benchmark", "Case", "Median", "Spread", "To first"]);
    for group in measures.chunk_by(|one, other| one.group == other.group) {
        for (index, measure) in group.iter().enumerate() {
            let spread = format!("{:.0}%", 100.0 * measure.deviation / measure.nanoseconds);
            let ratio = format!("{:.2}x", measure.nanoseconds / group[0].nanoseconds);
            let (name, ratio) = if index == 0 { (&*measure.group, "") } else { ("", &*ratio) };
            table += &line([name, &measure.case, &time(measure.nanoseconds), &spread, ratio]);
        }
    }
    table
}

fn time(nanoseconds: f64) -> String {
    let units = [(1e9, "s "), (1e6, "ms"), (1e3, "µs")];
    let (size, unit) = units.into_iter().find(|unit| nanoseconds >= unit.0).unwrap_or((1.0, "ns"));
    format!("{:.1} {unit}", nanoseconds / size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases_are_compared_with_the_first_of_their_group() {
        let measure = |case: &str, nanoseconds| Measure {
            taken: SystemTime::UNIX_EPOCH,
            group: "knapsack".to_owned(),
            case: case.to_owned(),
            nanoseconds,
            deviation: nanoseconds / 50.0,
        };
        let table = table(&[measure("solve", 2500.0), measure("recursion", 5e6)]);
        let last: Vec<_> = table.lines().last().unwrap().split_whitespace().collect();
        assert_eq!(last, ["recursion", "5.0", "ms", "2%", "2000.00x"]);
    }
}
