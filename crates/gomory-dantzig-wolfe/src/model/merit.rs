//! Whether a structure is worth using.

use gomory_core::Model;

use super::block::Kind;
use super::knapsack::Knapsack;
use super::split::Split;
use super::structure::Structure;

impl Structure {
    /// Whether decomposing is likely to beat solving `model` whole, as a linear program if `relax`.
    ///
    /// It is for a large linear program of many blocks and few linking rows, and for an integer
    /// program whose blocks are knapsacks that each take few of the linking rows.
    pub fn pays(&self, model: &Model, relax: bool) -> bool {
        if self.row_count() != model.row_count() || model.validate().is_err() {
            return false;
        }
        let (rows, blocks) = (model.row_count(), self.block_count());
        let links = model.rows().filter(|&row| self.block_of(row).is_none()).count();
        if relax || !model.has_integers() {
            let outside = model.columns().filter(|&col| self.block_of_column(model, col).is_none());
            let mut sizes = vec![0; blocks];
            model.rows().filter_map(|row| self.block_of(row)).for_each(|block| sizes[block] += 1);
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
        let is_knapsack = |kind: &Kind| Knapsack::new(&kind.block, false).is_some();
        // A block that only counts its columns has whole vertices, so its bound is no better.
        let is_counting = |kind: &&Kind| {
            let weight = |column| kind.block.own.get(column)[0].1.abs();
            (0..kind.block.len()).all(|column| weight(column) == weight(0))
        };
        frame.written.column_count() == 0
            && 2 * split.kinds.iter().filter(is_counting).count() <= split.kinds.len()
            && 10 * frame.quotas.len() >= 9 * links
            && split.kinds.iter().all(is_knapsack)
    }
}
