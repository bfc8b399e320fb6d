//! The paper's square matrix `P`, the inverse of the basis `B`, in a dense and a sparse form.
//!
//! A *position* is a column of `B`. FTRAN takes a vector by rows to `P·a` by positions, and BTRAN
//! takes one by positions to `cᵀ·P` by rows.

mod buckets;
mod dense;
mod elimination;
mod long;
mod nucleus;
mod sparse;
mod triangle;

use self::dense::Dense;
use self::elimination::Elimination;
use self::sparse::Sparse;
use crate::lists::Lists;
use crate::work::Work;

/// A pivot of this size or less makes the basis singular.
const SINGULAR: f64 = 1e-10;
/// Up to this side the dense form always wins.
const ALWAYS_DENSE: usize = 24;
/// Beyond this side the dense form never does.
const NEVER_DENSE: usize = 700;
/// How many entries of a dense matrix cost as much as one of a sparse one.
const SPARSE_COST: f64 = 3.5;

/// How the kernel keeps `P`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Form {
    /// Chosen by size and density, and again as they change.
    #[default]
    Auto,
    /// An explicit inverse with a rank-one update, as in the paper. It takes `8m²` bytes.
    Dense,
    /// Sparse LU factors with Forrest-Tomlin updates.
    Sparse,
}

/// What keeps a set of columns from being a basis.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defect {
    /// The positions of columns that depend on the others, in increasing order.
    pub(crate) positions: Vec<usize>,
    /// The rows that no column covers.
    pub(crate) rows: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    pub(crate) form: Form,
    dense: Dense,
    sparse: Sparse,
    elimination: Elimination,
    is_dense: bool,
    valid: bool,
    updates: usize,
    /// The side at which the dense form was last found the better.
    dense_side: usize,
    /// The entries that pivots and factorings have visited, up to the last factoring.
    pub(crate) spent: u64,
}

impl Factor {
    /// Factors the columns `heads` of a matrix of `side` rows. `overhead` is what the caller
    /// spends on each refactoring, in entries visited.
    pub(crate) fn build(
        &mut self,
        columns: &Lists,
        heads: &[u32],
        side: usize,
        overhead: usize,
    ) -> Result<(), Defect> {
        let spent = match self.is_dense {
            true => self.updates * side * side / SPARSE_COST as usize,
            false => 2 * self.sparse.work() + self.elimination.work() + overhead,
        };
        self.is_dense = self.prefers_dense(side) && !self.elimination.is_choosy();
        self.spent += spent as u64;
        (self.valid, self.updates) = (false, 0);
        self.is_dense = self.is_dense && heads.len() == side && self.dense.invert(columns, heads);
        if !self.is_dense {
            self.elimination.run(columns, heads, side)?;
            self.sparse.assemble(&self.elimination, columns, heads, overhead);
        }
        self.valid = true;
        Ok(())
    }

    fn prefers_dense(&mut self, side: usize) -> bool {
        match self.form {
            Form::Dense => true,
            Form::Sparse => false,
            Form::Auto if side <= ALWAYS_DENSE => true,
            Form::Auto if side > NEVER_DENSE => false,
            Form::Auto if self.is_dense => 4 * side <= 5 * self.dense_side,
            Form::Auto => {
                self.dense_side = side;
                let each_pivot = self.sparse.work() as f64 / self.updates.max(1) as f64;
                self.updates >= 10 && SPARSE_COST * each_pivot > (side * side) as f64
            }
        }
    }

    /// Whether the factors stand for the present basis.
    pub(crate) fn is_valid(&self) -> bool {
        self.valid
    }

    pub(crate) fn invalidate(&mut self) {
        self.valid = false;
    }

    /// Whether factoring again is needed, or would pay.
    pub(crate) fn is_worn(&self) -> bool {
        !self.valid
            || if self.is_dense { self.dense.is_worn(self.updates) } else { self.sparse.is_worn() }
    }

    /// The pivots since the last factoring.
    pub(crate) fn updates(&self) -> usize {
        self.updates
    }

    /// Trades sparsity for accuracy from now on.
    pub(crate) fn be_careful(&mut self) {
        self.elimination.be_careful();
    }

    /// Makes a smaller pivot count as singular, or goes back to the usual rule.
    pub(crate) fn set_least_pivot(&mut self, least: Option<f64>) {
        self.elimination.set_least_pivot(least.unwrap_or(SINGULAR));
    }

    pub(crate) fn ftran(&mut self, work: &mut Work) {
        if self.is_dense { self.dense.ftran(work) } else { self.sparse.ftran(work, false) }
    }

    /// FTRAN of the column that the next [`update`](Self::update) brings in.
    pub(crate) fn ftran_entering(&mut self, work: &mut Work) {
        if self.is_dense { self.dense.ftran(work) } else { self.sparse.ftran(work, true) }
    }

    pub(crate) fn btran(&mut self, work: &mut Work) {
        if self.is_dense { self.dense.btran(work) } else { self.sparse.btran(work, false) }
    }

    /// The row of `P` for the position that the next [`update`](Self::update) replaces.
    pub(crate) fn btran_leaving(&mut self, position: usize, work: &mut Work) {
        work.clear();
        if self.is_dense {
            self.dense.row(position, work);
        } else {
            work.insert(position, 1.0);
            self.sparse.btran(work, true);
        }
    }

    /// Step C: the entering column, whose FTRAN is `column`, takes over `position`.
    pub(crate) fn update(&mut self, position: usize, column: &Work) {
        self.updates += 1;
        if self.is_dense {
            self.dense.update(position, column);
        } else {
            self.sparse.update(position, column.values[position]);
        }
    }

    /// Takes over the factors of `other`, without its scratch space.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        (self.is_dense, self.valid, self.updates) = (other.is_dense, other.valid, other.updates);
        if other.is_dense {
            self.dense.copy_from(&other.dense);
        } else {
            self.sparse.copy_from(&other.sparse);
        }
    }
}
