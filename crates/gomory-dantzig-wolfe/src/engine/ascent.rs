//! First prices, by a few steps up the Lagrangean bound that need no master.
//!
//! Each price moves with the sign of its row's shortfall, by a step that grows while the sign holds
//! and shrinks when it turns (Riedmiller and Braun 1993). So rows may have any scale.

use gomory_branch_price::Rows;
use gomory_core::{Monitor, Prices};

use super::layout::{CellRow, Layout};
use super::node::Node;
use super::pricing::{Cases, best_point};
use crate::Error;
use crate::blocks::{Blocks, Findings, Question};

const ROUNDS: usize = 10;
/// As a share of what the blocks spend for each unit of the linking rows.
const FIRST_STEP: f64 = 0.15;

/// The prices where an ascent ended, and how far each may still be from its best.
pub(super) struct Summit {
    pub(super) prices: Vec<f64>,
    pub(super) reach: f64,
}

/// Climbs from prices of zero. There is no summit if a block has no best point, or no cost.
pub(super) fn ascend<B: Blocks>(
    layout: &Layout<'_>,
    root: (&Node<B::Payload>, &Rows<CellRow>),
    pricers: &mut B,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Summit>, Error> {
    let (written, weight) = (&layout.frame.written, layout.frame.sign() * layout.cost_scale);
    // Where many blocks share each row, a sample of them shows the way as well as all.
    let blocks = layout.frame.shapes.len();
    let stride = (blocks / (4 * layout.links).max(16)).clamp(1, 8);
    let share = blocks.div_ceil(stride) as f64 / blocks as f64;
    let cases = Cases::impose(layout, root, stride, pricers, monitor.clock());
    let thresholds = vec![f64::NEG_INFINITY; cases.len()];
    let mut prices = vec![0.0; layout.links];
    let mut moves = vec![0.0_f64; layout.links];
    let mut first = 0.0;
    for round in 0..ROUNDS + stride.min(5) - 1 {
        monitor.stats_mut().linear_calls += 1;
        let asked = Prices::new(&prices, weight);
        let mut found = Findings { pieces: Vec::new(), cases: Vec::new() };
        let question = Question {
            prices: asked,
            thresholds: &thresholds,
            is_thorough: false,
            clock: monitor.clock(),
        };
        pricers.price(question, &mut found)?;
        let (mut used, mut cost) = (vec![0.0; layout.links], 0.0);
        for (_, pieces) in &found.cases {
            let pieces = &found.pieces[pieces.clone()];
            let best =
                best_point(pieces, asked).filter(|_| pieces.iter().all(|piece| !piece.is_ray));
            let Some((piece, _)) = best else { return Ok(None) };
            let copies = layout.frame.shapes[piece.block].copies.lower / share;
            piece.entries.iter().for_each(|(row, entry)| used[row.index()] += copies * entry);
            cost += copies * piece.cost.abs();
        }
        if round == 0 {
            first = FIRST_STEP * cost / used.iter().map(|used| used.abs()).sum::<f64>();
        }
        if !first.is_normal() || monitor.check().is_err() {
            return Ok(None);
        }
        for (row, ((price, step), used)) in
            written.rows().zip(prices.iter_mut().zip(&mut moves).zip(used))
        {
            let bounds = written.row_bounds(row);
            let target = match *price {
                0.0 => used.max(bounds.lower).min(bounds.upper),
                price if price > 0.0 => bounds.lower,
                _ => bounds.upper,
            };
            if target != used {
                let way = (target - used).signum();
                *step = if *step == 0.0 {
                    way * first
                } else if *step * way > 0.0 {
                    1.2 * *step
                } else {
                    -0.5 * *step
                };
                let least = if bounds.upper.is_finite() { f64::NEG_INFINITY } else { 0.0 };
                let most = if bounds.lower.is_finite() { f64::INFINITY } else { 0.0 };
                *price = (*price + *step).clamp(least, most);
            }
        }
    }
    let moved = moves.iter().filter(|step| **step != 0.0).map(|step| step.abs());
    let reach = moved.clone().sum::<f64>() / moved.count().max(1) as f64;
    // A sample's best prices are off by a share of their size, however well it was climbed.
    let size = prices.iter().map(|price| price.abs()).sum::<f64>() / prices.len() as f64;
    let error = if stride > 1 { 0.2 * size } else { 0.0 };
    Ok(Some(Summit { prices, reach: (2.0 * reach).max(error) }))
}
