//! Small block models, in which ties, twins, rays and infeasibility are common.

use fastrand::Rng;
use gomory_core::{Bounds, Col, Model, Row, Sense};
use gomory_dantzig_wolfe::model::Structure;

fn whole(random: &mut Rng, least: i32, most: i32) -> f64 {
    random.i32(least..=most).into()
}

fn row_bounds(random: &mut Rng) -> Bounds {
    let level = whole(random, -1, 6);
    match random.u8(..10) {
        0 => Bounds::exactly(level),
        1 => Bounds::between(level - 4.0, level + 2.0),
        2 | 3 => Bounds::at_least(level - 4.0),
        _ => Bounds::at_most(level + 2.0),
    }
}

fn column(model: &mut Model, random: &mut Rng, rows: &[Row], is_mixed: bool) -> Col {
    let is_integer = is_mixed && random.u8(..4) > 0;
    let bounds = match random.u8(..12) {
        0 if !is_integer => Bounds::FREE,
        1..4 if !is_integer => Bounds::NON_NEGATIVE,
        4..7 => Bounds::UNIT,
        _ => Bounds::between(whole(random, -1, 0), whole(random, 1, 4)),
    };
    let entries: Vec<_> = rows
        .iter()
        .map(|&row| (row, whole(random, -2, 5) * whole(random, 0, 3).min(1.0)))
        .collect();
    let col = model.add_column(whole(random, -6, 6), bounds, entries);
    model.set_integer(col, is_integer);
    col
}

/// Any blocks, with columns in none of them and in two.
pub(crate) fn general(seed: u64, is_mixed: bool) -> (Model, Structure) {
    let random = &mut Rng::with_seed(seed);
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    model.set_offset(whole(random, -2, 2) / 2.0);
    let links: Vec<_> =
        (0..random.usize(..4)).map(|_| model.add_row(row_bounds(random), [])).collect();
    let (mut blocks, mut twin) = (Vec::new(), 0);
    for _ in 0..random.usize(1..6) {
        twin = if random.bool() { twin } else { random.u64(..) };
        let random = &mut Rng::with_seed(twin ^ seed);
        let rows: Vec<_> =
            (0..random.usize(1..3)).map(|_| model.add_row(row_bounds(random), [])).collect();
        for _ in 0..random.usize(1..4) {
            column(&mut model, random, &[&links[..], &rows].concat(), is_mixed);
        }
        blocks.push(rows);
    }
    if random.u8(..4) == 0 {
        column(&mut model, random, &links, is_mixed);
    }
    if random.u8(..5) == 0 {
        column(&mut model, random, &blocks.concat(), is_mixed);
    }
    let structure = Structure::new(&model, blocks).unwrap();
    (model, structure)
}

/// Items that are packed into bins, which are knapsacks with a set-up and may be identical.
pub(crate) fn packing(seed: u64) -> (Model, Structure) {
    let random = &mut Rng::with_seed(seed);
    let mut model = Model::new(Sense::Minimize);
    let (most, form) = (whole(random, 1, 4).max(3.0) - 2.0, random.u8(..3));
    let demand = |random: &mut Rng| match (form, whole(random, 1, most as i32)) {
        (0, demand) => Bounds::exactly(demand),
        (1, demand) => Bounds::at_least(demand),
        (_, demand) => Bounds::at_most(demand),
    };
    let items: Vec<_> =
        (0..random.usize(3..8)).map(|_| model.add_row(demand(random), [])).collect();
    let (mut blocks, mut twin, has_twins) = (Vec::new(), 0, random.bool());
    for _ in 0..random.usize(2..6) {
        twin = if has_twins && random.u8(..5) > 0 { twin } else { random.u64(..) };
        let random = &mut Rng::with_seed(twin ^ seed);
        let mut rows = vec![model.add_row(Bounds::at_most(0.0), [])];
        if seed.is_multiple_of(4) {
            rows.push(model.add_row(Bounds::at_most(2.0), []));
        }
        model.add_column(whole(random, 2, 9), Bounds::UNIT, [(rows[0], -whole(random, 9, 14))]);
        for &item in &items {
            let entries = [(item, 1.0), (rows[0], whole(random, 3, 7))]
                .into_iter()
                .chain(rows.get(1).map(|&row| (row, 1.0)));
            let cost = whole(random, 0, 2) - if form == 2 { 5.0 } else { 0.0 };
            model.add_column(cost, Bounds::between(0.0, most), entries);
        }
        blocks.push(rows);
    }
    model.columns().for_each(|col| model.set_integer(col, true));
    let structure = Structure::new(&model, blocks).unwrap();
    (model, structure)
}

/// Commodities that share the arcs of a small network, of which some may pay to be used.
pub(crate) fn flow(seed: u64) -> (Model, Structure) {
    let random = &mut Rng::with_seed(seed);
    let mut model = Model::new(Sense::Minimize);
    let pairs = (0..5).flat_map(|tail| (0..5).map(move |head| (tail, head)));
    let arcs: Vec<_> = pairs.filter(|(tail, head)| tail != head && random.u8(..3) > 0).collect();
    let links: Vec<_> =
        arcs.iter().map(|_| model.add_row(Bounds::at_most(whole(random, 1, 4)), [])).collect();
    let mut blocks = Vec::new();
    for _ in 0..3 {
        let (source, amount) = (random.usize(..5), whole(random, 1, 4));
        let sink = (source + random.usize(1..5)) % 5;
        let supply = |node| amount * (f64::from(node == source) - f64::from(node == sink));
        let nodes: Vec<_> =
            (0..5).map(|node| model.add_row(Bounds::exactly(supply(node)), [])).collect();
        for (&(tail, head), &link) in arcs.iter().zip(&links) {
            let entries = [(link, 1.0), (nodes[tail], 1.0), (nodes[head], -1.0)];
            let col = model.add_column(whole(random, -1, 30), Bounds::NON_NEGATIVE, entries);
            model.set_integer(col, seed.is_multiple_of(3));
        }
        blocks.push(nodes);
    }
    let structure = Structure::new(&model, blocks).unwrap();
    (model, structure)
}
