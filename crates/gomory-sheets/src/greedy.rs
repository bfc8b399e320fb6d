//! A first plan, at once: strips of the widest pieces that are left.

use std::rc::Rc;

use crate::instance::{Instance, X, Y, fits};
use crate::pattern::{Block, Cutting, Pattern};

pub(crate) fn plan(instance: &Instance) -> Option<Cutting> {
    let (mut demands, mut supplies) = (instance.demands(), instance.supplies());
    let mut cutting = Vec::new();
    while demands.iter().any(|&demand| demand > 0) {
        let bins = (0..supplies.len()).filter(|&bin| supplies[bin] > 0);
        let patterns = bins.map(|bin| shelves(instance, bin, demands.clone()));
        let rate = |it: &Pattern| instance.bins[it.bin].cost as f64 / it.area(instance);
        let pattern =
            patterns.filter(|it| it.pieces() > 0).min_by(|a, b| rate(a).total_cmp(&rate(b)))?;
        let sheets = pattern.repeats(&demands).min(supplies[pattern.bin]);
        supplies[pattern.bin] -= sheets;
        pattern.counts.iter().for_each(|&(item, count)| demands[item] -= count * sheets);
        cutting.push((Rc::new(pattern), sheets));
    }
    Some(cutting)
}

fn shelves(instance: &Instance, bin: usize, mut left: Vec<u64>) -> Pattern {
    let (size, mut blocks, mut y) = (instance.bins[bin].size, Vec::new(), 0);
    loop {
        let (mut x, mut width) = (0, None);
        for (item, it) in instance.items.iter().enumerate() {
            for &shape in &it.shapes {
                if left[item] > 0 && fits(shape, [size[X] - x, width.unwrap_or(size[Y] - y)]) {
                    let copies = left[item].min((size[X] - x) / shape[X]);
                    blocks.push(Block { item, corner: [x, y], shape, copies: [copies, 1] });
                    width.get_or_insert(shape[Y]);
                    left[item] -= copies;
                    x += copies * shape[X];
                }
            }
        }
        let Some(width) = width else { return Pattern::new(bin, blocks) };
        y += width;
    }
}
