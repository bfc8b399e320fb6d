//! The root's columns, the best solution and the bound, as a checkpoint.
//!
//! A column's record has, for each of its pieces, the block, whether it is a ray, and its nonzeros.

use std::rc::Rc;

use gomory_core::Col;
use gomory_master::Checkpoint;

use super::block::Kind;
use super::split::Split;
use super::wire::{self, Reader};
use crate::frame::{Mix, State};
use crate::{Convexity, Error};

pub(super) fn fill(saved: &mut Checkpoint, split: &Split<'_>, state: &State<()>) {
    let record = |mix: &Mix<()>| {
        let mut record = Vec::new();
        for piece in mix.iter() {
            record.extend([piece.block as f64, piece.is_ray.into()]);
            wire::write_sparse(&mut record, piece.components.as_slice());
        }
        record
    };
    saved.found = state.columns.iter().map(record).collect();
    saved.incumbent = state.best.as_ref().map(|best| split.values(best, false));
    saved.bound = Some(split.model.sense().sign() * state.bound).filter(|bound| bound.is_finite());
}

pub(super) fn load(
    saved: &Checkpoint,
    split: &Split<'_>,
    convexity: Convexity,
    state: &mut State<()>,
) -> Result<(), Error> {
    let (mut pieces, fits) = (Vec::new(), split.fits());
    for record in &saved.found {
        let mut record = Reader(record);
        while !record.0.is_empty() {
            let (number, is_ray, nonzeros) =
                (record.number() as usize, record.number() > 0.0, record.runs());
            let piece = split.kinds.get(number).and_then(|Kind { block, .. }| {
                let nonzero = |&[column, value]: &[f64; 2]| {
                    let fits = (0.0..block.len() as f64).contains(&column) && value.is_finite();
                    fits.then(|| (Col::new(column as usize), value))
                };
                Some(block.piece(
                    number,
                    is_ray,
                    nonzeros.iter().map(nonzero).collect::<Option<_>>()?,
                ))
            });
            // With huge bounds or big Ms, the columns may be those of another form of the blocks.
            if piece.is_none() && !split.is_reworked {
                return Err(Error::Checkpoint);
            }
            pieces.extend(piece.filter(&fits).map(Rc::new));
        }
    }
    state.columns = split.frame.columns_of(convexity, pieces.iter());
    state.bound = saved.bound.map_or(f64::NEG_INFINITY, |bound| split.model.sense().sign() * bound);
    match &saved.incumbent {
        Some(values) if values.len() != split.model.column_count() => {
            return Err(Error::Checkpoint);
        }
        Some(values) => split.begin_at(values, convexity, state),
        None => {}
    }
    Ok(())
}
