//! Both loops, against programs that are written out.

mod boxstep;
mod columns;
mod rows;

use gomory_core::{Method, Model, Monitor};
use gomory_master::{Grouping, Options, Smoothing};
use gomory_pivot::{End, Simplex};

/// How the written program ends, and its objective.
fn written(model: &Model) -> (End, f64) {
    let mut simplex = Simplex::new(model).unwrap();
    (simplex.solve(Method::Auto, &mut Monitor::default()), simplex.objective())
}

fn is_close(value: f64, target: f64) -> bool {
    (value - target).abs() <= 1e-6 * target.abs().max(1.0)
}

/// One of the settings that change the course of a run but not its end.
fn options(seed: u64) -> Options {
    let smoothing = [Smoothing::Auto, Smoothing::Fixed(0.8), Smoothing::Off][seed as usize % 3];
    Options::default().smoothing(smoothing).crowd(1.5).pool(seed as usize % 2 * 100)
}

#[test]
fn groups_partition_the_blocks() {
    for (blocks, groups) in (0..20).flat_map(|blocks| (0..25).map(move |groups| (blocks, groups))) {
        let grouping = Grouping::new(blocks, groups);
        let members = |group| grouping.blocks(group).map(move |block| (block, group));
        let listed: Vec<_> = (0..grouping.group_count()).flat_map(members).collect();
        assert_eq!(
            listed,
            (0..blocks).map(|block| (block, grouping.group_of(block))).collect::<Vec<_>>()
        );
    }
}
