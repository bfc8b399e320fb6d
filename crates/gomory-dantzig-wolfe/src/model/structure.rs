//! Which rows of a model belong to which block.

use gomory_core::{Col, IdVec, Model, Row};

use super::split::Split;
use crate::Error;

/// The blocks of a model, given by their rows. All other rows link them.
///
/// A column belongs to the block whose rows hold it. One that no block holds stays in the master.
/// One that several hold stays there too, and each of them gets a copy that is tied to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Structure {
    /// By row.
    blocks: IdVec<Row, Option<u32>>,
}

impl Structure {
    /// The structure with these rows in each block. Blocks without a row are left out.
    pub fn new(
        model: &Model,
        blocks: impl IntoIterator<Item: IntoIterator<Item = Row>>,
    ) -> Result<Self, Error> {
        let (mut given, mut numbers) = (vec![None; model.row_count()], Vec::new());
        for (block, rows) in blocks.into_iter().enumerate() {
            for row in rows {
                if numbers.last() != Some(&block) {
                    numbers.push(block);
                }
                let slot =
                    given.get_mut(row.index()).ok_or(Error::Misfit { rows: model.row_count() })?;
                let number = numbers.len() as u32 - 1;
                if let Some(other) = slot.replace(number).filter(|other| *other != number) {
                    let blocks = [numbers[other as usize], block];
                    return Err(Error::SharedRow { row: model.row_name(row).into(), blocks });
                }
            }
        }
        Ok(Self { blocks: given.into() })
    }

    /// Looks for few rows without which the model falls into at least two blocks.
    pub fn find(model: &Model) -> Option<Self> {
        model.validate().ok()?;
        super::detect::find(model).map(|blocks| Self { blocks: blocks.into() })
    }

    /// The number of blocks.
    pub fn block_count(&self) -> usize {
        self.blocks.iter().flatten().max().map_or(0, |last| *last as usize + 1)
    }

    /// The block of a row, counted from 0, or `None` for a linking row.
    pub fn block_of(&self, row: Row) -> Option<usize> {
        Some((*self.blocks.get(row.index())?)? as usize)
    }

    /// The block of a column of `model`, or `None` if no block or several hold it.
    pub fn block_of_column(&self, model: &Model, col: Col) -> Option<usize> {
        let mut blocks = model.column(col).iter().filter_map(|(row, _)| self.block_of(row));
        blocks.next().filter(|first| blocks.all(|block| block == *first))
    }

    /// Whether decomposing is likely to beat solving `model` whole, as a linear program if `relax`.
    ///
    /// It is for a large linear program of many blocks and few linking rows, and for an integer
    /// program whose blocks are knapsacks that each take few of the linking rows.
    pub fn pays(&self, model: &Model, relax: bool) -> bool {
        if self.row_count() != model.row_count() || model.validate().is_err() {
            return false;
        }
        let (rows, blocks) = (model.row_count(), self.block_count());
        let links = self.blocks.iter().filter(|block| block.is_none()).count();
        if relax || !model.has_integers() {
            let outside = model.columns().filter(|&col| self.block_of_column(model, col).is_none());
            let mut sizes = vec![0; blocks];
            self.blocks.iter().flatten().for_each(|&block| sizes[block as usize] += 1);
            let is_even = sizes.iter().all(|size| 10 * size <= rows);
            // The rounds, and the work of each in the master, both grow with the linking part.
            let linking = links + outside.count();
            return rows >= 2000 && is_even && 2 * linking.saturating_mul(linking) <= rows;
        }
        if blocks < 5 || links + blocks != rows || links > 20 * blocks {
            return false;
        }
        let split = Split::new(model, model, self, false);
        let frame = &split.frame;
        let is_knapsack = |kind: &super::split::Kind| {
            super::knapsack::Knapsack::new(&kind.block, false).is_some()
        };
        // A block that only counts its columns has whole vertices, so its bound is no better.
        let is_counting = |kind: &&super::split::Kind| {
            let weight = |column| kind.block.own.get(column)[0].1.abs();
            (0..kind.block.len()).all(|column| weight(column) == weight(0))
        };
        frame.written.column_count() == 0
            && 2 * split.kinds.iter().filter(is_counting).count() <= split.kinds.len()
            && 10 * frame.quotas.len() >= 9 * links
            && split.kinds.iter().all(is_knapsack)
    }

    pub(super) fn row_count(&self) -> usize {
        self.blocks.len()
    }
}
