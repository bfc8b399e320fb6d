//! The log of a solve: a line of nodes, bound, best solution and gap for each better solution, and
//! at growing intervals.

use std::fs::File;
use std::io::Write;
use std::time::Duration;

use gomory::report::Cell;
use gomory::{Progress, Stats, relative_gap};
use gomory_jobs::Answer;

/// The least and the greatest time between lines that tell of no better solution.
const PAUSES: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(30)];

#[derive(Default)]
pub(crate) struct Log {
    file: Option<File>,
    /// The time and the best objective of the last line.
    last: Option<(Duration, Option<f64>)>,
    /// Why the file is incomplete.
    fault: Option<std::io::Error>,
}

impl Log {
    /// A log that also goes to `file`.
    pub(crate) fn new(file: Option<File>) -> Self {
        let mut log = Self { file, ..Self::default() };
        log.write(&heading());
        log
    }

    /// The line that is due, if one is. It is written to the file too.
    pub(crate) fn line(&mut self, progress: &Progress) -> Option<String> {
        let Progress { elapsed, objective, bound, stats, .. } = *progress;
        let (then, best) = self.last.unwrap_or_default();
        let is_better = objective.is_some() && objective != best;
        if !is_better && elapsed < then + (then / 5).clamp(PAUSES[0], PAUSES[1]) {
            return None;
        }
        self.last = Some((elapsed, objective.or(best)));
        let line =
            row(if is_better { '*' } else { ' ' }, elapsed, stats, bound, objective.or(best));
        self.write(&line);
        Some(line)
    }

    /// Ends the file with the answer, and says why it is incomplete, if it is.
    pub(crate) fn finish(&mut self, answer: &Answer, stats: Stats) -> Option<std::io::Error> {
        self.write(&row(' ', answer.elapsed(), stats, answer.bound(), answer.objective()));
        self.write(&format!("Status: {}", answer.status()));
        self.fault.take()
    }

    fn write(&mut self, line: &str) {
        if let Some(Err(error)) = self.file.as_mut().map(|file| writeln!(file, "{line}")) {
            (self.file, self.fault) = (None, Some(error));
        }
    }
}

pub(crate) fn heading() -> String {
    columns(' ', ["Seconds", "Nodes", "Pivots", "Bound", "Best", "Gap"].map(String::from))
}

fn row(mark: char, time: Duration, stats: Stats, bound: Option<f64>, best: Option<f64>) -> String {
    let [bound, best] = [bound, best].map(|value| value.filter(|value| value.is_finite()));
    let gap = best.zip(bound).map(|(best, bound)| Cell::percent(relative_gap(best, bound)));
    let [bound, best, gap] = [bound.map(Cell::from), best.map(Cell::from), gap]
        .map(|cell| cell.map_or("-".into(), |cell| cell.to_string()));
    let seconds = format!("{:.1}", time.as_secs_f64());
    columns(mark, [seconds, stats.nodes.to_string(), stats.pivots.to_string(), bound, best, gap])
}

fn columns(mark: char, [seconds, nodes, pivots, bound, best, gap]: [String; 6]) -> String {
    format!("{mark}{seconds:>8} {nodes:>10} {pivots:>11} {bound:>17} {best:>17} {gap:>9}")
}
