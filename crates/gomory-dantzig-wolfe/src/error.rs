//! Why a solve has no outcome.

use gomory_core::ModelError;

/// A fault in the problem, in its blocks or in what a pricer returned.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model states no program.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The master refused a column.
    #[error(transparent)]
    Master(#[from] gomory_master::Error),
    /// A row was put in two blocks.
    #[error("row {row} is in both block {} and block {}", .blocks[0] + 1, .blocks[1] + 1)]
    SharedRow {
        /// The row's name.
        row: String,
        /// The blocks, counted from 0.
        blocks: [usize; 2],
    },
    /// The blocks name a row that the model lacks, or were made for another model.
    #[error("the blocks do not fit the model, which has {rows} rows")]
    Misfit {
        /// The model's number of rows.
        rows: usize,
    },
    /// A block's copies, or a proposal for it, cannot be used.
    #[error("block {block}: {fault}")]
    Block {
        /// The number that [`Problem::add_block`](crate::Problem::add_block) gave it.
        block: usize,
        /// What is wrong.
        fault: String,
    },
    /// A whole solution breaks the promise of [`Problem::set_cost_step`](crate::Problem::set_cost_step).
    #[error("a solution costs {cost}, which is no whole multiple of the promised step {step}")]
    CostStep {
        /// Its objective, without the constant.
        cost: f64,
        /// The step.
        step: f64,
    },
    /// A start does not give one number for each column.
    #[error("the start must give one finite number for each of the {columns} columns")]
    Start {
        /// The number of columns.
        columns: usize,
    },
    /// A checkpoint holds a column that is none of this model's blocks'.
    #[error("the checkpoint does not fit this model and its blocks")]
    Checkpoint,
}

impl From<gomory_pivot::Error> for Error {
    fn from(error: gomory_pivot::Error) -> Self {
        Self::Master(error.into())
    }
}
