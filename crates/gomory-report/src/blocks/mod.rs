//! The block structure of a model.

use std::collections::BTreeSet;

use gomory_core::Model;
use gomory_dantzig_wolfe::model::{Structure, Summary};
use maud::{Markup, html};

use crate::Report;
use crate::svg::{self, ALERT, FAINT, MAIN, MUTED, WIDTH, px};

/// The most cells across and down. In a larger matrix one cell stands for several entries.
const CELLS: [usize; 2] = [320, 180];

/// Adds to a model's report how it was taken apart, and a picture of its matrix by blocks.
pub fn with_structure<'a>(
    report: Report<'a>,
    model: &'a Model,
    structure: &'a Structure,
    summary: Summary,
) -> Report<'a> {
    let mut report = report.fact("Blocks", summary.blocks);
    if summary.distinct_blocks < summary.blocks {
        report = report.fact("Distinct blocks", summary.distinct_blocks);
    }
    report = report.fact("Linking rows", summary.linking_rows);
    for (name, count) in
        [("Linking columns", summary.linking_columns), ("Master columns", summary.master_columns)]
    {
        if count > 0 {
            report = report.fact(name, count);
        }
    }
    report.figure("Block structure", move || picture(model, structure))
}

/// The rows or the columns, sorted by block, with those of the master first.
struct Axis {
    /// The cell of each.
    cells: Vec<usize>,
    /// The first cell of the master and of each block, and the end.
    starts: Vec<usize>,
}

impl Axis {
    fn new(blocks: impl Iterator<Item = Option<usize>>, count: usize, most: usize) -> Self {
        let groups: Vec<_> = blocks.map(|block| block.map_or(0, |block| block + 1)).collect();
        let mut order: Vec<_> = (0..groups.len()).collect();
        order.sort_by_key(|&at| groups[at]);
        let (all, own) = (groups.len().max(1), groups.iter().filter(|group| **group == 0).count());
        let length = all.min(most);
        // However few the master's are, they stay visible.
        let band = (own * length / all).max(own.min(length / 16)).max(own.min(1));
        let cell = |rank: usize| match rank.checked_sub(own) {
            Some(rank) => band + rank * (length - band) / (all - own).max(1),
            None => rank * band / own,
        };
        let mut cells = vec![0; groups.len()];
        order.iter().enumerate().for_each(|(rank, &at)| cells[at] = cell(rank));
        let starts = (0..count + 2)
            .map(|group| cell(order.partition_point(|&at| groups[at] < group)))
            .collect();
        Self { cells, starts }
    }

    fn length(&self) -> f64 {
        self.starts.last().map_or(1, |end| *end.max(&1)) as f64
    }
}

fn picture(model: &Model, structure: &Structure) -> Markup {
    let count = structure.block_count();
    let across = Axis::new(
        model.columns().map(|col| structure.block_of_column(model, col)),
        count,
        CELLS[0],
    );
    let down = Axis::new(model.rows().map(|row| structure.block_of(row)), count, CELLS[1]);
    let width = (WIDTH / across.length()).min(28.0);
    let height = (540.0 / down.length()).min(28.0);
    let left = (WIDTH - width * across.length()) / 2.0;
    let marks: BTreeSet<_> = model
        .entries()
        .map(|(row, col, _)| (down.cells[row.index()], across.cells[col.index()]))
        .collect();
    let marks: Vec<_> = marks.into_iter().collect();
    // Neighbours in one line are drawn as one stroke.
    let strokes = |is_master: bool| -> String {
        let runs = marks
            .chunk_by(|one, other| (one.0, one.1 + 1) == *other && other.1 != across.starts[1]);
        let runs = runs
            .filter(|run| (run[0].0 < down.starts[1] || run[0].1 < across.starts[1]) == is_master);
        runs.map(|run| format!("M{} {}.5h{}", run[0].1, run[0].0, run.len())).collect()
    };
    let areas: BTreeSet<_> = (1..=count)
        .map(|group| {
            [&across, &down]
                .map(|axis| (axis.starts[group], axis.starts[group + 1] - axis.starts[group]))
        })
        .collect();
    let body = html! {
        rect x=(px(left)) y="0" width=(px(width * across.length())) height=(px(height * down.length())) fill="none" stroke=(MUTED) {}
        g transform=(format!("translate({} 0) scale({width:.4} {height:.4})", px(left))) {
            @for [(x, width), (y, height)] in areas { rect x=(x) y=(y) width=(width) height=(height) fill=(FAINT) {} }
            path d=(strokes(true)) stroke=(ALERT) stroke-width="0.8" {}
            path d=(strokes(false)) stroke=(MAIN) stroke-width="0.8" {}
        }
    };
    let size = format!(
        "The nonzeros of {} rows and {} columns, sorted by block.",
        model.row_count(),
        model.column_count()
    );
    html! {
        (svg::canvas(height * down.length(), &size, body))
        (svg::legend([(ALERT, "Linking rows and columns of the master"), (MAIN, "Blocks")]))
        (svg::caption(&size))
    }
}
