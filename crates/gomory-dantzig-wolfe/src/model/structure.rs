//! Which rows of a model belong to which block.

use gomory_core::{Col, IdVec, Model, Row};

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

    pub(super) fn row_count(&self) -> usize {
        self.blocks.len()
    }
}
